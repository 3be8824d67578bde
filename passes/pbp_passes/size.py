"""The guard of `max-gates`, which every pass that adds gates consults."""

from __future__ import annotations

from xdsl.ir import Operation

from pbp_dialect.errors import Note, TooLargeError

_QUICK_TO_BUILD = 50_000


def spell_count(gates: float) -> str:
    return f"{int(gates):,}" if gates < 1e15 else f"{min(gates, 1e308):.3g}"


def check_size(gates: float, max_gates: int, at: Operation, bound: str = "") -> None:
    if gates > max_gates:
        size = f"the circuit would have {bound}{spell_count(gates)} gates"
        note = Note("raise max-gates to build it anyway")
        raise TooLargeError(f"{size}, more than max-gates={max_gates}", at, [note])


def is_refused(estimate: float, max_gates: int) -> bool:
    """An estimate may be a little high, so a circuit that is quick to build is counted instead."""
    return estimate > max(max_gates, _QUICK_TO_BUILD)


def check_estimate(estimate: float, max_gates: int, at: Operation) -> None:
    if is_refused(estimate, max_gates):
        check_size(estimate, max_gates, at, "an estimated ")
