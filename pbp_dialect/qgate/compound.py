"""What the passes need to know of an op that stands for many gates."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

from xdsl.ir import SSAValue
from xdsl.irdl import IRDLOperation, traits_def, var_operand_def
from xdsl.traits import MemoryWriteEffect

from pbp_dialect.qgate.attributes import QUBIT


class CompoundOp(IRDLOperation):
    """Passes leave it whole. They may only rename its qubits, and move gates past it."""

    qubits = var_operand_def(QUBIT)

    traits = traits_def(MemoryWriteEffect())

    @property
    @abstractmethod
    def kept(self) -> int:
        """It keeps the value, 0 or 1, of so many of its first qubits, as a gate does a control."""

    @abstractmethod
    def inverse(self, qubits: Sequence[SSAValue]) -> CompoundOp:
        """A new op that undoes it, with `qubits` for its own."""
