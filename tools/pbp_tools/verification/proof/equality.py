"""
Proves two traces equal by their inner product. Both keep the norm, so they are equal if ⟨Lx|Rx⟩ is
1 for each basis input x. With measurements it may be any phase that only the outcomes move.
"""

from __future__ import annotations

from fractions import Fraction

from pbp_dialect.angles import Angle
from pbp_tools.verification.proof.attempts import Attempt
from pbp_tools.verification.proof.diagrams import Point
from pbp_tools.verification.proof.execution import both, differing
from pbp_tools.verification.proof.pathsum import Exponents
from pbp_tools.verification.proof.sums import (
    Terms,
    UnevenError,
    add_term,
    modulo_eight,
    require_zero,
    value_at,
)
from pbp_tools.verification.traces import Trace
from pbp_tools.verification.verdicts import Verdict


def equal(attempt: Attempt, left: Trace, right: Trace) -> Verdict:
    paths, inputs = attempt.sum, range(left.inputs)
    attempt.run(left, sign=-1)
    for wire in list(paths.wires):
        paths.put(("left", wire), paths.take(wire))
    attempt.run(right, sign=1)
    for wire in inputs:
        paths.put(wire, differing(paths.take(wire), paths.take(("left", wire))))
    for wire in [wire for wire, bit in paths.wires.items() if not bit.paths]:
        if (difference := paths.diagrams.settled(paths.take(wire).function)).satisfiable():
            point = paths.diagrams.point_in(difference)
            return Verdict("the outputs differ", attempt.suspects([point]))
    # Each wire must now be 0, and [w = 0] is half the sum of (-1)^(u·w) over a new variable u.
    for wire in sorted(paths.wires, key=lambda wire: paths.wires[wire].function.node_count()):
        if (bit := paths.take(wire)).function.satisfiable():
            paths.multiply(both(bit, paths.new_path(None)), eighths=4)
            paths.multiply(paths.one, weight=-2)
            paths.reduce()
    paths.reduce()
    return _is_one(attempt, measures=bool(left.measurements or right.measurements))


def _is_one(attempt: Attempt, measures: bool) -> Verdict:
    """Where the weights of all paths add up to 1, so does their sum only if none has a phase."""
    paths, diagrams = attempt.sum, attempt.sum.diagrams
    exponents = paths.exponents()
    add_term(exponents.weight, diagrams.true, 2 * len(paths.summed), diagrams.true)
    try:
        require_zero(diagrams, exponents.weight)
    except UnevenError as error:
        return Verdict(
            "paths interfere in a way that no rule covers", attempt.suspects([error.point])
        )
    if measures:
        exponents = Exponents(*(_relative(attempt, terms) for terms in exponents))
    try:
        require_zero(diagrams, exponents.radians)
        for bit in modulo_eight(diagrams, exponents.eighths):
            if bit.satisfiable():
                raise UnevenError(diagrams.point_in(bit))
    except UnevenError as error:
        first, *others = attempt.suspects([error.point])
        phase = _phase_at(exponents, error.point) if diagrams.is_exact else None
        return Verdict("the phases differ", (first._replace(phase=phase), *others))
    return Verdict()


def _relative(attempt: Attempt, terms: Terms) -> Terms:
    """Less its value, for the same outcomes, at one point of all other variables."""
    diagrams = attempt.sum.diagrams
    fixed = diagrams.at_origin(free=attempt.sum.outcomes.keys())
    relative = dict(terms)
    for function, coefficient in terms.items():
        add_term(relative, function.substitute(fixed), -coefficient, diagrams.true)
    return relative


def _phase_at(exponents: Exponents, point: Point) -> Angle:
    pis, radians = (
        Fraction(value_at(exponents.eighths, point), 4),
        value_at(exponents.radians, point),
    )
    return Angle(pis, Fraction(radians)).reduced(2)
