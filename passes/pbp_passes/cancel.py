"""Cancels and merges gates across those that commute with them. Every rule is exact."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import islice

from xdsl.ir import Block, Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.gates import PERIODS, PHASES, Kind
from pbp_dialect.qgate import (
    AllocOp,
    ComputeOp,
    GateAttr,
    GateOp,
    ReleaseOp,
    UncomputeOp,
)
from pbp_passes.analysis.commutation import History, reachable
from pbp_passes.rewriting import Sweep
from pbp_passes.stage import CircuitPass
from pbp_passes.swaps import absorb_swaps

_ROTATIONS = PHASES.union(PERIODS)
_NEAR = 12


@dataclass
class _Peephole(RewritePattern):
    history: History = field(default_factory=History)


class DropIdentity(RewritePattern):
    """
    Drops a rotation by exactly a whole period. `ry("2*pi")` is -I, and stays.

        ph("2*pi") %a    →    (nothing)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        if op.gate.data.is_identity:
            rewriter.erase(op)


@dataclass
class CancelInverses(_Peephole):
    """
    Cancels two equal gates that are their own inverse.

        x %b ctrl(%a); t %a; x %b ctrl(%a)    →    t %a
    """

    keep_sparse: bool = False

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        gate = op.gate.data
        earlier = self.history.partner(op) if gate.is_own_inverse else None
        if type(earlier) is not GateOp or not earlier.gate.data.is_own_inverse:
            return
        if gate.kind is not Kind.H or not self.keep_sparse or _is_near(earlier, op):
            self.history.forget_partner()
            rewriter.erase(earlier)
            rewriter.erase(op)


def _is_near(earlier: Operation, later: Operation) -> bool:
    return earlier in islice(reachable(later), _NEAR + 1)


class MergeRotations(_Peephole):
    """
    Adds the angles of two rotations about one axis, unless a float would lose the smaller.

        t %a; x %b ctrl(%a); t %a    →    x %b ctrl(%a); s %a
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        gate = op.gate.data
        earlier = self.history.partner(op) if gate.kind in _ROTATIONS else None
        if type(earlier) is GateOp and (merged := gate.merged(earlier.gate.data)):
            self.history.forget_partner()
            rewriter.erase(earlier)
            rewriter.replace(op, GateOp(GateAttr(merged), op.targets, op.controls, op.location))


class MergeOppositeControls(_Peephole):
    """
    Joins two equal gates whose controls differ in one state.

        h %t ctrl(%a, %b); h %t ctrl(%a, not %b)    →    h %t ctrl(%a)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        for index in range(len(op.states.data)):
            earlier = self.history.partner(op, flipped=index)
            if isinstance(earlier, GateOp) and earlier.gate == op.gate:
                self.history.forget_partner(flipped=index)
                rewriter.erase(earlier)
                controls = op.controls.without(index)
                rewriter.replace(op, GateOp(op.gate, op.targets, controls, op.location))
                return


class CancelComputes(_Peephole):
    """
    Drops a compute that nothing needs, and keeps a result that is about to be computed again.

        %t = compute g; uncompute %t                   →    (nothing)
        uncompute %s; %t = compute g; ...; uncompute %t    →    ...; uncompute %s
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: ComputeOp | UncomputeOp, rewriter: PatternRewriter) -> None:
        earlier = self.history.partner(op)
        if type(op) is UncomputeOp and earlier is op.compute:
            self.history.forget_partner()
            rewriter.erase(op)
            rewriter.erase(op.compute)
        elif type(op) is ComputeOp and type(earlier) is UncomputeOp:
            self.history.forget_partner()
            token = earlier.token
            rewriter.erase(earlier)
            rewriter.replace(op, (), (token,))


class DropUnusedAncilla(RewritePattern):
    """
    Drops an ancilla that no gate uses.

        %a = alloc; release %a    →    (nothing)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: ReleaseOp, rewriter: PatternRewriter) -> None:
        if (qubit := op.operands[0]).has_one_use():
            alloc = qubit.owner
            assert not isinstance(alloc, Block)
            rewriter.erase(op)
            rewriter.erase(alloc)


def cancel(block: Block, keep_sparse: bool = False) -> bool:
    history = History()
    patterns = [
        DropIdentity(),
        CancelInverses(history, keep_sparse),
        MergeRotations(history),
        MergeOppositeControls(history),
        CancelComputes(history),
        DropUnusedAncilla(),
    ]

    def may_cancel(op: Operation) -> bool:
        if type(op) is ReleaseOp:  # for speed
            return op.qubit.has_one_use()
        if type(op) is AllocOp:  # for speed
            return False
        return (type(op) is GateOp and op.gate.data.is_identity) or history.note(op)

    return Sweep(patterns, keep=history.remember, only=may_cancel).rewrite(block)


@dataclass(frozen=True)
class CancelPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Cancels inverse pairs and merges rotations across gates that
    commute with them. It adds no control and drops no angle, however small.

    With `keep-sparse`, two H gates cancel only when they are close. After lowering, cancelling
    distant ones would leave many qubits in superposition at once, past what can be verified.
    """

    name = "qgate-cancel"

    keep_sparse: bool = False

    def rewrite(self, block: Block) -> None:
        cancel(block, self.keep_sparse)


@dataclass(frozen=True)
class OptimizePass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Runs `qgate-absorb-swaps` and `qgate-cancel`, and both once
    more if gates cancelled, since that can uncover a swap.
    """

    name = "qgate-optimize"

    def rewrite(self, block: Block) -> None:
        absorb_swaps(block)
        if cancel(block) and absorb_swaps(block):  # for speed
            cancel(block)
