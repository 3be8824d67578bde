"""
Turns expressions into the ops that compute them.

What is known to be an integer is an `index`, for `arith`. An expression that may hold a real is one
`pbp.formula`, and is computed as an angle is.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from contextlib import contextmanager
from fractions import Fraction
from functools import reduce
from typing import NoReturn, TypeAlias, TypeVar

from xdsl.dialects import arith, scf
from xdsl.dialects.builtin import IntegerAttr, UnitAttr, i1
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue

from pbp_dialect import limits, pbp
from pbp_dialect.angles import INEXACT_FUNCTIONS, AngleError, decimal, formula, variable
from pbp_dialect.errors import Note, PBPError, counted, location_attr, suggestion
from pbp_dialect.pbp.data import DATA, fits
from pbp_dialect.pbp.sets import INDEX, SET
from pbp_dialect.reals import ARITHMETIC
from pbp_tools.frontend.expressions import COMPARISONS
from pbp_tools.frontend.linking import Unit
from pbp_tools.frontend.shapes import (
    FUNCTIONS,
    INTEGER_FUNCTIONS,
    as_written,
    joined_parts,
    leaves,
    operands_of,
    ungrouped,
)
from pbp_tools.frontend.tree import (
    Angle,
    Chain,
    Expression,
    Function,
    Group,
    Name,
    Number,
    Part,
    Suffix,
    Unary,
)

_Op = TypeVar("_Op", bound=Operation)
Integer: TypeAlias = int | SSAValue
"""Constants are folded here, where nothing wraps."""

_OPERATIONS: dict[str, type[arith.SignlessIntegerBinaryOperation]] = {
    "+": arith.AddiOp,
    "-": arith.SubiOp,
    "*": arith.MuliOp,
    "/": arith.DivSIOp,
    "%": arith.RemSIOp,
    "min": arith.MinSIOp,
    "max": arith.MaxSIOp,
    "floor": arith.FloorDivSIOp,
    ">>": arith.ShRSIOp,
    "&": arith.AndIOp,
}
_FOLDED = {"+": int.__add__, "-": int.__sub__, "*": int.__mul__, "/": ARITHMETIC.truncate}
_NEVER_FAIL = {
    *(f"arith.{name}" for name in ("constant", "addi", "subi", "cmpi", "select", "xori", "andi")),
    *("arith.ori", "pbp.size", "pbp.half", "pbp.read"),
}
_KINDS: dict[Attribute, str] = {SET: "a set", i1: "a condition", INDEX: "an integer"}


def _can_fail(op: Operation) -> bool:
    if isinstance(op, pbp.RemoveOp):
        return op.strict is not None
    if isinstance(op, arith.DivSIOp):
        return not isinstance(op.rhs.owner, arith.ConstantOp)
    return op.name not in _NEVER_FAIL


class ValueBuilder:
    def __init__(self, unit: Unit, constant_types: dict[str, Attribute]) -> None:
        self.unit, self._constant_types = unit, constant_types
        self.block = Block()
        """Where new ops go."""
        self.variables: dict[str, SSAValue] = {}
        self.parameters = Block()
        """The block whose arguments are those of the procedure."""
        self.tables: set[SSAValue] = set()
        """The arguments that were taken for integers, but are used as tables."""

    def fail(self, message: str, at: int, notes: Iterable[Note] = ()) -> NoReturn:
        raise PBPError(message, self.unit.source.location(at), notes)

    def emit(self, op: _Op, at: int) -> _Op:
        op.location = location_attr(self.unit.source.location(at))
        self.block.add_op(op)
        return op

    @contextmanager
    def inside(self, block: Block) -> Generator[None]:
        outer = self.block, self.variables
        self.block, self.variables = block, dict(self.variables)
        yield
        self.block, self.variables = outer

    # Names

    def _type_of(self, name: Name) -> Attribute | None:
        if name.text in self.variables:
            return self.variables[name.text].type
        return self._constant_types.get(self.unit.constant(name) or "")

    def _named(self, name: Name, context: str = "") -> SSAValue:
        if name.text in self.variables:
            return self.variables[name.text]
        if symbol := self.unit.constant(name):
            if symbol not in self._constant_types:
                self.fail(f"'{name.text}' is used before it is defined", name.at)
            return self.emit(pbp.ReadOp(symbol, self._constant_types[symbol]), name.at).result
        if name.text in ("true", "false"):
            return self._truth(name.text == "true", name.at)
        known = [*self.variables, *self.unit.constants]
        visible = [Note(f"only these are visible here: {', '.join(known[:10])}")] * bool(known)
        notes = suggestion(name.text, known) or visible
        self.fail(f"unknown name '{name.text}'{context}", name.at, notes)

    def _mismatch(self, wanted: str, expression: Expression, found: Attribute) -> NoReturn:
        if not isinstance(name := ungrouped(expression), Name) or found == i1:
            kind = _KINDS.get(found, "a number or a table")
            self.fail(f"expected {wanted}, found {kind}", expression.at)
        notes = [Note(f"its size is written |{name.text}|")] * (found == SET)
        if found == DATA and wanted == "a set":
            notes = [Note(f"the length of a table is written len({name.text})")]
        self.fail(f"expected {wanted}, but '{name.text}' is not one", name.at, notes)

    def _function(self, call: Function, context: str = "") -> list[Expression]:
        """Its arguments, once it is known to be a function that takes as many."""
        if call.name not in FUNCTIONS:
            names = [name for name in FUNCTIONS if name.isalnum()]
            notes = suggestion(call.name, names) or [Note(f"the functions are {', '.join(names)}")]
            self.fail(f"unknown name '{call.name}'{context}", call.at, notes)
        if (count := FUNCTIONS[call.name]) not in (None, len(call.arguments)):
            self.fail(f"'{call.name}' takes {counted(count or 0, 'argument')}", call.at)
        return call.arguments

    # Values of any kind

    def value(self, expression: Expression) -> SSAValue:
        match expression := ungrouped(expression):
            case Name() if not self._is_real(expression):
                return self._named(expression)
            case Part(at, whole, suffixes):
                return self._part(whole, suffixes, at)
            case Chain(at) if (parts := joined_parts(expression)) and self._is_set(expression):
                sets = map(self.set, parts)
                return reduce(lambda a, b: self.emit(pbp.JoinOp(a, b), at).result, sets)
            case Unary(sign="!") | Chain() if operands_of(expression) is None:
                return self.condition(expression)
            case Function(at, "[", entries):
                return self._table(entries, at)
            case Function(at, "sum" | "norm" as name):
                kind = pbp.SumOp if name == "sum" else pbp.NormOp
                return self.emit(kind(self._table_in(self._function(expression)[0])), at).result
            case _ if self._is_integer(expression):
                return self.integer(expression)
            case _:
                return self._formula(expression, not self.has_real(expression))

    def data(self, expression: Expression) -> SSAValue:
        """A number or a table."""
        value = self.value(expression)
        if value.type not in (INDEX, DATA):
            self._mismatch("an integer", expression, value.type)
        return value

    def _is_set(self, expression: Expression) -> bool:
        """Whether it starts as one."""
        while isinstance(expression, Group | Part | Chain):
            expression = expression[1]
        return isinstance(expression, Name) and self._type_of(expression) == SET

    def _is_real(self, leaf: Expression) -> bool:
        match leaf:
            case Number():
                return not leaf.is_whole
            case Name(text="pi"):
                return self._type_of(leaf) is None
            case Function(name="[", arguments=entries):
                return any(map(self.has_real, entries))
            case _:
                return isinstance(leaf, Function) and leaf.name in (*INEXACT_FUNCTIONS, "norm")

    def has_real(self, expression: Expression) -> bool:
        """Whether the text itself shows that it is not an integer."""
        return any(map(self._is_real, leaves(expression)))

    def _is_integer(self, expression: Expression) -> bool:
        def may_be_real(leaf: Expression) -> bool:
            is_data = isinstance(leaf, Name) and self._type_of(leaf) == DATA
            is_entry = isinstance(leaf, Part) or (isinstance(leaf, Function) and leaf.name == "sum")
            return is_data or is_entry or self._is_real(leaf)

        return not any(map(may_be_real, leaves(expression)))

    # Integers

    def integer(self, expression: Expression) -> SSAValue:
        return self.emitted(self.folded(expression), expression.at)

    def emitted(self, integer: Integer, at: int) -> SSAValue:
        if not isinstance(integer, int):
            return integer
        return self.emit(arith.ConstantOp(IntegerAttr(integer, INDEX)), at).result

    def folded(self, expression: Expression) -> Integer:
        if self._is_real(expression):
            note = Note("floor(x) rounds a real down to an integer")
            self.fail("expected a whole number, found a real", expression.at, [note])
        match expression:
            case Number():
                return int(self._number(expression))
            case Group(inner=inner) | Unary(sign="+", operand=inner):
                return self.folded(inner)
            case Unary(at, "-", operand):
                return self.operation("-", 0, self.folded(operand), at)
            case Chain(at, first, rest) if operands_of(expression):
                total = self.folded(first)
                for sign, operand in rest:
                    right = self.folded(operand)
                    if sign in "/%" and right == 0:
                        self.fail("division by zero", operand.at)
                    total = self.operation(sign, total, right, at)
                return total
            case Function(name=name) if name not in ("sum", "["):
                return self._integer_function(expression)
            case _:
                value = self.data(expression)
                return value if value.type == INDEX else self._whole(value, expression.at)

    def _whole(self, value: SSAValue, at: int) -> SSAValue:
        return self.emit(pbp.WholeOp(value), at).result

    def _number(self, number: Number) -> int | Fraction:
        digits = number.text.lstrip("0") if number.text.isdigit() else number.text
        try:
            value = int(digits or "0", 0) if number.is_whole else decimal(digits)
        except ValueError:
            value = None
        if value is None or not fits(value):
            self.fail(f"a constant must fit in {limits.INTEGER_BITS:,} bits", number.at)
        return value

    def operation(self, sign: str, left: Integer, right: Integer, at: int) -> Integer:
        if isinstance(left, int) and isinstance(right, int) and sign in _FOLDED:
            if not fits(result := _FOLDED[sign](left, right)):
                self.fail(f"a constant must fit in {limits.INTEGER_BITS:,} bits", at)
            return result
        operands = self.emitted(left, at), self.emitted(right, at)
        if sign != "**":
            return self.emit(_OPERATIONS[sign](*operands), at).result
        from xdsl.dialects.math import IPowIOp

        return self.emit(IPowIOp(*operands), at).result

    def _integer_function(self, call: Function) -> Integer:
        at, name, arguments = call.at, call.name, self._function(call)
        match name:
            case "|":
                return self.emit(pbp.SizeOp(self.set(arguments[0])), at).result
            case "len":
                return self.emit(pbp.LengthOp(self._table_in(arguments[0])), at).result
            case "floor" | "log2":
                return self._whole(self._formula(arguments[0], name == "log2", name), at)
            case "abs":
                from xdsl.dialects.math import AbsIOp

                return self.emit(AbsIOp(self.integer(arguments[0])), at).result
            case "pow":
                return self.emit(pbp.PowerModOp(*map(self.integer, arguments)), at).result
            case "gcd":
                return self.emit(pbp.GcdOp(*map(self.integer, arguments)), at).result
            case "bit":
                number, place = map(self.folded, arguments)
                return self.operation("&", self.operation(">>", number, place, at), 1, at)
            case _:
                operands = map(self.folded, arguments)
                return reduce(lambda left, right: self.operation(name, left, right, at), operands)

    # Reals

    def angle(self, angle: Angle) -> tuple[str, list[SSAValue]]:
        """Its formula, and the values of the formula's variables."""
        if angle.variable is None:
            return self._spelled(angle.value, [], "/", " in an angle")
        name, argument = angle.variable[0], self.data(angle.variable[1])
        with self.inside(self.block):
            self.variables[name] = argument
            return self._spelled(angle.value, [argument], "/", " in an angle", name)

    def _formula(self, expression: Expression, truncates: bool, function: str = "") -> SSAValue:
        at = expression.at
        if not function and (written := as_written(expression)):
            return self.emit(pbp.LiteralOp(written[0] * self._number(written[1])), at).result
        divides = "//" if truncates and not self.has_real(expression) else "/"
        text, arguments = self._spelled(expression, [], divides)
        text = f"{function}({text})" if function else text
        return self.emit(pbp.FormulaOp(text, arguments), at).result

    def _spelled(
        self,
        root: Expression,
        arguments: list[SSAValue],
        divides: str,
        context: str = "",
        bound: str = "",
    ) -> tuple[str, list[SSAValue]]:
        def spell(expression: Expression) -> str:
            match expression:
                case Number(text=text):
                    return text.lstrip("0") or "0" if text.isdigit() else text
                case Name(text="pi") if (context and bound != "pi") or self._is_real(expression):
                    return "pi"
                case Group(inner=inner):
                    return f"({spell(inner)})"
                case Unary(sign="+" | "-" as sign, operand=operand):
                    return sign + spell(operand)
                case Chain(first=first, rest=rest) if operands_of(expression):
                    text = spell(first)
                    for sign, operand in rest:
                        text += (divides if sign == "/" else sign) + spell(operand)
                    return text
                case Function(name=name) if name not in (*INTEGER_FUNCTIONS, "sum", "norm", "["):
                    return f"{name}({','.join(map(spell, self._function(expression, context)))})"
                case _:
                    return argument(expression)

        def argument(leaf: Expression) -> str:
            if isinstance(leaf, Name) and self._type_of(leaf) is None:
                self._named(leaf, context)
            if (value := self.data(leaf)) not in arguments:
                arguments.append(value)
            return variable(arguments.index(value))

        try:
            formula(text := spell(root))
        except AngleError as error:
            self.fail(str(error), root.at)
        return text, arguments

    # Conditions

    def _truth(self, value: bool, at: int) -> SSAValue:
        return self.emit(arith.ConstantOp(IntegerAttr.from_bool(value)), at).result

    def condition(self, expression: Expression) -> SSAValue:
        match expression := ungrouped(expression):
            case Unary(at, "!", operand):
                value = self.condition(operand)
                return self.emit(arith.XOrIOp(value, self._truth(True, at)), at).result
            case Chain(at, first, [("&&" | "||", _), *_] as rest):
                value = self.condition(first)
                for sign, operand in rest:
                    value = self._short_circuit(value, operand, sign == "||", at)
                return value
            case Chain(at, first, [(sign, second), *more]) if sign in COMPARISONS:
                if more:
                    self.fail("comparisons do not chain; join them with '&&'", more[0][1].at)
                return self._comparison(first, COMPARISONS[sign], second, at)
            case _:
                if (value := self.value(expression)).type != i1:
                    found = _KINDS.get(value.type, "a number")
                    self.fail(f"expected a condition, found {found}", expression.at)
                return value

    def _comparison(self, left: Expression, predicate: str, right: Expression, at: int) -> SSAValue:
        difference = Chain(at, left, [("-", Group(at, right))])
        if self._is_integer(difference):
            operands = self.integer(left), self.integer(right)
        else:
            operands = self._whole(self._formula(difference, True, "sign"), at), self.emitted(0, at)
        return self.emit(arith.CmpiOp(*operands, predicate), at).result

    def _short_circuit(self, first: SSAValue, right: Expression, is_or: bool, at: int) -> SSAValue:
        with self.inside(rest := Block()):
            second = self.condition(right)
        if not any(map(_can_fail, rest.walk())):
            self.block.add_ops([rest.detach_op(op) for op in rest.ops])
            return self.emit((arith.OrIOp if is_or else arith.AndIOp)(first, second), at).result
        # The right side can fail, so it must not be evaluated unless it is needed.
        rest.add_op(scf.YieldOp(second))
        settled = Block([scf.YieldOp(first)])
        then, otherwise = (settled, rest) if is_or else (rest, settled)
        return self.emit(scf.IfOp(first, [i1], Region(then), Region(otherwise)), at).output[0]

    # Tables and sets

    def _table(self, entries: list[Expression], at: int) -> SSAValue:
        written = [found for entry in entries if (found := as_written(entry))]
        if len(written) == len(entries):
            numbers = tuple([sign * self._number(digits) for sign, digits in written])
            return self.emit(pbp.LiteralOp(numbers), at).result
        # In [1/2, sqrt(3)/2], the first entry is no more 0 than it would be in an angle.
        if any(map(self.has_real, entries)):
            values = [self._formula(entry, truncates=False) for entry in entries]
        else:
            values = list(map(self.data, entries))
        return self.emit(pbp.TableOp(values), at).result

    def _table_in(self, expression: Expression) -> SSAValue:
        return self._as_table(self.value(expression), expression)

    def _as_table(self, value: SSAValue, expression: Expression) -> SSAValue:
        if value.type == INDEX and value.owner is self.parameters:
            self.tables.add(value)
        elif value.type != DATA:
            self._mismatch("a table", expression, value.type)
        return value

    def set(self, expression: Expression) -> SSAValue:
        """A qubit is a set of one."""
        if (value := self.value(expression)).type != SET:
            self._mismatch("a set", expression, value.type)
        return value

    def qubits(self, expression: Expression) -> list[SSAValue] | None:
        """`q[1]`, or `q[1,2]` for several. None if it is not written so."""
        part = ungrouped(expression)
        if not isinstance(part, Part) or part.suffixes[-1].sign != "[":
            return None
        *before, last = part.suffixes
        source = self.set(part._replace(suffixes=before) if before else part.whole)
        positions = [self._set_position(position, source) for position in last.positions]
        return [self.emit(pbp.QubitOp(source, [p]), part.at).result for p in positions]

    def _part(self, whole: Expression, suffixes: list[Suffix], at: int) -> SSAValue:
        value = self.value(whole)
        for sign, positions in suffixes:
            if sign in ("[", ".."):
                value = self._slice(value, whole, sign, positions)
            elif value.type != SET:
                self._mismatch("a set", whole, value.type)
            elif sign == "-":
                remove = pbp.RemoveOp(value, [self._set_position(p, value) for p in positions])
                remove.strict = UnitAttr() if self.unit.zero_based else None
                value = self.emit(remove, at).result
            else:
                value = self.emit(pbp.HalfOp(value, second=sign == "^+"), at).result
        return value

    def _slice(
        self, source: SSAValue, whole: Expression, sign: str, positions: list[Expression]
    ) -> SSAValue:
        if sign == "[" and len(positions) > 1:
            message = "expected one position; only the controls of a qcase can list positions"
            self.fail(message, whole.at)
        if source.type != SET:
            self._as_table(source, whole)
        ends = [self._computed_position(position, source) for position in positions]
        if source.type == SET:
            return self.emit(pbp.SliceOp(source, ends[0], ends[-1]), whole.at).result
        op = pbp.EntryOp(source, ends[0]) if sign == "[" else pbp.EntriesOp(source, *ends[:2])
        return self.emit(op, whole.at).result

    def _size(self, source: SSAValue, at: int) -> SSAValue:
        return self.emit((pbp.SizeOp if source.type == SET else pbp.LengthOp)(source), at).result

    def _position(self, expression: Expression, source: SSAValue) -> Integer:
        """As the dialect counts it: from 1, and from the end only if it is a negative `int`."""
        position, at = self.folded(expression), expression.at
        if isinstance(position, int):
            if self.unit.zero_based:
                return position + (position >= 0)
            return (
                position if position >= 0 or as_written(expression) else self.emitted(position, at)
            )
        if not self.unit.zero_based:
            return position
        zero = self.emitted(0, at)
        is_negative = self.emit(arith.CmpiOp(position, zero, "slt"), at)
        wrap = self.emit(arith.SelectOp(is_negative, self._size(source, at), zero), at)
        return self.operation("+", self.operation("+", position, wrap.result, at), 1, at)

    def _from_front(self, position: Integer, source: SSAValue, at: int) -> SSAValue:
        if isinstance(position, int) and position < 0:
            size = self._size(source, at)
            position = size if position == -1 else self.operation("-", size, -1 - position, at)
        return self.emitted(position, at)

    def _computed_position(self, expression: Expression, source: SSAValue) -> SSAValue:
        return self._from_front(self._position(expression, source), source, expression.at)

    def _set_position(self, expression: Expression, source: SSAValue) -> Integer:
        position = self._position(expression, source)
        if isinstance(position, int) and position.bit_length() > 63:
            return self._from_front(position, source, expression.at)
        return position
