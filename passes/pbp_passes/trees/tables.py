"""
A subtree whose gates all commute is a table: only the total for each value of its qubits counts.
Rebuilding it from those totals makes its cost independent of how it was written.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from typing import TypeAlias

from xdsl.ir import SSAValue

from pbp_passes.synthesis.algebra import bits
from pbp_passes.trees.nodes import Arm, Leaf, Node, Split

_MAX_QUBITS = 22
_ENTRIES_PER_GATE = 16
"""A sparser table is cheaper as the tree that it is."""
_BITS_PER_GATE = 256
"""Rebuilding takes time for each target of each entry."""

Entry: TypeAlias = tuple[int, int]
"""The bits that a gate tests, and the values that those must have."""


@dataclass
class Table:
    selects: dict[SSAValue, int] = field(default_factory=dict[SSAValue, int])
    """The qubits that it branches on, each with its bit in the number of an entry."""
    gates: list[tuple[Entry, Leaf]] = field(default_factory=list[tuple[Entry, Leaf]])
    depths: Counter[SSAValue] = field(default_factory=Counter[SSAValue])
    """For each of `selects`, the most splits that lie above one on it."""

    def bit(self, qubit: SSAValue) -> int | None:
        """None for one qubit too many."""
        if qubit not in self.selects and len(self.selects) < _MAX_QUBITS:
            self.selects[qubit] = 1 << len(self.selects)
        return self.selects.get(qubit)

    def affords(self, *masks: int) -> bool:
        """Whether its gates are enough for one full table on each of these sets of bits."""
        return sum([1 << mask.bit_count() for mask in masks]) <= _ENTRIES_PER_GATE * len(self.gates)

    def take(self, node: Node, tested: int = 0, values: int = 0) -> bool:
        """Adds the gates of `node`. False unless all are one-qubit gates, under few qubits."""
        if isinstance(node, Leaf):
            self.gates.append(((tested, values), node))
            return len(node.targets) == 1
        if not isinstance(node, Split) or (node.is_root and tested):
            return False
        if (bit := self.bit(node.qubit)) is None or bit & tested:
            return False
        self.depths[node.qubit] = max(self.depths[node.qubit], tested.bit_count())
        return all(
            not arm.held
            and all(
                self.take(child, tested | bit, values | bit * (arm.state == "1"))
                for child in arm.children
            )
            for arm in node.arms
        )


def totals(terms: dict[Entry, int], tested: list[int], add: Callable[[int, int], int]) -> list[int]:
    """For each value of the `tested` bits, the first lowest, the sum of the terms that hold."""
    if not terms or not tested:
        return [reduce(add, terms.values(), 0)] * (1 << len(tested))
    bit, *rest = tested
    parts: tuple[dict[Entry, int], ...] = {}, {}, {}
    for entry, term in terms.items():
        parts[bool(entry[1] & bit) if entry[0] & bit else 2][entry] = term
    low, high, both = [totals(part, rest, add) for part in parts]
    sums = low + high
    sums[::2], sums[1::2] = map(add, low, both), map(add, high, both)
    return sums


def lookups(table: Table) -> list[list[Node]]:
    """
    Two trees, if `table` has one reflection for each target. Davio's suits dense data, and
    Shannon's long runs.
    """
    leaves = {leaf.targets[0]: leaf for _, leaf in table.gates}
    if len(leaves) << len(table.selects) > _BITS_PER_GATE * len(table.gates):
        return []
    places = {target: index for index, target in enumerate(leaves)}
    terms = Counter[Entry]()
    for entry, (gate, [target], _) in table.gates:
        kind = gate.data.reflection
        if not kind or kind is not leaves[target].gate.data.reflection or target in table.selects:
            return []
        terms[entry] ^= 1 << places[target]
    # The most tested first, so that the order in which the gates were written does not matter.
    tests = {q: sum([tested & bit > 0 for tested, _ in terms]) for q, bit in table.selects.items()}
    selects = sorted(tests, key=lambda qubit: (-tests[qubit], table.depths[qubit]))
    words = totals(terms, [table.selects[qubit] for qubit in selects], int.__xor__)
    builder = _Builder(selects, list(leaves.values()))
    return [builder.nodes(*expand(words, 0)) for expand in (builder.davio, builder.shannon)]


class _Builder:
    """Each expansion gives the word that all entries get, and the splits that correct it."""

    def __init__(self, selects: list[SSAValue], leaves: list[Leaf]) -> None:
        self._selects, self._leaves = selects, leaves

    def nodes(self, word: int, splits: list[Node]) -> list[Node]:
        return [*[self._leaves[index] for index in bits(word)], *splits]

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
