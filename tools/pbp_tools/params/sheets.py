"""
One row or one column of numbers, as spreadsheets save them and as people type them.

A misread entry gives a wrong circuit without a word. So where a sheet has two readings, it is
refused, or a warning says which was taken.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from pbp_dialect.errors import Note, PBPError, counted, suggestion
from pbp_tools.frontend.source import Source
from pbp_tools.params import headings
from pbp_tools.params.cells import GROUPED, is_number, is_text
from pbp_tools.params.headings import OVER_LABELS
from pbp_tools.params.numbers import NotNumericError, Number, Value, doubt_of_bits, read_number
from pbp_tools.params.rows import Row, Rows

_NUMBERING = re.compile(r"(?i)|id|index|row|no\.?|nr\.?")
_SUMMARY = re.compile(r"(?i)(?:grand )?(?:totals?|sum|mean|average|summe|gesamt|somme):?")
_ROUNDED = re.compile(r"-?\d[.,]\d{1,5}E\+(?:1[1-9]|[2-9]\d)")
_ENDS_IN_NUMBER = re.compile(r"[:= ][\[({]?[-+]?\.?\d[\w.]*$")
_DECIMAL_COMMAS = "if these commas are decimal commas, add a first line: sep=;"


class _Cell(NamedTuple):
    row: Row
    column: int

    @property
    def text(self) -> str:
        return self.row.cell(self.column)


def read_sheet(source: Source, name: str, column: str | None) -> Value:
    """A table, but for a lone number in a file that is no spreadsheet's."""
    sheet = _Sheet(source, name, column)
    numbers = sheet.numbers(sheet.chosen(name, column))
    is_lone = len(numbers) == 1 and not source.name.lower().endswith((".csv", ".tsv"))
    return next(iter(numbers)) if is_lone else numbers


class _Sheet(Rows):
    def __init__(self, source: Source, name: str, column: str | None) -> None:
        super().__init__(source)
        self.headings, self.body = headings.split(self, column or name)
        self.names = self.headings[-1].cells if self.headings else []
        self.filled = [row for row in self.body if any(row.cells)]

    def chosen(self, name: str, column: str | None) -> list[_Cell]:
        """The column asked for or named after the parameter, or the only row or column."""
        width, key = max(len(row.cells) for row in self.body), (column or name).casefold()
        is_titled_row = len(self.filled) == 1 and len(self.names) == 1 < width
        for heading in reversed(self.headings) if column or not is_titled_row else ():
            names = [cell.casefold() for cell in heading.cells]
            is_title = heading.cells is not self.names and sum(map(bool, names)) == 1 < width
            if names.count(key) == 1 and not is_title:
                return self._column_under(heading, names.index(key))
        if column is not None:
            if not re.fullmatch("[1-9][0-9]{0,8}", column) or int(column) > width:
                numbers = Note(f"give a heading, or a number from 1 to {width}")
                is_repeated = key in map(str.casefold, self.names)
                notes = [] if is_repeated else suggestion(column, self.names)
                message = f"{self.source.name} has no single column '{column}'"
                raise PBPError(message, None, notes or [numbers])
            return self._column(int(column) - 1)

        columns = [index for index in range(width) if self._may_hold_numbers(index)]
        if len(self.filled) == 1 and columns:
            self._warn_of_row(self.filled[0], columns)
        if len(columns) == 1:
            self._warn_of_empty_columns(columns[0])
            return self._column(columns[0])
        if len(self.filled) == 1 and columns:
            if is_titled_row:
                self._check_row_is_no_number(self.filled[0])
            return [_Cell(self.filled[0], index) for index in range(columns[0], columns[-1] + 1)]
        raise self._several(name, columns)

    def _column(self, index: int) -> list[_Cell]:
        last = self.body[-1]
        for column, text in enumerate(last.cells):
            if _SUMMARY.fullmatch(text):
                message = "this row sums up the others, and is no entry: remove it"
                raise self.error(message, last, column)
        # In a lone column, `""` is how a missing entry differs from an empty row.
        return [_Cell(row, index) for row in self.body if any(row.cells) or len(row.cells) == 1]

    def _column_under(self, heading: Row, index: int) -> list[_Cell]:
        """A row with more cells than there are headings may have a number that was cut in two."""
        width = len(heading.cells)
        for row in self.body:
            if any(row.cells[width:]) and any(map(is_number, row.cells[index + 1 :])):
                message = f"this row has {len(row.cells)} cells, under {counted(width, 'heading')}"
                note = "put a cell in quotes if it holds the separator"
                raise self.error(message, row, width, note)
        return self._column(index)

    def _check_row_is_no_number(self, row: Row) -> None:
        if any(form.fullmatch(text := row.text.strip()) for form in GROUPED.values()):
            message = f"{text} could be one number or {len(row.cells)}"
            if len(row.cells) == 2:
                note = "write a decimal with a point, or two numbers as a [list]"
                raise self.error(message, row, 0, note)
            self.warn(f"{message}, and is taken as {len(row.cells)}", row)

    def _may_hold_numbers(self, index: int) -> bool:
        """Labels may start with a digit, but some are plain text, and none is a number."""
        texts = [text for row in self.filled if (text := row.cell(index))]
        if self.names[1:] and _NUMBERING.fullmatch(self._name(index)) and self.filled[0].cells[1:]:
            counts = [[str(first + k) for k in range(len(self.filled))] for first in (0, 1)]
            if texts in counts:
                return False
        return any(map(is_number, texts)) or (bool(texts) and not any(map(is_text, texts)))

    def _name(self, index: int) -> str:
        return "".join(self.names[index : index + 1])

    def _warn_of_empty_columns(self, taken: int) -> None:
        for index, name in enumerate(self.names):
            is_empty = name and not any(row.cell(index) for row in self.filled)
            if is_empty and self._name(taken) and not OVER_LABELS.fullmatch(name):
                message = f"the column '{name}' is empty, so '{self._name(taken)}' is taken"
                self.warn(message, self.headings[-1], index)

    def _warn_of_row(self, row: Row, columns: list[int]) -> None:
        """The only row may lose an entry at either end, or gain its total."""
        first, last = columns[0], columns[-1]
        if first and not self.names[1:] and _ENDS_IN_NUMBER.search(label := row.cell(first - 1)):
            self.warn(f"{label[:40]!r} is taken as a label, with its number", row, first - 1)
        for index, name in enumerate(self.names if first < last and self.names[1:] else ()):
            is_beside = not first <= index <= last
            if is_beside and name and not row.cell(index) and not OVER_LABELS.fullmatch(name):
                self.warn(f"the column '{name}' is empty, so it is left out", row, index)
            elif index == last and _SUMMARY.fullmatch(name):
                self.warn(f"the column '{name}' is taken as an entry", row, index)

    def _several(self, name: str, columns: list[int]) -> PBPError:
        if not columns:
            return PBPError(f"{self.source.name} holds no numbers")
        choice = self._name(columns[-1]) or columns[-1] + 1
        notes = [f"choose a column, as in {name}=@{self.source.name}:{choice}"]
        if self.separator == "," and len(columns) == 2 and not self.names[1:]:
            notes.append(_DECIMAL_COMMAS)
        else:
            notes.append("for a table of tables, write the rows as [[1, 2], [3, 4]]")
        shape = f"{counted(len(self.filled), 'row')} and {counted(len(columns), 'column')}"
        widest = max(self.filled, key=lambda row: len(row.cells))
        message = f"a sheet gives one row or one column, but this has {shape}"
        return self.error(message, widest, columns[1], *notes)

    def numbers(self, cells: Sequence[_Cell]) -> tuple[Number, ...]:
        mark = self._decimal_mark(cells)
        numbers: list[Number] = []
        for cell in cells:
            text = cell.text
            if not text.isdigit() and GROUPED[mark].fullmatch(text):
                text = re.sub(f"[^-+\\deE{mark}]", "", text).replace(mark, ".")
            try:
                numbers.append(read_number(text))
            except NotNumericError as error:
                message = str(error) if text else "an entry is missing here"
                notes = error.notes
                if GROUPED["," if mark == "." else "."].fullmatch(text) and text.strip("-+"):
                    notes = [Note(f"other numbers here have '{mark}' as their decimal mark")]
                raise PBPError(message, self.location(*cell), notes) from None
        for cell in [cell for cell in cells if _ROUNDED.fullmatch(cell.text)][:1]:
            self.warn(
                f"a spreadsheet may have rounded {cell.text}; save long numbers as text", *cell
            )
        if doubt := doubt_of_bits([cell.text for cell in cells]):
            self.warn(doubt[1], *cells[doubt[0]])
        return tuple(numbers)

    def _decimal_mark(self, cells: Sequence[_Cell]) -> str:
        """By the first number that can be read in only one way, or else by the separator."""
        usual = "," if self.separator == ";" and ";" in self.source.text else "."
        doubtful: _Cell | None = None
        for cell in (cell for cell in cells if "," in cell.text or "." in cell.text):
            marks = [mark for mark, form in GROUPED.items() if form.fullmatch(cell.text)]
            if len(marks) == 1:
                return marks[0]
            if marks and usual not in cell.text:
                doubtful = doubtful or cell
        if doubtful is None:
            return usual
        whole, decimal = re.sub("[.,]", "", doubtful.text), doubtful.text.replace(",", ".")
        note = "save the numbers without marks between thousands, or with a fourth decimal"
        message = f"{doubtful.text} could mean {whole} or the decimal {decimal}"
        raise self.error(message, doubtful.row, doubtful.column, note)
