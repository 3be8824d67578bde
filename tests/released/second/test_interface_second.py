"""A user's script, written against what the manual of the second release added."""

import copy
import json
import pickle
from pathlib import Path

import numpy
import pytest
from xdsl.context import Context
from xdsl.utils.arg_spec import parse_spec

from pbp_passes.compile import CompilePass
from pbp_tools import Circuit, PBPError, Program, Statistics, load, load_circuit, loads
from pbp_tools.cli import main, opt
from pbp_tools.universe import UNIVERSE

ROM = """
use std;
param data;
param offset = 0;
:: define address word; ::
call lookup[data](address, word);
call add_const[offset](word);
"""
ALL_ONES = """
decl all(q) {
  if |q| > 1 then { qcase q[1] of { 1 -> call all(q - [1]); } } else q[1] *= NOT;
}
:: call all(q);
"""
TWO = """
qgate.circuit @flip(q[%a]) { qgate.gate x %a }
qgate.circuit @idle(q[%a]) {}
"""


@pytest.fixture
def pbp(tmp_path, monkeypatch, capsys):
    """Runs a command line that must succeed, beside the user's files."""
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "rom.pbp": ROM,
        "all.pbp": ALL_ONES,
        "two.mlir": TWO,
        "table.csv": "name;value\nnorth;3\neast;1\nsouth;4\nwest;0xC\n",
        "all.json": '{"data": [3, 1, 4, 12], "offset": 1}',
        "column.json": "[[3], [1], [4], [12]]",
    }.items():
        Path(name).write_text(text)

    def run(line, command=main):
        assert command.main([word.replace("~", " ") for word in line.split()]) == 0
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    "data",
    [
        [3, 1, 4, 12],
        "[3,1,4,0xC]",
        numpy.array([3.0, 1, 4, 12]),
        numpy.array([[3], [1], [4], [12]]),
        [[3, 1, 4, 12]],
        Path("table.csv"),
        Path("column.json"),
    ],
    ids=str,
)
def test_parameters_in_python(data, pbp):
    program = loads(ROM, syntax="pbp", name="rom", params={"data": data, "offset": 1}, entry=None)
    assert program.run("11,0000") == pytest.approx({"11,1101": 1})


@pytest.mark.parametrize(
    "words",
    [
        "-D data=[3,1,4,12] -D offset=1",
        "-D data=@table.csv -D offset=5 -D offset=1",
        "-D data=@table.csv:value -D offset=1",
        "-D data=@all.json:data -D offset=true",
        "-D @all.json",
    ],
)
def test_parameters_in_commands(words, pbp):
    assert pbp(f"run rom.pbp {words} --input 11,0000").startswith("11,1101")
    pbp(f"rom.pbp {words} -o stored.mlir", opt)
    assert pbp("run stored.mlir --input 11,0000").startswith("11,1101")


def test_budgets_and_measurement():
    program = loads(ALL_ONES)
    circuit = program.compile(numpy.int64(6), basis="cx", uncompute="measure", ancillas=4)
    stats = circuit.stats()
    assert stats.ancillas <= 4
    assert min(stats.measurements, stats.t_depth) > 0
    assert Statistics(3, 0, 1, 1, 0, 1, 0, 0, {"ccx": 1}, 2, 5).t_depth == 5
    result = program.verify(circuit)
    assert (result.ok, result.method, result.failing_outcomes) == (True, "superpositions", None)
    assert result.outcome_sequences > 0
    assert program.verify(circuit, input="111110").method == "given"
    assert "adaptive_profile" in circuit.qir()
    assert "outcome" in circuit.qasm3()
    with pytest.raises(PBPError, match="max-gates"):
        program.compile(6, basis="cx", max_gates=3)

    module = program.module.clone()
    CompilePass((6,), "merge", "auto", "toffoli", True, 10_000, "unitary", 1).apply(
        Context(), module
    )
    assert Circuit(module).stats().ancillas <= 1


def test_entries_and_copies(pbp):
    flip = load_circuit("two.mlir", entry="flip")
    assert flip.run("0") == {"1": 1}
    assert Circuit(flip.module, entry="idle").run("0") == {"0": 1}
    assert pbp("run two.mlir --entry flip --input 0").startswith("1 ")
    assert "@idle" not in pbp("two.mlir --entry flip", opt)
    program = Program(load("all.pbp").module, entry=None)
    for twin in (pickle.loads(pickle.dumps(program)), copy.deepcopy(program.compile(3))):
        assert twin.run("110") == {"111": 1}
    assert "core" in loads(":: phase(1);").check().reasons


def test_pbp(pbp):
    options = "--basis cx --uncompute measure --ancillas 3"
    pbp(f"compile all.pbp -n 2^2 {options} -o circuit.ll")
    assert "define i64 @main" in Path("circuit.ll").read_text()
    assert "entry_point" in pbp("compile all.pbp -n 3 -t qir")
    assert pbp(f"verify all.pbp --input 1110 {options}").startswith("ok: ")
    pbp("compile all.pbp -n 4 -o circuit.mlir")
    assert pbp("run circuit.mlir --input 1110").startswith("1111")
    assert pbp("compile circuit.mlir --basis cx -t qasm2").startswith("OPENQASM 2.0")
    rows = json.loads(pbp("stats all.pbp -n 6 --basis toffoli --ancillas 1,none --json"))
    assert [row["budget"] for row in rows] == [1, None]
    assert {"measurements", "t_depth"} <= rows[0].keys()
    [report] = json.loads(pbp("stats all.pbp --formula -n 1000000 --json"))
    assert (report["formulas"]["time"], report["rows"][0]["time"]) == ("n", 10**6)


def test_pbp_opt(pbp):
    pbp("all.pbp --pbp-specialize=n=5 --pbp-merge=steps=2 -o half.mlir", opt)
    for target in ("qir", "pbp-qir"):
        assert "entry_point" in pbp(f"half.mlir --pbp-compile=ancillas=3 -t {target}", opt)
    stages = (
        "--pbp-merge --qgate-flags --qgate-trees --qgate-optimize --qgate-fuse "
        "--qgate-coalesce-copies --qgate-balance --qgate-reorder --qgate-measure --qgate-lower "
        "--qgate-reuse-ancillas"
    )
    pbp(f"half.mlir {stages} -o staged.mlir", opt)
    assert pbp("verify all.pbp --circuit staged.mlir").startswith("ok")


@pytest.mark.parametrize(
    "spec",
    [
        "pbp-compile{uncompute=measure ancillas=2}",
        "pbp-merge{strategy=merge permute=auto max-gates=3000000 steps=2}",
        "qgate-optimize",
        "qgate-absorb-swaps",
        "qgate-cancel{keep-sparse=false}",
        "qgate-flags{shared-frames=true}",
        "qgate-trees",
        "qgate-fuse{basis=cx}",
        "qgate-coalesce-copies{ancillas=0 keep-ands=false}",
        "qgate-levels-in-place{ancillas=0}",
        "qgate-fold-chains{ancillas=0}",
        "qgate-recompute{ancillas=0 basis=cx max-gates=3000000}",
        "qgate-limit-scratch{ancillas=0 basis=cx}",
        "qgate-balance",
        "qgate-reorder{basis=native}",
        "qgate-measure{basis=cx ancillas=2}",
        "qgate-lower{basis=cx max-gates=3000000 join=false share-scratch=true}",
        "qgate-reuse-ancillas",
    ],
)
def test_passes_and_their_options(spec):
    parsed = parse_spec(spec)
    assert UNIVERSE.all_passes[parsed.name]().from_spec(parsed).name == parsed.name
