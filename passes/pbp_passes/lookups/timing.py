"""The exact depth of a look-up, with one array operation for each word."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import LookupOp
from pbp_passes.lookups.construction import Table, construct


def advanced(op: LookupOp, depths: Sequence[int], t_gate: int, other: int) -> list[int]:
    """The depths of its qubits after `op`, from those before, if its gates take so long."""
    assert op.split is not None
    construct(Table.of(op), op.split, clock := _Clock(depths, t_gate, other))
    return clock.depths.tolist()


def _places(word: int) -> NDArray[np.intp]:
    data = word.to_bytes((word.bit_length() + 7) // 8, "little")
    return np.flatnonzero(np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little"))


class _Clock:
    def __init__(self, depths: Sequence[int], t_gate: int, other: int) -> None:
        self.depths = np.array(depths, np.int64)
        self._t_gate, self._step = t_gate, other
        self._outcomes: list[int] = []
        # Many words in a row are for one list of wires, or of outcomes.
        self._listed: Sequence[int] = ()
        self._array = np.zeros(0, np.int64)

    def gate(self, kind: Kind, *wires: int, outcome: int | None = None) -> None:
        start = 0 if outcome is None else self._outcomes[outcome]
        end = max([start, *map(self.depths.item, wires)])
        end += self._t_gate if kind is Kind.T or kind is Kind.TDG else self._step
        for wire in wires:
            self.depths[wire] = end

    def measure(self, wire: int) -> int:
        self.depths[wire] += self._step
        self._outcomes.append(self.depths.item(wire))
        return len(self._outcomes) - 1

    def flips(self, controls: Sequence[int], wires: Sequence[int], word: int) -> None:
        if wires is not self._listed:
            self._listed, self._array = wires, np.array(wires, np.int64)
        targets = self._array[_places(word)]
        if not controls:
            self.depths[targets] += self._step
        elif word:
            self.depths[targets] = self._in_turn(controls, self.depths[targets])

    def repeats(self, kind: Kind, wires: Sequence[int], outcomes: Sequence[int], word: int) -> None:
        if word == 1:  # for speed
            self.gate(kind, *wires, outcome=outcomes[0])
            return
        if outcomes is not self._listed:
            ready = [self._outcomes[each] for each in outcomes]
            self._listed, self._array = outcomes, np.array(ready, np.int64)
        self._in_turn(wires, self._array[_places(word)])

    def _in_turn(self, shared: Sequence[int], ready: NDArray[np.int64]) -> NDArray[np.int64]:
        """When each of some gates ends, if all use the `shared` wires and wait until `ready`."""
        before = np.arange(len(ready), dtype=np.int64) * self._step
        starts = np.maximum(ready - before, max(map(self.depths.item, shared)))
        ends = np.maximum.accumulate(starts) + before + self._step
        for wire in shared:
            self.depths[wire] = ends[-1]
        return ends
