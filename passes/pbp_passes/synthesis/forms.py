"""
A sum of Toffolis on one target is a quadratic form over GF(2). One of rank 2k is k products of
parities, and the rest is linear. The plainest case is u·¬s ⊕ v·s = u ⊕ (u ⊕ v)·s.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import TypeAlias

from xdsl.ir import Operation, SSAValue

from pbp_dialect.qgate import Controls, GateOp, X
from pbp_passes.rewriting import cnot, within

Parity: TypeAlias = dict[SSAValue, None]
"""A set of qubits that keeps its order."""

_SPARE_TERMS = 16
"""So many new terms are always allowed, which gives a small form its least rank."""
_LOOKS_PER_TERM = 64


def toggle(parity: Parity, qubits: Iterable[SSAValue]) -> None:
    for qubit in qubits:
        if qubit in parity:
            del parity[qubit]
        else:
            parity[qubit] = None


def linear_part(qubits: Sequence[SSAValue], states: str) -> Sequence[SSAValue]:
    """Of a product of at most two controls, multiplied out: ¬a·b is a·b + b."""
    if len(qubits) < 2:
        return qubits
    return [qubit for qubit, other in zip(qubits, states[::-1], strict=True) if other == "0"]


class QuadraticForm:
    """
    The way to the least rank adds terms, and each term ends as two CNOTs. So it may add only half
    as many as there are, and looking for them counts a little too, which keeps the time linear.
    """

    def __init__(self, terms: Sequence[Controls]) -> None:
        self._partners: defaultdict[SSAValue, Parity] = defaultdict(dict)
        self._linear: Parity = {}
        self._constant = False
        self._credit = len(terms) / 2 + _SPARE_TERMS
        for qubits, states in terms:
            self._constant ^= "1" not in states
            if len(qubits) == 2:
                self._add_product(*qubits)
            toggle(self._linear, linear_part(qubits, states))
        self.products = list(self._take_products())

    def _add_product(self, a: SSAValue, b: SSAValue) -> None:
        if a is b:
            toggle(self._linear, (a,))
        else:
            toggle(self._partners[a], (b,))
            toggle(self._partners[b], (a,))

    def _take_products(self) -> Iterator[tuple[list[SSAValue], list[SSAValue]]]:
        """By ab + aA + bB = (a + B)(b + A) + AB. Each parity starts with a qubit of its own."""
        partners = self._partners
        for a in list(partners):
            if partners[a]:
                b, *with_a = partners[a]
                with_b = partners[b] if self._affords(with_a, partners[b]) else ()
                left, right = [a, *[qubit for qubit in with_b if qubit is not a]], [b, *with_a]
                for pair in product(left, right):
                    self._add_product(*pair)
                yield left, right

    def _affords(self, first: list[SSAValue], second: Parity) -> bool:
        """Whether the terms of AB are paid for. If not, a(b + A) is taken alone."""
        looks = len(first) * len(second) / _LOOKS_PER_TERM
        if looks > self._credit:
            return False
        added = sum([-1 if b in self._partners[a] else 1 for a, b in product(first, second)])
        is_paid = added <= self._credit
        self._credit -= max(looks, added * is_paid)
        return is_paid

    def gates(self, target: SSAValue) -> list[Operation]:
        """Toggles `target` by the form. Each product is one Toffoli."""
        gates: list[Operation] = []
        for left, right in self.products:
            # An open control adds the other parity, which may spare its CNOTs.
            opens_right, opens_left = self._absorb(left), self._absorb(right)
            self._constant ^= opens_left and opens_right
            controls = Controls((left[0], right[0]), "10"[opens_left] + "10"[opens_right])
            sums = [cnot(qubit, first) for first, *rest in (left, right) for qubit in rest]
            gates += within(sums, GateOp(X, (target,), controls))
        gates += [cnot(qubit, target) for qubit in self._linear]
        return [*gates, GateOp(X, (target,))] if self._constant else gates

    def _absorb(self, parity: list[SSAValue]) -> bool:
        pays = 2 * sum(qubit in self._linear for qubit in parity) > len(parity)
        toggle(self._linear, parity if pays else ())
        return pays
