"""Tries a proof in several orders of the variables, with more and more room."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from time import process_time

from oxidd.util import DDMemoryError

from pbp_dialect import limits
from pbp_tools.verification.proof.diagrams import BlowUpError, Diagrams, Point
from pbp_tools.verification.proof.execution import Execution, UnknownOutcomeError
from pbp_tools.verification.proof.orders import Layout, orders
from pbp_tools.verification.proof.pathsum import Bit, PathSum
from pbp_tools.verification.traces import Trace
from pbp_tools.verification.verdicts import Suspect, Verdict

_SUSPECTS = 12
_FIRST_NODES, _NODES_PER_STEP = 1 << 16, 32
_FIRST_SECONDS, _SECONDS_PER_STEP = 0.5, 2e-4
_GROWTH = 8


class Attempt:
    """One order of the variables. The inputs in `fixed` are constants."""

    def __init__(
        self, layout: Layout, nodes: int, seconds: float, fixed: Mapping[int, bool] | None = None
    ) -> None:
        self.layout, self._fixed = layout, fixed or {}
        self.sum = PathSum(Diagrams(layout.variables, nodes, seconds), layout)
        self.progress = 0

    def start(self, sign: int = 1) -> Execution:
        paths = self.sum
        for wire, index in self.layout.inputs.items():
            paths.put(wire, Bit(paths.diagrams.variable(index)))
        for wire, value in self._fixed.items():
            paths.put(wire, paths.one if value else paths.zero)
        return Execution(paths, sign)

    def run(self, trace: Trace, sign: int) -> None:
        execution = self.start(sign)
        for step in trace.steps:
            execution.run(step)
            self.progress += 1

    def basis_at(self, point: Point) -> int:
        inputs = self.layout.inputs.items()
        return sum(self._fixed.get(wire, index in point) << wire for wire, index in inputs)

    def suspects(self, points: Sequence[Point]) -> tuple[Suspect, ...]:
        """These points, and then those where the first and the last variables were stuck."""
        stuck, half = list(self.sum.obstacles.values()), _SUSPECTS // 2
        outcomes = self.sum.outcomes.items()
        found = [
            Suspect(self.basis_at(point), frozenset(k for index, k in outcomes if index in point))
            for point in (*points, *stuck[:half], *stuck[-half:])
        ]
        return tuple(dict.fromkeys(found))


def attempts(
    claim: Callable[[Attempt], Verdict],
    traces: Sequence[Trace],
    sizes: Sequence[int],
    seconds: float,
) -> Iterator[Verdict]:
    """The last verdict stands. Those before it hold suspects, which may end the search early."""
    deadline, steps = process_time() + seconds, sum(len(trace.steps) for trace in traces)
    nodes = _FIRST_NODES + _NODES_PER_STEP * steps
    share = _FIRST_SECONDS + _SECONDS_PER_STEP * steps
    candidates = orders(traces, sizes)
    while True:
        nodes = min(nodes, limits.PROOF_NODES)
        progress: dict[tuple[int, ...], int] = {}
        for order in map(tuple, candidates):
            if order in progress:
                continue
            left = deadline - process_time()
            allowed = left if nodes == limits.PROOF_NODES else min(share, left)
            attempt = Attempt(Layout(order, traces), nodes, allowed)
            try:
                verdict = claim(attempt)
            except UnknownOutcomeError as error:
                obstacle = "the outcome of a measurement is neither certain nor even"
                verdict = Verdict(obstacle, attempt.suspects(error.points))
            except (BlowUpError, DDMemoryError):
                progress[order] = attempt.progress
                if process_time() < deadline:
                    obstacle = f"the decision diagrams grow past {nodes:,} nodes"
                    yield Verdict(obstacle, attempt.suspects([]))
                    continue
                verdict = Verdict(f"it takes over {seconds:g} seconds", attempt.suspects([]))
            yield verdict
            return
        if nodes == limits.PROOF_NODES:
            return
        best = sorted(progress, key=progress.__getitem__, reverse=True)
        candidates = best[: max(1, len(best) - 2)]
        nodes, share = nodes * _GROWTH, share * _GROWTH
