"""Chooses the split of a look-up: the fewest ANDs within some room for ancillas."""

from __future__ import annotations

import math
from typing import NamedTuple

from pbp_dialect.qgate import Split
from pbp_passes.lookups.construction import Table
from pbp_passes.lookups.counting import Counts, counts
from pbp_passes.lookups.words import ands_in, shortest_walk

_SPLITS_TRIED = 2
_LARGE = 1 << 13
"""With this many bits, a table stays one op also where its tree would take as few ANDs."""


class Choice(NamedTuple):
    split: Split
    counts: Counts


class _Guess(NamedTuple):
    """What a split takes on dense data. Sparse data takes no more."""

    ands: int
    work: int
    split: Split


def cheapest(table: Table, basis: str, room: float = math.inf) -> Choice | None:
    """Counts the splits that would be best on dense data, and the plain walk."""
    if room < math.inf and (free := cheapest(table, basis)) and free.counts.work <= room:
        return free
    if table.clears or not table.width:
        guesses = _for_signs(table.bits, table.is_controlled, room + table.width)
    else:
        guesses = _for_words(table, room)
    plain = _products(table.bits + table.is_controlled, table.is_controlled)
    splits = [guess.split for guess in sorted(guesses)[:_SPLITS_TRIED] if guess.ands < plain]
    splits = [split._replace(toffolis=basis == "toffoli") for split in (Split(0, 0), *splits)]
    choices = [Choice(split, counts(table, split)) for split in splits]
    fitting = [choice for choice in choices if choice.counts.work <= room]
    return min(fitting, key=lambda each: (each.counts.ands, each.counts.work), default=None)


def ands_as_tree(table: Table) -> int:
    """How many ANDs the table takes as a decision tree, without measuring its targets."""
    return ands_in(shortest_walk(table.words, table.is_controlled), table.is_controlled)


def least_as_tree(table: Table) -> float:
    """What other passes may leave of those, by mixing both expansions and joining Toffolis."""
    return ands_as_tree(table) / (2 if table.is_narrow else 1.2)


def beats_tree(table: Table, choice: Choice) -> bool:
    is_large = len(table.words) * table.width >= _LARGE and not table.is_narrow
    return is_large or choice.counts.ands < least_as_tree(table)


def _products(factors: int, is_controlled: bool = False) -> int:
    """The ANDs for all products of some factors. A control is one that is in every product."""
    return (1 << factors - 1) - 1 if is_controlled else (1 << factors) - factors - 1


def _walk_and_hold(bits: int, held: int, is_controlled: bool) -> tuple[int, int]:
    """The ANDs and the ancillas."""
    walked = bits - held + is_controlled
    return _products(walked, is_controlled) + _products(held), max(0, walked - 1) + _products(held)


def _for_signs(bits: int, is_controlled: bool, room: float) -> list[_Guess]:
    guesses = (
        _Guess(*_walk_and_hold(bits, held, is_controlled), Split(0, held))
        for held in range(bits + 1)
    )
    return [guess for guess in guesses if guess.work <= room]


def _for_words(table: Table, room: float) -> list[_Guess]:
    guesses, has_signs = list[_Guess](), max(table.words) >> table.width
    for low in range(1, table.bits):
        ands, work = _walk_and_hold(table.bits, low, table.is_controlled)
        if not has_signs:
            # Without signs, the low products are needed only after the walk.
            work = max(work - _products(low), _products(low) + 1) - 1
        work += ((1 << low) - 1) * table.width + 1
        if work <= room:
            signs = min(_for_signs(table.bits - low, table.is_controlled, room))
            ands += (table.width << low - 1) + signs.ands
            guesses.append(_Guess(ands, max(work, signs.work), Split(low, signs.split.held)))
    return guesses
