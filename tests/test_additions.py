"""What we add to the paper's language: each construct's meaning, its errors and its limits."""

import cmath
import math
from fractions import Fraction

import pytest

from pbp_dialect import limits
from pbp_tools import PBPError, load, loads
from support import ROOT, interpreter_for

HEAD = """
const k = 6; const t = [3, 1, 4, 1, 5]; const r = [1/2, -sqrt(3)/2]; param p = 7;
decl all(a) { a *= NOT; }
decl second[u](a) { a[u[2]] *= NOT; }
"""


def outputs(text, bits, syntax="pbp"):
    """Those of the interpreter, if the circuit agrees."""
    source = loads(text, syntax=syntax)
    result = source.run(bits)
    sizes = [len(register) for register in bits.split(",")]
    assert source.compile(sizes).run(bits) == pytest.approx(result)
    return result


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("2 + 3 * 4 % 5", 4),
        ("-7 % 3", -1),
        ("7 % -3", 1),
        ("-7 / (k - 4)", -3),
        ("-2 ** 2", -4),
        ("2 ** 3 ** 0 * 3", 6),
        ("0 ** 0 - -k", 7),
        ("min(k, 3, 4) + max(-1, abs(-k))", 9),
        ("log2(1) + log2(15) + log2(2 ** 300) - 300", 3),
        ("bit(6, 0) + 2 * bit(6, 1) + 4 * bit(-1, 900)", 6),
        ("0x1F - 0b110", 25),
        ("t[1] * t[-1] + len(t) + sum(t[2..3]) + len(t[9..8])", 25),
        ("p / 2 + t[3] / 3", 4),
        ("floor(norm(t[3..3]) + norm(r) - 1 / 2)", 4),
        ("[4, k][2]", 6),
    ],
)
def test_integers(expression, value):
    # Once as a position, and once through a name, where it might have been a real.
    statements = f"q[({expression}) - ({value}) + 1] *= X; let x = {expression};"
    text = f"{HEAD} :: {statements} if x = {value} then {{ q[2] *= X; }}"
    assert outputs(text, "00") == {"11": 1}


@pytest.mark.parametrize(
    ("statement", "output"),
    [
        ("for i in 2..4 { q[i] *= X; }", "01110"),
        ("for i in 4..2 { q[i] *= X; }", "00000"),
        ("for i in 1..|q| by 2 { q[i] *= X; }", "10101"),
        ("q[5] *= X; for i in 5..2 by -1 { CNOT(q[i], q[i - 1]) }", "11111"),
        ("for i in 5..1 by 3 - k { q[i] *= X; }", "01001"),
        ("for i in 1..2 by -1 { q[i] *= X; }", "00000"),
        ("let k = 1; if true then { let k = k + 1; q[k] *= X; } q[k] *= X;", "11000"),
        ("let s = q[2..-2]; let big = |s| > 2; if big then { s - [2] *= X; }", "01010"),
        ("q *= X; q^- *= X;", "00011"),
        ("q[3..2] *= X; q[7..6] *= X; q[2..4][-1] *= X;", "00010"),
        ("call all(q[3]); call all(q[-1]); call second[t](q);", "10101"),
        ("call second[[0, 2]](q); call second[t[2..3]](q);", "01010"),
        ("q[1] *= X; qcase q[1..2] as i { q[3 + i % 3] *= X; }", "10001"),
        ("qcase q[2..1] as i { q[i + 1] *= X; }", "10000"),
        ("qcase q[1,2] of { _ -> q[3] *= X; 01, 10 -> q[4] *= X; }", "00100"),
        ("q[1] *= X; qcase q[1,2] of { 01, 10 -> q[4] *= X; _ -> q[3] *= X; }", "10010"),
        ("qcase q[1,2] of { 00 -> skip; _ -> q[3] *= X; }", "00000"),
        ("qcase q[1] of { 0, 1 -> skip; _ -> q[9] *= X; }", "00000"),
        ("within { q[1] *= H; } apply { q[1] *= Z; }", "10000"),
        ("within w[1], v[1] { w *= X; CNOT(w[1], v[1]) } apply { CNOT(v[1], q[2]) }", "01000"),
        ("if k = 0 && 1 / (k - 6) > 0 || len(t) > 5 && t[6] = 0 then { q *= X; }", "00000"),
        ("if r[2] < -0.866 && norm(r) = 1 && sin(pi) = 0 then { q[1] *= X; }", "10000"),
    ],
)
def test_statements(statement, output):
    assert outputs(f"{HEAD} :: {statement}", "00000") == pytest.approx({output: 1})


def test_foq_counts_tables_and_slices_from_zero():
    text = f"{HEAD} :: q[t[1]..t[0] - 1] *= X; q[len(t[0..-2])] *= X; q[t[-4] - 1] *= X;"
    assert outputs(text, "00000", "foq") == {"11101": 1}


@pytest.mark.parametrize(
    ("statements", "angle"),
    [
        ("phase(k / 4);", 1.5),
        ("phase(t[k / 4] / 2 + |q| / 2);", 2),
        ("phase(r[1] + atan2(r[2], r[1]));", 0.5 - math.pi / 3),
        ("let half = k / 4; phase(half);", 1),
        ("let a = 1 / 2 * pi; let b = 1 / 2 * a; phase(b);", math.pi / 4),
        ("let x = 2; q[1] *= Ph[lambda y: x / y](k);", 1 / 3),
        ("let root = sqrt(2); phase((root * 2 ** 100) ** 2 / 2 ** 200);", 2),
        ("qcase q[1] of { 0 -> phase(1); 1 -> phase(2); }", 2),
        ("uncall turn[0.25](q);", -0.25),
    ],
)
def test_angles(statements, angle):
    text = f"{HEAD} decl turn[x](a) {{ phase(x); }} :: {statements}"
    assert outputs(text, "1") == pytest.approx({"1": cmath.exp(1j * angle)})


def test_a_wide_default_arm_is_not_spelt_out():
    controls = ",".join(map(str, range(1, 41)))
    text = f":: qcase q[{controls}] of {{ {'10' * 20} -> skip; _ -> q[41] *= X; }}"
    assert outputs(text, "10" * 20 + "0") == {"10" * 20 + "0": 1}
    assert outputs(text, "10" * 19 + "110") == {"10" * 19 + "111": 1}
    with pytest.raises(PBPError, match="a control is used"):
        loads(text.replace("skip;", f"{'10' * 19}11 -> skip;").replace("[41]", "[40]")).check(41)


WORDS = "for let use const param uncall within apply phase as in by _ len sqrt pi min"


@pytest.mark.parametrize("word", WORDS.split())
def test_no_word_is_reserved(word):
    text = """
    decl W(W) { W[1] *= X; qcase W[1] of { 1 -> W[2] *= X; W[3] *= X; } }
    decl f[W](q) { if W > 0 then q[W] *= Ph[lambda W: W](W); else skip; }
    :: define W b; :: call W(W); call f[2](W);
    """.replace("W", word)
    assert outputs(text, "000,0") == pytest.approx({"111,0": cmath.exp(2j)})


def test_pi_in_an_angle_is_never_a_parameter():
    assert outputs("decl f[pi](q) { q[pi] *= Ph(pi); } :: call f[1](q);", "1") == pytest.approx(
        {"1": -1}
    )


def test_a_register_may_be_empty():
    text = "decl f(a, b) { b *= X; } :: define a b; :: call f(a, b); a *= H; b[|a| + 1] *= X;"
    assert outputs(text, ",00") == {",10": 1}


def test_recursion_may_end_by_an_integer():
    text = "decl f[k](q) { if k <= |q| then { q[k] *= X; call f[k + 1](q); } } :: call f[2](q);"
    assert outputs(text, "0000") == {"0111": 1}
    assert not loads(text).check().well_founded


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("call f[k + 1](q);", "no call in the cycle f -> f shrinks"),
        ("if k < 9 then { call f[1 - k](q); }", r"f\[0\]\(2\) -> f\[1\]\(2\) -> f\[0\]\(2\)"),
        ("if k >= 0 then { call f[k + 1](q); }", "too deep: the cycle f -> f "),
        ("within w[3] {} apply { call f[k](w - [1]); }", "changes nothing"),
    ],
)
def test_endless_recursion_is_refused_with_its_cycle(body, message, monkeypatch):
    monkeypatch.setattr(limits, "NESTED_CALLS", 500)
    source = loads(f"decl f[k](q) {{ {body} }} :: call f[0](q);")
    with pytest.raises(PBPError, match=f"1:.*endless recursion.*{message}"):
        source.compile(2)
    with pytest.raises(PBPError, match="endless recursion"):
        interpreter_for(source, [2])


@pytest.mark.parametrize(
    ("statement", "column", "message"),
    [
        ("q[t[6]] *= X;", 3, "position 6 in a table of 5 entries"),
        ("let u = t[0..2];", 9, "position 0 in a table"),
        ("call all(q[2..4]);", 10, "position 4 in a set of 3 qubits"),
        ("q[r[1]] *= X;", 3, "expected a whole number, found 0.5"),
        ("q[1.5] *= X;", 3, "expected a whole number"),
        ("q[p[1]] *= X;", 3, "expected a table, found the number 7"),
        ("q[k[1]] *= X;", 3, "expected a table, but 'k' is not one"),
        ("phase(t);", 1, "expected a number, found a table"),
        ("phase(sqrt(1 - k));", 1, "square root of a negative number"),
        ("let x = log2(k - 6);", 14, "log2 of a number below 1"),
        ("let x = k % (p - 7);", 9, "division by zero"),
        ("let x = 2 ** -k;", 9, "no negative power"),
        ("let x = k ** 6000;", 9, "14,000 bits"),
        ("let x = bit(k, -1);", 9, "no bit -1"),
        ("let x = mux(1, 2);", 9, "unknown name 'mux'"),
        ("let x = bit(1);", 9, "takes 2 arguments"),
        ("for i in 1..2 { skip; } q[i] *= X;", 27, "unknown name 'i'"),
        ("for i in 1..2 by 0 { skip; }", 18, "cannot be 0"),
        ("for i in 1..2 by k - 6 { skip; }", 1, "step is 0"),
        ("for i in 1..10 ** 30 { skip; }", 1, "limit of 2,000,000 rounds"),
        ("within w[21] {} apply { qcase w as i {} }", 25, "limit of 20 qubits"),
        ("qcase q[1..2] as i { q[2] *= X; }", 22, "a control is used"),
        ("qcase q of { 0 -> skip; }", 7, "expected qubits"),
        ("qcase q[1] of { _ -> skip; _ -> skip; }", 28, "repeated"),
        ("CNOT(q, q[1])", 6, "expected a qubit"),
        ("within w[-1] {} apply {}", 1, "cannot have -1 qubits"),
        ("within w[1] { w *= H; } apply {}", 15, "dirty"),
        ("within w[1] { CNOT(q[1], w[1]) } apply { q[1] *= Y; }", 42, "dirty"),
        ("within w[1] {} apply { w[1] *= X; }", 24, "dirty"),
        ('within { q[1] *= "U"; } apply {}', 10, "no inverse"),
    ],
)
def test_errors_are_located(statement, column, message):
    with pytest.raises(PBPError, match=message) as caught:
        loads(f"{HEAD} ::\n{statement}").compile(3)
    assert caught.value.location[1:] == (6, column)


def test_dirty_scratch_is_traced_through_calls():
    text = f"{HEAD} :: within w[1] {{ CNOT(q[2], w[1]) }} apply {{ call all(q - [1]); }}"
    with pytest.raises(PBPError, match=r"(?s)3:15: error: .*dirty.*5:5: note.*in all\(2\)"):
        loads(text).check(3)
    with pytest.raises(PBPError, match="end dirty"):
        interpreter_for(loads(text), [3]).run({0: 1})


def test_nested_loops_share_one_limit(monkeypatch):
    monkeypatch.setattr(limits, "UNFOLDED_OPS", 10_000)
    with pytest.raises(PBPError, match="limit of 10,000 operations"):
        loads(":: for i in 1..200 { for j in 1..200 { skip; } }").compile(1)


def test_parameters():
    text = "param n; param a = 0.5; const m = n + 1; :: q[m] *= X; let h = a / 2; phase(h);"
    with pytest.raises(PBPError, match="1:7: error: the parameter 'n' is missing"):
        loads(text).compile(2)
    for given, half in [({}, 0.25), ({"a": 1}, 0.5), ({"a": Fraction(1, 3)}, 1 / 6)]:
        stored = str(loads(text, params={"n": 1, **given}).module)
        assert outputs(stored, "00", "mlir") == pytest.approx({"01": cmath.exp(1j * half)})


def test_a_constant_sees_only_earlier_ones():
    with pytest.raises(PBPError, match="'b' is used before it is defined"):
        loads("const a = b; const b = 1; :: skip;")
    assert outputs("decl f(q) { q[f] *= X; } const f = 2; :: call f(q);", "00") == {"01": 1}


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            (tmp_path / name.replace("_", ".")).write_text(text)
        return load(tmp_path / "main.pbp")

    return write


def test_a_declaration_hides_a_used_one_only_from_its_own_file(files):
    source = files(
        main_pbp='use "lib.foq"; const k = 3; decl g(q) { q[k] *= X; } :: call f(q); call g(q);',
        lib_foq="const k = 0; decl f(q) { call g(q); } decl g(q) { q[k] *= X; } :: q[99] *= X;",
    )
    assert source.compile(3).run("000") == {"101": 1}
    text = "use std; decl add_const[k](x) { skip; } :: call add(q[1], q - [1]);"
    assert outputs(text, "101") == {"110": 1}


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"a_pbp": 'use "b.pbp";', "b_pbp": 'use "a.pbp";'}, "b.pbp:1:5.*a.pbp -> b.pbp -> a.pbp"),
        ({"a_pbp": 'use "main.pbp";'}, "cycle of 'use'"),
        ({"a_pbp": 'use "none.pbp";'}, "a.pbp:1:5: error: cannot read"),
        ({"a_pbp": "use stl;"}, "unknown library 'stl'"),
        ({"a_pbp": "decl f(q) {\n q[1] *= ; }"}, "(?s)a.pbp:2:10.*main.pbp:1:5: note"),
        ({"a_pbp": "decl f(q) { q[9] *= X; }"}, "(?s)a.pbp:1:13.*main.pbp:1:17: note"),
        ({"a_pbp": "decl f(q) { call add(q, q); }"}, "write 'use std;'"),
        (
            {
                "a_pbp": 'use "b.pbp"; use "c.pbp";',
                "b_pbp": "decl f(q) {}",
                "c_pbp": "decl f(q) {}",
            },
            "several used files declare 'f'",
        ),
    ],
)
def test_errors_in_used_files(files, texts, message):
    with pytest.raises(PBPError, match=message):
        files(main_pbp='use "a.pbp"; :: call f(q);', **texts).compile(2)


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("for i in 1..2 { q[i] *= X; }", "'for'"),
        ("q *= X;", "whole set"),
        ("qcase q as i {}", "qcase ... as"),
        ("uncall f(q);", "'uncall'"),
        ("within {} apply {}", "'within'"),
        ("phase(1);", "'phase'"),
        ("call f(q[1]);", "a qubit as an argument"),
        ("q[[1, 2][1]] *= X;", "a table"),
        ("let i = k * 2; qcase q[1,i] of { 00, 11 -> call f(q); _ -> skip; }", None),
    ],
)
def test_check_names_what_is_not_the_papers(statement, named):
    report = loads(f"use std; const k = 1; decl f(q) {{}} :: {statement}").check()
    assert report.pbp == (named is None)
    assert named is None or named in report.reasons["core"].message


@pytest.mark.parametrize(
    ("body", "well_founded", "width"),
    [
        ("call f(q[2..-1]);", True, 1),
        ("call f(q[1..|q| - 1]);", True, 1),
        ("if |q| > 5 then { call f(q[1..-1]); }", False, 1),
        ("for i in 1..2 { call f(q - [1]); }", True, 2),
        ("within { call f(q - [1]); } apply {}", True, 2),
        ("within w[2] {} apply { call f(w - [1]); }", False, 1),
    ],
)
def test_classes_of_the_additions(body, well_founded, width):
    report = loads(f"decl f(q) {{ {body} }} :: skip;").check()
    assert (report.well_founded, report.width) == (well_founded, width)


def chances(name, bits, **params):
    source = load(ROOT / "examples" / name, params=params)
    result = source.run(bits)
    sizes = [len(register) for register in bits.split(",")]
    assert source.compile(sizes, basis="cx").run(bits) == pytest.approx(result)
    return {output: abs(amplitude) ** 2 for output, amplitude in result.items()}


def test_grover_finds_its_word():
    best = math.sin(9 * math.asin(32**-0.5)) ** 2
    assert chances("grover.pbp", "00000")["01011"] == pytest.approx(best)


def test_phase_estimation_reads_the_phase():
    assert chances("estimate.pbp", "0000,0", turns=Fraction(5, 16)) == pytest.approx({"0101,1": 1})


def test_a_table_comes_from_a_file():
    table = (ROOT / "examples/primes.csv").read_text().split()[1:]
    result = chances("lookup.pbp", "0101,000000", table=list(map(int, table)))
    assert result == pytest.approx({"0101,001101": 1})


def test_the_w_state():
    expected = {f"{1 << k:05b}": 1 / 5 for k in range(5)}
    assert chances("w_state.pbp", "00000") == pytest.approx(expected)
