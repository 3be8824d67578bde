"""
Tables as one op, and the look-up that trades ancillas for T gates.

`reading` and `finding` make a `pbp.lookup` of each table, which merging turns into a
`qgate.lookup`. `planning` fixes its split, by `choice`. `construction` says which gates that stands
for, to `lowering`, which builds them, and to `counting` and `timing`, which do not.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from xdsl.ir import Block, Operation
from xdsl.pattern_rewriter import PatternRewriter

from pbp_dialect import limits, pbp
from pbp_dialect.pbp import SpecializedOp
from pbp_dialect.qgate import LookupOp
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.lookups.counting import Counts
from pbp_passes.lookups.lowering import LowerLookup, SpellLookup, counts_of
from pbp_passes.size import check_size
from pbp_passes.stage import CircuitPass, UnitPass

__all__ = [
    "Counts",
    "FindLookupsPass",
    "LowerLookupsPass",
    "PlanLookupsPass",
    "counts_of",
    "has_lookups",
]


def has_lookups(op: Operation) -> bool:
    """Whether a program or a circuit holds one, at any depth."""
    return type(op) in (LookupOp, pbp.LookupOp) or any(
        has_lookups(inner) for region in op.regions for inner in ops_of(region.block)
    )


def _lookups_in(block: Block) -> list[LookupOp]:
    return [op for op in ops_of(block) if type(op) is LookupOp]


@dataclass(frozen=True)
class FindLookupsPass(UnitPass):
    """
    Needs and leaves `pbp.specialized`. Makes one `pbp.lookup` of each dense table of NOTs and signs
    on at least five address bits, unless it is cheaper as it is written, or needs more `ancillas`.
    """

    name = "pbp-find-lookups"
    takes = (SpecializedOp,)

    basis: str = "cx"
    ancillas: int | None = None

    def rewrite(self, program: SpecializedOp) -> None:
        from pbp_passes.lookups.finding import FindLookups

        room = math.inf if self.ancillas is None else self.ancillas
        FindLookups(program, self.basis, room).scan()


@dataclass(frozen=True)
class PlanLookupsPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Gives each `qgate.lookup` the split with the fewest ANDs that
    keeps the circuit within `ancillas`, or else writes it as gates. With `uncompute=unitary` or
    `basis=native`, it writes them all as gates.
    """

    name = "qgate-plan-lookups"

    basis: str = "cx"
    uncompute: str = "measure"
    ancillas: int | None = None

    def rewrite(self, block: Block) -> None:
        lookups = _lookups_in(block)
        if self.uncompute != "measure" or self.basis == "native":
            for op in lookups:
                SpellLookup().match_and_rewrite(op, PatternRewriter(op))
        elif lookups:
            from pbp_passes.lookups.planning import plan

            plan(block, self.basis, math.inf if self.ancillas is None else self.ancillas)


@dataclass(frozen=True)
class LowerLookupsPass(CircuitPass):
    """
    Needs `qgate.circuit`, after `qgate-plan-lookups`. Leaves finished gates, and
    measurements, for each `qgate.lookup`. They use no qubits but its own.
    """

    name = "qgate-lower-lookups"

    max_gates: int = limits.DEFAULT_MAX_GATES

    def rewrite(self, block: Block) -> None:
        lookups, gates = _lookups_in(block), 0
        for op in lookups:
            gates += sum(counts_of(op).gates.values())
            check_size(gates, self.max_gates, op, "at least ")
        for op in lookups:
            LowerLookup().match_and_rewrite(op, PatternRewriter(op))
