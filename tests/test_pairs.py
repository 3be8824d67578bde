"""The first half of a `within` costs no more than its gates do when they are written out."""

import json
import os
from itertools import product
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


@pytest.mark.parametrize("seed", range(TABLES))
def test_no_within_costs_more_t_than_its_gates_written_out(seed):
    random = Random(seed)
    bits, width = random.randint(2, 5), random.choice([1, 1, 2, 3, 6])
    first = table(random, [f"a[{i + 1}]" for i in range(bits)], width)
    body = random.choice(["w *= S;", "w *= S; a[1] *= T;", "w *= H;"])
    options, start = WAYS[seed % 3], ":: define a w; ::"
    paired = f"{start} within {{ {first} }} apply {{ {body} }}"
    written = f"{start} {first} {body} {first}"
    sizes = bits, width
    assert t_count(paired, sizes, options, check=True) <= t_count(written, sizes, options)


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
    copy = "for i in 1..|d| { CNOT(w[i], d[i]); }"
    scratch = f"{start} within w[|d|] {{ call lookup[data](a, w); }} apply {{ {copy} }}"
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
    stored = load(ROOT / "benchmarks/programs/sum3.foq").compile(33)
    ours = compiled(stored.op, basis="cx").stats().t
    monkeypatch.setattr(PairsPass, "rewrite", lambda *_: None)
    assert ours <= compiled(stored.op, basis="cx").stats().t + 24
