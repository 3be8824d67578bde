"""
Linear algebra over GF(2), on truth tables.

A *table* is a Boolean function, as an integer with one bit for each case. A *mask* is a sum of
known functions, with one bit for each of them. The first known function is always the constant 1.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from pbp_dialect.qgate import Controls

_ZEROS_TRIED = 16


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def weight(mask: int) -> int:
    """The number of qubits in a sum. The constant needs none."""
    return (mask >> 1).bit_count()


def total(mask: int, tables: Sequence[int]) -> int:
    table = 0
    for index in bits(mask):
        table ^= tables[index]
    return table


def table_of(terms: Iterable[Controls], values: dict[int, int], cases: int) -> int:
    """The sum of products within `cases`, given the table for the id of each qubit."""
    table = 0
    for qubits, states in terms:
        product = cases
        for qubit, state in zip(qubits, states, strict=True):
            product &= values[id(qubit)] if state == "1" else ~values[id(qubit)]
        table ^= product
    return table


class Span:
    """The sums of some functions. Earlier ones are preferred, unless a later one is shorter."""

    def __init__(self) -> None:
        self._pivots: dict[int, tuple[int, int]] = {}
        self._zeros: dict[int, list[int]] = {}
        """For each function, the first few sums that hold it and are 0."""

    def _reduce(self, table: int, mask: int) -> tuple[int, int]:
        while pivot := self._pivots.get(table.bit_length()):
            table, mask = table ^ pivot[0], mask ^ pivot[1]
        return table, mask

    def add(self, table: int, index: int) -> None:
        table, mask = self._reduce(table, 1 << index)
        if table:
            self._pivots[table.bit_length()] = table, mask
            return
        for member in bits(mask):
            if len(zeros := self._zeros.setdefault(member, [])) < _ZEROS_TRIED:
                zeros.append(mask)

    def express(self, table: int) -> int | None:
        rest, mask = self._reduce(table, 0)
        if rest:
            return None
        near = {zero for member in bits(mask) for zero in self._zeros.get(member, ())}
        for zero in sorted(near):
            if weight(mask ^ zero) < weight(mask):
                mask ^= zero
        return mask


@lru_cache(maxsize=256)
def span_of(tables: tuple[int, ...]) -> Span:
    span = Span()
    for index, table in enumerate(tables):
        span.add(table, index)
    return span


def repeated(width: int, variables: int) -> int:
    """The factor that extends a table of `width` cases by variables on which it does not depend."""
    return ((1 << (width << variables)) - 1) // ((1 << width) - 1)


@lru_cache(maxsize=256)
def variable_tables(width: int, count: int) -> tuple[int, ...]:
    """The tables of `count` variables, each of which doubles `width` cases."""
    return tuple(
        (((1 << (width << index)) - 1) << (width << index))
        * repeated(width << index + 1, count - index - 1)
        for index in range(count)
    )


@lru_cache(maxsize=1024)
def classes(cases: int, tables: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The sets of cases that `tables` tell apart, and the tables with one case for each set."""
    holding: list[list[int]] = [[] for _ in range(cases)]
    for index, table in enumerate(tables):
        for case in bits(table):
            holding[case].append(index)
    parts = Counter[tuple[int, ...]]()
    for case, indices in enumerate(holding):
        parts[*indices, len(tables)] += 1 << case
    rows, reduced = sorted(parts), [0] * (len(tables) + 1)
    for row, indices in enumerate(rows):
        for index in indices:
            reduced[index] |= 1 << row
    return tuple([parts[indices] for indices in rows]), tuple(reduced[:-1])
