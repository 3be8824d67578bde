"""Counts each block of a circuit once, and folds the counts over the graph of calls."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from pbp_dialect.gates import PERIODS, PHASES, Gate
from pbp_dialect.netlist import (
    Netlist,
    WiredCall,
    WiredConditional,
    WiredGate,
    WiredLookup,
    WiredMeasurement,
)
from pbp_dialect.qgate import CircuitOp, LookupOp


@dataclass(slots=True)
class Tally:
    """Of one circuit, with all that it calls."""

    inputs: int = 0
    ancillas: int = 0
    outcomes: int = 0
    by_kind: Counter[str] = field(default_factory=Counter[str])
    t: int = 0
    rotations: int = 0
    depth: int = 0
    t_depth: int = 0
    rotation_depth: int = 0
    has_exact_depths: bool = True
    """A call is taken to hold all its wires for its whole depth, so with one these are bounds."""
    calls: Counter[str] = field(default_factory=Counter[str])
    """How often it calls each block itself."""


@dataclass(slots=True)
class _Sort:
    """One gate under some number of controls, and how often the circuit has it."""

    name: str
    is_t: bool
    is_rotation: bool
    count: int = 0

    @staticmethod
    def of(gate: Gate, controls: int) -> _Sort:
        name = ("c" * controls if controls < 3 else f"c{controls}") + gate.kind
        if gate.kind not in PERIODS and gate.kind not in PHASES:
            return _Sort(name, False, False)
        if (eighths := gate.turn.eighths) is None:
            return _Sort(name, False, True)
        # Each control doubles the least turn that is a Clifford gate, up to the period.
        is_clifford = not eighths % min(2 << controls, 4 * PERIODS.get(gate.kind, 2))
        return _Sort(name, not is_clifford and not controls, not is_clifford and controls > 0)


_Clock = tuple[int, int, int]
"""The most gates, T gates and rotations on any path to some place."""


class Tallies(dict[str, Tally]):
    """Those of blocks, by name. It holds no circuit, so a block can be dropped once it is added."""

    def add(self, block: CircuitOp) -> None:
        """Needs the blocks that it calls."""
        assert block.sym_name is not None
        self[block.sym_name.data] = self._counted(Netlist(block, self), is_timed=False)

    def of(self, circuit: CircuitOp) -> Tally:
        for block in circuit.blocks.values():
            self.add(block)
        return self._counted(Netlist(circuit, self or None), is_timed=not self)

    def _counted(self, netlist: Netlist, is_timed: bool) -> Tally:
        """Among calls, depths are bounds anyway, so that a look-up need not be timed."""
        tally = Tally(netlist.inputs, netlist.ancillas, netlist.outcomes)
        clocks: list[_Clock] = [(0, 0, 0)] * (netlist.inputs + netlist.ancillas)
        measured: dict[int, _Clock] = {}
        # By identity: gates are shared, and hashing an exact angle is slow.
        sorts: dict[tuple[int, int], _Sort] = {}
        for step in netlist.whole_steps():
            depth = t_depth = turns = 0
            if type(step) is WiredConditional:
                depth, t_depth, turns = measured[step.outcome]
                step = step.then
            if type(step) is WiredGate:
                gate, states, wires, _ = step
                if not wires:
                    continue
                if (sort := sorts.get((id(gate), len(states)))) is None:
                    sort = sorts[id(gate), len(states)] = _Sort.of(gate, len(states))
                sort.count += 1
                length = 1, sort.is_t, sort.is_rotation
            elif type(step) is WiredMeasurement:
                wires, length = [step.wire], (1, 0, 0)
            elif type(step) is WiredLookup:
                wires, length = step.wires, _include_lookup(tally, step.op)
                if is_timed:
                    _time_lookup(step, clocks)
                    continue
                tally.has_exact_depths = False
            else:
                assert type(step) is WiredCall
                tally.calls[step.callee] += step.times
                wires, length = step.wires, _include(tally, self[step.callee], step.times)
            for wire in wires:
                a, b, c = clocks[wire]
                depth = a if a > depth else depth
                t_depth = b if b > t_depth else t_depth
                turns = c if c > turns else turns
            clock = depth + length[0], t_depth + length[1], turns + length[2]
            for wire in wires:
                clocks[wire] = clock
            if type(step) is WiredMeasurement:
                measured[step.outcome] = clock
        for sort in sorts.values():
            tally.by_kind[sort.name] += sort.count
            tally.t += sort.count * sort.is_t
            tally.rotations += sort.count * sort.is_rotation
        depths = map(max, zip((0, 0, 0), *clocks, strict=True))
        tally.depth, tally.t_depth, tally.rotation_depth = depths
        return tally


def _include(tally: Tally, part: Tally, times: int) -> _Clock:
    """Adds the gates of `part`, and gives the time that they take."""
    for name, count in part.by_kind.items():
        tally.by_kind[name] += times * count
    tally.t += times * part.t
    tally.rotations += times * part.rotations
    tally.has_exact_depths = False
    return times * part.depth, times * part.t_depth, times * part.rotation_depth


def _include_lookup(tally: Tally, op: LookupOp) -> _Clock:
    """Adds its gates, and gives a bound on the time that they take."""
    from pbp_passes.lookups import counts_of

    counts = counts_of(op)
    for (kind, controls), count in counts.gates.items():
        tally.by_kind[_Sort.of(Gate(kind), controls).name] += count
    tally.t += counts.t
    tally.outcomes += counts.measurements
    return counts.most_depth, counts.t, 0


def _time_lookup(step: WiredLookup, clocks: list[_Clock]) -> None:
    from pbp_passes.lookups.timing import advanced

    depths, t_depths, turns = ([clocks[wire][part] for wire in step.wires] for part in range(3))
    depths, t_depths = advanced(step.op, depths, 1, 1), advanced(step.op, t_depths, 1, 0)
    turns = advanced(step.op, turns, 0, 0) if any(turns) else turns
    for wire, *clock in zip(step.wires, depths, t_depths, turns, strict=True):
        clocks[wire] = clock[0], clock[1], clock[2]
