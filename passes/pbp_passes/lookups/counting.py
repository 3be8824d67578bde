"""What the gates of a look-up cost, from its data and without building them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import Split
from pbp_passes.lookups.construction import Table, construct


class Counts(NamedTuple):
    gates: Mapping[tuple[Kind, int], int]
    """By kind and number of controls. A conditional gate counts as if it ran."""
    measurements: int
    work: int
    """The ancillas that it needs."""

    @property
    def t(self) -> int:
        return self.gates.get((Kind.T, 0), 0) + self.gates.get((Kind.TDG, 0), 0)

    @property
    def ands(self) -> int:
        return self.gates.get((Kind.X, 2), 0) + self.t // 4

    @property
    def most_depth(self) -> int:
        """A bound, as `t` is one on the T-depth. Both are near, since a walk is serial."""
        return sum(self.gates.values()) + self.measurements


class _Tally:
    def __init__(self) -> None:
        self.gates, self.measurements = Counter[tuple[Kind, int]](), 0

    def gate(self, kind: Kind, *wires: int, outcome: int | None = None) -> None:
        if wires:
            self.gates[kind, len(wires) - 1] += 1

    def measure(self, wire: int) -> int:
        self.measurements += 1
        return self.measurements - 1

    def flips(self, controls: Sequence[int], wires: Sequence[int], word: int) -> None:
        self.gates[Kind.X, len(controls)] += word.bit_count()

    def repeats(self, kind: Kind, wires: Sequence[int], outcomes: Sequence[int], word: int) -> None:
        self.gates[kind, len(wires) - 1] += word.bit_count()


# A table is counted when it is found, when its split is chosen, and for the statistics.
@lru_cache(maxsize=32)
def counts(table: Table, split: Split) -> Counts:
    work = construct(table, split, tally := _Tally())
    return Counts(+tally.gates, tally.measurements, work)
