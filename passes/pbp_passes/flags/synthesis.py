"""
Writes Boolean functions of a few qubits with as few ANDs as it can find.

All of this is a pure function of truth tables. So it cannot depend on how a program spells a
condition, and the levels of a recursion, which repeat a few shapes, are each solved once.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from pbp_passes.synthesis.algebra import Span, bits, span_of, total, weight

VARIABLES = 4
"""The search is exponential in the number of variables."""
_LONGEST_SUM = 6
"""A flag that is a sum of more qubits than this gets a qubit of its own."""
_FEW_CARRIERS = 4
_EFFORT = 400
"""After this many plans, the search takes the first expansion that works."""


class Known(NamedTuple):
    """The functions that qubits hold: 1, the flags of a level, data qubits, and then new ANDs."""

    tables: tuple[int, ...]
    supports: tuple[int, ...]
    """For each, the mask of the data qubits that it depends on."""
    variables: range
    and_cost: int
    """In CNOTs, which are the unit of all costs. Each summand of a factor adds one."""


class Mux(NamedTuple):
    """The sum `on` where the sum `selector` is 1, and the sum `off` elsewhere. It takes one AND."""

    selector: int
    on: int
    off: int


class Sum(NamedTuple):
    linear: int
    muxes: tuple[Mux, ...] = ()


class Wanted(NamedTuple):
    """The condition of a gate."""

    table: int
    allowed: int
    """The mask of the data qubits that it may be computed from."""
    is_reflection: bool
    """Whether the gate is its own inverse, so that it can be applied once for each summand."""


class Solution(NamedTuple):
    cost: int
    known: Known
    nodes: tuple[Sum, ...]
    """What each new ancilla holds. They are the last entries of `known`."""
    results: tuple[Sum | None, ...] = ()
    """The condition of each gate."""
    carriers: tuple[tuple[int, int], ...] = ()
    """For each carrier: the mask of the flags that add up to it, and its own among `known`."""


class _Plan(NamedTuple):
    """A sum whose factors may need ancillas. It is right in the cases that it was made for."""

    cost: int
    table: int
    linear: int = 0
    muxes: tuple[tuple[int, _Plan, _Plan], ...] = ()


_ZERO = _Plan(0, 0)


class _Solver:
    def __init__(self, known: Known) -> None:
        self.tables, self.supports = list(known.tables), list(known.supports)
        self.nodes: list[Sum] = []
        self._given, self._all = known, known.tables[0]
        self._spans: dict[tuple[int, int], tuple[Span, int]] = {}
        self._plans: dict[tuple[int, int, int], _Plan | None] = {}
        self._effort = 0

    def cost(self, of: Sum) -> int:
        return weight(of.linear) + sum(
            self._given.and_cost + weight(on | off) + weight(selector) - 1
            for selector, on, off in of.muxes
        )

    def solution(self, cost: int) -> Solution:
        known = self._given._replace(tables=tuple(self.tables), supports=tuple(self.supports))
        return Solution(cost, known, tuple(self.nodes))

    def _linear(self, table: int, care: int, allowed: int) -> _Plan | None:
        span, seen = self._spans.get((care, allowed)) or (Span(), 0)
        for index in range(seen, len(self.tables)):
            if not self.supports[index] & ~allowed:
                span.add(self.tables[index] & care, index)
        self._spans[care, allowed] = span, len(self.tables)
        if (mask := span.express(table & care)) is None:
            return None
        return _Plan(weight(mask), total(mask, self.tables), mask)

    def _selectors(self, care: int, allowed: int) -> Iterator[tuple[int, int, int]]:
        """Each sum worth splitting on, with the cases in which it is 1 and 0."""
        first, count = self._given.variables.start, len(self._given.variables)
        masks = [mask << first for mask in range(1, 1 << count) if not mask << first & ~allowed]
        if care != self._all:
            masks = [mask for mask in masks if weight(mask) <= 2]
        if first <= _FEW_CARRIERS:
            masks += [1 << index for index in range(1, first)]
        for mask in masks:
            table = total(mask, self.tables)
            if care & table and care & ~table:
                yield mask, care & table, care & ~table

    def _muxed(self, selector: int, on: _Plan, off: _Plan, rest: _Plan = _ZERO) -> _Plan:
        chosen = total(selector, self.tables)
        table = rest.table ^ (chosen & on.table) ^ (~chosen & off.table)
        sums = [0 if half.muxes else half.linear for half in (on, off)]
        cost = rest.cost + self.cost(Sum(0, (Mux(selector, *sums),)))
        cost += sum(half.cost + 1 for half in (on, off) if half.muxes)
        return _Plan(cost, table, rest.linear, (*rest.muxes, (selector, on, off)))

    def linear_plan(self, table: int, allowed: int) -> _Plan | None:
        return self._linear(table, self._all, allowed)

    def plan(self, table: int, allowed: int, care: int | None = None) -> _Plan | None:
        care = self._all if care is None else care
        key = table & care, care, allowed
        if key not in self._plans:
            self._effort += 1
            plans = list(self._shallow(table, care, allowed)) or self._deep(table, care, allowed)
            self._plans[key] = min(plans, key=lambda plan: plan.cost, default=None)
        return self._plans[key]

    def _shallow(self, table: int, care: int, allowed: int) -> Iterator[_Plan]:
        """The ways with one AND at most."""
        if linear := self._linear(table, care, allowed):
            yield linear
            if linear.cost <= self._given.and_cost:
                return
        for selector, ones, zeros in self._selectors(care, allowed):
            if (on := self._linear(table, ones, allowed)) and (
                off := self._linear(table, zeros, allowed)
            ):
                yield self._muxed(selector, on, off)

    def _deep(self, table: int, care: int, allowed: int) -> Iterator[_Plan]:
        """Shannon's expansion, and both of Davio's, which need no ancilla for one half."""
        for selector, ones, zeros in self._selectors(care, allowed):
            on, off = self.plan(table, allowed, ones), self.plan(table, allowed, zeros)
            if on is None or off is None:
                continue
            yield self._muxed(selector, on, off)
            if self._effort > _EFFORT:
                return
            if off.muxes and (change := self.plan(table ^ off.table, allowed, ones)):
                yield self._muxed(selector, change, _ZERO, off)
            if on.muxes and (change := self.plan(table ^ on.table, allowed, zeros)):
                yield self._muxed(selector, _ZERO, change, on)

    def build(self, plan: _Plan, allowed: int) -> Sum:
        """Gives an ancilla to each factor of `plan` that is no sum of known functions."""

        def factor(half: _Plan, care: int) -> int:
            if not half.muxes:
                return half.linear
            # A factor that was built a moment ago may have made this one a sum.
            if (linear := self._linear(half.table, care, allowed)) and linear.cost < half.cost:
                return linear.linear
            return self.store(half, allowed)

        muxes: list[Mux] = []
        for selector, on, off in plan.muxes:
            ones = total(selector, self.tables)
            muxes.append(Mux(selector, factor(on, ones), factor(off, self._all ^ ones)))
        return Sum(plan.linear, tuple(muxes))

    def store(self, plan: _Plan, allowed: int) -> int:
        """The mask of a new ancilla that holds `plan`."""
        node, support = self.build(plan, allowed), 0
        for mask in (node.linear, *(part for mux in node.muxes for part in mux)):
            for index in bits(mask):
                support |= self.supports[index]
        self.nodes.append(node)
        self.tables.append(plan.table)
        self.supports.append(support)
        self._plans.clear()
        return 1 << len(self.tables) - 1


@lru_cache(maxsize=1024)
def solve_flags(known: Known, flags: tuple[int, ...], allowed: int) -> Solution | None:
    """Finds ancillas, the *carriers*, whose short sums give all `flags`, and their cost one way."""
    solver, carried, carriers = _Solver(known), Span(), list[tuple[int, int]]()
    plans = [solver.plan(table, allowed) for table in flags]
    costs = [plan.cost for plan in plans if plan is not None]
    if len(costs) < len(flags):
        return None
    sums = span_of((known.tables[0], *flags))
    # A sum that is known already comes first, such as the control around the whole level. The
    # dearest flags come last, since the last are the ones that the others may add up to.
    older = [
        (table, mask)
        for table, support in zip(known.tables[1:], known.supports[1:], strict=True)
        if not support & ~allowed and (mask := sums.express(table)) is not None
    ]
    order = sorted(range(len(flags)), key=costs.__getitem__)
    carried.add(known.tables[0], 0)
    for table, mask in older + [(flags[index], 2 << index) for index in order]:
        if (short := carried.express(table)) is not None and weight(short) <= _LONGEST_SUM:
            continue
        plan = solver.plan(table, allowed)
        assert plan is not None
        is_one_qubit = weight(plan.linear) == 1 and not plan.muxes
        is_held = is_one_qubit and plan.linear.bit_length() - 1 not in known.variables
        carriers.append((mask, plan.linear if is_held else solver.store(plan, allowed)))
        carried.add(table, len(carriers))
    return solver.solution(sum(map(solver.cost, solver.nodes)))._replace(carriers=tuple(carriers))


@lru_cache(maxsize=1024)
def solve_gates(known: Known, gates: tuple[Wanted, ...], costs: tuple[int, ...]) -> Solution:
    """
    Finds the conditions of `gates`. The result is None for a gate that is better left as it stands,
    for which `costs` has the price. The cost includes that, and uncomputing.
    """
    ways = (_gates(known, gates, costs, way) for way in ("leave", "toffoli", "ancilla"))
    return min(ways, key=lambda solution: solution.cost)


def _gates(known: Known, gates: tuple[Wanted, ...], costs: tuple[int, ...], way: str) -> Solution:
    """`way` is what to do with a gate that needs an AND. An ancilla can serve later gates."""
    solver, cost = _Solver(known), 0
    results: list[Sum | None] = []
    for (table, allowed, is_reflection), as_it_stands in zip(gates, costs, strict=True):
        find = solver.plan if is_reflection and way != "leave" else solver.linear_plan
        if (plan := find(table, allowed)) is None:
            results.append(None)
            cost += as_it_stands
            continue
        is_stored = way == "ancilla" and plan.muxes
        result = Sum(solver.store(plan, allowed)) if is_stored else solver.build(plan, allowed)
        results.append(result)
        # An exact Toffoli costs a little less than an AND that is also undone.
        cost += weight(result.linear) + 2 * solver.cost(Sum(0, result.muxes)) - len(result.muxes)
    # The gates that are left share their ANDs only as far as no other comes between them.
    partings = sum(is_left for is_left, _ in groupby(results, lambda result: result is None)) - 1
    cost += 2 * (sum(map(solver.cost, solver.nodes)) + known.and_cost * max(partings, 0))
    return solver.solution(cost)._replace(results=tuple(results))
