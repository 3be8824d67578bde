"""Compile time and memory per gate, against xDSL's own cost per op and, if given, the peer."""

from __future__ import annotations

import argparse
import io
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple, TypeVar

from common import CASES, PROGRAMS, print_table, spell

_Result = TypeVar("_Result")

BIN = Path(sys.executable).parent
FLOOR_OPS = 50_000
THROUGHPUT = {"pairs": 25_001, "sum3": 4001, "add": 30_001, "qft": 256}
GROWTH = {"pairs": 10_001, "increment": 10_000, "compare": 5000, "call_before": 5000}
AGAINST_PEER = {"pairs": 1025, "sum3": 513, "add": 3001, "qft": 128}

PEER_TIMER = """
import sys, time
from pfoqcompiler.compiler import PfoqCompiler
compiler = PfoqCompiler(filename=sys.argv[1], nb_qubits=[int(sys.argv[2])])
start = time.process_time()
compiler.parse(); compiler.verify(); compiler.compile()
print(time.process_time() - start)
"""


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int
    gates: int


def in_fresh_process(function: Callable[..., _Result], *args: object) -> _Result:
    """Keeps this process small, since a child's peak memory starts from its parent's."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def floor() -> float:
    """CPU seconds for xDSL to create, verify and print one op with three operands."""
    from xdsl.dialects import func
    from xdsl.dialects.builtin import ModuleOp, i1
    from xdsl.ir import Block, Region
    from xdsl.irdl import IRDLOperation, irdl_op_definition, operand_def
    from xdsl.printer import Printer

    @irdl_op_definition
    class ThreeOperands(IRDLOperation):
        name = "floor.op"

        a = operand_def(i1)
        b = operand_def(i1)
        c = operand_def(i1)

    start = time.process_time()
    block = Block(arg_types=[i1] * 3)
    for _ in range(FLOOR_OPS):
        block.add_op(ThreeOperands.create(operands=block.args))
    block.add_op(func.ReturnOp())
    module = ModuleOp([func.FuncOp("floor", ([i1] * 3, []), Region(block))])
    module.verify()
    Printer(stream=io.StringIO()).print_op(module)
    return (time.process_time() - start) / FLOOR_OPS


def path_of(name: str) -> Path:
    return next(path for folder in (PROGRAMS, CASES) if (path := folder / f"{name}.foq").exists())


def sizes_of(name: str, n: int) -> tuple[int, ...]:
    return (n, n, 1) if name == "compare" else (n,)


def run(command: Sequence[object], repeats: int) -> Usage:
    """The fastest of some runs, since noise only ever adds time."""
    runs: list[Usage] = []
    for _ in range(repeats):
        with tempfile.TemporaryFile("w+") as output:
            process = subprocess.Popen([str(word) for word in command], stdout=output)
            _, status, usage = os.wait4(process.pid, 0)
            if status:
                sys.exit(f"{command} failed")
            output.seek(0)
            gates = sum(not line.startswith(("OPENQASM", "include", "qubit")) for line in output)
        unit = 1 if sys.platform == "darwin" else 1024
        runs.append(Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit, gates))
    return min(runs)


def compile_command(name: str, n: int) -> list[object]:
    option = spell(sizes_of(name, n))
    return [BIN / "pbp-opt", path_of(name), "-p", f"pbp-compile{{n={option}}}", "-t", "qasm3"]


def net_usage(name: str, n: int, repeats: int) -> Usage:
    """Without start-up, which is the same command at n=4. For qft, the source's gates count."""
    startup, full = run(compile_command(name, 4), 5), run(compile_command(name, n), repeats)
    gates = n * n if name == "qft" else full.gates
    return Usage(full.seconds - startup.seconds, full.peak_bytes - startup.peak_bytes, gates)


def stage_seconds(name: str, n: int) -> dict[str, float]:
    from xdsl.context import Context

    from pbp_passes.compile import CompilePass, collector_paused
    from pbp_tools import Circuit, load

    module, seconds = load(path_of(name)).module, dict[str, float]()
    steps: dict[str, Callable[[], object]] = {
        stage.name: lambda stage=stage: stage.apply(Context(), module)
        for stage in CompilePass(sizes_of(name, n)).stages()
    }
    with collector_paused():
        for step, action in (
            steps | {"verify": module.verify, "qasm3": Circuit(module).qasm3}
        ).items():
            start = time.process_time()
            action()
            seconds[step] = time.process_time() - start
    return seconds


def report_throughput(per_op: float, repeats: int) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name, n in THROUGHPUT.items():
            seconds, peak, gates = net_usage(name, n, repeats)
            multiple, megabytes = seconds / gates / per_op, round(peak / 1e6)
            yield name, n, gates, f"{seconds:.2f}", f"{multiple:.2f}", megabytes

    print_table(["Program", "n", "Gates", "CPU s", "Floors a gate", "Peak MB"], rows())
    stages = {name: in_fresh_process(stage_seconds, name, n) for name, n in THROUGHPUT.items()}
    print_table(
        ["Stage, CPU s", *stages],
        ([step, *(f"{each[step]:.2f}" for each in stages.values())] for step in stages["pairs"]),
    )


def report_growth(repeats: int) -> None:
    def rows() -> Iterator[Sequence[object]]:
        for name, n in GROWTH.items():
            larger = 10 * n - 9 * (n % 2)
            both = net_usage(name, n, repeats), net_usage(name, larger, repeats)
            micros = [1e6 * usage.seconds / usage.gates for usage in both]
            kilobytes = [usage.peak_bytes / usage.gates / 1000 for usage in both]
            yield (
                name,
                f"{n:,} → {larger:,}",
                *(f"{a:.3g} → {b:.3g} ({b / a - 1:+.0%})" for a, b in (micros, kilobytes)),
            )

    print_table(["Program", "n", "µs a gate", "KB a gate"], rows())


def report_startup() -> None:
    with tempfile.NamedTemporaryFile("w", suffix=".mlir") as empty:
        print("builtin.module {}", file=empty, flush=True)
        theirs = run([BIN / "xdsl-opt", empty.name], 15).seconds
    ours = run(compile_command("pairs", 9), 15).seconds
    header = ["pairs at n=9, CPU s", "xdsl-opt on an empty module", "Ratio"]
    print_table(header, [[f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}"]])


def report_peer(checkout: Path, python: str, repeats: int) -> None:
    ratios: list[float] = []

    def rows() -> Iterator[Sequence[object]]:
        for name, n in AGAINST_PEER.items():
            command = [python, "-c", PEER_TIMER, str(path_of(name)), str(n)]
            done = subprocess.run(
                command, cwd=checkout, capture_output=True, text=True, check=False
            )
            if done.returncode:
                sys.exit(f"the peer does not run with {python}: {done.stderr.splitlines()[-1]}")
            theirs, ours = float(done.stdout.split()[-1]), net_usage(name, n, repeats).seconds
            ratios.append(theirs / ours)
            yield name, n, f"{theirs:.1f}", f"{ours:.2f}", f"{ratios[-1]:.0f}×"
        yield "geometric mean", "", "", "", f"{geometric_mean(ratios):.0f}×"

    print_table(["Program", "n", "Peer, CPU s", "Ours", "Faster by"], rows())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, help="an existing checkout of pfoqcompiler")
    parser.add_argument("--peer-python", default=sys.executable, help="has its dependencies")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="leaves out the largest sizes")
    args = parser.parse_args()
    if args.peer and not (args.peer / "pfoqcompiler").is_dir():
        parser.error(f"{args.peer} is not a checkout of pfoqcompiler")

    per_op = min(in_fresh_process(floor) for _ in range(args.repeats))
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    print(f"Floor: {per_op * 1e6:.1f} µs an op")
    report_throughput(per_op, args.repeats)
    report_startup()
    if not args.quick:
        report_growth(args.repeats)
    if args.peer:
        report_peer(args.peer, args.peer_python, args.repeats)


if __name__ == "__main__":
    main()
