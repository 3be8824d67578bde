"""
Solves a DIMACS file by Grover's search, in simulation: python solve_sat.py puzzle.cnf

The number of solutions is unknown, so the rounds are drawn from a range that grows (Boyer et al.,
quant-ph/9605034).
"""

import argparse
import re
import sys
from functools import cache
from pathlib import Path
from random import Random

from pbp_tools import PBPError, load, loads

PROGRAM = Path(__file__).with_name("sat.pbp")
ORACLE = "use algorithms; param cnf; :: call satisfies[cnf](q);"
HEADER = rb"(?i)(?:^|[\r\n])[^!-~]*p\s+cnf\s+(\d+)"
"""First on its line, since a comment may hold the same words."""
TRIES = 100
"""Once the range is full, each try finds a solution with a chance of at least 1/4."""


def solve(cnf: Path, seed: int = 0) -> list[int] | None:
    """The literals that hold in a solution, or None if none was found."""
    oracle = loads(ORACLE, name=str(cnf), params={"cnf": cnf})
    # Without its zero bytes, UTF-16 reads as ASCII does.
    header = re.search(HEADER, cnf.read_bytes().replace(b"\0", b""))
    if header is None:
        raise PBPError(f"{cnf} has no line 'p cnf VARIABLES CLAUSES'")
    variables, random, most = int(header[1]), Random(seed), 1.0

    @cache
    def chances(rounds: int) -> dict[str, float]:
        state = load(PROGRAM, params={"cnf": cnf, "rounds": rounds}).run("0" * variables)
        return {bits: abs(amplitude) ** 2 for bits, amplitude in state.items()}

    @cache
    def is_solution(bits: str) -> bool:
        return oracle.run(bits)[bits].real < 0

    for _ in range(TRIES):
        outcomes = chances(int(random.random() * most))
        [bits] = random.choices(list(outcomes), list(outcomes.values()))
        if is_solution(bits):
            return [v if bit == "1" else -v for v, bit in enumerate(bits, 1)]
        most = min(most * 6 / 5, 2 ** (variables / 2))
    return None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Solves a DIMACS file by Grover's search.")
    parser.add_argument("cnf", type=Path)
    try:
        solution = solve(parser.parse_args().cnf)
    except PBPError as error:
        sys.exit(str(error))
    print(*["no solution found"] if solution is None else solution)
