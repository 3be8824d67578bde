"""Which of its wires a list of statements uses, and which it changes, at any call depth."""

from __future__ import annotations

from typing import NamedTuple

from xdsl.ir import Block

from pbp_dialect import runs
from pbp_dialect.gates import DIAGONAL
from pbp_dialect.pbp import ApplyOp, EnterOp, WithinOp
from pbp_dialect.pbp.instances import statements
from pbp_dialect.runs import Runs
from pbp_passes.merge.summaries import Summaries

_MAX_RUNS = 256


class Footprint(NamedTuple):
    used: Runs
    changed: Runs


class Footprints:
    """A footprint may be too large, which costs swaps but is safe. It is never too small."""

    def __init__(self, summaries: Summaries) -> None:
        self._summaries = summaries
        self.of: dict[Block, Footprint] = {}
        for callee in summaries.callees.values():
            self._measure(callee.block)

    def _measure(self, block: Block) -> Footprint:
        used: list[tuple[int, int]] = []
        changed: list[tuple[int, int]] = []
        for op in statements(block):
            if isinstance(op, EnterOp):
                callee = self.of[self._summaries.callee(op).block]
                used += runs.select(op.wires.data, callee.used)
                changed += runs.select(op.wires.data, callee.changed)
                continue
            if isinstance(op, WithinOp):
                first_scratch = op.scratch_wires.start
                for region in op.regions:
                    inner = self._measure(region.block)
                    used += _below(inner.used, first_scratch)
                    changed += _below(inner.changed, first_scratch)
                continue
            wires = [(wire, wire + 1) for wire in op.wires.data]
            used += wires
            if isinstance(op, ApplyOp) and op.gate.data.kind not in DIAGONAL:
                changed += wires[len(op.states.data) :]
            for arm in op.regions:
                inner = self._measure(arm.block)
                used += inner.used
                changed += inner.changed
        self.of[block] = Footprint(_union(used), _union(changed))
        return self.of[block]


def _below(wires: Runs, limit: int) -> Runs:
    return tuple([(start, min(stop, limit)) for start, stop in wires if start < limit])


def _union(pieces: list[tuple[int, int]]) -> Runs:
    union: list[tuple[int, int]] = []
    for start, stop in sorted(pieces):
        if union and start <= union[-1][1]:
            union[-1] = (union[-1][0], max(stop, union[-1][1]))
        else:
            union.append((start, stop))
    # Scattered wires would make the footprints of a recursion quadratic in n.
    return tuple(union) if len(union) <= _MAX_RUNS else ((union[0][0], union[-1][1]),)
