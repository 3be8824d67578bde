"""Prices the ways to narrow a circuit, and builds only the cheapest that fits."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import accumulate
from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.passes import ModulePass

from pbp_dialect.errors import Note, TooLargeError, counted
from pbp_dialect.gates import Kind
from pbp_dialect.netlist import Netlist
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.budget.copies import CoalesceCopiesPass
from pbp_passes.budget.in_place import LevelsInPlacePass
from pbp_passes.budget.prices import Cost, Prices
from pbp_passes.budget.recompute import rebuilt
from pbp_passes.budget.schedules import Scheduler
from pbp_passes.budget.scratch import LimitScratchPass
from pbp_passes.budget.usage import growth, width
from pbp_passes.commutation import gate_of
from pbp_passes.lower import scratch_needed
from pbp_passes.options import Options
from pbp_passes.pipeline import lowering, merging, optimizing
from pbp_passes.rewriting import units
from pbp_passes.size import check_size, is_refused, spell_count

_MARGIN = 1.5
"""A circuit that is predicted to be this much smaller than `max-gates` is sure to pass."""
_QUICK_TO_TRY = 20_000


class BudgetError(TooLargeError):
    """A budget that cannot be met, or only past `max-gates`. `ancillas` is one that can."""

    def __init__(self, message: str, at: Operation, notes: Iterable[Note], ancillas: int) -> None:
        super().__init__(message, at, [*notes, Note(f"it fits with ancillas={ancillas}")])
        self.ancillas = ancillas


def fitted(unit: ProgramOp | SpecializedOp | CircuitOp, options: Options) -> CircuitOp:
    """The circuit of `unit`, lowered and with at most `options.ancillas`. `unit` stays as it is."""
    assert options.ancillas is not None
    search = _Search(unit, options)
    return search.fitted(options.ancillas) or search.refuse(options.ancillas)


def _run(stages: Iterable[ModulePass], unit: Operation) -> CircuitOp:
    """Uses `unit` up."""
    module, ctx = ModuleOp([unit]), Context()
    for stage in stages:
        stage.apply(ctx, module)
    [circuit] = units(module, CircuitOp)
    circuit.detach()
    return circuit


class _Candidate(NamedTuple):
    cost: Cost
    build: Callable[[], CircuitOp]
    """Gives a circuit with no more live ancillas than the budget."""


class _Form:
    """A circuit to start from, and the pass that narrows it in place."""

    def __init__(
        self, circuit: CircuitOp, narrowing: Callable[[int], ModulePass], options: Options
    ) -> None:
        self._wide, self._narrowing, self._options = circuit, narrowing, options
        self._narrow = _run([narrowing(0)], circuit.clone())
        self._most, self._least = width(circuit.body.block), width(self._narrow.body.block)
        self.circuits = [circuit, self._narrow] if self._least < self._most else [circuit]

    def candidates(self, ancillas: int) -> Iterator[_Candidate]:
        options, most, least = self._options, self._most, self._least
        # The last ancilla may be worth more to lowering.
        for room in range(max(least + 1, ancillas - 1), min(ancillas + 1, most)):
            spare, share = ancillas - room, (room - least) / (most - least)
            ends = (
                _cost(self._narrow, least + spare, options),
                _cost(self._wide, most + spare, options),
            )
            cost = Cost(
                *(narrow + share * (wide - narrow) for narrow, wide in zip(*ends, strict=True))
            )
            yield _Candidate(cost, partial(self._narrowed, room))
        for circuit, taken in zip(self.circuits, (most, least), strict=False):
            if taken <= ancillas:
                yield _Candidate(_cost(circuit, ancillas, options), circuit.clone)

    def _narrowed(self, ancillas: int) -> CircuitOp:
        circuit = _run([self._narrowing(ancillas)], self._wide.clone())
        return circuit if width(circuit.body.block) <= ancillas else self._narrow.clone()


def _measures(options: Options) -> bool:
    return options.uncompute == "measure"


def _cost(circuit: CircuitOp, ancillas: int, options: Options) -> Cost:
    block = circuit.body.block
    prices = Prices(options.basis, _measures(options), len(block.args) + ancillas)
    return prices.circuit(block, ancillas)


class _Search:
    def __init__(self, unit: ProgramOp | SpecializedOp | CircuitOp, options: Options) -> None:
        self._unit, self._options = unit, options
        self._plain = _run(merging(options), unit.clone())
        self._usual = _run(optimizing(options), self._plain.clone())
        """What is lowered when there is no budget."""
        ops = list(self._usual.body.block.ops)
        alive = accumulate(map(growth, ops))
        scratch = (scratch_needed(op, options.basis) for op in ops)
        self._plenty = max(map(sum, zip(alive, scratch, strict=True)), default=0)
        """The ancillas that it takes."""

    @cached_property
    def _forms(self) -> list[_Form]:
        options = self._options
        forms = self._forms_of(self._plain, self._usual)
        gates = map(gate_of, self._plain.body.block.ops)
        swaps = (gate for gate in gates if gate and gate.gate.data.kind is Kind.SWAP)
        # A permutation pins the flags whose qubits it moves, so separate copies may fit better.
        if options.permute == "auto" and any(swap.states.data for swap in swaps):
            with suppress(TooLargeError):
                plain = _run(merging(replace(options, permute="never")), self._unit.clone())
                forms += self._forms_of(plain, _run(optimizing(options), plain.clone()))
        return forms

    def _forms_of(self, plain: CircuitOp, usual: CircuitOp) -> list[_Form]:
        options = self._options
        forms = [
            _Form(plain, LevelsInPlacePass, options),
            _Form(usual, CoalesceCopiesPass, options),
        ]
        # That for Toffolis has one AND in each ancilla, so its chains and carries show.
        if (stages := optimizing(replace(options, basis="toffoli"))) != optimizing(options):
            forms.append(_Form(_run(stages, plain.clone()), CoalesceCopiesPass, options))
        return forms

    @cached_property
    def _schedulers(self) -> list[tuple[CircuitOp, Scheduler]]:
        basis, measures = self._options.basis, _measures(self._options)
        circuits = (circuit for form in self._forms for circuit in form.circuits)
        return [(each, Scheduler(each.body.block, basis, measures)) for each in circuits]

    def _candidates(self, ancillas: int) -> list[_Candidate]:
        """The cheapest first."""
        found = [candidate for form in self._forms for candidate in form.candidates(ancillas)]
        for circuit, scheduler in self._schedulers:
            below = min((candidate.cost.price for candidate in found), default=math.inf)
            if schedule := scheduler.best(ancillas, below):
                found.append(_Candidate(schedule.cost, partial(rebuilt, circuit, schedule)))
        return sorted(found, key=lambda candidate: candidate.cost.price)

    def fitted(self, ancillas: int) -> CircuitOp | None:
        if ancillas >= self._plenty:
            return self._lowered(self._usual.clone(), ancillas)
        for cost, build in self._candidates(ancillas):
            if not is_refused(cost.gates, self._options.max_gates):
                try:
                    if circuit := self._lowered(self._optimized(build(), ancillas), ancillas):
                        return circuit
                except TooLargeError:
                    continue
        return None

    def _optimized(self, circuit: CircuitOp, ancillas: int) -> CircuitOp:
        """Keeps the result of each pass, unless it takes more ancillas than it is worth."""
        options = self._options
        for stage in optimizing(options):
            result = _run([stage], circuit.clone())
            taken = width(result.body.block)
            if taken <= width(circuit.body.block) or (
                taken <= ancillas
                and _cost(result, ancillas, options) < _cost(circuit, ancillas, options)
            ):
                circuit = result
        return circuit

    def _lowered(self, circuit: CircuitOp, ancillas: int) -> CircuitOp | None:
        options = replace(self._options, ancillas=ancillas)
        circuit = _run([LimitScratchPass(ancillas, options.basis), *lowering(options)], circuit)
        netlist = Netlist(circuit)
        if options.basis != "native" or ancillas < self._plenty:
            check_size(sum(1 for _ in netlist), options.max_gates, circuit)
        return circuit if netlist.ancillas <= ancillas else None

    def _works(self, ancillas: int) -> bool:
        gates = min((each.cost.gates for each in self._candidates(ancillas)), default=math.inf)
        if gates * _MARGIN <= self._options.max_gates and gates > _QUICK_TO_TRY / 10:
            return True
        return gates <= _QUICK_TO_TRY and self.fitted(ancillas) is not None

    def refuse(self, ancillas: int) -> CircuitOp:
        """Looks for a budget that works by doubling and halving."""
        failing, working = ancillas, ancillas + 1
        while working < self._plenty and not self._works(working):
            failing, working = working, min(self._plenty, 2 * working - ancillas)
        while working - failing > 1:
            middle = (failing + working) // 2
            failing, working = (failing, middle) if self._works(middle) else (middle, working)
        options, budget = self._options, counted(ancillas, "ancilla")
        if working >= self._plenty:
            gates = _cost(self._usual, working, options).gates
            if gates * _MARGIN > options.max_gates:
                # If no budget helps, this raises the error that says so.
                self.fitted(working)
        if not (candidates := self._candidates(ancillas)):
            raise BudgetError(f"the circuit does not fit in {budget}", self._unit, [], working)
        gates = spell_count(min(candidate.cost.gates for candidate in candidates))
        raise BudgetError(
            f"with {budget} the circuit would have an estimated {gates} gates, "
            f"more than max-gates={options.max_gates}",
            self._unit,
            [Note("raise max-gates to build it anyway")],
            working,
        )
