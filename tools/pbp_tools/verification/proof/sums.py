"""
Exact sums of Boolean functions with rational coefficients, such as the phase of a path sum.

Two methods complement each other. Expansion into products suits many angles on few variables each,
as in a QFT. Adding in binary suits few angles on wide functions, such as a Hamming weight.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

from pbp_tools.verification.proof.diagrams import (
    Diagrams,
    Function,
    Point,
    Whole,
    branches,
    holds_at,
    is_upright,
)

Rational: TypeAlias = int | Fraction
Terms: TypeAlias = dict[Function, Rational]
_Word: TypeAlias = list[Function]
"""A number for each point, lowest bit first."""

_EXPANSIONS_PER_TERM, _DEGREE, _NARROW = 64, 24, 48
_FEW_TERMS = 32


class UnevenError(Exception):
    """A point where a sum does not have the kind of value that was asked for."""

    def __init__(self, point: Point) -> None:
        self.point = point


class _TooWideError(Exception):
    pass


def add_term(terms: Terms, function: Function, coefficient: Rational, true: Function) -> None:
    """Keeps one of f and ¬f = 1 - f, so that more terms cancel."""
    if not is_upright(function):
        add_term(terms, true, coefficient, true)
        function, coefficient = ~function, -coefficient
    if total := terms.get(function, 0) + coefficient:
        terms[function] = total
    else:
        terms.pop(function, None)


def value_at(terms: Terms, point: Point) -> Rational:
    return sum(c for function, c in terms.items() if holds_at(function, point))


def require_zero(diagrams: Diagrams, terms: Terms) -> None:
    """Raises `UnevenError` unless the sum is 0 everywhere."""
    if not terms:
        return
    try:
        _Expansion(diagrams, terms, is_zero=True)
    except _TooWideError:
        rest = _without_constant_classes(diagrams, terms)
        for bit in _in_binary(diagrams, rest)[0]:
            _require_false(diagrams, bit)


def modulo_eight(diagrams: Diagrams, terms: Terms) -> _Word:
    """The three bits of the sum. Raises `UnevenError` unless it is whole everywhere."""
    whole: Whole = [(f, int(c)) for f, c in terms.items() if c.denominator == 1]
    if len(whole) < len(terms):
        broken: Terms = {f: c for f, c in terms.items() if c.denominator != 1}
        try:
            whole += _Expansion(diagrams, broken, is_zero=False).whole
        except _TooWideError:
            whole += zip(_whole_in_binary(diagrams, broken), (1, 2, 4), strict=True)
    if len(whole) > _FEW_TERMS:
        whole = diagrams.simplified(whole)
    return list(map(diagrams.settled, _added(diagrams, whole, 3)))


class _Expansion:
    """Splits f into f(0) + v·(f(1) - f(0)), variable by variable, until no term is left over."""

    def __init__(self, diagrams: Diagrams, terms: Terms, is_zero: bool) -> None:
        self._diagrams, self._is_zero = diagrams, is_zero
        self._allowance = _EXPANSIONS_PER_TERM * len(terms)
        self.whole: Whole = []
        """The sum, unless it must be 0."""
        for probe in diagrams.probes:
            if not self._is_even(value_at(terms, probe)):
                raise UnevenError(probe)
        if any(function.node_count() > _NARROW for function in terms):
            raise _TooWideError
        self._expand(terms, diagrams.true, 0)

    def _is_even(self, value: Rational) -> bool:
        return not value if self._is_zero else value.denominator == 1

    def _expand(self, terms: Terms, factor: Function, degree: int) -> None:
        true = self._diagrams.true
        constant: Terms = {}
        by_top: dict[int, Terms] = {}

        def put(function: Function, coefficient: Rational) -> None:
            if not is_upright(function):
                add_term(constant, true, coefficient, true)
                function, coefficient = ~function, -coefficient
            top = function.node_var()
            bucket = constant if top is None else by_top.setdefault(top, {})
            add_term(bucket, function, coefficient, true)

        for term in terms.items():
            put(*term)
        while by_top:
            self._diagrams.check_limits()
            change: Terms = {}
            for function, coefficient in by_top.pop(top := min(by_top)).items():
                if self._is_even(coefficient):
                    self.whole.append((factor & function, int(coefficient)))
                    continue
                self._allowance -= 1
                high, low = branches(function)
                add_term(change, high, coefficient, true)
                add_term(change, low, -coefficient, true)
                put(low, coefficient)
            if self._allowance < 0 or degree > _DEGREE:
                raise _TooWideError
            try:
                self._expand(change, factor & self._diagrams.variable(top), degree + 1)
            except UnevenError as error:
                # The sum changes unevenly with `top` there, so one of its two values is uneven.
                if self._is_even(value_at(terms, error.point)):
                    error.point = {*error.point, top}
                raise
        if not self._is_even(left := value_at(constant, set())):
            raise UnevenError(set())
        self.whole.append((factor, int(left)))


def _require_false(diagrams: Diagrams, function: Function) -> None:
    if (function := diagrams.settled(function)).satisfiable():
        raise UnevenError(diagrams.point_in(function))


def _added(diagrams: Diagrams, terms: Iterable[tuple[Function, int]], width: int) -> _Word:
    """Modulo 2^width."""
    false = diagrams.false
    word = [false] * width
    for count, (function, coefficient) in enumerate(terms, 1):
        diagrams.check_limits()
        if not count % 8:
            diagrams.check_size(word[-1])
        carry = false
        for place, bit in enumerate(word):
            if coefficient >> place & 1:
                # A carry only arises where the function holds.
                word[place], carry = bit ^ function ^ carry, (bit & function) | carry
            elif carry != false:
                word[place], carry = bit ^ carry, bit & carry
    return word


def _scaled(terms: Terms) -> tuple[Whole, int]:
    """Whole multiples of the coefficients, lowest variables and digits first, and their factor."""
    scale = math.lcm(*(c.denominator for c in terms.values()))
    whole = [(function, int(c * scale)) for function, c in terms.items()]
    whole.sort(key=lambda term: (term[1] & -term[1], -(term[0].node_var() or 0)))
    return whole, scale


def _in_binary(diagrams: Diagrams, terms: Terms) -> tuple[_Word, Fraction]:
    """The sum in two's complement, and its unit."""
    whole, scale = _scaled(terms)
    divisor = math.gcd(*(c for _, c in whole)) or 1
    whole = [(function, c // divisor) for function, c in whole]
    width = sum(abs(c) for _, c in whole).bit_length() + 1
    return _added(diagrams, whole, width), Fraction(divisor, scale)


def _without_constant_classes(diagrams: Diagrams, terms: Terms) -> Terms:
    """Unrelated angles cancel among their own multiples, and one word for all would blow up."""
    classes: dict[tuple[int, ...], Terms] = {}
    rest: Terms = {}
    for function, c in terms.items():
        odd_parts = tuple(abs(part) // (part & -part) for part in c.as_integer_ratio())
        (rest if function.valid() else classes.setdefault(odd_parts, {}))[function] = c
    for members in classes.values():
        if any(bit.node_var() is not None for bit in _in_binary(diagrams, members)[0]):
            rest |= members
        else:
            add_term(rest, diagrams.true, value_at(members, set()), diagrams.true)
    return rest


def _whole_in_binary(diagrams: Diagrams, terms: Terms) -> _Word:
    """As `modulo_eight`."""
    whole, scale = _scaled(terms)
    places = (scale & -scale).bit_length() - 1
    odd = scale >> places
    whole = [(function, c % (8 * scale)) for function, c in whole]
    if odd == 1:
        word = _added(diagrams, whole, places + 3)
    else:
        width = max(places + 3, sum(c for _, c in whole).bit_length())
        word = _divided(diagrams, _added(diagrams, whole, width), odd)
    for bit in word[:places]:
        _require_false(diagrams, bit)
    return word[places : places + 3]


def _divided(diagrams: Diagrams, word: _Word, odd: int) -> _Word:
    """Exact division of a word without sign, from the lowest bit up."""
    quotient: _Word = []
    word = [*word, *[diagrams.false] * (odd.bit_length() + 1)]
    for _ in range(len(word) - odd.bit_length() - 1):
        quotient.append(word[0])
        bits = [(bit, 1 << place) for place, bit in enumerate(word)]
        word = _added(diagrams, [*bits, (word[0], -odd)], len(word))[1:]
    for bit in word:
        _require_false(diagrams, bit)
    return quotient
