"""The graph that the spines of one batch span: a node for each copy of a body, callers first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from pbp_dialect.pbp import WithinOp
from pbp_dialect.pbp.jobs import JobOp
from pbp_dialect.runs import Runs
from pbp_passes.merge.summaries import Callee

Moves: TypeAlias = dict[int, int]
"""Where the qubit on each wire must go."""


@dataclass(eq=False, slots=True)
class Node:
    parents: list[Node | None]
    """One for each caller; None for a job that the batch starts with."""
    wires: Runs


@dataclass(eq=False, slots=True)
class Site(Node):
    """One copy of an instance's body, on given wires."""

    callee: Callee
    moves: dict[Runs, Moves]
    """For the callers that pass other wires: how their qubits get to `wires`."""
    changed: int = 0
    """The wires that the body changes, as bits. It is known where there are moves."""
    arrived: dict[JobOp, Runs] = field(default_factory=dict[JobOp, Runs])
    """The callers that stand at their call, with the wires that they pass."""
    is_due: bool = False
    """Whether the scheduler has it on its agenda."""

    def only_reads(self, moves: Moves) -> bool:
        """Whether the body leaves the moved qubits as they are, so that their swaps are pairs."""
        return not any(self.changed >> wire & 1 for wire in moves.values())


@dataclass(eq=False, slots=True)
class Opening(Node):
    """A `within` on a spine, reached on given wires."""

    within: WithinOp
    scratch: range
    is_closed: bool = False
    """Whether every body below it is called only from below it."""


def shared_sites(nodes: Sequence[Node]) -> list[Site]:
    """Those with several callers, or with such a site below them. The others form private trees."""
    above_a_merge: set[Node | None] = set()
    found: list[Site] = []
    for node in reversed(nodes):
        if len(node.parents) > 1 or node in above_a_merge:
            above_a_merge.update(node.parents)
            if type(node) is Site:
                found.append(node)
    return found


def mark_closed(nodes: Sequence[Node]) -> None:
    """
    An opening is closed if the edge to it is a bridge. First parents span a tree, and the edge
    above a node is a bridge if no other edge has just one end in the node's subtree.
    """
    leaving: dict[Node | None, set[tuple[Node, int]]] = {}

    def toggle(node: Node | None, edges: set[tuple[Node, int]]) -> None:
        small, large = sorted((leaving.get(node, set()), edges), key=len)
        large ^= small
        leaving[node] = large

    for node in reversed(nodes):
        edges = leaving.pop(node, set())
        for index, parent in enumerate(node.parents[1:]):
            edges.add((node, index))
            toggle(parent, {(node, index)})
        if type(node) is Opening:
            node.is_closed = not edges
        toggle(node.parents[0], edges)
