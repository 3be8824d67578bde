"""Finds, in constant time, an earlier gate of the same shape that a gate can be moved next to."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TypeAlias

from xdsl.ir import Operation

from pbp_dialect.gates import DIAGONAL, PHASES, Kind
from pbp_dialect.qgate import ComputeOp, ControlledGate, GateOp, UncomputeOp

_AXES: dict[Kind, Kind] = dict.fromkeys(DIAGONAL, Kind.Z) | {
    Kind.X: Kind.X,
    Kind.RX: Kind.X,
    Kind.Y: Kind.Y,
    Kind.RY: Kind.Y,
    Kind.H: Kind.H,
}


@dataclass(eq=False, slots=True)
class _Stretch:
    """Consecutive uses of one qubit about the same axis. On this qubit, they all commute."""

    axis: Hashable
    previous: _Stretch | None
    gates: int = 0


_Key: TypeAlias = tuple[Hashable, frozenset[tuple[_Stretch, str]]]


class History:
    """
    The gates seen so far. Two of them meet when, on each of their qubits, they lie in one stretch.

    Ask for the `partner` of each gate in turn, and then `forget_partner` or `remember` it.
    """

    def __init__(self) -> None:
        self._latest: dict[int, _Stretch] = {}
        self._gates: dict[_Key, Operation] = {}
        self._op: Operation | None = None
        self._qubits: list[int] = []
        self._stretches: list[_Stretch] = []
        self._family: Hashable = None
        self._roles = ""
        self._is_alone = True

    def _look(self, op: Operation) -> None:
        gate = op.compute if type(op) is UncomputeOp else op
        assert isinstance(gate, ControlledGate)
        kind, states = gate.gate.data.kind, gate.states.data
        qubits = list(map(id, gate.operands))
        # A phase gate treats its target like one more control.
        family, roles = (Kind.PH, states + "1") if kind in PHASES else (kind, states + "tt")
        axis: Hashable
        if type(gate) is ComputeOp:
            # Its phase will depend on its targets, so nothing but its like may pass it there.
            family = axis = (kind, states, *qubits)
        elif kind is Kind.SWAP:
            axis = frozenset(qubits[-2:])
        else:
            axis = _AXES.get(kind, op)
        stretches: list[_Stretch] = []
        self._is_alone = False
        for index, qubit in enumerate(qubits):
            wanted = Kind.Z if index < len(states) else axis
            stretch = self._latest.get(qubit)
            if stretch is None or stretch.axis != wanted:
                stretch, self._is_alone = _Stretch(wanted, stretch), True
            stretches.append(stretch)
        self._op, self._qubits, self._stretches = op, qubits, stretches
        self._family, self._roles = family, roles

    def _key(self, flipped: int | None) -> _Key:
        roles = self._roles
        if flipped is not None:
            roles = roles[:flipped] + "10"[int(roles[flipped])] + roles[flipped + 1 :]
        return self._family, frozenset(zip(self._stretches, roles, strict=False))

    def partner(self, op: Operation, flipped: int | None = None) -> Operation | None:
        """An earlier gate of the family of `op`, on its qubits and controls, that meets it."""
        if op is not self._op:
            self._look(op)
        return None if self._is_alone else self._gates.get(self._key(flipped))

    def forget_partner(self, flipped: int | None = None) -> None:
        del self._gates[self._key(flipped)]
        for qubit, stretch in zip(self._qubits, self._stretches, strict=True):
            stretch.gates -= 1
            if not stretch.gates:
                if stretch.previous is None:
                    del self._latest[qubit]
                else:
                    self._latest[qubit] = stretch.previous

    def remember(self, op: Operation) -> None:
        if type(op) is not GateOp and type(op) is not ComputeOp and type(op) is not UncomputeOp:
            return
        if op is not self._op:
            self._look(op)
        for qubit, stretch in zip(self._qubits, self._stretches, strict=True):
            stretch.gates += 1
            self._latest[qubit] = stretch
        self._gates[self._key(None)] = op
