"""A circuit as steps on numbered wires, the form that exporters and the simulator read."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from xdsl.ir import Operation

from pbp_dialect.errors import PBPError
from pbp_dialect.gates import Gate
from pbp_dialect.qgate import (
    AllocOp,
    CircuitOp,
    CompoundOp,
    ComputeOp,
    ConditionalOp,
    GateOp,
    MeasureOp,
    UncomputeOp,
)
from pbp_dialect.qgate.shortcuts import operands_of, ops_of


class WiredGate(NamedTuple):
    gate: Gate
    states: str
    wires: list[int]
    """The controls, then the targets."""
    op: Operation


class WiredMeasurement(NamedTuple):
    wire: int
    outcome: int
    op: Operation


class WiredConditional(NamedTuple):
    """A gate that is applied if the outcome with this number was 1."""

    outcome: int
    then: WiredGate


Step: TypeAlias = WiredGate | WiredMeasurement | WiredConditional


class Netlist:
    """
    The inputs are the first wires, in order. Each `qgate.alloc` adds one more. Outcomes are
    numbered from 0, in the order in which they are measured.
    """

    def __init__(self, circuit: CircuitOp) -> None:
        self.circuit = circuit
        self.registers = circuit.registers
        block = circuit.body.block
        defining = [op for op in ops_of(block) if op.results]
        ancillas = [op.results[0] for op in defining if type(op) is AllocOp]
        outcomes = [op.results[0] for op in defining if type(op) is MeasureOp]
        self.inputs, self.ancillas, self.outcomes = len(block.args), len(ancillas), len(outcomes)
        self._numbers = {
            id(value): number
            for values in ((*block.args, *ancillas), outcomes)
            for number, value in enumerate(values)
        }

    def __iter__(self) -> Iterator[Step]:
        number = self._numbers.__getitem__
        for op in ops_of(self.circuit.body.block):
            applied = op.compute if type(op) is UncomputeOp else op
            wires = list(map(number, map(id, operands_of(applied))))
            if type(applied) is GateOp or type(applied) is ComputeOp:
                yield WiredGate(applied.gate.data, applied.states.data, wires, op)
            elif type(op) is MeasureOp:
                yield WiredMeasurement(wires[0], number(id(op.outcome)), op)
            elif type(op) is ConditionalOp:
                then = WiredGate(op.gate.data, op.states.data, wires[1:], op)
                yield WiredConditional(wires[0], then)
            elif isinstance(op, CompoundOp):
                raise PBPError(f"'{op.name}' must be lowered to gates first", op)
