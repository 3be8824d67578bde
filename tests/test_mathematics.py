"""The paper's programs against mathematics that owes nothing to this project."""

import cmath
import re
from itertools import product
from random import Random

import pytest

from paper_table import chained, total
from support import program

ORACLES = {
    "pairs": (program("paper/pairs.pbp"), lambda word: re.fullmatch("(00|11)*", word)),
    "sum3": (program("paper/sum3.pbp"), lambda word: word.count("1") == 3),
    "chained2": (program("paper/chained2.pbp"), lambda word: re.search("001.*001", word)),
    "chained1": (chained(1), lambda word: "001" in word),
    "sum2": (total(2), lambda word: word.count("1") == 2),
    "mod7": (program("bench/mod7.foq"), lambda word: int(word, 2) % 7 == 0),
}


@pytest.fixture(params=["interpreter", "native", "toffoli", "cx"])
def runner(request):
    def make(source, n):
        if request.param == "interpreter":
            return source.run
        return source.compile(n, basis=request.param).run

    return make


def assert_maps(run, function):
    """All inputs at once, told apart by their amplitudes."""
    weights = {bits: index + 1 for index, bits in enumerate(function)}
    assert run(weights) == pytest.approx({function[bits]: w for bits, w in weights.items()})


@pytest.mark.parametrize("name", ORACLES)
def test_oracles(name, runner):
    source, accepts = ORACLES[name]
    words = ["".join(bits) for bits in product("01", repeat=8)]
    function = {f"{w}{y}": f"{w}{y ^ bool(accepts(w))}" for w in words for y in (0, 1)}
    assert_maps(runner(source, 9), function)


def test_qft_is_the_dft_matrix(runner):
    n = 5
    run = runner(program("paper/qft.pbp"), n)
    for j in range(2**n):
        column = {
            f"{k:0{n}b}": cmath.exp(2j * cmath.pi * j * k / 2**n) / 2 ** (n / 2)
            for k in range(2**n)
        }
        assert run(f"{j:0{n}b}") == pytest.approx(column)


@pytest.mark.parametrize("k", [3, 100])
def test_adder_adds(k, runner):
    random, function = Random(k), {}
    for _ in range(100):
        a, b, carry = random.getrandbits(k), random.getrandbits(k), random.getrandbits(1)
        pairs = "".join(f"{a >> i & 1}{b >> i & 1}" for i in range(k))
        function[f"{pairs}{'0' * k}{carry}"] = f"{pairs}{a + b + carry:0{k + 1}b}"
    assert_maps(runner(program("paper/add.pbp"), 3 * k + 1), function)


def test_pairs_on_hundreds_of_qubits(runner):
    word = "0011" * 100
    spoilt = word[:-1] + "0"
    function = {f"{word}0": f"{word}1", f"{spoilt}0": f"{spoilt}0"}
    assert_maps(runner(program("paper/pairs.pbp"), 401), function)
