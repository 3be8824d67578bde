"""Predicts the size of a circuit from the instances, to refuse one before it is built."""

from __future__ import annotations

from xdsl.ir import Block

from pbp_dialect.pbp import BranchOp, EnterOp, WithinOp
from pbp_dialect.pbp.instances import statements
from pbp_passes.merge.summaries import Callee, Summaries
from pbp_passes.size import check_estimate, check_size, is_refused, spell_count

# The guard keeps its import path from here.
__all__ = [
    "check_estimate",
    "check_size",
    "is_refused",
    "parallel_arms",
    "predicted_size",
    "spell_count",
]


def predicted_size(summaries: Summaries, strategy: str, max_gates: int) -> float:
    """Exact for `in-depth`. The other estimates may stop short once they are refused."""
    main = summaries.main.summary
    if strategy == "in-depth":
        return main.all_gates
    if strategy == "in-width":
        return _in_width_size(summaries)
    reachable = [*summaries.reached(main.calls), summaries.main]
    least = max(main.path_gates, sum(callee.summary.size for callee in reachable))
    if strategy == "per-family" and not is_refused(least, max_gates):
        callees_first = sorted(reachable, key=lambda callee: callee.order)
        return _per_family_size(summaries, callees_first, max_gates)
    return least


def parallel_arms(branch: BranchOp, summaries: Summaries) -> list[Block]:
    """The arms to which `in-width` gives a register of their own."""
    arms = [arm.block for arm in branch.regions if summaries.of[arm.block].calls]
    return arms if len(arms) > 1 else []


def _in_width_size(summaries: Summaries) -> float:
    sizes: dict[str, float] = {}

    def size(block: Block) -> float:
        total = 0.0
        for op in statements(block):
            if isinstance(op, BranchOp):
                total += sum(size(arm.block) for arm in op.regions)
                for arm in parallel_arms(op, summaries):
                    total += 2 * (1 + summaries.usages.of(arm).used.bit_count())
            elif isinstance(op, WithinOp):
                if op not in summaries.idle:
                    total += 2 * size(op.compute.block) + size(op.action.block)
            else:
                total += sizes[op.callee.data] if isinstance(op, EnterOp) else 1
        return total

    for name, callee in summaries.callees.items():
        sizes[name] = size(callee.block)
    return size(summaries.main.block)


def _per_family_size(summaries: Summaries, reachable: list[Callee], max_gates: int) -> float:
    """Each call off the spine starts afresh, and compiles all that its own spine reaches once."""
    side_calls = {
        callee.order: [
            summaries.callee(call).order for call in summaries.side_calls(callee.summary)
        ]
        for callee in reachable
    }
    entries = {summaries.main.order}.union(*side_calls.values())
    sizes: dict[int, float] = {}
    once_each = 0.0
    for entry in (callee for callee in reachable if callee.order in entries):
        reached, seen = [entry], set[int]()
        for callee in reached:
            for target in map(summaries.callee, summaries.merging_calls(callee.summary)):
                if target.order not in seen:
                    seen.add(target.order)
                    reached.append(target)
        own = sum(callee.summary.size for callee in reached)
        nested = sum(sizes[order] for callee in reached for order in side_calls[callee.order])
        sizes[entry.order] = own + nested
        # This search is quadratic, but no longer than the circuit that it rules out.
        once_each += own
        if is_refused(once_each, max_gates):
            return max(once_each, own + nested)
    return sizes[summaries.main.order]
