"""
`blocks=keep`: kept circuits equal their programs, and count as they do written out.
`PBP_PROGRAMS=3000` is the long run.
"""

import os
from dataclasses import replace
from random import Random

import pytest
from xdsl.context import Context

from pbp_dialect.analysis import loops
from pbp_dialect.errors import TooLargeError
from pbp_passes.blocks import outline
from pbp_passes.blocks.inline import InlinePass
from pbp_tools import Circuit, PBPError, loads
from pbp_tools.api import parse
from pbp_tools.frontend.source import Source
from random_arms import RandomArms
from random_language import RandomExtendedProgram
from random_loops import RandomLoops
from random_programs import RandomProgram
from support import assert_implements, assert_in_basis

PROGRAMS = int(os.environ.get("PBP_PROGRAMS", 20))
BATCH = 10
MAX_GATES = 2500
OPTIONS = {
    "strategy": ["merge"] * 7 + ["in-depth", "in-width", "per-family"],
    "permute": ["always", "auto"],
    "basis": ["native", "cx", "cx", "toffoli"],
    "optimize": [True, True, True, False],
    "uncompute": ["unitary", "measure"],
    "ancillas": [None] * 6 + [3, 6],
}
MEASURED = {"basis": "cx", "uncompute": "measure"}


def inlined(circuit):
    module = circuit.module.clone()
    InlinePass().apply(Context(), module)
    module.verify()
    return Circuit(module)


def assert_counts_as_inlined(circuit):
    kept, flat = circuit.stats(), inlined(circuit).stats()
    assert not flat.inexact
    assert kept.depth >= flat.depth
    assert kept.t_depth >= flat.t_depth
    assert replace(kept, depth=flat.depth, t_depth=flat.t_depth, inexact={}) == flat


def check(sample, seed, monkeypatch):
    """Gives whether the circuit had blocks."""
    random = Random(f"options {seed}")
    options = {name: random.choice(values) for name, values in OPTIONS.items()}
    monkeypatch.setattr(loops, "_WORTH_A_COUNT", random.choice([1, 1, 8]))
    for name, values in {
        "_LARGE": [1, 1, 5],
        "_HUGE": [2, 9, 99],
        "_GROUP_ROUNDS": [2, 64],
    }.items():
        monkeypatch.setattr(outline, name, random.choice(values))
    try:
        (source := loads(sample.text, syntax=sample.syntax)).check(sample.sizes)
    except PBPError:
        return False
    try:
        circuit = source.compile(sample.sizes, blocks="keep", max_gates=MAX_GATES, **options)
        stats = circuit.stats()
        assert source.count(sample.sizes, max_gates=MAX_GATES, **options).stats() == stats
        if stats.gates > MAX_GATES or not circuit.op.blocks:
            return False
        assert options["ancillas"] is None or stats.ancillas <= options["ancillas"]
        stored = Circuit(parse(Source.of_text("kept", str(circuit.module)), "mlir"))
        assert stored.stats() == stats
        assert_in_basis(circuit, options["basis"])
        assert_counts_as_inlined(circuit)
        assert_implements(random.choice([stored, inlined(circuit)]), source, terms=8)
    except TooLargeError:
        return False
    except Exception as error:
        error.add_note(f"seed {seed}, {sample.sizes}, {options}:\n{sample.text}")
        raise
    return True


@pytest.mark.parametrize("first", range(0, PROGRAMS // 2, BATCH))
def test_generated_loops(first, monkeypatch):
    seeds = range(first, first + BATCH)
    assert sum(check(RandomLoops(seed), seed, monkeypatch) for seed in seeds) >= 2


@pytest.mark.parametrize("draw", [RandomProgram, RandomExtendedProgram, RandomArms])
def test_other_generated_programs(draw, monkeypatch):
    assert sum(check(draw(seed), seed, monkeypatch) for seed in range(PROGRAMS // 4)) >= 1


def test_a_trillion_rounds_are_one_block():
    text = "use std; :: define a b; :: for i in 1..{} {{ call add(a, b); a[1] *= H; }}"
    one = loads(text.format(1)).compile((8, 8), **MEASURED).stats()
    circuit = loads(text.format(10**12)).compile((8, 8), blocks="keep", **MEASURED)
    stats = circuit.stats()
    assert (stats.t, stats.measurements) == (10**12 * one.t, 10**12 * one.measurements)
    assert stats.ancillas == one.ancillas
    assert stats.inexact == {"depth": "bound", "t_depth": "bound"}
    with pytest.raises(TooLargeError, match="written out, the circuit has"):
        circuit.run("00000000,00000000")


@pytest.mark.parametrize(
    ("loop", "t"),
    [
        ("for i in 1..1000001 { q[1] *= T; }", 1),
        ("for i in 1000000..1 by -1 { q[1] *= T; q[1] *= H; }", 10**6),
        ("for i in 1..3000 { if i > 1000 then { q[1] *= T; q[1] *= H; call f(q[2]); } }", 2000),
        ("for i in 1..1000000 { within { q[1] *= T; q[1] *= H; } apply { q[1] *= Ph(1); } }", 2),
    ],
)
def test_what_cancels_between_rounds_does(loop, t):
    circuit = loads(f"decl f(q) {{ q *= H; }} :: {loop}").compile(2, basis="cx", blocks="keep")
    assert circuit.stats().t == t
    assert len(str(circuit.module)) < 30_000


def test_a_loop_at_the_end_of_a_merged_recursion_runs_once():
    source = loads("""
        decl f(q) {
          if |q| > 1 then {
            qcase q[1] of { 0 -> call f(q - [1]); q[-1] *= Z; 1 -> call f(q - [1]); }
          } else { for i in 1..1000000 { q[1] *= RY(1); q[1] *= RZ(1); } }
        }
        :: call f(q);
    """)
    stats = source.compile(40, blocks="keep").stats()
    assert 2_000_000 < stats.gates < 2_001_000


def test_equal_loops_in_two_arms_merge():
    source = loads("""
        decl f(q) { q[1] *= RY(1); q[1] *= RZ(1); }
        :: qcase q[1, 2] of {
          00 -> for i in 1..100 { call f(q[3]); }
          11 -> q[3] *= H; for i in 1..100 { call f(q[3]); }
        }
    """)
    circuit = source.compile(3, blocks="keep")
    assert circuit.stats().rotations == 200
    assert_implements(circuit, source)


def test_recursion_that_doubles_is_counted():
    source = loads("""
        decl f[k](q) {
          if k = 0 then { q *= T; q *= H; } else { call f[k - 1](q); call f[k - 1](q); }
        }
        :: qcase q[1] of { 0 -> call f[50](q[2]); 1 -> call f[3](q[2]); }
    """)
    assert source.count(2).stats().gates // 2**51 == 1


def test_a_block_gets_the_ancillas_that_are_left():
    source = loads("""
        :: within w[2] { TOF(q[1], q[2], w[1]); TOF(q[2], q[3], w[2]); } apply {
          for i in 1..100 { q[8] *= H; qcase w[1], w[2], q[4, 5, 6, 7] of { 111111 -> q[8] *= T; } }
        }
    """)
    free = source.compile(8, basis="cx", blocks="keep").stats()
    circuit = source.compile(8, basis="cx", blocks="keep", ancillas=3)
    assert free.ancillas > circuit.stats().ancillas == 3
    assert_implements(circuit, source, terms=4)


def test_a_stored_circuit_is_lowered_with_its_blocks_or_without(call, tmp_path):
    (program := tmp_path / "p.pbp").write_text(
        ":: for i in 1..99 { q[1] *= H; TOF(q[1], q[2], q[3]); }"
    )
    stored, lowered = tmp_path / "kept.mlir", tmp_path / "lowered.mlir"
    assert call("pbp", "compile", program, "-n", 3, "--blocks", "keep", "-o", stored)[0] == 0
    for blocks, has_call in (("keep", True), ("inline", False)):
        call("pbp", "compile", stored, "--basis", "cx", "--blocks", blocks, "-o", lowered)
        text = lowered.read_text()
        assert ("qgate.call" in text) == has_call
        circuit = Circuit(parse(Source.of_text("lowered", text), "mlir"))
        assert_in_basis(circuit, "cx")
        assert_implements(circuit, loads(program.read_text()))


def test_a_caller_leaves_a_block_the_ancillas_that_it_needs():
    source = loads("""
        decl g(q) {
          for i in 1..70 {
            within w[2] { SWAP(w[1], q[1]); TOF(w[1], q[2], w[2]); SWAP(w[2], q[2]); }
            apply { CNOT(w[2], q[3]); w[1] *= S; }
            q[1] *= H;
          }
        }
        decl f(q) {
          if |q| > 4 then {
            qcase q[1] of {
              0 -> call f(q - [1]);
              1 -> q[-1] *= H; qcase q[2] of { 1 -> call f(q - [1, 2]); }
            }
          } else { call g(q); }
        }
        :: call f(q);
    """)
    with pytest.raises(TooLargeError, match=r"it fits with ancillas=3"):
        source.compile(12, blocks="keep", ancillas=2)
    for budget in 3, 5:
        circuit = source.compile(12, blocks="keep", ancillas=budget)
        assert circuit.stats().ancillas <= budget
        assert circuit.stats() == source.count(12, ancillas=budget).stats()
    assert_implements(circuit, source, terms=2)


def test_recomputing_keeps_the_blocks(call, tmp_path):
    (path := tmp_path / "kept.mlir").write_text("""
        qgate.circuit(q[%a, %b, %c, %d]) {
          %f = qgate.alloc
          %t = qgate.compute x %f ctrl(%a, %b)
          qgate.gate h %d ctrl(%f, %c)
          qgate.uncompute %t
          qgate.release %f
          qgate.call @turn(%d) times 3
        } blocks {
          qgate.circuit @turn(q[%x]) { qgate.gate t %x }
        }
    """)
    status, text, _ = call("pbp-opt", path, "-p", "qgate-recompute{ancillas=0}")
    stats = Circuit(parse(Source.of_text("recomputed", text), "mlir")).stats()
    assert (status, stats.ancillas, stats.t) == (0, 0, 3)
