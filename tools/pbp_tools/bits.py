"""Basis states as users write them: first qubit leftmost, registers separated by commas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from pbp_dialect.errors import counted
from pbp_dialect.states import State, basis_of, bits_of
from pbp_passes.options import OptionError


def sizes_in(bits: str) -> tuple[int, ...]:
    registers = bits.split(",")
    if not all(registers) or "".join(registers).strip("01"):
        raise OptionError(
            f"an input is 0s and 1s, with commas between registers, not {bits[:40]!r}"
        )
    return tuple(map(len, registers))


def read_state(state: str | Mapping[str, complex], sizes: Sequence[int]) -> State:
    amplitudes: State = {}
    for bits, amplitude in ({state: 1} if isinstance(state, str) else state).items():
        if sizes_in(bits) not in (tuple(sizes), (sum(sizes),)):
            shape = " and ".join(counted(size, "bit") for size in sizes)
            raise OptionError(f"expected an input of {shape}, not {bits[:40]!r}")
        basis = basis_of(bits.replace(",", ""))
        amplitudes[basis] = amplitudes.get(basis, 0) + complex(amplitude)
    return amplitudes


def spell_basis(basis: int, sizes: Sequence[int]) -> str:
    bits = bits_of(basis, sum(sizes))
    text = ",".join(bits[start:stop] for start, stop in pairwise(accumulate(sizes, initial=0)))
    dirty = [str(index) for index, bit in enumerate(bits[sum(sizes) :]) if bit == "1"]
    return f"{text} ancillas {','.join(dirty)}" if dirty else text


def spell_state(state: State, sizes: Sequence[int]) -> dict[str, complex]:
    spelt = {spell_basis(basis, sizes): complex(amplitude) for basis, amplitude in state.items()}
    return {bits: spelt[bits] for bits in sorted(spelt)}
