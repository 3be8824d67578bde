"""
Flags as linear algebra over GF(2): an ancilla and a Toffoli only for each AND that is needed.

`levels` finds what the flags of a circuit mean, and `demands` what its gates ask of them. `windows`
hands both to `synthesis` in small pieces, and `network` turns the answers back into gates.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.ir import Block, Operation

from pbp_dialect.qgate import ControlledGate, GateOp, states_attr
from pbp_dialect.qgate.shortcuts import set_ops
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.timeline import Timeline, has_ands
from pbp_passes.flags.demands import Demands, Step
from pbp_passes.flags.levels import Levels
from pbp_passes.flags.network import Condition, Literal, Network
from pbp_passes.flags.windows import Windows
from pbp_passes.stage import CircuitPass

_AND_AMONG_CNOTS = 4
"""Its 2 CX, and a little for its 4 T: where both are counted, neither should grow for the other."""
_AND_ALONE = 12
"""Where Toffolis or T gates are all that counts."""


class _Rewrite:
    def __init__(self, block: Block, shared_frames: bool) -> None:
        self._block, self._network = block, Network(shared_frames)
        timeline = Timeline(block)
        self._levels = Levels(timeline)
        self._demands = Demands(timeline, self._levels)
        and_cost = _AND_AMONG_CNOTS if shared_frames else _AND_ALONE
        self._windows = Windows(self._levels, self._demands, self._network, and_cost)
        self._stand_ins: dict[Operation, dict[int, Literal]] = {}
        """For an op that needs flags as qubits: the wire that stands in for each such operand."""

    def run(self) -> None:
        self._windows.solve()
        steps, ops = self._demands.steps, list[Operation]()
        around = self._network.schedule([self._reads(step) for step in steps])
        for step in steps:
            op = step.op
            ops += next(around)
            if step.condition is not None:
                assert isinstance(op, GateOp)
                ops += self._network.gates(op, step.condition)
            else:
                if op in self._stand_ins:
                    self._substitute(op)
                ops.append(op)
            ops += next(around)
        set_ops(self._block, ops)

    def _reads(self, step: Step) -> set[int]:
        if step.condition is not None:
            return step.condition.wires()
        # An uncompute reads what its compute does.
        gate = None if step.level else gate_of(step.op)
        if gate is None:
            return set()
        if gate is step.op:
            self._stand_ins[gate] = self._find_stand_ins(gate)
        return {wire for wire, _ in self._stand_ins[gate].values()}

    def _find_stand_ins(self, gate: ControlledGate) -> dict[int, Literal]:
        found: dict[int, Literal] = {}
        for index, qubit in enumerate(gate.operands):
            if id(qubit) in self._levels.of:
                form = self._windows.form_of(id(qubit))
                # Only a control can be negated.
                if index >= len(gate.states.data) and 0 in form:
                    form = self._network.node(Condition(form))
                found[index] = self._network.literal(form, [wire for wire, _ in found.values()])
        return found

    def _substitute(self, op: Operation) -> None:
        assert isinstance(op, ControlledGate)
        controls = op.controls
        for index, (wire, state) in self._stand_ins[op].items():
            op.operands[index] = self._network.qubit(wire)
            if state == "0":
                controls = controls.flipped(index)
        op.states = states_attr(controls.states)


@dataclass(frozen=True)
class FlagsPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Computes the flags that merge, and the conditions of gates,
    with fewer ANDs: it uses that flags exclude each other and add up, and forms sums in place.

    With `shared-frames`, an AND with a sum is one toggle for each summand, which `basis=cx` lowers
    to fewer CNOTs. Without it, each AND is one Toffoli.
    """

    name = "qgate-flags"

    shared_frames: bool = True

    def rewrite(self, block: Block) -> None:
        if has_ands(block):
            _Rewrite(block, self.shared_frames).run()
