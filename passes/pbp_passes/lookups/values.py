"""Follows the values of qubits through a circuit, to see where a mirror image restores them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, Controls, LookupOp
from pbp_passes.analysis.commutation import changed_by, gate_of

_ZERO = 0


class Values:
    """
    Numbers values, so that equal numbers mean equal bits on every path of basis states. A value is
    an earlier one and a change that is its own inverse, so the same change again gives that back.
    """

    def __init__(self) -> None:
        self._now: dict[SSAValue, int] = {}
        self._origins: list[tuple[int, Hashable]] = [(_ZERO, None)]
        self._numbers: dict[tuple[int, Hashable], int] = {}

    def of(self, qubits: Sequence[SSAValue]) -> tuple[int, ...]:
        for qubit in qubits:
            if qubit not in self._now:
                self._now[qubit] = self._number(_ZERO, object())
        return tuple(map(self._now.__getitem__, qubits))

    def entry(self, op: LookupOp) -> int:
        """The number of the word that `op` would add here."""
        return self._number(_ZERO, (op.words.data, self._test(op.controls), self.of(op.address)))

    def follow(self, op: Operation) -> None:
        gate = gate_of(op)
        if type(op) is AllocOp:
            self._now[op.qubit] = _ZERO
        elif type(op) is LookupOp:
            entry = self.entry(op)
            for bit, target in enumerate(op.targets):
                self._flip(target, (entry, bit))
        elif gate is not None and gate.gate.data.kind is Kind.X:
            self._flip(gate.targets[0], self._test(gate.controls))
        elif gate is not None and gate.gate.data.kind is Kind.SWAP:
            self._swap(gate.targets, self._test(gate.controls))
        else:
            for qubit in changed_by(op):
                self._now.pop(qubit, None)

    def _test(self, controls: Controls) -> Hashable:
        return controls.states, self.of(controls.qubits)

    def _number(self, earlier: int, change: Hashable) -> int:
        number = self._numbers.setdefault((earlier, change), len(self._origins))
        if number == len(self._origins):
            self._origins.append((earlier, change))
        return number

    def _flip(self, qubit: SSAValue, condition: Hashable) -> None:
        [value] = self.of([qubit])
        earlier, change = self._origins[value]
        self._now[qubit] = earlier if change == condition else self._number(value, condition)

    def _swap(self, qubits: Sequence[SSAValue], condition: Hashable) -> None:
        a, b = self.of(qubits)
        (old_a, change_a), (old_b, change_b) = self._origins[a], self._origins[b]
        if (change_a, change_b) == ((Kind.SWAP, condition, old_b), (Kind.SWAP, condition, old_a)):
            new = old_a, old_b
        else:
            new = tuple(self._number(x, (Kind.SWAP, condition, y)) for x, y in ((a, b), (b, a)))
        self._now.update(zip(qubits, new, strict=True))
