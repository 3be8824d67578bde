"""The call graph of a program, its families, and whether its recursion ends."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from xdsl.ir import Operation, SSAValue

from pbp_dialect.errors import Note, PBPError, locate
from pbp_dialect.pbp import CallOp, HalfOp, ProgramOp, RemoveOp
from pbp_dialect.pbp.sets import SET

_NAMED_CALLS = 8


class CallGraph:
    def __init__(self, program: ProgramOp) -> None:
        self.procedures = program.procedures()
        self.calls = {name: list(proc.calls()) for name, proc in self.procedures.items()}
        self.families = _components(
            {name: [call.callee_name for call in calls] for name, calls in self.calls.items()}
        )
        """Sets of mutually recursive procedures, callees first. Each procedure is in one."""
        self.family = {name: i for i, family in enumerate(self.families) for name in family}
        self._smaller = _smaller_sets(program)

    def recursive_calls(self, name: str) -> list[CallOp]:
        family = self.family[name]
        return [call for call in self.calls[name] if self.family[call.callee_name] == family]

    def shrinks(self, call: CallOp) -> bool:
        """Whether some argument has fewer qubits than the parameter that it comes from."""
        return not self._smaller.isdisjoint(call.sets)

    def check_termination(self) -> None:
        """
        Refuses a cycle of calls in which no call shrinks a set.

        Any other cycle ends: the sets of a call share no qubit, so their total size never grows,
        and it cannot stay the same around a cycle that takes part of a set.
        """
        level = {
            name: {call.callee_name: call for call in calls if not self.shrinks(call)}
            for name, calls in self.calls.items()
        }
        try:
            TopologicalSorter(level).prepare()
        except CycleError as error:
            cycle: list[str] = error.args[1][::-1]
            calls = [level[caller][callee] for caller, callee in pairwise(cycle)]
            shown = cycle if len(cycle) <= _NAMED_CALLS else [*cycle[:_NAMED_CALLS], "..."]
            notes = [
                Note(f"'{call.callee_name}' is called here on whole sets", locate(call))
                for call in calls[1:_NAMED_CALLS]
            ]
            message = f"endless recursion: no call in the cycle {' -> '.join(shown)} shrinks a set"
            raise PBPError(message, calls[0], notes) from None


def _smaller_sets(program: ProgramOp) -> set[SSAValue]:
    """The sets that have certainly lost a qubit since their procedure was called."""
    smaller: set[SSAValue] = set()
    for op in program.walk(region_first=True):
        for index, result in enumerate(op.results):
            if result.type == SET and (
                isinstance(op, RemoveOp | HalfOp) or smaller.issuperset(_choices(op, index))
            ):
                smaller.add(result)
    return smaller


def _choices(op: Operation, index: int) -> list[SSAValue]:
    """The values that a result of `arith.select` or `scf.if` is chosen from."""
    if op.name == "arith.select":
        return list(op.operands[1:])
    ends = [block.last_op for region in op.regions for block in region.blocks]
    yielded = [end.operands[index] for end in ends if end and index < len(end.operands)]
    return yielded or [op.results[index]]


def _components(graph: Mapping[str, Sequence[str]]) -> list[list[str]]:
    """Strongly connected components, successors first (Kosaraju, without recursion)."""
    predecessors: dict[str, list[str]] = {node: [] for node in graph}
    for node, successors in graph.items():
        for successor in successors:
            predecessors[successor].append(node)

    def finished(root: str, edges: Mapping[str, Sequence[str]], seen: set[str]) -> list[str]:
        order: list[str] = []
        path = [] if root in seen else [(root, iter(edges[root]))]
        seen.add(root)
        while path:
            node = next((node for node in path[-1][1] if node not in seen), None)
            if node is None:
                order.append(path.pop()[0])
            else:
                seen.add(node)
                path.append((node, iter(edges[node])))
        return order

    seen: set[str] = set()
    order = [node for root in graph for node in finished(root, predecessors, seen)]
    seen.clear()
    return [nodes for root in reversed(order) if (nodes := finished(root, graph, seen))]
