"""Circuits that uncompute by measurement, and QIR, on simulators that are not ours."""

import cmath
from collections import Counter

import pytest
import qiskit
from qiskit.quantum_info import Operator
from xdsl.rewriter import Rewriter

from pbp_dialect.qgate import ConditionalOp
from pbp_tools import Circuit, PBPError, load, load_circuit, loads
from support import ROOT
from test_exports import VARIED, assert_acts_as, matrix_of

ADDER = ROOT / "benchmarks/blocks/add.pbp"
GROVER = loads("""
    decl spread(q) { q[1] *= H; call spread(q - [1]); }
    decl round(q) {
      qcase q[1,2,3,4] of { 1011 -> q[5] *= Z; }
      call spread(q);
      qcase q[1,2,3,4] of { 0000 -> q[5] *= NOT; q[5] *= Z; q[5] *= NOT; }
      call spread(q);
    }
    :: call spread(q); call round(q); call round(q); call round(q); call round(q);
""")
SUMS = {f"{a:04b}"[::-1] + f"{(a + 11) % 16:04b}"[::-1] for a in range(16)}
"""Each a, and a + 11, lowest bit first."""


def adder_on_every_a(**options):
    prepare = (
        " ".join(f"a[{k}] *= H;" for k in (1, 2, 3, 4)) + "b[1] *= NOT; b[2] *= NOT; b[4] *= NOT;"
    )
    text = ADDER.read_text().replace(":: call plain", f":: {prepare} call plain")
    return loads(text).compile((4, 4), **options)


def counts_on_aer(circuit, inputs, shots):
    """Of the inputs, first qubit leftmost, after a check that the ancillas are clean."""
    aer = pytest.importorskip("qiskit_aer").AerSimulator(seed_simulator=1, max_parallel_threads=1)
    assert circuit.count_ops()["measure"] > 0 < circuit.count_ops()["if_else"]
    circuit.measure_all()
    result = aer.run(qiskit.transpile(circuit, aer, optimization_level=1), shots=shots).result()
    counts = Counter()
    for key, count in result.get_counts().items():
        bits = key.split()[0][::-1]
        assert "1" not in bits[inputs:]
        counts[bits[:inputs]] += count
    return counts


READERS = {
    "qiskit": Circuit.to_qiskit,
    "qasm3": lambda circuit: qiskit.qasm3.loads(circuit.qasm3()),
    "qasm2": lambda circuit: qiskit.qasm2.loads(circuit.qasm2(), strict=True),
}


@pytest.mark.parametrize("reader", READERS)
def test_aer_runs_the_measured_adder(reader):
    circuit = adder_on_every_a(basis="cx", uncompute="measure")
    assert counts_on_aer(READERS[reader](circuit), 8, shots=150).keys() == SUMS


@pytest.mark.parametrize(
    ("reader", "basis"), [("qiskit", "cx"), ("qasm3", "native"), ("qasm2", "toffoli")]
)
def test_aer_runs_grover_with_a_measured_oracle(reader, basis):
    """Four rounds find one of 32 with a chance of 99.9%, and only if every phase is mended."""
    circuit = GROVER.compile(5, basis=basis, uncompute="measure")
    assert counts_on_aer(READERS[reader](circuit), 5, shots=50)["10111"] >= 49


def test_cirq_and_pytket_read_conditions_in_qasm2():
    cirq, _ = pytest.importorskip("cirq"), pytest.importorskip("pytket")
    from cirq.contrib.qasm_import import circuit_from_qasm
    from pytket.qasm import circuit_from_qasm_str

    circuit = GROVER.compile(5, basis="cx", uncompute="measure")
    loaded = circuit_from_qasm(circuit.qasm2())
    loaded.append(cirq.measure(*[cirq.NamedQubit(f"q_{k}") for k in range(5)], key="q"))
    assert cirq.Simulator(seed=1).run(loaded, repetitions=2).histogram(key="q") == {0b10111: 2}
    kinds = Counter(each.op.type.name for each in circuit_from_qasm_str(circuit.qasm2()))
    assert kinds["Measure"] == circuit.stats().measurements
    assert kinds["Conditional"] == circuit.qasm2().count("if (")


def test_verify_misses_no_correction_of_the_adder():
    source = load(ADDER)
    circuit = source.compile((4, 4), basis="cx", uncompute="measure")
    assert source.verify(circuit).ok
    corrections = [i for i, op in enumerate(circuit.op.body.ops) if isinstance(op, ConditionalOp)]
    assert len(corrections) >= 2 * circuit.stats().measurements > 0
    for index in corrections:
        broken = Circuit(circuit.module.clone())
        Rewriter.erase_op(list(broken.op.body.ops)[index])
        result = source.verify(broken)
        assert not result
        assert "1" in result.failing_outcomes


def test_drawings_show_measurements_and_conditions():
    circuit = load(ADDER).compile((3, 3), uncompute="measure")
    text, count = circuit.draw(width=10_000), circuit.stats().measurements
    svg = circuit._repr_svg_()
    assert text.count("┤M├") == count > 0
    assert all(f"outcome_{index}=0x1" in text for index in range(count))
    assert all(f"outcome_{index}=0x1" in svg for index in range(count))


def results_of_qir(circuit, shots, tmp_path):
    qirrunner = pytest.importorskip("qirrunner")
    (path := tmp_path / "circuit.ll").write_text(circuit.qir())
    handler = qirrunner.OutputHandler()
    qirrunner.run(str(path), shots=shots, rng_seed=1, output_fn=handler.handle)
    return Counter(
        "".join(line.split("\t")[2] for line in shot.splitlines() if "\tRESULT\t" in line)
        for shot in handler.get_output().split("START")[1:]
    )


@pytest.mark.parametrize("basis", ["native", "cx"])
@pytest.mark.parametrize(("uncompute", "profile"), [("unitary", "base"), ("measure", "adaptive")])
def test_a_qir_runner_runs_the_adder(uncompute, profile, basis, tmp_path):
    circuit = adder_on_every_a(basis=basis, uncompute=uncompute)
    assert f'"qir_profiles"="{profile}_profile"' in circuit.qir()
    assert results_of_qir(circuit, 150, tmp_path).keys() == SUMS


def test_a_qir_runner_runs_grover(tmp_path):
    circuit = GROVER.compile(5, basis="cx", uncompute="measure")
    assert results_of_qir(circuit, 50, tmp_path)["10111"] >= 49


@pytest.mark.parametrize("basis", ["native", "cx"])
def test_qir_has_the_unitary_of_the_program(basis):
    pyqir = pytest.importorskip("pyqir")
    module = pyqir.Module.from_ir(pyqir.Context(), VARIED.compile((3, 1), basis=basis).qir())
    assert module.verify() is None
    [main] = filter(pyqir.is_entry_point, module.functions)
    [body] = [block for block in main.basic_blocks if block.name == "body"]
    rebuilt = qiskit.QuantumCircuit(pyqir.required_num_qubits(main))
    for call in body.instructions[:-1]:
        name, form = call.callee.name.split("__")[-2:]
        values = [
            a.value if isinstance(a, pyqir.FloatConstant) else pyqir.ptr_id(a) for a in call.args
        ]
        getattr(rebuilt, name + "dg" * (form == "adj"))(*values)
    assert_acts_as(Operator(rebuilt).data, matrix_of(VARIED, (3, 1)), up_to_phase=True)


def test_what_qir_cannot_say():
    with pytest.raises(PBPError, match=r"1:4: error: .*'U' has no matrix, so QIR"):
        loads(':: q[1] *= "U";').compile(1).qir()


@pytest.mark.parametrize("sizes", [(0, 2, 0), (0, 0, 0)])
def test_empty_registers_are_left_out(sizes, tmp_path):
    source = loads(
        "decl f(q) { q[1] *= NOT; } :: define a b c; :: call f(a); call f(b); call f(c);"
    )
    circuit, ones = source.compile(sizes), "10"[: sizes[1]]
    for read in READERS.values():
        assert [register.name for register in read(circuit).qregs] == ["b"][: sizes[1]]
    assert results_of_qir(circuit, 1, tmp_path) == {ones: 1}
    zeros = f",{'0' * sizes[1]},"
    assert source.run(zeros) == circuit.run(zeros) == {f",{ones},": 1}
    assert (circuit.stats().qubits, circuit.stats().depth) == (sizes[1], sizes[1] // 2)
    assert source.verify(circuit).exhaustive
    assert "a" not in circuit.draw()
    circuit.save_drawing(tmp_path / "circuit.svg")


def test_any_gate_may_be_conditional(tmp_path):
    (path := tmp_path / "circuit.mlir").write_text("""
        qgate.circuit(q[%a, %b, %c, %d]) {
          %f = qgate.alloc
          qgate.gate x %f
          qgate.gate x %b
          %m = qgate.measure %f
          %never = qgate.measure %a
          qgate.if %m swap %b, %c ctrl(not %a)
          qgate.if %m gphase("1")
          qgate.if %m ry("pi") %d ctrl(not %a, not %b, %c)
          qgate.if %never x %a ctrl(not %b)
          qgate.if %m x %f
          qgate.release %f
        }
    """)
    circuit = load_circuit(path)
    assert circuit.run("0000") == pytest.approx({"0011": cmath.exp(1j)})
    for read in READERS.values():
        assert counts_on_aer(read(circuit), 4, shots=2) == {"0011": 2}
    assert results_of_qir(circuit, 2, tmp_path) == {"0011": 2}
    assert "Ry(π)" in circuit.draw()
