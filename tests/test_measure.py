"""`qgate-measure` alone: right for every outcome, within its limit, and as cheap as it promises."""

from itertools import product
from random import Random

import numpy
import pytest

from dense_circuits import SWAP, H, X, Z, grown
from dense_oracle import Plain, Step, assert_equal, from_circuit
from pbp_dialect.qgate import MeasureOp
from pbp_dialect.states import distance
from pbp_passes.ancillas import ReuseAncillasPass
from pbp_passes.costs.scratch import most_ancillas
from pbp_passes.lower import LowerPass
from pbp_passes.measure import MeasurePass
from pbp_tools.simulator import Simulator
from pbp_tools.targets.stats import statistics
from support import random_state
from test_lowering import FLAG, gate, transformed, with_ancilla


def lowered(plain, basis="cx", ancillas=None):
    lower = LowerPass(basis, join=True, share_scratch=False)
    return transformed(plain, MeasurePass(basis, ancillas), lower, ReuseAncillasPass())


def costs(plain, **options):
    circuit = lowered(plain, **options)
    assert_equal(plain, from_circuit(circuit))
    found = statistics(circuit)
    return found.t, found.ancillas


def computed(terms, *body, target=FLAG):
    """`body` while `target` is toggled by each (states, controls) of `terms`."""
    computes = [
        Step("compute", (*wires, target), X, states, (target, *wires, states))
        for states, wires in terms
    ]
    return (*computes, *body, *(Step("uncompute", tag=step.tag) for step in reversed(computes)))


READ = gate(Z, "1", FLAG, 4)


@pytest.mark.parametrize(
    ("terms", "t", "ancillas"),
    [
        ([("11", (0, 1))], 4, 1),
        ([("00", (0, 1))], 4, 1),
        ([("1", (3,)), ("", ()), ("10", (0, 1))], 4, 1),
        ([("10", (0, 2)), ("11", (1, 2))], 4, 1),
        ([("01", (0, 1)), ("10", (0, 1))], 0, 1),
        ([("11", (0, 1)), ("11", (1, 2)), ("11", (0, 2))], 4, 1),
        ([("11", (0, 1)), ("11", (2, 3))], 8, 2),
        ([("101", (0, 1, 2))], 8, 2),
        ([("10", (3, 2)), ("111", (0, 1, 2))], 8, 2),
        ([("1011", (0, 1, 2, 3))], 12, 3),
    ],
)
def test_a_flag_takes_4_t_for_each_and_and_none_to_undo(terms, t, ancillas):
    assert costs(Plain(5, with_ancilla(computed(terms, READ)))) == (t, ancillas)


@pytest.mark.parametrize(
    ("step", "t", "t_without_ancillas"),
    [
        (gate(X, "10", 0, 1, 2), 4, 7),
        (gate(Z, "11", 0, 1, 2), 4, 7),
        (gate(SWAP, "0", 0, 1, 2), 4, 7),
    ],
)
def test_an_exact_toffoli_takes_4_t_through_an_ancilla(step, t, t_without_ancillas):
    assert costs(Plain(3, (step,))) == (t, 1)
    assert costs(Plain(3, (step,)), ancillas=0) == (t_without_ancillas, 0)


def test_a_wide_gate_takes_as_many_measured_ands_as_fit():
    plain = Plain(6, (gate(X, "10110", *range(6)),))
    assert [costs(plain, ancillas=k) for k in (2, 3, 4)] == [(27, 2), (19, 3), (16, 4)]


def test_neighbours_share_the_ands_of_their_first_controls():
    steps = gate(X, "111", 0, 1, 2, 4), gate(H, "", 4), gate(X, "111", 0, 1, 3, 4)
    assert costs(Plain(5, steps)) == (12, 2)
    assert costs(Plain(5, (steps[0], gate(H, "", 1), steps[2]))) == (16, 2)


def test_an_ancilla_is_measured_in_each_of_its_lives():
    lives = *computed([("11", (0, 1))], READ), gate(H, "", 0), *computed([("10", (0, 2))], READ)
    assert costs(Plain(5, with_ancilla(lives)), ancillas=1) == (8, 1)


def test_an_ancilla_stays_for_a_pair_that_names_it():
    life = [("11", (0, 1))]
    toggle = Step("compute", (FLAG, 2, 3), X, "11", "in place")
    steps = *computed(life, toggle), *computed(life, Step("uncompute", tag="in place"))
    circuit = transformed(plain := Plain(4, with_ancilla(steps)), MeasurePass("native"))
    assert_equal(plain, from_circuit(circuit))
    assert statistics(circuit).measurements == 2


def test_a_pair_in_place_keeps_its_relative_phase_unless_it_is_innermost():
    inner = computed([("11", (0, 1))], gate(Z, "", 4), target=4)
    assert costs(Plain(5, inner)) == (4, 1)
    assert costs(Plain(5, inner), ancillas=0) == (8, 0)
    assert costs(Plain(5, computed([("111", (0, 1, 2))], *inner, gate(Z, "", 3), target=3))) == (
        12 + 4,
        2,
    )


def random_sum(random):
    """X gates on one or two targets, in which most products share a qubit."""
    steps = []
    for _ in range(random.randint(2, 7)):
        target = random.choice([5, 5, 5, 5, 5, 4, 0])
        wires = random.sample(
            [w for w in range(5) if w != target], random.choice([0, 1, 2, 2, 2, 2, 3])
        )
        steps.append(gate(X, "".join(random.choices("01", k=len(wires))), *wires, target))
    return Plain(6, tuple(steps))


def test_sums_of_products_stay_equal():
    random = Random(0)
    for _ in range(150):
        plain = random_sum(random)
        assert_equal(plain, from_circuit(transformed(plain, MeasurePass("toffoli"))))


def unitary_circuits(count):
    return [
        plain
        for plain in map(grown, range(1, 2 * count, 2))
        if all(s.op != "measure" and not (s.gate and s.gate.label) for s in plain.steps)
    ]


@pytest.mark.parametrize("basis", ["native", "toffoli", "cx"])
def test_every_sequence_of_outcomes_gives_the_same_state(basis):
    tried = 0
    for plain in unitary_circuits(60):
        circuit = transformed(plain, MeasurePass(basis))
        measurements = sum(type(op) is MeasureOp for op in circuit.body.block.ops)
        if not 0 < measurements <= 4:
            continue
        state = random_state(plain.inputs, Random(0))
        expected = Simulator(transformed(plain)).run(state, ()).state.expanded()
        simulator, some = Simulator(circuit), max(expected, key=lambda k: abs(expected[k]))
        for outcomes in product((0, 1), repeat=measurements):
            found = simulator.run(state, outcomes).state.expanded()
            phase = numpy.exp(1j * numpy.angle(expected[some] / found[some]))
            assert distance({k: a * phase for k, a in found.items()}, expected) < 1e-9
        tried += 1
    assert tried > 5


@pytest.mark.parametrize("basis", ["toffoli", "cx"])
def test_the_limit_holds_once_lowered(basis):
    for plain in unitary_circuits(60):
        least = most_ancillas(list(transformed(plain).body.block.ops), basis)
        for limit in (0, least, least + 1):
            assert statistics(lowered(plain, basis, limit)).ancillas <= max(limit, least)
