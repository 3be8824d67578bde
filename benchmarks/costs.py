"""What our circuits cost, beside those of Qiskit, Qualtran and the peer."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from statistics import geometric_mean
from typing import NamedTuple

import rivals
from common import ALGORITHMS, BLOCKS, PROGRAMS, ROOT, print_table, spell
from pbp_tools import load, loads


class Costs(NamedTuple):
    gates: int
    ancillas: int
    cx: int | None
    t: int | None


PEER: dict[str, tuple[tuple[int, ...], Costs]] = {
    "pairs": ((65,), Costs(129, 32, 1761, 2012)),
    "sum3": ((65,), Costs(879, 253, 5249, 5992)),
    "chained3": ((65,), Costs(2104, 548, 12604, 13386)),
    "mod7": ((65,), Costs(1737, 440, 10397, 11998)),
    "rec": ((65,), Costs(254, 64, 2496, 2870)),
    "compare": ((32, 32, 1), Costs(156, 31, 2144, 2449)),
    "increment": ((64,), Costs(190, 63, 685, 744)),
    "lookup": ((6, 64, 1), Costs(270, 67, 1156, 928)),
    "add": ((64,), Costs(105, 0, 231, 252)),
    "qft": ((32,), Costs(1024, 0, None, None)),
}
"""Sizes, and the figures of pfoqcompiler at them. `docs/costs.md` says how they were measured."""

BRANCHING = list(PEER)[:8]

BLOCK_SIZES: dict[str, tuple[int, ...]] = {
    "all_ones": (64, 1),
    "increment": (64,),
    "equal": (32, 32, 1),
    "below": (32, 1),
    "less": (32, 32, 1),
    "less_low_first": (32, 32, 1),
    "add": (32, 32),
    "table64": (6, 8),
    "table256": (8, 8),
    "table_calls": (6, 8),
    "table_runs": (4, 4),
    "select": (6, 8),
    "multiplexed_ry": (6, 1),
    "weight": (32, 1),
    "qft": (128,),
}

LIBRARY_CALLS: dict[str, tuple[str, tuple[int, ...]]] = {
    "multiply": ("", (32, 32, 64)),
    "square": ("", (32, 64)),
    "mod_add": (f"[{rivals.MODULUS}]", (32, 33)),
    "mod_power": ("[7, 221]", (16, 8, 9)),
    "mod_power_windowed": ("[7, 221, 2]", (16, 8, 10)),
    "satisfies": ("[cnf]", (20,)),
}
"""The values in square brackets, and the sizes."""

LOOKUPS = {
    "lookup": ":: define a d; :: call lookup[data](a, d);",
    "within": ":: define a d; :: within w[|d|] { call lookup[data](a, w); }"
    " apply { for i in 1..|d| { CNOT(w[i], d[i]); } }",
    "signs": ":: define a; :: qcase a as i { if data[i + 1] % 2 = 1 then { phase(pi); } }",
}
LOOKUP_CASES: list[tuple[str, str, tuple[int, ...], int | None]] = [
    ("lookup", "sbox", (8, 8), None),
    ("lookup", "rom1024", (10, 16), None),
    ("lookup", "rom1024", (10, 16), 60),
    ("lookup", "rom1024", (10, 16), 40),
    ("lookup", "rom1024", (10, 16), 10),
    ("lookup", "rom4096", (12, 16), None),
    ("within", "rom1024", (10, 4), None),
    ("within", "rom1024", (10, 16), None),
    ("within", "rom4096", (12, 16), None),
    ("signs", "rom1024", (10,), None),
]
"""The program, its data, the sizes and the budget."""


def block_rows() -> Iterator[Sequence[object]]:
    for name, sizes in BLOCK_SIZES.items():
        program = load((ROOT / "examples" if name == "qft" else BLOCKS) / f"{name}.pbp")
        ours = program.compile(sizes, basis="cx").stats()
        measured = program.compile(sizes, basis="cx", uncompute="measure").stats()
        lowered = (ours.cx, ours.t, ours.ancillas, ours.depth), rivals.qiskit(name, sum(sizes))
        cells = [" / ".join(map(str, each)) if each else "" for each in lowered]
        yield name, spell(sizes), *cells, str(measured.t), str(rivals.qualtran(name) or "")


def library_rows() -> Iterator[Sequence[object]]:
    literals: list[int] = json.loads((ALGORITHMS / "sat20.json").read_text())
    cnf = [literals[start : start + 3] for start in range(0, len(literals), 3)]
    for name, (values, sizes) in LIBRARY_CALLS.items():
        sets = "abc"[: len(sizes)]
        program = loads(
            f"use arithmetic; use algorithms; const cnf = {cnf};"
            f":: define {' '.join(sets)}; :: call {name}{values}({', '.join(sets)});"
        )
        ours = program.compile(sizes, basis="cx", uncompute="measure").stats()
        yield name, spell(sizes), ours.cx, ours.ancillas, ours.t, rivals.qualtran(name) or ""


def lookup_rows() -> Iterator[Sequence[object]]:
    for name, file, sizes, budget in LOOKUP_CASES:
        data: list[int] = json.loads((ALGORITHMS / f"{file}.json").read_text())
        program = loads(f"use std; param data; {LOOKUPS[name]}", params={"data": data})
        ours = program.count(sizes, basis="cx", uncompute="measure", ancillas=budget).stats()
        rival = None
        if budget is None and len(sizes) > 1:
            rival = rivals.qualtran_lookup([word % 2 ** sizes[1] for word in data], sizes[1])
        figures = ours.gates, ours.ancillas, ours.t, *(rival or ("", ""))
        yield name, spell(sizes), budget or "", *figures


def lookups() -> None:
    header = ["Table", "n", "Budget", "Gates", "Ancillas", "T", "Qualtran: T", "Its registers"]
    print_table(header, lookup_rows())


def libraries() -> None:
    """Apart from `main`, which the quick tests run."""
    print_table(["Procedure", "n", "CX", "Ancillas", "T", "Qualtran: T"], library_rows())


def measure(name: str) -> Costs:
    program, sizes = load(PROGRAMS / f"{name}.foq"), PEER[name][0]
    native, lowered = program.compile(sizes).stats(), program.compile(sizes, basis="cx").stats()
    return Costs(native.gates, max(native.ancillas, lowered.ancillas), lowered.cx, lowered.t)


def gains(ours: dict[str, Costs]) -> tuple[float, float]:
    """How many times fewer CX and T gates we need, over the branching benchmarks."""
    pairs = [(PEER[name][1], ours[name]) for name in BRANCHING]
    cx = geometric_mean((peer.cx or 0) / (mine.cx or 1) for peer, mine in pairs)
    t = geometric_mean((peer.t or 0) / (mine.t or 1) for peer, mine in pairs)
    return cx, t


def main() -> None:
    header = ["Block", "n", "Ours", "Qiskit", "Ours, measured: T", "Qualtran: T"]
    print_table(header, block_rows())
    ours = {name: measure(name) for name in PEER}

    def rows() -> Iterator[Sequence[object]]:
        for name, (sizes, peer) in PEER.items():
            both = zip(ours[name], peer, strict=True)
            yield name, spell(sizes), *(f"{a} / {'–' if b is None else b}" for a, b in both)

    print_table(["Program", "n", "Gates", "Ancillas", "CX", "T"], rows())
    print(
        "\nOver the branching benchmarks: {:.2f}× fewer CX, {:.2f}× fewer T.".format(*gains(ours))
    )


if __name__ == "__main__":
    main()
    lookups()
    libraries()
