"""Finds every instance that a program reaches at given sizes, and its exact Time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pbp_dialect import limits
from pbp_dialect.analysis.evaluation import Branched, Called, Evaluator, Key, Resolved
from pbp_dialect.errors import PBPError, call_chain
from pbp_dialect.pbp import ProgramOp


@dataclass(frozen=True)
class Unfolding:
    instances: dict[Key, list[Resolved]]
    """The body of each instance, callees first."""
    main: list[Resolved]
    time: int
    """The most calls on any one path: the paper's Time(n)."""


def unfold(program: ProgramOp, sizes: Sequence[int]) -> Unfolding:
    """Needs a program whose recursion ends. Reports every error of range that `sizes` cause."""
    zero_based = program.zero_based is not None
    evaluators = {name: Evaluator(proc, zero_based) for name, proc in program.procedures().items()}
    main = Evaluator(program.main, zero_based).resolve((), sizes)
    instances: dict[Key, list[Resolved]] = {}
    times: dict[Key | None, int] = {None: 0}
    ops = 0

    # Recursion is as deep as n, so the search keeps its own stack.
    path: list[tuple[Key, Called, list[Resolved]]] = []
    pending = [iter(calls_in(main))]
    while pending:
        call = _next_new(pending[-1], times)
        if call is None or call.callee is None:
            pending.pop()
            if path:
                key, _, body = path.pop()
                instances[key], times[key] = body, _time(body, times)
            continue
        key = call.callee
        evaluator = evaluators[key.procedure]
        ops += evaluator.ops
        if len(instances) + len(path) >= limits.INSTANCES or ops > limits.UNFOLDED_OPS:
            bounds = f"{limits.INSTANCES:,} instances or {limits.UNFOLDED_OPS:,} operations"
            raise PBPError(f"at this size the program is past the limit of {bounds}", call.op)
        try:
            body = evaluator.resolve(key.integers, key.sizes)
        except PBPError as error:
            calls = [call, *(step for _, step, _ in reversed(path))]
            error.notes += call_chain([(str(step.callee), step.op) for step in calls])
            raise
        path.append((key, call, body))
        pending.append(iter(calls_in(body)))
    return Unfolding(instances, main, _time(main, times))


def calls_in(body: list[Resolved]) -> list[Called]:
    calls: list[Called] = []
    for statement in body:
        if type(statement) is Called:
            calls.append(statement)
        elif type(statement) is Branched:
            for _, arm in statement.arms:
                calls += calls_in(arm)
    return calls


def _next_new(calls: Iterator[Called], known: dict[Key | None, int]) -> Called | None:
    for call in calls:
        if call.callee not in known:
            return call
    return None


def _time(body: list[Resolved], times: dict[Key | None, int]) -> int:
    total = 0
    for statement in body:
        if type(statement) is Called:
            total += 1 + times[statement.callee]
        elif type(statement) is Branched and statement.arms:
            total += max([_time(arm, times) for _, arm in statement.arms])
    return total
