"""
The rules of the paper's `optimize`, as patterns on jobs and batches.

Its rules for a sequence and a `qcase` are those of `compile`: a job that must wait simply stays in
its batch. Its contextual list is the jobs that stand at calls off the spine.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter

from pbp_dialect import runs
from pbp_dialect.pbp import EnterOp
from pbp_dialect.pbp.jobs import BatchOp, JobOp
from pbp_dialect.qgate import Controls
from pbp_dialect.runs import Runs
from pbp_passes.merge.compile_rules import needs_anchor
from pbp_passes.merge.cursors import AtCall, AtSideCall
from pbp_passes.merge.jobs import JobRule, Lowering, Rule, Start, flag
from pbp_passes.merge.summaries import Callee


class Anchor(JobRule[AtCall]):
    """
    Anchoring: the only caller of a body toggles an ancilla, and the body runs under that.

        job(a, b) { enter @f; S }
            →    compute x %f ctrl(a, b); job(a, b) { S }; undo { ... }; job(%f) { body of @f }
    """

    matches = AtCall

    def rewrite(self, job: JobOp, at: AtCall, rewriter: PatternRewriter) -> None:
        lowering, site = self.lowering, self.lowering.arrive(job, at)
        if site is not None and site.callers > 1:
            return
        if lowering.summaries.merges and needs_anchor(job.states.data, at.callee):
            wires = runs.select(job.wires.data, at.passed)
            _run_body(lowering, at.callee, wires, [job], rewriter)


class MergeCall(JobRule[AtCall]):
    """
    Merging: once all callers of a body have arrived, they toggle one ancilla, and the body runs
    once under it.

        job(c) { enter @f; S }; job(d) { enter @f; T }
            →    compute x %f ctrl(c); compute x %f ctrl(d);
                 job(c) { S }; job(d) { T }; undo { ... }; job(%f) { body of @f }

    Callers that differ in one control toggle together, and a single control needs no ancilla.
    """

    matches = AtCall

    def rewrite(self, job: JobOp, at: AtCall, rewriter: PatternRewriter) -> None:
        site = self.lowering.arrive(job, at)
        if site is not None and len(site.arrived) == site.callers > 1 and not site.moves:
            callers, site.arrived = list(site.arrived), {}
            _run_body(self.lowering, site.callee, site.wires, callers, rewriter)


def _run_body(
    lowering: Lowering,
    callee: Callee,
    wires: Runs,
    callers: Sequence[JobOp],
    rewriter: PatternRewriter,
) -> None:
    controls, *others = fewest_conditions([job.controls for job in callers])
    ops: list[Operation] = []
    if others or needs_anchor(controls.states, callee):
        controls = flag(ops, controls, *others)
    waiting = lowering.advance_all(rewriter, callers)
    if ops or len(waiting) > 1:
        waiting = lowering.hold(rewriter, ops, waiting)
    lowering.start(rewriter, lowering.cursors.body(callee), wires, controls, waiting)


def fewest_conditions(exclusive: Sequence[Controls]) -> list[Controls]:
    """
    Joins conditions that differ in one control. Those that end in the same qubit come out side by
    side, where lowering lets them share gates.
    """
    kept: dict[tuple[tuple[int, ...], str], Controls] = {}
    for condition in exclusive:
        qubits, states = tuple(map(id, condition.qubits)), condition.states
        index = len(states) if kept else 0  # for speed
        while index:
            index -= 1
            twin = states[:index] + ("1" if states[index] == "0" else "0") + states[index + 1 :]
            if kept.pop((qubits, twin), None):
                condition = condition.without(index)
                qubits, states = qubits[:index] + qubits[index + 1 :], condition.states
                index = len(states)
        kept[qubits, states] = condition
    if len(kept) == 1:  # for speed
        return list(kept.values())
    groups: dict[object, list[Controls]] = {}
    for (qubits, _), condition in kept.items():
        groups.setdefault(qubits[-1:], []).append(condition)
    return [condition for group in groups.values() for condition in group]


class GatherParkedCalls(JobRule[AtSideCall]):
    """
    Compiles the cheapest calls off the spine in a batch of their own. Jobs that could move at the
    same time exclude each other, so these calls merge like any others.

        batch { job(c) { enter @f; S }; job(d) { enter @g; T } }
            →    batch { job(c) { S }; job(d) { T } };
                 batch { job(c) { enter @f }; job(d) { enter @g } }

    The scheduler parks such a job until nothing else in its batch can move, so that the calls of
    other levels of the recursion can join it.
    """

    matches = AtSideCall

    def rewrite(self, job: JobOp, at: AtSideCall, rewriter: PatternRewriter) -> None:
        lowering, lot = self.lowering, self.lowering.park(job, at)
        assert lot is not None
        jobs = lot.take(several=lowering.strategy == "merge")
        starts = [self._call(each) for each in jobs]
        plan = lowering.plan(starts)
        lowering.advance_all(rewriter, jobs)
        lowering.open(rewriter, BatchOp(plan.moves), plan)
        lowering.fill(rewriter, starts, ())

    def _call(self, job: JobOp) -> Start:
        call = cast(EnterOp, self.lowering.cursors.of(job).statement)
        at = self.lowering.cursors.call(self.lowering.summaries.callee(call))
        return Start(at, runs.select(job.wires.data, call.wires.data), job.controls)


class CloseBatch(Rule):
    """
    Ends the last batch when it is empty, which lets the one before it go on.

        batch { job(c) { S } }; batch { }    →    batch { job(c) { S } }
    """

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if type(op) is BatchOp and has_ended(op) and op.mark is None:
            self.lowering.close(rewriter)


def has_ended(batch: BatchOp) -> bool:
    return batch.next_op is None and batch.block.first_op is None
