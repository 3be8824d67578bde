"""The exact passes on rotations: folding, layers and Hamming weights. `PBP_EFFORT=30` runs long."""

import os
from fractions import Fraction
from random import Random

import pytest
from xdsl.context import Context

from dense_oracle import (
    FIRST_ANCILLA,
    Plain,
    Step,
    assert_equal,
    from_circuit,
    most_ancillas,
    to_module,
)
from pbp_dialect.angles import Angle
from pbp_dialect.gates import Gate, Kind
from pbp_passes.rotations import FoldRotationsPass, HammingWeightsPass, LayerTermsPass, terms
from pbp_tools import load, loads
from support import ROOT, assert_implements
from thresholds import shrunk

EFFORT = int(os.environ.get("PBP_EFFORT", "1"))
FIFTH = Fraction(1, 5)
ANGLES = [
    *[Angle(radians=FIFTH)] * 4,
    Angle(radians=-FIFTH),
    Angle(Fraction(1, 2), FIFTH),
    Angle(Fraction(-3), -FIFTH),
    Angle(Fraction(1, 8)),
    Angle(Fraction(-3, 8)),
]
X = Gate(Kind.X)


def dense(seed):
    """Mostly CNOTs and equal rotations, on a few qubits, with all that may stand in their way."""
    random = Random(seed)
    inputs, tags = random.randint(2, 5), iter(range(1, 1000))

    def rotation(wires, kinds=(Kind.RZ, Kind.PH)):
        gate = Gate(random.choice(kinds), random.choice(ANGLES))
        return [Step("gate", (random.choice(wires),), gate)]

    def controlled(gate, wires, controls):
        states = "".join(random.choices("1110", k=controls))
        return Step("gate", tuple(random.sample(wires, controls + 1)), gate, states)

    def paired(step, inner):
        tag = next(tags)
        return [step._replace(op="compute", tag=tag), *inner, Step("uncompute", tag=tag)]

    def term(wires, depth):
        if not depth:
            return rotation(wires)
        cnot = controlled(X, wires, 1)
        inner = [*term([*wires], depth - 1), *rotation(cnot.wires[1:])]
        return paired(cnot, inner) if random.random() < 0.5 else [cnot, *inner, cnot]

    def piece(wires):
        match random.choices(range(9), [6, 6, 3, 2, 2, 1, 1, 1, 1])[0]:
            case 0:
                return rotation(wires)
            case 1:
                cnot = controlled(X, wires, 1)
                inner = rotation(cnot.wires[1:])
                return paired(cnot, inner) if random.random() < 0.3 else [cnot, *inner, cnot]
            case 2:
                return [controlled(X, wires, random.randrange(min(3, len(wires))))]
            case 3:
                return rotation(wires, (Kind.RX, Kind.RY))
            case 4:
                kind = random.choice([Kind.H, Kind.S, Kind.T, Kind.Y, Kind.Z])
                return [controlled(Gate(kind), wires, random.randrange(2))]
            case 5:
                return term(wires, 2)
            case 6:
                return [controlled(Gate(Kind.RZ, random.choice(ANGLES)), wires, 1)]
            case 7:
                return [Step("gate", tuple(random.sample(wires, 2)), Gate(Kind.SWAP))]
        flag = FIRST_ANCILLA + next(tags)
        setting = Step("gate", (*random.sample(wires, 2), flag), X, "11")
        inner = paired(setting, rotation([flag]) + term([*wires, flag], random.randrange(2)))
        return [Step("alloc", (flag,)), *inner, Step("release", (flag,))]

    pieces = [piece(list(range(inputs))) for _ in range(random.randint(3, 12))]
    return Plain(inputs, tuple(step for steps in pieces for step in steps))


def weights(random):
    uncompute, ancillas = random.choice(["unitary", "measure"]), random.choice([2, 3, 4, 6])
    return HammingWeightsPass(1e-6, uncompute, ancillas)


PASSES = {
    "fold": lambda _: FoldRotationsPass(),
    "layers": lambda _: LayerTermsPass(),
    "weights": weights,
}


@pytest.mark.parametrize("thresholds", [None, 0, 1, 2])
@pytest.mark.parametrize("name", PASSES)
def test_a_pass_alone_is_exact_on_dense_circuits(name, thresholds, monkeypatch):
    monkeypatch.setattr(terms, "_CLEAR_GAIN", 100)

    def changes(seed):
        plain, transform = dense(seed), PASSES[name](Random(seed))
        module = to_module(plain)
        before = from_circuit(module.body.block.first_op)
        transform.apply(Context(), module)
        module.verify()
        after = from_circuit(module.body.block.first_op)
        assert_equal(plain, after)
        assert most_ancillas(after) <= getattr(transform, "ancillas", 1), seed
        return after != before

    count = (30 if name == "weights" else 60) * EFFORT
    if thresholds is None:
        assert sum(map(changes, range(count))) >= count // 10
    else:
        with shrunk(thresholds):
            for seed in range(count // 2):
                changes(1000 * (thresholds + 1) * EFFORT + seed)


def ising(steps):
    return load(ROOT / "benchmarks/algorithms/ising.pbp", params={"steps": steps})


def evolved(strings, steps):
    """Strings as {position: Pauli}."""
    rows = [[string.get(k, 0) for k in range(max(string) + 1)] for string in strings]
    text = f"use algorithms; param s; :: call evolve[s, [1.0 for x in s], 1, {steps}](q);"
    return loads(text, params={"s": rows})


LATTICE = """
    decl bond(a, b) { CNOT(a[1], b[1]); b *= RZ(0.2); CNOT(a[1], b[1]); }
    :: for i in 0..3 { for j in 0..3 {
      call bond(q[4 * i + j + 1], q[4 * i + (j + 1) % 4 + 1]);
      call bond(q[4 * i + j + 1], q[4 * ((i + 1) % 4) + j + 1]);
    } }
"""


def weighed(source, n, **options):
    """The circuit of `clifford-t` before its rotations are approximated."""
    circuit = source.compile(n, basis="cx")
    HammingWeightsPass(**options).apply(Context(), circuit.module)
    return circuit


def test_the_ising_chain_meets_its_targets():
    assert ising(10).compile(100, basis="cx").stats().depth == 71
    stats = ising(10).compile(100, basis="clifford-t", error=1e-3, uncompute="measure").stats()
    assert stats.t <= 16_000
    assert stats.rotations == 0


def test_the_bonds_of_a_lattice_take_four_layers_and_one_weight():
    source = loads(LATTICE)
    assert source.compile(16, basis="cx").stats().depth == 4 * 3
    # The sum of 32 bonds on a torus is even.
    assert weighed(source, 16, uncompute="measure").stats().rotations == 5


@pytest.mark.parametrize("pauli", [1, 2, 3])
def test_the_halves_of_a_symmetric_step_are_added_up(pauli):
    source = evolved([{k: pauli, k + 1: pauli} for k in range(7)], steps=1)
    circuit = source.compile(8, basis="cx")
    stats = circuit.stats()
    assert (stats.rotations, stats.cx) == (7, 14)
    assert stats.depth <= 10
    assert weighed(source, 8).stats().rotations == 3
    assert_implements(circuit, source, terms=8)


@pytest.mark.parametrize(("uncompute", "t_of_and"), [("measure", 4), ("unitary", 8)])
@pytest.mark.parametrize("n", [3, 4, 7, 12])
def test_a_weight_takes_its_ands_and_one_rotation_a_bit(n, uncompute, t_of_and):
    stats = weighed(loads(":: q *= RY(0.3);"), n, uncompute=uncompute).stats()
    assert (stats.rotations, stats.t) == (n.bit_length(), t_of_and * (n - n.bit_count()))


def test_a_controlled_phase_takes_one_rotation():
    stats = weighed(loads(":: qcase q[1] of { 1 -> q[2] *= Ph(1); }"), 2).stats()
    assert (stats.rotations, stats.t) == (1, 8)


@pytest.mark.parametrize(
    ("text", "n"),
    [(":: q *= RZ(0.3);", 2), (":: q *= RZ(1e-9);", 20), (":: q *= T;", 20)],
    ids=["too few", "too small", "exact"],
)
def test_no_weight_is_taken_that_gains_nothing(text, n):
    assert weighed(loads(text), n).stats().ancillas == 0


def test_no_weight_is_taken_where_the_budget_is_already_passed():
    source = loads(":: within w[1] { TOF(q[1], q[2], w[1]); } apply { w ++ q *= RZ(0.3); }")
    circuit = weighed(source, 4, ancillas=0)
    assert (circuit.stats().rotations, circuit.stats().ancillas) == (5, 1)
    assert_implements(circuit, source, terms=8)


def test_more_ancillas_buy_fewer_t_gates():
    def cost(budget):
        options = {"basis": "clifford-t", "uncompute": "measure", "ancillas": budget}
        stats = loads(LATTICE).compile(16, **options).stats()
        assert stats.ancillas <= budget
        return stats.t

    costs = [cost(budget) for budget in (0, 1, 4, 12, 50)]
    assert costs == sorted(set(costs), reverse=True)


RING = """
    :: for i in 1..|q| {
      let r = q[i % |q| + 1];
      within { CNOT(q[i], r[1]); } apply { r *= RZ(1); }
    }
"""


@pytest.mark.parametrize(
    ("text", "n", "uncompute", "rotations"),
    [
        (":: q *= RZ(1);", 100, "unitary", 7),
        (RING, 100, "measure", 6),
        (":: q *= RX(1);", 20, "measure", 5),
    ],
    ids=["qubits", "ring", "about x"],
)
def test_a_weight_is_proved(text, n, uncompute, rotations):
    circuit = weighed(source := loads(text), n, uncompute=uncompute)
    assert circuit.stats().rotations == rotations
    result = source.verify(circuit, prove=True)
    assert (result.ok, result.method) == (True, "proof")


def test_a_chain_of_weights_is_proved_and_a_wrong_angle_is_not():
    circuit = weighed(ising(2), 16, uncompute="measure")
    result = ising(2).verify(circuit, prove=True)
    assert (result.ok, result.method) == (True, "proof")
    other = load(ROOT / "benchmarks/algorithms/ising.pbp", params={"steps": 1, "J": 1.001})
    assert not other.verify(weighed(ising(1), 6), prove=True)
