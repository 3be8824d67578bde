"""What the schedule needs to know about each list of statements, found in one pass."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias, cast

from xdsl.ir import Block, Operation

from pbp_dialect.pbp import (
    ApplyOp,
    BranchOp,
    EnterOp,
    InstanceOp,
    RepeatOp,
    SpecializedOp,
    WithinOp,
)
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.instances import Statement, only_statement, statements
from pbp_dialect.pbp.jobs import MergingOp, Place
from pbp_dialect.pbp.usage import Usages

Entry: TypeAlias = EnterOp | WithinOp
"""Where a spine leaves a list of statements: for a body, or for the second region of a `within`."""


class Summary(NamedTuple):
    """Counts are floats, since they can be exponential in n."""

    weight: float = 0
    """Gates and calls on the longest path."""
    path_gates: float = 0
    """Gates on the path that has the most, with the toggles of the instances that it enters."""
    all_gates: float = 0
    """Gates when every call is compiled on its own, with the swaps of `in-width`."""
    own_gates: int = 0
    """Gates outside calls."""
    toggles: int = 0
    """About how many gates the calls in its branches spend on anchors."""
    spine: Statement | None = None
    """The costliest statement with a call that may merge."""
    spine_calls: tuple[Entry, ...] = ()
    """What is reached by following spines through the arms. No path meets two of them."""
    calls: tuple[EnterOp, ...] = ()
    """All calls that lead to a gate."""

    @property
    def size(self) -> int:
        """About how many gates one copy of these statements takes, without their callees."""
        return self.own_gates + self.toggles


_NOTHING, _GATE = Summary(), Summary(1.0, 1.0, 1.0, 1)


class Callee(NamedTuple):
    instance: InstanceOp
    order: int
    """Higher than that of every instance that it calls."""
    summary: Summary
    name: str
    wires: int
    start: Place
    """That of its body."""
    is_chain: bool
    """Whether its spine is a single line of calls, so that nothing below it can merge."""
    is_trivial: bool
    """Whether it uses its controls only once, so that a flag for them gains nothing."""


class Summaries:
    def __init__(self, program: SpecializedOp | MergingOp, strategy: str) -> None:
        self.strategy, self.merges = strategy, strategy in ("merge", "per-family")
        self.of: dict[Block, Summary] = {}
        self.callees: dict[str, Callee] = {}
        self.instances = {instance.sym_name.data: instance for instance in program.instances()}
        self.usages = Usages(self.instances)
        self.idle: set[Operation] = set()
        """The statements that lead to no gate."""
        for order, (name, instance) in enumerate(self.instances.items()):
            block, start = instance.block, (name, (0,))
            summary = self._summarise(block, instance)
            calls = summary.spine_calls
            is_chain = not calls or (
                len(calls) == 1 and type(calls[0]) is EnterOp and self.callee(calls[0]).is_chain
            )
            is_trivial = type(only_statement(block)) in (ApplyOp, EnterOp)
            self.callees[name] = Callee(
                instance, order, summary, name, instance.size.data, start, is_chain, is_trivial
            )
        self.main = next(reversed(self.callees.values()))

    def callee(self, call: EnterOp) -> Callee:
        return self.callees[call.callee.data]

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

    def reached(
        self,
        callees: Iterable[Callee],
        calls_of: Callable[[Summary], Iterable[EnterOp]] = lambda summary: summary.calls,
    ) -> list[Callee]:
        """Some instances, and those that they lead to at any depth."""
        found = {callee.name: callee for callee in callees}
        pending = list(found.values())
        while pending:
            for call in calls_of(pending.pop().summary):
                if (name := call.callee.data) not in found:
                    found[name] = self.callees[name]
                    pending.append(found[name])
        return list(found.values())

    def parallel_arms(self, branch: BranchOp) -> list[Block]:
        """The arms to which `in-width` gives a register of their own."""
        regions = branch.regions if self.strategy == "in-width" else ()
        arms = [arm.block for arm in regions if self.of[arm.block].calls]
        return arms if len(arms) > 1 else []

    def _summarise(self, block: Block, instance: InstanceOp) -> Summary:
        if op := only_statement(block):  # for speed
            summary = self._summarise_one(op, instance)
        else:
            summary = _in_sequence([self._summarise_one(op, instance) for op in statements(block)])
        self.of[block] = summary
        return summary

    def _summarise_one(self, op: Operation, instance: InstanceOp) -> Summary:
        if type(op) is ApplyOp:
            return _GATE
        if type(op) is EnterOp:
            summary = self._summarise_call(op, instance)
        elif type(op) is BranchOp:
            summary = self._summarise_branch(op, instance)
        elif type(op) is WithinOp:
            summary = self._summarise_within(op, instance)
        elif type(op) is RepeatOp:
            raise op.in_the_way()
        else:
            gates = cast(CompoundStatement, op).weight
            summary = Summary(gates, gates, gates, gates)
        if not summary.all_gates:
            self.idle.add(op)
        return summary

    def _summarise_call(self, op: EnterOp, instance: InstanceOp) -> Summary:
        callee = self.callees[op.callee.data]
        weight, path_gates, all_gates, _, toggles, _, _, _ = callee.summary
        if not all_gates:
            return _NOTHING
        calls = (op,)
        if self.strategy == "merge" or (self.merges and instance.family == callee.instance.family):
            return Summary(weight + 1, path_gates + toggles, all_gates, 0, 0, op, calls, calls)
        return Summary(weight + 1, path_gates + toggles, all_gates, calls=calls)

    def _summarise_branch(self, op: BranchOp, instance: InstanceOp) -> Summary:
        weight = path_gates = all_gates = 0.0
        own_gates = 0
        spine_calls: list[Entry] = []
        calls: list[EnterOp] = []
        for region in op.regions:
            arm = self._summarise(region.block, instance)
            weight, path_gates = max(weight, arm.weight), max(path_gates, arm.path_gates)
            all_gates, own_gates = all_gates + arm.all_gates, own_gates + arm.own_gates
            spine_calls += arm.spine_calls
            calls += arm.calls
        for block in self.parallel_arms(op):
            all_gates += 2 * (1 + self.usages.of(block).used.bit_count())
        toggles, spine = self._toggles(op, calls), op if spine_calls else None
        return Summary(
            weight, path_gates, all_gates, own_gates, toggles, spine, (*spine_calls,), (*calls,)
        )

    def _toggles(self, branch: BranchOp, calls: list[EnterOp]) -> int:
        names = [call.callee.data for call in calls]
        if len(names) == 2 ** len(branch.wires.data) and len(set(names)) == 1:
            return 0
        return 2 * sum([not self.callees[name].is_trivial for name in names])

    def _summarise_within(self, op: WithinOp, instance: InstanceOp) -> Summary:
        compute, action = (self._summarise(region.block, instance) for region in op.regions)
        if not action.all_gates:
            return action
        # To merge its second region, the first needs controls, which a small one does not repay.
        merges = action.spine_calls and action.all_gates >= compute.all_gates
        # On the spine it may be isolated, with a copy of all that the first region calls.
        merges = merges and (not compute.calls or action.weight >= compute.weight)
        # The first region is undone by the mirror image of its gates, which holds no call.
        whole = _in_sequence([compute, action, compute._replace(calls=())])
        return whole._replace(spine=op if merges else None, spine_calls=(op,) if merges else ())


def _in_sequence(parts: list[Summary]) -> Summary:
    weight = path_gates = all_gates = 0.0
    own_gates = toggles = 0
    costliest = _NOTHING
    calls: list[EnterOp] = []
    for part in parts:
        weight, path_gates = weight + part.weight, path_gates + part.path_gates
        all_gates, own_gates = all_gates + part.all_gates, own_gates + part.own_gates
        toggles += part.toggles
        calls += part.calls
        if part.spine_calls and part.weight >= costliest.weight:
            costliest = part
    spine, spine_calls = costliest.spine, costliest.spine_calls
    return Summary(weight, path_gates, all_gates, own_gates, toggles, spine, spine_calls, (*calls,))
