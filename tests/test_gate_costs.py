"""Costs that must not depend on a program's size or spelling."""

from random import Random

import pytest
from xdsl.context import Context

from dense_circuits import T, X
from dense_oracle import FIRST_ANCILLA, Plain, Step, to_module
from pbp_passes.fuse import FusePass
from pbp_tools import loads
from pbp_tools.targets.stats import statistics
from support import assert_implements

MEASURED = {"basis": "cx", "uncompute": "measure"}


def checked(source, sizes, **options):
    program = loads(source)
    circuit = program.compile(sizes, **options)
    assert_implements(circuit, program, terms=32)
    return circuit.stats()


@pytest.mark.parametrize("n", [2, 3, 4])
def test_small_sums_and_comparisons_cost_what_large_ones_do(n):
    add = checked("use std; :: define a b; :: call add(a, b);", (n, n), **MEASURED)
    less = checked("use std; :: define a b r; :: call less(a, b, r);", (n, n, 1), **MEASURED)
    assert (add.t, less.t) == (4 * (n - 1), 4 * n)


@pytest.mark.parametrize("gate", ["RX", "RY", "RZ"])
@pytest.mark.parametrize(("angle", "cx"), [("pi", 1), ("-pi", 1), ("3*pi", 1), ("2*pi", 0)])
def test_a_controlled_half_turn_takes_one_cx(gate, angle, cx):
    for state in "01":
        source = f":: qcase q[1] of {{ {state} -> q[2] *= {gate}({angle}); }}"
        stats = checked(source, 2, basis="cx")
        assert (stats.cx, stats.t) == (cx, 0)


def toffolis(pairs):
    body = "".join(f"TOF(x[{a + 1}], x[{b + 1}], t[1]);" for a, b in pairs)
    return f":: define x t; :: {body}"


@pytest.mark.parametrize(("qubits", "count"), [(150, 300), (60, 400), (30, 300)])
def test_measuring_a_sum_of_products_at_most_doubles_its_cx(qubits, count):
    random = Random(qubits)
    source = toffolis(sorted(random.sample(range(qubits), 2) for _ in range(count)))
    plain = loads(source).compile((qubits, 1), basis="cx").stats()
    measured = loads(source).compile((qubits, 1), **MEASURED).stats()
    assert measured.cx <= 2 * plain.cx
    assert 7 * measured.t <= 4 * plain.t


def test_a_form_that_is_factored_in_part_is_right():
    random = Random(0)
    checked(
        toffolis(random.sample(range(24), 2) for _ in range(70)),
        (24, 1),
        optimize=False,
        **MEASURED,
    )


def test_a_dense_form_of_low_rank_keeps_it():
    source = toffolis((a, 20 + b) for a in range(20) for b in range(20))
    assert checked(source, (40, 1), optimize=False, **MEASURED).t == 4


def rotations(random, free, depth):
    """Nested branches whose arms turn any qubit that is not tested, about any axis."""
    statements = []
    for _ in range(random.randint(1, 3)):
        qubit = random.choice(free)
        if depth and random.random() < 0.6:
            rest = [each for each in free if each != qubit]
            arms = " ".join(f"{s} -> {rotations(random, rest, depth - 1)}" for s in "01")
            statements.append(f"qcase q[{qubit}] of {{ {arms} }}")
        else:
            gate = random.choice(["RY", "RY", "RY", "RZ", "RX", "Ph"])
            statements.append(f"q[{qubit}] *= {gate}({random.randint(1, 99)}/37);")
    return " ".join(statements)


@pytest.mark.parametrize("seed", range(25))
def test_tables_of_rotations_keep_the_order_that_matters(seed):
    random = Random(seed)
    arms = " ".join(f"{s} -> {rotations(random, [2, 3, 4], 2)}" for s in "01")
    checked(f":: qcase q[1] of {{ {arms} }}", 4, basis="cx")


def test_a_table_of_unlike_fractions_is_rounded_far_below_a_float():
    source = ":: define s r; :: qcase s as i { r[1] *= RY(pi/(10**30 + i) * 10**29 + i/7); }"
    assert checked(source, (5, 1), basis="cx").cx == 32


def test_toffolis_that_are_measured_away_are_not_fused_first():
    toggles = [Step("gate", (control, 2, FIRST_ANCILLA), X, "11") for control in (0, 1)]
    life = [Step("alloc", (FIRST_ANCILLA,)), *toggles, Step("gate", (FIRST_ANCILLA,), T)]
    plain = Plain(3, (*life, *toggles, Step("release", (FIRST_ANCILLA,))))
    for uncompute, toffolis in ("unitary", 2), ("measure", 4):
        FusePass(uncompute=uncompute).apply(Context(), module := to_module(plain))
        assert statistics(module.body.block.first_op).toffoli == toffolis
