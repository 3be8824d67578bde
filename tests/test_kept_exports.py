"""Exports of circuits with blocks, on the real readers."""

import tracemalloc

import numpy
import pytest
import qiskit
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator

from pbp_dialect.errors import TooLargeError
from pbp_tools import load, loads
from support import ROOT
from test_exports import assert_acts_as, cirq_unitary, matrix_of
from test_measured_exports import results_of_qir
from test_qdk_exports import results_on_qdk, state_on_qdk

ALGORITHMS = ROOT / "benchmarks/algorithms"
NESTED = loads("""
    decl mcx(q) { for i in 1..37 { q[1] *= RY(-0.3); qcase q[1] of { 0 -> q[2] *= RZ(-0.2); } } }
    :: define w0 round0; ::
    for i in 1..6 {
      qcase w0[1] of { 0 -> call mcx(round0); phase(0.4); }
      w0[1] *= H; phase(0.1); uncall mcx(round0[2] ++ w0[1]);
    }
""")
COUNTER = loads("""
    use std;
    :: define a b; ::
    a ^= 3;
    for i in 1..6 { for j in 1..3 { call add(a, b); } call add_const[1](b); }
""")
"""b ends as 6 · 10 = 4 modulo 8."""


def state_on_aer(circuit, seed=0):
    circuit = circuit.copy()
    circuit.save_statevector()
    simulator = AerSimulator(method="statevector", max_parallel_threads=1)
    runnable = qiskit.transpile(circuit, simulator, optimization_level=1)
    return numpy.asarray(
        simulator.run(runnable, shots=1, seed_simulator=seed).result().get_statevector()
    )


def state_of(source, sizes, qubits):
    """From 0…0, with the first qubit rightmost."""
    state = numpy.zeros(2**qubits, complex)
    for bits, amplitude in source.run(",".join("0" * size for size in sizes)).items():
        state[int(bits.replace(",", "")[::-1], 2)] = amplitude
    return state


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_qiskit_reads_twenty_grover_rounds_from_a_tenth_of_the_text(uncompute):
    cnf, options = [1, 2, -3, -1, 3, 4, -2, -4, 1], {"basis": "cx", "uncompute": uncompute}
    source = load(ALGORITHMS / "sat_grover.pbp", params={"cnf": cnf, "rounds": 20})
    circuit = source.compile(4, blocks="keep", **options)
    assert 10 * len(circuit.qasm3()) <= len(source.compile(4, **options).qasm3())
    read = qiskit.qasm3.loads(circuit.qasm3())
    overlap = numpy.vdot(state_on_aer(read), state_of(source, [4], read.num_qubits))
    assert (abs(overlap) if uncompute == "measure" else overlap) == pytest.approx(1)


def test_nested_loops_keep_their_phase():
    circuit = NESTED.compile((1, 2), blocks="keep")
    text = circuit.qasm3()
    assert text.count("gate ") > 3
    for read in (qiskit.qasm3.loads(text), circuit.to_qiskit()):
        assert numpy.allclose(state_on_aer(read), state_of(NESTED, (1, 2), read.num_qubits))
    qubits = 3 + circuit.stats().ancillas
    expected = state_of(NESTED, (1, 2), qubits).reshape([2] * qubits).T.ravel()
    assert abs(numpy.vdot(state_on_qdk(text), expected)) == pytest.approx(1)


def test_qasm2_repeats_gates_by_their_powers():
    import pytket.qasm

    source = loads(":: for i in 1..27 { q[1] *= RY(0.3); CNOT(q[1], q[2]); q[2] *= T; phase(1); }")
    text, matrix = source.compile(2, blocks="keep").qasm2(), matrix_of(source, (2,))
    assert text.count("gate ") == 3
    assert_acts_as(Operator(qiskit.qasm2.loads(text)).data, matrix, up_to_phase=True)
    assert_acts_as(cirq_unitary(text, qiskit.qasm2.loads(text).qregs), matrix, up_to_phase=True)
    swapped = pytket.qasm.circuit_from_qasm_str(text).get_unitary()[[0, 2, 1, 3]][:, [0, 2, 1, 3]]
    assert_acts_as(swapped, matrix, up_to_phase=True)
    long = loads(":: for i in 1..10 ** 12 { q[1] *= H; q[1] *= T; }").compile(1, blocks="keep")
    assert len(long.qasm2()) < 10_000
    assert qiskit.qasm2.loads(long.qasm2()).num_qubits == 1


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_readers_count_through_loops(uncompute, tmp_path):
    circuit = COUNTER.compile((2, 3), basis="toffoli", uncompute=uncompute, blocks="keep")
    assert (circuit.stats().measurements >= 18) == (uncompute == "measure")
    assert "phi i64" in circuit.qir()
    assert ("for int" in circuit.qasm3()) == (uncompute == "measure")
    assert results_of_qir(circuit, 2, tmp_path) == {"11100": 2}
    assert results_on_qdk(circuit, 2) == ["OneOneOneZeroZero"] * 2
    for read in (qiskit.qasm3.loads(circuit.qasm3()), circuit.to_qiskit()):
        assert abs(state_on_aer(read)[0b00111]) == pytest.approx(1)
    assert abs(state_on_qdk(circuit.qasm3()).reshape(32, -1)[0b11100, 0]) == pytest.approx(1)


def test_flat_exports_have_neither_calls_nor_loops(tmp_path):
    import pyqir

    source = loads("use std; :: define a b; :: a ^= 1; for i in 1..33 { call add(a, b); }")
    circuit = source.compile((2, 3), basis="cx", uncompute="measure", blocks="keep")
    stats, text = circuit.stats(), circuit.qasm3(flat=True)
    assert "for " not in text
    assert text.count("= measure") == stats.measurements
    assert abs(state_on_aer(qiskit.qasm2.loads(circuit.qasm2()))[0b10010]) == pytest.approx(1)
    assert circuit.to_qiskit(flat=True).count_ops()["cx"] == stats.cx
    for flat in (False, True):
        module = pyqir.Module.from_ir(pyqir.Context(), circuit.qir(flat=flat))
        assert module.verify() is None
        assert any(each.name.startswith("block") for each in module.functions) != flat


@pytest.mark.parametrize("target", ["qasm3", "qasm2", "qir"])
def test_a_flat_export_streams(target, call, tmp_path):
    (program := tmp_path / "p.pbp").write_text(":: for i in 1..200000 { q[1] *= H; q[1] *= T; }")
    output = tmp_path / "out.txt"
    arguments = "-n", 1, "--blocks", "keep", "--flat", "-t", target, "-o", output
    assert call("pbp", "compile", program, *arguments)[0] == 0
    circuit = load(program).compile(1, blocks="keep")
    tracemalloc.start()
    circuit.save(output, target, flat=True)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    text = output.read_text()
    assert text.count("\nh q") + text.count("call void @__quantum__qis__h__") == 200_000
    assert peak < len(text) / 4


def test_an_endless_export_is_refused_before_it_starts(call, tmp_path):
    text = ":: for i in 1..10 ** 12 { q[1] *= H; q[1] *= T; }"
    (program := tmp_path / "p.pbp").write_text(text)
    status, output, errors = call("pbp", "compile", program, "-n", 1, "--blocks", "keep", "--flat")
    assert (status, output) == (1, "")
    assert "the export would have 2,000,000,000,000 gates" in errors
    with pytest.raises(TooLargeError, match="no reader takes a loop this long"):
        loads(text.replace("12", "30")).compile(1, blocks="keep").qir()


def test_rounds_that_cancel_to_nothing_are_not_written():
    source = loads(":: for i in 1..10 ** 12 { for j in 1..2 ** 20 { q *= H; } } q *= T;")
    assert source.compile(1, blocks="keep").qasm3(flat=True).endswith("q;\nt q[0];\n")
