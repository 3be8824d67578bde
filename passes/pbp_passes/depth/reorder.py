"""
A list scheduler for runs of small gates.

The gates with the longest path behind them choose first, and each takes the earliest time at which
its qubits are free. So a gate can fill a gap between others that it commutes with.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from xdsl.ir import Block, Operation

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import GateOp, ReleaseOp
from pbp_passes.ancillas import successions
from pbp_passes.commutation import WALL, Axis, axes
from pbp_passes.depth.timing import Clock, duration

_SHORTEST_RUN = 4
_WINDOW = 512
"""Gaps are kept for so many layers, which makes the time for a gate constant."""


class _Gate(NamedTuple):
    op: Operation
    wires: list[int]
    axes: tuple[Axis, ...]
    layers: int


def _is_small(op: Operation) -> bool:
    """Larger gates share scratch with their neighbours when they are lowered, so they stay."""
    if type(op) is not GateOp:
        return False
    controls = len(op.states.data)
    return controls < 2 or (controls == 2 and op.gate.data.kind in (Kind.X, Kind.Z))


def _levels(gates: Iterable[_Gate]) -> list[int]:
    """When each gate would end if those that commute could share their qubits."""
    axis_of: dict[int, Axis] = {}
    start, end = Clock(), Clock()
    levels: list[int] = []
    for _, wires, gate_axes, layers in gates:
        level = 0
        for wire, axis in zip(wires, gate_axes, strict=True):
            if axis is WALL or axis != axis_of.get(wire):
                axis_of[wire], start[wire] = axis, end[wire]
            level = max(level, start[wire])
        level += layers
        for wire in wires:
            end[wire] = max(end[wire], level)
        levels.append(level)
    return levels


@dataclass(slots=True)
class _Agenda:
    """When a wire is free for gates about its present axis."""

    start: int
    axis: Axis = WALL
    busy: int = 0
    """Bit k is set if layer `start` + k is taken."""


def _starts(gates: Sequence[_Gate], order: list[int], ready: Clock) -> list[int]:
    agendas = {wire: _Agenda(time) for wire, time in ready.items()}
    starts = [0] * len(gates)
    for index in order:
        _, wires, gate_axes, layers = gates[index]
        own, start, busy = [agendas[wire] for wire in wires], 0, 0
        for agenda, axis in zip(own, gate_axes, strict=True):
            if axis is WALL or axis != agenda.axis:
                agenda.start += agenda.busy.bit_length()
                agenda.axis, agenda.busy = axis, 0
            start = max(start, agenda.start)
        for agenda in own:
            busy |= agenda.busy >> (start - agenda.start)
        for _ in range(layers - 1):
            busy |= busy >> 1
        starts[index] = start = start + (~busy & (busy + 1)).bit_length() - 1
        for agenda in own:
            if (excess := start - agenda.start - _WINDOW) > 0:
                agenda.start += excess
                agenda.busy >>= excess
            agenda.busy |= ((1 << layers) - 1) << (start - agenda.start)
    return starts


def _schedule(gates: Sequence[_Gate], ready: Clock) -> list[int]:
    heights = _levels(reversed(gates))[::-1]
    urgency = [(-height, level) for height, level in zip(heights, _levels(gates), strict=True)]
    order = sorted(range(len(gates)), key=urgency.__getitem__)
    return sorted(order, key=_starts(gates, order, ready).__getitem__)


def _longest_path(gates: Iterable[_Gate], ready: Clock, rest: Clock) -> int:
    clock = ready.on(set(ready))
    for _, wires, _, layers in gates:
        clock.advance(wires, layers)
    return max(time + rest[wire] for wire, time in clock.items())


def _rearrange(block: Block, gates: Sequence[_Gate], order: list[int]) -> None:
    """Gives each wire its gates in `order`, and moves a gate only when an earlier one needs it."""
    needs: list[list[int]] = [[] for _ in gates]
    last: dict[int, int] = {}
    for index in order:
        for wire in gates[index].wires:
            if wire in last:
                needs[index].append(last[wire])
            last[wire] = index
    is_placed = [False] * len(gates)
    for first, gate in enumerate(gates):
        stack = [first]
        while stack:
            if needs[index := stack[-1]]:
                stack.append(needs[index].pop())
                continue
            if stack.pop() != first and not is_placed[index]:
                block.insert_op_before(block.detach_op(gates[index].op), gate.op)
            is_placed[index] = True


def reorder(block: Block, basis: str) -> None:
    runs = [(is_small, list(ops)) for is_small, ops in groupby(block.ops, _is_small)]
    if not any(is_small and len(ops) >= _SHORTEST_RUN for is_small, ops in runs):  # for speed
        return
    reused: dict[int, int] = {}
    for release, alloc in successions(block):
        reused[id(alloc.qubit)] = reused.get(id(release.qubit), id(release.qubit))

    def timed(op: Operation) -> _Gate:
        qubits, gate_axes = axes(op)
        wires = [reused.get(qubit, qubit) for qubit in map(id, qubits)]
        return _Gate(op, wires, gate_axes, duration(op, len(wires), basis))

    # From the back: how much is left to do on its wires after each run that may move.
    clock, parts = Clock(), list[tuple[list[_Gate], Clock | None]]()
    for is_small, ops in reversed(runs):
        gates = [timed(op) for op in ops if op.operands and type(op) is not ReleaseOp]
        may_move = is_small and len(gates) >= _SHORTEST_RUN
        wires = {wire for gate in gates for wire in gate.wires} if may_move else None
        parts.append((gates, clock.on(wires) if wires else None))
        for gate in reversed(gates):
            clock.advance(gate.wires, gate.layers)

    clock = Clock()
    for gates, rest in reversed(parts):
        if rest is not None:
            ready = clock.on(set(rest))
            order = _schedule(gates, ready)
            moved = [gates[index] for index in order]
            if _longest_path(moved, ready, rest) < _longest_path(gates, ready, rest):
                _rearrange(block, gates, order)
                gates = moved
        for gate in gates:
            clock.advance(gate.wires, gate.layers)
