"""
`verify` at real sizes: what it proves, what it refutes, and where it gives up.

`PBP_CHANGED_GATES=5000 pytest -n auto tests/test_proofs.py -k changed` is the long run.
"""

import os
from collections import Counter
from functools import cache
from random import Random

import pytest
from xdsl.rewriter import Rewriter

import proofs
from pbp_dialect import limits
from pbp_dialect.netlist import Netlist
from pbp_passes.compile import collector_paused
from pbp_tools import PBPError, load, loads
from pbp_tools.verification.proof import aimed_inputs
from pbp_tools.verification.traces import trace_of
from pbp_tools.verification.unrolling import unrolled
from random_pairs import mutant, without_pairs
from support import ROOT, gates_of, program

CHANGED_GATES, BATCH = int(os.environ.get("PBP_CHANGED_GATES", 0)), 20
MEASURED = {"basis": "cx", "uncompute": "measure"}
CHAIN = """within w[|x| - 1] {
  for i in 1..|x| by 2 { x[i] *= NOT; }
  TOF(x[1], x[2], w[1]);
  for i in 3..|x| { TOF(w[i - 2], x[i], w[i - 1]); }
} apply { CNOT(w[-1], r[1]); }"""
AND_CHAIN, NOTHING = loads(f":: define x r; :: {CHAIN}"), loads(":: define x r; :: skip;")
MULTIPLY = "for i in 0..|a| - 1 { qcase a[|a| - i] of { 1 -> call add(b, x[1..|x| - i]); } }"


@pytest.mark.parametrize(
    ("name", "sizes", "options"),
    [
        ("blocks/add.pbp", (32, 32), {}),
        ("blocks/add.pbp", (32, 32), MEASURED),
        ("blocks/less.pbp", (32, 32, 1), {"basis": "cx"}),
        ("blocks/all_ones.pbp", (64, 1), {"basis": "cx", "ancillas": 2}),
        ("blocks/multiplexed_ry.pbp", (6, 1), {"basis": "cx"}),
        ("paper/qft.pbp", (24,), {"basis": "cx"}),
        ("cases/call_before.foq", (65,), {}),
    ],
)
def test_proved(name, sizes, options):
    source = program(name)
    result = source.verify(source.compile(sizes, **options), prove=True)
    assert (result.ok, result.method, result.exhaustive) == (True, "proof", True)
    assert result.inputs == 2 ** sum(sizes)


def test_a_fault_on_one_input_in_many_is_found_and_replayed():
    result = AND_CHAIN.verify(circuit := NOTHING.compile((64, 1)))
    assert (result.ok, result.method, result.failing_input[:64]) == (False, "proof", "01" * 32)
    assert result.expected == AND_CHAIN.run(result.failing_input)
    assert result.actual == circuit.run(result.failing_input) != result.expected


def test_a_turn_too_fine_to_simulate_is_a_difference():
    qft = program("paper/qft.pbp")
    circuit = qft.compile(48)
    finest = min(gates_of(circuit), key=lambda step: abs(step.gate.angle.pis) or 1)
    Rewriter.erase_op(finest.op)
    result = qft.verify(circuit)
    assert (result.ok, result.failing_phase.lstrip("-")) == (False, "pi/2**47")


@pytest.mark.parametrize(
    "gates",
    [
        ("RZ(pi/4)", "RZ(0.7853981633974483)"),
        ("Ph(pi)", "Ph(3.141592653589793)"),
        ("Ph(-pi/2)", "Ph(4.71238898038469)"),
    ],
)
def test_a_rounded_angle_is_neither_proved_nor_a_difference(gates):
    source, rounded = (loads(f":: q[1] *= {gate};") for gate in gates)
    result = source.verify(rounded.compile(30))
    assert (result.ok, result.exhaustive) == (True, False)
    assert "may be rounding" in result.no_proof
    with pytest.raises(PBPError, match="no proof found, because the phases differ"):
        source.verify(rounded.compile(30), prove=True)


def test_without_a_proof_every_input_is_simulated_where_that_is_cheap(monkeypatch):
    monkeypatch.setattr(limits, "TRIAL_PROOF_SECONDS", 0)
    monkeypatch.setattr(limits, "PROOF_SECONDS", 0)
    assert not AND_CHAIN.verify(NOTHING.compile((12, 1)))
    result = AND_CHAIN.verify(AND_CHAIN.compile((12, 1)), prove=True)
    assert (result.ok, result.method, result.inputs) == (True, "superpositions", 8192)


def test_a_sample_of_the_outcomes_is_no_proof(monkeypatch):
    monkeypatch.setattr(limits, "PROOF_SECONDS", 0)
    circuit = AND_CHAIN.compile((6, 1), **MEASURED)
    assert AND_CHAIN.verify(circuit).exhaustive
    with pytest.raises(PBPError, match="no proof found"):
        AND_CHAIN.verify(circuit, prove=True)
    assert not NOTHING.verify(circuit, prove=True)


def test_a_multiplier_is_given_up_within_the_limits(monkeypatch):
    source = load(ROOT / "benchmarks/algorithms/multiply.pbp")
    circuit = source.compile((10, 10, 20))
    monkeypatch.setattr(limits, "PROOF_SECONDS", 0.2)
    with pytest.raises(PBPError, match=r"no proof found, because it takes over 0\.2 seconds"):
        source.verify(circuit, prove=True)


def test_samples_reach_a_gate_that_waits_on_a_product(monkeypatch):
    head = f"use std; :: define a b x r; :: {MULTIPLY}"
    monkeypatch.setattr(limits, "TRIAL_PROOF_SECONDS", 0)
    assert not loads(head + CHAIN).verify(loads(head).compile((3, 3, 30, 1)))


@pytest.mark.parametrize("options", [{}, MEASURED])
def test_samples_reach_the_gates_of_both_sides(options):
    sizes = (40, 1)
    traces = (
        unrolled(AND_CHAIN.op, sizes),
        trace_of(Netlist(AND_CHAIN.compile(sizes, **options).op)),
    )
    # A lowered Toffoli on r has no control that waits for the last AND.
    for trace, bits in zip(traces, (40, 20), strict=True):
        wanted = int("10" * (bits // 2), 2)
        assert any(basis % 2**bits == wanted for basis in aimed_inputs(trace, sizes, 10))


def test_two_circuits(call, tmp_path):
    source = program("blocks/less.pbp")
    native, measured = source.compile((20, 20, 1)), source.compile((20, 20, 1), **MEASURED)
    for first, second in ((native, measured), (measured, native), (measured, measured)):
        assert first.verify(second).method == "proof"
        assert first.verify(second)
    other = program("blocks/equal.pbp").compile((20, 20, 1))
    for name, circuit in {"native": native, "measured": measured, "other": other}.items():
        (tmp_path / f"{name}.mlir").write_text(str(circuit.module))
    verify = ["pbp", "verify", tmp_path / "measured.mlir", "--prove", "--circuit"]
    assert call(*verify, tmp_path / "native.mlir")[1].startswith("ok: proved equal to the first")
    status, _, errors = call(*verify, tmp_path / "other.mlir")
    assert (status, "the first circuit gives" in errors) == (1, True)
    with pytest.raises(PBPError, match="41 input qubits, and the other 3"):
        native.verify(source.compile((1, 1, 1)))
    with pytest.raises(PBPError, match="takes none"):
        native.verify(native, prove=True, input="0" * 41)


def test_two_circuits_that_are_dirty_alike_are_not_equal():
    circuit = without_pairs(program("paper/pairs.pbp").compile(7))
    Rewriter.erase_op(gates_of(circuit)[-1].op)
    with pytest.raises(PBPError, match="leaves an ancilla dirty"):
        circuit.verify(circuit)


@cache
def compiled(index):
    cases = proofs.CASES
    path, sizes = cases[index % len(cases)]
    way = list(proofs.WAYS)[index // len(cases) % len(proofs.WAYS)]
    return (source := load(path)), proofs.compiled(source, sizes, way)


def judged(source, circuit, seeds):
    """A changed circuit is refuted, or proved equal, as when a gate's controls never hold."""
    found = Counter()
    for seed in seeds:
        with collector_paused():
            result = source.verify(mutant(circuit, Random(seed)))
        assert result.exhaustive or not result, f"seed {seed}: {result}"
        found["equal" if result else "refuted"] += 1
    return found


@pytest.mark.parametrize("options", [{}, {"basis": "cx"}, MEASURED])
def test_no_changed_gate_passes(options):
    source = program("blocks/less.pbp")
    assert judged(source, source.compile((16, 16, 1), **options), range(10))["refuted"] >= 8


@pytest.mark.skipif(not CHANGED_GATES, reason="only in the long run")
@pytest.mark.parametrize("batch", range(max(1, CHANGED_GATES // BATCH)))
def test_no_changed_gate_passes_in_the_benchmarks(batch, record_property):
    circuits = len(proofs.CASES) * len(proofs.WAYS)
    found = judged(*compiled(batch % circuits), range(batch * BATCH, (batch + 1) * BATCH))
    record_property("verdicts", dict(found))
    assert found["refuted"] > found["equal"]
