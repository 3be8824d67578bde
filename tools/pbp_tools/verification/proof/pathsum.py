"""
A state as a sum over paths, for all inputs at once (Amy, arXiv 1805.06908).

Each wire holds a Boolean function of the inputs and of path variables. The amplitude of a path is
e^(iπ/4·eighths + i·radians) · √2^weight, where each exponent is a sum of such functions. Every
method keeps the sum over all paths exactly.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple, TypeAlias

from pbp_tools.verification.proof.diagrams import (
    Diagrams,
    Function,
    Point,
    at_zero,
    composed,
    is_upright,
    slope,
)
from pbp_tools.verification.proof.orders import Layout
from pbp_tools.verification.proof.sums import (
    Rational,
    Terms,
    UnevenError,
    add_term,
    modulo_eight,
    require_zero,
    value_at,
)

Paths: TypeAlias = frozenset[int]
NO_PATHS: Paths = frozenset()
_PUTS_PER_CHECK = 3
_FEW_PATHS = 4
_ODD, _MOST_FOLDED = (1, 3, 5, 7), 8


class Bit(NamedTuple):
    function: Function
    paths: Paths = NO_PATHS
    """The path variables that it may depend on."""


class _Term(NamedTuple):
    paths: Paths
    eighths: Rational
    radians: Rational
    weight: int


class Exponents(NamedTuple):
    eighths: Terms
    radians: Terms
    weight: Terms


class _Solution(NamedTuple):
    """In a region that does not depend on the variable, only this value of it counts."""

    variable: int
    region: Function
    value: Function


class PathSum:
    def __init__(self, diagrams: Diagrams, layout: Layout) -> None:
        self.diagrams, self._layout = diagrams, layout
        self.zero, self.one = Bit(diagrams.false), Bit(diagrams.true)
        self.wires: dict[Hashable, Bit] = {}
        self.summed: dict[int, int] = {}
        """The path variables, each with its rank by age."""
        self.outcomes: dict[int, int] = {}
        """The variables that stand for an outcome, and are not summed, each with its number."""
        self.obstacles: dict[int, Point] = {}
        """For variables that no wire holds: a point where no rule takes them out."""
        self._open: dict[Hashable, None] = {}
        """The wires that may hold path variables."""
        self._terms: dict[Function, _Term] = {}
        self._holders: dict[int, dict[Function, None]] = {}
        self._carriers: dict[int, tuple[Hashable, Bit]] = {}
        """The wire where each variable was last seen."""
        self._changed: set[int] = set()
        self._made = self._puts = 0

    def put(self, wire: Hashable, bit: Bit) -> None:
        self._puts += 1
        if not self._puts % _PUTS_PER_CHECK:
            self.diagrams.check_size(bit.function)
        if bit.paths and bit.function.node_var() is not None:
            self.wires[wire], self._open[wire] = bit, None
        else:
            self.wires[wire] = Bit(self.diagrams.representative(bit.function))
            self._open.pop(wire, None)

    def take(self, wire: Hashable) -> Bit:
        self._open.pop(wire, None)
        bit = self.wires.pop(wire, self.zero)
        self._changed |= bit.paths
        return bit

    def new_path(self, near: Hashable) -> Bit:
        index = self._layout.borrow(near)
        index = self.diagrams.added_variable() if index is None else index
        self._made += 1
        self.summed[index] = self._made
        self._changed.add(index)
        return Bit(self.diagrams.variable(index), frozenset([index]))

    def multiply(
        self, where: Bit, eighths: Rational = 0, radians: Rational = 0, weight: int = 0
    ) -> None:
        """Multiplies the amplitude of the paths where a bit is 1."""
        function, paths = where
        if function.node_var() is None:
            if not function.valid():
                return
            paths = NO_PATHS
        elif not is_upright(function):
            self.multiply(self.one, eighths, radians, weight)
            function, eighths, radians, weight = ~function, -eighths, -radians, -weight
        if (old := self._terms.get(function)) is not None:
            paths, eighths, weight = old.paths, eighths + old.eighths, weight + old.weight
            radians = radians + old.radians
        eighths %= 8
        self._changed |= paths
        if eighths or radians or weight:
            self._terms[function] = _Term(paths, eighths, radians, weight)
            for index in paths if old is None else ():
                self._holders.setdefault(index, {})[function] = None
        elif old is not None:
            self._remove(function)

    def exponents(self) -> Exponents:
        found = Exponents({}, {}, {})
        for function, (_, *coefficients) in self._terms.items():
            for terms, coefficient in zip(found, coefficients, strict=True):
                if coefficient:
                    terms[function] = coefficient
        return found

    def observe(self, wire: Hashable, number: int) -> bool:
        """
        Measures a wire whose two values are equally likely on the paths, by making one of its
        variables the outcome. The factor √2 keeps the norm, on average over the outcomes.
        """
        function, paths = self.wires.get(wire, self.zero)
        for index in self._newest_first(paths):
            variable = self.diagrams.variable(index)
            if slope(function, variable).valid():
                if function != variable:
                    self._substitute(index, Bit(function, paths))
                del self.summed[index]
                self.outcomes[index] = number
                self.multiply(self.one, weight=1)
                return True
        return False

    def reduce(self) -> None:
        """Takes out the variables that no wire holds, as far as the rules allow."""
        while self._changed:
            changed, self._changed = self._changed, set()
            for index in [*self._newest_first(changed), *sorted(changed & self.outcomes.keys())]:
                self._changed.discard(index)
                if (index in self.summed or index in self.outcomes) and not self._is_held(index):
                    try:
                        (self._sum_over if index in self.summed else self._dismiss)(index)
                    except UnevenError as error:
                        self.obstacles[index] = error.point

    def _newest_first(self, paths: Iterable[int]) -> list[int]:
        summed = self.summed
        return sorted(filter(summed.__contains__, paths), key=summed.__getitem__, reverse=True)

    def _is_held(self, index: int) -> bool:
        if (seen := self._carriers.get(index)) and self.wires.get(seen[0]) is seen[1]:
            return True
        variable, wires = self.diagrams.variable(index), self.wires
        for wire in [wire for wire in self._open if index in wires[wire].paths]:
            bit = wires[wire]
            if slope(bit.function, variable).satisfiable():
                self._carriers[index] = wire, bit
                return True
            self.put(wire, Bit(bit.function, bit.paths - {index}))
        return False

    def _remove(self, function: Function) -> _Term:
        term = self._terms.pop(function)
        for index in term.paths:
            self._holders[index].pop(function, None)
        return term

    def _cancel_weight(self, index: int) -> None:
        """
        Angles θ, 2θ, 4θ... on the bits of a Hamming weight cancel those on its summands only all
        together. Until they do, their variables wait, since each substitution would widen them.
        """
        terms, true, variable = self._terms, self.diagrams.true, self.diagrams.variable
        own = [f for f in self._holders.get(index, ()) if terms[f].radians]
        wide = [f for f in own if len(terms[f].paths) > _FEW_PATHS]
        sizes = {abs(terms[function].radians) for function in wide}
        if not any({2 * size, 4 * size} <= sizes for size in sizes) or not any(
            slope(function, variable(index)).satisfiable() for function in wide
        ):
            return
        paths = NO_PATHS.union(*[terms[function].paths for function in wide])
        near = [function for other in paths for function in self._holders.get(other, ())]
        angles: Terms = {f: terms[f].radians for f in near if terms[f].radians}
        rest, constant = dict(angles), value_at(angles, set())
        add_term(rest, true, -constant, true)
        require_zero(self.diagrams, rest)
        for function, radians in angles.items():
            self.multiply(Bit(function, terms[function].paths), radians=-radians)
        self.multiply(self.one, radians=constant)

    def _change_with(self, index: int) -> tuple[Terms, Paths]:
        """How the eighths change with a variable. The other two exponents must not change."""
        self._cancel_weight(index)
        diagrams, true = self.diagrams, self.diagrams.true
        variable, change, paths = diagrams.variable(index), Exponents({}, {}, {}), NO_PATHS
        holders = self._holders.get(index, {})
        for function in list(holders):
            term = self._terms[function]
            if not (difference := slope(function, variable)).satisfiable():
                self._terms[function] = term._replace(paths=term.paths - {index})
                del holders[function]
                continue
            paths |= term.paths
            low = at_zero(function, variable)
            for terms, coefficient in zip(change, term[1:], strict=True):
                if coefficient == 4 and terms is change.eighths:
                    add_term(terms, difference, 4, true)
                elif coefficient:
                    add_term(terms, low ^ difference, coefficient, true)
                    add_term(terms, low, -coefficient, true)
        require_zero(diagrams, change.weight)
        require_zero(diagrams, change.radians)
        return change.eighths, paths - {index}

    def _dismiss(self, index: int) -> None:
        """Takes out an outcome that moves only the global phase."""
        change, _ = self._change_with(index)
        for bit in modulo_eight(self.diagrams, change):
            if bit.node_var() is not None:
                raise UnevenError(self.diagrams.point_in(bit))
        self._drop(index, self.zero)

    def _sum_over(self, index: int) -> None:
        """
        If the phase changes by k quarter turns with the variable, the sum is 1 + i^k times the
        path where it is 0: 2, √2·e^(iπ/4), 0 or √2·e^(-iπ/4). Other variables must avoid the 0.
        """
        change, paths = self._change_with(index)
        eighth, quarter, half = modulo_eight(self.diagrams, change)
        if eighth.satisfiable():
            raise UnevenError(self.diagrams.point_in(eighth))
        solutions = self._solved(half, ~quarter, paths)
        self._fold(index, paths)
        self._drop(index, self.zero)
        self.multiply(self.one, weight=2)
        self.multiply(Bit(quarter, paths), eighths=1, weight=-1)
        self.multiply(Bit(quarter & half, paths), eighths=-2)
        for other, region, value in solutions:
            if region.valid():
                self._drop(other, Bit(value, paths - {other}))
            else:
                # It stays, but is idle in the region, where the sum over it doubles each path.
                variable = self.diagrams.variable(other)
                self._substitute(other, Bit(region.ite(value, variable), paths))
                self.multiply(Bit(region, paths - {other}), weight=-2)
                self._changed.add(other)

    def _fold(self, index: int, paths: Paths) -> None:
        """
        Adds up what the T gates of a Toffoli leave where its variable is 0. That is a phase on few
        paths, which soon cancels, while the terms apart would meet only at the end.
        """
        diagrams, variable = self.diagrams, self.diagrams.variable(index)
        holders = [(f, self._terms[f]) for f in self._holders.get(index, ())]
        folded = [f for f, t in holders if t.eighths in _ODD and not t.radians and not t.weight]
        if not 1 < len(folded) <= _MOST_FOLDED:
            return
        terms: Terms = {}
        for function in folded:
            add_term(
                terms, at_zero(function, variable), self._terms[function].eighths, diagrams.true
            )
        # Without its value where all variables are 1, it has the same parts as its mirror image.
        offset = sum(terms.values())
        add_term(terms, diagrams.true, -offset, diagrams.true)
        eighth, quarter, half = modulo_eight(diagrams, terms)
        if not eighth.satisfiable():
            for function in folded:
                self._remove(function)
            self.multiply(self.one, offset)
            for eighths, where in ((2, quarter & ~half), (4, half & ~quarter), (6, half & quarter)):
                self.multiply(Bit(where, paths), eighths)

    def _solved(self, function: Function, within: Function, paths: Paths) -> list[_Solution]:
        """Values of path variables, in regions apart, that make the function 0 `within`."""
        if not (function & within).satisfiable():
            return []
        slopes: list[tuple[int, Function, Function]] = []
        for index in self._newest_first(paths):
            variable = self.diagrams.variable(index)
            linear = slope(function, variable) & within
            if linear == within and not slope(within, variable).satisfiable():
                return [_Solution(index, within, at_zero(function, variable))]
            slopes.append((index, variable, linear))
        solutions: list[_Solution] = []
        for index, variable, linear in slopes:
            region = linear & within
            if (region & function).satisfiable() and not slope(region, variable).satisfiable():
                solutions.append(_Solution(index, region, at_zero(function, variable)))
                within &= ~region
        if (function & within).satisfiable():
            raise UnevenError(self.diagrams.point_in(function & within))
        return solutions

    def _drop(self, index: int, value: Bit) -> None:
        self._substitute(index, value)
        for table in (self.summed, self.outcomes, self.obstacles, self._holders, self._carriers):
            table.pop(index, None)
        self._layout.give_back(index)

    def _substitute(self, index: int, value: Bit) -> None:
        variable = self.diagrams.variable(index)

        def changed(function: Function, paths: Paths) -> Bit:
            new, others = composed(function, variable, value.function), paths - {index}
            if new == function:
                return Bit(function, paths if index in value.paths else others)
            return Bit(new, others | value.paths)

        for wire in [wire for wire in self._open if index in self.wires[wire].paths]:
            self._changed |= self.wires[wire].paths
            self.put(wire, changed(*self.wires[wire]))
        holders = list(self._holders.get(index, ()))
        for function, term in [(f, self._remove(f)) for f in holders]:
            self._changed |= term.paths
            self.multiply(changed(function, term.paths), term.eighths, term.radians, term.weight)
        self.diagrams.check_limits()
