"""Tables as views of shared entries, so that a slice, a sum or a key costs the same at any size."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

from pbp_dialect import limits
from pbp_dialect.pbp.data import TOO_DEEP, Literal
from pbp_dialect.reals import ARITHMETIC, AngleError, Number, Real


@dataclass(eq=False)
class _Entries:
    values: tuple[Value, ...]
    is_real: bool
    depth: int = 1
    """1 if no entry is a table."""
    serial: int = 0

    @cached_property
    def numbers(self) -> list[Number]:
        return list(map(as_number, self.values))

    @cached_property
    def sums(self) -> list[Number]:
        return list(accumulate(self.numbers, ARITHMETIC.add, initial=Real() if self.is_real else 0))

    @cached_property
    def sums_of_squares(self) -> list[Number]:
        squares = map(ARITHMETIC.multiply, self.numbers, self.numbers)
        return list(accumulate(squares, ARITHMETIC.add, initial=0))

    @cached_property
    def is_exact(self) -> bool:
        return self.depth == 1 and all(isinstance(x, int) or x.is_exact for x in self.numbers)


@dataclass(frozen=True, slots=True)
class Table:
    entries: _Entries
    start: int
    stop: int

    def __len__(self) -> int:
        return self.stop - self.start

    def __getitem__(self, index: int) -> Value:
        return self.entries.values[self.start + index]

    def part(self, start: int, stop: int) -> Table:
        if start >= stop:
            return Table(self.entries, 0, 0)
        return Table(self.entries, self.start + start, self.start + stop)

    def sum(self) -> Number:
        entries = self._summed()
        return self._between(entries.sums) if entries is self.entries else entries.sums[-1]

    def norm(self) -> Number:
        entries = self._summed()
        sums = entries.sums_of_squares
        return ARITHMETIC.sqrt(self._between(sums) if entries is self.entries else sums[-1])

    def _summed(self) -> _Entries:
        """A difference of running sums would carry the errors of entries outside this table."""
        if self.entries.is_exact:
            return self.entries
        return _Entries(self.entries.values[self.start : self.stop], self.entries.is_real)

    def _between(self, sums: list[Number]) -> Number:
        return ARITHMETIC.subtract(sums[self.stop], sums[self.start])

    def __str__(self) -> str:
        is_whole = len(self) == len(self.entries.values)
        return f"table{self.entries.serial}" + f"[{self.start + 1}..{self.stop}]" * (not is_whole)


Value: TypeAlias = Number | Table


class KindError(AngleError):
    """A table for a number, a number for a table, or a fraction for a whole number."""


def as_number(value: Value) -> Number:
    if isinstance(value, Table):
        raise KindError("expected a number, found a table")
    return value


def is_real(value: Value) -> bool:
    return value.entries.is_real if isinstance(value, Table) else isinstance(value, Real)


class Tables:
    """Makes equal tables one, so that the calls that pass them share an instance."""

    def __init__(self) -> None:
        self._known: dict[tuple[bool, tuple[Value, ...]], Table] = {}
        self._promoted: dict[_Entries, _Entries] = {}

    def of(self, entries: Iterable[Value], real: bool = False) -> Table:
        values, depth = tuple(entries), 1
        if real or not all(type(value) is int for value in values):
            if real := real or any(map(is_real, values)):
                values = tuple(map(self.promoted, values))
            depth += max([row.entries.depth for row in values if type(row) is Table], default=0)
        if depth > limits.NESTING:
            raise AngleError(TOO_DEEP)
        fresh = Table(_Entries(values, real, depth, len(self._known) + 1), 0, len(values))
        return self._known.setdefault((real, values), fresh)

    def written(self, literal: Literal) -> Value:
        if isinstance(literal, tuple):
            return self.of(map(self.written, literal))
        return literal if isinstance(literal, int) else Real.of(literal)

    def promoted(self, value: Value) -> Value:
        """With reals for its integers."""
        if not isinstance(value, Table):
            return Real.of(value)
        if value.entries.is_real:
            return value
        if value.entries not in self._promoted:
            self._promoted[value.entries] = self.of(value.entries.values, real=True).entries
        return Table(self._promoted[value.entries], value.start, value.stop)
