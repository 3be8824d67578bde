"""Procedures as values. None is left once the program is specialised."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from xdsl.dialects.builtin import FlatSymbolRefAttrConstr, IndexType, SymbolRefAttr, UnitAttr
from xdsl.ir import ParametrizedAttribute, SSAValue, TypeAttribute
from xdsl.irdl import (
    IRDLOperation,
    irdl_attr_definition,
    irdl_op_definition,
    operand_def,
    opt_prop_def,
    prop_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import MemoryWriteEffect, Pure

from pbp_dialect import limits, syntax
from pbp_dialect.pbp.data import DataType, parse_values, print_values
from pbp_dialect.pbp.sets import SET


@irdl_attr_definition
class ProcedureType(ParametrizedAttribute, TypeAttribute):
    """A procedure, with the first values of its square brackets or all of them."""

    name = "pbp.procedure"


PROCEDURE = ProcedureType()
BRACKETED = IndexType | DataType | ProcedureType
"""What is passed in square brackets."""


def endless_nesting() -> str:
    limit = f"the limit of {limits.NESTED_PROCEDURES:,}"
    return f"endless recursion, or too deep: procedures are passed in each other past {limit}"


@irdl_op_definition
class ClosureOp(IRDLOperation):
    """
    A declared procedure as a value, with the first values of its square brackets.

    ```mlir
    %f = pbp.closure @add_const[%k]
    ```
    """

    name = "pbp.closure"

    integers = var_operand_def(BRACKETED)
    callee = prop_def(FlatSymbolRefAttrConstr)
    result = result_def(PROCEDURE)

    traits = traits_def(Pure())

    def __init__(self, callee: str, integers: Sequence[SSAValue]) -> None:
        properties = {"callee": SymbolRefAttr(callee)}
        super().__init__(operands=[integers], result_types=[PROCEDURE], properties=properties)

    @property
    def callee_name(self) -> str:
        return self.callee.root_reference.data

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        callee = parser.parse_symbol_name().data
        return syntax.with_attributes(parser, cls(callee, parse_values(parser)))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_symbol_name(self.callee_name)
        print_values(printer, self.integers)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class BindOp(IRDLOperation):
    """
    A procedure that is a value, with the next values of its square brackets.

    ```mlir
    %g = pbp.bind %f[%k]
    ```
    """

    name = "pbp.bind"

    procedure = operand_def(PROCEDURE)
    integers = var_operand_def(BRACKETED)
    result = result_def(PROCEDURE)

    traits = traits_def(Pure())

    def __init__(self, procedure: SSAValue, integers: Sequence[SSAValue]) -> None:
        super().__init__(operands=[procedure, integers], result_types=[PROCEDURE])

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        procedure = parser.parse_operand(PROCEDURE)
        return syntax.with_attributes(parser, cls(procedure, parse_values(parser)))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_operand(self.procedure)
        print_values(printer, self.integers)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class InvokeOp(IRDLOperation):
    """
    A `pbp.call` of a procedure that is a value, and that has all values of its square brackets.

    ```mlir
    pbp.invoke %f(%q)
    pbp.invoke inverse %f(%q)
    ```
    """

    name = "pbp.invoke"

    procedure = operand_def(PROCEDURE)
    sets = var_operand_def(SET)
    inverse = opt_prop_def(UnitAttr)

    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self, procedure: SSAValue, sets: Sequence[SSAValue], inverse: bool = False
    ) -> None:
        properties = {"inverse": UnitAttr() if inverse else None}
        super().__init__(operands=[procedure, sets], properties=properties)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        inverse = parser.parse_optional_keyword("inverse") is not None
        procedure = parser.parse_operand(PROCEDURE)
        sets = parser.parse_list(parser.Delimiter.PAREN, lambda: parser.parse_operand(SET))
        return syntax.with_attributes(parser, cls(procedure, sets, inverse))

    def print(self, printer: Printer) -> None:
        printer.print_string(" " if self.inverse is None else " inverse ")
        printer.print_operand(self.procedure)
        with printer.in_parens():
            printer.print_list(self.sets, printer.print_operand)
        syntax.print_attributes(printer, self)
