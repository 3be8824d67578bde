"""What the passes share that move ancillas onto other qubits."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.qgate import AllocOp
from pbp_passes.analysis.lifetimes import lives
from pbp_passes.analysis.timeline import Timeline
from pbp_passes.stage import CircuitPass


@dataclass(frozen=True)
class NarrowingPass(CircuitPass):
    """A pass that saves ancillas only where more than `ancillas` are alive."""

    ancillas: int = 0


class Narrowing(ABC):
    """A scan that reads a snapshot of the circuit. So ancillas move and ops go at its end."""

    def __init__(self, block: Block, ancillas: int = 0) -> None:
        self._block, self._timeline, self._ancillas = block, Timeline(block), ancillas
        self._lives = lives(self._timeline.ops)
        self._saved_until: list[int] = []
        self._homes: dict[SSAValue, SSAValue] = {}
        """Where ancillas move to, which may be another of them."""
        self._needless: list[Operation] = []

    @abstractmethod
    def _narrow(self) -> None:
        """Visits the ancillas in the order of their allocs."""

    def scan(self) -> None:
        self._narrow()
        for op in self._needless:
            op.detach()
            op.operands = ()
        for ancilla, home in self._homes.items():
            while home in self._homes:
                home = self._homes[home]
            self._homes[ancilla] = home
            ancilla.replace_all_uses_with(home)

    def _crowded(self) -> Iterator[SSAValue]:
        ancillas = (op.qubit for op in self._timeline.ops if type(op) is AllocOp)
        return filter(self._is_crowded, ancillas)

    def _is_crowded(self, ancilla: SSAValue) -> bool:
        """Savings count if they outlast `ancilla`, so the answer errs towards yes."""
        saved, end = self._saved_until, self._timeline.uses[ancilla][-1]
        while saved and saved[-1] < end:
            saved.pop()
        return self._lives[ancilla].peak - len(saved) > self._ancillas

    def _save(self, ancilla: SSAValue, qubits: int = 1) -> None:
        """Notes that fewer qubits are needed for the life of `ancilla`."""
        self._saved_until += [self._timeline.uses[ancilla][-1]] * qubits
