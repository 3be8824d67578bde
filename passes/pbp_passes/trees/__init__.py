"""
Wide and nested `qcase` as decision trees.

`growing` reads the trees off a circuit, and `walking` writes them back. On the way, `tables` and
`rotations` offer cheaper forms of the subtrees whose gates commute.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.ir import Block

from pbp_dialect.qgate.shortcuts import splice
from pbp_passes.analysis.timeline import Timeline
from pbp_passes.rewriting import remove
from pbp_passes.stage import CircuitPass
from pbp_passes.trees.growing import Grower, Tree
from pbp_passes.trees.walking import Walker


def _rewrite(block: Block, tree: Tree) -> None:
    walker = Walker()
    walker.walk(tree.nodes)
    for op in walker.ops:
        if op.parent is not None:
            op.detach()
    splice(block, walker.ops, tree.replaced[0])
    for flag, stand_in in walker.stand_ins:
        flag.replace_all_uses_with(stand_in)
    remove(tree.replaced)


@dataclass(frozen=True)
class TreesPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Neighbouring gates that start with the same controls share the
    ANDs of those, and two arms share one AND. Equal subtrees become one. A table of reflections is
    rebuilt from its entries, and one of rotations goes by Gray code where that is cheaper.
    """

    name = "qgate-trees"

    def rewrite(self, block: Block) -> None:
        for tree in Grower(Timeline(block)).trees():
            if tree.ends > 1:
                _rewrite(block, tree)
