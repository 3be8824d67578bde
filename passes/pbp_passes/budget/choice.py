"""Prices the ways to narrow a circuit, and builds only the cheapest that fits."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import tee
from typing import NoReturn

from pbp_dialect.errors import Note, TooLargeError, counted
from pbp_dialect.gates import Kind
from pbp_dialect.netlist import Netlist
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.budget.chains import FoldChainsPass
from pbp_passes.budget.copies import CoalesceCopiesPass
from pbp_passes.budget.errors import BudgetError
from pbp_passes.budget.forms import Candidate, Form, applied
from pbp_passes.budget.in_place import LevelsInPlacePass
from pbp_passes.budget.scratch import LimitScratchPass
from pbp_passes.costs.scratch import most_ancillas
from pbp_passes.options import Options
from pbp_passes.pipeline import Unit, lowering, merging, optimizing
from pbp_passes.size import check_size, is_refused

_CHAIN_LIKE = 2
"""A circuit with more live ancillas than this for each input is no single chain."""
_ORDINARY = 8
"""Checkpoints alone seldom multiply the price by more."""
_MARGIN = 1.5
"""A circuit that is predicted to be this much smaller than `max-gates` is taken to pass."""
_QUICK_TO_TRY = 20_000
_FEW_PATHS = 1000


def _is_chain_like(form: Form) -> bool:
    return form.width <= _CHAIN_LIKE * len(form.circuit.body.block.args)


def _least_price(candidates: list[Candidate]) -> float:
    return min((candidate.cost.price for candidate in candidates), default=math.inf)


class Search:
    """Keeps what does not depend on the budget, so that a refusal can try several."""

    def __init__(self, unit: Unit, options: Options) -> None:
        self._unit, self._options = unit, options
        self._plain, self._usual = self._merged(options)
        self._forms = self._all_forms()
        """Each is made when it is first asked for."""
        self._plenty = most_ancillas(list(self._usual.circuit.body.block.ops), options.basis)
        """The ancillas that the circuit takes without a budget."""

    def _merged(self, options: Options) -> tuple[Form, Form]:
        """The circuit as it is merged, and as it is optimised without a budget."""
        # Only the first form checks the program, so that each warning comes once.
        stages = merging(options, checks=options is self._options)
        plain = Form(applied(stages, self._unit.clone()), options)
        return plain, plain.after(*optimizing(options))

    def _all_forms(self) -> Iterator[Form]:
        yield from self._forms_of(self._plain, self._usual)
        gates = filter(None, map(gate_of, self._plain.circuit.body.block.ops))
        # A permutation pins the flags whose qubits it moves, so separate copies may fit better.
        if self._options.permute == "auto" and any(
            gate.gate.data.kind is Kind.SWAP and gate.states.data for gate in gates
        ):
            with suppress(TooLargeError):
                yield from self._forms_of(*self._merged(replace(self._options, permute="never")))

    def _forms_of(self, plain: Form, usual: Form) -> Iterator[Form]:
        yield usual
        if _is_chain_like(usual):  # for speed
            # The form for Toffolis has one AND in each ancilla, so its chains and carries show.
            stages = optimizing(replace(self._options, basis="toffoli"))
            yield (form := usual if stages == optimizing(self._options) else plain.after(*stages))
            yield (form := form.narrowed(CoalesceCopiesPass))
            yield form.narrowed(FoldChainsPass)
        yield plain
        yield plain.narrowed(LevelsInPlacePass, has_flags=False)

    def _candidates(self, ancillas: int) -> list[Candidate]:
        """The cheapest first. One that costs no more than having no budget ends the search."""
        usual, (self._forms, forms) = self._usual, tee(self._forms)
        free, found, seen = usual.cost(True).price, list[Candidate](), list[Form]()
        if _is_chain_like(usual) and usual.is_mostly_flags:  # for speed
            found += usual.recomputed(ancillas, free + 1)
        while _least_price(found) > free and (form := next(forms, None)):  # for speed
            if form not in seen:  # for speed
                seen.append(form)
                found += form.as_it_is(ancillas)
        for form in seen if _least_price(found) > free else ():  # for speed
            if not form.may_recompute(ancillas, _least_price(found)):  # for speed
                continue
            found += (more := form.recomputed(ancillas, _least_price(found)))
            # On a large circuit, the few percent that another form may save are not worth the wait.
            is_large = form.cost(True).price > _QUICK_TO_TRY
            if (
                is_large and _least_price(more) <= _ORDINARY * free and form.pins_nothing
            ):  # for speed
                break
        return sorted(found, key=lambda candidate: candidate.cost.price)

    def fitted(self, ancillas: int) -> CircuitOp | None:
        if ancillas >= self._plenty:
            return self._lowered(self._usual.circuit.clone(), ancillas)
        for candidate in self._candidates(ancillas):
            with suppress(TooLargeError):
                if not is_refused(candidate.cost.gates, self._options.max_gates):
                    form = self._or_unmerged(self._optimized(candidate, ancillas), ancillas)
                    return self._lowered(form.circuit, ancillas)
        return None

    @cached_property
    def _unmerged(self) -> Form | None:
        """A program with few paths is a small tree, of which only one path is alive at a time."""
        if self._options.strategy != "merge" or type(self._unit) not in (ProgramOp, SpecializedOp):
            return None
        options = replace(self._options, strategy="in-depth", max_gates=_FEW_PATHS)
        try:
            _, optimized = self._merged(options)
        except TooLargeError:
            return None
        return optimized

    def _or_unmerged(self, form: Form, ancillas: int) -> Form:
        """Compares with a circuit that is built, since inlined flags are predicted too high."""
        if (free := self._usual.cost(True).price) > _QUICK_TO_TRY:  # for speed
            return form
        price = form.price_within(ancillas)
        if price <= free or (tree := self._unmerged) is None:  # for speed
            return form
        found = [*tree.as_it_is(ancillas), *tree.recomputed(ancillas, price)]
        if _least_price(found) >= price:  # for speed
            return form
        rival = self._optimized(min(found, key=lambda each: each.cost), ancillas)
        return min(form, rival, key=lambda each: each.price_within(ancillas))

    def _optimized(self, candidate: Candidate, ancillas: int) -> Form:
        """Keeps the result of each pass, unless it takes more ancillas than it is worth."""
        form = Form(candidate.build(), self._options)
        for stage in optimizing(self._options):
            new = form.after(stage)
            if new.width <= form.width or (
                new.width <= ancillas and new.price_within(ancillas) < form.price_within(ancillas)
            ):
                form = new
        return form

    def _lowered(self, circuit: CircuitOp, ancillas: int) -> CircuitOp:
        options = replace(self._options, ancillas=ancillas)
        circuit = applied([LimitScratchPass(ancillas, options.basis), *lowering(options)], circuit)
        netlist = Netlist(circuit)
        if netlist.ancillas > ancillas:
            raise TooLargeError(f"lowering took more than {counted(ancillas, 'ancilla')}", circuit)
        if options.basis != "native" or ancillas < self._plenty:
            check_size(sum(1 for _ in netlist), options.max_gates, circuit)
        return circuit

    def _works(self, ancillas: int) -> bool:
        """Builds the circuit if that is quick, or if it is close to `max-gates`."""
        gates = min((each.cost.gates for each in self._candidates(ancillas)), default=math.inf)
        if gates > _QUICK_TO_TRY or gates * _MARGIN**4 <= self._options.max_gates:
            return gates * _MARGIN <= self._options.max_gates
        return self.fitted(ancillas) is not None

    def _ancillas_without_budget(self) -> int:
        """Measurement takes more ancillas where it may, and the circuit gets smaller by them."""
        stages = lowering(replace(self._options, ancillas=None))
        return Netlist(applied(stages, self._usual.circuit.clone())).ancillas

    def refuse(self, ancillas: int) -> NoReturn:
        """Looks for a budget that works, by doubling and halving."""
        failing, working = ancillas, ancillas + 1
        while working < self._plenty and not self._works(working):
            failing, working = working, min(self._plenty, 2 * working - ancillas)
        while working - failing > 1:
            middle = (failing + working) // 2
            failing, working = (failing, middle) if self._works(middle) else (middle, working)
        max_gates, budget = self._options.max_gates, counted(ancillas, "ancilla")
        if working == self._plenty and self._usual.cost(True).gates * _MARGIN**4 > max_gates:
            # If no budget helps, these raise the error that says so.
            working = max(working, self._ancillas_without_budget())
            self.fitted(working)
        if not self._candidates(ancillas):
            raise BudgetError(f"the circuit does not fit in {budget}", self._unit, [], working)
        message = f"with {budget} the circuit would have more than max-gates={max_gates} gates"
        note = Note("raise max-gates to build it anyway")
        raise BudgetError(message, self._unit, [note], working)
