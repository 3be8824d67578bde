"""Where the headings of a sheet end and its entries begin. A doubtful row gets a warning."""

from __future__ import annotations

import re
from itertools import takewhile

from pbp_dialect.errors import PBPError
from pbp_tools.params.cells import is_number, is_text, is_unit, is_value
from pbp_tools.params.rows import Row, Rows

OVER_LABELS = re.compile(r"(?i)(?:name|label|key|id|index|note|comment|description|unit)s?")
_OVER_NUMBERS = re.compile(r"(?i)values?|data")
_YEAR = re.compile(r"(?:19|20)\d\d")
_LONGEST_UNIT = 3


def split(sheet: Rows, name: str) -> tuple[list[Row], list[Row]]:
    """The headings, and the rows of entries, for the parameter `name`."""
    rows = list(sheet.rows)
    # In a lone column, `""` is how a missing entry differs from an empty row.
    while rows and not any(rows[-1].cells) and len(rows[-1].cells) > 1:
        rows.pop()
    top = list(takewhile(lambda row: row.is_heading or not any(row.cells), rows))
    if len(top) == len(rows):
        raise PBPError(f"{sheet.source.name} holds no numbers")
    above = [row for row in top if any(row.cells)]
    body = rows[rows.index(above[-1]) + 1 :] if above else rows
    if not above and _starts_with_numbers_as_headings(sheet, body):
        return body[:1], body[1:]
    if above and body[1:] and set(body[0].cells) <= {"", "-"} and is_text(body[1].cells[0]):
        # Among labelled rows, one without a label gives the units, where a dash means none.
        return above, body[1:]
    while above and _are_adjacent(above[-1], body[0]) and _is_entry(sheet, above, body, name):
        body.insert(0, above.pop())
    return above, body


def _are_adjacent(upper: Row, lower: Row) -> bool:
    return upper.line + upper.text.count("\n") + 1 == lower.line


def _is_entry(sheet: Rows, above: list[Row], body: list[Row], name: str) -> bool:
    """Whether the last row without numbers is an entry whose number is missing or spoilt."""
    row, upper = above[-1], above[-2] if above[1:] else None
    first = next((each.cells for each in body if any(map(is_value, each.cells))), ())
    if len(row.cells) != len(first) or (len(body) == 1 and len(first) > 2):
        return False
    pairs = list(zip(row.cells, first, strict=True))
    has_label = any(own and is_text(cell) for own, cell in pairs)
    over_numbers = [own for own, cell in pairs if own and not is_text(cell)]
    if not over_numbers:
        return has_label
    if not upper or len(upper.cells) != len(first) or not _are_adjacent(upper, row):
        return False

    def names_columns(row: Row) -> bool:
        words = (OVER_LABELS, _OVER_NUMBERS, re.compile(re.escape(name), re.IGNORECASE))
        return any(word.fullmatch(cell) for word in words for cell in row.cells)

    if not all(upper.cells) or names_columns(row) or all(map(is_unit, filter(None, row.cells))):
        return False
    may_be_units = all(
        is_unit(cell) or (is_text(cell) and len(cell) <= _LONGEST_UNIT) for cell in over_numbers
    )
    ends_in_number = any(re.search(r" [-+]?\d[\d.]*\W*$", cell) for cell in over_numbers)
    if names_columns(upper) and (ends_in_number or (has_label and not may_be_units)):
        return True
    sheet.warn("this row is taken as a heading, not as an entry", row)
    return False


def _starts_with_numbers_as_headings(sheet: Rows, rows: list[Row]) -> bool:
    """A year may head a column, and a data frame without names numbers its columns from 0."""
    first, *others = rows
    if not others:
        return False
    if first.cells == ["", *map(str, range(len(first.cells) - 1))] != [""]:
        return True
    if OVER_LABELS.fullmatch(first.cells[0]):
        sheet.warn("this row is taken as a heading, not as an entry", first)
        return True
    is_numbering = first.cells == list(map(str, range(len(first.cells))))
    has_lone_year = any(
        _YEAR.fullmatch(cell) and not any(_is_large(row.cell(column)) for row in others)
        for column, cell in enumerate(first.cells)
    )
    if has_lone_year or (is_numbering and sheet.source.name.lower().endswith((".csv", ".tsv"))):
        message = (
            "the first row is taken as an entry; remove it if it is a heading, or put one above"
        )
        sheet.warn(message, first)
    return False


def _is_large(cell: str) -> bool:
    return is_number(cell) and re.match(r"-?\d{4}", cell) is not None
