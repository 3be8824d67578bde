"""What a run gives, for users: amplitudes where they can be listed, and else factors or samples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pbp_dialect.errors import Note
from pbp_dialect.products import Product
from pbp_dialect.states import SimulationLimitError, State, most_amplitudes, norm
from pbp_passes.options import OptionError
from pbp_tools.bits import spell_basis, spell_state


@dataclass(frozen=True)
class Output:
    state: Product
    sizes: Sequence[int]

    @property
    def can_be_listed(self) -> bool:
        return self.state.terms <= most_amplitudes(sum(self.sizes))

    def amplitudes(self) -> dict[str, complex]:
        try:
            return spell_state(self.state.expanded(), self.sizes)
        except SimulationLimitError as error:
            error.notes.append(Note("the command `pbp run` prints it as a product, or samples it"))
            raise

    def factors(self) -> list[dict[str, complex]]:
        """
        States whose product is this one, each with dots for the qubits of the others. The first has
        the definite qubits and the overall amplitude.
        """
        state, factors = self.state, list[dict[str, complex]]()
        scale = state.scale
        for mask in sorted(state.factors, key=lambda mask: mask & -mask):
            factor, number = normalised(state.factors[mask], mask, self.sizes)
            factors.append(factor)
            scale *= number
        return [spell_state({state.bits: scale}, self.sizes, ~sum(state.factors)), *factors]

    def sample(self, shots: int, seed: int | None) -> dict[str, int]:
        """How often each result turns up when all qubits are measured."""
        import numpy

        random = numpy.random.default_rng(seed)

        def chances(amplitudes: Sequence[complex]) -> numpy.ndarray:
            weights = numpy.abs(amplitudes) ** 2
            return weights / weights.sum()

        if self.can_be_listed:
            state = self.amplitudes()
            counts = random.multinomial(shots, chances(list(state.values())))
            return {bits: int(count) for bits, count in zip(state, counts, strict=True) if count}
        if shots > (limit := most_amplitudes(sum(self.sizes))):
            raise OptionError(f"a state with so many amplitudes is limited to {limit:,} shots")
        results = [self.state.bits] * shots
        for factor in self.state.factors.values():
            bases = list(factor)
            drawn: list[int] = random.choice(
                len(bases), shots, p=chances(list(factor.values()))
            ).tolist()
            results = [result | bases[index] for result, index in zip(results, drawn, strict=True)]
        counts = Counter(spell_basis(result, self.sizes) for result in results)
        return dict(sorted(counts.items()))


def normalised(
    factor: State, mask: int, sizes: Sequence[int]
) -> tuple[dict[str, complex], complex]:
    """A factor with norm 1 and a positive first amplitude, and the number that was divided out."""
    spelt = spell_state(factor, sizes, mask)
    first = next(iter(spelt.values()))
    number = first / abs(first) * norm(factor)
    return {bits: amplitude / number for bits, amplitude in spelt.items()}, number
