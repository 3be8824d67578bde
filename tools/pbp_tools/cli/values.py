"""Reads the values of flags."""

from __future__ import annotations

import re
from argparse import ArgumentTypeError
from collections.abc import Callable

from pbp_passes.options import STRATEGIES

_MAX_ROWS = 1000


def add_definitions(add_argument: Callable[..., object]) -> None:
    forms = "k=5, data=[3,1,4], data=@table.csv, or @all.json"
    summary = f"gives a param its value (repeatable): {forms}"
    add_argument(
        "-D", dest="define", action="append", default=[], metavar="NAME=VALUE", help=summary
    )


def count(text: str, least: int = 0) -> int:
    """Digits, or a power as in `10^9`, `2**20` or `1e9`."""
    found = re.fullmatch(r"([0-9]{1,30})(?:(?:\^|\*\*)([0-9]{1,2})|e([0-9]{1,2}))?", text.strip())
    number = int(found[1]) ** int(found[2] or 1) * 10 ** int(found[3] or 0) if found else -1
    if number < least:
        raise ArgumentTypeError(f"expected a whole number, at least {least}, not {text[:40]!r}")
    return number


def positive(text: str) -> int:
    return count(text, least=1)


def sizes(text: str) -> tuple[int, ...]:
    return tuple(map(count, text.split(",")))


def _range(text: str) -> list[int]:
    """`8`, `8..64` by doubling, or `8..64:4` by steps."""
    first, dots, rest = text.partition("..")
    last, colon, step = rest.partition(":")
    start, stop = count(first), count(last if dots else first)
    if start > stop:
        raise ArgumentTypeError(f"the range {text} is empty")
    if colon:
        if (stop - start) // positive(step) >= _MAX_ROWS:
            raise ArgumentTypeError(f"a range may have at most {_MAX_ROWS} values")
        return list(range(start, stop + 1, positive(step)))
    # Odd sizes stay odd, since many programs read an even number of qubits and flip one more.
    odd = start % 2 if start > 1 else 0
    doubled = ((max(1, start - odd) << k) + odd for k in range(stop.bit_length()))
    return sorted({start, *(value for value in doubled if value < stop), stop})


def size_ranges(text: str) -> list[tuple[int | None, ...]]:
    """One size or range for each register. The ranges advance together. `n` is None."""
    ranges = [[None] if part == "n" else _range(part) for part in text.split(",")]
    rows = max(map(len, ranges))
    if any(len(values) not in (1, rows) for values in ranges):
        raise ArgumentTypeError("the ranges of the registers differ in length")
    return [tuple(values[row % len(values)] for values in ranges) for row in range(rows)]


def budgets(text: str) -> list[int | None]:
    """Numbers and ranges of ancillas, and `none` for no limit."""
    return [k for part in text.split(",") for k in ([None] if part == "none" else _range(part))]


def strategies(text: str) -> list[str]:
    names: list[str] = list(STRATEGIES) if text == "all" else text.split(",")
    if not set(names) <= set(STRATEGIES):
        raise ArgumentTypeError(f"expected all, or some of {','.join(STRATEGIES)}")
    return names
