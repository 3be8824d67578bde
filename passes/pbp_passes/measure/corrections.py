"""
The ops that clear an ancilla by measurement.

Measured in the X basis, an ancilla that holds v leaves the phase (-1)^v on outcome 1. So each
toggle that would have cleared it becomes a conditional Z on the toggle's controls.
"""

from __future__ import annotations

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import ConditionalOp, Controls, GateAttr, GateOp, MeasureOp, X
from pbp_passes.rewriting import within

_H, _Z = GateAttr(Gate(Kind.H)), GateAttr(Gate(Kind.Z))


def measured(ancilla: SSAValue) -> tuple[SSAValue, list[Operation]]:
    """The outcome, and the ops that measure an ancilla in the X basis and leave it in |0⟩."""
    measure = MeasureOp(ancilla)
    [outcome] = measure.results
    return outcome, [GateOp(_H, (ancilla,)), measure, ConditionalOp(outcome, X, (ancilla,))]


def correction(outcome: SSAValue, controls: Controls) -> list[Operation]:
    """On outcome 1, the phase -1 where the controls hold, up to a global phase."""
    qubits, states = controls
    if len(states) > 2:
        flips = [GateOp(X, qubits[-1:])] if states[-1] == "0" else []
        return within(flips, ConditionalOp(outcome, _Z, qubits[-1:], controls.part(0, -1)))
    if len(states) < 2:
        return [ConditionalOp(outcome, _Z, (qubit,)) for qubit in qubits]
    # ¬a·b is a·b + b, which spares the X gates of an open control.
    others = [qubit for qubit, state in zip(qubits, states[::-1], strict=True) if state == "0"]
    both = ConditionalOp(outcome, _Z, qubits[1:], Controls.on(qubits[0]))
    return [both, *[ConditionalOp(outcome, _Z, (qubit,)) for qubit in others]]
