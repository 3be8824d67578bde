"""The stages of `pbp-compile`, in three parts."""

from __future__ import annotations

from typing import TypeAlias

from xdsl.passes import ModulePass

from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.pbp.jobs import MergingOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.ancillas import ReuseAncillasPass
from pbp_passes.cancel import OptimizePass
from pbp_passes.check import CheckPass
from pbp_passes.merge import MergePass
from pbp_passes.options import Options
from pbp_passes.simplify import SimplifyPass
from pbp_passes.specialize import SpecializePass

Unit: TypeAlias = ProgramOp | SpecializedOp | MergingOp | CircuitOp
"""A program, at any stage on its way to a circuit."""


def merging(options: Options, checks: bool = True) -> list[ModulePass]:
    """From a program to a circuit with one ancilla for each flag."""
    stages: list[ModulePass] = [CheckPass()] if checks else []
    stages.append(SpecializePass(options.n))
    # The baselines are there to be compared with, so they get the program as it is written.
    if options.optimize and options.strategy == "merge":
        stages.append(SimplifyPass())
    return [*stages, MergePass(options.strategy, options.permute, options.max_gates)]


def optimizing(options: Options) -> list[ModulePass]:
    """To a cheaper circuit, whose gates may still have any controls."""
    if not options.optimize:
        return []
    if options.basis == "native":
        return [OptimizePass()]

    from pbp_passes.budget.copies import CoalesceCopiesPass
    from pbp_passes.flags import FlagsPass
    from pbp_passes.fuse import FusePass
    from pbp_passes.trees import TreesPass

    # Shared frames save CNOTs, but need a Toffoli for each summand, and cannot be measured away.
    flags = FlagsPass(shared_frames=(options.basis, options.uncompute) == ("cx", "unitary"))
    narrow = CoalesceCopiesPass(keep_ands=True)
    return [flags, TreesPass(), OptimizePass(), FusePass(options.basis), narrow]


def lowering(options: Options) -> list[ModulePass]:
    """To the gates of the basis, on as few ancillas as their lifetimes allow."""
    stages: list[ModulePass] = []
    if options.optimize:
        from pbp_passes.depth import BalancePass, ReorderPass

        stages += [] if options.basis == "native" else [BalancePass()]
        stages.append(ReorderPass(options.basis))
    if options.uncompute == "measure":
        from pbp_passes.measure import MeasurePass

        stages.append(MeasurePass(basis=options.basis, ancillas=options.ancillas))
    # Shared ancillas would put the arms of `in-width` one after the other again.
    reuses = options.strategy != "in-width" or options.ancillas is not None
    if options.basis != "native":
        from pbp_passes.lower import LowerPass

        # Toffolis cancel a little better on one set of scratch, but a budget needs short lives.
        shares = not reuses or (options.basis == "toffoli" and options.ancillas is None)
        stages.append(LowerPass(options.basis, options.max_gates, options.optimize, shares))
    return [*stages, ReuseAncillasPass()] if reuses else stages
