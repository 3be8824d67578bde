"""
Equal phases on m bits are phases on the ⌊log₂m⌋ + 1 bits of their sum, the Hamming weight. Adding
takes m - popcount(m) ANDs, each on an ancilla (Gidney, arXiv 1709.06648).
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xdsl.ir import Operation, SSAValue

from pbp_dialect.angles import Angle
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, Controls, GateAttr, GateOp, ReleaseOp, X
from pbp_passes.measure.corrections import correction, measured
from pbp_passes.rewriting import cnot, mirrored


class Parity(NamedTuple):
    """The sum of some qubits modulo 2, or its negation."""

    qubits: tuple[SSAValue, ...]
    is_negated: bool


def ands_for(bits: int) -> int:
    return bits - bits.bit_count()


def hosted(parities: Sequence[Parity]) -> Iterator[tuple[int, SSAValue | None]]:
    """
    The index of each parity, with one of its own qubits to hold it, if that is in none of those
    before. Neighbours follow each other, so on a graph these make a spanning forest.
    """
    holders: defaultdict[SSAValue, list[int]] = defaultdict(list)
    for index, parity in enumerate(parities):
        for qubit in parity.qubits:
            holders[qubit].append(index)
    singles = [index for index, parity in enumerate(parities) if len(parity.qubits) == 1]
    done: set[int] = set()
    for start in (singles, *([index] for index in range(len(parities)))):
        queue = deque(start)
        while queue:
            if (index := queue.popleft()) in done:
                continue
            done.add(index)
            new = [qubit for qubit in parities[index].qubits if qubit in holders]
            for qubit in new:
                queue += holders.pop(qubit)
            yield index, new[-1] if new else None


def _placed(parities: Sequence[Parity]) -> tuple[list[SSAValue], list[Operation]]:
    """A qubit for each parity, and the ops that put them there."""
    bits, copies, in_place, flips = list[SSAValue](), list[Operation](), list[Operation](), []
    for index, host in reversed(list(hosted(parities))):
        ops, (qubits, is_negated) = in_place, parities[index]
        if host is None:
            copies.append(alloc := AllocOp())
            ops, host = copies, alloc.qubit
        ops += [cnot(qubit, host) for qubit in qubits if qubit is not host]
        if is_negated:
            flips.append(GateOp(X, (host,)))
        bits.append(host)
    return bits, [*copies, *in_place, *flips]


class _Adder:
    def __init__(self, measures: bool) -> None:
        self.ops: list[Operation] = []
        self._measures = measures

    def weight(self, bits: Sequence[SSAValue]) -> list[SSAValue]:
        """From the low bit up. The oldest bits are added first, which keeps the tree shallow."""
        weight, column = list[SSAValue](), deque(bits)
        while column:
            carries = deque[SSAValue]()
            while len(column) > 1:
                summands = [column.popleft() for _ in range(min(3, len(column)))]
                carries.append(self._carry(*summands))
                column.append(summands[0])
            weight.append(column[0])
            column = carries
        return weight

    def _carry(self, a: SSAValue, b: SSAValue, c: SSAValue | None = None) -> SSAValue:
        """Leaves the sum in `a`."""
        if c is None:
            carry = self._and(a, b)
            self.ops.append(cnot(b, a))
            return carry
        self.ops += cnot(a, b), cnot(a, c)
        carry = self._and(b, c)
        self.ops += cnot(a, carry), cnot(b, a), cnot(c, a)
        return carry

    def _and(self, a: SSAValue, b: SSAValue) -> SSAValue:
        alloc, sort = AllocOp(), GateOp if self._measures else ComputeOp
        self.ops += alloc, sort(X, (alloc.qubit,), Controls.on(a, b))
        return alloc.qubit

    def undone(self) -> list[Operation]:
        ops: list[Operation] = []
        for op in self.ops[::-1]:
            if type(op) is AllocOp:
                ops.append(ReleaseOp(op.qubit))
            elif type(op) is GateOp and len(op.states.data) == 2:
                outcome, measuring = measured(op.targets[0])
                ops += *measuring, *correction(outcome, [op.controls])
            else:
                ops += mirrored([op])
        return ops


def phases_by_weight(angle: Angle, parities: Sequence[Parity], measures: bool) -> list[Operation]:
    """The phase `angle` for each of the parities that is 1."""
    bits, placing = _placed(parities)
    adder = _Adder(measures)
    phases = [
        GateOp(GateAttr(Gate.rotation(Kind.PH, angle.times(1 << place))), (bit,))
        for place, bit in enumerate(adder.weight(bits))
    ]
    return [*placing, *adder.ops, *phases, *adder.undone(), *mirrored(placing)]
