"""How a procedure states what it needs, and how that is told to its caller."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from xdsl.dialects.builtin import StringAttr, i1
from xdsl.ir import Operation, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    operand_def,
    prop_def,
    traits_def,
    var_operand_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import MemoryWriteEffect
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.errors import Note, PBPError, abridged, counted, locate
from pbp_dialect.pbp.data import CLASSICAL, parse_classical, print_classical

GAP = "{}"
"""Where a message shows a number."""


class UnmetError(PBPError):
    """A `pbp.require` whose condition is false, or a value of the wrong kind in a used file."""

    def blame(self, call: Operation) -> None:
        self.notes.insert(0, Note("it is required here", self.location))
        self.location = locate(call)


def is_in_main_file(op: Operation) -> bool:
    """Whether `op` is the user's own, and not of a file that the program uses."""
    program = op
    while program.name != "pbp.program" and (outer := program.parent_op()):
        program = outer
    own, main = locate(op), locate(program)
    return own is None or main is None or own.file == main.file


@irdl_op_definition
class RequireOp(IRDLOperation):
    """
    An error unless its condition holds. The numbers take the places of `{}` in the message. The
    error stands at the innermost call in the program's own file.

    ```mlir
    pbp.require %fits, "the register needs {} qubits", %k
    ```
    """

    name = "pbp.require"

    condition = operand_def(i1)
    numbers = var_operand_def(CLASSICAL)
    message = prop_def(StringAttr)

    traits = traits_def(MemoryWriteEffect())

    def __init__(self, condition: SSAValue, message: str, numbers: Sequence[SSAValue]) -> None:
        super().__init__(operands=[condition, numbers], properties={"message": StringAttr(message)})

    def unmet(self, numbers: Sequence[object]) -> UnmetError:
        message, *rest = self.message.data.split(GAP)
        for number, text in zip(numbers, rest, strict=True):
            message += abridged(number) + text
        return UnmetError("".join(c if c.isprintable() else " " for c in message), self)

    def verify_(self) -> None:
        if (gaps := self.message.data.count(GAP)) != len(self.numbers):
            raise VerifyException(
                f"the message needs {counted(gaps, 'number')}, one for each {GAP}"
            )

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        condition = parser.parse_operand(i1)
        parser.parse_punctuation(",")
        message, numbers = syntax.parse_text(parser), list[SSAValue]()
        while parser.parse_optional_punctuation(","):
            numbers.append(parse_classical(parser))
        return syntax.with_attributes(parser, cls(condition, message, numbers))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_operand(self.condition)
        printer.print_string(", ")
        printer.print_string_literal(self.message.data)
        if self.numbers:
            printer.print_string(", ")
            print_classical(printer, self.numbers)
        syntax.print_attributes(printer, self)
