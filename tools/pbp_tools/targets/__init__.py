"""Ways to write a circuit out."""

from __future__ import annotations

from xdsl.dialects.builtin import ModuleOp

from pbp_dialect.errors import Note, PBPError
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.pbp.jobs import MergingOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.rewriting import units


def only_circuit(module: ModuleOp) -> CircuitOp:
    for program in (*units(module, ProgramOp), *units(module, SpecializedOp)):
        note = Note("run pbp-compile first, as in --pbp-compile=n=8")
        raise PBPError("this program is not compiled to a circuit yet", program, [note])
    for merging in (op for op in module.ops if isinstance(op, MergingOp)):
        note = Note("run pbp-merge or pbp-compile to finish it")
        raise PBPError("this program is only half merged", merging, [note])
    circuits = units(module, CircuitOp)
    if len(circuits) != 1:
        at = circuits[1] if circuits else module
        raise PBPError(f"expected one 'qgate.circuit', found {len(circuits)}", at)
    return circuits[0]


def controls_to_close(gate: Gate, states: str) -> list[int]:
    """
    The open controls that an export turns into closed ones between X gates. Aer takes all qubits
    but the last of an open-controlled gate for controls, and so misreads a swap.
    """
    return [i for i, state in enumerate(states) if state == "0"] if gate.kind is Kind.SWAP else []
