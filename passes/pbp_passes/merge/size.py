"""Predicts the size of a circuit from the instances, to refuse one before it is built."""

from __future__ import annotations

from pbp_passes.merge.summaries import Callee, Summaries
from pbp_passes.size import is_refused


def predicted_size(summaries: Summaries, max_gates: int) -> float:
    """Exact for `in-depth`. The other estimates may stop short once they are refused."""
    main = summaries.main.summary
    if not summaries.merges:
        return main.all_gates
    reachable = summaries.reached([summaries.main])
    least = max(main.path_gates, sum(callee.summary.size for callee in reachable))
    if summaries.strategy == "per-family" and not is_refused(least, max_gates):
        return _per_family_size(summaries, reachable, max_gates)
    return least


def _per_family_size(summaries: Summaries, reachable: list[Callee], max_gates: int) -> float:
    """Each call off the spine starts afresh, and compiles all that its own spine reaches once."""
    side_calls = {
        callee.name: [call.callee.data for call in summaries.side_calls(callee.summary)]
        for callee in reachable
    }
    entries = {summaries.main.name}.union(*side_calls.values())
    sizes: dict[str, float] = {}
    once_each = 0.0
    for entry in (callee for callee in summaries.callees.values() if callee.name in entries):
        reached = summaries.reached([entry], summaries.merging_calls)
        own = sum(callee.summary.size for callee in reached)
        nested = sum(sizes[name] for callee in reached for name in side_calls[callee.name])
        sizes[entry.name] = own + nested
        # This search is quadratic, but no longer than the circuit that it rules out.
        once_each += own
        if is_refused(once_each, max_gates):
            return max(once_each, own + nested)
    return sizes[summaries.main.name]
