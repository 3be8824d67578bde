"""The statements of a procedure. `skip` is the absence of one, and `if` is `scf.if`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from xdsl.dialects.builtin import ArrayAttr, FlatSymbolRefAttrConstr, StringAttr, SymbolRefAttr
from xdsl.ir import Region, SSAValue
from xdsl.irdl import (
    AttrSizedOperandSegments,
    IRDLOperation,
    irdl_op_definition,
    opt_operand_def,
    opt_prop_def,
    prop_def,
    traits_def,
    var_operand_def,
    var_region_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import MemoryWriteEffect, NoTerminator
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.angles import AngleError, formula
from pbp_dialect.gates import PERIODS, Gate, Kind
from pbp_dialect.pbp.sets import INDEX, QUBIT, SET


@irdl_op_definition
class GateOp(IRDLOperation):
    """
    Applies a gate, spelt as in `qgate.gate`. An angle may use `x`, the integer that follows it.
    Controls are short for a `pbp.qcase` with one arm.

    ```mlir
    pbp.gate h %a
    pbp.gate ph("pi/2**(x-1)", %n) %a ctrl(%b)
    ```
    """

    name = "pbp.gate"

    qubits = var_operand_def(QUBIT)
    argument = opt_operand_def(INDEX)
    kind_name = prop_def(StringAttr, prop_name="kind")
    parameter = opt_prop_def(StringAttr)
    states = prop_def(StringAttr)

    irdl_options = (AttrSizedOperandSegments(as_property=True),)
    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self,
        kind: Kind,
        qubits: Sequence[SSAValue],
        states: str = "",
        parameter: str | None = None,
        argument: SSAValue | None = None,
    ) -> None:
        properties = {
            "kind": StringAttr(kind.value),
            "parameter": None if parameter is None else StringAttr(parameter),
            "states": StringAttr(states),
        }
        super().__init__(operands=[qubits, argument], properties=properties)

    @property
    def kind(self) -> Kind:
        return Kind(self.kind_name.data)

    def gate_at(self, x: int) -> Gate:
        return Gate.spelled(self.kind, None if self.parameter is None else self.parameter.data, x)

    def verify_(self) -> None:
        if self.kind_name.data not in set(Kind) - {Kind.GPHASE}:
            raise VerifyException(f"'{self.kind_name.data}' is not a gate of a program")
        syntax.verify_shape(self.kind, self.states.data, len(self.qubits))
        if syntax.takes_parameter(self.kind) != (self.parameter is not None):
            raise VerifyException("rotations and opaque gates have a parameter, and only they")
        if self.parameter is None or self.kind not in PERIODS:
            if self.argument is not None:
                raise VerifyException("only an angle takes an integer")
            return
        try:
            if formula(self.parameter.data).has_variable and self.argument is None:
                raise VerifyException("the angle uses x, but no integer follows it")
        except AngleError as error:
            raise VerifyException(str(error)) from None

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        kind = syntax.parse_kind(parser)
        parameter = argument = None
        if syntax.takes_parameter(kind):
            with parser.in_parens():
                parameter = syntax.parse_text(parser)
                if parser.parse_optional_punctuation(","):
                    argument = parser.parse_operand(INDEX)
        qubits, states = syntax.parse_qubits(parser, kind, lambda: parser.parse_operand(QUBIT))
        return syntax.with_attributes(parser, cls(kind, qubits, states, parameter, argument))

    def print(self, printer: Printer) -> None:
        printer.print_string(f" {self.kind}")
        if self.parameter is not None:
            with printer.in_parens():
                printer.print_string_literal(self.parameter.data)
                if self.argument is not None:
                    printer.print_string(", ")
                    printer.print_operand(self.argument)
        syntax.print_qubits(printer, tuple(self.qubits), self.states.data, printer.print_operand)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class QcaseOp(IRDLOperation):
    """
    Runs each arm where the controls spell its label, bit k for the k-th control. A missing label
    means `skip`. An arm may not use the controls, at any call depth.

    ```mlir
    pbp.qcase %a, %b case "00" {
      pbp.gate h %c
    } case "11" {
      pbp.call @f(%rest)
    }
    ```
    """

    name = "pbp.qcase"

    controls = var_operand_def(QUBIT)
    case_labels = prop_def(ArrayAttr[StringAttr], prop_name="labels")
    arms = var_region_def("single_block")

    # Even without arms it checks its controls, so it is never dead.
    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(
        self, controls: Sequence[SSAValue], labels: Sequence[str], arms: Sequence[Region]
    ) -> None:
        properties = {"labels": syntax.strings(labels)}
        super().__init__(operands=[controls], properties=properties, regions=[arms])

    @property
    def labels(self) -> list[str]:
        return [label.data for label in self.case_labels]

    def verify_(self) -> None:
        syntax.verify_cases(self.labels, self.arms, len(self.controls))

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        controls = parser.parse_list(parser.Delimiter.NONE, lambda: parser.parse_operand(QUBIT))
        return syntax.with_attributes(parser, cls(controls, *syntax.parse_cases(parser)))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_list(self.controls, printer.print_operand)
        syntax.print_cases(printer, self.labels, self.arms)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class CallOp(IRDLOperation):
    """
    Calls a procedure with integers and with sets that share no qubit. If any set is empty, the call
    does nothing.

    ```mlir
    pbp.call @f[%i](%rest, %r)
    ```
    """

    name = "pbp.call"

    integers = var_operand_def(INDEX)
    sets = var_operand_def(SET)
    callee = prop_def(FlatSymbolRefAttrConstr)

    irdl_options = (AttrSizedOperandSegments(as_property=True),)
    traits = traits_def(MemoryWriteEffect())

    def __init__(self, callee: str, integers: Sequence[SSAValue], sets: Sequence[SSAValue]) -> None:
        super().__init__(operands=[integers, sets], properties={"callee": SymbolRefAttr(callee)})

    @property
    def callee_name(self) -> str:
        return self.callee.root_reference.data

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        callee = parser.parse_symbol_name().data
        integers = parser.parse_optional_comma_separated_list(
            parser.Delimiter.SQUARE, lambda: parser.parse_operand(INDEX)
        )
        sets = parser.parse_list(parser.Delimiter.PAREN, lambda: parser.parse_operand(SET))
        return syntax.with_attributes(parser, cls(callee, integers or [], sets))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_symbol_name(self.callee_name)
        print_arguments(printer, self.integers, self.sets)
        syntax.print_attributes(printer, self)


def print_arguments(
    printer: Printer, integers: Sequence[SSAValue], sets: Sequence[SSAValue]
) -> None:
    if integers:
        with printer.in_square_brackets():
            printer.print_list(integers, printer.print_operand)
    with printer.in_parens():
        printer.print_list(sets, printer.print_operand)
