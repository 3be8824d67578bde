"""
Finds inputs that reach every branch of a program, and gates that wait on scratch.

Random inputs leave most recursions after a few levels. So this fixes the controls around one arm,
draws the other bits, and runs the statements before the arm backwards.
"""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from xdsl.ir import Block, Operation

from pbp_dialect import runs
from pbp_dialect.gates import DIAGONAL, Kind
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, InstanceOp, SpecializedOp, WithinOp
from pbp_dialect.pbp.instances import statements
from pbp_dialect.runs import Runs

_Step = tuple[Operation, str | None]
"""A call, a branch or gate and the states of its controls, or a within and one region's name."""

_GATES = 64


class _Task(NamedTuple):
    """A statement to run on the bits. A gate does the same to them in both directions."""

    op: Operation
    wires: Runs
    is_undone: bool = True


def _tasks(block: Block, wires: Runs, is_undone: bool) -> list[_Task]:
    """In the order of a stack."""
    tasks = [_Task(op, wires, is_undone) for op in statements(block)]
    return tasks if is_undone else tasks[::-1]


def _is_in_action(op: Operation) -> bool:
    return isinstance(parent := op.parent_op(), WithinOp) and op.parent is parent.action.block


class BranchSampler:
    def __init__(self, program: SpecializedOp, random: Random) -> None:
        self._random = random
        self._main = program.main
        self._instances = {instance.sym_name.data: instance for instance in program.instances()}
        self._branches: list[BranchOp] = []
        self._gates: list[ApplyOp] = []
        self._calls: dict[str, list[EnterOp]] = {}
        for op in program.walk():
            if isinstance(op, BranchOp):
                self._branches.append(op)
            elif isinstance(op, ApplyOp) and op.states.data and _is_in_action(op):
                self._gates.append(op)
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
                    yield _Input(self._main, self._instances, self._random).reaching(path)
        for gate in self._random.sample(self._gates, min(len(self._gates), _GATES)):
            path = self._path_to((gate, gate.states.data), taken)
            yield _Input(self._main, self._instances, self._random).reaching(path)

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
            elif isinstance(parent, WithinOp):
                path.append((parent, "compute" if region is parent.compute else "action"))
            elif isinstance(parent, InstanceOp) and (
                calls := self._calls.get(parent.sym_name.data)
            ):
                fresh = [call for call in calls if (call, None) not in taken]
                path.append((self._random.choice(fresh or calls), None))
            else:
                return path


class _Input:
    """Random bits, which become an input. Those of scratch qubits follow, and start at 0."""

    def __init__(self, main: InstanceOp, instances: dict[str, InstanceOp], random: Random) -> None:
        self._instances, self._random, self._qubits = instances, random, main.size.data
        self._bits = [random.getrandbits(1) for _ in range(self._qubits)]
        self._owed: set[int] = set()
        """The scratch qubits that must be 1, so that some earlier gate has to set them."""

    def reaching(self, path: list[_Step]) -> int:
        wires = runs.joined([(0, self._qubits)])
        earlier: list[_Task] = []
        for op, label in reversed(path):
            before: list[_Task] = []
            other = op
            while (other := other.prev_op) is not None:
                before.append(_Task(other, wires))
            earlier += reversed(before)
            if isinstance(op, EnterOp):
                wires = runs.select(wires, op.wires.data)
            elif isinstance(op, WithinOp):
                wires = self._with_scratch(op, wires)
                earlier += _tasks(op.compute.block, wires, True) if label == "action" else []
            elif isinstance(op, BranchOp | ApplyOp) and label is not None:
                self._fix([runs.nth(wires, wire) for wire in op.wires.data], label)
        while earlier:
            earlier += self._run(*earlier.pop())
        return sum(bit << qubit for qubit, bit in enumerate(self._bits[: self._qubits]))

    def _fix(self, qubits: list[int], states: str) -> None:
        for qubit, state in zip(qubits, states, strict=False):
            self._bits[qubit] = int(state)
            if qubit >= self._qubits and state == "1":
                self._owed.add(qubit)

    def _with_scratch(self, op: WithinOp, wires: Runs) -> Runs:
        first = len(self._bits)
        self._bits += [0] * op.scratch.data
        return runs.joined([*wires, (first, len(self._bits))])

    def _run(self, op: Operation, wires: Runs, is_undone: bool) -> list[_Task]:
        """Runs a gate, or gives the statements that any other statement stands for."""
        if isinstance(op, EnterOp):
            inner = runs.select(wires, op.wires.data)
            return _tasks(self._instances[op.callee.data].block, inner, is_undone)
        if isinstance(op, WithinOp):
            wires, compute = self._with_scratch(op, wires), op.compute.block
            action = _tasks(op.action.block, wires, is_undone)
            return [*_tasks(compute, wires, True), *action, *_tasks(compute, wires, False)]
        assert isinstance(op, ApplyOp | BranchOp)
        qubits = [runs.nth(wires, wire) for wire in op.wires.data]
        if isinstance(op, ApplyOp):
            self._apply(op, qubits)
            return []
        values, labels = self._values(qubits), op.labels.data
        if values not in labels:
            return []
        return _tasks(op.regions[labels.index(values)].block, wires, is_undone)

    def _apply(self, op: ApplyOp, qubits: list[int]) -> None:
        gate, states, bits = op.gate.data, op.states.data, self._bits
        if gate.kind is Kind.X and qubits[-1] in self._owed:
            self._owed.remove(qubits[-1])
            self._fix(qubits, states)
        if gate.kind in DIAGONAL or not self._values(qubits).startswith(states):
            return
        if gate.kind is Kind.SWAP:
            bits[qubits[-1]], bits[qubits[-2]] = bits[qubits[-2]], bits[qubits[-1]]
        elif gate.kind is not Kind.OPAQUE:
            bits[qubits[-1]] ^= self._random.random() < abs(gate.matrix()[1]) ** 2

    def _values(self, qubits: list[int]) -> str:
        return "".join(["01"[self._bits[qubit]] for qubit in qubits])
