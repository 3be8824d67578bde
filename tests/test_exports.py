"""What real readers make of the exports, and the pictures."""

import io
import re
import sys
from xml.etree import ElementTree

import numpy
import pytest
import qiskit
from qiskit import qpy
from qiskit.circuit.library import QFTGate
from qiskit.quantum_info import Clifford, Operator, Statevector

from pbp_tools import PBPError, PBPWarning, loads
from support import ROOT, program

VARIED = loads("""
    :: define x Q; ::
    x[1] *= H; x[2] *= RX(pi/2); Q[1] *= RZ(0.3); SWAP(x[1], Q[1])
    qcase x[1] of {
      0 -> x[2] *= RY(2*pi); Q[1] *= Sdg; x[3] *= H;,
      1 -> x[2] *= RZ(1); x[2] *= Y; x[3] *= T; x[3] *= H; x[3] *= RX(2);
           SWAP(x[2], x[3]) Q[1] *= Z;
    }
    qcase x[1,2,3] of { 101 -> Q[1] *= Ph(pi/2**30);, 110 -> Q[1] *= NOT; }
""")
BASES = ["native", "toffoli", "cx"]


def matrix_of(source, sizes):
    """By the interpreter, with the first qubit as the lowest bit, as in Qiskit."""
    qubits = sum(sizes)
    matrix = numpy.zeros((2**qubits, 2**qubits), complex)
    for column in range(2**qubits):
        for bits, amplitude in source.run(f"{column:0{qubits}b}"[::-1], sizes).items():
            matrix[int(bits.replace(",", "")[::-1], 2), column] = amplitude
    return matrix


def assert_acts_as(unitary, expected, up_to_phase=False):
    """With the ancillas, the highest bits, at 0 before and after."""
    block = numpy.asarray(unitary)[: len(expected), : len(expected)]
    phase = numpy.vdot(expected, block) / len(expected) if up_to_phase else 1
    assert abs(phase) == pytest.approx(1)
    numpy.testing.assert_allclose(block, phase * expected, atol=1e-9)


@pytest.fixture(scope="module")
def varied():
    return matrix_of(VARIED, (3, 1))


@pytest.mark.parametrize("basis", BASES)
def test_qiskit_reads_everything(basis, varied):
    circuit = VARIED.compile((3, 1), basis=basis)
    assert_acts_as(Operator(circuit.to_qiskit()).data, varied)
    assert_acts_as(Operator(qiskit.qasm3.loads(circuit.qasm3())).data, varied)
    assert_acts_as(Operator(qiskit.qasm2.loads(circuit.qasm2(), strict=True)).data, varied, True)


@pytest.mark.parametrize("basis", BASES)
def test_qft_equals_qiskits(basis):
    circuit, theirs = program("paper/qft.pbp").compile(5, basis=basis), Operator(QFTGate(5))
    assert Operator(qiskit.qasm3.loads(circuit.qasm3()).reverse_bits()) == theirs
    assert Operator(circuit.to_qiskit().reverse_bits()) == theirs
    assert Operator(qiskit.qasm2.loads(circuit.qasm2()).reverse_bits()).equiv(theirs)


def cirq_unitary(text, registers):
    cirq = pytest.importorskip("cirq")
    from cirq.contrib.qasm_import import circuit_from_qasm

    qubits = [cirq.NamedQubit(f"{r.name}_{index}") for r in registers for index in range(r.size)]
    return circuit_from_qasm(text).unitary(qubits[::-1])


@pytest.mark.parametrize("basis", BASES)
def test_cirq_reads_qasm2(basis, varied):
    text = VARIED.compile((3, 1), basis=basis).qasm2()
    assert_acts_as(cirq_unitary(text, qiskit.qasm2.loads(text).qregs), varied, up_to_phase=True)


@pytest.mark.parametrize("name", ["qft", "pairs"])
@pytest.mark.parametrize("basis", ["toffoli", "cx"])
def test_cirq_reads_lowered_qasm3_that_has_no_global_phase(name, basis):
    source = program(f"paper/{name}.pbp")
    circuit = source.compile(5, basis=basis)
    unitary = cirq_unitary(circuit.qasm3(), circuit.to_qiskit().qregs)
    assert_acts_as(unitary, matrix_of(source, [5]), up_to_phase=True)


@pytest.mark.parametrize("basis", BASES)
def test_pytket_reads_qasm2(basis, varied):
    pytket = pytest.importorskip("pytket")
    from pytket.qasm import circuit_from_qasm_str

    text = VARIED.compile((3, 1), basis=basis).qasm2()
    loaded = circuit_from_qasm_str(text)
    order = [pytket.Qubit(r.name, i) for r in qiskit.qasm2.loads(text).qregs for i in range(r.size)]
    loaded.rename_units({qubit: pytket.Qubit("all", i) for i, qubit in enumerate(order[::-1])})
    assert_acts_as(loaded.get_unitary(), varied, up_to_phase=True)


OPAQUE = loads(':: q[1] *= "h"; qcase q[1] of { 0 -> q[2] *= "$</svg>; x q[0];"; }')


def test_opaque_gates_compile_but_have_no_matrix():
    circuit = OPAQUE.compile(2)
    with pytest.warns(PBPWarning, match="has no matrix"):
        assert circuit.qasm3().splitlines()[-2:] == [
            "opaque_h q[0];",
            "negctrl @ opaque____svg___x_q_0__ q[0], q[1];",
        ]
    for action in (lambda: OPAQUE.run("00"), lambda: circuit.run("00"), circuit.qasm2):
        with pytest.raises(PBPError, match="has no matrix"):
            action()
    assert qiskit.qasm2.loads(loads(':: q[1] *= "U";').compile(1).qasm2()).count_ops() == {
        "opaque_U": 1
    }


def test_qpy_saves_a_controlled_opaque_gate():
    file = io.BytesIO()
    qpy.dump(OPAQUE.compile(2).to_qiskit(), file)
    file.seek(0)
    gate = qpy.load(file)[0].data[-1].operation
    assert (gate.ctrl_state, gate.base_gate.name) == (0, "opaque____svg___x_q_0__")


def test_cirq_reads_no_opaque_gate():
    pytest.importorskip("cirq")
    from cirq.contrib.qasm_import import QasmException, circuit_from_qasm

    with pytest.raises(QasmException):
        circuit_from_qasm(loads(':: q[1] *= "U";').compile(1).qasm2())


def test_cirq_and_pytket_sort_registers_by_name():
    pytest.importorskip("cirq"), pytest.importorskip("pytket")
    from cirq.contrib.qasm_import import circuit_from_qasm
    from pytket.qasm import circuit_from_qasm_str

    text = program("paper/pairs.pbp").compile(7).qasm2()
    assert str(min(circuit_from_qasm(text).all_qubits())) == "ancilla_0"
    assert str(circuit_from_qasm_str(text).qubits[0]) == "ancilla[0]"


def controlled(states, statement, qubits):
    """`statement` under the first qubits, as one gate."""
    controls = ", ".join(f"q[{index + 1}]" for index in range(len(states)))
    text = f"qcase ({controls}) of {{ {states} -> {statement} }}" if states else statement
    source = loads(f":: {text}")
    return source, source.compile(qubits)


@pytest.mark.parametrize("states", ["0", "1", "01", "10"])
def test_aer_runs_controlled_swaps(states):
    aer = pytest.importorskip("qiskit_aer").AerSimulator(max_parallel_threads=1)
    source, circuit = controlled(states, "SWAP(q[3], q[4])", 4)
    start = qiskit.QuantumCircuit(4)
    for qubit in range(4):
        start.ry(0.4 + 0.3 * qubit, qubit)
    expected = matrix_of(source, [4]) @ Statevector(start).data
    for exported in (circuit.to_qiskit(), qiskit.qasm3.loads(circuit.qasm3())):
        whole = start.compose(exported)
        whole.save_statevector()
        if len(states) > 1:
            with pytest.raises(qiskit.QiskitError, match="unknown instruction"):
                aer.run(whole).result()
            whole = qiskit.transpile(whole, aer, optimization_level=0)
        actual = aer.run(whole).result().get_statevector().data
        numpy.testing.assert_allclose(actual, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("states", "line"),
    [
        ("11111", "ctrl(5) @ h q[0], q[1], q[2], q[3], q[4], q[5];"),
        ("00000", "negctrl(5) @ h q[0], q[1], q[2], q[3], q[4], q[5];"),
        ("01011", "ctrl(3) @ negctrl(2) @ h q[1], q[3], q[4], q[0], q[2], q[5];"),
    ],
)
def test_one_modifier_of_each_sort(states, line):
    source, circuit = controlled(states, "q[6] *= H;", 6)
    assert circuit.qasm3().splitlines()[-1] == line
    assert_acts_as(Operator(qiskit.qasm3.loads(circuit.qasm3())).data, matrix_of(source, [6]))


@pytest.mark.parametrize("states", ["", "1", "01", "111"])
@pytest.mark.parametrize("gate", ["RX", "RY", "RZ", "Ph"])
def test_rotations_and_t_count_what_is_not_clifford(gate, states):
    for angle in ("pi/8", "pi/4", "pi/2", "pi", "2*pi", "3*pi"):
        _, circuit = controlled(states, f"q[-1] *= {gate}({angle});", len(states) + 1)
        try:
            is_clifford = bool(Clifford.from_matrix(Operator(circuit.to_qiskit()).data))
        except qiskit.QiskitError:
            is_clifford = False
        stats = circuit.stats()
        assert stats.rotations + stats.t == (not is_clifford), angle


@pytest.mark.parametrize(
    ("angle", "label"),
    [
        ("1e-12", "1e-12"),
        ("-1e-400", "-1e-400"),
        ("pi + 1e-12", "π+1e-12"),
        ("pi/2**2000", "π/2^2000"),
        ("-3*pi/8", "-3π/8"),
        ("0.123456789*pi", "0.12346π"),
        ("0.25", "0.25"),
    ],
)
def test_drawings_show_angles_as_they_are(angle, label):
    for states in ("", "0110111"):
        assert f"({label})" in controlled(states, f"q[8] *= RY({angle});", 8)[1].draw()


def test_pictures(tmp_path):
    circuit = program("paper/pairs.pbp").compile(7)
    assert "ancilla_1:" in circuit.draw()
    assert circuit.to_qiskit().num_ancillas == 2
    for ending, start in {"svg": b"<?xml", "PNG": b"\x89PNG", "pdf": b"%PDF"}.items():
        circuit.save_drawing(tmp_path / f"circuit.{ending}")
        assert (tmp_path / f"circuit.{ending}").read_bytes().startswith(start)
    assert "#d62728" in circuit._repr_svg_(), "the ancillas are red"
    assert ElementTree.fromstring(OPAQUE.compile(2)._repr_svg_()).tag.endswith("svg")


def test_a_missing_extra_says_what_to_install(monkeypatch):
    circuit = program("paper/pairs.pbp").compile(3)
    monkeypatch.setitem(sys.modules, "pylatexenc", None)
    with pytest.raises(ImportError, match="pip install matplotlib pylatexenc"):
        circuit.save_drawing("never.svg")
    assert circuit._repr_svg_() is None
    monkeypatch.setitem(sys.modules, "qiskit.circuit", None)
    with pytest.raises(PBPError, match="pip install qiskit"):
        circuit.to_qiskit()


def test_the_manuals_way_to_aer_keeps_the_final_swaps():
    aer = pytest.importorskip("qiskit_aer").AerSimulator(max_parallel_threads=1)
    manual = (ROOT / "docs/exports.md").read_text()
    level = int(re.search(r"transpile\(circuit, simulator, optimization_level=(\d)\)", manual)[1])
    circuit = loads(":: q[1] *= NOT; q[2] *= H; SWAP(q[1], q[3])").compile(3).to_qiskit()
    circuit.save_statevector()
    result = aer.run(qiskit.transpile(circuit, aer, optimization_level=level)).result()
    assert result.get_statevector().probabilities_dict() == pytest.approx({"100": 0.5, "110": 0.5})
