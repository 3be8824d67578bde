"""
Computes a sum of Toffolis on one target with the fewest ANDs.

    x %t ctrl(%u, not %s); x %t ctrl(%v, %s)
        →    x %u ctrl(%v); x %t ctrl(%u, %s); x %u ctrl(%v); x %t ctrl(%u)

The sum is a quadratic form over GF(2). One of rank 2k is k products of parities, and the rest is
linear.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import TypeAlias

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, Controls, GateOp, X
from pbp_passes.analysis.commutation import changed_by, touched_by
from pbp_passes.lower.rules import located
from pbp_passes.rewriting import cnot, within

Parity: TypeAlias = dict[SSAValue, None]
"""A set of qubits that keeps its order."""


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


class _QuadraticForm:
    def __init__(self, terms: Iterable[Controls]) -> None:
        self._partners: defaultdict[SSAValue, Parity] = defaultdict(dict)
        self._linear: Parity = {}
        self._constant = False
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
                with_b = [qubit for qubit in partners[b] if qubit is not a]
                left, right = [a, *with_b], [b, *with_a]
                for pair in product(left, right):
                    self._add_product(*pair)
                yield left, right

    def gates(self, target: SSAValue) -> list[Operation]:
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


def _sums(ops: Sequence[Operation]) -> Iterator[tuple[list[GateOp], bool]]:
    """X gates on one target that could all stand at the last, and whether it starts clean."""
    growing: dict[int, list[GateOp]] = {}
    reading: defaultdict[int, list[tuple[int, list[GateOp]]]] = defaultdict(list)
    clean: set[int] = set()

    def close(target: int) -> Iterator[tuple[list[GateOp], bool]]:
        if len(gates := growing.pop(target, [])) > 1:
            yield gates, target in clean
        clean.discard(target)

    for op in ops:
        touched = list(map(id, touched_by(op)))
        is_term = type(op) is GateOp and op.gate.data.kind is Kind.X
        for qubit in touched[:-1] if is_term else touched:
            if qubit in growing or qubit in clean:
                yield from close(qubit)
        for qubit in touched[-1:] if is_term else map(id, changed_by(op)):
            for target, gates in reading.pop(qubit, ()):
                if growing.get(target) is gates:
                    yield from close(target)
        if type(op) is AllocOp:
            clean.update(touched)
        elif type(op) is GateOp and is_term:
            *controls, target = touched
            (gates := growing.setdefault(target, [])).append(op)
            for qubit in controls:
                reading[qubit].append((target, gates))
    for target in list(growing):
        yield from close(target)


def _rewritten(gates: list[GateOp], is_clean: bool) -> Sequence[Operation] | None:
    """The ANDs come first, so that one of them finds the target clean."""
    widths = [len(gate.states.data) for gate in gates]
    if widths.count(2) > 1:
        form = _QuadraticForm(gate.controls for gate in gates if len(gate.states.data) <= 2)
        if len(form.products) < widths.count(2):
            wide = [gate for gate in gates if len(gate.states.data) > 2]
            return [*wide, *located(form.gates(gates[0].targets[0]), gates[0])]
    if is_clean and widths[0] < 2 <= max(widths):
        ands_first: list[GateOp] = sorted(gates, key=lambda gate: len(gate.states.data) < 2)
        return ands_first
    return None


def factor_sums(ops: Sequence[Operation]) -> list[Operation]:
    replaced: dict[int, Sequence[Operation]] = {}
    for gates, is_clean in _sums(ops):
        if (new := _rewritten(gates, is_clean)) is not None:
            replaced |= dict.fromkeys(map(id, gates), ()) | {id(gates[-1]): new}
    return [each for op in ops for each in replaced.get(id(op), (op,))]
