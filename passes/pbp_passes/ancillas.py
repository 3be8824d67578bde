from __future__ import annotations

from dataclasses import dataclass

from xdsl.ir import Block

from pbp_passes.analysis.lifetimes import successions
from pbp_passes.stage import CircuitPass


@dataclass(frozen=True)
class ReuseAncillasPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Allocates an ancilla only when no released one is free, and
    then takes the oldest, which adds the least depth. An input qubit is never taken for an ancilla,
    even when it is idle.

        release %a; ...; %b = alloc; h %b    →    ...; h %a
    """

    name = "qgate-reuse-ancillas"

    def rewrite(self, block: Block) -> None:
        for release, alloc in successions(block):
            alloc.qubit.replace_all_uses_with(release.qubit)
            block.erase_op(release)
            block.erase_op(alloc)
