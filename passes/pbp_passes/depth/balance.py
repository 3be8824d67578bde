"""A scan that finds trees of ANDs, and joins their qubits anew, those that are ready first."""

from __future__ import annotations

import heapq
from collections import Counter
from itertools import islice

from xdsl.ir import Block, Operation, OpResult, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import ComputeOp, Controls, GateOp, UncomputeOp
from pbp_passes.commutation import changed_by, touched_by
from pbp_passes.depth.timing import Clock, duration


def _toggles_ancilla(op: Operation) -> bool:
    return (
        type(op) is ComputeOp
        and len(op.states.data) > 1
        and op.gate.data.kind is Kind.X
        and isinstance(op.operands[-1], OpResult)
    )


def _ands(block: Block) -> set[Operation]:
    """
    The computes that set a fresh ancilla to a product, and whose qubits no op changes until the
    uncompute. Their promise alone is too weak: a control may change where an earlier one fails.
    """
    changes, found = Counter[int](), set[Operation]()
    promised: dict[Operation, list[int]] = {}

    def counts(op: Operation) -> list[int]:
        return [changes[id(qubit)] for qubit in touched_by(op)]

    for op in block.ops:
        if type(op) is UncomputeOp and promised.pop(op.compute, None) == counts(op):
            found.add(op.compute)
        for qubit in changed_by(op):
            changes[id(qubit)] += 1
        # Its allocation and this compute are the only changes of a fresh ancilla.
        if _toggles_ancilla(op) and changes[id(op.operands[-1])] == 2:
            promised[op] = counts(op)
    return found


def _has_one_reader(flag: SSAValue) -> bool:
    """Beside its compute and its release."""
    return len(list(islice(flag.uses, 4))) == 3


def _trees(block: Block) -> dict[GateOp | ComputeOp, list[ComputeOp]]:
    """For each root, the ANDs below it, every one before its reader."""
    ands = _ands(block)
    computed: dict[SSAValue, ComputeOp] = {}
    reader: dict[ComputeOp, GateOp | ComputeOp] = {}
    for op in block.ops:
        if type(op) is UncomputeOp:
            computed.pop(op.compute.operands[-1], None)
        elif type(op) is GateOp or (type(op) is ComputeOp and op in ands):
            for qubit, state in zip(op.operands, op.states.data, strict=False):
                if state == "1" and qubit in computed:
                    reader[computed[qubit]] = op
            if type(op) is ComputeOp and _has_one_reader(op.operands[-1]):
                computed[op.operands[-1]] = op
    root: dict[Operation, GateOp | ComputeOp] = {}
    for link in reversed(reader):
        root[link] = root.get(reader[link], reader[link])
    trees: dict[GateOp | ComputeOp, list[ComputeOp]] = {}
    for link in reader:
        trees.setdefault(root[link], []).append(link)
    return {top: links for top, links in trees.items() if len(links) > 1}


def _layers(op: Operation, qubits: int) -> int:
    return duration(op, qubits, "cx")


class _Balancer:
    def __init__(self, block: Block) -> None:
        self._block = block
        self._clock = Clock()
        self._as_written: dict[int, int] = {}
        """When each inner flag is ready if its tree stays as it is."""

    def scan(self, trees: dict[GateOp | ComputeOp, list[ComputeOp]]) -> None:
        inner = {link for links in trees.values() for link in links}
        op = self._block.first_op
        while op is not None:
            if op in inner:
                *controls, flag = map(id, op.operands)
                self._as_written[flag] = self._ready(controls) + _layers(op, len(controls) + 1)
            elif op in trees:
                assert isinstance(op, GateOp | ComputeOp)
                *_, op = tree = self._rebuilt([*trees[op], op])
                for gate in tree:
                    self._advance(gate)
            else:
                self._advance(op)
            op = op.next_op

    def _ready(self, qubits: list[int]) -> int:
        return max(self._as_written.get(qubit, self._clock[qubit]) for qubit in qubits)

    def _advance(self, op: Operation) -> None:
        if wires := list(map(id, touched_by(op))):
            self._clock.advance(wires, _layers(op, len(wires)))

    def _rebuilt(self, tree: list[GateOp | ComputeOp]) -> list[GateOp | ComputeOp]:
        """Each gate keeps its target and its number of controls, and so its cost."""
        *links, root = tree
        flags = {link.operands[-1] for link in links}
        leaves = [
            (qubit, state)
            for gate in tree
            for qubit, state in zip(*gate.controls, strict=True)
            if qubit not in flags
        ]
        if len({*root.targets, *dict(leaves)}) < len(root.targets) + len(leaves):
            return tree
        waiting = [(self._clock[id(leaf[0])], order, leaf) for order, leaf in enumerate(leaves)]
        heapq.heapify(waiting)
        conditions, start = list[Controls](), 0
        for order, gate in enumerate(tree, len(leaves)):
            taken = [heapq.heappop(waiting) for _ in gate.states.data]
            qubits, states = zip(*[leaf for _, _, leaf in taken], strict=True)
            conditions.append(Controls(qubits, "".join(states)))
            start = taken[-1][0]
            end = start + _layers(gate, len(gate.operands))
            heapq.heappush(waiting, (end, order, (gate.operands[-1], "1")))
        if start >= self._ready(list(map(id, root.controls.qubits))):
            return tree
        return self._replace(tree, conditions)

    def _replace(
        self, tree: list[GateOp | ComputeOp], conditions: list[Controls]
    ) -> list[GateOp | ComputeOp]:
        block, root = self._block, tree[-1]
        new = [
            type(gate)(gate.gate, gate.targets, controls, gate.location)
            for gate, controls in zip(tree, conditions, strict=True)
        ]
        undo = [UncomputeOp(gate) for gate in reversed(new) if isinstance(gate, ComputeOp)]
        block.insert_ops_after(undo, root.uncompute if isinstance(root, ComputeOp) else root)
        block.insert_ops_before(new, root)
        for gate in tree:
            if isinstance(gate, ComputeOp):
                block.erase_op(gate.uncompute)
            block.erase_op(gate)
        return new


def balance(block: Block) -> None:
    links = (op for op in block.ops if _toggles_ancilla(op) and _has_one_reader(op.operands[-1]))
    if len(list(islice(links, 2))) == 2 and (trees := _trees(block)):  # for speed
        _Balancer(block).scan(trees)
