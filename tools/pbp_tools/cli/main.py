"""The command line of `pbp`."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from dataclasses import Field, fields
from importlib.metadata import version
from typing import Any

from pbp_passes.options import Options
from pbp_tools.api import TARGETS
from pbp_tools.cli import commands, values
from pbp_tools.cli.diagnostics import Diagnostics
from pbp_tools.cli.invocation import Invocation
from pbp_tools.cli.sweep import stats
from pbp_tools.cli.verify import verify
from pbp_tools.frontend.source import SYNTAXES

_SWEPT: dict[str, tuple[Callable[[str], object], str]] = {
    "n": (
        values.size_ranges,
        "sizes: 8..512 doubles, 8..64:8 steps, 4..32,4..32,1 is for three registers",
    ),
    "strategy": (values.strategies, "one, several, or all"),
    "ancillas": (values.budgets, "budgets, as in 16..256 or 0,2,8,none"),
}
"""The options of which `stats` takes many values, with their reader and their help."""


def _add_option(add: Callable[..., object], option: Field[Any], swept: bool) -> None:
    """The flag for a field of `Options`. It is None unless the user gives it."""
    flag = "-n" if option.name == "n" else f"--{option.name.replace('_', '-')}"
    summary = option.metadata["help"]
    if option.default is not None:
        summary += f" (default: {str(option.default).lower()})"
    if swept and option.name in _SWEPT:
        reader, summary = _SWEPT[option.name]
        add(flag, type=reader, action="extend", help=f"{summary} (repeatable)")
    elif option.name == "n":
        add(flag, type=values.sizes, help=summary)
    elif choices := option.metadata.get("choices"):
        add(flag, choices=choices, help=summary)
    elif isinstance(option.default, bool):
        add(flag, action=argparse.BooleanOptionalAction, help=summary)
    elif isinstance(option.default, float):
        add(flag, type=float, metavar="X", help=summary)
    else:
        add(flag, type=values.count, metavar="N", help=summary)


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
        values.add_definitions(add)
        add("--entry", metavar="NAME", help="which program or circuit, in a file of several")
        for option in fields(Options):
            if compiles or option.name == "n":
                _add_option(add, option, swept=name == "stats")
        return add

    add = command("check", commands.check, compiles=False)
    add("--json", action="store_true")

    add = command("compile", commands.compile_circuit, compiles=True)
    add("-o", "--output", help="the file to write, instead of standard output")
    add(
        "-t",
        "--target",
        choices=TARGETS,
        help="by default qasm3, mlir for -o *.mlir, and qir for -o *.ll",
    )
    add("--flat", action="store_true", help="writes out the calls and loops that were kept")

    add = command("run", commands.run, compiles=False)
    add("--input", help="bits, first qubit leftmost, commas between registers (default: 0s)")
    add("--shots", type=values.positive, help="print this many sampled measurements, counted")
    add("--seed", type=values.count, help="makes the samples repeatable")
    add("--json", action="store_true")

    add = command("verify", verify, compiles=True)
    add("--circuit", help="a circuit in the qgate dialect, to check instead of a new one")
    add("--input", help="check only this input, as a state preparation needs")
    add("--prove", action="store_true", help="fail unless every input is covered")
    add("--seed", type=values.count, default=0, help="chooses other samples")

    add = command("stats", stats, compiles=True)
    add(
        "--plot",
        dest="output",
        metavar="FILE",
        help="plots the growth, the trade of budgets, or the shares of --by: .svg, .png or .pdf",
    )
    add("--json", action="store_true")
    add(
        "--formula",
        action="store_true",
        help="the costs as polynomials in n; -n evaluates them, or says what grows: -n n,n,1",
    )
    add("--by", choices=["procedure"], help="also shows where the gates go")
    add("--estimate", action="store_true", help="samples the rounds of long loops that differ")

    add = command("draw", commands.draw, compiles=True)
    add("-o", "--output", help="an .svg, .png, .pdf or .txt file, instead of the terminal")
    return parser


def main(argv: Sequence[str]) -> int:
    args = _parser().parse_args(argv)
    diagnostics = Diagnostics(args.output)
    return diagnostics.run(lambda: args.command(Invocation(args, diagnostics)))
