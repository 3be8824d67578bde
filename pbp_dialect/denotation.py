"""
What the interpreter takes each expression to mean, in the plainest terms: a set is a tuple of
qubits, a table is a tuple of numbers, and a missing qubit is None.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property, partial, reduce
from typing import Any, TypeAlias

from xdsl.dialects.builtin import IntegerAttr, i1
from xdsl.ir import Operation

from pbp_dialect import limits, pbp
from pbp_dialect.angles import AngleError, formula
from pbp_dialect.errors import PBPError, abridged
from pbp_dialect.reals import ARITHMETIC, Number, Real

Function: TypeAlias = Callable[..., Any]
_Set: TypeAlias = tuple[int, ...]


class Table(tuple[Number, ...]):
    """A call hashes its arguments, so the hash is kept."""

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash


def number(value: Any) -> Number:
    if isinstance(value, Table):
        raise AngleError("expected a number, found a table")
    return value


def _table(value: Any) -> Table:
    if not isinstance(value, Table):
        raise AngleError("expected a table, found a number")
    return value


def _table_of(*entries: Any) -> Table:
    numbers = [number(entry) for entry in entries]
    is_whole = all(type(entry) is int for entry in numbers)
    return Table(numbers if is_whole else map(Real.of, numbers))


def _between(items: tuple[Any, ...], first: int, last: int) -> tuple[Any, ...]:
    if first <= last and not 1 <= first <= last <= len(items):
        raise AngleError("position out of range")
    return items[first - 1 : last] if first <= last else ()


def _whole(value: Any) -> int:
    if (whole := ARITHMETIC.whole(number(value))) is None:
        raise AngleError("expected a whole number")
    return whole


def _sum(numbers: Iterable[Number]) -> Number:
    return reduce(ARITHMETIC.add, numbers, 0)


def _power(base: int, exponent: int) -> int:
    if exponent < 0 or (abs(base) > 1 and exponent > limits.INTEGER_BITS):
        raise AngleError("this power is not an integer within the limit")
    return base**exponent


def _power_mod(base: int, exponent: int, modulus: int) -> int:
    if modulus <= 0:
        raise AngleError("the modulus of pow must be positive")
    try:
        return pow(base, exponent, modulus)
    except ValueError:
        raise AngleError(f"{abridged(base)} has no inverse modulo {abridged(modulus)}") from None


def _join(first: _Set, second: _Set) -> _Set:
    if set(first) & set(second):
        raise AngleError("the two sides of '++' share a qubit")
    return first + second


def _shifted(value: int, places: int) -> int:
    if places < 0:
        raise AngleError("there is no such bit")
    return value // 2 ** min(places, limits.INTEGER_BITS)


def _entries(table: Any, first: int, last: int) -> Table:
    return Table(_between(_table(table), first, last))


def _entry(table: Any, position: int) -> Number:
    return _between(_table(table), position, position)[0]


def _select(condition: bool, chosen: Any, otherwise: Any) -> Any:
    return chosen if condition else otherwise


_OF_TWO: dict[str, Callable[[int, int], int]] = {
    "arith.addi": lambda a, b: a + b,
    "arith.subi": lambda a, b: a - b,
    "arith.muli": lambda a, b: a * b,
    "arith.divsi": lambda a, b: math.trunc(Fraction(a, b)),
    "arith.remsi": lambda a, b: a - b * math.trunc(Fraction(a, b)),
    "arith.floordivsi": lambda a, b: math.floor(Fraction(a, b)),
    "arith.ceildivsi": lambda a, b: math.ceil(Fraction(a, b)),
    "arith.minsi": min,
    "arith.maxsi": max,
    "arith.andi": lambda a, b: a & b,
    "arith.ori": lambda a, b: a | b,
    "arith.xori": lambda a, b: a ^ b,
    "arith.shrsi": _shifted,
    "math.ipowi": _power,
    "pbp.gcd": math.gcd,
}
_OF_ONE: dict[str, Callable[[Any], Any]] = {
    "math.absi": abs,
    "pbp.size": len,
    "pbp.length": lambda t: len(_table(t)),
    "pbp.sum": lambda t: _sum(_table(t)),
    "pbp.norm": lambda t: ARITHMETIC.sqrt(_sum(ARITHMETIC.multiply(x, x) for x in _table(t))),
    "pbp.whole": _whole,
}
_FUNCTIONS: dict[str, Function] = {
    **_OF_ONE,
    **_OF_TWO,
    "arith.select": _select,
    "pbp.power_mod": _power_mod,
    "pbp.join": _join,
    "pbp.slice": _between,
    "pbp.table": _table_of,
    "pbp.entry": _entry,
    "pbp.entries": _entries,
}
_TRUE_ON_SIGN = [(0,), (-1, 1), (-1,), (-1, 0), (1,), (0, 1)]
"""For eq, ne, slt, sle, sgt and sge: the signs of a - b that make the comparison true."""


def meaning(op: Operation) -> Function:
    """Takes the values of the operands. It may raise `ZeroDivisionError` or `AngleError`."""
    attribute = op.properties.get("value", op.properties.get("predicate"))
    constant = attribute.value.data if isinstance(attribute, IntegerAttr) else None
    if op.name in _FUNCTIONS:
        return _FUNCTIONS[op.name]
    if op.name == "arith.constant" and constant is not None:
        return always(bool(constant) if op.results[0].type == i1 else constant)
    if op.name == "arith.cmpi" and constant is not None and constant < len(_TRUE_ON_SIGN):
        return partial(_compare, _TRUE_ON_SIGN[constant])
    if isinstance(op, pbp.QubitOp):
        return partial(_qubit, op.written.get_values())
    if isinstance(op, pbp.RemoveOp):
        return partial(_without, op.written.get_values(), op.strict is not None)
    if isinstance(op, pbp.HalfOp):
        return partial(_half, op.second is not None)
    if isinstance(op, pbp.FormulaOp):
        return partial(_computed, op.text.data)
    if isinstance(op, pbp.LiteralOp):
        if isinstance(literal := op.value.data, tuple):
            return always(_table_of(*literal))
        return always(Real.of(literal) if isinstance(literal, Fraction) else literal)
    raise PBPError(f"this '{op.name}' cannot be evaluated in a procedure", op)


def always(value: Any) -> Function:
    return lambda: value


def _compare(signs: tuple[int, ...], left: int, right: int) -> bool:
    return (left > right) - (left < right) in signs


def _computed(text: str, *arguments: Any) -> Number:
    return formula(text).value(*map(number, arguments))


def _half(is_second: bool, qubits: _Set) -> _Set:
    middle = math.ceil(len(qubits) / 2)
    half = qubits[middle:] if is_second else qubits[:middle]
    return half if len(qubits) >= 2 else ()


def _indices(written: tuple[int, ...], size: int, computed: tuple[int, ...]) -> list[int]:
    return [k - 1 if k >= 0 else size + k for k in written] + [k - 1 for k in computed]


def _qubit(written: tuple[int, ...], qubits: _Set, *computed: int) -> int | None:
    [index] = _indices(written, len(qubits), computed)
    return qubits[index] if 0 <= index < len(qubits) else None


def _without(written: tuple[int, ...], is_strict: bool, qubits: _Set, *computed: int) -> _Set:
    indices = sorted(set(_indices(written, len(qubits), computed)), reverse=True)
    if indices[0] >= len(qubits) or indices[-1] < 0:
        if is_strict:
            raise AngleError("removal out of range")
        return ()
    for index in indices:
        qubits = qubits[:index] + qubits[index + 1 :]
    return qubits
