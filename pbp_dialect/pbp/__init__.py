"""
The `pbp` dialect: programs with `qcase` and recursive procedures over sorted sets of qubits.

Positions count from 1, as in the paper. Integers are `index` values, computed by `arith`, and
conditionals and loops are those of `scf`. After `pbp-specialize`, a program is a graph of
instances.
"""

from xdsl.ir import Dialect

from pbp_dialect.pbp import jobs
from pbp_dialect.pbp.closures import BindOp, ClosureOp, InvokeOp, ProcedureType
from pbp_dialect.pbp.data import (
    DataType,
    EntriesOp,
    EntryOp,
    FormulaOp,
    LengthOp,
    LiteralAttr,
    LiteralOp,
    NormOp,
    PromoteOp,
    SumOp,
    TableOp,
    WholeOp,
)
from pbp_dialect.pbp.definitions import ConstOp, ParamOp, ReadOp, YieldOp
from pbp_dialect.pbp.instances import (
    ApplyOp,
    BranchOp,
    EnterOp,
    InstanceOp,
    LabelsAttr,
    RepeatOp,
    RunsAttr,
    SpecializedOp,
    WiresAttr,
    WithinOp,
)
from pbp_dialect.pbp.integers import GcdOp, PowerModOp
from pbp_dialect.pbp.lookup import LookupOp
from pbp_dialect.pbp.program import MainOp, ProcOp, ProgramOp
from pbp_dialect.pbp.requirements import RequireOp
from pbp_dialect.pbp.sets import (
    HalfOp,
    JoinOp,
    QubitOp,
    QubitType,
    RemoveOp,
    SetType,
    SizeOp,
    SliceOp,
)
from pbp_dialect.pbp.statements import CallOp, ConjugateOp, GateOp, QcaseAsOp, QcaseOp, XorOp
from pbp_dialect.pbp.tabulation import TabulateOp
from pbp_dialect.qgate.shortcuts import speed_up_fields

__all__ = [
    "PBP",
    "ApplyOp",
    "BindOp",
    "BranchOp",
    "CallOp",
    "ClosureOp",
    "ConjugateOp",
    "ConstOp",
    "DataType",
    "EnterOp",
    "EntriesOp",
    "EntryOp",
    "FormulaOp",
    "GateOp",
    "GcdOp",
    "HalfOp",
    "InstanceOp",
    "InvokeOp",
    "JoinOp",
    "LengthOp",
    "LiteralOp",
    "LookupOp",
    "MainOp",
    "NormOp",
    "ParamOp",
    "PowerModOp",
    "ProcOp",
    "ProcedureType",
    "ProgramOp",
    "PromoteOp",
    "QcaseAsOp",
    "QcaseOp",
    "QubitOp",
    "QubitType",
    "ReadOp",
    "RemoveOp",
    "RepeatOp",
    "RequireOp",
    "SetType",
    "SizeOp",
    "SliceOp",
    "SpecializedOp",
    "SumOp",
    "TableOp",
    "TabulateOp",
    "WholeOp",
    "WithinOp",
    "XorOp",
    "YieldOp",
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
        SliceOp,
        QcaseAsOp,
        ConjugateOp,
        ConstOp,
        ParamOp,
        YieldOp,
        ReadOp,
        LiteralOp,
        TableOp,
        EntryOp,
        EntriesOp,
        LengthOp,
        SumOp,
        NormOp,
        FormulaOp,
        WholeOp,
        GcdOp,
        PowerModOp,
        RequireOp,
        JoinOp,
        XorOp,
        PromoteOp,
        TabulateOp,
        BindOp,
        ClosureOp,
        InvokeOp,
        SpecializedOp,
        InstanceOp,
        ApplyOp,
        BranchOp,
        EnterOp,
        WithinOp,
        RepeatOp,
        LookupOp,
        *jobs.OPS,
    ],
    [
        SetType,
        QubitType,
        ProcedureType,
        DataType,
        LiteralAttr,
        WiresAttr,
        RunsAttr,
        LabelsAttr,
        *jobs.ATTRIBUTES,
    ],
)
speed_up_fields(PBP)
