"""The settled points of the language, the classes, and files as people save them."""

import cmath
import codecs
import math
import warnings

import pytest

from pbp_dialect import limits
from pbp_dialect.angles import formula
from pbp_tools import PBPError, PBPWarning, load, loads
from support import ROOT, interpreter_for, path_of, program

ALL = "decl all(a) { a[-1] *= NOT; call all(a - [-1]); }"


@pytest.mark.parametrize(
    ("syntax", "statement", "output"),
    [
        ("pbp", "call all(q - [1, 2]);", "00111"),
        ("pbp", "call all(q - [2] - [3]);", "10101"),
        ("pbp", "call all(q - [2, 2, -4]);", "10111"),
        ("pbp", "call all(q - [6]);", "00000"),
        ("pbp", "call all(q - [0 - 1]);", "00000"),
        ("pbp", "call all(q^-);", "11100"),
        ("pbp", "call all(q^+ - [1]);", "00001"),
        ("pbp", "call all(q^+^+^-);", "00000"),
        ("pbp", "(q^+)[1] *= x;", "00010"),
        ("pbp", "q[|q| - 2 - 1] *= X;", "01000"),
        ("pbp", "q[1 + |q| / 2] *= X;", "00100"),
        ("pbp", "q[3 + (0 - |q|) / 2] *= X; q[5 + -3 / 2] *= X;", "10010"),
        ("pbp", "if true || false && false then { q[1] *= X; }", "10000"),
        ("pbp", "if !1 < 2 then q[1] *= X; else q[2] *= X; q[3] *= X;", "01100"),
        ("pbp", "if 9<|q|||1<|q| then { q[1] *= X; }", "10000"),
        ("pbp", "q[1] *= X; qcase q[1,2] of { 10 -> q[3] *= X; 01 -> q[4] *= X; }", "10100"),
        ("pbp", "qcase (q^+)[1], q[1] of { 00 -> q[2] *= X; }", "01000"),
        ("pbp", "q[1] *= X; cnot(q[1], q[2]) Swap(q[1], q[5]); TOF(q[2], q[5], q[3])", "01101"),
        ("foq", "q[0] *= X; q[2 - |q|] *= X;", "10100"),
        ("foq", "call all(q - [0 - 1, 1]);", "10110"),
        (
            "foq",
            "if (|q| > 9 && |q - [9]| > 0 || true || |q - [9]| > 0) then { q[0] *= X; }",
            "10000",
        ),
    ],
)
def test_meaning(syntax, statement, output):
    source = loads(f"{ALL} :: {statement}", syntax=syntax)
    assert source.run("00000") == source.compile(5).run("00000") == {output: 1}


@pytest.mark.parametrize(
    ("gate", "output"),
    [
        ("Ph(pi/3)", {"1": cmath.exp(1j * math.pi / 3)}),
        ("RX(pi)", {"0": -1j}),
        ("Rot[lambda k: k*pi](|q|)", {"0": -1}),
        ("RZ(1)", {"1": cmath.exp(0.5j)}),
        ("Y", {"0": -1j}),
        ("SDG", {"1": -1j}),
    ],
)
def test_gates(gate, output):
    assert loads(f":: q[1] *= {gate};").run("1") == pytest.approx(output)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2**2", -4),
        ("2**-x", 0.125),
        ("2**x**2/512", 1),
        ("pi*pi/pi - 1/x", math.pi - 1 / 3),
        ("pi**2/4", math.pi**2 / 4),
        ("1/(1+pi)", 1 / (1 + math.pi)),
        ("2**0.5", math.sqrt(2)),
        ("1.5e-3*pi", 0.0015 * math.pi),
        ("0**0", 1),
    ],
)
def test_angles_are_as_in_python(text, value):
    assert float(formula(text).at(3)) == pytest.approx(value)


def test_decimal_multiples_of_pi_are_exact():
    assert formula("0.25*pi").at().eighths == formula("pi*(0.1 + 0.15)").at().eighths == 1


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (program("paper/pairs.pbp"), (True, 1, True, True, 1)),
        (program("paper/qft.pbp"), (True, 1, True, True, 2)),
        (program("paper/sum3.pbp"), (True, 1, True, True, 4)),
        (program("paper/rec.pbp"), (True, 1, False, False, 1)),
        (program("bench/compare.foq"), (True, 1, False, False, 1)),
        (program("cases/integer_argument.foq"), (True, 1, False, False, 1)),
        (program("cases/ladder.foq"), (True, 0, True, True, 0)),
        (load(ROOT / "examples/pairs.mlir"), (True, 1, True, True, 1)),
        (loads("decl f(q) { call f(q^-); } :: call f(q);"), (True, 1, False, False, 1)),
        (loads("decl f(q) { call f(q-[1,2]); call f(q-[2,1]); } ::"), (True, 2, True, False, 1)),
        (
            loads("decl f(q) { call g(q); } decl g(q) { call f(q-[1]); } ::"),
            (False, 1, True, False, 1),
        ),
    ],
)
def test_classes(source, expected):
    report = source.check()
    assert (report.well_founded, report.width, report.basic, report.pbp, report.rank) == expected
    assert bool(report.reasons) != report.pbp


def test_a_cycle_needs_only_one_shrinking_call():
    source = loads("decl f(q) { q[1] *= X; call g(q); } decl g(q) { call f(q-[1]); } :: call f(q);")
    assert source.compile(3).run("000") == {"111": 1}


HAND_WRITTEN = """
pbp.program(q) {{
  pbp.main(%q) {{
    %a = arith.constant -7 : index
    %b = arith.constant 2 : index
    %eight = arith.constant 8 : index
    %value = arith.{} %a, %b : index
    %shifted = arith.addi %value, %eight : index
    %low = pbp.half %q
    %below = arith.cmpi slt, %a, %b : index
    %set = arith.select %below, %q, %low : !pbp.set
    %target = pbp.qubit %set[%shifted]
    pbp.gate x %target
  }}
}}
"""


@pytest.mark.parametrize(
    ("operation", "value"),
    {"divsi": -3, "remsi": -1, "floordivsi": -4, "ceildivsi": -3, "minsi": -7, "xori": -5}.items(),
)
def test_arith_in_hand_written_procedures(operation, value):
    source = loads(HAND_WRITTEN.format(operation), syntax="mlir")
    output = "".join(str(int(position == value + 8)) for position in range(1, 9))
    assert source.run("0" * 8) == source.compile(8).run("0" * 8) == {output: 1}


def test_unsigned_arithmetic_is_refused():
    source = loads(HAND_WRITTEN.format("divui"), syntax="mlir")
    with pytest.raises(PBPError, match=r"<string>:7:5: error: this 'arith\.divui' cannot"):
        source.compile(8)
    with pytest.raises(PBPError, match=r"arith\.divui"):
        interpreter_for(source, [8])


SAVED = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: f"// café – naïve…\n{text}".encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "typeset": lambda text: text.replace("->", "→").replace("-", "−").replace("*=", "×=").encode(),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("name", ["paper/qft.pbp", "bench/sum3.foq", "paper/pairs.mlir"])
def test_files_as_people_save_them(form, name, tmp_path):
    path = tmp_path / path_of(name).name.upper()
    path.write_bytes(SAVED[form](path_of(name).read_text()))
    assert load(path).compile(5).qasm3() == program(name).compile(5).qasm3()


@pytest.mark.parametrize("text", [":: q[1] *= X; /* q[1] *= X;", ":: /* a */ /* skip; // b\n"])
def test_an_unclosed_comment_is_refused(text):
    with pytest.raises(PBPError, match="never closed"):
        loads(text)


@pytest.mark.parametrize("angle", ["λx.π/2**(x-1)", "λx.2*π/2**x", "λ x . π/2", "λx..25*x*π"])
def test_the_notation_of_the_paper(angle):
    source = loads(f"decl ⊕(q̄) {{ q̄[-1] *= Ph[{angle}](|q̄|); }} :: call ⊕(q);")
    stored = loads(str(source.module), syntax="mlir")
    assert source.run("01") == stored.compile(2).run("01") == pytest.approx({"01": 1j})


def test_an_accent_may_be_a_character_of_its_own():
    assert loads("decl f(\u0101) { a\u0304[1] *= X; } :: call f(q);").run("0") == {"1": 1}


@pytest.mark.parametrize("syntax", ["pbp", "foq"])
@pytest.mark.parametrize("k", [2**63 - 1, 2**63, 2**4095])
def test_long_constants(syntax, k):
    source = loads(f":: if {k} - {k - 1} = 1 && -{k} < 0 then {{ q[1] *= X; }}", syntax=syntax)
    assert source.compile(2).run("00") == {"10" if syntax == "pbp" else "01": 1}
    with pytest.raises(PBPError, match="out of range"):
        loads(f":: q[{k}] *= X;", syntax=syntax).compile(2)


@pytest.mark.parametrize(
    ("body", "needed"),
    [
        ("if |c| = 0 then { t[1] *= X; }", "c"),
        ("if |t| > 0 && |c| >= 0 then skip; else t[1] *= X;", "t"),
        ("if !(|c| + 1 > 1) then { call f(c - [1], t); }", "c"),
        ("if |c| > 1 then skip; else if |c| = 1 then skip; else t[1] *= X;", "c"),
        ("if |t| = 2 && |c| < 1 then { t[1] *= X; }", "c"),
        ("if |c| = 0 || |t| = 0 then { t[1] *= X; }", "c"),
        ("if |c| > 0 then { t[1] *= X; } else skip;", None),
        ("if |c| <= 1 then { t[1] *= X; }", None),
        ("if |c - [1]| = 0 then { t[1] *= X; }", None),
        ("if |c| = 0 || |t| = 1 then { t[1] *= X; }", None),
        ("if |c| < 0 then { t[1] *= X; }", None),
    ],
)
def test_an_arm_that_needs_an_empty_parameter_gets_a_warning(body, needed):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PBPWarning)
        loads(f"decl f(c, t) {{ {body} }} :: call f(q^-, q^+);").compile(4)
    reasons = [warning.message.message.split(", but")[0] for warning in caught]
    assert reasons == [f"this arm never runs: it needs '{needed}' to be empty"] * bool(needed)


def test_an_ambiguous_dash_is_refused():
    with pytest.raises(PBPError, match="could stand for"):
        loads(":: q[|q|—1] *= H;")


def test_syntax_is_guessed_only_when_certain(tmp_path):
    path = tmp_path / "program.txt"
    for text, output in [
        (":: q[1] *= X;", "10"),
        (":: define q; :: q[0] *= H; q[0] *= H; q[1] *= X;", "01"),
    ]:
        path.write_text(text)
        assert load(path).run("00") == pytest.approx({output: 1})
    path.write_text(":: define q; :: q[1] *= X;")
    with pytest.raises(PBPError, match="cannot tell"):
        load(path)


def nested(depth):
    return f":: {'if true then { ' * depth}q[1] *= X;{' }' * depth}"


def test_nesting_up_to_the_limit_works():
    source = loads(nested(limits.NESTING - 1))
    assert source.run("0") == source.compile(1).run("0") == {"1": 1}


@pytest.mark.parametrize(
    ("text", "n", "message"),
    [
        (nested(5000), 1, "nesting"),
        (f":: q[{'(' * 5000}1{')' * 5000}] *= X;", 1, "nesting"),
        (f":: q[1] *= Ph({'-' * 5000}1);", 1, "at most 200 operators"),
        (":: q[1] *= Ph(2**2**2**2**2**2);", 1, "65,536 bits"),
        (":: q[1] *= Ph(1e99999999);", 1, "65,536 bits"),
        (":: q[1] *= Ph(10**400);", 1, "too large"),
        (":: q[1] *= Ph((-1)**0.5);", 1, "not a real number"),
        (f":: q[{'9' * 5000}] *= X;", 1, "14,000 bits"),
        ("decl f[x](q) { call f[x+x](q - [1]); } :: call f[1](q);", 15000, "14,000 bits"),
        (":: skip;" + " " * limits.SOURCE_BYTES, 1, "longer than the limit"),
        (":: skip;", limits.QUBITS + 1, "above the limit"),
    ],
    ids=range(11),
)
def test_limits(text, n, message):
    with pytest.raises(PBPError, match=message):
        loads(text).compile(n)


@pytest.mark.parametrize(
    ("limit", "action"),
    [
        ("INSTANCES", lambda source: source.compile(200)),
        ("UNFOLDED_OPS", lambda source: source.compile(12)),
        ("AMPLITUDES", lambda source: source.run("0" * 8)),
        ("AMPLITUDES", lambda source: source.compile(8).run("0" * 8)),
        ("INTERPRETER_STEPS", lambda source: source.run("0" * 8)),
        ("SIMULATOR_UPDATES", lambda source: source.compile(8, basis="cx").run("0" * 8)),
        ("SIMULATED_QUBITS", lambda source: source.run("0" * 101)),
        ("DRAWN_GATES", lambda source: source.compile(20).draw()),
    ],
)
def test_limits_on_work(limit, action, monkeypatch):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(PBPError, match=r"limit.* 100\b"):
        action(program("paper/qft.pbp"))
