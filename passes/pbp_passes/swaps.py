"""Finds swaps, and settles the uncontrolled ones as one permutation at the end of the circuit."""

from __future__ import annotations

from dataclasses import dataclass, field

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import BlockArgument, Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import SWAP, CircuitOp, ComputeOp, GateOp, UncomputeOp
from pbp_passes.rewriting import Sweep, units

_LOOKAHEAD = 16


class RecogniseSwap(RewritePattern):
    """
    Turns three alternating CNOTs, under the same further controls, into a swap.

        x %b ctrl(%a); x %a ctrl(%b); x %b ctrl(%a)    →    swap %a, %b
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        if op.gate.data.kind is not Kind.X or not op.states.data:
            return
        if not (second := _next_on_same_qubits(op)) or not (third := _next_on_same_qubits(second)):
            return
        [a], [b] = second.targets, op.targets
        first, middle, last = (
            dict(zip(*gate.controls, strict=True)) for gate in (op, second, third)
        )
        if (
            a is not b
            and first == last
            and first.pop(a) == middle.pop(b) == "1"
            and first == middle
        ):
            rewriter.erase(second)
            rewriter.erase(third)
            controls = op.controls.without(op.controls.qubits.index(a))
            rewriter.replace(op, GateOp(SWAP, (a, b), controls, op.location))


def _next_on_same_qubits(gate: GateOp) -> GateOp | None:
    """The next op on any qubit of `gate`, if it is an X on just the same qubits."""
    qubits, op = set(map(id, gate.operands)), gate.next_op
    for _ in range(_LOOKAHEAD):
        if op is None:
            break
        used = set(map(id, (op.compute if type(op) is UncomputeOp else op).operands))
        if not qubits.isdisjoint(used):
            if used == qubits and type(op) is GateOp and op.gate.data.kind is Kind.X:
                return op
            break
        op = op.next_op
    return None


@dataclass
class AbsorbSwap(RewritePattern):
    """
    Drops an uncontrolled swap of two inputs, and renames them in all that follows.

        swap %a, %b; h %a    →    h %b; and, at the end, swap %a, %b
    """

    holder: dict[SSAValue, SSAValue] = field(default_factory=dict[SSAValue, SSAValue])
    """For an input that was swapped: the qubit that now holds its state."""
    _open_computes: int = 0

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        holder = self.holder
        if type(op) is GateOp:
            # An uncompute acts on the qubits of its compute, so no renaming may come between.
            if op.gate.data.kind is Kind.SWAP and not op.states.data and not self._open_computes:
                a, b = op.operands
                if type(a) is BlockArgument and type(b) is BlockArgument:
                    holder[a], holder[b] = holder.get(b, b), holder.get(a, a)
                    rewriter.erase(op)
                    return
        elif type(op) is ComputeOp:
            self._open_computes += 1
        else:
            self._open_computes -= type(op) is UncomputeOp
            return
        if holder:
            op.operands = [holder.get(qubit, qubit) for qubit in op.operands]
            rewriter.notify_op_modified(op)


def absorb_swaps(circuit: CircuitOp) -> bool:
    block, absorb = circuit.body.block, AbsorbSwap()
    changed = Sweep([RecogniseSwap(), absorb]).rewrite(block)
    holder = absorb.holder
    held = {qubit: state for state, qubit in holder.items()}
    for qubit in block.args if holder else ():
        if (source := holder.get(qubit, qubit)) is not qubit:
            block.add_op(GateOp(SWAP, (qubit, source)))
            holder[held[qubit]], held[source] = source, held[qubit]
    return changed


@dataclass(frozen=True)
class AbsorbSwapsPass(ModulePass):
    """
    Needs and leaves `qgate.circuit`. Recognises swaps, and replaces the uncontrolled ones by the
    fewest swaps at the end. Those are ordinary gates, so no export can lose the permutation.
    """

    name = "qgate-absorb-swaps"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for circuit in units(op, CircuitOp):
            absorb_swaps(circuit)
