"""
Load, check, run and compile PBP programs. `docs/python.md` describes the names in `__all__`, which
are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pbp_dialect.errors import PBPError, PBPWarning
    from pbp_tools.api import Circuit, Program, Report, load, load_circuit, loads
    from pbp_tools.counts import Counts
    from pbp_tools.targets.stats import Statistics
    from pbp_tools.verification import Verification

__all__ = [
    "Circuit",
    "Counts",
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
        home = "pbp_dialect.errors" if name.startswith("PBP") else "pbp_tools.api"
        return getattr(import_module(home), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
