"""
The rules for `pbp.within { A } apply { B }`, which the paper does not have.

A runs in a batch of its own, so its gates stand together after a mark. Their mirror image then
waits for B.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import cast

from xdsl.ir import Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter
from xdsl.rewriter import InsertPoint, Rewriter

from pbp_dialect import runs
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import EnterOp, WithinOp
from pbp_dialect.pbp.instances import only_statement
from pbp_dialect.pbp.jobs import APPLY, COMPUTE, BatchOp, JobOp, MarkOp, UndoOp
from pbp_dialect.pbp.usage import passed
from pbp_dialect.qgate import NO_CONTROLS, AllocOp, ComputeOp, GateOp, ReleaseOp
from pbp_passes.analysis.commutation import changed_by, touched_by
from pbp_passes.merge.batches import Lot
from pbp_passes.merge.cursors import Cursor
from pbp_passes.merge.jobs import JobRule, Lowering, Rule, flag, new_job
from pbp_passes.merge.optimize_rules import has_ended
from pbp_passes.merge.sites import Opening
from pbp_passes.merge.summaries import Summaries
from pbp_passes.rewriting import mirrored


def _openings(lowering: Lowering, job: JobOp, at: Cursor[WithinOp]) -> list[Opening]:
    """What the plan has for a `within` on the spine: one for each job that is still to come."""
    if at.statement is not at.spine:
        return []
    return lowering.batches[-1].plan.openings[at.statement, job.wires.data]


def park_within(lowering: Lowering, job: JobOp, at: Cursor[WithinOp]) -> Lot | None:
    """Notes that `job` stands at calls that the plan does not cover, if it does."""
    compute, action = (lowering.summaries.of[region.block] for region in at.statement.regions)
    lots = lowering.batches[-1].lots
    if openings := _openings(lowering, job, at):
        if compute.calls and not openings[-1].is_closed:
            return lots["on the spine"].add(job, 2 * compute.weight)
    elif lowering.strategy == "merge" and (compute.calls or action.calls):
        return lots["off the spine"].add(job, 2 * compute.weight + action.weight)
    return None


class OpenWithin(JobRule[WithinOp]):
    """
    As a rule a `within` is *isolated*: it runs from start to end while all other jobs rest. Where
    its controls fail, A then meets its own inverse, so only B needs them.

        job(c) { within { A } apply { B }; S }
            →    job(c) { S }; mark; batch { undo { }; job(c) { B } }; batch mirror { job() { A } }

    If B is on the spine and must merge with calls of other jobs, those run between A and its
    inverse, so A keeps the controls. If A has calls, it is parked first, to run with others.

        job(c) { within { A } apply { B }; S }
            →    job(c) { S }; undo { }; job(c) { B }; mark; batch mirror { job(c) { A } }

    Off the spine, the cheapest parked ones open together, where that at least halves the bodies
    that they reach. Otherwise each is isolated in turn.

        job(c) { within { A } apply { B } }; job(d) { within { C } apply { D } }
            →    mark; batch { undo { }; job(c) { B }; job(d) { D } };
                 batch mirror { job(c) { A }; job(d) { C } }
    """

    matches = "within"

    def rewrite(self, job: JobOp, at: Cursor[WithinOp], rewriter: PatternRewriter) -> None:
        lowering, openings = self.lowering, _openings(self.lowering, job, at)
        if (lot := park_within(lowering, job, at)) is None:
            _open(lowering, [job], rewriter, isolate=not openings or openings[-1].is_closed)
            return
        jobs = lot.take()
        withins = [lowering.cursors.of(each).statement for each in jobs]
        if openings or _share_much(withins, lowering.summaries):
            _open(lowering, jobs, rewriter, isolate=False)
        else:
            lot.put_back_singly(jobs[1:])
            _open(lowering, jobs[:1], rewriter, isolate=True)


def _share_much(withins: Sequence[WithinOp], summaries: Summaries) -> bool:
    def reached(some: Sequence[WithinOp]) -> int:
        blocks = [region.block for op in some for region in op.regions]
        callees = [summaries.callee(call) for block in blocks for call in summaries.of[block].calls]
        return sum([callee.summary.size for callee in summaries.reached(callees)])

    limit = 2 * reached(withins)
    for op in withins:
        limit -= reached([op])
        if limit <= 0:
            return True
    return False


def _open(
    lowering: Lowering, jobs: Sequence[JobOp], rewriter: PatternRewriter, isolate: bool
) -> None:
    """The jobs stand at `within`s that are all on the spine, or all off it."""
    cursors: list[Cursor[WithinOp]] = [lowering.cursors.of(job) for job in jobs]
    ops: list[Operation] = []
    ancillas: dict[int, SSAValue] = {}
    computes: list[JobOp] = []
    actions: list[JobOp] = []
    for job, at in zip(jobs, cursors, strict=True):
        within, openings = at.statement, _openings(lowering, job, at)
        new = (
            openings.pop().scratch if openings else lowering.planner.new_wires(within.scratch.data)
        )
        wires, controls = runs.joined((*job.wires.data, (new.start, new.stop))), job.controls
        if lowering.summaries.of[within.compute.block].all_gates:
            guard = NO_CONTROLS if isolate else controls
            if len(guard.states) > 1:
                # With one control in front, the gates of A can be computes.
                guard = flag(ops, guard)
                controls = (
                    controls if type(only_statement(within.action.block)) is EnterOp else guard
                )
            computes.append(new_job(at.inside(COMPUTE), wires, guard))
        actions.append(new_job(at.inside(APPLY), wires, controls))
        for wire in new:
            ops.append(alloc := AllocOp())
            ancillas[wire] = alloc.qubit

    waiting = lowering.advance_all(rewriter, jobs)
    on_spine = cursors[0].statement is cursors[0].spine
    if isolate or not on_spine:
        lowering.open(rewriter, actions, lowering.batches[-1].plan if on_spine else None)
        waiting = ()
    lowering.fill(rewriter, actions, lowering.hold(rewriter, ops, waiting, ancillas))
    if computes:
        paired = all(lowering.summaries.usages.is_pair(at.statement) for at in cursors)
        guards = [qubit for job in computes for qubit in job.controls.qubits if paired]
        lowering.emit(rewriter, [mark := MarkOp()])
        lowering.open(rewriter, computes, None, (mark.task, *dict.fromkeys(guards)), paired)
        lowering.fill(rewriter, computes)


class MirrorWithin(Rule):
    """
    Ends the batch that ran A, and holds back the inverse of its gates until B has ended.

        mark; G; batch { undo { }; ... }; batch mirror { }    →    G; batch { undo { G† }; ... }

    Where A is classical, each gate that meets the same bits in G and G† becomes a compute. That is
    checked on the gates, since merging adds its own: a permutation in A may displace a qubit that
    B changes.
    """

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if type(op) is not BatchOp or not has_ended(op) or (mark := op.mark) is None:
            return
        undo = op.mirrors_into
        assert undo is not None
        if op.paired is not None:
            gates = list(_since(mark))
            for gate in _pairable(gates, self._changed_by_work(undo, gates), set(op.guards)):
                compute = ComputeOp(gate.gate, gate.targets, gate.controls, gate.location)
                rewriter.replace(gate, compute, ())
        Rewriter.insert_op(mirrored(list(_since(mark))), InsertPoint.at_start(undo.block))
        rewriter.notify_op_modified(undo)
        self.lowering.close(rewriter)
        rewriter.erase(mark)

    def _changed_by_work(self, undo: UndoOp, gates: Sequence[Operation]) -> set[SSAValue]:
        """The qubits of `gates` that the jobs for `undo`, which have not begun, may change."""
        lowering, changed = self.lowering, 0
        for job in (use.operation for use in undo.task.uses):
            if type(job) is JobOp:
                usage = lowering.summaries.usages.onwards(lowering.cursors.of(job).statement)
                changed |= passed(usage.changed, job.wires.data)
        qubits = {qubit for gate in gates for qubit in gate.operands if qubit in lowering.wire_of}
        return {qubit for qubit in qubits if changed >> lowering.wire_of[qubit] & 1}


def _since(mark: MarkOp) -> Iterator[Operation]:
    """The gates after a mark. Its batch is still to come."""
    op: Operation = mark
    while type(op := cast(Operation, op.next_op)) is not BatchOp:
        yield op


def _pairable(
    ops: Sequence[Operation], changed: set[SSAValue], guards: set[SSAValue]
) -> Iterator[GateOp]:
    """
    Follows the mirror image of `ops`, in which a gate on a changed qubit changes its targets too.
    A gate on an ancilla that comes and goes in `ops` has no image on the same qubits.

    Under guards, other jobs may change any qubit between the halves. The promise of a compute then
    holds only for a gate that has a guard first, and more than that and one target.
    """
    gone = {op.qubit for op in ops if type(op) is ReleaseOp}
    for op in reversed(ops):
        if not changed.isdisjoint(touched_by(op)):
            changed.update(changed_by(op))
        elif type(op) is GateOp and gone.isdisjoint(op.operands):
            if guards:
                if len(op.operands) > 2 and op.operands[0] in guards:
                    yield op
            elif op.gate.data.kind is Kind.X or op.states.data:
                yield op
