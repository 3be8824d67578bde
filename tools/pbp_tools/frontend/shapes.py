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


def powers(expression: Expression) -> Iterator[Chain | Comprehension]:
    """
    Each `**` in it whose exponent may be negative, or the comprehension that holds one. They come
    as they are evaluated, those in tables first, since one may decide a `/` in the next.
    """
    for leaf in leaves(expression):
        match leaf:
            case Part(whole=whole):
                yield from powers(whole)
            case Function(name="[" | "sum", arguments=arguments):
                yield from chain.from_iterable(map(powers, arguments))
            case Comprehension(entry=entry, rounds=rounds):
                if any(powers(entry)) or (rounds.last is None and any(powers(rounds.first))):
                    yield leaf
            case _:
                pass
    for step in _arithmetic(expression):
        if step.rest[0][0] == "**" and not isinstance(step.rest[0][1], Number):
            yield step


def _arithmetic(expression: Expression) -> Iterator[Chain]:
    """Its own operations, each after its operands."""
    operands = operands_of(expression) or ()
    yield from chain.from_iterable(map(_arithmetic, operands))
    if operands and isinstance(expression, Chain):
        yield expression


def divides(expression: Expression, signs: tuple[str, ...] = ("/", "**")) -> bool:
    """Whether its own arithmetic has a `/` or a `**`, which mean more among reals."""
    return any(sign in signs for step in _arithmetic(expression) for sign, _ in step.rest)


def entries_of(expression: Expression) -> list[Expression]:
    """What a table lists, or its one entry for all rounds. Anything else has none."""
    if isinstance(expression, Function) and expression.name == "[":
        return expression.arguments
    return [expression.entry] if isinstance(expression, Comprehension) else []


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
