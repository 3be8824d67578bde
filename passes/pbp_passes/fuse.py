"""
Trades multi-controlled gates for CNOTs before lowering.

Consecutive X gates on one target compute a Boolean function, which often has a cheaper form. The
rules take plain gates, or computes whose uncomputes stand in mirror order.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import CircuitOp, ComputeOp, Controls, GateOp, X
from pbp_dialect.qgate.shortcuts import operands_of
from pbp_passes.options import BASES, check_choice
from pbp_passes.rewriting import Sweep, cnot, replace_gates, units, within


def _is_x(op: GateOp | ComputeOp, controls: int) -> bool:
    return op.gate.data.kind is Kind.X and len(op.states.data) == controls


def _is_wide(op: Operation) -> bool:
    return len(operands_of(op)) > 2


def _next_toggle(op: GateOp | ComputeOp) -> GateOp | ComputeOp | None:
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
            →    x %t ctrl(%u); x %v ctrl(%u); x %t ctrl(%v, %s); x %v ctrl(%u)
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
            gates, terms = self._sharing(op, selector)
            if len(gates) > 1:
                replace_gates(rewriter, gates, self._fused(op, selector, terms))
                return

    @staticmethod
    def _sharing(
        op: GateOp | ComputeOp, selector: SSAValue
    ) -> tuple[list[GateOp | ComputeOp], dict[SSAValue, str]]:
        """The toggles from `op` on, and each one's other control → its state and the selector's."""
        gates: list[GateOp | ComputeOp] = []
        terms: dict[SSAValue, str] = {}
        gate: GateOp | ComputeOp | None = op
        while gate is not None:
            qubits, states = gate.controls
            if isinstance(gate, GateOp) and qubits[0] is selector:
                qubits, states = qubits[::-1], states[::-1]
            if qubits[1] is not selector or qubits[0] in terms:
                break
            gates.append(gate)
            terms[qubits[0]] = states
            gate = _next_toggle(gate)
        return gates, terms

    @staticmethod
    def _fused(
        op: GateOp | ComputeOp, selector: SSAValue, terms: dict[SSAValue, str]
    ) -> list[Operation]:
        *others, last = terms
        state = terms[last][1]
        regardless = [
            GateOp(X, op.targets, Controls((qubit,), terms[qubit][0]))
            for qubit in others
            if terms[qubit][1] != state
        ]
        total = [cnot(qubit, last) for qubit in others]
        negated = sum(states[0] == "0" for states in terms.values()) % 2
        toggle = type(op)(X, op.targets, Controls((last, selector), "10"[negated] + state))
        return [*regardless, *within(total, toggle)]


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
class FusePass(ModulePass):
    """
    Needs and leaves `qgate.circuit`. Rewrites neighbouring multi-controlled gates so that they cost
    less in `basis`. It adds gates, so it does nothing for `basis=native`.
    """

    name = "qgate-fuse"

    basis: str = "cx"

    def __post_init__(self) -> None:
        check_choice("basis", self.basis, BASES)

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        if self.basis == "native":
            return
        multiplexer = FuseMultiplexer(computes=self.basis == "toffoli")
        for circuit in units(op, CircuitOp):
            sweep = Sweep([FuseParity(), multiplexer, PassCnot()], only=_is_wide)
            sweep.rewrite(circuit.body.block)
