"""
Finds each count of a circuit as an exact polynomial in n, for each residue class if need be.

A formula is fitted to the circuits of small sizes and checked on larger ones. That is evidence and
no proof: a program, or the compiler, may change its ways at a size that was not built.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from pbp_dialect.errors import PBPError, TooLargeError
from pbp_passes.options import OptionError

Counts: TypeAlias = Mapping[str, int]
Measure: TypeAlias = Callable[[tuple[int, ...], int], Counts]
"""Builds the circuit for some sizes, within a number of gates, and counts at least its "gates"."""

_SMALL = 64
"""A register stays fixed if it is no larger, or this many times smaller than another."""
_WINDOWS = (20, 40, 80)
"""Every size up to one of these is built, and a formula has to hold in the upper half."""
_CHECKS = (2, 4, 8, 16)
"""The multiples of the window at which formulas are checked, as far as the work allows."""
_SPARE_POINTS = 2
"""Each polynomial meets this many more points than it takes to fix it."""
_FIT_GATES, _CHECK_GATES, _MAX_GATES = 120_000, 15_000, 400_000


@dataclass(frozen=True)
class Polynomial:
    coefficients: tuple[Fraction, ...]
    """The constant first."""

    @staticmethod
    def through(points: Sequence[tuple[int, int]]) -> Polynomial:
        """That of the least degree, by Newton's divided differences."""
        xs, column = [x for x, _ in points], [Fraction(y) for _, y in points]
        leading: list[Fraction] = []
        while any(column):
            leading.append(column[0])
            gaps = [right - left for left, right in zip(xs, xs[len(leading) :], strict=False)]
            column = [(b - a) / gap for (a, b), gap in zip(pairwise(column), gaps, strict=True)]
        terms: list[Fraction] = []
        for x, constant in reversed(list(zip(xs, leading, strict=False))):
            terms = [a - x * b for a, b in zip([constant, *terms], [*terms, 0], strict=True)]
        return Polynomial(tuple(terms))

    def at(self, n: int) -> Fraction:
        return sum((c * n**power for power, c in enumerate(self.coefficients)), Fraction(0))

    def __str__(self) -> str:
        denominator = math.lcm(*[c.denominator for c in self.coefficients])
        terms: list[str] = []
        for power, coefficient in enumerate(self.coefficients):
            if whole := int(coefficient * denominator):
                variable = {0: "", 1: "n"}.get(power, f"n^{power}")
                factors = (
                    [variable] if variable and abs(whole) == 1 else [str(abs(whole)), variable]
                )
                terms.insert(0, "-" * (whole < 0) + "*".join(filter(None, factors)))
        text = " + ".join(terms).replace("+ -", "- ") or "0"
        if denominator == 1:
            return text
        return f"({text})/{denominator}" if len(terms) > 1 else f"{text}/{denominator}"


@dataclass(frozen=True)
class Formula:
    polynomials: tuple[Polynomial | None, ...]
    """One for each remainder of n, or None where the program does not compile."""
    start: int
    """The least n from which it holds."""

    def at(self, n: int) -> int | None:
        polynomial = self.polynomials[n % len(self.polynomials)]
        return None if polynomial is None or n < self.start else int(polynomial.at(n))

    def __str__(self) -> str:
        """As in `n/2 if n % 2 = 0; (n - 1)/2 if n % 2 = 1`."""
        period, remainders = len(self.polynomials), dict[Polynomial, list[str]]()
        for remainder, polynomial in enumerate(self.polynomials):
            if polynomial is not None:
                remainders.setdefault(polynomial, []).append(str(remainder))
        return "; ".join(
            f"{polynomial} if n % {period} = {' or '.join(each)}" if period > 1 else str(polynomial)
            for polynomial, each in remainders.items()
        )


@dataclass(frozen=True)
class Growth:
    """How the sizes of the registers follow from n."""

    sizes: tuple[Polynomial, ...]

    @staticmethod
    def of(template: Sequence[int | None]) -> Growth:
        """A register has size n for None, and else stays fixed."""
        lines = [(0, 1) if size is None else (size,) for size in template]
        return Growth(tuple(Polynomial(tuple(map(Fraction, line))) for line in lines))

    @staticmethod
    def through(sizes: Sequence[int]) -> tuple[Growth, int]:
        """A growth that leads to these sizes, and the n at which it does."""
        largest = max(1, *sizes)
        n = min([size for size in sizes if size > max(_SMALL, largest // _SMALL)], default=largest)
        lines = [(size % n, size // n) for size in sizes]
        if any(slope and constant > _SMALL for constant, slope in lines):
            raise OptionError(
                f"a formula has one variable: each size must be a multiple of {n:,}, "
                f"plus at most {_SMALL}"
            )
        return Growth(tuple(Polynomial(tuple(map(Fraction, line))) for line in lines)), n

    def at(self, n: int) -> tuple[int, ...]:
        return tuple(int(size.at(n)) for size in self.sizes)

    def __str__(self) -> str:
        return ", ".join(map(str, self.sizes))


@dataclass(frozen=True)
class Fit:
    formulas: dict[str, Formula | None]
    """For each count, or None if no formula fits."""
    fitted: range
    """The sizes from which the formulas were found."""
    checked: list[int]
    """The larger sizes at which they were compared with built circuits."""
    built: dict[int, Counts]
    end: int | None = None
    """The largest n at which the formulas hold, if a budget of ancillas ends them."""

    def at(self, n: int) -> dict[str, int | None]:
        """The counts of the circuit if n is in `built`, and else extrapolated where possible."""
        if n in self.built:
            return dict(self.built[n])
        if self.end is not None and n > self.end:
            return dict.fromkeys(self.formulas)
        return {name: formula and formula.at(n) for name, formula in self.formulas.items()}

    def within(self, budget: int) -> Fit:
        """A budget that the built circuits left unspent changes the larger ones that reach it."""
        if (ancillas := self.formulas["ancillas"]) is None:
            is_spent = self.built[max(self.built)]["ancillas"] == budget
            return self if is_spent else replace(self, end=max(self.built))
        growing = [each for each in ancillas.polynomials if each and each.coefficients[1:]]

        def fits(n: int) -> bool:
            return all(0 <= polynomial.at(n) <= budget for polynomial in growing)

        if not growing:
            return self
        low = high = max(self.built)
        while fits(high):
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if fits(middle) else (low, middle)
        return replace(self, end=low)


class _Circuits:
    """The counts by n, or None where the program does not compile."""

    def __init__(self, measure: Measure, growth: Growth) -> None:
        self._measure, self._growth = measure, growth
        self.counts: dict[int, Counts | None] = {}
        self.error: PBPError | None = None

    def build(self, n: int) -> bool:
        """Whether the size was within reach."""
        if n not in self.counts:
            try:
                self.counts[n] = self._measure(self._growth.at(n), _MAX_GATES)
            except PBPError as error:
                self.error = error.with_traceback(None)
                if isinstance(error, TooLargeError):
                    return False
                self.counts[n] = None
        return True

    def gates(self, sizes: Sequence[int]) -> int:
        return sum(counts["gates"] for n in sizes if (counts := self.counts[n]))

    def column(self, name: str, sizes: Sequence[int]) -> dict[int, int | None]:
        return {n: counts[name] if (counts := self.counts[n]) else None for n in sizes}

    def build_up_to(self, window: int) -> range:
        for n in range(1, window + 1):
            if self.gates(range(1, n)) > _FIT_GATES or not self.build(n):
                return range(1, n)
        return range(1, window + 1)

    def build_checks(self, top: int, period: int) -> list[int]:
        """Sizes far enough apart to show a logarithm, in every residue class."""
        checked: list[int] = []
        for factor in _CHECKS:
            sizes = range(factor * top + 1, factor * top + 1 + period)
            if self.gates(checked) > _CHECK_GATES or not all(map(self.build, sizes)):
                break
            checked += sizes
        return checked


def _formula(values: Mapping[int, int | None]) -> Formula | None:
    """That of the least period for the upper half of the values, which are for n from 1."""
    upper = range(len(values) // 2 + 1, len(values) + 1)
    for period in range(1, len(upper) // (_SPARE_POINTS + 1) + 1):
        polynomials: list[Polynomial | None] = []
        for remainder in range(period):
            sizes = [n for n in upper if n % period == remainder]
            points = [(n, value) for n in sizes if (value := values[n]) is not None]
            polynomial = Polynomial.through(points)
            spare = len(points) - len(polynomial.coefficients)
            if points and (len(points) < len(sizes) or spare < _SPARE_POINTS):
                break
            polynomials.append(polynomial if points else None)
        else:
            misses = [n for n in values if not _holds(polynomials[n % period], n, values[n])]
            start = max(misses, default=0) + 1
            return Formula(tuple(polynomials), start) if any(polynomials) else None
    return None


def _holds(polynomial: Polynomial | None, n: int, value: int | None) -> bool:
    return (polynomial and polynomial.at(n)) == value


def fit(measure: Measure, growth: Growth) -> Fit:
    """Raises the program's error if it compiles at none of the sizes."""
    circuits, result = _Circuits(measure, growth), None
    for window in _WINDOWS:
        fitted = circuits.build_up_to(window)
        names = next(filter(None, circuits.counts.values()), dict[str, int]())
        found = {name: _formula(circuits.column(name, fitted)) for name in names}
        periods = [len(formula.polynomials) for formula in found.values() if formula]
        checked = circuits.build_checks(len(fitted), max(periods)) if periods else []
        for name, formula in found.items():
            values = circuits.column(name, checked)
            if formula and not (values and all(formula.at(n) == values[n] for n in values)):
                found[name] = None
        built = {n: counts for n, counts in circuits.counts.items() if counts}
        result = Fit(found, fitted, checked, built)
        # The next window would multiply the work about as much as the last did.
        work, half = circuits.gates(fitted), circuits.gates(fitted[: len(fitted) // 2])
        if (found and all(found.values())) or len(fitted) < window or work**2 > _FIT_GATES * half:
            break
    if result is None or not result.built:
        assert circuits.error is not None
        raise circuits.error
    return result
