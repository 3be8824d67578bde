"""The factored state and the table, against a plain state vector that shares nothing with them."""

import cmath
import itertools
import math
from random import Random

import numpy
import pytest

from pbp_dialect.products import Difference, Product
from pbp_dialect.states import SimulationLimitError, distance
from pbp_tools import PBPError, loads
from pbp_tools.outputs import Output
from pbp_tools.simulator import Simulator
from pbp_tools.simulator.table import Table
from support import random_state

QUBITS = 5
ROOT = math.sqrt(0.5)
H, X, T = (ROOT, ROOT, ROOT, -ROOT), (0, 1, 1, 0), (1, 0, 0, cmath.exp(0.25j * math.pi))
OTHERS = [(0, -1j, 1j, 0), (1, 0, 0, -1), (0.6, -0.8, 0.8, 0.6), (-1j, 0, 0, 1j), None]


def plainly(vector, action, states, qubits):
    result = numpy.zeros_like(vector)
    for basis, amplitude in enumerate(vector):
        bits = [basis >> qubit & 1 for qubit in qubits]
        if bits[: len(states)] != list(map(int, states)):
            result[basis] += amplitude
        elif action is None:
            result[basis ^ (bits[-1] != bits[-2]) * (1 << qubits[-1] | 1 << qubits[-2])] += (
                amplitude
            )
        else:
            result[basis & ~(1 << qubits[-1])] += action[bits[-1]] * amplitude
            result[basis | 1 << qubits[-1]] += action[2 + bits[-1]] * amplitude
    return result


def random_gates(random, count, qubits=range(QUBITS)):
    """Few kinds, and often a gate again, so that qubits come apart and amplitudes cancel."""
    gates = []
    for _ in range(count):
        action = random.choice([H, H, X, X, X, T, random.choice(OTHERS)])
        targets = 1 if action else 2
        controls = random.choice([0, 0, 1, 1, 2]) if len(qubits) > 3 else random.randrange(2)
        states = "".join(random.choices("01", k=controls))
        new = action, states, random.sample(qubits, len(states) + targets)
        gates.append(random.choice(gates[-3:]) if gates and random.random() < 0.3 else new)
    return gates


def vector_of(state):
    return numpy.array([state.get(basis, 0) for basis in range(2**QUBITS)], complex)


def assert_equal(state, vector):
    assert distance(state.expanded(), dict(enumerate(vector))) < 1e-9


@pytest.mark.parametrize("engine", [Product.of, lambda state: Table(state, QUBITS)])
def test_gates_and_measurements(engine):
    for seed in range(400):
        random = Random(seed)
        start = random_state(QUBITS, random, random.choice([1, 1, 2, 5, 32]))
        state, vector = engine(start), vector_of(start)
        for gate in random_gates(random, random.randrange(30)):
            state.apply(*gate)
            vector = plainly(vector, *gate)
            if random.random() < 0.1:
                qubit, wish = random.randrange(QUBITS), random.randrange(2)
                outcome, chance = state.measure(qubit, wish)
                kept = vector * [basis >> qubit & 1 == outcome for basis in range(2**QUBITS)]
                assert chance == pytest.approx(sum(abs(kept) ** 2) / sum(abs(vector) ** 2))
                assert outcome == wish or chance == pytest.approx(1)
                vector = kept / math.sqrt(chance)
        assert_equal(state, vector)


def test_splitting_and_adding_is_a_controlled_gate():
    for seed in range(400):
        random = Random(seed)
        start = random_state(QUBITS, random, random.choice([1, 1, 3]))
        state, vector = Product.of(start), vector_of(start)
        for gate in random_gates(random, random.randrange(8)):
            state.apply(*gate)
            vector = plainly(vector, *gate)
        controls = random.sample(range(QUBITS), random.choice([1, 2]))
        others = [qubit for qubit in range(QUBITS) if qubit not in controls]
        parts = state.split(controls)
        for label, part in parts.items():
            for action, states, qubits in random_gates(random, random.randrange(4), others):
                part.apply(action, states, qubits)
                vector = plainly(vector, action, label + states, controls + qubits)
        assert_equal(Product.sum(list(parts.values())), vector)


def test_comparing_ignores_how_states_are_factored():
    for seed in range(200):
        random = Random(seed)
        state, other = Product(), Product()
        gates = random_gates(random, 12)
        for gate in gates:
            state.apply(*gate)
        again = Product.of({basis: 2j * a for basis, a in state.expanded().items()})
        assert again.compared(state, 1e-9) == pytest.approx(2j)
        for gate in gates[:5] + gates[6:]:
            other.apply(*gate)
        overlap = numpy.vdot(vector_of(other.expanded()), vector_of(state.expanded()))
        found = state.compared(other, 1e-9)
        if abs(overlap) == pytest.approx(1):
            assert found == pytest.approx(overlap)
        else:
            assert isinstance(found, Difference)


def test_unentangled_qubits_stay_apart():
    state = Product()
    for qubit in range(500):
        state.apply(H, "", [qubit])
    for qubit in range(499):
        state.apply(X, "1", [qubit, qubit + 1])
        state.apply(T, "1", [qubit, 500])
        state.apply(None, "", [qubit, 499])
    parts = state.split([0])
    for qubit in range(1, 500):
        parts["1"].apply(X, "", [qubit])
    state = Product.sum(list(parts.values()))
    assert (state.terms, state.is_entangled) == (2**500, False)
    with pytest.raises(SimulationLimitError):
        state.expanded()


def test_many_qubits_of_a_table_may_be_open_at_once():
    start = random_state(8, Random(0))
    table, targets = Table(start, 72), range(8, 72)
    for action, states in ((H, ""), ((1, 0, 0, -1), "1"), (H, "")):
        for target in targets:
            table.apply(action, states, [target % 8] * len(states) + [target])
    copied = {basis * 0x010101010101010101: a for basis, a in start.items()}
    assert distance(table.expanded(), copied) < 1e-9


WIDE = loads("""
    decl f(q) { q[1] *= RY(1); q[1] *= S; call f(q - [1]); }
    :: define q r; :: call f(q); r[1] *= H; CNOT(r[1], r[2]) r[3] *= Y;
""")


def output_of(size):
    return Output(Simulator(WIDE.compile((size, 3)).op).run({0: 1}).state, (size, 3))


def test_factors_multiply_to_the_state():
    output = output_of(2)
    assert [list(factor) for factor in output.factors()] == [
        ["..,..1"],
        ["0.,...", "1.,..."],
        [".0,...", ".1,..."],
        ["..,00.", "..,11."],
    ]
    product = {
        "".join(map(max, *[bits for bits, _ in terms])): math.prod(a for _, a in terms)
        for terms in itertools.product(*[factor.items() for factor in output.factors()])
    }
    assert product == pytest.approx(WIDE.run("00,000"))


def test_a_state_too_large_to_list_is_sampled():
    output = output_of(100)
    with pytest.raises(PBPError, match="as a product"):
        output.amplitudes()
    counts = output.sample(500, seed=0)
    assert sum(counts.values()) == 500
    assert {bits[100:] for bits in counts} == {",001", ",111"}
    ones = sum(bits[:100].count("1") * count for bits, count in counts.items())
    assert ones / 50_000 == pytest.approx(math.sin(0.5) ** 2, abs=0.01)
    with pytest.raises(PBPError, match="shots"):
        output.sample(10**9, seed=0)
