"""Without a proof, `verify` must still fail on a wrong circuit, wherever the fault hides."""

import math
import re
from random import Random

import numpy
import pytest
from xdsl.rewriter import InsertPoint, Rewriter

from pbp_dialect import limits
from pbp_dialect.qgate import ComputeOp, GateOp
from pbp_passes.specialize import specialize
from pbp_tools import Circuit, PBPError, load_circuit, loads
from pbp_tools.targets import only_circuit
from pbp_tools.verification import comparison
from pbp_tools.verification.branches import BranchSampler
from support import gates_of, interpreter_for, program

SUM3 = program("paper/sum3.pbp")


@pytest.fixture(autouse=True)
def _without_proofs(monkeypatch):
    monkeypatch.setattr(limits, "TRIAL_PROOF_SECONDS", 0)


def without_pairs(circuit):
    """The same circuit in plain gates, any one of which can be removed."""
    for op in list(only_circuit(circuit.module).body.ops):
        if isinstance(op, ComputeOp):
            for old in (op.uncompute, op):
                Rewriter.insert_op(
                    GateOp(op.gate, op.targets, op.controls), InsertPoint.before(old)
                )
                Rewriter.erase_op(old)
    return circuit


def without_gate(circuit, index):
    broken = Circuit(circuit.module.clone())
    Rewriter.erase_op(gates_of(broken)[index].op)
    return broken


def test_any_one_gate_is_missed():
    circuit = without_pairs(SUM3.compile(9))
    result = SUM3.verify(circuit)
    assert (result.ok, result.exhaustive, result.inputs) == (True, True, 512)
    for index in range(circuit.stats().gates):
        broken = without_gate(circuit, index)
        result = SUM3.verify(broken)
        assert not result
        assert result.expected == SUM3.run(result.failing_input)
        assert result.actual == broken.run(result.failing_input) != result.expected


@pytest.mark.parametrize(
    "name", ["paper/pairs.pbp", "cases/call_before.foq", "hard/side_qcase.foq"]
)
def test_samples_reach_the_deepest_branch(name):
    source = program(name)
    circuit = without_pairs(source.compile(41))
    result = source.verify(circuit)
    assert (result.ok, result.exhaustive) == (True, False)
    assert result.branches_reached == result.branches > 0
    gates = circuit.stats().gates
    assert not any(source.verify(without_gate(circuit, i)) for i in range(0, gates, gates // 8))


def test_samples_undo_the_gates_before_a_branch():
    source = loads("""
        decl f(q) {
          if |q| > 2 then {
            CNOT(q[-1], q[1]) SWAP(q[1], q[2])
            qcase q[1] of { 1 -> call f(q - [1]); }
          } else q[1] *= Z;
        }
        :: call f(q);
    """)
    result = source.verify(source.compile(60))
    assert result.branches_reached == result.branches == 58


def test_a_global_phase_is_a_difference():
    assert not loads(":: skip;").verify(loads(":: q[1] *= RZ(2*pi);").compile(20))


def test_a_dirty_ancilla_is_called_dirty():
    circuit = without_pairs(program("paper/pairs.pbp").compile(7))
    result = program("paper/pairs.pbp").verify(without_gate(circuit, -1))
    assert re.fullmatch(r"[01]{7} with dirty ancilla\[\d\]", *result.actual)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([0], "a bit string or"),
        (5, "a bit string or"),
        (None, "a bit string or"),
        (b"0", "a bit string or"),
        ({0: 1}, "0s and 1s"),
        ("0 ", "0s and 1s"),
        ({"0": math.nan, "1": 1}, "finite number"),
        ({"0": complex(0, math.inf)}, "finite number"),
        ({"0": 10**400}, "finite number"),
        ({"0": 1.7e308, "1": 1.7e308}, "finite number"),
        ({"0": None}, "finite number"),
        ({"0": "one"}, "finite number"),
        ({"0": 0}, "not 0"),
        ({}, "not 0"),
        ({"0": 1, "00": 1}, "an input of 1 bit"),
    ],
)
def test_a_bad_input_is_refused(given, message):
    source = loads(":: q[1] *= H;")
    for run in (lambda: source.run(given, 1), lambda: source.compile(1).run(given)):
        with pytest.raises(PBPError, match=message):
            run()


def test_sizes_may_be_any_integers_but_not_booleans():
    assert SUM3.compile(numpy.int64(5)).stats() == SUM3.compile(numpy.array([5])).stats()
    for n in (True, -1, 2.5, "5", [], [5, 5]):
        with pytest.raises(PBPError):
            SUM3.compile(n)


def in_layers(circuit):
    """The same gates, each as early as its wires allow, so that many stages are under way."""
    block, depths, layers = circuit.op.body.block, {}, []
    for _, _, wires, op in gates_of(circuit):
        depth = 1 + max((depths.get(wire, 0) for wire in wires), default=0)
        depths.update(dict.fromkeys(wires, depth))
        layers.append((depth, op))
    for _, op in sorted(layers, key=lambda layer: layer[0]):
        op.detach()
        block.add_op(op)
    return circuit


def test_the_qft_verifies_on_basis_inputs(monkeypatch):
    monkeypatch.setattr(comparison, "_BASIS_STEPS", 0)
    qft = program("paper/qft.pbp")
    circuit = in_layers(qft.compile(24, basis="cx"))
    result = qft.verify(circuit)
    assert (result.ok, result.method, result.inputs) == (True, "basis", 10)
    eighths = [i for i, step in enumerate(gates_of(circuit)) if abs(step.gate.angle.pis) == 1 / 8]
    for index in (*eighths[:3], eighths[-1]):
        result = qft.verify(without_gate(circuit, index))
        assert not result
        assert result.expected != pytest.approx(result.actual)
        assert all(bits.count(".") >= 23 for bits in result.actual)


def test_basis_inputs_are_compared_with_their_phases():
    spread = "decl f(q) { q[1] *= H; call f(q - [1]); } :: "
    result = loads(spread + "call f(q);").verify(
        loads(spread + "q[7] *= T; call f(q);").compile(30)
    )
    assert (result.method, result.failing_input) == ("basis", "1" * 30)
    assert result.actual == pytest.approx({"." * 30: (1 + 1j) / 2**0.5})


def test_basis_inputs_take_over_when_a_superposition_passes_a_limit(monkeypatch):
    circuit = SUM3.compile(13)
    monkeypatch.setattr(limits, "AMPLITUDES", 4)
    result = SUM3.verify(circuit)
    assert (result.ok, result.method, result.branches_reached) == (True, "basis", result.branches)


def test_a_given_input_is_the_only_one_compared():
    bell = loads(":: q[1] *= H; CNOT(q[1], q[2])")
    prepared = loads(":: q[2] *= RY(pi/2); CNOT(q[2], q[1])").compile(2)
    result = bell.verify(prepared, input="00")
    assert (result.ok, result.method, result.inputs, result.exhaustive) == (True, "given", 1, False)
    assert bell.verify(prepared, input="10").failing_input == "10"
    assert bell.verify(prepared, input={"00": 1, "10": 1j}).failing_input == "00 + 10"
    assert not bell.verify(prepared)


@pytest.mark.parametrize("qubits", [1, 14])
@pytest.mark.parametrize(
    ("gates", "is_right"),
    [
        ("h %f; %m; if %m x %f", True),
        ('ry("1") %f; %m; if %m x %f; if %m gphase("1")', True),
        ("%m; if %m x %q0", True),  # The outcome is never 1.
        ("x %f; %m; if %m x %f", True),
        ("x %f ctrl(%q0); h %f; %m; if %m z %q0; if %m x %f", True),
        ("x %f ctrl(%q0); h %f; %m; if %m x %f", False),  # The phase depends on the input,
        ('ry("1") %f; ry("1") %f ctrl(%q0); %m; if %m x %f', False),  # or the chance,
        ("x %f ctrl(%q0); %m; if %m x %f", False),  # or the outcome.
        ("h %f; %m", False),
    ],
)
def test_outcomes_must_not_depend_on_the_input(gates, is_right, qubits, tmp_path):
    words = {"%m": "%m = qgate.measure %f", "if": "qgate.{}"}
    lines = [words.get(gate[:2], "qgate.gate {}").format(gate) for gate in gates.split("; ")]
    inputs = ", ".join(f"%q{index}" for index in range(qubits))
    body = "\n".join(["%f = qgate.alloc", *lines, "qgate.release %f"])
    (path := tmp_path / "measured.mlir").write_text(f"qgate.circuit(q[{inputs}]) {{ {body} }}")
    result = loads(":: skip;").verify(load_circuit(path))
    assert (result.ok, result.outcome_sequences) == (is_right, 2)
    assert is_right or result.expected != pytest.approx(result.actual)


@pytest.mark.parametrize(
    "main",
    [
        # The arm needs a flag that only one input in 2^39 sets.
        """within w[|q| - 2] {
             TOF(q[1], q[2], w[1]); for i in 2..|w| { TOF(w[i - 1], q[i + 1], w[i]); }
           } apply { qcase w[-1] of { 1 -> q[-1] *= Z; } }""",
        "within { call mix(q); } apply { phase(1); call deep(q); }",
        "within { call deep(q); } apply { q[1] *= H; }",
        "uncall mix(q); phase(1); call deep(q);",
        """within w[1] { CNOT(q[1], w[1]); CNOT(q[2], q[3]); }
           apply { CNOT(w[1], q[4]); CNOT(q[3], q[5]); call mix(q[6..|q|]); }
           call deep(q);""",
        "uncall nested(q); call deep(q);",
    ],
)
def test_samples_reach_branches_in_and_after_within(main):
    source = loads(f"""
        decl deep(q) {{ qcase q[1] of {{ 1 -> call deep(q - [1]); }} }}
        decl mix(q) {{ for i in 2..|q| {{ CNOT(q[i - 1], q[i]); }} }}
        decl nested(q) {{ within {{ call mix(q); }} apply {{ uncall mix(q[1..20]); }} }}
        :: {main}
    """)
    interpreter = interpreter_for(source, [40])
    inputs = BranchSampler(specialize(source.op, [40])[0], Random(0)).inputs()
    interpreter.run(dict.fromkeys(inputs, 1))
    assert interpreter.reached == interpreter.arms != set()
