"""Where new ops go, what the names there mean, and arithmetic on integers."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from contextlib import contextmanager
from typing import NoReturn, TypeAlias, TypeVar

from xdsl.dialects import arith
from xdsl.dialects.builtin import IntegerAttr, i1
from xdsl.ir import Attribute, Block, Operation, SSAValue

from pbp_dialect import limits, pbp, syntax
from pbp_dialect.errors import Note, PBPError, location_attr, suggestion
from pbp_dialect.pbp.closures import PROCEDURE
from pbp_dialect.pbp.data import DATA, fits
from pbp_dialect.pbp.sets import INDEX, SET
from pbp_dialect.reals import ARITHMETIC
from pbp_tools.frontend.linking import Unit
from pbp_tools.frontend.shapes import (
    ungrouped,
)
from pbp_tools.frontend.tree import (
    Expression,
    Name,
)

_Op = TypeVar("_Op", bound=Operation)
Integer: TypeAlias = int | SSAValue
"""Constants are folded here, where nothing wraps."""

_OPERATIONS: dict[str, type[arith.SignlessIntegerBinaryOperation]] = {
    "+": arith.AddiOp,
    "-": arith.SubiOp,
    "*": arith.MuliOp,
    "/": arith.DivSIOp,
    "%": arith.RemSIOp,
    "min": arith.MinSIOp,
    "max": arith.MaxSIOp,
    "floor": arith.FloorDivSIOp,
    ">>": arith.ShRSIOp,
    "&": arith.AndIOp,
}
_FOLDED = {"+": int.__add__, "-": int.__sub__, "*": int.__mul__, "/": ARITHMETIC.truncate}
KINDS: dict[Attribute, str] = {
    SET: "a set",
    i1: "a condition",
    INDEX: "an integer",
    PROCEDURE: "a procedure",
}


class Scope:
    def __init__(self, unit: Unit, constant_types: dict[str, Attribute]) -> None:
        self.unit, self._constant_types = unit, constant_types
        self.block = Block()
        """Where new ops go."""
        self.variables: dict[str, SSAValue] = {}
        """A procedure has an `@` before its name, so that a number or a set can share it."""
        self.parameters = Block()
        """The block whose arguments are those of the procedure."""
        self.tables: set[SSAValue] = set()
        """The arguments that were taken for integers, but are used as tables."""

    def fail(self, message: str, at: int, notes: Iterable[Note] = ()) -> NoReturn:
        raise PBPError(message, self.unit.source.location(at), notes)

    def emit(self, op: _Op, at: int) -> _Op:
        op.location = location_attr(self.unit.source.location(at))
        self.block.add_op(op)
        return op

    @contextmanager
    def inside(self, block: Block) -> Generator[None]:
        outer = self.block, self.variables
        self.block, self.variables = block, dict(self.variables)
        yield
        self.block, self.variables = outer

    # Names

    def declare(self, names: Sequence[Name], values: Sequence[SSAValue]) -> None:
        seen: set[str] = set()
        for (at, name), value in zip(names, values, strict=True):
            if name in seen:
                self.fail(f"the name '{name}' is repeated", at)
            seen.add(name)
            self.variables[name] = value
            if value.name_hint is None:
                syntax.name_value(value, name.removeprefix("@"))

    def _type_of(self, name: Name) -> Attribute | None:
        if name.text in self.variables:
            return self.variables[name.text].type
        return self._constant_types.get(self.unit.constant(name) or "")

    def _named(self, name: Name, context: str = "") -> SSAValue:
        if name.text in self.variables:
            return self.variables[name.text]
        if symbol := self.unit.constant(name):
            if symbol not in self._constant_types:
                self.fail(f"'{name.text}' is used before it is defined", name.at)
            return self.emit(pbp.ReadOp(symbol, self._constant_types[symbol]), name.at).result
        if name.text in ("true", "false"):
            return self._truth(name.text == "true", name.at)
        known = [*self.variables, *self.unit.constants]
        visible = [Note(f"only these are visible here: {', '.join(known[:10])}")] * bool(known)
        notes = suggestion(name.text, known) or visible
        if f"@{name.text}" in self.variables or name.text in self.unit.procedures:
            notes = [Note(f"a procedure is passed as @{name.text}")]
        self.fail(f"unknown name '{name.text}'{context}", name.at, notes)

    def _mismatch(self, wanted: str, expression: Expression, found: Attribute) -> NoReturn:
        if not isinstance(name := ungrouped(expression), Name) or found == i1:
            kind = KINDS.get(found, "a number or a table")
            self.fail(f"expected {wanted}, found {kind}", expression.at)
        notes = [Note(f"its size is written |{name.text}|")] * (found == SET)
        if found == DATA and wanted == "a set":
            notes = [Note(f"the length of a table is written len({name.text})")]
        self.fail(f"expected {wanted}, but '{name.text}' is not one", name.at, notes)

    def _truth(self, value: bool, at: int) -> SSAValue:
        return self.emit(arith.ConstantOp(IntegerAttr.from_bool(value)), at).result

    # Integers

    def emitted(self, integer: Integer, at: int) -> SSAValue:
        if not isinstance(integer, int):
            return integer
        return self.emit(arith.ConstantOp(IntegerAttr(integer, INDEX)), at).result

    def operation(self, sign: str, left: Integer, right: Integer, at: int) -> Integer:
        if isinstance(left, int) and isinstance(right, int) and sign in _FOLDED:
            if not fits(result := _FOLDED[sign](left, right)):
                self.fail(f"a constant must fit in {limits.INTEGER_BITS:,} bits", at)
            return result
        operands = self.emitted(left, at), self.emitted(right, at)
        if sign != "**":
            return self.emit(_OPERATIONS[sign](*operands), at).result
        from xdsl.dialects.math import IPowIOp

        return self.emit(IPowIOp(*operands), at).result
