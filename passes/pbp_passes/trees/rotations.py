"""
A table of rotations without a flag: 2^k rotations by the Walsh transform of its angles, and 2^k
CNOTs in Gray-code order (Möttönen et al., quant-ph/0407010).
"""

from __future__ import annotations

from bisect import bisect_left
from collections import ChainMap, Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import compress, count
from operator import add, sub
from typing import NamedTuple, TypeAlias

from xdsl.ir import SSAValue

from pbp_dialect.angles import Angle, common_denominator
from pbp_dialect.gates import PERIODS, PHASES, Gate, Kind, survive_export
from pbp_dialect.qgate import Controls
from pbp_passes.costs.prices import rotation_price
from pbp_passes.synthesis.algebra import bits
from pbp_passes.trees.nodes import Leaf, Node, Split
from pbp_passes.trees.tables import Entry, Table, totals


class Step(NamedTuple):
    gate: Gate
    targets: tuple[SSAValue, ...]
    controls: tuple[SSAValue, ...] = ()

    @property
    def cost(self) -> int:
        is_rotation = self.targets and self.gate.kind not in (Kind.X, Kind.H)
        return rotation_price(self.gate.turn) if is_rotation else len(self.controls)


_Key: TypeAlias = tuple[Kind, SSAValue | None]
"""An axis and a target. Phase gates have no target, since they treat it like one more control."""
_PHASES: _Key = Kind.PH, None
_Reached: TypeAlias = ChainMap[tuple[SSAValue, bool], int]
"""The last layer that tests a qubit on the path at hand, and with True the last that turns it."""


class _Layers:
    """
    Sorts rotations into few layers, each with one key, so that the gates of a layer commute. The
    last layer is filled first, and is for phases, since most of those can wait until the end.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self.layers: list[tuple[_Key, list[tuple[Entry, Angle]]]] = [(_PHASES, [])]
        self._indices = defaultdict[_Key, list[int]](list, {_PHASES: [0]})

    def add(self, node: Node, entry: Entry, floor: int, reached: _Reached) -> int:
        """Puts the gates of `node` into layer `floor` or further ones, and gives the furthest."""
        if isinstance(node, Leaf):
            return self._add_gate(node, entry, floor, reached)
        assert isinstance(node, Split)
        bit, (tested, values) = self._table.selects[node.qubit], entry
        last = floor = max(floor, reached.get((node.qubit, True), 0))
        # Gates under different states never meet.
        paths = {state: reached.new_child() for state in "01"}
        for arm in reversed(node.arms):
            inner = tested | bit, values | bit * (arm.state == "1")
            for child in reversed(arm.children):
                last = max(last, self.add(child, inner, floor, paths[arm.state]))
        for path in paths.values():
            path[node.qubit, False] = last
            for use, index in path.maps[0].items():
                reached[use] = max(index, reached.get(use, 0))
        return last

    def _add_gate(self, leaf: Leaf, entry: Entry, floor: int, reached: _Reached) -> int:
        gate, [target] = leaf.gate.data, leaf.targets
        turns, read = gate.kind not in PHASES, reached.get((target, False), 0)
        key = (gate.kind, target) if turns else _PHASES
        floor = max(floor, reached.get((target, True), 0), read * turns)
        if (at := bisect_left(indices := self._indices[key], floor)) == len(indices):
            indices.append(len(self.layers))
            self.layers.append((key, []))
        bit = 0 if turns else self._table.selects[target]
        self.layers[indices[at]][1].append(((entry[0] | bit, entry[1] | bit), gate.turn))
        reached[target, turns] = max(indices[at], read)
        return indices[at]


def multiplexed(table: Table, split: Split, outer: Controls, price: int) -> list[Step] | None:
    """The gates of `split`, which is `table`, under at most one control, for less than `price`."""
    turned = defaultdict[SSAValue | None, int](int)
    for (tested, _), (gate, [target], _) in table.gates:
        is_phase = gate.data.kind in PHASES
        if not (table.bit(target) if is_phase else gate.data.kind in PERIODS):
            return None
        turned[None if is_phase else target] |= tested
    if not table.affords(*turned.values()) or not all(map(table.bit, outer.qubits)):
        return None
    tested = sum([table.selects[qubit] for qubit in outer.qubits])
    sorter = _Layers(table)
    sorter.add(split, (tested, tested * (outer.states == "1")), 0, ChainMap())
    layers = [layer for layer in reversed(sorter.layers) if layer[1]]
    masks = [reduce(int.__or__, [entry[0] for entry, _ in gates]) for _, gates in layers]
    if not table.affords(*[mask & ~tested for mask in masks]):
        return None
    steps: list[Step] = []
    for ((kind, target), gates), mask in zip(layers, masks, strict=True):
        if not survive_export(*[angle for _, angle in gates]):
            return None
        selects = {qubit: bit for qubit, bit in table.selects.items() if bit & mask}
        angles = _walsh(gates, list(selects.values()))
        for step in (
            _turns(kind, target, [*selects], angles) if target else _phases([*selects], angles)
        ):
            if (price := price - step.cost) <= 0:
                return None
            steps.append(step)
    return steps


def _walsh(gates: list[tuple[Entry, Angle]], tested: list[int]) -> dict[int, Angle]:
    """The c that are not 0 in angle(x) = Σ c[s]·(-1)^(s·x), where s·x counts their shared 1s."""
    found = defaultdict[int, Angle](Angle)
    for part, numbers in zip(
        Angle._fields, zip(*[angle for _, angle in gates], strict=True), strict=True
    ):
        # In whole multiples of one unit, since fractions would be reduced at every step.
        scale, terms = common_denominator(numbers), Counter[Entry]()
        for (entry, _), number in zip(gates, numbers, strict=True):
            terms[entry] += number.numerator * scale // number.denominator
        sums = totals(terms, tested, add) if any(numbers) else []
        for _ in tested:
            sums = [*map(add, sums[::2], sums[1::2]), *map(sub, sums[::2], sums[1::2])]
        for code in compress(count(), sums):
            found[code] = found[code]._replace(**{part: Fraction(sums[code], scale << len(tested))})
    return found


def _gray_rank(code: int) -> int:
    return code and code ^ _gray_rank(code >> 1)


def _turns(
    kind: Kind, target: SSAValue, selects: Sequence[SSAValue], angles: dict[int, Angle]
) -> Iterator[Step]:
    """Turns by each angle while the parity of its selects is added to the target."""
    if kind is Kind.RX:
        yield Step(Gate(Kind.H), (target,))
        yield from _turns(Kind.RZ, target, selects, angles)
        yield Step(Gate(Kind.H), (target,))
        return
    added = 0
    gates = [(code, Gate.rotation(kind, angles[code])) for code in sorted(angles, key=_gray_rank)]
    for code, gate in [*[each for each in gates if not each[1].is_identity], (0, None)]:
        yield from [Step(Gate(Kind.X), (target,), (selects[at],)) for at in bits(added ^ code)]
        added = code
        if gate is not None:
            yield Step(gate, (target,))


def _phases(qubits: list[SSAValue], angles: dict[int, Angle]) -> Iterator[Step]:
    """Since (-1)^p = 1 - 2p, each parity p takes a phase gate on the last of its qubits."""
    offset = reduce(Angle.plus, angles.values(), Angle())
    if not (phase := Gate.rotation(Kind.GPHASE, offset)).is_identity:
        yield Step(phase, ())
    for index, qubit in enumerate(qubits):
        own = {s ^ 1 << index: angle.times(-2) for s, angle in angles.items() if s >> index == 1}
        yield from _turns(Kind.PH, qubit, qubits[:index], own)
