"""Replaces the rotations of a circuit and its blocks by words of Clifford+T gates."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple, TypeAlias, cast

from xdsl.ir import Operation
from xdsl.utils.lexer import Location

from pbp_dialect.angles import Angle
from pbp_dialect.errors import PBPError, locate
from pbp_dialect.gates import NAMED_PHASES, Gate, Kind
from pbp_dialect.qgate import (
    CallOp,
    CircuitOp,
    ConditionalOp,
    GateAttr,
    GateOp,
    LookupOp,
    MeasureOp,
)
from pbp_dialect.qgate.shortcuts import operands_of, ops_of, set_ops
from pbp_passes.analysis.lifetimes import growth
from pbp_passes.lookups import counts_of
from pbp_passes.rotations.distances import Approximation
from pbp_passes.rotations.sharing import approximations
from pbp_passes.rotations.turns import (
    EIGHTHS,
    NAMED,
    ByGate,
    Turn,
    Word,
    global_phase,
    is_rotation,
)
from pbp_passes.size import check_size

Blocks: TypeAlias = Iterator[tuple[CircuitOp, bool]]
"""Callees first, and then the main circuit, which comes with True."""

_HELD_OPS = 200_000
_EIGHTHS_OF = {kind: cast(int, angle.eighths) for kind, angle in NAMED_PHASES.items()}


class _Contents(NamedTuple):
    rotations: Counter[Angle]
    """By their base."""
    calls: Counter[str]


class _Census:
    """How often each rotation runs. It holds no circuit."""

    def __init__(self) -> None:
        self._turn = ByGate(Turn.of)
        self._rotating: dict[str, _Contents] = {}
        self._first: Location | None = None
        self._measures = False

    def add(self, circuit: CircuitOp, is_main: bool) -> bool:
        """Whether it runs any rotation. The blocks that it calls must have been added."""
        contents, turns, counts = _Contents(Counter(), Counter()), dict[int, Turn](), Counter[int]()
        for op in ops_of(circuit.body.block):
            if is_rotation(op):
                turn = self._turn(cast(GateOp, op).gate)
                turns[id(turn)], self._first = turn, self._first or locate(op)
                counts[id(turn)] += 1
            elif type(op) is CallOp and op.callee.data in self._rotating:
                contents.calls[op.callee.data] += op.times.data
            elif type(op) is MeasureOp or (type(op) is LookupOp and counts_of(op).measurements):
                self._measures = True
        for key, count in counts.items():
            contents.rotations[turns[key].base] += count
        if any(contents):
            self._rotating[_name(circuit, is_main)] = contents
        return any(contents)

    def __contains__(self, name: str) -> bool:
        return name in self._rotating

    def approximations(self, error: float) -> dict[Angle, Approximation]:
        calls, runs = Counter({"": 1}), Counter[Angle]()
        for name, contents in reversed(self._rotating.items()):
            # A block that nothing calls is still written in the basis.
            times = max(1, calls[name])
            calls.update({callee: times * count for callee, count in contents.calls.items()})
            runs.update({base: times * count for base, count in contents.rotations.items()})
        # An outcome can turn the part of an error that flips an ancilla into a phase. Then the two
        # parts add up, and not their squares.
        error /= math.sqrt(2) if self._measures else 1
        try:
            return approximations(runs, error) if runs else {}
        except PBPError as refusal:
            refusal.location = None if isinstance(refusal, ImportError) else self._first
            raise


def _name(circuit: CircuitOp, is_main: bool) -> str:
    return "" if is_main or circuit.sym_name is None else circuit.sym_name.data


def _shortened(word: Word) -> Word:
    """Without two H or X in a row, and with each run of phase gates as one or two."""
    while True:
        short: list[Kind] = []
        for kind, run in groupby(word, lambda kind: None if kind in _EIGHTHS_OF else kind):
            if kind is None:
                short += EIGHTHS[sum(map(_EIGHTHS_OF.__getitem__, run)) % 8]
            else:
                short += [kind] * (len(list(run)) % 2)
        if len(short) == len(word):
            return tuple(short)
        word = tuple(short)


class _Spelling(NamedTuple):
    gates: list[GateAttr]
    phase: Angle


class _Writer:
    def __init__(self, found: Mapping[Angle, Approximation]) -> None:
        self._found = found
        self._spelling = ByGate(self._spelled)
        self.is_exact = not any(each.distance for each in found.values())

    def _spelled(self, gate: Gate) -> _Spelling:
        turn = Turn.of(gate)
        word, phase, _ = self._found[turn.base]
        flip = (Kind.X,) * turn.is_backward
        if flip and word == (Kind.T,):
            flip, word, phase = (), (Kind.TDG,), phase.plus(NAMED_PHASES[Kind.T])
        whole = (*turn.to_z, *EIGHTHS[2 * turn.quarters], *flip, *word, *flip, *turn.from_z)
        return _Spelling([NAMED[kind] for kind in _shortened(whole)], turn.phase.plus(phase))

    def size(self, circuit: CircuitOp) -> int:
        return sum(
            len(self._spelling(cast(GateOp, op).gate).gates)
            if is_rotation(op)
            else bool(operands_of(op)) and not growth(op)
            for op in ops_of(circuit.body.block)
        )

    def rewrite(self, circuit: CircuitOp) -> None:
        new, phases, counts = list[Operation](), dict[int, Angle](), Counter[int]()
        for op in ops_of(circuit.body.block):
            if type(op) is GateOp and is_rotation(op):
                gates, phase = self._spelling(op.gate)
                targets, at = op.targets, op.location
                new += [GateOp(gate, targets, location=at) for gate in gates]
            elif type(op) is GateOp and op.gate.data.kind is Kind.GPHASE:
                phase = op.gate.data.angle
            else:
                new += self._conditional(op) if type(op) is ConditionalOp else [op]
                continue
            phases[id(phase)] = phase
            counts[id(phase)] += 1
        total = Angle()
        for key, count in counts.items():
            total = total.plus(phases[key].times(count)).reduced(2)
        set_ops(circuit.body.block, new + global_phase(total))

    def _conditional(self, op: ConditionalOp) -> list[Operation]:
        if not is_rotation(op):
            return [op]
        gates, phase = self._spelling(op.gate)
        outcome, targets, at = op.outcome, op.targets, op.location
        return [
            *[ConditionalOp(outcome, gate, targets, location=at) for gate in gates],
            ConditionalOp(outcome, GateAttr(Gate.rotation(Kind.GPHASE, phase)), (), location=at),
        ]


def approximate(circuit: CircuitOp, error: float, max_gates: int) -> bool:
    """Whether the circuit has become inexact."""
    census = _Census()
    parts = [part for part in circuit.blocks.values() if census.add(part, is_main=False)]
    parts += [circuit] * census.add(circuit, is_main=True)
    if not parts:
        return False
    writer = _Writer(census.approximations(error))
    check_size(sum(map(writer.size, [*circuit.blocks.values(), circuit])), max_gates, circuit)
    for part in parts:
        writer.rewrite(part)
    return not writer.is_exact


def approximated(blocks: Callable[[], Blocks], error: float, max_gates: int) -> Blocks:
    """
    `approximate`, for a reader that drops each block. A share is known only after the last, so the
    blocks that rotate wait until then. If they are too large for that, they are compiled again.
    """
    census, held, size = _Census(), deque[tuple[CircuitOp, bool]](), 0
    for circuit, is_main in blocks():
        if not census.add(circuit, is_main):
            yield circuit, is_main
            continue
        held.append((circuit, is_main))
        if (size := size + len(circuit.body.block.ops)) > _HELD_OPS:
            held.clear()
    writer = _Writer(census.approximations(error))
    waiting = (held.popleft() for _ in range(len(held))) if size <= _HELD_OPS else blocks()
    for circuit, is_main in waiting:
        if _name(circuit, is_main) in census:
            check_size(writer.size(circuit), max_gates, circuit)
            writer.rewrite(circuit)
            yield circuit, is_main
