"""What the text of one cell of a sheet may be meant as."""

from __future__ import annotations

import re

from pbp_tools.params.numbers import NotNumericError, read_number

GROUPED = {
    mark: re.compile(
        rf"[-+]?(?:[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|\d*)(?:[{mark}]\d+)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
"""Decimal mark → the numbers that are written with it, and maybe with marks between thousands."""
_LETTER = re.compile(r"[^\W\d_]")
_VALUE = re.compile(
    r"(?i:[^\w]*(?:\d|(?:nan|inf|infinity|n/?a|null|none|true|false|pi|π)\b(?! \w)))"
    r"|#[^\Wa-z][^\sa-z]*$|\w+: ?5\d\d$"
)
"""The last two are the errors of spreadsheets, in any language: `#NV`, `#DIV/0!`, `Err:502`."""
_UNIT = re.compile(r"[\[(](?!(?:[-+\d.,]*\d|(?i:n/?a|nan))[\])]).*[\])]|%|°.?|1/[^\W\d]+")


def is_unit(cell: str) -> bool:
    return _UNIT.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether it starts as a value does, be it a faulty one."""
    return _VALUE.match(cell) is not None and not is_unit(cell)


def is_text(cell: str) -> bool:
    return is_unit(cell) or (_LETTER.search(cell) is not None and not is_value(cell))


def is_number(cell: str) -> bool:
    try:
        read_number(cell)
    except NotNumericError:
        return cell[-1:].isdigit() and any(form.fullmatch(cell) for form in GROUPED.values())
    return True
