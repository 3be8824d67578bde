"""The rows that `pbp stats` prints."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any, TypeAlias

Row: TypeAlias = dict[str, Any]

COUNTS = (
    "time",
    "ancillas",
    "gates",
    "depth",
    "cx",
    "toffoli",
    "t",
    "rotations",
    "measurements",
    "t_depth",
)
_COLUMNS = ("n", "strategy", "budget", *COUNTS)
_SIGNS = {"bound": ("≤", "<="), "estimate": ("≈", "~")}


def sign(row: Row, key: str) -> str:
    """What marks a count that is not exact, in characters that the output has."""
    best, plain = _SIGNS.get(row.get("inexact", {}).get(key), ("", ""))
    return best if best.encode(sys.stdout.encoding or "utf-8", "ignore") else plain


def spell_sizes(sizes: Sequence[object]) -> str:
    return ",".join(map(str, sizes))


def cell(row: Row, key: str) -> str:
    if row[key] is None:
        return "none" if key == "budget" else "?"
    return spell_sizes(row[key]) if key == "n" else f"{sign(row, key)}{row[key]}"


def caption(row: Row) -> str:
    return ", ".join(f"{key}={cell(row, key)}" for key in row)


def table(rows: Sequence[Row]) -> str:
    """A row that was refused has no counts, and ends in its error."""
    header = [key for key in _COLUMNS if any(key in row for row in rows)]
    cells = [header, *([cell(row, key) for key in header if key in row] for row in rows)]
    return aligned(cells, ["", *map(_remark, rows)])


def _remark(row: Row) -> str:
    if row.get("blocks") == "keep":
        return "with blocks kept"
    return row.get("error", "extrapolated" * row.get("extrapolated", False))


def aligned(cells: Sequence[Sequence[str]], remarks: Sequence[str]) -> str:
    widths = [max(len(line[i]) for line in cells if i < len(line)) for i in range(len(cells[0]))]
    return "\n".join(
        "  ".join([*map(str.rjust, line, widths), remark]).rstrip()
        for line, remark in zip(cells, remarks, strict=True)
    )
