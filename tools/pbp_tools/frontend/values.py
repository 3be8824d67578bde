"""
Turns expressions into the ops that compute them.

What is known to be an integer is an `index`, for `arith`. An expression that may hold a real is one
`pbp.formula`, and is computed as an angle is.

One rule gives the type of a value: an expression, with the tables in it, is real if it holds a
real. Then no `/` in it truncates. Whether a name is real may be known only once the program is
specialised, but never depends on its value.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Literal as Exactly
from typing import TypeAlias

from xdsl.dialects import arith, scf
from xdsl.dialects.builtin import i1
from xdsl.ir import Block, Operation, Region, SSAValue

from pbp_dialect import limits, pbp
from pbp_dialect.angles import INEXACT_FUNCTIONS, AngleError, decimal, formula, variable
from pbp_dialect.errors import Note, counted, suggestion
from pbp_dialect.pbp.data import DATA, Literal, fits
from pbp_dialect.pbp.sets import INDEX, SET
from pbp_tools.frontend.expressions import COMPARISONS
from pbp_tools.frontend.parts import PartBuilder
from pbp_tools.frontend.scopes import KINDS, Integer
from pbp_tools.frontend.shapes import (
    FUNCTIONS,
    INTEGER_FUNCTIONS,
    as_written,
    divides,
    entries_of,
    held,
    is_written_out,
    joined_parts,
    leaves,
    operands_of,
    powers,
    ungrouped,
)
from pbp_tools.frontend.tree import (
    Angle,
    Chain,
    Closure,
    Comprehension,
    Expression,
    Function,
    Group,
    Name,
    Number,
    Part,
    Rounds,
    Unary,
)

_Realness: TypeAlias = Exactly[True] | tuple[SSAValue, ...]
"""Of a whole expression: True if it is real, or else values of which any real one makes it so."""

_NEVER_FAIL = {
    *(f"arith.{name}" for name in ("constant", "addi", "subi", "cmpi", "select", "xori", "andi")),
    *("arith.ori", "pbp.size", "pbp.half", "pbp.read"),
}


def _is_table(expression: Expression) -> bool:
    is_listed = isinstance(expression, Function) and expression.name == "["
    return is_listed or isinstance(expression, Comprehension)


def _can_fail(op: Operation) -> bool:
    if isinstance(op, pbp.RemoveOp):
        return op.strict is not None
    if isinstance(op, arith.DivSIOp):
        return not isinstance(op.rhs.owner, arith.ConstantOp)
    return op.name not in _NEVER_FAIL


class ValueBuilder(PartBuilder):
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
            case Chain(at) if self._joins(expression):
                joined, *others = map(self.set, joined_parts(expression) or ())
                for other in others:
                    joined = self.emit(pbp.JoinOp(joined, other), at).result
                return joined
            case Unary(sign="!") | Chain() if operands_of(expression) is None:
                return self.condition(expression)
            case _:
                return self._typed(expression, self._realness(expression))

    def data(self, expression: Expression, realness: _Realness | None = None) -> SSAValue:
        """A number or a table. `realness` is that of the expression around it, if that counts."""
        value = self.value(expression) if realness is None else self._typed(expression, realness)
        if value.type not in (INDEX, DATA):
            self._mismatch("an integer", expression, value.type)
        return value

    def argument(self, expression: Expression) -> SSAValue:
        """A value in square brackets."""
        closure = ungrouped(expression)
        return self.closure(closure) if isinstance(closure, Closure) else self.data(expression)

    def closure(self, closure: Closure) -> SSAValue:
        at, name, values = closure
        if (parameter := self.variables.get(f"@{name}")) is None:
            symbol = self.unit.procedure(Name(at, name))
            return self.emit(pbp.ClosureOp(symbol, list(map(self.argument, values))), at).result
        if not values:
            return parameter
        return self.emit(pbp.BindOp(parameter, list(map(self.argument, values))), at).result

    def default(self, expression: Expression) -> SSAValue:
        """That of a parameter. It says what makes it real, as that makes any other value real."""
        value = self.data(expression)
        if self.has_real(expression) or not (models := self._models(expression)):
            return value
        return self.emit(pbp.PromoteOp(value, models), expression.at).result

    def _typed(self, expression: Expression, realness: _Realness) -> SSAValue:
        match expression := ungrouped(expression):
            case Name() if not self._is_real(expression):
                return self._named(expression)
            case Part(whole=whole):
                return self._part(self._typed(whole, realness), expression)
            case Unary() | Chain() if operands_of(expression) is None or self._joins(expression):
                return self.value(expression)
            case Closure():
                return self.closure(expression)
            case Function(name="["):
                return self._table(expression, realness)
            case Comprehension():
                return self._comprehension(expression, realness)
            case Function(at, "sum" | "norm" as name):
                [argument] = self._function(expression)
                table = self._as_table(self._typed(argument, realness), argument)
                return self.emit((pbp.SumOp if name == "sum" else pbp.NormOp)(table), at).result
            case _ if self._is_integer(expression) and not (realness and divides(expression)):
                return self.integer(expression)
            case _:
                return self._formula(expression, realness)

    def _joins(self, expression: Expression) -> bool:
        """Whether its `++` is no sum. With a table that is written out, it is then refused."""
        parts = joined_parts(expression)
        return parts is not None and (self._is_set(expression) or any(map(_is_table, parts)))

    def _is_set(self, expression: Expression) -> bool:
        """Whether it starts as one."""
        while isinstance(expression, Group | Part | Chain):
            expression = expression[1]
        return isinstance(expression, Name) and self._type_of(expression) == SET

    # Integer or real

    def _realness(self, expression: Expression) -> _Realness:
        if self.has_real(expression):
            return True
        # A formula sees the types of its own operands. Only the tables in it must be told.
        tables = [x for x in held(expression) if _is_table(x)]
        if all(map(is_written_out, tables)):
            return ()
        models = self._models(expression)
        truncates = any(divides(entry, ("/",)) for table in tables for entry in entries_of(table))
        return self._with_powers(expression, models) if truncates else models

    def _with_powers(
        self, expression: Expression, models: tuple[SSAValue, ...]
    ) -> tuple[SSAValue, ...]:
        """Adds a value for each power, real if that is. Its base is left out, as it could fail."""
        for power in powers(expression):
            if isinstance(power, Chain):
                model = self._formula(power._replace(first=Number(power.at, "1")), models)
            else:
                model = self._tabulated(power, partial(self._round_model, models))
            models = (*models, model)
        return models

    def _round_model(self, outer: tuple[SSAValue, ...], entry: Expression) -> SSAValue:
        """A number that is real if the entry is, in one round of a comprehension."""
        models = self._with_powers(entry, (*outer, *self._models(entry)))
        return self.emit(pbp.PromoteOp(self.emitted(0, entry.at), models), entry.at).result

    def _models(self, expression: Expression) -> tuple[SSAValue, ...]:
        """The values of its names that may be real."""
        names = {name.text: name for name in held(expression) if isinstance(name, Name)}
        return tuple([self._named(name) for name in names.values() if self._type_of(name) == DATA])

    def _is_real(self, leaf: Expression) -> bool:
        match leaf:
            case Number():
                return not leaf.is_whole
            case Name(text="pi"):
                return self._type_of(leaf) is None
            case _:
                return isinstance(leaf, Function) and leaf.name in (*INEXACT_FUNCTIONS, "norm")

    def has_real(self, expression: Expression) -> bool:
        """Whether the text itself shows that it is not an integer."""
        return any(map(self._is_real, held(expression)))

    def _is_integer(self, expression: Expression) -> bool:
        def may_be_real(leaf: Expression) -> bool:
            is_data = isinstance(leaf, Name) and self._type_of(leaf) == DATA
            is_sum = isinstance(leaf, Function) and leaf.name == "sum"
            return is_data or is_sum or isinstance(leaf, Part) or self._is_real(leaf)

        return not any(map(may_be_real, leaves(expression)))

    # Integers

    def integer(self, expression: Expression) -> SSAValue:
        return self.emitted(self.folded(expression), expression.at)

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

    def _integer_function(self, call: Function) -> Integer:
        at, name, arguments = call.at, call.name, self._function(call)
        match name:
            case "|":
                return self.emit(pbp.SizeOp(self.set(arguments[0])), at).result
            case "len":
                return self.emit(pbp.LengthOp(self._table_in(arguments[0])), at).result
            case "floor" | "log2":
                realness = name == "floor" or self._realness(arguments[0])
                return self._whole(self._formula(arguments[0], realness, name), at)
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
            return self._spelled(angle.value, [], True, " in an angle")
        name, argument = angle.variable[0], self.data(angle.variable[1])
        with self.inside(self.block):
            self.variables[name] = argument
            return self._spelled(angle.value, [argument], True, " in an angle", name)

    def _formula(self, expression: Expression, realness: _Realness, function: str = "") -> SSAValue:
        at = expression.at
        if not function and as_written(expression):
            return self.emit(pbp.LiteralOp(self._literal(expression)), at).result
        text, arguments = self._spelled(expression, [], realness)
        if realness is not True and "//" in text and not set(realness) <= set(arguments):
            arguments.append(self.emit(pbp.PromoteOp(self.emitted(0, at), realness), at).result)
        text = f"{function}({text})" if function else text
        return self.emit(pbp.FormulaOp(text, arguments), at).result

    def _spelled(
        self,
        root: Expression,
        arguments: list[SSAValue],
        realness: _Realness,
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
                        text += ("//" if sign == "/" and realness is not True else sign) + spell(
                            operand
                        )
                    return text
                case Function(name=name) if name not in (*INTEGER_FUNCTIONS, "sum", "norm", "["):
                    return f"{name}({','.join(map(spell, self._function(expression, context)))})"
                case _:
                    return argument(expression)

        def argument(leaf: Expression) -> str:
            if isinstance(leaf, Name) and self._type_of(leaf) is None:
                self._named(leaf, context)
            if (value := self.data(leaf, realness)) not in arguments:
                arguments.append(value)
            return variable(arguments.index(value))

        try:
            formula(text := spell(root))
        except AngleError as error:
            self.fail(str(error), root.at)
        return text, arguments

    # Conditions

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
                    found = KINDS.get(value.type, "a number")
                    self.fail(f"expected a condition, found {found}", expression.at)
                return value

    def _comparison(self, left: Expression, predicate: str, right: Expression, at: int) -> SSAValue:
        difference = Chain(at, left, [("-", Group(at, right))])
        if self._is_integer(difference):
            operands = self.integer(left), self.integer(right)
        else:
            sign = self._formula(difference, self._realness(difference), "sign")
            operands = self._whole(sign, at), self.emitted(0, at)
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

    # Tables

    def _literal(self, expression: Expression) -> Literal:
        if isinstance(expression, Function):
            return tuple(map(self._literal, expression.arguments))
        written = as_written(expression)
        assert written is not None
        return written[0] * self._number(written[1])

    def _table(self, table: Function, realness: _Realness) -> SSAValue:
        if is_written_out(table):
            return self.emit(pbp.LiteralOp(self._literal(table)), table.at).result
        entries = [self.data(entry, realness) for entry in table.arguments]
        return self.emit(pbp.TableOp(entries), table.at).result

    def _tabulated(
        self, comprehension: Comprehension, value: Callable[[Expression], SSAValue]
    ) -> SSAValue:
        at, entry, rounds = comprehension
        count, declare = self.rounds(rounds)
        with self.inside(body := Block(arg_types=[INDEX])):
            declare(body.args[0])
            self.emit(pbp.YieldOp(value(entry)), entry.at)
        return self.emit(pbp.TabulateOp(self.emitted(count, at), Region(body)), at).result

    def _comprehension(self, comprehension: Comprehension, realness: _Realness) -> SSAValue:
        at = comprehension.at
        table = self._tabulated(comprehension, partial(self.data, realness=realness))
        # It has its type also where it has no entry.
        if realness is True:
            realness = (self.emit(pbp.LiteralOp(Fraction(0)), at).result,)
        return self.emit(pbp.PromoteOp(table, realness), at).result if realness else table

    def rounds(self, rounds: Rounds) -> tuple[Integer, Callable[[SSAValue], None]]:
        """How many there are, and what declares the variable for the round numbered from 0."""
        at, variable = rounds.at, rounds.variable
        if rounds.last is None:
            table = self._table_in(rounds.first)

            def declare_entry(number: SSAValue) -> None:
                position = self.emitted(self.operation("+", number, 1, at), at)
                self.declare([variable], [self.emit(pbp.EntryOp(table, position), at).result])

            return self._size(table, at), declare_entry
        first, last, step = self.bounds(rounds.first, rounds.last, rounds.step)

        def declare_integer(number: SSAValue) -> None:
            offset = number if step == 1 else self.operation("*", number, step, at)
            self.declare([variable], [self.emitted(self.operation("+", first, offset, at), at)])

        span = self.operation("-", last, first, at)
        steps = span if step == 1 else self.operation("floor", span, step, at)
        return self.operation("+", steps, 1, at), declare_integer

    def bounds(
        self, first: Expression, last: Expression, step: Expression | None
    ) -> tuple[Integer, Integer, Integer]:
        bounds = self.folded(first), self.folded(last), 1 if step is None else self.folded(step)
        if step is not None and bounds[2] == 0:
            self.fail("the step of a loop cannot be 0", step.at)
        return bounds
