"""
The one answer to whether two ops of a circuit may pass each other.

An op acts on each of its qubits about an *axis*: a control or a diagonal gate about Z, a NOT about
X, and so on. Two ops may pass when they agree on the axis of every qubit that they share. That
keeps the circuit's matrix, and the promise of every `qgate.compute`.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import DIAGONAL, PHASES, Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, GateOp, ReleaseOp, UncomputeOp

Axis: TypeAlias = Hashable

Z_AXIS: Axis = "z"
WALL: Axis = None
"""Agrees with no axis, not even itself."""

_AXES: dict[Kind, Axis] = dict.fromkeys(DIAGONAL, Z_AXIS) | {
    Kind.X: "x",
    Kind.RX: "x",
    Kind.Y: "y",
    Kind.RY: "y",
    Kind.H: "h",
}
_REACH = 256
"""A search passes no more ops than this, so that a pattern takes constant time."""


def gate_of(op: Operation | None) -> GateOp | ComputeOp | None:
    """The op that says which unitary gate `op` applies, if it applies one."""
    if type(op) is GateOp or type(op) is ComputeOp:
        return op
    return op.compute if type(op) is UncomputeOp else None


def touched_by(op: Operation) -> tuple[SSAValue, ...]:
    """The qubits and outcomes of an op. Those of an uncompute are not among its operands."""
    gate = gate_of(op)
    return (*op.operands, *op.results) if gate is None else tuple(gate.operands)


def axes(op: Operation) -> tuple[tuple[SSAValue, ...], tuple[Axis, ...]]:
    """What `op` touches, and the axis of each."""
    gate = gate_of(op)
    if gate is None:
        touched = touched_by(op)
        return touched, (WALL,) * len(touched)
    qubits, controls = tuple(gate.operands), len(gate.states.data)
    if type(gate) is ComputeOp:
        # Once lowered, its phase depends on its targets.
        axis = WALL
    elif len(qubits) == controls + 2:
        axis = frozenset(qubits[controls:])
    else:
        axis = _AXES.get(gate.gate.data.kind, WALL)
    return qubits, (Z_AXIS,) * controls + (axis,) * (len(qubits) - controls)


def changed_by(op: Operation) -> list[SSAValue]:
    """The qubits that may not keep their value, 0 or 1, through `op`."""
    return [qubit for qubit, axis in zip(*axes(op), strict=True) if axis is not Z_AXIS]


def may_pass(first: Operation, second: Operation) -> bool:
    """Whether two neighbouring ops may change places."""
    own = dict(zip(*axes(first), strict=True))
    return all(
        qubit not in own or (axis is not WALL and axis == own[qubit])
        for qubit, axis in zip(*axes(second), strict=True)
    )


def reachable(op: Operation, start: Operation | None = None) -> Iterator[Operation]:
    """
    The earlier ops that `op` can be moved next to, nearest first, if it stood at `start`. The last
    is the one that stops it, unless the circuit or the search ends first.
    """
    other = (start or op).prev_op
    for _ in range(_REACH):
        if other is None:
            return
        yield other
        other = other.prev_op if may_pass(other, op) else None


def _shape(gate: GateOp | ComputeOp, places: Sequence[Hashable]) -> Hashable:
    """What partners have in common: the family of the gate, and which `places` are controls."""
    kind = gate.gate.data.kind
    if kind in PHASES:
        # A phase gate treats its target like one more control.
        return frozenset(places)
    controls = len(gate.states.data)
    return type(gate), kind, frozenset(places[:controls]), frozenset(places[controls:])


_ALL_CLOSED = frozenset[Hashable]()


def _open_controls(
    gate: GateOp | ComputeOp, places: Sequence[Hashable], flipped: int | None = None
) -> frozenset[Hashable]:
    states, found = gate.states.data, _ALL_CLOSED
    if "0" in states:
        found = frozenset([places[index] for index, state in enumerate(states) if state == "0"])
    return found if flipped is None else found ^ {places[flipped]}


def _search_partner(op: Operation, flipped: int | None) -> Operation | None:
    gate, qubits = gate_of(op), touched_by(op)
    assert gate is not None
    wanted = _shape(gate, qubits), _open_controls(gate, qubits, flipped)
    for earlier in reachable(op):
        if other := gate_of(earlier):
            places = touched_by(other)
            if (_shape(other, places), _open_controls(other, places)) == wanted:
                return earlier
    return None


@dataclass(eq=False, slots=True)
class _Stretch:
    """Consecutive uses of one qubit about the same axis. On this qubit, they all commute."""

    axis: Axis
    previous: _Stretch | None
    gates: int = 0


class History:
    """
    Finds the *partner* of a gate: the nearest gate within its reach that is of the same family, on
    the same qubits, under the same controls.

    It searches the IR, unless a sweep has it `remember` each op in turn. Then it takes one look-up
    at any distance, since two gates meet when, on each of their qubits, they lie in one stretch.
    """

    def __init__(self) -> None:
        self._is_following = False
        self._latest: dict[int, _Stretch] = {}
        self._by_shape: dict[Hashable, dict[frozenset[Hashable], Operation]] = {}
        # The op that was looked at last, and its place among the stretches.
        self._op: Operation | None = None
        self._qubits: list[int] = []
        self._stretches: list[_Stretch] = []
        self._shape: Hashable = None

    def _look(self, op: Operation) -> None:
        qubits, wanted = axes(op)
        self._op = op
        self._qubits = list(map(id, qubits))
        self._stretches = stretches = list(map(self._latest.get, self._qubits))
        for index, axis in enumerate(wanted):
            stretch = stretches[index]
            if stretch is None or stretch.axis != axis:
                stretches[index] = _Stretch(axis, stretch)
        gate = gate_of(op)
        self._shape = None if gate is None else _shape(gate, stretches)

    def may_have_partner(self, op: Operation) -> bool:
        """Whether a remembered gate is like `op`, but for the states of its controls."""
        self._look(op)
        return self._shape in self._by_shape

    def partner(self, op: Operation, flipped: int | None = None) -> Operation | None:
        """With `flipped`, the partner that `op` would have with that control in the other state."""
        if not self._is_following:
            return _search_partner(op, flipped)
        if op is not self._op:
            self._look(op)
        similar = self._by_shape.get(self._shape)
        return similar.get(self._open_controls(flipped)) if similar else None

    def _open_controls(self, flipped: int | None) -> frozenset[Hashable]:
        gate = gate_of(self._op)
        assert gate is not None
        return _open_controls(gate, self._stretches, flipped)

    def forget_partner(self, flipped: int | None = None) -> None:
        """To be called when the partner that was asked for last is erased."""
        if not self._is_following:
            return
        del self._by_shape[self._shape][self._open_controls(flipped)]
        for qubit, stretch in zip(self._qubits, self._stretches, strict=True):
            stretch.gates -= 1
            if not stretch.gates:
                self._latest[qubit] = stretch.previous

    def remember(self, op: Operation) -> None:
        self._is_following = True
        if type(op) is AllocOp or type(op) is ReleaseOp:
            return
        if op is not self._op:
            self._look(op)
        stretches, has_moved = self._stretches, False
        for index, qubit in enumerate(self._qubits):
            stretch = stretches[index]
            if stretch.axis is WALL and stretch.gates:
                stretch = stretches[index] = _Stretch(WALL, stretch)
                has_moved = True
            stretch.gates += 1
            self._latest[qubit] = stretch
        if gate := gate_of(op):
            shape = _shape(gate, stretches) if has_moved else self._shape
            self._by_shape.setdefault(shape, {})[_open_controls(gate, stretches)] = op
