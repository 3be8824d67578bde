"""
What the interpreter takes each expression to mean, in the plainest terms: a set is a tuple of
qubits, a table is a tuple of numbers or rows, and a missing qubit is None.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, cached_property, partial, reduce
from typing import Any, TypeAlias

from xdsl.dialects.builtin import IntegerAttr, i1
from xdsl.ir import Operation

from pbp_dialect import limits, pbp
from pbp_dialect.angles import AngleError, formula
from pbp_dialect.errors import PBPError, abridged
from pbp_dialect.pbp.closures import endless_nesting
from pbp_dialect.pbp.data import Literal
from pbp_dialect.reals import ARITHMETIC, Number, Real

Function: TypeAlias = Callable[..., Any]
_Set: TypeAlias = tuple[int, ...]


class Table(tuple[Any, ...]):
    """A call hashes its arguments, so the hash is kept."""

    is_real = False
    depth = 1

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and self.is_real == other.is_real and super().__eq__(other)

    def __str__(self) -> str:
        return "a table"

    def like(self, entries: Iterable[Any]) -> Table:
        table = Table(entries)
        table.is_real, table.depth = self.is_real, self.depth
        return table

    @cached_property
    def as_real(self) -> Table:
        table = self.like(map(_as_real, self))
        table.is_real = True
        return table


def _is_real(value: Any) -> bool:
    return value.is_real if isinstance(value, Table) else isinstance(value, Real)


def _as_real(value: Any) -> Table | Real:
    if isinstance(value, Table):
        return value if value.is_real else value.as_real
    return Real.of(value)


def _promoted(value: Any, *others: Any) -> Any:
    return _as_real(value) if any(map(_is_real, others)) else value


class Closure:
    """
    A procedure and its first values. All are made from one without values, which remembers them, so
    that equal closures are the same object.
    """

    def __init__(self, procedure: pbp.ProcOp, values: tuple[Any, ...] = ()) -> None:
        self.procedure, self.values = procedure, values
        self.depth: int = max((x.depth + 1 for x in values if isinstance(x, Closure)), default=0)
        if self.depth > limits.NESTED_PROCEDURES:
            raise AngleError(endless_nesting())
        self._next: dict[Any, Closure] = {}

    def given(self, *values: Any) -> Closure:
        """The meaning of `pbp.closure`, on the one without values."""
        closure = self
        for value in values:
            if value not in closure._next:
                closure._next[value] = Closure(self.procedure, (*closure.values, value))
            closure = closure._next[value]
        return closure


def _bound(op: pbp.BindOp, closure: Closure, *values: Any) -> Closure:
    closure.procedure.check_values(op, op.integers, len(closure.values))
    return closure.given(*values)


def number(value: Any) -> Number:
    if isinstance(value, Table):
        raise AngleError("expected a number, found a table")
    return value


def _table(value: Any) -> Table:
    if not isinstance(value, Table):
        raise AngleError("expected a table, found a number")
    return value


def _table_of(*entries: Any) -> Table:
    table = Table(entries)
    table.depth += max((row.depth for row in entries if isinstance(row, Table)), default=0)
    if table.depth > limits.NESTING:
        raise AngleError("tables are nested deeper than the limit")
    return _promoted(table, *entries)


def _written(literal: Literal) -> Any:
    if isinstance(literal, tuple):
        return _table_of(*map(_written, literal))
    return Real.of(literal) if isinstance(literal, Fraction) else literal


def _between(items: tuple[Any, ...], first: int, last: int) -> tuple[Any, ...]:
    if first <= last and not 1 <= first <= last <= len(items):
        raise AngleError("position out of range")
    return items[first - 1 : last] if first <= last else ()


def _whole(value: Any) -> int:
    if (whole := ARITHMETIC.whole(number(value))) is None:
        raise AngleError("expected a whole number")
    return whole


def _sum(table: Any) -> Number:
    return reduce(ARITHMETIC.add, map(number, _table(table)), _promoted(0, table))


def _norm(table: Any) -> Number:
    return ARITHMETIC.sqrt(_sum(Table(ARITHMETIC.power(number(x), 2) for x in _table(table))))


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
    return _table(table).like(_between(table, first, last))


def _entry(table: Any, position: int) -> Any:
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
    "pbp.sum": _sum,
    "pbp.norm": _norm,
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
    "pbp.tabulate": _table_of,
    "pbp.promote": _promoted,
    "pbp.entry": _entry,
    "pbp.entries": _entries,
}
_TRUE_ON_SIGN = [(0,), (-1, 1), (-1,), (-1, 0), (1,), (0, 1)]
"""For eq, ne, slt, sle, sgt and sge: the signs of a - b that make the comparison true."""


def meaning(op: Operation) -> Function:
    """
    Takes the values of the operands, or those that the body of a `pbp.tabulate` has yielded. It may
    raise `ZeroDivisionError` or `AngleError`.
    """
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
    if isinstance(op, pbp.BindOp):
        return partial(_bound, op)
    if isinstance(op, pbp.FormulaOp):
        return partial(_computed, op.text.data)
    if isinstance(op, pbp.LiteralOp):
        return cache(partial(_written, op.value.data))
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
