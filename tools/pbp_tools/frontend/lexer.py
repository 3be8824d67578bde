"""Tokens of `.pbp` and `.foq`, for xDSL's parser toolkit."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum

from xdsl.utils.exceptions import ParseError
from xdsl.utils.lexer import Input, Lexer, Span, Token

from pbp_tools.frontend.source import Source, plain


class TokenKind(Enum):
    NUMBER = "number"
    SIGN = "sign"
    NAME = "name"
    STRING = "string"
    END = "end"


_ALIASES = {
    **dict.fromkeys("→⟶➔", "->"),
    **dict.fromkeys("≥⩾", ">="),
    **dict.fromkeys("≤⩽", "<="),
    "≠": "!=",
    "∧": "&&",
    "∨": "||",
    "¬": "!",
    "π": "pi",
    "λ": "lambda",
    "∷": "::",
}
_MARKS = "\u0300-\u036f"
"""Combining accents, as in the paper's q̄."""
_BLANK = re.compile(r"(?s)(?:\s+|(?://|#)[^\n]*|/\*.*?\*/)*")
_TOKEN = re.compile(
    r"(?P<number>0[xX][0-9a-fA-F]+|0[bB][01]+"
    r"|(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<sign>->|::|\.\.|\*=|\*\*|\^[-+=]|[<>=!]=|&&"
    rf"|(?!/\*)[-+*/%<>=!|.,;:?@()\[\]{{}}{''.join(_ALIASES)}])"
    rf"|(?P<name>(?:[^\W\d]|⊕)[\w⊕{_MARKS}]*)"
    r'|(?P<string>"[^"\n]*")'
    r"|(?P<end>\Z)"
)


@dataclass
class SourceToken(Token[TokenKind, str]):
    spelling: str

    @property
    def text(self) -> str:
        """The ASCII spelling, where the source has a mathematical sign."""
        return self.spelling


class SourceLexer(Lexer[TokenKind, str]):
    def __init__(self, source: Source) -> None:
        super().__init__(Input(source.text, source.name))
        self._text = plain(source.text)

    def lex(self) -> SourceToken:
        blank = _BLANK.match(self._text, self.pos)
        assert blank is not None
        start = blank.end()
        match = _TOKEN.match(self._text, start)
        if match is None:
            raise ParseError(Span(start, start + 1, self.input), self._fault(start))
        self.pos = match.end()
        spelling = _ALIASES.get(match[0], match[0])
        # One editor saves ā as one character, and another as two.
        if not spelling.isascii() and re.search(f"[{_MARKS}]", spelling):
            spelling = unicodedata.normalize("NFC", spelling)
        span = Span(start, self.pos, self.input)
        # Word processors write `--` as an em dash, so in `x—1` the sign is unknown.
        if span.text == "—" and self._between_numbers(start):
            raise ParseError(span, "this dash could stand for '-' or for '--'; write it in ASCII")
        kind = TokenKind.NAME if spelling == "pi" else TokenKind(match.lastgroup)
        return SourceToken(kind, span, spelling)

    def _between_numbers(self, start: int) -> bool:
        previous = self._text[max(start - 200, 0) : start].rstrip()[-1:]
        after_operand = previous.isalnum() or previous in ("|", ")", "]")
        return after_operand and self._text[self.pos : self.pos + 1].isalnum()

    def _fault(self, start: int) -> str:
        if self._text.startswith("/*", start):
            return "this comment is never closed"
        if self._text[start] == '"':
            return "this string is not closed on its line"
        hint = "; a power is written '**'" if self._text[start] == "^" else ""
        return f"unexpected character {self.input.content[start]!r}{hint}"
