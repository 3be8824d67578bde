"""
Gathers equal rotations that can run side by side, and sends them through their Hamming weight.

A rotation about Z *floats*: it passes diagonal gates, and passes CNOTs as a phase on a parity of
qubits. The scan runs every op that the floating rotations can pass, in any order that the qubits
allow. When only ops are left that they cannot, the rotations in the way of the first one *land*,
each with all its equals. One that gains nothing by that stays where it stood.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import TypeAlias

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.angles import Angle
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import CallOp, GateAttr, GateOp
from pbp_dialect.qgate.shortcuts import operands_of, ops_of, set_ops
from pbp_passes.analysis.commutation import changed_by, touched_by
from pbp_passes.analysis.lifetimes import growth
from pbp_passes.rewriting import located
from pbp_passes.rotations.sharing import Tariff
from pbp_passes.rotations.turns import EIGHTHS, ByGate, Turn, global_phase, is_rotation, spelled
from pbp_passes.rotations.weights import Parity, ands_for, hosted, known_low_bit, phases_by_weight

_WIDEST, _MOST_ON_A_QUBIT = 32, 64
"""A CNOT stops the rotations rather than pass these limits, so that it takes constant time."""
_T_OF_AND = 4
_SPARE_T = 6
"""A predicted gain must be larger than this, since words differ in length."""


@dataclass(eq=False)
class _Kin:
    """The rotations with one base."""

    base: Angle
    tariff: Tariff
    floating: list[_Floating] = field(default_factory=list["_Floating"])
    _doublings: list[float] = field(default_factory=list[float])

    def price(self, bits: int) -> float:
        """Of the rotations on a weight of so many bits."""
        while (place := len(self._doublings)) < bits:
            doubled = Turn.of(Gate(Kind.PH, self.base.times(1 << place)))
            self._doublings.append(self.tariff.price(doubled.base))
        return sum(self._doublings[:bits])


@dataclass(eq=False, slots=True)
class _Floating:
    op: GateOp
    turn: Turn
    kin: _Kin
    qubits: dict[SSAValue, None]
    is_negated: bool

    @property
    def parity(self) -> Parity:
        return Parity(tuple(self.qubits), self.is_negated)


_Rotations: TypeAlias = dict[Operation, tuple[Turn, _Kin]]


def _resources(op: Operation) -> Sequence[Hashable]:
    """The lives of ancillas keep their order, and their place around calls, so the width stays."""
    touched = touched_by(op)
    return (*touched, None) if growth(op) or type(op) is CallOp else touched


def _is_linear(op: Operation) -> bool:
    return type(op) is GateOp and op.gate.data.kind is Kind.X and len(op.states.data) < 2


class _Scan:
    def __init__(
        self,
        ops: Sequence[Operation],
        rotations: _Rotations,
        measures: bool,
        room: float,
    ) -> None:
        self._ops, self._rotations, self._measures, self._room = ops, rotations, measures, room
        self._on: defaultdict[SSAValue, dict[_Floating, None]] = defaultdict(dict)
        self._ready: list[int] = []
        self._stopped: dict[int, None] = {}
        self._stopped_at: dict[SSAValue, int] = {}
        self.done: list[Operation] = []
        self.landed: dict[Operation, Turn] = {}

    def run(self) -> None:
        ops, ready, stopped = self._ops, self._ready, list[int]()
        following: list[list[int]] = [[] for _ in ops]
        waits, last = [0] * len(ops), dict[Hashable, int]()
        for index, op in enumerate(ops):
            for resource in _resources(op):
                if resource in last:
                    following[last[resource]].append(index)
                    waits[index] += 1
                last[resource] = index
            if not waits[index]:
                ready.append(index)
        while ready or stopped:
            if not ready:
                if (index := heappop(stopped)) in self._stopped:
                    for floating in self._in_the_way(ops[index]):
                        self._land(floating.kin)
            elif self._in_the_way(op := ops[index := heappop(ready)]):
                self._stopped[index] = None
                self._stopped_at.update(dict.fromkeys(changed_by(op), index))
                heappush(stopped, index)
            else:
                self._pass(op)
                for later in following[index]:
                    waits[later] -= 1
                    if not waits[later]:
                        heappush(ready, later)
        for kin in dict.fromkeys([kin for _, kin in self._rotations.values()]):
            self._land(kin)

    def _in_the_way(self, op: Operation) -> list[_Floating]:
        on = self._on
        found = [floating for qubit in changed_by(op) if qubit in on for floating in on[qubit]]
        if found and _is_linear(op) and len(found) <= _MOST_ON_A_QUBIT:
            return [floating for floating in found if len(floating.qubits) >= _WIDEST]
        return found

    def _pass(self, op: Operation) -> None:
        self.done.append(op)
        self._room -= growth(op)
        if type(op) is not GateOp:
            return
        if op in self._rotations:
            (turn, kin), [qubit] = self._rotations[op], op.targets
            kin.floating.append(new := _Floating(op, turn, kin, {qubit: None}, turn.is_backward))
            self._on[qubit][new] = None
        elif _is_linear(op):
            *controls, target = operands_of(op)
            for floating in self._on.get(target, ()):
                floating.is_negated ^= op.states.data != "1"
                for control in controls:
                    if control in floating.qubits:
                        del floating.qubits[control], self._on[control][floating]
                    else:
                        floating.qubits[control] = self._on[control][floating] = None

    def _land(self, kin: _Kin) -> None:
        group, kin.floating = kin.floating, []
        for floating in group:
            for qubit in floating.qubits:
                del self._on[qubit][floating]
                if (index := self._stopped_at.pop(qubit, None)) in self._stopped:
                    del self._stopped[index]
                    heappush(self._ready, index)
        for part in self._parts(group) if len(group) > 1 else ():
            parities = [each.parity for each in part]
            is_known = known_low_bit(parities) is not None
            if self._gain(kin, len(part)) + is_known * kin.price(1) > _SPARE_T:
                ops = phases_by_weight(kin.base, parities, self._measures)
                self.done += located(ops, part[0].op)
                self.landed.update({each.op: each.turn for each in part})

    def _gain(self, kin: _Kin, size: int) -> float:
        ands = ands_for(size) * _T_OF_AND * (1 if self._measures else 2)
        return size * kin.price(1) - kin.price(size.bit_length()) - ands

    def _parts(self, group: list[_Floating]) -> Iterator[list[_Floating]]:
        """As large as the ancillas allow, less the last few where those would add a bit."""
        queue = deque([group[index] for index, _ in hosted([each.parity for each in group])])
        while queue:
            part, copies, used = list[_Floating](), 0, set[SSAValue]()
            while queue:
                copies += used.issuperset(queue[0].qubits)
                if part and ands_for(len(part) + 1) + copies > self._room:
                    break
                used.update(queue[0].qubits)
                part.append(queue.popleft())
            kin = part[0].kin
            full = (1 << len(part).bit_length() - 1) - 1
            if (
                queue
                and full
                and self._gain(kin, full) / full > self._gain(kin, len(part)) / len(part)
            ):
                queue.extendleft(reversed(part[full:]))
                del part[full:]
            while len(part) > 1 and self._ancillas(part) > self._room:
                queue.appendleft(part.pop())
            yield part

    @staticmethod
    def _ancillas(part: Sequence[_Floating]) -> int:
        hosts = [host for _, host in hosted([each.parity for each in part])]
        return ands_for(len(part)) + hosts.count(None)


def _candidates(ops: Sequence[Operation], error: float) -> _Rotations:
    """The rotations that have an equal, and are too far from Clifford+T to be rounded."""
    turn_of = ByGate(Turn.of)
    turns = {op: turn_of(op.gate) for op in ops if type(op) is GateOp and is_rotation(op)}
    bases, runs = {id(turn): turn.base for turn in turns.values()}, Counter[Angle]()
    for key, count in Counter(map(id, turns.values())).items():
        runs[bases[key]] += count
    if max(runs.values(), default=0) < 2:  # for speed
        return {}
    tariff = Tariff(runs, error)
    kins = {base: _Kin(base, tariff) for base in runs if runs[base] > 1 and tariff.price(base) > 1}
    kin_of = {key: kins.get(base) for key, base in bases.items()}
    return {op: (turn, kin) for op, turn in turns.items() if (kin := kin_of[id(turn)])}


def _about_z(ops: Sequence[Operation], rotations: _Rotations) -> Iterator[Operation]:
    """`ops`, with the `rotations` turned to the Z axis. Their new ops take their entries."""
    for op in ops:
        if type(op) is GateOp and op in rotations and (turn := rotations[op][0]).to_z:
            [qubit], gate = op.targets, GateAttr(Gate(Kind.RZ, op.gate.data.angle))
            rotations[core := GateOp(gate, (qubit,))] = rotations.pop(op)
            yield from located([*spelled(turn.to_z, qubit), core, *spelled(turn.from_z, qubit)], op)
        else:
            yield op


def gather(block: Block, error: float, measures: bool, ancillas: int | None) -> bool:
    """Leaves ANDs that are not lowered. Whether it has changed the circuit."""
    if not (rotations := _candidates(old := ops_of(block), error)):
        return False
    ops = list(_about_z(old, rotations))
    scan = _Scan(ops, rotations, measures, math.inf if ancillas is None else ancillas)
    scan.run()
    new, phase = list[Operation](), Angle()
    for op in scan.done:
        if (turn := scan.landed.get(op)) is None:
            new.append(op)
        else:
            new += located(spelled(EIGHTHS[2 * turn.quarters], operands_of(op)[0]), op)
            phase = phase.plus(turn.phase)
    if scan.landed:
        set_ops(block, new + global_phase(phase))
    # The ops that were made in vain must give up their uses of the qubits.
    for op in set(ops).difference(old):
        if op.parent is None:
            op.erase()
    return bool(scan.landed)
