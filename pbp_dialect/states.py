"""Sparse quantum states, as the interpreter and the simulator take and give them."""

from __future__ import annotations

import cmath
import math
from typing import TypeAlias

from xdsl.ir import Operation

from pbp_dialect import limits
from pbp_dialect.errors import PBPError
from pbp_dialect.gates import Gate, Kind, Matrix

State: TypeAlias = dict[int, complex]
"""Basis state → amplitude. Bit k of the key is qubit k, counted over all registers from 0."""

Action: TypeAlias = Matrix | None
"""What a gate does to its targets. A swap has no matrix, and a global phase has no target."""

NOISE = 1e-12
"""An amplitude that is this much smaller than another is rounding error."""


class SimulationLimitError(PBPError):
    """A run with more amplitudes, or more work, than the limits allow."""


def action_of(gate: Gate) -> Action:
    """Of a gate that is not opaque."""
    if gate.kind is Kind.GPHASE:
        phase = cmath.exp(1j * float(gate.angle))
        return (phase, 0, 0, phase)
    return None if gate.kind is Kind.SWAP else gate.matrix()


def noise_floor(state: State) -> float:
    """In a run from `state`, smaller amplitudes are rounding error, dropped to keep it sparse."""
    return NOISE * max(map(abs, state.values()), default=0.0)


def basis_of(bits: str) -> int:
    """The basis state written as `bits`, first qubit leftmost."""
    return int(bits[::-1] or "0", 2)


def bits_of(basis: int, qubits: int) -> str:
    return format(basis, f"0{qubits}b")[::-1]


def norm(state: State) -> float:
    return math.hypot(*map(abs, state.values()))


def distance(left: State, right: State) -> float:
    """The largest difference between two amplitudes, phase included."""
    return max((abs(left.get(k, 0) - right.get(k, 0)) for k in left.keys() | right), default=0.0)


def check_qubits(qubits: int, at: Operation) -> None:
    if qubits > limits.SIMULATED_QUBITS:
        raise PBPError(f"simulation is limited to {limits.SIMULATED_QUBITS:,} input qubits", at)


def most_amplitudes(qubits: int) -> int:
    return min(limits.AMPLITUDES, limits.STATE_BITS // max(1, qubits))


def check_size(amplitudes: int, qubits: int, at: Operation | None = None) -> None:
    if amplitudes > (limit := most_amplitudes(qubits)):
        message = f"the simulated state grows past the limit of {limit:,} amplitudes"
        raise SimulationLimitError(message, at)
