"""
The `qgate` dialect: circuits of controlled gates, flat or with calls of blocks.

Qubits are references, so a gate has no results and its place in the block is its place in time.
"""

from xdsl.ir import Dialect

from pbp_dialect.qgate.attributes import (
    OUTCOME,
    QUBIT,
    SWAP,
    TOKEN,
    GateAttr,
    OutcomeType,
    QubitType,
    TokenType,
    X,
    states_attr,
)
from pbp_dialect.qgate.call import CallOp
from pbp_dialect.qgate.circuit import ChecksLifetimes, CircuitOp
from pbp_dialect.qgate.compound import CompoundOp
from pbp_dialect.qgate.controls import NO_CONTROLS, Controls
from pbp_dialect.qgate.lookup import LookupOp, Split, WordsAttr
from pbp_dialect.qgate.measurement import ConditionalOp, MeasureOp
from pbp_dialect.qgate.shortcuts import speed_up_fields
from pbp_dialect.qgate.unitary import (
    AllocOp,
    ComputeOp,
    ControlledGate,
    GateOp,
    ReleaseOp,
    UncomputeOp,
)

__all__ = [
    "NO_CONTROLS",
    "OUTCOME",
    "QUBIT",
    "SWAP",
    "TOKEN",
    "AllocOp",
    "CallOp",
    "ChecksLifetimes",
    "CircuitOp",
    "CompoundOp",
    "ComputeOp",
    "ConditionalOp",
    "ControlledGate",
    "Controls",
    "GateAttr",
    "GateOp",
    "LookupOp",
    "MeasureOp",
    "OutcomeType",
    "QGate",
    "QubitType",
    "ReleaseOp",
    "Split",
    "TokenType",
    "UncomputeOp",
    "WordsAttr",
    "X",
    "states_attr",
]

QGate = Dialect(
    "qgate",
    [
        CircuitOp,
        GateOp,
        ComputeOp,
        UncomputeOp,
        AllocOp,
        ReleaseOp,
        MeasureOp,
        ConditionalOp,
        CallOp,
        LookupOp,
    ],
    [QubitType, TokenType, OutcomeType, GateAttr, WordsAttr],
)
speed_up_fields(QGate)
