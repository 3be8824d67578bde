"""
The prover against full simulation, on small cases. It may find no proof, and must never be wrong.

`PBP_PAIRS=20000 pytest -n auto tests/test_prover.py` is the long run.
"""

import os
from collections import Counter
from itertools import product
from random import Random

import pytest

from pbp_dialect.netlist import Netlist
from pbp_dialect.states import distance
from pbp_passes.compile import collector_paused
from pbp_tools import PBPError, loads
from pbp_tools.simulator import Simulator
from pbp_tools.verification.proof import attempts, prove_equal, sums
from pbp_tools.verification.traces import trace_of
from pbp_tools.verification.unrolling import unrolled
from random_blocks import RandomBlock
from random_language import RandomExtendedProgram
from random_pairs import mutant, pair
from random_programs import RandomProgram
from support import interpreter_for, random_state

PAIRS, BATCH = int(os.environ.get("PBP_PAIRS", 200)), 200
MOST_OUTCOMES = 5


def outputs(circuit, state):
    """For every sequence of outcomes, or None if there are too many."""
    simulator = Simulator(circuit.op)
    if simulator.measurements > MOST_OUTCOMES:
        return None
    sequences = product((0, 1), repeat=simulator.measurements)
    return [simulator.run(state, outcomes).state.expanded() for outcomes in sequences]


def are_equal(states, qubits, has_free_phase):
    """Images of one state with random amplitudes, which tells any two matrices apart."""
    expected = states[0]
    for found in states:
        overlap = sum(a.conjugate() * expected.get(k, 0) for k, a in found.items())
        turn = overlap / abs(overlap) if has_free_phase and overlap else 1
        turned = {basis: a * turn for basis, a in found.items() if not basis >> qubits}
        if distance(turned, expected) > 1e-9:
            return False
    return True


def judged(left, right, states, sizes, seed):
    """What the simulation says, and what the prover does."""
    is_equal = are_equal(states, sum(sizes), left.measurements or right.measurements)
    *_, verdict = prove_equal(left, right, sizes, 1)
    if verdict.obstacle is None:
        assert is_equal, f"seed {seed}: unequal, and proved"
    elif verdict.suspects and verdict.suspects[0].phase is not None:
        assert not is_equal, f"seed {seed}: equal, and refuted"
    return ("open" if verdict.obstacle else "proved") if is_equal else "unequal"


def shrink_thresholds(monkeypatch, seed):
    monkeypatch.undo()
    if seed % 3 == 1:
        monkeypatch.setattr(sums, "_EXPANSIONS_PER_TERM", 0)
    elif seed % 3 == 2:
        ways = attempts._ways
        monkeypatch.setattr(sums, "_FEW_TERMS", 0)
        monkeypatch.setattr(
            attempts, "_ways", lambda *given: sorted(ways(*given), key=lambda w: not w.has_names)
        )


@pytest.mark.parametrize("first", range(0, PAIRS, BATCH))
def test_two_circuits(first, monkeypatch, record_property):
    found = Counter()
    with collector_paused():
        for seed in range(first, first + BATCH):
            shrink_thresholds(monkeypatch, seed)
            circuits = pair(seed)
            qubits = circuits[0].op.registers["q"]
            state = random_state(qubits, Random(seed))
            left, right = (outputs(circuit, state) for circuit in circuits)
            if left and right:
                traces = (trace_of(Netlist(circuit.op)) for circuit in circuits)
                found[judged(*traces, left + right, [qubits], seed)] += 1
    record_property("verdicts", dict(found))
    assert min(found["proved"], found["unequal"]) > BATCH // 4 > 5 * found["open"]


@pytest.mark.parametrize("first", range(0, PAIRS // 25, BATCH // 25))
@pytest.mark.parametrize("draw", [RandomProgram, RandomBlock, RandomExtendedProgram])
def test_a_program_and_a_circuit(draw, first, monkeypatch, record_property):
    found = Counter()
    for seed in range(first, first + BATCH // 25):
        shrink_thresholds(monkeypatch, seed)
        sample, random = draw(seed), Random(seed)
        options = {"basis": ["native", "cx"][seed % 2], "max_gates": 500}
        options["uncompute"] = random.choice(["unitary", "measure"])
        try:
            source = loads(sample.text, syntax=getattr(sample, "syntax", "pbp"))
            circuit = source.compile(sample.sizes, **options)
        except PBPError:
            continue
        if sum(sample.sizes) > 8:
            continue
        state = random_state(sum(sample.sizes), random, 256)
        expected = interpreter_for(source, sample.sizes).run(state)
        for each in (circuit, mutant(circuit, random)):
            if states := outputs(each, state):
                traces = unrolled(source.op, sample.sizes), trace_of(Netlist(each.op))
                found[judged(*traces, [expected, *states], sample.sizes, seed)] += 1
    record_property("verdicts", dict(found))
    assert found["proved"] > found["open"]


def test_a_phase_on_named_values_is_no_phase_of_the_outcomes(monkeypatch):
    monkeypatch.setattr(attempts, "_ways", lambda *_: [attempts._Way(tuple(range(14)), True)])
    measured = {"basis": "cx", "uncompute": "measure"}
    text = ":: within w[2] {{ TOF(q[1], q[2], w[1]); TOF(w[1], q[3], w[2]); }} apply {{ {} }}"
    source = loads(text.format("CNOT(w[2], q[4]);"))
    assert source.verify(source.compile(14, **measured)).method == "proof"
    turned = loads(text.format("CNOT(w[2], q[4]); w[2] *= Z;"))
    assert not source.verify(turned.compile(14, **measured))
