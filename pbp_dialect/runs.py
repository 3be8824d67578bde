"""Lists of wires kept as runs, so that a call costs the same at any size."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

Runs: TypeAlias = tuple[tuple[int, int], ...]
"""Half-open (start, stop) ranges. None is empty or continues the last, so equal lists are equal."""


def joined(pieces: Iterable[tuple[int, int]]) -> Runs:
    runs: list[tuple[int, int]] = []
    for start, stop in pieces:
        if start < stop:
            if runs and runs[-1][1] == start:
                start = runs.pop()[0]
            runs.append((start, stop))
    return tuple(runs)


def length(runs: Runs) -> int:
    total = 0
    for start, stop in runs:
        total += stop - start
    return total


def wires(runs: Runs) -> Iterator[int]:
    for start, stop in runs:
        yield from range(start, stop)


def nth(runs: Runs, index: int) -> int:
    for start, stop in runs:
        if index < stop - start:
            return start + index
        index -= stop - start
    raise IndexError(index)


def index_of(runs: Runs, wire: int) -> int | None:
    offset = 0
    for start, stop in runs:
        if start <= wire < stop:
            return offset + wire - start
        offset += stop - start
    return None


def select(runs: Runs, indices: Runs) -> Runs:
    """The wires of `runs` that stand at `indices`."""
    if len(runs) == 1:
        shift = runs[0][0]
        return tuple([(start + shift, stop + shift) for start, stop in indices])
    pieces: list[tuple[int, int]] = []
    for first, last in indices:
        for start, stop in runs:
            size = stop - start
            if first < size:
                if last <= size:
                    pieces.append((start + first, start + last))
                    break
                pieces.append((start + first, stop))
                first = size
            first, last = first - size, last - size
    return joined(pieces)


def has_repeats(runs: Runs) -> bool:
    end = 0
    for start, stop in sorted(runs):
        if start < end:
            return True
        end = stop
    return False
