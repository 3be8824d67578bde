"""What the schedule needs to know about each list of statements, found in one pass."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from xdsl.ir import Block, Operation

from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, InstanceOp, SpecializedOp, WithinOp
from pbp_dialect.pbp.instances import Statement, only_statement, statements
from pbp_dialect.pbp.jobs import MergingOp

Entry: TypeAlias = EnterOp | WithinOp
"""Where a spine leaves a list of statements: for a body, or for the second region of a `within`."""


class Summary(NamedTuple):
    """Counts are floats, since they can be exponential in n."""

    weight: float
    """Gates and calls on the longest path."""
    path_gates: float
    """Gates on the path that has the most, with the toggles of the instances that it enters."""
    all_gates: float
    """Gates when every call is compiled on its own."""
    own_gates: int
    """Gates outside calls."""
    toggles: int
    """About how many gates the calls in its branches spend on anchors."""
    spine: Statement | None
    """The costliest statement with a call that may merge."""
    spine_calls: tuple[Entry, ...]
    """What is reached by following spines through the arms. No path meets two of them."""
    calls: tuple[EnterOp, ...]
    """All calls that lead to a gate."""

    @property
    def size(self) -> int:
        """About how many gates one copy of these statements takes, without their callees."""
        return self.own_gates + self.toggles


def is_trivial(body: Block) -> bool:
    """Whether `body` uses its controls only once, so that a flag for them gains nothing."""
    return type(only_statement(body)) in (ApplyOp, EnterOp)


class Callee(NamedTuple):
    instance: InstanceOp
    block: Block
    order: int
    """Higher than that of every instance that it calls."""
    summary: Summary
    name: str
    wires: int
    is_chain: bool
    """Whether its spine is a single line of calls, so that nothing below it can merge."""


class Summaries:
    def __init__(self, program: SpecializedOp | MergingOp, strategy: str) -> None:
        self._strategy = strategy
        self.merges = strategy in ("merge", "per-family")
        self.of: dict[Block, Summary] = {}
        self.callees: dict[str, Callee] = {}
        self.instances = {instance.sym_name.data: instance for instance in program.instances()}
        self._idle: set[Operation] = set()
        for order, (name, instance) in enumerate(self.instances.items()):
            block = instance.block
            summary = self._summarise(block, instance)
            calls = summary.spine_calls
            is_chain = not calls or (
                len(calls) == 1 and type(calls[0]) is EnterOp and self.callee(calls[0]).is_chain
            )
            size = instance.size.data
            self.callees[name] = Callee(instance, block, order, summary, name, size, is_chain)
        self.main = next(reversed(self.callees.values()))

    def callee(self, call: EnterOp) -> Callee:
        return self.callees[call.callee.data]

    def is_idle(self, op: Operation) -> bool:
        """Whether a statement leads to no gate."""
        return not self.callee(op).summary.all_gates if type(op) is EnterOp else op in self._idle

    def merging_calls(self, summary: Summary) -> list[EnterOp]:
        """The calls on a spine, also those in a `within`."""
        return [
            call
            for op in summary.spine_calls
            for call in (
                self.merging_calls(self.of[op.action.block]) if isinstance(op, WithinOp) else [op]
            )
        ]

    def side_calls(self, summary: Summary) -> list[EnterOp]:
        on_spine = set(self.merging_calls(summary))
        return [call for call in summary.calls if call not in on_spine]

    def reached(self, calls: Iterable[EnterOp]) -> list[Callee]:
        """The instances that `calls` lead to, at any depth."""
        found = {call.callee.data: self.callee(call) for call in calls}
        pending = list(found.values())
        while pending:
            for call in pending.pop().summary.calls:
                if (name := call.callee.data) not in found:
                    found[name] = self.callees[name]
                    pending.append(found[name])
        return list(found.values())

    def _may_merge(self, caller: InstanceOp, callee: InstanceOp) -> bool:
        if self._strategy == "per-family":
            return caller.family == callee.family
        return self._strategy == "merge"

    def _toggles(self, branch: BranchOp, arms: list[Summary]) -> int:
        calls = [call for arm in arms for call in arm.calls]
        callees = {call.callee.data for call in calls}
        if len(callees) == 1 and len(calls) == 2 ** len(branch.wires.data):
            return 0
        return 2 * sum([not is_trivial(self.callee(call).block) for call in calls])

    def _summarise(self, block: Block, instance: InstanceOp) -> Summary:
        weight = path_gates = all_gates = spine_weight = 0.0
        own_gates = toggles = 0
        spine: Statement | None = None
        spine_calls: list[Entry] = []
        calls: list[EnterOp] = []
        for op in statements(block):
            if type(op) is ApplyOp:
                own_gates += 1
                weight, path_gates, all_gates = weight + 1, path_gates + 1, all_gates + 1
                continue
            if isinstance(op, BranchOp):
                parts = [self._summarise(arm.block, instance) for arm in op.regions]
                mergeable = [call for part in parts for call in part.spine_calls]
                for part in parts:
                    own_gates += part.own_gates
                    calls += part.calls
                toggles += self._toggles(op, parts)
            elif isinstance(op, WithinOp):
                parts = [self._summarise_within(op, instance)]
                mergeable = list(parts[0].spine_calls)
                own_gates, toggles = own_gates + parts[0].own_gates, toggles + parts[0].toggles
                calls += parts[0].calls
            else:
                assert isinstance(op, EnterOp)
                callee = self.callee(op)
                if not callee.summary.all_gates:
                    continue
                parts = [callee.summary]
                path_gates += callee.summary.toggles
                mergeable = [op] if self._may_merge(instance, callee.instance) else []
                calls.append(op)
            cost = max([part.weight for part in parts], default=0) + (type(op) is EnterOp)
            weight += cost
            path_gates += max([part.path_gates for part in parts], default=0)
            gates = sum([part.all_gates for part in parts])
            all_gates += gates
            if not gates:
                self._idle.add(op)
            if mergeable and cost >= spine_weight:
                spine, spine_weight, spine_calls = op, cost, mergeable
        summary = self.of[block] = Summary(
            weight,
            path_gates,
            all_gates,
            own_gates,
            toggles,
            spine,
            tuple(spine_calls),
            tuple(calls),
        )
        return summary

    def _summarise_within(self, op: WithinOp, instance: InstanceOp) -> Summary:
        compute, action = (self._summarise(region.block, instance) for region in op.regions)
        if not action.all_gates:
            return action
        # To merge its second region, the first needs controls, which a small one does not repay.
        merges = action.spine_calls and action.all_gates >= compute.all_gates
        return Summary(
            2 * compute.weight + action.weight,
            2 * compute.path_gates + action.path_gates,
            2 * compute.all_gates + action.all_gates,
            2 * compute.own_gates + action.own_gates,
            2 * compute.toggles + action.toggles,
            op if merges else None,
            (op,) if merges else (),
            compute.calls + action.calls,
        )
