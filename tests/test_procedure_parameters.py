"""Procedures as parameters: their meaning, misuse, classes and the size of their circuits."""

import cmath
import warnings

import pytest

from pbp_dialect import limits
from pbp_tools import PBPError, load, loads
from support import assert_implements, interpreter_for
from test_additions import outputs

HEAD = """use std;
decl twice[@f](q) { call f(q); call f(q); }
decl undo[@f](q) { uncall f(q); }
decl both[@f, @g](q) { call f(q); call g(q); }
decl each[@f, t](q) { for k in t { call f[k](q); } }
decl with[@f, k](q) { call twice[@f[k]](q); }
decl halves[@f](q) { call f(q^-, q^+); }
decl one(q) { call add_const[1](q); }
decl four(q) { call twice[@twice[@one]](q); }
"""


@pytest.mark.parametrize(
    ("statement", "value"),
    [
        ("call twice[@add_const[3]](q);", 6),
        ("uncall twice[@add_const[3]](q);", -6),
        ("uncall undo[@twice[@undo[@one]]](q);", -2),
        ("call twice[@four](q);", 8),
        ("call both[@both[@both[@one, @four], @four], @twice[@one]](q);", 11),
        ("call each[@add_const, [1, 5, 20]](q);", 26),
        ("call with[@add_const, 7](q); call with[@with[@add_const], 1](q);", 18),
        ("q ^= 0b011000; call halves[@add](q);", 0b011011),
        ("let f = @add_const[9]; let one = @twice[@f]; let f = 1; call one(q); q ^= f;", 19),
        ("call twice[@one](q[2..1]); call halves[@add](q[1]);", 0),
    ],
)
def test_meaning(statement, value):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert outputs(f"{HEAD} :: {statement}", "000000") == {f"{value % 64:06b}": 1}


def test_a_parameter_hides_a_procedure_and_not_a_number():
    text = """
    const f = 2; decl f(q) { q[1] *= X; } decl g(q) { q[3] *= X; }
    decl h[@f](q) { call f(q); q[f] *= X; }
    :: call h[@g](q);
    """
    assert outputs(text, "000") == {"011": 1}


def test_a_real_keeps_its_type_through_a_parameter():
    text = f"""{HEAD} decl turn[x](q) {{ let h = x / 2; phase(h); }}
    :: call with[@turn, 1.0](q); call with[@turn, 1](q); call twice[@turn[5]](q);"""
    assert outputs(text, "0") == pytest.approx({"0": cmath.exp(5j)})


def test_a_file_may_pass_its_private_procedure(tmp_path):
    (tmp_path / "lib.foq").write_text("decl _x(q) { q[0] *= X; } decl f[@g](q) { call g[@_x](q); }")
    main = 'use "lib.foq"; decl _x[@h](q) { call h(q - [1]); } :: call f[@_x](q);'
    (tmp_path / "main.pbp").write_text(main)
    assert load(tmp_path / "main.pbp").compile(2).run("00") == {"01": 1}
    (tmp_path / "main.pbp").write_text('use "lib.foq"; :: call f[@_x](q);')
    with pytest.raises(PBPError, match="1:26: error: unknown procedure '_x'"):
        load(tmp_path / "main.pbp")


@pytest.mark.parametrize(
    ("statement", "column", "message"),
    [
        ("call twice[@add](q);", 12, "'std.add' takes 2 sets, but is given 1 set"),
        ("call twice[@add_const](q);", 12, "takes 1 integer and 1 set, but is given 1 set"),
        (
            "call twice[@add_const[1, 2]](q);",
            12,
            "takes 1 value in square brackets, but is given 2",
        ),
        ("call with[@one, 1](q);", 11, "takes 0 values in square brackets, but is given 1"),
        ("call with[@twice, 1](q);", 11, "takes a procedure where it is given an integer"),
        ("call twice[3](q);", 1, "takes a procedure where it is given an integer"),
        ("call add_const[@one](q);", 1, "takes an integer where it is given a procedure"),
        ("call twice(q);", 1, "takes 1 value and 1 set, but is given 1 set"),
        ("call twice[one](q);", 12, "(?s)unknown name 'one'.*passed as @one"),
        ("call twice[@none](q);", 12, "unknown procedure 'none'"),
        ("q ^= @one + 1;", 6, "found a procedure"),
        ("let t = [@one];", 10, "found a procedure"),
        ("phase(@one);", 7, "found a procedure"),
    ],
)
def test_misuse_is_located_without_a_size(statement, column, message):
    with pytest.raises(PBPError, match=message) as caught:
        loads(f"{HEAD}::\n{statement}").check()
    assert caught.value.location[1:] == (11, column)


@pytest.mark.parametrize(
    ("wrong", "message"), [("f(q, q[2..1])", "given 2 sets"), ("f[1](q)", "takes 0 values")]
)
def test_a_call_that_fits_only_sometimes_is_checked_where_it_runs(wrong, message):
    text = f"""decl x(q) {{ q *= X; }}
    decl g[@f](q) {{ if |q| = 1 then {{ call f(q); }} else {{ call {wrong}; }} }}
    :: call g[@x](q);"""
    assert outputs(text, "0") == {"1": 1}
    for run in (lambda: loads(text).check(2), lambda: interpreter_for(loads(text), [2])):
        with pytest.raises(PBPError, match=f"2:59: .*{message}"):
            run()


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("call f[@twice[@g]](q);", "no call in the cycle f -> f shrinks"),
        ("if true then { call g(q); call f[@both[@g, @g]](q); }", "passed in each other"),
        ("call undo[@f[@undo[@g]]](q);", "passed in each other"),
        ("call undo[@f[@g]](q);", "changes nothing"),
    ],
)
def test_endless_specialisation_is_refused(body, message, monkeypatch):
    monkeypatch.setattr(limits, "NESTED_PROCEDURES", 1500)
    monkeypatch.setattr(limits, "NESTED_CALLS", 5000)
    source = loads(f"{HEAD} decl f[@g](q) {{ {body} }} :: call f[@one](q);")
    with pytest.raises(PBPError, match=f"10:.*endless recursion.*{message}|{message}") as caught:
        source.check(1)
    assert len(str(caught.value)) < 1500
    with pytest.raises(PBPError, match="endless recursion"):
        interpreter_for(source, [1])


def test_the_ways_of_passing_procedures_are_limited(monkeypatch):
    monkeypatch.setattr(limits, "PASSED_PROCEDURES", 1000)
    names = [f"@g{i}" for i in range(12)]
    turned, swapped = ", ".join(names[1:] + names[:1]), ", ".join(names[1::-1] + names[2:])
    text = f"""decl x(q) {{}}
    decl f[{", ".join(names)}](q) {{ call f[{turned}](q - [1]); call f[{swapped}](q - [1]); }}
    :: call f[{", ".join(["@x"] * 12)}](q);"""
    with pytest.raises(PBPError, match=r"2:10: .*ways of passing procedures"):
        loads(text).check()


PAIRS = """
decl step[@rest](q) {
  if |q| >= 2 then { qcase q[1,2] of { 00, 11 -> call rest(q - [1,2]); } } else { q[1] *= NOT; }
}
"""
RECURSIONS = {
    "decl pairs(q) { call step[@pairs](q); }": "pairs",
    "decl fix[@f](q) { call f[@fix[@f]](q); }": "fix[@step]",
    """decl pass[@f](q) { call f(q); }
    decl grow[@f](q) { qcase q[1] of {
      0 -> call grow[@pass[@f]](q - [1]); 1 -> call pass[@grow[@pass[@f]]](q - [1]); }
      if |q| = 1 then { call f(q); } }
    decl h(q) { q *= H; }""": "grow[@h]",
}


@pytest.mark.parametrize("strategy", ["merge", "per-family"])
@pytest.mark.parametrize("declarations", RECURSIONS, ids=RECURSIONS.values())
def test_recursion_through_a_parameter_merges(declarations, strategy):
    source = loads(f"{PAIRS} {declarations} :: call {RECURSIONS[declarations]}(q);")
    assert_implements(source.compile(7, strategy=strategy), source)
    small, large = (source.compile(n, strategy=strategy).stats().gates for n in (41, 81))
    assert 0 < large < 2.3 * small


def test_a_passed_procedure_shares_the_instance_of_a_call_by_name():
    text = f"{HEAD} :: qcase q[1] of {{ 0 -> call %s(q - [1]); 1 -> call qft(q - [1]); }}"
    passed, named = (loads(text % name).compile(6).stats() for name in ("undo[@undo[@qft]]", "qft"))
    assert passed.gates == named.gates


@pytest.mark.parametrize(
    ("declarations", "well_founded", "width", "rank"),
    [
        ("decl f(q) { call twice[@f](q - [1]); }", False, 2, 1),
        ("decl f[@g](q) { call g(q - [1]); } decl h(q) { call f[@h](q - [1]); }", True, 1, 1),
        ("decl f(q) { call twice[@g](q); } decl g(q) { call twice[@h](q); }"
         "decl h(q) {}", True, 0, 0),
        ("decl f[@g](q) { call g(q); call f[@g](q - [1]); } decl h(q) { call f[@f[@k]](q); }"
         "decl k(q) {}", True, 1, 2),
    ],
)  # fmt: skip
def test_classes(declarations, well_founded, width, rank):
    twice = "decl twice[@f](q) { call f(q); call f(q); }"
    report = loads(f"{twice} {declarations} :: skip;").check()
    assert (report.well_founded, report.width, report.rank) == (well_founded, width, rank)
    assert not report.basic
    assert "a procedure as a parameter" in report.reasons["core"].message


@pytest.mark.parametrize(
    "statement",
    [
        "qcase q[1..3] as i { q[4..-1] ^= pow(K, i, 2 ** 37 - 1) + gcd(i, 6); }",
        "call add(q[21..-1] ++ q[K], q[20] ++ q[1..K - 1] ++ q[K + 1..19]);",
        "for row in [[abs(v) for v in r] for r in [[1, -K], [9]]] { CNOT(q[row[-1]], q[40]) }",
        "call maybe[K](q[2..1], q);",
        "let g = @with[@add_const, K]; uncall g(q);",
    ],
)
def test_each_construct_is_proved(statement):
    text = f'{HEAD} decl maybe[k](a?, b) {{ require k > |a|, "no"; b ^= k; }} :: {statement}'
    source, other = (loads(text.replace("K", k)) for k in "35")
    assert source.verify(source.compile(40), prove=True)
    assert source.verify(other.compile(40), prove=True).failing_input is not None
