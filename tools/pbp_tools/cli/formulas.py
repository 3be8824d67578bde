"""`pbp stats --formula`: the costs as polynomials in n, and their values at any size."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from pbp_dialect.analysis.loops import Loops
from pbp_dialect.errors import PBPWarning
from pbp_dialect.pbp import ProgramOp
from pbp_passes.options import OptionError, Options
from pbp_passes.specialize import specialize
from pbp_tools.api import compiled
from pbp_tools.cli.invocation import Invocation
from pbp_tools.cli.progress import progress
from pbp_tools.cli.table import COUNTS, Row, caption, spell_sizes, table
from pbp_tools.formula import Fit, Formula, Growth, fit


def print_formulas(call: Invocation) -> None:
    if call.args.output:
        raise OptionError("--plot shows built circuits, so it does not go with --formula")
    if call.args.blocks == "keep":
        raise OptionError("--formula fits flat circuits, so it does not go with --blocks keep")
    program = call.program.op
    reports: list[dict[str, Any]] = []
    texts: list[str] = []
    with progress("fitting") as show, warnings.catch_warnings():
        # They would be about sizes that the user did not ask for.
        warnings.simplefilter("ignore", PBPWarning)
        for growth, wanted in _growths(program, call.args.n).items():
            sizes = dict(zip(program.registers, map(str, growth.sizes), strict=True))
            for labels, options in call.variants():
                found = fit(partial(_measure, program, options, show), growth)
                found = found.within(options["ancillas"]) if "ancillas" in options else found
                rows = [_row(found, growth, n, labels) for n in wanted]
                reports.append({"sizes": sizes, **labels, **_facts(found), "rows": rows})
                texts.append(_text(found, sizes, labels))
    if rows := [row for report in reports for row in report["rows"]]:
        texts.append(table(rows))
    print(json.dumps(reports, indent=2) if call.args.json else "\n\n".join(texts))


def _growths(
    program: ProgramOp, given: Sequence[Sequence[int | None]] | None
) -> dict[Growth, list[int]]:
    """How the registers grow, and at which n the user wants the values."""
    if given is None:
        stored, registers = program.stored_sizes, len(program.registers)
        return {Growth.through(stored)[0] if stored else Growth.of([None] * registers): []}
    growths: dict[str, tuple[Growth, list[int]]] = {}
    for sizes in given:
        program.resolve_sizes([1] * len(sizes))
        known = [size for size in sizes if size is not None]
        growth, *n = Growth.through(known) if len(known) == len(sizes) else (Growth.of(sizes),)
        growths.setdefault(str(growth), (growth, []))[1].extend(n)
    return dict(growths.values())


def _measure(
    program: ProgramOp,
    options: Mapping[str, Any],
    show: Callable[[str], None],
    sizes: tuple[int, ...],
    max_gates: int,
) -> dict[str, int]:
    show(f"fitting: n={spell_sizes(sizes)}")
    specialized, time = specialize(program, program.resolve_sizes(sizes), Loops.KEEP)
    limit = {"max_gates": min(max_gates, options.get("max_gates", Options.max_gates))}
    counts = {"time": time, **asdict(compiled(specialized, **{**options, **limit}).stats())}
    return {name: counts[name] for name in COUNTS}


def _row(found: Fit, growth: Growth, n: int, labels: Row) -> Row:
    row: Row = {"n": list(growth.at(n)), **labels}
    counts = found.at(n)
    if found.end is not None and n > found.end:
        return row | {"error": f"past n = {found.end} the budget may bind, and no formula holds"}
    if all(count is None for count in counts.values()):
        return row | {"error": "no formula holds at this size"}
    return row | counts | {"extrapolated": n not in found.built}


def _facts(found: Fit) -> dict[str, Any]:
    return {
        "formulas": {name: formula and str(formula) for name, formula in found.formulas.items()},
        "holds_from": {name: formula.start for name, formula in found.formulas.items() if formula},
        **({} if found.end is None else {"holds_up_to": found.end}),
        "fitted": list(found.fitted),
        "checked": found.checked,
    }


def _text(found: Fit, sizes: Mapping[str, str], labels: Row) -> str:
    def spelt(formula: Formula | None) -> str:
        if formula is None:
            return "no formula fits"
        return f"{formula}  (from n = {formula.start})" if formula.start > 1 else str(formula)

    width = max(map(len, found.formulas))
    checked = ", ".join(map(str, found.checked)) or "no larger size"
    return "\n".join(
        [
            ", ".join([*(f"|{name}| = {size}" for name, size in sizes.items()), caption(labels)]),
            *(f"  {name:<{width}}  {spelt(formula)}" for name, formula in found.formulas.items()),
            f"fitted at n = 1..{len(found.fitted)}, and checked at {checked}",
            *([] if found.end is None else [f"the budget lets them hold up to n = {found.end}"]),
        ]
    )
