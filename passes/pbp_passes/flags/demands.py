"""Reads what a circuit asks of its levels: each gate, with its condition as a sum of products."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from xdsl.ir import Operation, SSAValue

from pbp_dialect.qgate import Controls, GateOp
from pbp_dialect.qgate.shortcuts import operands_of
from pbp_passes.analysis.commutation import changed_by, gate_of, may_pass
from pbp_passes.analysis.timeline import Timeline
from pbp_passes.flags.levels import Level, Levels
from pbp_passes.flags.network import Condition
from pbp_passes.flags.synthesis import VARIABLES

_REACH = 48
"""A gate moves past no more gates than this, so that the scan stays linear."""


@dataclass(eq=False, slots=True)
class Variable:
    """A qubit for as long as it keeps its value: from step `born` to just before step `dies`."""

    qubit: SSAValue
    born: int
    dies: float = float("inf")


class Cube(NamedTuple):
    rows: int
    """The rows of a level in which it can hold."""
    variables: tuple[Variable, ...]
    states: str


@dataclass(eq=False, slots=True)
class Step:
    """An op that stays in the circuit, in some form."""

    op: Operation
    level: Level | None = None
    """Set for a gate whose first control, or none, is a flag of a level."""
    rows: int = 0
    data: Controls = field(default_factory=Controls)
    """Its other controls."""
    condition: Condition | None = None
    """What replaces its controls, once that is known."""


@dataclass(eq=False, slots=True)
class Demand:
    """Equal gates that can all stand where the first does, as one gate under a sum."""

    gate: GateOp
    level: Level
    time: int
    run: int
    steps: list[Step]
    cubes: list[Cube]
    variables: dict[Variable, None]

    @property
    def is_reflection(self) -> bool:
        return self.gate.gate.data.is_own_inverse


class Demands:
    """One scan of the circuit. Gates are joined within a *run*, where no other op stands."""

    def __init__(self, timeline: Timeline, levels: Levels) -> None:
        self._levels = levels
        self.steps: list[Step] = []
        """All ops but those of the flags, and the gates that have joined another."""
        self.of: dict[Level, list[Demand]] = {level: [] for level in (levels.root, *levels.all)}
        self.inputs: dict[Level, list[Variable]] = {}
        self.shared: set[Level] = set()
        """The levels with a flag that is needed as a qubit."""
        self._current: dict[int, Variable] = {}
        self._trees = _tree_qubits(timeline, levels)
        starts = {level.start: level for level in levels.all}
        own = {at for level in levels.all for flag in level.flags for at in flag.own_positions}
        # Where one flag of a level takes over from another, the run goes on.
        within = {
            at for each in levels.all for at in range(each.start + 1, each.flags[-1].life.start)
        }
        run: list[Step] = []
        for position, op in enumerate(timeline.ops):
            step = None if position in own else self._step(op)
            if step and step.level:
                self._extend(run, step)
                continue
            if run and (step or position not in within):
                self._finish(run)
            if step:
                self._add(step)
            elif level := starts.get(position):
                self.inputs[level] = [self._input(qubit) for qubit in level.inputs]
        self._finish(run)

    def _step(self, op: Operation) -> Step:
        gate, of = gate_of(op), self._levels.of
        read = [of[id(qubit)] for qubit in operands_of(gate or op) if id(qubit) in of]
        if type(op) is GateOp:
            controls = op.controls
            if not read:
                return Step(op, self._levels.root, 1, controls)
            if len(read) == 1 and controls.states and id(controls.qubits[0]) in of:
                [level] = read
                rows = level.tables[id(controls.qubits[0])]
                rows ^= level.everywhere if controls.states[0] == "0" else 0
                return Step(op, level, rows, controls.part(1))
        self.shared.update(read)
        return Step(op)

    def _extend(self, run: list[Step], step: Step) -> None:
        """Joins a gate with the same one in an exclusive branch, or else appends it."""
        op = step.op
        assert isinstance(op, GateOp)
        for other in reversed(run[-_REACH:]) if step.level is not self._levels.root else ():
            if other.level is not step.level or other.rows & step.rows:
                if not may_pass(other.op, op):
                    break
            elif other.data == step.data and _is_same_gate(other.op, op):
                other.rows |= step.rows
                return
        run.append(step)

    def _finish(self, run: list[Step]) -> None:
        """Adds up the conditions of each reflection, while it commutes with what lies between."""
        latest: dict[object, Demand] = {}
        start = len(self.steps)
        for step in run:
            op, level = step.op, step.level
            assert isinstance(op, GateOp)
            assert level is not None
            if level is not self._levels.root or (
                len(op.states.data) > 1 and id(op.operands[0]) not in self._trees
            ):
                variables = tuple([self._variable(qubit) for qubit in step.data.qubits])
                key = level, op.gate.data.reflection or op.gate.data.kind, *map(id, op.targets)
                demand = latest.get(key)
                if demand is None or not self._may_join(demand, op, variables):
                    demand = latest[key] = Demand(op, level, len(self.steps), start, [], [], {})
                    self.of[level].append(demand)
                demand.steps.append(step)
                demand.cubes.append(Cube(step.rows, variables, step.data.states))
                demand.variables.update(dict.fromkeys(variables))
            self._add(step)
        run.clear()

    def _may_join(self, demand: Demand, op: GateOp, variables: tuple[Variable, ...]) -> bool:
        return (
            demand.is_reflection
            and len(demand.variables.keys() | variables) <= VARIABLES
            and len(self.steps) - demand.time <= _REACH
            and all(may_pass(step.op, op) for step in self.steps[demand.time :])
        )

    def _variable(self, qubit: SSAValue) -> Variable:
        if id(qubit) not in self._current:
            self._current[id(qubit)] = Variable(qubit, 0)
        return self._current[id(qubit)]

    def _input(self, qubit: SSAValue) -> Variable:
        if level := self._levels.of.get(id(qubit)):
            self.shared.add(level)
            # Gates may run when that level's data has changed, so none may read it.
            return Variable(qubit, 0, 0)
        return self._variable(qubit)

    def _add(self, step: Step) -> None:
        time = len(self.steps)
        self.steps.append(step)
        for qubit in changed_by(step.op):
            if old := self._current.get(id(qubit)):
                old.dies = time
            self._current[id(qubit)] = Variable(qubit, time + 1)


def _tree_qubits(timeline: Timeline, levels: Levels) -> set[int]:
    """
    The first controls of the trees that are too large for a window, or hold gates that it cannot
    add up. Solving a part of such a tree would only keep the rest from sharing its ANDs.
    """
    firsts = {
        id(op.operands[0])
        for op in timeline.ops
        if type(op) is GateOp
        and len(op.states.data) > (VARIABLES if op.gate.data.is_own_inverse else 1)
    }
    for flag in timeline.flags:
        if id(flag.qubit) not in levels.of and len(flag.terms) == 1:
            firsts.update((id(flag.qubit), id(flag.terms[0].qubits[0])))
    return firsts


def _is_same_gate(first: Operation, second: GateOp) -> bool:
    assert isinstance(first, GateOp)
    return first.targets == second.targets and first.gate.data == second.gate.data
