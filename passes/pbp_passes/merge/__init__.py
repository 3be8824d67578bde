"""
Anchoring and merging: lowers the instances of a program to a circuit.

The paper's algorithm is in `compile_rules`, `optimize_rules` and `permutation`, as a pattern for
each rule. `plan` says which calls merge, and `scheduler` when. `within_rules` is our addition.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass
from itertools import islice

from xdsl.ir import Operation
from xdsl.rewriter import InsertPoint, Rewriter

from pbp_dialect import limits, runs
from pbp_dialect.pbp import SpecializedOp
from pbp_dialect.pbp.jobs import BatchOp, MergingOp
from pbp_dialect.qgate import NO_CONTROLS, CircuitOp
from pbp_passes.merge.jobs import Lowering, new_job
from pbp_passes.merge.plan import Planner
from pbp_passes.merge.scheduler import Scheduler
from pbp_passes.merge.size import predicted_size
from pbp_passes.merge.summaries import Summaries
from pbp_passes.options import check_count
from pbp_passes.size import check_estimate, check_size
from pbp_passes.stage import UnitPass


@dataclass(frozen=True)
class MergePass(UnitPass):
    """
    Needs `pbp.specialized`. Leaves `qgate.circuit`, in which the calls of one instance from
    exclusive branches share one body. Refuses a circuit of more than `max-gates` gates.

    With `steps`, it stops after so many rewrites and leaves `pbp.merging`. On that op it goes on,
    with the strategy and the `permute` that the op has stored.
    """

    name = "pbp-merge"
    takes = MergingOp, SpecializedOp

    strategy: str = "merge"
    permute: str = "auto"
    max_gates: int = limits.DEFAULT_MAX_GATES
    steps: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.steps is not None:
            check_count("steps", self.steps)

    def rewrite(self, program: MergingOp | SpecializedOp) -> None:
        if isinstance(program, MergingOp):
            self._run(Lowering.of(program, self.max_gates), 0)
        else:
            summaries = Summaries(program, self.strategy)
            estimate = predicted_size(summaries, self.max_gates)
            check_estimate(estimate, self.max_gates, program.main)
            self._run(self._begin(program, summaries), estimate)

    def _begin(self, program: SpecializedOp, summaries: Summaries) -> Lowering:
        main = summaries.main
        wires = runs.joined([(0, main.wires)])
        planner = Planner(summaries, self.permute, self.max_gates, main.wires)
        plan = planner.plan([(call, wires) for call in main.summary.spine_calls])
        batch = BatchOp(plan.moves)
        if main.instance.block.first_op is not None:
            batch.block.add_op(new_job(main.start, wires, NO_CONTROLS))
        body = CircuitOp(program.registers).detach_region(0)
        body.block.add_op(batch)
        options, templates = (self.strategy, self.permute), program.detach_region(0)
        merging = MergingOp(program.registers, *options, body, templates, program.sym_name)
        _replace(program, merging)
        return Lowering(merging, planner, [plan])

    def _run(self, lowering: Lowering, estimate: float) -> None:
        merging = lowering.op
        scheduler, main = Scheduler(lowering), lowering.summaries.main.instance
        for _ in islice(scheduler.rewrites(), self.steps and min(self.steps, sys.maxsize)):
            if scheduler.gates > self.max_gates:
                check_size(estimate, self.max_gates, main, "an estimated ")
                check_size(scheduler.gates, self.max_gates, main, "at least ")
        if lowering.batches:
            _name_tasks(merging)
        else:
            _replace(
                merging, CircuitOp(merging.registers, merging.detach_region(0), merging.sym_name)
            )


def _replace(old: Operation, new: Operation) -> None:
    new.location, new.attributes = old.location, dict(old.attributes)
    Rewriter.insert_op(new, InsertPoint.before(old))
    # Erasing it would walk all instances, in which no value is used.
    old.detach()


def _name_tasks(merging: MergingOp) -> None:
    """Names cost time, so only the ops that are left for a reader get one."""
    for batch in merging.batches():
        for op in [*batch.block.ops, *filter(None, [batch.mark])]:
            op.results[0].name_hint = op.name.removeprefix("pbp.")
