"""
Compiler against interpreter, on random programs under every option.

Half are free programs, and half automata, tables and multiplexed rotations.
`PBP_PROGRAMS=20000 pytest -n auto tests/test_random_programs.py` is the long run.
"""

import os
from itertools import product
from random import Random

import pytest
from xdsl.context import Context
from xdsl.dialects.arith import Arith
from xdsl.transforms.canonicalize import CanonicalizePass
from xdsl.transforms.common_subexpression_elimination import CommonSubexpressionElimination
from xdsl.transforms.dead_code_elimination import DeadCodeElimination

from pbp_dialect.errors import TooLargeError
from pbp_passes.options import EXACT_BASES, PERMUTES, STRATEGIES, UNCOMPUTES
from pbp_tools import PBPError, loads
from pbp_tools.simulator import deviation
from pbp_tools.targets import only_circuit
from random_blocks import RandomBlock
from random_programs import RandomProgram
from support import assert_in_basis, interpreter_for, random_state

PROGRAMS = int(os.environ.get("PBP_PROGRAMS", 240))
BATCH = 20
MAX_GATES = 6000
NAMES = "strategy", "permute", "basis", "optimize", "uncompute"
OPTIONS = list(product(STRATEGIES, PERMUTES, EXACT_BASES, [True, False], UNCOMPUTES))


def option_sets(seed):
    """One of all combinations, in rotation, and two more of the strategy that matters most."""
    yield OPTIONS[seed % len(OPTIONS)]
    yield "merge", PERMUTES[seed % 2], "native", seed % 4 < 2, "unitary"
    lowered = "cx" if seed % 5 else "toffoli"
    yield "merge", PERMUTES[seed // 2 % 3], lowered, True, UNCOMPUTES[seed % 7 < 2]


def check(sample, seed):
    """Gives the number of circuits compared, or None if the program has an error."""
    source = loads(sample.text, syntax=sample.syntax)
    try:
        interpreter = interpreter_for(source, sample.sizes)
    except PBPError:
        with pytest.raises(PBPError) as refusal:
            source.compile(sample.sizes)
        assert not isinstance(refusal.value, TooLargeError)
        return None
    assert source.check(sample.sizes).time == interpreter.time
    state = random_state(sum(sample.sizes), Random(seed))
    expected, compared = interpreter.run(state), 0
    for values in option_sets(seed):
        options = dict(zip(NAMES, values, strict=True))
        try:
            circuit = source.compile(sample.sizes, max_gates=MAX_GATES, **options)
        except TooLargeError:
            continue
        circuit.module.verify()
        assert_in_basis(circuit, options["basis"])
        difference = deviation(only_circuit(circuit.module), state, expected)
        assert difference < 1e-9, f"seed {seed}, {options}:\n{sample.text}"
        compared += 1
    return compared


@pytest.mark.parametrize("first", range(0, PROGRAMS // 2, BATCH))
@pytest.mark.parametrize("draw", [RandomProgram, RandomBlock])
def test_circuit_equals_interpreter(draw, first, record_property):
    results = [check(draw(seed), seed) for seed in range(first, first + BATCH)]
    compared = sum(filter(None, results))
    record_property("circuits", compared)
    record_property("errors", results.count(None))
    assert compared >= BATCH


@pytest.mark.parametrize("seed", range(60))
def test_upstream_passes_and_printing_change_nothing(seed):
    sample = RandomProgram(seed)
    context = Context()
    context.load_dialect(Arith)
    passes = [CanonicalizePass(), CommonSubexpressionElimination(), DeadCodeElimination()]
    Random(seed).shuffle(passes)

    def outcome(before, after):
        source = loads(sample.text, syntax=sample.syntax)
        for each in before:
            each.apply(context, source.module)
        if before:
            source = loads(str(source.module), syntax="mlir")
        try:
            circuit = source.compile(sample.sizes, max_gates=MAX_GATES)
        except PBPError as error:
            return error.message
        for each in after:
            each.apply(context, circuit.module)
        return circuit.qasm3()

    assert outcome(passes, []) == outcome([], []) == outcome([], passes)
