"""
The ops that stand for work still to do. They exist only while `pbp-merge` runs.

A job is the paper's controlled statement, and a batch is one run of its `optimize`: a region of
jobs of which at most one is active on any basis state. Gates are emitted in front of all batches.
An op waits while another uses its result, so erasing a job wakes the jobs that it stood in for.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from xdsl.dialects.builtin import UNKNOWN_LOC
from xdsl.ir import Block, Operation, Region, SSAValue, SSAValues
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    region_def,
    result_def,
    var_operand_def,
)
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.rewriter import InsertPoint

from pbp_dialect import runs
from pbp_dialect.pbp import EnterOp
from pbp_dialect.qgate import TOKEN, Controls
from pbp_dialect.runs import Runs
from pbp_passes.merge.plan import Plan, Planner, Site
from pbp_passes.merge.summaries import Summaries
from pbp_passes.rewriting import new_flag


@irdl_op_definition
class BatchOp(IRDLOperation):
    """Exclusive jobs that follow one plan. The operands are the jobs whose calls it compiles."""

    name = "pbp.batch"

    waiting = var_operand_def(TOKEN)
    jobs = region_def("single_block")

    def __init__(self, plan: Plan, qubits: Sequence[SSAValue], waiting: Sequence[JobOp]) -> None:
        super().__init__(operands=[waiting], regions=[Region(Block())])
        self.end = InsertPoint.at_end(self.jobs.block)
        self.sites = plan.sites
        self.moved = {qubits[wire] for wire in plan.moved}
        """Qubits that a permutation will displace, so that no waiting job may rely on them."""
        self.arrived: dict[Site, list[tuple[JobOp, Runs]]] = {}
        self.parked: list[tuple[float, int, JobOp, EnterOp]] = []
        """A heap of the jobs that stand at a call off the spine, cheapest call first."""
        self.ready: list[tuple[int, int, JobOp]] = []
        """A heap of the bodies whose callers have all arrived, those with the most wires first."""
        self.resting: list[tuple[int, bool, int, JobOp]] = []
        """A heap of the callers that may resume and the bodies that have ended, deepest first."""
        self.spare: deque[SSAValue] = deque()
        """Clean ancillas that last as long as the batch."""
        self.undo: list[Operation] = []
        """What to mirror when the batch ends."""


@irdl_op_definition
class JobOp(IRDLOperation):
    """
    The statements from `statement` up to `stop`, to run on `wires` where `controls` hold. They stay
    in their instance, which serves as a template. The operands are the jobs that wait for this one.
    """

    name = "pbp.job"

    waiting = var_operand_def(TOKEN)
    done = result_def(TOKEN)

    def __init__(
        self, batch: BatchOp, controls: Controls, wires: Runs, waiting: Sequence[JobOp] = ()
    ) -> None:
        tokens = [job.results[0] for job in waiting]
        Operation.__init__(self, operands=tokens, result_types=(TOKEN,), location=UNKNOWN_LOC)
        self.batch, self.controls, self.wires = batch, controls, wires
        self.level: int = waiting[0].level if waiting else 0
        self.has_ended = False
        self.rank = 0
        """For a body that was anchored with its level: counts up with each of them."""
        self.statement: Operation | None = None
        self.stop: Operation | None = None
        self.spine: Operation | None = None
        self.site: Site | None = None
        """Set from the arrival of a body's last caller until the body has its control."""
        self.undo: list[Operation] = []
        """What to mirror when the job ends."""

    def erase(self, safe_erase: bool = True, drop_references: bool = True) -> None:
        super().erase(safe_erase, drop_references)
        # An op and its result refer to each other, and the cycle collector is paused.
        self.results = SSAValues()

    @property
    def is_last(self) -> bool:
        """Whether one statement is left."""
        return self.statement is not None and self.statement.next_op is self.stop

    def advance(self) -> None:
        assert self.statement is not None
        self.statement = None if self.is_last else self.statement.next_op

    def site_of(self, call: EnterOp) -> tuple[Site, Runs]:
        wires = runs.select(self.wires, call.wires.data)
        return self.batch.sites[call.callee.data, wires], wires


@dataclass
class Lowering:
    """What all rules share while one program is lowered."""

    strategy: str
    summaries: Summaries
    planner: Planner
    qubits: list[SSAValue]
    """The qubit on each wire."""

    def start(self, job: JobOp, block: Block) -> JobOp:
        """Points `job` at all the statements of `block`."""
        job.statement, job.stop, job.spine = block.first_op, None, self.summaries.of[block].spine
        return job

    def qubits_at(self, job: JobOp, wires: Sequence[int]) -> list[SSAValue]:
        qubits, placed = self.qubits, job.wires
        return [qubits[runs.nth(placed, wire)] for wire in wires]


@dataclass
class Rule(RewritePattern):
    lowering: Lowering


def emit(rewriter: PatternRewriter, ops: Sequence[Operation], owner: JobOp | BatchOp) -> None:
    """Emits `ops` now, and their mirror image when `owner` ends."""
    rewriter.insert(ops)
    owner.undo += ops


def flag(rewriter: PatternRewriter, owner: JobOp | BatchOp, *conditions: Controls) -> Controls:
    """One control that stands for the exclusive `conditions` until `owner` ends."""
    qubit, ops = new_flag(*conditions)
    emit(rewriter, ops, owner)
    return Controls.on(qubit)
