"""
Lays out diagonal terms in layers.

A *term* is a run of CNOTs and diagonal gates that leaves each qubit with its value, such as a
rotation between two CNOTs. Its gates do not commute with those of the next term, but the wholes
do. So the scheduler of `qgate-reorder` gets each term as one diagonal gate.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

from xdsl.ir import Block, Operation

from pbp_dialect.gates import DIAGONAL, Kind
from pbp_dialect.qgate import ComputeOp, GateOp
from pbp_dialect.qgate.shortcuts import operands_of, ops_of, set_ops
from pbp_passes.analysis.commutation import Z_AXIS, gate_of
from pbp_passes.costs.timing import Clock, Timed
from pbp_passes.depth.reorder import is_small, reordered, timing

_LONGEST = 128
_CLEAR_GAIN = 0.95
"""Depths before lowering are estimates."""
_NOTHING, _ONE = frozenset[int](), 0
_ROTATIONS = frozenset({Kind.PH, Kind.RZ})


def _is_rotation(op: Operation) -> bool:
    return type(op) is GateOp and op.gate.data.kind in _ROTATIONS


def _is_cnot(op: Operation) -> bool:
    gate = gate_of(op)
    return gate is not None and gate.gate.data.kind is Kind.X and len(gate.states.data) == 1


def _may_be_in_term(op: Operation) -> bool:
    if type(op) is GateOp and op.gate.data.kind in DIAGONAL:
        return len(op.states.data) < 2
    return _is_cnot(op)


def _length(ops: Sequence[Operation]) -> int:
    """Of the shortest term that `ops` start with, or 0. It ends the pairs that it starts."""
    added: dict[int, frozenset[int]] = {}
    """What the qubits that differ from their start have gained, by the ids of qubits."""
    pairs: set[Operation] = set()
    for length, op in enumerate(ops, 1):
        if (gate := gate_of(op)) is not None and gate.gate.data.kind is Kind.X:
            if type(gate) is ComputeOp:
                pairs ^= {gate}
            control, target = map(id, operands_of(gate))
            value = added.pop(target, _NOTHING) ^ added.get(control, _NOTHING) ^ {control}
            if value := value if gate.states.data == "1" else value ^ {_ONE}:
                added[target] = value
            if not added and not pairs:
                return length
    return 0


def _ends(run: Sequence[Operation]) -> dict[int, int]:
    """For each place, the next at which the qubits seem to hold the same, by a hash."""
    values: dict[int, int] = {}
    state, last, ends = 0, {0: 0}, dict[int, int]()
    for place, op in enumerate(run, 1):
        if (gate := gate_of(op)) is not None and gate.gate.data.kind is Kind.X:
            control, target = [
                values.setdefault(id(qubit), hash((len(values), 0.5)))
                for qubit in operands_of(gate)
            ]
            wire = id(gate.targets[0])
            values[wire] = new = target ^ control ^ (gate.states.data == "0")
            state ^= hash((wire, target)) ^ hash((wire, new))
        if state in last:
            ends[last[state]] = place
        last[state] = place
    return ends


def _terms(ops: Sequence[Operation]) -> Iterator[Sequence[Operation]]:
    """All ops in order: the terms that rotate, and each other op by itself."""
    for is_linear, group in groupby(ops, _may_be_in_term):
        run, place = list(group), 0
        ends = _ends(run) if is_linear and any(map(_is_rotation, run)) else {}
        while place < len(run):
            length = 0
            if place in ends and _is_cnot(run[place]) and ends[place] - place <= _LONGEST:
                length = _length(run[place : ends[place]])
            term = run[place : place + length]
            yield (term := term if any(map(_is_rotation, term)) else [run[place]])
            place += len(term)


def _depth(gates: Sequence[Timed]) -> int:
    clock = Clock()
    clock.advance_by([gate for gate in gates if gate[1]])
    return max(clock.values(), default=0)


def lay_out(block: Block, basis: str) -> None:
    ops = ops_of(block)
    after_cnots = (op.prev_op for op in ops if _is_rotation(op))
    if not any(op is not None and _is_cnot(op) for op in after_cnots):  # for speed
        return
    parts = {term[0]: term for term in _terms(ops)}
    if len(parts) == len(ops):
        return
    timed_gate = cache(timing(block, basis))

    def timed(first: Operation) -> Timed:
        gates = list(map(timed_gate, parts[first]))
        if len(gates) == 1:
            return gates[0]
        wires = list(dict.fromkeys([wire for gate in gates for wire in gate[1]]))
        return first, wires, (Z_AXIS,) * len(wires), _depth(gates)

    order = reordered(list(parts), timed, lambda op: len(parts[op]) > 1 or is_small(op))
    new = [op for first in order for op in parts[first]]
    if new == ops:
        return
    # A term does not need all its qubits all the time, so single gates may do as well.
    rival = reordered(ops, timed_gate, is_small)
    if _depth(list(map(timed_gate, new))) < _CLEAR_GAIN * _depth(list(map(timed_gate, rival))):
        set_ops(block, new)
