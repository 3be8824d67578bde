"""
One row or one column of numbers, as spreadsheets save them and as people type them.

A misread entry gives a wrong circuit without a word, so what could mean two things is refused.
"""

from __future__ import annotations

import csv
import re
import warnings
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

from xdsl.utils.lexer import Location

from pbp_dialect.errors import Note, PBPError, PBPWarning, counted, suggestion
from pbp_tools.frontend.source import Source, plain
from pbp_tools.params.numbers import NotNumericError, Number, Value, read_number

_SEPARATORS = ";\t|,"
"""In order of precedence: among the others, a comma is part of a number."""
_COMMENT = re.compile(r"\s*(?://|```|#(?![A-Z/0]+[!?]|N/A|#*\s*$))")
_WORD = re.compile(r"[^\W\d_]")
_VALUE = re.compile(
    r"(?i)[^\w]*(?:\d|(?:nan|inf|infinity|n/?a|null|none|true|false|pi|π)\b(?! \w))|#[A-Z]"
)
"""The start of what is meant as a value, be it a faulty one, and so is no heading."""
_GROUPED = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|\d*)(?:[{mark}]\d+)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
"""Decimal mark → the numbers that are written with it, and maybe with marks between thousands."""
_NUMBERING = re.compile(r"(?i)|id|index|row|no\.?|nr\.?")
_SUMMARY = re.compile(r"(?i)(?:grand )?(?:totals?|sum|mean|average|summe|gesamt|somme):?")
_ROUNDED = re.compile(r"-?\d[.,]\d{1,5}E\+(?:1[1-9]|[2-9]\d)")


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Cell(NamedTuple):
    row: _Row
    column: int

    @property
    def text(self) -> str:
        return self.row.cells[self.column] if self.column < len(self.row.cells) else ""


def read_sheet(source: Source, name: str, column: str | None) -> Value:
    """A table, but for a lone number in a file that is no spreadsheet's."""
    sheet = _Sheet(source)
    numbers = sheet.numbers(sheet.chosen(name, column))
    is_lone = len(numbers) == 1 and not source.name.lower().endswith((".csv", ".tsv"))
    return next(iter(numbers)) if is_lone else numbers


def _is_text(cell: str) -> bool:
    return _WORD.search(cell) is not None and not _VALUE.match(cell)


def _is_heading(line: str) -> bool:
    cells = [cell.strip(' "') for cell in re.split(f"[{_SEPARATORS}]", line)]
    return any(map(_is_text, cells)) and not any(map(_VALUE.match, cells))


class _Sheet:
    def __init__(self, source: Source) -> None:
        self.source = source
        texts = re.sub(r"[^\S\t\n]", " ", plain(source.text)).split("\n")
        stated = re.fullmatch(f'"?sep=([{_SEPARATORS}])"? *', texts[0])
        lines = {
            number: text
            for number, text in enumerate(texts, 1)
            if text.strip(_SEPARATORS + " ") and not _COMMENT.match(text)
        }
        if stated:
            del lines[1]
        filled = [number for number, text in lines.items() if text.strip(_SEPARATORS + ' "')]
        above = list(takewhile(lambda number: _is_heading(lines[number]), filled))
        if above == filled:
            raise PBPError(f"{source.name} holds no numbers")
        if above[1:] and re.search(r" [-+]?\d[\d.]*\W*$", lines[above[-1]]):
            # Under a heading, this is more likely a spoilt entry than a second heading.
            above.pop()
        header = max(above, default=0)
        body = {number: text for number, text in lines.items() if header < number <= filled[-1]}

        heading = lines.get(header) if header + 1 in body else None
        self.separator = stated[1] if stated else _separator(list(body.values()), heading)
        self.names = self._row(header, lines[header]).cells if above else []
        self.rows = [self._row(number, text) for number, text in body.items()]
        if not above and self._starts_with_numbered_columns():
            self.names = self.rows.pop(0).cells
        while header + 1 == self.rows[0].line and header in above:
            upper = self._row(header - 1, lines[header - 1]) if header - 1 in above else None
            if not self._is_entry(row := self._row(header, lines[header]), upper):
                break
            self.rows.insert(0, row)
            header, self.names = header - 1, upper.cells if upper else []

    def _is_entry(self, row: _Row, upper: _Row | None) -> bool:
        """
        Whether a row without numbers is a label whose number is missing, and no heading: it has no
        name for any column of numbers, or the row above it already names every column.
        """
        first = next((each.cells for each in self.rows if any(map(_VALUE.match, each.cells))), ())
        if len(row.cells) != len(first) or (len(self.rows) == 1 and len(first) > 2):
            return False
        pairs = list(zip(row.cells, first, strict=True))
        if not any(own and _is_text(cell) for own, cell in pairs):
            return False
        is_named = upper is not None and len(upper.cells) == len(first) and all(upper.cells)
        return is_named or not any(own for own, cell in pairs if not _is_text(cell))

    def _row(self, number: int, text: str) -> _Row:
        if self.separator is None:
            return _Row(number, [cell.strip('"') for cell in text.split()])
        try:
            quoted = csv.reader([text], delimiter=self.separator, skipinitialspace=True)
            cells = next(quoted) if '"' in text else text.split(self.separator)
        except csv.Error as error:
            raise PBPError(str(error), Location(self.source.name, number, 1)) from None
        return _Row(number, [cell.strip() for cell in cells])

    def _starts_with_numbered_columns(self) -> bool:
        """A data frame without names writes `,0` above its index and its column."""
        first, *others = self.rows
        return bool(others) and first.cells == ["", *map(str, range(len(first.cells) - 1))] != [""]

    def chosen(self, name: str, column: str | None) -> list[_Cell]:
        """The column asked for or named after the parameter, or the only row or column."""
        names = [heading.casefold() for heading in self.names]
        width = max(len(row.cells) for row in self.rows)
        if names.count(key := (column or name).casefold()) == 1:
            return self._column(names.index(key))
        if column is not None:
            if not re.fullmatch("[1-9][0-9]{0,8}", column) or int(column) > width:
                numbers = Note(f"give a heading, or a number from 1 to {width}")
                notes = suggestion(column, self.names) if key not in names else []
                message = f"{self.source.name} has no single column '{column}'"
                raise PBPError(message, None, notes or [numbers])
            return self._column(int(column) - 1)

        filled = [row for row in self.rows if any(row.cells)]
        columns = [index for index in range(width) if self._may_hold_numbers(index, filled)]
        if len(columns) == 1:
            return self._column(columns[0])
        if len(filled) == 1 and columns:
            return [_Cell(filled[0], index) for index in range(columns[0], columns[-1] + 1)]
        raise self._several(name, columns, filled)

    def _column(self, index: int) -> list[_Cell]:
        last = self.rows[-1]
        for cell in (_Cell(last, other) for other in range(len(last.cells))):
            if _SUMMARY.fullmatch(cell.text):
                message = "this row sums up the others, and is no entry: remove it"
                raise PBPError(message, self._location(cell))
        # In a lone column, `""` is how a missing entry differs from an empty row.
        return [_Cell(row, index) for row in self.rows if any(row.cells) or len(row.cells) == 1]

    def _may_hold_numbers(self, index: int, rows: Sequence[_Row]) -> bool:
        texts = [text for row in rows if (text := _Cell(row, index).text)]
        heading = "".join(self.names[index : index + 1])
        if self.names[1:] and _NUMBERING.fullmatch(heading) and len(rows[0].cells) > 1:
            counts = [[str(first + k) for k in range(len(rows))] for first in (0, 1)]
            if texts in counts:
                return False
        return not all(map(_is_text, texts)) if texts else bool(heading)

    def _several(self, name: str, columns: list[int], rows: Sequence[_Row]) -> PBPError:
        if not columns:
            return PBPError(f"{self.source.name} holds no numbers")
        last = columns[-1]
        choice = "".join(self.names[last : last + 1]) or last + 1
        notes = [Note(f"choose a column, as in {name}=@{self.source.name}:{choice}")]
        if self.separator == "," and len(columns) == 2 and not self.names[1:]:
            notes.append(Note("if these commas are decimal commas, add a first line: sep=;"))
        else:
            notes.append(Note("to read all the numbers row by row, write them as one [list]"))
        shape = f"{counted(len(rows), 'row')} and {counted(len(columns), 'column')}"
        widest = max(rows, key=lambda row: len(row.cells))
        message = f"a table is one row or one column, but this has {shape}"
        return PBPError(message, self._location(_Cell(widest, columns[1])), notes)

    def numbers(self, cells: Sequence[_Cell]) -> tuple[Number, ...]:
        mark = self._decimal_mark(cells)
        numbers: list[Number] = []
        for cell in cells:
            text = cell.text
            if not text.isdigit() and _GROUPED[mark].fullmatch(text):
                text = re.sub(f"[^-+\\deE{mark}]", "", text).replace(mark, ".")
            try:
                numbers.append(read_number(text))
            except NotNumericError as error:
                message = str(error) if text else "an entry is missing here"
                notes = error.notes
                if _GROUPED["," if mark == "." else "."].fullmatch(text) and text.strip("-+"):
                    notes = [Note(f"other numbers here have '{mark}' as their decimal mark")]
                raise PBPError(message, self._location(cell), notes) from None
        for cell in [cell for cell in cells if _ROUNDED.fullmatch(cell.text)][:1]:
            message = f"a spreadsheet may have rounded {cell.text}; save long numbers as text"
            warnings.warn(PBPWarning(message, self._location(cell)), stacklevel=2)
        return tuple(numbers)

    def _decimal_mark(self, cells: Sequence[_Cell]) -> str:
        """By the first number that can be read in only one way, or else by the separator."""
        usual = "," if self.separator == ";" and ";" in self.source.text else "."
        doubtful: _Cell | None = None
        for cell in (cell for cell in cells if "," in cell.text or "." in cell.text):
            marks = [mark for mark, form in _GROUPED.items() if form.fullmatch(cell.text)]
            if len(marks) == 1:
                return marks[0]
            if marks and usual not in cell.text:
                doubtful = doubtful or cell
        if doubtful is None:
            return usual
        whole, decimal = re.sub("[.,]", "", doubtful.text), doubtful.text.replace(",", ".")
        note = Note("save the numbers without marks between thousands, or with a fourth decimal")
        message = f"{doubtful.text} could mean {whole} or the decimal {decimal}"
        raise PBPError(message, self._location(doubtful), [note])

    def _location(self, cell: _Cell) -> Location:
        line, offset = plain(self.source.line(cell.row.line) or ""), 0
        for text in cell.row.cells[: cell.column]:
            offset = max(offset, line.find(text, offset)) + len(text) + 1
        offset = min(max(offset, line.find(cell.text, offset)), len(line))
        return Location(self.source.name, cell.row.line, offset + 1)


def _separator(lines: Sequence[str], heading: str | None) -> str | None:
    """None for spaces. `heading` is the line just above the others, if that is text."""
    unquoted = [re.sub('"[^"]*"', "", line) for line in lines]
    headed = [each for each in _SEPARATORS if each in (heading or "")]
    everywhere = [each for each in headed if all(each in line for line in unquoted)]
    for separator in [*everywhere, *_SEPARATORS]:
        if any(separator in line for line in unquoted):
            # Where commas are decimal, one column needs no semicolon. Its heading gives it away.
            is_one_column = separator == "," and heading and "," not in heading and lines[1:]
            is_decimal = is_one_column and all(_GROUPED[","].fullmatch(x.strip()) for x in lines)
            return ";" if is_decimal else separator
    is_spaced = any(" " in line.strip() for line in unquoted)
    return None if is_spaced and not any(map(_is_text, lines)) else ","
