"""Which calls `pbp-simplify` finds cheaper to inline than to merge."""

import pytest
from xdsl.pattern_rewriter import PatternRewriteWalker

from pbp_dialect import runs
from pbp_passes.simplify.rules import InlineBody
from pbp_passes.simplify.words import Words, calls_in
from pbp_passes.specialize import specialize
from pbp_tools import loads
from support import assert_implements

WORDS = """
    decl paulis[k](d) { for i in 1..k { d[1] *= X; } }
    decl turn[k](d) { d[1] *= RY(k + 1); d[2] *= H; }
    decl cnot(d) { CNOT(d[1], d[2]); d[3] *= Z; }
    decl toffoli(d) { TOF(d[1], d[2], d[3]); }
    decl twice[k](d) { if k = 0 then d[1] *= X; else { call twice[k - 1](d); call twice[k - 1](d); } }
    decl chain(a, d) { d[1] *= H; qcase a[1] of { 1 -> call chain(a - [1], d); } }
    decl table(a, d) { qcase a as i { call turn[i](d); } }
    decl nested(a, d) { qcase a[1] as i { call half[i](a - [1], d); } }
    decl half[k](a, d) { qcase a as i { call turn[8 * k + i](d); } }
"""  # noqa: E501


def analysed(main, n=4):
    program, _ = specialize(loads(f"{WORDS} :: define a d; :: {main}").op, (n, 3))
    return program, Words({op: calls_in(op) for op in reversed(list(program.instances()))})


def procedure(instance_name):
    return instance_name.replace("[", "(").partition("(")[0]


@pytest.mark.parametrize(
    ("main", "inlined"),
    [
        ("call paulis[12](d);", ["paulis"]),
        ("call turn[1](d);", []),
        ("call cnot(d);", []),
        ("call twice[40](d);", []),
        ("call table(a, d);", ["turn"] * 16),
        ("call table(a, d); call turn[3](d);", ["turn"] * 16),
        ("call nested(a, d);", ["half"] * 2),
        ("qcase a[1, 2, 3, 4] of { 0000 -> call turn[0](d); 0110 -> call turn[1](d); }", []),
        ("qcase a[1] of { 1 -> for k in 1..5 { qcase a[2] as i { call turn[2*k + i](d); } } }", []),
        ("qcase a as i { call turn[i % 2](d); }", []),
        ("qcase a as i { call paulis[100 + i % 2](d); }", []),
    ],
    ids=[
        "long Pauli word",
        "rotations",
        "Pauli gates with a control",
        "word that doubles",
        "table",
        "table that shares an entry",
        "table of tables",
        "sparse table",
        "two address bits",
        "repeated rotations",
        "repeated long words",
    ],
)
def test_what_is_inlined(main, inlined):
    assert [procedure(call.callee.data) for call in analysed(main)[1].calls()] == inlined


SHARING = """
    decl w(q) {{ {gates} call w(q - [1]); }}
    decl t(q) {{
      if |q| > 3 then {{ qcase q[1, 2, 3] of {{
        000 -> q[-1] *= NOT; 001 -> q[-1] *= Y; 010 -> q[-1] *= Z; 011 -> q[-1] *= H;
        100 -> q[-1] *= S;   101 -> q[-1] *= T; 110 -> q[-1] *= Sdg; 111 -> call w(q - [1, 2, 3]);
      }} }}
    }}
    decl f(q) {{ qcase q[1] of {{ 0 -> call f(q - [1]); 1 -> call {leaf}(q - [1]); }} }}
    :: {before} call f(q);
"""


@pytest.mark.parametrize("leaf", ["t", "w"])
@pytest.mark.parametrize("gates", ["q[-1] *= H; q[-1] *= T;", "q[1] *= X; q[-1] *= Z;"])
def test_a_word_that_many_share_is_not_copied_for_each(gates, leaf):
    source = loads(SHARING.format(gates=gates, leaf=leaf, before=""))
    small, large = (source.compile(n).stats().gates for n in (48, 144))
    assert large < 3.5 * small
    assert_implements(source.compile(7, basis="cx"), source)


def test_other_calls_do_not_pay_for_the_copies_of_a_word():
    many = "for i in 1..400 { call w(q[1]); }"
    text = SHARING.format(gates="q[1] *= X; q[-1] *= Z;", leaf="w", before=many)
    program, _ = specialize(loads(text).op, (64,))
    words = Words({op: calls_in(op) for op in reversed(list(program.instances()))})
    assert max(runs.length(call.wires.data) for call in words.calls()) == 4


def test_a_word_has_no_toffoli_and_few_address_bits():
    _, words = analysed("call toffoli(d); call chain(a, d);", n=30)
    assert [*map(procedure, words.bodies)] == ["chain"] * 20


def test_the_pattern_leaves_other_calls():
    program, words = analysed("call toffoli(d); call turn[0](d);")
    PatternRewriteWalker(InlineBody(words.bodies)).rewrite_region(program.body)
    assert [op.name for op in program.main.block.ops] == ["pbp.enter", "pbp.apply", "pbp.apply"]
