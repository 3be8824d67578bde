"""The one way from a circuit to the gates of a target that lacks some."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from pbp_dialect.netlist import Netlist
from pbp_dialect.qgate import CircuitOp, ComputeOp, ConditionalOp, GateOp
from pbp_passes.compile import CompilePass, recorded_options
from pbp_passes.costs.scratch import scratch_needed
from pbp_passes.lower import lower
from pbp_passes.size import check_size

BASIS = "toffoli"
"""Every target has the gates of this basis."""


def needs_scratch(circuit: CircuitOp) -> bool:
    return any(scratch_needed(op, BASIS) for op in circuit.walk())


def lowered(
    circuit: CircuitOp, keep: Callable[[GateOp | ComputeOp | ConditionalOp], bool]
) -> CircuitOp:
    """
    A copy in `BASIS`, but for gates that `keep` accepts. Only the compiler adds ancillas, under the
    options that made the circuit, so no target can drop one.
    """
    options: dict[str, Any] = recorded_options(circuit) | {"basis": BASIS}
    options["blocks"] = "keep" if circuit.blocks else "inline"
    compiler = CompilePass(**options)
    if needs_scratch(circuit):
        return compiler.compiled(circuit)
    copy = circuit.clone()
    parts = [*copy.blocks.values(), copy]
    for part in parts:
        lower(part, BASIS, keep)
    if "max_gates" in options:
        check_size(
            sum(1 for part in parts for _ in Netlist(part).steps()), compiler.max_gates, circuit
        )
    return copy
