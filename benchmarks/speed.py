"""Compile time and memory per gate, against xDSL's own cost per op, Qiskit and the peer."""

from __future__ import annotations

import argparse
import io
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path
from random import Random
from statistics import geometric_mean
from typing import Any, NamedTuple, TypeVar

from common import ALGORITHMS, CASES, PROGRAMS, ROOT, print_table, spell

_Result = TypeVar("_Result")

BIN = Path(sys.executable).parent
FLOOR_OPS = 50_000
RSS_BYTES = 1 if sys.platform == "darwin" else 1024
TABLE = "use std; param words; :: define a d; :: call lookup[words](a, d);"
TABLE_SIZES = ((12, 1024), (15, 1024))
HEADER_LINES = ("OPENQASM", "include", "qubit[", "bit[")


class Case(NamedTuple):
    """A program at a size, under options of `pbp-compile`."""

    name: str
    n: int
    options: tuple[tuple[str, Any], ...] = ()

    @property
    def path(self) -> Path:
        if self.name.startswith("blocks/"):
            return ROOT / "benchmarks" / f"{self.name}.pbp"
        return next(
            p for folder in (PROGRAMS, CASES) if (p := folder / f"{self.name}.foq").exists()
        )

    @property
    def sizes(self) -> tuple[int, ...]:
        return {"compare": (self.n, self.n, 1), "blocks/add": (self.n, self.n)}.get(
            self.name, (self.n,)
        )

    @property
    def flags(self) -> str:
        return " ".join(f"{option}={value}" for option, value in self.options)

    @property
    def command(self) -> list[object]:
        options = f"n={spell(self.sizes)} {self.flags}".strip()
        return [BIN / "pbp-opt", self.path, "-p", f"pbp-compile{{{options}}}", "-t", "qasm3"]

    def times(self, factor: float) -> Case:
        """With about `factor` times the gates. The parity of n stays, since pairs depends on it."""
        n = max(8, round(self.n * factor ** (0.5 if self.name == "qft" else 1)))
        return self._replace(n=n + (n - self.n) % 2)


def in_cx(name: str, n: int, **options: Any) -> Case:
    return Case(name, n, (("basis", "cx"), *options.items()))


NATIVE = Case("pairs", 25_001), Case("sum3", 4001), Case("add", 30_001), Case("qft", 256)
LOWERED = in_cx("sum3", 1025), in_cx("qft", 200), in_cx("blocks/add", 2000)
WITH_OPTIONS = (
    in_cx("sum3", 1025, uncompute="measure"),
    in_cx("blocks/add", 2000, uncompute="measure"),
    in_cx("sum3", 1025, ancillas=68),
    in_cx("blocks/add", 2000, ancillas=1),
)
GROWTH = (
    Case("pairs", 10_001),
    Case("increment", 10_000),
    Case("compare", 5000),
    Case("call_before", 5000),
    *LOWERED,
)
AGAINST_PEER = Case("pairs", 1025), Case("sum3", 513), Case("add", 3001), Case("qft", 128)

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
            gates = sum(line.count(";") for line in output if not line.startswith(HEADER_LINES))
        runs.append(Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * RSS_BYTES, gates))
    return min(runs)


def stage_seconds(case: Case) -> dict[str, float]:
    from xdsl.context import Context

    from pbp_passes.compile import CompilePass, collector_paused
    from pbp_tools import Circuit, load

    module, seconds = load(case.path).module, defaultdict[str, float](float)
    stages = CompilePass(case.sizes, **dict(case.options)).stages()
    steps: list[tuple[str, Callable[[], object]]] = [
        (stage.name, partial(stage.apply, Context(), module)) for stage in stages
    ]
    with collector_paused():
        for step, action in [*steps, ("verify", module.verify), ("qasm3", Circuit(module).qasm3)]:
            start = time.process_time()
            action()
            seconds[step] += time.process_time() - start
    return dict(seconds)


def transpiled(case: Case) -> tuple[float, int]:
    """The CPU seconds in which Qiskit lowers our native circuit, and the gates that it leaves."""
    qiskit: Any = import_module("qiskit")

    from pbp_tools import load

    circuit = load(case.path).compile(case.sizes).to_qiskit()
    start = time.process_time()
    lowered = qiskit.transpile(
        circuit, basis_gates=["cx", "u"], optimization_level=1, qubits_initially_zero=False
    )
    return time.process_time() - start, lowered.size()


def _grover(rounds: int) -> Any:
    from pbp_tools import load

    params = {"cnf": ALGORITHMS / "sat20.json", "rounds": rounds}
    return load(ALGORITHMS / "sat_grover.pbp", params=params)


def grover_written(rounds: int) -> tuple[float, int]:
    """The CPU seconds from the source to flat OpenQASM in a file, and its gates."""
    start = time.process_time()
    circuit = _grover(rounds).compile(20, basis="cx", uncompute="measure", blocks="keep")
    with tempfile.TemporaryDirectory() as folder:
        circuit.save(Path(folder, "grover.qasm"), flat=True)
        return time.process_time() - start, circuit.stats().gates


def grover_by_qiskit(rounds: int) -> tuple[float, int]:
    """The same for Qiskit, which is given one round for free, and writes its faster OpenQASM 2."""
    qiskit: Any = import_module("qiskit")

    once = _grover(1).compile(20).to_qiskit()
    start, whole = time.process_time(), once.copy_empty_like()
    for _ in range(rounds):
        whole.compose(once, inplace=True)
    lowered = qiskit.transpile(whole, basis_gates=["cx", "u3"], optimization_level=0)
    with tempfile.TemporaryDirectory() as folder:
        qiskit.qasm2.dump(lowered, Path(folder, "grover.qasm"))
    return time.process_time() - start, lowered.size()


@dataclass
class Benchmark:
    """Each public method prints one table of `docs/speed.md`."""

    repeats: int
    scale: float
    programs: Sequence[str]
    peer_checkout: Path | None
    peer_python: str

    @cached_property
    def _floor(self) -> float:
        per_op = min(in_fresh_process(floor) for _ in range(self.repeats))
        print(f"\nFloor: {per_op * 1e6:.1f} µs an op")
        return per_op

    def _chosen(self, cases: Sequence[Case]) -> list[Case]:
        return [c.times(self.scale) for c in cases if not self.programs or c.name in self.programs]

    def _net(self, case: Case) -> Usage:
        """Without start-up, which is the same command at n=4."""
        startup, full = run(case._replace(n=4).command, 5), run(case.command, self.repeats)
        # Most swaps of the native qft vanish, so the gates of its source count.
        gates = case.n**2 if case.name == "qft" and not case.options else full.gates
        return Usage(full.seconds - startup.seconds, full.peak_bytes - startup.peak_bytes, gates)

    def _throughput(self, cases: Sequence[Case]) -> None:
        per_op = self._floor

        def rows() -> Iterator[Sequence[object]]:
            for case in self._chosen(cases):
                seconds, peak, gates = self._net(case)
                figures = f"{seconds:.2f}", f"{seconds / gates / per_op:.2f}", round(peak / 1e6)
                yield case.name, case.n, case.flags, gates, *figures

        header = ["Program", "n", "Options", "Gates", "CPU s", "Floors a gate", "Peak MB"]
        print_table(header, rows())

    def native(self) -> None:
        self._throughput(NATIVE)

    def cx(self) -> None:
        self._throughput(LOWERED)

    def options(self) -> None:
        self._throughput(WITH_OPTIONS)

    def rounds(self) -> None:
        """Grover's search on 3-SAT, written flat from one kept block."""
        per_op, rounds = self._floor, round(1000 * self.scale)

        def rows() -> Iterator[Sequence[object]]:
            for name, way in ("Ours", grover_written), ("Qiskit", grover_by_qiskit):
                seconds, gates = in_fresh_process(way, rounds)
                yield name, rounds, gates, f"{seconds:.2f}", f"{seconds / gates / per_op:.4f}"

        print_table(["", "Rounds", "Gates", "CPU s", "Floors a gate"], rows())

    def table(self) -> None:
        """`pbp stats` on a look-up of random words, from its source and a JSON file."""

        def seconds(bits: int, width: int) -> float:
            random = Random(0)
            with tempfile.TemporaryDirectory() as folder:
                source, data = Path(folder, "table.pbp"), Path(folder, "words.json")
                source.write_text(TABLE)
                data.write_text(str([random.getrandbits(width) for _ in range(1 << bits)]))
                command = [BIN / "pbp", "stats", source, "-n", f"{bits},{width}"]
                options = ["-D", f"words=@{data}", "--basis", "cx", "--uncompute", "measure"]
                return run([*command, *options], self.repeats).seconds

        per_op, startup = self._floor, seconds(1, 1)

        def rows() -> Iterator[Sequence[object]]:
            for bits, width in TABLE_SIZES:
                net = seconds(bits, width) - startup
                yield 1 << bits, width, f"{net:.2f}", f"1/{per_op * (width << bits) / net:.0f}"

        print_table(["Words", "Bits", "CPU s", "Floors a bit"], rows())

    def stages(self) -> None:
        for title, cases in ("native", self._chosen(NATIVE)), ("cx", self._chosen(LOWERED)):
            columns = [in_fresh_process(stage_seconds, case) for case in cases]
            print_table(
                [f"Stage in {title}, CPU s", *(case.name for case in cases)],
                (
                    [step, *(f"{column[step]:.2f}" for column in columns)]
                    for step in (columns[0] if columns else ())
                ),
            )

    def qiskit(self) -> None:
        def rows() -> Iterator[Sequence[object]]:
            for case in self._chosen(LOWERED):
                seconds, gates = min(
                    in_fresh_process(transpiled, case) for _ in range(self.repeats)
                )
                ours = self._net(case)
                yield case.name, case.n, f"{seconds:.2f}", gates, f"{ours.seconds:.2f}", ours.gates

        if find_spec("qiskit"):
            header = ["Program", "n", "Qiskit's transpile, CPU s", "Gates"]
            print_table([*header, "Our whole compile, CPU s", "Gates"], rows())

    def growth(self) -> None:
        def rows() -> Iterator[Sequence[object]]:
            for case in self._chosen(GROWTH):
                larger = case.times(10)
                both = self._net(case), self._net(larger)
                micros = [1e6 * usage.seconds / usage.gates for usage in both]
                kilobytes = [usage.peak_bytes / usage.gates / 1000 for usage in both]
                changes = (f"{a:.3g} → {b:.3g} ({b / a - 1:+.0%})" for a, b in (micros, kilobytes))
                yield case.name, f"{case.n:,} → {larger.n:,}", case.flags, *changes

        print_table(["Program", "n", "Options", "µs a gate", "KB a gate"], rows())

    def startup(self) -> None:
        with tempfile.NamedTemporaryFile("w", suffix=".mlir") as empty:
            print("builtin.module {}", file=empty, flush=True)
            theirs = run([BIN / "xdsl-opt", empty.name], 15).seconds
        ours = run(Case("pairs", 9).command, 15).seconds
        header = ["pairs at n=9, CPU s", "xdsl-opt on an empty module", "Ratio"]
        print_table(header, [[f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}"]])

    def peer(self) -> None:
        ratios: list[float] = []

        def rows() -> Iterator[Sequence[object]]:
            for case in self._chosen(AGAINST_PEER):
                theirs, ours = self._peer_seconds(case), self._net(case).seconds
                ratios.append(theirs / ours)
                yield case.name, case.n, f"{theirs:.1f}", f"{ours:.2f}", f"{ratios[-1]:.0f}×"
            if ratios:
                yield "geometric mean", "", "", "", f"{geometric_mean(ratios):.0f}×"

        if self.peer_checkout:
            print_table(["Program", "n", "Peer, CPU s", "Ours", "Faster by"], rows())

    def _peer_seconds(self, case: Case) -> float:
        command = [self.peer_python, "-c", PEER_TIMER, str(case.path), str(case.n)]
        done = subprocess.run(
            command, cwd=self.peer_checkout, capture_output=True, text=True, check=False
        )
        if done.returncode:
            reason = done.stderr.splitlines()[-1]
            sys.exit(f"the peer does not run with {self.peer_python}: {reason}")
        return float(done.stdout.split()[-1])


PARTS = [name for name in vars(Benchmark) if not name.startswith("_")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="runs these parts")
    parser.add_argument("--programs", nargs="+", default=[], help="as the tables name them")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the gates, as by 0.2")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="leaves out the largest sizes")
    parser.add_argument("--peer", type=Path, help="an existing checkout of pfoqcompiler")
    parser.add_argument("--peer-python", default=sys.executable, help="has its dependencies")
    args = parser.parse_args()
    if args.peer and not (args.peer / "pfoqcompiler").is_dir():
        parser.error(f"{args.peer} is not a checkout of pfoqcompiler")

    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    benchmark = Benchmark(args.repeats, args.scale, args.programs, args.peer, args.peer_python)
    for part in args.only:
        if not (args.quick and part == "growth"):
            getattr(benchmark, part)()


if __name__ == "__main__":
    main()
