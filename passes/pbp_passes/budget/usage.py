"""When each qubit of a circuit is used, and how many ancillas are alive then."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.qgate import AllocOp, ReleaseOp
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.commutation import touched_by
from pbp_passes.timeline import Timeline


def growth(op: Operation) -> int:
    """By how much `op` raises the number of live ancillas."""
    return (type(op) is AllocOp) - (type(op) is ReleaseOp)


def width(block: Block) -> int:
    """The most ancillas that are alive at once."""
    return max(accumulate(map(growth, ops_of(block)), initial=0))


def replace_ancillas(homes: dict[SSAValue, SSAValue], needless: Iterable[Operation]) -> None:
    """Erases ops, and moves each ancilla to its home, which may be another of them."""
    for op in needless:
        op.detach()
        op.operands = ()
    for ancilla, home in homes.items():
        while home in homes:
            home = homes[home]
        homes[ancilla] = home
        ancilla.replace_all_uses_with(home)


class Load(NamedTuple):
    """How many ancillas are alive just before the life of one, and at most during it."""

    before: int
    peak: int


class Usage(Timeline):
    """A timeline that also knows where each qubit is only read."""

    def __init__(self, block: Block) -> None:
        super().__init__(block)
        self.uses = defaultdict[SSAValue, list[int]](list)
        """The positions of all ops on a qubit, its alloc and release among them."""
        for time, op in enumerate(self.ops):
            for qubit in touched_by(op):
                self.uses[qubit].append(time)

    @cached_property
    def loads(self) -> dict[SSAValue, Load]:
        loads: dict[SSAValue, Load] = {}
        # Times of allocs, with the falling counts that no later one has reached yet.
        times, counts, alive = list[int](), list[int](), 0
        for time, op in enumerate(self.ops):
            if type(op) is AllocOp:
                loads[op.qubit] = Load(alive, alive + 1)
                while counts and counts[-1] <= alive + 1:
                    del times[-1], counts[-1]
                times.append(time)
                counts.append(alive + 1)
            elif type(op) is ReleaseOp:
                peak = counts[bisect_left(times, self.uses[op.qubit][0])]
                loads[op.qubit] = loads[op.qubit]._replace(peak=peak)
            alive += growth(op)
        return loads

    def uses_within(self, qubit: SSAValue, first: int, last: int) -> int:
        """How many ops from time `first` to time `last` touch `qubit`."""
        return bisect_right(self.uses[qubit], last) - bisect_left(self.uses[qubit], first)

    def next_change(self, qubit: SSAValue, start: int) -> int:
        """The first time from `start` on at which `qubit` may change, or the end of the circuit."""
        return self.steady(qubit, start - 1).stop


class Crowding:
    """
    Tells a scan which ancillas are alive when there are too many, so that it can leave the others
    alone. The scan must ask in the order of allocation.
    """

    def __init__(self, usage: Usage, ancillas: int) -> None:
        self._usage, self._ancillas = usage, ancillas
        self._saved_until: list[int] = []

    def is_crowded(self, ancilla: SSAValue) -> bool:
        """Savings count if they outlast `ancilla`, so the answer errs towards yes."""
        saved, end = self._saved_until, self._usage.uses[ancilla][-1]
        while saved and saved[-1] < end:
            saved.pop()
        return self._usage.loads[ancilla].peak - len(saved) > self._ancillas

    def save(self, ancilla: SSAValue) -> None:
        """Notes that one qubit less is needed for the life of `ancilla`."""
        self._saved_until.append(self._usage.uses[ancilla][-1])
