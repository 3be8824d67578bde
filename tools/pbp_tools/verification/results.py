"""What a verification finds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Method: TypeAlias = Literal["superpositions", "basis", "given", "proof", "norm"]


@dataclass(frozen=True)
class Verification:
    exhaustive: bool
    """Whether every input was covered, rather than a sample."""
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
    """
    Whether the inputs were superposed, taken one by one as basis states, given, or covered by a
    proof. On a difference, "proof" says that the prover found the input. "norm" says that
    `distance` is the operator norm of the difference.
    """
    outcome_sequences: int = field(default=0, repr=False)
    """If the circuit measures: how many sequences of outcomes were covered, on each input."""
    failing_outcomes: str | None = None
    """The outcomes with which the input failed, in the order of the measurements."""
    no_proof: str | None = None
    """Why no proof was found, if one was tried."""
    failing_phase: str | None = None
    """
    Where simulation cannot show the difference, since it is too fine or the state is too large: the
    exact phase between the two on one path.
    """
    distance: float | None = None
    """Of an approximate circuit: the largest that was found between the outputs of the two."""
    bound: float | None = None
    """The `error` that such a circuit was compiled with. Within it, the two count as agreeing."""

    @property
    def ok(self) -> bool:
        return self.failing_input is None

    def __bool__(self) -> bool:
        return self.ok
