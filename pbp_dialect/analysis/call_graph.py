"""The call graph of a program, its families, and whether its recursion ends."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import TypeVar

from xdsl.dialects.builtin import IntegerAttr
from xdsl.ir import BlockArgument, Operation, SSAValue

from pbp_dialect.analysis.variants import Call, Variant, calls_of_variants
from pbp_dialect.errors import Note, PBPError, locate
from pbp_dialect.pbp import (
    CallOp,
    ConjugateOp,
    HalfOp,
    InvokeOp,
    JoinOp,
    ProgramOp,
    RemoveOp,
    SizeOp,
    SliceOp,
)
from pbp_dialect.pbp.program import Routine
from pbp_dialect.pbp.sets import SET

_NAMED_CALLS = 8
_Node = TypeVar("_Node", bound=Hashable)


class CallGraph:
    def __init__(self, program: ProgramOp) -> None:
        self.procedures = program.procedures()
        self.calls = {name: list(proc.calls()) for name, proc in self.procedures.items()}
        """The calls by name."""
        self.variants = calls_of_variants(program)
        self.cycles = _components(
            {variant: [callee for _, callee in calls] for variant, calls in self.variants.items()}
        )
        """Sets of mutually recursive variants, callees first. Each variant is in one."""
        self.cycle = {variant: i for i, cycle in enumerate(self.cycles) for variant in cycle}
        self.families = _components(self._callees())
        """Sets of mutually recursive procedures. Each procedure is in one."""
        self.family = {name: i for i, family in enumerate(self.families) for name in family}
        self._smaller, self._origins = _smaller_sets(program), _origins(program)
        self._optional = {s for proc in self.procedures.values() for s in proc.optional_sets}

    def _callees(self) -> dict[str, list[str]]:
        """A call of a parameter counts only where it is recursive."""
        callees = {name: [call.callee_name for call in calls] for name, calls in self.calls.items()}
        names: dict[Routine, str] = {proc: name for name, proc in self.procedures.items()}
        for variant, calls in self.variants.items():
            for call, callee in calls:
                if isinstance(call, InvokeOp) and self.cycle[callee] == self.cycle[variant]:
                    callees[names[variant.routine]].append(names[callee.routine])
        return callees

    def recursive_calls(self, variant: Variant) -> list[Call]:
        cycle = self.cycle[variant]
        return [call for call, callee in self.variants[variant] if self.cycle[callee] == cycle]

    def shrinks(self, call: Call) -> bool:
        """Whether the sets of the call surely hold fewer qubits than those of its procedure."""
        origins = [self._origins[value] for value in call.sets]
        if any(_is_scratch(origin) for each in origins for origin in each):
            return False
        smaller = [
            index
            for index, value in enumerate(call.sets)
            if value in self._smaller and self._optional.isdisjoint(origins[index])
        ]
        joins = any(isinstance(origin.owner, JoinOp) for each in origins for origin in each)
        if not joins and not _routine_of(call).optional_sets:
            return bool(smaller)
        # Here another set of the call could hand on the lost qubit for ever.
        uses = Counter(origin for each in origins for origin in each)
        return any(all(uses[origin] == 1 for origin in origins[index]) for index in smaller)

    def check_termination(self) -> None:
        """
        Refuses a cycle of calls that pass whole sets and depend on no condition, since that never
        ends at any size. Whether other cycles end is found when the program is specialised.
        """
        level = {
            name: {call.callee_name: call for call in calls if _always_repeats(call)}
            for name, calls in self.calls.items()
        }
        try:
            TopologicalSorter(level).prepare()
        except CycleError as error:
            cycle: list[str] = error.args[1][::-1]
            calls = [level[caller][callee] for caller, callee in pairwise(cycle)]
            notes = [
                Note(f"'{call.callee_name}' is called here on whole sets", locate(call))
                for call in calls[1:_NAMED_CALLS]
            ]
            message = f"endless recursion: no call in the cycle {spell_cycle(cycle)} shrinks a set"
            raise PBPError(message, calls[0], notes) from None


def spell_cycle(names: Sequence[str]) -> str:
    return " -> ".join(names if len(names) <= _NAMED_CALLS else [*names[:_NAMED_CALLS], "..."])


def _always_repeats(call: CallOp) -> bool:
    parent = call.parent_op()
    while parent is not None and not isinstance(parent, Routine):
        if parent.name.startswith("scf.") or "_" in getattr(parent, "labels", ()):
            return False
        parent = parent.parent_op()
    return parent is not None and set(call.sets) <= set(parent.sets)


def _routine_of(op: Operation) -> Routine:
    while not isinstance(op, Routine):
        parent = op.parent_op()
        assert parent is not None
        op = parent
    return op


def _origins(program: ProgramOp) -> dict[SSAValue, set[SSAValue]]:
    """For each set, the parameters, the scratch and the joins that its qubits may come from."""
    origins: dict[SSAValue, set[SSAValue]] = defaultdict(set)
    for op in program.walk():
        for block in (block for region in op.regions for block in region.blocks):
            origins.update({value: {value} for value in block.args if value.type == SET})
        owner = (op.name == "scf.yield" and op.parent_op()) or op
        for result in owner.results:
            if result.type == SET:
                origins[result].update(*(origins[value] for value in op.operands))
        if isinstance(op, JoinOp):
            origins[op.result].add(op.result)
    return origins


def _is_scratch(origin: SSAValue) -> bool:
    """Its procedure was not given these qubits."""
    return isinstance(origin.owner.parent_op(), ConjugateOp) and isinstance(origin, BlockArgument)


def _constant(value: SSAValue) -> int:
    """0 if it is not a constant."""
    number = value.owner.properties.get("value") if isinstance(value.owner, Operation) else None
    return number.value.data if isinstance(number, IntegerAttr) else 0


def _loses_an_end(op: SliceOp) -> bool:
    """Whether it is written as `s[2..j]`, `s[i..-2]` or the like."""
    last = op.last.owner
    if isinstance(last, Operation) and last.name == "arith.subi":
        size = last.operands[0].owner
        if (
            isinstance(size, SizeOp)
            and size.source is op.source
            and _constant(last.operands[1]) > 0
        ):
            return True
    return _constant(op.first) > 1


def _smaller_sets(program: ProgramOp) -> set[SSAValue]:
    """The sets that have certainly lost a qubit since their procedure was called."""
    smaller: set[SSAValue] = set()
    for op in program.walk(region_first=True):
        for index, result in enumerate(op.results):
            if result.type == SET and (
                isinstance(op, RemoveOp | HalfOp)
                or (isinstance(op, SliceOp) and _loses_an_end(op))
                or smaller.issuperset(_choices(op, index))
            ):
                smaller.add(result)
    return smaller


def _choices(op: Operation, index: int) -> list[SSAValue]:
    """The sets that a result of `pbp.slice`, `arith.select` or `scf` is taken from."""
    if isinstance(op, SliceOp):
        return [op.source]
    if op.name == "arith.select":
        return list(op.operands[1:])
    ends = [block.last_op for region in op.regions for block in region.blocks]
    yielded = [end.operands[index] for end in ends if end and index < len(end.operands)]
    yielded += op.operands[3 + index : 4 + index] if op.name == "scf.for" else ()
    return yielded or [op.results[index]]


def _components(graph: Mapping[_Node, Sequence[_Node]]) -> list[list[_Node]]:
    """Strongly connected components, successors first (Kosaraju, without recursion)."""
    predecessors: dict[_Node, list[_Node]] = {node: [] for node in graph}
    for node, successors in graph.items():
        for successor in successors:
            predecessors[successor].append(node)

    def finished(
        root: _Node, edges: Mapping[_Node, Sequence[_Node]], seen: set[_Node]
    ) -> list[_Node]:
        order: list[_Node] = []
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

    seen: set[_Node] = set()
    order = [node for root in graph for node in finished(root, predecessors, seen)]
    seen.clear()
    return [nodes for root in reversed(order) if (nodes := finished(root, graph, seen))]
