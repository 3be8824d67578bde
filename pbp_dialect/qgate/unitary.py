"""Gates, the pairs that compute and uncompute, and the lives of ancillas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self, cast

from xdsl.dialects.builtin import UNKNOWN_LOC, LocationAttr, StringAttr
from xdsl.ir import Attribute, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    operand_def,
    prop_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import MemoryWriteEffect
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.gates import Kind
from pbp_dialect.qgate.attributes import QUBIT, TOKEN, GateAttr, states_attr
from pbp_dialect.qgate.controls import NO_CONTROLS, Controls
from pbp_dialect.qgate.shortcuts import initialize, operands_of


def parse_applied_gate(parser: Parser) -> tuple[GateAttr, Sequence[SSAValue], Controls]:
    """`x %t ctrl(%a, not %b)`, as the gate, its targets and its controls."""
    gate = syntax.parse_gate(parser)
    qubits, states = syntax.parse_qubits(parser, gate.kind, lambda: parser.parse_operand(QUBIT))
    return GateAttr(gate), qubits[len(states) :], Controls(tuple(qubits[: len(states)]), states)


def print_applied_gate(
    printer: Printer, gate: GateAttr, states: str, qubits: Sequence[SSAValue]
) -> None:
    printer.print_string(" ")
    syntax.print_gate(printer, gate.data)
    syntax.print_qubits(printer, qubits, states, printer.print_operand)


def verify_gate(gate: GateAttr, states: str, qubits: Sequence[SSAValue]) -> None:
    syntax.verify_shape(gate.data.kind, states, len(qubits))
    if len(set(map(id, qubits))) != len(qubits):
        raise VerifyException("a gate cannot use one qubit twice")


class ControlledGate(IRDLOperation):
    """What `qgate.gate` and `qgate.compute` share. The operands are the controls, then targets."""

    qubits = var_operand_def(QUBIT)
    gate = prop_def(GateAttr)
    states = prop_def(StringAttr)

    # Not a pure op, and not a mere allocation: `cse` and `dce` must leave every one in place.
    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self,
        gate: GateAttr,
        targets: Sequence[SSAValue],
        controls: Controls = NO_CONTROLS,
        location: LocationAttr = UNKNOWN_LOC,
    ) -> None:
        qubits, states = controls
        properties: dict[str, Attribute] = {"gate": gate, "states": states_attr(states)}
        result = TOKEN if type(self) is ComputeOp else None
        initialize(self, (*qubits, *targets), properties, location, result)

    @property
    def controls(self) -> Controls:
        states = self.states.data
        return Controls(tuple(operands_of(self))[: len(states)], states)

    @property
    def targets(self) -> tuple[SSAValue, ...]:
        return tuple(operands_of(self))[len(self.states.data) :]

    def verify_(self) -> None:
        verify_gate(self.gate, self.states.data, self.operands)
        if type(self) is ComputeOp and self.gate.data.kind not in (Kind.X, Kind.SWAP):
            raise VerifyException("only x and swap can be computed and uncomputed")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return syntax.with_attributes(parser, cls(*parse_applied_gate(parser)))

    def print(self, printer: Printer) -> None:
        print_applied_gate(printer, self.gate, self.states.data, tuple(operands_of(self)))
        syntax.print_attributes(printer, self)


@irdl_op_definition
class GateOp(ControlledGate):
    """
    Applies a gate to its targets where every control has its state: 1, or 0 after `not`.

    The kinds are `x`, `y`, `z`, `h`, `s`, `sdg`, `t`, `tdg`, `swap`, `opaque("name")`, and, with an
    exact angle, `ph`, `rx`, `ry`, `rz` and `gphase`, which has no qubits.

    ```mlir
    qgate.gate ph("pi/8") %t ctrl(%a, not %b)
    ```
    """

    name = "qgate.gate"


@irdl_op_definition
class ComputeOp(ControlledGate):
    """
    Applies a controlled `x` or `swap` that a `qgate.uncompute` applies again later.

    The pair is a promise, on every basis state: each control has the same value at both ops
    whenever the controls before it hold, and where all controls but the last hold (for `swap`, all
    of them), the targets reach the uncompute as the compute left them. Lowering then uses
    relative-phase gates, whose phases cancel.

    ```mlir
    %token = qgate.compute x %flag ctrl(%a, not %b)
    ```
    """

    name = "qgate.compute"

    token = result_def(TOKEN)

    @property
    def uncompute(self) -> UncomputeOp:
        [token] = self.results
        use = token.first_use
        assert use is not None
        return cast(UncomputeOp, use.operation)


@irdl_op_definition
class UncomputeOp(IRDLOperation):
    """
    Applies the gate of a `qgate.compute` again, which undoes it.

    ```mlir
    qgate.uncompute %token
    ```
    """

    name = "qgate.uncompute"

    token = operand_def(TOKEN)

    assembly_format = "$token attr-dict"
    traits = traits_def(MemoryWriteEffect())

    def __init__(self, compute: ComputeOp) -> None:
        initialize(self, compute.results, {}, compute.location)

    @property
    def compute(self) -> ComputeOp:
        [token] = operands_of(self)
        return cast(ComputeOp, token.owner)


@irdl_op_definition
class AllocOp(IRDLOperation):
    """
    Starts the life of an ancilla, in state |0⟩.

    ```mlir
    %flag = qgate.alloc
    ```
    """

    name = "qgate.alloc"

    qubit = result_def(QUBIT)

    assembly_format = "attr-dict"
    traits = traits_def(MemoryWriteEffect())

    def __init__(self) -> None:
        initialize(self, (), {}, UNKNOWN_LOC, QUBIT)


@irdl_op_definition
class ReleaseOp(IRDLOperation):
    """
    Ends the life of an ancilla, which must be back in state |0⟩.

    ```mlir
    qgate.release %flag
    ```
    """

    name = "qgate.release"

    qubit = operand_def(QUBIT)

    assembly_format = "$qubit attr-dict"
    traits = traits_def(MemoryWriteEffect())

    def __init__(self, qubit: SSAValue) -> None:
        initialize(self, (qubit,), {}, UNKNOWN_LOC)
