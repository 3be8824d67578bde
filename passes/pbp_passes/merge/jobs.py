"""
What the rules share: the steps that they are made of, and a cache of what the IR implies.

Gates are emitted in front of all batches, and only the last batch runs. An op waits while another
uses its result, so erasing a job wakes what it worked for.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeAlias, cast

from xdsl.ir import BlockArgument, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.rewriter import InsertPoint

from pbp_dialect import runs
from pbp_dialect.pbp import EnterOp
from pbp_dialect.pbp.jobs import BatchOp, JobOp, MergingOp, Place, PlaceAttr, UndoOp, trusted
from pbp_dialect.qgate import Controls
from pbp_dialect.qgate.shortcuts import new_region
from pbp_dialect.runs import Runs
from pbp_passes.merge.batches import Batch
from pbp_passes.merge.cursors import Cursor, Cursors, Op, Sort
from pbp_passes.merge.plan import Call, Plan, Planner
from pbp_passes.merge.sites import Site
from pbp_passes.merge.summaries import Summaries
from pbp_passes.rewriting import mirrored, new_flag

Waiting: TypeAlias = Sequence[SSAValue]
"""The tasks that wait for some work."""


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
        return self.planner.resumed(self._calls(jobs), batch.moves and batch.moves.data)

    def _calls(self, jobs: Iterable[JobOp]) -> list[Call]:
        return [(call, job.wires.data) for job in jobs for call in self.cursors.spine_calls(job)]

    # Questions.

    def is_free(self, op: JobOp | UndoOp) -> bool:
        """Whether `op` waits for nothing."""
        return not op.is_waiting and op.parent is self.batches[-1].block

    def qubits_at(self, wires: Runs, indices: Iterable[int]) -> list[SSAValue]:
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

    def arrive(self, job: JobOp, call: EnterOp) -> Site | None:
        """Notes that `job` stands at a call. Gives no site where nothing merges, there or below."""
        if not (sites := self.batches[-1].plan.sites):  # for speed
            return None
        wires = runs.select(job.wires.data, call.wires.data)
        if (site := sites.get((call.callee.data, wires))) is not None:
            site.arrived[job] = wires
        return site

    def is_only_caller(self, job: JobOp, call: EnterOp) -> bool:
        return (site := self.arrive(job, call)) is None or len(site.parents) == 1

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
        at: Place,
        wires: Runs,
        controls: Controls,
        waiting: Waiting,
    ) -> JobOp:
        return rewriter.insert(new_job(at, wires, controls, waiting), self.batches[-1].end)

    def advance(
        self, rewriter: PatternRewriter, job: JobOp, at: Cursor[Any], steps: int = 1
    ) -> Waiting:
        """Takes `job` past some statements, or ends it. Gives what has to wait for those."""
        statement = at.statement
        for _ in range(steps):
            statement = statement.next_op
        if statement is None:
            waiting = job.waiting
            rewriter.erase(job)
            return waiting
        name, path = at.place
        job.place = trusted(PlaceAttr, (name, (*path[:-1], cast(int, path[-1]) + steps)))
        rewriter.notify_op_modified(job)
        return job.results

    def advance_all(self, rewriter: PatternRewriter, jobs: Iterable[JobOp]) -> Waiting:
        found: dict[int, SSAValue] = {}
        for job in jobs:
            for task in self.advance(rewriter, job, self.cursors.of(job)):
                found[id(task)] = task
        return list(found.values())

    def open(
        self,
        rewriter: PatternRewriter,
        jobs: Sequence[JobOp],
        plan: Plan | None = None,
        mirror: Sequence[SSAValue] = (),
        paired: bool = False,
    ) -> None:
        """Opens a last batch, for `jobs`. Those before it rest until it is closed."""
        plan = plan or self.planner.plan(self._calls(jobs))
        op = BatchOp(plan.moves, mirror, paired)
        self.batches.append(Batch(rewriter.insert(op, InsertPoint.at_end(self.front.block)), plan))

    def fill(self, rewriter: PatternRewriter, jobs: Sequence[JobOp], waiting: Waiting = ()) -> None:
        """Puts new jobs into the last batch. Controls that it may displace get a flag first."""
        ops: list[Operation] = []
        safe = [flag(ops, c) if self.may_move(c.qubits) else c for c in (j.controls for j in jobs)]
        if ops:
            waiting = self.hold(rewriter, ops, waiting)
        for job, controls in zip(jobs[::-1], safe[::-1], strict=True):
            job.redirect(controls, waiting)
            rewriter.insert(job, self.batches[-1].end)

    def close(self, rewriter: PatternRewriter) -> None:
        rewriter.erase(self.batches.pop().op)


def new_job(at: Place, wires: Runs, controls: Controls, waiting: Waiting = ()) -> JobOp:
    return JobOp(trusted(PlaceAttr, at), wires, controls, waiting)


def flag(ops: list[Operation], *conditions: Controls) -> Controls:
    """One control that stands for the exclusive `conditions`. What sets it is added to `ops`."""
    qubit, setting = new_flag(*conditions)
    ops += setting
    return Controls((qubit,), "1")


@dataclass
class Rule(RewritePattern):
    lowering: Lowering

    matches: ClassVar[Sort | None] = None


class JobRule(Rule, Generic[Op]):
    """A rule for the jobs that wait for nothing, and stand at one sort of statement, or at any."""

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if type(op) is JobOp and self.lowering.is_free(op):
            at = self.lowering.cursors.of(op)
            if self.matches in (at.sort, None):
                self.rewrite(op, at, rewriter)

    @abstractmethod
    def rewrite(self, job: JobOp, at: Cursor[Op], rewriter: PatternRewriter) -> None: ...
