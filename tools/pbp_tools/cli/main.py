"""The command line of `pbp`."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Sequence
from importlib.metadata import version

from pbp_dialect import limits
from pbp_passes.options import BASES, PERMUTES, STRATEGIES
from pbp_tools.cli import commands
from pbp_tools.cli.diagnostics import Diagnostics
from pbp_tools.cli.sweep import stats
from pbp_tools.files import check_distinct
from pbp_tools.frontend.source import SYNTAXES

_MAX_ROWS = 1000


def _positive(text: str) -> int:
    if not re.fullmatch(r"\s*[0-9]{1,30}\s*", text) or not int(text):
        raise argparse.ArgumentTypeError(f"expected a whole number, at least 1, not {text[:40]!r}")
    return int(text)


def _seed(text: str) -> int:
    return 0 if text == "0" else _positive(text)


def _sizes(text: str) -> tuple[int, ...]:
    return tuple(map(_positive, text.split(",")))


def _range(text: str) -> list[int]:
    """`8`, `8..64` by doubling, or `8..64:4` by steps."""
    first, dots, rest = text.partition("..")
    last, colon, step = rest.partition(":")
    start, stop = _positive(first), _positive(last if dots else first)
    if start > stop:
        raise argparse.ArgumentTypeError(f"the range {text} is empty")
    if not colon:
        # Odd sizes stay odd, since many programs read an even number of qubits and flip one more.
        odd = start % 2 if start > 1 else 0
        sizes = (((start - odd) << k) + odd for k in range(stop.bit_length()))
        return [*(size for size in sizes if size < stop), stop]
    if (stop - start) // _positive(step) >= _MAX_ROWS:
        raise argparse.ArgumentTypeError(f"a range may have at most {_MAX_ROWS} sizes")
    return list(range(start, stop + 1, int(step)))


def _size_ranges(text: str) -> list[tuple[int, ...]]:
    """One size or range for each register. The ranges advance together."""
    ranges = [_range(part) for part in text.split(",")]
    rows = max(map(len, ranges))
    if any(len(sizes) not in (1, rows) for sizes in ranges):
        raise argparse.ArgumentTypeError("the ranges of the registers differ in length")
    return [tuple(sizes[row % len(sizes)] for sizes in ranges) for row in range(rows)]


def _strategies(text: str) -> list[str]:
    names = list(STRATEGIES) if text == "all" else text.split(",")
    if not set(names) <= set(STRATEGIES):
        raise argparse.ArgumentTypeError(f"expected all, or some of {','.join(STRATEGIES)}")
    return names


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pbp", description="Check, run and compile PBP programs.")
    parser.add_argument("--version", action="version", version=f"pbp {version('pbp-dialect')}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: commands.Command, compiles: bool) -> Callable[..., object]:
        sub = subparsers.add_parser(name, help=run.__doc__, description=run.__doc__)
        sub.set_defaults(command=run, output=None)
        add = sub.add_argument
        add("file", help="a .pbp, .foq or .mlir file, or - for standard input")
        add("-f", "--syntax", choices=SYNTAXES, help="overrides the file's extension")
        if name == "stats":
            examples = "8..512 doubles, 8..64:8 steps, 4..32,4..32,1 is for three registers"
            add("-n", type=_size_ranges, action="extend", help=f"sizes (repeatable): {examples}")
            add("--strategy", type=_strategies, action="extend", help="one, several, or all")
        else:
            add("-n", type=_sizes, help="the size of each register, as in 9 or 4,4,1")
        if compiles:
            if name != "stats":
                add("--strategy", choices=STRATEGIES, default=STRATEGIES[0])
            add("--permute", choices=PERMUTES, default=PERMUTES[0], help="when to merge by swaps")
            add("--basis", choices=BASES, default=BASES[0], help="the gates to lower to")
            add("--optimize", action=argparse.BooleanOptionalAction, default=True)
            add("--max-gates", type=_positive, default=limits.DEFAULT_MAX_GATES, metavar="N")
        return add

    add = command("check", commands.check, compiles=False)
    add("--json", action="store_true")

    add = command("compile", commands.compile_circuit, compiles=True)
    add("-o", "--output", help="the file to write, instead of standard output")
    add("-t", "--target", choices=("qasm3", "qasm2", "mlir"), help="qasm3, or mlir for -o *.mlir")

    add = command("run", commands.run, compiles=False)
    add("--input", required=True, help="bits, first qubit leftmost, registers separated by commas")
    add("--shots", type=_positive, help="print this many sampled measurements, counted")
    add("--seed", type=_seed, help="makes the samples repeatable")
    add("--json", action="store_true")

    add = command("verify", commands.verify, compiles=True)
    add("--circuit", help="a circuit in the qgate dialect, to check instead of a new one")
    add("--seed", type=_seed, default=0, help="chooses other samples")

    add = command("stats", stats, compiles=True)
    add("--plot", dest="output", metavar="FILE", help="plots gates against n: .svg, .png or .pdf")
    add("--json", action="store_true")

    add = command("draw", commands.draw, compiles=True)
    add("-o", "--output", help="an .svg, .png, .pdf or .txt file, instead of the terminal")
    return parser


def main(argv: Sequence[str]) -> int:
    args, diagnostics = _parser().parse_args(argv), Diagnostics()

    def run() -> int | None:
        check_distinct(args.file, args.output)
        return args.command(commands.Invocation(args, diagnostics))

    return diagnostics.run(run)
