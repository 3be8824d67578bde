"""
Trades multi-controlled gates for CNOTs before lowering.

Consecutive X gates on one target compute a Boolean function, which often has a cheaper form. The
rules take plain gates, or computes whose uncomputes stand in mirror order.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from xdsl.ir import Block, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import ComputeOp, Controls, GateOp, X
from pbp_dialect.qgate.shortcuts import operands_of
from pbp_passes.rewriting import Sweep, cnot, replace_gates, within
from pbp_passes.stage import CircuitPass
from pbp_passes.synthesis.forms import QuadraticForm

_Toggle: TypeAlias = GateOp | ComputeOp


def _is_x(op: _Toggle, controls: int) -> bool:
    return op.gate.data.kind is Kind.X and len(op.states.data) == controls


def _is_wide(op: Operation) -> bool:
    return len(operands_of(op)) > 2


def _next_toggle(op: _Toggle) -> _Toggle | None:
    """The next op, if both are X gates of one sort, on one target, with as many controls."""
    after = op.next_op
    if type(after) is not type(op):
        return None
    assert isinstance(after, GateOp | ComputeOp)
    controls = len(op.states.data)
    if not _is_x(op, controls) or not _is_x(after, controls) or after.targets != op.targets:
        return None
    if isinstance(op, ComputeOp) and isinstance(after, ComputeOp):
        return after if after.uncompute.next_op is op.uncompute else None
    return after


class FuseParity(RewritePattern):
    """
    Two toggles that differ in two controls test one parity.

        x %t ctrl(%c, %a, %b); x %t ctrl(%c, not %a, not %b)
            →    x %b ctrl(%a); x %t ctrl(%c, not %b); x %b ctrl(%a)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ComputeOp, rewriter: PatternRewriter) -> None:
        if not (other := _next_toggle(op)):
            return
        controls = op.controls
        qubits, states = controls
        differing = [i for i, state in enumerate(other.states.data) if state != states[i]]
        if other.controls.qubits != qubits or len(differing) != 2:
            return
        i, j = differing
        parity = (controls.flipped(j) if states[i] == "1" else controls).without(i)
        toggle = type(op)(X, op.targets, parity)
        replace_gates(rewriter, [op, other], within([cnot(qubits[i], qubits[j])], toggle))


@dataclass
class FuseMultiplexer(RewritePattern):
    """
    Toffolis on one target that share a control need one Toffoli: u·¬s ⊕ v·s = u ⊕ (u ⊕ v)·s.

        x %t ctrl(%u, not %s); x %t ctrl(%v, %s)
            →    x %v ctrl(%u); x %t ctrl(%v, %s); x %v ctrl(%u); x %t ctrl(%u)
    """

    computes: bool
    """False for the CX basis, where relative-phase toggles share more than this saves."""

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ComputeOp, rewriter: PatternRewriter) -> None:
        is_compute = isinstance(op, ComputeOp)
        if len(op.states.data) != 2 or (is_compute and not self.computes):
            return
        # A compute promises a stable last control only where the first holds, so it cannot lead.
        for selector in op.controls.qubits[is_compute:]:
            if len(terms := self._sharing(op, selector)) > 1:
                # In this order, the sum is formed in the last of the other controls.
                form = QuadraticForm([*reversed(terms.values())])
                replace_gates(rewriter, [*terms], form.gates(op.targets[0], type(op)))
                return

    @staticmethod
    def _sharing(op: _Toggle, selector: SSAValue) -> dict[_Toggle, Controls]:
        """The toggles from `op` on that test `selector`, and their controls with that one last."""
        terms: dict[_Toggle, Controls] = {}
        others: set[SSAValue] = set()
        gate: _Toggle | None = op
        while gate is not None:
            qubits, states = gate.controls
            if isinstance(gate, GateOp) and qubits[0] is selector:
                qubits, states = qubits[::-1], states[::-1]
            if qubits[1] is not selector or qubits[0] in others:
                break
            terms[gate] = Controls(qubits, states)
            others.add(qubits[0])
            gate = _next_toggle(gate)
        return terms


class PassCnot(RewritePattern):
    """
    Moves a Toffoli past a CNOT between its controls, when it can then fuse with the next one.

        x %t ctrl(%a, %b); x %b ctrl(%a); x %t ctrl(%b, %c)
            →    x %b ctrl(%a); x %t ctrl(%a, not %b); x %t ctrl(%b, %c)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        between = op.next_op
        if not _is_x(op, 2) or not isinstance(between, GateOp) or not _is_x(between, 1):
            return
        controls, after = op.controls, between.next_op
        if set(between.operands) != set(controls.qubits) or not isinstance(after, GateOp):
            return
        shared = set(after.controls.qubits).intersection(controls.qubits)
        if _is_x(after, 2) and after.targets == op.targets and len(shared) == 1:
            changed = controls.qubits.index(between.targets[0])
            if controls.states[1 - changed] == between.states.data:
                controls = controls.flipped(changed)
            replace_gates(
                rewriter, [op, between], [between.clone(), GateOp(X, op.targets, controls)]
            )


@dataclass(frozen=True)
class FusePass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Rewrites neighbouring multi-controlled gates so that they cost
    less in `basis`. It adds gates, so it does nothing for `basis=native`.
    """

    name = "qgate-fuse"

    basis: str = "cx"

    def rewrite(self, block: Block) -> None:
        if self.basis != "native":
            multiplexer = FuseMultiplexer(computes=self.basis == "toffoli")
            Sweep([FuseParity(), multiplexer, PassCnot()], only=_is_wide).rewrite(block)
