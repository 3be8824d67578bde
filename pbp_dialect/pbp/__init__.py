"""
The `pbp` dialect: programs with `qcase` and recursive procedures over sorted sets of qubits.

Positions count from 1, as in the paper. Integers are `index` values, computed by `arith`, and
classical conditionals are `scf.if`. After `pbp-specialize`, a program is a graph of instances.
"""

from xdsl.ir import Dialect

from pbp_dialect.pbp import jobs
from pbp_dialect.pbp.instances import (
    ApplyOp,
    BranchOp,
    EnterOp,
    InstanceOp,
    LabelsAttr,
    RunsAttr,
    SpecializedOp,
    WiresAttr,
    WithinOp,
)
from pbp_dialect.pbp.program import MainOp, ProcOp, ProgramOp
from pbp_dialect.pbp.sets import HalfOp, QubitOp, QubitType, RemoveOp, SetType, SizeOp
from pbp_dialect.pbp.statements import CallOp, GateOp, QcaseOp

__all__ = [
    "PBP",
    "ApplyOp",
    "BranchOp",
    "CallOp",
    "EnterOp",
    "GateOp",
    "HalfOp",
    "InstanceOp",
    "MainOp",
    "ProcOp",
    "ProgramOp",
    "QcaseOp",
    "QubitOp",
    "QubitType",
    "RemoveOp",
    "SetType",
    "SizeOp",
    "SpecializedOp",
    "WithinOp",
]

PBP = Dialect(
    "pbp",
    [
        ProgramOp,
        ProcOp,
        MainOp,
        SizeOp,
        QubitOp,
        RemoveOp,
        HalfOp,
        GateOp,
        QcaseOp,
        CallOp,
        SpecializedOp,
        InstanceOp,
        ApplyOp,
        BranchOp,
        EnterOp,
        WithinOp,
        *jobs.OPS,
    ],
    [SetType, QubitType, WiresAttr, RunsAttr, LabelsAttr, *jobs.ATTRIBUTES],
)
