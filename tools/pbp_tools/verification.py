"""Compares a circuit with the reference interpreter: amplitudes, phases and ancillas."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Literal, NamedTuple, TypeAlias

from pbp_dialect import limits
from pbp_dialect.interpreter import Interpreter
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.products import Difference, Product
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import SimulationLimitError, State
from pbp_passes.specialize import specialize
from pbp_tools.bits import read_state, spell_basis, spell_state
from pbp_tools.outputs import normalised
from pbp_tools.sampling import BranchSampler
from pbp_tools.simulator import Simulator

Method: TypeAlias = Literal["superpositions", "basis", "given"]

EXHAUSTIVE_QUBITS = 12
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


@dataclass(frozen=True)
class Verification:
    exhaustive: bool
    """Whether every input was compared, rather than a sample."""
    inputs: int
    branches: int
    """The arms of a qcase that hold a statement, once for each instance."""
    branches_reached: int
    failing_input: str | None = None
    expected: dict[str, complex] | None = None
    """
    The program's output on the failing input. Where that has too many amplitudes, this is one
    factor that differs, and the other qubits are dots, as in `..1.`.
    """
    actual: dict[str, complex] | None = None
    """
    The circuit's. A term with dirty ancillas lists them, as in `01 with dirty ancilla[3]`. After
    measurements, it is relative to the phase and chance that their outcomes had on the first input.
    """
    method: Method = "superpositions"
    """Whether the inputs were superposed, taken one by one as basis states, or given."""
    outcome_sequences: int = 0
    """If the circuit measures: with how many sequences of outcomes each input was run."""
    failing_outcomes: str | None = None
    """The outcomes with which the input failed, in the order of the measurements."""

    @property
    def ok(self) -> bool:
        return self.failing_input is None

    def __bool__(self) -> bool:
        return self.ok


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

    def __init__(self, wishes: list[int]) -> None:
        self.bits = wishes
        self._first: tuple[float, complex] | None = None

    def output(self, simulator: Simulator, state: State, expected: Product) -> Product:
        """The circuit's output, without that number."""
        actual, found, log_chance = simulator.run(state, self.bits)
        if not found:
            return actual
        if self._first is None:
            ratio = actual.compared(expected, _TOLERANCE)
            phase = 1 if isinstance(ratio, Difference) else ratio / abs(ratio)
            self.bits, self._first = found, (log_chance, phase)
        first_log_chance, phase = self._first
        weight = math.exp(min(100, (log_chance - first_log_chance) / 2))
        actual.scale *= weight / phase if found == self.bits else 0
        return actual


class _Verifier:
    def __init__(
        self, program: ProgramOp, circuit: CircuitOp, seed: int, progress: Callable[[str], None]
    ) -> None:
        self._sizes = list(circuit.registers.values())
        self._qubits, self._random, self._progress = sum(self._sizes), Random(seed), progress
        self._specialized, _ = specialize(program, self._sizes)
        self._interpreter = Interpreter(program, self._sizes)
        self._simulator = Simulator(circuit)
        self._sequences = list(map(_Outcomes, self._simulator.sequences(self._random)))
        self._compared: set[int] = set()
        self._method: Method = "superpositions"

    def on_given(self, state: State) -> Verification:
        self._method = "given"
        self._compared.update(state)
        return self._result(self._mismatch(state))

    def on_chosen(self) -> Verification:
        for inputs in self._batches():
            try:
                mismatch = self._smallest_mismatch(inputs)
            except SimulationLimitError:
                if len(inputs) == 1:
                    raise
                self._method = "basis"
                continue
            self._compared.update(inputs)
            if self._qubits > EXHAUSTIVE_QUBITS and self._batch_size() == 1:
                self._method = "basis"
            if mismatch:
                return self._result(mismatch)
        return self._result(None)

    def _batches(self) -> Iterator[Sequence[int]]:
        """
        Both sides are linear, so they agree on all inputs in a superposition if they agree on it
        with random amplitudes. That takes one run for many inputs.
        """
        qubits, random = self._qubits, self._random
        if qubits > EXHAUSTIVE_QUBITS or self._simulator.measurements:
            # These show how much states grow, and fix the phases of the outcomes.
            yield from ([0], [(1 << qubits) - 1])
        if qubits <= EXHAUSTIVE_QUBITS:
            yield range(1 << qubits)
            if self._method == "superpositions":
                return
        sampler = BranchSampler(self._specialized, random)
        # Interference can turn a sample away from the arm that it was meant for.
        for _ in range(_ROUNDS):
            drawn = [random.getrandbits(qubits) for _ in range(_RANDOM_INPUTS)]
            inputs = list(dict.fromkeys([*drawn, *sampler.inputs()]))
            while inputs := [basis for basis in inputs if basis not in self._compared]:
                if self._has_enough_basis_inputs():
                    return
                self._progress(f"verifying: {len(self._compared):,} inputs, {len(inputs):,} to go")
                yield inputs[: self._batch_size()]
            if self._has_reached_all():
                return

    def _batch_size(self) -> int:
        interpreter = self._interpreter
        fitting = _AMPLITUDES // interpreter.spread
        # Inputs soon part ways, and then each costs the interpreter a run of its own.
        affordable = limits.INTERPRETER_STEPS // (_STEPS_PER_CALL * (interpreter.time + 1))
        return 1 if self._method == "basis" else max(1, min(_SUPERPOSED, affordable, fitting))

    def _has_reached_all(self) -> bool:
        return self._interpreter.reached >= self._interpreter.arms

    def _has_enough_basis_inputs(self) -> bool:
        gates = len(self._simulator) * len(self._sequences)
        work = self._interpreter.steps + gates // _GATES_PER_STEP
        enough = max(_LEAST_BASIS_INPUTS, _BASIS_STEPS // max(1, work))
        return self._method == "basis" and len(self._compared) >= enough and self._has_reached_all()

    def _smallest_mismatch(self, inputs: Sequence[int]) -> _Mismatch | None:
        mismatch = self._mismatch(self._superposed(inputs))
        if mismatch is None or len(inputs) == 1:
            return mismatch
        while len(inputs) > 1:
            half = inputs[: len(inputs) // 2]
            inputs = half if self._mismatch(self._superposed(half)) else inputs[len(half) :]
        return self._mismatch(self._superposed(inputs)) or mismatch

    def _superposed(self, inputs: Sequence[int]) -> State:
        if len(inputs) == 1:
            return {inputs[0]: 1}
        random = self._random
        return {basis: cmath.rect(1 + random.random(), random.uniform(0, 7)) for basis in inputs}

    def _mismatch(self, state: State) -> _Mismatch | None:
        expected = self._interpreter.evolve(Product.of(state))
        for outcomes in self._sequences:
            actual = outcomes.output(self._simulator, state, expected)
            ratio = actual.compared(expected, _TOLERANCE)
            if isinstance(ratio, Difference) or not abs(ratio - 1) <= _TOLERANCE:
                return _Mismatch(state, expected, actual, outcomes.bits)
        return None

    def _result(self, mismatch: _Mismatch | None) -> Verification:
        result = Verification(
            exhaustive=self._method != "given" and len(self._compared) == 1 << self._qubits,
            inputs=len(self._compared),
            branches=len(self._interpreter.arms),
            branches_reached=len(self._interpreter.reached),
            method=self._method,
            outcome_sequences=len(self._sequences) if self._simulator.measurements else 0,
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


def verify(
    program: ProgramOp,
    circuit: CircuitOp,
    seed: int,
    progress: Callable[[str], None],
    input: str | Mapping[str, complex] | None = None,
) -> Verification:
    """Compares the two on `input` alone, if there is one."""
    state = None if input is None else read_state(input, list(circuit.registers.values()))
    verifier = _Verifier(program, circuit, seed, progress)
    return verifier.on_chosen() if state is None else verifier.on_given(state)
