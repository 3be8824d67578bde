"""Formulas in DIMACS CNF, as tables of clauses."""

from __future__ import annotations

import re
import warnings

from pbp_dialect.errors import Note, PBPError, PBPWarning, counted
from pbp_tools.frontend.source import Source, plain

_HEADER = re.compile(r"(?i)\s*p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})(?:\s+0)?(?:\s+c\b.*|\s*)")
_COMMENT = re.compile(r"(?i)c|#|//|```")
_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")


class Clauses(tuple[tuple[int, ...], ...]):
    """A table of tables, even if it has one row or one column."""


def is_dimacs(source: Source) -> bool:
    named = source.name.lower().endswith((".cnf", ".dimacs", ".wcnf"))
    return named or re.search(r"(?im)^[ \t]*p[ \t]+w?cnf[ \t]", source.text) is not None


def read_dimacs(source: Source) -> Clauses:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source, self._text = source, plain(source.text)
        self._clauses: list[tuple[int, ...]] = []
        self._starts: list[int] = []
        """The offset of each clause, and of the open one."""
        self._open: list[int] = []
        self._header: re.Match[str] | None = None
        self._is_past_variables = False

    def read(self) -> Clauses:
        for line in re.finditer(r"\S[^\n]*", self._text):
            if line[0].startswith("%") and (self._clauses or self._open):
                self._check_trailer(line.end())
                break
            if line[0][0] in "pP":
                self._read_header(line)
            elif not line[0].startswith("%"):
                self._read_literals(line)
        return self._finished()

    def _error(self, message: str, offset: int, *notes: str) -> PBPError:
        return PBPError(message, self._source.location(offset), map(Note, notes))

    def _warn(self, message: str, offset: int) -> None:
        warnings.warn(PBPWarning(message, self._source.location(offset)), stacklevel=2)

    def _read_header(self, line: re.Match[str]) -> None:
        if self._header or self._starts:
            raise self._error("the line 'p cnf' must come once, before the clauses", line.start())
        self._header = _HEADER.fullmatch(self._text, *line.span())
        if not self._header:
            note = "formulas with weights, and other DIMACS formats, are not read"
            raise self._error("expected 'p cnf VARIABLES CLAUSES'", line.start(), note)

    def _read_literals(self, line: re.Match[str]) -> None:
        for word in re.finditer(r"\S+", line[0]):
            at = line.start() + word.start()
            if _COMMENT.match(word[0]):
                return
            if not _LITERAL.fullmatch(word[0]):
                note = "a clause is whole numbers and a closing 0, and a comment starts with 'c'"
                raise self._error(f"expected a literal, not {word[0][:40]!r}", at, note)
            if not self._open:
                self._starts.append(at)
            if literal := int(word[0]):
                self._check_variable(abs(literal), at)
                self._open.append(literal)
            else:
                self._close()

    def _close(self) -> None:
        self._clauses.append(tuple(self._open))
        self._open.clear()

    def _check_variable(self, variable: int, offset: int) -> None:
        if self._header and variable > int(self._header[1]) and not self._is_past_variables:
            self._is_past_variables = True
            declared = counted(int(self._header[1]), "variable")
            self._warn(f"the header announces {declared}, but this is variable {variable}", offset)

    def _check_trailer(self, offset: int) -> None:
        """SATLIB's files end with `%` and `0`."""
        more = re.compile(r"(?m)^[ \t]*(?![cC%]|0\s*$)(\S)").search(self._text, offset)
        if more:
            raise self._error("the formula goes on after the '%' that ends it", more.start(1))

    def _finished(self) -> Clauses:
        clauses, header = self._clauses, self._header
        if header is None and not self._starts:
            raise PBPError(f"{self._source.name} holds no clauses")
        announced = int(header[2]) if header else None
        if self._open:
            # The format lets the last clause go without its 0, but so does a file that is cut off.
            if announced != len(clauses) + 1:
                raise self._error("this clause has no closing 0", self._starts[-1])
            self._close()
        elif clauses and not clauses[-1] and announced != len(clauses):
            clauses.pop()  # Some files end with a lone 0.
        if () in clauses:
            self._warn("this clause is empty, so it never holds", self._starts[clauses.index(())])
        if header is None:
            self._warn("the line 'p cnf VARIABLES CLAUSES' is missing", self._starts[0])
        elif announced != len(clauses):
            counts = f"{counted(int(header[2]), 'clause')}, but the file has {len(clauses):,}"
            self._warn(f"the header announces {counts}", header.start(2))
        return Clauses(clauses)
