"""The library `arithmetic` against Python's integers. `PBP_LARGE=1` adds the long runs."""

import os
from itertools import product
from math import ceil, gcd
from random import Random

import pytest

import costs
from pbp_tools import PBPError, loads
from support import ROOT, assert_implements

LARGE = bool(os.environ.get("PBP_LARGE"))
large = pytest.mark.skipif(not LARGE, reason="set PBP_LARGE=1")
MEASURED = {"basis": "cx", "uncompute": "measure"}


def program(statement, names):
    return loads(f"use arithmetic;\n:: define {' '.join(names)}; ::\n{statement}", name="user.pbp")


def assert_maps(statement, sizes, cases, options=MEASURED):
    """
    `cases` maps numbers to numbers. All run at once, told apart by their amplitudes: by the
    interpreter, and as a circuit unless `options` is None. Gives the circuit.
    """

    def spell(numbers):
        pairs = zip(numbers, sizes.values(), strict=True)
        return ",".join(f"{x % 2**n:0{n}b}" if n else "" for x, n in pairs)

    state = {spell(numbers): k for k, numbers in enumerate(cases, 1)}
    expected = {spell(numbers): k for k, numbers in enumerate(cases.values(), 1)}
    source = program(statement, sizes)
    assert source.run(state) == pytest.approx(expected)
    if options is None:
        return None
    circuit = source.compile(list(sizes.values()), **options)
    actual = circuit.run(state)
    # Measurements leave a global phase.
    phase = actual[next(iter(expected))]
    assert actual == pytest.approx({bits: phase * k for bits, k in expected.items()})
    assert abs(phase) == pytest.approx(1)
    return circuit


def below(*bounds, samples=None):
    """Every tuple of numbers below the bounds, or the two extremes and some at random."""
    if samples is None:
        return list(product(*map(range, bounds)))
    random = Random(0)
    extremes = [(0,) * len(bounds), tuple(bound - 1 for bound in bounds)]
    return extremes + [tuple(map(random.randrange, bounds)) for _ in range(samples)]


def check_multiply(m, n, size, samples=None, **how):
    cases = {(a, b, 0): (a, b, a * b) for a, b in below(2**m, 2**n, samples=samples)}
    return assert_maps("call multiply(a, b, p);", {"a": m, "b": n, "p": size}, cases, **how)


def check_square(n, size, samples=None, **how):
    cases = {(a, 0): (a, a * a) for [a] in below(2**n, samples=samples)}
    return assert_maps("call square(a, p);", {"a": n, "p": size}, cases, **how)


def check_mod_add(modulus, m, n, samples=None, **how):
    inputs = below(min(modulus, 2**m), modulus, samples=samples)
    cases = {(a, b): (a, (a + b) % modulus) for a, b in inputs}
    return assert_maps(f"call mod_add[{modulus}](a, b);", {"a": m, "b": n}, cases, **how)


def check_power(g, modulus, sizes, w=None, samples=None, **how):
    called = f"mod_power_windowed[{g}, {modulus}, {w}]" if w else f"mod_power[{g}, {modulus}]"
    inputs = below(2 ** sizes[0], modulus, samples=samples)
    cases = {(e, x, 0): (e, x * pow(g, e, modulus) % modulus, 0) for e, x in inputs}
    return assert_maps(
        f"call {called}(e, x, y);", dict(zip("exy", sizes, strict=True)), cases, **how
    )


def work_size(n, w):
    return n + max(1, (ceil(n / w) - 1).bit_length())


def base_for(modulus):
    return next(g for g in range(modulus // 3 + 2, 2 * modulus + 3) if gcd(g, modulus) == 1)


@pytest.mark.parametrize(("m", "n"), below(5, 5) if LARGE else [(0, 2), (1, 3), (3, 3), (4, 2)])
def test_multiply(m, n):
    for size in range(1, m + n + 2) if LARGE else (max(m - 1, 1), m + n - 1, m + n + 1):
        check_multiply(m, n, size, options=MEASURED if size >= m + n else None)


@pytest.mark.parametrize("n", range(1, 7) if LARGE else [1, 2, 4])
def test_square(n):
    for size in range(1, 2 * n + 2) if LARGE else (n, 2 * n + 1):
        check_square(n, size, options=MEASURED if size >= 2 * n else None)


@pytest.mark.parametrize(
    ("modulus", "m", "n"),
    [
        (1, 1, 1),
        (1, 1, 2),
        (2, 1, 2),
        (5, 0, 4),
        (7, 3, 4),
        (8, 3, 4),
        (11, 2, 5),
        (6, 5, 4),
        (5, 3, 6),
    ],
)
def test_mod_add(modulus, m, n):
    check_mod_add(modulus, m, n)


@pytest.mark.parametrize(("modulus", "n"), [(1, 1), (2, 2), (7, 4), (8, 4), (6, 6)])
def test_mod_add_const(modulus, n):
    for k in (-9, 0, 4, 100):
        cases = {(b,): ((b + k) % modulus,) for b in range(modulus)}
        assert_maps(f"call mod_add_const[{k}, {modulus}](b);", {"b": n}, cases)


@pytest.mark.parametrize(
    ("k", "modulus", "m", "n"),
    [(1, 2, 1, 2), (2, 3, 2, 3), (3, 8, 3, 4), (-2, 7, 3, 6), (23, 6, 4, 5), (14, 13, 4, 5)],
)
def test_mod_multiply(k, modulus, m, n):
    cases = {(x, 0): (x * k % modulus, 0) for x in range(modulus)}
    assert_maps(f"call mod_multiply[{k}, {modulus}](x, y);", {"x": m, "y": n}, cases)


@pytest.mark.parametrize(
    ("g", "modulus", "sizes"),
    [
        (7, 15, (3, 4, 5)),
        (2, 7, (2, 3, 6)),
        (-3, 8, (2, 3, 4)),
        (2, 5, (0, 3, 4)),
        (2, 3, (3, 3, 4)),
    ],
)
def test_mod_power(g, modulus, sizes):
    check_power(g, modulus, sizes)


@pytest.mark.parametrize(
    ("modulus", "e", "n", "w", "extra"),
    [
        (1, 1, 1, 1, 0),
        (3, 2, 2, 3, 0),
        (7, 2, 3, 1, 1),
        (5, 1, 5, 2, 0),
        (13, 1, 4, 3, 0),
    ],
)
def test_mod_power_windowed(modulus, e, n, w, extra):
    check_power(base_for(modulus), modulus, (e, n, work_size(n, w) + extra), w)


@large
@pytest.mark.parametrize("w", [1, 2, 3, 4])
@pytest.mark.parametrize("modulus", [3, 7, 13, 21, 33, 63])
def test_mod_power_windowed_on_every_input(modulus, w):
    n = modulus.bit_length()
    check_power(base_for(modulus), modulus, (n, n, work_size(n, w)), w)


@large
@pytest.mark.parametrize(
    ("modulus", "e", "w"),
    [
        (60491, 7, 2),
        (65535, 7, 3),
        (32769, 5, 4),
        (2**32 - 5, 4, 3),
        (2**31 + 11, 3, 2),
        (3**20, 2, 5),
    ],
)
def test_mod_power_windowed_on_samples(modulus, e, w):
    n = modulus.bit_length()
    check_power(base_for(modulus), modulus, (e, n, work_size(n, w)), w, samples=4)


@large
def test_mod_power_on_samples():
    check_power(3**19, 2**32 - 5, (2, 32, 33), samples=4)


@large
def test_the_table_of_costs_is_current(capsys):
    costs.libraries()
    page = (ROOT / "docs/costs.md").read_text()
    # Qualtran's column, the last, is empty where it is not installed.
    lines = [line.removesuffix("  |") for line in capsys.readouterr().out.splitlines()]
    assert [line for line in lines if line not in page] == []


def test_t_count_of_products():
    n = 32 if LARGE else 8
    assert check_multiply(n, n, 2 * n, samples=2).stats().t <= 4 * (n**2 + 4 * n)
    assert check_square(n, 2 * n, samples=2).stats().t <= 4 * (n**2 / 2 + 3 * n)


def test_t_count_of_mod_add():
    assert check_mod_add(3**20, 32, 33, samples=4).stats().t <= 4 * 4 * 32


def test_t_count_of_mod_power():
    bits = 16 if LARGE else 1
    assert check_power(7, 251, (bits, 8, 9), samples=2).stats().t <= 4 * 6 * 8**2 * bits


@pytest.mark.parametrize(
    ("statement", "sizes"),
    [
        ("call multiply(a, b, c);", (2, 2, 3)),
        ("call square(a, c);", (3, 0, 4)),
        ("call mod_add[5](a, b);", (3, 4, 0)),
        ("qcase a[1] of { 1 -> uncall mod_multiply[2, 5](b, c); }", (1, 3, 4)),
        ("call mod_power_windowed[2, 5, 1](a, b, c);", (1, 3, 5)),
    ],
)
def test_circuit_equals_program_outside_the_contract(statement, sizes):
    source = program(statement, "abc")
    assert_implements(source.compile(sizes, **MEASURED), source)


@pytest.mark.parametrize(
    ("call", "sizes", "message"),
    [
        ("mod_add[9](a, b)", (4, 4, 0), "needs 5 qubits for this modulus, and has 4"),
        ("mod_add[9](a, b)", (4, 0, 0), "needs 5 qubits for this modulus, and has 0"),
        ("mod_add[0](a, b)", (4, 4, 0), "must be positive, and is 0"),
        ("mod_add_const[1, 17](a)", (5, 0, 0), "needs 6 qubits"),
        ("mod_add_const[1, -3](a)", (5, 0, 0), "must be positive, and is -3"),
        ("mod_multiply[6, 15](a, b)", (4, 5, 0), "6 has no inverse modulo 15: .* of 3"),
        ("mod_multiply[2.5, 15](a, b)", (4, 5, 0), "expected a whole number, found 2.5"),
        ("mod_multiply[2, 17](a, b)", (4, 6, 0), "x needs 5 qubits"),
        ("mod_multiply[2, 15](a, b)", (4, 4, 0), "work register needs 5 qubits, and has 4"),
        ("mod_multiply[2, 15](a, b)", (4, 0, 0), "work register needs 5 qubits, and has 0"),
        ("mod_power[0, 15](a, b, c)", (2, 4, 5), "0 has no inverse"),
        ("mod_power[2, 15](a, b, c)", (2, 0, 5), "x needs 4 qubits"),
        ("mod_power_windowed[3, 14, 2](a, b, c)", (2, 4, 5), "must be odd, and 14 is even"),
        ("mod_power_windowed[5, 15, 2](a, b, c)", (2, 4, 5), "5 has no inverse"),
        ("mod_power_windowed[2, 15, 0](a, b, c)", (2, 4, 5), "w is 0"),
        ("mod_power_windowed[2, 15, 4](a, b, c)", (2, 4, 4), "needs 5 qubits, and has 4"),
        ("mod_power_windowed[2, 21, 2](a, b, c)", (2, 5, 6), "needs 7 qubits, and has 6"),
    ],
)
@pytest.mark.parametrize("verb", ["call", "uncall"])
def test_misuse_is_refused_at_the_call(verb, call, sizes, message):
    with pytest.raises(PBPError, match=message) as caught:
        program(f"{verb} {call};", "abc").compile(sizes)
    assert str(caught.value).startswith("user.pbp:3:")


def test_a_modulus_may_be_a_whole_real():
    source = program("call mod_power_windowed[7, 15.0, 1](a, b, c);", "abc")
    assert source.run("1,0010,000000") == {"1,1110,000000": 1}
