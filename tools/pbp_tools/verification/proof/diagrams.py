"""Binary decision diagrams, within limits of time and memory."""

from __future__ import annotations

from collections.abc import Set
from random import Random
from time import monotonic, process_time
from typing import TypeAlias

from oxidd.bdd import BDDFunction, BDDManager, BDDSubstitution
from oxidd.util import BooleanOperator

# Not the kind with complement edges: its cache keeps f∧g and f∧¬g in one place, and they can evict
# each other for exponential time.
Function: TypeAlias = BDDFunction
Whole: TypeAlias = list[tuple[Function, int]]
"""A sum of functions with whole coefficients."""
Point: TypeAlias = Set[int]
"""The variables that are 1."""


_LARGEST_SHARE = 64
_CACHED = 1 << 21


class BlowUpError(Exception):
    """The diagrams are past a limit. Another order of the variables may do better."""


class Diagrams:
    """Variables are numbered from the top of the diagrams."""

    is_exact = True
    """Whether equal functions are the same diagram, so that a difference is real."""

    def __init__(self, variables: int, nodes: int, seconds: float) -> None:
        self._nodes = nodes
        self.allow(seconds)
        self._manager = BDDManager(nodes + variables, min(nodes // 2, _CACHED), 1)
        self._manager.add_vars(variables)
        self.true, self.false = self._manager.true(), self._manager.false()
        self.variable = self._manager.var
        random = Random(0)
        self._start = {index for index in range(variables) if random.getrandbits(1)}
        self.probes: list[Point] = [self._start, set(range(variables)) - self._start]
        """Points at random, which refute most false claims at once."""

    def allow(self, seconds: float) -> None:
        self._deadline, self._next_look = process_time() + seconds, monotonic() + seconds

    def added_variable(self) -> int:
        return self._manager.add_vars(1)[0]

    def check_limits(self) -> None:
        # The clock of the process is slow to read, and runs no faster than the wall's.
        if monotonic() > self._next_look:
            if (left := self._deadline - process_time()) <= 0:
                raise BlowUpError
            self._next_look = monotonic() + left
        if self._manager.approx_num_inner_nodes() > self._nodes * 3 // 4:
            self._manager.gc()
            if self._manager.num_inner_nodes() > self._nodes // 2:
                raise BlowUpError

    def representative(self, function: Function) -> Function:
        """What a wire holds for this function of the inputs."""
        return function

    def settled(self, function: Function) -> Function:
        """The same function, as a constant if it is found to be one."""
        return function

    def simplified(self, terms: Whole) -> Whole:
        """The same sum modulo 8, in terms that are easier to add."""
        return terms

    def origin(self) -> Point:
        return set()

    def at_origin(self, free: Set[int]) -> BDDSubstitution:
        """Makes every variable a constant but the free ones."""
        origin, fixed = self.origin(), set(range(self._manager.num_vars())) - free
        values = [(index, self.true if index in origin else self.false) for index in fixed]
        return self.true.make_substitution(values)

    def check_size(self, function: Function) -> None:
        """One operation cannot be stopped, and its time grows with the product of two sizes."""
        if function.node_count() > self._nodes // _LARGEST_SHARE:
            raise BlowUpError

    def point_in(self, function: Function) -> Point:
        """A point where the function, which is not `false`, holds."""
        point = set(self._start)
        while (index := function.node_var()) is not None:
            high, low = branches(function)
            if not (high if index in point else low).satisfiable():
                point ^= {index}
            function = high if index in point else low
        return point


def branches(function: Function) -> tuple[Function, Function]:
    """Of a function that is not constant: where its top variable is 1, and where it is 0."""
    both = function.cofactors()
    assert both is not None
    return both


def is_upright(function: Function) -> bool:
    """Holds of `true`, and of one of f and ¬f."""
    return function.eval(())


def holds_at(function: Function, point: Point) -> bool:
    while (index := function.node_var()) is not None:
        function = branches(function)[index not in point]
    return function.valid()


def at_zero(function: Function, variable: Function) -> Function:
    return function.apply_exists(BooleanOperator.AND, ~variable, variable)


def composed(function: Function, variable: Function, value: Function) -> Function:
    """With `value` for the variable. The library's own takes time for every variable there is."""
    high = function.apply_exists(BooleanOperator.AND, variable, variable)
    return value.ite(high, at_zero(function, variable))


def slope(function: Function, variable: Function) -> Function:
    """Where the function changes with the variable."""
    return function.unique(variable)
