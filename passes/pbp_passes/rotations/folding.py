"""
Adds up the rotations that act on one parity, wherever they stand (Amy, Maslov and Mosca, arXiv
1303.2042).

Each qubit holds a sum of variables, modulo 2. A CNOT adds one sum to another, and any other change
of a qubit starts a new variable. The phase of a rotation depends on that sum alone.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from itertools import count

from xdsl.ir import Block, Operation

from pbp_dialect.angles import Angle
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import GateAttr, GateOp
from pbp_dialect.qgate.shortcuts import operands_of, ops_of, set_ops
from pbp_passes.analysis.commutation import changed_by, gate_of
from pbp_passes.rotations.turns import global_phase

_WIDEST = 32
"""A longer sum becomes a new variable, so that a CNOT takes constant time."""
_ONE = frozenset({0})
_HALF = Fraction(1, 2)


def _joined(earlier: Gate, later: Gate, is_negated: bool) -> tuple[Gate, Angle] | None:
    """One gate like `earlier` for both, and the global phase that it lacks."""
    angle = later.angle.times(-1) if is_negated else later.angle
    if (merged := earlier.merged(Gate(earlier.kind, angle))) is None:
        return None
    # ph(θ) is rz(θ) with the global phase θ/2.
    had = later.angle.times(_HALF * (later.kind is Kind.PH))
    return merged, had.plus(angle.times(-_HALF * (earlier.kind is Kind.PH)))


def is_about_z(op: Operation) -> bool:
    if type(op) is not GateOp or op.states.data:
        return False
    kind = op.gate.data.kind
    return (kind is Kind.RZ or kind is Kind.PH) and op.gate.data.angle.eighths is None


def fold(block: Block) -> bool:
    ops = ops_of(block)
    if not any(map(is_about_z, ops)):  # for speed
        return False
    variables = count(1)
    sums = defaultdict[int, frozenset[int]](lambda: frozenset({next(variables)}))
    first: dict[frozenset[int], tuple[GateOp, bool]] = {}
    kept, phase = list[Operation](), Angle()
    for op in ops:
        kept.append(op)
        gate = gate_of(op)
        if gate is not None and gate.gate.data.kind is Kind.X and len(gate.states.data) < 2:
            *controls, target = map(id, operands_of(gate))
            total = sums[target] ^ sums[controls[0]] if controls else sums[target]
            sums[target] = total if gate.states.data == "1" else total ^ _ONE
            if len(total) > _WIDEST:
                del sums[target]
        elif type(op) is GateOp and is_about_z(op):
            total = sums[id(op.targets[0])]
            parity, is_negated = total - _ONE, total >= _ONE
            if parity in first:
                earlier, was_negated = first[parity]
                if joined := _joined(earlier.gate.data, op.gate.data, is_negated != was_negated):
                    earlier.gate, phase = GateAttr(joined[0]), phase.plus(joined[1])
                    kept.pop()
                    if not is_about_z(earlier):
                        del first[parity]
                    continue
            first[parity] = op, is_negated
        else:
            for qubit in changed_by(op):
                sums.pop(id(qubit), None)
    if len(kept) == len(ops):
        return False
    set_ops(block, kept + global_phase(phase))
    return True
