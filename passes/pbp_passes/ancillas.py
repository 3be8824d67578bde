from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block
from xdsl.passes import ModulePass

from pbp_dialect.qgate import CircuitOp
from pbp_passes.analysis.lifetimes import successions
from pbp_passes.rewriting import units


class ReuseAncilla:
    """
    A scan that takes a released ancilla for a new one. The oldest adds the least depth.

        release %a; ...; %b = alloc; h %b    →    ...; h %a
    """

    def scan(self, block: Block) -> None:
        for release, alloc in successions(block):
            alloc.qubit.replace_all_uses_with(release.qubit)
            block.erase_op(release)
            block.erase_op(alloc)


@dataclass(frozen=True)
class ReuseAncillasPass(ModulePass):
    """
    Needs and leaves `qgate.circuit`. Allocates an ancilla only when no released one is free. An
    input qubit is never taken for an ancilla, even when it is idle.
    """

    name = "qgate-reuse-ancillas"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for circuit in units(op, CircuitOp):
            ReuseAncilla().scan(circuit.body.block)
