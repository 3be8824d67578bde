"""Exact angles, and the expressions that compute them."""

from __future__ import annotations

import ast
import math
import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from pbp_dialect import limits

_ZERO, _ONE = Fraction(0), Fraction(1)


class AngleError(ValueError):
    """An angle expression that is malformed or has no value."""


class Angle(NamedTuple):
    """The angle `pis`·π + `radians`. Both parts are exact, however small."""

    pis: Fraction = _ZERO
    radians: Fraction = _ZERO

    def plus(self, other: Angle) -> Angle:
        return Angle(self.pis + other.pis, self.radians + other.radians)

    def times(self, factor: Fraction | int) -> Angle:
        return Angle(self.pis * factor, self.radians * factor)

    def reduced(self, period: int) -> Angle:
        """The same angle modulo `period`·π, with its multiple of π nearest to zero."""
        half = period // 2
        if -half < self.pis <= half:
            return self
        return Angle(half - (half - self.pis) % period, self.radians)

    @property
    def is_zero(self) -> bool:
        return not self.pis and not self.radians

    @property
    def eighths(self) -> int | None:
        """The angle as a whole number of eighths of a turn, if it is one."""
        if self.radians or self.pis.denominator not in (1, 2, 4):
            return None
        return int(self.pis * 4)

    def __float__(self) -> float:
        # No gate has a longer period than 4π, and reducing first keeps the precision.
        return float(self.reduced(4).pis) * math.pi + float(self.radians)

    def __str__(self) -> str:
        terms = [_spell(part, unit) for part, unit in zip(self, ("pi", ""), strict=True) if part]
        return " + ".join(terms).replace("+ -", "- ") or "0"


def _spell(number: Fraction, unit: str) -> str:
    size = abs(number.numerator)
    factors = [unit] if unit and size == 1 else [_spell_integer(size), unit]
    text = ("-" if number < 0 else "") + "*".join(filter(None, factors))
    return text if number.denominator == 1 else f"{text}/{_spell_integer(number.denominator)}"


def _spell_integer(number: int) -> str:
    if number > 1024 and number.bit_count() == 1:
        return f"2**{number.bit_length() - 1}"
    # Python refuses to convert very long decimals in either direction.
    return str(number) if number.bit_length() < 4096 else hex(number)


_Polynomial: TypeAlias = dict[int, Fraction]
"""A sum of powers of π, as exponent → non-zero coefficient."""

_MAX_PI_POWER = 16
_MAX_EXPONENT = 10_000
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.UAdd, ast.USub)
_TOO_LARGE = f"a number in this angle needs more than {limits.ANGLE_BITS:,} bits"


class Formula:
    """An angle expression over numbers, `pi` and the variable `x`. It is parsed, never run."""

    def __init__(self, text: str) -> None:
        self._text = text = text.strip()
        if not re.fullmatch(r"[A-Za-z0-9_ .+*/()-]+", text):
            raise AngleError("an angle holds only numbers, pi, x, + - * / ** and brackets")
        if len(re.findall(r"[-+*/(]", text)) > limits.ANGLE_OPERATORS:
            raise AngleError(f"an angle may have at most {limits.ANGLE_OPERATORS} operators")
        try:
            self._root = ast.parse(text, mode="eval").body
        except (SyntaxError, MemoryError, RecursionError):
            raise AngleError("malformed angle") from None
        self.has_variable = False
        for node in ast.walk(self._root):
            match node:
                case ast.Name(id="x"):
                    self.has_variable = True
                case ast.Name(id=name) if name != "pi":
                    raise AngleError(f"unknown name '{name}' in an angle")
                case ast.Constant(value=number) if type(number) in (int, float):
                    pass
                case _ if not isinstance(
                    node, (ast.Name, ast.Load, ast.BinOp, ast.UnaryOp, *_OPERATORS)
                ):
                    raise AngleError("malformed angle")
                case _:
                    pass

    def at(self, x: int = 0) -> Angle:
        try:
            terms = self._value(self._root, x)
            pis, radians = terms.pop(1, _ZERO), terms.pop(0, _ZERO)
            angle = Angle(pis, radians + Fraction(_approximate(terms)))
            float(angle)
        except ZeroDivisionError:
            raise AngleError("division by zero in an angle") from None
        except OverflowError:
            raise AngleError("the angle is too large") from None
        return angle

    def _value(self, node: ast.expr, x: int) -> _Polynomial:
        match node:
            case ast.Name(id=name):
                return {1: _ONE} if name == "pi" else _constant(Fraction(x))
            case ast.Constant(value=int(number)):
                return _checked(_constant(Fraction(number)))
            case ast.UnaryOp(op=sign, operand=operand):
                value = self._value(operand, x)
                return _negated(value) if isinstance(sign, ast.USub) else value
            case ast.BinOp(left=left, op=operator, right=right):
                return _checked(_apply(operator, self._value(left, x), self._value(right, x)))
            case _:
                # The digits as written, so that 0.1*pi is exactly a tenth of π.
                return _checked(_decimal(self._text[node.col_offset : node.end_col_offset]))


@lru_cache(maxsize=4096)
def formula(text: str) -> Formula:
    return Formula(text)


def _constant(number: Fraction) -> _Polynomial:
    return {0: number} if number else {}


def _decimal(digits: str) -> _Polynomial:
    exponent = digits.lower().partition("e")[2]
    if len(digits) > 1000 or abs(int(exponent or 0)) > _MAX_EXPONENT:
        raise AngleError(_TOO_LARGE)
    return _constant(Fraction(digits))


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _checked(terms: _Polynomial) -> _Polynomial:
    if any(_bits(number) > limits.ANGLE_BITS for number in terms.values()):
        raise AngleError(_TOO_LARGE)
    if any(abs(power) > _MAX_PI_POWER for power in terms):
        return _constant(Fraction(_approximate(terms)))
    return terms


def _approximate(terms: _Polynomial) -> float:
    return math.fsum(float(number) * math.pi**power for power, number in terms.items())


def _negated(terms: _Polynomial) -> _Polynomial:
    return {power: -number for power, number in terms.items()}


def _total(terms: list[tuple[int, Fraction]]) -> _Polynomial:
    total: _Polynomial = {}
    for power, number in terms:
        total[power] = total[power] + number if power in total else number
    return {power: number for power, number in total.items() if number}


def _apply(operator: ast.operator, left: _Polynomial, right: _Polynomial) -> _Polynomial:
    match operator:
        case ast.Add():
            return _total([*left.items(), *right.items()])
        case ast.Sub():
            return _total([*left.items(), *_negated(right).items()])
        case ast.Mult():
            return _total([(p + q, a * b) for p, a in left.items() for q, b in right.items()])
        case ast.Div():
            return _apply(ast.Mult(), left, _power(right, {0: -_ONE}))
        case _:
            return _power(left, right)


def _power(base: _Polynomial, exponent: _Polynomial) -> _Polynomial:
    whole = exponent.get(0, _ZERO)
    if len(base) == 1 and exponent.keys() <= {0} and whole.denominator == 1:
        [(power, number)] = base.items()
        if (_bits(number) - 1) * abs(whole) > limits.ANGLE_BITS:
            raise AngleError(_TOO_LARGE)
        return {power * int(whole): number ** int(whole)}
    value: complex = _approximate(base) ** _approximate(exponent)
    if value.imag:
        raise AngleError("the angle is not a real number")
    if base and not value:
        raise AngleError("an inexact power in this angle is too small for a float")
    return _constant(Fraction(value.real))
