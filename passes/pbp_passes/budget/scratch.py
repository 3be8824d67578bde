"""Takes controls off the gates whose lowering would pass a budget of ancillas."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, islice

from xdsl.ir import Block, Operation

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, GateOp
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.lifetimes import Ancillas, alive_after
from pbp_passes.analysis.timeline import Timeline
from pbp_passes.costs.scratch import scratch_needed
from pbp_passes.rewriting import Replacements, located, within
from pbp_passes.stage import CircuitPass
from pbp_passes.synthesis.controlled import conjoined, controlled
from pbp_passes.synthesis.ladders import Literal, controls_of


class LimitScratch:
    """
    A scan that gives each gate with many controls the ancillas that are free at its time.

        x %t ctrl(%a, %b, %c, %d), with one ancilla
            →    compute x %f ctrl(%a, %b); compute x %a ctrl(%c, %d); x %t ctrl(%f, not %a); undo
    """

    def __init__(self, block: Block, ancillas: int, basis: str) -> None:
        self._block, self._basis, self._timeline = block, basis, Timeline(block)
        self._rooms = [ancillas - alive for alive in alive_after(self._timeline.ops)]
        self._ancillas = Ancillas()

    def scan(self) -> None:
        replaced = Replacements()
        for time, op in enumerate(self._timeline.ops):
            gate = gate_of(op)
            # A pair is replaced at both ends or at neither, so its compute decides.
            if gate is op and gate is not None and self._is_too_wide(gate, time):
                if type(gate) is ComputeOp and (held := self._held(gate)):
                    replaced.put(gate, located(held, gate))
                else:
                    replaced[gate] = self._plain(gate, time)
            elif gate is not None and gate in replaced and op not in replaced:
                replaced[op] = self._plain(gate, time)
            self._ancillas.follow(op)
        replaced.apply(self._block)

    def _is_too_wide(self, gate: GateOp | ComputeOp, time: int) -> bool:
        end = self._timeline.spans[gate].stop if type(gate) is ComputeOp else time
        room = max(0, min(self._rooms[time], self._rooms[end]))
        return gate.gate.data.kind is not Kind.OPAQUE and scratch_needed(gate, self._basis) > room

    def _plain(self, gate: GateOp | ComputeOp, time: int) -> list[Operation]:
        literals, used = _literals(gate), set(gate.operands)
        clean = list(
            islice((qubit for qubit in self._ancillas.clean if qubit not in used), len(literals))
        )
        allocs = [AllocOp() for _ in range(min(self._rooms[time], len(literals) - len(clean)))]
        clean += [alloc.qubit for alloc in allocs]
        others = chain(self._ancillas.alive, self._block.args)
        idle = next((qubit for qubit in others if qubit not in used), None)
        ops = controlled(gate.gate.data, gate.targets, literals, clean, idle)
        return located(within([alloc for alloc in allocs if alloc.qubit.first_use], *ops), gate)

    def _held(self, gate: ComputeOp) -> list[Operation]:
        """
        An innermost pair keeps its ANDs from one end to the other, if nothing between them touches
        its controls. It takes half the room, and leaves the rest to the gates inside.
        """
        timeline, literals = self._timeline, _literals(gate)
        span = timeline.spans[gate]
        room = self._rooms[span.start - 1]
        if (
            room < 1
            or gate.gate.data.kind is not Kind.X
            or any(type(timeline.ops[at]) is not GateOp for at in span)
            or any(timeline.uses_within(qubit, span.start, span.stop) > 1 for qubit, _ in literals)
            or not timeline.keeps(gate.targets, span)
        ):
            return []
        allocs = [AllocOp() for _ in range(min((room + 1) // 2, len(literals) - 2))]
        for at in span:
            self._rooms[at] -= len(allocs)
        for qubit, _ in literals:
            self._ancillas.clean.pop(qubit, None)
        ops, pair = conjoined(literals, [alloc.qubit for alloc in allocs])
        return [*allocs, *ops, ComputeOp(gate.gate, gate.targets, controls_of(pair))]


def _literals(gate: GateOp | ComputeOp) -> list[Literal]:
    return list(zip(*gate.controls, strict=True))


@dataclass(frozen=True)
class LimitScratchPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Rewrites the gates whose lowering to `basis` would bring the
    live ancillas past `ancillas`. A gate with k controls takes about 2k Toffolis if one ancilla is
    free, and 4k if it can borrow an idle qubit, in any state. With neither, or for a phase gate,
    it takes about 3k², and rotations as fine as π/2^k.
    """

    name = "qgate-limit-scratch"

    ancillas: int = 0
    basis: str = "cx"

    def rewrite(self, block: Block) -> None:
        if self.basis != "native":
            LimitScratch(block, self.ancillas, self.basis).scan()
