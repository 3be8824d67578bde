"""Which ancillas of a circuit are alive, and which of them are clean."""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, CallOp, ReleaseOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.analysis.commutation import changed_by


def growth(op: Operation) -> int:
    """By how much `op` raises the number of live ancillas."""
    return (type(op) is AllocOp) - (type(op) is ReleaseOp)


def alive_after(ops: Iterable[Operation]) -> Iterator[int]:
    """How many ancillas are alive after each op."""
    return accumulate(map(growth, ops))


def width(block: Block) -> int:
    """The most ancillas that are alive at once."""
    return max(alive_after(ops_of(block)), default=0)


def successions(block: Block) -> Iterator[tuple[ReleaseOp, AllocOp]]:
    """Pairs each allocation with the ancilla that has been clean the longest, if there is one."""
    released = deque[ReleaseOp]()
    for op in ops_of(block):
        if type(op) is ReleaseOp:
            released.append(op)
        elif type(op) is AllocOp and released:
            yield released.popleft(), op
        elif type(op) is CallOp:
            released.clear()  # The block that it calls takes them.


class Life(NamedTuple):
    """How many ancillas are alive just before the life of one, and at most during it."""

    before: int
    peak: int


def lives(ops: Sequence[Operation]) -> dict[SSAValue, Life]:
    found: dict[SSAValue, Life] = {}
    born: dict[SSAValue, tuple[int, int]] = {}
    # Times of allocs, with the falling counts that no later one has reached yet.
    times, counts = list[int](), list[int]()
    for time, (op, alive) in enumerate(zip(ops, alive_after(ops), strict=True)):
        if type(op) is AllocOp:
            born[op.qubit] = time, alive - 1
            while counts and counts[-1] <= alive:
                del times[-1], counts[-1]
            times.append(time)
            counts.append(alive)
        elif type(op) is ReleaseOp:
            start, before = born.pop(op.qubit)
            found[op.qubit] = Life(before, counts[bisect_left(times, start)])
    return found


class Ancillas:
    """The live ancillas at one place in a circuit. A scan has it `follow` each op in turn."""

    def __init__(self) -> None:
        self.alive: dict[SSAValue, int] = {}
        """Each with the number of its changes that no uncompute has undone."""
        self.clean: dict[SSAValue, None] = {}
        """Those that are in |0⟩."""

    def follow(self, op: Operation) -> None:
        alive = self.alive
        if type(op) is AllocOp:
            alive[op.qubit], self.clean[op.qubit] = 0, None
        elif type(op) is ReleaseOp:
            del alive[op.qubit]
            self.clean.pop(op.qubit, None)
        else:
            is_undone = type(op) is UncomputeOp and op.compute.gate.data.kind is Kind.X
            for qubit in filter(alive.__contains__, changed_by(op)):
                alive[qubit] += -1 if is_undone else 1
                if alive[qubit]:
                    self.clean.pop(qubit, None)
                else:
                    self.clean[qubit] = None
