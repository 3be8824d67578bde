"""The ops that stand for work that anchoring and merging has still to do."""

from __future__ import annotations

from xdsl.ir import Attribute, Operation

from pbp_dialect.pbp.jobs.merging import PERMUTES, STRATEGIES, MergingOp
from pbp_dialect.pbp.jobs.places import APPLY, COMPUTE, Place, PlaceAttr, Places
from pbp_dialect.pbp.jobs.work import BatchOp, JobOp, MarkOp, TaskType, UndoOp, trusted

__all__ = [
    "APPLY",
    "ATTRIBUTES",
    "COMPUTE",
    "OPS",
    "PERMUTES",
    "STRATEGIES",
    "BatchOp",
    "JobOp",
    "MarkOp",
    "MergingOp",
    "Place",
    "PlaceAttr",
    "Places",
    "TaskType",
    "UndoOp",
    "trusted",
]

OPS: list[type[Operation]] = [MergingOp, BatchOp, JobOp, UndoOp, MarkOp]
ATTRIBUTES: list[type[Attribute]] = [TaskType, PlaceAttr]
