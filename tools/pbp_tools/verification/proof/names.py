"""
Diagrams that stay small, since each value on a wire gets a variable of its own, its name.

What holds for any values of the names holds for their true ones, so the rules stay sound. Values
that agree on many inputs are probably equal. They share a name once that is proved, by writing
names out until the difference vanishes (Kuehlmann and Krohm, DAC 1997). So what is borrowed
and given back is never written out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import reduce
from random import Random
from typing import TypeAlias

from pbp_tools.verification.proof.diagrams import (
    BlowUpError,
    Diagrams,
    Function,
    Point,
    Whole,
    branches,
    composed,
)
from pbp_tools.verification.proof.orders import Layout

_Polynomial: TypeAlias = dict[tuple[int, ...], int]
"""Modulo 8. Each product lists its variables from the top down."""

_BLOCK = 256
_NOISES = (1, 3, 6)
"""Each block of patterns departs from its rule on one input in 2^k."""
_WIDEST_SUM = 8
_RIVALS = 3
_MOST_PRODUCTS, _HIGHEST_DEGREE = 500, 200
_QUICK, _THOROUGH = (24, 200), (2000, 12_000)
"""How many names may be written out, and how many nodes that may lead to."""
_NEWEST_FIRST = (0, 2, 2, 4, 4, 8)
_REMEMBERED = 1 << 16


class NamedDiagrams(Diagrams):
    is_exact = False

    def __init__(self, layout: Layout, nodes: int, seconds: float) -> None:
        super().__init__(layout.variables, nodes, seconds)
        self.probes = []
        self._names = self._unused = self._examined = layout.names
        """Names are the variables below this number, the newest on top."""
        self._meanings: dict[int, Function] = {}
        self._guards: dict[int, Function] = {}
        """Some names, as functions of the inputs alone."""
        random = Random(0)
        words, width = _patterns(layout.inputs.values(), random)
        self._words = defaultdict(lambda: random.getrandbits(width), words)
        """The value of each variable in all patterns."""
        self._ones = (1 << width) - 1
        self._values: dict[Function, int] = {}
        self._known: dict[Function, Function] = {}
        self._classes: dict[int, list[Function]] = {0: [self.false]}
        for index in words:
            self.representative(self.variable(index))

    def representative(self, function: Function) -> Function:
        if (found := self._known.get(function)) is None:
            word = self.word(function)
            if word & 1:
                found = ~self._found(~function, word ^ self._ones)
            else:
                found = self._found(function, word)
            self._known[function] = found
        return found

    def _found(self, function: Function, word: int) -> Function:
        # An uncompute leads back to what the wire held before.
        for form in (function, self._newest_out(function)):
            if form in self._known:
                return self._known[form]
        rivals = self._classes.setdefault(word, [])
        for rival in dict.fromkeys(rivals[:1] + rivals[:-_RIVALS:-1]):
            if self._without_names(function ^ rival, self._newest_out, _QUICK) == self.false:
                return rival
        found = function if _is_short_sum(function) else self._named(function, word)
        self._known[found], self._known[function] = found, found
        rivals.append(found)
        return found

    def _named(self, function: Function, word: int) -> Function:
        if not self._unused:
            raise BlowUpError
        name = self._unused = self._unused - 1
        self._words[name] = word
        self._meanings[name] = function
        return self.variable(name)

    def settled(self, function: Function) -> Function:
        if self.word(function) not in (0, self._ones):
            return function
        if (found := self._without_names(function, self._newest_out, _QUICK)) is None:
            self._find_guards()
            found = self._written_out(function)
        return function if found is None else found

    def _find_guards(self) -> None:
        """Writes out the names that seldom hold or seldom fail, each with the older ones."""
        for name in range(self._examined - 1, self._unused - 1, -1):
            ones = (self._words[name] % (1 << _BLOCK)).bit_count()
            if min(ones, _BLOCK - ones) < _BLOCK // 5:
                found = self._written_out(self._meanings[name])
                if found is not None and found.node_count() <= _QUICK[1]:
                    self._guards[name] = found
        self._examined = self._unused

    def _written_out(self, function: Function) -> Function | None:
        """
        Writing out the newest names cancels what was only borrowed. Then guards go first, since a
        borrowed qubit is simple where its guard holds.
        """
        start = function
        for count in _NEWEST_FIRST:
            for _ in range(count):
                guard = self._guards.get(self._newest(start))
                start = self._newest_out(start) if guard is None else guard.ite(*branches(start))
            if start.node_count() > _QUICK[1]:
                break
            if (found := self._without_names(start, self._oldest_out, _THOROUGH)) is not None:
                return found
        return self._without_names(function, self._best_out, _THOROUGH)

    def point_in(self, function: Function) -> Point:
        if not (word := self.word(function)):
            return super().point_in(function)
        return {index for index, own in self._words.items() if own & word & -word}

    def origin(self) -> Point:
        """A point where each name has its true value."""
        return self.point_in(self.true)

    def simplified(self, terms: Whole) -> Whole:
        """As a polynomial, in which most products cancel before their names are written out."""
        groups: defaultdict[int, _Polynomial] = defaultdict(dict)
        known: dict[Function, _Polynomial] = {self.false: {}, self.true: {(): 1}}

        def put(function: Function, factor: int) -> None:
            self.check_limits()
            for product, coefficient in _polynomial(function, known).items():
                group = groups[min((*product[:1], self._names))]
                group[product] = (group.get(product, 0) + factor * coefficient) % 8
                if len(group) > _MOST_PRODUCTS * len(terms):
                    raise BlowUpError

        def left_in(group: int) -> Whole:
            products = [(p, c) for p, c in groups.pop(group, {}).items() if c]
            return [(self._product(p), c) for p, c in products]

        for term in terms:
            put(*term)
        for name in range(self._unused, self._names):
            for function, coefficient in left_in(name):
                put(self._newest_out(function), coefficient)
        return left_in(self._names)

    def _product(self, indices: tuple[int, ...]) -> Function:
        return reduce(Function.__and__, map(self.variable, reversed(indices)), self.true)

    def _without_names(
        self, function: Function, choose: Callable[[Function], Function], effort: tuple[int, int]
    ) -> Function | None:
        """The same function without names, if the effort allows."""
        current = function
        for _ in range(effort[0]):
            self.check_limits()
            if self._newest(current) == self._names:
                return current
            if (current := choose(current)).node_count() > effort[1]:
                break
        return None

    def _newest(self, function: Function) -> int:
        index = function.node_var()
        return self._names if index is None else min(index, self._names)

    def _newest_out(self, function: Function) -> Function:
        meaning = self._meanings.get(self._newest(function))
        return function if meaning is None else meaning.ite(*branches(function))

    def _oldest_out(self, function: Function) -> Function:
        names = [index for index in _support(function) if index < self._names]
        name = max(names, key=lambda name: (name in self._guards, name))
        return self._out(function, name)

    def _out(self, function: Function, name: int) -> Function:
        return composed(function, self.variable(name), self._guards.get(name, self._meanings[name]))

    def _best_out(self, function: Function) -> Function:
        names = sorted(index for index in _support(function) if index < self._names)
        choices = (self._out(function, name) for name in names)
        return min(choices, key=Function.node_count)

    def word(self, function: Function) -> int:
        """Its value in all patterns."""
        values = self._values
        if not 0 < len(values) < _REMEMBERED:
            values = self._values = {self.false: 0, self.true: self._ones}
        pending = [function]
        while pending:
            if (node := pending[-1]) in values or (index := node.node_var()) is None:
                pending.pop()
                continue
            high, low = branches(node)
            if high in values and low in values:
                change = (values[high] ^ values[low]) & self._words[index]
                values[pending.pop()] = values[low] ^ change
            else:
                pending += (high, low)
        return values[function]


def _polynomial(
    function: Function, known: dict[Function, _Polynomial], degree: int = 0
) -> _Polynomial:
    if function not in known and (top := function.node_var()) is not None:
        if degree > _HIGHEST_DEGREE:
            raise BlowUpError
        high, low = (_polynomial(branch, known, degree + 1) for branch in branches(function))
        changes = ((p, (high.get(p, 0) - low.get(p, 0)) % 8) for p in high | low)
        known[function] = low | {(top, *product): c for product, c in changes if c}
        if len(known[function]) > _MOST_PRODUCTS:
            raise BlowUpError
    return known[function]


def _support(function: Function) -> frozenset[int]:
    seen, pending, support = {function}, [function], set[int]()
    while pending:
        if (index := (node := pending.pop()).node_var()) is not None:
            support.add(index)
            pending += (new := set(branches(node)) - seen)
            seen |= new
    return frozenset(support)


def _is_short_sum(function: Function) -> bool:
    for _ in range(_WIDEST_SUM):
        if function.node_var() is None:
            return True
        high, function = branches(function)
        if high != ~function:
            return False
    return False


def _patterns(inputs: Iterable[int], random: Random) -> tuple[dict[int, int], int]:
    """Inputs near all 0s and all 1s, and near the input before them or its opposite, carry far."""
    ones, words = (1 << _BLOCK) - 1, dict[int, int]()
    before = [random.getrandbits(_BLOCK) for _ in range(4 * len(_NOISES))]
    for index in inputs:
        for block, last in enumerate(before):
            draws = (random.getrandbits(_BLOCK) for _ in range(_NOISES[block // 4]))
            before[block] = reduce(int.__and__, draws) ^ (0, ones, last, last ^ ones)[block % 4]
        words[index] = sum(part << _BLOCK * block for block, part in enumerate(before))
    return words, _BLOCK * len(before)
