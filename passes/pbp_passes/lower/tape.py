"""
Collects the gates that replace a circuit's ops, and builds an op only for those that stay.

Where two lowered gates meet, the end of one often undoes the start of the next: a frame, the X of
an open control, a change of basis, the ANDs of shared controls. `JoiningTape` leaves both out.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias, cast

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import PERIODS, Kind
from pbp_dialect.qgate import TOKEN, AllocOp, ComputeOp, GateOp, ReleaseOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import initialize
from pbp_passes.commutation import WALL, Z_AXIS, Axis
from pbp_passes.lower.shapes import ALLOC, NOTHING, RELEASE, Shape, Shapes

NEAR = 12
"""
H gates cancel across fewer gates than this. Distant ones would save little, and leave so many
qubits in superposition that the circuit could not be verified.
"""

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

    value: SSAValue | None = None
    stretch: _Stretch = _UNUSED
    allocated_at: int = 0
    released_at: int = 0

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


Wires: TypeAlias = tuple[Wire, ...]
_Entry: TypeAlias = tuple[Shape, Wires, Operation, bool]
"""A gate, the op that it comes from (for an uncompute, the compute), and whether it is that op."""


class Tape:
    """With `share_scratch`, one set of scratch ancillas lives from its first use to its last."""

    def __init__(self, shapes: Shapes, share_scratch: bool) -> None:
        self._shapes, self._share_scratch = shapes, share_scratch
        self._entries: list[_Entry | None] = []
        self._free: list[Wire] = []
        self._ancillas: list[Wire] = []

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

    def allocate(self, wire: Wire, source: Operation, is_source: bool = False) -> None:
        wire.allocated_at = len(self._entries)
        self._entries.append((ALLOC, (wire,), source, is_source))
        self._ancillas.append(wire)

    def release(self, wire: Wire, source: ReleaseOp) -> None:
        wire.released_at = len(self._entries)
        self._entries.append((RELEASE, (wire,), source, True))
        if not self._share_scratch:
            # Scratch that outlived this ancilla would make the circuit wider than either gate.
            self._free.clear()

    def _borrow(self, source: Operation) -> Wire:
        if self._free and self._is_worth_keeping(wire := self._free.pop()):
            self._entries[wire.released_at] = None
        else:
            self.allocate(wire := Wire(), source)
        return wire

    def _is_worth_keeping(self, scratch: Wire) -> bool:
        return self._share_scratch

    def _give_back(self, wire: Wire, source: Operation) -> None:
        wire.released_at = len(self._entries)
        self._entries.append((RELEASE, (wire,), source, False))
        self._free.append(wire)

    def _final(self) -> Iterator[_Entry]:
        for entry in filter(None, self._entries):
            if entry[0].parts is None:
                yield entry
            else:
                # Rotations were added up to one that has a name.
                shape, wires, source, _ = entry
                yield from ((part, pick(wires), source, False) for part, pick in shape.parts or ())

    def gates(self) -> int:
        return sum(entry[0] is not ALLOC and entry[0] is not RELEASE for entry in self._final())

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
                values = cast(list[SSAValue[Any]], [wire.value for wire in wires])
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
            while entries and entries[-1] is None:
                entries.pop()
            for wire in wires or (self._global_phase,):
                wire.leave(2 if joined is NOTHING else 1)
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
            return NOTHING if shape.family is not Kind.H or self._is_near(place) else None
        if earlier.sort is UncomputeOp and shape.sort is ComputeOp:
            self._continued[source, wires] = earlier_source
            return NOTHING
        return NOTHING if earlier.sort is ComputeOp and earlier_source is source else None

    def _is_near(self, place: int) -> bool:
        between, entries = 0, self._entries
        for index in range(len(entries) - 1, place, -1):
            if (entry := entries[index]) and entry[0] is not ALLOC and entry[0] is not RELEASE:
                between += 1
                if between == NEAR:
                    return False
        return True

    def _is_worth_keeping(self, scratch: Wire) -> bool:
        return self._share_scratch or self._is_near(scratch.released_at)

    def _final(self) -> Iterator[_Entry]:
        for wire in self._ancillas:
            if wire.stretch is _UNUSED:
                self._entries[wire.allocated_at] = self._entries[wire.released_at] = None
        return super()._final()
