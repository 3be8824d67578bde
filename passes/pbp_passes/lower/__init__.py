"""
Lowering: `rules` says what each gate becomes, `shapes` asks it once for each shape of gate, and
`tape` puts the answers together.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from pbp_dialect import limits
from pbp_dialect.qgate import (
    AllocOp,
    CircuitOp,
    ComputeOp,
    ConditionalOp,
    GateOp,
    ReleaseOp,
    UncomputeOp,
)
from pbp_dialect.qgate.shortcuts import operands_of, ops_of, set_ops
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.lower.rules import AnyGate
from pbp_passes.lower.shapes import Shape, Shapes
from pbp_passes.lower.tape import OTHER, JoiningTape, Tape, Wire
from pbp_passes.rewriting import circuits
from pbp_passes.size import check_size
from pbp_passes.stage import Stage


def _record(circuit: CircuitOp, shapes: Shapes, tape: Tape) -> None:
    block = circuit.body.block
    wires = {id(qubit): Wire(qubit) for qubit in block.args}
    undoing: dict[int, Shape] = {}
    for op in ops_of(block):
        source = op
        if type(op) is GateOp or type(op) is ConditionalOp or type(op) is ComputeOp:
            shape = shapes.of(op)
            if shape.undone:
                undoing[id(op)] = shape.undone
        elif type(op) is UncomputeOp:
            source = op.compute
            shape = undoing.pop(id(source))
        elif type(op) is ReleaseOp:
            tape.release(wires.pop(id(op.qubit)), op)
            continue
        else:
            shape = OTHER
            for result in op.results:
                wires[id(result)] = Wire(result)
            if type(op) is AllocOp:
                tape.allocate(wires[id(op.qubit)], op)
                continue
        used = tuple(map(wires.__getitem__, map(id, operands_of(source))))
        if shape.parts is None:
            tape.add(shape, used, source, source is op)
        else:
            tape.expand(shape, used, source)


def lower(circuit: CircuitOp, basis: str, keep: Callable[[AnyGate], bool] | None = None) -> None:
    """Leaves the gates that `keep` accepts, which may ask only for their class, gate and states."""
    shapes = Shapes(basis, keep)
    _record(circuit, shapes, tape := Tape(shapes, share_scratch=True))
    set_ops(circuit.body.block, tape.ops())


def _least_size(circuit: CircuitOp, basis: str) -> int:
    """Each control after the first takes a Toffoli, or a CNOT and two T, even if much cancels."""
    per_control = 3 if basis == "cx" else 1
    gates = filter(None, map(gate_of, ops_of(circuit.body.block)))
    return sum([max(1, per_control * (len(gate.states.data) - 1)) for gate in gates])


@dataclass(frozen=True)
class LowerPass(Stage):
    """
    Needs and leaves `qgate.circuit`. With `basis=toffoli`, only X has controls, at most two, all
    closed. With `basis=cx`, only CNOTs, one-qubit gates and conditional CZ remain. Both keep the
    global phase, and write Clifford+T gates by name.

    With `join`, gates that would cancel or merge where two lowered gates meet are never built.
    Without `share-scratch`, a scratch ancilla lives only while it is in use, so that
    `qgate-reuse-ancillas` can share it with the flags.
    """

    name = "qgate-lower"

    basis: str = "cx"
    max_gates: int = limits.DEFAULT_MAX_GATES
    join: bool = False
    share_scratch: bool = True

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for circuit in circuits(op) if self.basis != "native" else ():
            check_size(_least_size(circuit, self.basis), self.max_gates, circuit, "at least ")
            shapes = Shapes(self.basis)
            tape = (JoiningTape if self.join else Tape)(shapes, self.share_scratch)
            _record(circuit, shapes, tape)
            sorts = Counter(map(type, ops := tape.ops()))
            check_size(len(ops) - sorts[AllocOp] - sorts[ReleaseOp], self.max_gates, circuit)
            set_ops(circuit.body.block, ops)
