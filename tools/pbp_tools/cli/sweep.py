"""`pbp stats`: costs over sizes and strategies."""

from __future__ import annotations

import gc
import json
import os
from dataclasses import asdict
from typing import Any

from pbp_dialect.errors import TooLargeError
from pbp_passes.options import STRATEGIES
from pbp_tools import pictures
from pbp_tools.cli.commands import Invocation, allow_long_numbers
from pbp_tools.cli.progress import progress
from pbp_tools.extras import require
from pbp_tools.files import write_output
from pbp_tools.targets import only_circuit

_COLUMNS = ("time", "ancillas", "gates", "depth", "cx", "toffoli", "t", "rotations")


def stats(call: Invocation) -> None:
    """print a table of costs over sizes and strategies, and plot their growth"""
    args = call.args
    image = pictures.image_format(args.output) if args.output else None
    if image:
        require("matplotlib")
    rows: list[dict[str, Any]] = []
    refusals: list[TooLargeError] = []
    with progress("compiling") as show:
        for strategy in dict.fromkeys(args.strategy or STRATEGIES[:1]):
            for n in args.n or [None]:
                show(f"compiling n={_spell(n or ())} with {strategy}")
                try:
                    rows.append(_measure(call, n, strategy))
                except TooLargeError as error:
                    refusals.append(error.with_traceback(None))
                    rows.append({"n": list(n or ()), "strategy": strategy, "error": error.message})
                gc.collect()
    if len(refusals) == len(rows):
        raise refusals[0]
    if image:
        lines: dict[str, list[tuple[int, int]]] = {}
        for row in (row for row in rows if "error" not in row):
            lines.setdefault(row["strategy"], []).append((row["qubits"], row["gates"]))
        write_output(args.output, pictures.plot_growth({os.path.basename(args.file): lines}, image))
    allow_long_numbers()
    print(json.dumps(rows, indent=2) if args.json else _table(rows))


def _measure(call: Invocation, n: tuple[int, ...] | None, strategy: str) -> dict[str, Any]:
    circuit = call.compile(n, strategy)
    sizes = list(only_circuit(circuit.module).registers.values())
    time = call.program.check(sizes).time
    return {"n": sizes, "strategy": strategy, "time": time, **asdict(circuit.stats())}


def _spell(sizes: Any) -> str:
    return ",".join(map(str, sizes))


def _table(rows: list[dict[str, Any]]) -> str:
    header = ["n", "strategy", *_COLUMNS]
    cells = [
        [_spell(row["n"]), row["strategy"], *(str(row[key]) for key in _COLUMNS if key in row)]
        for row in rows
    ]
    widths = [
        max(len(line[i]) for line in (header, *cells) if i < len(line)) for i in range(len(header))
    ]
    lines = ["  ".join(map(str.rjust, line, widths)) for line in (header, *cells)]
    errors = ["", *(f"  {row['error']}" if "error" in row else "" for row in rows)]
    return "\n".join(map(str.__add__, lines, errors))
