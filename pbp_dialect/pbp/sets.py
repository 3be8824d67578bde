"""Sorted sets of qubits, and the expressions over them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from xdsl.dialects.builtin import I64, DenseArrayBase, IndexType, UnitAttr, i64
from xdsl.ir import Operation, ParametrizedAttribute, SSAValue, TypeAttribute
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
from xdsl.traits import EffectInstance, MemoryEffect, MemoryEffectKind, Pure
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax


@irdl_attr_definition
class SetType(ParametrizedAttribute, TypeAttribute):
    """Distinct qubits in an order."""

    name = "pbp.set"


@irdl_attr_definition
class QubitType(ParametrizedAttribute, TypeAttribute):
    """One qubit of a set."""

    name = "pbp.qubit"


SET, QUBIT, INDEX = SetType(), QubitType(), IndexType()


@irdl_op_definition
class SizeOp(IRDLOperation):
    """
    The number of qubits in a set.

    ```mlir
    %n = pbp.size %q
    ```
    """

    name = "pbp.size"

    source = operand_def(SET)
    result = result_def(INDEX)

    assembly_format = "$source attr-dict"
    traits = traits_def(Pure())

    def __init__(self, source: SSAValue) -> None:
        super().__init__(operands=[source], result_types=[INDEX])


class PositionsOp(IRDLOperation):
    """An op on some positions of a set, each written out or computed."""

    source = operand_def(SET)
    computed = var_operand_def(INDEX)
    written = prop_def(DenseArrayBase[I64])

    def __init__(self, source: SSAValue, positions: Sequence[int | SSAValue]) -> None:
        written = [position for position in positions if isinstance(position, int)]
        super().__init__(
            operands=[
                source,
                [position for position in positions if not isinstance(position, int)],
            ],
            result_types=[QUBIT if isinstance(self, QubitOp) else SET],
            properties={"written": DenseArrayBase.from_list(i64, written)},
        )

    @property
    def positions(self) -> list[int | SSAValue]:
        return [*self.written.get_values(), *self.computed]

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        def parse_position() -> int | SSAValue:
            return parser.parse_optional_operand(INDEX) or syntax.parse_i64(parser)

        source = parser.parse_operand(SET)
        op = cls(source, parser.parse_list(parser.Delimiter.SQUARE, parse_position))
        if parser.parse_optional_keyword("strict"):
            op.properties["strict"] = UnitAttr()
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        def print_position(position: int | SSAValue) -> None:
            if isinstance(position, int):
                printer.print_int(position)
            else:
                printer.print_operand(position)

        printer.print_string(" ")
        printer.print_operand(self.source)
        with printer.in_square_brackets():
            printer.print_list(self.positions, print_position)
        if "strict" in self.properties:
            printer.print_string(" strict")
        syntax.print_attributes(printer, self)


@irdl_op_definition
class QubitOp(PositionsOp):
    """
    The qubit at one position of a set. A written `-k` counts from the end; a computed position
    never does. Using a qubit that is out of range is an error.

    ```mlir
    %last = pbp.qubit %q[-1]
    %ith = pbp.qubit %q[%i]
    ```
    """

    name = "pbp.qubit"

    result = result_def(QUBIT)

    traits = traits_def(Pure())

    def verify_(self) -> None:
        if len(self.positions) != 1:
            raise VerifyException("a qubit has exactly one position")


class FailsIfStrict(MemoryEffect):
    """A strict removal can be an error, so `dce` must keep it even when it is unused."""

    @classmethod
    def get_effects(cls, op: Operation) -> set[EffectInstance]:
        return {EffectInstance(MemoryEffectKind.WRITE)} if "strict" in op.properties else set()


@irdl_op_definition
class RemoveOp(PositionsOp):
    """
    A set without the qubits at some positions, all removed at once. A repeated position counts
    once. A position out of range gives the empty set or, with `strict`, an error.

    ```mlir
    %rest = pbp.remove %q[1, -1, %i]
    ```
    """

    name = "pbp.remove"

    strict = opt_prop_def(UnitAttr)
    result = result_def(SET)

    traits = traits_def(FailsIfStrict())

    def verify_(self) -> None:
        if not self.positions:
            raise VerifyException("a removal needs a position")


@irdl_op_definition
class HalfOp(IRDLOperation):
    """
    The first ⌈n/2⌉ qubits of a set or, with `second`, the rest. Both are empty when n < 2.

    ```mlir
    %low = pbp.half %q
    %high = pbp.half second %q
    ```
    """

    name = "pbp.half"

    source = operand_def(SET)
    second = opt_prop_def(UnitAttr)
    result = result_def(SET)

    assembly_format = "(`second` $second^)? $source attr-dict"
    traits = traits_def(Pure())

    def __init__(self, source: SSAValue, second: bool) -> None:
        properties = {"second": UnitAttr() if second else None}
        super().__init__(operands=[source], result_types=[SET], properties=properties)


@irdl_op_definition
class SliceOp(IRDLOperation):
    """
    The qubits of a set from one position to another, both included. It is empty if the first is
    past the last. Otherwise a position out of range is an error.

    ```mlir
    %part = pbp.slice %q[%first to %last]
    ```
    """

    name = "pbp.slice"

    source = operand_def(SET)
    first = operand_def(INDEX)
    last = operand_def(INDEX)
    result = result_def(SET)

    assembly_format = "$source `` `[` $first `to` $last `]` attr-dict"
    traits = traits_def(Pure())

    def __init__(self, source: SSAValue, first: SSAValue, last: SSAValue) -> None:
        super().__init__(operands=[source, first, last], result_types=[SET])


@irdl_op_definition
class JoinOp(IRDLOperation):
    """
    The qubits of one set, and then those of another. A qubit in both is an error.

    ```mlir
    %both = pbp.join %a, %b
    ```
    """

    name = "pbp.join"

    first = operand_def(SET)
    second = operand_def(SET)
    result = result_def(SET)

    assembly_format = "$first `,` $second attr-dict"
    traits = traits_def(Pure())

    def __init__(self, first: SSAValue, second: SSAValue) -> None:
        super().__init__(operands=[first, second], result_types=[SET])
