"""Formulas for the counts, against circuits and functions at sizes that the fit has not seen."""

from dataclasses import asdict

import pytest

from pbp_dialect.errors import TooLargeError
from pbp_tools import PBPError, formula, load
from pbp_tools.formula import Growth, fit
from support import ROOT

ONE = Growth.of([None])


def fit_of(count, gates=lambda n: n):
    def measure(sizes, max_gates):
        if gates(*sizes) > max_gates:
            raise TooLargeError("too large")
        return {"gates": gates(*sizes), "count": count(*sizes)}

    return fit(measure, ONE)


@pytest.mark.parametrize(
    ("path", "basis", "sizes"),
    [
        ("examples/pairs.pbp", "native", [100, 203]),
        ("examples/sum3.pbp", "cx", [100, 203]),
        ("examples/add.pbp", "cx", [100, 101, 102]),
        ("benchmarks/blocks/add.pbp", "cx", [100, 203]),
        ("examples/qft.pbp", "native", [50, 55]),
    ],
)
def test_formulas_equal_built_circuits(path, basis, sizes, monkeypatch):
    monkeypatch.setattr(formula, "_CHECK_GATES", 0)  # One round of checks, to save time.
    source = load(ROOT / path)
    growth = Growth.of([None] * len(source.registers))

    def measure(sizes, max_gates=10**6):
        counts = asdict(source.compile(sizes, basis=basis, max_gates=max_gates).stats())
        return {name: count for name, count in counts.items() if type(count) is int}

    found = fit(measure, growth)
    for n in sizes:
        assert n not in found.built
        assert found.at(n) == measure(growth.at(n))


@pytest.mark.parametrize(
    ("count", "text", "start"),
    [
        (lambda n: 0, "0", 1),
        (lambda n: n * (n - 1) // 2, "(n^2 - n)/2", 1),
        (lambda n: max(0, 3 * n**3 - 24), "3*n^3 - 24", 2),
        (lambda n: n // 2, "n/2 if n % 2 = 0; (n - 1)/2 if n % 2 = 1", 1),
        (lambda n: 5 * (n % 3 > 0), "0 if n % 3 = 0; 5 if n % 3 = 1 or 2", 1),
        (lambda n: max(30, n), "n", 30),
    ],
)
def test_a_formula_is_exact(count, text, start):
    found = fit_of(count)
    assert (str(found.formulas["count"]), found.formulas["count"].start) == (text, start)
    assert min(found.checked) > 2 * max(found.fitted)
    assert [found.at(n)["count"] for n in (1, 10**9, 10**9 + 1)] == list(
        map(count, (1, 10**9, 10**9 + 1))
    )


def test_a_long_period_is_not_taken_for_a_constant():
    assert fit_of(lambda n: n // 10).at(10**9 + 7)["count"] == 10**8


@pytest.mark.parametrize(
    "count", [int.bit_length, int.bit_count, lambda n: n * n.bit_length(), lambda n: 2**n]
)
def test_no_formula_is_made_up(count):
    found = fit_of(count)
    assert found.at(10**9) == {"gates": 10**9, "count": None}


def test_exponential_growth_ends_the_search():
    found = fit_of(lambda n: n, gates=lambda n: 2**n)
    assert (found.formulas, found.checked) == ({"gates": None, "count": None}, [])
    assert max(found.built) < 20


def test_sizes_at_which_the_program_fails():
    def count_where(is_valid):
        def count(n):
            if not is_valid(n):
                raise PBPError("qubit out of range")
            return n

        return count

    odd = fit_of(count_where(lambda n: n % 2 and n > 4))
    assert (str(odd.formulas["count"]), odd.formulas["count"].start) == ("n if n % 2 = 1", 4)
    assert [odd.at(n)["count"] for n in (3, 1000, 1001)] == [None, None, 1001]
    assert fit_of(count_where(lambda n: n <= 64)).formulas["count"] is None
    with pytest.raises(PBPError, match="out of range"):
        fit_of(count_where(lambda n: False))


@pytest.mark.parametrize(
    ("sizes", "text"),
    [
        ((9,), "n"),
        ((32, 32, 1), "n, n, 1"),
        ((10**9, 2 * 10**9, 10**9 + 1, 100, 0), "n, 2*n, n + 1, 100, 0"),
    ],
)
def test_several_registers_grow_with_one_n(sizes, text):
    growth, n = Growth.through(sizes)
    assert (str(growth), growth.at(n)) == (text, sizes)


def test_unrelated_sizes_are_refused():
    with pytest.raises(PBPError, match="one variable"):
        Growth.through([1000, 1500])
