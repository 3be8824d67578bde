"""Predicts what gates will cost once they are lowered, without lowering them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from xdsl.ir import Block, SSAValue

from pbp_dialect.angles import Angle
from pbp_dialect.gates import PAULIS, PERIODS, PHASES, TARGETS, Gate, Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, GateOp, X
from pbp_dialect.qgate.shortcuts import operands_of, ops_of
from pbp_passes.analysis.lifetimes import growth
from pbp_passes.options import Options, exact_basis

# A price is CNOTs plus T gates.
AND, TOFFOLI = 7, 13
_APPROXIMATION = 30
"""About the T gates that approximate a rotation to three digits."""
_MEASURED_AND = 4.5
"""The mean of an AND and its undoing by measurement."""
_GATES_PER_PRICE = {"toffoli": 0.3, "native": 0.009}
"""Memory grows with the controls, so every eight of a native gate count as one gate."""


def rotation_price(angle: Angle, other: int = _APPROXIMATION) -> int:
    """`other` is the price of an angle that is no multiple of π/4."""
    return other if angle.eighths is None else angle.eighths % 2


@lru_cache(maxsize=1024)
def controlled_price(gate: Gate, other: int = _APPROXIMATION) -> int:
    """A one-qubit gate under one control."""
    if gate.reflection in PAULIS:
        return 1
    if gate.kind in PERIODS or gate.kind in PHASES:
        half = rotation_price(gate.turn.times(Fraction(1, 2)), other)
        return 2 + (2 + (gate.kind in PHASES)) * half
    return 3


def _share_of_pairs(controls: float) -> float:
    """How many of some gates must have two controls, for this mean below two."""
    return max(0, controls - 1)


class Cost(NamedTuple):
    price: float
    gates: float
    """About how many gates the circuit has in its basis."""
    ops: float
    """About how many it has before it is lowered."""


@dataclass(frozen=True)
class Prices:
    """The prices of gates in a circuit on `qubits` qubits. The native basis has those of `cx`."""

    basis: str
    measures: bool
    qubits: int

    @staticmethod
    def of(options: Options, qubits: int) -> Prices:
        return Prices(options.basis, options.uncompute == "measure", qubits)

    @property
    def _rotation(self) -> int:
        """A rotation that stays in the circuit counts as one gate."""
        return _APPROXIMATION if self.basis == "clifford-t" else 1

    def gate(self, gate: Gate, controls: float, has_clean: bool) -> float:
        """`controls` may be a mean."""
        if gate.kind is Kind.SWAP:
            return 2 + self.gate(X.data, controls + 1, has_clean)
        if gate.kind is Kind.X and controls < 2:  # for speed
            return controls + _share_of_pairs(controls) * (TOFFOLI - 2)
        reflects, other = gate.reflection is not None, self._rotation
        if not controls:
            return rotation_price(gate.turn, other) if TARGETS[gate.kind] else 0
        single = controlled_price(gate, other)
        if controls < 2:
            return single + _share_of_pairs(controls) * (self.gate(gate, 2, has_clean) - single)
        if has_clean or self.basis == "native" or (reflects and controls == 2):
            return 2 * AND * (controls - 2) + (TOFFOLI if reflects else 2 * AND + single)
        if gate.kind not in PHASES and not reflects:
            return 2 * single + 6 * AND * controls
        if reflects and controls + 1 < self.qubits:
            return 2 * TOFFOLI + 2 * AND * max(1, 2 * controls - 5)
        return 3 * AND * controls * controls

    def toggle(self, controls: float, has_clean: bool, is_fresh: bool = True) -> float:
        """One end of a pair. Only one on a fresh ancilla can be measured away."""
        if controls < 2:
            return 1 + _share_of_pairs(controls) * (self.toggle(2, has_clean, is_fresh) - 1)
        if controls <= (3 if exact_basis(self.basis) == "cx" else 2):
            return (_MEASURED_AND if self.measures and is_fresh else AND) * (controls - 1)
        return self.gate(X.data, controls, has_clean)

    def sharing(self, toggles: Iterable[Sequence[Hashable]]) -> float:
        """What consecutive toggles of one flag save by having the same last control."""
        framed = [toggle[-1] if 1 < len(toggle) <= 3 else None for toggle in toggles]
        shared = sum(a is not None and a == b for a, b in pairwise(framed))
        return shared * (self.toggle(2, True) - 1)

    def cost(self, price: float, ops: float) -> Cost:
        return Cost(price, max(ops, price * _GATES_PER_PRICE.get(self.basis, 1.3)), ops)

    def circuit(self, block: Block, ancillas: int) -> Cost:
        """What `block` costs if lowering may fill up to `ancillas`."""
        price, gates, room = 0.0, 0, ancillas
        fresh: set[SSAValue] = set()
        previous: Sequence[SSAValue] = ()
        for op in ops_of(block):
            room -= (change := growth(op))
            gates += not change
            if type(op) is AllocOp:
                fresh.add(op.qubit)
            elif type(op) is GateOp or type(op) is ComputeOp:
                gate, controls, qubits = op.gate.data, len(op.states.data), tuple(operands_of(op))
                fresh.difference_update(qubits[:controls] if self.measures else ())  # for speed
                if type(op) is GateOp:
                    price += self.gate(gate, controls, room > 0)
                elif gate.kind is Kind.SWAP:
                    price += 2 * (2 + AND * controls)
                else:
                    price += 2 * self.toggle(controls, room > 0, qubits[-1] in fresh)
                    if previous[-1:] == qubits[-1:]:
                        price -= 2 * self.sharing([previous[:-1], qubits[:-1]])
                previous = qubits if type(op) is ComputeOp else ()
        return self.cost(price, gates)
