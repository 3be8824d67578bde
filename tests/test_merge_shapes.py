"""What `pbp_passes.merge` promises beside a right circuit: order, size, depth and few controls."""

from itertools import groupby

import pytest
from xdsl.parser import Parser

from pbp_dialect.errors import TooLargeError
from pbp_dialect.qgate import AllocOp, ComputeOp, GateOp, ReleaseOp, UncomputeOp
from pbp_passes.compile import CompilePass
from pbp_passes.merge import MergePass
from pbp_passes.options import STRATEGIES, OptionError
from pbp_passes.specialize import SpecializePass
from pbp_tools import Circuit, PBPError, loads
from support import assert_implements, program
from test_merge_steps import CONTEXT

pytestmark = pytest.mark.filterwarnings("ignore::pbp_tools.PBPWarning")


def merged(source, *sizes, **options):
    module = source.module.clone()
    SpecializePass(sizes).apply(CONTEXT, module)
    MergePass(**options).apply(CONTEXT, module)
    return module


def ops(source, *sizes, **options):
    return list(merged(source, *sizes, **options).body.block.first_op.body.block.ops)


def outline(circuit):
    """`[` for a stretch that sets flags, `g` for one of gates, and `]` for one that clears them."""
    signs = {AllocOp: "[", ComputeOp: "[", GateOp: "g", UncomputeOp: "]", ReleaseOp: "]"}
    return "".join(sign for sign, _ in groupby(signs[type(op)] for op in circuit))


def most_live(circuit):
    live = most = 0
    for op in circuit:
        live += (type(op) is AllocOp) - (type(op) is ReleaseOp)
        most = max(most, live)
    return most


COUNTER = loads("""
    decl f[k](q) {
      q[-1] *= Ph[lambda x: pi/2**x](k);
      if |q| > 2 then {
        qcase q[1, 2] of { 00 -> call f[k](q - [1, 2]); 11 -> call f[(k + 1) % 3](q - [1, 2]); }
      }
      q[-1] *= H;
    }
    :: call f[1](q);
""")


def test_a_level_is_anchored_together_and_undone_in_mirror_order():
    circuit = ops(COUNTER, 9)
    assert outline(circuit) == "g" + "[g" * 4 + "]g" * 4
    computes = [op for op in circuit if type(op) is ComputeOp]
    assert [op.compute for op in circuit if type(op) is UncomputeOp] == computes[::-1]


def test_a_body_that_is_ready_early_waits_for_its_level():
    source = loads("""
        decl end(q) { q[1] *= H; q[2] *= T; }
        decl f(q) {
          q[-1] *= S;
          if |q| > 2 then {
            qcase q[1, 2] of { 00 -> call f(q - [1, 2]); 11 -> call f(q - [1, 2]); }
          }
        }
        :: qcase q[1, 2] of {
          00 -> call f(q - [1, 2]);
          01 -> call end(q - [1, 2, 3, 4, 5, 6]);
          10 -> call end(q - [1, 2, 3, 4, 5, 6]);
        }
    """)
    assert outline(ops(source, 8)) == "[g[g[g]"


def test_a_private_tree_goes_depth_first():
    source = loads("""
        decl f[k](q) {
          q[-1] *= Ph[lambda x: pi/2**x](k);
          if |q| > 1 then {
            qcase q[1] of { 0 -> call f[2*k](q - [1]); 1 -> call f[2*k + 1](q - [1]); }
          }
        }
        :: call f[1](q);
    """)
    assert most_live(ops(source, 7)) <= 5


SCATTERING = {
    "both ends": (
        """decl f(q) {
             if |q| > 2 then qcase q[1] of { 0 -> call f(q - [1, 2]); 1 -> call f(q - [1, -1]); }
             else q[1] *= H;
           } :: call f(q);""",
        [112],
    ),
    "copies that are cheaper than their swaps": (
        """decl g(a) { a[1] *= T; call g(a - [1]); }
           decl f(q, r) { qcase q[1] of { 0 -> call f(q - [1], r - [-1]); 1 -> call g(r); } }
           :: define q r; :: call f(q, r);""",
        [96, 96],
    ),
}


@pytest.mark.parametrize("name", SCATTERING)
def test_auto_permutes_where_copies_would_break_the_bound_on_depth(name):
    text, sizes = SCATTERING[name]
    auto, always = (ops(loads(text), *sizes, permute=permute) for permute in ("auto", "always"))
    assert len(auto) == pytest.approx(len(always), rel=0.01)


@pytest.mark.parametrize("name", SCATTERING)
@pytest.mark.parametrize("divisor", [2, 8])
def test_auto_keeps_the_copies_while_they_are_not_much_deeper(name, divisor):
    text, sizes = SCATTERING[name]
    sizes = [size // divisor for size in sizes]
    auto, always = (ops(loads(text), *sizes, permute=permute) for permute in ("auto", "always"))
    assert sum(type(op) in (GateOp, ComputeOp) for op in auto) < sum(
        type(op) in (GateOp, ComputeOp) for op in always
    )


HELPERS = """
    decl sweep(a) { if |a| > 1 then { CNOT(a[1], a[2]); call sweep(a - [1]); } }
    decl spin(a) { a[1] *= H; a[1] *= T; call spin(a - [1]); }
    decl turn(a) { within { a[1] *= H; } apply { a[1] *= T; call turn(a - [1]); } }
"""
ARMS = {
    "through both arms": (
        "within { a[2] *= H; } apply { call f(a - [1], c); }",
        "within { CNOT(a[2], a[3]); } apply { call f(a - [1, 2], c); }",
    ),
    "through one arm": (
        "call f(a - [1], c);",
        "within { a[2] *= H; } apply { call f(a - [1], c); }",
    ),
    "with scratch": (
        "within w[1] { TOF(a[2], c[1], w[1]); } apply { call f(a - [1, 2], w); }",
        "within w[1] { CNOT(a[2], w[1]); } apply { call f(a - [1, 2], w); }",
    ),
    "a call to undo": (
        "call f(a - [1], c);",
        "within { call sweep(a - [1]); } apply { a[2] *= T; }",
    ),
    "calls in both regions": (
        "call f(a - [1], c);",
        "within { call sweep(a - [1]); } apply { call spin(a - [1]); }",
    ),
    "entered at every level": ("call f(a - [1], c);", "call turn(a - [1]);"),
}


def recursion(name):
    zero, one = ARMS[name]
    return loads(f"""{HELPERS}
        decl f(a, c) {{
          if |a| > 2 then qcase a[1] of {{ 0 -> {zero} 1 -> {one} }} else CNOT(c[1], a[1]);
        }}
        :: call f(q - [1], q[1]);
    """)


@pytest.mark.parametrize("name", ARMS)
def test_size_follows_time_through_within(name):
    source = recursion(name)
    small, large = (len(ops(source, n)) / source.check(n).time for n in (24, 72))
    assert large <= 1.3 * small < 30
    assert_implements(source.compile(8, basis="cx"), source)


def test_a_long_first_region_is_not_copied_for_each_short_second_one():
    source = loads(f"""{HELPERS}
        decl g[k](a) {{
          if |a| > 2 then qcase a[1, 2] of {{ 00, 01, 10 -> call g[k](a - [1, 2]); }}
          else a[1] *= RY(k);
        }}
        decl f(q, a, b) {{
          qcase q[1] of {{
            0 -> call f(q - [1], a, b);
            1 -> within {{ call sweep(a); }} apply {{ call g[|q|](b); }}
          }}
        }}
        :: define q a b; :: call f(q, a, b);
    """)
    small, large = (len(ops(source, n, n, 11)) for n in (40, 80))
    assert large < 2.1 * small
    assert_implements(source.compile((3, 8, 7), basis="cx"), source, 32)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_control_reaches_only_the_second_region(strategy):
    source = loads(f"""{HELPERS}
        :: qcase q[1] of {{
          0 -> within {{ call spin(q - [1]); }} apply {{ q[2] *= Z; }}
          1 -> within {{ q[2] *= H; }} apply {{ call sweep(q - [1]); }}
        }}
    """)
    gates = [op for op in ops(source, 5, strategy=strategy) if type(op) is GateOp]
    assert [op.states.data for op in gates if op.gate.data.kind == "h"] == [""] * 10
    assert_implements(source.compile(5, strategy=strategy), source)


def test_a_within_around_a_recursion_that_merges_needs_no_control():
    source = loads("""
        decl f(a) {
          if |a| > 2 then within { a[-1] *= H; } apply {
            qcase a[1, 2] of { 00 -> call f(a - [1, 2]); 11 -> call f(a - [1, 2]); }
          } else a[1] *= T;
        }
        :: call f(q);
    """)
    gates = [op for op in ops(source, 9) if type(op) is GateOp]
    assert [op.states.data for op in gates if op.gate.data.kind == "h"] == [""] * 8


def test_registers_may_be_empty():
    [phase] = ops(loads(":: define a b; :: phase(pi/4);"), 0, 0)
    assert phase.gate.data.kind == "gphase"
    assert ops(loads(":: define a b; :: skip;"), 0, 2) == []


def test_a_refusal_leaves_the_program_as_it_was():
    module = program("cases/many_subsets.foq").module
    SpecializePass((600,)).apply(CONTEXT, module)
    before = str(module)
    with pytest.raises(TooLargeError):
        MergePass(max_gates=60_000).apply(CONTEXT, module)
    assert str(module) == before


def test_max_gates_counts_what_was_emitted_before_a_stop():
    module = merged(program("paper/pairs.pbp"), 21, steps=20)
    with pytest.raises(TooLargeError, match="at least"):
        MergePass(max_gates=30).apply(CONTEXT, module)


def test_pbp_compile_finishes_a_half_merged_program():
    source = program("paper/pairs.pbp")
    module = merged(source, 7, strategy="in-width", steps=4)
    CompilePass(basis="cx").apply(CONTEXT, module)
    assert_implements(Circuit(module), source)


@pytest.mark.parametrize("steps", [-1, True, 1.5])
def test_steps_is_a_count(steps):
    with pytest.raises(OptionError, match="steps must be"):
        MergePass(steps=steps)


def test_jobs_that_wait_for_each_other_are_an_error():
    text = """
        pbp.merging(q[%q0]) strategy "merge" permute "auto" {
          pbp.batch {
            %0 = pbp.job enter @f on <0:1>
            %1 = pbp.job enter @f on <0:1> for %0
          }
        } instances {
          pbp.instance @f wires 1 family 0 { pbp.apply h 0 }
        }
    """
    with pytest.raises(PBPError, match="wait for each other"):
        MergePass().apply(CONTEXT, Parser(CONTEXT, text).parse_module())
