"""
Equal phases on m bits are phases on the ⌊log₂m⌋ + 1 bits of their sum, the Hamming weight. Adding
takes m - popcount(m) ANDs, each on an ancilla (Gidney, arXiv 1709.06648).
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from xdsl.ir import Operation, SSAValue

from pbp_dialect.angles import Angle
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, Controls, GateAttr, GateOp, ReleaseOp, X
from pbp_passes.measure.corrections import correction, measured
from pbp_passes.rewriting import cnot, mirrored
from pbp_passes.rotations.turns import global_phase


class Parity(NamedTuple):
    """The sum of some qubits modulo 2, or its negation."""

    qubits: tuple[SSAValue, ...]
    is_negated: bool


def ands_for(bits: int) -> int:
    return bits - bits.bit_count()


def known_low_bit(parities: Sequence[Parity]) -> int | None:
    """That of their weight, if the qubits cancel: as around a ring, or in a controlled phase."""
    odd: set[SSAValue] = set()
    for parity in parities:
        odd.symmetric_difference_update(parity.qubits)
    return None if odd else sum(parity.is_negated for parity in parities) % 2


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
    bits: list[SSAValue] = []
    copies, in_place, flips = list[Operation](), list[Operation](), list[Operation]()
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
        """
        From the low bit up. It adds the weights of two parts, with one bit as the first carry. The
        first part has 2^k - 1 bits, which wastes no AND.
        """
        if len(bits) < 2:
            return list(bits)
        middle = (1 << len(bits).bit_length() - 1) - 1
        left, right = self.weight(bits[:middle]), self.weight(bits[middle + 1 :])
        carry = bits[middle]
        for a, c in zip_longest(left, right):
            carry = self._carry(a, carry, c)
        return [*left, carry]

    def _carry(self, a: SSAValue, b: SSAValue, c: SSAValue | None) -> SSAValue:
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
    phases: list[Operation] = [
        GateOp(GateAttr(Gate.rotation(Kind.PH, angle.times(1 << place))), (bit,))
        for place, bit in enumerate(adder.weight(bits))
    ]
    if (low := known_low_bit(parities)) is not None:
        phases[:1] = global_phase(angle.times(low))
    return [*placing, *adder.ops, *phases, *adder.undone(), *mirrored(placing)]
