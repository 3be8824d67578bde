"""
The rules of the paper's `optimize`, as patterns on jobs and batches.

Its rules for a sequence and a `qcase` are those of `compile`: jobs that must wait simply stay in
the batch. Its contextual list is the batch's parked jobs.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count

from xdsl.pattern_rewriter import PatternRewriter, op_type_rewrite_pattern
from xdsl.rewriter import InsertPoint

from pbp_dialect.pbp import EnterOp
from pbp_dialect.qgate import NO_CONTROLS, Controls
from pbp_passes.merge.compile_rules import needs_anchor
from pbp_passes.merge.jobs import BatchOp, JobOp, Rule, flag
from pbp_passes.rewriting import mirrored

_GAP = 3


class MergeCall(Rule):
    """
    Merging: a call on the spine waits for the other callers of its body. The last one starts it.

        job(c) { enter @f; S }; job(d) { enter @f; T }
            →    job(c or d) { body of @f }; job(c) { S }; job(d) { T }, which wait for it
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if type(call := op.statement) is not EnterOp or call is not op.spine:
            return
        site, wires = op.site_of(call)
        op.advance()
        rewriter.has_done_action = True
        callers = op.batch.arrived.setdefault(site, [])
        callers.append((op, wires))
        if len(callers) == site.callers:
            body = JobOp(op.batch, NO_CONTROLS, site.wires, [job for job, _ in callers])
            body.site = site
            rewriter.insert(body, op.batch.end)


class Anchor(Rule):
    """
    Anchoring: each caller toggles one ancilla, and the body runs under that.

        job(c or d) { S }    →    compute x %a ctrl(c); compute x %a ctrl(d); job(%a) { S }

    Callers that differ in one control toggle together, and a single control needs no ancilla.
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if (site := op.site) is None:
            return
        conditions = fewest_conditions(job.controls for job, _ in op.batch.arrived.pop(site))
        if len(conditions) > 1 or needs_anchor(conditions[0], site.callee.block):
            op.controls = flag(rewriter, op, *conditions)
        else:
            op.controls = conditions[0]
        op.site = None
        rewriter.notify_op_modified(self.lowering.start(op, site.callee.block))


def fewest_conditions(exclusive: Iterable[Controls]) -> list[Controls]:
    """
    Joins conditions that differ in one control. Those that end in the same qubit come out side by
    side, where lowering lets them share gates.
    """
    kept: dict[Controls, None] = {}
    for condition in exclusive:
        index = len(condition.states) if kept else 0
        while index:
            index -= 1
            twin = condition.flipped(index)
            if twin in kept:
                del kept[twin]
                condition = condition.without(index)
                index = len(condition.states)
        kept[condition] = None
    groups: dict[object, list[Controls]] = {}
    for condition in kept:
        groups.setdefault(condition.qubits[-1:], []).append(condition)
    return [condition for group in groups.values() for condition in group]


@dataclass
class ParkSideCall(Rule):
    """
    A call off the spine waits until nothing else in the batch can move, so that the calls of other
    levels of the recursion can join it.

        job(c) { enter @side; S }    →    the same, parked
    """

    _arrivals: Iterator[int] = field(default_factory=count)

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if type(call := op.statement) is EnterOp and call is not op.spine:
            op.advance()
            rewriter.has_done_action = True
            weight = self.lowering.summaries.callee(call).summary.weight
            heapq.heappush(op.batch.parked, (weight, next(self._arrivals), op, call))


class GatherParkedCalls(Rule):
    """
    Compiles the cheapest parked calls in a batch of their own. Jobs that are parked at the same
    time exclude each other, so these calls merge like any others.

        batch { job(c) { enter @f; S }; job(d) { enter @g; T } }
            →    batch { job(c) { enter @f }; job(d) { enter @g } };
                 batch { job(c) { S }; job(d) { T } }

    It stops at the first call that costs several times more than the one before. That call can
    still be joined by others, once the cheap ones let their jobs move on.
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: BatchOp, rewriter: PatternRewriter) -> None:
        if not op.parked:
            return
        taken = [heapq.heappop(op.parked)]
        while (
            self.lowering.strategy == "merge"
            and op.parked
            and op.parked[0][0] <= _GAP * (taken[-1][0] + 1)
        ):
            taken.append(heapq.heappop(op.parked))
        plan = self.lowering.planner.plan([(call, job.wires) for _, _, job, call in taken])
        batch = BatchOp(plan, self.lowering.qubits, [job for _, _, job, _ in taken])
        rewriter.notify_op_modified(op)
        rewriter.insert(batch, InsertPoint.after(op))
        for _, _, parked, call in taken:
            controls = parked.controls
            if not batch.moved.isdisjoint(controls.qubits):
                controls = flag(rewriter, batch, controls)
            job = JobOp(batch, controls, parked.wires)
            job.statement, job.stop, job.spine = call, call.next_op, call
            rewriter.insert(job, batch.end)


class CloseBatch(Rule):
    """
    Ends a batch that has no job left, which wakes the jobs whose calls it compiled.

        compute; batch { }    →    compute; uncompute
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: BatchOp, rewriter: PatternRewriter) -> None:
        assert op.end.block.first_op is None, "every job ends once no call is parked"
        rewriter.insert(mirrored(op.undo))
        rewriter.erase(op)
