"""Finds every instance that a program reaches at given sizes, and its exact Time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pbp_dialect import limits
from pbp_dialect.analysis.call_graph import spell_cycle
from pbp_dialect.analysis.evaluation import Environment, Evaluator
from pbp_dialect.analysis.resolved import Branched, Called, Conjugated, Key, Resolved, inverted
from pbp_dialect.errors import PBPError, call_chain
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.pbp.requirements import UnmetError, is_in_main_file


@dataclass(frozen=True)
class Unfolding:
    instances: dict[Key, list[Resolved]]
    """The body of each instance, callees first."""
    main: list[Resolved]
    time: int
    """The most calls on any one path: the paper's Time(n)."""


def unfold(program: ProgramOp, sizes: Sequence[int]) -> Unfolding:
    """Reports every error of range that `sizes` cause, and recursion that does not end."""
    zero_based = program.zero_based is not None
    environment = Environment(program.definitions().values(), zero_based, program.procedures())
    evaluators = {
        name: Evaluator(proc, zero_based, environment)
        for name, proc in program.procedures().items()
    }
    main = Evaluator(program.main, zero_based, environment).resolve((), sizes)
    instances: dict[Key, list[Resolved]] = {}
    times: dict[Key | None, int] = {None: 0}
    # Recursion that shrinks a set in each cycle is never refused for its depth.
    deepest = limits.NESTED_CALLS + len(evaluators) * (sum(sizes) + 1)

    # Recursion is as deep as n, so the search keeps its own stack.
    path: dict[Key, tuple[Called, list[Resolved]]] = {}
    pending = [iter(calls_in(main))]
    while pending:
        call = _next_new(pending[-1], times)
        if call is None or call.callee is None:
            pending.pop()
            if path:
                key, (_, body) = path.popitem()
                instances[key], times[key] = body, _time(body, times)
            continue
        key = call.callee
        evaluator = evaluators[key.procedure]
        try:
            if key in path or len(path) >= deepest:
                raise _endless(call, key, list(path))
            if len(instances) + len(path) >= limits.INSTANCES:
                limit = f"{limits.INSTANCES:,} instances"
                raise PBPError(f"at this size the program is past the limit of {limit}", call.op)
            environment.spend(evaluator.ops + 1, call.op)
            body = evaluator.resolve(key.integers, key.sizes)
            body = inverted(body) if key.inverse else body
        except PBPError as error:
            calls = [call, *(step for step, _ in reversed(path.values()))]
            if isinstance(error, UnmetError):
                own = next((i for i, step in enumerate(calls) if is_in_main_file(step.op)), 0)
                error.blame(calls[own].op)
                calls = calls[own + 1 :]
            error.notes += call_chain([(str(step.callee), step.op) for step in calls])
            raise
        path[key] = call, body
        pending.append(iter(calls_in(body)))
    return Unfolding(instances, main, _time(main, times))


def _endless(call: Called, key: Key, path: list[Key]) -> PBPError:
    if key in path:
        cycle = spell_cycle([str(step) for step in [*path[path.index(key) :], key]])
        return PBPError(f"endless recursion: the cycle {cycle} changes nothing", call.op)
    names = [step.procedure for step in [*path, key]]
    start = max((i for i, name in enumerate(names[:-1]) if name == key.procedure), default=0)
    limit = f"is past the limit of {limits.NESTED_CALLS:,} nested calls"
    cycle = spell_cycle(names[start:])
    return PBPError(f"endless recursion, or too deep: the cycle {cycle} {limit}", call.op)


def calls_in(body: list[Resolved]) -> list[Called]:
    calls: list[Called] = []
    for statement in body:
        if type(statement) is Called:
            calls.append(statement)
        elif type(statement) is Branched:
            for _, arm in statement.arms:
                calls += calls_in(arm)
        elif type(statement) is Conjugated:
            calls += calls_in(statement.compute) + calls_in(statement.action)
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
        elif type(statement) is Conjugated:
            total += 2 * _time(statement.compute, times) + _time(statement.action, times)
    return total
