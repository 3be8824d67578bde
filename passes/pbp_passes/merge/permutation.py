"""Merging of calls on different qubits, by a controlled permutation of logarithmic depth."""

from __future__ import annotations

import math
from collections.abc import Iterator

from xdsl.ir import Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter
from xdsl.rewriter import InsertPoint

from pbp_dialect.pbp import EnterOp
from pbp_dialect.pbp.jobs import JobOp, UndoOp
from pbp_dialect.qgate import SWAP, AllocOp, ComputeOp, Controls, GateOp, ReleaseOp, X
from pbp_dialect.runs import Runs
from pbp_passes.merge.cursors import Cursor
from pbp_passes.merge.jobs import JobRule, flag
from pbp_passes.merge.optimize_rules import fewest_conditions
from pbp_passes.merge.sites import Moves
from pbp_passes.rewriting import within

_SWAPS_PER_COPY = 4
"""How many swaps of a layer share one copy of the flag: more is deeper, fewer takes more CNOTs."""


class PermuteArguments(JobRule[EnterOp]):
    """
    Brings the qubits of a caller to the wires of the body that it shares with others.

        job(c) { enter @f on w; S }; job(d) { enter @f on v; T }
            →    fan d out; two layers of swaps from v to w; clear the copies;
                 job(c) { S }; job(d) { T }; undo { ... };
                 job(c) { enter @f on w }; job(d) { enter @f on w }

    Only the qubits that the body uses move. If it changes none of them, the swaps are computes.
    """

    matches = "call"

    def rewrite(self, job: JobOp, at: Cursor[EnterOp], rewriter: PatternRewriter) -> None:
        lowering, site = self.lowering, self.lowering.arrive(job, at.statement)
        if site is None or len(site.arrived) < len(site.parents) or not site.moves:
            return
        passing: dict[Runs, list[Controls]] = {}
        for caller, wires in site.arrived.items():
            passing.setdefault(wires, []).append(caller.controls)
        ops: list[Operation] = []
        for wires, moves in site.moves.items():
            control, *others = fewest_conditions(passing[wires])
            if others or len(control.states) > 1:
                control = flag(ops, control, *others)
            ops += self._swaps(control, moves, site.only_reads(moves), rewriter)
        # A caller whose qubits stay waits for the swaps too, since they may borrow its scratch.
        conditions = [caller.controls for caller in site.arrived]
        waiting = lowering.hold(rewriter, ops, lowering.advance_all(rewriter, site.arrived))
        for condition in reversed(conditions):
            lowering.start(rewriter, (site.callee.name, ()), site.wires, condition, waiting)
        site.moves, site.arrived = {}, {}

    def _swaps(
        self, control: Controls, moves: Moves, paired: bool, rewriter: PatternRewriter
    ) -> list[Operation]:
        qubits, layers = self.lowering.qubits, swap_layers(moves)
        spare = self.lowering.batches[-1].spare
        copies = [control]
        fan_out: list[Operation] = []
        while len(copies) < math.ceil(max(map(len, layers)) / _SWAPS_PER_COPY):
            # Copy k comes from k without its top bit, so that the copies double in each step.
            source = copies[len(copies) ^ 1 << len(copies).bit_length() - 1]
            copies.append(Controls.on(spare.popleft() if spare else self._new_spare(rewriter)))
            fan_out.append(GateOp(X, copies[-1].qubits, source))
        # The last copy is the first to be clean, so the next fan-out can start on it early.
        spare.extend(copy.qubits[0] for copy in reversed(copies[1:]))
        swap = ComputeOp if paired else GateOp
        swaps = [
            swap(SWAP, (qubits[left], qubits[right]), copies[index % len(copies)])
            for layer in layers
            for index, (left, right) in enumerate(layer)
        ]
        return within(fan_out, *swaps)

    def _new_spare(self, rewriter: PatternRewriter) -> SSAValue:
        batch = self.lowering.batches[-1].op
        if (undo := batch.spare) is None:
            undo = rewriter.insert(UndoOp.for_spares(), InsertPoint.at_start(batch.block))
        self.lowering.emit(rewriter, [alloc := AllocOp()])
        rewriter.insert(ReleaseOp(alloc.qubit), InsertPoint.at_start(undo.block))
        return alloc.qubit


def swap_layers(moves: Moves) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """Two layers of disjoint swaps that make `moves`: a rotation is two reflections."""
    first: list[tuple[int, int]] = []
    second: list[tuple[int, int]] = []
    for cycle in _cycles(moves):
        size = len(cycle)
        first += [(cycle[i], cycle[size - i]) for i in range(1, (size + 1) // 2)]
        second += [(cycle[i], cycle[(1 - i) % size]) for i in range(1, size // 2 + 1)]
    return first, second


def _cycles(moves: Moves) -> Iterator[list[int]]:
    """Open chains count as cycles: the qubit displaced at the end goes to the vacated start."""
    remaining = dict(moves)
    for wire in [*sorted(moves.keys() - moves.values()), *moves]:
        cycle = [wire]
        while cycle[-1] in remaining:
            cycle.append(remaining.pop(cycle[-1]))
        yield cycle[:-1] if cycle[-1] == wire else cycle
