"""
Chooses the order of the rewrites. Any order gives a right circuit; this one gives a small one.

Going down, every job moves until it blocks, and then the ready bodies with the most wires start
together, as a level. Going up, the deepest work comes first, so a level is undone in mirror order
after its bodies and before their callers. Parked jobs are gathered when nothing else can move.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import Any, TypeVar

from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter
from xdsl.rewriter import InsertPoint

from pbp_dialect.errors import PBPError
from pbp_dialect.pbp.jobs import BatchOp, JobOp, TaskType, UndoOp
from pbp_dialect.qgate import ComputeOp, GateOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import operands_of, splice, unlink
from pbp_passes.merge import compile_rules, optimize_rules
from pbp_passes.merge.cursors import Cursor, Sort
from pbp_passes.merge.jobs import Lowering, Rule
from pbp_passes.merge.permutation import PermuteArguments
from pbp_passes.merge.within_rules import MirrorWithin, OpenWithin, park_within

_FEW_CONTROLS = 3
_IN_DEPTH_CONTROLS = 64
"""The in-depth baseline piles up controls, as in the paper; this only keeps its memory per gate."""

_Ops = TypeVar("_Ops", bound=Operation | Sequence[Operation])
_GATES = frozenset((GateOp, ComputeOp, UncomputeOp))
_PARKING = {"side call": optimize_rules.park_call, "within": park_within}


def rules(lowering: Lowering) -> list[Rule]:
    """In order of priority."""
    limit = _IN_DEPTH_CONTROLS if lowering.strategy == "in-depth" else _FEW_CONTROLS
    others = *compile_rules.RULES, *optimize_rules.RULES, PermuteArguments, OpenWithin, MirrorWithin
    return [compile_rules.FlagManyControls(lowering, limit), *(rule(lowering) for rule in others)]


@dataclass(slots=True)
class _Agenda:
    """What is put off in one batch."""

    level: int = 0
    """When its last level was started."""
    ready: list[tuple[int, int, JobOp]] = field(default_factory=lambda: [])
    """A heap with the last caller of each body that can start, most wires first."""
    resting: list[tuple[int, int, Operation]] = field(default_factory=lambda: [])
    """A heap of the ops that have waited since before that level, the latest first."""


class _Worklist(PatternRewriter):
    """
    A rewriter that notes what each change may have set free. It links ops without xDSL's checks and
    listeners, which cost more than the rules do.
    """

    def __init__(self, lowering: Lowering) -> None:
        super().__init__(lowering.front)
        self.clock = count(1)
        self.stack: list[Any] = []
        """What to look at next. A batch lies below its own ops, and above those of outer ones."""
        self.since: dict[Operation, int] = {}
        """When each op began to wait."""
        self.agendas: list[_Agenda] = []
        self.gates = sum(type(op) in _GATES for op in lowering.front.block.ops)
        for batch in lowering.batches:
            self.stack += batch.op, *(op for op in batch.block.ops if op is not batch.op.spare)
            for op in batch.block.ops:
                if type(op) is UndoOp or op.results[0].uses:
                    self.since[op] = next(self.clock)
            self.agendas.append(_Agenda(next(self.clock)))

    def insert(self, op: _Ops, insertion_point: InsertPoint | None = None) -> _Ops:
        point = insertion_point or self.insertion_point
        ops: Any = op if type(op) in (list, tuple) else (op,)
        splice(point.block, ops, point.insert_before)
        self.has_done_action = True
        for each in ops:
            kind: type[Operation] = each.__class__
            if kind is JobOp:
                self.stack.append(each)
            elif kind in _GATES:
                self.gates += 1
            elif kind is UndoOp:
                self.since[each] = next(self.clock)
            elif kind is BatchOp:
                self.stack.append(each)
                self.agendas.append(_Agenda())
        return op

    def notify_op_modified(self, op: Operation) -> None:
        self.has_done_action = True
        self.stack.append(op)

    def erase(self, op: Operation, safe_erase: bool = True) -> None:
        used = operands_of(op)
        unlink(op)
        self.has_done_action = True
        if type(op) is BatchOp:
            self.agendas.pop()
        elif type(op) is GateOp:
            self.gates -= 1
        else:
            self.since.pop(op, None)
            for value in used:
                if value.first_use is None and type(value.type) is TaskType:
                    self.stack.append(value.owner)


class Scheduler:
    def __init__(self, lowering: Lowering) -> None:
        self._lowering, self._work = lowering, _Worklist(lowering)
        flag_many, *others = rules(lowering)
        assert isinstance(flag_many, compile_rules.FlagManyControls)
        self._flag_many = flag_many
        self._rules: dict[Sort | None, list[Any]] = {}
        """Those for jobs by the sort of their statement, and those for other ops."""
        for rule in others:
            self._rules.setdefault(rule.matches, []).append(rule)

    @property
    def gates(self) -> int:
        """How many have been emitted."""
        return self._work.gates

    def rewrites(self) -> Iterator[Rule]:
        """Makes one rewrite for each rule that it gives, until no batch is left."""
        stack, since, clock = self._work.stack, self._work.since, self._work.clock
        while stack:
            op = stack.pop()
            if op.parent is None:
                continue
            if type(op) is BatchOp:
                stack.append(op)
                yield from self._when_blocked(op)
            elif not op.is_waiting:
                agenda = self._work.agendas[-1]
                if (time := since.get(op, agenda.level)) < agenda.level:
                    heappush(agenda.resting, (-time, next(clock), op))
                elif type(op) is not JobOp:
                    yield self._rewrite(op)
                elif rule := self._visit(op):
                    yield rule

    def _visit(self, job: JobOp) -> Rule | None:
        lowering, rewriter = self._lowering, self._work
        at = lowering.cursors.of(job)
        self._work.since[job] = time = next(self._work.clock)
        if len(job.states.data) > self._flag_many.limit:  # for speed
            rewriter.has_done_action = False
            self._flag_many.rewrite(job, at, rewriter)
            if rewriter.has_done_action:
                return self._flag_many
        if at.sort == "call" and (site := lowering.arrive(job, at.statement)):
            if len(site.arrived) < len(site.parents):
                return None
            if lowering.strategy == "merge" and not site.moves:
                if not site.is_due:
                    site.is_due = True
                    heappush(self._work.agendas[-1].ready, (-site.callee.wires, time, job))
                return None
        if at.sort in _PARKING and _PARKING[at.sort](lowering, job, at):
            # It has not begun to wait for deeper work, and goes on as soon as its calls are done.
            del self._work.since[job]
            return None
        return self._rewrite(job, at)

    def _when_blocked(self, batch: BatchOp) -> Iterator[Rule]:
        agenda, stack = self._work.agendas[-1], self._work.stack
        if agenda.ready:
            yield from self._start_level(agenda)
        elif agenda.resting:
            op = heappop(agenda.resting)[2]
            self._work.since.pop(op, None)
            stack.append(op)
        elif batch.block.last_op is batch.spare:
            yield self._rewrite(batch.spare or batch)
        elif job := self._lowering.batches[-1].cheapest_parked():
            yield self._rewrite(job)
        else:
            raise PBPError("the jobs of this batch wait for each other", batch)

    def _start_level(self, agenda: _Agenda) -> Iterator[Rule]:
        ready, stack, start = agenda.ready, self._work.stack, len(self._work.stack)
        wires = ready[0][0]
        while ready and ready[0][0] == wires:
            yield self._rewrite(heappop(ready)[2])
        agenda.level = next(self._work.clock)
        bodies = [
            op for op in stack[start:] if type(op) is JobOp and op.parent and not op.is_waiting
        ]
        stack[start:] = reversed(bodies)
        for body in bodies:
            self._work.since.pop(body, None)

    def _rewrite(self, op: Operation, at: Cursor[Any] | None = None) -> Rule:
        rewriter = self._work
        rewriter.has_done_action = False
        if at is None and type(op) is JobOp:
            at = self._lowering.cursors.of(op)
        for rule in self._rules[at and at.sort]:
            if at is None:
                rule.match_and_rewrite(op, rewriter)
            else:  # for speed
                rule.rewrite(op, at, rewriter)
            if rewriter.has_done_action:
                return rule
        raise AssertionError("some rule takes every op that is due")
