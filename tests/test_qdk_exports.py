"""
The exports on QDK, which takes angles modulo 2π as the standard does, and on Qiskit.
`PBP_ALL_CONTROLS=1` tries every angle under every sort of control.
"""

import os
import re
from itertools import product

import numpy
import pytest
import qiskit
from qiskit.quantum_info import Statevector

from pbp_tools import loads
from test_measured_exports import GROVER, SUMS, adder_on_every_a

qdk = pytest.importorskip("qdk")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

ANGLES = [
    *("0.2", "-0.2", "4", "-4", "7", "-7", "13", "-50.5", "1000", "pi + 4", "-pi/3"),
    *("pi", "-pi", "3*pi", "2*pi", "-2*pi", "5*pi/2", "2*pi - 1e-17", "2*pi + 1e-17", "-1e-30"),
]
IS_LONG = "PBP_ALL_CONTROLS" in os.environ
CONTROLS = ["1", "01", *["", "0", "11", "00", "100"] * IS_LONG]
SPREAD = " ".join(f"q[{k}] *= RY(0.{k + 3}); q[{k}] *= Ph(0.{k});" for k in range(1, 6))


def under(states, statement):
    """With gates around it, so that no two neighbours are joined."""
    controls = ", ".join(f"q[{index + 1}]" for index in range(len(states)))
    text = f"qcase ({controls}) of {{ {states} -> {statement} }}" if states else statement
    return f"{text} q[5] *= H; q[5] *= T; q[1] *= RY(0.3);"


def state_on_qdk(text):
    """With the first qubit leftmost."""
    from qdk import qsharp
    from qdk.openqasm import ProgramType, import_openqasm

    qdk.init(target_profile=qdk.TargetProfile.Unrestricted)
    import_openqasm(text, program_type=ProgramType.Fragments)
    return numpy.array(qsharp.dump_machine().as_dense_state())


def assert_read_alike(statements, **options):
    source = loads(f":: {SPREAD} {' '.join(statements)}")
    circuit, expected = source.compile(5, **options), numpy.zeros(32, complex)
    for bits, amplitude in source.run("00000").items():
        expected[int(bits, 2)] = amplitude
    for text, read in (
        (circuit.qasm3(), qiskit.qasm3.loads),
        (circuit.qasm2(), qiskit.qasm2.loads),
    ):
        for state in (state_on_qdk(text), Statevector(read(text)).reverse_qargs().data):
            overlap = numpy.vdot(expected, state.reshape(32, -1)[:, 0])
            assert abs(overlap) == pytest.approx(1, abs=1e-11), text[:12]


@pytest.mark.parametrize("gate", ["RX", "RY", "RZ", "Ph"])
@pytest.mark.parametrize("states", CONTROLS)
def test_rotations_by_any_angle(gate, states):
    angles = ANGLES if IS_LONG or (gate, states) == ("RZ", "1") else ["-0.2", "7", "2*pi"]
    assert_read_alike([under(states, f"q[5] *= {gate}({angle});") for angle in angles])


@pytest.mark.parametrize("states", CONTROLS)
def test_the_other_gates(states):
    gates = [f"q[5] *= {gate};" for gate in ("NOT", "Y", "Z", "H", "S", "Sdg", "T", "Tdg")]
    others = ["SWAP(q[4], q[5])", "phase(-0.2);", "phase(7);"]
    assert_read_alike([under(states, statement) for statement in [*gates, *others]])


@pytest.mark.parametrize("basis", ["toffoli", "cx"])
def test_lowered_rotations(basis):
    cases = product(["01"], ["RX", "RY", "RZ"], ["-0.2", "2*pi"])
    assert_read_alike([under(s, f"q[5] *= {g}({angle});") for s, g, angle in cases], basis=basis)


def test_a_negative_turn_keeps_its_digits():
    circuit = loads(":: qcase q[1] of { 1 -> q[2] *= RZ(-1e-30); }").compile(2)
    assert circuit.qasm3().endswith("inv @ crz(1.0e-30) q[0], q[1];\n")


def test_prepare_with_negative_amplitudes():
    text = loads("use std; :: call prepare[[1, -2, -3, 1, 2, 5, -1, -2]](q);").compile(3).qasm3()
    expected = numpy.array([1, -2, -3, 1, 2, 5, -1, -2]) / 7
    state = state_on_qdk(text).reshape(8, -1)[:, 0]
    assert abs(numpy.vdot(expected, state)) == pytest.approx(1)


def test_a_register_may_be_named_dim():
    text = loads(":: define dim; :: dim[1] *= NOT;").compile(1).qasm3()
    assert abs(state_on_qdk(text)[1]) == pytest.approx(1)


def results_on_qdk(circuit, shots):
    from qdk.simulation import run_qir

    results = run_qir(circuit.qir(), shots, seed=1, type="cpu")
    return ["".join(re.findall("Zero|One", str(each))) for each in results]


def spelt(bits):
    return bits.replace("0", "Zero").replace("1", "One")


@pytest.mark.parametrize(
    ("uncompute", "basis"), [("unitary", "native"), ("measure", "toffoli"), ("measure", "cx")]
)
def test_qdk_runs_the_adder_in_qir(uncompute, basis):
    circuit = adder_on_every_a(basis=basis, uncompute=uncompute)
    assert ("__quantum__rt__read_result" in circuit.qir()) == (uncompute == "measure")
    assert "__quantum__qis__read_result" not in circuit.qir()
    assert set(results_on_qdk(circuit, 100)) == set(map(spelt, SUMS))


def test_qdk_runs_grover_with_a_measured_oracle_in_qir():
    circuit = GROVER.compile(5, basis="cx", uncompute="measure")
    assert results_on_qdk(circuit, 50).count(spelt("10111")) >= 49
