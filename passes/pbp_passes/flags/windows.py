"""
Solves the circuit one window at a time. A *window* sees the flags of one level and a few data
qubits, and must give the flags of the next level and the conditions of some gates.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from pbp_passes.flags.demands import Cube, Demand, Demands, Variable
from pbp_passes.flags.levels import Level, Levels
from pbp_passes.flags.network import ONE, ZERO, Condition, Form, Literal, Network
from pbp_passes.flags.synthesis import (
    VARIABLES,
    Known,
    Solution,
    Sum,
    Wanted,
    solve_flags,
    solve_gates,
)
from pbp_passes.synthesis.algebra import (
    Span,
    bits,
    repeated,
    span_of,
    total,
    variable_tables,
    weight,
)

_IMPOSSIBLE = 1 << 30
_FUSED_FLAGS = 4
_FUSED_VARIABLES = 3


@lru_cache(maxsize=1024)
def _mask(span: Span, rows: int) -> int:
    mask = span.express(rows)
    assert mask is not None
    return mask


class _Carriers:
    """The ancillas that stand for a level, after the constant 1."""

    def __init__(self, tables: tuple[int, ...], forms: Sequence[Form] = ()) -> None:
        self.tables, self.forms, self._span = tables, forms, span_of(tables)

    def mask(self, rows: int) -> int:
        return _mask(self._span, rows)

    def form(self, rows: int) -> Form:
        return _sum_of(self.mask(rows), self.forms)


@dataclass
class _Window:
    parent: Level
    levels: list[Level]
    """The descendants that it computes, in order. Only the last gets ancillas."""
    demands: list[Demand]
    variables: list[Variable]
    ends: bool = False
    """Whether only gates read the last level, so that it needs no ancillas either."""


class _Solved(NamedTuple):
    window: _Window
    cost: int
    flags: Solution | None
    """None if the flags stay as they are written, or if there are none."""
    gates: Solution | None
    carried: tuple[int, ...]
    """The tables of the carriers of the last level."""

    @property
    def ands(self) -> int:
        """About how many. A flag or gate that stays as it is counts as one."""
        count = 0 if self.flags else max(len(self.carried) - 1, 0)
        for solution in filter(None, (self.flags, self.gates)):
            sums = *solution.nodes, *solution.results
            count += sum([1 if each is None else len(each.muxes) for each in sums])
        return count


class Windows:
    def __init__(self, levels: Levels, demands: Demands, network: Network, and_cost: int) -> None:
        self._and_cost = and_cost
        self._levels, self._demands, self._network = levels, demands, network
        self._carriers = {levels.root: _Carriers((1,), [ONE])}
        self._pending = dict(demands.of)

    def form_of(self, key: int) -> Form:
        """The sum that equals a flag, by the id of its qubit."""
        level = self._levels.of[key]
        return self._carriers[level].form(level.tables[key])

    def solve(self) -> None:
        """Gives each level its carriers, and each gate under a flag its condition."""
        for level in self._levels.all:
            if level not in self._carriers and level in self._pending:
                assert level.parent is not None
                solved = self._solved(self._window(level.parent, level))
                self._build(self._fused(solved) or solved)
        for level, demands in self._pending.items():
            for window in self._leftovers(level, demands):
                self._build(self._solved(window))

    def _window(self, parent: Level, child: Level) -> _Window:
        """Takes along the gates that read the same data, since they can share its ANDs."""
        variables, taken = dict.fromkeys(self._demands.inputs[child]), list[Demand]()
        inputs = set(variables)
        for demand in self._pending[parent] if len(parent.children) == 1 else ():
            joined = variables | demand.variables
            if len(joined) <= VARIABLES and not inputs.isdisjoint(demand.variables):
                variables = joined
                taken.append(demand)
        return _Window(parent, [child], taken, list(variables))

    def _leftovers(self, level: Level, demands: list[Demand]) -> Iterator[_Window]:
        """Windows for the gates of each run that read the same data. Leaves the others."""
        for _, run in groupby(demands, lambda demand: demand.run):
            clusters: list[tuple[dict[Variable, None], list[Demand]]] = []
            for demand in run:
                variables = clusters[-1][0] if clusters else {}
                joined = variables | demand.variables
                if len(joined) <= VARIABLES and len(joined) < len(variables) + len(
                    demand.variables
                ):
                    variables.update(demand.variables)
                    clusters[-1][1].append(demand)
                else:
                    clusters.append((dict(demand.variables), [demand]))
            for variables, cluster in clusters:
                targets = {demand.gate.targets for demand in cluster}
                if len(targets) > 1 or any(len(demand.cubes) > 1 for demand in cluster):
                    yield _Window(level, [], cluster, list(variables), ends=True)
                else:
                    for demand in cluster:
                        self._leave(demand)

    def _fused(self, first: _Solved) -> _Solved | None:
        """
        One window for a small level and the next, if that is cheaper. So a rule costs the same when
        a program reads its qubits one by one, through states in between.
        """
        parent, [level] = first.window.parent, first.window.levels
        children, below = level.children, self._pending[level]
        if len(level.terms) > _FUSED_FLAGS or len(children) > 1 or level in self._demands.shared:
            return None
        own = self._demands.inputs[level] + [v for c in children for v in self._demands.inputs[c]]
        demands = sorted(first.window.demands + below, key=lambda demand: demand.time)
        variables = list(dict.fromkeys(own + [v for demand in demands for v in demand.variables]))
        # Two levels that read one qubit can take fewer values than their rows say.
        is_plain = len(set(own)) == len(own) and all(variable.dies for variable in own)
        if len(variables) > _FUSED_VARIABLES or not is_plain:
            return None
        rest = [v for child in children for v in self._demands.inputs[child]]
        rest = list(dict.fromkeys(rest + [v for demand in below for v in demand.variables]))
        second = self._solved(_Window(level, children, below, rest, not children), first.carried)
        fused = self._solved(_Window(parent, [level, *children], demands, variables, not children))
        # For a few CNOTs alone, two levels would be taken that each belong with another.
        if children and fused.ands >= first.ands + second.ands:
            return None
        return fused if fused.cost < first.cost + second.cost else None

    def _solved(self, window: _Window, carried: tuple[int, ...] | None = None) -> _Solved:
        tables = _Tables(window, self._demands.inputs)
        carriers = _Carriers(carried or self._carriers[window.parent].tables)
        known, cost, flags, carried = tables.known(carriers.tables, self._and_cost), 0, None, ()
        if not window.ends:
            level = window.levels[-1]
            wanted = tuple([tables.lift(level, rows) for rows in level.tables.values()])
            inputs = [v for each in window.levels for v in self._demands.inputs[each]]
            allowed = tables.mask(inputs, known)
            cost = self._written_cost(level, carriers) if len(window.levels) == 1 else _IMPOSSIBLE
            if len(window.variables) <= VARIABLES:
                flags = solve_flags(known, wanted, allowed)
            if flags and (flags.cost, len(flags.nodes)) <= (cost, len(wanted)):
                known, cost = flags.known, flags.cost
                own = level.everywhere, *level.tables.values()
                carried = (level.everywhere, *[total(mask, own) for mask, _ in flags.carriers])
            else:
                flags, carried = None, (level.everywhere, *level.tables.values())
                supports = known.supports + (allowed,) * len(wanted)
                known = known._replace(tables=known.tables + wanted, supports=supports)
        if not window.demands:
            return _Solved(window, 2 * cost, flags, None, carried)
        conditions = tuple([tables.wanted(demand, known) for demand in window.demands])
        gates = solve_gates(known, conditions, tuple(_tree_costs(window, self._and_cost)))
        return _Solved(window, 2 * cost + gates.cost, flags, gates, carried)

    def _written_cost(self, level: Level, parent: _Carriers) -> int:
        """What the terms cost as they stand. Those with one last control share an AND."""
        assert level.parent is not None
        cost, tables = 0, level.parent.tables
        for terms in level.terms.values():
            cost += self._and_cost * len(
                {id(term.qubits[-1]) for term in terms if len(term.qubits) > 1}
            )
            for qubits, _ in terms:
                cost += 1 + (self._and_cost + 1) * max(len(qubits) - 2, 0)
                for rows in [tables[id(qubit)] for qubit in qubits if id(qubit) in tables]:
                    cost += 2 * max(weight(parent.mask(rows)) - 1, 0)
        return cost

    def _build(self, solved: _Solved) -> None:
        window, network = solved.window, self._network
        forms = list(self._carriers[window.parent].forms)
        for variable in window.variables:
            key = id(variable.qubit)
            if key in self._levels.of:
                wire, state = network.literal(self.form_of(key), ZERO.union(*forms))
                forms.append(Form({wire}) ^ (ONE if state == "0" else ZERO))
            else:
                forms.append(Form({network.wire(variable.qubit, variable.dies < math.inf)}))
        if not window.ends:
            level = window.levels[-1]
            if solved.flags is None:
                carriers = self._as_written(level, window, forms)
                forms += carriers
            else:
                self._add_nodes(solved.flags, forms)
                carriers = [_sum_of(entry, forms) for _, entry in solved.flags.carriers]
            self._carriers[level] = _Carriers(solved.carried, [ONE, *carriers])
        if solved.gates is not None:
            self._add_nodes(solved.gates, forms)
            for demand, result in zip(window.demands, solved.gates.results, strict=True):
                if result is None:
                    self._leave(demand)
                else:
                    for step in demand.steps:
                        step.condition = Condition()
                    demand.steps[0].condition = _condition(result, forms)
        if window.levels:
            done = set(window.demands)
            if done:
                pending = self._pending[window.parent]
                self._pending[window.parent] = [each for each in pending if each not in done]
            if window.ends or len(window.levels) > 1:
                del self._pending[window.levels[0]]

    def _add_nodes(self, solution: Solution, forms: list[Form]) -> None:
        for node in solution.nodes:
            forms.append(self._network.node(_condition(node, forms)))

    def _as_written(self, level: Level, window: _Window, forms: Sequence[Form]) -> list[Form]:
        parent, carriers = window.parent, self._carriers[window.parent]
        qubits = [id(variable.qubit) for variable in window.variables]
        # Gates may have added a later value of the same qubit, so the first one counts.
        inputs = dict(reversed(list(zip(qubits, forms[len(carriers.forms) :], strict=True))))
        nodes: list[Form] = []
        for terms in level.terms.values():
            cubes: list[tuple[Form, Sequence[Literal]]] = []
            for term in terms:
                form, literals = None, list[Literal]()
                for qubit, state in zip(*term, strict=True):
                    key = id(qubit)
                    factor = (
                        carriers.form(parent.tables[key]) if key in parent.tables else inputs[key]
                    )
                    factor ^= ONE if state == "0" else ZERO
                    if form is None:
                        form = factor
                    else:
                        taken = [*form, *[wire for wire, _ in literals]]
                        literals.append(self._network.literal(factor, taken))
                assert form is not None
                cubes.append((form, literals))
            nodes.append(self._network.node(Condition(cubes=cubes)))
        return nodes

    def _leave(self, demand: Demand) -> None:
        """Keeps each gate of `demand` where it is, under the same data controls."""
        if demand.level is self._levels.root:
            return
        for step, cube in zip(demand.steps, demand.cubes, strict=True):
            form = self._carriers[demand.level].form(cube.rows)
            wires = [self._network.wire(variable.qubit) for variable in cube.variables]
            literals = list(zip(wires, cube.states, strict=True))
            step.condition = Condition(cubes=[(form, literals)]) if literals else Condition(form)


class _Tables:
    """Truth tables over the cases of a window: the rows of its parent, times its variables."""

    def __init__(self, window: _Window, inputs: dict[Level, list[Variable]]) -> None:
        self._variables = window.variables
        width, count = len(window.parent.rows), len(window.variables)
        self._extension = repeated(width, count)
        self._everywhere = window.parent.everywhere * self._extension
        self._values = dict(zip(window.variables, variable_tables(width, count), strict=True))
        self._rows = {window.parent: [self._extension << row for row in range(width)]}
        for level in window.levels:
            assert level.parent is not None
            cases = self._rows[level.parent]
            for value in [self._values[variable] for variable in inputs[level]]:
                cases = [case & ~value for case in cases] + [case & value for case in cases]
            self._rows[level] = [total(row, cases) for row in level.rows]

    def lift(self, level: Level, rows: int) -> int:
        return total(rows, self._rows[level])

    def known(self, carriers: tuple[int, ...], and_cost: int) -> Known:
        variables = range(len(carriers), len(carriers) + len(self._variables))
        tables = (*[rows * self._extension for rows in carriers], *self._values.values())
        supports = (0,) * len(carriers) + tuple([1 << index for index in variables])
        return Known(tables, supports, variables, and_cost)

    def mask(self, chosen: Iterable[Variable], known: Known) -> int:
        return sum({1 << known.variables[self._variables.index(variable)] for variable in chosen})

    def wanted(self, demand: Demand, known: Known) -> Wanted:
        table, targets = 0, demand.gate.targets
        for rows, variables, states in demand.cubes:
            product = self.lift(demand.level, rows)
            for variable, state in zip(variables, states, strict=True):
                product &= self._values[variable] if state == "1" else ~self._values[variable]
            table ^= product
        readable = [
            variable
            for variable in self._variables
            if variable.born <= demand.time < variable.dies and variable.qubit not in targets
        ]
        return Wanted(table, self.mask(readable, known), demand.is_reflection)


def _tree_costs(window: _Window, and_cost: int) -> Iterator[int]:
    """What each gate adds when all stay as they are, and neighbours share their first ANDs."""
    seen: set[object] = set()

    def cost(cube: Cube, level: Level) -> int:
        rows, variables, states = cube
        path = [(rows, variables[: i + 1], states[:i]) for i in range(len(variables))]
        new = set(path[rows == level.everywhere :]) - seen
        seen.update(new)
        return 1 + 2 * (and_cost + 1) * len(new) - bool(new)

    end = 0
    for demand in window.demands:
        if demand.time > end:
            seen.clear()
        end = max(end, demand.time) + len(demand.steps)
        if demand.level is window.parent:
            yield sum([cost(cube, demand.level) for cube in demand.cubes])
        else:
            # Its flags will not exist.
            yield _IMPOSSIBLE


def _sum_of(mask: int, forms: Sequence[Form]) -> Form:
    form = ZERO
    for index in bits(mask):
        form ^= forms[index]
    return form


def _condition(solved: Sum, forms: Sequence[Form]) -> Condition:
    muxes = [
        (_sum_of(selector, forms), _sum_of(on, forms), _sum_of(off, forms))
        for selector, on, off in solved.muxes
    ]
    return Condition(_sum_of(solved.linear, forms), muxes)
