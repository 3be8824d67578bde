"""
Grows many shapes of program fourfold, and names the pass whose time grew faster than allowed.

Each size is compiled in a process of its own, from the source to OpenQASM. The status is 1 if the
time or the memory of any shape grew more than sixfold.
"""

from __future__ import annotations

import argparse
import resource
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from common import print_table
from speed import in_fresh_process

ALLOWED = 6
NOISE = 0.05
"""A pass that takes a smaller share of the whole is not named."""


class Shape(NamedTuple):
    """Main statements whose work is proportional to the parameter `m`, a power of two."""

    registers: str
    """Each with its size: a number, `m`, `log` for its logarithm, or `deep` for over twice that."""
    statements: str
    m: int
    declarations: str = ""

    def source(self, is_controlled: bool) -> str:
        names = " ".join(register.split(":")[0] for register in self.registers.split())
        body = f"qcase k[1] of {{ 1 -> {self.statements} }}" if is_controlled else self.statements
        return f"use std; param m; {self.declarations} :: define k {names}; :: {body}"

    def sizes(self, m: int) -> tuple[int, ...]:
        named = {"m": m, "log": m.bit_length() - 1, "deep": 2 * m.bit_length() + 2}
        sizes = [register.split(":")[1] for register in self.registers.split()]
        return 1, *[named.get(size) or int(size) for size in sizes]


LEVELS = """
decl f[c](x, r) {
  qcase x[1] of { 0 -> call g[(2*c) % (m + 1)](x, r); 1 -> call g[(2*c + 1) % (m + 1)](x, r); }
}
decl g[c](x, r) { if |x| > 1 then { call f[c](x - [1], r); } else if c = 0 then { r[1] *= NOT; } }
"""
NEST = """
decl nest(q, r) {
  qcase q[1] of { 0 -> r[1] *= H; r[2] *= NOT; 1 -> r[1] *= T; call nest(q - [1], r); }
}
"""
WITHINS = """
decl withins(q) { within w[1] { TOF(q[1], q[-1], w[1]); } apply {
  q[2] *= T; CNOT(w[1], q[2]); if |q| > 4 then { call withins(q - [1, -1]); }
} }
"""
STEP = "for i in 1..|q| - 1 { qcase q[i] of { 1 -> q[i + 1] *= Ph(0.1); } }"
WORD = "for j in 1..|d| { if (i*i*j + 3*i + j*j) % 7 < 3 then { d[j] *= NOT; } }"
CHORDS = """
for i in 1..m {
  TOF(x[i], x[i % m + 1], t[1]);
  let j = (7*i*i + 3*i) % m + 1;
  if j != i then { TOF(x[i], x[j], t[1]); }
}
"""
CLAUSES = """
within w[m] { for i in 1..m {
  qcase x[i % 7 + 1], x[i % 5 + 8], x[i % 3 + 13] of { 000 -> skip; _ -> w[i] *= NOT; }
} } apply { call equal(w[1..m / 2], w[m / 2 + 1..m], r); }
"""

ARMS = "qcase c[1] of { 0 -> for i in 1..m { phase(0.1); } 1 -> for i in 1..m { phase(0.3); } }"
TABLE = f"qcase a as i {{ {WORD} }}"

SHAPES = {
    # Wide layers
    "layer": Shape("q:m", "q *= RY(0.3);", 1024),
    "phase_layer": Shape("q:m", "q *= Ph(0.3);", 1024),
    "fan_in": Shape("q:m t:1", "for i in 1..m { CNOT(q[i], t[1]); }", 1024),
    "swaps": Shape("q:m", "for i in 2..m { SWAP(q[i - 1], q[i]); }", 512),
    "chords": Shape("x:m t:1", CHORDS, 256),
    "star": Shape("x:m t:1", "for i in 2..m { TOF(x[1], x[i], t[1]); }", 512),
    "clauses": Shape("x:15 r:1", CLAUSES, 64),
    # Long loops
    "steps": Shape("q:13", f"for r in 1..m {{ {STEP} }}", 64),
    "phases": Shape("c:1", ARMS, 1024),
    "unlike_angles": Shape("q:1", "for i in 1..m { q *= RZ(1 / (i + 1000000)); }", 1024),
    "turns": Shape("q:1", "for i in 1..m { q *= RY(i / 7); q *= RZ(0.2); }", 512),
    "toggles": Shape("q:3", "for i in 1..m { TOF(q[1], q[2], q[3]); q[3] *= T; }", 256),
    # Tables
    "reciprocals": Shape("s:log r:1", "qcase s as i { r *= RY(pi / (i + 1)); }", 512),
    "select_flips": Shape("a:log d:m", "qcase a as i { d[i + 1] *= NOT; }", 512),
    "select_rotations": Shape("a:log d:m", "qcase a as i { d[i + 1] *= RY(0.3); }", 256),
    "long_table": Shape("a:log d:8", TABLE, 256),
    "wide_table": Shape("a:4 d:m", TABLE, 256),
    "table_within": Shape("a:log d:8", f"within {{ {TABLE} }} apply {{ d *= S; }}", 128),
    "signs": Shape("a:log", "qcase a as i { phase(pi * (i*i*i % 11)); }", 512),
    "wide_levels": Shape("x:deep r:1", "call f[0](x, r);", 64, LEVELS),
    # Deep nests
    "nest": Shape("q:m r:2", "call nest(q, r);", 256, NEST),
    "withins": Shape("q:m", "call withins(q);", 512, WITHINS),
    "add": Shape("a:m b:m", "call add(a, b);", 128),
    "equal": Shape("a:m b:m r:1", "call equal(a, b, r);", 256),
    "reflect": Shape("q:m", "call reflect(q);", 512),
}
WAYS: dict[str, tuple[bool, dict[str, Any]]] = {
    "plain": (False, {"basis": "cx"}),
    "controlled": (True, {"basis": "cx"}),
    "measured": (True, {"basis": "cx", "uncompute": "measure"}),
}
"""Whether the statements stand under a control, and the options."""


class Usage(NamedTuple):
    seconds: dict[str, float]
    """For each pass."""
    memory: int
    """By how much the peak grew, in the unit of the system."""


def usage(name: str, way: str, factor: int) -> Usage:
    from xdsl.context import Context

    from pbp_passes.compile import CompilePass, collector_paused
    from pbp_tools import Circuit, loads

    shape, (is_controlled, options) = SHAPES[name], WAYS[way]
    seconds, peaks = defaultdict[str, float](float), list[int]()
    # The first round is tiny, and only loads what the second needs. Its angles need no mpmath.
    import_module("mpmath")
    for m in (8, shape.m * factor):
        seconds.clear()
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
        module = loads(shape.source(is_controlled), params={"m": m}).module
        stages = CompilePass(shape.sizes(m), **options).stages()
        steps = [(stage.name, partial(stage.apply, Context(), module)) for stage in stages]
        with collector_paused():
            for step, action in [*steps, ("qasm3", Circuit(module).qasm3)]:
                start = time.process_time()
                action()
                seconds[step] += time.process_time() - start
    return Usage(dict(seconds), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - peaks[-1])


def fastest(name: str, way: str, factors: Sequence[int], repeats: int) -> list[Usage]:
    """For each factor. The runs take turns, since the speed of a machine drifts."""
    runs = [[in_fresh_process(usage, name, way, f) for f in factors] for _ in range(repeats)]
    return [min(own, key=lambda run: sum(run.seconds.values())) for own in zip(*runs, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=list(WAYS))
    parser.add_argument("--scale", type=int, default=1, help="a power of two that multiplies m")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    worst: list[float] = []

    def rows() -> Iterator[Sequence[object]]:
        for name, way in ((name, way) for name in args.shapes for way in args.ways):
            small, large = fastest(name, way, (args.scale, 4 * args.scale), args.repeats)
            before, after = sum(small.seconds.values()), sum(large.seconds.values())
            growth = after / before, large.memory / max(small.memory, 1)
            worst.append(max(growth))
            faster = [
                f"{step} {seconds / small.seconds[step]:.0f}×"
                for step, seconds in large.seconds.items()
                if seconds > max(NOISE * after, ALLOWED * small.seconds[step])
            ]
            figures = [f"{each:.1f}×" for each in growth]
            yield name, way, f"{before:.2f} → {after:.2f}", *figures, ", ".join(faster)

    print_table(["Shape", "Way", "CPU s", "Time", "Memory", "Passes that grew faster"], rows())
    sys.exit(max(worst) > ALLOWED)


if __name__ == "__main__":
    main()
