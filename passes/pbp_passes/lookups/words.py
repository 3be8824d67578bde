"""Arithmetic on the words of a table, and the orders in which its entries can be visited."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import TypeAlias

from pbp_dialect.runs import Runs

_FILL = 8
"""Sums of products may have so many times the set bits and entries of a table, and no more."""


class Move(Enum):
    """A step of a walk, which always stands under one product of address bits."""

    ENTER = "multiplies the product by the address bit with this number"
    SWITCH = "negates the last factor"
    LEAVE = "drops the last factor"
    ADD = "adds this word, where the product holds"


Walk: TypeAlias = list[tuple[Move, int]]


def ones(word: int) -> Iterator[int]:
    """The places of the set bits, from the lowest."""
    return (place for place, digit in enumerate(f"{word:b}"[::-1]) if digit == "1")


def gathered(word: int, places: Runs) -> int:
    """The bits at some places, side by side."""
    found = 0
    for start, stop in reversed(places):
        found = found << stop - start | word >> start & (1 << stop - start) - 1
    return found


def coefficients(words: Sequence[int], low: int) -> list[list[int]]:
    """
    A table as a sum over GF(2) of the products of its `low` last address bits. For each product,
    numbered by its bits, this is the table over the other bits that multiplies it.
    """
    rest = list(words)
    for _ in range(low):
        even = rest[::2]
        rest = [*even, *map(int.__xor__, even, rest[1::2])]
    size = len(rest) >> low
    return [rest[start : start + size] for start in range(0, len(rest), size)]


def ands_in(walk: Walk, is_controlled: bool) -> int:
    """Without a control, a product of one bit is that bit."""
    ands, depth = 0, int(is_controlled)
    for move, _ in walk:
        if move is Move.ENTER:
            ands, depth = ands + (depth > 0), depth + 1
        elif move is Move.LEAVE:
            depth -= 1
    return ands


def shortest_walk(words: Sequence[int], is_controlled: bool) -> Walk:
    """Davio's expansion suits dense data, and Shannon's runs and few bits. Bit 0 is the highest."""
    bits = len(words).bit_length() - 1
    by_products, by_values = Walk(), Walk()

    def davio(terms: list[int]) -> None:
        if terms[0]:
            by_products.append((Move.ADD, terms[0]))
        for bit in range(len(terms).bit_length() - 1):
            if any(multiples := terms[1 << bit : 2 << bit]):
                by_products.append((Move.ENTER, bits - 1 - bit))
                davio(multiples)
                by_products.append((Move.LEAVE, 0))

    def shannon(entries: Sequence[int], bit: int) -> None:
        if bit == bits:
            by_values.append((Move.ADD, entries[0]))
            return
        low, high = entries[: len(entries) // 2], entries[len(entries) // 2 :]
        if low == high:
            shannon(low, bit + 1)
            return
        by_values.append((Move.ENTER, bit))
        shannon(high, bit + 1)
        if any(low):
            by_values.append((Move.SWITCH, 0))
            shannon(low, bit + 1)
        by_values.append((Move.LEAVE, 0))

    shannon(words, 0)
    terms = [term for [term] in coefficients(words, bits)]
    if sum(map(int.bit_count, terms)) > _FILL * (sum(map(int.bit_count, words)) + len(words)):
        return by_values
    davio(terms)
    return min(by_products, by_values, key=lambda walk: ands_in(walk, is_controlled))


def bits_read(words: Sequence[int]) -> int:
    """On how many of its address bits a table depends."""
    flips = [1 << bit for bit in range(len(words).bit_length() - 1)]
    return sum(any(word != words[at ^ flip] for at, word in enumerate(words)) for flip in flips)


def distinct_tests(words: Sequence[int]) -> int:
    """The nodes of a table's decision diagram, in which equal subtables are one."""
    nodes, level = 0, list(words)
    while len(level) > 1:
        numbers: dict[tuple[int, int], int] = {}
        pairs = zip(level[::2], level[1::2], strict=True)
        level = [numbers.setdefault(pair, len(numbers)) for pair in pairs]
        nodes += sum(low != high for low, high in numbers)
    return nodes
