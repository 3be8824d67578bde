"""Predicts what gates will cost once they are lowered, without lowering them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from xdsl.ir import Block

from pbp_dialect.gates import PHASES, Gate, Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, GateOp, ReleaseOp, UncomputeOp, X
from pbp_passes.budget.usage import growth
from pbp_passes.commutation import gate_of
from pbp_passes.lower.rules import reflection

# A price is CNOTs plus T gates.
_AND, _TOFFOLI, _ROTATION = 7, 13, 5
_MEASURED_AND = 4.5
"""The mean of an AND and its undoing by measurement."""
_GATES_PER_PRICE = {"cx": 1.4, "toffoli": 0.3}


def is_reflection(gate: Gate) -> bool:
    """Whether `gate` is X in some basis."""
    return gate.kind is Kind.X or reflection(gate) is not None


class Cost(NamedTuple):
    price: float
    gates: float
    """About how many gates the circuit has in its basis."""


@dataclass(frozen=True)
class Prices:
    """The prices of gates in a circuit on `qubits` qubits. The native basis has those of `cx`."""

    basis: str
    measures: bool
    qubits: int

    def gate(self, gate: Gate, controls: float, has_clean: bool) -> float:
        """`controls` may be a mean."""
        if gate.kind is Kind.SWAP:
            return 2 + self.gate(X.data, controls + 1, has_clean)
        reflects = is_reflection(gate)
        if controls < 2:
            return _ROTATION if controls and not reflects else 1
        if has_clean or self.basis == "native" or (reflects and controls == 2):
            return 2 * _AND * (controls - 2) + (_TOFFOLI if reflects else 2 * _AND + _ROTATION)
        if gate.kind not in PHASES and not reflects:
            return 2 * _ROTATION + 6 * _AND * controls
        if reflects and controls + 1 < self.qubits:
            return 2 * _TOFFOLI + 2 * _AND * max(1, 2 * controls - 5)
        return 3 * _AND * controls * controls

    def toggle(self, controls: float, has_clean: bool) -> float:
        """One end of a pair."""
        if controls < 2:
            return 1
        if controls <= 2 or (controls <= 3 and self.basis == "cx"):
            return (_MEASURED_AND if self.measures else _AND) * (controls - 1)
        return self.gate(X.data, controls, has_clean)

    def sharing(self, toggles: Iterable[Sequence[Hashable]]) -> float:
        """What consecutive toggles of one flag save by having the same second control."""
        shared = sum(len(a) == len(b) == 2 and a[1] == b[1] for a, b in pairwise(toggles))
        return shared * (self.toggle(2, True) - 1)

    def cost(self, price: float, native_gates: float) -> Cost:
        is_native = self.basis == "native"
        return Cost(price, native_gates if is_native else price * _GATES_PER_PRICE[self.basis])

    def circuit(self, block: Block, ancillas: int) -> Cost:
        """What `block` costs if lowering may fill up to `ancillas`."""
        price, gates, room = 0.0, 0, ancillas
        previous: GateOp | ComputeOp | None = None
        for op in block.ops:
            room -= growth(op)
            gates += type(op) is not AllocOp and type(op) is not ReleaseOp
            if (gate := gate_of(op)) is None:
                continue
            controls = len(gate.states.data)
            if type(gate) is GateOp:
                price += self.gate(gate.gate.data, controls, room > 0)
            elif type(op) is UncomputeOp:
                continue
            elif gate.gate.data.kind is Kind.SWAP:
                price += 2 * (2 + _AND * controls)
            else:
                price += 2 * self.toggle(controls, room > 0)
                if type(previous) is ComputeOp and previous.targets == gate.targets:
                    price -= 2 * self.sharing([previous.controls.qubits, gate.controls.qubits])
            previous = gate
        return self.cost(price, gates)
