"""Sizes of circuits: in step with Time, within the bounds of the paper, and below the peer's."""

from itertools import product

import pytest

import costs
from paper_table import chained, exponent, total
from pbp_dialect.errors import TooLargeError
from pbp_tools import PBPWarning, loads
from support import FOLDERS, assert_implements, gates_of, program

CASES = "wrapped_call call_before call_after ladder late_merge after_order control_passed"
HARD = [f"hard/{path.name}" for path in sorted(FOLDERS["hard"].iterdir())]


def gates(source, n, **options):
    return source.compile(n, **options).stats().gates


@pytest.mark.parametrize("name", [*(f"cases/{case}.foq" for case in CASES.split()), *HARD])
@pytest.mark.parametrize("optimize", [True, False])
def test_size_keeps_in_step_with_time(name, optimize):
    source = program(name)
    small, large = (gates(source, n, optimize=optimize) / source.check(n).time for n in (48, 192))
    assert max(small, large) < 16
    assert large <= 1.25 * small


@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("basis", ["native", "cx"])
def test_hard_programs_are_right(name, basis):
    assert_implements(program(name).compile(8, basis=basis), program(name), terms=256)


@pytest.mark.parametrize(
    ("name", "degree"), [("pairs", 1), ("sum3", 1), ("chained2", 1), ("add", 1), ("qft", 2)]
)
def test_growth(name, degree):
    source = program(f"paper/{name}.pbp")
    sizes = (49, 97, 193) if degree == 1 else (25, 49, 97)
    assert exponent([(n, gates(source, n)) for n in sizes]) == pytest.approx(degree, abs=0.15)


@pytest.mark.parametrize(("source", "degree"), [(chained(1), 2), (total(1), 2), (total(2), 3)])
def test_per_family_takes_a_factor_of_n_for_each_family(source, degree):
    points = [(n, gates(source, n, strategy="per-family")) for n in (24, 34, 48)]
    assert exponent(points) == pytest.approx(degree, abs=0.25)


def test_in_depth_and_in_width_are_exponential():
    source = program("paper/pairs.pbp")
    assert gates(source, 17, strategy="in-depth") == 2**8
    small, large = (source.compile(n, strategy="in-width").stats() for n in (9, 17))
    assert large.ancillas > 2**4 * small.ancillas
    assert large.depth < 4 * small.depth


@pytest.mark.parametrize(
    ("name", "permute"),
    [("many_subsets", "always"), ("moved_control", "always"), ("many_subsets", "auto")],
)
def test_permutations_are_linear_and_shallow(name, permute):
    source = program(f"cases/{name}.foq")
    stats, time = source.compile(256, permute=permute).stats(), source.check(256).time
    assert stats.gates <= 6 * 256 * time
    assert stats.depth <= 8 * 8 * time


@pytest.mark.parametrize("name", ["many_subsets", "moved_control"])
@pytest.mark.parametrize("basis", ["native", "cx"])
def test_permutations_with_a_fanned_out_flag_are_right(name, basis):
    source = program(f"cases/{name}.foq")
    assert source.verify(source.compile(24, permute="always", basis=basis))


CHEAP_COPIES = """
decl half(a) { a[1] *= H; a[-1] *= T; }
:: qcase q[1] of { 0 -> call half((q - [1])^-);, 1 -> call half((q - [1])^+); }
"""


@pytest.mark.parametrize(
    ("source", "n"),
    [
        (loads(CHEAP_COPIES), 41),
        (program("bench/lookup.foq"), (5, 32, 1)),
        (program("cases/moved_control.foq"), 40),
        (program("cases/many_subsets.foq"), 40),
    ],
)
def test_auto_takes_the_cheaper(source, n):
    auto, always, never = (
        source.compile(n, permute=permute, basis="toffoli").stats().toffoli
        for permute in ("auto", "always", "never")
    )
    assert auto <= min(always, never)


def test_width_two_compiles_with_a_warning():
    source = loads("""
        decl spread(q) {
          if |q| > 1 then { CNOT(q[1], (q^+)[1]) call spread(q^-); call spread(q^+); }
        }
        :: q[1] *= H; call spread(q);
    """)
    with pytest.warns(PBPWarning, match="width 2"):
        circuit = source.compile(64)
    assert circuit.run("0" * 64) == pytest.approx({"0" * 64: 0.5**0.5, "1" * 64: 0.5**0.5})


TWICE = loads("decl f(q) { q[1] *= H; call f(q - [1]); call f(q - [1]); } :: call f(q);")


@pytest.mark.parametrize(
    ("source", "n", "options", "size"),
    [
        (program("paper/pairs.pbp"), 201, {"strategy": "in-depth"}, r"1\.27e\+30"),
        (program("paper/pairs.pbp"), 201, {"strategy": "in-width"}, r"e\+31"),
        (program("paper/sum3.pbp"), 300, {"strategy": "per-family"}, r"\d{3},\d{3}"),
        (program("paper/qft.pbp"), 2000, {}, "4,000,000"),
        (program("paper/pairs.pbp"), 201, {"max_gates": 100}, "398"),
        (program("paper/pairs.pbp"), 21, {"max_gates": 100, "basis": "cx"}, r"\d{3}"),
        (program("cases/many_subsets.foq"), 600, {"max_gates": 60_000}, r"6\d,\d{3}"),
        (TWICE, 2000, {}, r"1e\+308"),
    ],
)
def test_max_gates_refuses_with_the_size(source, n, options, size):
    with pytest.raises(TooLargeError, match=f"{size} gates, more than max-gates"):
        source.compile(n, **options)


def test_max_gates_admits_a_circuit_of_just_that_size():
    assert gates(program("paper/pairs.pbp"), 21, max_gates=38) == 38


def test_idle_calls_cost_nothing_under_any_strategy():
    assert gates(program("paper/pairs.pbp"), 200, strategy="in-depth") == 0


def test_deep_qcases_leave_few_controls():
    depth = 30
    opening = "".join(f"qcase q[{i + 1}] of {{ {i % 2} -> q[-1] *= H; " for i in range(depth))
    source = loads(f":: {opening}{'}' * depth}")
    circuit = source.compile(depth + 1)
    assert max(len(gate.states) for gate in gates_of(circuit)) <= 4
    assert source.verify(circuit)


def test_costs_against_the_peer():
    ours = {name: costs.measure(name) for name in costs.PEER}
    for name, (_, peer) in costs.PEER.items():
        assert ours[name].gates <= peer.gates
        assert ours[name].ancillas <= peer.ancillas + 2
        if name in costs.BRANCHING:
            assert ours[name].cx <= peer.cx
            assert ours[name].t <= peer.t
    cx, t = costs.gains(ours)
    assert cx >= 2.2
    assert t >= 2.6
    assert ours["add"].cx <= 315
    assert ours["add"].t <= 294
    assert ours["qft"].cx <= 1040


@pytest.mark.parametrize("name", costs.BRANCHING)
def test_benchmark_circuits_are_right_at_their_size(name):
    source = program(f"bench/{name}.foq")
    assert source.verify(source.compile(costs.PEER[name][0], basis="cx"))


@pytest.mark.parametrize("basis", ["toffoli", "cx"])
def test_every_comparison_of_two_registers_is_right(basis):
    statements = "skip;", "call f(a - [1], b - [1], c);", "c[1] *= NOT;"
    for arms in product(statements, repeat=4):
        cases = " ".join(f"{label:02b} -> {arm}" for label, arm in enumerate(arms))
        source = loads(f"""
            decl f(a, b, c) {{ qcase (a[1], b[1]) of {{ {cases} }} }}
            :: define q p r; :: call f(q, p, r);
        """)
        assert_implements(source.compile((3, 3, 1), basis=basis), source)
