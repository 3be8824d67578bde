"""Shows errors and warnings on standard error, with their source line, and never a traceback."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress

from xdsl.utils.exceptions import DiagnosticException, ParseError

from pbp_dialect.errors import Note, PBPError, PBPWarning
from pbp_passes.options import OptionError
from pbp_tools.files import PROGRAM_EXTENSIONS, check_distinct
from pbp_tools.frontend.mlir import located
from pbp_tools.frontend.source import Source

_LINE_WIDTH = 120
_MESSAGE_WIDTH = 500


class Diagnostics:
    def __init__(self, output: str | None = None) -> None:
        self.output = output
        """The file that the command will write, which must be none that it reads."""
        self._sources: dict[str, Source] = {}
        self._shown: set[Note] = set()

    def open(self, path: str) -> Source:
        check_distinct(path, self.output)
        source = Source.open(path)
        self._sources[source.name] = source
        return source

    def run(self, command: Callable[[], int | None]) -> int:
        """The exit status: 1 for a fault in the input, 2 for one in the command line."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("always", PBPWarning)
                warnings.showwarning = self._warn
                return command() or 0
        except PBPError as error:
            failure = error
        except ParseError as error:
            failure = located(error)
        except MemoryError:
            failure = None
        except DiagnosticException as error:
            failure = PBPError(str(error))
        except OSError:
            raise
        except Exception as error:
            if os.environ.get("PBP_TRACEBACK"):
                raise
            note = Note("please report this; PBP_TRACEBACK=1 shows where it happened")
            failure = PBPError(f"internal error: {type(error).__name__}: {error}", None, [note])
        # Made only here, when the traceback no longer holds on to the memory.
        failure = failure or PBPError("out of memory", None, [Note("choose a smaller n")])
        self.show(Note(failure.message, failure.location), "error")
        for note in failure.notes:
            _print(note.format())
        return 2 if isinstance(failure, OptionError) else 1

    def _warn(self, message: Warning | str, *_: object, **__: object) -> None:
        is_ours = isinstance(message, PBPWarning)
        note = Note(message.message, message.location) if is_ours else Note(str(message))
        if note not in self._shown:
            self._shown.add(note)
            self.show(note, "warning")

    def show(self, note: Note, severity: str) -> None:
        _print(note.format(severity))
        if note.location is None:
            return
        file, number, column = note.location
        if line := self._line(file, number):
            start = max(0, column - 1 - _LINE_WIDTH // 2) if len(line) > _LINE_WIDTH else 0
            _print(line[start : start + _LINE_WIDTH])
            _print(" " * min(column - 1 - start, _LINE_WIDTH) + "^")

    def _line(self, file: str, number: int) -> str | None:
        # A stored location can name any path, so only a program's file is opened for it.
        is_program = file.lower().endswith(PROGRAM_EXTENSIONS) and os.path.isfile(file)
        if is_program and file not in self._sources:
            with suppress(PBPError):
                self.open(file)
        return self._sources[file].line(number) if file in self._sources else None


def _print(line: str) -> None:
    # The user's text may hold control characters, which a terminal would obey.
    text = "".join(c if c.isprintable() else " " for c in line[:_MESSAGE_WIDTH])
    erase_progress = "\r\033[K" if sys.stderr.isatty() else ""
    sys.stdout.flush()
    print(erase_progress + text, file=sys.stderr)
