"""
Uncomputing by measurement (Gidney, arXiv 1709.06648), in four scans: `products` keeps what undoing
will need, `endings` measures, `fuse` factors what is left to compute, and `ands` gives each AND a
clean ancilla, on which it takes 4 T.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from xdsl.ir import Block

from pbp_dialect.qgate.shortcuts import ops_of, set_ops
from pbp_passes.fuse import factor_sums
from pbp_passes.measure.ands import AndsOnAncillas
from pbp_passes.measure.endings import measure_endings
from pbp_passes.measure.products import keep_products
from pbp_passes.stage import CircuitPass


@dataclass(frozen=True)
class MeasurePass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Clears ancillas by measurement, which takes no T gate. For
    every sequence of outcomes, the circuit stays the same up to a global phase.

    For a `basis` other than `native`, it also takes new ancillas for the ANDs of controls, so that
    each AND will be lowered to 4 T. It takes none where the lowered circuit would then have more
    than `ancillas` alive.
    """

    name = "qgate-measure"

    basis: str = "cx"
    ancillas: int | None = None

    def rewrite(self, block: Block) -> None:
        limit = math.inf if self.ancillas is None else self.ancillas
        if self.basis == "native":
            set_ops(block, measure_endings(ops_of(block), math.inf))
            return
        keep_products(block, self.basis, limit)
        set_ops(block, measure_endings(ops_of(block), limit))
        factor_sums(block)
        set_ops(block, AndsOnAncillas(self.basis, limit).scan(ops_of(block)))
