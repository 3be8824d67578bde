"""Parses integers, conditions, sets and qubits, and emits the ops that compute them."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import contextmanager
from typing import NamedTuple, NoReturn, TypeVar

from xdsl.dialects import arith, scf
from xdsl.dialects.builtin import IntegerAttr, UnitAttr, i1
from xdsl.ir import Block, Operation, Region, SSAValue
from xdsl.parser import GenericParser, ParserState
from xdsl.utils.lexer import Location

from pbp_dialect import limits
from pbp_dialect.errors import Note, PBPError, location_attr, suggestion
from pbp_dialect.pbp import HalfOp, QubitOp, RemoveOp, SizeOp
from pbp_dialect.pbp.sets import INDEX, SET
from pbp_tools.frontend.lexer import SourceLexer, TokenKind
from pbp_tools.frontend.source import Source

_Op = TypeVar("_Op", bound=Operation)
_Item = TypeVar("_Item")

_PREDICATES = {"<": "slt", "<=": "sle", ">": "sgt", ">=": "sge", "=": "eq", "==": "eq", "!=": "ne"}


class Term(NamedTuple):
    """An integer or a condition. Integer constants are folded here, where nothing wraps."""

    value: int | SSAValue
    start: int
    is_literal: bool = False

    @property
    def is_condition(self) -> bool:
        return not isinstance(self.value, int) and self.value.type == i1


class ExpressionParser(GenericParser[TokenKind, str]):
    def __init__(self, source: Source, zero_based: bool) -> None:
        super().__init__(ParserState(SourceLexer(source)))
        self.source, self.zero_based = source, zero_based
        self.block = Block()
        """Where new ops go."""
        self.variables: dict[str, SSAValue] = {}
        self._depth = 0

    @property
    def word(self) -> str:
        return self._current_token.text

    def accept(self, text: str) -> bool:
        return self.parse_optional_characters(text) is not None

    def fail(self, message: str, at: int | None = None, notes: Iterable[Note] = ()) -> NoReturn:
        raise PBPError(message, self.source.location(self.pos if at is None else at), notes)

    def expected(self, what: str, notes: Iterable[Note] = ()) -> NoReturn:
        found = repr(self.word[:40]) if self.word else "the end of the file"
        self.fail(f"expected {what}, found {found}", notes=notes)

    def parse_characters(self, text: str, context_msg: str = "") -> str:
        if not self.accept(text):
            self.expected(f"'{text}'{context_msg}")
        return text

    def name(self, what: str) -> str:
        if self._current_token.kind is not TokenKind.NAME:
            self.expected(what)
        return self._consume_token().text

    def listed(self, brackets: str, item: Callable[[], _Item]) -> list[_Item]:
        """One or more items between the two `brackets`."""
        with self.delimited(brackets[0], brackets[1]):
            return self.parse_list(self.Delimiter.NONE, item)

    def emit(self, op: _Op, at: int | Location) -> _Op:
        op.location = location_attr(self.source.location(at) if isinstance(at, int) else at)
        self.block.add_op(op)
        return op

    @contextmanager
    def nested(self, block: Block | None = None) -> Generator[Block]:
        if self._depth > limits.NESTING:
            self.fail(f"nesting is deeper than the limit of {limits.NESTING}")
        outer, self.block = self.block, block or self.block
        self._depth += 1
        yield self.block
        self._depth -= 1
        self.block = outer

    def condition(self) -> SSAValue:
        return self._as_condition(self._disjunction())

    def integer(self) -> SSAValue:
        return self._as_integer(self._sum())

    def _as_condition(self, term: Term) -> SSAValue:
        if isinstance(term.value, int) or not term.is_condition:
            self.fail("expected a condition, found an integer", term.start)
        return term.value

    def _as_integer(self, term: Term) -> SSAValue:
        if term.is_condition:
            self.fail("expected an integer, found a condition", term.start)
        if not isinstance(term.value, int):
            return term.value
        return self.emit(arith.ConstantOp(IntegerAttr(term.value, INDEX)), term.start).result

    def _truth(self, value: bool, at: int) -> SSAValue:
        return self.emit(arith.ConstantOp(IntegerAttr.from_bool(value)), at).result

    def _accept_or(self) -> bool:
        # The lexer cannot tell `||` from the bars of two sizes, as in `1<|a|||1<|b|`.
        if self.word == "|" and self.source.text[self.pos + 1 : self.pos + 2] in ("|", "∣"):
            self._consume_token()
            return self.accept("|")
        return self.accept("||")

    def _disjunction(self) -> Term:
        term = self._conjunction()
        while self._accept_or():
            term = self._short_circuit(term, self._conjunction, decisive=True)
        return term

    def _conjunction(self) -> Term:
        term = self._negation()
        while self.accept("&&"):
            term = self._short_circuit(term, self._negation, decisive=False)
        return term

    def _short_circuit(self, left: Term, parse: Callable[[], Term], decisive: bool) -> Term:
        """`decisive` is the value of `left` that settles the result."""
        first, at = self._as_condition(left), left.start
        with self.nested(Block()) as rest:
            second = self._as_condition(parse())
        if not any(isinstance(op, RemoveOp) and op.strict is not None for op in rest.walk()):
            self.block.add_ops([rest.detach_op(op) for op in rest.ops])
            join = arith.OrIOp if decisive else arith.AndIOp
            return Term(self.emit(join(first, second), at).result, at)
        # The right side can fail, so it must not be evaluated unless it is needed.
        rest.add_op(scf.YieldOp(second))
        settled = Block([scf.YieldOp(first)])
        then, otherwise = (settled, rest) if decisive else (rest, settled)
        return Term(
            self.emit(scf.IfOp(first, [i1], Region(then), Region(otherwise)), at).output[0], at
        )

    def _negation(self) -> Term:
        at, negations = self.pos, 0
        while self.accept("!"):
            negations += 1
        term = self._sum()
        if self.word in _PREDICATES:
            predicate = _PREDICATES[self._consume_token().text]
            left = self._as_integer(term)
            term = Term(self.emit(arith.CmpiOp(left, self.integer(), predicate), at).result, at)
        if not negations:
            return term
        value = self._as_condition(term)
        if negations % 2:
            value = self.emit(arith.XOrIOp(value, self._truth(True, at)), at).result
        return Term(value, at)

    def _sum(self) -> Term:
        term = self._quotient()
        while self.word in ("+", "-"):
            adds = self._consume_token().text == "+"
            right = self._quotient()
            if isinstance(term.value, int) and isinstance(right.value, int):
                term = self._constant(
                    term.value + (right.value if adds else -right.value), term.start
                )
            else:
                term = self._binary(arith.AddiOp if adds else arith.SubiOp, term, right)
        return term

    def _quotient(self) -> Term:
        term = self._atom()
        while self.accept("/"):
            at, divisor = self.pos, self._number()
            if not divisor:
                self.fail("division by zero", at)
            if isinstance(term.value, int):
                size = abs(term.value) // divisor
                term = Term(size if term.value >= 0 else -size, term.start)
            else:
                term = self._binary(arith.DivSIOp, term, Term(divisor, at))
        return term

    def _binary(
        self, kind: type[arith.SignlessIntegerBinaryOperation], left: Term, right: Term
    ) -> Term:
        op = kind(self._as_integer(left), self._as_integer(right))
        return Term(self.emit(op, left.start).result, left.start)

    def _constant(self, value: int, at: int) -> Term:
        if abs(value) >= 2**63 - 1:
            self.fail("a constant must fit in 64 bits", at)
        return Term(value, at)

    def _number(self) -> int:
        at = self.pos
        if self._current_token.kind is not TokenKind.NUMBER or not self.word.isdigit():
            self.expected("a whole number")
        digits = self._consume_token().text.lstrip("0")[:20]
        self._constant(value := int(digits or 0), at)
        return value

    def _atom(self) -> Term:
        at = self.pos
        if self.accept("-"):
            return Term(-self._number(), at, is_literal=True)
        if self._current_token.kind is TokenKind.NUMBER:
            return Term(self._number(), at, is_literal=True)
        if self.accept("|"):
            size = self.emit(SizeOp(self.sorted_set()), at)
            self.parse_characters("|")
            return Term(size.result, at)
        if self.accept("("):
            with self.nested():
                term = self._disjunction()
            self.parse_characters(")")
            return term
        if self.word in ("true", "false") and self.word not in self.variables:
            return Term(self._truth(self._consume_token().text == "true", at), at)
        return Term(self._variable(is_set=False), at)

    def _variable(self, is_set: bool) -> SSAValue:
        at, wanted = self.pos, "a set" if is_set else "an integer"
        name = self.name(wanted)
        if name not in self.variables:
            visible = Note(f"only these are visible here: {', '.join(list(self.variables)[:10])}")
            self.fail(f"unknown name '{name}'", at, suggestion(name, self.variables) or [visible])
        if (self.variables[name].type == SET) != is_set:
            notes = [] if is_set else [Note(f"its size is written |{name}|")]
            self.fail(f"expected {wanted}, but '{name}' is not one", at, notes)
        return self.variables[name]

    def _set_atom(self) -> SSAValue:
        if not self.accept("("):
            return self._variable(is_set=True)
        with self.nested():
            inner = self.sorted_set()
        self.parse_characters(")")
        return inner

    def sorted_set(self) -> SSAValue:
        at, value = self.pos, self._set_atom()
        while self.word in ("-", "^-", "^+"):
            if (sign := self._consume_token().text) == "-":
                remove = RemoveOp(value, self._positions(value))
                remove.strict = UnitAttr() if self.zero_based else None
                value = self.emit(remove, at).result
            else:
                value = self.emit(HalfOp(value, second=sign == "^+"), at).result
        return value

    def qubits(self) -> list[SSAValue]:
        """`q[1]`, or `q[1,2]` for several."""
        at, source = self.pos, self._set_atom()
        return [self.emit(QubitOp(source, [p]), at).result for p in self._positions(source)]

    def qubit(self) -> SSAValue:
        at, qubits = self.pos, self.qubits()
        if len(qubits) > 1:
            self.fail("expected one qubit; only the controls of a qcase can list positions", at)
        return qubits[0]

    def _positions(self, source: SSAValue) -> list[int | SSAValue]:
        with self.nested():
            return self.listed("[]", lambda: self._position(self._sum(), source))

    def _position(self, term: Term, source: SSAValue) -> int | SSAValue:
        """The position as the dialect counts it: from 1, and from the end only if written so."""
        value, at = term.value, term.start
        if isinstance(value, int):
            if self.zero_based:
                return value + (value >= 0)
            if value >= 0 or term.is_literal:
                return value
        position = self._as_integer(term)
        if not self.zero_based:
            return position
        zero = self._as_integer(Term(0, at))
        is_negative = self.emit(arith.CmpiOp(position, zero, "slt"), at)
        wrap = self.emit(arith.SelectOp(is_negative, self.emit(SizeOp(source), at), zero), at)
        wrapped = self._binary(arith.AddiOp, Term(position, at), Term(wrap.result, at))
        return self._binary(arith.AddiOp, wrapped, Term(1, at)).value
