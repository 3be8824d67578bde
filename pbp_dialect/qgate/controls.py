"""The controls of a gate, as a value that rewrites can take apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xdsl.ir import SSAValue


class Controls(NamedTuple):
    """Control qubits, outermost first, and the state, "0" or "1", that each must have."""

    qubits: tuple[SSAValue, ...] = ()
    states: str = ""

    @staticmethod
    def on(*qubits: SSAValue) -> Controls:
        return Controls(qubits, "1" * len(qubits))

    def then(self, qubits: Sequence[SSAValue], states: str) -> Controls:
        return Controls((*self.qubits, *qubits), self.states + states)

    def part(self, start: int, stop: int | None = None) -> Controls:
        return Controls(self.qubits[start:stop], self.states[start:stop])

    def flipped(self, index: int) -> Controls:
        states = self.states
        other = "1" if states[index] == "0" else "0"
        return Controls(self.qubits, states[:index] + other + states[index + 1 :])

    def without(self, index: int) -> Controls:
        return self.part(0, index).then(*self.part(index + 1))


NO_CONTROLS = Controls()
