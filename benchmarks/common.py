"""What the benchmark commands share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ROOT / "benchmarks" / "programs"
BLOCKS = ROOT / "benchmarks" / "blocks"
ALGORITHMS = ROOT / "benchmarks" / "algorithms"
CASES = ROOT / "tests" / "programs" / "cases"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, row by row as they are measured."""
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        cells = (f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


def spell(sizes: Sequence[int]) -> str:
    return ",".join(map(str, sizes))
