"""
The CPU seconds that a proof takes. With `--qcec`, it stands beside MQT QCEC on pairs of the same
circuits, which needs `pip install mqt.qcec`.
"""

from __future__ import annotations

import argparse
import multiprocessing
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from time import process_time
from typing import Any

from common import BLOCKS, PROGRAMS, ROOT, print_table, spell
from costs import BLOCK_SIZES, BRANCHING, PEER
from pbp_passes.budget import BudgetError
from pbp_tools import Circuit, PBPError, Program, load

CASES: list[tuple[Path, tuple[int, ...]]] = [
    *((BLOCKS / f"{name}.pbp", sizes) for name, sizes in BLOCK_SIZES.items() if name != "qft"),
    *((PROGRAMS / f"{name}.foq", PEER[name][0]) for name in BRANCHING),
    (ROOT / "examples" / "qft.pbp", (64,)),
    (ROOT / "benchmarks" / "gathered_wide.pbp", (1, 32, 32)),
]
WAYS: dict[str, dict[str, Any]] = {
    "native": {},
    "cx": {"basis": "cx"},
    "measured": {"basis": "cx", "uncompute": "measure"},
    "budget": {"basis": "cx"},
}
QCEC_SECONDS = 40


def compiled(program: Program, sizes: Sequence[int], way: str) -> Circuit:
    """The budget is a quarter of the ancillas, doubled until it can be met."""
    circuit = program.compile(sizes, **WAYS[way])
    budget = max(2, circuit.stats().ancillas // 4)
    while way == "budget":
        try:
            return program.compile(sizes, ancillas=budget, **WAYS[way])
        except BudgetError:
            budget *= 2
    return circuit


def timed(source: Program | Circuit, circuit: Circuit) -> str:
    start = process_time()
    try:
        result = source.verify(circuit, prove=True)
    except PBPError:
        return "no proof"
    if not result:
        return "differs"
    return f"{process_time() - start:.2f}" + " (simulated)" * (result.method != "proof")


def _qcec(first: Any, second: Any) -> str:
    qcec: Any = import_module("mqt.qcec")
    start = process_time()
    verdict: str = qcec.verify(first, second, timeout=QCEC_SECONDS).equivalence.name
    seconds = f"{process_time() - start:.2f}"
    return seconds if verdict == "equivalent" else f"{verdict.replace('_', ' ')} ({seconds})"


def by_qcec(first: Circuit, second: Circuit) -> str:
    """With its default settings, in a process that can be ended."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            answer = pool.apply_async(_qcec, (first.to_qiskit(), second.to_qiskit()))
            return answer.get(2 * QCEC_SECONDS)
        except multiprocessing.TimeoutError:
            return "no answer"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only these programs, as in add.pbp")
    parser.add_argument("--qcec", action="store_true")
    args = parser.parse_args()

    def rows() -> Iterator[Sequence[object]]:
        for path, sizes in CASES:
            if args.names and path.name not in args.names:
                continue
            program = load(path)
            if args.qcec:
                pair = [program.compile(sizes, basis=basis) for basis in ("toffoli", "cx")]
                cells = [timed(*pair), by_qcec(*pair)]
            else:
                cells = [timed(program, compiled(program, sizes, way)) for way in WAYS]
            yield path.name, spell(sizes), *cells

    print_table(["Program", "n", *(["Ours", "MQT QCEC"] if args.qcec else WAYS)], rows())


if __name__ == "__main__":
    main()
