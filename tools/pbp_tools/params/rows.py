"""Cuts the text of a sheet into rows of cells, by the `csv` module's rules for quotes."""

from __future__ import annotations

import csv
import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from xdsl.utils.lexer import Location

from pbp_dialect.errors import Note, PBPError, PBPWarning
from pbp_tools.frontend.source import Source, plain
from pbp_tools.params.cells import GROUPED, is_number, is_text, is_value

_SEPARATORS = ";\t|,"
"""In order of precedence: among the others, a comma is part of a number."""
_STARTS_CELL = rf"(?<![^\n{_SEPARATORS}]) *"
_QUOTED = re.compile(rf'{_STARTS_CELL}"(?:[^"]|"")*+"')
_RECORD = re.compile(rf"(?: *(?://|#[ #])[^\n]*|(?:{_QUOTED.pattern}|[^\n])*+)\n")
_OPEN_QUOTE = re.compile(f'{_STARTS_CELL}"')
_COMMENT = re.compile(r"\s*(?://|```|#(?!#*\s*$))")
_THIN = "\u00a0\u2007\u2009\u202f"
_THOUSANDS = re.compile(rf"(?<![\w.{_THIN}])\d{{1,3}}(?:[{_THIN}]\d{{3}})++(?![\d{_THIN}])")


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_heading(self) -> bool:
        return _is_heading(self.text)


class Rows:
    """The rows of a sheet, without comments and blank lines."""

    def __init__(self, source: Source) -> None:
        self.source = source
        records = dict(self._records())
        stated = re.fullmatch(f'"?sep=([{_SEPARATORS}])"? *', records.get(1, ""))
        if stated:
            del records[1]
        lines = {line: text for line, text in records.items() if not _COMMENT.match(text)}
        filled = [text for text in lines.values() if text.strip(_SEPARATORS + ' "')]
        above = list(takewhile(_is_heading, filled))
        body = filled[len(above) :] or [text for text in records.values() if text not in above]
        self.separator = stated[1] if stated else _separator(body, above[-1] if above else None)
        """None for spaces."""
        self.rows = [self._row(line, text) for line, text in lines.items()]
        marked = [(line, text) for line, text in records.items() if line not in lines]
        model = next((row for row in self.rows if any(map(is_number, row.cells))), None)
        self.rows += [row for each in marked if (row := self._marked_row(*each, model))]
        self.rows.sort()

    def _records(self) -> Iterator[tuple[int, str]]:
        """Lines, joined where a quoted cell runs on, with the number of the first."""
        text = _THOUSANDS.sub(lambda number: re.sub(r"\D", "'", number[0]), self.source.text)
        # Typeset quotes are text, unless a word processor has put them for all the plain ones.
        if '"' not in text:
            text = re.sub("[“„]([^“”„\n]*)[”“]", r'"\1"', text)
        text = re.sub(r"[^\S\t\n]", " ", plain(re.sub("[“”„]", "'", text)))
        if '"' not in text:
            records = text.split("\n")
        else:
            records = [record[:-1] for record in _RECORD.findall(text + "\n")]
        line = 1
        for record in records:
            if record.strip(_SEPARATORS + " "):
                yield line, record
            line += 1 + record.count("\n")

    def _row(self, line: int, text: str) -> Row:
        if '"' not in text:
            return Row(line, [cell.strip() for cell in text.split(self.separator)], text)
        try:
            if _OPEN_QUOTE.search(_QUOTED.sub("_", text)):
                raise csv.Error
            [cells] = csv.reader(
                (text if self.separator else text.strip()).splitlines(keepends=True),
                delimiter=self.separator or " ",
                skipinitialspace=True,
                # Text after the closing quote shows that a stray quote has swallowed some rows.
                strict="\n" in text,
            )
        except (csv.Error, ValueError):
            at = Location(self.source.name, line, text.find('"') + 1)
            raise PBPError("a quoted cell in this row does not end as it should", at) from None
        return Row(line, [" ".join(cell.split()) for cell in cells], text)

    def _marked_row(self, line: int, text: str, model: Row | None) -> Row | None:
        """A line that starts with `#` is a comment, unless that begins a label or an error."""
        try:
            row = self._row(line, text)
        except PBPError:
            return None
        first, *others = row.cells
        is_on_top = not self.rows or line < self.rows[0].line
        if not first.startswith("#"):
            return None
        if is_value(first) and first.isupper() and (not is_on_top or re.search("[!?/]|NV", first)):
            return row
        if model and len(row.cells) != len(model.cells):
            return None
        if not any(map(is_number, others)):
            return None
        if not first.startswith(("# ", "##")) and not (model and is_number(model.cells[0])):
            if not first[1:].isdigit():
                self.warn("this line is taken as a row, not as a comment", row)
            return row._replace(cells=[f"label {first}", *others])
        if not is_on_top:
            self.warn("this line is taken as a comment, not as a row", row)
        return None

    def location(self, row: Row, column: int = 0) -> Location:
        offset = 0
        for text in row.cells[:column]:
            offset = max(offset, row.text.find(text, offset)) + len(text) + 1
        before = row.text[: max(offset, row.text.find(row.cell(column), offset))].split("\n")
        return Location(self.source.name, row.line + len(before) - 1, len(before[-1]) + 1)

    def warn(self, message: str, row: Row, column: int = 0) -> None:
        warnings.warn(PBPWarning(message, self.location(row, column)), stacklevel=2)

    def error(self, message: str, row: Row, column: int, *notes: str) -> PBPError:
        return PBPError(message, self.location(row, column), map(Note, notes))


def _is_heading(record: str) -> bool:
    """Whichever the separator is."""
    whole = _QUOTED.sub(lambda cell: re.sub(f'[{_SEPARATORS}"\n]', " ", cell[0]), record)
    cells = [cell.strip(' "') for cell in re.split(f"[{_SEPARATORS}]", whole)]
    return any(map(is_text, cells)) and not any(map(is_value, cells))


def _separator(lines: Sequence[str], heading: str | None) -> str | None:
    """None for spaces. `heading` is the last line of text above the others."""
    unquoted = [_QUOTED.sub("", line) if '"' in line else line for line in lines]
    heading = heading and _QUOTED.sub("_", heading)
    headed = [each for each in _SEPARATORS if each in (heading or "")]
    everywhere = [each for each in headed if all(each in line for line in unquoted)]
    for separator in [*everywhere, *_SEPARATORS]:
        if any(separator in line for line in unquoted):
            # Where commas are decimal, one column needs no semicolon. Its heading gives it away.
            is_one_column = separator == "," and heading and "," not in heading and lines[1:]
            is_decimal = is_one_column and all(GROUPED[","].fullmatch(x.strip()) for x in lines)
            return ";" if is_decimal else separator
    is_spaced = any(" " in line.strip() for line in unquoted)
    return None if is_spaced and not any(map(is_text, lines)) else ","
