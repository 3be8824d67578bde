"""
The rules of the paper's `compile`, as patterns on jobs. `job(c) { S }` is a `pbp.job` with the
controls c and the statements S ahead of it, and `undo { G }` is a `pbp.undo`.

The rule for `if` has already been applied, by `pbp-specialize`.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.ir import Block, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter

from pbp_dialect import runs
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.instances import RunsAttr
from pbp_dialect.pbp.jobs import JobOp, Place, PlaceAttr, UndoOp, trusted
from pbp_dialect.pbp.usage import as_runs
from pbp_dialect.qgate import SWAP, AllocOp, Controls, GateOp
from pbp_dialect.qgate.shortcuts import taken
from pbp_passes.merge.cursors import Cursor
from pbp_passes.merge.jobs import JobRule, Lowering, Rule, flag
from pbp_passes.merge.summaries import Callee
from pbp_passes.rewriting import phase


class Skip(JobRule[Operation]):
    """
    Passes over a statement that leads to no gate. As with every rule, a job with nothing left ends.

        job(c) { enter @idle; S }    →    job(c) { S }
    """

    matches = "idle"

    def rewrite(self, job: JobOp, at: Cursor[Operation], rewriter: PatternRewriter) -> None:
        self.lowering.advance(rewriter, job, at)


class ApplyGates(JobRule[Operation]):
    """
    The rules for a gate and for a sequence: emits the gates that a job starts with. Under controls,
    `gphase` is `ph` on one of them. It goes last, where a tree can tell which arm it belongs to.
    A statement that stands for many gates, such as a table, counts as one.

        job(c) { apply g; S }    →    qgate.gate g ctrl(c); job(c) { S }
    """

    matches = "gate"

    def rewrite(self, job: JobOp, at: Cursor[Operation], rewriter: PatternRewriter) -> None:
        lowering, outer, wires = self.lowering, job.controls, job.wires.data
        gates: list[Operation] = []
        phases: list[Operation] = []
        op, steps = at.statement, 0
        while type(op) is ApplyOp or isinstance(op, CompoundStatement):
            if isinstance(op, ApplyOp):
                qubits, states = lowering.qubits_at(wires, op.wires.data), op.states.data
                if qubits or not outer.states:
                    controls = outer.then(qubits[: len(states)], states)
                    gates.append(GateOp(op.gate, qubits[len(states) :], controls, op.location))
                else:
                    phases += phase(op.gate.data.angle, outer, op.location)
            else:
                sets = (lowering.qubits_at(wires, runs.wires(w)) for w in (op.read, op.changed))
                gates += op.applied(outer, *sets)
            op, steps = op.next_op, steps + 1
        lowering.emit(rewriter, gates + phases)
        lowering.advance(rewriter, job, at, steps)


@dataclass
class FlagManyControls(JobRule[Operation]):
    """
    Replaces many controls by one flag, unless they are needed only once more.

        job(a, b, c, d) { S }    →    compute x %f ctrl(a, b, c, d); undo { ... }; job(%f) { S }
    """

    limit: int

    def rewrite(self, job: JobOp, at: Cursor[Operation], rewriter: PatternRewriter) -> None:
        controls = job.controls
        if len(controls.states) > self.limit and (at.sort == "branch" or not at.is_last):
            ops: list[Operation] = []
            controls = flag(ops, controls)
            job.redirect(controls, self.lowering.hold(rewriter, ops, job.waiting))
            # An op works only for earlier ones.
            job.detach()
            rewriter.insert(job, self.lowering.batches[-1].end)


class SplitQcase(JobRule[BranchOp]):
    """
    The rule for `qcase`: one job for each arm.

        job(c) { branch q case "0" { A } case "1" { B }; S }
            →    job(c) { S }, which waits for job(c, not q) { A } and job(c, q) { B }

    Where a permutation may displace `q`, the arms with calls get flags at once, which last until
    all arms have ended, and they wait for the arms without calls.
    """

    matches = "branch"

    def rewrite(self, job: JobOp, at: Cursor[BranchOp], rewriter: PatternRewriter) -> None:
        lowering, outer, wires = self.lowering, job.controls, job.wires.data
        qubits = lowering.qubits_at(wires, at.statement.wires.data)
        calling: list[tuple[Place, Controls]] = []
        plain: list[tuple[Place, Controls]] = []
        # The newest job runs first.
        for label, arm in reversed(at.statement.cases()):
            if (summary := lowering.summaries.of[arm]).all_gates:
                arms = calling if summary.calls else plain
                arms.append((at.inside(label), outer.then(qubits, label)))
        waiting = lowering.advance(rewriter, job, at)
        if displaced := bool(calling) and lowering.may_move(qubits):
            ops: list[Operation] = []
            calling = [(start, flag(ops, controls)) for start, controls in calling]
            waiting = lowering.hold(rewriter, ops, waiting)
        jobs = [lowering.start(rewriter, start, wires, c, waiting) for start, c in calling]
        if displaced and plain:
            waiting = lowering.hold(rewriter, (), [each.task for each in jobs])
        for start, controls in plain:
            lowering.start(rewriter, start, wires, controls, waiting)


class SplitInWidth(JobRule[BranchOp]):
    """
    The paper's in-width strategy: arms with calls run side by side, each on its own register.

        job(c) { branch q case "0" { A } case "1" { B } }
            →    flags %f0, %f1; swap the qubits of A into %r0 ctrl(%f0), of B into %r1 ctrl(%f1);
                 undo { ... }; job(%f0) { A on %r0 }; job(%f1) { B on %r1 }
    """

    matches = "branch"

    def rewrite(self, job: JobOp, at: Cursor[BranchOp], rewriter: PatternRewriter) -> None:
        lowering = self.lowering
        if not (parallel := set(lowering.summaries.parallel_arms(at.statement))):
            return
        qubits = lowering.qubits_at(job.wires.data, at.statement.wires.data)
        ops: list[Operation] = []
        ancillas: dict[int, SSAValue] = {}
        arms = [
            (label, arm, flag(ops, job.controls.then(qubits, label)))
            for label, arm in at.statement.cases()
            if lowering.summaries.of[arm].all_gates
        ]
        placed = [
            self._swap_out(job, arm, control, ops, ancillas) if arm in parallel else job.wires.data
            for _, arm, control in arms
        ]
        waiting = lowering.hold(rewriter, ops, lowering.advance(rewriter, job, at), ancillas)
        for (label, _, control), wires in zip(arms, placed, strict=True):
            lowering.start(rewriter, at.inside(label), wires, control, waiting)

    def _swap_out(
        self,
        job: JobOp,
        arm: Block,
        control: Controls,
        ops: list[Operation],
        ancillas: dict[int, SSAValue],
    ) -> runs.Runs:
        planner, wires = self.lowering.planner, list(runs.wires(job.wires.data))
        used = as_runs(planner.summaries.usages.of(arm).used)
        for index, wire in zip(runs.wires(used), planner.new_wires(runs.length(used)), strict=True):
            alloc = AllocOp()
            ops += alloc, GateOp(SWAP, (self.lowering.qubits[wires[index]], alloc.qubit), control)
            wires[index], ancillas[wire] = wire, alloc.qubit
        return runs.joined((wire, wire + 1) for wire in wires)


class InlineCall(JobRule[EnterOp]):
    """
    The rule for a call that merges with no other: its body runs under the caller's controls.

        job(c) { enter @f; S }    →    job(c) { S }, which waits for job(c) { body of @f }
    """

    matches = "call"

    def rewrite(self, job: JobOp, at: Cursor[EnterOp], rewriter: PatternRewriter) -> None:
        lowering, call = self.lowering, at.statement
        callee, states = lowering.summaries.callee(call), job.states.data
        if needs_anchor(lowering, states, callee) or not lowering.is_only_caller(job, call):
            return
        body, wires = callee.start, runs.select(job.wires.data, call.wires.data)
        if at.is_last:  # for speed
            job.place, job.wires = trusted(PlaceAttr, body), trusted(RunsAttr, wires)
            rewriter.notify_op_modified(job)
        else:
            lowering.start(rewriter, body, wires, job.controls, lowering.advance(rewriter, job, at))


def needs_anchor(lowering: Lowering, states: str, callee: Callee) -> bool:
    """Whether a flag is cheaper than controls with `states` on every statement of a body."""
    return len(states) > 1 and lowering.summaries.merges and not callee.is_trivial


class Undo(Rule):
    """
    Emits what was held back for work that has now ended.

        undo { uncompute; release }    →    uncompute; release
    """

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if type(op) is not UndoOp or not self.lowering.is_free(op):
            return
        if "spare" not in op.properties or op.next_op is None:
            self.lowering.emit(rewriter, taken(op.block))
            rewriter.erase(op)


RULES = Skip, ApplyGates, SplitInWidth, SplitQcase, InlineCall, Undo
