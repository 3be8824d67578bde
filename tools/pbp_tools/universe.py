"""What stock xDSL tools find through the `xdsl.universe` entry point. All of it loads lazily."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from xdsl.universe import Universe


def lazy(path: str) -> Callable[[], Any]:
    module, name = path.split(":")
    return lambda: getattr(import_module(module), name)


UNIVERSE = Universe(
    all_dialects={
        "pbp": lazy("pbp_dialect.pbp:PBP"),
        "qgate": lazy("pbp_dialect.qgate:QGate"),
    },
    all_passes={
        "pbp-compile": lazy("pbp_passes.compile:CompilePass"),
        "pbp-check": lazy("pbp_passes.check:CheckPass"),
        "pbp-specialize": lazy("pbp_passes.specialize:SpecializePass"),
        "pbp-find-lookups": lazy("pbp_passes.lookups:FindLookupsPass"),
        "pbp-inline": lazy("pbp_passes.blocks.inline:InlinePass"),
        "pbp-outline": lazy("pbp_passes.blocks.outline:OutlinePass"),
        "pbp-compile-blocks": lazy("pbp_passes.pipeline:CompileBlocksPass"),
        "pbp-simplify": lazy("pbp_passes.simplify:SimplifyPass"),
        "pbp-merge": lazy("pbp_passes.merge:MergePass"),
        "qgate-plan-lookups": lazy("pbp_passes.lookups:PlanLookupsPass"),
        "pbp-fit": lazy("pbp_passes.pipeline:FitPass"),
        "qgate-optimize": lazy("pbp_passes.cancel:OptimizePass"),
        "qgate-absorb-swaps": lazy("pbp_passes.swaps:AbsorbSwapsPass"),
        "qgate-cancel": lazy("pbp_passes.cancel:CancelPass"),
        "qgate-pairs": lazy("pbp_passes.pairs:PairsPass"),
        "qgate-flags": lazy("pbp_passes.flags:FlagsPass"),
        "qgate-trees": lazy("pbp_passes.trees:TreesPass"),
        "qgate-fuse": lazy("pbp_passes.fuse:FusePass"),
        "qgate-coalesce-copies": lazy("pbp_passes.budget.copies:CoalesceCopiesPass"),
        "qgate-borrow-inputs": lazy("pbp_passes.budget.copies:BorrowInputsPass"),
        "qgate-levels-in-place": lazy("pbp_passes.budget.in_place:LevelsInPlacePass"),
        "qgate-fold-chains": lazy("pbp_passes.budget.chains:FoldChainsPass"),
        "qgate-recompute": lazy("pbp_passes.budget.recompute:RecomputePass"),
        "qgate-limit-scratch": lazy("pbp_passes.budget.scratch:LimitScratchPass"),
        "qgate-fold-rotations": lazy("pbp_passes.rotations:FoldRotationsPass"),
        "qgate-layer-terms": lazy("pbp_passes.rotations:LayerTermsPass"),
        "qgate-balance": lazy("pbp_passes.depth:BalancePass"),
        "qgate-reorder": lazy("pbp_passes.depth:ReorderPass"),
        "qgate-measure": lazy("pbp_passes.measure:MeasurePass"),
        "qgate-lower": lazy("pbp_passes.lower:LowerPass"),
        "qgate-hamming-weights": lazy("pbp_passes.rotations:HammingWeightsPass"),
        "qgate-reuse-ancillas": lazy("pbp_passes.ancillas:ReuseAncillasPass"),
        "qgate-check-promises": lazy("pbp_tools.verification.promises:CheckPromisesPass"),
        "qgate-lower-lookups": lazy("pbp_passes.lookups:LowerLookupsPass"),
        "qgate-approximate": lazy("pbp_passes.rotations:ApproximatePass"),
    },
    all_targets={
        "pbp-qasm3": lazy("pbp_tools.targets.qasm:Qasm3Target"),
        "pbp-qasm2": lazy("pbp_tools.targets.qasm:Qasm2Target"),
        "pbp-qir": lazy("pbp_tools.targets.qir:QirTarget"),
        "pbp-stats": lazy("pbp_tools.targets.stats:StatsTarget"),
    },
    all_frontends={
        "pbp": lazy("pbp_tools.frontend.frontends:PbpFrontend"),
        "foq": lazy("pbp_tools.frontend.frontends:FoqFrontend"),
    },
)
