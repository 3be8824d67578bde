"""Compares a circuit with the reference interpreter: amplitudes, phases and ancillas."""

from __future__ import annotations

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from pbp_dialect import limits
from pbp_dialect.interpreter import Interpreter
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import State, distance
from pbp_passes.specialize import specialize
from pbp_tools.bits import spell_basis, spell_state
from pbp_tools.sampling import BranchSampler
from pbp_tools.simulator import simulate

EXHAUSTIVE_QUBITS = 12
_TOLERANCE = 1e-9
_RANDOM_INPUTS = 32
_SUPERPOSED = 256
_STEPS_PER_CALL = 50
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
    """The program's output on the failing input."""
    actual: dict[str, complex] | None = None
    """The circuit's. A term with dirty ancillas lists them, as in `01 with dirty ancilla[3]`."""

    @property
    def ok(self) -> bool:
        return self.failing_input is None

    def __bool__(self) -> bool:
        return self.ok


def verify(
    program: ProgramOp, circuit: CircuitOp, seed: int, progress: Callable[[str], None]
) -> Verification:
    """
    Both sides are linear, so they agree on all inputs in a superposition if they agree on it with
    random amplitudes. That takes one run for many inputs.
    """
    sizes = list(circuit.registers.values())
    qubits, random = sum(sizes), Random(seed)
    specialized, _ = specialize(program, sizes)
    interpreter = Interpreter(program, sizes)
    exhaustive = qubits <= EXHAUSTIVE_QUBITS
    compared: set[int] = set()

    def differs(inputs: Sequence[int]) -> bool:
        state: State = {k: cmath.rect(1 + random.random(), random.uniform(0, 7)) for k in inputs}
        return distance(interpreter.run(state), simulate(circuit, state)) > _TOLERANCE

    def outcome(suspects: Sequence[int] = ()) -> Verification:
        counts = exhaustive, len(compared), len(interpreter.arms), len(interpreter.reached)
        if not suspects:
            return Verification(*counts)
        while len(suspects) > 1:
            half = suspects[: len(suspects) // 2]
            suspects = half if differs(half) else suspects[len(half) :]
        state: State = {suspects[0]: 1}
        expected, actual = interpreter.run(state), simulate(circuit, state)
        failing = spell_basis(suspects[0], sizes)
        return Verification(
            *counts, failing, spell_state(expected, sizes), spell_state(actual, sizes)
        )

    if exhaustive:
        compared.update(everything := range(1 << qubits))
        return outcome(everything if differs(everything) else ())

    sampler = BranchSampler(specialized, random)
    # Inputs soon part ways, and then each costs the interpreter a run of its own.
    affordable = limits.INTERPRETER_STEPS // (_STEPS_PER_CALL * (interpreter.time + 1))
    superposed = max(1, min(_SUPERPOSED, affordable))
    # Interference can turn a sample away from the arm that it was meant for.
    for _ in range(_ROUNDS):
        drawn = [random.getrandbits(qubits) for _ in range(_RANDOM_INPUTS)]
        inputs = sorted({0, (1 << qubits) - 1, *drawn, *sampler.inputs()} - compared)
        for start in range(0, len(inputs), superposed):
            progress(f"verifying: {start:,} of {len(inputs):,} inputs")
            compared.update(chunk := inputs[start : start + superposed])
            if differs(chunk):
                return outcome(chunk)
        if interpreter.reached >= interpreter.arms:
            break
    return outcome()
