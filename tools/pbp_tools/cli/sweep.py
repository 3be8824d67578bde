"""`pbp stats`: costs over sizes, strategies and budgets of ancillas."""

from __future__ import annotations

import gc
import json
import os
from bisect import insort
from collections.abc import Callable, Iterator, Sequence
from itertools import product

from xdsl.context import Context

from pbp_dialect import limits
from pbp_dialect.errors import Note, PBPError, TooLargeError
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_passes.check import CheckPass
from pbp_passes.options import OptionError, Options
from pbp_tools import pictures
from pbp_tools.cli.commands import allow_long_numbers
from pbp_tools.cli.counting import counted_row
from pbp_tools.cli.invocation import Invocation
from pbp_tools.cli.progress import progress
from pbp_tools.cli.shares import plot_shares, shares
from pbp_tools.cli.table import Row, caption, cell, table
from pbp_tools.counts import specialized
from pbp_tools.extras import require
from pbp_tools.files import write_output

_TRADED = {"gates": "gates", "depth": "depth", "cx": "CX", "toffoli": "Toffoli", "t": "T"}


def stats(call: Invocation) -> None:
    """print a table of costs over sizes, strategies and budgets, and plot it"""
    args = call.args
    CheckPass().apply(Context(), call.module)
    allow_long_numbers()
    if (args.estimate or args.by) and (args.formula or args.blocks == "inline"):
        wish = "--estimate" if args.estimate else "--by"
        other = "--formula" if args.formula else "--blocks inline"
        raise OptionError(f"{wish} counts blocks, so it does not go with {other}")
    if args.formula:
        from pbp_tools.cli.formulas import print_formulas

        print_formulas(call)
        return
    if any(None in sizes for sizes in args.n or ()):
        raise OptionError("a size may be the variable n only with --formula")
    if any(sum(sizes) > limits.QUBITS for sizes in args.n or ()):
        note = Note("--formula extrapolates to any size")
        raise PBPError(f"n is above the limit of {limits.QUBITS:,} qubits", None, [note])
    image = pictures.image_format(args.output) if args.output else None
    if image:
        require("matplotlib")
    refusals: list[TooLargeError] = []
    with progress("compiling") as show:
        rows = [row for n in args.n or [None] for row in _rows(call, n, show, refusals)]
    if len(refusals) == len(rows):
        raise refusals[0]
    strategies = [row.get("strategy") for row in rows]
    rows.sort(key=lambda row: strategies.index(row.get("strategy")))
    if image:
        write_output(args.output, _plot(os.path.basename(args.file), rows, image))
    tables = [table(rows), *(shares(row, len(rows) > 1) for row in rows if "by_procedure" in row)]
    print(json.dumps(rows, indent=2) if args.json else "\n\n".join(tables))


def _rows(
    call: Invocation,
    n: Sequence[int] | None,
    show: Callable[[str], None],
    refusals: list[TooLargeError],
) -> Iterator[Row]:
    """The rows of one size, for which the program is specialised once."""
    unit, sizes, args = call.unit, call.sizes(n), call.args
    time: Row = {}
    for labels, options in call.variants():
        row: Row = {"n": list(sizes), **labels}
        show(f"compiling {caption(row)}")
        try:
            if isinstance(unit, ProgramOp):
                unit, time["time"] = specialized(unit, sizes, args.estimate, Options(**options))
            if args.estimate or (args.by and isinstance(unit, SpecializedOp)):
                options["blocks"] = "keep"
            row |= time | counted_row(unit, options, bool(args.by), show)
            if time and "estimate" in row["inexact"].values():
                row["inexact"]["time"] = "estimate"
        except TooLargeError as error:
            refusals.append(error.with_traceback(None))
            # The last note of a refused budget names one that works.
            advice = error.notes[-1:] if "ancillas" in options else []
            row["error"] = "; ".join([error.message, *(note.message for note in advice)])
        gc.collect()
        yield row


def _plot(title: str, rows: Sequence[Row], image: str) -> bytes:
    """The costs against the ancillas if there are several budgets, or else gates against n."""
    is_trade = len({row.get("budget") for row in rows}) > 1
    panels: dict[str, dict[str, list[tuple[int, int]]]] = {}
    built = [row for row in rows if "error" not in row]
    if "by_procedure" in built[0]:
        return plot_shares(title, built, image)
    if not is_trade:
        for row in built:
            line = panels.setdefault(title, {}).setdefault(row.get("strategy", "stored"), [])
            line.append((row["qubits"], row["gates"]))
        return pictures.plot_growth(panels, image)
    has_strategies = len({row.get("strategy") for row in rows}) > 1
    counts = [key for key in _TRADED if any(row[key] for row in built)] or ["gates"]
    for row, key in product(built, counts):
        name = f"{title}, n={cell(row, 'n')}" + f", {row.get('strategy')}" * has_strategies
        line = panels.setdefault(name, {}).setdefault(_TRADED[key], [])
        insort(line, (row["ancillas"], row[key]))
    return pictures.plot_growth(panels, image, ("ancillas used", "count"))
