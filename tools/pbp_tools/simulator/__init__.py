"""
Simulates a circuit on a sparse state, so that it may have thousands of qubits.

The ancillas start at 0, and are the bits above the inputs: clean ones leave no trace. A measurement
finds the outcome that the caller asks for, unless that is impossible, and keeps the norm.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from xdsl.ir import Operation

from pbp_dialect import limits
from pbp_dialect.errors import PBPError, locate
from pbp_dialect.gates import Kind
from pbp_dialect.netlist import Netlist, WiredConditional, WiredMeasurement
from pbp_dialect.products import Product
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import (
    Action,
    SimulationLimitError,
    State,
    action_of,
    check_qubits,
    distance,
)

if TYPE_CHECKING:
    from pbp_tools.simulator.table import Table

_RANDOM_SEQUENCES = 3


class Run(NamedTuple):
    state: Product
    outcomes: list[int]
    log_chance: float
    """The logarithm of the probability of these outcomes."""


class _Gate(NamedTuple):
    condition: int | None
    action: Action
    states: str
    wires: list[int]
    op: Operation


class Simulator:
    """Reads a circuit once, for any number of runs."""

    def __init__(self, circuit: CircuitOp) -> None:
        netlist = Netlist(circuit)
        check_qubits(netlist.inputs, circuit)
        self._qubits, self.measurements = netlist.inputs + netlist.ancillas, netlist.outcomes
        self._steps = list(_steps(netlist))

    def __len__(self) -> int:
        return len(self._steps)

    def sequences(self, random: Random) -> list[list[int]]:
        """The outcomes worth trying: all 0s, all 1s and some at random, each once."""
        count = self.measurements
        drawn = [random.getrandbits(count) for _ in range(_RANDOM_SEQUENCES if count else 0)]
        numbers = dict.fromkeys([0, (1 << count) - 1, *drawn])
        return [[number >> index & 1 for index in range(count)] for number in numbers]

    def run(self, state: State, outcomes: Iterable[int] = ()) -> Run:
        """Outcomes that are not given are 0."""
        product = Product.of(state)
        if not product.is_entangled:
            return Run(product, *self._follow(product, iter(outcomes)))
        from pbp_tools.simulator.table import Table

        table = Table(state, self._qubits)
        found, log_chance = self._follow(table, iter(outcomes))
        return Run(Product.of(table.expanded()), found, log_chance)

    def _follow(self, state: Product | Table, wishes: Iterator[int]) -> tuple[list[int], float]:
        found: list[int] = []
        log_chances: list[float] = []
        for step in self._steps:
            try:
                if isinstance(step, WiredMeasurement):
                    outcome, chance = state.measure(step.wire, next(wishes, 0))
                    found.append(outcome)
                    log_chances.append(math.log(chance))
                elif step.condition is None or found[step.condition]:
                    state.apply(step.action, step.states, step.wires)
            except SimulationLimitError as error:
                error.location = locate(step.op)
                raise
            if state.updates > limits.SIMULATOR_UPDATES:
                limit = f"{limits.SIMULATOR_UPDATES:,} updates of an amplitude"
                raise SimulationLimitError(f"the simulator is past its limit of {limit}", step.op)
        return found, math.fsum(log_chances)


def _steps(netlist: Netlist) -> Iterator[_Gate | WiredMeasurement]:
    # By identity: gates are shared, and hashing an exact angle is slow.
    actions: dict[int, Action] = {}
    for step in netlist:
        if isinstance(step, WiredMeasurement):
            yield step
            continue
        condition, step = step if isinstance(step, WiredConditional) else (None, step)
        gate, states, wires, op = step
        if id(gate) not in actions:
            if gate.kind is Kind.OPAQUE:
                raise PBPError(f"{gate.no_matrix()}, so the circuit cannot be simulated", op)
            actions[id(gate)] = action_of(gate)
        yield _Gate(condition, actions[id(gate)], states, wires, op)


def simulate(circuit: CircuitOp, state: State, outcomes: Iterable[int] = ()) -> State:
    """The state after the circuit, if its measurements give `outcomes`, and 0 after those."""
    return Simulator(circuit).run(state, outcomes).state.expanded()


def deviation(circuit: CircuitOp, state: State, expected: State, seed: int = 0) -> float:
    """
    The largest error in an amplitude when the circuit runs on `state`. One that measures is run
    with several sequences of outcomes, and may add a global phase to each: so use a superposition.
    """
    simulator, errors = Simulator(circuit), [0.0]
    for outcomes in simulator.sequences(Random(seed)):
        actual = simulator.run(state, outcomes).state.expanded()
        if outcomes and (
            overlap := sum(a.conjugate() * expected.get(k, 0) for k, a in actual.items())
        ):
            actual = {basis: a * overlap / abs(overlap) for basis, a in actual.items()}
        errors.append(distance(actual, expected))
    return max(errors)
