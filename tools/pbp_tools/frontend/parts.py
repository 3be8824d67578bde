"""Turns sets, and the parts of sets and tables, into ops."""

from __future__ import annotations

from abc import ABC, abstractmethod

from xdsl.dialects import arith
from xdsl.dialects.builtin import UnitAttr
from xdsl.ir import SSAValue

from pbp_dialect import pbp
from pbp_dialect.pbp.data import DATA
from pbp_dialect.pbp.sets import INDEX, SET
from pbp_tools.frontend.scopes import Integer, Scope
from pbp_tools.frontend.shapes import (
    as_written,
    ungrouped,
)
from pbp_tools.frontend.tree import (
    Expression,
    Part,
)


class PartBuilder(Scope, ABC):
    @abstractmethod
    def value(self, expression: Expression) -> SSAValue:
        """Of any kind."""

    @abstractmethod
    def folded(self, expression: Expression) -> Integer:
        """Where an integer is needed."""

    def _table_in(self, expression: Expression) -> SSAValue:
        return self._as_table(self.value(expression), expression)

    def _as_table(self, value: SSAValue, expression: Expression) -> SSAValue:
        if value.type == INDEX and value.owner is self.parameters:
            self.tables.add(value)
        elif value.type != DATA:
            self._mismatch("a table", expression, value.type)
        return value

    def set(self, expression: Expression) -> SSAValue:
        """A qubit is a set of one."""
        if (value := self.value(expression)).type != SET:
            self._mismatch("a set", expression, value.type)
        return value

    def qubits(self, expression: Expression) -> list[SSAValue] | None:
        """`q[1]`, or `q[1,2]` for several. None if it is not written so."""
        part = ungrouped(expression)
        if not isinstance(part, Part) or part.suffixes[-1].sign != "[":
            return None
        *before, last = part.suffixes
        source = self.set(part._replace(suffixes=before) if before else part.whole)
        positions = [self._set_position(position, source) for position in last.positions]
        return [self.emit(pbp.QubitOp(source, [p]), part.at).result for p in positions]

    def _part(self, value: SSAValue, part: Part) -> SSAValue:
        """`value` is that of the whole."""
        at, whole, suffixes = part
        for sign, positions in suffixes:
            if sign in ("[", ".."):
                value = self._slice(value, whole, sign, positions)
            elif value.type != SET:
                self._mismatch("a set", whole, value.type)
            elif sign == "-":
                remove = pbp.RemoveOp(value, [self._set_position(p, value) for p in positions])
                remove.strict = UnitAttr() if self.unit.zero_based else None
                value = self.emit(remove, at).result
            else:
                value = self.emit(pbp.HalfOp(value, second=sign == "^+"), at).result
        return value

    def _slice(
        self, source: SSAValue, whole: Expression, sign: str, positions: list[Expression]
    ) -> SSAValue:
        if sign == "[" and len(positions) > 1:
            message = "expected one position; only the controls of a qcase can list positions"
            self.fail(message, whole.at)
        if source.type != SET:
            self._as_table(source, whole)
        ends = [self._computed_position(position, source) for position in positions]
        if source.type == SET:
            return self.emit(pbp.SliceOp(source, ends[0], ends[-1]), whole.at).result
        op = pbp.EntryOp(source, ends[0]) if sign == "[" else pbp.EntriesOp(source, *ends[:2])
        return self.emit(op, whole.at).result

    def _size(self, source: SSAValue, at: int) -> SSAValue:
        return self.emit((pbp.SizeOp if source.type == SET else pbp.LengthOp)(source), at).result

    def _position(self, expression: Expression, source: SSAValue) -> Integer:
        """As the dialect counts it: from 1, and from the end only if it is a negative `int`."""
        position, at = self.folded(expression), expression.at
        if isinstance(position, int):
            if self.unit.zero_based:
                return position + (position >= 0)
            return (
                position if position >= 0 or as_written(expression) else self.emitted(position, at)
            )
        if not self.unit.zero_based:
            return position
        zero = self.emitted(0, at)
        is_negative = self.emit(arith.CmpiOp(position, zero, "slt"), at)
        wrap = self.emit(arith.SelectOp(is_negative, self._size(source, at), zero), at)
        return self.operation("+", self.operation("+", position, wrap.result, at), 1, at)

    def _from_front(self, position: Integer, source: SSAValue, at: int) -> SSAValue:
        if isinstance(position, int) and position < 0:
            size = self._size(source, at)
            position = size if position == -1 else self.operation("-", size, -1 - position, at)
        return self.emitted(position, at)

    def _computed_position(self, expression: Expression, source: SSAValue) -> SSAValue:
        return self._from_front(self._position(expression, source), source, expression.at)

    def _set_position(self, expression: Expression, source: SSAValue) -> Integer:
        position = self._position(expression, source)
        if isinstance(position, int) and position.bit_length() > 63:
            return self._from_front(position, source, expression.at)
        return position
