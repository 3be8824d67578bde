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

from pbp_dialect.gates import DIAGONAL, PHASES, TARGETS, Kind
from pbp_dialect.qgate import CompoundOp, ComputeOp, GateOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import operands_of

Axis: TypeAlias = Hashable

Z_AXIS: Axis = "z"
WALL: Axis = None
"""Agrees with no axis, not even itself."""

_AXES: dict[Kind, Axis] = {
    **dict.fromkeys(DIAGONAL, Z_AXIS),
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
    return (*operands_of(op), *op.results) if gate is None else (*operands_of(gate),)


def _kept_by(op: Operation) -> int:
    # Allocs and releases have no properties, and `isinstance` is slow on an abstract class.
    return op.kept if op.properties and isinstance(op, CompoundOp) else 0


def axes(op: Operation) -> tuple[tuple[SSAValue, ...], tuple[Axis, ...]]:
    """What `op` touches, and the axis of each."""
    gate = gate_of(op)
    if gate is None:
        touched = touched_by(op)
        kept = _kept_by(op)
        return touched, (Z_AXIS,) * kept + (WALL,) * (len(touched) - kept)
    qubits, controls = (*operands_of(gate),), len(gate.states.data)
    targets = len(qubits) - controls
    if type(gate) is ComputeOp:
        # Once lowered, its phase depends on its targets.
        axis = WALL
    elif targets == 2:
        axis = frozenset(qubits[controls:])
    else:
        axis = _AXES.get(gate.gate.data.kind, WALL)
    return qubits, (Z_AXIS,) * controls + (axis,) * targets


def changed_by(op: Operation) -> list[SSAValue]:
    """The qubits that may not keep their value, 0 or 1, through `op`."""
    gate = gate_of(op)
    if gate is None:
        return [*operands_of(op), *op.results][_kept_by(op) :]
    kind = gate.gate.data.kind
    return [] if kind in DIAGONAL else [*operands_of(gate)][-TARGETS[kind] :]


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


def _family(gate: Operation) -> Hashable:
    """What gates must share to be partners, beside the axis on each qubit."""
    if type(gate) is ComputeOp:
        # Its promise depends on the order of its controls.
        return gate.states.data, *map(id, operands_of(gate))
    if type(gate) is not GateOp:
        return gate
    kind = gate.gate.data.kind
    if kind in PHASES:
        # A phase gate treats its target like one more control.
        return PHASES
    # The axis alone does not tell the target of an `rz` from its controls.
    return (kind, id(gate.operands[-1])) if kind in DIAGONAL and gate.operands else kind


_ALL_CLOSED = frozenset[int]()


def _open_controls(op: Operation, flipped: int | None = None) -> frozenset[int]:
    gate, found = gate_of(op), _ALL_CLOSED
    if gate is not None and "0" in (states := gate.states.data):  # for speed
        controls = zip(operands_of(gate), states, strict=False)
        found = frozenset([id(qubit) for qubit, state in controls if state == "0"])
    return found if flipped is None or gate is None else found ^ {id(gate.operands[flipped])}


def _search_partner(op: Operation, flipped: int | None) -> Operation | None:
    def shape(op: Operation) -> Hashable:
        return _family(gate_of(op) or op), frozenset(zip(*axes(op), strict=True))

    wanted, states = shape(op), _open_controls(op, flipped)
    similar = (earlier for earlier in reachable(op) if shape(earlier) == wanted)
    return next((earlier for earlier in similar if _open_controls(earlier) == states), None)


_Reading: TypeAlias = tuple[list[int], Sequence[Axis], Hashable]
"""An op's qubits, their axes, and its family."""


@dataclass(eq=False, slots=True)
class _Stretch:
    """Consecutive uses of one qubit about the same axis. On this qubit, they all commute."""

    axis: Axis
    previous: _Stretch | None
    gates: int = 1
    unlisted: tuple[Operation, Hashable, list[_Stretch]] | None = None
    """The gate that began it. Most never get company, so it is listed only when it does."""


class History:
    """
    Finds the *partner* of a gate: the nearest gate within its reach that is of the same family, on
    the same qubits, under the same controls.

    It searches the IR, unless a sweep has it `remember` each op in turn. Then it takes one look-up
    at any distance, since two gates meet when, on each of their qubits, they lie in one stretch.
    """

    def __init__(self) -> None:
        self._latest: dict[int, _Stretch | None] = {}
        self._computes: dict[int, _Reading] = {}
        self._by_place: dict[Hashable, dict[frozenset[int], Operation]] = {}
        # The op that was noted last, its qubits, and the gates in the same stretches.
        self._op: Operation | None = None
        self._qubits: list[int] = []
        self._similar: dict[frozenset[int], Operation] | None = None

    def _read(self, op: Operation) -> _Reading:
        if type(op) is UncomputeOp:
            [token] = operands_of(op)
            return self._computes[id(token)]
        qubits, qubit_axes = axes(op)
        family = _family(op)
        if WALL in qubit_axes:  # for speed
            # Only the two ends of a pair, and their like, meet at a wall.
            wall = family if type(op) is ComputeOp else op
            qubit_axes = [axis or wall for axis in qubit_axes]
        reading = [*map(id, qubits)], qubit_axes, family
        if type(op) is ComputeOp:
            self._computes[id(op.results[0])] = reading
        return reading

    def note(self, op: Operation) -> bool:
        """
        Whether the next op may have a partner, with its controls in any state. If not, it is
        remembered. If so, `forget_partner` or `remember` must follow.
        """
        qubits, qubit_axes, family = self._read(op)
        self._op, self._qubits, self._similar = op, qubits, None
        latest, begun = self._latest, None
        stretches: list[_Stretch] = []
        for qubit, axis in zip(qubits, qubit_axes, strict=False):
            stretch = latest.get(qubit)
            if stretch is not None and stretch.axis == axis:
                stretch.gates += 1
            else:
                begun = stretch = latest[qubit] = _Stretch(axis, stretch)
            stretches.append(stretch)
        if begun is not None:
            begun.unlisted = op, family, stretches
            return False
        for stretch in stretches:
            if stretch.unlisted is not None:
                earlier, its_family, its_stretches = stretch.unlisted
                self._gates_at(its_family, its_stretches)[_open_controls(earlier)] = earlier
                stretch.unlisted = None
        if similar := self._gates_at(family, stretches):  # for speed
            self._similar = similar
            return True
        similar[_open_controls(op)] = op
        return False

    def _gates_at(
        self, family: Hashable, stretches: list[_Stretch]
    ) -> dict[frozenset[int], Operation]:
        return self._by_place.setdefault((family, frozenset(stretches)), {})

    def partner(self, op: Operation, flipped: int | None = None) -> Operation | None:
        """With `flipped`, the partner that `op` would have with that control in the other state."""
        if self._op is None:
            return _search_partner(op, flipped)
        if op is not self._op:
            self.note(op)
        return self._similar.get(_open_controls(op, flipped)) if self._similar else None

    def forget_partner(self, flipped: int | None = None) -> None:
        """To be called before the op that was asked about last is erased with its partner."""
        if self._op is None:
            return
        assert self._similar is not None
        del self._similar[_open_controls(self._op, flipped)]
        for qubit in self._qubits:
            stretch = self._latest[qubit]
            assert stretch is not None
            stretch.gates -= 2
            if not stretch.gates:
                self._latest[qubit] = stretch.previous

    def remember(self, op: Operation) -> None:
        if op is not self._op:
            self.note(op)
        if self._similar is not None:
            self._similar[_open_controls(op)] = op
