"""Every rotation as one phase gate by a small positive angle, between Clifford gates."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Generic, NamedTuple, TypeVar

from xdsl.ir import Operation, SSAValue

from pbp_dialect.angles import Angle
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import ConditionalOp, GateAttr, GateOp

Word = tuple[Kind, ...]
"""Gates on one qubit, in the order in which they run."""

TO_Z: dict[Kind, Word] = {
    Kind.PH: (),
    Kind.RZ: (),
    Kind.RX: (Kind.H,),
    Kind.RY: (Kind.SDG, Kind.H),
}
"""For each kind of rotation, the gates that turn its axis into Z."""
EIGHTHS: list[Word] = [
    tuple(map(Kind, names.split())) for names in ("", "t", "s", "s t", "z", "sdg tdg", "sdg", "tdg")
]
"""The phase gates by each multiple of π/4."""

_Found = TypeVar("_Found")


class Turn(NamedTuple):
    """
    A rotation is e^(i·`phase`) times: `to_z`, S `quarters` times, ph(`base`), and `to_z` undone. If
    it `is_backward`, ph(`base`) stands between two X gates. So θ, -θ and θ + π/2 have one base.
    """

    to_z: Word
    quarters: int
    base: Angle
    """From 0 to about π/4, modulo 2π."""
    is_backward: bool
    phase: Angle

    @staticmethod
    def of(gate: Gate) -> Turn:
        angle = gate.angle
        quarters = math.ceil(float(angle) * 2 / math.pi - 0.5)
        base = angle.plus(Angle(Fraction(-quarters, 2))).reduced(4)
        phase = Angle() if gate.kind is Kind.PH else angle.times(Fraction(-1, 2))
        if is_backward := float(base) < 0:
            base, phase = base.times(-1), phase.plus(base)
        return Turn(TO_Z[gate.kind], quarters % 4, base, is_backward, phase)

    @property
    def from_z(self) -> Word:
        return tuple([Gate(kind).inverse().kind for kind in reversed(self.to_z)])


def is_rotation(op: Operation) -> bool:
    """Whether `op` is a gate with an angle on one qubit."""
    if type(op) is not GateOp and type(op) is not ConditionalOp:
        return False
    return op.gate.data.kind in TO_Z and not op.states.data


class ByGate(Generic[_Found]):
    """Remembers a function of gates, mostly by identity, since an exact angle is slow to hash."""

    def __init__(self, find: Callable[[Gate], _Found]) -> None:
        self._find = cache(find)
        self._found: dict[int, tuple[GateAttr, _Found]] = {}

    def __call__(self, gate: GateAttr) -> _Found:
        if (entry := self._found.get(id(gate))) is None:
            entry = self._found[id(gate)] = gate, self._find(gate.data)
        return entry[1]


NAMED = {kind: GateAttr(Gate(kind)) for kind in Kind}


def spelled(word: Word, qubit: SSAValue) -> list[Operation]:
    return [GateOp(NAMED[kind], (qubit,)) for kind in word]


def global_phase(angle: Angle) -> list[Operation]:
    gate = Gate.rotation(Kind.GPHASE, angle)
    return [] if gate.is_identity else [GateOp(GateAttr(gate), ())]
