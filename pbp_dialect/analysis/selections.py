"""What each op on sets computes, as a function of its operands."""

from __future__ import annotations

from collections.abc import Callable
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from xdsl.ir import Operation

from pbp_dialect import runs
from pbp_dialect.analysis import classical
from pbp_dialect.errors import PBPError, counted
from pbp_dialect.pbp import HalfOp, JoinOp, QubitOp, RemoveOp, SizeOp, SliceOp
from pbp_dialect.runs import Runs

Set: TypeAlias = tuple[int, Runs]
"""Its size, and its wires."""


class Missing(NamedTuple):
    """A qubit that is out of range, which is an error only once it is used."""

    op: QubitOp
    position: int
    size: int


def function_of(op: Operation, zero_based: bool) -> Callable[..., Any] | None:
    match op:
        case QubitOp():
            return _qubit(op)
        case RemoveOp():
            return _remove(op, zero_based)
        case HalfOp():
            return _half(op)
        case SliceOp():
            return _slice(op, zero_based)
        case JoinOp():
            return _join(op)
        case SizeOp():
            return itemgetter(0)
        case _:
            return None


def out_of_range(op: Operation, position: int, size: int, zero_based: bool) -> PBPError:
    what = "removal" if isinstance(op, RemoveOp) else "qubit"
    place = f"a set of {counted(size, 'qubit')}"
    return classical.out_of_range(op, what, position, size, place, zero_based)


def _qubit(op: QubitOp) -> Callable[..., int | Missing]:
    def computed(source: Set, position: int) -> int | Missing:
        size, wires = source
        found = 0 < position <= size
        return runs.nth(wires, position - 1) if found else Missing(op, position, size)

    if op.computed:
        return computed
    [position] = op.written.get_values()

    def written(source: Set) -> int | Missing:
        return computed(source, position + source[0] + 1 if position < 0 else position)

    return written


def _remove(op: RemoveOp, zero_based: bool) -> Callable[..., Set]:
    written = op.written.get_values()

    def remove(source: Set, *computed: int) -> Set:
        size, wires = source
        removed = sorted({*[k + size + 1 if k < 0 else k for k in written], *computed})
        if removed[0] < 1 or removed[-1] > size:
            if op.strict is not None:
                raise out_of_range(op, removed[0 if removed[0] < 1 else -1], size, zero_based)
            return 0, ()
        kept: list[tuple[int, int]] = []
        start = 0
        for position in (*removed, size + 1):
            if start < position - 1:
                kept.append((start, position - 1))
            start = position
        return size - len(removed), runs.select(wires, tuple(kept))

    return remove


def _half(op: HalfOp) -> Callable[..., Set]:
    second = op.second is not None

    def half(source: Set) -> Set:
        size, wires = source
        start, stop = ((size + 1) // 2, size) if second else (0, (size + 1) // 2)
        return (stop - start, runs.select(wires, ((start, stop),))) if size > 1 else (0, ())

    return half


def _slice(op: SliceOp, zero_based: bool) -> Callable[..., Set]:
    def part(source: Set, first: int, last: int) -> Set:
        size, wires = source
        if first > last:
            return 0, ()
        if first < 1 or last > size:
            raise out_of_range(op, last if 0 < first <= size else first, size, zero_based)
        return last - first + 1, runs.select(wires, ((first - 1, last),))

    return part


def _join(op: JoinOp) -> Callable[..., Set]:
    def join(first: Set, second: Set) -> Set:
        wires = runs.joined(first[1] + second[1])
        if runs.has_repeats(wires):
            raise PBPError("the two sides of '++' share a qubit", op)
        return first[0] + second[0], wires

    return join
