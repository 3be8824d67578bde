"""A scan that finds trees of ANDs, and joins their qubits anew, those that are ready first."""

from __future__ import annotations

import heapq
from bisect import bisect
from collections.abc import Iterator
from itertools import chain, count, islice
from typing import TypeAlias

from xdsl.ir import Block, Operation, OpResult, SSAValue

from pbp_dialect.qgate import ComputeOp, Controls, GateOp, ReleaseOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.analysis.commutation import changed_by, touched_by
from pbp_passes.costs.timing import Clock, duration

_Gate: TypeAlias = GateOp | ComputeOp


class _Ands:
    """
    The computes that set a fresh ancilla to a product, and whose qubits no op changes until the
    uncompute. Their promise alone is too weak: a control may change where an earlier one fails.
    """

    def __init__(self, ops: list[Operation]) -> None:
        self._positions = dict(zip(map(id, ops), count(), strict=False))
        self._changes: dict[SSAValue, list[int]] = {}

    def _span(self, op: Operation) -> list[int]:
        ends = (op, op.uncompute) if type(op) is ComputeOp else (op,)
        return [self._positions[id(end)] for end in ends]

    def _uses(self, qubit: SSAValue) -> Iterator[tuple[Operation, int]]:
        """An op that was built and never inserted still counts among a value's uses."""
        return ((use.operation, use.index) for use in qubit.uses if use.operation.parent)

    def _changes_of(self, qubit: SSAValue) -> list[int]:
        if qubit not in self._changes:  # for speed
            changers = [op for op, _ in self._uses(qubit) if qubit in changed_by(op)]
            self._changes[qubit] = sorted(chain(*map(self._span, changers)))
        return self._changes[qubit]

    def __contains__(self, op: Operation) -> bool:
        if type(op) is not ComputeOp:
            return False
        # A swap fails below, since it changes its first target.
        *controls, flag = op.operands
        start, stop = span = self._span(op)
        return (
            bool(controls)
            and isinstance(flag, OpResult)
            and self._changes_of(flag)[:2] == span
            and all(
                bisect(changes, start) == bisect(changes, stop)
                for changes in map(self._changes_of, controls)
            )
        )

    def sole_reader(self, link: ComputeOp) -> _Gate | None:
        """If `link` is an AND, the one gate or AND that reads its flag, as a closed control."""
        uses = islice(self._uses(link.operands[-1]), 4)
        readers = [(op, at) for op, at in uses if op is not link and type(op) is not ReleaseOp]
        if len(readers) != 1 or link not in self:
            return None
        [(reader, index)], (start, stop) = readers, self._span(link)
        if type(reader) is not GateOp and reader not in self:
            return None
        assert isinstance(reader, _Gate)
        is_closed = reader.states.data.startswith("1", index)
        return reader if is_closed and start < self._span(reader)[0] < stop else None


def _trees(ops: list[Operation]) -> dict[_Gate, list[ComputeOp]]:
    """For each root, the ANDs below it, every one before its reader."""
    ands = _Ands(ops)
    reader = {op: found for op in ops if type(op) is ComputeOp and (found := ands.sole_reader(op))}
    root: dict[Operation, _Gate] = {}
    for link in reversed(reader):
        root[link] = root.get(reader[link], reader[link])
    trees: dict[_Gate, list[ComputeOp]] = {}
    for link in reader:
        trees.setdefault(root[link], []).append(link)
    return {top: links for top, links in trees.items() if len(links) > 1}  # for speed


def _layers(op: Operation, qubits: int) -> int:
    return duration(op, qubits, "cx")


class _Balancer:
    def __init__(self, block: Block) -> None:
        self._block = block
        self._clock = Clock()
        self._as_written: dict[int, int] = {}
        """When each inner flag is ready if its tree stays as it is."""

    def scan(self, trees: dict[_Gate, list[ComputeOp]]) -> None:
        inner = {link for links in trees.values() for link in links}
        op, left = self._block.first_op, len(trees)
        while left:
            assert op is not None
            if op in inner:
                *controls, flag = map(id, op.operands)
                self._as_written[flag] = self._ready(controls) + _layers(op, len(controls) + 1)
            elif op in trees:
                assert isinstance(op, _Gate)
                *_, op = tree = self._rebuilt([*trees[op], op])
                for gate in tree:
                    self._advance(gate)
                left -= 1
            else:
                self._advance(op)
            op = op.next_op

    def _ready(self, qubits: list[int]) -> int:
        return max(self._as_written.get(qubit, self._clock[qubit]) for qubit in qubits)

    def _advance(self, op: Operation) -> None:
        if wires := list(map(id, touched_by(op))):
            self._clock.advance_by([(op, wires, (), _layers(op, len(wires)))])

    def _rebuilt(self, tree: list[_Gate]) -> list[_Gate]:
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

    def _replace(self, tree: list[_Gate], conditions: list[Controls]) -> list[_Gate]:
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
    _Balancer(block).scan(_trees(ops_of(block)))
