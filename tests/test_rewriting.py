"""The helpers of `pbp_passes.rewriting`."""

import dense_circuits
from dense_oracle import assert_equal, from_circuit, to_module
from pbp_passes.rewriting import mirrored


def test_a_circuit_and_its_mirror_do_nothing():
    for plain in map(dense_circuits.grown, range(1, 200, 2)):
        if any(step.op == "measure" or (step.gate and step.gate.label) for step in plain.steps):
            continue
        [circuit] = to_module(plain).ops
        circuit.body.block.add_ops(mirrored(list(circuit.body.block.ops)))
        circuit.verify()
        assert_equal(plain._replace(steps=()), from_circuit(circuit))
