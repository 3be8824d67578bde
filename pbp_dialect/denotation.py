"""
What the interpreter takes each expression to mean, in the plainest terms: a set is a tuple of
qubits, a table is a tuple of numbers, and a missing qubit is None.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

from xdsl.dialects.builtin import IntegerAttr, i1
from xdsl.ir import Operation

from pbp_dialect import limits, pbp
from pbp_dialect.angles import AngleError, formula
from pbp_dialect.errors import PBPError
from pbp_dialect.pbp.sets import PositionsOp
from pbp_dialect.reals import ARITHMETIC, Number, Real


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


def _table_of(entries: Iterable[Any]) -> Table:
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


def _shifted(value: int, places: int) -> int:
    if places < 0:
        raise AngleError("there is no such bit")
    return value // 2 ** min(places, limits.INTEGER_BITS)


_OPERATIONS: dict[str, Callable[..., Any]] = {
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
    "arith.select": lambda condition, a, b: a if condition else b,
    "math.ipowi": _power,
    "math.absi": abs,
    "pbp.size": len,
    "pbp.slice": _between,
    "pbp.table": lambda *entries: _table_of(entries),
    "pbp.entry": lambda t, i: _between(_table(t), i, i)[0],
    "pbp.entries": lambda t, i, j: Table(_between(_table(t), i, j)),
    "pbp.length": lambda t: len(_table(t)),
    "pbp.sum": lambda t: _sum(_table(t)),
    "pbp.norm": lambda t: ARITHMETIC.sqrt(_sum(ARITHMETIC.multiply(x, x) for x in _table(t))),
    "pbp.whole": _whole,
}
_TRUE_ON_SIGN = [(0,), (-1, 1), (-1,), (-1, 0), (1,), (0, 1)]
"""For eq, ne, slt, sle, sgt and sge: the signs of a - b that make the comparison true."""


def evaluate(op: Operation, operands: list[Any]) -> Any:
    try:
        value = _OPERATIONS[op.name](*operands) if op.name in _OPERATIONS else _other(op, operands)
    except ZeroDivisionError:
        raise PBPError("division by zero", op) from None
    except AngleError as error:
        raise PBPError(str(error), op) from None
    if type(value) is int and value.bit_length() > limits.INTEGER_BITS:
        raise PBPError(f"an integer grows past the limit of {limits.INTEGER_BITS:,} bits", op)
    return value


def _other(op: Operation, operands: list[Any]) -> Any:
    if isinstance(op, PositionsOp):
        return _at_positions(op, operands[0], operands[1:])
    attribute = op.properties.get("value", op.properties.get("predicate"))
    constant = attribute.value.data if isinstance(attribute, IntegerAttr) else None
    if op.name == "arith.constant" and constant is not None:
        return bool(constant) if op.results[0].type == i1 else constant
    if op.name == "arith.cmpi" and constant is not None and constant < len(_TRUE_ON_SIGN):
        left, right = operands
        return (left > right) - (left < right) in _TRUE_ON_SIGN[constant]
    if isinstance(op, pbp.HalfOp):
        middle = math.ceil(len(operands[0]) / 2)
        half = operands[0][:middle] if op.second is None else operands[0][middle:]
        return half if len(operands[0]) >= 2 else ()
    if isinstance(op, pbp.FormulaOp):
        return formula(op.text.data).value(*map(number, operands))
    if isinstance(op, pbp.LiteralOp):
        if isinstance(literal := op.value.data, tuple):
            return _table_of(literal)
        return Real.of(literal) if isinstance(literal, Fraction) else literal
    raise PBPError(f"this '{op.name}' cannot be evaluated in a procedure", op)


def _at_positions(op: PositionsOp, qubits: tuple[int, ...], computed: list[int]) -> Any:
    indices = {k - 1 if k >= 0 else len(qubits) + k for k in op.written.get_values()}
    indices.update(k - 1 for k in computed)
    in_range = all(0 <= index < len(qubits) for index in indices)
    if isinstance(op, pbp.QubitOp):
        return qubits[indices.pop()] if in_range else None
    if not in_range:
        if isinstance(op, pbp.RemoveOp) and op.strict is not None:
            raise PBPError("removal out of range", op)
        return ()
    for index in sorted(indices, reverse=True):
        qubits = qubits[:index] + qubits[index + 1 :]
    return qubits
