"""What the text of an expression says, whatever its names stand for."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from pbp_dialect.angles import INEXACT_FUNCTIONS
from pbp_tools.frontend.tree import (
    Chain,
    Comprehension,
    Expression,
    Function,
    Group,
    Name,
    Number,
    Part,
    Unary,
)

_EITHER = {"min": None, "max": None, "abs": 1}
"""The functions of integers and of reals alike, each with its number of arguments if it has one."""
INTEGER_FUNCTIONS = {"|": 1, "len": 1, "bit": 2, "log2": 1, "floor": 1, "pow": 3, "gcd": 2}
FUNCTIONS = _EITHER | INTEGER_FUNCTIONS | INEXACT_FUNCTIONS | {"sum": 1, "norm": 1, "[": None}


def ungrouped(expression: Expression) -> Expression:
    while isinstance(expression, Group):
        expression = expression.inner
    return expression


def operands_of(expression: Expression) -> list[Expression] | None:
    """Those of an arithmetic operation."""
    match expression:
        case Group(inner=inner) | Unary(sign="+" | "-", operand=inner):
            return [inner]
        case Chain(first=first, rest=[("+" | "-" | "*" | "/" | "%" | "**", _), *_] as rest):
            return [first, *(operand for _, operand in rest)]
        case Function(name=name, arguments=arguments) if name in _EITHER:
            return arguments
        case _:
            return None


def leaves(expression: Expression) -> Iterator[Expression]:
    pending = [expression]
    while pending:
        if (operands := operands_of(pending[-1])) is None:
            yield pending.pop()
        else:
            pending[-1:] = operands


def held(expression: Expression) -> Iterator[Expression]:
    """
    The leaves that decide whether it is real, also those of the tables in it, and these tables.
    Positions, and the arguments of functions that give integers, decide nothing.
    """
    for leaf in leaves(expression):
        if isinstance(leaf, Part):
            yield from held(leaf.whole)
            continue
        yield leaf
        if isinstance(leaf, Function) and leaf.name in ("[", "sum", "norm"):
            for argument in leaf.arguments:
                yield from held(argument)
        elif isinstance(leaf, Comprehension):
            rounds, is_read = leaf.rounds, False
            for inner in held(leaf.entry):
                if isinstance(inner, Name) and inner.text == rounds.variable.text:
                    is_read = True
                else:
                    yield inner
            if is_read and rounds.last is None:
                yield from held(rounds.first)


def powers(expression: Expression) -> Iterator[Expression]:
    """The outermost `**` in it and in the tables that it lists. They may make a real."""
    match expression:
        case Chain(rest=[("**", _), *_]):
            yield expression
        case Part(whole=whole):
            yield from powers(whole)
        case Function(name="[" | "sum", arguments=arguments):
            yield from chain.from_iterable(map(powers, arguments))
        case _:
            yield from chain.from_iterable(map(powers, operands_of(expression) or ()))


def divides(expression: Expression) -> bool:
    """Whether its own arithmetic has a `/` or a `**`, which mean more among reals."""
    if isinstance(expression, Chain) and any(sign in ("/", "**") for sign, _ in expression.rest):
        return True
    return any(map(divides, operands_of(expression) or ()))


def is_written_out(expression: Expression) -> bool:
    """Whether it is a number, or a table of such."""
    if isinstance(expression, Function) and expression.name == "[":
        return all(map(is_written_out, expression.arguments))
    return as_written(expression) is not None


def as_written(expression: Expression) -> tuple[int, Number] | None:
    """The sign and the digits of a number that is written out."""
    match ungrouped(expression):
        case Number() as number:
            return 1, number
        case Unary(sign="-", operand=Number() as number):
            return -1, number
        case _:
            return None


def joined_parts(expression: Expression) -> list[Expression] | None:
    """Those of `a ++ b`. Among numbers, that is a sum whose second term has a sign."""
    if not isinstance(expression, Chain):
        return None
    parts = [
        term.operand
        for sign, term in expression.rest
        if isinstance(term, Unary) and sign == term.sign == "+"
    ]
    return [expression.first, *parts] if len(parts) == len(expression.rest) else None
