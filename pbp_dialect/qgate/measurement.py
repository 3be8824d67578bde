"""Measurement, and the gates that depend on its outcome."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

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

from pbp_dialect import syntax
from pbp_dialect.qgate.attributes import OUTCOME, QUBIT, GateAttr, states_attr
from pbp_dialect.qgate.controls import NO_CONTROLS, Controls
from pbp_dialect.qgate.shortcuts import initialize, operands_of
from pbp_dialect.qgate.unitary import parse_applied_gate, print_applied_gate, verify_gate


@irdl_op_definition
class MeasureOp(IRDLOperation):
    """
    Measures a qubit in the computational basis, and leaves it in the state that was found.

    ```mlir
    %outcome = qgate.measure %flag
    ```
    """

    name = "qgate.measure"

    qubit = operand_def(QUBIT)
    outcome = result_def(OUTCOME)

    assembly_format = "$qubit attr-dict"
    # It changes the state, so it stays even if nothing reads the outcome.
    traits = traits_def(MemoryWriteEffect())

    def __init__(self, qubit: SSAValue, location: LocationAttr = UNKNOWN_LOC) -> None:
        initialize(self, (qubit,), {}, location, OUTCOME)


@irdl_op_definition
class ConditionalOp(IRDLOperation):
    """
    Applies a gate, written as in `qgate.gate`, if the outcome of a measurement was 1.

    ```mlir
    qgate.if %outcome z %b ctrl(%a)
    ```
    """

    # It is no `ControlledGate`, so that a rule for unconditional gates cannot match it.
    name = "qgate.if"

    outcome = operand_def(OUTCOME)
    qubits = var_operand_def(QUBIT)
    gate = prop_def(GateAttr)
    states = prop_def(StringAttr)

    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self,
        outcome: SSAValue,
        gate: GateAttr,
        targets: Sequence[SSAValue],
        controls: Controls = NO_CONTROLS,
        location: LocationAttr = UNKNOWN_LOC,
    ) -> None:
        properties: dict[str, Attribute] = {"gate": gate, "states": states_attr(controls.states)}
        initialize(self, (outcome, *controls.qubits, *targets), properties, location)

    @property
    def controls(self) -> Controls:
        states = self.states.data
        return Controls(tuple(operands_of(self))[1 : 1 + len(states)], states)

    @property
    def targets(self) -> tuple[SSAValue, ...]:
        return tuple(operands_of(self))[1 + len(self.states.data) :]

    def verify_(self) -> None:
        verify_gate(self.gate, self.states.data, self.qubits)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        outcome = parser.parse_operand(OUTCOME)
        return syntax.with_attributes(parser, cls(outcome, *parse_applied_gate(parser)))

    def print(self, printer: Printer) -> None:
        outcome, *qubits = self.operands
        printer.print_string(" ")
        printer.print_operand(outcome)
        print_applied_gate(printer, self.gate, self.states.data, qubits)
        syntax.print_attributes(printer, self)
