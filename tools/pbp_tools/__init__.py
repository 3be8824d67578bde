"""
Load, check, run and compile PBP programs. `docs/python.md` describes the names in `__all__`, which
are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pbp_tools.api import (
        Circuit,
        PBPError,
        PBPWarning,
        Program,
        Report,
        Statistics,
        Verification,
        load,
        load_circuit,
        loads,
    )

__all__ = [
    "Circuit",
    "PBPError",
    "PBPWarning",
    "Program",
    "Report",
    "Statistics",
    "Verification",
    "load",
    "load_circuit",
    "loads",
]


def __getattr__(name: str) -> object:
    # Every start of `xdsl-opt` imports this package, and should not pay for the compiler.
    if name in __all__:
        return getattr(import_module("pbp_tools.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
