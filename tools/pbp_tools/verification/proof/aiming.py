"""Inputs on which the controls of each gate hold, for when there is no proof."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from oxidd.util import DDMemoryError

from pbp_dialect import limits
from pbp_tools.verification.proof.attempts import Attempt
from pbp_tools.verification.proof.diagrams import BlowUpError, Function
from pbp_tools.verification.proof.execution import UnknownOutcomeError
from pbp_tools.verification.proof.names import NamedDiagrams
from pbp_tools.verification.proof.orders import Layout, orders
from pbp_tools.verification.traces import Apply, Trace

_NODES = 1 << 20


def aimed_inputs(trace: Trace, sizes: Sequence[int], seconds: float) -> list[int]:
    """As many as are found in the time."""
    layout = Layout(next(orders([trace], sizes)), [trace], has_names=True)
    diagrams = NamedDiagrams(layout, min(_NODES, limits.PROOF_NODES), seconds)
    attempt, inputs = Attempt(layout, diagrams), list[int]()
    execution, chosen, rare = attempt.start(), 0, dict[Function, None]()
    with suppress(BlowUpError, DDMemoryError, UnknownOutcomeError):
        for step in trace.steps:
            if type(step) is Apply and not (condition := execution.condition(step)).paths:
                if not (word := diagrams.word(condition.function)):
                    rare[condition.function] = None
                elif not word & chosen:
                    chosen |= word & -word
                    inputs.append(attempt.basis_at(diagrams.point_in(condition.function)))
            execution.run(step)
    diagrams.allow(seconds)
    with suppress(BlowUpError, DDMemoryError):
        # The last gates tend to have the narrowest conditions.
        for function in reversed(rare):
            if (found := diagrams.settled(function)).satisfiable():
                inputs.append(attempt.basis_at(diagrams.point_in(found)))
    return inputs
