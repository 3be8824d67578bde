"""A circuit as gates on numbered wires, the form that exporters and the simulator read."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from xdsl.ir import Operation

from pbp_dialect.gates import Gate
from pbp_dialect.qgate import AllocOp, CircuitOp, ControlledGate, UncomputeOp


class WiredGate(NamedTuple):
    gate: Gate
    states: str
    wires: list[int]
    """The controls, then the targets."""
    op: Operation


class Netlist:
    """The inputs are the first wires, in order. Each `qgate.alloc` adds one more."""

    def __init__(self, circuit: CircuitOp) -> None:
        self.circuit = circuit
        self.registers = circuit.registers
        block = circuit.body.block
        ancillas = [op.results[0] for op in block.ops if type(op) is AllocOp]
        self.inputs, self.ancillas = len(block.args), len(ancillas)
        self._wires = {id(qubit): wire for wire, qubit in enumerate((*block.args, *ancillas))}

    def __iter__(self) -> Iterator[WiredGate]:
        wires = self._wires
        for op in self.circuit.body.block.ops:
            applied = op.compute if type(op) is UncomputeOp else op
            if isinstance(applied, ControlledGate):
                qubits = [wires[id(qubit)] for qubit in applied.operands]
                yield WiredGate(applied.gate.data, applied.states.data, qubits, op)
