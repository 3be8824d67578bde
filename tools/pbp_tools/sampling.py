"""
Finds inputs that reach every branch of a program.

Random inputs leave most recursions after a few levels. So this fixes the controls around one arm,
draws the other bits, and runs the statements before the arm backwards.
"""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from xdsl.ir import Operation

from pbp_dialect import runs
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, InstanceOp, SpecializedOp
from pbp_dialect.pbp.instances import statements
from pbp_dialect.runs import Runs

_Step = tuple[Operation, str | None]
"""A call, or a branch and the label of one arm."""


class BranchSampler:
    def __init__(self, program: SpecializedOp, random: Random) -> None:
        self._random = random
        self._qubits = program.main.size.data
        self._instances = {instance.sym_name.data: instance for instance in program.instances()}
        self._branches: list[BranchOp] = []
        self._calls: dict[str, list[EnterOp]] = {}
        for op in program.walk():
            if isinstance(op, BranchOp):
                self._branches.append(op)
            elif isinstance(op, EnterOp):
                self._calls.setdefault(op.callee.data, []).append(op)

    def inputs(self) -> Iterator[int]:
        """Deepest arms first, since the way to one of them passes through many others."""
        taken: set[_Step] = set()
        for branch in self._branches:
            for label in self._labels(branch):
                if (branch, label) not in taken:
                    path = self._path_to((branch, label), taken)
                    taken.update(path)
                    yield self._input_for(path)

    def _labels(self, branch: BranchOp) -> list[str]:
        """Its own labels, and the missing ones, which mean skip, that are one bit from them."""
        own = branch.labels.data
        near = [f"{b[:i]}{1 - int(b[i])}{b[i + 1 :]}" for b in own for i in range(len(b))]
        return list(dict.fromkeys([*own, *near]))

    def _path_to(self, target: _Step, taken: set[_Step]) -> list[_Step]:
        """From `target` outwards to the main statement, by calls not yet taken where possible."""
        path = [target]
        while True:
            op = path[-1][0]
            region, parent = op.parent_region(), op.parent_op()
            if isinstance(parent, BranchOp) and region is not None:
                path.append((parent, parent.labels.data[parent.get_region_index(region)]))
            elif isinstance(parent, InstanceOp) and (
                calls := self._calls.get(parent.sym_name.data)
            ):
                fresh = [call for call in calls if (call, None) not in taken]
                path.append((self._random.choice(fresh or calls), None))
            else:
                return path

    def _input_for(self, path: list[_Step]) -> int:
        bits = [int(bit) for bit in f"{self._random.getrandbits(self._qubits):0{self._qubits}b}"]
        wires: Runs = ((0, self._qubits),)
        earlier: list[tuple[Operation, Runs]] = []
        for op, label in reversed(path):
            before: list[tuple[Operation, Runs]] = []
            other = op
            while (other := other.prev_op) is not None:
                before.append((other, wires))
            earlier += reversed(before)
            if isinstance(op, EnterOp):
                wires = runs.select(wires, op.wires.data)
            elif isinstance(op, BranchOp) and label is not None:
                for wire, bit in zip(op.wires.data, label, strict=True):
                    bits[runs.nth(wires, wire)] = int(bit)
        while earlier:
            op, wires = earlier.pop()
            earlier += self._undo(op, wires, bits)
        return sum(bit << qubit for qubit, bit in enumerate(bits))

    def _undo(self, op: Operation, wires: Runs, bits: list[int]) -> list[tuple[Operation, Runs]]:
        """Undoes a gate on `bits`, or gives the statements that a call or a branch has run."""
        if isinstance(op, EnterOp):
            inner = runs.select(wires, op.wires.data)
            return [(each, inner) for each in statements(self._instances[op.callee.data].block)]
        assert isinstance(op, ApplyOp | BranchOp)
        qubits = [runs.nth(wires, wire) for wire in op.wires.data]
        values = "".join([str(bits[qubit]) for qubit in qubits])
        if isinstance(op, BranchOp):
            arms = [arm for label, arm in op.cases() if label == values]
            return [(each, wires) for arm in arms for each in statements(arm)]
        gate, target = op.gate.data, qubits[-1]
        if values.startswith(op.states.data):
            if gate.kind is Kind.SWAP:
                bits[target], bits[qubits[-2]] = bits[qubits[-2]], bits[target]
            elif gate.kind is not Kind.OPAQUE:
                bits[target] ^= self._random.random() < abs(gate.matrix()[1]) ** 2
        return []
