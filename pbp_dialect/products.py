"""A state as a product of sparse states, so that unentangled qubits cost no amplitudes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from pbp_dialect.gates import Matrix
from pbp_dialect.states import NOISE, Action, State, check_size, distance, noise_floor, norm


class Difference(NamedTuple):
    """Some qubits on which two states are not proportional, and their two states."""

    mask: int
    left: State
    right: State


class Product:
    """
    A scale, times a basis state of the definite qubits, times factors. A factor is a `State` of the
    qubits in its mask. A gate joins the factors that it touches, and then takes out each of its own
    qubits that is unentangled: it changes that for no other qubit.

    Copies share their factors, so a factor is replaced and never changed.
    """

    __slots__ = ("_loose", "bits", "factors", "scale", "updates")

    def __init__(self, bits: int = 0, scale: complex = 1) -> None:
        self.scale = scale
        self.bits = bits
        """The values of the definite qubits, and 0 for the others."""
        self.factors: dict[int, State] = {}
        self._loose = 0
        """The qubits of all factors."""
        self.updates = 0
        """The gates and the amplitudes that they have touched, as a measure of work."""

    @staticmethod
    def of(state: State) -> Product:
        state = {basis: amplitude for basis, amplitude in state.items() if amplitude}
        if not state:
            return Product(scale=0)
        first = next(iter(state))
        mask = reduce(int.__or__, [basis ^ first for basis in state])
        product = Product(first & ~mask)
        product._put(mask, {basis & mask: a for basis, a in state.items()}, mask)
        return product

    def copy(self) -> Product:
        copy = Product(self.bits, self.scale)
        copy.factors, copy._loose = dict(self.factors), self._loose
        return copy

    @property
    def terms(self) -> int:
        """The number of amplitudes that `expanded` would give."""
        return math.prod(map(len, self.factors.values()))

    @property
    def is_entangled(self) -> bool:
        return any(mask.bit_count() > 1 for mask in self.factors)

    def expanded(self) -> State:
        rest = self.copy()
        state = rest._take(self._loose)[1]
        noise, bits, scale = noise_floor(state), self.bits, self.scale
        return {k | bits: a * scale for k, a in state.items() if abs(a) > noise and scale}

    def apply(self, action: Action, states: str, qubits: Sequence[int]) -> None:
        """Applies a gate to the last of `qubits`, where the first have these `states`."""
        self.updates += 1
        controls = wanted = 0
        for qubit, state in zip(qubits, states, strict=False):
            if self._loose >> qubit & 1:
                controls |= 1 << qubit
                wanted |= (state == "1") << qubit
            elif self.bits >> qubit & 1 != (state == "1"):
                return
        if action is None:
            self._swap(1 << qubits[-1] | 1 << qubits[-2], controls, wanted)
        elif not qubits:
            self.scale *= action[0]
        elif controls or self._loose >> qubits[-1] & 1 or (action[0] and action[1]):
            target = 1 << qubits[-1]
            mask, factor = self._take(controls | target)
            self.updates += len(factor)
            factor = _applied(action, controls, wanted, target, factor)
            self._put(mask, factor, controls and controls | target)
        else:
            value = self.bits >> qubits[-1] & 1
            self.scale *= action[value] + action[2 + value]
            self.bits ^= (not action[0]) << qubits[-1]

    def _swap(self, both: int, controls: int, wanted: int) -> None:
        def exchanged(bits: int) -> int:
            return bits ^ both if 0 != bits & both != both else bits

        if controls:
            mask, factor = self._take(controls | both)
            self.updates += len(factor)
            swapped = {exchanged(k) if k & controls == wanted else k: a for k, a in factor.items()}
            self._put(mask, swapped, controls | both)
            return
        for mask, factor in [(mask, self.factors.pop(mask)) for mask in self._masks(both)]:
            self.updates += len(factor)
            self.factors[exchanged(mask)] = {exchanged(k): a for k, a in factor.items()}
        self.bits, self._loose = exchanged(self.bits), exchanged(self._loose)

    def measure(self, qubit: int, wish: int) -> tuple[int, float]:
        """Finds `wish` if possible, and keeps the norm. Gives the outcome and its chance."""
        mask, factor = self._take(1 << qubit)
        kept = {k: a for k, a in factor.items() if k >> qubit & 1 == wish}
        outcome, kept = (wish, kept) if kept else (1 - wish, factor)
        share = norm(kept) / norm(factor)
        self._put(mask, {k: a / share for k, a in kept.items()}, mask)
        return outcome, share**2

    def split(self, qubits: Sequence[int]) -> dict[str, Product]:
        """The projections on the values of `qubits`, which use this state up."""
        controls = sum([1 << qubit for qubit in qubits]) & self._loose
        parts = [self]
        if controls:
            mask, factor = self._take(controls)
            projections: defaultdict[int, State] = defaultdict(dict)
            for basis, amplitude in factor.items():
                projections[basis & controls][basis & ~controls] = amplitude
            parts = [self.copy() for _ in projections]
            for part, (value, projection) in zip(parts, projections.items(), strict=True):
                part.bits |= value
                part._put(mask & ~controls, projection, 0)
            parts[0].updates = self.updates + len(factor)
        return {"".join(["01"[part.bits >> q & 1] for q in qubits]): part for part in parts}

    def entangled_with(self, qubits: Iterable[int]) -> int:
        """The mask of the factors that hold these qubits."""
        return sum(self._masks(sum([1 << qubit for qubit in qubits])))

    @staticmethod
    def sum(parts: Sequence[Product], entangled: int = 0) -> Product:
        """
        Adds states with no basis state in common, such as those from `split`, and uses them up.
        What they share stays a factor of its own. It is not tried whether the qubits in `entangled`
        have come apart.
        """
        result, joined = parts[0], 0
        if len(parts) == 1:
            return result
        pieces: list[list[State]] = []
        for mask, factors in Product._aligned(parts):
            ratios = [_ratio(factor, factors[0], NOISE) for factor in factors[1:]]
            if all(ratios):
                for part, ratio in zip(parts[1:], ratios, strict=True):
                    part.scale *= ratio
                result._put(mask, factors[0], 0)
            else:
                joined |= mask
                pieces.append(factors)
        total: State = {}
        for part, *factors in zip(parts, *pieces, strict=True):
            total |= _tensor([{0: part.scale}, *factors], joined)
            check_size(len(total), joined.bit_length())
        result.scale, result.updates = 1, len(total) + sum([part.updates for part in parts])
        result._put(joined, total, joined & ~entangled)
        return result

    def compared(self, other: Product, tolerance: float) -> complex | Difference:
        """The number by which `other` must be multiplied to give this state, if there is one."""
        ratio = self.scale / other.scale
        for mask, (left, right) in Product._aligned([self.copy(), other.copy()]):
            if not (factor := _ratio(left, right, tolerance)):
                return Difference(mask, left, right)
            ratio *= factor
        return ratio

    @staticmethod
    def _aligned(states: Sequence[Product]) -> Iterator[tuple[int, list[State]]]:
        """
        Takes out all that the states do not plainly share, in the smallest sets of qubits that cut
        no factor of any of them. Yields each set's mask, and each state's factor on it.
        """
        first, loose, definite = states[0], 0, 0
        for state in states[1:]:
            definite |= state.bits ^ first.bits
            for one, other in ((first, state), (state, first)):
                get = other.factors.get
                loose |= sum(
                    [mask for mask, factor in one.factors.items() if get(mask) is not factor]
                )
        if definite := definite & ~loose:
            yield definite, [state._take(definite)[1] for state in states]
        while loose:
            mask, wider = 0, loose & -loose
            while wider != mask:
                mask = wider
                wider = reduce(
                    int.__or__, [each for state in states for each in state._masks(mask)], mask
                )
            loose &= ~mask
            yield mask, [state._take(mask)[1] for state in states]

    def _masks(self, qubits: int) -> list[int]:
        """Of the factors that hold any of `qubits`."""
        wanted = qubits & self._loose
        if wanted in self.factors:
            return [wanted]
        masks: list[int] = []
        # A gate is likely to meet the factors that the last gates have left.
        for mask in reversed(self.factors) if wanted else ():
            if mask & wanted:
                masks.append(mask)
                if not (wanted := wanted & ~mask):
                    break
        return masks

    def _take(self, qubits: int) -> tuple[int, State]:
        """Takes out `qubits` and all that is entangled with them, as one factor with its mask."""
        masks = self._masks(qubits)
        factors = [self.factors.pop(mask) for mask in masks]
        mask = reduce(int.__or__, masks, qubits)
        if (ones := self.bits & qubits) or not factors:
            self.bits ^= ones
            factors.append({ones: 1})
        self._loose &= ~mask
        return mask, _tensor(factors, mask)

    def _put(self, mask: int, factor: State, candidates: int) -> None:
        """The reverse of `_take`. Those of the `candidates` that are unentangled are kept apart."""
        if len(factor) > 2:
            check_size(len(factor), mask.bit_length())
        while candidates and len(factor) > 1 and mask.bit_count() > 1:
            bit = candidates & -candidates
            candidates ^= bit
            if detached := _detached(factor, bit):
                single, factor = detached
                mask ^= bit
                self._put(bit, single, 0)
        if len(factor) == 1:
            [(basis, amplitude)] = factor.items()
            self.bits |= basis
            self.scale *= amplitude
        else:
            self.factors[mask] = factor
            self._loose |= mask


def _tensor(factors: Sequence[State], mask: int) -> State:
    if len(factors) == 1:
        return factors[0]
    check_size(math.prod(map(len, factors)), mask.bit_length())
    first, *others = sorted(factors, key=len)
    for other in others:
        first = {j | k: a * b for j, a in first.items() for k, b in other.items()}
    return first


def _applied(matrix: Matrix, controls: int, wanted: int, target: int, state: State) -> State:
    m00, m01, m10, m11 = matrix
    if not m01:
        tested, phases = controls | target, {wanted: m00, wanted | target: m11}
        return {k: a * phases.get(k & tested, 1) for k, a in state.items()}
    if not m00 and m01 == m10 == 1:
        return {k ^ target if k & controls == wanted else k: a for k, a in state.items()}
    noise = noise_floor(state)
    result = {k: a for k, a in state.items() if k & controls != wanted} if controls else {}
    for one in {k | target for k in state if k & controls == wanted}:
        zero = one ^ target
        a, b = state.get(zero, 0), state.get(one, 0)
        if abs(amplitude := m00 * a + m01 * b) > noise:
            result[zero] = amplitude
        if abs(amplitude := m10 * a + m11 * b) > noise:
            result[one] = amplitude
    return result


def _detached(state: State, bit: int) -> tuple[State, State] | None:
    """The state of one qubit, of norm 1, and that of the others, if `state` is their product."""
    get, first = state.get, next(iter(state))
    zero, one = get(first & ~bit, 0), get(first | bit, 0)
    size = math.hypot(abs(zero), abs(one))
    zero, one, noise = zero / size, one / size, NOISE * size
    for basis in state:
        if abs(get(basis & ~bit, 0) * one - get(basis | bit, 0) * zero) > noise:
            return None
    side, weight = (bit, one) if abs(one) > abs(zero) else (0, zero)
    rest = {k ^ side: a / weight for k, a in state.items() if k & bit == side}
    return {k: a for k, a in ((0, zero), (bit, one)) if abs(a) > NOISE}, rest


def _ratio(left: State, right: State, tolerance: float) -> complex:
    """`left` / `right` if they are proportional, and else 0."""
    first = next(iter(right))
    if first not in left and left.keys().isdisjoint(right):
        return 0
    pivot = max(right, key=lambda basis: abs(right[basis]))
    ratio = left.get(pivot, 0) / right[pivot]
    scaled = {basis: ratio * amplitude for basis, amplitude in right.items()}
    return ratio if distance(left, scaled) <= tolerance * abs(scaled[pivot]) else 0
