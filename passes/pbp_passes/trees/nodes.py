"""Decision trees over gates, and what they cost."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from xdsl.dialects.builtin import LocationAttr
from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import PAULIS
from pbp_dialect.qgate import GateAttr
from pbp_passes.costs.prices import AND, TOFFOLI, controlled_price


class Leaf(NamedTuple):
    """A gate, under the conditions of the arms around it."""

    gate: GateAttr
    targets: tuple[SSAValue, ...]
    location: LocationAttr


@dataclass(eq=False, slots=True)
class Arm:
    state: str
    children: list[Node] = field(default_factory=list["Node"])
    held: list[SSAValue] = field(default_factory=list[SSAValue])
    """Flags that equal the arm's condition, and that some op inside it reads as qubits."""


@dataclass(eq=False, slots=True)
class Split:
    """Runs its arms in order, each where `qubit` has its state. Nothing inside changes `qubit`."""

    qubit: SSAValue
    arms: list[Arm]
    is_root: bool = False
    """Whether it ignores the conditions of the arms around it."""


Node: TypeAlias = Leaf | Split | Operation
"""An op stands for itself, with its own controls."""


def cost(nodes: list[Node], is_controlled: bool) -> int:
    """The cost of a shallow tree of one-qubit gates, under one control or none."""
    total = 0
    for node in nodes:
        if isinstance(node, Leaf):
            total += controlled_price(node.gate.data) if is_controlled else 0
        elif isinstance(node, Split):
            total += sum([cost(arm.children, True) for arm in node.arms])
            total += _split_cost(node.arms) if is_controlled else 0
    return total


def _split_cost(arms: list[Arm]) -> int:
    is_light = any(map(is_one_pauli, arms))
    if len(arms) == 1:
        return TOFFOLI - 1 if is_light else 2 * AND
    return 2 * AND + (1 if is_light else 2)


def is_one_pauli(arm: Arm) -> bool:
    if len(arm.children) != 1:
        return False
    [child] = arm.children
    return isinstance(child, Leaf) and child.gate.data.kind in PAULIS
