"""What whole algorithms are written with: `^=`, `++`, `pow`, requirements and nested tables."""

import math
from random import Random

import pytest

from pbp_tools import PBPError, load, loads
from support import interpreter_for
from test_additions import HEAD, outputs


@pytest.mark.parametrize(
    ("statement", "output"),
    [
        ("q ^= 0b10110;", "10110"),
        ("q ^= 6; q ^= 3;", "00101"),
        ("q[2..4] ^= 8 + 5;", "01010"),
        ("q ^=-2;", "11110"),
        ("q[3..2] ^= 7; q[1] ^= 3; q^+ ^= t[2];", "10001"),
        ("q[1] *= X; qcase q[1] of { 1 -> q ^= 9; }", "11001"),
        ("q ^= 16; qcase q[1..2] as i { q[3..5] ^= t[i + 1]; }", "10100"),
        ("q ^= pow(3, 5, 31);", f"{pow(3, 5, 31):05b}"),
        ("q ^= pow(-3, -2, p * 4 + 1);", f"{pow(-3, -2, 29):05b}"),
        ("q ^= pow(0, 0, 5) + pow(4, -1, 1);", "00001"),
        ("q ^= gcd(-12, 18) + gcd(0, 0) + gcd(0, -k) / 4;", "00111"),
        ("q[5] ++ q[1..2] ^= 0b110;", "10001"),
        ("let s = q^+ ++ q^- - [1]++q[1]; s ^= 0b10010 + |s ++ q[2..1]| - 5;", "00110"),
        ("call second[[0, 2]](q[4] ++ q[2]); (q[1] ++ q[5])[-1] *= X;", "01001"),
        ("q[5] *= X; qcase (q[5]) ++ q[4] as i { q[1..3] ^= i; }", "01001"),
        ("let x = 1++2; q[x++1] *= X; if ++1 = 1 then { q[|q|++-4] *= X; }", "10010"),
        ("let u = [[1, 2], [], [3]]; q ^= u[1][-1] + 4 * len(u[2]) + 8 * u[2..3][2][1];", "11010"),
        ("for row in [t[1..2], [k - 1]] { for i in row { q[i] *= X; } }", "10101"),
        ("for i in [] { q *= X; } for i in [2 * j for j in 2..1 by -1] { q[i] *= X; }", "01010"),
        ("q ^= sum([sum([i * j for j in 1..i]) for i in t[1..2]]);", "10011"),
        ("let u = [[x + 1 for x in row] for row in [t, [0]]]; q ^= u[1][3] + u[2][1];", "00110"),
        ("q ^= len([0 for i in 3..1]) + [|q[i..5]| for i in 1..5 by 2][2];", "00011"),
        ("let i = 2; let u = [i for i in i..i + 1]; q[i] *= X; q[u[2]] *= X;", "01100"),
        ('require k = 6, "never shown: {}", 1 / (k - 6); q[1] *= X;', "10000"),
    ],
)
def test_statements(statement, output):
    assert outputs(f"{HEAD} :: {statement}", "00000") == pytest.approx({output: 1})


@pytest.mark.parametrize(
    ("statement", "column", "message"),
    [
        ("q ^= r[1];", 6, "expected a whole number"),
        ("qcase q[1] of { 1 -> q ^= 4; }", 22, "a control is used"),
        ("q ^= pow(k, -1, 15);", 6, "6 has no inverse modulo 15"),
        ("q ^= pow(k, 1, 0);", 6, "modulus of pow must be positive"),
        ("q ^= pow(2, 3);", 6, "takes 3 arguments"),
        ("call all(q[1..2] ++ q[2..3]);", 10, "share a qubit"),
        ("let s = [1] ++ [2];", 9, "expected a set, found a number or a table"),
        ("let s = q ++ k;", 14, "expected a set"),
        ('require |q| > 3, "q has {} qubits, not {}", |q|, 0.5;', 1, "q has 3 qubits, not 0.5"),
        ('require true, "{} {}", 1;', 1, "needs 2 numbers"),
        ("q ^= sum([t, t]);", 6, "expected a number, found a table"),
        ("q ^= [[1], [2, 3]][1][2];", 6, "out of range"),
        ("q ^= len([q for i in 1..2]);", 11, "expected an integer"),
        ("q ^= len([i for i in 1..10 ** 9]);", 10, "comprehension is past"),
        ("q ^= len([i for i in 1..2]) + i;", 31, "unknown name 'i'"),
        ("for i in k { skip; }", 10, "expected a table"),
        ("require true;", 13, "and a message"),
    ],
)
def test_errors_are_located(statement, column, message):
    text = f"{HEAD} ::\n{statement}"
    for run in (lambda: loads(text).compile(3), lambda: interpreter_for(loads(text), [3])):
        with pytest.raises(PBPError, match=message) as caught:
            run()
        assert caught.value.location[1:] == (6, column)


def test_foq_counts_rows_from_zero():
    text = "const t = [[4], [1, 2]]; :: for i in t[1] { q[i] *= X; } q[t[0][-1]] *= X;"
    assert outputs(text, "00000", "foq") == {"01101": 1}


def test_tables_do_not_nest_without_end():
    source = loads("decl f[t](q) { if true then { call f[[t, t, 0.5]](q); } } :: call f[1](q);")
    for run in (lambda: source.compile(1), lambda: interpreter_for(source, [1])):
        with pytest.raises(PBPError, match=r"1:38: .*nested deeper"):
            run()


def test_numbers_of_rsa_size_pass_the_limits():
    random = Random(0)
    a, b, exponent = random.getrandbits(2048), random.getrandbits(2048), 2**4096 - 5
    modulus = random.getrandbits(2048) | 1 << 2047
    word = (a * b * 2**2048 + pow(a, exponent, modulus) + math.gcd(a, b)) % modulus
    text = """
    param a; param b; param e; param N;
    :: q ^= (a * b * 2 ** 2048 + pow(a, e, N) + gcd(a, b)) % N;
    """
    source = loads(text, params={"a": a, "b": b, "e": exponent, "N": modulus})
    assert outputs(str(source.module), "0" * 2048, "mlir") == {f"{word:02048b}": 1}


@pytest.mark.parametrize("word", ["pow", "gcd", "require", "select"])
def test_a_program_may_have_its_own(word):
    text = """
    const W = 2; decl W(W) { W[1] *= X; W - [1] ^= 1; }
    :: call W(q); q[W] ^= gcd(W, 3);
    """.replace("W", word)
    assert outputs(text, "000") == {"111": 1}


@pytest.mark.parametrize("verb", ["call", "uncall"])
def test_an_unmet_requirement_stands_at_the_users_call(verb, tmp_path):
    (tmp_path / "lib.pbp").write_text(
        "decl f[k](q) { call _g[k](q); }\n"
        'decl _g[k](q) { require k > 0, "k is {}", k; require k > 1, "later"; }'
    )
    (tmp_path / "main.pbp").write_text(
        f'use "lib.pbp";\ndecl mine(q) {{ {verb} f[0](q); }}\n:: call mine(q);'
    )
    source = load(tmp_path / "main.pbp")
    expected = r"main.pbp:2:16: error: k is 0\n.*lib.pbp:2:17: note: it is required here"
    with pytest.raises(PBPError, match=expected + r"\n.*main.pbp:3:4: note: in mine\(1\)"):
        source.compile(1)
    with pytest.raises(PBPError, match=expected):
        interpreter_for(source, [1])


def test_an_unmet_requirement_names_the_call_in_each_file(tmp_path):
    (tmp_path / "lib.pbp").write_text("use std;\ndecl f(q) { call prepare[[0]](q); }")
    (tmp_path / "main.pbp").write_text('use "lib.pbp";\n:: call f(q);')
    expected = r"main.pbp:2:4: error: .*\n.*required here\n.*lib.pbp:2:13: note: in std.prepare"
    with pytest.raises(PBPError, match=expected):
        load(tmp_path / "main.pbp").compile(1)


def test_a_passed_procedure_keeps_its_name_in_a_message():
    text = """
    decl a_rather_long_name[first, second](q) { q[3] *= X; }
    decl once[@f](q) { call f(q); }
    :: call once[@a_rather_long_name[1000, 2000]](q);
    """
    with pytest.raises(PBPError, match=r"in once\[@a_rather_long_name\[1000,2000\]\]"):
        loads(text).compile(1)


def test_a_faulty_angle_that_no_round_reaches_is_no_error():
    source = loads(":: for i in 1..2 { if i > 2 then { q[i] *= RY(1 / 0); } } q[1] *= X;")
    assert source.compile(2, basis="cx", uncompute="measure").run("00") == {"10": 1}


@pytest.mark.parametrize(
    ("bits", "output"), [(",00", ",01"), ("0,00", "1,10"), ("0,", "0,"), (",", ",")]
)
def test_a_marked_set_may_be_empty(bits, output):
    text = """
    decl f(a?, b) { a *= X; if |a| = 0 then { b[2] *= X; } else { b[1] *= X; } }
    decl g(a?) { phase(pi); }
    :: define a b; :: call f(a, b); call g(a[1..0]);
    """
    assert outputs(text, bits) == {output: 1}


@pytest.mark.parametrize(
    ("procedure", "well_founded"),
    [
        ("f(q) { call f((q[-1] ++ q[1..-2]) - [1]); }", True),
        ("f(q) { if true then { call f(q - [1] ++ q[1]); } }", False),
        ("f(a, b) { call f(a - [1], b ++ a[1]); }", False),
        ("f(a?, b) { call f(a - [1], b); }", False),
        ("f(a?, b) { call f(b - [1], b[1]); }", False),
        ("f(a, b, c) { call f(a - [1], b[1] ++ c, b - [1]); }", True),
        ("f(a?, b) { call f(a, b - [1]); }", True),
    ],
)
def test_what_surely_shrinks(procedure, well_founded):
    report = loads(f"decl {procedure} :: skip;").check()
    assert (report.well_founded, report.pbp) == (well_founded, False)
