"""The first half of a `within` costs no more than its gates do when they are written out."""

import json
import os
from itertools import cycle, product
from random import Random

import pytest

from pbp_passes.pairs import PairsPass
from pbp_tools import load, loads
from pbp_tools.api import compiled
from support import ROOT, assert_implements

TABLES = int(os.environ.get("PBP_PROGRAMS", "24"))
WAYS = [
    {"basis": "cx"},
    {"basis": "cx", "uncompute": "measure"},
    {"basis": "toffoli"},
]
HARD = list(product([509, 538, 631, 930, 951, 1473], WAYS[:2]))
"""Seeds whose cost hangs on the order of the gates, or whose toggles leave out a single case."""


def t_count(source, sizes, options, check=False, **params):
    program = loads(source, params=params)
    circuit = program.compile(sizes, **options)
    if check:
        assert_implements(circuit, program, terms=32)
    stats = circuit.stats()
    return stats.t + 7 * stats.toffoli


def table(random, address, width):
    """A `qcase` on some of `address`, whose arms flip bits of w or branch on the rest."""
    count = random.randint(1, len(address))
    density, arms = random.choice([0.2, 0.5, 0.9]), []
    for label in product("01", repeat=count):
        flips = [f"w[{j + 1}] *= NOT;" for j in range(width) if random.random() < density]
        if count < len(address) and random.random() < 0.8:
            flips = [*flips[: random.randrange(2)], table(random, address[count:], width)]
        arms.append(f"{''.join(label)} -> {' '.join(flips) or 'skip;'}")
    return f"qcase {', '.join(address[:count])} of {{ {' '.join(arms)} }}"


@pytest.mark.parametrize(("seed", "options"), [*zip(range(TABLES), cycle(WAYS)), *HARD])
def test_no_within_costs_more_t_than_its_gates_written_out(seed, options):
    random = Random(seed)
    bits, width = random.randint(2, 5), random.choice([1, 1, 2, 3, 6])
    first = table(random, [f"a[{i + 1}]" for i in range(bits)], width)
    body = random.choice(["w *= S;", "w *= S; a[1] *= T;", "w *= H;"])
    start = ":: define a w; ::"
    paired = f"{start} within {{ {first} }} apply {{ {body} }}"
    written = f"{start} {first} {body} {first}"
    sizes = bits, width
    assert t_count(paired, sizes, options, check=True) <= t_count(written, sizes, options)


BY_VALUE = "qcase a as v { w ^= data[v + 1]; }"
COPY = "for i in 1..|d| { CNOT(w[i], d[i]); }"
MEASURED_TOFFOLIS = {"basis": "toffoli", "uncompute": "measure"}


def arms(data):
    bits = len(data).bit_length() - 1
    flips = [[f"w[{j + 1}] *= NOT;" for j in range(8) if word >> j & 1] for word in data]
    cases = [f"{at:0{bits}b} -> {' '.join(each) or 'skip;'}" for at, each in enumerate(flips)]
    return f"qcase {', '.join(f'a[{i + 1}]' for i in range(bits))} of {{ {' '.join(cases)} }}"


def assert_within_is_no_dearer(first, body, options, data, scratch=False, copied=False):
    """Than the table twice, and than call and uncall. A `copied` address is itself scratch."""
    bits, width = len(data).bit_length() - 1, max(data).bit_length()

    def cost(statements, has_w=True, check=False):
        if copied:
            copy = "for i in 1..|x| { CNOT(x[i], a[i]); }"
            statements = f"within a[|x|] {{ {copy} }} apply {{ {statements} }}"
        start = f"use std; param data; decl table(a, w) {{ {first} }}"
        source = f"{start} :: define {'x' if copied else 'a'} d {'w' * has_w}; :: {statements}"
        return t_count(source, (bits, width, width)[: 2 + has_w], options, check, data=data)

    paired = f"within {'w[|d|]' * scratch} {{ {first} }} apply {{ {body} }}"
    written = f"{first} {body} {first}", f"call table(a, w); {body} uncall table(a, w);"
    assert cost(paired, not scratch, check=True) <= min(map(cost, written))


def test_the_last_wire_of_scratch_shares_its_ands():
    assert_within_is_no_dearer(BY_VALUE, COPY, MEASURED_TOFFOLIS, [1, 0, 0, 2], scratch=True)
    data = [{9: 16, 11: 7}.get(at, 0) for at in range(16)]
    assert_within_is_no_dearer(arms(data), "w *= S;", WAYS[0], data, scratch=True)


def test_scratch_that_starts_with_a_plain_not_shares_its_ands():
    first = """
    w *= NOT;
    qcase a[1, 2] of { 00 -> w *= NOT; 01 -> qcase a[3] of { 0 -> w *= NOT; } }
    """
    assert_within_is_no_dearer(first, "w *= S;", WAYS[1], [1] * 8, scratch=True)


def test_halves_that_test_other_states_share_a_measured_and():
    first = """
    qcase a[1] of { 0 -> w[1] *= NOT; qcase a[2] of { 1 -> w[2] *= NOT; }
                    1 -> qcase a[2] of { 0 -> w[1] *= NOT; 1 -> w[2] *= NOT; } }
    """
    assert_within_is_no_dearer(first, "w *= H;", WAYS[1], [3] * 4)


@pytest.mark.parametrize("order", ["1, 2", "2, 1"])
@pytest.mark.parametrize(("one", "other"), list(product(["00", "01", "10", "11"], repeat=2)))
def test_a_measured_and_serves_all_states_of_its_qubits(one, other, order):
    source = f"""
    :: qcase q[1, 2] of {{ {one} -> q[3] *= NOT; }} q[3] *= H;
    qcase q[{order}] of {{ {other} -> q[3] *= NOT; }}
    """
    assert t_count(source, 3, WAYS[1], check=True) == 4


def test_a_table_that_ignores_address_bits_is_not_measured_at_a_loss():
    data = [6, 3, 6, 3, 6, 6, 6, 6, 6, 6, 6, 6, 1, 3, 1, 3] * 2
    assert_within_is_no_dearer(BY_VALUE, "w *= S;", MEASURED_TOFFOLIS, data, scratch=True)


@pytest.mark.parametrize("options", WAYS, ids=str)
@pytest.mark.parametrize("scratch", [False, True])
@pytest.mark.parametrize("data", [[4, 0, 1, 0], [1, 1, 0, 0, 1, 0, 1, 1]], ids=str)
def test_an_address_in_scratch_shares_its_ands(data, scratch, options):
    assert_within_is_no_dearer(arms(data), COPY, options, data, scratch, copied=True)


def test_one_flag_serves_all_its_targets():
    source = (
        ":: define a w; :: within { qcase a[1, 2, 3] of { 111 -> w *= NOT; } } apply { w *= S; }"
    )
    assert t_count(source, (3, 32), {"basis": "cx"}, check=True) == 16


@pytest.mark.parametrize("options", WAYS, ids=str)
@pytest.mark.parametrize(("bits", "width"), [(3, 32), (5, 1), (6, 3)])
def test_a_lookup_into_scratch_takes_at_most_twice_the_lookup(bits, width, options):
    random, start = Random(bits), "use std; param data; :: define a d; ::"
    data = [random.getrandbits(width) for _ in range(2**bits)]
    plain = f"{start} call lookup[data](a, d);"
    scratch = f"{start} within w[|d|] {{ call lookup[data](a, w); }} apply {{ {COPY} }}"
    twice = 2 * t_count(plain, (bits, width), options, data=data)
    assert t_count(scratch, (bits, width), options, check=True, data=data) <= twice


@pytest.mark.parametrize("options", WAYS, ids=str)
@pytest.mark.parametrize("size", [3, 4, 6])
def test_a_clause_costs_the_same_marked_as_satisfied_or_as_violated(size, options):
    def oracle(test, marked):
        return f"""
        decl clause[k](x, w) {{ qcase x as v {{ if v {test} k then {{ w *= NOT; }} }} }}
        :: within w[2] {{ call clause[2](q - [1], w[1]); call clause[5](q - [-1], w[2]); }}
        apply {{ qcase w[1, 2] of {{ {marked} -> phase(pi); }} }}
        """

    satisfied = t_count(oracle("!=", "11"), size + 1, options, check=True)
    assert satisfied == t_count(oracle("=", "00"), size + 1, options)


def test_the_oracle_of_80_clauses_takes_two_ands_for_each_and_one_to_join_it():
    folder = ROOT / "benchmarks/algorithms"
    program = load(
        folder / "sat.pbp", params={"cnf": json.loads((folder / "sat20.json").read_text())}
    )
    assert program.compile(20, basis="cx", uncompute="measure").stats().t <= 956


def test_the_flags_of_a_stored_circuit_stay_pairs(monkeypatch):
    stored = load(ROOT / "benchmarks/programs/rec.foq").compile(21, ancillas=10)
    ours = compiled(stored.op, basis="cx").stats().t
    monkeypatch.setattr(PairsPass, "rewrite", lambda *_: None)
    assert ours <= compiled(stored.op, basis="cx").stats().t + 24
