"""Writes loops and calls out, before merging or after."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect import limits
from pbp_dialect.errors import PBPError
from pbp_dialect.netlist import Netlist, Step, WiredConditional, WiredGate, WiredMeasurement
from pbp_dialect.pbp import BranchOp, EnterOp, RepeatOp, SpecializedOp
from pbp_dialect.qgate import (
    AllocOp,
    CircuitOp,
    ComputeOp,
    ConditionalOp,
    Controls,
    GateOp,
    MeasureOp,
    ReleaseOp,
    UncomputeOp,
)
from pbp_dialect.qgate.shortcuts import ops_of, set_ops
from pbp_passes.blocks.copies import copied, repeats_in
from pbp_passes.rewriting import units
from pbp_passes.size import check_estimate, check_size
from pbp_passes.stage import Stage


def check_is_exact(loop: RepeatOp) -> None:
    if loop.sampled is not None:
        raise PBPError("these rounds are samples: they can be counted, but not compiled", loop)


class UnrollRepeat(RewritePattern):
    """
    Writes out a loop that holds no other.

        repeat 3 { S }    →    S; S; S
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: RepeatOp, rewriter: PatternRewriter) -> None:
        check_is_exact(op)
        if not any(repeats_in(op.body.block)):
            rounds = [copied(op.body.block, lambda _: []) for _ in range(op.times.data)]
            rewriter.replace(op, [each for round in rounds for each in round])


def unrolled_size(program: SpecializedOp) -> int:
    """With all rounds of its loops: the statements on its longest path, or in all its instances."""
    known: dict[str, int] = {}

    def size(block: Block, on_path: bool) -> int:
        total = 0
        for op in ops_of(block):
            parts = [size(region.block, on_path) for region in op.regions]
            if type(op) is RepeatOp:
                total += op.times.data * (parts[0] or 1)
            elif not on_path or not (parts or type(op) is EnterOp):
                total += sum(parts) or 1
            elif type(op) is EnterOp:
                total += known[op.callee.data] or 1
            else:
                total += max(parts) if type(op) is BranchOp else 2 * parts[0] + parts[1]
        return total

    for instance in program.instances():
        known[instance.sym_name.data] = size(instance.block, on_path=True)
    written = sum([size(instance.block, on_path=False) for instance in program.instances()])
    return max(known[program.main.sym_name.data], written)


class InlineCalls:
    """
    A scan that puts the gates of each block in the place of its calls. Ancillas are shared just as
    they are counted and exported, so no count changes, and no depth passes its bound.

        call @f(%a) times 2    with    circuit @f(q[%b]) { h %b }    →    h %a; h %a
    """

    def scan(self, circuit: CircuitOp, max_gates: int) -> None:
        netlist, block = Netlist(circuit), circuit.body.block
        check_size(netlist.length(), max_gates, circuit)
        self._outcomes: dict[int, SSAValue] = {}
        self._computes: dict[Operation, ComputeOp] = {}
        allocs = [AllocOp() for _ in range(netlist.ancillas)]
        self._qubits = [*block.args, *(alloc.qubit for alloc in allocs)]
        gates = [self._op(step) for step in netlist.flat()]
        set_ops(block, [*allocs, *gates, *(ReleaseOp(alloc.qubit) for alloc in allocs)])
        circuit.set_blocks([])

    def _op(self, step: Step) -> Operation:
        if isinstance(step, WiredMeasurement):
            op = MeasureOp(self._qubits[step.wire], step.op.location)
            self._outcomes[step.outcome] = op.outcome
            return op
        gate: WiredGate = step.then if isinstance(step, WiredConditional) else step
        old = gate.op
        if type(old) is UncomputeOp:
            return UncomputeOp(self._computes[old.compute])
        assert isinstance(old, GateOp | ComputeOp | ConditionalOp)
        qubits, count = tuple([self._qubits[wire] for wire in gate.wires]), len(gate.states)
        parts = old.gate, qubits[count:], Controls(qubits[:count], gate.states), old.location
        if isinstance(step, WiredConditional):
            return ConditionalOp(self._outcomes[step.outcome], *parts)
        if type(old) is GateOp:
            return GateOp(*parts)
        self._computes[old] = ComputeOp(*parts)
        return self._computes[old]


@dataclass(frozen=True)
class InlinePass(Stage):
    """
    Leaves no `pbp.repeat` in a `pbp.specialized`, and no call or block in a `qgate.circuit`.
    Refuses what would be more than `max-gates` gates.
    """

    name = "pbp-inline"

    max_gates: int = limits.DEFAULT_MAX_GATES

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for program in units(op, SpecializedOp):
            if loops := list(repeats_in(program.body.block)):
                check_estimate(unrolled_size(program), self.max_gates, program.main)
            for loop in loops:
                UnrollRepeat().match_and_rewrite(loop, PatternRewriter(loop))
        for circuit in units(op, CircuitOp):
            if circuit.blocks:
                InlineCalls().scan(circuit, self.max_gates)
