"""When each qubit of a circuit keeps its value, and which of its ancillas are flags."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, CompoundOp, ComputeOp, Controls, GateOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.analysis.commutation import changed_by, touched_by


@dataclass(eq=False, slots=True)
class Flag:
    """
    An ancilla that is toggled right after its alloc, untoggled right before its release, and only
    read by gates in between. It holds the XOR of its terms, as they stood when it was allocated.
    """

    qubit: SSAValue
    terms: list[Controls]
    start: int
    """The position of its alloc."""
    stop: int
    """The position of its release."""
    life: range
    """The positions of the ops that may read it."""

    @property
    def own_positions(self) -> list[int]:
        life = self.life
        return [*range(self.start, life.start), *range(life.stop, self.stop + 1)]


class Timeline:
    """A snapshot of one circuit. Positions count its ops from 0."""

    def __init__(self, block: Block) -> None:
        self.ops = ops_of(block)
        self._changes: defaultdict[int, list[int]] = defaultdict(list)
        for position, qubits in enumerate(map(changed_by, self.ops)):
            for qubit in qubits:
                self._changes[id(qubit)].append(position)
        compounds = {kind for kind in set(map(type, self.ops)) if issubclass(kind, CompoundOp)}
        self._pinned = {
            id(qubit)
            for op in (self.ops if compounds else ())  # for speed
            if type(op) in compounds
            for qubit in op.operands
        }
        found = (self._flag(op) for op in self.ops if type(op) is AllocOp)
        self.flags = [flag for flag in found if flag is not None]
        """In the order of their allocs."""

    def _flag(self, alloc: AllocOp) -> Flag | None:
        qubit = alloc.results[0]
        changes = self._changes[id(qubit)]
        start, stop, count = changes[0], changes[-1], len(changes) // 2 - 1
        if not count or changes[count:-count] != [start + count, stop - count]:
            return None
        terms = [
            op.controls
            for op in self.ops[start + 1 : start + count + 1]
            if type(op) is ComputeOp and op.gate.data.kind is Kind.X and op.states.data
        ]
        undone = all(type(op) is UncomputeOp for op in self.ops[stop - count : stop])
        life = range(start + count + 1, stop - count)
        if not undone or len(terms) != count or id(qubit) in self._pinned:
            return None
        return Flag(qubit, terms, start, stop, life)

    def steady(self, qubit: SSAValue, position: int) -> range:
        """The positions around `position`, which must not change `qubit`, at which none does."""
        changes = self._changes[id(qubit)]
        index = bisect_right(changes, position)
        stop = changes[index] if index < len(changes) else len(self.ops)
        return range(changes[index - 1] + 1 if index else 0, stop)

    @cached_property
    def uses(self) -> defaultdict[SSAValue, list[int]]:
        """The positions of all ops on each qubit, its alloc and release among them."""
        uses = defaultdict[SSAValue, list[int]](list)
        for time, op in enumerate(self.ops):
            for qubit in touched_by(op):
                uses[qubit].append(time)
        return uses

    @cached_property
    def spans(self) -> dict[ComputeOp, range]:
        """The positions between the ends of each pair, in the order of the computes."""
        ends = {op.compute: at for at, op in enumerate(self.ops) if type(op) is UncomputeOp}
        computes = [(op, at) for at, op in enumerate(self.ops) if type(op) is ComputeOp]
        return {op: range(at + 1, ends[op]) for op, at in computes}

    def keeps(self, qubits: Iterable[SSAValue], span: range) -> bool:
        """Whether no op within `span` changes any of `qubits`."""
        return all(self.next_change(qubit, span.start) >= span.stop for qubit in qubits)

    def uses_within(self, qubit: SSAValue, first: int, last: int) -> int:
        """How many ops from time `first` to time `last` touch `qubit`."""
        return bisect_right(self.uses[qubit], last) - bisect_left(self.uses[qubit], first)

    def next_change(self, qubit: SSAValue, start: int) -> int:
        """The first time from `start` on at which `qubit` may change, or the end of the circuit."""
        return self.steady(qubit, start - 1).stop


def innermost(ops: Sequence[Operation]) -> list[ComputeOp]:
    """The computes on three qubits or more, with no other such op before their uncompute."""
    wide = pairwise([op for op in ops if len(touched_by(op)) > 2])
    return [op for op, after in wide if type(op) is ComputeOp and after is op.uncompute]


def has_ands(block: Block) -> bool:
    """Whether any gate has two controls, or any ancilla is computed."""
    return any(
        type(op) is ComputeOp or (type(op) is GateOp and len(op.states.data) > 1)
        for op in ops_of(block)
    )
