"""
Look-ups: each split against the table's definition, their counts against their gates, and whole
programs against the interpreter. `PBP_PROGRAMS=3000` is the long run.
"""

import json
import os
from contextlib import nullcontext
from random import Random

import pytest
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.pattern_rewriter import PatternRewriteWalker

import costs
from pbp_dialect.errors import TooLargeError
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import (
    SWAP,
    AllocOp,
    CircuitOp,
    Controls,
    GateAttr,
    GateOp,
    LookupOp,
    ReleaseOp,
    Split,
    WordsAttr,
    X,
)
from pbp_passes.budget import BudgetError
from pbp_passes.compile import CompilePass
from pbp_passes.lookups import LowerLookupsPass, PlanLookupsPass, counts_of
from pbp_passes.lookups.construction import Table
from pbp_passes.lookups.counting import counts
from pbp_passes.lookups.lowering import LowerLookup, SpellLookup
from pbp_passes.lookups.planning import ChooseSplit
from pbp_passes.rewriting import mirrored
from pbp_tools import load, loads
from pbp_tools.simulator import Simulator, deviation
from pbp_tools.targets.stats import statistics
from random_tables import SCRATCH_USES, SPELLINGS, USES, random_program, random_words, spelt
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


@pytest.mark.parametrize(
    "pattern",
    [LowerLookup(), SpellLookup(), ChooseSplit("cx", 40), ChooseSplit("toffoli", 40)],
    ids=["LowerLookup", "SpellLookup", "ChooseSplit-cx", "ChooseSplit-toffoli"],
)
def test_a_pattern_alone_is_right_under_the_upstream_walker(pattern):
    fired = 0
    for seed in range(PROGRAMS):
        table, split = random_table(random := Random(f"alone {seed}"))
        circuit, op = circuit_of(table, split, counts(table, split).work)
        PatternRewriteWalker(pattern).rewrite_module(module := ModuleOp([circuit]))
        fired += op.parent is None
        module.verify()
        LowerLookupsPass().apply(Context(), module)
        assert_does(circuit, table, random)
    assert fired


def nearly_a_mirror(random):
    """Look-ups among gates, their mirror image, and perhaps a gate that spoils it."""
    circuit = CircuitOp({"q": 7})
    qubits = list(circuit.body.block.args)
    address, tables = qubits[:3], [random_words(random, 3, 3) for _ in range(2)]

    def some(kinds):
        kind, (a, b, c) = random.choice(kinds), random.sample(qubits, 3)
        controls = Controls((a,), random.choice("01")) if random.random() < 0.7 else Controls()
        if kind == "lookup":
            *targets, rest = random.choice([qubits[3:], qubits[:2:-1]])
            width = random.choice([2, 3])
            controls = random.choice([Controls(), Controls((rest,), random.choice("01"))])
            return LookupOp(
                WordsAttr(tuple(random.choice(tables))), address, targets[:width], controls
            )
        if kind == "swap":
            return GateOp(SWAP, (b, c), controls)
        return GateOp(X if kind == "x" else GateAttr(Gate(Kind(kind))), (b,), controls)

    first = [some(["lookup", "lookup", "x", "swap"]) for _ in range(random.randint(1, 5))]
    second = mirrored(first)
    spoiler = some(["s", "s", "x", "h", "swap", "lookup"])
    second.insert(random.choice([0, random.randint(0, len(second))]), spoiler)
    circuit.body.block.add_ops([*first, *second])
    return circuit


def test_words_are_joined_and_held_only_where_that_is_right():
    held = 0
    for seed in range(4 * PROGRAMS):
        planned = nearly_a_mirror(random := Random(f"mirror {seed}"))
        PlanLookupsPass(uncompute="unitary").apply(Context(), ModuleOp([plain := planned.clone()]))
        PlanLookupsPass().apply(Context(), module := ModuleOp([planned]))
        held += any(type(op) is LookupOp and op.clears for op in planned.walk())
        LowerLookupsPass().apply(Context(), module)
        module.verify()
        state = random_state(7, random, terms=16)
        expected = Simulator(plain).run(state, []).state.expanded()
        assert deviation(planned, state, expected) < 1e-9, seed
    assert held > PROGRAMS // 2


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
        compiler = CompilePass(sizes, basis=basis, uncompute="measure", **options)
        if seed % 3 == 0:
            assert statistics(compiler.to_count(source.op)) == circuit.stats()
    circuit.module.verify()
    assert_in_basis(circuit, basis)
    assert circuit.stats().ancillas <= (options["ancillas"] or 1000)
    assert_implements(circuit, source, terms=24)


@pytest.mark.parametrize(("bits", "width", "t"), [(8, 1, 128), (6, 4, 88)])
def test_every_spelling_costs_the_same(bits, width, t):
    words = random_words(Random(0), bits, width)
    for spelling in SPELLINGS:
        source = loads(
            f"use std; {spelt('f', words, width, spelling)}:: define a d; :: call f(a, d);"
        )
        assert source.count((bits, width), **MEASURED).stats().t == t, spelling


def test_the_costs_of_large_tables():
    pinned = [268, 812, 1208, 2220, 4052, 1632, 640, 1020, 2088, 208]
    assert [row[5] for row in costs.lookup_rows()] == pinned


def algorithm(name, file):
    values = json.loads((ALGORITHMS / f"{file}.json").read_text())
    params = values if isinstance(values, dict) else {"data": values}
    if name in costs.LOOKUPS:
        return loads(f"use std; param data; {costs.LOOKUPS[name]}", params=params)
    return load(ALGORITHMS / f"{name}.pbp", params=params)


def test_a_walk_holds_its_words_for_their_undoing():
    assert algorithm("walk_qpe", "ham256").count((1, 37, 20), **MEASURED).stats().t <= 1728


@pytest.mark.parametrize("use", [*USES[:5], USES[7], SCRATCH_USES[0], SCRATCH_USES[3]])
def test_a_budget_that_is_met_anyway_changes_nothing(use):
    tables = [spelt(name, random_words(Random(name), 6, 3), 3, "xor") for name in "fg"]
    source = loads(f"use std; {''.join(tables)}:: define c a d e; :: {use}")
    free = source.count((2, 6, 3, 3), **MEASURED).stats()
    assert source.count((2, 6, 3, 3), **MEASURED, ancillas=free.ancillas).stats().t == free.t


def test_few_set_bits_take_few_cnots():
    source = loads(":: define a d; :: qcase a as i { d[i + 1] *= NOT; }")
    stats = source.count((9, 512), **MEASURED).stats()
    assert stats.cx <= 7 * 512
    assert stats.t <= 4 * 510


def test_counting_builds_no_gate_of_a_table():
    source = algorithm("lookup", "rom1024")
    assert source.count((10, 16), **MEASURED, max_gates=1000).stats().gates > 10_000
    with pytest.raises(TooLargeError):
        source.compile((10, 16), **MEASURED, max_gates=1000)


@pytest.mark.parametrize(
    ("name", "file", "sizes", "budget"),
    costs.LOOKUP_CASES if os.environ.get("PBP_LARGE") else costs.LOOKUP_CASES[::9],
)
def test_it_is_proved_at_full_size(name, file, sizes, budget):
    source = algorithm(name, file)
    assert source.verify(source.compile(sizes, **MEASURED, ancillas=budget), prove=True)


AUTOMATON = """
    decl even(q) { if |q| <= 2 then { q *= H; } else { qcase q[1, 2] of {
      00, 01 -> call even(q - [1, 2]); 11 -> call odd(q - [1, 2]); } } }
    decl odd(q) { if |q| > 2 then { qcase q[1] of {
      0 -> call even(q - [1, 2]); 1 -> call odd(q - [1, 2]); } } }
"""


def beside_an_automaton(use):
    table = spelt("f", random_words(Random(1), 7, 3), 3, "xor")
    source = loads(f"{table}{AUTOMATON}:: define c a d q; :: {use}")
    circuit = source.compile((2, 7, 3, 31), **MEASURED, ancillas=14)
    assert circuit.stats().ancillas <= 14
    assert_implements(circuit, source, terms=4)
    return circuit.stats().t


def test_a_wide_table_leaves_the_budget_to_flags_before_and_after_it():
    # Alone, the table takes 152 and the automaton 377.
    assert beside_an_automaton("call f(a, d); call even(q);") <= 152 + 377


def test_a_table_among_flags_leaves_them_room():
    use = "within w[3] { call f(a, w); } apply { qcase w[1] of { 1 -> call even(q); } }"
    assert beside_an_automaton(use) <= 850
