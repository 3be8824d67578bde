"""What stands at the place of a job, worked out once for each place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeAlias, TypeVar, cast

from xdsl.ir import Block, Operation

from pbp_dialect import runs
from pbp_dialect.pbp import BranchOp, EnterOp, WithinOp
from pbp_dialect.pbp.jobs import JobOp, Place, Places
from pbp_passes.merge.summaries import Entry, Summaries

Sort: TypeAlias = Literal["idle", "gate", "branch", "within", "call", "side call"]
"""An idle statement leads to no gate. A side call is off the spine, for a later batch."""
_SORTS: dict[type[Operation], Sort] = {BranchOp: "branch", WithinOp: "within", EnterOp: "call"}

Op = TypeVar("Op", bound=Operation)


@dataclass(eq=False, slots=True)
class Cursor(Generic[Op]):
    place: Place
    statement: Op
    sort: Sort
    spine: Operation | None
    """That of its block, if all branches around it are on a spine too."""

    @property
    def is_last(self) -> bool:
        return self.statement.next_op is None

    def inside(self, region: str) -> Place:
        """The start of an arm, or of a region of a `within`."""
        name, path = self.place
        return name, (*path, region, 0)


class Cursors:
    def __init__(self, summaries: Summaries) -> None:
        self._summaries = summaries
        self._places = Places(summaries.instances)
        self._known: dict[Place, Cursor[Any]] = {}

    def of(self, job: JobOp) -> Cursor[Any]:
        place = job.place.data
        return self._known.get(place) or self._known.setdefault(place, self._new(place, job))

    def spine_calls(self, job: JobOp) -> tuple[Entry, ...]:
        """Those that a job has still ahead of it."""
        at = self.of(job)
        op: Operation | None = at.statement
        while op is not None and op is not at.spine:
            op = op.next_op
        if op is None:
            return ()
        return (
            (op,) if type(op) is EnterOp else self._summaries.of[cast(Block, op.parent)].spine_calls
        )

    def _new(self, place: Place, job: JobOp) -> Cursor[Any]:
        summaries, op, spine = self._summaries, None, None
        for inner in self._places.follow(place, job):
            # A `within` that is off the spine runs in batches of its own, where its spines count.
            counts = op is spine or type(op) is WithinOp
            op, spine = inner, summaries.of[inner.parent].spine if counts and inner.parent else None
        if op is None:
            # The job is one call of the instance, on all its wires, which stands in no block.
            callee = summaries.callees[place[0]]
            op = EnterOp(callee.instance.sym_name, runs.joined([(0, callee.wires)]))
            if not callee.summary.all_gates:
                return Cursor(place, op, "idle", None)
            spine = op if summaries.merges else None
        sort = "idle" if summaries.idle and op in summaries.idle else _SORTS.get(type(op), "gate")
        is_aside = sort == "call" and op is not spine and summaries.merges
        return Cursor(place, op, "side call" if is_aside else sort, spine)
