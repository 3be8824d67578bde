"""The entry points of `pbp` and `pbp-opt`. They import little, so that Ctrl-C is quiet at once."""

from __future__ import annotations

import gc
import os
import sys
from importlib import import_module

_INTERRUPTED, _PIPE_CLOSED = 130, 141
_RECURSION_LIMIT = 5000
"""xDSL prints and parses nested regions recursively."""


def pbp() -> int:
    return _launch("pbp_tools.cli.main")


def pbp_opt() -> int:
    return _launch("pbp_tools.cli.opt")


def _launch(module: str) -> int:
    # Nearly all that a command allocates lives until it ends, so collecting is wasted time.
    gc.disable()
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    try:
        try:
            return import_module(module).main(sys.argv[1:])
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python flushes once more at exit, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        print(f"error: cannot write the output: {error.strerror}", file=sys.stderr)
        return 1
    finally:
        gc.freeze()
