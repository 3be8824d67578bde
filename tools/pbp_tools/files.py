"""Writes output so that a failure leaves an existing file as it was."""

from __future__ import annotations

import os
import shutil
import sys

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


def write_output(path: str | os.PathLike[str] | None, content: str | bytes) -> None:
    """To standard output if `path` is None or `-`."""
    if path in (None, "-") and isinstance(content, str):
        sys.stdout.write(content)
        return
    assert path is not None
    data = content.encode() if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe cannot be replaced.
            with open(path, "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PBPError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def _replace(path: str, data: bytes) -> None:
    draft = os.path.join(os.path.dirname(path), f".pbp-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.write(data)
        if os.path.exists(path):
            shutil.copymode(path, draft)
        os.replace(draft, path)
    finally:
        if os.path.exists(draft):
            os.remove(draft)
