"""
A table of rotations without a flag: 2^k rotations by the Walsh transform of its angles, and 2^k
CNOTs in Gray-code order (Möttönen et al., quant-ph/0407010). The angles stay exact.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from xdsl.ir import SSAValue

from pbp_dialect.angles import Angle
from pbp_dialect.gates import PERIODS, Gate, Kind, survive_export
from pbp_dialect.qgate import Controls
from pbp_passes.costs.prices import rotation_price
from pbp_passes.trees.tables import Table


class Step(NamedTuple):
    gate: Gate
    targets: tuple[SSAValue, ...]
    controls: tuple[SSAValue, ...] = ()

    @property
    def cost(self) -> int:
        is_rotation = self.targets and self.gate.kind not in (Kind.X, Kind.H)
        return rotation_price(self.gate.turn) if is_rotation else len(self.controls)


def multiplexed(table: Table, outer: Controls) -> list[Step] | None:
    """The gates of `table` under at most one `outer` control, if it holds only rotations."""
    if table.is_mixed:
        return _in_layers(table, outer)
    axes = table.axes
    phased = [target for target, axis in axes.items() if axis in (Kind.PH, Kind.Z)]
    turned = [target for target in axes if target not in phased]
    if any(axes[target] not in PERIODS for target in turned):
        return None
    turned.sort(key=lambda target: table.tested(target).bit_count())
    if not _can_sort_by_target(table, turned):
        return None
    if not survive_export(*[leaf.gate.data.turn for _, _, leaf in table.gates]):
        return None
    for qubit, state in zip(*outer, strict=True):
        bit = table.bit(qubit)
        table.gates = [(t | bit, v | bit * (state == "1"), leaf) for t, v, leaf in table.gates]
    steps: list[Step] = []
    for target in turned:
        gates = [(t, v, leaf.gate.data) for t, v, leaf in table.gates if leaf.targets[0] is target]
        steps += _turns(axes[target], target, list(table.selects), _walsh(table, gates))
    if phased:
        # A phase gate treats its target like one more control.
        gates = [
            (t | table.bit(leaf.targets[0]), v | table.bit(leaf.targets[0]), leaf.gate.data)
            for t, v, leaf in table.gates
            if leaf.targets[0] in phased
        ]
        if not table.is_dense:
            return None
        steps += _phases(list(table.selects), _walsh(table, gates))
    return steps


def _in_layers(table: Table, outer: Controls) -> list[Step] | None:
    if (layers := table.layers()) is None:
        return None
    steps: list[Step] = []
    for layer in layers:
        if (own := multiplexed(layer, outer)) is None:
            return None
        steps += own
    return steps


def _can_sort_by_target(table: Table, turned: list[SSAValue]) -> bool:
    """
    Whether the gates can be sorted by target, with the phases last. A qubit may be turned and then
    branched on, as when a state is prepared, but on no path the other way round.
    """
    later = 0
    for target in reversed(turned):
        bit, own = table.selects.get(target, 0), table.tested(target)
        later |= bit
        if own & later:
            return False
        # The values of its own selects under which some gate has read the target so far.
        read: set[int] = set()
        for tested, values, leaf in table.gates if bit else ():
            cases = table.entries(tested | ~own, values & own)
            if tested & bit:
                read.update(cases)
            elif leaf.targets[0] is target and not read.isdisjoint(cases):
                return False
    return True


def _walsh(table: Table, gates: list[tuple[int, int, Gate]]) -> list[Angle]:
    """The c with angle(x) = Σ c[s]·(-1)^(s·x), where s·x counts the 1s that s and x share."""
    angles = [Angle()] * (1 << len(table.selects))
    for tested, values, gate in gates:
        for entry in table.entries(tested, values):
            angles[entry] = angles[entry].plus(gate.turn)
    for _ in table.selects:
        pairs = list(zip(angles[::2], angles[1::2], strict=True))
        angles = [a.plus(b) for a, b in pairs] + [a.plus(b.times(-1)) for a, b in pairs]
    return [angle.times(Fraction(1, len(angles))) for angle in angles]


def _turns(
    kind: Kind, target: SSAValue, selects: Sequence[SSAValue], angles: Sequence[Angle]
) -> Iterator[Step]:
    """Turns by each angle while the parity of its selects is added to the target."""
    if kind is Kind.RX:
        yield Step(Gate(Kind.H), (target,))
        yield from _turns(Kind.RZ, target, selects, angles)
        yield Step(Gate(Kind.H), (target,))
        return
    added = 0
    codes = [index ^ index >> 1 for index in range(len(angles))]
    gates = [(code, Gate.rotation(kind, angles[code])) for code in codes]
    for code, gate in [*[each for each in gates if not each[1].is_identity], (0, None)]:
        for index, select in enumerate(selects):
            if (added ^ code) >> index & 1:
                yield Step(Gate(Kind.X), (target,), (select,))
        added = code
        if gate is not None:
            yield Step(gate, (target,))


def _phases(qubits: list[SSAValue], angles: list[Angle]) -> Iterator[Step]:
    """Since (-1)^p = 1 - 2p, each parity p takes a phase gate on the last of its qubits."""
    offset = Angle()
    for angle in angles:
        offset = offset.plus(angle)
    if not (phase := Gate.rotation(Kind.GPHASE, offset)).is_identity:
        yield Step(phase, ())
    for index, qubit in enumerate(qubits):
        own = [angle.times(-2) for angle in angles[1 << index : 2 << index]]
        yield from _turns(Kind.PH, qubit, qubits[:index], own)
