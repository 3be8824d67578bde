"""Resolves the conditions, positions and angles of one procedure at given sizes and integers."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from xdsl.dialects.builtin import IntegerAttr, i1
from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect import limits, runs
from pbp_dialect.angles import AngleError
from pbp_dialect.errors import Note, PBPError, counted
from pbp_dialect.pbp import CallOp, GateOp, HalfOp, QcaseOp, QubitOp, RemoveOp, SizeOp
from pbp_dialect.pbp.program import Routine
from pbp_dialect.pbp.sets import INDEX, PositionsOp
from pbp_dialect.qgate import GateAttr
from pbp_dialect.runs import Runs


class Key(NamedTuple):
    """What identifies an instance."""

    procedure: str
    integers: tuple[int, ...]
    sizes: tuple[int, ...]

    def __str__(self) -> str:
        # Quoting other names keeps the spellings of different keys different.
        name = self.procedure if self.procedure.isidentifier() else repr(self.procedure)
        integers = f"[{','.join(map(str, self.integers))}]" if self.integers else ""
        return f"{name}{integers}({','.join(map(str, self.sizes))})"


class Applied(NamedTuple):
    op: Operation
    gate: GateAttr
    states: str
    wires: tuple[int, ...]


class Branched(NamedTuple):
    op: Operation
    wires: tuple[int, ...]
    arms: list[tuple[str, list[Resolved]]]


class Called(NamedTuple):
    op: Operation
    callee: Key | None
    """None when a set is empty, so that the call does nothing."""
    wires: Runs


Resolved: TypeAlias = Applied | Branched | Called

_Values: TypeAlias = list[Any]
"""By slot: an integer, a condition, a set as (size, runs), or a qubit as a wire or a `_Missing`."""
_Step: TypeAlias = Callable[[_Values, list[Resolved]], None]


class _Missing(NamedTuple):
    """A qubit that is out of range, which is an error only once it is used."""

    op: QubitOp
    position: int
    size: int


def _truncated(left: int, right: int) -> int:
    return left // right if (left < 0) == (right < 0) else -(-left // right)


_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "arith.addi": operator.add,
    "arith.subi": operator.sub,
    "arith.muli": operator.mul,
    "arith.divsi": _truncated,
    "arith.remsi": lambda left, right: left - right * _truncated(left, right),
    "arith.floordivsi": lambda left, right: left // right,
    "arith.ceildivsi": lambda left, right: -(-left // right),
    "arith.minsi": min,
    "arith.maxsi": max,
}
_LOGIC: dict[str, Callable[[int, int], int]] = {
    "arith.andi": lambda left, right: left & right,
    "arith.ori": lambda left, right: left | right,
    "arith.xori": lambda left, right: left ^ right,
}
_PREDICATES = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)


class Evaluator:
    """A procedure translated once into closures, since it is evaluated once for each instance."""

    def __init__(self, routine: Routine, zero_based: bool) -> None:
        self._zero_based = zero_based
        self._slots: dict[SSAValue, int] = {}
        self._constants: _Values = []
        self.ops = sum(1 for _ in routine.walk())
        for argument in routine.body.block.args:
            self._slot(argument)
        self._steps = self._block(routine.body.block)

    def resolve(self, integers: Sequence[int], sizes: Sequence[int]) -> list[Resolved]:
        values: _Values = list(integers)
        start = 0
        for size in sizes:
            values.append((size, ((start, start + size),)))
            start += size
        values += self._constants[len(values) :]
        resolved: list[Resolved] = []
        for step in self._steps:
            step(values, resolved)
        return resolved

    def _slot(self, value: SSAValue) -> int:
        if value not in self._slots:
            self._slots[value] = len(self._constants)
            self._constants.append(None)
        return self._slots[value]

    def _slots_of(self, values: Sequence[SSAValue]) -> list[int]:
        return [self._slot(value) for value in values]

    def _block(self, block: Block) -> list[_Step]:
        return [step for op in block.ops if (step := self._step(op))]

    def _step(self, op: Operation) -> _Step | None:
        match op:
            case GateOp():
                return self._gate(op)
            case QcaseOp():
                return self._qcase(op)
            case CallOp():
                return self._call(op)
            case QubitOp():
                return self._qubit(op)
            case RemoveOp():
                return self._remove(op)
            case HalfOp():
                return self._half(op)
            case SizeOp():
                return self._function(op, operator.itemgetter(0))
            case _:
                return self._classical(op)

    def _classical(self, op: Operation) -> _Step | None:
        # Matched by name, so that a program without conditions never imports these dialects.
        types = {*op.operand_types, *op.result_types}
        attribute = op.properties.get("value", op.properties.get("predicate"))
        number = attribute.value.data if isinstance(attribute, IntegerAttr) else None
        if op.name == "scf.if":
            return self._if(op)
        if op.name == "scf.yield":
            return self._yield(op)
        if op.name == "arith.select":
            return self._function(op, _select)
        if op.name == "arith.constant" and number is not None and types <= {INDEX, i1}:
            self._constants[self._slot(op.results[0])] = number != 0 if i1 in types else number
            return None
        if op.name == "arith.cmpi" and number is not None:
            # Unsigned comparisons, and the order of conditions, depend on a bit width.
            supported = len(_PREDICATES) if op.operands[0].type == INDEX else 2
            if number < supported:
                return self._function(op, _PREDICATES[number])
        if op.name in _ARITHMETIC and types == {INDEX}:
            return self._function(op, _bounded(op, _ARITHMETIC[op.name]))
        if op.name in _LOGIC and types <= {INDEX, i1}:
            return self._function(op, _LOGIC[op.name])
        note = Note("a procedure holds pbp ops, scf.if, and signed arith ops on index and i1")
        raise PBPError(f"this '{op.name}' cannot be evaluated in a procedure", op, [note])

    def _function(self, op: Operation, function: Callable[..., object]) -> _Step:
        operands, result = self._slots_of(op.operands), self._slot(op.results[0])

        def step(values: _Values, _: list[Resolved]) -> None:
            values[result] = function(*[values[slot] for slot in operands])

        return step

    def _if(self, op: Operation) -> _Step:
        """The paper's rule for `if`: only the statements of the branch that is taken remain."""
        condition = self._slot(op.operands[0])
        if len(op.regions[1].blocks) > 1 or (op.results and not op.regions[1].blocks):
            raise PBPError("this 'scf.if' needs one block after 'else'", op)
        then, otherwise = (
            [step for block in region.blocks for step in self._block(block)]
            for region in op.regions
        )

        def step(values: _Values, resolved: list[Resolved]) -> None:
            for inner in then if values[condition] else otherwise:
                inner(values, resolved)

        return step

    def _yield(self, op: Operation) -> _Step | None:
        parent = op.parent_op()
        if parent is None or op.operand_types != parent.result_types:
            raise PBPError("'scf.yield' must give the results of its 'scf.if'", op)
        moves = list(zip(self._slots_of(op.operands), self._slots_of(parent.results), strict=True))

        def step(values: _Values, _: list[Resolved]) -> None:
            for source, result in moves:
                values[result] = values[source]

        return step if moves else None

    def _positions(self, op: PositionsOp) -> Callable[[_Values, int], list[int]]:
        """Gives the positions of `op`, counted from 1 at the front, in a set of a given size."""
        written, computed = op.written.get_values(), self._slots_of(op.computed)

        def positions(values: _Values, size: int) -> list[int]:
            found = [position + size + 1 if position < 0 else position for position in written]
            return found + [values[slot] for slot in computed] if computed else found

        return positions

    def _qubit(self, op: QubitOp) -> _Step:
        source, result, positions = (
            self._slot(op.source),
            self._slot(op.result),
            self._positions(op),
        )

        def step(values: _Values, _: list[Resolved]) -> None:
            size, wires = values[source]
            [position] = positions(values, size)
            found = 0 < position <= size
            values[result] = (
                runs.nth(wires, position - 1) if found else _Missing(op, position, size)
            )

        return step

    def _remove(self, op: RemoveOp) -> _Step:
        source, result, positions = (
            self._slot(op.source),
            self._slot(op.result),
            self._positions(op),
        )

        def step(values: _Values, _: list[Resolved]) -> None:
            size, wires = values[source]
            removed = sorted(set(positions(values, size)))
            if removed[0] < 1 or removed[-1] > size:
                if op.strict is not None:
                    raise self._out_of_range(op, removed[0 if removed[0] < 1 else -1], size)
                values[result] = (0, ())
                return
            kept: list[tuple[int, int]] = []
            start = 0
            for position in (*removed, size + 1):
                if start < position - 1:
                    kept.append((start, position - 1))
                start = position
            values[result] = (size - len(removed), runs.select(wires, tuple(kept)))

        return step

    def _half(self, op: HalfOp) -> _Step:
        second = op.second is not None

        def half(source: tuple[int, Runs]) -> tuple[int, Runs]:
            size, wires = source
            start, stop = ((size + 1) // 2, size) if second else (0, (size + 1) // 2)
            return (stop - start, runs.select(wires, ((start, stop),))) if size > 1 else (0, ())

        return self._function(op, half)

    def _wires(self, qubits: Sequence[SSAValue]) -> Callable[[_Values], tuple[int, ...]]:
        slots = self._slots_of(qubits)

        def wires(values: _Values) -> tuple[int, ...]:
            found = tuple([values[slot] for slot in slots])
            for wire in found:
                if type(wire) is _Missing:
                    raise self._out_of_range(*wire)
            return found

        return wires

    def _gate(self, op: GateOp) -> _Step:
        wires, states = self._wires(op.qubits), op.states.data
        argument = None if op.argument is None else self._slot(op.argument)

        @lru_cache(maxsize=4096)
        def gate(x: int) -> GateAttr:
            try:
                return GateAttr(op.gate_at(x))
            except AngleError as error:
                raise PBPError(f"{error}, at x = {x}" if op.argument else str(error), op) from None

        def step(values: _Values, resolved: list[Resolved]) -> None:
            x = 0 if argument is None else values[argument]
            resolved.append(Applied(op, gate(x), states, wires(values)))

        return step

    def _qcase(self, op: QcaseOp) -> _Step:
        wires = self._wires(op.controls)
        cases = [
            (label, steps)
            for label, arm in sorted(zip(op.labels, op.arms, strict=True), key=lambda case: case[0])
            if (steps := self._block(arm.block))
        ]

        def step(values: _Values, resolved: list[Resolved]) -> None:
            branched = Branched(op, wires(values), [])
            for label, steps in cases:
                arm: list[Resolved] = []
                for inner in steps:
                    inner(values, arm)
                branched.arms.append((label, arm))
            resolved.append(branched)

        return step

    def _call(self, op: CallOp) -> _Step:
        name, integers, sets = op.callee_name, self._slots_of(op.integers), self._slots_of(op.sets)

        def step(values: _Values, resolved: list[Resolved]) -> None:
            sizes = tuple([values[slot][0] for slot in sets])
            if 0 in sizes:
                resolved.append(Called(op, None, ()))
                return
            wires = values[sets[0]][1]
            if len(sets) > 1:
                wires = runs.joined([run for slot in sets for run in values[slot][1]])
                if runs.has_repeats(wires):
                    raise PBPError("the sets of this call share a qubit", op)
            arguments = tuple([values[slot] for slot in integers]) if integers else ()
            resolved.append(Called(op, Key(name, arguments, sizes), wires))

        return step

    def _out_of_range(self, op: PositionsOp, position: int, size: int) -> PBPError:
        written = op.written.get_values()
        from_end = position - size - 1
        notes: list[Note] = []
        if position < 1 and (self._zero_based or from_end in written):
            position = from_end
        elif self._zero_based:
            position -= 1
        elif position == 0:
            notes.append(Note("positions count from 1 here; only .foq files count from 0"))
        elif position < 0:
            notes.append(Note("only a written -k counts from the end"))
        what = "qubit" if isinstance(op, QubitOp) else "removal"
        message = f"{what} out of range: position {position} in a set of {counted(size, 'qubit')}"
        return PBPError(message, op, notes)


def _select(condition: int, chosen: object, otherwise: object) -> object:
    return chosen if condition else otherwise


def _bounded(op: Operation, function: Callable[[int, int], int]) -> Callable[[int, int], int]:
    def bounded(left: int, right: int) -> int:
        try:
            result = function(left, right)
        except ZeroDivisionError:
            raise PBPError("division by zero", op) from None
        if result.bit_length() > limits.INTEGER_BITS:
            raise PBPError(f"an integer grows past the limit of {limits.INTEGER_BITS:,} bits", op)
        return result

    return bounded
