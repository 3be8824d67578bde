"""A user's script, written against the manual of the first release."""

import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import pytest
from xdsl.context import Context
from xdsl.dialects import arith, builtin, scf
from xdsl.parser import Parser
from xdsl.passes import PassPipeline
from xdsl.transforms.canonicalize import CanonicalizePass
from xdsl.utils.arg_spec import parse_spec

from pbp_dialect.pbp import PBP
from pbp_dialect.qgate import QGate
from pbp_passes.compile import CompilePass
from pbp_tools import (
    Circuit,
    PBPError,
    PBPWarning,
    Program,
    Report,
    Statistics,
    Verification,
    load,
    load_circuit,
    loads,
)
from pbp_tools.cli import main, opt
from pbp_tools.universe import UNIVERSE

FILES = Path(__file__).parent / "files"
ALL_ONES = """
decl all(q) {
  if |q| > 1 then { qcase q[1] of { 1 -> call all(q - [1]); } } else q[1] *= NOT;
}
:: call all(q);
"""


@pytest.fixture
def pbp(tmp_path, monkeypatch, capsys):
    """Runs a command line that must succeed, beside `all.pbp`."""
    monkeypatch.chdir(tmp_path)
    Path("all.pbp").write_text(ALL_ONES)

    def run(line, command=main):
        assert command.main([word.replace("~", " ") for word in line.split()]) == 0
        return capsys.readouterr().out

    return run


def test_programs():
    program = loads(text=ALL_ONES, syntax="pbp", name="all.pbp")
    assert program.registers == Program(module=program.module).registers == ["q"]
    assert load(path=FILES / "grammar.foq", syntax="foq").registers == ["q", "r"]
    assert program.run("110") == program.run(input={"110": 1}, n=3) == {"111": 1}
    assert program.check(n=[4]) == Report(True, 1, True, True, 1, 4, {})
    assert program.check().time is None
    reason = load(FILES / "grammar.pbp").check().reasons["basic"]
    assert (reason.message, reason.location.line) == ("this call passes an integer", 6)


def test_circuits(tmp_path):
    program = loads(ALL_ONES)
    circuit = program.compile(
        n=3, strategy="merge", permute="auto", basis="toffoli", optimize=True, max_gates=100
    )
    assert circuit.run(input="110") == Circuit(module=circuit.module).run({"110": 1}) == {"111": 1}
    assert circuit.qasm3().endswith("\nccx q[0], q[1], q[2];\n")
    assert circuit.qasm2().startswith("OPENQASM 2.0;")
    assert circuit.to_qiskit().count_ops() == {"ccx": 1}
    assert "■" in circuit.draw(width=50)
    circuit.save_drawing(path=tmp_path / "circuit.svg")
    assert "<svg" in (tmp_path / "circuit.svg").read_text()
    assert load_circuit(path=FILES / "gates.mlir").stats().qubits == 5

    released = Statistics(3, 0, 1, 1, 0, 1, 0, 0, {"ccx": 1})
    names = "qubits ancillas gates depth cx toffoli t rotations by_kind".split()  # noqa: SIM905
    assert [asdict(circuit.stats())[name] for name in names] == [
        getattr(released, name) for name in names
    ]


def test_verification():
    program, lines = loads(ALL_ONES), []
    result = program.verify(circuit=program.compile(3), seed=1, progress=lines.append)
    assert isinstance(result, Verification)
    assert (bool(result), result.ok, result.exhaustive, result.inputs) == (True, True, True, 8)
    assert (result.branches, result.branches_reached) == (2, 2)
    assert Verification(True, 8, 2, 2).ok

    wrong = loads(":: q[1] *= NOT;").verify(loads(":: skip;").compile(1))
    assert not wrong
    assert list(wrong.actual) == [wrong.failing_input] != list(wrong.expected)


def test_errors():
    with pytest.raises(PBPError) as caught:
        loads(":: q[0] *= H;", name="mine.pbp").compile(1)
    error = caught.value
    assert error.message.startswith("qubit out of range")
    assert tuple(error.location) == ("mine.pbp", 1, 4)
    assert "count from 1" in error.notes[0].message
    with pytest.warns(PBPWarning, match="width 2"):
        loads("decl f(q) { call f(q - [1]); call f(q - [1]); } :: call f(q);").compile(2)


def test_a_pipeline():
    context = Context()
    for dialect in (builtin.Builtin, arith.Arith, scf.Scf, PBP, QGate):
        context.load_dialect(dialect)
    module = Parser(context, (FILES / "arith.mlir").read_text()).parse_module()
    module.verify()
    compiler = CompilePass((4, 1), "merge", "never", "cx", True, 10_000)
    PassPipeline((CanonicalizePass(), compiler)).apply(context, module)
    assert load(FILES / "arith.mlir").verify(Circuit(module))


@pytest.mark.parametrize(
    "spec",
    [
        "pbp-compile{n=4,1 strategy=in-depth permute=always basis=cx optimize=false max-gates=9}",
        "pbp-check",
        "pbp-specialize{n=4,1}",
        "pbp-simplify",
        "pbp-merge{strategy=per-family permute=never max-gates=9}",
        "qgate-optimize",
        "qgate-absorb-swaps",
        "qgate-cancel{keep-sparse=true}",
        "qgate-fuse{basis=toffoli}",
        "qgate-lower{basis=toffoli max-gates=9}",
        "qgate-reuse-ancillas",
    ],
)
def test_passes_and_their_options(spec):
    parsed = parse_spec(spec)
    assert UNIVERSE.all_passes[parsed.name]().from_spec(parsed).name == parsed.name


def test_the_stages_one_by_one(pbp):
    stages = (
        "--pbp-check --pbp-specialize=n=5 --pbp-simplify --pbp-merge --qgate-optimize "
        "--qgate-absorb-swaps --qgate-fuse --qgate-lower --qgate-cancel=keep-sparse=true "
        "-p qgate-lower{basis=cx},qgate-reuse-ancillas"
    )
    pbp(f"all.pbp {stages} -o staged.mlir", opt)
    assert pbp("verify all.pbp --circuit staged.mlir").startswith("ok")


def test_pbp_opt(pbp):
    pbp("all.pbp -f pbp{n=3} -o stored.mlir", opt)
    for target in ("qasm3", "qasm2", "pbp-qasm3", "pbp-qasm2"):
        assert "\nccx q[0]," in pbp(f"--pbp-compile stored.mlir -t {target}", opt)
    counts = pbp("--pbp-compile=n=3~basis=toffoli all.pbp -t pbp-stats", opt)
    assert json.loads(counts)["toffoli"] == 1
    Path("bad.pbp").write_text(":: q[1] *= ;")
    assert "bad.pbp:1:12: error" in pbp("bad.pbp --verify-diagnostics", opt)


def test_xdsl_opt():
    xdsl_opt = Path(sys.executable).parent / "xdsl-opt"
    args = [FILES / "grammar.foq", "-f", "foq{n=4,1}", "-p", "pbp-compile", "-t", "pbp-qasm3"]
    assert "qubit[4] q;\nqubit[1] r;" in subprocess.check_output([xdsl_opt, *args], text=True)


def test_pbp(pbp):
    options = "--permute never --basis toffoli --no-optimize --optimize --max-gates 99"
    assert json.loads(pbp("check all.pbp -f pbp -n 3 --json")) == {
        **dict.fromkeys(["well_founded", "basic", "pbp"], True),
        **{"width": 1, "rank": 1, "time": 3},
    }
    assert "ccx" in pbp(f"compile all.pbp --syntax pbp -n 3 --strategy in-width {options}")
    assert pbp("compile all.pbp -n 3 --target qasm2").startswith("OPENQASM 2.0")
    assert "qgate.circuit" in pbp("compile all.pbp -n 3 -t mlir")
    pbp("compile all.pbp -n 3 --output circuit.mlir")
    assert pbp("verify all.pbp -n 3 --circuit circuit.mlir --seed 0").startswith("ok: ")
    assert pbp(f"verify all.pbp -n 3 --strategy per-family {options}").startswith("ok: ")
    assert json.loads(pbp("run all.pbp --input 110 --json")) == {"111": [1, 0]}
    assert pbp("run all.pbp -n 3 --input 110 --shots 5 --seed 1") == "111  5\n"
    pbp(f"draw all.pbp -n 3 {options} -o circuit.txt")
    assert "■" in Path("circuit.txt").read_text()


def test_pbp_stats(pbp):
    header, row = (line.split() for line in pbp("stats all.pbp -n 3").splitlines())
    columns = "n strategy time ancillas gates depth cx toffoli t rotations"
    assert (" ".join(header[:10]), " ".join(row[:10])) == (columns, "3 merge 3 0 1 1 0 1 0 0")
    line = "stats all.pbp -n 3..9 -n 2..4:2 --strategy merge,in-depth --plot growth.svg --json"
    rows = json.loads(pbp(line))
    assert [(row["strategy"], *row["n"]) for row in rows] == [
        (strategy, n) for strategy in ("merge", "in-depth") for n in (3, 5, 9, 2, 4)
    ]
    assert "<svg" in Path("growth.svg").read_text()
