"""ANDs that bring many controls down to a few."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from typing import TypeAlias

from xdsl.ir import Operation, SSAValue

from pbp_dialect.qgate import Controls
from pbp_passes.rewriting import new_flag

Literal: TypeAlias = tuple[SSAValue, str]
"""A qubit and a state: a condition to test, or the value that the qubit is known to have."""


def controls_of(literals: Sequence[Literal]) -> Controls:
    return Controls(tuple([qubit for qubit, _ in literals]), "".join([s for _, s in literals]))


def narrowed(
    controls: Controls,
    left: int,
    store: Callable[[Controls], Literal],
    balanced: bool = True,
    widest: int = 2,
) -> Controls:
    """
    Has `store` AND up to `widest` neighbours at a time, and gives the `left` controls that remain.

    The ANDs form a tree if `balanced`. Otherwise they form a chain, which is deeper, but may
    be held across a pair: that promises a steady control only where those before it hold.
    """
    joined, waiting = list[Literal](), deque(zip(*controls, strict=True))
    while (excess := len(joined) + len(waiting) - left) > 0:
        taken = min(widest, excess + 1)
        # The last control stays last, for a pair promises less about it.
        if not balanced or taken > len(waiting) - (left > 1):
            waiting.extendleft(reversed(joined))
            joined.clear()
        joined.append(store(controls_of([waiting.popleft() for _ in range(taken)])))
    return controls_of([*joined, *waiting])


def ladder(
    controls: Controls, left: int, balanced: bool = True, widest: int = 2
) -> tuple[list[Operation], Controls]:
    """As `narrowed`, with a new flag for each AND. Gives the ops that compute those, too."""
    ops: list[Operation] = []

    def store(inputs: Controls) -> Literal:
        flag, compute = new_flag(inputs)
        ops.extend(compute)
        return flag, "1"

    return ops, narrowed(controls, left, store, balanced, widest)
