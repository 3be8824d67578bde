"""Prices the ways to narrow a circuit, and builds only the cheapest that fits."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NoReturn

from xdsl.ir import Operation

from pbp_dialect.errors import Note, TooLargeError, counted
from pbp_dialect.gates import Kind
from pbp_dialect.netlist import Netlist
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.budget.chains import FoldChainsPass
from pbp_passes.budget.copies import CoalesceCopiesPass
from pbp_passes.budget.forms import Candidate, Form, applied
from pbp_passes.budget.in_place import LevelsInPlacePass
from pbp_passes.budget.scratch import LimitScratchPass
from pbp_passes.commutation import gate_of
from pbp_passes.lower.scratch import most_ancillas
from pbp_passes.options import Options
from pbp_passes.pipeline import lowering, merging, optimizing
from pbp_passes.size import check_size, is_refused, spell_count

_CHAIN_LIKE = 2
"""A circuit with more live ancillas than this for each input is no single chain."""
_MARGIN = 1.5
"""A circuit that is predicted to be this much smaller than `max-gates` is taken to pass."""
_QUICK_TO_TRY = 20_000


class BudgetError(TooLargeError):
    """A budget that cannot be met, or only past `max-gates`. `ancillas` is one that can."""

    def __init__(
        self,
        message: str,
        at: Operation | None = None,
        notes: Iterable[Note] = (),
        ancillas: int = 0,
    ) -> None:
        super().__init__(message, at, [*notes, Note(f"it fits with ancillas={ancillas}")])
        self.ancillas = ancillas


def fitted(unit: ProgramOp | SpecializedOp | CircuitOp, options: Options) -> CircuitOp:
    """The circuit of `unit`, lowered and with at most `options.ancillas`. `unit` stays as it is."""
    assert options.ancillas is not None
    search = _Search(unit, options)
    return search.fitted(options.ancillas) or search.refuse(options.ancillas)


class _Search:
    def __init__(self, unit: ProgramOp | SpecializedOp | CircuitOp, options: Options) -> None:
        self._unit, self._options = unit, options
        self._plain, self._usual = self._merged(options)
        self._plenty = most_ancillas(list(self._usual.circuit.body.block.ops), options.basis)
        """The ancillas that the circuit takes without a budget."""

    def _merged(self, options: Options) -> tuple[Form, Form]:
        """The circuit as it is merged, and as it is optimised without a budget."""
        plain = Form(applied(merging(options), self._unit.clone()), options)
        return plain, plain.after(*optimizing(options))

    @cached_property
    def _forms(self) -> list[Form]:
        forms = self._forms_of(self._plain, self._usual)
        gates = filter(None, map(gate_of, self._plain.circuit.body.block.ops))
        # A permutation pins the flags whose qubits it moves, so separate copies may fit better.
        if self._options.permute == "auto" and any(
            gate.gate.data.kind is Kind.SWAP and gate.states.data for gate in gates
        ):
            with suppress(TooLargeError):
                forms += self._forms_of(*self._merged(replace(self._options, permute="never")))
        return list(dict.fromkeys(forms))

    def _forms_of(self, plain: Form, usual: Form) -> list[Form]:
        forms = [usual, plain, plain.narrowed(LevelsInPlacePass)]
        if usual.width <= _CHAIN_LIKE * len(usual.circuit.body.block.args):
            # The form for Toffolis has one AND in each ancilla, so its chains and carries show.
            stages = optimizing(replace(self._options, basis="toffoli"))
            forms.append(usual if stages == optimizing(self._options) else plain.after(*stages))
            forms.append(forms[-1].narrowed(CoalesceCopiesPass))
            forms.append(forms[-1].narrowed(FoldChainsPass))
        return forms

    def _candidates(self, ancillas: int) -> list[Candidate]:
        """The cheapest first."""
        found = [candidate for form in self._forms for candidate in form.as_it_is(ancillas)]
        for form in self._forms:
            below = min((candidate.cost.price for candidate in found), default=math.inf)
            found += form.recomputed(ancillas, below)
        return sorted(found, key=lambda candidate: candidate.cost.price)

    def fitted(self, ancillas: int) -> CircuitOp | None:
        if ancillas >= self._plenty:
            return self._lowered(self._usual.circuit.clone(), ancillas)
        for cost, build in self._candidates(ancillas):
            with suppress(TooLargeError):
                if not is_refused(cost.gates, self._options.max_gates):
                    return self._lowered(self._optimized(build(), ancillas), ancillas)
        return None

    def _optimized(self, circuit: CircuitOp, ancillas: int) -> CircuitOp:
        """Keeps the result of each pass, unless it takes more ancillas than it is worth."""
        form = Form(circuit, self._options)
        for stage in optimizing(self._options):
            new = form.after(stage)
            if new.width <= form.width or (
                new.width <= ancillas and new.cost(new.width < ancillas) < form.cost(True)
            ):
                form = new
        return form.circuit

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
            # If no budget helps, this raises the error that says so.
            self.fitted(working)
        if not (candidates := self._candidates(ancillas)):
            raise BudgetError(f"the circuit does not fit in {budget}", self._unit, [], working)
        gates = min(candidate.cost.gates for candidate in candidates)
        size = f"an estimated {spell_count(gates)} gates, " if gates > max_gates else ""
        message = f"with {budget} the circuit would have {size}more than max-gates={max_gates}"
        note = Note("raise max-gates to build it anyway")
        raise BudgetError(message, self._unit, [note], working)
