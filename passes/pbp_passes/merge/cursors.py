"""What stands at the place of a job, worked out once for each place."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import cast

from xdsl.ir import Block, Operation

from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, WithinOp
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.jobs import JobOp, Place, PlaceAttr, Places, trusted
from pbp_dialect.runs import Runs
from pbp_passes.merge.summaries import Callee, Entry, Summaries


@dataclass(eq=False, slots=True)
class Cursor:
    place: PlaceAttr
    statement: Operation
    spine: Operation | None
    """That of its block, if all branches around it are on a spine too."""

    @property
    def is_last(self) -> bool:
        return self.statement.next_op is None


@dataclass(eq=False, slots=True)
class AtIdle(Cursor):
    """A statement that leads to no gate."""


@dataclass(eq=False, slots=True)
class AtGate(Cursor):
    pass


@dataclass(eq=False, slots=True)
class AtCompound(Cursor):
    compound: CompoundStatement


@dataclass(eq=False, slots=True)
class AtBranch(Cursor):
    branch: BranchOp


@dataclass(eq=False, slots=True)
class AtWithin(Cursor):
    within: WithinOp


@dataclass(eq=False, slots=True)
class AtCall(Cursor):
    """A call that its own batch compiles."""

    callee: Callee
    passed: Runs


@dataclass(eq=False, slots=True)
class AtSideCall(Cursor):
    """A call off the spine, for a later batch."""

    callee: Callee


class Cursors:
    def __init__(self, summaries: Summaries) -> None:
        self._summaries = summaries
        self._places = Places(summaries.instances)
        self._known: dict[Place, Cursor] = {}

    def of(self, job: JobOp) -> Cursor:
        place = job.place.data
        return self._known.get(place) or self._follow(place, job)

    def call(self, callee: Callee) -> Cursor:
        """A call of `callee` on all its wires, which stands in no block."""
        place, size = (callee.name, ()), callee.instance.size.data
        if place in self._known:  # for speed
            return self._known[place]
        call = EnterOp(callee.instance.sym_name, ((0, size),) if size else ())
        if not callee.summary.all_gates:
            self._summaries.idle.add(call)
        return self._new(place, call, call if self._summaries.merges else None)

    def body(self, callee: Callee) -> Cursor:
        place = callee.name, (0,)
        return self._known.get(place) or self._first(place, callee.block, callee.summary.spine)

    def inside(self, at: Cursor, region: str, block: Block) -> Cursor:
        """The start of an arm, or of a region of a `within`."""
        name, path = at.place.data
        place = name, (*path, region, 0)
        return self._known.get(place) or self._first(
            place, block, self._spine_inside(at.statement, at.spine, block)
        )

    def later(self, at: Cursor, steps: int, statement: Operation) -> Cursor:
        """At `statement`, which comes `steps` after `at`."""
        name, path = at.place.data
        place = name, (*path[:-1], cast(int, path[-1]) + steps)
        return self._known.get(place) or self._new(place, statement, at.spine)

    def spine_calls(self, at: Cursor) -> tuple[Entry, ...]:
        """Those that a job has still ahead of it."""
        op: Operation | None = at.statement
        while op is not None and op is not at.spine:
            op = op.next_op
        if op is None or op in self._summaries.idle:
            return ()
        if isinstance(op, EnterOp):
            return (op,)
        return self._summaries.of[cast(Block, op.parent)].spine_calls

    def _follow(self, place: Place, job: JobOp) -> Cursor:
        path = self._places.follow(place, job)
        callee = self._summaries.callees[place[0]]
        if not path:
            return self.call(callee)
        spine = callee.summary.spine
        for outer, inner in pairwise(path):
            spine = self._spine_inside(outer, spine, cast(Block, inner.parent))
        return self._new(place, path[-1], spine)

    def _spine_inside(
        self, op: Operation, spine: Operation | None, block: Block
    ) -> Operation | None:
        # A `within` that is off the spine runs in batches of its own, where its spines count.
        return self._summaries.of[block].spine if op is spine or type(op) is WithinOp else None

    def _first(self, place: Place, block: Block, spine: Operation | None) -> Cursor:
        return self._new(place, cast(Operation, block.first_op), spine)

    def _new(self, place: Place, op: Operation, spine: Operation | None) -> Cursor:
        attribute, summaries = trusted(PlaceAttr, place), self._summaries
        if type(op) is ApplyOp:
            cursor = AtGate(attribute, op, spine)
        elif op in summaries.idle:
            cursor = AtIdle(attribute, op, spine)
        elif type(op) is BranchOp:
            cursor = AtBranch(attribute, op, spine, op)
        elif type(op) is WithinOp:
            cursor = AtWithin(attribute, op, spine, op)
        elif isinstance(op, CompoundStatement):
            cursor = AtCompound(attribute, op, spine, op)
        else:
            assert type(op) is EnterOp
            if op is spine or not summaries.merges:
                cursor = AtCall(attribute, op, spine, summaries.callee(op), op.wires.data)
            else:
                cursor = AtSideCall(attribute, op, spine, summaries.callee(op))
        self._known[place] = cursor
        return cursor
