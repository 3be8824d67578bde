"""An entangled sparse state in NumPy arrays, on which a gate costs a few operations on rows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pbp_dialect.gates import Matrix
from pbp_dialect.states import NOISE, Action, State, check_size, noise_floor

_Bits: TypeAlias = NDArray[np.bool_]
_Amplitudes: TypeAlias = NDArray[np.complex128]

_NOT: Matrix = (0, 1, 1, 0)
_TERMS_PER_UPDATE = 16
"""NumPy does about this many in the time that Python takes for one."""


@lru_cache(maxsize=256)
def _array(matrix: Matrix) -> _Amplitudes:
    return np.array(matrix, np.complex128).reshape(2, 2)


class Table:
    """
    A column for each term, with its amplitude and a row for each qubit's bit.

    A gate such as H opens its target: the qubit then has two amplitudes of its own in each term,
    until something reads it. Mostly it is definite again by then, as after a lowered Toffoli, so
    that any number of those can be under way at once without doubling the terms.
    """

    def __init__(self, state: State, qubits: int) -> None:
        qubits = max(qubits, max(state).bit_length())
        check_size(len(state), 8 * qubits)
        width = qubits // 8 + 1
        packed = np.frombuffer(b"".join([k.to_bytes(width, "little") for k in state]), np.uint8)
        bits = np.unpackbits(packed.reshape(-1, width), axis=1, count=qubits, bitorder="little")
        self._bits: _Bits = np.ascontiguousarray(bits.T, np.bool_)
        """An open qubit keeps the bit that it had when it was opened."""
        self._amplitudes: _Amplitudes = np.array(list(state.values()), np.complex128)
        self._open: dict[int, _Amplitudes] = {}
        """Two rows for each open qubit, oldest first."""
        self._noise = noise_floor(state)
        self.updates = 0

    def expanded(self) -> State:
        self._close(list(self._open))
        bases = [int.from_bytes(key, "little") for key in self._keys()]
        return dict(zip(bases, self._amplitudes.tolist(), strict=True))

    def apply(self, action: Action, states: str, qubits: Sequence[int]) -> None:
        """Applies a gate to the last of `qubits`, where the first have these `states`."""
        self.updates += len(self._amplitudes) // _TERMS_PER_UPDATE
        if self._open:
            self._close(qubits if action is None else qubits[:-1])
        bits, active = self._bits, None
        for qubit, state in zip(qubits, states, strict=False):
            holds = bits[qubit] if state == "1" else ~bits[qubit]
            active = holds if active is None else active & holds
        if action is None:
            a, b = bits[qubits[-1]], bits[qubits[-2]]
            changed = a ^ b if active is None else (a ^ b) & active
            a ^= changed
            b ^= changed
        elif not qubits:
            self._amplitudes *= action[0]
        elif qubits[-1] in self._open or (action[0] and action[1]):
            self._mix(action, qubits[-1], active)
        else:
            target = bits[qubits[-1]]
            if action != _NOT:
                phases = np.where(target, action[1] + action[3], action[0] + action[2])
                self._amplitudes *= phases if active is None else np.where(active, phases, 1)
            if action[1]:
                target ^= True if active is None else active

    def _mix(self, matrix: Matrix, qubit: int, active: _Bits | None) -> None:
        if (before := self._open.get(qubit)) is None:
            before = np.array([~self._bits[qubit], self._bits[qubit]], np.complex128)
        after = before[::-1] if matrix == _NOT else _array(matrix) @ before
        self._open[qubit] = after if active is None else np.where(active, after, before)

    def measure(self, qubit: int, wish: int) -> tuple[int, float]:
        """Finds `wish` if possible, and keeps the norm. Gives the outcome and its chance."""
        self._close([qubit])
        found = self._bits[qubit] == wish
        if not found.any():
            return 1 - wish, 1.0
        before = np.linalg.norm(self._amplitudes)
        self._keep(np.flatnonzero(found))
        share = float(np.linalg.norm(self._amplitudes) / before)
        self._amplitudes /= share
        return wish, share**2

    def _close(self, qubits: Sequence[int]) -> None:
        for qubit in qubits:
            if qubit in self._open and not self._settle(qubit):
                while (oldest := next(iter(self._open))) != qubit:
                    if not self._settle(oldest):
                        self._branch(oldest)
                self._branch(qubit)

    def _settle(self, qubit: int) -> bool:
        """Closes an open qubit if it is definite in each term."""
        pair = self._open[qubit]
        zero, one = np.abs(pair) > NOISE
        if (zero & one).any():
            return False
        del self._open[qubit]
        self._bits[qubit] = one
        self._amplitudes *= np.where(one, pair[1], pair[0])
        return True

    def _branch(self, oldest: int) -> None:
        """
        Closes the oldest open qubit, and adds up the terms that then have the same bits. They agree
        on the other open qubits too, since no gate on those has read this one.
        """
        self.updates += len(self._amplitudes)
        pair = self._open.pop(oldest) * self._amplitudes
        self._bits[oldest] = False
        firsts: dict[bytes, int] = {}
        first = np.array([firsts.setdefault(key, term) for term, key in enumerate(self._keys())])
        # Two terms at most are alike, so the second ones all have different firsts.
        seconds = np.flatnonzero(first != np.arange(len(first)))
        pair[:, first[seconds]] += pair[:, seconds]
        pair[:, seconds] = 0
        values, terms = np.nonzero(np.abs(pair) > self._noise)
        check_size(len(terms), 8 * len(self._bits))
        self._keep(terms)
        self._bits[oldest], self._amplitudes = values, pair[values, terms]

    def _keep(self, terms: NDArray[np.intp]) -> None:
        self._bits, self._amplitudes = self._bits.take(terms, axis=1), self._amplitudes[terms]
        self._open = {qubit: pair.take(terms, axis=1) for qubit, pair in self._open.items()}

    def _keys(self) -> list[bytes]:
        """The bits of each term, lowest first."""
        packed = np.packbits(np.ascontiguousarray(self._bits.T), axis=1, bitorder="little")
        return packed.view(f"V{packed.shape[1]}").ravel().tolist()
