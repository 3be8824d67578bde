"""What `qgate-lower` costs and keeps. That it is right is tested on dense circuits."""

import pytest
from xdsl.context import Context
from xdsl.dialects.builtin import FileLineColLoc, IntAttr, StringAttr
from xdsl.pattern_rewriter import GreedyRewritePatternApplier, PatternRewriteWalker

from dense_circuits import SWAP, H, T, X, Z, grown
from dense_oracle import FIRST_ANCILLA, Plain, Step, assert_equal, from_circuit, to_module
from pbp_dialect.errors import PBPError, TooLargeError, locate
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.netlist import Netlist
from pbp_dialect.qgate import ComputeOp
from pbp_passes.ancillas import ReuseAncillasPass
from pbp_passes.cancel import CancelPass
from pbp_passes.costs.scratch import most_ancillas
from pbp_passes.lower import LowerPass, lower
from pbp_passes.lower.rules import rules
from pbp_tools.targets.stats import statistics

FLAG = FIRST_ANCILLA
BASES = pytest.mark.parametrize("basis", ["toffoli", "cx"])
CIRCUITS = range(1, 60, 2)


def transformed(plain, *passes):
    module = to_module(plain)
    for each in passes:
        each.apply(Context(), module)
        module.verify()
    return module.body.block.first_op


def gate(kind, states, *wires):
    return Step("gate", wires, kind, states)


def pair(step, *body):
    return step._replace(op="compute", tag=step), *body, Step("uncompute", tag=step)


def with_ancilla(steps, flag=FLAG):
    return Step("alloc", (flag,)), *steps, Step("release", (flag,))


def joined(plain, basis="cx", *more):
    circuit = transformed(plain, LowerPass(basis, join=True, share_scratch=False), *more)
    assert_equal(plain, from_circuit(circuit))
    return circuit


def spelled(circuit):
    return [(step.op, step.gate, step.states, step.wires) for step in from_circuit(circuit).steps]


@pytest.mark.parametrize(
    ("kind", "controls", "is_pair", "cx", "t", "scratch"),
    [
        (X, 2, False, 6, 7, 0),
        (X, 3, False, 12, 15, 1),
        (X, 4, False, 18, 23, 1),
        (X, 5, False, 24, 31, 2),
        (Z, 1, False, 1, 0, 0),
        (Gate.spelled(Kind.PH, "pi"), 2, False, 6, 7, 0),
        (H, 1, False, 1, 2, 0),
        (Gate(Kind.S), 2, False, 8, 11, 1),
        (SWAP, 1, False, 8, 7, 0),
        (SWAP, 2, False, 14, 15, 1),
        (X, 1, True, 2, 0, 0),
        (X, 2, True, 6, 8, 0),
        (X, 3, True, 12, 16, 0),
        (X, 4, True, 24, 32, 1),
        (SWAP, 1, True, 10, 8, 0),
    ],
)
def test_the_cost_of_one_gate(kind, controls, is_pair, cx, t, scratch):
    wires = range(controls + 1 + (kind == SWAP))
    step = gate(kind, "10110"[:controls], *wires)
    plain = Plain(len(wires), pair(step) if is_pair else (step,))
    found = statistics(transformed(plain, LowerPass()))
    assert (found.cx, found.t, found.ancillas) == (cx, t, scratch)
    assert most_ancillas(list(transformed(plain).body.block.ops), "cx") == scratch
    assert most_ancillas(list(transformed(plain).body.block.ops), "native") == 0


@BASES
def test_the_pass_gives_what_the_stock_walker_makes_of_the_rules(basis):
    for plain in map(grown, CIRCUITS):
        module = to_module(plain)
        circuit = module.body.block.first_op
        PatternRewriteWalker(GreedyRewritePatternApplier(rules(basis))).rewrite_module(module)
        ours = transformed(plain, LowerPass(basis, share_scratch=False))
        assert spelled(ours) == spelled(circuit)


@BASES
def test_joining_saves_as_much_as_cancelling_afterwards(basis):
    for plain in map(grown, CIRCUITS):
        ours = statistics(transformed(plain, LowerPass(basis, join=True)))
        swept = statistics(transformed(plain, LowerPass(basis), CancelPass(), LowerPass(basis)))
        assert ours.cx <= swept.cx
        assert ours.t <= swept.t
        assert ours.toffoli <= swept.toffoli


@BASES
def test_joining_takes_no_more_ancillas_than_foretold(basis):
    for plain in map(grown, CIRCUITS):
        foretold = most_ancillas(list(transformed(plain).body.block.ops), basis)
        assert statistics(joined(plain, basis, ReuseAncillasPass())).ancillas <= foretold


def test_neighbours_share_the_ands_of_their_first_controls():
    steps = gate(X, "111111", *range(7)), gate(X, "111101", *range(6), 7)
    assert statistics(joined(Plain(8, steps), "toffoli")).toffoli == 12


def test_a_wide_gate_is_a_tree():
    plain = Plain(34, (gate(X, "1" * 33, *range(34)),))
    assert statistics(transformed(plain, LowerPass("toffoli"))).depth < 15


def test_scratch_is_not_kept_where_that_would_widen_the_circuit():
    wide = gate(X, "111", 0, 1, 2, 3)
    one = with_ancilla(pair(gate(X, "1", 3, FLAG), gate(H, "1", FLAG, 4)))
    for steps, toffolis in [((wide, *one, wide), 6), ((wide, one[0], wide, *one[1:]), 2)]:
        found = statistics(joined(Plain(5, steps), "toffoli", ReuseAncillasPass()))
        assert found.toffoli <= toffolis
        assert found.ancillas == (1 if toffolis == 6 else 2)


def test_shared_scratch_is_allocated_once():
    steps = gate(X, "111", 0, 1, 2, 3), gate(H, "", 0), gate(X, "111", 3, 1, 2, 0)
    assert statistics(transformed(Plain(4, steps), LowerPass())).ancillas == 1
    assert statistics(joined(Plain(4, steps), "toffoli")).ancillas == 2


def test_pairs_stay_pairs_in_toffolis():
    toggle, read = gate(X, "11", 0, 1, FLAG), gate(T, "", FLAG)
    again = pair(toggle._replace(tag="again"), read)
    circuit = joined(Plain(2, with_ancilla((*pair(toggle, read), *again))), "toffoli")
    assert [step.op for step in from_circuit(circuit).steps][1:-1] == [
        "compute",
        "gate",
        "uncompute",
    ]
    assert not joined(Plain(2, with_ancilla(pair(toggle))), "toffoli").body.block.ops


def test_a_tiny_angle_is_not_added_to_a_large_one():
    tiny, large = Gate.spelled(Kind.PH, "pi/2**60"), Gate.spelled(Kind.PH, "0.3")
    steps = gate(tiny, "", 0), gate(large, "", 0), gate(large, "", 0)
    found = [step.gate for step in from_circuit(joined(Plain(1, steps))).steps]
    assert found == [tiny, Gate.spelled(Kind.PH, "0.6")]


def test_gates_keep_their_location_and_those_in_the_basis_their_attributes():
    circuit = transformed(Plain(4, (gate(H, "", 0), gate(X, "101", 0, 1, 2, 3))))
    kept, wide = circuit.body.block.ops
    kept.attributes["note"] = StringAttr("kept")
    wide.location = FileLineColLoc(StringAttr("f.pbp"), IntAttr(3), IntAttr(1))
    lower(circuit, "cx")
    first, *rest = [step.op for step in Netlist(circuit)]
    assert first.attributes["note"] == StringAttr("kept")
    assert {locate(op).line for op in rest} == {3}


def test_what_keep_accepts_stays():
    circuit = transformed(Plain(3, (gate(Z, "01", 0, 1, 2), gate(Z, "1", 0, 1))))
    lower(circuit, "toffoli", keep=lambda op: op.states.data == "1")
    assert statistics(circuit).by_kind == {"ccx": 1, "cz": 1, "h": 2, "x": 2}


@pytest.mark.parametrize(
    ("step", "options", "error", "message"),
    [
        (gate(Gate(Kind.OPAQUE, label="U"), "1", 0, 1), {}, PBPError, "has no matrix"),
        (gate(X, "11", 0, 1, 2), {"max_gates": 2}, TooLargeError, "at least 3 gates"),
        (gate(X, "11", 0, 1, 2), {"max_gates": 14}, TooLargeError, "have 15 gates"),
    ],
)
def test_a_refused_circuit_stays_as_it_was(step, options, error, message):
    module = to_module(Plain(3, (gate(SWAP, "", 0, 1), step)[bool(options) :]))
    before = str(module)
    with pytest.raises(error, match=message):
        LowerPass(**options).apply(Context(), module)
    assert str(module) == before


def test_a_clone_of_a_circuit_is_equal_and_apart():
    for plain in map(grown, CIRCUITS[:20]):
        circuit = transformed(plain)
        twin, before = circuit.clone(), str(circuit)
        assert twin.is_structurally_equivalent(circuit)
        assert str(twin).split() == before.split()
        lower(twin, "cx")
        twin.verify()
        assert str(circuit) == before
        assert not any(type(op) is ComputeOp for op in twin.body.block.ops)
