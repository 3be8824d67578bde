from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.qgate import AllocOp, CircuitOp, ReleaseOp
from pbp_passes.rewriting import Sweep, units


@dataclass
class ReuseAncilla(RewritePattern):
    """
    Takes the ancilla that has been clean the longest, which adds the least depth.

        release %a; ...; %b = alloc; h %b    →    ...; h %a
    """

    _released: deque[ReleaseOp] = field(default_factory=deque[ReleaseOp])

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: AllocOp | ReleaseOp, rewriter: PatternRewriter) -> None:
        if isinstance(op, ReleaseOp):
            self._released.append(op)
        elif self._released:
            release = self._released.popleft()
            qubit = release.operands[0]
            rewriter.erase(release)
            rewriter.replace(op, (), (qubit,))


@dataclass(frozen=True)
class ReuseAncillasPass(ModulePass):
    """
    Needs and leaves `qgate.circuit`. Allocates an ancilla only when no released one is free. An
    input qubit is never taken for an ancilla, even when it is idle.
    """

    name = "qgate-reuse-ancillas"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for circuit in units(op, CircuitOp):
            Sweep([ReuseAncilla()]).rewrite(circuit.body.block)
