"""Proves the claims of a trace, that a wire is 0 at some place."""

from __future__ import annotations

from pbp_tools.verification.proof.attempts import Attempt
from pbp_tools.verification.traces import Claim, Trace
from pbp_tools.verification.verdicts import Verdict

_MOST_DOUBTS = 4


def claims_hold(attempt: Attempt, trace: Trace) -> Verdict:
    paths, execution = attempt.sum, attempt.start()
    settled = paths.diagrams.settled
    doubts: list[Claim] = []
    for step in trace.steps:
        attempt.progress += 1
        if not isinstance(step, Claim):
            execution.run(step)
        elif settled(paths.wires.get(step.wire, paths.zero).function).satisfiable():
            # The paths on which it is 1 may yet cancel, since nothing changes the wire again.
            doubts.append(step)
            if not paths.wires[step.wire].paths:
                break
    paths.reduce()
    left = [f for claim in doubts if (f := settled(paths.wires[claim.wire].function)).satisfiable()]
    if not left:
        return Verdict()
    points = [paths.diagrams.point_in(function) for function in left[-_MOST_DOUBTS:]]
    return Verdict("some paths break one, and may or may not cancel", attempt.suspects(points))
