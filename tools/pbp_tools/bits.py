"""Basis states as users write them: first qubit leftmost, registers separated by commas."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, cast

from pbp_dialect.errors import counted
from pbp_dialect.states import State, basis_of, bits_of
from pbp_passes.options import OptionError

_LARGEST_AMPLITUDE = 1e100
"""Leaves room to square and to add amplitudes."""


def _terms(state: object) -> dict[str, complex]:
    """The user's input, checked: a bit string, or {bit string: amplitude}."""
    given = {state: 1} if isinstance(state, str) else state
    if not isinstance(given, Mapping):
        raise OptionError(
            f"an input is a bit string or {{bit string: amplitude}}, not {reprlib.repr(state)}"
        )
    terms: dict[str, complex] = {}
    for bits, amplitude in cast("Mapping[Any, Any]", given).items():
        if not isinstance(bits, str) or bits.strip("01,"):
            raise OptionError(
                f"an input is 0s and 1s, with commas between registers, not {reprlib.repr(bits)}"
            )
        terms[bits] = _amplitude(bits, amplitude)
    if not any(terms.values()):
        raise OptionError("an input needs an amplitude that is not 0")
    return terms


def _amplitude(bits: str, given: Any) -> complex:
    try:
        # No comparison holds for NaN.
        if abs(amplitude := complex(given)) <= _LARGEST_AMPLITUDE:
            return amplitude
    except (TypeError, ValueError, OverflowError):
        pass
    wanted = f"a finite number, at most {_LARGEST_AMPLITUDE:g} in size"
    raise OptionError(
        f"the amplitude of {reprlib.repr(bits)} must be {wanted}, not {reprlib.repr(given)}"
    )


def sizes_in(bits: str | Mapping[str, complex]) -> tuple[int, ...]:
    """The sizes of the registers in an input, by its first term."""
    return tuple(map(len, next(iter(_terms(bits))).split(",")))


def read_state(state: str | Mapping[str, complex], sizes: Sequence[int]) -> State:
    amplitudes: State = {}
    for bits, amplitude in _terms(state).items():
        if list(map(len, bits.split(","))) not in (list(sizes), [sum(sizes)]):
            shape = " and ".join(counted(size, "bit") for size in sizes)
            raise OptionError(f"expected an input of {shape}, not {reprlib.repr(bits)}")
        basis = basis_of(bits.replace(",", ""))
        amplitudes[basis] = amplitudes.get(basis, 0) + amplitude
    return amplitudes


def spell_basis(basis: int, sizes: Sequence[int], mask: int = -1) -> str:
    """With a dot for each input qubit outside `mask`."""
    qubits = sum(sizes)
    bits = bits_of(basis, qubits)
    dirty = [f"ancilla[{index}]" for index, bit in enumerate(bits[qubits:]) if bit == "1"]
    if mask != -1:
        bits = "".join([bit if mask >> qubit & 1 else "." for qubit, bit in enumerate(bits)])
    text = ",".join(bits[start:stop] for start, stop in pairwise(accumulate(sizes, initial=0)))
    return f"{text} with dirty {', '.join(dirty)}" if dirty else text


def spell_state(state: State, sizes: Sequence[int], mask: int = -1) -> dict[str, complex]:
    spelt = {spell_basis(basis, sizes, mask): complex(a) for basis, a in state.items()}
    return {bits: spelt[bits] for bits in sorted(spelt)}
