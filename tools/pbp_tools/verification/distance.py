"""Measures how far an approximate circuit is from its reference, and holds that against a bound."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from random import Random

from pbp_dialect.products import Product
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import State, check_size, norm
from pbp_tools.bits import spell_basis, spell_state
from pbp_tools.simulator import Simulator
from pbp_tools.verification.comparison import EXHAUSTIVE_QUBITS
from pbp_tools.verification.references import Reference
from pbp_tools.verification.results import Method, Verification

_MATRIX_QUBITS = 6
_ROUNDING = 1e-9
_SUPERPOSITIONS, _SUPERPOSED = 2, 16


def _difference(actual: State, expected: State) -> State:
    return {k: actual.get(k, 0) - expected.get(k, 0) for k in actual.keys() | expected}


def _largest_singular_value(columns: Sequence[State]) -> float:
    import numpy

    rows = {basis: row for row, basis in enumerate({k for column in columns for k in column})}
    matrix = numpy.zeros((max(1, len(rows)), len(columns)), complex)
    for index, column in enumerate(columns):
        matrix[[rows[basis] for basis in column], index] = list(column.values())
    return float(numpy.linalg.norm(matrix, 2))


class Distance:
    """
    For a few qubits and no measurement, it is the operator norm of the difference. Otherwise it is
    the largest distance of two outputs, which is at most that norm.
    """

    def __init__(
        self,
        reference: Reference,
        circuit: CircuitOp,
        bound: float,
        seed: int,
        progress: Callable[[str], None],
    ) -> None:
        self._reference, self._circuit, self._bound = reference, circuit, bound
        self._sizes, self._simulator = list(circuit.registers.values()), Simulator(circuit)
        self._qubits, self._random, self._progress = sum(self._sizes), Random(seed), progress
        self._sequences = self._simulator.sequences(self._random)
        simulators = (self._simulator, reference.simulator)
        self._measures = any(each is not None and each.measurements for each in simulators)
        self._compared: set[int] = set()

    @property
    def has_norm(self) -> bool:
        return self._qubits <= _MATRIX_QUBITS and not self._measures

    def of_all(self) -> Verification:
        if not self.has_norm:
            return self._largest(self._superpositions(), "superpositions")
        inputs: list[State] = [{basis: 1} for basis in range(1 << self._qubits)]
        pairs = [self._outputs(state, []) for state in inputs]
        columns = [_difference(*pair) for pair in pairs]
        worst = max(range(len(inputs)), key=lambda index: norm(columns[index]))
        self._compared.update(range(len(inputs)))
        result = self._result(_largest_singular_value(columns), "norm")
        return self._judged(result, inputs[worst], *pairs[worst], [])

    def on_given(self, state: State) -> Verification:
        return self._largest(iter([state]), "given")

    def _superpositions(self) -> Iterator[State]:
        random, qubits = self._random, self._qubits
        groups: list[Sequence[int]]
        if qubits <= EXHAUSTIVE_QUBITS:
            groups = [range(1 << qubits)] * _SUPERPOSITIONS
        else:
            drawn = [random.getrandbits(qubits) for _ in range(_SUPERPOSED)]
            inputs = list(dict.fromkeys([*drawn, *self._reference.samples(random)]))
            # The input 0 is in each, so that a phase between two groups shows.
            groups = [[0, *inputs[k : k + _SUPERPOSED]] for k in range(0, len(inputs), _SUPERPOSED)]
        for group in groups:
            yield {basis: cmath.rect(1 + random.random(), random.uniform(0, 7)) for basis in group}

    def _largest(self, inputs: Iterator[State], method: Method) -> Verification:
        largest = 0.0
        for state in inputs:
            self._compared.update(state)
            self._progress(f"verifying: {len(self._compared):,} inputs")
            for outcomes in self._sequences:
                actual, expected = self._outputs(state, outcomes)
                largest = max(largest, norm(_difference(actual, expected)) / norm(state))
                result = self._result(largest, method)
                if not (result := self._judged(result, state, actual, expected, outcomes)):
                    return result
        return self._result(largest, method)

    def _outputs(self, state: State, outcomes: list[int]) -> tuple[State, State]:
        """The circuit's and the reference's. The global phase of the outcomes is taken off."""
        expected = self._expanded(self._reference.output(state))
        actual = self._expanded(self._simulator.run(state, outcomes).state)
        overlap = sum(value.conjugate() * expected.get(k, 0) for k, value in actual.items())
        if self._measures and overlap:
            actual = {k: value * overlap / abs(overlap) for k, value in actual.items()}
        return actual, expected

    def _expanded(self, product: Product) -> State:
        check_size(product.terms, self._qubits, self._circuit)
        return product.expanded()

    def _result(self, distance: float, method: Method) -> Verification:
        return Verification(
            exhaustive=method != "given" and len(self._compared) == 1 << self._qubits,
            inputs=len(self._compared),
            branches=self._reference.branches,
            branches_reached=self._reference.reached,
            method=method,
            outcome_sequences=len(self._sequences) * self._measures,
            distance=distance,
            bound=self._bound,
        )

    def _judged(
        self, result: Verification, input: State, actual: State, expected: State, bits: list[int]
    ) -> Verification:
        if (result.distance or 0) <= self._bound + _ROUNDING:
            return result
        spelled = [spell_basis(basis, self._sizes) for basis in input]
        return replace(
            result,
            failing_input=" + ".join(spelled[:_SUPERPOSED] + ["..."] * (len(input) > _SUPERPOSED)),
            expected=spell_state(expected, self._sizes),
            actual=spell_state(actual, self._sizes),
            failing_outcomes="".join(map(str, bits)) or None,
        )
