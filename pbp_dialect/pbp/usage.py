"""The one answer to which wires some statements use and change, at any call depth."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, cast

from xdsl.ir import Block, Operation

from pbp_dialect.gates import DIAGONAL, Kind
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.wired import (
    ApplyOp,
    BranchOp,
    EnterOp,
    InstanceOp,
    RepeatOp,
    Statement,
    WithinOp,
)
from pbp_dialect.runs import Runs

CLASSICAL = frozenset({Kind.X, Kind.SWAP})


class Usage(NamedTuple):
    """Sets of wires are exact, with bit k for wire k. They leave out inner scratch."""

    used: int = 0
    changed: int = 0
    """The wires that may hold another bit afterwards. A pair restores those of its first half."""
    kinds: frozenset[Kind] = frozenset()

    @property
    def is_classical(self) -> bool:
        """Whether all gates are `x` and `swap`, so that basis states stay such, with no phase."""
        return self.kinds <= CLASSICAL


class Usages:
    """Measures only the instances that a question reaches, and each of them once."""

    def __init__(self, instances: Mapping[str, InstanceOp]) -> None:
        self._instances = instances
        self._callees: dict[str, Usage] = {}
        self._pairs: dict[WithinOp, tuple[Usage, Usage]] = {}

    def of(self, block: Block) -> Usage:
        return self.onwards(block.first_op)

    def onwards(self, op: Operation | None) -> Usage:
        """Of a statement and those after it in its block."""
        parts: list[Usage] = []
        while op is not None:
            parts.append(self.of_statement(cast(Statement, op)))
            op = op.next_op
        return _union(parts)

    def of_statement(self, op: Statement) -> Usage:
        if isinstance(op, ApplyOp):
            kind, wires = op.gate.data.kind, op.wires.data
            targets = () if kind in DIAGONAL else wires[len(op.states.data) :]
            return Usage(_mask(wires), _mask(targets), frozenset((kind,)))
        if isinstance(op, BranchOp):
            return _union([Usage(_mask(op.wires.data)), *(self.of(a.block) for a in op.regions)])
        if isinstance(op, EnterOp):
            used, changed, kinds = self.of_instance(op.callee.data)
            return Usage(passed(used, op.wires.data), passed(changed, op.wires.data), kinds)
        if isinstance(op, RepeatOp):
            return self.of(op.body.block)
        if isinstance(op, CompoundStatement):
            changed = as_mask(op.changed)
            return Usage(as_mask(op.read) | changed, changed, op.kinds)
        used, changed, kinds = _union(self.regions(op))
        if self.is_pair(op):
            changed = self.regions(op)[1].changed
        outer = (1 << op.scratch_wires.start) - 1
        return Usage(used & outer, changed & outer, kinds)

    def regions(self, op: WithinOp) -> tuple[Usage, Usage]:
        if op not in self._pairs:
            self._pairs[op] = self.of(op.compute.block), self.of(op.action.block)
        return self._pairs[op]

    def disturbed(self, op: WithinOp) -> int:
        """The wires of its scratch and of its first region that its second region changes."""
        compute, action = self.regions(op)
        scratch = op.scratch_wires
        return action.changed & (compute.used | (1 << scratch.stop) - (1 << scratch.start))

    def is_pair(self, op: WithinOp) -> bool:
        """Whether each gate of its first region is undone on the very bits that it left."""
        return self.regions(op)[0].is_classical and not self.disturbed(op)

    def of_instance(self, name: str) -> Usage:
        # Recursion is as deep as n, so callees are measured first, from a stack.
        pending, opened = [name], set[str]()
        while pending:
            top = pending.pop()
            if top in self._callees:
                continue
            block = self._instances[top].block
            if top in opened:
                self._callees[top] = self.of(block)
            else:
                opened.add(top)
                pending += [top, *(op.callee.data for op in block.walk() if type(op) is EnterOp)]
        return self._callees[name]


def as_runs(mask: int) -> Runs:
    return tuple([ones.span() for ones in re.finditer("1+", f"{mask:b}"[::-1])])


def as_mask(wires: Runs) -> int:
    return sum([(1 << stop) - (1 << start) for start, stop in wires])


def _mask(wires: Iterable[int]) -> int:
    return sum([1 << wire for wire in wires])


def _union(parts: Iterable[Usage]) -> Usage:
    used, changed, kinds = Usage()
    for part in parts:
        used, changed = used | part.used, changed | part.changed
        if not part.kinds <= kinds:
            kinds |= part.kinds
    return Usage(used, changed, kinds)


def passed(mask: int, wires: Runs) -> int:
    """A callee's wires as those of its caller."""
    result = 0
    for start, stop in wires:
        result |= (mask & (1 << stop - start) - 1) << start
        mask >>= stop - start
    return result
