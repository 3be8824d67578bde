"""What merging needs to know of a statement that stands for many gates."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Sequence

from xdsl.ir import Operation, SSAValue
from xdsl.irdl import IRDLOperation, traits_def
from xdsl.traits import MemoryWriteEffect

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import Controls
from pbp_dialect.runs import Runs


class CompoundStatement(IRDLOperation):
    """It goes through merging as one gate does."""

    traits = traits_def(MemoryWriteEffect())

    @property
    @abstractmethod
    def read(self) -> Runs:
        """The wires that keep their values, as the controls of a gate do."""

    @property
    @abstractmethod
    def changed(self) -> Runs:
        """Its other wires."""

    @property
    @abstractmethod
    def kinds(self) -> frozenset[Kind]:
        """The gates that it stands for."""

    @property
    @abstractmethod
    def weight(self) -> int:
        """As how many gates it counts, at least one."""

    @property
    def form(self) -> Hashable:
        """Equal for statements that are written alike."""
        return self.name, *self.properties.items()

    @abstractmethod
    def applied(
        self, controls: Controls, read: Sequence[SSAValue], changed: Sequence[SSAValue]
    ) -> list[Operation]:
        """The ops of a circuit that do its work on these qubits, where `controls` hold."""
