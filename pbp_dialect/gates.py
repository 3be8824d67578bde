"""The gates that both dialects know, apart from their controls and qubits."""

from __future__ import annotations

import cmath
import math
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from pbp_dialect.angles import Angle, formula

Matrix: TypeAlias = tuple[complex, complex, complex, complex]
"""A 2×2 matrix, row by row."""


class Kind(StrEnum):
    X = "x"
    Y = "y"
    Z = "z"
    H = "h"
    S = "s"
    SDG = "sdg"
    T = "t"
    TDG = "tdg"
    PH = "ph"
    RX = "rx"
    RY = "ry"
    RZ = "rz"
    SWAP = "swap"
    GPHASE = "gphase"
    OPAQUE = "opaque"


PERIODS = {Kind.PH: 2, Kind.GPHASE: 2, Kind.RX: 4, Kind.RY: 4, Kind.RZ: 4}
"""The kinds that take an angle, with their period in multiples of π."""

NAMED_PHASES = {
    Kind.Z: Angle(Fraction(1)),
    Kind.S: Angle(Fraction(1, 2)),
    Kind.SDG: Angle(Fraction(-1, 2)),
    Kind.T: Angle(Fraction(1, 4)),
    Kind.TDG: Angle(Fraction(-1, 4)),
}
PAULIS = frozenset({Kind.X, Kind.Y, Kind.Z})
PHASES = frozenset({Kind.PH, *NAMED_PHASES})
DIAGONAL = PHASES | {Kind.RZ, Kind.GPHASE}
TARGETS = dict.fromkeys(Kind, 1) | {Kind.SWAP: 2, Kind.GPHASE: 0}

_REFLECTIONS = PAULIS | {Kind.H}
_PHASE_NAMES = {angle.eighths: kind for kind, angle in NAMED_PHASES.items()}
_FLOAT_HEADROOM = 2**40
_LARGE_RADIANS = 1000
_HALF_ROOT = math.sqrt(0.5)
_FIXED_MATRICES: dict[Kind, Matrix] = {
    Kind.X: (0, 1, 1, 0),
    Kind.Y: (0, -1j, 1j, 0),
    Kind.H: (_HALF_ROOT, _HALF_ROOT, _HALF_ROOT, -_HALF_ROOT),
}


def survive_export(*angles: Angle) -> bool:
    """Whether each of the angles still shows in a sum of them that is written as a float."""
    # As numerator and denominator, since fractions would be reduced at every step.
    small, large = (1, 0), (0, 1)
    for angle in angles:
        pis, radians = angle.reduced(4)
        (a, b), (c, d) = pis.as_integer_ratio(), radians.as_integer_ratio()
        if abs(c) > _LARGE_RADIANS * d:
            return False
        # 355/113 stands for π.
        size, below = abs(355 * a * d + 113 * b * c), b * d
        if size and size * small[1] < small[0] * below:
            small = size, below
        if size * large[1] > large[0] * below:
            large = size, below
    return small[0] * large[1] * _FLOAT_HEADROOM >= large[0] * small[1]


class Gate(NamedTuple):
    kind: Kind
    angle: Angle = Angle()
    label: str = ""
    """The user's name for an opaque gate."""

    @staticmethod
    def spelled(kind: Kind, parameter: str | None, x: int = 0) -> Gate:
        """The gate written `kind("parameter")`, with `x` for the variable of its angle."""
        if kind in PERIODS:
            return Gate(kind, formula(parameter or "").at(x))
        return Gate(kind, label=parameter or "")

    @staticmethod
    def rotation(kind: Kind, angle: Angle) -> Gate:
        """A rotation with its angle reduced, and by name if it is Z, S, T or an inverse."""
        angle = angle.reduced(PERIODS[kind])
        if kind is Kind.PH and angle.eighths in _PHASE_NAMES:
            return Gate(_PHASE_NAMES[angle.eighths])
        return Gate(kind, angle)

    @property
    def parameter(self) -> str | None:
        if self.kind is Kind.OPAQUE:
            return self.label
        return str(self.angle) if self.kind in PERIODS else None

    @property
    def turn(self) -> Angle:
        """The angle of a rotation, or of a phase gate that has a name."""
        return NAMED_PHASES.get(self.kind, self.angle)

    @property
    def is_identity(self) -> bool:
        return self.kind in PERIODS and self.angle.reduced(PERIODS[self.kind]).is_zero

    @property
    def reflection(self) -> Kind | None:
        """X, Y, Z or H, if the gate is one of them. Each is X in some basis."""
        kind = Gate.rotation(Kind.PH, self.angle).kind if self.kind is Kind.PH else self.kind
        return kind if kind in _REFLECTIONS else None

    @property
    def is_own_inverse(self) -> bool:
        """Such a gate may run twice where it should not run at all."""
        return self.kind is Kind.SWAP or self.reflection is not None

    def inverse(self) -> Gate:
        assert self.kind is not Kind.OPAQUE
        if self.kind in PHASES:
            return Gate.rotation(Kind.PH, self.turn.times(-1))
        return Gate(self.kind, self.angle.times(-1)) if self.kind in PERIODS else self

    def merged(self, other: Gate) -> Gate | None:
        """The sum of two rotations about one axis, unless a float of it would lose the smaller."""
        if not survive_export(self.turn, other.turn):
            return None
        kind = Kind.PH if self.kind in PHASES else self.kind
        return Gate.rotation(kind, self.turn.plus(other.turn))

    def matrix(self) -> Matrix:
        """The matrix of a one-qubit gate that is not opaque."""
        if self.kind in _FIXED_MATRICES:
            return _FIXED_MATRICES[self.kind]
        theta = float(self.turn)
        if self.kind in PHASES:
            return (1, 0, 0, cmath.exp(1j * theta))
        cos, sin = math.cos(theta / 2), math.sin(theta / 2)
        rotations: dict[Kind, Matrix] = {
            Kind.RX: (cos, -1j * sin, -1j * sin, cos),
            Kind.RY: (cos, -sin, sin, cos),
            Kind.RZ: (cos - 1j * sin, 0, 0, cos + 1j * sin),
        }
        return rotations[self.kind]

    def no_matrix(self) -> str:
        return f"the opaque gate {self.label!r} has no matrix"
