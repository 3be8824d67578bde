"""What the text of an expression says, whatever its names stand for."""

from __future__ import annotations

from collections.abc import Iterator

from pbp_dialect.angles import INEXACT_FUNCTIONS
from pbp_tools.frontend.tree import Chain, Expression, Function, Group, Number, Unary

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
