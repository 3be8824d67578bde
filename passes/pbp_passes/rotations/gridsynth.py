"""
Asks Qiskit's gridsynth (Ross and Selinger, arXiv 1403.2975) for words of Clifford+T gates.

Its answers depend on what the process has asked before. So each circuit gets a process that has
asked nothing, which also keeps a panic from the user's.
"""

from __future__ import annotations

import atexit
import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Self

from pbp_dialect.errors import MissingExtraError, Note, PBPError
from pbp_dialect.gates import NAMED_PHASES, Kind
from pbp_passes.rotations.turns import Word

_OLDEST = (2, 6)
"""Earlier versions panic on many angles."""
_KINDS = {kind.value: kind for kind in (Kind.H, Kind.X, *NAMED_PHASES)}


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("worker.py"), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        )

    def ask(self, line: str = "") -> Any:
        """Raises `EOFError` if the process is gone."""
        assert self._process.stdout is not None
        try:
            print(line, file=self._process.stdin, flush=True)
            return json.loads(self._process.stdout.readline())
        except (OSError, ValueError):
            raise EOFError from None

    def stop(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


_idle: defaultdict[int, list[_Worker]] = defaultdict(list)
"""Importing Qiskit takes a second, so a worker is kept. By process, since ours may be forked."""


@atexit.register
def stop_workers() -> None:
    for worker in _idle.pop(os.getpid(), []):
        worker.stop()


def _needs_qiskit(cause: str) -> PBPError:
    oldest = ".".join(map(str, _OLDEST))
    advice = f"run: pip install 'qiskit>={oldest}'   (or, in a clone: pip install '.[clifford-t]')"
    message = f"basis=clifford-t needs qiskit {oldest} or later, {cause}"
    return MissingExtraError(message, None, [Note(advice)])


def _has_qiskit() -> bool:
    try:
        return bool(sys.modules.get("qiskit") or find_spec("qiskit"))
    except ImportError:
        return False


class Gridsynth:
    """A session, in a `with` statement. It needs Qiskit only from its first question on."""

    def __init__(self) -> None:
        self._worker: _Worker | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if self._worker is None:
            return
        with suppress(EOFError):
            if failure is None and self._worker.ask():
                _idle[os.getpid()].append(self._worker)
                return
        self._worker.stop()

    def _opened(self) -> _Worker:
        if self._worker is not None:
            return self._worker
        if not _has_qiskit():
            raise _needs_qiskit("which is not installed")
        version = None
        # A worker may have been ended while it was idle.
        with suppress(IndexError, EOFError):
            self._worker = _idle[os.getpid()].pop()
            version = self._worker.ask()
        if self._worker is None or version is None:
            if self._worker is not None:
                self._worker.stop()
            try:
                self._worker = _Worker()
                version = self._worker.ask()
            except (OSError, EOFError):
                raise _needs_qiskit("which cannot be imported in a new process") from None
        if tuple(map(int, re.findall(r"[0-9]+", version)[:2])) < _OLDEST:
            raise _needs_qiskit(f"but {version} is installed")
        return self._worker

    def word(self, angle: float, accuracy: float) -> Word | None:
        """What gridsynth offers for rz(`angle`), unchecked. None if it fails."""
        worker = self._opened()
        try:
            names = worker.ask(f"{angle!r} {accuracy!r}")
        except EOFError:
            worker.stop()
            self._worker = None
            return None
        if names is None or not _KINDS.keys() >= set(names):
            return None
        return tuple([_KINDS[name] for name in names])
