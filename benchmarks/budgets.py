"""What a budget of ancillas costs in CX and T gates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from common import BLOCKS, PROGRAMS, print_table, spell
from pbp_passes.budget import BudgetError
from pbp_tools import Program, load

BUDGETS = (0, 1, 2, 4, 8, 16, 32, 64)
MAX_GATES = 300_000
CASES = {
    BLOCKS / "all_ones.pbp": (64, 1),
    PROGRAMS / "pairs.foq": (65,),
    BLOCKS / "add.pbp": (32, 32),
    BLOCKS / "increment.pbp": (64,),
    BLOCKS / "less.pbp": (32, 32, 1),
    BLOCKS / "table256.pbp": (8, 8),
    BLOCKS / "select.pbp": (6, 8),
    PROGRAMS / "mod7.foq": (65,),
    PROGRAMS / "sum3.foq": (65,),
    PROGRAMS / "chained3.foq": (65,),
    PROGRAMS / "rec.foq": (65,),
}
LONG = PROGRAMS / "sum3.foq", (1025,), (48, 68, 128, 256, 1024)


def cell(program: Program, sizes: Sequence[int], ancillas: int, max_gates: int) -> str:
    try:
        stats = program.compile(sizes, basis="cx", ancillas=ancillas, max_gates=max_gates).stats()
    except BudgetError:
        return "–"
    return f"{stats.cx:,} / {stats.t:,}"


def row(
    program: Program, sizes: Sequence[int], budgets: Sequence[int], max_gates: int = MAX_GATES
) -> Iterator[object]:
    free = program.compile(sizes, basis="cx").stats()
    yield from (spell(sizes), free.ancillas, f"{free.cx:,} / {free.t:,}")
    yield from (cell(program, sizes, k, max_gates) if k < free.ancillas else "" for k in budgets)


def main() -> None:
    header = ["Program", "n", "Ancillas", "No budget"]
    rows = ([path.stem, *row(load(path), sizes, BUDGETS)] for path, sizes in CASES.items())
    print_table([*header, *map(str, BUDGETS)], rows)
    path, sizes, budgets = LONG
    long = [path.stem, *row(load(path), sizes, budgets, 10 * MAX_GATES)]
    print_table([*header, *map(str, budgets)], [long])


if __name__ == "__main__":
    main()
