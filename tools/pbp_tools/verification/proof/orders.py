"""Orders of the variables. The size of a diagram hangs on them, and soundness does not."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, chain, pairwise, zip_longest

from pbp_dialect.gates import Kind
from pbp_tools.verification.traces import Apply, Trace

_VARIABLES = {Kind.H: 1, Kind.RX: 2, Kind.RY: 2}
_MOST_PER_WIRE, _MOST_SHARED, _MOST_NAMES = 64, 512, 1 << 18


def orders(traces: Sequence[Trace], sizes: Sequence[int]) -> Iterator[list[int]]:
    """The inputs from the top of the diagrams down, the most promising order first."""
    first = _as_read(traces[0])
    yield first
    yield first[::-1]
    yield _as_joined(traces[-1])
    starts = accumulate(sizes, initial=0)
    registers = [range(start, start + size) for start, size in zip(starts, sizes, strict=False)]
    yield [wire for wire in chain(*zip_longest(*registers)) if wire is not None]
    yield _by_distance(traces[0])


def _joint_gates(trace: Trace) -> Iterator[Sequence[int]]:
    return (step.wires for step in trace.steps if type(step) is Apply and len(step.wires) > 1)


def _as_read(trace: Trace) -> list[int]:
    """Suits automata, adders and tables."""
    seen = dict.fromkeys(chain(chain.from_iterable(_joint_gates(trace)), range(trace.inputs)))
    return [wire for wire in seen if 0 <= wire < trace.inputs]


def _as_joined(trace: Trace) -> list[int]:
    """Each gate puts the groups of its wires side by side, which suits trees of gates."""
    groups = {wire: [wire] for wire in range(trace.inputs)}
    for wires in _joint_gates(trace):
        group = groups.setdefault(wires[0], [wires[0]])
        for wire in wires[1:]:
            if (other := groups.setdefault(wire, [wire])) is not group:
                if len(other) > len(group):
                    group, other = other, group
                group += other
                groups.update(dict.fromkeys(other, group))
    distinct = {id(group): group for group in groups.values()}
    return [wire for wire in chain(*distinct.values()) if 0 <= wire < trace.inputs]


def _by_distance(trace: Trace) -> list[int]:
    """Breadth first over the gates, which suits rings and grids."""
    neighbours: defaultdict[int, list[int]] = defaultdict(list)
    for wires in _joint_gates(trace):
        for one, other in pairwise(wires):
            neighbours[one].append(other)
            neighbours[other].append(one)
    seen: dict[int, None] = {}
    for start in range(trace.inputs):
        queue = deque([start])
        while queue:
            if (wire := queue.popleft()) not in seen:
                seen[wire] = None
                queue += neighbours[wire]
    return [wire for wire in seen if 0 <= wire < trace.inputs]


class Layout:
    """
    Numbers the variables. A path variable soon takes the part of its wire's input, so it stands
    next to that. Those of ancillas stand on top, where they are the cheapest to sum over.
    """

    def __init__(
        self, order: Sequence[int], traces: Sequence[Trace], has_names: bool = False
    ) -> None:
        needs = Counter[int]()
        for step in chain.from_iterable(trace.steps for trace in traces):
            if type(step) is Apply and step.gate.kind in _VARIABLES:
                needs[step.wires[-1]] += _VARIABLES[step.gate.kind]
        wanted = len(order) + sum(len(trace.steps) for trace in traces)
        self.names = names = min(wanted, _MOST_NAMES) if has_names else 0
        """How many variables at the very top are left for `NamedDiagrams`."""
        self.variables = names + min(_MOST_SHARED, needs.total() + 1)
        self._shared = list(range(names, self.variables))
        self._free: dict[Hashable, list[int]] = {}
        self._homes: dict[int, list[int]] = {}
        self.inputs: dict[int, int] = {}
        """The variable of each input."""
        for wire in order:
            self.inputs[wire] = self.variables + min(_MOST_PER_WIRE, needs[wire])
            self._free[wire] = list(range(self.variables, self.inputs[wire]))
            self.variables = self.inputs[wire] + 1

    def borrow(self, wire: Hashable) -> int | None:
        if not (home := self._free.get(wire) or self._shared):
            return None
        self._homes[home[-1]] = home
        return home.pop()

    def give_back(self, variable: int) -> None:
        self._homes.pop(variable, self._shared).append(variable)
