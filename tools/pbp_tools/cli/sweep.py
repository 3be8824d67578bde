"""`pbp stats`: costs over sizes, strategies and budgets of ancillas."""

from __future__ import annotations

import gc
import json
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from itertools import product
from typing import Any, TypeAlias

from xdsl.context import Context

from pbp_dialect.errors import TooLargeError
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.check import CheckPass
from pbp_passes.options import STRATEGIES
from pbp_passes.specialize import specialize
from pbp_tools import pictures
from pbp_tools.cli.commands import allow_long_numbers
from pbp_tools.cli.invocation import Invocation, circuit_of, spell_sizes
from pbp_tools.cli.progress import progress
from pbp_tools.extras import require
from pbp_tools.files import write_output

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
_TRADED = {"gates": "gates", "depth": "depth", "cx": "CX", "toffoli": "Toffoli", "t": "T"}


def stats(call: Invocation) -> None:
    """print a table of costs over sizes, strategies and budgets, and plot it"""
    args = call.args
    image = pictures.image_format(args.output) if args.output else None
    if image:
        require("matplotlib")
    refusals: list[TooLargeError] = []
    with progress("compiling") as show:
        CheckPass().apply(Context(), call.module)
        rows = [row for n in args.n or [None] for row in _rows(call, n, show, refusals)]
    if len(refusals) == len(rows):
        raise refusals[0]
    strategies = [row.get("strategy") for row in rows]
    rows.sort(key=lambda row: strategies.index(row.get("strategy")))
    if image:
        write_output(args.output, _plot(os.path.basename(args.file), rows, image))
    allow_long_numbers()
    print(json.dumps(rows, indent=2) if args.json else _table(rows))


def _rows(
    call: Invocation,
    n: Sequence[int] | None,
    show: Callable[[str], None],
    refusals: list[TooLargeError],
) -> Iterator[Row]:
    """The rows of one size, for which the program is specialised once."""
    unit, sizes, options = call.unit, call.sizes(n), call.options
    is_stored = isinstance(unit, CircuitOp)
    strategies = options.pop("strategy", [None] if is_stored else STRATEGIES[:1])
    budgets = options.pop("ancillas", None)
    time: Row = {}
    for strategy, budget in product(dict.fromkeys(strategies), dict.fromkeys(budgets or [None])):
        row: Row = {"n": list(sizes)}
        row |= {"strategy": strategy} if strategy else {}
        row |= {"budget": budget} if budgets else {}
        show("compiling " + ", ".join(f"{key}={_cell(row, key)}" for key in row))
        swept = {"strategy": strategy, "ancillas": budget}
        given = options | {name: value for name, value in swept.items() if value is not None}
        try:
            if isinstance(unit, ProgramOp):
                unit, time["time"] = specialize(unit, sizes)
            row |= time | asdict(circuit_of(unit, **given).stats())
        except TooLargeError as error:
            refusals.append(error.with_traceback(None))
            row["error"] = error.message
        gc.collect()
        yield row


def _plot(title: str, rows: Sequence[Row], image: str) -> bytes:
    lines: dict[str, list[tuple[int, int]]] = {}
    for row in (row for row in rows if "error" not in row):
        lines.setdefault(row.get("strategy", "stored"), []).append((row["qubits"], row["gates"]))
    return pictures.plot_growth({title: lines}, image)


def _cell(row: Row, key: str) -> str:
    return spell_sizes(row[key]) if key == "n" else "none" if row[key] is None else str(row[key])


def _table(rows: Sequence[Row]) -> str:
    header = [key for key in _COLUMNS if any(key in row for row in rows)]
    cells = [[_cell(row, key) for key in header if key in row] for row in rows]
    widths = [
        max(len(line[i]) for line in (header, *cells) if i < len(line)) for i in range(len(header))
    ]
    lines = ["  ".join(map(str.rjust, line, widths)) for line in (header, *cells)]
    errors = ["", *(f"  {row['error']}" if "error" in row else "" for row in rows)]
    return "\n".join(map(str.__add__, lines, errors))
