"""
Collects the gates that replace a circuit's ops, and builds an op only for those that stay.

Where two lowered gates meet, the end of one often undoes the start of the next: a frame, the X of
an open control, a change of basis, the ANDs of shared controls. `JoiningTape` leaves both out.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, TypeAlias, cast

from xdsl.ir import Operation

from pbp_dialect.gates import PERIODS
from pbp_dialect.qgate import TOKEN, AllocOp, ComputeOp, GateOp, ReleaseOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import initialize
from pbp_passes.analysis.commutation import WALL, Z_AXIS, Axis
from pbp_passes.lower.shapes import ALLOC, NOTHING, RELEASE, Shape, Shapes

OTHER = Shape(Operation)
"""The shape of an op that is no gate, and stays as it is."""


class _Stretch:
    """Consecutive gates on one wire about the same axis. On this wire, they all commute."""

    __slots__ = ("axis", "previous", "size", "targeting")

    def __init__(self, axis: Axis, previous: _Stretch | None) -> None:
        self.axis, self.previous, self.size = axis, previous, 0
        self.targeting: dict[Hashable, int] = {}
        """The place on the tape of the last gate on this target, by family or by controls."""


_UNUSED = _Stretch("unused", None)


@dataclass(eq=False, slots=True)
class Wire:
    """A qubit or an outcome. A scratch ancilla gets its value when the ops are built."""

    value: Any = None
    stretch: _Stretch = _UNUSED
    lives: list[int] = field(default_factory=list[int])
    """Of an ancilla: the places on the tape where it is allocated and released, in turn."""

    def enter(self, axis: Axis) -> _Stretch:
        stretch = self.stretch
        if stretch.axis != axis:
            stretch = self.stretch = _Stretch(axis, stretch)
        stretch.size += 1
        return stretch

    def leave(self, gates: int) -> None:
        stretch = self.stretch
        stretch.size -= gates
        if not stretch.size:
            self.stretch = stretch.previous or _UNUSED


_value_of = attrgetter("value")
Wires: TypeAlias = tuple[Wire, ...]
_Entry: TypeAlias = tuple[Shape, Wires, Operation, bool]
"""A gate, the op that it comes from (for an uncompute, the compute), and whether it is that op."""


@dataclass(slots=True)
class _Free:
    """A released scratch ancilla, and how many others were alive then, and at most since."""

    wire: Wire
    alive: int
    most_alive: int


class Tape:
    """With `share_scratch`, one set of scratch ancillas lives from its first use to its last."""

    def __init__(self, shapes: Shapes, share_scratch: bool) -> None:
        self._shapes, self._share_scratch = shapes, share_scratch
        self._entries: list[_Entry | None] = []
        self._free: list[_Free] = []
        self._alive = 0

    def add(self, shape: Shape, wires: Wires, source: Operation, is_source: bool = False) -> None:
        """Adds a gate that is in the basis."""
        self._entries.append((shape, wires, source, is_source))

    def expand(self, shape: Shape, wires: Wires, source: Operation) -> None:
        """Adds the parts of a gate that is not."""
        add = self.add
        for part, pick in shape.parts or ():
            if part.parts is not None:
                self.expand(part, pick(wires), source)
            elif part is ALLOC:
                wires += (self._borrow(source),)
            elif part is RELEASE:
                self._give_back(pick(wires)[0], source)
            else:
                add(part, pick(wires), source)

    def allocate(self, wire: Wire, source: AllocOp) -> None:
        self._mark(ALLOC, wire, source, is_source=True)
        self._alive += 1
        self._note_alive(self._alive)

    def release(self, wire: Wire, source: ReleaseOp) -> None:
        self._mark(RELEASE, wire, source, is_source=True)
        self._alive -= 1

    def _mark(self, shape: Shape, wire: Wire, source: Operation, is_source: bool = False) -> None:
        wire.lives.append(len(self._entries))
        self._entries.append((shape, (wire,), source, is_source))

    def _note_alive(self, alive: int) -> None:
        if self._free:
            self._free[-1].most_alive = max(self._free[-1].most_alive, alive)

    def _borrow(self, source: Operation) -> Wire:
        """The scratch of the last gate, unless keeping it until now would widen the circuit."""
        wire = Wire()
        if self._free:
            last = self._free.pop()
            self._note_alive(last.most_alive)
            if self._share_scratch or last.most_alive <= max(last.alive, self._alive):
                wire = last.wire
        self._mark(ALLOC, wire, source)
        if self._share_scratch and len(wire.lives) > 1:
            self._unmark(wire)
        return wire

    def _give_back(self, wire: Wire, source: Operation) -> None:
        self._mark(RELEASE, wire, source)
        self._free.append(_Free(wire, self._alive, self._alive))

    def _unmark(self, wire: Wire) -> None:
        """Takes the last two marks of an ancilla off the tape."""
        self._entries[wire.lives.pop()] = self._entries[wire.lives.pop()] = None

    def _final(self) -> Iterator[_Entry]:
        for entry in filter(None, self._entries):
            if entry[0].parts is None:
                yield entry
            else:
                # Rotations were added up to one that has a name.
                shape, wires, source, _ = entry
                yield from ((part, pick(wires), source, False) for part, pick in shape.parts or ())

    def ops(self) -> list[Operation]:
        ops: list[Operation] = []
        computes: dict[tuple[Operation, Wires], ComputeOp] = {}
        for shape, wires, source, is_source in self._final():
            op, sort = source, shape.sort
            if sort is UncomputeOp:
                op = UncomputeOp(computes.pop((source, wires)))
            elif shape is ALLOC and not is_source:
                op = AllocOp()
                wires[0].value = op.results[0]
            elif not is_source:
                values = [*map(_value_of, wires)]
                op, result = sort.__new__(sort), TOKEN if sort is ComputeOp else None
                initialize(op, values, shape.properties.copy(), source.location, result)
            if sort is ComputeOp:
                computes[source, wires] = cast(ComputeOp, op)
            ops.append(op)
        return ops


class JoiningTape(Tape):
    """
    A gate meets an earlier one of its family if, on each of their wires, they lie in one stretch.
    Then both go, or their angles are added. Every control must be closed.
    """

    def __init__(self, shapes: Shapes, share_scratch: bool) -> None:
        super().__init__(shapes, share_scratch)
        self._global_phase = Wire()
        self._continued: dict[tuple[Operation, Wires], Operation] = {}

    def add(self, shape: Shape, wires: Wires, source: Operation, is_source: bool = False) -> None:
        entries, axis = self._entries, shape.axis
        if axis is WALL:
            if shape.sort is not ComputeOp and shape.sort is not UncomputeOp:
                for wire in wires:
                    wire.enter(object())
                entries.append((shape, wires, source, is_source))
                return
            # On its target, an end of a pair meets only its like.
            axis = wires
            if shape.sort is UncomputeOp:
                source = self._continued.pop((source, wires), source)
        key: Hashable
        if len(wires) == 2:
            key = wires[0].enter(Z_AXIS)
        elif len(wires) > 2:
            key = frozenset([wire.enter(Z_AXIS) for wire in wires[:-1]])
        else:
            key = shape.family
        targeting = (wires[-1] if wires else self._global_phase).enter(axis).targeting
        place = targeting.get(key)
        if place is not None and (joined := self._join(place, shape, wires, source)):
            del targeting[key]
            entries[place] = None
            for wire in wires or (self._global_phase,):
                wire.leave(2 if joined is NOTHING else 1)
                # Scratch that is no longer clean between two gates has to stay alive.
                while wire.lives and wire.lives[-1] > place:
                    self._unmark(wire)
            while entries and entries[-1] is None:
                entries.pop()
            if joined is NOTHING:
                return
            shape, is_source = joined, False
        targeting[key] = len(entries)
        entries.append((shape, wires, source, is_source))

    def _join(self, place: int, shape: Shape, wires: Wires, source: Operation) -> Shape | None:
        """What the gate at `place` and this one make together, unless both must stay."""
        earlier, _, earlier_source, _ = cast(_Entry, self._entries[place])
        if shape.family in PERIODS:
            return self._shapes.merged(earlier, shape)
        if shape.sort is GateOp:
            return NOTHING
        if earlier.sort is UncomputeOp and shape.sort is ComputeOp:
            self._continued[source, wires] = earlier_source
            return NOTHING
        return NOTHING if earlier.sort is ComputeOp and earlier_source is source else None

    def release(self, wire: Wire, source: ReleaseOp) -> None:
        super().release(wire, source)
        if wire.stretch is _UNUSED:
            self._unmark(wire)
