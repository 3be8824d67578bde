"""Constants and parameters: the values that every procedure of a program sees."""

from __future__ import annotations

from fractions import Fraction
from typing import Self

from xdsl.dialects.builtin import FlatSymbolRefAttrConstr, StringAttr, SymbolRefAttr, UnitAttr
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    lazy_traits_def,
    operand_def,
    opt_prop_def,
    prop_def,
    region_def,
    result_def,
    traits_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import (
    HasParent,
    IsolatedFromAbove,
    IsTerminator,
    NoTerminator,
    Pure,
    SymbolOpInterface,
)
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import limits, syntax
from pbp_dialect.errors import Note, PBPError
from pbp_dialect.pbp.data import (
    CLASSICAL,
    DATA,
    TOO_DEEP,
    Literal,
    LiteralOp,
    PromoteOp,
    fits,
    levels,
)
from pbp_dialect.pbp.tabulation import TabulateOp


@irdl_op_definition
class YieldOp(IRDLOperation):
    """
    Gives the value of a `pbp.const` or a `pbp.param`, or an entry of a `pbp.tabulate`.

    ```mlir
    pbp.yield %t : !pbp.data
    ```
    """

    name = "pbp.yield"

    value = operand_def(CLASSICAL)

    assembly_format = "$value attr-dict `:` type($value)"
    traits = lazy_traits_def(
        lambda: (IsTerminator(), HasParent(ConstOp, ParamOp, TabulateOp), Pure())
    )

    def __init__(self, value: SSAValue) -> None:
        super().__init__(operands=[value])


class Definition(IRDLOperation):
    """A named value. Its body holds no statement, and reads only earlier definitions."""

    sym_name = prop_def(StringAttr)
    body = region_def("single_block")

    traits = traits_def(IsolatedFromAbove(), NoTerminator(), SymbolOpInterface())

    def __init__(self, name: str, body: Region) -> None:
        super().__init__(properties={"sym_name": StringAttr(name)}, regions=[body])

    @property
    def type(self) -> Attribute:
        return DATA if isinstance(self, ParamOp) else self.value.type

    @property
    def value(self) -> SSAValue:
        end = self.body.block.last_op
        if isinstance(end, YieldOp):
            return end.value
        if not isinstance(self, ParamOp) or end is not None:
            raise PBPError("this must end in 'pbp.yield'", self)
        name = self.outer_name
        note = Note(f"give it as -D {name}=VALUE, or in Python as params={{'{name}': ...}}")
        raise PBPError(f"the parameter '{name}' is missing", self, [note])

    def verify_(self) -> None:
        block = self.body.block
        if block.args:
            raise VerifyException("a definition takes no arguments")
        if not isinstance(block.last_op, YieldOp) and (block.ops or isinstance(self, ConstOp)):
            raise VerifyException("a definition ends in 'pbp.yield'")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        name = parser.parse_symbol_name().data
        is_real = parser.parse_optional_keyword("real")
        op = cls(name, syntax.parse_body(parser))
        if is_real:
            op.properties["real"] = UnitAttr()
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        syntax.print_optional_name(printer, self.sym_name)
        if "real" in self.properties:
            printer.print_string(" real")
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class ConstOp(Definition):
    """
    A constant of the program. Its body holds no statement, and reads only earlier definitions.

    ```mlir
    pbp.const @k {
      %five = arith.constant 5 : index
      pbp.yield %five : index
    }
    ```
    """

    name = "pbp.const"


@irdl_op_definition
class ParamOp(Definition):
    """
    A constant that can be given from outside, by the part of its name after the last dot. Its body
    is empty while it has no value. With `real`, an integer that it is given becomes a real. If the
    body yields a `pbp.promote` by definitions that it reads, that promotes any value given.

    ```mlir
    pbp.param @data {
    }
    ```
    """

    name = "pbp.param"

    real = opt_prop_def(UnitAttr)

    @property
    def outer_name(self) -> str:
        return self.sym_name.data.rpartition(".")[2]

    def bind(self, value: Literal) -> None:
        self._check_limits(value)
        literal, models = LiteralOp(value), [op.clone() for op in self._models()]
        ops: list[Operation] = [literal, *models]
        if models:
            ops.append(PromoteOp(literal.result, [op.results[0] for op in models]))
        self.body.erase_block(self.body.block, safe_erase=False)
        self.body.add_block(Block([*ops, YieldOp(ops[-1].results[0])]))

    def _models(self) -> list[Operation]:
        """The ops whose results, if any is real, make the parameter real."""
        if self.real is not None:
            return [LiteralOp(Fraction(0))]
        end = self.body.block.last_op
        default = end.value.owner if isinstance(end, YieldOp) else None
        others = default.others if isinstance(default, PromoteOp) else ()
        return [value.owner for value in others if isinstance(value.owner, ReadOp)]

    def _check_limits(self, value: Literal) -> None:
        entries = -1
        for depth, level in enumerate(levels(value)):
            if depth > limits.NESTING:
                raise PBPError(f"in '{self.outer_name}', {TOO_DEEP}", self)
            if (entries := entries + len(level)) > limits.TABLE_ENTRIES:
                limit = f"{limits.TABLE_ENTRIES:,} entries"
                raise PBPError(f"'{self.outer_name}' is past the limit of {limit}", self)
            if not all(isinstance(entry, tuple) or fits(entry) for entry in level):
                limit = f"the limit of {limits.INTEGER_BITS:,} bits"
                raise PBPError(f"a number in '{self.outer_name}' is past {limit}", self)


@irdl_op_definition
class ReadOp(IRDLOperation):
    """
    The value of a constant or a parameter.

    ```mlir
    %k = pbp.read @k : index
    ```
    """

    name = "pbp.read"

    definition = prop_def(FlatSymbolRefAttrConstr)
    result = result_def(CLASSICAL)

    assembly_format = "$definition attr-dict `:` type($result)"
    traits = traits_def(Pure())

    def __init__(self, name: str, type: Attribute) -> None:
        super().__init__(result_types=[type], properties={"definition": SymbolRefAttr(name)})

    @property
    def symbol(self) -> str:
        return self.definition.root_reference.data
