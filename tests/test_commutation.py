"""What `pbp_passes.analysis.commutation` answers, against the oracle and against itself."""

import pytest
from xdsl.context import Context
from xdsl.pattern_rewriter import GreedyRewritePatternApplier, PatternRewriteWalker

import dense_circuits
from dense_circuits import H, T, X
from dense_oracle import Plain, Step, assert_equal, from_circuit, to_module
from pbp_passes import cancel
from pbp_passes.analysis.commutation import History, changed_by, gate_of, may_pass
from pbp_passes.rewriting import Sweep

CIRCUITS = range(1, 300, 2)


def test_ops_that_may_pass_keep_the_matrix_and_every_promise():
    passed = 0
    for plain in map(dense_circuits.grown, CIRCUITS):
        [circuit] = to_module(plain).ops
        block = circuit.body.block
        for first in list(block.ops):
            # Each op travels as far as it may.
            while (second := first.next_op) and may_pass(first, second):
                assert may_pass(second, first)
                block.insert_op_after(block.detach_op(first), second)
                passed += 1
            circuit.verify()
        assert_equal(plain, from_circuit(circuit))
    assert passed > 700


def test_only_targets_of_gates_that_are_not_diagonal_change():
    steps = [
        Step("gate", (0, 1), T, "1"),
        Step("gate", (0, 1), H, "0"),
        Step("compute", (0, 1, 2), dense_circuits.SWAP, "1", 0),
        Step("uncompute", tag=0),
    ]
    [circuit] = to_module(Plain(3, steps)).ops
    changed = [[qubit.index for qubit in changed_by(op)] for op in circuit.body.block.ops]
    assert changed == [[], [1], [1, 2], [1, 2]]


def test_a_look_up_finds_the_partner_that_a_search_finds():
    found = 0
    for plain in [*map(dense_circuits.grown, CIRCUITS), *dense_circuits.short()]:
        [circuit] = to_module(plain).ops
        history = History()
        for op in circuit.body.block.ops:
            if (gate := gate_of(op)) and not gate.gate.data.label:
                for flipped in [None, *range(len(gate.states.data))]:
                    partner = history.partner(op, flipped)
                    assert partner is History().partner(op, flipped)
                    found += partner is not None
            history.remember(op)
    assert found > 300


def test_gates_cancel_at_any_distance():
    fan = [Step("gate", (0, target), X, "1") for target in range(1, 400)]
    module = to_module(Plain(400, (*fan, *fan)))
    cancel.CancelPass().apply(Context(), module)
    assert not module.body.block.first_op.body.block.ops


def rules(history):
    return [
        cancel.DropIdentity(),
        cancel.CancelInverses(history, False),
        cancel.MergeRotations(history),
        cancel.MergeOppositeControls(history),
        cancel.CancelComputes(history),
        cancel.DropUnusedAncilla(),
    ]


def walk(circuit):
    PatternRewriteWalker(GreedyRewritePatternApplier(rules(History()))).rewrite_region(circuit.body)


def sweep(circuit):
    history = History()
    Sweep(rules(history), keep=history.remember).rewrite(circuit.body.block)


@pytest.mark.parametrize("drive", [walk, sweep])
def test_the_cancelling_patterns_together_do_as_well_under_other_drivers(drive):
    theirs = ours = 0
    for plain in map(dense_circuits.grown, CIRCUITS):
        [circuit], [twin] = to_module(plain).ops, to_module(plain).ops
        drive(circuit)
        circuit.verify()
        assert_equal(plain, from_circuit(circuit))
        cancel.cancel(twin.body.block)
        theirs, ours = theirs + len(circuit.body.block.ops), ours + len(twin.body.block.ops)
    assert theirs <= ours < 1.02 * theirs
