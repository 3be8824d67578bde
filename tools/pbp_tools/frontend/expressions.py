"""The grammar of numbers, conditions, tables and sets."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import contextmanager
from typing import NoReturn, TypeVar

from xdsl.parser import GenericParser, ParserState

from pbp_dialect import limits
from pbp_dialect.errors import Note, PBPError
from pbp_tools.frontend import tree
from pbp_tools.frontend.lexer import SourceLexer, TokenKind
from pbp_tools.frontend.source import Source
from pbp_tools.frontend.tree import Expression

_Item = TypeVar("_Item")

COMPARISONS = {"<": "slt", "<=": "sle", ">": "sgt", ">=": "sge", "=": "eq", "==": "eq", "!=": "ne"}
_LEVELS = (["||"], ["&&"], COMPARISONS, ["+", "-"], ["*", "/", "%"], ["**"])
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs}


class ExpressionParser(GenericParser[TokenKind, str]):
    def __init__(self, source: Source) -> None:
        super().__init__(ParserState(SourceLexer(source)))
        self.source = source
        self._depth = 0
        self._angle_depth: int | None = None
        """In an angle: its open brackets and signs, which have a limit of their own."""

    @property
    def word(self) -> str:
        return self._current_token.text

    @property
    def kind(self) -> TokenKind:
        return self._current_token.kind

    def peek(self, count: int = 1) -> str:
        """The word that many tokens after this one."""
        position = self.lexer.pos
        words = [self.lexer.lex().text for _ in range(count)]
        self.lexer.pos = position
        return words[-1]

    def accept(self, text: str) -> bool:
        if self._current_token.text != text:
            return False
        self._consume_token()
        return True

    def fail(self, message: str, at: int | None = None, notes: Iterable[Note] = ()) -> NoReturn:
        raise PBPError(message, self.source.location(self.pos if at is None else at), notes)

    def expected(self, what: str, notes: Iterable[Note] = ()) -> NoReturn:
        found = repr(self.word[:40]) if self.word else "the end of the file"
        context = "" if self._angle_depth is None else "malformed angle: "
        self.fail(f"{context}expected {what}, found {found}", notes=notes)

    def parse_characters(self, text: str, context_msg: str = "") -> str:
        if not self.accept(text):
            self.expected(f"'{text}'{context_msg}")
        return text

    def name(self, what: str = "a name") -> tree.Name:
        if self.kind is not TokenKind.NAME:
            self.expected(what)
        return tree.Name(self.pos, self._consume_token().text)

    def string(self, what: str) -> str:
        if self.kind is not TokenKind.STRING:
            self.expected(what)
        return self._consume_token().span.text[1:-1]

    def separated(self, item: Callable[[], _Item]) -> list[_Item]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        return items

    def listed(self, brackets: str, item: Callable[[], _Item]) -> list[_Item]:
        """One or more items between the two `brackets`."""
        self.parse_characters(brackets[0])
        items = self.separated(item)
        self.parse_characters(brackets[1])
        return items

    @contextmanager
    def nested(self) -> Generator[None]:
        if self._depth > limits.NESTING:
            self.fail(f"nesting is deeper than the limit of {limits.NESTING}")
        self._depth += 1
        yield
        self._depth -= 1

    @contextmanager
    def _deeper(self) -> Generator[None]:
        if self._angle_depth is None:
            with self.nested():
                yield
            return
        if self._angle_depth >= limits.ANGLE_OPERATORS:
            self.fail(f"an angle may have at most {limits.ANGLE_OPERATORS} operators")
        self._angle_depth += 1
        yield
        self._angle_depth -= 1

    def angle(self) -> Expression:
        self._angle_depth = 0
        angle = self.expression()
        self._angle_depth = None
        return angle

    def expression(self, lowest: int = 0) -> Expression:
        """Takes the operators whose precedence is at least `lowest`."""
        term = self._operand()
        while (level := _PRECEDENCE.get(self._operator(), -1)) >= lowest:
            rest: list[tuple[str, Expression]] = []
            while _PRECEDENCE.get(sign := self._operator()) == level:
                if self._consume_token().text == "|":
                    self._consume_token()
                if sign == "**":
                    with self._deeper():
                        rest.append((sign, self.expression(level)))
                else:
                    rest.append((sign, self.expression(level + 1)))
            term = tree.Chain(term.at, term, rest)
        return term

    def _operator(self) -> str:
        # The lexer cannot tell `||` from the bars of two sizes, as in `1<|a|||1<|b|`.
        if self.word == "|" and self.source.text[self.pos + 1 : self.pos + 2] in ("|", "∣"):
            return "||"
        return self.word

    def _operand(self) -> Expression:
        at, word, kind = self.pos, self.word, self.kind
        if kind is TokenKind.NUMBER:
            return tree.Number(at, self._consume_token().text)
        if kind is TokenKind.NAME:
            name = self.name()
            if self.word != "(":
                return self.with_suffixes(name)
            with self.nested():
                return tree.Function(at, word, self.listed("()", self.expression))
        if self.accept("("):
            with self._deeper():
                inner = self.expression()
            self.parse_characters(")")
            return self.with_suffixes(tree.Group(at, inner))
        if self.accept("-") or self.accept("+"):
            with self._deeper():
                return tree.Unary(at, word, self.expression(_PRECEDENCE["**"]))
        if word == "!":
            return self._negation()
        if self.accept("@"):
            with self.nested():
                return self.closure(at)
        if self.accept("|"):
            size = tree.Function(at, "|", [self.set()])
            self.parse_characters("|")
            return size
        if not self.accept("["):
            self.expected("a number")
        with self.nested():
            entries = [] if self.word == "]" else self.separated(self.expression)
            table: Expression = tree.Function(at, "[", entries)
            if len(entries) == 1 and self.accept("for"):
                table = tree.Comprehension(at, entries[0], self.rounds(at))
        self.parse_characters("]")
        return self.with_suffixes(table)

    def closure(self, at: int) -> tree.Closure:
        """A procedure, and the values in its square brackets."""
        name = self.name("the name of a procedure").text
        values = self.listed("[]", self.expression) if self.word == "[" else []
        return tree.Closure(at, name, values)

    def rounds(self, at: int) -> tree.Rounds:
        """What follows `for`."""
        variable = self.name()
        self.parse_characters("in")
        first = self.expression()
        last = self.expression() if self.accept("..") else None
        step = self.expression() if last and self.accept("by") else None
        return tree.Rounds(at, variable, first, last, step)

    def _negation(self) -> Expression:
        at, count = self.pos, 0
        while self.accept("!"):
            count += 1
        with self.nested():
            negation = tree.Unary(at, "!", self.expression(_PRECEDENCE["="]))
        return negation if count % 2 else tree.Unary(at, "!", negation)

    def set(self) -> Expression:
        """A set, or qubits of one."""
        return self.joined_to(self._single_set())

    def joined_to(self, first: Expression) -> Expression:
        """`first ++ b`, in the shape that it has as an expression, where it might be a sum."""
        rest: list[tuple[str, Expression]] = []
        while self.word == "+" and self.peek() == "+":
            self._consume_token()
            at = self._consume_token().span.start
            rest.append(("+", tree.Unary(at, "+", self._single_set())))
        return tree.Chain(first.at, first, rest) if rest else first

    def _single_set(self) -> Expression:
        at = self.pos
        if not self.accept("("):
            return self.with_suffixes(self.name("a set"))
        with self.nested():
            inner = self.set()
        self.parse_characters(")")
        return self.with_suffixes(tree.Group(at, inner))

    def with_suffixes(self, whole: Expression) -> Expression:
        suffixes: list[tree.Suffix] = []
        while (sign := self.word) in ("[", "^-", "^+") or (sign == "-" and self.peek() == "["):
            if sign != "[":
                self._consume_token()
            suffixes.append(self._positions(sign) if sign in "[-" else tree.Suffix(sign, []))
        return tree.Part(whole.at, whole, suffixes) if suffixes else whole

    def _positions(self, sign: str) -> tree.Suffix:
        self.parse_characters("[")
        with self.nested():
            positions = self.separated(self.expression)
            if sign == "[" and len(positions) == 1 and self.accept(".."):
                sign = ".."
                positions.append(self.expression())
        self.parse_characters("]")
        return tree.Suffix(sign, positions)
