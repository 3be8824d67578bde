"""
Keeps the inner ANDs of a wide pair alive, so that undoing it needs only products of two.

    compute x %t ctrl(%a, %b, %c); ...; uncompute
        →    compute x %f ctrl(%a, %b); compute x %t ctrl(%f, %c); ...; uncompute; uncompute

The ANDs form a chain, since a pair promises a steady control only where those before it hold.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from xdsl.ir import Operation

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import ComputeOp, UncomputeOp
from pbp_passes.costs.scratch import most_ancillas
from pbp_passes.lower.rules import located
from pbp_passes.rewriting import mirrored
from pbp_passes.synthesis.ladders import ladder


def keep_products(ops: Sequence[Operation], basis: str, limit: float) -> list[Operation]:
    new: list[Operation] = []
    spare = limit if limit == math.inf else limit - most_ancillas(ops, basis)
    undoing: dict[int, tuple[list[Operation], int]] = {}
    for op in ops:
        if type(op) is ComputeOp and 0 < (ands := _ands(op)) <= spare:
            chain, controls = ladder(op.controls, len(op.states.data) - ands, balanced=False)
            narrowed = located([*chain, ComputeOp(op.gate, op.targets, controls)], op)
            undoing[id(op.uncompute)] = located(mirrored(narrowed), op), ands
            new += narrowed
            spare -= ands
        elif type(op) is UncomputeOp and id(op) in undoing:
            undo, ands = undoing.pop(id(op))
            new += undo
            spare += ands
        else:
            new.append(op)
    return new


def _ands(op: ComputeOp) -> int:
    """How many ANDs bring a pair down to one Toffoli at each end."""
    return len(op.states.data) - (2 if op.gate.data.kind is Kind.X else 1)
