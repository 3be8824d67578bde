"""What the subcommands of `pbp` do. Their docstrings are their help."""

from __future__ import annotations

import json
import shutil
import sys
from collections.abc import Callable, Mapping
from typing import TypeAlias

from pbp_dialect import limits
from pbp_dialect.analysis.call_graph import CallGraph
from pbp_dialect.errors import PBPError, counted
from pbp_dialect.pbp import ProgramOp
from pbp_passes.options import OptionError
from pbp_tools import pictures
from pbp_tools.cli.invocation import Invocation
from pbp_tools.cli.progress import progress
from pbp_tools.files import write_output

_DIGITS = 12

Command: TypeAlias = Callable[[Invocation], int | None]


def allow_long_numbers() -> None:
    """Time can be exponential in n, and Python limits the digits that it prints."""
    sys.set_int_max_str_digits(0)


def check(call: Invocation) -> None:
    """say which classes a program is in, and with -n find its Time and its errors"""
    op = call.program.op
    try:
        CallGraph(op).check_termination()
    except PBPError:
        # The classes still tell why; the error then refuses the program.
        op.sizes = call.args.n = None
        _report(call)
        raise
    _report(call)


def _report(call: Invocation) -> None:
    with progress("checking"):
        report = call.program.check(call.args.n)
    allow_long_numbers()
    facts = {key: getattr(report, key) for key in ("well_founded", "width", "basic", "pbp", "rank")}
    if report.time is not None:
        facts["time"] = report.time
    if call.args.json:
        reasons = {key: note.format() for key, note in report.reasons.items()}
        print(json.dumps(facts | ({"reasons": reasons} if reasons else {}), indent=2))
        return
    titles = {"well_founded": "well-founded", "basic": "BASIC", "pbp": "PBP", "time": "Time"}
    for key, value in facts.items():
        text = ("no", "yes")[value] if isinstance(value, bool) else value
        reason = report.reasons.get("core" if key == "pbp" else key)
        why = f"  ({reason.location}: {reason.message})" if reason else ""
        print(f"{titles.get(key, key):<13} {text}{why}")


def compile_circuit(call: Invocation) -> None:
    """compile a program, or export a stored circuit"""
    args = call.args
    with progress("compiling") as show:
        circuit = call.compile(args.n)
        if args.output not in (None, "-"):
            show("writing")
            circuit.save(args.output, args.target, flat=args.flat)
            return
    circuit.save("-", args.target, flat=args.flat)


def run(call: Invocation) -> None:
    """run a program or a stored circuit on one input, and print amplitudes or sampled counts"""
    args = call.args
    if args.shots and args.shots > limits.SHOTS:
        raise OptionError(f"--shots is limited to {limits.SHOTS:,}")
    bits = args.input
    if bits is None:
        bits = ",".join("0" * size for size in call.sizes(args.n))
    with progress("running"):
        if isinstance(call.unit, ProgramOp):
            output = call.program.output(bits, args.n)
        else:
            output = call.compile(args.n).output(bits)
    if args.shots:
        counts = output.sample(args.shots, args.seed)
        lines = [f"{bits}  {count}" for bits, count in counts.items()]
        print(json.dumps(counts) if args.json else "\n".join(lines))
    elif output.can_be_listed:
        state = output.amplitudes()
        print(json.dumps(_pairs(state)) if args.json else "\n".join(spell_terms(state)))
    elif args.json:
        print(json.dumps(list(map(_pairs, output.factors()))))
    else:
        factors = ["\n".join(spell_terms(factor)) for factor in output.factors()]
        print(f"the product of {counted(len(factors), 'factor')}:", *factors, sep="\n\n")


def _pairs(state: Mapping[str, complex]) -> dict[str, list[float]]:
    return {bits: [_tidy(a.real), _tidy(a.imag)] for bits, a in state.items()}


def _tidy(number: float, digits: int = _DIGITS) -> float:
    """Without rounding noise, and without a negative zero."""
    return round(number, digits) + 0.0


def spell_terms(state: Mapping[str, complex]) -> list[str]:
    return [
        f"{bits}  {_tidy(a.real, 6):+.6f}{_tidy(a.imag, 6):+.6f}i  p={abs(a) ** 2:.6f}"
        for bits, a in state.items()
    ]


def draw(call: Invocation) -> None:
    """draw the circuit as text, or into an SVG, PNG or PDF file"""
    output = call.args.output
    formats = (*pictures.IMAGE_FORMATS, "txt")
    as_text = output in (None, "-") or pictures.image_format(output, formats) == "txt"
    with progress("drawing"):
        circuit = call.compile(call.args.n)
        if not as_text:
            circuit.save_drawing(call.args.output)
            return
        text = circuit.draw(width=max(40, shutil.get_terminal_size((100, 24)).columns))
    write_output(output, f"{text}\n")
