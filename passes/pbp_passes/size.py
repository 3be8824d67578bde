"""The guard of `max-gates`, which every pass that adds gates consults."""

from __future__ import annotations

from xdsl.ir import Operation

from pbp_dialect.errors import too_large

_QUICK_TO_BUILD = 50_000


def check_size(gates: float, max_gates: int, at: Operation, bound: str = "") -> None:
    if gates > max_gates:
        raise too_large(gates, max_gates, at, bound)


def is_refused(estimate: float, max_gates: int) -> bool:
    """An estimate may be a little high, so a circuit that is quick to build is counted instead."""
    return estimate > max(max_gates, _QUICK_TO_BUILD)


def check_estimate(estimate: float, max_gates: int, at: Operation) -> None:
    if is_refused(estimate, max_gates):
        check_size(estimate, max_gates, at, "an estimated ")
