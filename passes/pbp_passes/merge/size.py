"""Predicts the size of a circuit from the instances, to refuse one before it is built."""

from __future__ import annotations

import math

from xdsl.ir import Block, Operation

from pbp_dialect import runs
from pbp_dialect.errors import Note, TooLargeError
from pbp_dialect.pbp import BranchOp, EnterOp
from pbp_dialect.pbp.instances import statements
from pbp_passes.merge.footprints import Footprints
from pbp_passes.merge.summaries import Callee, Summaries


def spell_count(gates: float) -> str:
    return f"{int(gates):,}" if gates < 1e15 else f"{min(gates, 1e308):.3g}"


def check_size(gates: float, max_gates: int, at: Operation) -> None:
    if gates > max_gates:
        size = f"the circuit would have at least {spell_count(gates)} gates"
        note = Note("raise max-gates to build it anyway")
        raise TooLargeError(f"{size}, more than max-gates={max_gates}", at, [note])


def predicted_size(summaries: Summaries, strategy: str, max_gates: int) -> float:
    """A lower bound. It may stop short of the best one once it is past `max_gates`."""
    main = summaries.main.summary
    if strategy == "in-depth":
        return main.all_gates
    if strategy == "in-width":
        return _in_width_size(summaries)
    if strategy == "per-family" and main.path_gates <= max_gates:
        return _per_family_size(summaries, max_gates)
    return main.path_gates


def parallel_arms(branch: BranchOp, summaries: Summaries) -> list[Block]:
    """The arms to which `in-width` gives a register of their own."""
    arms = [arm.block for arm in branch.regions if summaries.of[arm.block].calls]
    return arms if len(arms) > 1 else []


def _in_width_size(summaries: Summaries) -> float:
    footprints = Footprints(summaries)
    sizes: dict[str, float] = {}

    def size(block: Block) -> float:
        total = 0.0
        for op in statements(block):
            if isinstance(op, BranchOp):
                total += sum(size(arm.block) for arm in op.regions)
                for arm in parallel_arms(op, summaries):
                    total += 2 * (1 + runs.length(footprints.of[arm].used))
            else:
                total += sizes[op.callee.data] if isinstance(op, EnterOp) else 1
        return total

    for name, callee in summaries.callees.items():
        sizes[name] = size(callee.block)
    return size(summaries.main.block)


def _per_family_size(summaries: Summaries, max_gates: int) -> float:
    """Each call off the spine starts afresh, and compiles all that its own spine reaches once."""
    callees, main = summaries.callees, summaries.main
    reachable = {main.order}
    entries = {main.order}
    for callee in reversed(callees.values()):
        if callee.order in reachable:
            reachable.update(summaries.callee(call).order for call in callee.summary.calls)
            entries.update(summaries.callee(call).order for call in callee.summary.side_calls)

    sizes: dict[int, float] = {}
    once_each = 0.0
    for entry in (callee for callee in callees.values() if callee.order in entries):
        own, nested = 0.0, 0.0
        callers: dict[int, list[Callee]] = {}
        reached = [entry]
        for callee in reached:
            own += callee.summary.own_gates
            nested += sum(sizes[summaries.callee(call).order] for call in callee.summary.side_calls)
            for target in map(summaries.callee, callee.summary.spine_calls):
                if target.order not in callers:
                    reached.append(target)
                callers.setdefault(target.order, []).append(callee)
        own += sum(toggles(len({c.order for c in group})) for group in callers.values())
        sizes[entry.order] = own + nested
        once_each += own
        if once_each > max_gates or math.isinf(nested):
            return max(once_each, own + nested)
    return sizes[main.order]


def toggles(calling_bodies: int) -> int:
    """Calls from different bodies each toggle an anchor twice. Calls from one may need none."""
    return 2 * calling_bodies if calling_bodies > 1 else 0
