"""
Keeps the inner ANDs of a wide pair alive, so that undoing it needs only products of two.

    compute x %t ctrl(%a, %b, %c); ...; uncompute
        →    compute x %f ctrl(%a, %b); compute x %t ctrl(%f, %c); ...; uncompute; uncompute

The ANDs form a chain, since a pair promises a steady control only where those before it hold.
"""

from __future__ import annotations

import math

from xdsl.ir import Block, BlockArgument, Operation

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import ComputeOp, GateOp
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.analysis.timeline import innermost
from pbp_passes.costs.scratch import most_ancillas
from pbp_passes.rewriting import Replacements, located
from pbp_passes.synthesis.ladders import ladder


def keep_products(block: Block, basis: str, limit: float) -> None:
    ops, replaced = ops_of(block), Replacements()
    spare = limit if limit == math.inf else limit - most_ancillas(ops, basis)
    inner, freed = set(innermost(ops)), dict[Operation, int]()
    for op in ops:
        spare += freed.pop(op, 0)
        if type(op) is ComputeOp and 0 < (ands := _ands(op, op in inner)) <= spare:
            chain, controls = ladder(op.controls, len(op.states.data) - ands, balanced=False)
            is_cnot = len(controls.states) + len(op.targets) == 2
            last = (GateOp if is_cnot else ComputeOp)(op.gate, op.targets, controls)
            replaced.put(op, located([*chain, last], op))
            spare, freed[op.uncompute] = spare - ands, ands
    replaced.apply(block)


def _ands(op: ComputeOp, is_innermost: bool) -> int:
    """
    How many ANDs bring a pair down to one Toffoli at each end. Those on an input cannot be measured
    away, so an innermost pair keeps its last AND as well.
    """
    is_whole = type(op.targets[0]) is BlockArgument and is_innermost
    return len(op.states.data) - (1 if is_whole or op.gate.data.kind is not Kind.X else 2)
