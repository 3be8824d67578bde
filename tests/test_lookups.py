"""
Look-ups: each split against the table's definition, their counts against their gates, and whole
programs against the interpreter. `PBP_PROGRAMS=3000` is the long run.
"""

import os
from contextlib import nullcontext
from random import Random

import pytest
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from pbp_dialect.qgate import AllocOp, CircuitOp, Controls, LookupOp, ReleaseOp, Split, WordsAttr
from pbp_passes.budget import BudgetError
from pbp_passes.lookups import LowerLookupsPass, PlanLookupsPass, counts_of
from pbp_passes.lookups.construction import Table
from pbp_passes.lookups.counting import counts
from pbp_tools import loads
from pbp_tools.simulator import deviation
from pbp_tools.targets.stats import statistics
from random_tables import SPELLINGS, random_program, random_words, spelt
from support import ROOT, assert_implements, assert_in_basis, random_state
from thresholds import shrunk

pytestmark = pytest.mark.filterwarnings("ignore::pbp_tools.PBPWarning")

PROGRAMS = int(os.environ.get("PBP_PROGRAMS", 24))
ALGORITHMS = ROOT / "benchmarks/algorithms"
MEASURED = {"basis": "cx", "uncompute": "measure"}


def random_table(random):
    bits, width = random.randint(0, 5), random.randint(0, 3)
    kind = random.choice(["dense", "dense", "sparse", "padded", "runs"])
    words = random_words(random, bits, width + random.randint(0, 1), kind)
    table = Table(tuple(words), width, random.random() < 0.5, random.random() < 0.3)
    low = 0 if table.clears else random.randint(0, min(3, bits))
    return table, Split(low, random.randint(0, bits - low), random.random() < 0.5)


def circuit_of(table, split, work):
    circuit = CircuitOp({"q": table.wires})
    qubits, allocs = circuit.body.block.args, [AllocOp() for _ in range(work)]
    first, stop = table.is_controlled, table.is_controlled + table.bits
    on = qubits[first:stop], qubits[stop:], Controls.on(*qubits[:first])
    work = [alloc.qubit for alloc in allocs]
    op = LookupOp(WordsAttr(table.words), *on, clears=table.clears, split=split, work=work)
    circuit.body.block.add_ops([*allocs, op, *map(ReleaseOp, work)])
    return circuit, op


def by_definition(table, basis):
    """The image of a basis state, whose bit k is wire k, and its sign."""
    if table.is_controlled and not basis & 1:
        return basis, 1
    address = basis >> table.is_controlled
    word = table.words[sum((address >> k & 1) << table.bits - 1 - k for k in range(table.bits))]
    flips = word % 2**table.width << table.is_controlled + table.bits
    return basis ^ flips, -1 if word >> table.width else 1


def assert_does(circuit, table, random):
    state = random_state(table.wires, random, terms=64)
    if table.clears:
        rest = 2 ** (table.wires - table.width)
        state = {by_definition(table, basis % rest)[0]: a for basis, a in state.items()}
    images = {basis: by_definition(table, basis) for basis in state}
    expected = {image: sign * state[basis] for basis, (image, sign) in images.items()}
    assert deviation(circuit, state, expected) < 1e-9


@pytest.mark.parametrize("seed", range(2 * PROGRAMS))
def test_every_split_does_its_table_and_is_counted_exactly(seed):
    table, split = random_table(random := Random(seed))
    circuit, op = circuit_of(table, split, counts(table, split).work)
    found, counted = counts_of(op), statistics(circuit)
    LowerLookupsPass().apply(Context(), module := ModuleOp([circuit]))
    module.verify()
    assert_does(circuit, table, random)
    assert counted == statistics(circuit)
    assert counted.depth <= found.most_depth


@pytest.mark.parametrize("seed", range(PROGRAMS // 2))
def test_other_options_get_the_table_as_gates(seed):
    table, split = random_table(random := Random(f"spelt {seed}"))
    circuit, _ = circuit_of(table, split, 0)
    PlanLookupsPass(uncompute="unitary").apply(Context(), ModuleOp([circuit]))
    assert_does(circuit, table, random)
    assert not statistics(circuit).measurements


@pytest.mark.parametrize("seed", range(PROGRAMS))
def test_programs_with_tables_equal_the_interpreter(seed):
    (text, sizes), random = random_program(seed), Random(seed)
    source, basis = loads(text), random.choice(["cx", "cx", "toffoli"])
    options = {
        "ancillas": random.choice([None, None, None, 4, 7, 10, 20]),
        "permute": random.choice(["auto", "always"]),
    }
    with shrunk(seed) if seed % 2 else nullcontext():
        try:
            circuit = source.compile(sizes, basis=basis, uncompute="measure", **options)
        except BudgetError:
            with pytest.raises(BudgetError):
                source.compile(sizes, basis=basis, **options)
            return
    circuit.module.verify()
    assert_in_basis(circuit, basis)
    assert circuit.stats().ancillas <= (options["ancillas"] or 1000)
    assert_implements(circuit, source, terms=24)


def table_program(bits, width, spelling, use="call f(a, d);"):
    words = random_words(Random(0), bits, width)
    return loads(f"use std;\n{spelt('f', words, width, spelling)}:: define a d; :: {use}")


@pytest.mark.parametrize("width", [1, 4])
def test_every_spelling_costs_the_same(width):
    costs = {
        table_program(8, width, spelling).compile((8, width), **MEASURED).stats().t
        for spelling in SPELLINGS
    }
    assert costs == {{1: 128, 4: 204}[width]}
