"""Tables as views of shared entries, so that a slice, a sum or a key costs the same at any size."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

from pbp_dialect.reals import ARITHMETIC, Number, Real


@dataclass(eq=False)
class _Entries:
    numbers: tuple[Number, ...]
    serial: int

    @cached_property
    def sums(self) -> list[Number]:
        return list(accumulate(self.numbers, ARITHMETIC.add, initial=0))

    @cached_property
    def sums_of_squares(self) -> list[Number]:
        squares = map(ARITHMETIC.multiply, self.numbers, self.numbers)
        return list(accumulate(squares, ARITHMETIC.add, initial=0))

    @cached_property
    def is_exact(self) -> bool:
        return all(isinstance(number, int) or number.is_exact for number in self.numbers)


@dataclass(frozen=True, slots=True)
class Table:
    entries: _Entries
    start: int
    stop: int

    def __len__(self) -> int:
        return self.stop - self.start

    def __getitem__(self, index: int) -> Number:
        return self.entries.numbers[self.start + index]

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
        return _Entries(self.entries.numbers[self.start : self.stop], 0)

    def _between(self, sums: list[Number]) -> Number:
        return ARITHMETIC.subtract(sums[self.stop], sums[self.start]) if self else 0

    def __str__(self) -> str:
        is_whole = len(self) == len(self.entries.numbers)
        return f"table{self.entries.serial}" + f"[{self.start + 1}..{self.stop}]" * (not is_whole)


Value: TypeAlias = Number | Table


class Tables:
    """Makes equal tables one, so that the calls that pass them share an instance."""

    def __init__(self) -> None:
        self._known: dict[tuple[Number, ...], Table] = {}

    def of(self, entries: Iterable[Number | Fraction]) -> Table:
        given = tuple(entries)
        whole = tuple([entry for entry in given if isinstance(entry, int)])
        numbers = whole if len(whole) == len(given) else tuple(map(Real.of, given))
        fresh = Table(_Entries(numbers, len(self._known) + 1), 0, len(numbers))
        return self._known.setdefault(numbers, fresh)
