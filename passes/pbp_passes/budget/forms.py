"""The equal circuits that a search starts from, and what each offers within a budget."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from typing import NamedTuple, TypeAlias

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, OpResult
from xdsl.passes import ModulePass

from pbp_dialect.qgate import CircuitOp, GateOp
from pbp_dialect.qgate.shortcuts import operands_of, ops_of
from pbp_passes.analysis.lifetimes import width
from pbp_passes.budget.recompute import rebuilt
from pbp_passes.budget.schedules import Scheduler
from pbp_passes.costs.prices import Cost, Prices
from pbp_passes.options import Options
from pbp_passes.rewriting import units

_LEAST_RECOMPUTING = 0.25
"""The share of its price that a flag without a qubit is taken to add, at the least."""

Narrowing: TypeAlias = Callable[[int], ModulePass]
"""A pass that saves ancillas in place, where more than so many are alive."""


def applied(stages: Iterable[ModulePass], unit: Operation) -> CircuitOp:
    """Uses `unit` up."""
    module, ctx = ModuleOp([unit]), Context()
    for stage in stages:
        stage.apply(ctx, module)
    [circuit] = units(module, CircuitOp)
    circuit.detach()
    return circuit


class Candidate(NamedTuple):
    cost: Cost
    build: Callable[[], CircuitOp]
    """Gives a circuit with no more live ancillas than the budget."""


class Form:
    def __init__(self, circuit: CircuitOp, options: Options) -> None:
        self.circuit, self._options = circuit, options
        self.width = width(circuit.body.block)
        self._origin: tuple[Form, Narrowing] | None = None
        self._has_flags = True
        self._costs: dict[bool, Cost] = {}

    def after(self, *stages: ModulePass) -> Form:
        return Form(applied(stages, self.circuit.clone()), self._options) if stages else self

    def narrowed(self, narrowing: Narrowing, has_flags: bool = True) -> Form:
        """`has_flags` says whether the ancillas that are left may be worth recomputing."""
        form = self.after(narrowing(0))
        form._origin, form._has_flags = (self, narrowing), has_flags
        return form if form.width < self.width else self

    def cost(self, has_spare: bool) -> Cost:
        """`has_spare` says whether lowering has an ancilla even where most are alive."""
        if has_spare not in self._costs:
            ancillas, block = self.width + has_spare, self.circuit.body.block
            prices = Prices(self._options.basis, self._measures, len(block.args) + ancillas)
            self._costs[has_spare] = prices.circuit(block, ancillas)
        return self._costs[has_spare]

    def price_within(self, ancillas: int) -> float:
        return self.cost(self.width < ancillas).price

    @property
    def _measures(self) -> bool:
        return self._options.uncompute == "measure"

    @cached_property
    def _scheduler(self) -> Scheduler:
        return Scheduler(
            self.circuit.body.block, self._options.basis, self._measures, self._options.max_gates
        )

    @property
    def is_mostly_flags(self) -> bool:
        """Whether few gates test an ancilla, so that inlining may cost nothing."""
        gates = (
            op for op in ops_of(self.circuit.body.block) if type(op) is GateOp and op.states.data
        )
        return 2 * sum(type(operands_of(gate)[0]) is OpResult for gate in gates) < self.width

    @property
    def pins_nothing(self) -> bool:
        return not self._scheduler.flags.pinned

    def as_it_is(self, ancillas: int) -> Iterator[Candidate]:
        """This form, and its origin narrowed no more than it must be."""
        if self._origin is not None:
            wide = self._origin[0]
            # The last ancilla may be worth more to lowering.
            for room in range(max(self.width + 1, ancillas - 1), min(ancillas + 1, wide.width)):
                share = (room - self.width) / (wide.width - self.width)
                ends = zip(self.cost(room < ancillas), wide.cost(room < ancillas), strict=True)
                cost = Cost(*(least + share * (most - least) for least, most in ends))
                yield Candidate(cost, partial(self._partly, *self._origin, room))
        if self.width <= ancillas:
            yield Candidate(self.cost(self.width < ancillas), self.circuit.clone)

    def _partly(self, wide: Form, narrowing: Narrowing, ancillas: int) -> CircuitOp:
        form = wide.after(narrowing(ancillas))
        return form.circuit if form.width <= ancillas else self.circuit.clone()

    def may_recompute(self, ancillas: int, below: float) -> bool:
        """Whether a search for a schedule priced `below` that is worth its time."""
        missing = max(0, 1 - ancillas / max(1, self.width))
        least = self.cost(True).price * (1 + _LEAST_RECOMPUTING * missing)
        return self._has_flags and least < below  # for speed

    def recomputed(self, ancillas: int, below: float) -> list[Candidate]:
        """The best schedule of its flags, if its price is `below` that one."""
        schedule = self._scheduler.best(ancillas, below, self.cost(True).price)
        return (
            [Candidate(schedule.cost, partial(rebuilt, self.circuit, schedule))] if schedule else []
        )
