"""
Rotations. Three exact passes make them fewer or shallower, and the last one approximates them.

- `folding` adds up those on one parity, and `terms` lays out those that commute in layers.
- `gathering` finds equal ones side by side, and `weights` builds their Hamming weight.
- `clifford_t` replaces each by a word, which `sharing` gets from `gridsynth`.
  `distances` checks it.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block

from pbp_dialect import limits
from pbp_dialect.qgate import CircuitOp
from pbp_passes.cancel import cancel
from pbp_passes.lower import LowerPass
from pbp_passes.options import DEFAULT_ERROR
from pbp_passes.rewriting import units
from pbp_passes.rotations.folding import fold
from pbp_passes.rotations.terms import lay_out
from pbp_passes.stage import CircuitPass, Stage


@dataclass(frozen=True)
class FoldRotationsPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Adds up the rotations about Z that act on the same parity of
    qubits, and cancels the CNOTs that are left over.

        x %b ctrl(%a); rz("1") %b; x %b ctrl(%a); x %a ctrl(%b); rz("2") %a; x %a ctrl(%b)
            →    x %b ctrl(%a); rz("3") %b; x %b ctrl(%a)
    """

    name = "qgate-fold-rotations"

    def rewrite(self, block: Block) -> None:
        if fold(block):
            cancel(block, keep_sparse=True)


@dataclass(frozen=True)
class LayerTermsPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. A rotation between CNOTs that undo each other is diagonal, so
    such terms commute. It reorders them as wholes, where that makes the circuit shallower in
    `basis`. The terms of a chain form two layers.
    """

    name = "qgate-layer-terms"

    basis: str = "cx"

    def rewrite(self, block: Block) -> None:
        lay_out(block, self.basis)


@dataclass(frozen=True)
class HammingWeightsPass(Stage):
    """
    Needs and leaves `qgate.circuit` in the basis `cx`. Turns m equal rotations that can run side by
    side into ⌊log₂m⌋ + 1 on their Hamming weight, for fewer than m ANDs, where that will take fewer
    T gates once they are approximated within `error`. It is exact, and stays within `ancillas`.
    """

    name = "qgate-hamming-weights"

    error: float = DEFAULT_ERROR
    uncompute: str = "unitary"
    ancillas: int | None = None
    max_gates: int = limits.DEFAULT_MAX_GATES

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        from pbp_passes.rotations.gathering import gather

        measures = self.uncompute == "measure"
        blocks = [circuit.body.block for circuit in units(op, CircuitOp)]
        if sum(gather(block, self.error, measures, self.ancillas) for block in blocks):
            LowerPass("cx", self.max_gates, join=True, share_scratch=False).apply(ctx, op)


@dataclass(frozen=True)
class ApproximatePass(Stage):
    """
    Needs `qgate.circuit` in the basis `cx`. Leaves no rotation in it or its blocks, but Clifford+T
    gates and a global phase. The circuit moves by at most `error` in operator norm, which is added
    to its attribute `qgate.error`. It needs Qiskit, and no other pass should follow it.
    """

    name = "qgate-approximate"

    error: float = DEFAULT_ERROR
    max_gates: int = limits.DEFAULT_MAX_GATES

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        from pbp_passes.rotations.clifford_t import approximate

        for circuit in units(op, CircuitOp):
            if approximate(circuit, self.error, self.max_gates):
                circuit.error += self.error
