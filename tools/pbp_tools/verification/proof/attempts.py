"""Tries a proof in several orders of the variables, with more and more room."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from time import process_time
from typing import NamedTuple

from oxidd.util import DDMemoryError

from pbp_dialect import limits
from pbp_tools.verification.proof.diagrams import BlowUpError, Diagrams, Point
from pbp_tools.verification.proof.execution import Execution, UnknownOutcomeError
from pbp_tools.verification.proof.names import NamedDiagrams
from pbp_tools.verification.proof.orders import Layout, orders
from pbp_tools.verification.proof.pathsum import Bit, PathSum
from pbp_tools.verification.traces import Trace
from pbp_tools.verification.verdicts import Suspect, Verdict

_SUSPECTS = 12
_FIRST_NODES, _NODES_PER_STEP = 1 << 16, 32
_FIRST_SECONDS, _SECONDS_PER_STEP = 0.5, 2e-4
_GROWTH = 8


class _Way(NamedTuple):
    order: tuple[int, ...]
    has_names: bool = False


class Attempt:
    """One order of the variables."""

    def __init__(self, layout: Layout, diagrams: Diagrams) -> None:
        self.layout, self.sum = layout, PathSum(diagrams, layout)
        self.progress = 0

    def start(self, sign: int = 1) -> Execution:
        paths = self.sum
        for wire, index in self.layout.inputs.items():
            paths.put(wire, Bit(paths.diagrams.variable(index)))
        return Execution(paths, sign)

    def run(self, trace: Trace, sign: int) -> None:
        execution = self.start(sign)
        for step in trace.steps:
            execution.run(step)
            self.progress += 1

    def basis_at(self, point: Point) -> int:
        inputs = self.layout.inputs.items()
        return sum((index in point) << wire for wire, index in inputs)

    def suspects(self, points: Sequence[Point]) -> tuple[Suspect, ...]:
        """These points, and then those where the first and the last variables were stuck."""
        stuck, half = list(self.sum.obstacles.values()), _SUSPECTS // 2
        outcomes = self.sum.outcomes.items()
        found = [
            Suspect(self.basis_at(point), frozenset(k for index, k in outcomes if index in point))
            for point in (*points, *stuck[:half], *stuck[-half:])
        ]
        return tuple(dict.fromkeys(found))


def verdicts(
    claim: Callable[[Attempt], Verdict],
    traces: Sequence[Trace],
    sizes: Sequence[int],
    seconds: float,
) -> Iterator[Verdict]:
    """The last verdict stands. Those before it hold suspects, which may end the search early."""
    deadline, steps = process_time() + seconds, sum(len(trace.steps) for trace in traces)
    nodes = _FIRST_NODES + _NODES_PER_STEP * steps
    share = _FIRST_SECONDS + _SECONDS_PER_STEP * steps
    ways: Iterable[_Way] = _ways(traces, sizes)
    while True:
        nodes = min(nodes, limits.PROOF_NODES)
        progress: dict[_Way, int] = {}
        for way in ways:
            if way in progress:
                continue
            layout, left = Layout(way.order, traces, way.has_names), deadline - process_time()
            if way.has_names:
                room = min(nodes * _GROWTH, limits.PROOF_NODES)
                diagrams = NamedDiagrams(layout, room, min(share * _GROWTH, left / 2))
            else:
                allowed = left if nodes == limits.PROOF_NODES else min(share, left)
                diagrams = Diagrams(layout.variables, nodes, allowed)
            attempt = Attempt(layout, diagrams)
            verdict = _verdict(claim, attempt)
            if verdict and (verdict.obstacle is None or diagrams.is_exact):
                yield verdict
                return
            suspects = verdict.suspects if verdict else attempt.suspects([])
            if process_time() > deadline:
                yield Verdict(f"it takes over {seconds:g} seconds", suspects)
                return
            yield Verdict(f"the decision diagrams are too large for {nodes:,} nodes", suspects)
            if not way.has_names:
                progress[way] = attempt.progress
        if nodes == limits.PROOF_NODES or not progress:
            return
        ways = sorted(progress, key=progress.__getitem__, reverse=True)[: max(1, len(progress) - 2)]
        nodes, share = nodes * _GROWTH, share * _GROWTH


def _ways(traces: Sequence[Trace], sizes: Sequence[int]) -> Iterator[_Way]:
    others = map(tuple, orders(traces, sizes))
    yield _Way(first := next(others))
    yield _Way(next(others))
    yield _Way(first, has_names=True)
    yield from map(_Way, others)


def _verdict(claim: Callable[[Attempt], Verdict], attempt: Attempt) -> Verdict | None:
    try:
        return claim(attempt)
    except UnknownOutcomeError as error:
        obstacle = "the outcome of a measurement is neither certain nor even"
        return Verdict(obstacle, attempt.suspects(error.points))
    except (BlowUpError, DDMemoryError):
        return None
