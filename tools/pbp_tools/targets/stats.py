"""What a circuit costs, as it stands."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import asdict, dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.target import Target

from pbp_dialect.gates import PERIODS, PHASES, Kind
from pbp_dialect.netlist import Netlist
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


def statistics(circuit: CircuitOp) -> Statistics:
    netlist = Netlist(circuit)
    by_kind: Counter[str] = Counter()
    depths = [0] * (netlist.inputs + netlist.ancillas)
    t = rotations = 0
    for gate, states, wires, _ in netlist:
        if gate.kind is Kind.GPHASE:
            continue
        by_kind[("c" * len(states) if len(states) < 3 else f"c{len(states)}") + gate.kind] += 1
        depth = 1 + max([depths[wire] for wire in wires])
        for wire in wires:
            depths[wire] = depth
        if gate.kind in PERIODS or gate.kind in PHASES:
            eighths = gate.turn.eighths
            if eighths is not None and not states:
                t += eighths % 2
            elif eighths is None or eighths % min(2 << len(states), 4 * PERIODS.get(gate.kind, 2)):
                rotations += 1
    return Statistics(
        qubits=netlist.inputs,
        ancillas=netlist.ancillas,
        gates=by_kind.total(),
        depth=max(depths),
        cx=by_kind["cx"],
        toffoli=by_kind["ccx"],
        t=t,
        rotations=rotations,
        by_kind=dict(sorted(by_kind.items())),
    )


@dataclass(frozen=True)
class StatsTarget(Target):
    """The circuit's statistics, as JSON."""

    name = "pbp-stats"

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        print(json.dumps(asdict(statistics(only_circuit(module))), indent=2), file=output)
