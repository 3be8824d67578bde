"""A scan that finds trees of ANDs, and joins their qubits anew, those that are ready first."""

from __future__ import annotations

import heapq
from itertools import count, islice
from typing import TypeAlias, cast

from xdsl.ir import Block, Operation, OpResult

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import ComputeOp, Controls, GateOp, ReleaseOp
from pbp_dialect.qgate.shortcuts import operands_of, ops_of
from pbp_passes.analysis.commutation import touched_by
from pbp_passes.analysis.timeline import Timeline
from pbp_passes.costs.timing import Clock, duration
from pbp_passes.rewriting import Replacements, within
from pbp_passes.synthesis.ladders import controls_of

_Gate: TypeAlias = GateOp | ComputeOp


def _sole_reader(link: ComputeOp) -> _Gate | None:
    """The one gate that reads the ancilla that `link` toggles, as a closed control."""
    *controls, flag = operands_of(link)
    # An op that was built and never inserted still counts among a value's uses.
    uses = islice((use for use in flag.uses if use.operation.parent), 4)
    reads = [
        use for use in uses if use.operation is not link and type(use.operation) is not ReleaseOp
    ]
    if len(reads) != 1 or not controls or not isinstance(flag, OpResult):
        return None
    reader, index = reads[0].operation, reads[0].index
    return (
        reader if isinstance(reader, _Gate) and reader.states.data.startswith("1", index) else None
    )


def _links(block: Block) -> dict[ComputeOp, _Gate]:
    """The ANDs whose flags have one reader, each with that gate or AND."""
    computes = [op for op in ops_of(block) if type(op) is ComputeOp]
    if not (readers := {op: found for op in computes if (found := _sole_reader(op))}):  # for speed
        return {}
    timeline = Timeline(block)
    spans, positions = timeline.spans, dict(zip(timeline.ops, count(), strict=False))

    def is_steady(op: _Gate) -> bool:
        """A pair's promise alone is too weak: a control may change where an earlier one fails."""
        if not isinstance(op, ComputeOp):
            return True
        return op.gate.data.kind is Kind.X and timeline.keeps(operands_of(op), spans[op])

    return {
        link: reader
        for link, reader in readers.items()
        if positions[reader] in spans[link] and is_steady(link) and is_steady(reader)
    }


def _trees(reader: dict[ComputeOp, _Gate]) -> dict[Operation, list[ComputeOp]]:
    """For each root, the ANDs below it, every one before its reader."""
    root: dict[Operation, _Gate] = {}
    for link in reversed(reader):
        root[link] = root.get(reader[link], reader[link])
    trees: dict[Operation, list[ComputeOp]] = {}
    for link in reader:
        trees.setdefault(root[link], []).append(link)
    return {top: links for top, links in trees.items() if len(links) > 1}  # for speed


def _layers(op: Operation, qubits: int) -> int:
    return duration(op, qubits, "cx")


class Balancer:
    def __init__(self) -> None:
        self._clock = Clock()
        self._as_written: dict[int, int] = {}
        """When each inner flag is ready if its tree stays as it is."""

    def scan(self, block: Block) -> None:
        trees, replaced = _trees(_links(block)), Replacements()
        inner = {link for links in trees.values() for link in links}
        for op in block.ops:
            if not trees:  # for speed
                break
            if op in inner:
                *controls, flag = map(id, op.operands)
                self._as_written[flag] = self._ready(controls) + _layers(op, len(controls) + 1)
                continue
            links = trees.pop(op, [])
            if links and (new := self._rebuilt([*links, cast(_Gate, op)])):
                for link in links:
                    replaced.put(link)
                replaced.put(op, new if type(op) is ComputeOp else within(new[:-1], new[-1]))
            for gate in replaced.get(op, (*links, op)):
                self._advance(gate)
        replaced.apply(block)

    def _ready(self, qubits: list[int]) -> int:
        return max(self._as_written.get(qubit, self._clock[qubit]) for qubit in qubits)

    def _advance(self, op: Operation) -> None:
        if wires := list(map(id, touched_by(op))):
            self._clock.advance_by([(op, wires, (), _layers(op, len(wires)))])

    def _rebuilt(self, tree: list[_Gate]) -> list[_Gate]:
        """Empty unless it is faster. Each gate keeps its target and as many controls: its cost."""
        *links, root = tree
        flags = {link.operands[-1] for link in links}
        leaves = [
            (qubit, state)
            for gate in tree
            for qubit, state in zip(*gate.controls, strict=True)
            if qubit not in flags
        ]
        if len({*root.targets, *dict(leaves)}) < len(root.targets) + len(leaves):
            return []
        waiting = [(self._clock[id(leaf[0])], order, leaf) for order, leaf in enumerate(leaves)]
        heapq.heapify(waiting)
        conditions, start = list[Controls](), 0
        for order, gate in enumerate(tree, len(leaves)):
            taken = [heapq.heappop(waiting) for _ in gate.states.data]
            conditions.append(controls_of([leaf for _, _, leaf in taken]))
            start = taken[-1][0]
            end = start + _layers(gate, len(gate.operands))
            heapq.heappush(waiting, (end, order, (gate.operands[-1], "1")))
        if start >= self._ready(list(map(id, root.controls.qubits))):
            return []
        return [
            type(gate)(gate.gate, gate.targets, controls, gate.location)
            for gate, controls in zip(tree, conditions, strict=True)
        ]
