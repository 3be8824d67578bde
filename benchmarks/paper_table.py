"""The paper's table of circuit sizes: `merge` against `per-family`, with fitted exponents."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from math import log
from pathlib import Path
from statistics import linear_regression
from typing import Literal, NamedTuple

from common import ROOT, print_table
from pbp_dialect.errors import TooLargeError
from pbp_tools import Program, load, loads
from pbp_tools.pictures import image_format, plot_growth

Strategy = Literal["merge", "per-family"]
STRATEGIES: tuple[Strategy, ...] = ("merge", "per-family")
SIZES = (8, 11, 16, 23, 32, 45, 64, 91, 128, 181, 256, 362, 512)
FITTED_POINTS = 3
_FLIP = "decl flip(q) { q[-1] *= NOT; }"


def _state(name: str, on_zero: str, on_one: str) -> str:
    arms = f"0 -> call {on_zero}(q - [1]);, 1 -> call {on_one}(q - [1]);"
    return f"decl {name}(q) {{ qcase q[1] of {{ {arms} }} }}\n"


def chained(k: int) -> Program:
    """Flips the last qubit when the others contain 001 k times, as `chained2.pbp` does for 2."""
    states = [
        _state(f"a{i}", f"b{i}", f"a{i}")
        + _state(f"b{i}", f"c{i}", f"a{i}")
        + _state(f"c{i}", f"c{i}", f"a{i + 1}" if i + 1 < k else "flip")
        for i in range(k)
    ]
    return loads(f"{''.join(states)}{_FLIP} :: call a0(q);")


def total(r: int) -> Program:
    """Flips the last qubit when exactly r of the others are 1, as `sum3.pbp` does for 3."""
    states = [_state(f"s{i}", f"s{i}", f"s{i + 1}") for i in range(r)]
    last = f"if |q| = 1 then call flip(q); else qcase q[1] of {{ 0 -> call s{r}(q - [1]); }}"
    return loads(f"{''.join(states)}decl s{r}(q) {{ {last} }}\n{_FLIP} :: call s0(q);")


class Problem(NamedTuple):
    name: str
    program: Program
    paper: tuple[int, int]
    """The paper's exponents, for its own method and the earlier one."""


def problems() -> list[Problem]:
    return [
        Problem("adder", load(ROOT / "examples" / "add.pbp"), (1, 1)),
        Problem("QFT", load(ROOT / "examples" / "qft.pbp"), (2, 2)),
        *(Problem(f"chained, k={k}", chained(k), (1, 3 * k)) for k in (1, 2, 3)),
        *(Problem(f"Sum({r})", total(r), (1, r)) for r in (1, 2, 3, 4)),
    ]


def growth(program: Program, strategy: Strategy, max_gates: int) -> list[tuple[int, int]]:
    points: list[tuple[int, int]] = []
    for n in SIZES:
        try:
            circuit = program.compile(n, strategy=strategy, optimize=False, max_gates=max_gates)
        except TooLargeError:
            break
        if gates := circuit.stats().gates:
            points.append((n, gates))
    return points


def exponent(points: Sequence[tuple[int, int]]) -> float:
    """The slope of log(gates) against log(n), over the largest sizes."""
    last = points[-FITTED_POINTS:]
    return linear_regression([log(n) for n, _ in last], [log(gates) for _, gates in last]).slope


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, help="an .svg, .png or .pdf file to draw into")
    parser.add_argument("--max-gates", type=int, default=200_000, help="ends a series (min. 20000)")
    args = parser.parse_args()
    panels: dict[str, dict[str, list[tuple[int, int]]]] = {}

    def rows() -> Iterator[Sequence[object]]:
        for name, program, paper in problems():
            panels[name] = {s: growth(program, s, max(args.max_gates, 20_000)) for s in STRATEGIES}
            cells: list[object] = [name]
            for points, stated in zip(panels[name].values(), paper, strict=True):
                n, gates = points[-1]
                cells += [f"{gates:,} at n={n}", f"{exponent(points):.2f}", stated]
            yield cells

    header = [cell for s in STRATEGIES for cell in (f"`{s}`: gates", "exponent", "paper")]
    print_table(["Problem", *header], rows())
    if args.plot:
        args.plot.write_bytes(plot_growth(panels, image_format(args.plot)))


if __name__ == "__main__":
    main()
