"""The scripts of `examples/`, against brute force and NumPy."""

import runpy
from itertools import product
from random import Random

import numpy as np
import pytest

from pbp_tools import PBPError
from support import ROOT
from test_algorithms import matrix_of

EXAMPLES = ROOT / "examples"


def script(name):
    return runpy.run_path(str(EXAMPLES / name))


def solutions(cnf, n):
    assignments = product(*[(v, -v) for v in range(1, n + 1)])
    return [list(each) for each in assignments if all(set(clause) & set(each) for clause in cnf)]


def test_the_puzzle_is_solved():
    path = EXAMPLES / "puzzle.cnf"
    cnf = [list(map(int, line.split()[:-1])) for line in path.read_text().splitlines()[2:]]
    [solution] = solutions(cnf, 6)
    assert script("solve_sat.py")["solve"](path) == solution


@pytest.mark.parametrize(
    "cnf", [[[1], [-1, 2], [-2]], [[1, 2, 3]], [[1, 1], [-2, 2], [-3]]], ids=str
)
def test_sat_with_none_or_many_solutions(cnf, tmp_path):
    path = tmp_path / "own.cnf"
    lines = [f"p cnf 3 {len(cnf)}", *(" ".join(map(str, [*clause, 0])) for clause in cnf)]
    path.write_text("\n".join(lines))
    assert script("solve_sat.py")["solve"](path) in (solutions(cnf, 3) or [None])


def test_a_damaged_dimacs_file_is_refused(tmp_path):
    (path := tmp_path / "own.cnf").write_text("p cnf 2 1\n1 x 0\n")
    with pytest.raises(PBPError, match=r"own\.cnf"):
        script("solve_sat.py")["solve"](path)


@pytest.mark.parametrize(("number", "factors"), [(15, (3, 5)), (21, (3, 7)), (3, None)])
def test_factor(number, factors):
    assert script("factor.py")["factor"](number) == factors


@pytest.mark.parametrize(("g", "modulus"), [(7, 15), (4, 15), (3, 7)])
def test_order(g, modulus):
    expected = next(r for r in range(1, modulus) if pow(g, r, modulus) == 1)
    assert script("factor.py")["order"](g, modulus, Random(0)) == expected


@pytest.mark.parametrize(
    "text", [(EXAMPLES / "spins.txt").read_text(), "2 II\n-1 Z\n.5 XY # coupling"]
)
def test_ground_energy(text, tmp_path):
    (path := tmp_path / "own.txt").write_text(text)
    functions = script("ground_energy.py")
    terms = functions["read"](path)
    matrix = sum(w * matrix_of([*map("IXYZ".index, string)], 3) for w, string in terms)
    energy, unit = functions["ground_energy"](terms, bits=5, steps=2)
    assert energy == pytest.approx(np.linalg.eigvalsh(matrix)[0], abs=unit)


def test_a_damaged_hamiltonian_is_refused_with_its_line(tmp_path):
    (path := tmp_path / "own.txt").write_text("1 ZZ\n2 XQ\n")
    with pytest.raises(ValueError, match=r"own\.txt:2: expected a weight"):
        script("ground_energy.py")["read"](path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("comment", ["", "c cut down from p cnf 4 9\n"])
def test_the_variables_are_those_of_the_header(comment, encoding, tmp_path):
    path = tmp_path / "small.cnf"
    path.write_text(f"{comment}p cnf 2 2\n1 0\n-2 0\n", encoding)
    assert script("solve_sat.py")["solve"](path) == [1, -2]
