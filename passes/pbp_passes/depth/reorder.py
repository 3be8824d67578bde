"""
A list scheduler for runs of small gates.

The gates with the longest path behind them choose first, and each takes the earliest time at which
its qubits are free. So a gate can fill a gap between others that it commutes with.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import TypeAlias

from xdsl.ir import Block, Operation

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import GateOp
from pbp_dialect.qgate.shortcuts import operands_of, ops_of, set_ops
from pbp_passes.analysis.commutation import WALL, Axis, axes
from pbp_passes.analysis.lifetimes import successions
from pbp_passes.costs.timing import Clock, Timed, duration

Timing: TypeAlias = Callable[[Operation], Timed]

_SHORTEST_RUN = 4
_WINDOW = 512
"""Gaps are kept for so many layers, which makes the time for a gate constant."""


def is_small(op: Operation) -> bool:
    """Larger gates share scratch with their neighbours when they are lowered, so they stay."""
    if type(op) is not GateOp:
        return False
    controls = len(op.states.data)
    return controls < 2 or (controls == 2 and op.gate.data.kind in (Kind.X, Kind.Z))


def _levels(gates: Iterable[Timed]) -> list[int]:
    """When each gate would end if those that commute could share their qubits."""
    axis_of: dict[int, Axis] = {}
    starts: dict[int, int] = {}
    ends: dict[int, int] = {}
    levels: list[int] = []
    for _, wires, gate_axes, layers in gates:
        level = 0
        for wire, axis in zip(wires, gate_axes, strict=False):
            if axis is WALL or axis != axis_of.get(wire):
                axis_of[wire], starts[wire] = axis, ends.setdefault(wire, 0)
            if starts[wire] > level:
                level = starts[wire]
        level += layers
        for wire in wires:
            if ends[wire] < level:
                ends[wire] = level
        levels.append(level)
    return levels


@dataclass(slots=True)
class _Agenda:
    """When a wire is free for gates about its present axis."""

    start: int
    axis: Axis = WALL
    busy: int = 0
    """Bit k is set if layer `start` + k is taken."""


def _starts(gates: Sequence[Timed], order: list[int], ready: Clock) -> list[int]:
    agendas = {wire: _Agenda(time) for wire, time in ready.items()}
    starts = [0] * len(gates)
    for index in order:
        _, wires, gate_axes, layers = gates[index]
        own, start, busy = [agendas[wire] for wire in wires], 0, 0
        for agenda, axis in zip(own, gate_axes, strict=False):
            if axis is WALL or axis != agenda.axis:
                agenda.start += agenda.busy.bit_length()
                agenda.axis, agenda.busy = axis, 0
            if agenda.start > start:
                start = agenda.start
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


def _schedule(gates: Sequence[Timed], ready: Clock) -> list[Timed]:
    heights = _levels(reversed(gates))[::-1]
    order = sorted(range(len(gates)), key=_levels(gates).__getitem__)
    order.sort(key=heights.__getitem__, reverse=True)
    order.sort(key=_starts(gates, order, ready).__getitem__)
    return [gates[index] for index in order]


def _has_slack(gates: Sequence[Timed]) -> bool:
    """Whether the gates, on their own, take longer than the order of their stretches demands."""
    clock = Clock()
    clock.advance_by(gates)
    return max(clock.values(), default=0) > max(_levels(gates), default=0)


def _shortened(gates: list[Timed], clock: Clock, before: Clock, after: Clock) -> list[Timed] | None:
    """A new order, if that shortens the longest path. So much is left `before` and `after` them."""
    schedule, trial = _schedule(gates, clock.on(after)), clock.on(after)
    trial.advance_by(schedule)
    return schedule if trial.finish(after) < clock.finish(before) else None


def timing(block: Block, basis: str) -> Timing:
    """With the ancillas on the wires that they will share."""
    reused: dict[int, int] = {}
    for release, alloc in successions(block):
        reused[id(alloc.qubit)] = reused.get(id(release.qubit), id(release.qubit))

    def timed(op: Operation) -> Timed:
        qubits, gate_axes = axes(op)
        wires = [*map(id, qubits)]
        return op, [*map(reused.get, wires, wires)], gate_axes, duration(op, len(wires), basis)

    return timed


def reordered(
    ops: list[Operation], timed: Timing, is_small: Callable[[Operation], bool]
) -> list[Operation]:
    runs = [[*run] for _, run in groupby(ops, is_small)]

    @cache
    def gates_of(at: int) -> list[Timed]:
        return [timed(op) for op in runs[at] if operands_of(op)]

    long = (at for at, run in enumerate(runs) if len(run) >= _SHORTEST_RUN and is_small(run[0]))
    if not (movable := {at for at in long if _has_slack(gates_of(at))}):  # for speed
        return ops
    timed_runs = [(at, gates_of(at)) for at in range(len(runs))]
    left, clock, lefts = Clock(), Clock(), dict[int, tuple[Clock, Clock]]()
    for at, gates in reversed(timed_runs):
        after = left.on([wire for gate in gates for wire in gate[1]]) if at in movable else None
        left.advance_by(reversed(gates))
        if after:
            lefts[at] = left.on(after), after
    for at, gates in timed_runs:
        if schedule := _shortened(gates, clock, *lefts[at]) if at in movable else None:
            phases = [op for op in runs[at] if not operands_of(op)]
            runs[at] = [op for op, _, _, _ in schedule] + phases
        clock.advance_by(schedule or gates)
    return [op for run in runs for op in run]


def reorder(block: Block, basis: str) -> None:
    ops = ops_of(block)
    if (new := reordered(ops, timing(block, basis), is_small)) is not ops:
        set_ops(block, new)
