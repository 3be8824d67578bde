"""How `pbp stats` comes by its counts: from the flat circuit, or block by block."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from pbp_dialect.errors import TooLargeError
from pbp_dialect.pbp import SpecializedOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.blocks.inline import unrolled_size
from pbp_passes.compile import CompilePass
from pbp_passes.options import Options
from pbp_tools.cli.invocation import circuit_of
from pbp_tools.cli.table import Row
from pbp_tools.counts import Counts, count, has_blocks
from pbp_tools.entries import Unit
from pbp_tools.targets.stats import statistics

_USUAL_GROWTH = 30
"""Lowering seldom makes more gates of one."""


def counted_row(
    unit: Unit, options: dict[str, Any], by_procedure: bool, show: Callable[[str], None]
) -> Row:
    """Unless `blocks` is given, they are kept only where the flat circuit is past `max-gates`."""

    def flat() -> Row:
        if isinstance(unit, CircuitOp) and not options:
            return asdict(statistics(unit))
        return asdict(statistics(CompilePass(**options).to_count(unit)))

    def kept() -> Row:
        if isinstance(unit, SpecializedOp):
            counts = count(unit, Options(**options), by_procedure, show)
        else:
            counts = Counts.of_circuit(circuit_of(unit, **options).op)
        shares = {"by_procedure": list(map(asdict, counts.by_procedure()))} if by_procedure else {}
        return asdict(counts.stats()) | shares

    if options.get("blocks") == "keep" or (by_procedure and isinstance(unit, CircuitOp)):
        return kept()
    if "blocks" not in options and isinstance(unit, CircuitOp) and unit.blocks:
        with suppress(TooLargeError):
            return flat()
        options = options | {"blocks": "keep"}
        return kept() | {"blocks": "keep"}
    if "blocks" in options or not isinstance(unit, SpecializedOp):
        return flat()
    max_gates = options.get("max_gates", Options.max_gates)
    row = None
    # Blocks are quick to count, and a large flat circuit is slow to refuse.
    if unrolled_size(unit) * _USUAL_GROWTH > max_gates and has_blocks(unit, Options(**options)):
        with suppress(TooLargeError):
            if (row := kept())["gates"] > max_gates:
                return row | {"blocks": "keep"}
    try:
        return flat()
    except TooLargeError:
        if not has_blocks(unit, Options(**options)):
            raise
    return (row or kept()) | {"blocks": "keep"}
