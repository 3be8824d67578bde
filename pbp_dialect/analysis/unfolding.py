"""Finds every instance that a program reaches at given sizes, and its exact Time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xdsl.ir import Operation

from pbp_dialect import limits
from pbp_dialect.analysis.call_graph import spell_cycle
from pbp_dialect.analysis.evaluation import Environment, Evaluator
from pbp_dialect.analysis.loops import Loops, PathGates, Rounds
from pbp_dialect.analysis.resolved import (
    Branched,
    Called,
    Conjugated,
    Key,
    Repeated,
    Resolved,
    inverted,
)
from pbp_dialect.errors import PBPError, TooLargeError, WorkError, call_chain, locate, too_large
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.pbp.requirements import UnmetError, is_in_main_file

_PATIENCE = 200_000
"""After this many ops in long loops, samples of their rounds tell whether the rest can succeed."""
_DOUBT = 2
"""An estimate must pass a limit by this factor to refuse a program."""


@dataclass(frozen=True)
class Unfolding:
    instances: dict[Key, list[Resolved]]
    """The body of each instance, callees first."""
    main: list[Resolved]
    time: int
    """The most calls on any one path: the paper's Time(n)."""


def unfold(
    program: ProgramOp,
    sizes: Sequence[int],
    loops: Loops = Loops.UNROLL,
    max_gates: int | None = None,
    keep_words: bool = False,
) -> Unfolding:
    """
    Reports every error of range that `sizes` cause, and recursion that does not end. Long loops
    are refused early if they are sure to pass a limit or, if they are unrolled, `max_gates`.
    """
    return _Search(program, sizes, loops, max_gates, keep_words).run()


class _Search:
    def __init__(
        self,
        program: ProgramOp,
        sizes: Sequence[int],
        loops: Loops,
        max_gates: int | None,
        keep_words: bool,
    ) -> None:
        self._program, self._sizes = program, sizes
        self._max_gates = max_gates if loops is Loops.UNROLL else None
        zero_based, procedures = program.zero_based is not None, program.procedures()
        self._environment = Environment(program.definitions().values(), zero_based, procedures)
        self._environment.loops, self._environment.keeps_words = loops, keep_words
        self._evaluators = {
            name: Evaluator(proc, zero_based, self._environment)
            for name, proc in procedures.items()
        }
        self._main = Evaluator(program.main, zero_based, self._environment)
        self._instances: dict[Key, list[Resolved]] = {}
        self._gates = PathGates(self._instances)
        self._rounds = Rounds(loops, self._gates, lambda: self._environment.ops, self._watch)
        self._may_go_on = loops is Loops.SAMPLE
        self._inverts = True

    def run(self) -> Unfolding:
        environment, instances = self._environment, self._instances
        main = self._main.resolve((), self._sizes)
        times: dict[Key | None, int] = {None: 0}
        # Recursion that shrinks a set in each cycle is never refused for its depth.
        deepest = limits.NESTED_CALLS + len(self._evaluators) * (sum(self._sizes) + 1)

        # Recursion is as deep as n, so the search keeps its own stack.
        path: dict[Key, tuple[Called, list[Resolved]]] = {}
        pending = [self._settling(main)]
        while pending:
            call = None
            try:
                call = _next_new(pending[-1], times)
                if call is None or call.callee is None:
                    pending.pop()
                    if path:
                        key, (_, body) = path.popitem()
                        instances[key], times[key] = body, _time(body, times)
                    continue
                key, put_off = call.callee, environment.put_off
                if key in path or len(path) >= deepest:
                    raise _endless(call, key, list(path))
                if len(instances) + len(path) >= limits.INSTANCES:
                    raise _past(f"{limits.INSTANCES:,} instances", call.op)
                evaluator = self._evaluators[key.procedure]
                environment.spend(evaluator.ops + 1, call.op)
                body = evaluator.resolve(key.integers, key.sizes)
                body = inverted(body) if key.inverse and self._inverts else body
            except TooLargeError:
                raise
            except PBPError as error:
                if not isinstance(error, WorkError) and any(step.inverse for step in path):
                    self._check_requirements_forwards()
                _trace(error, [*filter(None, [call]), *(c for c, _ in reversed(path.values()))])
                raise
            path[key] = call, body
            has_loops = environment.put_off > put_off
            pending.append(self._settling(body) if has_loops else iter(calls_in(body)))
        return Unfolding(instances, main, _time(main, times))

    def _check_requirements_forwards(self) -> None:
        """An inverse comes to its first callee last, and that one may say what is wrong."""
        if not self._inverts:
            return
        forwards = self._sampling()
        forwards._inverts = False
        try:
            forwards.run()
        except PBPError as error:
            if isinstance(error, UnmetError):
                raise error from None

    def _sampling(self) -> _Search:
        keeps_words = self._environment.keeps_words
        return _Search(self._program, self._sizes, Loops.SAMPLE, None, keeps_words)

    def _settling(self, body: list[Resolved]) -> Iterator[Called]:
        body[:] = yield from self._rounds.settled(body)

    def _watch(self) -> None:
        """Looks ahead once, so that what would fail after minutes fails now."""
        if self._may_go_on or self._environment.ops < _PATIENCE:
            return
        self._may_go_on, at = True, self._program.main
        ahead = self._sampling()
        try:
            gates = ahead._gates.of(ahead.run().main)
        except PBPError:
            return  # The search in full reports the first error, with its place.
        if self._max_gates is not None and gates > _DOUBT * self._max_gates:
            raise too_large(gates, self._max_gates, at, "an estimated ")
        taken = ahead._environment.ops - ahead._rounds.probed
        ops = taken + ahead._rounds.skipped
        if ops > _DOUBT * limits.UNFOLDED_OPS:
            raise _past(f"{limits.UNFOLDED_OPS:,} operations", at)
        # A few samples may each bring a new instance, although all rounds have few between them.
        rate = min(len(ahead._instances) / taken, len(self._instances) / self._environment.ops)
        if rate * ops > _DOUBT * limits.INSTANCES:
            raise _past(f"{limits.INSTANCES:,} instances", at)


def _past(limit: str, at: Operation) -> WorkError:
    return WorkError(f"at this size the program is past the limit of {limit}", at)


def _trace(error: PBPError, calls: list[Called]) -> None:
    """Adds the calls that lead to an error, innermost first."""
    if isinstance(error, UnmetError) and calls:
        own = next((i for i, step in enumerate(calls) if is_in_main_file(step.op)), 0)
        # Of the calls on the way there, only those from one file into another help.
        files = [at and at.file for at in (error.location, *(locate(step.op) for step in calls))]
        error.blame(calls[own].op)
        calls = [calls[i] for i in range(own) if files[i] != files[i + 1]] + calls[own + 1 :]
    error.notes += call_chain([(str(step.callee), step.op) for step in calls])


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
        elif type(statement) is Repeated:
            calls += calls_in(statement.body)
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
        elif type(statement) is Repeated:
            total += statement.times * _time(statement.body, times)
    return total
