"""Statements that are ready to be resolved, and how the arms of a `qcase` become branches."""

from __future__ import annotations

from collections.abc import Callable
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from xdsl.ir import Operation

from pbp_dialect.analysis.resolved import Branched, Resolved

Values: TypeAlias = list[Any]
"""By slot: a classical value, a set as (size, runs), or a qubit as a wire or a `_Missing`."""
Step: TypeAlias = Callable[[Values, list[Resolved]], None]

_WIDEST = 10
"""xDSL takes time quadratic in the regions of one op, so wider branches are nested."""


class Body(NamedTuple):
    steps: list[Step]
    ops: int
    """The steps at any depth, each once."""

    def resolve(self, values: Values) -> list[Resolved]:
        resolved: list[Resolved] = []
        for step in self.steps:
            step(values, resolved)
        return resolved


def narrowed(branch: Branched) -> Branched:
    """Needs the labels in order."""
    op, wires, arms = branch
    if len(arms) <= 2**_WIDEST:
        return branch
    outer: list[tuple[str, list[Resolved]]] = []
    for prefix, group in groupby(arms, key=lambda arm: arm[0][:-_WIDEST]):
        inner = [(label[-_WIDEST:], arm) for label, arm in group]
        outer.append((prefix, [Branched(op, wires[-_WIDEST:], inner)]))
    return Branched(op, wires[:-_WIDEST], outer)


Tree: TypeAlias = list[tuple[str, "Body | Tree"]]
"""Labels of the next few controls, each with its body or with the choice among the later ones."""


def decision_tree(written: dict[str, Body], others: Body | None, width: int) -> Tree:
    """Flat, unless the labels that `others` stands for are far more than those written."""
    if others is None:
        return [(label, written[label]) for label in sorted(written) if written[label].steps]
    if 2**width <= (width + 1) * (len(written) + 1):
        labels = [format(value, f"0{width}b") for value in range(2**width)]
        return decision_tree({label: written.get(label, others) for label in labels}, None, width)
    # One copy of `others` stands under every control, so that it is checked against them all.
    labels = (format(value, f"0{width}b") for value in range(2**width))
    deepest = next(label for label in labels if label not in written)

    def subtree(cases: dict[str, Body]) -> Body | Tree:
        if not cases or "" in cases:
            return cases.get("", others)
        return [
            (bit, subtree({label[1:]: body for label, body in cases.items() if label[0] == bit}))
            for bit in "01"
        ]

    tree = subtree(written | {deepest: others})
    assert not isinstance(tree, Body)
    return tree


def ops_in(tree: Tree) -> int:
    return sum(arm.ops if isinstance(arm, Body) else ops_in(arm) for _, arm in tree)


def branched(op: Operation, tree: Tree, wires: tuple[int, ...], values: Values) -> Branched:
    width = len(tree[0][0]) if tree else len(wires)
    arms: list[tuple[str, list[Resolved]]] = []
    for label, arm in tree:
        if isinstance(arm, Body):
            arms.append((label, arm.resolve(values)))
        else:
            arms.append((label, [branched(op, arm, wires[width:], values)]))
    return narrowed(Branched(op, wires[:width], arms))
