"""Compares a circuit with its reference by simulation: amplitudes, phases and ancillas."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import NamedTuple

from pbp_dialect import limits
from pbp_dialect.products import Difference, Product
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import SimulationLimitError, State
from pbp_tools.bits import spell_basis, spell_state
from pbp_tools.outputs import normalised
from pbp_tools.simulator import Simulator
from pbp_tools.verification.references import Reference
from pbp_tools.verification.results import Method, Verification
from pbp_tools.verification.verdicts import Suspect

EXHAUSTIVE_QUBITS = 12
_EXHAUSTIVE_WORK, _GATES_PER_WORK = 50_000_000, 32
"""With more qubits, every input is still run if its steps and gates add up to no more."""
_TOLERANCE = 1e-9
_RANDOM_INPUTS = 32
_LEAST_BASIS_INPUTS, _BASIS_STEPS = 10, 500_000
"""A basis input takes a run of its own. More follow for so long, or to reach every arm."""
_SUPERPOSED = 256
_AMPLITUDES = 1 << 15
"""The most that superposing inputs may lead to, and that a report spells out."""
_STEPS_PER_CALL = 50
_GATES_PER_STEP = 8
_ROUNDS = 8


class _Mismatch(NamedTuple):
    input: State
    expected: Product
    actual: Product
    outcomes: list[int]


class _Outcomes:
    """
    A sequence of outcomes. The circuit may multiply all inputs by one number on it, which the first
    run fixes. A phase or a chance that depends on the input is a fault.
    """

    def __init__(self, simulator: Simulator, wishes: list[int], has_free_phase: bool) -> None:
        self._simulator, self.bits, self._has_free_phase = simulator, wishes, has_free_phase
        self._first: tuple[float, complex] | None = None

    def output(self, state: State, expected: Product) -> Product:
        """The circuit's output, without that number."""
        actual, found, log_chance = self._simulator.run(state, self.bits)
        if not self._has_free_phase:
            return actual
        if self._first is None:
            ratio = actual.compared(expected, _TOLERANCE)
            phase = 1 if isinstance(ratio, Difference) else ratio / abs(ratio)
            self.bits, self._first = found, (log_chance, phase)
        first_log_chance, phase = self._first
        weight = math.exp(min(100, (log_chance - first_log_chance) / 2))
        actual.scale *= weight / phase if found == self.bits else 0
        return actual


class Comparison:
    def __init__(
        self, reference: Reference, circuit: CircuitOp, seed: int, progress: Callable[[str], None]
    ) -> None:
        self._reference, self._circuit = reference, circuit
        self._sizes = list(circuit.registers.values())
        self._qubits, self._random, self._progress = sum(self._sizes), Random(seed), progress
        self._compared: set[int] = set()
        self._method: Method = "superpositions"

    @cached_property
    def _simulator(self) -> Simulator:
        return Simulator(self._circuit)

    @cached_property
    def _measuring(self) -> list[Simulator]:
        simulators = (self._simulator, self._reference.simulator)
        return [simulator for simulator in simulators if simulator and simulator.measurements]

    @cached_property
    def _sequences(self) -> list[_Outcomes]:
        """A reference that measures is also held against itself."""
        return [
            _Outcomes(simulator, wishes, bool(self._measuring))
            for simulator in dict.fromkeys([self._simulator, *self._measuring])
            for wishes in simulator.sequences(self._random)
        ]

    def on_given(self, state: State) -> Verification:
        self._method = "given"
        self._compared.update(state)
        return self._result(self._mismatch(state, self._sequences))

    def on_suspect(self, suspect: Suspect) -> Verification:
        """Replays an input from the prover, with its outcomes."""
        sequences = [_Outcomes(self._simulator, [], has_free_phase=False)]
        if self._measuring:
            sequences = [
                _Outcomes(simulator, wishes, has_free_phase=True)
                for simulator in dict.fromkeys([self._simulator, *self._measuring])
                for wishes in _wishes(suspect, simulator, simulator is self._simulator)
            ]
        mismatch = self._mismatch({0: 1}, sequences) if self._measuring else None
        mismatch = mismatch or self._mismatch({suspect.basis: 1}, sequences)
        return replace(self._result(mismatch), method="proof", inputs=1, exhaustive=False)

    def on_all(self) -> Verification | None:
        """
        Both sides are linear, so they agree on all inputs in a superposition if they agree on it
        with random amplitudes. That takes one run for many inputs. None if that is too much work.
        """
        count, size = 1 << self._qubits, 1 << EXHAUSTIVE_QUBITS
        # These show how much states grow, and fix the phases of the outcomes.
        if (count > size or self._measuring) and not (ends := self._on([[0], [count - 1]])):
            return ends
        if count > size:
            gates = len(self._simulator) * len(self._sequences)
            work = self._reference.spread * (1 + self._reference.steps + gates // _GATES_PER_WORK)
            if count * work > _EXHAUSTIVE_WORK or self._qubits > limits.EXHAUSTIVE_QUBITS:
                return None
        result = self._on(range(start, min(count, start + size)) for start in range(0, count, size))
        return result if result.exhaustive or not result else None

    def on_samples(self, aimed: Iterable[int]) -> Verification:
        return self._on(self._samples(list(aimed)), is_sample=True)

    def _on(self, batches: Iterable[Sequence[int]], is_sample: bool = False) -> Verification:
        for inputs in batches:
            try:
                mismatch = self._smallest_mismatch(inputs)
            except SimulationLimitError:
                if len(inputs) == 1:
                    raise
                self._method = "basis"
                if is_sample:
                    continue
                break
            self._compared.update(inputs)
            is_large = self._qubits > EXHAUSTIVE_QUBITS
            if is_large and len(inputs) == 1 and self._batch_size() == 1:
                self._method = "basis"
            if mismatch:
                return self._result(mismatch)
        return self._result(None)

    def _samples(self, aimed: list[int]) -> Iterator[Sequence[int]]:
        qubits, random = self._qubits, self._random
        # Interference can turn a sample away from the arm that it was meant for.
        for _ in range(_ROUNDS):
            drawn = [random.getrandbits(qubits) for _ in range(_RANDOM_INPUTS)]
            inputs = list(dict.fromkeys([*aimed, *drawn, *self._reference.samples(random)]))
            while inputs := [basis for basis in inputs if basis not in self._compared]:
                if self._has_enough_basis_inputs():
                    return
                self._progress(f"verifying: {len(self._compared):,} inputs, {len(inputs):,} to go")
                yield inputs[: self._batch_size()]
            if self._has_reached_all():
                return

    def _batch_size(self) -> int:
        reference = self._reference
        fitting = _AMPLITUDES // reference.spread
        # Inputs soon part ways, and then each costs the interpreter a run of its own.
        affordable = limits.INTERPRETER_STEPS // (_STEPS_PER_CALL * (reference.time + 1))
        return 1 if self._method == "basis" else max(1, min(_SUPERPOSED, affordable, fitting))

    def _has_reached_all(self) -> bool:
        return self._reference.reached >= self._reference.branches

    def _has_enough_basis_inputs(self) -> bool:
        gates = len(self._simulator) * len(self._sequences)
        work = self._reference.steps + gates // _GATES_PER_STEP
        enough = max(_LEAST_BASIS_INPUTS, _BASIS_STEPS // max(1, work))
        return self._method == "basis" and len(self._compared) >= enough and self._has_reached_all()

    def _smallest_mismatch(self, inputs: Sequence[int]) -> _Mismatch | None:
        mismatch = self._mismatch(self._superposed(inputs), self._sequences)
        if mismatch is None or len(inputs) == 1:
            return mismatch
        while len(inputs) > 1:
            half = inputs[: len(inputs) // 2]
            inputs = (
                half
                if self._mismatch(self._superposed(half), self._sequences)
                else inputs[len(half) :]
            )
        return self._mismatch(self._superposed(inputs), self._sequences) or mismatch

    def _superposed(self, inputs: Sequence[int]) -> State:
        if len(inputs) == 1:
            return {inputs[0]: 1}
        random = self._random
        return {basis: cmath.rect(1 + random.random(), random.uniform(0, 7)) for basis in inputs}

    def _mismatch(self, state: State, sequences: list[_Outcomes]) -> _Mismatch | None:
        expected = self._reference.output(state)
        for outcomes in sequences:
            actual = outcomes.output(state, expected)
            ratio = actual.compared(expected, _TOLERANCE)
            if isinstance(ratio, Difference) or not abs(ratio - 1) <= _TOLERANCE:
                return _Mismatch(state, expected, actual, outcomes.bits)
        return None

    def _result(self, mismatch: _Mismatch | None) -> Verification:
        result = Verification(
            exhaustive=self._method != "given" and len(self._compared) == 1 << self._qubits,
            inputs=len(self._compared),
            branches=self._reference.branches,
            branches_reached=self._reference.reached,
            method=self._method,
            outcome_sequences=len(self._sequences) if self._measuring else 0,
        )
        if mismatch is None:
            return result
        expected, actual = _spell_outputs(mismatch.expected, mismatch.actual, self._sizes)
        return replace(
            result,
            failing_input=" + ".join(spell_basis(basis, self._sizes) for basis in mismatch.input),
            expected=expected,
            actual=actual,
            failing_outcomes="".join(map(str, mismatch.outcomes)) or None,
        )


def _wishes(suspect: Suspect, simulator: Simulator, is_right: bool) -> list[list[int]]:
    """The suspect's outcomes, and all 1s, which runs every correction."""
    own = [int((k if is_right else ~k) in suspect.ones) for k in range(simulator.measurements)]
    return [own, [1] * len(own)]


def _spell_outputs(
    expected: Product, actual: Product, sizes: Sequence[int]
) -> tuple[dict[str, complex], dict[str, complex]]:
    if max(expected.terms, actual.terms) <= _AMPLITUDES:
        return spell_state(expected.expanded(), sizes), spell_state(actual.expanded(), sizes)
    found = actual.compared(expected, _TOLERANCE)
    if isinstance(found, Difference):
        mask, left, right = found
        return normalised(right, mask, sizes)[0], normalised(left, mask, sizes)[0]
    return spell_state({0: 1}, sizes, 0), spell_state({0: found}, sizes, 0)
