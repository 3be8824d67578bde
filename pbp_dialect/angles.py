"""Exact angles, and the expressions that compute them."""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple, TypeAlias

from pbp_dialect import limits, reals
from pbp_dialect.reals import ARITHMETIC, PI, Arithmetic, ImpreciseError, Number, Real
from pbp_dialect.reals import AngleError as AngleError

_ZERO = Fraction(0)
_FEW_RADIANS = 64
"""Up to here, a float is within 10⁻¹⁴ of any number."""


class Angle(NamedTuple):
    """
    The angle `pis`·π + `radians`. Both parts are exact, however small. Only a sum of very many
    unlike fractions is rounded, far below what any export shows.
    """

    pis: Fraction = _ZERO
    radians: Fraction = _ZERO

    def plus(self, other: Angle) -> Angle:
        # Most angles have only one part, and fractions are slow to add.
        radians = _sum(self.radians, other.radians) if other.radians else self.radians
        return Angle(_sum(self.pis, other.pis) if other.pis else self.pis, radians)

    def times(self, factor: Fraction | int) -> Angle:
        return Angle(self.pis * factor, self.radians * factor)

    def reduced(self, period: int) -> Angle:
        """The same angle modulo `period`·π, with its multiple of π nearest to zero."""
        half, (top, bottom) = period // 2, self.pis.as_integer_ratio()
        if -half * bottom < top <= half * bottom:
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
        pis, radians = self.reduced(4)
        if abs(radians.numerator) > _FEW_RADIANS * radians.denominator:
            pis, radians = reals.as_turn(Real(((0, radians), (1, pis))[: 1 + bool(pis)]))
            pis = Angle(pis).reduced(4).pis
        return float(pis) * math.pi + float(radians)

    def __str__(self) -> str:
        terms = [_spell(part, unit) for part, unit in zip(self, ("pi", ""), strict=True) if part]
        return " + ".join(terms).replace("+ -", "- ") or "0"

    @staticmethod
    def read(text: str) -> Angle | None:
        """The angle that prints as `text`, if any. It may be longer than a formula allows."""
        if not (match := _PRINTED.fullmatch(text.replace(" + ", "+").replace(" - ", "-"))):
            return None
        numbers = match.groups(default="")
        try:
            pis = _read(*numbers[:3]) if "pi" in text else _ZERO
            radians = _read(*numbers[3:]) if numbers[4] else _ZERO
        except (ValueError, ZeroDivisionError):
            return None
        angle = Angle(pis, radians)
        return angle if abs(radians) < 2 ** (_FLOAT_BITS - 1) and str(angle) == text else None


def common_denominator(numbers: Iterable[Fraction]) -> int:
    """The least, unless that is too long. Then a power of two, to which the numbers are rounded."""
    denominators = {number.denominator for number in numbers}
    longest, common = max(denominators, default=1).bit_length(), 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common.bit_length() > max(longest, limits.SUM_BITS):
            return 1 << longest + limits.REAL_BITS
    return common


def _sum(first: Fraction, second: Fraction) -> Fraction:
    total = first + second
    top, bottom = total.as_integer_ratio()
    length = bottom.bit_length()
    if length <= limits.SUM_BITS or bottom <= max(first.denominator, second.denominator):
        return total
    scale = 1 << max(0, length - top.bit_length()) + limits.REAL_BITS
    return Fraction(top * scale // bottom, scale)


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


_INTEGER = r"(2\*\*[0-9]++|0x[0-9a-f]++|[0-9]++)"
_PRINTED = re.compile(
    rf"(?:(-?)(?:{_INTEGER}\*)?pi(?:/{_INTEGER})?)?(?:([-+]?){_INTEGER}(?:/{_INTEGER})?)?"
)


def _read(sign: str, numerator: str, denominator: str) -> Fraction:
    size = _read_integer(numerator)
    return Fraction(-size if sign == "-" else size, _read_integer(denominator))


def _read_integer(text: str) -> int:
    exponent = int(text[3:]) if text.startswith("2**") else 0
    if max(exponent, 4 * len(text)) > limits.STORED_ANGLE_BITS:
        raise AngleError(reals.TOO_LONG)
    return 1 << exponent if exponent else int(text or "1", 0)


_Value: TypeAlias = Callable[[Arithmetic, Sequence[Number]], Number]
"""Computes a part of a formula from the values of its variables."""

INEXACT_FUNCTIONS = {
    **dict.fromkeys(("sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "log"), 1),
    "atan2": 2,
}
"""Name → the number of its arguments."""
_FUNCTIONS = INEXACT_FUNCTIONS | {"abs": 1, "floor": 1, "log2": 1, "sign": 1}
_OPERATORS: dict[type[ast.operator], Callable[[Arithmetic, Number, Number], Number]] = {
    ast.Add: Arithmetic.add,
    ast.Sub: Arithmetic.subtract,
    ast.Mult: Arithmetic.multiply,
    ast.Div: Arithmetic.divide,
    ast.Mod: Arithmetic.remainder,
    ast.Pow: Arithmetic.power,
}
_MAX_EXPONENT = 10_000
_FLOAT_BITS = 1024
_FINE = Arithmetic(limits.REAL_BITS + 2 * _FLOAT_BITS)
_GOOD_ERROR = -64
"""The logarithm of the error that an angle may have."""


def variable(index: int) -> str:
    """The name, in a formula, of the argument that `index` counts from 0."""
    return f"x{index + 1}" if index else "x"


class Formula:
    """
    An expression over numbers, `pi` and the variables `x`, `x2`, `x3`... It is parsed, never run.
    `//` rounds towards zero if all arguments and powers are integers, and is otherwise `/`.
    """

    def __init__(self, text: str) -> None:
        self._text = text = text.strip()
        if not re.fullmatch(r"[A-Za-z0-9_ .,%+*/()-]+", text):
            raise AngleError("an angle holds only numbers, names, + - * / % ** and brackets")
        if len(re.findall(r"//|[-+*/%(,]", text)) > limits.ANGLE_OPERATORS:
            raise AngleError(f"an angle may have at most {limits.ANGLE_OPERATORS} operators")
        try:
            root = ast.parse(text, mode="eval").body
        except (SyntaxError, MemoryError, RecursionError):
            raise AngleError("malformed angle") from None
        self.variables = 0
        """How many arguments it needs."""
        self._value = self._translated(root)

    @property
    def has_variable(self) -> bool:
        return self.variables > 0

    def value(self, *arguments: Number) -> Number:
        try:
            return self._precise(arguments)
        except ZeroDivisionError:
            raise AngleError("division by zero") from None

    def at(self, x: Number = 0, *more: Number) -> Angle:
        try:
            return _as_angle(Real.of(self._precise((x, *more))))
        except ZeroDivisionError:
            raise AngleError("division by zero in an angle") from None

    def _precise(self, arguments: Sequence[Number]) -> Number:
        try:
            with suppress(ImpreciseError):
                number = self._value(ARITHMETIC, arguments)
                if isinstance(number, int) or number.error <= _GOOD_ERROR:
                    return number
            return self._value(_FINE, arguments)
        except _HoldsRealError:
            return self._precise((*arguments, Real()))

    def _translated(self, node: ast.expr) -> _Value:
        match node:
            case ast.Name(id="pi"):
                return lambda _, __: PI
            case ast.Name(id=name) if re.fullmatch(r"x([2-9]|[1-9][0-9]{1,2})?", name):
                index = int(name[1:] or 1) - 1
                self.variables = max(self.variables, index + 1)
                return lambda _, values: values[index]
            case ast.Constant(value=int(number)) if type(number) is int:
                if number.bit_length() > limits.ANGLE_BITS:
                    raise AngleError(reals.TOO_LONG)
                return lambda _, __: number
            case ast.Constant(value=float()):
                # The digits as written, so that 0.1*pi is exactly a tenth of π.
                digits = self._text[node.col_offset : node.end_col_offset]
                return lambda _, __: Real.of(decimal(digits))
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self._translated(operand)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                inner = self._translated(operand)
                return lambda arithmetic, values: arithmetic.negate(inner(arithmetic, values))
            case ast.BinOp(left=left, op=ast.FloorDiv(), right=right):
                return _quotient(self._translated(left), self._translated(right))
            case ast.BinOp(left=left, op=ast.Pow(), right=right) if "//" in self._text:
                return _power(self._translated(left), self._translated(right))
            case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
                apply = _OPERATORS[type(operator)]
                first, second = self._translated(left), self._translated(right)
                return lambda a, values: apply(a, first(a, values), second(a, values))
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name != "pi":
                return _call(name, list(map(self._translated, arguments)))
            case ast.Name(id=name):
                raise AngleError(f"unknown name '{name}' in an angle")
            case _:
                raise AngleError("malformed angle")


@lru_cache(maxsize=4096)
def formula(text: str) -> Formula:
    return Formula(text)


def decimal(digits: str) -> Fraction:
    exponent = digits.lower().partition("e")[2]
    if len(digits) > 1000 or abs(int(exponent or 0)) > _MAX_EXPONENT:
        raise AngleError(reals.TOO_LONG)
    return Fraction(digits)


def _quotient(left: _Value, right: _Value) -> _Value:
    def quotient(arithmetic: Arithmetic, values: Sequence[Number]) -> Number:
        operands = left(arithmetic, values), right(arithmetic, values)
        is_whole = all(isinstance(number, int) for number in (*operands, *values))
        return arithmetic.truncate(*operands) if is_whole else arithmetic.divide(*operands)

    return quotient


class _HoldsRealError(Exception):
    """Integers have made a real, so the formula must start again with `//` as `/`."""


def _power(left: _Value, right: _Value) -> _Value:
    def power(arithmetic: Arithmetic, values: Sequence[Number]) -> Number:
        operands = left(arithmetic, values), right(arithmetic, values)
        result = arithmetic.power(*operands)
        if isinstance(result, Real) and all(isinstance(x, int) for x in (*operands, *values)):
            raise _HoldsRealError
        return result

    return power


def _call(name: str, arguments: list[_Value]) -> _Value:
    is_extreme = name in ("min", "max")
    if not is_extreme and name not in _FUNCTIONS:
        raise AngleError(f"unknown name '{name}' in an angle")
    if not arguments or len(arguments) != _FUNCTIONS.get(name, len(arguments)):
        raise AngleError(f"'{name}' is given the wrong number of arguments")

    def call(arithmetic: Arithmetic, values: Sequence[Number]) -> Number:
        operands = [argument(arithmetic, values) for argument in arguments]
        if not hasattr(arithmetic, name):
            return arithmetic.function(name, *operands)
        function = getattr(arithmetic, name)
        return reduce(function, operands) if is_extreme else function(*operands)

    return call


def _as_angle(number: Real) -> Angle:
    terms = dict(number.terms)
    pis = terms.pop(1, _ZERO)
    if terms and Real(tuple(terms.items())).magnitude >= _FLOAT_BITS:
        raise AngleError("the angle is too large")
    if number.error > _GOOD_ERROR:
        raise ImpreciseError
    # What an inexact function left short is exact, as in sqrt(4)*pi or pi/2 + acos(0).
    if not number.is_exact and pis.numerator.bit_length() > 64:
        pis, terms = _ZERO, dict(number.terms)
    radians = terms.get(0, _ZERO)
    if terms.keys() <= {0} and (number.is_exact or radians.numerator.bit_length() <= 64):
        return Angle(pis, radians)
    return Angle(pis).plus(Angle(*reals.as_turn(Real(tuple(terms.items()), number.error))))
