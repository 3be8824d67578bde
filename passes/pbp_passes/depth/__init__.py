"""Makes a circuit shallower, with the same gates and ancillas. Both passes come before lowering."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.ir import Block

from pbp_passes.depth.balance import Balancer
from pbp_passes.depth.reorder import reorder
from pbp_passes.stage import CircuitPass


@dataclass(frozen=True)
class BalancePass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. A chain of ANDs whose inner flags nothing else reads becomes
    a balanced tree, on the same ancillas.

        f = a·b; g = f·c; x %t ctrl(g, d)    →    f = a·b; g = c·d; x %t ctrl(f, g)

    Each qubit must be untouched while its AND is computed, so run `qgate-cancel` first: it leaves
    the CNOTs around a link outside its pair.
    """

    name = "qgate-balance"

    def rewrite(self, block: Block) -> None:
        Balancer().scan(block)


@dataclass(frozen=True)
class ReorderPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Reorders small gates that commute, where that shortens the
    longest path through them, as estimated for `basis` and with ancillas reused. No gate passes a
    compute, a measurement, a gate that needs scratch, or either end of an ancilla's life.
    """

    name = "qgate-reorder"

    basis: str = "native"

    def rewrite(self, block: Block) -> None:
        reorder(block, self.basis)
