"""Anchoring and merging: lowers the instances of a program to a circuit."""

from __future__ import annotations

from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter
from xdsl.rewriter import InsertPoint, Rewriter

from pbp_dialect import limits
from pbp_dialect.pbp import SpecializedOp
from pbp_dialect.qgate import NO_CONTROLS, CircuitOp, ComputeOp, GateOp, UncomputeOp
from pbp_passes.merge.compile_rules import (
    ApplyGates,
    DropIdleCall,
    FlagManyControls,
    InlineCall,
    Skip,
    SplitInWidth,
    SplitQcase,
)
from pbp_passes.merge.jobs import BatchOp, JobOp, Lowering, Rule
from pbp_passes.merge.optimize_rules import (
    Anchor,
    CloseBatch,
    GatherParkedCalls,
    MergeCall,
    ParkSideCall,
)
from pbp_passes.merge.permutation import PermuteArguments
from pbp_passes.merge.plan import Planner
from pbp_passes.merge.size import predicted_size
from pbp_passes.merge.summaries import Summaries
from pbp_passes.options import PERMUTES, STRATEGIES, check_choice, check_positive
from pbp_passes.rewriting import units
from pbp_passes.size import check_estimate, check_size

_FEW_CONTROLS = 3
_IN_DEPTH_CONTROLS = 64
"""The in-depth baseline piles up controls, as in the paper; this only keeps its memory per gate."""


def _job_rules(lowering: Lowering) -> list[Rule]:
    """In order of priority."""
    limit = _IN_DEPTH_CONTROLS if lowering.strategy == "in-depth" else _FEW_CONTROLS
    return [
        Skip(lowering),
        FlagManyControls(lowering, limit),
        ApplyGates(lowering),
        *([SplitInWidth(lowering)] if lowering.strategy == "in-width" else []),
        SplitQcase(lowering),
        DropIdleCall(lowering),
        InlineCall(lowering),
        MergeCall(lowering),
        PermuteArguments(lowering),
        Anchor(lowering),
        ParkSideCall(lowering),
    ]


class _Scheduler:
    """Offers the newest op that is ready to the rules, until no job or batch is left."""

    def __init__(self, lowering: Lowering, max_gates: int, estimate: float) -> None:
        self._lowering, self._max_gates, self._estimate = lowering, max_gates, estimate
        self._ready: list[Operation] = []
        self._gates = 0
        self._clock = count(1)

    def _inserted(self, op: Operation) -> None:
        kind = type(op)
        if kind is GateOp or kind is ComputeOp or kind is UncomputeOp:
            self._gates += 1
            if self._gates > self._max_gates:
                main = self._lowering.summaries.main.instance
                check_size(self._estimate, self._max_gates, main, "an estimated ")
                check_size(self._gates, self._max_gates, main, "at least ")
        elif isinstance(op, JobOp):
            if op.site and not op.site.is_private and self._lowering.strategy == "merge":
                wires = op.site.callee.instance.size.data
                heappush(op.batch.ready, (-wires, next(self._clock), op))
            else:
                self._ready.append(op)
        elif kind is BatchOp:
            self._ready.append(op)

    def _erased(self, op: Operation) -> None:
        for token in op.operands:
            if token.has_one_use() and isinstance(waiting := token.owner, JobOp):
                if isinstance(op, JobOp) and op.rank:
                    entry = -waiting.level, False, next(self._clock), waiting
                    heappush(op.batch.resting, entry)
                else:
                    self._ready.append(waiting)

    def _start_level(self, batch: BatchOp, rewriter: PatternRewriter) -> None:
        wires, level = batch.ready[0][0], next(self._clock)
        start = len(self._ready)
        rules = PermuteArguments(self._lowering), Anchor(self._lowering)
        while batch.ready and batch.ready[0][0] == wires:
            body = heappop(batch.ready)[2]
            body.level, body.rank = level, next(self._clock)
            for rule in rules:
                rule.match_and_rewrite(body, rewriter)
        self._ready[start:] = reversed(dict.fromkeys(self._ready[start:]))

    def _resume_level(self, batch: BatchOp, rewriter: PatternRewriter) -> None:
        key, jobs = batch.resting[0][:2], list[JobOp]()
        while batch.resting and batch.resting[0][:2] == key:
            jobs.append(heappop(batch.resting)[3])
        if key[1]:
            for job in jobs:
                Skip(self._lowering).match_and_rewrite(job, rewriter)
        else:
            self._ready += reversed(jobs)

    def run(self, circuit: CircuitOp) -> None:
        lowering, main = self._lowering, self._lowering.summaries.main
        wires = ((0, len(lowering.qubits)),)
        plan = lowering.planner.plan([(call, wires) for call in main.summary.spine_calls])
        batch = BatchOp(plan, lowering.qubits, ())

        rewriter = PatternRewriter(InsertPoint.at_end(circuit.body.block))
        rewriter.operation_insertion_handler.append(self._inserted)
        rewriter.operation_modification_handler.append(self._ready.append)
        rewriter.operation_removal_handler.append(self._erased)
        rewriter.insertion_point = InsertPoint.before(rewriter.insert(batch))
        rewriter.insert(lowering.start(JobOp(batch, NO_CONTROLS, wires), main.block), batch.end)

        on_job = [rule.match_and_rewrite for rule in _job_rules(lowering)]
        on_batch = [rule(lowering).match_and_rewrite for rule in (GatherParkedCalls, CloseBatch)]
        while self._ready:
            op = self._ready.pop()
            is_job = type(op) is JobOp
            if op.parent is None or (is_job and op.results[0].first_use is not None):
                continue
            if isinstance(op, JobOp) and op.rank and op.statement is None:
                if not op.has_ended:
                    op.has_ended = True
                    heappush(op.batch.resting, (-op.level, True, -op.rank, op))
                continue
            if isinstance(op, BatchOp) and (op.ready or op.resting):
                self._ready.append(op)
                (self._start_level if op.ready else self._resume_level)(op, rewriter)
                continue
            rewriter.has_done_action = False
            for match in on_job if is_job else on_batch:
                match(op, rewriter)
                if rewriter.has_done_action:
                    break


@dataclass(frozen=True)
class MergePass(ModulePass):
    """
    Needs `pbp.specialized`. Leaves `qgate.circuit`, in which the calls of one instance from
    exclusive branches share one body. Refuses a circuit of more than `max-gates` gates.
    """

    name = "pbp-merge"

    strategy: str = "merge"
    permute: str = "auto"
    max_gates: int = limits.DEFAULT_MAX_GATES

    def __post_init__(self) -> None:
        check_choice("strategy", self.strategy, STRATEGIES)
        check_choice("permute", self.permute, PERMUTES)
        check_positive("max-gates", self.max_gates)

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for program in units(op, SpecializedOp):
            Rewriter.replace_op(program, self._lower(program))

    def _lower(self, program: SpecializedOp) -> CircuitOp:
        summaries = Summaries(program, self.strategy)
        size = predicted_size(summaries, self.strategy, self.max_gates)
        check_estimate(size, self.max_gates, program.main)
        circuit = CircuitOp(program.registers, sym_name=program.sym_name)
        circuit.location, circuit.attributes = program.location, dict(program.attributes)
        planner = Planner(summaries, self.permute, self.max_gates)
        lowering = Lowering(self.strategy, summaries, planner, list(circuit.body.block.args))
        _Scheduler(lowering, self.max_gates, size).run(circuit)
        return circuit
