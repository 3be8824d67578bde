"""Every option of the compiler reaches every output. A new field of `Options` needs a case here."""

import json
import pickle
import re
from dataclasses import fields

import pytest
import qiskit

from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import GateAttr, GateOp
from pbp_passes.options import Options
from pbp_tools import PBPError, load, load_circuit, loads
from support import ROOT
from test_exports import assert_acts_as, matrix_of

ALL_ONES, ADDER = (ROOT / f"benchmarks/blocks/{name}.pbp" for name in ("all_ones", "add"))
WIDE = ":: qcase q[1,2,3,4,5] of { 11011 -> q[6] *= RY(1); } q[1] *= H; q[1] *= H;"
HALVES = """
    decl f(q) {
      if |q| > 2 then { qcase q[1] of { 0 -> call f(q - [1,2]);, 1 -> call f(q - [1,-1]); } }
      else { q[1] *= H; }
    }
    :: call f(q);
"""
CASES = {
    # The option → a program, the options beside it, and a value that changes the circuit.
    "n": (WIDE, {"n": 6}, 7),
    "strategy": (HALVES, {"n": 7}, "in-depth"),
    "permute": (HALVES, {"n": 7, "permute": "always"}, "never"),
    "basis": (WIDE, {"n": 6}, "cx"),
    "optimize": (WIDE, {"n": 6}, False),
    "max_gates": (WIDE, {"n": 6, "basis": "cx"}, 5),
    "uncompute": (WIDE, {"n": 6, "basis": "toffoli"}, "measure"),
    "ancillas": (WIDE, {"n": 6, "basis": "toffoli"}, 1),
    "blocks": (":: for i in 1..40 { q[1] *= T; q[2] *= T; }", {"n": 2}, "keep"),
    "error": (":: q[1] *= RY(1);", {"n": 1, "basis": "clifford-t"}, 0.01),
}


def flags(options):
    def flag(name, value):
        name = name.replace("_", "-")
        if isinstance(value, bool):
            return [f"--{'no-' * (not value)}{name}"]
        return ["-n" if name == "n" else f"--{name}", value]

    return [word for name, value in options.items() for word in flag(name, value)]


def spec(options):
    words = [f"{name.replace('_', '-')}={str(value).lower()}" for name, value in options.items()]
    return f"--pbp-compile={' '.join(words)}"


def command(*words):
    return lambda call, path, options: call("pbp", *words, path, *flags(options))[:2]


def opt(target):
    return lambda call, path, options: call("pbp-opt", path, spec(options), "-t", target)[:2]


def method(name):
    def output(call, path, options):
        try:
            return 0, str(getattr(load(path).compile(**options), name)())
        except PBPError:
            return 1, ""

    return output


def stats(call, path, options):
    """Without the labels, which repeat the options."""
    status, output = command("stats", "--json")(call, path, options)
    [row] = json.loads(output or "[{}]")
    return status, {key: row[key] for key in row.keys() - {"n", "strategy", "budget"}}


OUTPUTS = {
    **{f"compile-{t}": command("compile", "-t", t) for t in ("qasm3", "qasm2", "qir", "mlir")},
    **{f"opt-{t}": opt(t) for t in ("qasm3", "qasm2", "qir", "pbp-stats")},
    **{name: method(name) for name in ("qasm3", "qasm2", "qir", "to_qiskit", "stats", "draw")},
    "pbp-draw": command("draw"),
    "pbp-stats": stats,
}


def test_every_option_has_a_case():
    assert CASES.keys() == {option.name for option in fields(Options)}


@pytest.mark.parametrize("option", CASES)
def test_an_option_changes_every_output(option, call, tmp_path):
    text, others, value = CASES[option]
    (path := tmp_path / "program.pbp").write_text(text)
    for name, output in OUTPUTS.items():
        before, after = output(call, path, others), output(call, path, others | {option: value})
        assert (before[0], after[0]) == (0, option == "max_gates"), name
        assert before != after, name


def counts(text):
    """The qubits, Toffolis and measured ancillas of OpenQASM 2 or QIR."""
    if text.startswith("OPENQASM"):
        qubits = sum(map(int, re.findall(r"qreg \w+\[(\d+)\]", text)))
        return qubits, text.count("ccx "), text.count("measure ")
    qubits = int(re.search(r'"required_num_qubits"="(\d+)"', text)[1])
    return qubits, text.count("call void @__quantum__qis__ccx"), text.count("call i1")


def stored(target):
    def output(call, path, options):
        file = path.with_suffix(".mlir")
        assert call("pbp", "compile", path, *flags(options), "-o", file)[0] == 0
        return call("pbp", "compile", file, "-t", target)[:2]

    return output


LOWERING = {name: output for name, output in OUTPUTS.items() if name.endswith(("qasm2", "qir"))}
LOWERING |= {f"stored-{target}": stored(target) for target in ("qasm2", "qir")}


@pytest.mark.parametrize("name", LOWERING)
def test_options_hold_where_the_export_lowers(name, call, tmp_path):
    (path := tmp_path / "program.pbp").write_text(WIDE)

    def exported(**options):
        return LOWERING[name](call, path, {"n": 6, **options})

    for budget in (0, 1, 2):
        assert counts(exported(ancillas=budget)[1])[0] <= 6 + budget
    assert counts(exported()[1]) == (10, 8, 0)
    assert counts(exported(uncompute="measure")[1]) == (10, 4, 4)
    assert exported(max_gates=5)[0] == 1


@pytest.mark.parametrize("budget", [0, 1, None])
def test_a_budgeted_export_equals_its_program(budget, tmp_path):
    (path := tmp_path / "program.pbp").write_text(WIDE)
    text = load(path).compile(6, ancillas=budget).qasm2()
    unitary = qiskit.quantum_info.Operator(qiskit.qasm2.loads(text)).data
    assert_acts_as(unitary, matrix_of(load(path), [6]), up_to_phase=True)


@pytest.mark.parametrize("target", ["qasm2", "qir"])
def test_large_exports_cost_what_toffolis_do(target, call):
    def exported(*words):
        return counts(call("pbp", "compile", *words, "-t", target)[1])

    assert exported(ALL_ONES, "-n", "64,1", "--ancillas", 1)[0] <= 66
    assert exported(ADDER, "-n", "32,32")[1] <= 64
    assert exported(ADDER, "-n", "8,8", "--uncompute", "measure")[1] <= 7


def test_an_export_starts_from_the_program_unless_the_circuit_was_changed():
    program = load(ADDER)
    circuit = program.compile((4, 4), uncompute="measure")
    cheapest = program.compile((4, 4), uncompute="measure", basis="toffoli").qasm2()
    assert circuit.qasm2() == pickle.loads(pickle.dumps(circuit)).qasm2() == cheapest

    block = circuit.op.body.block
    block.add_op(GateOp(GateAttr(Gate(Kind.Y)), block.args[:1]))
    assert "\ny a[0];" in circuit.qasm2()

    circuit = loads(WIDE).compile(6)
    circuit.op.body.block.first_op.gate = GateAttr(Gate(Kind.X))
    assert "ry(" not in circuit.qasm2()


def test_verify_applies_options_to_a_stored_circuit(call, tmp_path):
    (path := tmp_path / "program.pbp").write_text(WIDE)
    call("pbp", "compile", path, "-n", 6, "-o", file := tmp_path / "circuit.mlir")
    measured = ["--basis", "cx", "--uncompute", "measure"]
    assert "outcomes" not in call("pbp", "verify", path, "--circuit", file)[1]
    assert "outcomes" in call("pbp", "verify", path, "--circuit", file, *measured)[1]
    assert "outcomes" in call("pbp", "verify", path, "-n", 6, *measured)[1]


def test_formulas_end_where_the_budget_binds(call):
    words = [ROOT / "examples/pairs.pbp", "-n", 901, "-n", 5001, "--ancillas", 1000]
    [report] = json.loads(call("pbp", "stats", *words, "--formula", "--json")[1])
    assert (report["holds_up_to"], report["rows"][0]["ancillas"]) == (2003, (901 - 3) / 2)
    assert "past n = 2003 the budget" in report["rows"][1]["error"]


def test_a_spoilt_record_of_options_is_refused(tmp_path):
    text = 'qgate.circuit(q[%a]) {} attributes {qgate.options = "pbp-compile{ancillas=x}"}'
    (path := tmp_path / "circuit.mlir").write_text(text)
    with pytest.raises(PBPError, match=r"1:1: error: 'qgate\.options' must hold options"):
        load_circuit(path).qasm2()
