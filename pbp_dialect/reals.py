"""
Real numbers: exact sums of powers of π where that is possible, and else with a bound on the error.

The bound is what keeps `sqrt(2)*2**80` a right angle, and makes `sin(pi)` equal to 0.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import Any, TypeAlias

from pbp_dialect import limits

TOO_LONG = f"a number in this angle needs more than {limits.ANGLE_BITS:,} bits"

_EXACT = -math.inf
_USELESS_ERROR = -32
_MAX_PI_POWER = 16
_LOG_PI = math.log2(math.pi)
_GRID = 48
"""An inexact result that may be a multiple of 1/48, or of π/48, is taken to be one."""
_ARCS = ("asin", "acos", "atan", "atan2")
_OUTSIDE_DOMAIN = {
    "sqrt": "the square root of a negative number",
    "log": "the logarithm of a number that is not positive",
    "asin": "asin of a number outside -1..1",
    "acos": "acos of a number outside -1..1",
}


class AngleError(ValueError):
    """An angle expression that is malformed or has no value."""


class ImpreciseError(AngleError):
    def __str__(self) -> str:
        return f"an inexact number is kept to {limits.REAL_BITS} bits, which is too few here"


@dataclass(frozen=True, slots=True)
class Real:
    terms: tuple[tuple[int, Fraction], ...] = ()
    """Powers of π in rising order, each with its coefficient, which is not 0."""
    error: float = _EXACT
    """The logarithm to base 2 of a bound on the error."""

    @staticmethod
    def of(number: Number | Fraction) -> Real:
        if isinstance(number, Real):
            return number
        return Real(((0, Fraction(number)),) if number else ())

    @property
    def is_exact(self) -> bool:
        return self.error == _EXACT

    @property
    def rational(self) -> Fraction | None:
        """Its value, if that is an exact fraction."""
        if not self.is_exact or any(power for power, _ in self.terms):
            return None
        return self.terms[0][1] if self.terms else Fraction(0)

    @property
    def magnitude(self) -> float:
        """The logarithm to base 2 of a bound on its size."""
        return _log_sum(
            math.log2(abs(part.numerator)) - math.log2(part.denominator) + power * _LOG_PI
            for power, part in self.terms
        )

    def __str__(self) -> str:
        return _mp().nstr(approximate(self, 64)[0], 12)


Number: TypeAlias = int | Real
PI = Real(((1, Fraction(1)),))


def bits(number: Fraction | int) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


@cache
def _mp() -> Any:
    """A context of our own, so that the user's precision is left alone."""
    return import_module("mpmath").MPContext()


def _log_sum(logs: Iterable[float]) -> float:
    found = [log for log in logs if log != _EXACT]
    top = max(found, default=_EXACT)
    return top + math.log2(sum(2 ** (log - top) for log in found)) if len(found) > 1 else top


def _fraction(value: Any) -> Fraction:
    mantissa, exponent = value.man_exp
    return (-1 if value < 0 else 1) * abs(int(mantissa)) * Fraction(2) ** int(exponent)


def approximate(number: Real, precision: int) -> tuple[Any, float]:
    """An mpmath number good to `precision` bits after the point, and the logarithm of its error."""
    mp, magnitude = _mp(), number.magnitude
    mp.prec = precision + math.ceil(max(magnitude, 0)) + 16
    value = mp.fsum(mp.mpf(c.numerator) / c.denominator * mp.pi**p for p, c in number.terms)
    return value, _log_sum((number.error, magnitude - mp.prec + 8))


def _snapped(value: Any, error: float, power: int) -> Real | None:
    """The multiple of π^`power`/48 that `value` is within its error of, if any."""
    mp = _mp()
    unit = mp.pi**power / _GRID
    steps = int(mp.nint(value / unit))
    if error > _USELESS_ERROR or abs(value - steps * unit) > mp.mpf(2) ** error:
        return None
    return Real(((power, Fraction(steps, _GRID)),) if steps else (), error + 1)


def as_turn(number: Real) -> tuple[Fraction, Fraction]:
    """Its multiple of π and its radians, modulo 4π, and no longer than a float where inexact."""
    value, error = approximate(number, limits.REAL_BITS)
    if snapped := _snapped(value, error, 1):
        return dict(snapped.terms).get(1, Fraction(0)), Fraction(0)
    mp = _mp()
    value -= 4 * mp.pi * mp.nint(value / (4 * mp.pi))
    mp.prec = 53
    return Fraction(0), _fraction(+value)


def _like(result: Number, left: Number, right: Number) -> Number:
    return result if isinstance(left, int) and isinstance(right, int) else Real.of(result)


class Arithmetic:
    """
    Integers stay integers wherever they can, and a real operand makes the result real, whatever
    its value. What is inexact is computed to `precision` bits.
    """

    def __init__(self, precision: int = limits.REAL_BITS) -> None:
        self.precision = precision

    def add(self, left: Number, right: Number) -> Number:
        if isinstance(left, int) and isinstance(right, int):
            return left + right
        left, right = Real.of(left), Real.of(right)
        return self._collected([*left.terms, *right.terms], _log_sum((left.error, right.error)))

    def negate(self, number: Number) -> Number:
        if isinstance(number, int):
            return -number
        return Real(tuple([(power, -part) for power, part in number.terms]), number.error)

    def subtract(self, left: Number, right: Number) -> Number:
        return self.add(left, self.negate(right))

    def multiply(self, left: Number, right: Number) -> Number:
        if isinstance(left, int) and isinstance(right, int):
            if left.bit_length() + right.bit_length() > limits.ANGLE_BITS + 1:
                raise AngleError(TOO_LONG)
            return left * right
        a, b, error = Real.of(left), Real.of(right), _EXACT
        if not (a.is_exact and b.is_exact):
            error = _log_sum((a.magnitude + b.error, b.magnitude + a.error, a.error + b.error))
        return self._collected([(p + q, c * d) for p, c in a.terms for q, d in b.terms], error)

    def divide(self, left: Number, right: Number) -> Number:
        if not self.sign(right):
            raise ZeroDivisionError
        divisor = Real.of(right)
        if len(divisor.terms) > 1:
            return self.multiply(left, self.function("power", divisor, -1))
        power, part = next(iter(divisor.terms))
        error = _EXACT if divisor.is_exact else divisor.error - 2 * divisor.magnitude + 1
        return self.multiply(left, Real(((-power, 1 / part),), error))

    def truncate(self, left: Number, right: Number) -> int:
        """The quotient, rounded towards zero."""
        if isinstance(left, int) and isinstance(right, int):
            return left // right if (left < 0) == (right < 0) else -(-left // right)
        quotient = self.divide(left, right)
        return self.sign(quotient) * self.floor(self.abs(quotient))

    def remainder(self, left: Number, right: Number) -> Number:
        return self.subtract(left, self.multiply(right, self.truncate(left, right)))

    def power(self, base: Number, exponent: Number) -> Number:
        whole = exponent if isinstance(exponent, int) else exponent.rational
        real = Real.of(base)
        if not real.terms and self.sign(exponent) < 0:
            raise ZeroDivisionError
        if whole == 2:
            return self.multiply(base, base if isinstance(exponent, int) else real)
        if whole is None or whole.denominator != 1 or len(real.terms) > 1 or not real.is_exact:
            return self.function("power", base, exponent)
        power, part = real.terms[0] if real.terms else (0, Fraction(0))
        if (bits(part) - 1) * abs(whole) > limits.ANGLE_BITS:
            raise AngleError(TOO_LONG)
        if isinstance(base, int) and isinstance(exponent, int) and exponent >= 0:
            return base**exponent
        if abs(power * whole) > limits.ANGLE_BITS:
            raise AngleError(TOO_LONG)
        return self._collected([(power * int(whole), part ** int(whole))], _EXACT)

    def sign(self, number: Number) -> int:
        """0 also for a number that is within its error of 0."""
        if isinstance(number, int):
            return (number > 0) - (number < 0)
        if len(number.terms) > 1:
            value, error = approximate(number, self.precision)
            size = _mp().mag(value)
        else:
            value, error = sum(part for _, part in number.terms), number.error
            size = 0 if number.is_exact else number.magnitude
        if size > error:
            return int(value > 0) - int(value < 0)
        if error > _USELESS_ERROR:
            raise ImpreciseError
        return 0

    def floor(self, number: Number) -> int:
        exact = number if isinstance(number, int) else number.rational
        if exact is not None:
            return math.floor(exact)
        value, error = approximate(Real.of(number), self.precision)
        if error > _USELESS_ERROR:
            raise ImpreciseError
        return int(_mp().floor(value + _mp().mpf(2) ** error))

    def whole(self, number: Number) -> int | None:
        """The integer that it equals, if there is one."""
        floor = self.floor(number)
        return None if self.sign(self.subtract(number, floor)) else floor

    def abs(self, number: Number) -> Number:
        return self.negate(number) if self.sign(number) < 0 else number

    def min(self, left: Number, right: Number) -> Number:
        return _like(right if self.sign(self.subtract(right, left)) < 0 else left, left, right)

    def max(self, left: Number, right: Number) -> Number:
        return _like(right if self.sign(self.subtract(right, left)) > 0 else left, left, right)

    def log2(self, number: Number) -> int:
        """Rounded down."""
        if (floor := self.floor(number)) < 1:
            raise AngleError("log2 of a number below 1")
        return floor.bit_length() - 1

    def sqrt(self, number: Number) -> Real:
        if (exact := Real.of(number).rational) is not None and exact >= 0:
            root = Fraction(math.isqrt(exact.numerator), math.isqrt(exact.denominator))
            if root * root == exact:
                return Real.of(root)
        return self.function("sqrt", number)

    def function(self, name: str, *arguments: Number) -> Real:
        """A function of mpmath. Its error is found by moving each argument by its own."""
        mp, reals = _mp(), [Real.of(argument) for argument in arguments]
        if name in ("exp", "power") and reals[-1].magnitude > 64:
            raise AngleError(TOO_LONG)
        precision = self.precision + math.ceil(max(0, *(real.magnitude for real in reals)))
        points = [self._point(real, precision) for real in reals]
        mp.prec, function = precision + 16, getattr(mp, name)
        values = [value for value, _ in points]
        result = function(*values)
        if mp.im(result) or not mp.isfinite(result):
            raise AngleError(_OUTSIDE_DOMAIN.get(name, "the result is not a real number"))
        result = mp.re(result)
        if mp.mag(result) > limits.ANGLE_BITS:
            raise AngleError(TOO_LONG)
        moves = [mp.ldexp(result, -self.precision)]
        for index, (value, error) in enumerate(points):
            moved = [*values[:index], value + mp.mpf(2) ** error, *values[index + 1 :]]
            moves.append(function(*moved) - result)
        error = float(mp.mag(mp.fsum(moves, absolute=True)) + 1)
        if error > limits.ANGLE_BITS:
            raise ImpreciseError
        if mp.mag(result) < -limits.ANGLE_BITS // 8:
            return Real((), max(error, float(mp.mag(result))))
        snapped = _snapped(result, error, int(name in _ARCS))
        return snapped or Real(Real.of(_fraction(result)).terms, error)

    @staticmethod
    def _point(number: Real, precision: int) -> tuple[Any, float]:
        """Rounding must not push an argument over the edge of a domain, as in sqrt(1 - 1)."""
        value, error = approximate(number, precision)
        if not number.is_exact and (snapped := _snapped(value, error, 0)):
            return approximate(snapped, precision)
        return value, error

    def _collected(self, terms: list[tuple[int, Fraction]], error: float) -> Real:
        total: dict[int, Fraction] = {}
        for power, part in terms:
            total[power] = total[power] + part if power in total else part
        number = Real(tuple(sorted([term for term in total.items() if term[1]])), error)
        longest = max([bits(part) for part in total.values()], default=0)
        if number.is_exact and longest > limits.ANGLE_BITS:
            raise AngleError(TOO_LONG)
        is_long = not number.is_exact and longest > 4 * self.precision
        if is_long or any(abs(power) > _MAX_PI_POWER for power in total):
            if number.terms and abs(number.magnitude) > limits.ANGLE_BITS:
                raise AngleError(TOO_LONG)
            value, error = approximate(number, self.precision)
            return Real(Real.of(_fraction(value)).terms, error)
        return number


ARITHMETIC = Arithmetic()
