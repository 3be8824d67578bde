"""What a budget of ancillas costs, and how one is refused."""

import math
import pickle
import re
from itertools import pairwise
from random import Random

import pytest
from xdsl.context import Context

from pbp_dialect.errors import PBPWarning, TooLargeError
from pbp_dialect.qgate import X
from pbp_passes.budget import BudgetError
from pbp_passes.budget.schedules import Scheduler
from pbp_passes.compile import CompilePass
from pbp_passes.costs.prices import Prices
from pbp_passes.options import STRATEGIES, Options
from pbp_passes.pipeline import merging
from pbp_passes.search import t_gates
from pbp_passes.specialize import SpecializePass
from pbp_passes.stage import applied
from pbp_tools import load, loads
from pbp_tools.simulator import deviation
from pbp_tools.targets import only_circuit
from pbp_tools.targets.stats import statistics
from support import ROOT, interpreter_for, program, random_state


def named(name):
    return program(name) if "/" in name else load(ROOT / f"benchmarks/blocks/{name}.pbp")


def assert_right(source, circuit):
    sizes, random = list(circuit.registers.values()), Random(0)
    qubits = sum(sizes)
    state = random_state(qubits, random, 32)
    # Random words seldom get far in a chain, and those of nearly one bit do.
    for _ in range(16):
        word = random.choice([0, 2**qubits - 1])
        for place in random.sample(range(qubits), random.randrange(4)):
            word ^= 1 << place
        state[word] = 1 + random.random()
    assert deviation(circuit, state, interpreter_for(source, sizes).run(state)) < 1e-9


def fit(source, sizes, ancillas, basis="cx", **options):
    circuit = source.compile(sizes, basis=basis, ancillas=ancillas, **options)
    assert_right(source, only_circuit(circuit.module))
    stats = circuit.stats()
    assert stats.ancillas <= ancillas
    return stats


def merged(source, sizes):
    return applied([SpecializePass(sizes), *merging(Options())], source.op.clone()).body.block


@pytest.mark.parametrize(
    ("name", "sizes", "ancillas", "cx", "t"),
    [
        ("all_ones", (64, 1), 2, 378, 503),
        ("all_ones", (64, 1), 1, 378, 503),
        ("bench/pairs.foq", (65,), 2, 270, 247),
        ("add", (32, 32), 1, 320, 256),
        ("add", (32, 32), 0, 428, 247),
        ("less_low_first", (32, 32, 1), 1, 320, 256),
        ("less_low_first", (32, 32, 1), 0, 450, 256),
        ("bench/mod7.foq", (65,), 8, 4000, 3398),
        ("bench/sum3.foq", (65,), 48, 3600, 3916),
        ("increment", (64,), 2, 1070, 1296),
        ("less", (32, 32, 1), 4, 1014, 1147),
        ("bench/rec.foq", (65,), 16, 1503, 1647),
        ("increment", (32,), 5, 360, 430),
        ("select", (6, 8), 4, 950, 600),
        ("bench/lookup.foq", (5, 32, 1), 1, 450, 350),
    ],
)
def test_cost_within_a_budget(name, sizes, ancillas, cx, t):
    stats = fit(named(name), sizes, ancillas)
    assert stats.cx <= cx
    assert stats.t <= t


def test_two_ancillas_make_a_long_and_shallow():
    assert fit(named("all_ones"), (64, 1), 2).depth <= 220


def test_a_body_under_a_long_and_tests_it_once():
    text = """
    decl all(x, r) {
      if |x| = 1 then { r[1] *= H; r[2] *= T; r[1] *= S; CNOT(r[1], r[2]); }
      else { qcase x[1] of { 1 -> call all(x - [1], r); } }
    }
    :: define x r; :: call all(x, r);
    """
    source = loads(text)
    assert fit(source, (32, 2), 3).t <= source.compile((32, 2), basis="cx").stats().t + 8


def test_cost_falls_as_the_budget_grows():
    source = named("bench/sum3.foq")
    costs = [fit(source, (17,), ancillas) for ancillas in (8, 10, 12, 14, 16, 24, 48)]
    assert all(a.cx + a.t >= b.cx + b.t for a, b in pairwise(costs))


def test_measurement_earns_back_each_ancilla():
    counts = [fit(named("add"), (16, 16), k, uncompute="measure").t for k in (1, 5, 10, 16)]
    assert all(a > b for a, b in pairwise(counts))
    assert counts[-1] == 60


def test_plenty_changes_nothing():
    source = named("bench/sum3.foq")
    free = source.compile(9, basis="cx")
    assert source.compile(9, basis="cx", ancillas=free.stats().ancillas).qasm3() == free.qasm3()


@pytest.mark.parametrize(
    ("name", "n", "flags", "most"),
    [
        ("bench/sum3.foq", 257, 4, 6),
        ("bench/chained3.foq", 65, 9, 4),
        ("bench/rec.foq", 129, 2, 4.5),
        ("cases/call_before.foq", 65, 2, 7),
        ("cases/call_after.foq", 65, 2, 7),
        ("hard/both_sides.foq", 33, 3, 8),
    ],
)
def test_levels_fit_in_their_logarithm(name, n, flags, most):
    """By the predicted price, which `test_predictions_hold` compares with the circuit's."""
    scheduler = Scheduler(merged(named(name), (n,)), Options(basis="cx"))
    narrow = scheduler.best(flags * (math.ceil(math.log2(n - 1)) + 2))
    assert narrow.cost.price <= most * scheduler.best(10**6).cost.price


@pytest.mark.parametrize(("ancillas", "basis"), [(0, "cx"), (2, "cx"), (10, "cx"), (4, "toffoli")])
def test_predictions_hold(ancillas, basis):
    source = named("bench/sum3.foq")
    sizes = (6 + ancillas,)
    predicted = Scheduler(merged(source, sizes), Options(basis=basis)).best(ancillas).cost.gates
    module = source.compile(sizes, optimize=False).module
    CompilePass(basis=basis, ancillas=ancillas, optimize=False).apply(Context(), module)
    assert 1 / 3 < statistics(only_circuit(module)).gates / predicted < 1.5


def test_a_circuit_is_not_refused_for_gates_that_join():
    """Its inlined flags are predicted at ten times what is left of them."""
    source = named("bench/chained3.foq")
    assert source.compile(17, basis="cx", ancillas=4, max_gates=100_000).stats().ancillas <= 4


def test_the_stages_are_what_runs_with_a_budget():
    source, compiler = named("add"), CompilePass((8, 8), basis="cx", ancillas=0)
    stages = compiler.stages()
    assert "pbp-fit" in [stage.name for stage in stages]
    by_stages = applied(stages, source.op.clone())
    assert by_stages.body.is_structurally_equivalent(compiler.compiled(source.op).body)


@pytest.mark.parametrize(("name", "sizes"), [("increment", (12,)), ("less", (8, 8, 1))])
def test_a_larger_budget_takes_no_more_t(name, sizes):
    counts = [named(name).compile(sizes, basis="cx", ancillas=k).stats().t for k in range(8)]
    assert counts == sorted(counts, reverse=True)


def test_an_ancilla_that_no_level_can_use_costs_nothing():
    even, odd = (named("bench/rec.foq").compile(65, basis="cx", ancillas=k) for k in (16, 17))
    assert odd.stats().t <= even.stats().t


def test_few_paths_cost_about_as_much_as_without_merging():
    source = named("bench/sum3.foq")
    for ancillas in (2, 4):
        ours, tree = (fit(source, (8,), ancillas, strategy=s) for s in ("merge", "in-depth"))
        assert ours.cx + ours.t <= 1.1 * (tree.cx + tree.t)


def test_a_warning_comes_once_however_many_forms_are_tried():
    text = """
    decl f(q) { if |q| = 0 then phase(1); else qcase q[1] of { 0 -> call g(q - [1]); 1 -> call f(q - [1]); } }
    decl g(q) { q[-1] *= H; qcase q[1] of { 0 -> call f(q - [1]); } }
    :: call f(q);
    """  # noqa: E501
    with pytest.warns(PBPWarning, match="never runs") as caught:
        loads(text).compile(7, basis="cx", ancillas=1)
    assert len(caught) == 1


def test_a_sum_of_toffolis_and_a_constant_is_priced_as_toffolis():
    prices = Prices("cx", measures=False, qubits=20)
    assert 10 * prices.gate(X.data, 18 / 10, True) == pytest.approx(8 * 13 + 2)


def test_a_flag_that_gathers_from_all_levels():
    text = """
    decl found(r) { r[1] *= H; r[2] *= T; CNOT(r[1], r[2]); r[1] *= S; r[2] *= H; }
    decl even(a, r) { qcase a[1] of { 0 -> call odd(a - [1], r); 1 -> call even(a - [1], r); } }
    decl odd(a, r) { qcase a[1] of { 0 -> call found(r); 1 -> call even(a - [1], r); } }
    :: define a r; :: call even(a, r);
    """
    source = loads(text)
    assert fit(source, (33, 2), 14).t <= 6 * source.compile((33, 2), basis="cx").stats().t


@pytest.mark.parametrize("basis", ["native", "toffoli", "cx"])
@pytest.mark.parametrize("name", ["bench/sum3.foq", "bench/rec.foq", "cases/moved_control.foq"])
def test_no_ancilla_at_all(name, basis):
    fit(named(name), (6,), 0, basis)


@pytest.mark.parametrize("gate", ["NOT", "Y", "Z", "H", "T", "Ph(0.3)", "RX(1)", "RY(1)", "RZ(1)"])
@pytest.mark.parametrize(("idle", "ancillas"), [(0, 0), (1, 0), (0, 1), (0, 2)])
def test_each_gate_under_many_controls(gate, idle, ancillas):
    controls = "(q[1], q[2], q[3], q[4], q[5])"
    source = loads(f":: qcase {controls} of {{ 10110 -> q[6] *= {gate}; }}")
    fit(source, (6 + idle,), ancillas, optimize=False)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("permute", ["auto", "always"])
def test_a_refusal_names_a_budget_that_works(strategy, permute):
    source = named("bench/sum3.foq" if permute == "auto" else "cases/moved_control.foq")
    options = {
        "strategy": strategy,
        "permute": permute,
        "max_gates": 4000 if strategy != "merge" else 1500,
    }
    sizes = {"merge": (9,), "in-width": (5,)}.get(strategy, (7,))
    try:
        fit(source, sizes, 0, **options)
    except BudgetError as refusal:
        [named_budget] = re.findall(r"ancillas=(\d+)", refusal.notes[-1].message)
        fit(source, sizes, int(named_budget), **options)
    else:
        assert (strategy, permute) != ("merge", "auto")


def test_a_large_circuit_is_refused_before_it_is_built():
    with pytest.raises(BudgetError, match=r"with 1 ancilla .* more than max-gates") as caught:
        named("bench/mod7.foq").compile(65, basis="cx", ancillas=1)
    assert caught.value.fits <= 7
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_the_budget_that_is_named_has_room_for_measurement():
    arms = " ".join(f"{k:05b} -> q[6] *= NOT; q[7] *= NOT;" for k in range(32))
    source = loads(f":: qcase q[1, 2, 3, 4, 5] of {{ {arms} }}")
    options = {"uncompute": "measure", "optimize": False, "strategy": "in-depth"}
    options["max_gates"] = source.compile(7, basis="cx", **options).stats().gates + 200
    with pytest.raises(BudgetError) as caught:
        fit(source, (7,), 0, **options)
    fit(source, (7,), caught.value.fits, **options)


def test_no_budget_is_named_where_none_helps():
    with pytest.raises(TooLargeError) as caught:
        named("bench/sum3.foq").compile(9, basis="cx", ancillas=2, max_gates=200)
    assert not isinstance(caught.value, BudgetError)


def test_a_stored_circuit_gets_a_budget_too():
    source = named("bench/sum3.foq")
    module = source.compile(9).module
    CompilePass(basis="cx", ancillas=8).apply(Context(), module)
    assert statistics(only_circuit(module)).ancillas <= 8
    assert_right(source, only_circuit(module))


def test_scratch_of_within_counts():
    text = """
    :: define a r; ::
    within w[2] { CNOT(a[1], w[1]); TOF(w[1], a[2], w[2]); SWAP(w[1], a[3]); }
    apply { qcase (w[1], w[2]) of { 11 -> r[1] *= H; } }
    """
    source = loads(text)
    with pytest.raises(BudgetError, match="does not fit in 0 ancillas") as caught:
        source.compile((3, 1), ancillas=0)
    fit(source, (3, 1), caught.value.fits)


def test_toffolis_count_among_the_t_gates_of_rivals():
    source = loads(":: TOF(q[1], q[2], q[3]); q[3] *= T; CNOT(q[3], q[1]);")
    assert t_gates(only_circuit(source.compile(3, basis="toffoli").module)) == 5
