"""What the schedule needs to know about each list of statements, found in one pass."""

from __future__ import annotations

from typing import NamedTuple

from xdsl.ir import Block

from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, InstanceOp, SpecializedOp
from pbp_dialect.pbp.instances import Statement, only_statement, statements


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
    spine_calls: tuple[EnterOp, ...]
    """The calls reached by following spines through the arms. No path meets two of them."""
    calls: tuple[EnterOp, ...]
    """All calls that lead to a gate."""

    @property
    def size(self) -> int:
        """About how many gates one copy of these statements takes, without their callees."""
        return self.own_gates + self.toggles

    @property
    def side_calls(self) -> list[EnterOp]:
        on_spine = set(self.spine_calls)
        return [call for call in self.calls if call not in on_spine]


def is_trivial(body: Block) -> bool:
    """Whether `body` uses its controls only once, so that a flag for them gains nothing."""
    return type(only_statement(body)) in (ApplyOp, EnterOp)


class Callee(NamedTuple):
    instance: InstanceOp
    block: Block
    order: int
    """Higher than that of every instance that it calls."""
    summary: Summary


class Summaries:
    def __init__(self, program: SpecializedOp, strategy: str) -> None:
        self._strategy = strategy
        self.of: dict[Block, Summary] = {}
        self.callees: dict[str, Callee] = {}
        for order, instance in enumerate(program.instances()):
            summary = self._summarise(instance.block, instance)
            self.callees[instance.sym_name.data] = Callee(instance, instance.block, order, summary)
        self.main = self.callees[program.main.sym_name.data]

    def callee(self, call: EnterOp) -> Callee:
        return self.callees[call.callee.data]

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
        spine_calls: list[EnterOp] = []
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
            all_gates += sum([part.all_gates for part in parts])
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
