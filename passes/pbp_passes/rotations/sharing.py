"""
Shares the allowed error among the rotations that run, and finds a word for each angle.

Errors add up at worst, and a word has about 3·log₂(1/ε) T gates, so equal shares are the cheapest.
What one angle leaves of its share goes to those after it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from pbp_dialect.angles import Angle
from pbp_dialect.errors import Note, PBPError
from pbp_dialect.gates import Kind
from pbp_passes.rotations.distances import Approximation, Precise, measured, mp, precise, radians
from pbp_passes.rotations.gridsynth import Gridsynth
from pbp_passes.rotations.turns import Word

_LEAST_SHARE = 1e-30
"""Two floats give an angle to about 32 digits."""
_COARSEST = 0.05
"""Gridsynth takes its own precision from the accuracy, and has too little above this."""
_ACCURACIES = (2.0, 1.0, 0.4, 0.1)
"""What is asked for in turn, in shares. Gridsynth mostly keeps within half of what is asked."""


def _nearest(base: Angle) -> Approximation:
    """No gate, or a T."""
    size = abs(radians(base))
    word, rest = ((Kind.T,), Fraction(-1, 4)) if size > mp().pi / 8 else ((), Fraction(0))
    left = base.plus(Angle(rest)).reduced(2)
    half = left.times(Fraction(1, 2))
    if abs(radians(half)) > mp().pi / 2:
        half = half.plus(Angle(Fraction(1)))
    return Approximation(word, half, 2 * mp().sin(abs(radians(left)) / 4))


def _candidates(base: Angle, share: Precise, gridsynth: Gridsynth) -> Iterator[Word]:
    angle = radians(base)
    parts = [float(angle)]
    # Gridsynth reads a float by its shortest decimals. What those miss may need a word of its own.
    if abs(rest := angle - precise(Fraction(repr(parts[0])))) > share / 2:
        parts.append(float(rest))
    for factor in _ACCURACIES:
        accuracy = float(f"{min(factor * float(share) / len(parts), factor * _COARSEST):.3g}")
        words = [gridsynth.word(part, accuracy) for part in parts]
        if None not in words:
            yield tuple([kind for word in words for kind in word or ()])


def _synthesised(base: Angle, share: Precise, gridsynth: Gridsynth) -> Approximation:
    if share < _LEAST_SHARE:
        message = f"the error leaves {mp().nstr(share, 2)} for each rotation"
        raise PBPError(f"{message}, below the limit of {_LEAST_SHARE}", None, [Note("raise error")])
    for word in _candidates(base, share, gridsynth):
        if (found := measured(word, base)).distance <= share:
            return found
    wish = f"the angle {float(base):.6g} within {float(share):.2g}"
    raise PBPError(f"gridsynth found no gates for {wish}", None, [Note("try another error")])


def _in_order(runs: Mapping[Angle, int]) -> list[tuple[Angle, Approximation]]:
    """Those that need the least of their share come first."""
    nearest = [(base, _nearest(base)) for base in runs]
    return sorted(nearest, key=lambda entry: (entry[1].distance, entry[0]))


def approximations(runs: Mapping[Angle, int], error: float) -> dict[Angle, Approximation]:
    """For bases of turns that run so many times each. All their distances add up to `error`."""
    found: dict[Angle, Approximation] = {}
    left, waiting = mp().mpf(error), sum(runs.values())
    with Gridsynth() as gridsynth:
        for base, best in _in_order(runs):
            if best.distance > (share := left / waiting):
                best = _synthesised(base, share, gridsynth)
            found[base] = best
            left, waiting = left - runs[base] * best.distance, waiting - runs[base]
    return found


class Tariff:
    """Predicts the T gates of a rotation, among those that run, without asking gridsynth."""

    def __init__(self, runs: Mapping[Angle, int], error: float) -> None:
        left, waiting = mp().mpf(error), sum(runs.values())
        for base, nearest in _in_order(runs):
            if nearest.distance > left / waiting:
                break
            left, waiting = left - runs[base] * nearest.distance, waiting - runs[base]
        self._share = left / max(1, waiting)
        self._word = max(2, -3 * float(mp().log(2 * self._share, 2))) if self._share else 2
        self._prices: dict[Angle, float] = {}

    def price(self, base: Angle) -> float:
        if base not in self._prices:
            word, _, distance = _nearest(base)
            self._prices[base] = len(word) if distance <= self._share else self._word
        return self._prices[base]
