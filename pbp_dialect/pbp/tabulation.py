"""Comprehensions."""

from __future__ import annotations

from typing import Self

from xdsl.ir import Region, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    operand_def,
    region_def,
    result_def,
    traits_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import RecursiveMemoryEffect
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.pbp.data import DATA
from pbp_dialect.pbp.sets import INDEX
from pbp_dialect.pbp.statements import is_statement


@irdl_op_definition
class TabulateOp(IRDLOperation):
    """
    The table of what its body yields for each integer from 0 up to a count, which is left out. The
    body holds no statement. One real makes all entries real.

    ```mlir
    %squares = pbp.tabulate %i < %count {
      %square = arith.muli %i, %i : index
      pbp.yield %square : index
    }
    ```
    """

    name = "pbp.tabulate"

    count = operand_def(INDEX)
    body = region_def("single_block")
    result = result_def(DATA)

    traits = traits_def(RecursiveMemoryEffect())

    def __init__(self, count: SSAValue, body: Region) -> None:
        super().__init__(operands=[count], regions=[body], result_types=[DATA])

    @property
    def entry(self) -> SSAValue:
        end = self.body.block.last_op
        if end is None or end.name != "pbp.yield":
            raise VerifyException("the body ends in 'pbp.yield'")
        return end.operands[0]

    def verify_(self) -> None:
        if self.body.block.arg_types != (INDEX,):
            raise VerifyException("the body takes one integer")
        if any(map(is_statement, self.body.walk())):
            raise VerifyException("the body holds no statement")
        _ = self.entry

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        counter = parser.parse_argument(expect_type=False).resolve(INDEX)
        parser.parse_punctuation("<")
        op = cls(parser.parse_operand(INDEX), syntax.parse_body(parser, [counter]))
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        for text, value in ((" ", self.body.block.args[0]), (" < ", self.count)):
            printer.print_string(text)
            printer.print_operand(value)
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)
