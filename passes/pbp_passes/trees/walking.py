"""
Writes a tree depth first: compute f·q, visit, add f to get f·¬q, visit, undo. N leaves take fewer
than N ANDs and log N ancillas (unary iteration: Babbush et al., arXiv 1805.03662).
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from functools import partial
from typing import TypeAlias

from xdsl.ir import Operation, SSAValue

from pbp_dialect.qgate import NO_CONTROLS, Controls, GateAttr, GateOp, X
from pbp_passes.rewriting import mirrored, new_flag, phase
from pbp_passes.trees.nodes import Arm, Leaf, Node, Split, cost, is_one_pauli
from pbp_passes.trees.rotations import multiplexed
from pbp_passes.trees.tables import Table, lookups

_Walk: TypeAlias = Generator["_Walk", None, None]
"""It yields the walks of its subtrees, since a tree can be deeper than Python's stack."""


class Walker:
    def __init__(self) -> None:
        self._ops: list[Operation] = []
        self._stand_ins: list[tuple[SSAValue, SSAValue]] = []
        """Each flag that is still read as a qubit, and the ancilla that now holds it."""

    def walk(self, nodes: list[Node]) -> list[Operation]:
        stack = [self._arm(Arm("1", nodes), NO_CONTROLS, True)]
        while stack:
            if (inner := next(stack[-1], None)) is None:
                stack.pop()
            else:
                stack.append(inner)
        for flag, stand_in in self._stand_ins:
            flag.replace_all_uses_with(stand_in)
        return self._ops

    def _arm(self, arm: Arm, controls: Controls, finds_tables: bool) -> _Walk:
        flag: Sequence[Operation] = ()
        is_one_gate = len(arm.children) == 1 and isinstance(arm.children[0], Leaf)
        if len(controls.states) > 1 and (arm.held or not is_one_gate):
            qubit, flag = new_flag(controls)
            controls = Controls.on(qubit)
        self._ops += flag
        self._stand_ins += [(held, controls.qubits[0]) for held in arm.held]
        for node in arm.children:
            if isinstance(node, Leaf) and not node.targets:
                self._ops += phase(node.gate.data.angle, controls, node.location)
            elif isinstance(node, Leaf):
                self._ops.append(GateOp(node.gate, node.targets, controls, node.location))
            elif not isinstance(node, Split):
                self._ops.append(node)
            elif finds_tables:
                yield self._table(node, NO_CONTROLS if node.is_root else controls)
            else:
                yield self._split(node, NO_CONTROLS if node.is_root else controls, False)
        self._ops += mirrored(flag)

    def _table(self, split: Split, controls: Controls) -> _Walk:
        """The cheapest of `split` and, if it is a table, the other ways to write that."""
        table, price = Table(), partial(cost, is_controlled=bool(controls.states))
        if (
            table.take(split)
            and len(table.gates) > 1
            and table.affords(sum(table.selects.values()))
        ):
            written: list[Node] = [split]
            if rebuilt := lookups(table):
                yield self._arm(Arm("1", min([written, *rebuilt], key=price)), controls, False)
                return
            if (steps := multiplexed(table, split, controls, price(written))) is not None:
                at = table.gates[0][1].location
                self._ops += [GateOp(GateAttr(g), on, Controls.on(*by), at) for g, on, by in steps]
                return
        yield self._split(split, controls, True)

    def _split(self, split: Split, parent: Controls, finds_tables: bool) -> _Walk:
        arms = split.arms
        if finds_tables and not parent.states and len(arms) > 2:
            # Tables on one address, one after the other.
            for start in range(0, len(arms), 2):
                yield self._table(Split(split.qubit, arms[start : start + 2]), parent)
            return
        if not parent.states or len(arms) == 1:
            for arm in arms:
                yield self._arm(arm, parent.then((split.qubit,), arm.state), finds_tables)
            return
        state = first = next((arm for arm in arms if not is_one_pauli(arm)), arms[0]).state
        qubit, flag = new_flag(parent.then((split.qubit,), first))
        own = Controls.on(qubit)
        self._ops += flag
        for arm in arms:
            if arm.state != state:
                if is_one_pauli(arm) and not arm.held:
                    # Its condition is parent + own, and twice the gate is less than two switches.
                    yield self._arm(arm, parent, finds_tables)
                else:
                    self._ops.append(GateOp(X, (qubit,), parent))
                    state = arm.state
            yield self._arm(arm, own, finds_tables)
        if state != first:
            self._ops.append(GateOp(X, (qubit,), parent))
        self._ops += mirrored(flag)
