"""What lowering a circuit will take in ancillas."""

from __future__ import annotations

from collections.abc import Sequence

from xdsl.ir import Operation

from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import ComputeOp, ConditionalOp, GateOp, UncomputeOp
from pbp_passes.analysis.lifetimes import alive_after


def scratch_for(gate: Gate, controls: int, basis: str, is_pair: bool = False) -> int:
    """How many scratch ancillas lowering takes for a gate, while that gate runs."""
    if basis == "native":
        return 0
    allowed = 3 if basis != "toffoli" and is_pair else 2 if gate.is_own_inverse else 1
    excess = max(0, controls + (gate.kind is Kind.SWAP) - allowed)
    return excess if basis == "toffoli" else (excess + 1) // 2


def scratch_needed(op: Operation, basis: str) -> int:
    """How many scratch ancillas any op of a circuit takes while it runs."""
    gate = op.compute if type(op) is UncomputeOp else op
    if type(gate) is not GateOp and type(gate) is not ComputeOp and type(gate) is not ConditionalOp:
        return 0
    return scratch_for(gate.gate.data, len(gate.states.data), basis, type(gate) is ComputeOp)


def most_ancillas(ops: Sequence[Operation], basis: str) -> int:
    """How many ancillas are alive at once in the lowered circuit, at most."""
    lives = zip(ops, alive_after(ops), strict=True)
    return max((alive + scratch_needed(op, basis) for op, alive in lives), default=0)
