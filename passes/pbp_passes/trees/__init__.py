"""
Wide and nested `qcase` as decision trees.

`growing` reads the trees off a circuit, and `walking` writes them back. On the way, `tables` and
`rotations` offer cheaper forms of the subtrees whose gates commute.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.ir import Block

from pbp_passes.analysis.timeline import Timeline
from pbp_passes.rewriting import Replacements
from pbp_passes.stage import CircuitPass
from pbp_passes.trees.growing import Grower
from pbp_passes.trees.walking import Walker


@dataclass(frozen=True)
class TreesPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Neighbouring gates that start with the same controls share the
    ANDs of those, and two arms share one AND. Equal subtrees become one. A table of reflections is
    rebuilt from its entries, and one of rotations goes by Gray code where that is cheaper.
    """

    name = "qgate-trees"

    def rewrite(self, block: Block) -> None:
        replaced = Replacements()
        for tree in Grower(Timeline(block)).trees():
            if tree.ends > 1:
                replaced.update(dict.fromkeys(tree.ops, ()))
                replaced[tree.ops[0]] = Walker().walk(tree.nodes)
        replaced.apply(block)
