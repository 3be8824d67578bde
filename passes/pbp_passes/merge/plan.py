"""
Decides, for one batch of exclusive calls, which calls share a body.

It follows spines from the calls of the batch, callers first. The patterns then know how many
callers each body waits for, and which wires a controlled permutation will move.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from xdsl.ir import Block

from pbp_dialect import limits, runs
from pbp_dialect.errors import Note, TooLargeError
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import ApplyOp, EnterOp
from pbp_dialect.pbp.instances import statements
from pbp_dialect.runs import Runs
from pbp_passes.merge.footprints import Footprints
from pbp_passes.merge.summaries import Callee, Summaries
from pbp_passes.size import check_estimate, is_refused, spell_count

Moves: TypeAlias = dict[int, int]
"""Where the qubit on each wire must go."""
Call: TypeAlias = tuple[EnterOp, Runs]
"""A call, with the wires of the instance that makes it."""


@dataclass(eq=False, slots=True)
class Site:
    """One copy of an instance's body, on given wires."""

    callee: Callee
    wires: Runs
    callers: int
    moves: dict[Runs, Moves]
    """For the callers that pass other wires: how their qubits get to `wires`."""
    is_private: bool = False
    """Whether it has one caller, and so has every body below it."""

    @property
    def swaps(self) -> int:
        """About the number of controlled swaps, there and back."""
        return sum([2 * len(moves) for moves in self.moves.values()])


@dataclass(frozen=True)
class Plan:
    sites: dict[tuple[str, Runs], Site]
    """By the instance that a call enters and the wires that it passes."""
    moved: set[int]


class Planner:
    def __init__(self, summaries: Summaries, permute: str, max_gates: int) -> None:
        self._summaries, self._permute, self._max_gates = summaries, permute, max_gates

    @cached_property
    def footprints(self) -> Footprints:
        return Footprints(self._summaries)

    def plan(self, calls: Sequence[Call]) -> Plan:
        if self._permute == "never":
            return self._checked(self._sites(calls, None))
        if self._permute == "always":
            return self._checked(self._sites(calls, lambda _callee, _moves: True))
        # Two candidates: permute wherever it pays on the spot, or nowhere. The second wins when
        # separate copies soon meet again on the same wires, which no local view can see.
        permuting: list[Site] = []
        swaps = 0
        for site in self._sites(calls, self._swaps_are_cheaper):
            permuting.append(site)
            swaps += site.swaps
            # Such a plan is refused below, unless the other candidate replaces it.
            if is_refused(swaps, self._max_gates):
                break
        separate = self._separate(calls, sum(map(self._toffolis, permuting))) if swaps else None
        return self._checked(separate or permuting)

    def _separate(self, calls: Sequence[Call], budget: float) -> list[Site] | None:
        """The sites without any permutation, if they take at most `budget` Toffolis."""
        sites: list[Site] = []
        try:
            for site in self._sites(calls, None):
                sites.append(site)
                budget -= self._toffolis(site)
                if budget < 0:
                    return None
        except _TooManyCopies:
            return None
        return sites

    def _checked(self, sites: Iterable[Site]) -> Plan:
        plan = Plan({}, set())
        gates = 0
        for site in sites:
            name = site.callee.instance.sym_name.data
            plan.sites[name, site.wires] = site
            gates += site.callee.summary.size + site.swaps
            for wires, moves in site.moves.items():
                plan.sites[name, wires] = site
                plan.moved.update(moves, moves.values())
            check_estimate(gates, self._max_gates, self._summaries.main.instance)
        for site in reversed(plan.sites.values()):
            site.is_private = site.callers == 1 and all(
                plan.sites[call.callee.data, runs.select(site.wires, call.wires.data)].is_private
                for call in site.callee.summary.spine_calls
            )
        return plan

    def _sites(
        self, calls: Sequence[Call], permutes: Callable[[Callee, Moves], bool] | None
    ) -> Iterator[Site]:
        arrivals: dict[int, dict[Runs, int]] = {}
        heap: list[tuple[int, Callee]] = []
        copies = 0

        def arrive(call: EnterOp, caller_wires: Runs) -> None:
            callee = self._summaries.callee(call)
            if callee.order not in arrivals:
                arrivals[callee.order] = {}
                heapq.heappush(heap, (-callee.order, callee))
            wires = runs.select(caller_wires, call.wires.data)
            callers = arrivals[callee.order]
            callers[wires] = callers.get(wires, 0) + 1

        for call, wires in calls:
            arrive(call, wires)
        while heap:
            callee = heapq.heappop(heap)[1]
            sites = [
                Site(callee, wires, callers, {})
                for wires, callers in arrivals.pop(callee.order).items()
            ]
            if len(sites) > 1:
                sites = sites if permutes is None else self._gathered(sites, permutes)
                copies += sum(4 + len(site.wires) for site in sites[1:])
                if copies > limits.COPIED_RUNS:
                    raise _TooManyCopies(self._summaries, callee)
            for site in sites:
                yield site
                for call in callee.summary.spine_calls:
                    arrive(call, site.wires)

    def _gathered(self, sites: list[Site], permutes: Callable[[Callee, Moves], bool]) -> list[Site]:
        """Moves the callers of other sites to the first, where `permutes` agrees."""
        first, *others = sites
        kept = [first]
        used = self.footprints.of[first.callee.block].used
        targets = list(runs.wires(runs.select(first.wires, used)))
        for site in others:
            sources = runs.wires(runs.select(site.wires, used))
            moves = {s: t for s, t in zip(sources, targets, strict=True) if s != t}
            if permutes(site.callee, moves):
                first.moves[site.wires] = moves
                first.callers += site.callers
            else:
                kept.append(site)
        return kept

    def _swaps_are_cheaper(self, callee: Callee, moves: Moves) -> bool:
        # A copy that stays separate costs less than the swaps even if nothing in it merges,
        # so `auto` stays polynomial.
        return 2 * len(moves) <= self._estimates[callee.order][1]

    def _toffolis(self, site: Site) -> float:
        side_calls = site.callee.summary.side_calls
        nested = sum(self._summaries.callee(call).summary.weight for call in side_calls)
        return self._estimates[site.callee.order][0] + nested + site.swaps

    @cached_property
    def _estimates(self) -> list[tuple[float, float]]:
        """For each instance under a flag: its own Toffolis, and with all calls left unmerged."""
        estimates: list[tuple[float, float]] = []
        for callee in self._summaries.callees.values():
            own = _own_toffolis(callee.block, 0)
            called = (self._summaries.callee(call).order for call in callee.summary.calls)
            estimates.append((own, own + sum(estimates[order][1] for order in called)))
        return estimates


def _own_toffolis(block: Block, depth: int) -> float:
    """With k controls beside the flag, a gate takes 2k - 1 Toffolis, and a toggle twice that."""
    total = 0.0
    for op in statements(block):
        if isinstance(op, EnterOp):
            total += 2 * max(2 * depth - 1, 0)
        elif isinstance(op, ApplyOp):
            controls = depth + len(op.states.data) + (op.gate.data.kind is Kind.SWAP)
            total += max(2 * controls - 1, 0)
        else:
            total += sum(_own_toffolis(arm.block, depth + len(op.wires.data)) for arm in op.regions)
    return total


class _TooManyCopies(TooLargeError):
    def __init__(self, summaries: Summaries, callee: Callee) -> None:
        bound = spell_count(summaries.main.summary.all_gates)
        super().__init__(
            f"without permutations the circuit could have {bound} gates: this procedure is "
            "called on too many different lists of qubits to count them against max-gates",
            callee.instance,
            [Note("permute=auto merges such calls")],
        )
