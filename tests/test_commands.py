"""`pbp` and `pbp-opt`, as a script would use them."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
from dataclasses import asdict

import pytest

from pbp_passes import specialize
from pbp_tools import PBPError, load, load_circuit
from support import BIN, ROOT, assert_implements, assert_in_basis, command, path_of, program

PAIRS, SUM3, QFT = (str(path_of(f"paper/{name}.pbp")) for name in ("pairs", "sum3", "qft"))
COMPARE, PAIRS_MLIR = str(path_of("bench/compare.foq")), str(path_of("paper/pairs.mlir"))


@pytest.mark.parametrize(
    "args",
    [
        ["pbp-opt", "--pbp-compile", PAIRS_MLIR, "-t", "qasm3"],
        ["pbp-opt", "--pbp-compile=n=9", PAIRS, "-t", "pbp-qasm3"],
        ["pbp-opt", PAIRS, "-f", "pbp{n=3}", "-p", "cse,pbp-compile{n=9}", "-t", "qasm3"],
        ["pbp-opt", "--pbp-specialize", "-p", "pbp-simplify", "--pbp-merge", PAIRS_MLIR, "-tqasm3"],
        ["pbp", "compile", PAIRS, "-n", "9"],
        ["pbp", "compile", PAIRS_MLIR],
    ],
)
def test_ways_to_compile(args, call):
    assert call(*args) == (0, program("paper/pairs.pbp").compile(9).qasm3(), "")


def test_check(call):
    status, output, _ = call("pbp", "check", SUM3, "-n", 9, "--json")
    expected = {"well_founded": True, "width": 1, "basic": True, "pbp": True, "rank": 4, "time": 10}
    assert (status, json.loads(output)) == (0, expected)
    assert (
        "rec.pbp:8:19: this call removes other" in call("pbp", "check", path_of("paper/rec.pbp"))[1]
    )


def test_check_classifies_endless_recursion_and_refuses_it(call, tmp_path):
    (path := tmp_path / "loop.pbp").write_text("decl f(q) { call f(q); } :: call f(q);")
    status, output, errors = call("pbp", "check", path, "-n", 3, "--json")
    assert (status, json.loads(output)["well_founded"]) == (1, False)
    assert "loop.pbp:1:13: error: endless recursion" in errors


def test_run(call):
    assert call("pbp", "run", COMPARE, "--input", "10,01,0")[1].split() == [
        "10,01,1",
        "+1.000000+0.000000i",
        "p=1.000000",
    ]
    assert json.loads(call("pbp", "run", QFT, "--input", "01", "--json")[1])["01"] == [0, 0.5]
    counts = json.loads(
        call("pbp", "run", QFT, "--input=1", "--shots=999", "--seed=1", "--json")[1]
    )
    assert sum(counts.values()) == 999
    assert 400 < counts["0"] < 600


def test_verify(call, tmp_path):
    assert "every input (all 512)" in call("pbp", "verify", SUM3, "-n", 9)[1]
    assert call("pbp", "verify", SUM3, "-n", 33)[1].startswith("ok: proved equal")
    call("pbp", "compile", PAIRS, "-n", 9, "-o", tmp_path / "pairs.mlir")
    status, output, errors = call("pbp", "verify", SUM3, "--circuit", tmp_path / "pairs.mlir")
    assert (status, output) == (1, "")
    assert "differs from the program on input 000000000" in errors
    assert "the circuit gives 000000001" in errors


def test_stats(call, tmp_path):
    plot = tmp_path / "growth.svg"
    args = ["-n", "5..65", "--strategy", "merge,in-depth", "--max-gates", 1000, "--plot", plot]
    rows = json.loads(call("pbp", "stats", PAIRS, *args, "--json")[1])
    assert [row["n"] for row in rows[:5]] == [[5], [9], [17], [33], [65]]
    assert [row.get("gates") for row in rows] == [6, 14, 30, 62, 126, 4, 16, 256, None, None]
    assert "<svg" in plot.read_text()
    table = call("pbp", "stats", COMPARE, "-n", "2..6:2,2..6:2,1")[1].splitlines()
    assert [line.split()[0] for line in table] == ["n", "2,2,1", "4,4,1", "6,6,1"]


def test_an_error_shows_its_line_and_a_short_chain_of_calls(call):
    path = path_of("cases/control_touched.foq")
    status, output, errors = call("pbp", "compile", path, "-n", 500)
    headline, line, caret, *notes = errors.splitlines()
    assert (status, output) == (1, "")
    assert headline == f"{path}:2:60: error: a control is used in its own branch"
    assert line[caret.index("^") :].startswith("a[0] *= NOT")
    assert len(notes) == 8
    assert notes[-1].endswith("in fork(500), called here")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("%q[2]", "%q[20]", ":10:7: error: qubit out of range"),
        ("%q[1, 2]", "%q[1]", "error: a control is used in its own branch"),
        ("@pairs(%rest)", "@pairs(%q)", ":9: error: endless recursion"),
        ("@pairs(%rest)", "@pair(%rest)", ":13:9: error: unknown procedure"),
        ("@pairs(%rest)", "@pairs(%rest, %rest)", ":13:9: error: 'pairs' takes 1 set"),
        ('"11"', '"1"', ":12:7: error: 'pbp.qcase': a label needs one bit"),
        ("pbp.size", "pbp.sise", ":5:"),
        ("(q = 9)", "(q)", ":3:1: error: the number of qubits, n, is missing"),
    ],
)
def test_errors_in_mlir_are_located_and_keep_the_output_file(old, new, message, call, tmp_path):
    source, target = tmp_path / "input.mlir", tmp_path / "kept"
    source.write_text(path_of("paper/pairs.mlir").read_text().replace(old, new))
    target.write_text("precious")
    status, output, errors = call("pbp-opt", "--pbp-compile", source, "-o", target)
    assert (status, output, target.read_text()) == (1, "", "precious")
    assert message in errors.splitlines()[0]
    assert errors.splitlines()[2].strip() == "^"


@pytest.mark.parametrize(
    ("status", "args", "message"),
    [
        (2, ["pbp-opt", PAIRS, "--pbp-compile=n=-1"], "at least 0"),
        (2, ["pbp-opt", PAIRS, "--pbp-compile=n=true"], "whole number"),
        (2, ["pbp-opt", PAIRS, "--pbp-compile=n=x"], "bad option"),
        (2, ["pbp-opt", PAIRS, "--pbp-compile=n=3 basis=u3"], "native, toffoli, cx"),
        (2, ["pbp-opt", PAIRS, "-p", "pbp-compil"], "did you mean 'pbp-compile'"),
        (2, ["pbp-opt", PAIRS, "-p", "pbp-compile{"], "pipeline"),
        (2, ["pbp-opt", PAIRS, "-f", "pbp{m=3}"], '"m"'),
        (2, ["pbp-opt", PAIRS, "-t", "qasm4"], "invalid choice"),
        (1, ["pbp-opt", PAIRS, "-t", "qasm3"], "run pbp-compile first"),
        (1, ["pbp-opt", "missing.pbp"], "cannot read"),
        (1, ["pbp-opt", PAIRS, "-o", "missing/folder"], "cannot write"),
        (1, ["pbp", "compile", PAIRS], "-n 8"),
        (1, ["pbp", "compile", COMPARE, "-n", "4"], "3 sizes (q, p, r)"),
        (2, ["pbp", "compile", PAIRS, "-n", "-4"], "at least 0"),
        (2, ["pbp", "run", PAIRS, "--input", "012"], "0s and 1s"),
        (2, ["pbp", "run", COMPARE, "--input", "01"], "<q>,<p>,<r>"),
        (2, ["pbp", "stats", PAIRS, "-n", "9..3"], "empty"),
        (2, ["pbp", "stats", PAIRS, "-n", "n"], "only with --formula"),
        (2, ["pbp", "stats", PAIRS, "--formula", "--plot", "growth.svg"], "does not go with"),
        (1, ["pbp", "stats", PAIRS, "--formula", "-n", "n,1"], "1 size (q)"),
        (2, ["pbp", "compile", PAIRS, "-n", "3", "--max-gates", "0"], "at least 1"),
        (1, ["pbp", "stats", PAIRS, "-n", "1e9"], "--formula extrapolates"),
        (1, ["pbp", "verify", PAIRS, "--circuit", PAIRS], "not compiled to a circuit"),
        (1, ["pbp", "compile", PAIRS, "--entry", "f"], "one program or circuit named 'f'"),
        (2, ["pbp", "draw", PAIRS, "-n", "3", "-o", "circuit.bmp"], ".svg"),
    ],
)
def test_wrong_command_lines(status, args, message, call):
    result = call(*args)
    assert result[:2] == (status, "")
    assert message in result[2]
    assert "internal" not in result[2]


def test_the_input_is_never_overwritten(call, tmp_path):
    (path := tmp_path / "mine.pbp").write_text(":: q[1] *= H;")
    assert call("pbp", "compile", path, "-n", 1, "-o", path)[0] == 2
    assert call("pbp-opt", path, "-o", path)[0] == 2
    assert path.read_text() == ":: q[1] *= H;"


def test_standard_input():
    expected = (0, program("bench/sum3.foq").compile(5).qasm3(), "")
    text = path_of("bench/sum3.foq").read_text().encode("utf-16")
    assert command("pbp", "compile", "-", "-n", 5, stdin=text) == expected
    assert (
        command("pbp-opt", "-f", "foq", "--pbp-compile=n=5", "-t", "qasm3", stdin=text) == expected
    )


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    args = [BIN / "pbp", "compile", PAIRS, "-n", "9"]
    done = subprocess.run(args, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_progress_shows_on_a_terminal_and_ctrl_c_is_quiet():
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [BIN / "pbp", "compile", QFT, "-n", "1500"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        # A shell that runs the tests in the background has them ignore the signal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    shown = b""
    while b"compiling" not in shown and select.select([screen], [], [], 60)[0]:
        shown += os.read(screen, 1024)
    process.send_signal(signal.SIGINT)
    assert (process.communicate()[0], process.returncode) == (b"", 130)
    while select.select([screen], [], [], 0)[0]:
        shown += os.read(screen, 1024)
    os.close(screen), os.close(terminal)
    assert b"compiling" in shown
    assert b"Traceback" not in shown


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("import pbp_tools.universe", "pbp_dialect"),
        (f"from pbp_tools.cli.opt import main; main([{PAIRS_MLIR!r}, '--pbp-compile'])", "numpy"),
        (f"from pbp_tools.cli.main import main; main(['stats', {PAIRS_MLIR!r}])", "numpy"),
    ],
)
def test_no_heavy_library_is_loaded_unused(code, absent):
    report = f"{code}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", report], cwd=ROOT, text=True).split()
    assert "xdsl" in loaded
    assert not {absent, "qiskit", "matplotlib"}.intersection(loaded)


@pytest.fixture
def stored(call, tmp_path):
    path = tmp_path / "stored.mlir"
    call("pbp", "compile", PAIRS, "-n", 5, "--no-optimize", "-o", path)
    return path


def test_a_stored_circuit_is_taken_as_it_stands(call, stored):
    circuit = program("paper/pairs.pbp").compile(5, optimize=False)
    assert call("pbp", "compile", stored) == (0, circuit.qasm3(), "")
    assert call("pbp", "compile", stored, "-n", 5, "-t", "mlir")[1] == stored.read_text()
    assert call("pbp", "draw", stored)[1].split() == circuit.draw().split()
    assert call("pbp", "run", stored, "--input", "11000")[1].startswith("11001  +1.000000+0.0")
    [row] = json.loads(call("pbp", "stats", stored, "--json")[1])
    assert row == {"n": [5], **asdict(circuit.stats())}


def test_an_option_compiles_a_stored_circuit_further(call, stored, tmp_path):
    call("pbp", "compile", stored, "--basis", "cx", "-o", lowered := tmp_path / "cx.mlir")
    assert_in_basis(load_circuit(lowered), "cx")
    assert_implements(load_circuit(lowered), program("paper/pairs.pbp"))
    [row] = json.loads(call("pbp", "stats", stored, "--basis", "cx", "--json")[1])
    assert row["cx"] == load_circuit(lowered).stats().cx


def test_what_a_stored_circuit_cannot_do(call, stored):
    assert call("pbp", "stats", stored, "-n", 7)[::2] == (
        2,
        "error: -n does not match the stored sizes, 5\n",
    )
    for command_name in ("check", "verify"):
        status, _, errors = call("pbp", command_name, stored)
        assert status == 1
        assert "pbp verify PROGRAM --circuit CIRCUIT" in errors


def test_a_specialized_program_compiles_and_runs(call, tmp_path):
    call("pbp-opt", PAIRS, "--pbp-specialize=n=5", "-o", path := tmp_path / "five.mlir")
    assert call("pbp", "compile", path) == call("pbp", "compile", PAIRS, "-n", 5)
    assert call("pbp", "run", path, "--input", "00110")[1].startswith("00111")
    assert call("pbp", "stats", path)[1].split()[:3] == ["n", "strategy", "ancillas"]


def test_a_half_merged_program_is_finished(call, tmp_path):
    path = tmp_path / "half.mlir"
    call("pbp-opt", PAIRS, "--pbp-specialize=n=5", "--pbp-merge=steps=3", "-o", path)
    assert "pbp.job" in path.read_text()
    assert call("pbp", "run", path, "--input", "00110")[1].startswith("00111")
    assert json.loads(call("pbp", "stats", path, "--ancillas", 1, "--json")[1])[0]["ancillas"] <= 1
    assert "not a 'pbp.merging'" in call("pbp", "check", path)[2]


def test_the_trade_of_budgets(call, tmp_path):
    args = ["pbp", "stats", SUM3, "-n", 11, "--basis", "cx", "--max-gates", 3000]
    args += ["--ancillas", "0,8..16,none"]
    rows = json.loads(call(*args, "--json", "--plot", plot := tmp_path / "trade.svg")[1])
    assert [row["budget"] for row in rows] == [0, 8, 16, None]
    assert "ancillas=" in rows[0]["error"]
    assert rows[1]["ancillas"] <= 8 < rows[3]["ancillas"]
    assert "ancillas used" in plot.read_text()
    assert call(*args)[1].splitlines()[1].endswith(rows[0]["error"])


def test_measurements_are_counted_and_verified(call):
    args = [SUM3, "-n", 7, "--basis", "cx", "--uncompute", "measure"]
    header, row = map(str.split, call("pbp", "stats", *args)[1].splitlines())
    counts = program("paper/sum3.pbp").compile(7, basis="cx", uncompute="measure").stats()
    assert header[-2:] == ["measurements", "t_depth"]
    assert [*map(int, row[-2:])] == [counts.measurements, counts.t_depth] > [0, 0]
    assert "sequences of outcomes" in call("pbp", "verify", *args)[1]


def test_stats_specialises_each_size_once(call, monkeypatch):
    sizes, unfold = [], specialize.unfold
    monkeypatch.setattr(
        specialize, "unfold", lambda op, n, *rest: sizes.append(n) or unfold(op, n, *rest)
    )
    rows = json.loads(call("pbp", "stats", PAIRS, "-n", "3..5", "--strategy", "all", "--json")[1])
    assert sizes == [(3,), (5,)]
    assert [row["time"] for row in rows] == [2, 3] * 4


SEVERAL = """
pbp.program @flip(q = 1) { pbp.main(%q) { %a = pbp.qubit %q[1] pbp.gate x %a } }
pbp.program @turn(q = 1) { pbp.main(%q) { %a = pbp.qubit %q[1] pbp.gate z %a } }
qgate.circuit @mix(q[%a]) { qgate.gate h %a }
"""


def test_one_of_several_is_picked_by_name(call, tmp_path):
    (path := tmp_path / "several.mlir").write_text(SEVERAL)
    for entry, gate in (("flip", "x"), ("@turn", "z"), ("mix", "h")):
        for args in (["pbp", "compile"], ["pbp-opt", "--pbp-compile", "-tqasm3"]):
            assert call(*args, path, "--entry", entry)[1].endswith(f"\n{gate} q[0];\n")
    assert "the names are flip, turn, mix" in call("pbp", "check", path)[2]
    assert "did you mean 'turn'" in call("pbp", "stats", path, "--entry", "turm")[2]

    call("pbp-opt", path, "--pbp-compile", "-o", circuits := tmp_path / "circuits.mlir")
    assert call("pbp", "verify", path, "--entry", "turn", "--circuit", circuits)[1].startswith("ok")
    assert load(path, entry="flip").run("0") == {"1": 1}
    assert load_circuit(circuits, entry="turn").run("1") == {"1": pytest.approx(-1)}
    with pytest.raises(PBPError, match="the names are flip, turn, mix"):
        load_circuit(circuits)
    with pytest.raises(PBPError, match=r"expected one 'pbp\.program' named 'mix', found 0"):
        load(path, entry="mix")


CHUNKS = [":: q[1] *= H;", ":: q[1] *= ;", ":: q[1] *= Y;", ":: q[7] *= H;", ":: q[1] *= Z;"]


def test_expected_diagnostics_come_in_order(call, tmp_path):
    (path := tmp_path / "chunks.pbp").write_text("\n// -----\n".join(CHUNKS))
    args = ["pbp-opt", path, "--split-input-file", "--pbp-compile=n=1", "-tqasm3"]
    status, output, _ = call(*args, "--verify-diagnostics")
    marks = ["h q[0]", ":3:12: error", "y q[0]", ":7:4: error", "z q[0]"]
    assert status == 0
    assert all(mark in part for mark, part in zip(marks, output.split("// -----\n"), strict=True))

    status, output, errors = call(*args, "--parsing-diagnostics")
    assert status == 1
    assert ":3:12: error" in output
    assert ":7:4: error" in errors


@pytest.mark.parametrize("flag", ["--verify-diagnostics", "--parsing-diagnostics"])
def test_expected_diagnostics_keep_the_output_file(flag, call, tmp_path):
    (path := tmp_path / "bad.pbp").write_text(":: q[1] *= ;\n// -----\n:: call;")
    (target := tmp_path / "kept").write_text("precious")
    status, output, _ = call("pbp-opt", path, "--split-input-file", flag, "-o", target)
    assert (status, output.count("error:"), target.read_text()) == (0, 2, "precious")


def test_qir(call, tmp_path):
    expected = program("paper/pairs.pbp").compile(3).qir()
    assert "__quantum__qis__ccx__body" in expected
    assert call("pbp", "compile", PAIRS, "-n", 3, "-t", "qir") == (0, expected, "")
    assert call("pbp-opt", PAIRS, "--pbp-compile=n=3", "-t", "qir") == (0, expected, "")
    call("pbp", "compile", PAIRS, "-n", 3, "-o", tmp_path / "pairs.ll")
    assert (tmp_path / "pairs.ll").read_text() == expected


def test_verify_on_one_input(call, tmp_path):
    """A Hadamard gate and this rotation agree on |0⟩ alone."""
    (path := tmp_path / "plus.pbp").write_text(":: q[1] *= H;")
    (turn := tmp_path / "turn.mlir").write_text('qgate.circuit(q[%a]) { qgate.gate ry("pi/2") %a }')
    verify = ["pbp", "verify", path, "--circuit", turn]
    assert "on the given input only" in call(*verify, "--input", "0")[1]
    assert "differs from the program on input 1" in call(*verify, "--input", "1")[2]
    assert call(*verify)[0] == 1
    assert call("pbp", "verify", COMPARE, "--input", "10,01,0")[1].startswith("ok")


def test_formulas(call, tmp_path):
    text = "decl f(q) { if |q| > 1 then { CNOT(q[1], q[2]) call f(q - [1]); } } :: call f(q);"
    (path := tmp_path / "chain.pbp").write_text(text)
    lines = call("pbp", "stats", path, "--formula", "-n", "10^9", "-n", 8)[1].splitlines()
    [built] = json.loads(call("pbp", "stats", path, "-n", 8, "--json")[1])
    assert ["cx", "n", "-", "1"] in map(str.split, lines)
    assert lines[0] == "|q| = n, strategy=merge"
    assert any(line.startswith("fitted at n = 1..") and "checked at" in line for line in lines)
    header, huge, small = (line.split() for line in lines[-3:])
    assert (int(huge[header.index("cx")]), huge[-1]) == (10**9 - 1, "extrapolated")
    assert small == [str(built[key]).strip("[]") for key in header]


def test_no_formula_is_evaluated_where_the_program_fails(call, tmp_path):
    (path := tmp_path / "third.pbp").write_text(":: q[3] *= H;")
    output = call("pbp", "stats", path, "--formula", "-n", 2)[1]
    assert output.endswith("merge  no formula holds at this size\n")


def test_formulas_for_some_registers(call, tmp_path):
    text = "decl f(q) { q[1] *= H; call f(q - [1]); } :: define q p r; :: call f(q);"
    (path := tmp_path / "three.pbp").write_text(text)
    args = ["pbp", "stats", path, "--formula", "--json", "-n", "n,n,1", "-n", "777,777,1"]
    [report] = json.loads(call(*args)[1])
    assert report["sizes"] == {"q": "n", "p": "n", "r": "1"}
    assert report["formulas"]["time"] == "n + 1"
    [row] = report["rows"]
    assert (row["n"], row["time"], row["extrapolated"]) == ([777, 777, 1], 778, True)


def test_a_large_product_state_is_printed_as_factors_or_sampled(call):
    heading, first, *others = call("pbp", "run", QFT, "-n", 30)[1].strip().split("\n\n")
    assert (heading, first.split()[0]) == ("the product of 31 factors:", "." * 30)
    assert others[0].split()[:3] == ["0" + "." * 29, "+0.707107+0.000000i", "p=0.500000"]
    assert len(json.loads(call("pbp", "run", QFT, "-n", 30, "--json")[1])) == 31
    counts = json.loads(call("pbp", "run", QFT, "-n", 30, "--shots=9", "--seed=1", "--json")[1])
    assert [(len(bits), count) for bits, count in counts.items()] == [(30, 1)] * 9
