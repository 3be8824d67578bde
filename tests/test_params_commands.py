"""Parameters, used files and empty registers, through the commands and the API."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from pbp_tools import PBPError, load, loads
from support import command

ROM = """use std;
param data;
param offset = 0;
:: define address word; ::
call lookup[data](address, word);
call add_const[offset](word);
"""


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rom.pbp").write_text(ROM)
    Path("table.csv").write_text("\ufeffname;value\r\na;3\r\nb;1\r\nc;4\r\nd;0xc\r\n")
    Path("all.json").write_text('{"data": [3, 1, 4, 12], "offset": 1}')


@pytest.mark.parametrize(
    "definitions",
    [
        ["-D", "data=[3,1,4,12]", "-Doffset=1"],
        ["-D", "data=@table.csv", "-D", "offset=9", "-D", "offset=0b1"],
        ["-D", "@all.json"],
    ],
)
def test_every_command_takes_definitions(definitions, call):
    def pbp(name, *args):
        status, output, errors = call("pbp", name, "rom.pbp", "-n", "2,4", *definitions, *args)
        assert (status, errors) == (0, "")
        return output

    assert pbp("run", "--input", "11,0000").startswith("11,1101 ")
    assert pbp("verify").startswith("ok")
    assert "Time" in pbp("check")
    assert json.loads(pbp("stats", "--json"))[0]["gates"] > 0
    opt = call("pbp-opt", "rom.pbp", *definitions, "--pbp-compile=n=2,4", "-tqasm3")
    assert opt == (0, pbp("compile"), "")


@pytest.mark.parametrize("data", [[3, 1, 4], np.array([3.0, 1, 4]), "[3,1,4]", Path("table.csv")])
def test_params_in_python(data):
    program = loads(ROM, params={"data": data, "offset": np.int8(-1)})
    for twin in (program, pickle.loads(pickle.dumps(program))):
        assert twin.run("10,000") == twin.compile((2, 3)).run("10,000") == {"10,011": 1}


def test_a_decimal_stays_exact(call):
    Path("turn.pbp").write_text("param x; :: q[1] *= Ph(x * 2**40 * pi / 3);")
    output = call("pbp", "compile", "turn.pbp", "-n", 1, "-D", "x=0.1", "-t", "mlir")[1]
    assert '*pi/15")' in output


def test_a_long_constant():
    offset = 2**2047 + 5
    program = loads(ROM, params={"data": [], "offset": hex(offset)})
    assert program.run(",0000") == {",0101": 1}


def test_values_are_stored_and_can_be_overridden(call):
    call("pbp-opt", "rom.pbp", "-D", "data=@table.csv", "-o", "rom.mlir")
    assert load("rom.mlir").run("10,000") == {"10,100": 1}
    assert load("rom.mlir", params={"offset": 2}).run("10,000") == {"10,110": 1}


def test_stock_xdsl_opt_takes_them_on_the_front_end(tmp_path):
    args = ["rom.pbp", "-f", 'pbp{n=2,4 params="data=@table.csv","offset=1"}', "-p", "pbp-compile"]
    expected = load("rom.pbp", params={"data": [3, 1, 4, 12], "offset": 1}).compile((2, 4)).qasm3()
    assert command("xdsl-opt", *args, "-t", "pbp-qasm3", cwd=tmp_path) == (0, expected, "")


@pytest.mark.parametrize("tool", [["pbp", "check"], ["pbp-opt"]])
def test_an_unknown_name_is_an_error(tool, call):
    errors = "error: unknown parameter 'dta'\nnote: did you mean 'data'?\n"
    assert call(*tool, "rom.pbp", "-D", "dta=1") == (1, "", errors)
    with pytest.raises(PBPError, match="the parameters are data, offset"):
        load("rom.pbp", params={"k": 1})
    with pytest.raises(PBPError, match="declare it with 'param k;'"):
        loads(":: skip;", params={"k": 1})


def test_errors_show_the_line_of_a_table_or_a_used_file(call):
    Path("bad.csv").write_text("3;one;4\n")
    errors = call("pbp", "check", "rom.pbp", "-D", "data=@bad.csv")[2]
    assert errors == "bad.csv:1:3: error: expected a number, not 'one'\n3;one;4\n  ^\n"

    Path("lib.pbp").write_text("// Mine.\ndecl f(q) { q[9] *= H; }")
    Path("main.pbp").write_text('use "lib.pbp"; :: call f(q);')
    headline, line, *_ = call("pbp", "compile", "main.pbp", "-n", 2)[2].splitlines()
    assert (headline[:20], line) == ("lib.pbp:2:13: error:", "decl f(q) { q[9] *= H; }")


def test_no_file_that_is_read_is_overwritten(call):
    Path("lib.pbp").write_text("decl f(q) { q[1] *= H; }")
    Path("main.pbp").write_text('use "lib.pbp"; param t; :: call f(q);')
    for path in map(Path, ("lib.pbp", "table.csv")):
        before = path.read_bytes()
        for tool in (["pbp", "compile", "-n", 1], ["pbp-opt"]):
            assert call(*tool, "main.pbp", "-D", "t=@table.csv", "-o", path)[0] == 2
        assert path.read_bytes() == before


def test_check_names_the_construct_that_the_paper_lacks(call):
    line = "PBP           no  (rom.pbp:2:7: 'param' is not in the paper's language)"
    assert line in call("pbp", "check", "rom.pbp")[1].splitlines()
    assert "core" in json.loads(call("pbp", "check", "rom.pbp", "--json")[1])["reasons"]


def test_a_register_may_be_empty(call):
    args = ["rom.pbp", "-D", "data=[]", "-D", "offset=1"]
    assert call("pbp", "run", *args, "--input", ",01")[1].startswith(",10 ")
    assert "address" not in call("pbp", "compile", *args, "-n", "0,2")[1]
    rows = json.loads(call("pbp", "stats", *args, "-n", "0,0..2", "--json")[1])
    assert [(row["n"], row["gates"]) for row in rows] == [([0, 0], 0), ([0, 1], 1), ([0, 2], 2)]
    assert loads(":: q *= H;").compile(0).run("") == {"": 1}


LAST_OF_ROWS = [
    ":: for row in t { q[row[-1]] *= NOT; }",
    "const u = t[1..len(t)]; :: for i in 1..len(u) { q[u[i][len(u[i])]] *= NOT; }",
    "decl f[row](q) { q[row[-1]] *= NOT; } :: for i in 1..len(t) { call f[t[i]](q); }",
    "decl f[s](q) { for r in s { q[r[-1]] *= NOT; } } :: call f[[row for row in t]](q);",
    "decl f[s](q) { for r in s { q[r[-1]] *= NOT; } } decl g[@h](q) { call h(q); }"
    " :: call g[@f[t]](q);",
]


@pytest.mark.parametrize("text", LAST_OF_ROWS)
@pytest.mark.parametrize(
    ("table", "bits"),
    [
        ([[1, 2], [3]], "011"),
        (np.array([[3, 1], [3, 2]]), "110"),
        ("[[1, 3]]", "001"),
        (np.array([[1], [2]]), "110"),
    ],
    ids=str,
)
def test_tables_of_tables(text, table, bits):
    assert loads(f"param t; {text}", params={"t": table}).run("000") == {bits: 1}


@pytest.mark.parametrize("table", [[[1, 3]], np.array([[1], [3]])], ids=str)
def test_one_row_or_column_is_plain_where_no_row_is_read(table):
    text = "param t; const rows = [[1]]; :: for k in t { q[k * rows[1][1]] *= NOT; }"
    assert loads(text, params={"t": table}).run("000") == {"101": 1}


@pytest.mark.parametrize("call", ["run[@f[rows, t]]", "give[@f[rows]]"])
def test_a_column_stays_plain_beside_rows_in_a_passed_procedure(call):
    text = f"""
    param t; const rows = [[1]];
    decl f[r, c](q) {{ for k in c {{ q[k * r[1][1]] *= NOT; }} }}
    decl run[@g](q) {{ call g(q); }}
    decl give[@g](q) {{ call g[t](q); }}
    :: call {call}(q);
    """
    assert loads(text, params={"t": [[1], [3]]}).run("000") == {"101": 1}


def test_a_formula_in_dimacs(call):
    Path("one.cnf").write_text("p cnf 3 1\n1 -3 0\n")
    Path("count.pbp").write_text("param cnf; :: q[len(cnf)] *= NOT;")
    Path("first.pbp").write_text("param cnf; :: for v in cnf[1] { q[abs(v)] *= NOT; }")
    assert call("pbp", "run", "count.pbp", "-n", 3, "-D", "cnf=@one.cnf")[1].startswith("100 ")
    assert call("pbp-opt", "first.pbp", "-D", "cnf=@one.cnf", "-o", "stored.mlir")[0] == 0
    assert load("stored.mlir").run("000") == {"101": 1}
