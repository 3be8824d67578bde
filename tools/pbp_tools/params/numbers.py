"""Exact numbers and tables, from text and from Python's and NumPy's objects."""

from __future__ import annotations

import operator
import re
import warnings
from collections.abc import Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Rational
from typing import Any, TypeAlias

from pbp_dialect import limits
from pbp_dialect.errors import Note, PBPWarning
from pbp_dialect.pbp.data import TOO_DEEP
from pbp_tools.frontend.source import plain

Number: TypeAlias = int | Fraction
"""A whole number is always an `int`."""
Value: TypeAlias = "Number | tuple[Value, ...]"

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


class _TooDeepError(NotNumericError):
    """It goes without the place in each table."""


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
    if re.search(r"(?i)\.(csv|tsv|txt|json|cnf)$", word):
        return ["to read a file, put @ before its name, or in Python give a Path"]
    return []


def _simplest(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number


def doubt_of_bits(texts: Sequence[str]) -> tuple[int, str] | None:
    """If the numbers look like strings of bits: the place of one that shows it, and a warning."""
    if not all(re.fullmatch("[01]+", text) for text in texts):
        return None
    for index, text in enumerate(texts):
        if text.startswith("0") and len(digits := text.lstrip("0")) > 1:
            return index, f"{text[:40]} is read as the decimal {digits[:40]}; bits start with 0b"
    return None


def value_of(given: Any, where: str = "a parameter") -> Value:
    """A number, or a table of numbers or of tables, or the text of either."""
    texts: list[str] = []
    value = _value(_items(given.strip()) if isinstance(given, str) else given, texts, 0)
    if doubt := doubt_of_bits(texts):
        warnings.warn(PBPWarning(f"{where}: {doubt[1]}", None), stacklevel=2)
    return value


def _value(given: Any, texts: list[str], depth: int) -> Value:
    """Adds the numbers that are given as text to `texts`."""
    try:
        if not _is_table(given):
            given = _scalar(given)
            texts += [given.strip()] if isinstance(given, str) else []
            return _number_of(given)
        entries = _entries(given)
    except (TypeError, NotImplementedError):
        raise NotNumericError(f"expected a number, not a {type(given).__name__}") from None
    if depth > limits.NESTING:
        raise _TooDeepError(TOO_DEEP)
    values: list[Value] = []
    try:
        for entry in entries:
            value = entry if type(entry) is int else _value(entry, texts, depth + 1)
            if values and isinstance(value, tuple) != isinstance(values[0], tuple):
                raise NotNumericError("a table holds numbers or tables, but not both")
            values.append(value)
    except _TooDeepError:
        raise
    except NotNumericError as error:
        error.args = (f"entry {len(values) + 1:,} of {len(entries):,}: {error}",)
        raise
    return tuple(values)


def _entries(table: Any) -> list[Any]:
    # A data frame would give the names of its columns, and NumPy's matrix ever more matrices.
    if hasattr(table, "to_numpy"):
        return list(table.to_numpy())
    return list(table.getA() if hasattr(table, "getA") else table)


def _items(text: str) -> Any:
    """The entries of a list in square brackets, which may be lists. Other text stays as it is."""
    if not text.startswith("["):
        return text
    lists: list[list[Any]] = [[]]
    pieces = re.split(r"([\[\]])", text)
    for before, words, after in zip(pieces[1::2], pieces[2::2], [*pieces[3::2], ""], strict=True):
        if before == "[":
            lists[-1].append(inner := list[Any]())
            lists.append(inner)
        else:
            lists.pop()
        if len(lists) == 1 and (words or after):
            raise NotNumericError("the list goes on after its closing ']'")
        words = words.strip().removeprefix("," if before == "]" else "").strip()
        words = words.removesuffix(",") if words != "," else words
        lists[-1] += [item.strip() for item in words.split("," if "," in words else None)]
    if len(lists) > 1:
        advice = "a shell splits words at spaces: write the list without them, or in quotes"
        raise NotNumericError("the list has no closing ']'", advice)
    return lists[0][0]


def _is_table(given: Any) -> bool:
    has_order = not isinstance(given, str | Mapping | Set)
    return hasattr(given, "__len__") and has_order and getattr(given, "ndim", 1) > 0


def _scalar(given: Any) -> Any:
    """The entry of a 0-d array. NumPy's strings of bytes are text, as its readers give them."""
    if not isinstance(given, str | bytes) and getattr(given, "shape", None) == ():
        given = given[()]
    return given.decode("ascii", "replace") if isinstance(given, bytes) else given


def _number_of(given: Any) -> Number:
    if isinstance(given, Rational):
        return _simplest(Fraction(operator.index(given.numerator), int(given.denominator)))
    if isinstance(given, Complex):
        if given.imag:
            raise NotNumericError(f"expected a real number, not {given}")
        # A float counts as the shortest decimal that reads back as it: 0.1 is a tenth.
        given = given.real
    elif not (isinstance(given, str | Decimal) or hasattr(given, "dtype")):
        kind = "a missing value" if given is None else f"a {type(given).__name__}"
        raise NotNumericError(f"expected a number, not {kind}")
    return read_number(str(given))
