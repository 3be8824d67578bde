"""
The rules of the paper's `compile`, as patterns on jobs. `job(c) { S }` is S under the controls c.

The rule for `if` has already been applied, by `pbp-specialize`.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.ir import Block
from xdsl.pattern_rewriter import PatternRewriter, op_type_rewrite_pattern

from pbp_dialect import runs
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp
from pbp_dialect.qgate import SWAP, AllocOp, Controls, GateOp
from pbp_passes.merge.jobs import JobOp, Rule, emit, flag
from pbp_passes.merge.size import parallel_arms
from pbp_passes.merge.summaries import is_trivial
from pbp_passes.rewriting import mirrored


class Skip(Rule):
    """
    Ends a job that has no statement left, and undoes what was computed for it.

        compute; job(c) { }    →    compute; uncompute
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if op.statement is None and op.site is None:
            if op.undo:
                rewriter.insert(mirrored(op.undo))
            rewriter.erase(op)


class ApplyGates(Rule):
    """
    The rules for a gate and for a sequence: emits the gates that a job starts with.

        job(c) { apply g; S }    →    qgate.gate g ctrl(c); job(c) { S }
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if type(op.statement) is not ApplyOp:
            return
        gates: list[GateOp] = []
        while type(gate := op.statement) is ApplyOp:
            qubits, states = self.lowering.qubits_at(op, gate.wires.data), gate.states.data
            controls = op.controls.then(qubits[: len(states)], states) if states else op.controls
            gates.append(GateOp(gate.gate, qubits[len(states) :], controls, gate.location))
            op.advance()
        rewriter.insert(gates)
        rewriter.notify_op_modified(op)


@dataclass
class FlagManyControls(Rule):
    """
    Replaces many controls by one flag, unless they are needed only once more.

        job(a, b, c, d) { S }    →    compute x %f ctrl(a, b, c, d); job(%f) { S }
    """

    limit: int

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if len(op.controls.states) <= self.limit or op.statement is None:
            return
        if type(op.statement) is BranchOp or not op.is_last:
            op.controls = flag(rewriter, op, op.controls)
            rewriter.notify_op_modified(op)


class SplitQcase(Rule):
    """
    The rule for `qcase`: one job for each arm.

        job(c) { branch q case "0" { A } case "1" { B }; S }
            →    job(c, not q) { A }; job(c, q) { B }; job(c) { S }, which waits for both

    Where a permutation will move `q`, an arm that may have to wait gets a flag at once, and keeps
    it until all arms have ended.
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if type(branch := op.statement) is not BranchOp:
            return
        op.advance()
        summaries, batch = self.lowering.summaries.of, op.batch
        qubits = self.lowering.qubits_at(op, branch.wires.data)
        cases = [case for case in branch.cases() if summaries[case[1]].all_gates]
        if not cases:
            rewriter.notify_op_modified(op)
            return
        # The newest job runs first. Arms without calls go last here, so that they have ended
        # before any permutation below this branch begins.
        cases.reverse()
        cases.sort(key=lambda case: not summaries[case[1]].calls)
        will_move = bool(batch.moved) and not batch.moved.isdisjoint(qubits)
        parent = _holder(op, rewriter) if will_move else op
        for label, arm in cases:
            controls = op.controls.then(qubits, label)
            if will_move and summaries[arm].calls:
                controls = flag(rewriter, parent, controls)
            job = self.lowering.start(JobOp(batch, controls, op.wires, (parent,)), arm)
            if branch is not op.spine:
                job.spine = None
            rewriter.insert(job, batch.end)


class SplitInWidth(Rule):
    """
    The paper's in-width strategy: arms with calls run side by side, each on its own register.

        job(c) { branch q case "0" { A } case "1" { B } }
            →    flags %f0, %f1; swap the qubits of A into %r0 ctrl(%f0), of B into %r1 ctrl(%f1);
                 job(%f0) { A on %r0 }; job(%f1) { B on %r1 }
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        lowering, branch = self.lowering, op.statement
        if type(branch) is not BranchOp:
            return
        if not (parallel := parallel_arms(branch, lowering.summaries)):
            return
        op.advance()
        holder = _holder(op, rewriter)
        qubits = lowering.qubits_at(op, branch.wires.data)
        flags = [
            (flag(rewriter, holder, op.controls.then(qubits, label)), arm)
            for label, arm in branch.cases()
            if lowering.summaries.of[arm].all_gates
        ]
        for control, arm in flags:
            job = JobOp(op.batch, control, op.wires, (holder,))
            if arm in parallel:
                job.wires = self._swap_out(job, arm, holder, rewriter)
            rewriter.insert(lowering.start(job, arm), op.batch.end)

    def _swap_out(
        self, job: JobOp, arm: Block, holder: JobOp, rewriter: PatternRewriter
    ) -> runs.Runs:
        qubits, wires = self.lowering.qubits, list(runs.wires(job.wires))
        for index in runs.wires(self.lowering.planner.footprints.of[arm].used):
            alloc = AllocOp()
            swap = GateOp(SWAP, (qubits[wires[index]], alloc.qubit), job.controls)
            emit(rewriter, (alloc, swap), holder)
            wires[index] = len(qubits)
            qubits.append(alloc.qubit)
        return runs.joined((wire, wire + 1) for wire in wires)


def _holder(job: JobOp, rewriter: PatternRewriter) -> JobOp:
    """An empty job between `job` and its arms, which undoes its ops when the last arm has ended."""
    return rewriter.insert(JobOp(job.batch, job.controls, job.wires, (job,)), job.batch.end)


class DropIdleCall(Rule):
    """
    Passes over a call that leads to no gate.

        job(c) { enter @idle; S }    →    job(c) { S }
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        call = op.statement
        if type(call) is EnterOp and not self.lowering.summaries.callee(call).summary.all_gates:
            op.advance()
            rewriter.notify_op_modified(op)


class InlineCall(Rule):
    """
    The rule for a call that merges with no other: its body runs under the caller's controls.

        job(c) { enter @f; S }    →    job(c) { body of @f }; job(c) { S }, which waits for it
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if type(call := op.statement) is not EnterOp:
            return
        if self.lowering.strategy in ("in-depth", "in-width"):
            body = self.lowering.summaries.callee(call).block
            wires = runs.select(op.wires, call.wires.data)
        elif call is op.spine:
            site, wires = op.site_of(call)
            body = site.callee.block
            at_once = site.is_private if self.lowering.strategy == "merge" else site.callers == 1
            if not at_once or needs_anchor(op.controls, body):
                return
        else:
            return
        if op.is_last:
            op.wires = wires
            rewriter.notify_op_modified(self.lowering.start(op, body))
        else:
            op.advance()
            job = JobOp(op.batch, op.controls, wires, (op,))
            rewriter.insert(self.lowering.start(job, body), op.batch.end)


def needs_anchor(controls: Controls, body: Block) -> bool:
    """Whether a flag is cheaper than putting `controls` on every statement of `body`."""
    return len(controls.states) > 1 and not is_trivial(body)
