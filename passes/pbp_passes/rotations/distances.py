"""
How far a word of Clifford+T gates is from a phase gate. It shares nothing with gridsynth: the
word is multiplied out in whole numbers, and only the last comparison is rounded, at 400 bits.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

from pbp_dialect.angles import Angle
from pbp_dialect.gates import Gate, Kind
from pbp_passes.rotations.turns import Word

Precise: TypeAlias = Any
"""A number of mpmath, which neither overflows nor underflows."""

_Cyclotomic: TypeAlias = tuple[int, int, int, int]
"""a + bω + cω² + dω³, where ω = e^(iπ/4)."""


@cache
def mp() -> Any:
    context = import_module("mpmath").MPContext()
    context.prec = 400
    return context


def precise(number: Fraction) -> Precise:
    return mp().mpf(number.numerator) / number.denominator


def radians(angle: Angle, period: int = 2) -> Precise:
    """Modulo `period`·π, nearest to zero."""
    context, angle = mp(), angle.reduced(period)
    with context.extraprec(int(abs(angle.radians)).bit_length()):
        value, whole = precise(angle.pis) * context.pi + precise(angle.radians), period * context.pi
        return value - whole * context.nint(value / whole)


class Approximation(NamedTuple):
    """e^(i·`phase`) times `word` is within `distance` of a phase gate, in operator norm."""

    word: Word
    phase: Angle
    distance: Precise


def _times_omega(number: _Cyclotomic, power: int) -> _Cyclotomic:
    a, b, c, d = number
    for _ in range(power % 8):
        a, b, c, d = -d, a, b, c
    return a, b, c, d


def _first_column(word: Word) -> tuple[Precise, Precise, int]:
    """The column, and the power of ω that is the determinant."""
    top: _Cyclotomic = (1, 0, 0, 0)
    bottom: _Cyclotomic = (0, 0, 0, 0)
    roots = determinant = 0
    for kind in word:
        if kind is Kind.H:
            (a, b, c, d), (e, f, g, h) = top, bottom
            top, bottom = (a + e, b + f, c + g, d + h), (a - e, b - f, c - g, d - h)
            roots, determinant = roots + 1, determinant + 4
        elif kind is Kind.X:
            top, bottom, determinant = bottom, top, determinant + 4
        else:
            eighths = _eighths(kind)
            bottom, determinant = _times_omega(bottom, eighths), determinant + eighths
    half_root = mp().sqrt(0.5)

    def value(number: _Cyclotomic) -> Precise:
        a, b, c, d = number
        return mp().mpc(a + (b - d) * half_root, c + (b + d) * half_root) * half_root**roots

    return value(top), value(bottom), determinant % 8


@cache
def _eighths(kind: Kind) -> int:
    eighths = Gate(kind).turn.eighths
    assert eighths, f"{kind} is no phase gate"
    return eighths


def measured(word: Word, angle: Angle) -> Approximation:
    """`word` as an approximation of ph(`angle`), with the global phase that brings it closest."""
    context = mp()
    top, bottom, determinant = _first_column(word)
    # With this phase the determinants agree, and then the first columns tell the distance.
    phase = angle.times(Fraction(1, 2)).plus(Angle(Fraction(-determinant, 8)))
    top *= context.expj(radians(phase))
    if top.real < 0:
        top, phase = -top, phase.plus(Angle(Fraction(1)))
    return Approximation(word, phase, context.hypot(abs(top - 1), abs(bottom)))
