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
from pbp_dialect.pbp import ApplyOp
from pbp_dialect.pbp.instances import RunsAttr
from pbp_dialect.pbp.jobs import JobOp, UndoOp, trusted
from pbp_dialect.pbp.usage import as_runs
from pbp_dialect.qgate import SWAP, AllocOp, Controls, GateOp
from pbp_dialect.qgate.shortcuts import taken
from pbp_passes.merge.cursors import AtBranch, AtCall, AtCompound, AtGate, AtIdle, Cursor
from pbp_passes.merge.jobs import JobRule, Rule, flag
from pbp_passes.merge.size import parallel_arms
from pbp_passes.merge.summaries import Callee
from pbp_passes.rewriting import phase


class Skip(JobRule[AtIdle]):
    """
    Passes over a statement that leads to no gate. As with every rule, a job with nothing left ends.

        job(c) { enter @idle; S }    →    job(c) { S }
    """

    matches = AtIdle

    def rewrite(self, job: JobOp, at: AtIdle, rewriter: PatternRewriter) -> None:
        self.lowering.advance(rewriter, job, at)


class ApplyGates(JobRule[AtGate]):
    """
    The rules for a gate and for a sequence: emits the gates that a job starts with. Under controls,
    `gphase` is `ph` on one of them. It goes last, where a tree can tell which arm it belongs to.

        job(c) { apply g; S }    →    qgate.gate g ctrl(c); job(c) { S }
    """

    matches = AtGate

    def rewrite(self, job: JobOp, at: AtGate, rewriter: PatternRewriter) -> None:
        lowering, outer, wires = self.lowering, job.controls, job.wires.data
        gates: list[Operation] = []
        phases: list[Operation] = []
        op, steps = at.statement, 0
        while type(op) is ApplyOp:
            qubits, states = lowering.qubits_at(wires, op.wires.data), op.states.data
            if qubits or not outer.states:
                controls = outer.then(qubits[: len(states)], states)
                gates.append(GateOp(op.gate, qubits[len(states) :], controls, op.location))
            else:
                phases += phase(op.gate.data.angle, outer, op.location)
            op, steps = op.next_op, steps + 1
        lowering.emit(rewriter, gates + phases)
        lowering.advance(rewriter, job, at, steps)


class ApplyCompound(JobRule[AtCompound]):
    """
    Emits a statement that stands for many gates, such as a table, as if it were one.

        job(c) { pbp.lookup; S }    →    qgate.lookup ctrl(c); job(c) { S }
    """

    matches = AtCompound

    def rewrite(self, job: JobOp, at: AtCompound, rewriter: PatternRewriter) -> None:
        lowering, op = self.lowering, at.compound
        read, changed = (
            lowering.qubits_at(job.wires.data, [*runs.wires(wires)])
            for wires in (op.read, op.changed)
        )
        lowering.emit(rewriter, op.applied(job.controls, read, changed))
        lowering.advance(rewriter, job, at)


@dataclass
class FlagManyControls(JobRule[Cursor]):
    """
    Replaces many controls by one flag, unless they are needed only once more.

        job(a, b, c, d) { S }    →    compute x %f ctrl(a, b, c, d); undo { ... }; job(%f) { S }
    """

    matches = Cursor

    limit: int

    def rewrite(self, job: JobOp, at: Cursor, rewriter: PatternRewriter) -> None:
        controls = job.controls
        if len(controls.states) > self.limit and (type(at) is AtBranch or not at.is_last):
            ops: list[Operation] = []
            controls = flag(ops, controls)
            job.redirect(controls, self.lowering.hold(rewriter, ops, job.waiting))
            # An op works only for earlier ones.
            job.detach()
            rewriter.insert(job, self.lowering.batches[-1].end)


class SplitQcase(JobRule[AtBranch]):
    """
    The rule for `qcase`: one job for each arm.

        job(c) { branch q case "0" { A } case "1" { B }; S }
            →    job(c) { S }, which waits for job(c, not q) { A } and job(c, q) { B }

    Where a permutation may displace `q`, the arms with calls get flags at once, which last until
    all arms have ended, and they wait for the arms without calls.
    """

    matches = AtBranch

    def rewrite(self, job: JobOp, at: AtBranch, rewriter: PatternRewriter) -> None:
        lowering, outer, wires = self.lowering, job.controls, job.wires.data
        summaries, inside = lowering.summaries.of, lowering.cursors.inside
        qubits = lowering.qubits_at(wires, at.branch.wires.data)
        calling: list[tuple[Cursor, Controls]] = []
        plain: list[tuple[Cursor, Controls]] = []
        # The newest job runs first.
        for label, arm in reversed(at.branch.cases()):
            if (summary := summaries[arm]).all_gates:
                arms = calling if summary.calls else plain
                arms.append((inside(at, label, arm), outer.then(qubits, label)))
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


class SplitInWidth(JobRule[AtBranch]):
    """
    The paper's in-width strategy: arms with calls run side by side, each on its own register.

        job(c) { branch q case "0" { A } case "1" { B } }
            →    flags %f0, %f1; swap the qubits of A into %r0 ctrl(%f0), of B into %r1 ctrl(%f1);
                 undo { ... }; job(%f0) { A on %r0 }; job(%f1) { B on %r1 }
    """

    matches = AtBranch

    def rewrite(self, job: JobOp, at: AtBranch, rewriter: PatternRewriter) -> None:
        lowering = self.lowering
        parallel = set(parallel_arms(at.branch, lowering.summaries))
        if lowering.strategy != "in-width" or not parallel:
            return
        qubits = lowering.qubits_at(job.wires.data, at.branch.wires.data)
        ops: list[Operation] = []
        ancillas: dict[int, SSAValue] = {}
        arms = [
            (label, arm, flag(ops, job.controls.then(qubits, label)))
            for label, arm in at.branch.cases()
            if lowering.summaries.of[arm].all_gates
        ]
        placed = [
            self._swap_out(job, arm, control, ops, ancillas) if arm in parallel else job.wires.data
            for _, arm, control in arms
        ]
        waiting = lowering.hold(rewriter, ops, lowering.advance(rewriter, job, at), ancillas)
        for (label, arm, control), wires in zip(arms, placed, strict=True):
            start = lowering.cursors.inside(at, label, arm)
            lowering.start(rewriter, start, wires, control, waiting)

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


class InlineCall(JobRule[AtCall]):
    """
    The rule for a call that merges with no other: its body runs under the caller's controls.

        job(c) { enter @f; S }    →    job(c) { S }, which waits for job(c) { body of @f }
    """

    matches = AtCall

    def rewrite(self, job: JobOp, at: AtCall, rewriter: PatternRewriter) -> None:
        lowering, site = self.lowering, self.lowering.arrive(job, at)
        if site is not None and site.callers > 1:
            return
        if lowering.summaries.merges and needs_anchor(job.states.data, at.callee):
            return
        body, wires = lowering.cursors.body(at.callee), runs.select(job.wires.data, at.passed)
        if at.is_last:  # for speed
            job.properties["place"], job.properties["wires"] = body.place, trusted(RunsAttr, wires)
            rewriter.notify_op_modified(job)
        else:
            lowering.start(rewriter, body, wires, job.controls, lowering.advance(rewriter, job, at))


def needs_anchor(states: str, callee: Callee) -> bool:
    """Whether a flag is cheaper than controls with `states` on every statement of a body."""
    return len(states) > 1 and not callee.is_trivial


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
