"""Real numbers and tables: the classical values that are not known to be integers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Self, TypeAlias

from xdsl.dialects.builtin import IndexType, StringAttr
from xdsl.ir import Data, ParametrizedAttribute, SSAValue, TypeAttribute
from xdsl.irdl import (
    IRDLOperation,
    irdl_attr_definition,
    irdl_op_definition,
    operand_def,
    prop_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.parser import AttrParser, Parser
from xdsl.printer import Printer
from xdsl.traits import Pure
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import limits, syntax
from pbp_dialect.angles import AngleError, formula
from pbp_dialect.pbp.sets import INDEX

Literal: TypeAlias = "int | Fraction | tuple[Literal, ...]"


@irdl_attr_definition
class DataType(ParametrizedAttribute, TypeAttribute):
    """An integer, a real, or a table of these. Which of them may depend on a parameter."""

    name = "pbp.data"


DATA = DataType()
TOO_DEEP = f"tables are nested deeper than the limit of {limits.NESTING}"
CLASSICAL = IndexType | DataType
"""An integer may stand wherever data is taken."""


def parse_classical(parser: Parser) -> SSAValue:
    """`%i` for an integer, or `%t : !pbp.data`."""
    operand = parser.parse_unresolved_operand()
    is_typed = parser.parse_optional_punctuation(":")
    return parser.resolve_operand(operand, parser.parse_type() if is_typed else INDEX)


def print_classical(printer: Printer, values: Sequence[SSAValue]) -> None:
    def print_value(value: SSAValue) -> None:
        printer.print_operand(value)
        if value.type != INDEX:
            printer.print_string(" : ")
            printer.print_attribute(value.type)

    printer.print_list(values, print_value)


def parse_values(parser: Parser) -> list[SSAValue]:
    """Those in the square brackets of a call, if it has any."""
    brackets = parser.Delimiter.SQUARE
    return (
        parser.parse_optional_comma_separated_list(brackets, lambda: parse_classical(parser)) or []
    )


def print_values(printer: Printer, values: Sequence[SSAValue]) -> None:
    if values:
        with printer.in_square_brackets():
            print_classical(printer, values)


def verify_formula(text: str, arguments: int) -> None:
    try:
        needed = formula(text).variables
    except AngleError as error:
        raise VerifyException(str(error)) from None
    if needed > arguments:
        missing = f"x{needed}, but too few values follow it" if needed > 1 else None
        raise VerifyException(f"the angle uses {missing or 'x, but no integer follows it'}")


@irdl_attr_definition
class LiteralAttr(Data[Literal]):
    """An integer, a real as a quoted fraction, or a table: `#pbp.literal<[3, "1/2"]>`."""

    name = "pbp.literal"

    # 1 and the real 1 are equal in Python, but divide differently here.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, LiteralAttr) and self.spelling == other.spelling

    def __hash__(self) -> int:
        return hash(self.data)

    @property
    def spelling(self) -> str:
        def spell(value: Literal) -> str:
            if isinstance(value, tuple):
                return f"[{', '.join(map(spell, value))}]"
            return str(value) if isinstance(value, int) else f'"{value}"'

        return spell(self.data)

    @classmethod
    def parse_value(cls, parser: AttrParser, depth: int = 0) -> Literal:
        def parse_number() -> int | Fraction:
            at, text = parser.pos, parser.parse_optional_str_literal()
            if text is not None and not re.fullmatch(r"-?[0-9]{1,4290}(/[1-9][0-9]{,4290})?", text):
                parser.raise_error('expected a fraction, as in "-1/2"', at)
            number = parser.parse_integer(allow_boolean=False) if text is None else Fraction(text)
            if not fits(number):
                parser.raise_error(f"a number must fit in {limits.INTEGER_BITS:,} bits", at)
            return number

        if depth > limits.NESTING:
            parser.raise_error(TOO_DEEP)
        table = parser.parse_optional_comma_separated_list(
            parser.Delimiter.SQUARE, lambda: cls.parse_value(parser, depth + 1)
        )
        return parse_number() if table is None else tuple(table)

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Literal:
        with parser.in_angle_brackets():
            return cls.parse_value(parser)

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{self.spelling}>")


def levels(value: Literal) -> Iterator[list[Literal]]:
    """The value, then its entries, then those of its rows, and so on."""
    level = [value]
    while level:
        yield level
        level = [entry for row in level if isinstance(row, tuple) for entry in row]


def fits(number: int | Fraction) -> bool:
    return max(abs(number.numerator), number.denominator).bit_length() <= limits.INTEGER_BITS


@irdl_op_definition
class LiteralOp(IRDLOperation):
    """
    A number or a table that is written out. One real makes all numbers of a table real.

    ```mlir
    %t = pbp.literal [3, 1, 4]
    %rows = pbp.literal [[1, -2], [3]]
    %half = pbp.literal "1/2"
    ```
    """

    name = "pbp.literal"

    value = prop_def(LiteralAttr)
    result = result_def(DATA)

    traits = traits_def(Pure())

    def __init__(self, value: Literal) -> None:
        super().__init__(result_types=[DATA], properties={"value": LiteralAttr(value)})

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        return syntax.with_attributes(parser, cls(LiteralAttr.parse_value(parser)))

    def print(self, printer: Printer) -> None:
        printer.print_string(f" {self.value.spelling}")
        syntax.print_attributes(printer, self)


@irdl_op_definition
class TableOp(IRDLOperation):
    """
    A table of computed numbers or rows. One real makes all its numbers real.

    ```mlir
    %t = pbp.table [%i, %angle : !pbp.data]
    ```
    """

    name = "pbp.table"

    entries = var_operand_def(CLASSICAL)
    result = result_def(DATA)

    traits = traits_def(Pure())

    def __init__(self, entries: Sequence[SSAValue]) -> None:
        super().__init__(operands=[entries], result_types=[DATA])

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        entries = parser.parse_list(parser.Delimiter.SQUARE, lambda: parse_classical(parser))
        return syntax.with_attributes(parser, cls(entries))

    def print(self, printer: Printer) -> None:
        with printer.delimited(" [", "]"):
            print_classical(printer, self.entries)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class PromoteOp(IRDLOperation):
    """
    A number or a table, made real if any of the other operands is real. A table is real or not
    also while it is empty.

    ```mlir
    %same = pbp.promote %i by [%t : !pbp.data]
    ```
    """

    name = "pbp.promote"

    source = operand_def(CLASSICAL)
    others = var_operand_def(CLASSICAL)
    result = result_def(DATA)

    traits = traits_def(Pure())

    def __init__(self, source: SSAValue, others: Sequence[SSAValue]) -> None:
        super().__init__(operands=[source, others], result_types=[DATA])

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        source = parse_classical(parser)
        parser.parse_keyword("by")
        others = parser.parse_list(parser.Delimiter.SQUARE, lambda: parse_classical(parser))
        return syntax.with_attributes(parser, cls(source, others))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        print_classical(printer, [self.source])
        with printer.delimited(" by [", "]"):
            print_classical(printer, self.others)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class FormulaOp(IRDLOperation):
    """
    A number, computed as an angle is, from the operands `x`, `x2`, `x3`... `//` rounds towards zero
    if they are all integers, and is otherwise `/`.

    ```mlir
    %r = pbp.formula "sqrt(x/x2)"(%entry : !pbp.data, %n)
    ```
    """

    name = "pbp.formula"

    arguments = var_operand_def(CLASSICAL)
    text = prop_def(StringAttr)
    result = result_def(DATA)

    traits = traits_def(Pure())

    def __init__(self, text: str, arguments: Sequence[SSAValue]) -> None:
        properties = {"text": StringAttr(text)}
        super().__init__(operands=[arguments], result_types=[DATA], properties=properties)

    def verify_(self) -> None:
        verify_formula(self.text.data, len(self.arguments))

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        text = syntax.parse_text(parser)
        arguments = parser.parse_list(parser.Delimiter.PAREN, lambda: parse_classical(parser))
        return syntax.with_attributes(parser, cls(text, arguments))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_string_literal(self.text.data)
        with printer.in_parens():
            print_classical(printer, self.arguments)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class EntryOp(IRDLOperation):
    """
    The entry of a table at a position, which counts from 1. One out of range is an error.

    ```mlir
    %e = pbp.entry %t[%i]
    ```
    """

    name = "pbp.entry"

    source = operand_def(DATA)
    position = operand_def(INDEX)
    result = result_def(DATA)

    assembly_format = "$source `` `[` $position `]` attr-dict"
    traits = traits_def(Pure())

    def __init__(self, source: SSAValue, position: SSAValue) -> None:
        super().__init__(operands=[source, position], result_types=[DATA])


@irdl_op_definition
class EntriesOp(IRDLOperation):
    """
    A part of a table, as `pbp.slice` takes one of a set.

    ```mlir
    %part = pbp.entries %t[%first to %last]
    ```
    """

    name = "pbp.entries"

    source = operand_def(DATA)
    first = operand_def(INDEX)
    last = operand_def(INDEX)
    result = result_def(DATA)

    assembly_format = "$source `` `[` $first `to` $last `]` attr-dict"
    traits = traits_def(Pure())

    def __init__(self, source: SSAValue, first: SSAValue, last: SSAValue) -> None:
        super().__init__(operands=[source, first, last], result_types=[DATA])


class _ToInteger(IRDLOperation):
    source = operand_def(DATA)
    result = result_def(INDEX)

    assembly_format = "$source attr-dict"
    traits = traits_def(Pure())

    def __init__(self, source: SSAValue) -> None:
        super().__init__(operands=[source], result_types=[INDEX])


class _ToNumber(IRDLOperation):
    source = operand_def(DATA)
    result = result_def(DATA)

    assembly_format = "$source attr-dict"
    traits = traits_def(Pure())

    def __init__(self, source: SSAValue) -> None:
        super().__init__(operands=[source], result_types=[DATA])


@irdl_op_definition
class WholeOp(_ToInteger):
    """
    A number as an integer. It is an error if the number is not whole.

    ```mlir
    %i = pbp.whole %entry
    ```
    """

    name = "pbp.whole"


@irdl_op_definition
class LengthOp(_ToInteger):
    """
    The number of entries in a table.

    ```mlir
    %n = pbp.length %t
    ```
    """

    name = "pbp.length"


@irdl_op_definition
class SumOp(_ToNumber):
    """
    The sum of the entries of a table.

    ```mlir
    %total = pbp.sum %t
    ```
    """

    name = "pbp.sum"


@irdl_op_definition
class NormOp(_ToNumber):
    """
    The square root of the sum of the squares of a table's entries.

    ```mlir
    %size = pbp.norm %t
    ```
    """

    name = "pbp.norm"
