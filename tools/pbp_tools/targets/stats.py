"""What a circuit costs, as it stands."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import asdict, dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.target import Target

from pbp_dialect.gates import PERIODS, PHASES, Gate
from pbp_dialect.netlist import Netlist, WiredConditional, WiredMeasurement
from pbp_dialect.qgate import CircuitOp
from pbp_tools.targets import only_circuit


@dataclass(frozen=True)
class Statistics:
    """Nothing is lowered to count it: compile with `basis="cx"` for the full CX and T counts."""

    qubits: int
    """Input qubits, without the ancillas."""
    ancillas: int
    gates: int
    """All gates but the global phase."""
    depth: int
    cx: int
    toffoli: int
    t: int
    """Uncontrolled rotations by an odd multiple of exactly π/4."""
    rotations: int
    """The other rotations and phase gates that, with their controls, are not Clifford gates."""
    by_kind: dict[str, int]
    """By name, with one c for each control, open or closed: `h`, `cph`, `ccx`, `c3x`."""
    measurements: int = 0
    """They add to the depth but are not gates. A conditional gate counts as if it ran."""
    t_depth: int = 0
    """The most T gates on any path through the circuit, along qubits and outcomes."""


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


def statistics(circuit: CircuitOp) -> Statistics:
    netlist = Netlist(circuit)
    qubits = netlist.inputs + netlist.ancillas
    # An outcome is one more wire, after the qubits.
    depths, t_depths = [0] * (qubits + netlist.outcomes), [0] * (qubits + netlist.outcomes)
    # By identity: gates are shared, and hashing an exact angle is slow.
    sorts: dict[tuple[int, int], _Sort] = {}
    for step in netlist:
        if isinstance(step, WiredMeasurement):
            depths[step.wire] = depths[qubits + step.outcome] = depths[step.wire] + 1
            t_depths[qubits + step.outcome] = t_depths[step.wire]
            continue
        if isinstance(step, WiredConditional):
            gate, states, wires, _ = step.then
            after = [*wires, qubits + step.outcome]
        else:
            gate, states, wires, _ = step
            after = wires
        if not wires:
            continue
        if (sort := sorts.get((id(gate), len(states)))) is None:
            sort = sorts[id(gate), len(states)] = _Sort.of(gate, len(states))
        sort.count += 1
        depth = t_depth = 0
        for wire in after:
            if depths[wire] > depth:
                depth = depths[wire]
            if t_depths[wire] > t_depth:
                t_depth = t_depths[wire]
        for wire in wires:
            depths[wire], t_depths[wire] = depth + 1, t_depth + sort.is_t
    by_kind: Counter[str] = Counter()
    for sort in sorts.values():
        by_kind[sort.name] += sort.count
    return Statistics(
        qubits=netlist.inputs,
        ancillas=netlist.ancillas,
        gates=by_kind.total(),
        depth=max(depths, default=0),
        cx=by_kind["cx"],
        toffoli=by_kind["ccx"],
        t=sum(sort.count for sort in sorts.values() if sort.is_t),
        rotations=sum(sort.count for sort in sorts.values() if sort.is_rotation),
        by_kind=dict(sorted(by_kind.items())),
        measurements=netlist.outcomes,
        t_depth=max(t_depths, default=0),
    )


@dataclass(frozen=True)
class StatsTarget(Target):
    """The circuit's statistics, as JSON."""

    name = "pbp-stats"

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        print(json.dumps(asdict(statistics(only_circuit(module))), indent=2), file=output)
