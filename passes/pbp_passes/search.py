"""Prices the routes to a circuit within a budget of ancillas, and builds only the cheapest."""

from __future__ import annotations

import math
import sys
from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import NamedTuple, NoReturn, TypeAlias

from xdsl.ir import Block, Operation
from xdsl.passes import ModulePass

from pbp_dialect.errors import Note, TooLargeError, counted
from pbp_dialect.gates import Kind
from pbp_dialect.netlist import Netlist
from pbp_dialect.qgate import CircuitOp, LookupOp
from pbp_dialect.qgate.shortcuts import operands_of, ops_of
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.lifetimes import width
from pbp_passes.budget import BudgetError
from pbp_passes.budget.narrowing import NarrowingPass
from pbp_passes.budget.recompute import rebuilt
from pbp_passes.budget.schedules import Scheduler
from pbp_passes.costs.prices import Cost, Prices
from pbp_passes.costs.scratch import most_ancillas
from pbp_passes.lookups import counts_of
from pbp_passes.options import Options
from pbp_passes.size import check_estimate, check_size, is_refused
from pbp_passes.stage import applied

_QUICK_TO_BUILD = 20_000
_FEW_GATES = 5000
_ORDINARY = 8
"""Checkpoints alone seldom multiply the price by more."""
_DOUBT = 1.5
"""The price of a plan may be wrong by this factor."""
_NOISE = 1.2
"""So may that of a circuit, for what cancels in lowering."""
_CHANCE = 1.03
"""Of two plans whose prices are within this factor, either may take fewer T gates."""

Leg: TypeAlias = tuple[ModulePass, ...]
Legs: TypeAlias = tuple[Leg, ...]


class Route(NamedTuple):
    legs: Legs
    """Stages from a program to a circuit. Routes share the work of the legs that they share."""
    recomputes: bool = False
    """Whether `qgate-recompute` follows, which is priced before it runs."""
    suits: Callable[[Block], bool] | None = None
    """Whether it is worth its time, by the look of the circuit without a budget."""


class Routes(NamedTuple):
    narrowing: Sequence[Route]
    """The first is that of a compile without a budget. The likelier ones come earlier."""
    polishing: Sequence[ModulePass]
    """Each of these follows, unless the circuit gets too wide or costlier by it."""
    lowering: Sequence[ModulePass]


class _Form:
    """One of the equal circuits that the routes pass through."""

    def __init__(self, circuit: CircuitOp, options: Options) -> None:
        self.circuit, self._options, self.block = circuit, options, circuit.body.block
        self.width = width(self.block)
        self._costs: dict[bool, Cost] = {}

    def cost(self, ancillas: float = math.inf) -> Cost:
        """Only one ancilla beside its own matters to the price."""
        if (has_spare := ancillas > self.width) not in self._costs:
            room = self.width + has_spare
            prices = Prices.of(self._options, len(self.block.args) + room)
            self._costs[has_spare] = prices.circuit(self.block, room)
        return self._costs[has_spare]

    @cached_property
    def scheduler(self) -> Scheduler:
        return Scheduler(self.block, self._options)

    def recomputed(self, ancillas: int, below: float, hope: float) -> _Offer | None:
        """The best schedule of its flags, if that may come out `below` some price."""
        if hope * self.cost().price >= below:  # for speed
            return None
        plan = self.scheduler.best(ancillas, below / hope, self.cost().price)
        return plan and _Offer(plan.cost, partial(rebuilt, self.circuit, plan), hope)


class _Offer(NamedTuple):
    cost: Cost
    build: Callable[[], CircuitOp]
    hope: float = 1
    """The share of its cost that may be left after polishing."""


def t_gates(circuit: CircuitOp) -> int:
    """Those of a lowered circuit, with four for each Toffoli and each AND of a look-up."""
    ops = ops_of(circuit.body.block)
    gates = list(filter(None, map(gate_of, ops)))
    ands = sum(counts_of(op).ands for op in ops if type(op) is LookupOp)
    ands += sum(len(gate.states.data) > 1 for gate in gates)
    return 4 * ands + sum(gate.gate.data.kind in (Kind.T, Kind.TDG) for gate in gates)


class Search:
    """Keeps what does not depend on the budget, so that a refusal can try several."""

    def __init__(
        self, unit: Operation, options: Options, routes: Callable[[Options], Routes]
    ) -> None:
        self._unit, self._options, self._routes_for = unit, options, routes
        self._forms: dict[tuple[_Form | None, Leg], _Form | TooLargeError] = {}
        self._alike: dict[Hashable, _Form] = {}
        self._offers = cache(self._find_offers)

    def fitted(self, ancillas: int) -> CircuitOp:
        circuit = self._cheapest(ancillas) or self._refuse(ancillas)
        rival = self._cheapest(ancillas - 1) if self._is_close_to_fewer(ancillas) else None
        return min(circuit, rival, key=t_gates) if rival else circuit

    def _is_close_to_fewer(self, ancillas: int) -> bool:
        """Whether one ancilla fewer has another plan, which chance alone could make cheaper."""
        if not ancillas or self._is_plenty(ancillas):
            return False
        own = self._offers(ancillas)[0]
        fewer = self._offers(ancillas - 1)[:1] if own.cost.price < _QUICK_TO_BUILD else []
        return any(o.build != own.build and o.cost.price < _CHANCE * own.cost.price for o in fewer)

    def _routes(self, ancillas: int) -> Routes:
        return self._routes_for(replace(self._options, ancillas=ancillas))

    def _form(self, legs: Legs) -> _Form:
        *before, last = legs
        start = self._form(tuple(before)) if before else None
        if (key := (start, last)) not in self._forms:
            try:
                circuit = applied(last, (start.circuit if start else self._unit).clone())
            except TooLargeError as error:
                self._forms[key] = error
                raise
            # Many legs change nothing. Then what follows them is already known.
            form = _Form(circuit, self._options)
            likeness = tuple([(type(op), len(operands_of(op))) for op in ops_of(form.block)])
            self._forms[key] = self._alike.setdefault(likeness, form)
        if isinstance(found := self._forms[key], TooLargeError):
            raise found
        return found

    def _usual(self, ancillas: int) -> _Form:
        return self._form(self._routes(ancillas).narrowing[0].legs)

    def _is_plenty(self, ancillas: int) -> bool:
        ops = ops_of(self._usual(ancillas).block)
        return most_ancillas(ops, self._options.basis) <= ancillas

    def _find_offers(self, ancillas: int) -> list[_Offer]:
        """The cheapest first. One that costs no more than having no budget ends the search."""
        usual, offers = self._usual(ancillas), dict[_Form | Scheduler, _Offer]()
        free = enough = usual.cost().price
        for legs, recomputes, suits in self._routes(ancillas).narrowing:
            least = min((offer.cost.price for offer in offers.values()), default=math.inf)
            if least <= enough:  # for speed
                break
            if suits and not suits(usual.block):  # for speed
                continue
            with suppress(TooLargeError):
                form = self._form(legs)
                if not recomputes:
                    for each in self._fitting(legs, ancillas):
                        offers[each] = _Offer(each.cost(ancillas), each.circuit.clone)
                    continue
                # What optimising takes off the merged circuit, it may take off each repetition.
                hope = min(1, (free + 1) / (form.cost().price + 1)) if len(legs) == 1 else 1
                if offer := form.recomputed(ancillas, least, hope):
                    offers[form.scheduler] = offer
                    # Unless pinned ancillas took its room, another plan is not worth a long wait.
                    if free > _QUICK_TO_BUILD and not form.scheduler.flags.pinned:  # for speed
                        enough = free * _ORDINARY
        return sorted(offers.values(), key=lambda offer: offer.cost)

    def _fitting(self, legs: Legs, ancillas: int) -> list[_Form]:
        """Where `legs` lead. If their last step has a price, also that step taken only in part."""
        forms, before = [form := self._form(legs)], legs[:-1]
        step = legs[-1][0] if len(legs[-1]) == 1 and form.width < ancillas else None
        if isinstance(step, NarrowingPass) and self._form(before).cost() < form.cost():
            # The last ancilla may be worth more to lowering.
            for room in range(max(form.width + 1, ancillas - 1), ancillas + 1):
                forms.append(self._form((*before, (replace(step, ancillas=room),))))
        return [each for each in forms if each.width <= ancillas]

    def _cheapest(self, ancillas: int) -> CircuitOp | None:
        if self._is_plenty(ancillas):
            return self._lowered(self._usual(ancillas).circuit.clone(), ancillas)
        best, least, max_gates = None, math.inf, self._options.max_gates
        for cost, build, hope in self._offers(ancillas):
            # Wide gates often join when they are polished, so a few of them are built to see.
            is_too_large = cost.ops > _FEW_GATES and is_refused(hope * cost.gates, max_gates)
            doubt = _DOUBT if cost.ops <= _FEW_GATES else 1
            if is_too_large or hope * cost.price >= doubt * least:
                continue
            with suppress(TooLargeError):
                form = self._polished(build(), ancillas)
                check_estimate(form.cost(ancillas).gates / _DOUBT, max_gates, form.circuit)
                if form.cost(ancillas).price > _NOISE * least:  # for speed
                    continue
                circuit = self._lowered(form.circuit, ancillas)
                check_size(sum(1 for _ in Netlist(circuit).whole_steps()), max_gates, circuit)
                if cost.price > _QUICK_TO_BUILD and best is None:  # for speed
                    return circuit
                if (price := _Form(circuit, self._options).cost().price) < least:
                    best, least = circuit, price
        return best

    def _polished(self, circuit: CircuitOp, ancillas: int) -> _Form:
        form = _Form(circuit, self._options)
        for stage in self._routes(ancillas).polishing:
            new = _Form(applied([stage], form.circuit.clone()), self._options)
            limit = form.cost(ancillas).price * (_NOISE if new.width <= form.width else 1)
            if new.width <= ancillas and new.cost(ancillas).price < limit:
                form = new
        return form

    def _lowered(self, circuit: CircuitOp, ancillas: int) -> CircuitOp:
        circuit = applied(self._routes(ancillas).lowering, circuit)
        if Netlist(circuit).ancillas > ancillas:
            raise TooLargeError(f"lowering took more than {counted(ancillas, 'ancilla')}", circuit)
        return circuit

    def _works(self, ancillas: int) -> bool:
        """Builds the circuit only if that is quick, and it is close to `max-gates`."""
        gates = min((offer.cost.gates for offer in self._offers(ancillas)), default=math.inf)
        if gates > _QUICK_TO_BUILD or gates * _DOUBT**4 <= self._options.max_gates:
            return gates * _DOUBT <= self._options.max_gates
        with suppress(TooLargeError):
            return self._cheapest(ancillas) is not None
        return False

    def _refuse(self, ancillas: int) -> NoReturn:
        """Looks for a budget that works, by doubling and halving."""
        failing, working = ancillas, ancillas + 1
        while not self._works(working):
            if self._is_plenty(working):
                # Measurement gains from still more. If no budget helps, this raises the error.
                unlimited = self._lowered(self._usual(sys.maxsize).circuit.clone(), sys.maxsize)
                working = max(failing + 1, Netlist(unlimited).ancillas)
                break
            failing, working = working, 2 * working - ancillas
        fits = bisect_left(range(working), True, failing + 1, key=self._works)
        max_gates, budget = self._options.max_gates, counted(ancillas, "ancilla")
        if not self._offers(ancillas):
            raise BudgetError(f"the circuit does not fit in {budget}", self._unit, [], fits)
        message = f"with {budget} the circuit would have more than max-gates={max_gates} gates"
        raise BudgetError(message, self._unit, [Note("raise max-gates to build it anyway")], fits)
