"""
Decides, for one batch of exclusive jobs, which calls share a body.

It follows spines from the jobs of the batch, callers first. The patterns then know how many
callers each body waits for, and which wires a controlled permutation will move.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from xdsl.ir import Block

from pbp_dialect import limits, runs
from pbp_dialect.errors import Note, TooLargeError, spell_count
from pbp_dialect.pbp import ApplyOp, BranchOp, WithinOp
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.instances import statements
from pbp_dialect.pbp.usage import as_runs, passed
from pbp_dialect.runs import Runs
from pbp_passes.costs.prices import AND, TOFFOLI, Prices
from pbp_passes.merge.sites import Moves, Node, Opening, Site, mark_closed, shared_sites
from pbp_passes.merge.summaries import Callee, Entry, Summaries
from pbp_passes.size import check_estimate, is_refused

Call: TypeAlias = tuple[Entry, Runs]
"""A call, with the wires of the job that makes it."""
_Policy: TypeAlias = Callable[[Site, Moves], bool]
"""Whether to make some moves, so that a caller can share a body."""

_ANCHOR_DEPTH = 3
"""What a body takes beside its size, in which calls of one instance from all arms are free."""
_PRICES = Prices("cx", measures=False, qubits=limits.QUBITS)


@dataclass(frozen=True)
class Plan:
    sites: dict[tuple[str, Runs], Site]
    """By the instance that a call enters and the wires that it passes; no private ones."""
    openings: dict[tuple[WithinOp, Runs], list[Opening]]
    moved: set[int] | None
    """The inputs that permutations may displace, if there are permutations."""

    @cached_property
    def moves(self) -> Runs | None:
        """As the batch stores it."""
        return None if self.moved is None else runs.joined((w, w + 1) for w in sorted(self.moved))


@dataclass(slots=True)
class _Draft:
    """A candidate for a plan. It is left unfinished once it is known to be refused."""

    budget: float
    """What is left of the price that it may have."""
    nodes: list[Node] = field(default_factory=list[Node])
    gates: int = 0
    swaps: int = 0
    depth: float = 0
    """With one gate after the other, except in a permutation."""
    least_depth: int = 0
    """That of one copy of each body."""
    too_scattered: Callee | None = None


class Planner:
    def __init__(self, summaries: Summaries, permute: str, max_gates: int, inputs: int) -> None:
        self.summaries, self._permute, self._max_gates = summaries, permute, max_gates
        self._inputs = self._unused_wire = inputs

    def reserve(self, wires: Iterable[int]) -> None:
        self._unused_wire = max(self._unused_wire, max(wires, default=0) + 1)

    def new_wires(self, count: int) -> range:
        self._unused_wire += count
        return range(self._unused_wire - count, self._unused_wire)

    def plan(self, calls: Sequence[Call]) -> Plan:
        draft = self._choose(calls, lambda _site, _moves: True)
        sites = [node for node in draft.nodes if type(node) is Site] if draft.swaps else []
        moves = [each for site in sites for each in site.moves.values()]
        moved = {w for each in moves for w in (*each, *each.values()) if w < self._inputs}
        return self._finished(draft, moved if draft.swaps else None)

    def resumed(self, calls: Sequence[Call], moves: Runs | None) -> Plan:
        """For a batch that has begun, and whose jobs are safe from no other moves than these."""
        if moves is None:
            return self._finished(self._draft(calls, None), None)
        moved = set(runs.wires(moves))

        def is_safe(_: Site, moves: Moves) -> bool:
            return all(w in moved or w >= self._inputs for w in (*moves, *moves.values()))

        return self._finished(self._choose(calls, is_safe), moved)

    def _choose(self, calls: Sequence[Call], always: _Policy) -> _Draft:
        if self._permute != "auto":
            return self._draft(calls, always if self._permute == "always" else None)

        def where_it_pays(site: Site, moves: Moves) -> bool:
            # A copy that stays separate costs less than the swaps even if nothing in it merges,
            # so this plan stays polynomial.
            unmerged = self._estimates[site.callee.order][1]
            return _swap_price(site, moves) <= unmerged and always(site, moves)

        cheapest_first = [local := self._draft(calls, where_it_pays)]
        if local.swaps:
            # Separate copies may soon meet again on the same wires, which no local view can see.
            budget = self._price(local.nodes) if self._fits(local) else math.inf
            cheapest_first.insert(0, self._draft(calls, None, budget))
        shallowest: _Draft | None = None
        for draft in filter(self._fits, cheapest_first):
            # The paper's bound on depth leaves room for about log n copies of each body.
            if draft.depth <= 2 * math.log2(self._inputs + 2) * draft.least_depth:
                return draft
            shallowest = shallowest or self._draft(calls, always)
            if self._fits(shallowest) and draft.depth <= 2 * shallowest.depth:
                return draft
        return shallowest or self._draft(calls, always)

    def _fits(self, draft: _Draft) -> bool:
        is_too_large = draft.too_scattered or is_refused(draft.gates, self._max_gates)
        return draft.budget >= 0 and not is_too_large

    def _finished(self, draft: _Draft, moved: set[int] | None) -> Plan:
        if draft.too_scattered is not None:
            bound = spell_count(self.summaries.main.summary.all_gates)
            raise TooLargeError(
                f"without permutations the circuit could have {bound} gates: this procedure is "
                "called on too many different lists of qubits to count them against max-gates",
                draft.too_scattered.instance,
                [Note("permute=auto merges such calls")],
            )
        check_estimate(draft.gates, self._max_gates, self.summaries.main.instance)
        plan = Plan({}, {}, moved)
        for node in draft.nodes:
            if type(node) is Opening:
                plan.openings.setdefault((node.within, node.wires), []).append(node)
        if plan.openings:  # for speed
            mark_closed(draft.nodes)
        for site in shared_sites(draft.nodes):
            plan.sites[site.callee.name, site.wires] = site
            if site.moves:  # for speed
                plan.sites.update({(site.callee.name, wires): site for wires in site.moves})
                site.moves = {wires: moves for wires, moves in site.moves.items() if moves}
        return plan

    def _draft(
        self, calls: Sequence[Call], permutes: _Policy | None, budget: float = math.inf
    ) -> _Draft:
        summaries, draft = self.summaries, _Draft(budget)
        arrivals: dict[int, dict[Runs, Site]] = {}
        heap: list[tuple[int, Callee]] = []
        copies = 0

        def arrive(call: Entry, wires: Runs, parent: Node | None) -> None:
            if isinstance(call, WithinOp):
                scratch = self.new_wires(call.scratch.data)
                draft.nodes.append(opening := Opening([parent], wires, call, scratch))
                wires = runs.joined((*wires, (scratch.start, scratch.stop)))
                for inner in summaries.of[call.action.block].spine_calls:
                    arrive(inner, wires, opening)
                return
            callee = summaries.callee(call)
            if (sites := arrivals.get(callee.order)) is None:
                sites = arrivals[callee.order] = {}
                heapq.heappush(heap, (-callee.order, callee))
            wires = runs.select(wires, call.wires.data)
            if wires in sites:
                sites[wires].parents.append(parent)
            else:
                sites[wires] = Site([parent], wires, callee, {})

        for call, wires in calls:
            arrive(call, wires, None)
        while heap and self._fits(draft):
            callee = heapq.heappop(heap)[1]
            sites, size = list(arrivals.pop(callee.order).values()), callee.summary.size
            if len(sites) > 1:
                sites = sites if permutes is None else self._gathered(draft, sites, permutes)
                copies += sum(4 + len(site.wires) for site in sites[1:])
                if copies > limits.COPIED_RUNS:
                    draft.too_scattered = callee
            draft.gates += len(sites) * size
            draft.depth += len(sites) * (size + _ANCHOR_DEPTH)
            draft.least_depth += size + _ANCHOR_DEPTH
            draft.nodes += sites
            if budget < math.inf:  # for speed
                draft.budget -= self._price(sites)
            if not (callee.is_chain and len(sites) == 1 and not heap):  # for speed
                for site in sites:
                    for call in callee.summary.spine_calls:
                        arrive(call, site.wires, site)
        return draft

    def _gathered(self, draft: _Draft, sites: list[Site], permutes: _Policy) -> list[Site]:
        """Moves callers to the site on the lowest wires, where `permutes` agrees."""
        # This choice does not depend on who came first, so a resumed batch makes it again.
        first = min(sites, key=lambda site: site.wires)
        kept = [first]
        usage = self.summaries.usages.of_instance(first.callee.name)
        used, first.changed = as_runs(usage.used), passed(usage.changed, first.wires)
        targets = list(runs.wires(runs.select(first.wires, used)))
        for site in sites:
            if site is first:
                continue
            sources = runs.wires(runs.select(site.wires, used))
            moves = {s: t for s, t in zip(sources, targets, strict=True) if s != t}
            if not permutes(first, moves):
                kept.append(site)
                continue
            first.moves[site.wires] = moves
            first.parents += site.parents
            if moves:
                # There and back: a fan-out, two layers of swaps, and the fan-out again.
                draft.swaps += 2 * len(moves)
                draft.gates += 2 * len(moves)
                draft.depth += 8 + 4 * math.log2(len(moves))
        return kept

    def _price(self, nodes: Iterable[Node]) -> float:
        sites = [node for node in nodes if type(node) is Site]
        swaps = sum(_swap_price(site, moves) for site in sites for moves in site.moves.values())
        return sum(self._estimates[site.callee.order][0] for site in sites) + swaps

    @cached_property
    def _estimates(self) -> list[tuple[float, float]]:
        """The price of each instance under a flag: without its spine, and with nothing merged."""
        summaries, estimates = self.summaries, list[tuple[float, float]]()
        for callee in summaries.callees.values():
            own = _own_price(callee.instance.block, 1)
            aside = map(summaries.callee, summaries.side_calls(callee.summary))
            below = sum(estimates[summaries.callee(call).order][1] for call in callee.summary.calls)
            estimates.append((own + TOFFOLI * sum(c.summary.weight for c in aside), own + below))
        return estimates


def _swap_price(site: Site, moves: Moves) -> float:
    """There and back. A swap is a Toffoli between two CNOTs."""
    return 2 * len(moves) * (2 + (AND if site.only_reads(moves) else TOFFOLI))


def _own_price(block: Block, controls: int) -> float:
    """Of some statements under so many controls, without what they call."""
    total = 0.0
    for op in statements(block):
        if isinstance(op, ApplyOp):
            total += _PRICES.gate(op.gate.data, controls + len(op.states.data), True)
        elif isinstance(op, BranchOp):
            total += sum(_own_price(arm.block, controls + len(op.wires.data)) for arm in op.regions)
        elif isinstance(op, WithinOp):
            total += 2 * _own_price(op.compute.block, 1) + _own_price(op.action.block, controls)
        else:
            total += 2 * _PRICES.toggle(controls, True) if controls > 1 else 0
            total += TOFFOLI * op.weight if isinstance(op, CompoundStatement) else 0
    return total
