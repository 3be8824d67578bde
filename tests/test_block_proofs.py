"""Kept circuits are proved block by block, and no wrong one is. `PBP_PROGRAMS` sets the effort."""

import os
from random import Random

import pytest
from xdsl.dialects.builtin import IntAttr
from xdsl.rewriter import Rewriter

from pbp_dialect.analysis import loops
from pbp_dialect.errors import TooLargeError
from pbp_dialect.qgate import CallOp, GateOp
from pbp_dialect.qgate.origin import CallOrigin
from pbp_passes.blocks import outline
from pbp_tools import PBPError, load, load_circuit, loads
from pbp_tools.verification.blocks import why_not_proved
from random_loops import RandomLoops
from support import assert_implements

PROGRAMS = int(os.environ.get("PBP_PROGRAMS", 12))
MEASURED = {"basis": "cx", "uncompute": "measure", "blocks": "keep"}
NESTED = """
use std;
decl step(a, b) { for j in 1..10 ** 6 { call add(a, b); a[1] *= T; CNOT(b[1], a[1]); } }
:: define c a b; ::
for i in 1..1000 {
  within w[1] { TOF(c[1], c[2], w[1]); } apply { qcase w[1] of { 0 -> uncall step(a, b); } }
  c[1] *= NOT;
}
"""


def obstacle(source, circuit):
    return why_not_proved(source.op, circuit.op, 20, lambda _: None)


def test_a_billion_rounds_are_proved_also_from_a_stored_file(call, tmp_path):
    (path := tmp_path / "nested.pbp").write_text(NESTED)
    load(path).compile((2, 8, 8), **MEASURED).save(stored := tmp_path / "kept.mlir")
    status, output, _ = call("pbp", "verify", path, "--circuit", stored, "--prove")
    assert (status, output.startswith("ok: proved")) == (0, True)
    circuit = load_circuit(stored)
    circuit.op.calls()[0].times = IntAttr(999)
    with pytest.raises(PBPError, match="no proof found"):
        load(path).verify(circuit)


def test_a_block_that_changes_what_it_promises_to_keep_is_not_proved():
    source = loads("""
        :: within w[1] { CNOT(q[1], w[1]); } apply { q[2] *= Z; }
        for i in 1..99 { q[1] *= NOT; q[2] *= T; }
    """)
    circuit = source.compile(2, blocks="keep", optimize=False)
    assert obstacle(source, circuit) is None
    circuit.op.calls()[0].reads = IntAttr(2)
    assert "in the block" in obstacle(source, circuit)


def mutate(circuit, random):
    ops = [op for op in circuit.op.walk() if isinstance(op, GateOp | CallOp)]
    op = random.choice([op for op in ops if type(op) is CallOp] if random.random() < 0.5 else ops)
    origin = CallOrigin.of(op)
    match random.choice(["erase", "times", "operands", "hint"]) if origin else "erase":
        case "erase":
            Rewriter.erase_op(op)
        case "times":
            op.times = IntAttr(op.times.data + 1)
        case "operands":
            op.operands = op.operands[::-1]
        case _:
            op.operands = op.operands[::-1]
            wires = [(k, k + 1) for start, stop in origin.wires for k in range(start, stop)]
            origin._replace(wires=tuple(wires[::-1])).mark(op)


def test_a_proof_by_blocks_never_disagrees_with_simulation(monkeypatch):
    monkeypatch.setattr(loops, "_WORTH_A_COUNT", 1)
    monkeypatch.setattr(outline, "_LARGE", 2)
    proved = caught = 0
    for seed in range(PROGRAMS):
        random, source = Random(seed), loads(RandomLoops(seed).text)
        options = random.choice([MEASURED, {"blocks": "keep"}, {"blocks": "keep"}])
        try:
            circuit = source.compile(7, max_gates=1000, **options)
        except TooLargeError:
            continue
        if not circuit.op.blocks or circuit.stats().gates > 3000:
            continue
        if why_not_proved(source.op, circuit.op, 1, lambda _: None):
            continue
        proved += 1
        mutate(circuit, random)
        if why_not_proved(source.op, circuit.op, 1, lambda _: None) is None:
            assert_implements(circuit, source)
        else:
            caught += 1
    assert min(proved, 2 * caught) >= PROGRAMS // 6
