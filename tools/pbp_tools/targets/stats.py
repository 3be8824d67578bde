"""What a circuit costs, as it stands."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.target import Target

from pbp_dialect.qgate import CircuitOp
from pbp_tools.targets import only_circuit
from pbp_tools.targets.tally import Tallies, Tally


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
    inexact: dict[str, str] = field(default_factory=dict[str, str])
    """For each count that is not exact, whether it is a "bound" from above or an "estimate"."""

    @staticmethod
    def of(tally: Tally) -> Statistics:
        return Statistics(
            qubits=tally.inputs,
            ancillas=tally.ancillas,
            gates=tally.by_kind.total(),
            depth=tally.depth,
            cx=tally.by_kind["cx"],
            toffoli=tally.by_kind["ccx"],
            t=tally.t,
            rotations=tally.rotations,
            by_kind=dict(sorted(tally.by_kind.items())),
            measurements=tally.outcomes,
            t_depth=tally.t_depth,
            inexact={} if tally.has_exact_depths else {"depth": "bound", "t_depth": "bound"},
        )


def statistics(circuit: CircuitOp) -> Statistics:
    return Statistics.of(Tallies().of(circuit))


@dataclass(frozen=True)
class StatsTarget(Target):
    """The circuit's statistics, as JSON."""

    name = "pbp-stats"

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        print(json.dumps(asdict(statistics(only_circuit(module))), indent=2), file=output)
