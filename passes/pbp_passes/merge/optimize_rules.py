"""
The rules of the paper's `optimize`, as patterns on jobs and batches.

Its rules for a sequence and a `qcase` are those of `compile`: a job that must wait simply stays in
its batch. Its contextual list is the jobs that stand at calls off the spine.
"""

from __future__ import annotations

from collections.abc import Sequence

from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter

from pbp_dialect import runs
from pbp_dialect.pbp import EnterOp
from pbp_dialect.pbp.jobs import BatchOp, JobOp
from pbp_dialect.qgate import Controls
from pbp_dialect.runs import Runs
from pbp_passes.merge.batches import Lot
from pbp_passes.merge.compile_rules import needs_anchor
from pbp_passes.merge.cursors import Cursor
from pbp_passes.merge.jobs import JobRule, Lowering, Rule, flag, new_job
from pbp_passes.merge.summaries import Callee


class Anchor(JobRule[EnterOp]):
    """
    Anchoring: the only caller of a body toggles an ancilla, and the body runs under that.

        job(a, b) { enter @f; S }
            →    compute x %f ctrl(a, b); job(a, b) { S }; undo { ... }; job(%f) { body of @f }
    """

    matches = "call"

    def rewrite(self, job: JobOp, at: Cursor[EnterOp], rewriter: PatternRewriter) -> None:
        lowering, call = self.lowering, at.statement
        callee = lowering.summaries.callee(call)
        if lowering.is_only_caller(job, call) and needs_anchor(lowering, job.states.data, callee):
            _run_body(
                lowering, callee, runs.select(job.wires.data, call.wires.data), [job], rewriter
            )


class MergeCall(JobRule[EnterOp]):
    """
    Merging: once all callers of a body have arrived, they toggle one ancilla, and the body runs
    once under it.

        job(c) { enter @f; S }; job(d) { enter @f; T }
            →    compute x %f ctrl(c); compute x %f ctrl(d);
                 job(c) { S }; job(d) { T }; undo { ... }; job(%f) { body of @f }

    Callers that differ in one control toggle together, and a single control needs no ancilla.
    """

    matches = "call"

    def rewrite(self, job: JobOp, at: Cursor[EnterOp], rewriter: PatternRewriter) -> None:
        site = self.lowering.arrive(job, at.statement)
        if site is not None and len(site.arrived) == len(site.parents) > 1 and not site.moves:
            callers, site.arrived = list(site.arrived), {}
            _run_body(self.lowering, site.callee, site.wires, callers, rewriter)


def _run_body(
    lowering: Lowering, callee: Callee, wires: Runs, callers: list[JobOp], rewriter: PatternRewriter
) -> None:
    controls, *others = fewest_conditions([job.controls for job in callers])
    ops: list[Operation] = []
    if others or needs_anchor(lowering, controls.states, callee):
        controls = flag(ops, controls, *others)
    waiting = lowering.advance_all(rewriter, callers)
    if ops or len(waiting) > 1:
        waiting = lowering.hold(rewriter, ops, waiting)
    lowering.start(rewriter, callee.start, wires, controls, waiting)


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


class GatherParkedCalls(JobRule[EnterOp]):
    """
    Compiles the cheapest calls off the spine in a batch of their own. Jobs that could move at the
    same time exclude each other, so these calls merge like any others.

        batch { job(c) { enter @f; S }; job(d) { enter @g; T } }
            →    batch { job(c) { S }; job(d) { T } };
                 batch { job(c) { enter @f }; job(d) { enter @g } }

    The scheduler parks such a job until nothing else in its batch can move, so that the calls of
    other levels of the recursion can join it.
    """

    matches = "side call"

    def rewrite(self, job: JobOp, at: Cursor[EnterOp], rewriter: PatternRewriter) -> None:
        lowering = self.lowering
        jobs = park_call(lowering, job, at).take(several=lowering.strategy == "merge")
        calls = [self._call(each, lowering.cursors.of(each).statement) for each in jobs]
        lowering.advance_all(rewriter, jobs)
        lowering.open(rewriter, calls)
        lowering.fill(rewriter, calls)

    @staticmethod
    def _call(job: JobOp, call: EnterOp) -> JobOp:
        wires = runs.select(job.wires.data, call.wires.data)
        return new_job((call.callee.data, ()), wires, job.controls)


def park_call(lowering: Lowering, job: JobOp, at: Cursor[EnterOp]) -> Lot:
    weight = lowering.summaries.callee(at.statement).summary.weight
    return lowering.batches[-1].lots["calls"].add(job, weight)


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


RULES = MergeCall, Anchor, GatherParkedCalls, CloseBatch
