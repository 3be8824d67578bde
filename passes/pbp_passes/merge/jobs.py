"""
What the rules share: the steps that they are made of, and a cache of what the IR implies.

Gates are emitted in front of all batches, and only the last batch runs. An op waits while another
uses its result, so erasing a job wakes what it worked for.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeAlias, TypeVar, cast

from xdsl.ir import BlockArgument, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.rewriter import InsertPoint

from pbp_dialect import runs
from pbp_dialect.pbp.jobs import BatchOp, JobOp, MergingOp, UndoOp
from pbp_dialect.qgate import Controls
from pbp_dialect.qgate.shortcuts import new_region
from pbp_dialect.runs import Runs
from pbp_passes.merge.batches import Batch, Lot
from pbp_passes.merge.cursors import AtCall, AtSideCall, AtWithin, Cursor, Cursors
from pbp_passes.merge.plan import Call, Plan, Planner
from pbp_passes.merge.sites import Opening, Site
from pbp_passes.merge.summaries import Summaries
from pbp_passes.rewriting import mirrored, new_flag

Waiting: TypeAlias = Sequence[SSAValue]
"""The tasks that wait for some work."""


class Start(NamedTuple):
    """A job that is yet to be inserted."""

    at: Cursor
    wires: Runs
    controls: Controls


class Lowering:
    """Reads a `pbp.merging` once. From then on, only rules that share this object may change it."""

    def __init__(self, op: MergingOp, planner: Planner, plans: Sequence[Plan] = ()) -> None:
        self.op, self.planner, self.summaries = op, planner, planner.summaries
        self.strategy, self.cursors = op.strategy.data, Cursors(planner.summaries)
        block, batches = op.body.block, op.batches()
        self.front = InsertPoint(block, batches[0] if batches else None)
        """Where gates go."""
        self.qubits: dict[int, SSAValue] = dict(enumerate(block.args))
        """The qubit on each wire."""
        self.wire_of = {qubit: wire for wire, qubit in self.qubits.items()}
        """Flags stand on no wire."""
        for child in (child for batch in batches for child in batch.block.ops):
            if isinstance(child, UndoOp):
                self._bind(child)
        planner.reserve(self.qubits)
        self.batches = list(map(Batch, batches, plans or map(self._replan, batches)))

    @classmethod
    def of(cls, op: MergingOp, max_gates: int) -> Lowering:
        summaries, inputs = Summaries(op, op.strategy.data), len(op.body.block.args)
        return cls(op, Planner(summaries, op.permute.data, max_gates, inputs))

    def _bind(self, undo: UndoOp) -> None:
        self.qubits.update(ancillas := undo.ancillas)
        self.wire_of.update({qubit: wire for wire, qubit in ancillas.items()})

    def _replan(self, batch: BatchOp) -> Plan:
        jobs = [op for op in batch.block.ops if isinstance(op, JobOp)]
        starts = [Start(self.cursors.of(job), job.wires.data, job.controls) for job in jobs]
        return self.planner.resumed(self._calls(starts), batch.moves and batch.moves.data)

    def _calls(self, starts: Iterable[Start]) -> list[Call]:
        return [(call, wires) for at, wires, _ in starts for call in self.cursors.spine_calls(at)]

    # Questions.

    def is_free(self, op: JobOp | UndoOp) -> bool:
        """Whether `op` waits for nothing."""
        return not op.is_waiting and op.parent is self.batches[-1].block

    def qubits_at(self, wires: Runs, indices: Sequence[int]) -> list[SSAValue]:
        qubits = self.qubits
        if len(wires) == 1:  # for speed
            first = wires[0][0]
            return [qubits[first + index] for index in indices]
        return [qubits[runs.nth(wires, index)] for index in indices]

    def may_move(self, qubits: Iterable[SSAValue]) -> bool:
        """Whether a permutation in the last batch may displace one of `qubits`."""
        moved = self.batches[-1].plan.moved
        return moved is not None and any(
            qubit.index in moved if isinstance(qubit, BlockArgument) else qubit in self.wire_of
            for qubit in qubits
        )

    def arrive(self, job: JobOp, at: AtCall) -> Site | None:
        """Notes that `job` stands at a call. Gives no site where nothing merges, there or below."""
        if not (sites := self.batches[-1].plan.sites):  # for speed
            return None
        wires = runs.select(job.wires.data, at.passed)
        if (site := sites.get((at.callee.name, wires))) is not None:
            site.arrived[job] = wires
        return site

    def openings(self, job: JobOp, at: AtWithin) -> list[Opening]:
        """What the plan has for a `within` on the spine: one for each job that is still to come."""
        if at.statement is not at.spine:
            return []
        return self.batches[-1].plan.openings[at.within, job.wires.data]

    def park(self, job: JobOp, at: AtSideCall | AtWithin) -> Lot | None:
        """Notes that `job` stands at calls that the plan does not cover, if it does."""
        if isinstance(at, AtSideCall):
            kind, weight = "calls", at.callee.summary.weight
        else:
            compute, action = (self.summaries.of[region.block] for region in at.within.regions)
            if openings := self.openings(job, at):
                if openings[-1].is_closed or not compute.calls:
                    return None
                kind, weight = "on the spine", 2 * compute.weight
            elif self.strategy == "merge" and (compute.calls or action.calls):
                kind, weight = "off the spine", 2 * compute.weight + action.weight
            else:
                return None
        lot = self.batches[-1].lots[kind]
        lot.add(job, weight)
        return lot

    # Steps.

    def emit(self, rewriter: PatternRewriter, ops: Sequence[Operation]) -> None:
        rewriter.insert(ops, self.front)

    def hold(
        self,
        rewriter: PatternRewriter,
        ops: Sequence[Operation],
        waiting: Waiting,
        ancillas: dict[int, SSAValue] | None = None,
    ) -> Waiting:
        """Emits `ops`. Their mirror image waits for the work that is started with the result."""
        gates = new_region(mirrored(ops))
        if ancillas:
            wires = runs.joined((wire, wire + 1) for wire in ancillas)
            self._bind(undo := UndoOp(gates, waiting, wires, list(ancillas.values())))
        else:
            undo = UndoOp(gates, waiting)
        rewriter.insert(ops, self.front)
        return rewriter.insert(undo, self.batches[-1].end).results

    def start(
        self,
        rewriter: PatternRewriter,
        at: Cursor,
        wires: Runs,
        controls: Controls,
        waiting: Waiting,
    ) -> JobOp:
        return rewriter.insert(JobOp(at.place, wires, controls, waiting), self.batches[-1].end)

    def advance(self, rewriter: PatternRewriter, job: JobOp, at: Cursor, steps: int = 1) -> Waiting:
        """Takes `job` past some statements, or ends it. Gives what has to wait for those."""
        statement = at.statement.next_op
        for _ in range(1, steps):
            statement = cast(Operation, statement).next_op
        if statement is None:
            waiting = job.waiting
            rewriter.erase(job)
            return waiting
        job.properties["place"] = self.cursors.later(at, steps, statement).place
        rewriter.notify_op_modified(job)
        return job.results

    def advance_all(self, rewriter: PatternRewriter, jobs: Iterable[JobOp]) -> Waiting:
        found: dict[int, SSAValue] = {}
        for job in jobs:
            for task in self.advance(rewriter, job, self.cursors.of(job)):
                found[id(task)] = task
        return list(found.values())

    def plan(self, starts: Iterable[Start]) -> Plan:
        return self.planner.plan(self._calls(starts))

    def open(self, rewriter: PatternRewriter, op: BatchOp, plan: Plan) -> None:
        """Makes `op` the last batch. Those before it rest until it is closed."""
        self.batches.append(Batch(rewriter.insert(op, InsertPoint.at_end(self.front.block)), plan))

    def fill(self, rewriter: PatternRewriter, starts: Sequence[Start], waiting: Waiting) -> None:
        """Starts jobs in the last batch. Controls that it may displace get a flag first."""
        ops: list[Operation] = []
        safe = [flag(ops, c) if self.may_move(c.qubits) else c for _, _, c in starts]
        if ops:
            waiting = self.hold(rewriter, ops, waiting)
        for (at, wires, _), controls in zip(starts[::-1], safe[::-1], strict=True):
            self.start(rewriter, at, wires, controls, waiting)

    def close(self, rewriter: PatternRewriter) -> None:
        rewriter.erase(self.batches.pop().op)


def flag(ops: list[Operation], *conditions: Controls) -> Controls:
    """One control that stands for the exclusive `conditions`. What sets it is added to `ops`."""
    qubit, setting = new_flag(*conditions)
    ops += setting
    return Controls((qubit,), "1")


@dataclass
class Rule(RewritePattern):
    lowering: Lowering


_At = TypeVar("_At", bound=Cursor)


class JobRule(Rule, Generic[_At]):
    """A rule for the jobs that wait for nothing, and stand at one kind of statement."""

    matches: ClassVar[type[Cursor]]

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if type(op) is JobOp and self.lowering.is_free(op):
            at = self.lowering.cursors.of(op)
            if isinstance(at, self.matches):
                self.rewrite(op, cast(_At, at), rewriter)

    @abstractmethod
    def rewrite(self, job: JobOp, at: _At, rewriter: PatternRewriter) -> None: ...
