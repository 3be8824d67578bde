"""Exact numbers and tables, from text and from Python's and NumPy's objects."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Rational
from typing import Any, TypeAlias

from pbp_dialect.errors import Note
from pbp_tools.frontend.source import plain

Number: TypeAlias = int | Fraction
"""A whole number is always an `int`."""
Value: TypeAlias = Number | tuple[Number, ...]

_LONGEST = 10_000
_LARGEST_EXPONENT = 2000
_DIGITS = "[0-9]+(?:_[0-9]+)*"
_PREFIXED = re.compile(r"(?i)[-+]?0(?:x(?:_?[0-9a-f])+|b(?:_?[01])+|o(?:_?[0-7])+)")
_DECIMAL = re.compile(rf"[-+]?(?:{_DIGITS}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([-+]?[0-9]{{1,9}}))?")
_RATIO = re.compile(rf"([-+]?{_DIGITS})/({_DIGITS})")
_TRUTHS = {"false": 0, "true": 1}


class NotNumericError(ValueError):
    """The caller knows where the value came from, and adds that."""

    def __init__(self, message: str, *notes: str) -> None:
        super().__init__(message)
        self.notes = [Note(note) for note in notes]


def read_number(text: str) -> Number:
    """`12`, `0xff`, `0b101`, `-1.5e-3`, `1/3` or `true`, exactly as written."""
    if len(text) > _LONGEST:
        raise NotNumericError(f"a number may have at most {_LONGEST:,} characters")
    if len(text) < 100 and text.isascii() and text.isdigit():
        return int(text)
    word = plain(text).strip()
    if _PREFIXED.fullmatch(word):
        return int(word, 0)
    # `Decimal` has no limit on digits, as `int` and `Fraction` do.
    if decimal := _DECIMAL.fullmatch(word):
        if abs(int(decimal[1] or 0)) > _LARGEST_EXPONENT:
            raise NotNumericError(f"the exponent of {word[:40]} is beyond ±{_LARGEST_EXPONENT:,}")
        return _simplest(Fraction(Decimal(word)))
    if (ratio := _RATIO.fullmatch(word)) and Decimal(ratio[2]):
        return _simplest(Fraction(Decimal(ratio[1])) / Fraction(Decimal(ratio[2])))
    if word.lower() in _TRUTHS:
        return _TRUTHS[word.lower()]
    raise NotNumericError(f"expected a number, not {text[:40]!r}", *_advice(word))


def _advice(word: str) -> list[str]:
    if re.search(r"(?i)\bpi\b|π|\*", word):
        return ["a value is a plain number; do arithmetic in the program, as in Ph(turn * pi)"]
    if re.fullmatch(r"[-+.\s0-9]+,[-+.,\s0-9]+", word):
        return ["write a table in square brackets, and a decimal with a point"]
    if re.search(r"(?i)\.(csv|tsv|txt|json)$", word):
        return ["to read a file, put @ before its name, or in Python give a Path"]
    return []


def _simplest(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number


def value_of(given: Any) -> Value:
    """A number, or a list or array that has one row or one column, or the text of either."""
    given = _items(given.strip()) if isinstance(given, str) else given
    if not _is_table(given):
        return _number_of(given)
    # Iterating over a data frame would give the names of its columns.
    entries = list(given.to_numpy() if hasattr(given, "to_numpy") else given)
    if entries and all(map(_is_table, entries)):
        if len(entries) > 1 and any(len(row) != 1 for row in entries):
            raise NotNumericError("a table is one row or one column, but this has several of each")
        entries = [entry for row in entries for entry in row]
    numbers: list[Number] = []
    try:
        for entry in entries:
            numbers.append(_number_of(entry))
    except NotNumericError as error:
        error.args = (f"entry {len(numbers) + 1:,} of {len(entries):,}: {error}",)
        raise
    return tuple(numbers)


def _items(text: str) -> Any:
    """The entries of a list in square brackets. Other text stays as it is."""
    if not text.startswith("["):
        return text
    if not text.endswith("]"):
        advice = "a shell splits words at spaces: write the list without them, or in quotes"
        raise NotNumericError("the list has no closing ']'", advice)
    inner = text[1:-1].strip().removesuffix(",")
    return [item.strip() for item in inner.split("," if "," in inner else None)]


def _is_table(given: Any) -> bool:
    has_order = not isinstance(given, str | Mapping | Set)
    return hasattr(given, "__len__") and has_order and getattr(given, "ndim", 1) > 0


def _number_of(given: Any) -> Number:
    if type(given) is int:
        return given
    if getattr(given, "shape", None) == ():
        given = given[()]
    if isinstance(given, Rational):
        return _simplest(Fraction(operator.index(given.numerator), int(given.denominator)))
    if isinstance(given, Complex):
        if given.imag:
            raise NotNumericError(f"expected a real number, not {given}")
        given = given.real
        # Any other float counts as the shortest decimal that reads back as it: 0.1 is a tenth.
        if float(given).is_integer() and int(given) == given:
            return int(given)
    elif _is_table(given) or not (isinstance(given, str | Decimal) or hasattr(given, "dtype")):
        kind = "a missing value" if given is None else f"a {type(given).__name__}"
        raise NotNumericError(f"expected a number, not {kind}")
    return read_number(str(given))
