"""Counts of whole algorithms: exact, estimated, and for factoring against the size of the key."""

from __future__ import annotations

import argparse
import json
import os
import resource
import time
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from math import gcd
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from common import ALGORITHMS, ROOT, print_table, spell
from speed import RSS_BYTES, in_fresh_process

KEYS = (128, 256, 512, 1024, 2048)
WINDOW = 5
POWER = """
use arithmetic; param N; param g; param w;
:: define e x y; ::
if w = 0 then { call mod_power[g, N](e, x, y); } else { call mod_power_windowed[g, N, w](e, x, y); }
"""
PUBLISHED = {"Gidney and Ekerå": 1.08e10, "Qualtran's ModExp": 6.87e11}
"""T gates at 2,048 bits, at four for each Toffoli."""


class Task(NamedTuple):
    text: str | Path
    sizes: tuple[int, ...]
    params: Mapping[str, object]
    estimate: bool = False
    is_physical: bool = False


class Result(NamedTuple):
    t: int
    ancillas: int
    seconds: float
    megabytes: int
    physical: tuple[int, float] | None
    """The qubits and hours of the design with the fewest qubits."""


def _physical(counts: Any) -> tuple[int, float]:
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    qre, models = (import_module(name) for name in ("qdk.qre", "qdk.qre.models"))
    machine = models.GateBased(error_rate=1e-4, gate_time=50, measurement_time=100)
    query = models.SurfaceCode.q() * models.Litinski19Factory.q()
    designs = qre.estimate(counts.to_qdk(), machine, query, max_error=0.01)
    smallest = min(designs, key=lambda design: design.qubits)
    return smallest.qubits, smallest.runtime / 3.6e12


def counted(task: Task) -> Result:
    from pbp_tools import load, loads

    start, text = time.process_time(), task.text
    program = (
        loads(text, params=task.params) if isinstance(text, str) else load(text, params=task.params)
    )
    counts = program.count(task.sizes, estimate=task.estimate, basis="cx", uncompute="measure")
    stats, seconds = counts.stats(), time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_BYTES
    physical = _physical(counts) if task.is_physical else None
    return Result(stats.t, stats.ancillas, seconds, peak // 10**6, physical)


def key(bits: int) -> dict[str, int]:
    """A random odd modulus, and a random base that has an inverse."""
    random = Random(bits)
    modulus = random.getrandbits(bits) | 1 << bits - 1 | 1
    while gcd(base := random.randrange(2, modulus), modulus) > 1:
        pass
    return {"N": modulus, "g": base}


def _sizes(bits: int, window: int) -> tuple[int, ...]:
    return 2 * bits, bits, bits + (max(1, (bits - 1) // window).bit_length() if window else 1)


def _power(bits: int, window: int, estimate: bool) -> Task:
    return Task(POWER, _sizes(bits, window), key(bits) | {"w": window}, estimate)


def _data(name: str) -> Any:
    return json.loads((ALGORITHMS / name).read_text())


def counts() -> None:
    grover = {"cnf": _data("sat20.json"), "rounds": 10**6}
    tasks = {
        "`sat_grover`, 10⁶ rounds": Task(ALGORITHMS / "sat_grover.pbp", (20,), grover),
        "`walk_qpe`, 12 bits": Task(
            ALGORITHMS / "walk_qpe.pbp", (12, 37, 20), _data("ham256.json")
        ),
        "`mod_power`, 2,048 bits, estimated": _power(2048, 0, estimate=True),
    }

    def rows() -> Iterator[Sequence[object]]:
        for name, task in tasks.items():
            t, ancillas, seconds, megabytes, _ = in_fresh_process(counted, task)
            yield name, spell(task.sizes), t, ancillas, f"{seconds:.1f}", megabytes

    print_table(["Program", "n", "T", "Ancillas", "CPU s", "Peak MB"], rows())


def accuracy() -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name, bits, window in ("mod_power", 12, 0), ("mod_power_windowed", 32, WINDOW):
            tasks = [_power(bits, window, estimate) for estimate in (False, True)]
            exact, near = (in_fresh_process(counted, task).t for task in tasks)
            yield f"`{name}`, {bits} bits", exact, near, f"{near / exact - 1:+.1%}"

    print_table(["Program", "Exact T", "Estimate", "Error"], rows())


def factoring(plot: Path | None) -> None:
    found: dict[int, Result] = {}

    def rows() -> Iterator[Sequence[object]]:
        for bits in KEYS:
            task = Task(ROOT / "examples/rsa.pbp", _sizes(bits, WINDOW), key(bits), True, True)
            result = found[bits] = in_fresh_process(counted, task)
            physical, hours = result.physical or (0, 0)
            time_taken = f"{hours:.3g}", f"{result.seconds:.0f}", result.megabytes
            yield bits, result.t, sum(task.sizes) + result.ancillas, physical, *time_taken

    header = ["Key, bits", "T", "Logical qubits", "Physical qubits", "Hours", "CPU s", "Peak MB"]
    print_table(header, rows())
    if plot:
        _plot({bits: result.t for bits, result in found.items()}, plot)


def _plot(t_gates: Mapping[int, int], path: Path) -> None:
    matplotlib: Any = import_module("matplotlib")
    figure = import_module("matplotlib.figure").Figure(figsize=(6, 4), layout="constrained")
    axes = figure.add_subplot()
    axes.loglog([*t_gates], [*t_gates.values()], "o-", label="examples/rsa.pbp, estimated")
    for (name, t), marker in zip(PUBLISHED.items(), "x+", strict=True):
        axes.loglog([2048], [t], marker, markersize=9, label=name)
    axes.set_xticks([*t_gates], [f"{bits:,}" for bits in t_gates])
    axes.set_xticks([], minor=True)
    axes.set(xlabel="bits of the key", ylabel="T gates")
    axes.grid(alpha=0.3)
    axes.legend()
    with matplotlib.rc_context({"svg.hashsalt": "pbp", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main() -> None:
    parts = ["counts", "accuracy", "factoring"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    parser.add_argument("--plot", type=Path, help="draws T against the size of the key")
    args = parser.parse_args()
    if "counts" in args.only:
        counts()
    if "accuracy" in args.only:
        accuracy()
    if "factoring" in args.only:
        factoring(args.plot)


if __name__ == "__main__":
    main()
