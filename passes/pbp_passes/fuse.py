"""
Trades multi-controlled gates for CNOTs before lowering.

X gates on one target compute a Boolean function, which often has a cheaper form. The
patterns take plain gates, or computes whose uncomputes stand in mirror order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from xdsl.ir import Block, Operation, OpResult
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import ComputeOp, GateOp, X
from pbp_dialect.qgate.shortcuts import operands_of, ops_of
from pbp_passes.analysis.commutation import changed_by, touched_by
from pbp_passes.rewriting import Replacements, Sweep, cnot, located, replace_gates, within
from pbp_passes.stage import CircuitPass
from pbp_passes.synthesis.forms import QuadraticForm

_Toggle: TypeAlias = GateOp | ComputeOp


def _is_x(op: _Toggle, controls: int) -> bool:
    return op.gate.data.kind is Kind.X and len(op.states.data) == controls


def _is_wide(op: Operation) -> bool:
    return len(operands_of(op)) > 2


def _next_toggle(op: _Toggle) -> _Toggle | None:
    """The next op, if both are X gates of one sort on the same qubits."""
    after = op.next_op
    if not isinstance(after, _Toggle) or type(after) is not type(op):
        return None
    controls = len(op.states.data)
    if not _is_x(op, controls) or not _is_x(after, controls) or after.operands[:] != op.operands[:]:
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
        if len(differing) != 2:
            return
        i, j = differing
        parity = (controls.flipped(j) if states[i] == "1" else controls).without(i)
        toggle = type(op)(X, op.targets, parity)
        replace_gates(rewriter, [op, other], within([cnot(qubits[i], qubits[j])], toggle))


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


def _sums(ops: Sequence[Operation]) -> Iterator[list[GateOp]]:
    """X gates on one target that could all stand at the last."""
    growing: dict[int, list[GateOp]] = {}
    reading: defaultdict[int, list[tuple[int, list[GateOp]]]] = defaultdict(list)
    toggled = {id(op.operands[-1]) for op in ops if type(op) is GateOp and _is_wide(op)}
    for op in ops if toggled else ():  # for speed
        if not growing and type(op) is not GateOp:  # for speed
            continue
        touched = list(map(id, touched_by(op)))
        is_term = type(op) is GateOp and op.gate.data.kind is Kind.X and touched[-1] in toggled
        for qubit in touched[:-1] if is_term else touched:
            if qubit in growing:
                yield growing.pop(qubit)
        for qubit in touched[-1:] if is_term else map(id, changed_by(op)):
            for target, gates in reading.pop(qubit, ()):
                if growing.get(target) is gates:
                    yield growing.pop(target)
        if type(op) is GateOp and is_term:
            *controls, target = touched
            (gates := growing.setdefault(target, [])).append(op)
            for qubit in controls:
                reading[qubit].append((target, gates))
    yield from growing.values()


def _factored(gates: list[GateOp]) -> Sequence[Operation] | None:
    """The ANDs come first, so that one of them may find an ancilla clean."""
    widths = [len(gate.states.data) for gate in gates]
    if widths.count(2) > 1:
        # In this order, a sum is formed in the last of its qubits.
        form = QuadraticForm([gate.controls for gate in gates[::-1] if len(gate.states.data) <= 2])
        if len(form.products) < widths.count(2):
            wide = [gate for gate in gates if len(gate.states.data) > 2]
            return [*wide, *located(form.gates(gates[0].targets[0]), gates[0])]
    if widths[0] < 2 <= max(widths) and isinstance(gates[0].targets[0], OpResult):
        ands_first: list[GateOp] = sorted(gates, key=lambda gate: len(gate.states.data) < 2)
        return ands_first
    return None


def factor_sums(block: Block, on_ancillas: bool = True) -> None:
    """
    A scan that computes each sum of Toffolis on one target with few ANDs, as a quadratic form.

        x %t ctrl(%u, not %s); x %t ctrl(%v, %s)
            →    x %v ctrl(%u); x %t ctrl(%v, %s); x %v ctrl(%u); x %t ctrl(%u)
    """
    replaced = Replacements()
    for gates in _sums(ops_of(block)):
        is_wanted = len(gates) > 1 and (on_ancillas or gates[0].targets[0].owner is block)
        if is_wanted and (new := _factored(gates)) is not None:
            replaced.update(dict.fromkeys(gates, ()))
            replaced[gates[-1]] = new
    replaced.apply(block)


@dataclass(frozen=True)
class FusePass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Rewrites the multi-controlled gates on one target so that they
    cost less once lowered. It adds gates, so it does nothing for `basis=native`. Toffolis that
    share a control become one. With `uncompute=measure`, those on an ancilla stay, since they may
    be measured away.
    """

    name = "qgate-fuse"

    basis: str = "cx"
    uncompute: str = "unitary"

    def rewrite(self, block: Block) -> None:
        if self.basis != "native":
            Sweep([FuseParity(), PassCnot()], only=_is_wide).rewrite(block)
            factor_sums(block, on_ancillas=self.uncompute == "unitary")
