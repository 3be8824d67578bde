"""The library `algorithms` against brute force and NumPy, in the interpreter and as circuits."""

from functools import reduce
from itertools import product
from random import Random

import numpy as np
import pytest

from pbp_tools import PBPError, loads
from support import assert_implements

PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])


def program(statement, declarations="", names="q"):
    text = f"use algorithms; use std; {declarations} :: define {names}; ::\n{statement}"
    return loads(text, name="user.pbp")


def random_vector(n):
    return np.random.default_rng(0).normal(size=(2**n, 2)) @ [1, 1j]


def run(source, sizes, vector):
    """By the interpreter, with which the circuit must agree."""
    assert_implements(source.compile(sizes, basis="cx", uncompute="measure"), source, terms=16)
    n = sum(sizes)
    state = {f"{k:0{n}b}": complex(x) for k, x in enumerate(vector) if x}
    result = np.zeros(2**n, complex)
    for bits, amplitude in source.run(state, sizes).items():
        result[int(bits.replace(",", ""), 2)] = amplitude
    return result


def matrix_of(string, n):
    return reduce(np.kron, PAULIS[[*string, *[0] * (n - len(string))]])


def exponential(hermitian):
    """exp(-i hermitian)"""
    values, vectors = np.linalg.eigh(hermitian)
    return vectors * np.exp(-1j * values) @ vectors.conj().T


def signs(cnf, n):
    def holds(bits):
        return all(any(bits[abs(v) - 1] == (v > 0) for v in clause) for clause in cnf)

    return np.array([-1 if holds(bits) else 1 for bits in product([0, 1], repeat=n)])


def random_cnf(seed):
    random, literals = Random(seed), [-4, -3, -2, -1, 1, 2, 3, 4]
    return [random.choices(literals, k=random.randint(1, 5)) for _ in range(4)]


@pytest.mark.parametrize(
    "cnf",
    [
        [],
        [[]],
        [[1, 2], []],
        [[-4]],
        [[1], [-1]],
        [[2, -2]],
        [[1, 1, 1], [-3, 2, -3]],
        [[3, 3, -3], [1, 4, -1], [2, 4], [2, 4]],
        *map(random_cnf, range(4)),
    ],
    ids=str,
)
def test_satisfies(cnf):
    vector = random_vector(4)
    assert run(program(f"call satisfies[{cnf}](q);"), [4], vector) == pytest.approx(
        signs(cnf, 4) * vector
    )


def test_satisfies_takes_12_t_a_clause():
    random = Random(0)
    cnf = [[v * random.choice([1, -1]) for v in random.sample(range(1, 33), 3)] for _ in range(40)]
    # With no positive literal, a clause would fail where all variables are 1.
    cnf = [[abs(first), *rest] for first, *rest in cnf]
    circuit = program(f"call satisfies[{cnf}](q);").compile(32, basis="cx", uncompute="measure")
    assert circuit.stats().t <= 12 * len(cnf)
    assert any(all(v > 0 for v in clause) for clause in cnf)
    result = circuit.run({"1" * 32: 1, "0" * 32: 1})
    assert result["1" * 32] == pytest.approx(-result["0" * 32])


@pytest.mark.parametrize("rounds", [0, 2])
def test_amplify(rounds):
    table, cnf = [1, -2, 3, 0, 1, 2, -1, 1], [[1, 2], [-3], [1, -2]]
    source = program(f"call amplify[@prepare[{table}], @satisfies[{cnf}], {rounds}](q);")
    start = np.array(table) / np.linalg.norm(table)
    step = (2 * np.outer(start, start) - np.eye(8)) * signs(cnf, 3)
    expected = np.linalg.matrix_power(step, rounds) @ start
    assert run(source, [3], np.eye(8)[0]) == pytest.approx(expected)


@pytest.mark.parametrize(("bits", "turns"), [(1, 0.5), (3, 0.375), (4, 0.3)])
def test_estimate(bits, turns):
    """The global phase of `u` counts too."""
    declarations = "decl u[turns](q) { q *= Ph(2 * pi * turns - 1); phase(1); }"
    source = program(f"q *= NOT; call estimate[@u[{turns}]](count, q);", declarations, "count q")
    expected = np.fft.fft(np.exp(2j * np.pi * turns * np.arange(2**bits))) / 2**bits
    actual = run(source, [bits, 1], np.eye(2 << bits)[0])
    assert actual == pytest.approx(np.kron(expected, [0, 1]))


@pytest.mark.parametrize(
    ("strings", "bits"),
    [
        ([], 1),
        ([[2, 1]], 0),
        ([[1, 2], [0, 0], [3, 3], [2, 0]], 2),
        ([[2, 2], [1], [0, 3]], 4),
        ([[0, 1], [], [2, 3], [3, 2], [1, 1]], 3),
    ],
    ids=str,
)
def test_select(strings, bits):
    vector = random_vector(bits + 2)
    padded = strings + [[]] * (2**bits - len(strings))
    parts = zip(padded, vector.reshape(-1, 4), strict=True)
    expected = np.concatenate([matrix_of(string, 2) @ part for string, part in parts])
    source = program(f"call select[{strings}](a, q);", names="a q")
    assert run(source, [bits, 2], vector) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("strings", "weights", "time", "steps"),
    [
        ([], [], 1, 1),
        ([[0, 0, 0]], [2], 1, 3),
        ([[0, 2]], [1], 1, 2),
        ([[1, 1, 0], [0, 1, 1], [3], [0, 3, 3], [3, 0, 3]], [1, 2, -1, 3, 1], 1, 2),
        ([[1, 2, 3], [0, 0, 2], [], [2, 0, 1], [0, 3]], [0.5, -1, 0.3, 0.7, 0.2], -0.8, 3),
    ],
    ids=str,
)
def test_evolve_is_the_second_order_formula(strings, weights, time, steps):
    terms = [weight * matrix_of(s, 3) for s, weight in zip(strings, weights, strict=True)]
    halves = [exponential(term * time / steps / 2) for term in terms]
    step = reduce(np.matmul, halves + halves[::-1], np.eye(8))
    source, vector = (
        program(f"call evolve[{strings}, {weights}, {time}, {steps}](q);"),
        random_vector(3),
    )
    assert run(source, [3], vector) == pytest.approx(np.linalg.matrix_power(step, steps) @ vector)


def test_evolve_comes_close_to_the_exponential():
    strings, weights, vector = [[1, 2], [3, 0], [0, 1]], [0.5, -1, 0.3], random_vector(2)
    exact = exponential(sum(w * matrix_of(s, 2) for s, w in zip(strings, weights, strict=True)))
    actual = run(program(f"call evolve[{strings}, {weights}, 1, 16](q);"), [2], vector)
    assert actual == pytest.approx(exact @ vector, abs=2e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("satisfies[[[1, -3]]](q)", "the literal -3 names none of the variables 1 to 2"),
        ("satisfies[[[1, 0]]](q)", "the literal 0 names none"),
        ("select[[[1], [2], [3]]](a, q)", "3 strings need an address of 2 qubits, and it has 1"),
        ("select[[[1, 2, 3]]](a, q)", "a string has 3 Paulis, but there are only 2 qubits"),
        ("select[[[1, 4]]](a, q)", "and not 4"),
        ("evolve[[[1, -1]], [1], 1, 1](q)", "and not -1"),
        ("evolve[[[1, 1, 1]], [1], 1, 1](q)", "a string has 3 Paulis"),
        ("evolve[[[1], [2]], [1], 1, 1](q)", "2 strings, but 1 weights"),
        ("evolve[[[1]], [1], 1, 0](q)", "at least one step"),
        ("amplify[@qft, @qft, -1](q)", "cannot be negative"),
        ("amplify[@qft, @qft, pi / 2](q)", "expected a whole number, found 1.57"),
        ("satisfies[[1, 2]](q)", "expected a table, found the number 1\n.*\n.*a table of tables"),
        ("select[[1, 2]](a, q)", "expected a table, found the number 1\n.*\n.*a table of tables"),
        ("evolve[[[1], [2]], [[1], [2]], 1, 1](q)", "expected a number, found a table"),
    ],
)
@pytest.mark.parametrize("verb", ["call", "uncall"])
def test_misuse_is_refused_at_the_call(verb, call, message):
    with pytest.raises(PBPError, match=f"^user.pbp:2:.*{message}"):
        program(f"{verb} {call};", names="a q").compile([1, 2])
