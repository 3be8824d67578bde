"""
The process in which Qiskit's gridsynth runs. It is a script, and imports nothing of the compiler.

Each line that it reads is answered by one line of JSON. A session opens with an empty line, has one
line `angle accuracy` for each question, and closes with an empty line. Where processes can fork,
each session is a copy of this one, which never asks gridsynth itself. Elsewhere there is just one.
"""

from __future__ import annotations

import json
import os
import signal
import sys
from importlib import import_module
from typing import Any

_PATIENCE = 60.0
"""Seconds of work on one angle, which usually takes a hundredth. Then the session dies."""


def _say(answer: object) -> None:
    print(json.dumps(answer), flush=True)


def _gates(synthesis: Any, angle: float, accuracy: float) -> list[str] | None:
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_VIRTUAL, _PATIENCE)
    try:
        return [gate.name for gate in synthesis.gridsynth_rz(angle, accuracy).data]
    except BaseException:  # A panic of Rust is no `Exception`.
        return None


def _session(version: str, synthesis: Any) -> None:
    _say(version)
    while line := sys.stdin.readline().strip():
        _say(_gates(synthesis, *map(float, line.split())))
    _say(hasattr(os, "fork"))


def _main() -> None:
    sys.path[:] = sys.argv[1:]
    version, synthesis = import_module("qiskit").__version__, import_module("qiskit.synthesis")
    while sys.stdin.readline():
        if not hasattr(os, "fork") or not os.fork():
            _session(version, synthesis)
            os._exit(0)
        if os.wait()[1]:
            return


if __name__ == "__main__":
    _main()
