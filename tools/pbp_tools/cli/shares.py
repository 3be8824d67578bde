"""`pbp stats --by procedure`: where the gates go, as a table and as a picture."""

from __future__ import annotations

from collections.abc import Sequence

from pbp_tools import pictures
from pbp_tools.cli.table import Row, aligned, caption, sign

_COUNTS = ("calls", "gates", "cx", "toffoli", "rotations", "t", "t_with_callees")
_UNITS = {"t": "T gates", "toffoli": "Toffoli gates", "gates": "gates"}
_BARS = 20


def _measure(row: Row) -> str:
    """The costliest sort of gate that the circuit has."""
    return next((key for key in _UNITS if row[key]), "gates")


def _percent(share: Row, row: Row) -> str:
    return f"{share[_measure(row)] / max(1, row[_measure(row)]):.1%}"


def _labels(row: Row) -> str:
    return caption({key: row[key] for key in ("n", "strategy", "budget") if key in row})


def shares(row: Row, with_caption: bool) -> str:
    cells = [["procedure", *_COUNTS, f"share of {_measure(row)}"]]
    for share in row["by_procedure"]:
        counts = [f"{sign(row, 't')}{share[key]}" for key in _COUNTS]
        cells.append([share["procedure"], *counts, _percent(share, row)])
    return f"{_labels(row)}\n" * with_caption + aligned(cells, [""] * len(cells))


def plot_shares(title: str, rows: Sequence[Row], image: str) -> bytes:
    key = _measure(rows[0])
    panels: dict[str, dict[str, tuple[int, str]]] = {}
    for row in rows:
        every: list[Row] = row["by_procedure"]
        found = [share for share in every if share[key]] or every
        if rest := found[_BARS:]:
            others: Row = {each: sum(share[each] for share in rest) for each in _UNITS}
            others["procedure"] = f"{len(rest)} others"
            found = [*found[:_BARS], others]
        panels[f"{title}, {_labels(row)}"] = {
            share["procedure"]: (
                share[key],
                f"{sign(row, 't')}{share[key]:,} ({_percent(share, row)})",
            )
            for share in found
        }
    return pictures.plot_bars(panels, image, f"{_UNITS[key]}, without those of callees")
