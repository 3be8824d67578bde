"""
The ops that clear an ancilla by measurement.

Measured in the X basis, an ancilla that holds v leaves the phase (-1)^v on outcome 1. So each
toggle that would have cleared it becomes a conditional Z on the toggle's controls.
"""

from __future__ import annotations

from collections.abc import Iterable

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import ConditionalOp, Controls, GateAttr, GateOp, MeasureOp, X
from pbp_passes.rewriting import within
from pbp_passes.synthesis.forms import Parity, linear_part, toggle

_H, _Z = GateAttr(Gate(Kind.H)), GateAttr(Gate(Kind.Z))


def measured(ancilla: SSAValue) -> tuple[SSAValue, list[Operation]]:
    """The outcome, and the ops that measure an ancilla in the X basis and leave it in |0⟩."""
    measure = MeasureOp(ancilla)
    [outcome] = measure.results
    return outcome, [GateOp(_H, (ancilla,)), measure, ConditionalOp(outcome, X, (ancilla,))]


def correction(outcome: SSAValue, terms: Iterable[Controls]) -> list[Operation]:
    """On outcome 1, the phase -1 for each of `terms` that holds, up to a global phase."""
    ops: list[Operation] = []
    singles: Parity = {}
    for qubits, states in terms:
        if len(qubits) > 2:
            last = max(0, states.rfind("1"))
            rest = Controls(qubits, states).without(last)
            flip = [GateOp(X, (qubits[last],))] if states[last] == "0" else []
            ops += within(flip, ConditionalOp(outcome, _Z, (qubits[last],), rest))
            continue
        if len(qubits) == 2:
            ops.append(ConditionalOp(outcome, _Z, qubits[1:], Controls.on(qubits[0])))
        toggle(singles, linear_part(qubits, states))
    return [*ops, *[ConditionalOp(outcome, _Z, (qubit,)) for qubit in singles]]
