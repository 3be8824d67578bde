"""Errors and warnings that point into the user's source."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xdsl.dialects.builtin import FileLineColLoc, IntAttr, StringAttr
from xdsl.ir import Operation
from xdsl.utils.exceptions import DiagnosticException
from xdsl.utils.lexer import Location

_CHAIN_ENDS = 3
_SHOWN_DIGITS = 24


class Note(NamedTuple):
    message: str
    location: Location | None = None

    def format(self, severity: str = "note") -> str:
        prefix = f"{self.location}: " if self.location else ""
        return f"{prefix}{severity}: {self.message}"


class PBPError(DiagnosticException):
    """A fault in the user's program, options or files."""

    def __init__(
        self, message: str, at: Operation | Location | None = None, notes: Iterable[Note] = ()
    ) -> None:
        super().__init__(message)
        self.message = message
        self.location = locate(at) if isinstance(at, Operation) else at
        self.notes = list(notes)

    def __str__(self) -> str:
        headline = Note(self.message, self.location).format("error")
        return "\n".join([headline, *(note.format() for note in self.notes)])


class TooLargeError(PBPError):
    """A circuit that would be larger than `max-gates`."""


class MissingExtraError(PBPError, ImportError):
    """An optional library that is missing, or too old."""


class WorkError(PBPError):
    """A program that has too many rounds or instances to go through."""


class PBPWarning(UserWarning):
    """Something that the user should know about a result that is still right."""

    def __init__(self, message: str, location: Location | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.location = location

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


def spell_count(gates: float) -> str:
    return f"{int(gates):,}" if gates < 1e15 else f"{min(gates, 1e308):.3g}"


def too_large(gates: float, max_gates: int, at: Operation, bound: str = "") -> TooLargeError:
    size = f"the circuit would have {bound}{spell_count(gates)} gates"
    note = Note("raise max-gates to build it anyway")
    return TooLargeError(f"{size}, more than max-gates={max_gates}", at, [note])


def warn(message: str, at: Operation) -> None:
    warnings.warn(PBPWarning(message, locate(at)), stacklevel=2)


def locate(op: Operation | None) -> Location | None:
    """The source position of `op`, or of the nearest op around it that has one."""
    while op is not None:
        if isinstance(at := op.location, FileLineColLoc):
            return Location(at.filename.data, at.line.data, at.column.data)
        op = op.parent_op()
    return None


def location_attr(location: Location) -> FileLineColLoc:
    return FileLineColLoc(StringAttr(location.file), IntAttr(location.line), IntAttr(location.col))


def call_chain(calls: Sequence[tuple[str, Operation]]) -> list[Note]:
    """Notes for (callee, call) pairs, innermost first, without the middle of a long chain."""

    def notes(part: Sequence[tuple[str, Operation]]) -> list[Note]:
        return [Note(f"in {callee}, called here", locate(call)) for callee, call in part]

    hidden = len(calls) - 2 * _CHAIN_ENDS
    if hidden < 2:
        return notes(calls)
    gap = Note(f"... {hidden:,} more calls ...")
    return [*notes(calls[:_CHAIN_ENDS]), gap, *notes(calls[-_CHAIN_ENDS:])]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def abridged(value: object) -> str:
    """A value as a message shows it: a long number loses its middle."""
    text = str(value)
    return text if len(text) <= _SHOWN_DIGITS else f"{text[:8]}...{text[-8:]}"


def suggestion(word: str, known: Iterable[str]) -> list[Note]:
    """A note that names the known word closest to a misspelt one, if any is close."""
    from difflib import get_close_matches

    spellings = {name.lower(): name for name in known}
    close = get_close_matches(word.lower()[:100], spellings, n=1)
    return [Note(f"did you mean '{spellings[name]}'?") for name in close]
