"""Finds swaps, and settles the uncontrolled ones as one permutation at the end of the circuit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import TypeGuard

from xdsl.ir import Block, BlockArgument, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import SWAP, ComputeOp, GateOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import operands_of, ops_of, set_ops
from pbp_passes.analysis.commutation import may_pass, reachable
from pbp_passes.rewriting import Sweep
from pbp_passes.stage import CircuitPass


class RecogniseSwap(RewritePattern):
    """
    Turns three alternating CNOTs, under the same further controls, into a swap.

        x %b ctrl(%a); x %a ctrl(%b); x %b ctrl(%a)    →    swap %a, %b
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        if not _is_x(op):
            return
        middle = next((other for other in reachable(op) if not may_pass(other, op)), None)
        if not _is_x(middle) or _condition(middle) != _condition(op):
            return
        for first in reachable(op, start=middle):
            if _is_x(first) and first.targets == op.targets and _condition(first) == _condition(op):
                a, b = *middle.targets, *op.targets
                controls = op.controls.without(op.controls.qubits.index(a))
                rewriter.replace(middle, GateOp(SWAP, (a, b), controls, first.location))
                rewriter.erase(first)
                rewriter.erase(op)
                return


def _is_x(op: Operation | None) -> TypeGuard[GateOp]:
    return type(op) is GateOp and op.gate.data.kind is Kind.X


def _condition(gate: GateOp) -> dict[SSAValue, str]:
    """The state of each control, and 1 for the target. The CNOTs of a swap agree in this."""
    return dict(zip(gate.operands, gate.states.data + "1", strict=True))


class _Alternations:
    """Spares `RecogniseSwap` its search where no earlier X has target and control exchanged."""

    def __init__(self) -> None:
        self._last_x: dict[int, list[int]] = {}

    def __call__(self, op: Operation) -> bool:
        if type(op) is not GateOp or op.gate.data.kind is not Kind.X:  # for speed
            return False
        *controls, target = map(id, operands_of(op))
        self._last_x[target] = controls
        return target in chain.from_iterable(filter(None, map(self._last_x.get, controls)))


class AbsorbSwap:
    """
    A scan that drops each uncontrolled swap of two inputs, and renames them in all that follows.

        swap %a, %b; h %a    →    h %b; and, at the end, swap %a, %b
    """

    def __init__(self) -> None:
        self.holder: dict[SSAValue, SSAValue] = {}
        """For an input that was swapped: the qubit that now holds its state."""

    def scan(self, block: Block) -> bool:
        holder, open_computes, kept = self.holder, 0, list[Operation]()
        for op in ops_of(block):
            # An uncompute acts on the qubits of its compute, so no renaming may come between.
            open_computes += (type(op) is ComputeOp) - (type(op) is UncomputeOp)
            if not open_computes and _swaps_inputs(op):
                a, b = operands_of(op)
                holder[a], holder[b] = holder.get(b, b), holder.get(a, a)
                continue
            kept.append(op)
            if holder:  # for speed
                op.operands = [holder.get(value, value) for value in operands_of(op)]
        if not holder:
            return False
        set_ops(block, [*kept, *self._settled(block)])
        return True

    def _settled(self, block: Block) -> Iterator[GateOp]:
        """The fewest swaps that bring each state to its own qubit."""
        holder = self.holder
        held = {qubit: state for state, qubit in holder.items()}
        for qubit in block.args:
            if (source := holder.pop(qubit, qubit)) is not qubit:
                yield GateOp(SWAP, (qubit, source))
                holder[held[qubit]], held[source] = source, held[qubit]


def _swaps_inputs(op: Operation) -> bool:
    return (
        type(op) is GateOp
        and not op.states.data
        and op.gate.data.kind is Kind.SWAP
        and {*map(type, operands_of(op))} == {BlockArgument}
    )


def absorb_swaps(block: Block) -> bool:
    recognised = Sweep([RecogniseSwap()], only=_Alternations()).rewrite(block)
    return AbsorbSwap().scan(block) or recognised


@dataclass(frozen=True)
class AbsorbSwapsPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Recognises swaps, and replaces the uncontrolled ones by the
    fewest swaps at the end. Those are ordinary gates, so no export can lose the permutation.
    """

    name = "qgate-absorb-swaps"

    def rewrite(self, block: Block) -> None:
        absorb_swaps(block)
