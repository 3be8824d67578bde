"""
Tells quickly that an op is well formed.

xDSL's generic verifier takes several times longer for a gate than building it does. A circuit keeps
that verifier, with its messages, for the ops that `is_plain` does not accept.
"""

from __future__ import annotations

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Attribute, Operation

from pbp_dialect.gates import TARGETS, Kind
from pbp_dialect.qgate.attributes import GateAttr, OutcomeType, QubitType, TokenType
from pbp_dialect.qgate.measurement import ConditionalOp, MeasureOp
from pbp_dialect.qgate.shortcuts import is_flat, operands_of
from pbp_dialect.qgate.unitary import AllocOp, ComputeOp, GateOp, ReleaseOp, UncomputeOp

_SIGNATURES: dict[type[Operation], tuple[list[type[Attribute]], list[type[Attribute]]]] = {
    UncomputeOp: ([TokenType], []),
    AllocOp: ([], [QubitType]),
    ReleaseOp: ([QubitType], []),
    MeasureOp: ([QubitType], [OutcomeType]),
}


def is_plain(op: Operation) -> bool:
    sort, operands, properties = type(op), operands_of(op), op.properties
    results = [type(value.type) for value in op.results] if op.results else []
    if sort is GateOp or sort is ConditionalOp or sort is ComputeOp:
        gate, states = properties.get("gate"), properties.get("states")
        if type(gate) is not GateAttr or type(states) is not StringAttr or len(properties) != 2:
            return False
        kind, qubits = gate.data.kind, iter(operands)
        if len(operands) != (sort is ConditionalOp) + len(states.data) + 1:
            return False
        if sort is ConditionalOp and type(next(qubits).type) is not OutcomeType:
            return False
        for qubit in qubits:
            if type(qubit.type) is not QubitType:
                return False
        if states.data and (states.data.strip("01") or len(set(map(id, operands))) < len(operands)):
            return False
        if sort is ComputeOp:
            return kind is Kind.X and results == [TokenType] and is_flat(op)
        return TARGETS[kind] == 1 and not results and is_flat(op)
    signature = [type(value.type) for value in operands], results
    return signature == _SIGNATURES.get(sort) and not properties and is_flat(op)
