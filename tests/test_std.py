"""The library `std` against plain mathematics, in the interpreter and as circuits."""

import cmath
import math
from itertools import product
from random import Random

import pytest

from pbp_tools import PBPError, loads
from support import assert_implements, program

WAYS = {"interpreter": None, "cx": {"basis": "cx"}}


@pytest.fixture(params=WAYS)
def runner(request):
    def make(statement, **sizes):
        source = loads(f"use std; :: define {' '.join(sizes)}; :: {statement}")
        if (options := WAYS[request.param]) is None:
            return source.run
        return source.compile(list(sizes.values()), **options).run

    return make


def assert_computes(runner, statement, function, **sizes):
    """On all inputs at once, or on some if they are many, told apart by their amplitudes."""

    def spell(numbers):
        return ",".join(
            f"{x % 2**n:0{n}b}"[:n] for x, n in zip(numbers, sizes.values(), strict=True)
        )

    if sum(sizes.values()) <= 9:
        inputs = list(product(*(range(2**n) for n in sizes.values())))
    else:
        random = Random(0)
        inputs = {tuple(map(random.getrandbits, sizes.values())) for _ in range(8)}
    state = {spell(numbers): k for k, numbers in enumerate(inputs, 1)}
    expected = {spell(function(*numbers)): k for k, numbers in enumerate(inputs, 1)}
    assert runner(statement, **sizes)(state) == pytest.approx(expected)


PAIRS = [(0, 0), (0, 2), (2, 0), (1, 1), (3, 4), (3, 3), (2, 4), (4, 2), (4, 4), (20, 20)]


@pytest.mark.parametrize(("m", "n"), PAIRS)
def test_add(runner, m, n):
    assert_computes(runner, "call add(a, b);", lambda a, b: (a, b + a), a=m, b=n)
    assert_computes(runner, "uncall add(a, b);", lambda a, b: (a, b - a), a=m, b=n)


@pytest.mark.parametrize(("m", "n"), PAIRS)
def test_less_and_equal(runner, m, n):
    sizes = {"a": m, "b": n, "r": 1}
    assert_computes(runner, "call less(a, b, r);", lambda a, b, r: (a, b, r ^ (a < b)), **sizes)
    assert_computes(runner, "call equal(a, b, r);", lambda a, b, r: (a, b, r ^ (a == b)), **sizes)


@pytest.mark.parametrize("k", [-17, -1, 0, 1, 5, 8, 15, 16, 17, 1000])
def test_constants(runner, k):
    assert_computes(runner, f"call add_const[{k}](x);", lambda x: (x + k,), x=4)
    assert_computes(runner, f"call less_const[{k}](x, r);", lambda x, r: (x, r ^ (x < k)), x=4, r=1)


@pytest.mark.parametrize("k", [-1, 0, 1, 5])
def test_an_empty_number_is_0(runner, k):
    assert_computes(runner, f"call less_const[{k}](x, r);", lambda x, r: (x, r ^ (k > 0)), x=0, r=1)
    assert_computes(runner, f"call lookup[[{k}, 2]](a, d);", lambda a, d: (a, d ^ k), a=0, d=2)


def test_a_constant_of_2048_bits():
    k, x = Random(1).getrandbits(2048), Random(2).getrandbits(2048)
    source = loads(f"use std; :: call add_const[{hex(k)}](q);")
    expected = {f"{(x + k) % 2**2048:02048b}": 1}
    assert source.compile(2048).run(f"{x:02048b}") == expected


@pytest.mark.parametrize(
    ("table", "bits"),
    [([], 2), ([5], 3), ([3, 1, 4], 2), ([3, 1, 4, 1, 5], 5), ([7, 9, -1, 2, 6], 2), ([2, 7], 30)],
)
def test_lookup(runner, table, bits):
    def looked_up(a, d):
        return a, d ^ (table[a] if a < len(table) else 0)

    assert_computes(runner, f"call lookup[{table}](a, d);", looked_up, a=bits, d=3)


def test_lookup_of_many_entries(runner):
    table = [int(k % 50 > 0) for k in range(1100)]
    run = runner(f"call lookup[{table}](a, d);", a=11, d=1)
    state = {f"{k:011b},0": k + 1 for k in (0, 2, 1023, 1024, 1026, 1099, 1100, 2047)}
    entries = [*table, *[0] * 1000]
    assert run(state) == pytest.approx({f"{b[:-1]}{entries[k - 1]}": k for b, k in state.items()})


@pytest.mark.parametrize(("n", "bits"), [(1, 1), (2, 2), (3, 1), (5, 3), (6, 2), (4, 5), (32, 6)])
def test_weight(runner, n, bits):
    assert_computes(runner, "call weight(x, w);", lambda x, w: (x, w ^ x.bit_count()), x=n, w=bits)


@pytest.mark.parametrize(
    ("table", "n"),
    [
        ([-2], 1),
        ([1, -1], 1),
        ([0, 0, -3, 4], 2),
        ([0.5, -0.25, 1e-3], 4),
        ([0, 1, 1, 0, 1], 3),
        ([0, -2, -2, -2, -2, -2, 3, 3, 3, 3, 3, 3, 3], 4),
        ([1e-100, 0, -2e-100], 2),
        ([1e100] * 3, 2),
        ([round(Random(k).uniform(-1, 1), 6) for k in range(32)], 5),
    ],
)
def test_prepare(runner, table, n):
    expected = {f"{k:0{n}b}": x / math.hypot(*table) for k, x in enumerate(table) if x}
    assert runner(f"call prepare[{table}](q);", q=n)("0" * n) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("table", "message"),
    [([0, 0], "not 0"), ([], "not 0"), ([1] * 5, "5 amplitudes need 3 qubits, and there are 2")],
)
def test_what_cannot_be_prepared_is_refused_at_the_call(table, message):
    with pytest.raises(PBPError, match=f"^user.pbp:2:.*{message}"):
        loads(f"use std; ::\ncall prepare[{table}](q);", name="user.pbp").compile(2)


@pytest.mark.parametrize("n", [1, 3])
def test_reflect(runner, n):
    run = runner("call reflect(q);", q=n)
    for j in range(2**n):
        column = {f"{k:0{n}b}": 2 / 2**n - (j == k) for k in range(2**n)}
        assert run(f"{j:0{n}b}") == pytest.approx({bits: x for bits, x in column.items() if x})


@pytest.mark.parametrize("n", [1, 4])
def test_qft(runner, n):
    run = runner("call qft(q);", q=n)
    for j in range(2**n):
        turns = [cmath.exp(2j * cmath.pi * j * k / 2**n) for k in range(2**n)]
        column = {f"{k:0{n}b}": turn / 2 ** (n / 2) for k, turn in enumerate(turns)}
        assert run(f"{j:0{n}b}") == pytest.approx(column)
        assert program("paper/qft.pbp").run(f"{j:0{n}b}") == pytest.approx(column)


@pytest.mark.parametrize(
    ("statement", "sizes", "most_t"),
    [
        ("call add(a, b);", (32, 32, 0), 124),
        ("uncall add(a, b);", (32, 32, 0), 124),
        ("call less(a, b, r);", (32, 32, 1), 128),
        ("call weight(a, b);", (32, 6, 0), 140),
        (f"call lookup[{[*Random(0).randbytes(256)]}](a, b);", (8, 8, 0), 1016),
    ],
    ids=["add", "subtract", "less", "weight", "lookup"],
)
def test_t_count_with_measurement(statement, sizes, most_t):
    source = loads(f"use std; :: define a b r; :: {statement}")
    circuit = source.compile(sizes, basis="cx", uncompute="measure")
    assert_implements(circuit, source, terms=16)
    assert circuit.stats().t <= most_t


@pytest.mark.parametrize(
    ("statement", "sizes", "ancillas", "most_t"),
    [
        ("call less(a, b, r);", (32, 33, 1), None, 263),
        ("call less(a, b, r);", (35, 32, 1), 2, 279),
        ("call add(a, b);", (8, 9, 0), 1, 63),
        ("uncall add(a, b);", (32, 33, 0), 1, 255),
    ],
)
def test_unequal_sizes_cost_about_what_equal_ones_do(statement, sizes, ancillas, most_t):
    source = loads(f"use std; :: define a b r; :: {statement}")
    circuit = source.compile(sizes, basis="cx", ancillas=ancillas)
    assert_implements(circuit, source, terms=16)
    assert circuit.stats().t <= most_t


def test_prepare_takes_a_cnot_for_each_amplitude():
    table = [round(Random(k).uniform(-1, 1), 6) for k in range(64)]
    assert loads(f"use std; :: call prepare[{table}](q);").compile(6, basis="cx").stats().cx <= 64


def assert_prepares(source, table, n):
    expected = {f"{k:0{n}b}": x / math.hypot(*table) for k, x in enumerate(table) if x}
    assert source.run("0" * n) == pytest.approx(expected)


def test_prepare_of_a_tail_that_is_too_small_to_tell_from_zero():
    source = loads("use std; :: call prepare[[exp(-100 * k * k / 49) for k in 0..63]](q);")
    table = [math.exp(-100 * k * k / 49) for k in range(64)]
    state = source.run("000000")
    found = [state.get(f"{k:06b}", 0) for k in range(64)]
    assert found == pytest.approx([x / math.hypot(*table) for x in table], abs=1e-9)


def test_prepare_of_sparse_tables_and_runs():
    random = Random(0)
    for _ in range(8):
        runs = [[random.choice([0, 0, 1, -1, 2])] * random.randint(1, 6) for _ in range(4)]
        table = [*[x for run in runs for x in run], random.choice([1, -2])]
        assert_prepares(loads(f"use std; :: call prepare[{table}](q);"), table, 5)


@pytest.mark.parametrize(
    ("table", "n", "most_cx"),
    [
        ([1, *[0] * 254, 1], 8, 7),
        ([int(k.bit_count() == 1) for k in range(256)], 8, 25),
        ([*[0] * 77, 3, *[0] * 100, -4], 8, 14),
        ([*[0] * 77, -1], 7, 0),
        ([1] * 1000, 10, 20),
        ([-2] * 127, 7, 22),
    ],
    ids=["ghz", "w", "two", "one", "uniform", "most"],
)
def test_prepare_reads_only_the_controls_that_it_needs(table, n, most_cx):
    circuit = loads(f"use std; :: call prepare[{table}](q);").compile(n, basis="cx")
    assert_prepares(circuit, table, n)
    assert circuit.stats().cx <= most_cx
