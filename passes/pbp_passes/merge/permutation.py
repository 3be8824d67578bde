"""Merging of calls on different qubits, by a controlled permutation of logarithmic depth."""

from __future__ import annotations

import math
from collections.abc import Iterator

from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, op_type_rewrite_pattern

from pbp_dialect import runs
from pbp_dialect.qgate import SWAP, AllocOp, ComputeOp, Controls, GateOp, X
from pbp_dialect.runs import Runs
from pbp_passes.merge.jobs import JobOp, Rule, emit, flag
from pbp_passes.merge.optimize_rules import fewest_conditions
from pbp_passes.merge.plan import Moves
from pbp_passes.rewriting import within

_SWAPS_PER_COPY = 4
"""How many swaps of a layer share one copy of the flag: more is deeper, fewer takes more CNOTs."""


class PermuteArguments(Rule):
    """
    Brings the qubits of a caller to the wires of the body that it shares with others.

        job(c or d) { S on w }, where d passed v
            →    fan d out; two layers of swaps from v to w; clear the copies;
                 job(c or d) { S on w }

    Only the qubits that the body uses move. If it changes none of them, the swaps are computes.
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: JobOp, rewriter: PatternRewriter) -> None:
        if (site := op.site) is None or not site.moves:
            return
        callers: dict[Runs, list[Controls]] = {}
        for job, wires in op.batch.arrived[site]:
            callers.setdefault(wires, []).append(job.controls)
        footprint = self.lowering.planner.footprints.of[site.callee.block]
        changed = set(runs.wires(runs.select(site.wires, footprint.changed)))
        for wires, moves in site.moves.items():
            if moves:
                control, *others = fewest_conditions(callers[wires])
                if others or len(control.states) > 1:
                    control = flag(rewriter, op, control, *others)
                self._permute(op, control, moves, changed, rewriter)
        site.moves = {}
        rewriter.notify_op_modified(op)

    def _permute(
        self,
        job: JobOp,
        control: Controls,
        moves: Moves,
        changed: set[int],
        rewriter: PatternRewriter,
    ) -> None:
        qubits, spare = self.lowering.qubits, job.batch.spare
        layers = swap_layers(moves)
        copies = [control]
        fan_out: list[Operation] = []
        while len(copies) < math.ceil(max(map(len, layers)) / _SWAPS_PER_COPY):
            if not spare:
                alloc = AllocOp()
                emit(rewriter, (alloc,), job.batch)
                spare.append(alloc.qubit)
            # Copy k comes from k without its top bit, so that the copies double in each step.
            source = copies[len(copies) ^ 1 << len(copies).bit_length() - 1]
            copies.append(Controls.on(spare.popleft()))
            fan_out.append(GateOp(X, copies[-1].qubits, source))
        swap = ComputeOp if changed.isdisjoint(moves.values()) else GateOp
        swaps = [
            swap(SWAP, (qubits[left], qubits[right]), copies[index % len(copies)])
            for layer in layers
            for index, (left, right) in enumerate(layer)
        ]
        emit(rewriter, within(fan_out, *swaps), job)
        # The last copy is the first to be clean, so the next fan-out can start on it early.
        spare.extend(copy.qubits[0] for copy in reversed(copies[1:]))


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
        if len(cycle) > 1:
            yield cycle[:-1] if cycle[-1] == wire else cycle
