"""
Estimates the ground energy of a small Hamiltonian by phase estimation, in simulation:
python ground_energy.py spins.txt

It starts from the basis state of the lowest energy, and sees only the levels that this overlaps.
"""

import argparse
import re
import sys
from math import floor, log10, pi, prod
from pathlib import Path

from pbp_tools import PBPError, load

PROGRAM = Path(__file__).with_name("energy.pbp")
TERM = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s+([IXYZ]+)")
LEAST_CHANCE = 0.02
"""A smaller peak would take too many runs to see."""


def read(path: Path) -> list[tuple[float, str]]:
    """Each line is a weight and a Pauli string, or a comment after #."""
    terms: list[tuple[float, str]] = []
    for number, line in enumerate(path.read_text("utf-8-sig").splitlines(), 1):
        if text := line.partition("#")[0].strip():
            if not (term := TERM.fullmatch(text)):
                raise ValueError(f"{path}:{number}: expected a weight and a string, as in 0.5 XIZ")
            terms.append((float(term[1]), term[2]))
    if not any(weight for weight, _ in terms):
        raise ValueError(f"{path}: no term has a weight")
    return terms


def basis_energy(terms: list[tuple[float, str]], bits: str) -> float:
    diagonal = {"I0": 1, "I1": 1, "Z0": 1, "Z1": -1}
    return sum(
        weight
        * prod(diagonal.get(pauli + bit, 0) for pauli, bit in zip(string, bits, strict=False))
        for weight, string in terms
    )


def ground_energy(terms: list[tuple[float, str]], bits: int, steps: int) -> tuple[float, float]:
    """The lowest energy that shows as a peak, and the distance between two readings."""
    n = max(len(string) for _, string in terms)
    # No energy is beyond the sum of the weights, so none wraps round, or reaches the last reading.
    reach = sum(abs(weight) for weight, _ in terms) / (1 - 2 ** (2 - bits))
    params = {
        "strings": [["IXYZ".index(pauli) for pauli in string] for _, string in terms],
        "weights": [weight for weight, _ in terms],
        "time": pi / reach,
        "steps": steps,
        "start": min(range(2**n), key=lambda k: basis_energy(terms, f"{k:0{n}b}")),
    }
    chances = [0.0] * 2**bits
    for state, amplitude in load(PROGRAM, params=params).run("0" * (bits + n), [bits, n]).items():
        chances[int(state[:bits], 2)] += abs(amplitude) ** 2
    # A reading counts down from energy 0, and from the middle on it is negative.
    readings = range(1 - 2 ** (bits - 1), 2 ** (bits - 1))
    peaks = [k for k in readings if chances[k] >= max(chances[k - 1], chances[k + 1], LEAST_CHANCE)]
    unit = 2 * reach / 2**bits
    return -unit * max(peaks, default=max(readings, key=chances.__getitem__)), unit


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Estimates a ground energy by phase estimation.")
    parser.add_argument("hamiltonian", type=Path)
    parser.add_argument("--bits", type=int, default=6, choices=range(3, 13), help="of the reading")
    parser.add_argument("--steps", type=int, default=2, help="Trotter steps for each power")
    arguments = parser.parse_args()
    try:
        energy, unit = ground_energy(read(arguments.hamiltonian), arguments.bits, arguments.steps)
    except (OSError, ValueError, PBPError) as error:
        sys.exit(str(error))
    decimals = max(0, 1 - floor(log10(unit)))
    print(f"{energy:.{decimals}f} +- {unit:.{decimals}f}")
