"""How long gates take, before they are lowered."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import TypeAlias

from xdsl.ir import Operation

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, ReleaseOp
from pbp_passes.analysis.commutation import Axis, gate_of

Timed: TypeAlias = tuple[Operation, list[int], tuple[Axis, ...], int]
"""An op, its wires, its axis on each, and the layers that it takes."""

_LAYERS_OF_TWO_CNOTS = 4
_LAYERS_OF_TOFFOLI = 8


def duration(op: Operation, qubits: int, basis: str) -> int:
    """About how many layers `op`, on so many qubits, will take in `basis`."""
    if basis == "native" or qubits < 2:
        return int(type(op) is not ReleaseOp and type(op) is not AllocOp)
    if basis == "cx" and qubits > 2:
        return _LAYERS_OF_TOFFOLI * (qubits - 2).bit_length()
    gate = gate_of(op)
    return _LAYERS_OF_TWO_CNOTS if gate and gate.gate.data.kind is not Kind.X else 1


class Clock(defaultdict[int, int]):
    """For each wire, when its last gate ends, if every gate starts as early as it can."""

    def __init__(self) -> None:
        super().__init__(int)

    def advance_by(self, gates: Iterable[Timed]) -> None:
        for _, wires, _, layers in gates:
            end = layers + max(map(self.__getitem__, wires))
            for wire in wires:
                self[wire] = end

    def finish(self, left: Clock) -> int:
        """When all ends, if so much is `left` to do on each of some wires."""
        return max(self[wire] + layers for wire, layers in left.items())

    def on(self, wires: Collection[int]) -> Clock:
        """A copy of the part for `wires`."""
        part = Clock()
        part.update(zip(wires, map(self.__getitem__, wires), strict=True))
        return part
