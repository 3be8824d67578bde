"""What each op without regions or qubits computes, as a function of its operands."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from xdsl.dialects.builtin import IntegerAttr, i1
from xdsl.ir import Operation

from pbp_dialect import limits
from pbp_dialect.analysis.tables import KindError, Table, Tables, Value, is_real
from pbp_dialect.analysis.tables import as_number as as_number
from pbp_dialect.angles import AngleError, formula
from pbp_dialect.errors import Note, PBPError, abridged
from pbp_dialect.pbp import (
    EntriesOp,
    EntryOp,
    FormulaOp,
    LengthOp,
    LiteralOp,
    NormOp,
    PowerModOp,
    PromoteOp,
    SumOp,
    TableOp,
    TabulateOp,
    WholeOp,
)
from pbp_dialect.pbp.requirements import UnmetError, is_in_main_file
from pbp_dialect.pbp.sets import INDEX
from pbp_dialect.reals import ARITHMETIC

_TOO_LONG = f"an integer grows past the limit of {limits.INTEGER_BITS:,} bits"


def _power(base: int, exponent: int) -> int:
    if exponent < 0:
        raise AngleError("an integer has no negative power; for a real, write 2.0**-k")
    if (abs(base).bit_length() - 1) * exponent > limits.INTEGER_BITS:
        raise AngleError(_TOO_LONG)
    return base**exponent


def _shifted(number: int, places: int) -> int:
    if places < 0:
        raise AngleError(f"bits count from 0, so there is no bit {places}")
    return number >> places


def _floor_quotient(left: int, right: int) -> int:
    if not right:
        raise AngleError("division by zero, or a loop whose step is 0")
    return left // right


def _power_mod(base: int, exponent: int, modulus: int) -> int:
    if modulus < 1:
        raise AngleError(f"the modulus of pow must be positive, but is {abridged(modulus)}")
    if exponent < 0 and (factor := math.gcd(base, modulus)) > 1:
        lack = f"{abridged(base)} has no inverse modulo {abridged(modulus)}"
        raise AngleError(f"{lack}: both are multiples of {abridged(factor)}")
    return pow(base, exponent, modulus)


_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "arith.addi": operator.add,
    "arith.subi": operator.sub,
    "arith.muli": operator.mul,
    "arith.divsi": ARITHMETIC.truncate,
    "arith.remsi": lambda left, right: left - right * ARITHMETIC.truncate(left, right),
    "arith.floordivsi": _floor_quotient,
    "arith.ceildivsi": lambda left, right: -(-left // right),
    "arith.minsi": min,
    "arith.maxsi": max,
    "arith.shrsi": _shifted,
    "math.ipowi": _power,
    "pbp.gcd": math.gcd,
}
_LOGIC: dict[str, Callable[[int, int], int]] = {
    "arith.andi": lambda left, right: left & right,
    "arith.ori": lambda left, right: left | right,
    "arith.xori": lambda left, right: left ^ right,
}
_PREDICATES = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)


def _integer_property(op: Operation, name: str) -> int | None:
    attribute = op.properties.get(name)
    return attribute.value.data if isinstance(attribute, IntegerAttr) else None


def constant_of(op: Operation, tables: Tables) -> Value | None:
    """The value of an op that needs no evaluation."""
    if isinstance(op, LiteralOp):
        return _guarded(op, lambda: tables.written(op.value.data))()
    number = _integer_property(op, "value") if op.name == "arith.constant" else None
    if number is None or op.results[0].type not in (INDEX, i1):
        return None
    if number.bit_length() > limits.INTEGER_BITS:
        raise PBPError(_TOO_LONG, op)
    return number != 0 if op.results[0].type == i1 else number


def function_of(op: Operation, tables: Tables, zero_based: bool) -> Callable[..., Any]:
    """That of a `pbp.tabulate` takes what its body has yielded."""
    if function := _on_data(op, tables, zero_based):
        return _guarded(op, function)
    # Matched by name, so that a program without conditions never imports these dialects.
    types = {*op.operand_types, *op.result_types}
    if op.name == "arith.select":
        return _select
    if op.name == "arith.cmpi" and (predicate := _integer_property(op, "predicate")) is not None:
        # Unsigned comparisons, and the order of conditions, depend on a bit width.
        supported = len(_PREDICATES) if op.operands[0].type == INDEX else 2
        if predicate < supported:
            return _PREDICATES[predicate]
    if op.name in _ARITHMETIC and types == {INDEX}:
        return _guarded(op, _ARITHMETIC[op.name])
    if isinstance(op, PowerModOp):
        return _guarded(op, _power_mod)
    if op.name == "math.absi" and types == {INDEX}:
        return int.__abs__
    if op.name in _LOGIC and types <= {INDEX, i1}:
        return _LOGIC[op.name]
    note = Note("a procedure holds pbp ops, scf.if, scf.for, and signed arithmetic on index and i1")
    raise PBPError(f"this '{op.name}' cannot be evaluated in a procedure", op, [note])


def _select(condition: int, chosen: object, otherwise: object) -> object:
    return chosen if condition else otherwise


def _guarded(op: Operation, function: Callable[..., Value]) -> Callable[..., Value]:
    def guarded(*operands: Value) -> Value:
        try:
            result = function(*operands)
        except ZeroDivisionError:
            raise PBPError("division by zero", op) from None
        except KindError as error:
            raise _wrong_kind(str(error), op, operands) from None
        except AngleError as error:
            raise PBPError(str(error), op) from None
        if type(result) is int and result.bit_length() > limits.INTEGER_BITS:
            raise PBPError(_TOO_LONG, op)
        return result

    return guarded


def _wrong_kind(message: str, op: Operation, operands: tuple[Value, ...]) -> PBPError:
    """A used file requires the kinds of its values, so its user is told at their call."""
    reads_row = isinstance(op, EntryOp | EntriesOp | LengthOp | SumOp | NormOp) and isinstance(
        op.operands[0].owner, EntryOp
    )
    is_flat = reads_row and not isinstance(operands[0], Table)
    notes = [Note("this needs a table of tables, as in [[1, 2], [3]]")] * is_flat
    return (PBPError if is_in_main_file(op) else UnmetError)(message, op, notes)


def _as_table(value: Value) -> Table:
    if not isinstance(value, Table):
        raise KindError(f"expected a table, found the number {str(value)[:40]}")
    return value


def _as_integer(value: Value) -> int:
    whole = value if isinstance(value, int) else ARITHMETIC.whole(as_number(value))
    if whole is None:
        raise KindError(f"expected a whole number, found {value}")
    return whole


def _on_data(op: Operation, tables: Tables, zero_based: bool) -> Callable[..., Value] | None:
    def index(table: Table, position: int) -> int:
        if not 0 < position <= len(table):
            place = f"a table of {len(table):,} {'entry' if len(table) == 1 else 'entries'}"
            raise out_of_range(op, "entry", position, len(table), place, zero_based)
        return position - 1

    def entry(table: Value, position: int) -> Value:
        table = _as_table(table)
        return table[index(table, position)]

    def entries(table: Value, first: int, last: int) -> Value:
        table = _as_table(table)
        if first > last:
            return table.part(0, 0)
        return table.part(index(table, first), index(table, last) + 1)

    def table_of(*values: Value) -> Value:
        return tables.of(values)

    def promoted(value: Value, *others: Value) -> Value:
        return tables.promoted(value) if any(map(is_real, others)) else value

    def computed(*values: Value) -> Value:
        assert isinstance(op, FormulaOp)
        return formula(op.text.data).value(*map(as_number, values))

    of_one: dict[type[Operation], Callable[[Value], Value]] = {
        WholeOp: _as_integer,
        LengthOp: lambda table: len(_as_table(table)),
        SumOp: lambda table: _as_table(table).sum(),
        NormOp: lambda table: _as_table(table).norm(),
    }
    of_several: dict[type[Operation], Callable[..., Value]] = {
        EntryOp: entry,
        EntriesOp: entries,
        TableOp: table_of,
        TabulateOp: table_of,
        PromoteOp: promoted,
        FormulaOp: computed,
    }
    return of_one.get(type(op)) or of_several.get(type(op))


def out_of_range(
    op: Operation, what: str, position: int, size: int, place: str, zero_based: bool
) -> PBPError:
    """`position` counts from 1 at the front. The message gives it as the source counts."""
    from_end = position - size - 1
    notes: list[Note] = []
    if position < 1 and (zero_based or from_end in getattr(op, "positions", ())):
        position = from_end
    elif zero_based:
        position -= 1
    elif position == 0:
        notes.append(Note("positions count from 1 here; only .foq files count from 0"))
    elif position < 0:
        notes.append(Note("only a written -k counts from the end, where k is a number such as 2"))
    return PBPError(f"{what} out of range: position {position} in {place}", op, notes)
