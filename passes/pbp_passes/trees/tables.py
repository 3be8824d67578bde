"""
A subtree whose gates all commute is a table: only the total for each value of its qubits counts.
Rebuilding it from those totals makes its cost independent of how it was written.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce

from xdsl.ir import SSAValue

from pbp_dialect.gates import PERIODS, PHASES, Kind
from pbp_passes.trees.nodes import Arm, Leaf, Node, Split

REFLECTIONS = frozenset({Kind.X, Kind.Y, Kind.Z, Kind.H})
_MAX_QUBITS = 22
_ENTRIES_PER_GATE = 16
"""A sparser table is cheaper as the tree that it is."""


@dataclass
class Table:
    selects: dict[SSAValue, int] = field(default_factory=dict[SSAValue, int])
    """The qubits that it branches on, each with its bit in the number of an entry."""
    gates: list[tuple[int, int, Leaf]] = field(default_factory=list[tuple[int, int, Leaf]])
    """Each gate, after the bits that it tests and the values that those must have."""
    axes: dict[SSAValue, Kind] = field(default_factory=dict[SSAValue, Kind])
    is_mixed: bool = False
    """Whether some target also turns about other axes, so that only its `layers` are tables."""

    def bit(self, qubit: SSAValue) -> int:
        return self.selects.setdefault(qubit, 1 << len(self.selects))

    def tested(self, target: SSAValue) -> int:
        """The bits that the gates on `target` test."""
        masks = {bits for bits, _, leaf in self.gates if leaf.targets[0] is target}
        return reduce(int.__or__, masks, 0)

    @property
    def is_dense(self) -> bool:
        return 1 << len(self.selects) <= _ENTRIES_PER_GATE * len(self.gates)

    def entries(self, tested: int, values: int) -> Iterator[int]:
        free = rest = (1 << len(self.selects)) - 1 & ~tested
        while rest:
            yield values | rest
            rest = rest - 1 & free
        yield values

    def take(self, node: Node, tested: int = 0, values: int = 0) -> bool:
        """Adds the gates of `node`. False if two may not commute, unless both are rotations."""
        if isinstance(node, Leaf):
            self.gates.append((tested, values, node))
            return self._fits_axis(node)
        if not isinstance(node, Split) or (node.is_root and tested):
            return False
        bit = self.bit(node.qubit)
        if len(self.selects) > _MAX_QUBITS or bit & tested:
            return False
        return all(
            not arm.held
            and all(
                self.take(child, tested | bit, values | bit * (arm.state == "1"))
                for child in arm.children
            )
            for arm in node.arms
        )

    def _fits_axis(self, leaf: Leaf) -> bool:
        kind = _axis(leaf)
        if kind in (Kind.SWAP, Kind.OPAQUE, Kind.GPHASE):
            return False
        axis = self.axes.setdefault(target := leaf.targets[0], kind)
        if axis is kind:
            return True
        if {axis, kind} == {Kind.Z, Kind.PH}:
            self.axes[target] = Kind.PH
            return True
        self.is_mixed = True
        return axis in PERIODS and kind in PERIODS

    def layers(self) -> list[Table] | None:
        """
        Tables that equal this one in turn, if a few are enough. Each has one target and one axis,
        but for the last, which has the phase gates on the selects.
        """
        layers, phases = list[Table](), Table(dict(self.selects))
        # For each target and entry, the layer of its last gate.
        reached = {target: [0] * (1 << len(self.selects)) for target in self.axes}
        for gate in self.gates:
            tested, values, leaf = gate
            [target], axis = leaf.targets, _axis(leaf)
            if target in self.selects:
                if axis not in PHASES:
                    return None
                phases.axes[target] = Kind.PH
                phases.gates.append(gate)
                continue
            entries = list(self.entries(tested, values))
            index = max(reached[target][entry] for entry in entries)
            while index < len(layers) and layers[index].axes != {target: axis}:
                index += 1
            if index == len(layers):
                layers.append(Table(dict(self.selects), [], {target: axis}))
            layers[index].gates.append(gate)
            for entry in entries:
                reached[target][entry] = index
            if len(layers) << len(self.selects) > _ENTRIES_PER_GATE * len(self.gates):  # for speed
                return None
        return [*layers, phases]


def _axis(leaf: Leaf) -> Kind:
    """Z is a reflection, and the other phase gates are rotations."""
    kind = leaf.gate.data.kind
    return Kind.PH if kind in PHASES and kind is not Kind.Z else kind


def lookups(table: Table) -> list[list[Node]]:
    """Two trees for a table of reflections. Davio's suits dense data, and Shannon's long runs."""
    leaves = {leaf.targets[0]: leaf for _, _, leaf in table.gates}
    bits = {target: 1 << index for index, target in enumerate(leaves)}
    words = [0] * (1 << len(table.selects))
    for tested, values, leaf in table.gates:
        bit = bits[leaf.targets[0]]
        for entry in table.entries(tested, values):
            words[entry] ^= bit
    builder = _Builder(list(table.selects), list(leaves.values()))
    return [builder.nodes(*expand(words, 0)) for expand in (builder.davio, builder.shannon)]


class _Builder:
    """Each expansion gives the word that all entries get, and the splits that correct it."""

    def __init__(self, selects: list[SSAValue], leaves: list[Leaf]) -> None:
        self._selects, self._leaves = selects, leaves

    def nodes(self, word: int, splits: list[Node]) -> list[Node]:
        return [*[leaf for index, leaf in enumerate(self._leaves) if word >> index & 1], *splits]

    def davio(self, words: list[int], depth: int) -> tuple[int, list[Node]]:
        """Applies the first half everywhere, and the difference where the qubit is 1."""
        if len(words) == 1 or not any(words):
            return words[0], []
        low, high = words[::2], words[1::2]
        word, splits = self.davio(low, depth + 1)
        change = [a ^ b for a, b in zip(low, high, strict=True)]
        if children := self.nodes(*self.davio(change, depth + 1)):
            splits.append(Split(self._selects[depth], [Arm("1", children)]))
        return word, splits

    def shannon(self, words: list[int], depth: int) -> tuple[int, list[Node]]:
        if len(words) == 1:
            return words[0], []
        low, high = words[::2], words[1::2]
        if low == high:
            return self.shannon(low, depth + 1)
        halves = self.shannon(low, depth + 1), self.shannon(high, depth + 1)
        # A half that is one word needs no arm once that word has moved up.
        plain = [own for own, splits in halves if not splits]
        word = min(plain, key=int.bit_count, default=halves[0][0] & halves[1][0])
        arms = [
            Arm(state, children)
            for state, (own, splits) in zip("01", halves, strict=True)
            if (children := self.nodes(own ^ word, splits))
        ]
        return word, [Split(self._selects[depth], arms)]
