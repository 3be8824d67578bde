"""
The gates of a look-up, in about √(2·N·b) ANDs for N words of b bits. The idea is that of QROAM
(Berry et al., arXiv 1902.02134).

The table is a sum over GF(2) of p·R(high), for each product p of the low address bits.

1. One walk over the high bits loads every R into a register. That for p = 1 is the targets.
2. Each p·R is added to the targets. Two of them take one AND a bit, by Winograd's identity
   p·R + q·S = (R + q)(S + p) + R·S + p·q, since R·S depends on the high bits alone, and step 1 has
   added it.
3. The registers are measured in the X basis, which leaves a sign that depends on the high bits.
4. A table of signs needs no register: the walk applies CZ to its own product and a held one.

A look-up that clears its targets is steps 3 and 4 alone.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple, Protocol

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import LookupOp, Split
from pbp_passes.lookups.words import Move, coefficients, ones, shortest_walk

_AND_IN_CX = (
    (Kind.H, 2),
    (Kind.T, 2),
    (Kind.X, 1, 2),
    (Kind.TDG, 2),
    (Kind.X, 0, 2),
    (Kind.T, 2),
    (Kind.X, 1, 2),
    (Kind.TDG, 2),
    (Kind.H, 2),
    (Kind.SDG, 2),
)
"""Of wires 0 and 1, exact on wire 2 if that is in |0⟩ (Gidney, arXiv 1709.06648)."""


class Table(NamedTuple):
    """A look-up apart from its qubits. Its wires are the control, address, targets and work."""

    words: tuple[int, ...]
    width: int
    is_controlled: bool = False
    clears: bool = False

    @staticmethod
    def of(op: LookupOp) -> Table:
        return Table(op.words.data, op.width.data, bool(op.states.data), op.clears)

    @property
    def bits(self) -> int:
        return len(self.words).bit_length() - 1

    @property
    def is_narrow(self) -> bool:
        """Whether it has so few targets that the Toffolis of its tree would join."""
        return self.width <= 2

    @property
    def wires(self) -> int:
        """Without the work."""
        return self.is_controlled + self.bits + self.width


class Sink(Protocol):
    """Builds, counts or times gates. All their wires but the last are closed controls."""

    def gate(self, kind: Kind, *wires: int, outcome: int | None = None) -> None:
        """With `outcome`, only if that was 1."""
        ...

    def measure(self, wire: int) -> int:
        """Gives the number of the outcome."""
        ...

    def flips(self, controls: Sequence[int], wires: Sequence[int], word: int) -> None:
        """An X, under at most one control, on each of the `wires` whose bit is set, in order."""
        ...

    def repeats(self, kind: Kind, wires: Sequence[int], outcomes: Sequence[int], word: int) -> None:
        """One conditional gate for each of the `outcomes` whose bit is set, in order."""
        ...


def construct(table: Table, split: Split, sink: Sink) -> int:
    """Hands the gates to `sink`, and gives the number of work wires that they use."""
    return _Construction(table, split.toffolis, sink).run(split) - table.wires


class _Construction:
    def __init__(self, table: Table, has_toffolis: bool, sink: Sink) -> None:
        self._table, self._sink, self._has_toffolis = table, sink, has_toffolis
        self._control = [0] * table.is_controlled
        self._wires, self._free = table.wires, deque[int]()
        self._products: dict[int, tuple[int, int, int]] = {}
        """Those that are held, each as its two factors and its wire."""

    def run(self, split: Split) -> int:
        words, width, first, clears = self._table
        address = range(first, first + self._table.bits)
        targets = range(address.stop, address.stop + width)
        if clears:
            self._apply_signs(address, words, [*map(self._measure, targets)], split.held)
        elif not width:
            self._apply_signs(address, words, [], split.held)
        else:
            self._look_up(address, targets, split)
        return self._wires

    def _look_up(self, address: range, targets: range, split: Split) -> None:
        width, high = len(targets), address[: len(address) - split.low]
        parts = coefficients(self._table.words, split.low)
        signs = _side_by_side([[word >> width for word in part] for part in parts], 1)
        parts = [[word & (1 << width) - 1 for word in part] for part in parts]
        for odd, even in zip(parts[1::2], parts[2::2], strict=False):
            parts[0] = [word ^ r & s for word, r, s in zip(parts[0], odd, even, strict=True)]
        # A bit that is 0 in every entry needs no wire.
        live = [reduce(int.__or__, part) for part in parts]
        registers = [list(targets), *[self._register(bits, width) for bits in live[1:]]]
        wires = [wire for register in registers for wire in register]
        loads = _side_by_side(parts, width)

        def add(product: list[int], word: int) -> None:
            self._sink.flips(product, wires, word >> len(parts))
            for low in ones(word & (1 << len(parts)) - 1):
                self._sign([*product, *self._product(address, low)])

        self._walk(high, _side_by_side([signs, loads], len(parts)), add)
        outcomes = [0] * (len(wires) - width)
        for first in range(1, len(parts), 2):
            pair = range(first, min(first + 2, len(parts)))
            self._add_products(address, targets, [(low, registers[low], live[low]) for low in pair])
            for low in pair:
                for bit in ones(live[low]):
                    outcomes[(low - 1) * width + bit] = self._measure(registers[low][bit])
        self._drop_products()
        if outcomes:
            self._apply_signs(high, [word >> width for word in loads], outcomes, split.held)

    def _register(self, live: int, width: int) -> list[int]:
        register = [0] * width
        for bit in ones(live):
            register[bit] = self._take()
        return register

    def _add_products(
        self, address: range, targets: range, terms: list[tuple[int, list[int], int]]
    ) -> None:
        """Each of one or two `terms` is a product of low bits, its register, and its live bits."""
        flips, both = self._sink.flips, terms[0][2] & terms[1][2] if len(terms) > 1 else 0
        if both:
            (p, r, _), (q, s, _) = terms
            sums = (self._product(address, q), r, both), (self._product(address, p), s, both)
            for each in sums:
                flips(*each)
            for bit in ones(both):
                self._toffoli(r[bit], s[bit], targets[bit])
            for each in sums:
                flips(*each)
            flips(self._product(address, p | q), targets, both)
        for low, register, live in terms:
            for bit in ones(live & ~both):
                self._toffoli(self._product(address, low)[0], register[bit], targets[bit])

    def _apply_signs(
        self, address: range, words: Sequence[int], outcomes: Sequence[int], held: int
    ) -> None:
        """A word has a bit for each outcome, and then one for a sign that waits for none."""
        width = len(outcomes) + 1

        def add(product: list[int], word: int) -> None:
            for low in range(1 << held):
                if bits := word >> low * width & (1 << width) - 1:
                    wires = [*product, *self._product(address, low)]
                    if wires and (waiting := bits & (1 << width - 1) - 1):
                        self._correct(wires, outcomes, waiting)
                    if bits >> width - 1:
                        self._sign(wires)

        joined = _side_by_side(coefficients(words, held), width)
        self._walk(address[: len(address) - held], joined, add)
        self._drop_products()

    def _correct(self, wires: Sequence[int], outcomes: Sequence[int], word: int) -> None:
        """A sign on one or two wires, for each of some outcomes that was 1."""
        if len(wires) < 2 or not self._has_toffolis:
            self._sink.repeats(Kind.Z, wires, outcomes, word)
            return
        self._sink.gate(Kind.H, wires[1])
        self._sink.repeats(Kind.X, wires, outcomes, word)
        self._sink.gate(Kind.H, wires[1])

    def _sign(self, wires: list[int]) -> None:
        if len(wires) < 2:
            self._sink.gate(Kind.Z, *wires)
            return
        # Neither basis has a CZ that waits for no outcome.
        self._sink.gate(Kind.H, wires[1])
        self._sink.gate(Kind.X, *wires)
        self._sink.gate(Kind.H, wires[1])

    def _walk(
        self, address: range, words: Sequence[int], add: Callable[[list[int], int], None]
    ) -> None:
        """Has `add` add words under products, each a list of at most one wire."""
        product, path = self._control, list[tuple[list[int], int, bool]]()
        for move, number in shortest_walk(words, bool(product)):
            if move is Move.ADD:
                add(product, number)
            elif move is Move.ENTER:
                path.append((product, bit := address[number], False))
                product = [self._and(product[0], bit) if product else bit]
            else:
                outer, bit, is_negated = path.pop()
                if move is Move.SWITCH or is_negated:
                    self._sink.gate(Kind.X, *outer, *product)
                if move is Move.SWITCH:
                    path.append((outer, bit, True))
                    continue
                if outer:
                    self._erase(outer[0], bit, product[0])
                product = outer

    def _product(self, address: range, bits: int) -> list[int]:
        """The wire that holds a product of the last bits of `address`, or none for 1."""
        last, rest = address[-(bits & -bits).bit_length() :][:1], bits & bits - 1
        if not rest:
            return [*last] if bits else []
        if bits not in self._products:
            factors = self._product(address, rest)[0], last[0]
            self._products[bits] = *factors, self._and(*factors)
        return [self._products[bits][2]]

    def _drop_products(self) -> None:
        while self._products:
            self._erase(*self._products.popitem()[1])

    def _take(self) -> int:
        if self._free:
            return self._free.popleft()
        self._wires += 1
        return self._wires - 1

    def _and(self, a: int, b: int) -> int:
        wires, gate = (a, b, self._take()), self._sink.gate
        if self._has_toffolis:
            gate(Kind.X, *wires)
        else:
            for kind, *places in _AND_IN_CX:
                gate(kind, *map(wires.__getitem__, places))
        return wires[2]

    def _toffoli(self, a: int, b: int, target: int) -> None:
        if self._has_toffolis:
            self._sink.gate(Kind.X, a, b, target)
        else:
            product = self._and(a, b)
            self._sink.gate(Kind.X, product, target)
            self._erase(a, b, product)

    def _measure(self, wire: int) -> int:
        """In the X basis. The wire is then clean, and free."""
        self._sink.gate(Kind.H, wire)
        outcome = self._sink.measure(wire)
        self._sink.gate(Kind.X, wire, outcome=outcome)
        self._free.append(wire)
        return outcome

    def _erase(self, a: int, b: int, product: int) -> None:
        self._correct((a, b), [self._measure(product)], 1)


def _side_by_side(tables: Sequence[Sequence[int]], width: int) -> list[int]:
    """One table whose words are those of `tables`, `width` bits apart, the first lowest."""
    joined = list(tables[-1])
    for table in tables[-2::-1]:
        joined = [high << width | low for high, low in zip(joined, table, strict=True)]
    return joined
