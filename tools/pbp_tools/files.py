"""Writes output so that a failure leaves an existing file as it was."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterable, Iterator

from pbp_dialect.errors import PBPError
from pbp_passes.options import OptionError

PROGRAM_EXTENSIONS = (".pbp", ".foq")


def check_distinct(source: str | None, output: str | None) -> None:
    paths = [path for path in (source, output) if path and os.path.isfile(path)]
    if len(paths) == 2 and os.path.samefile(*paths):
        raise OptionError(f"the output would overwrite the input, {output}")
    # The input may use it, and no output is a program.
    if output and output.lower().endswith(PROGRAM_EXTENSIONS) and os.path.isfile(output):
        raise OptionError(f"the output would overwrite a program, {output}")


def write_output(path: str | os.PathLike[str] | None, content: str | bytes | Iterator[str]) -> None:
    """To standard output if `path` is None or `-`. Text may come in pieces."""
    if isinstance(content, str):
        content = iter([content])
    if path in (None, "-") and not isinstance(content, bytes):
        sys.stdout.writelines(content)
        return
    assert path is not None
    data = [content] if isinstance(content, bytes) else map(str.encode, content)
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe cannot be replaced.
            with open(path, "wb") as stream:
                stream.writelines(data)
        else:
            _replace(os.path.realpath(path), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PBPError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def _replace(path: str, data: Iterable[bytes]) -> None:
    draft = os.path.join(os.path.dirname(path), f".pbp-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.writelines(data)
        if os.path.exists(path):
            shutil.copymode(path, draft)
        os.replace(draft, path)
    finally:
        if os.path.exists(draft):
            os.remove(draft)
