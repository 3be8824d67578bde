"""
Random programs with loops, tables, inverses and scratch. `PBP_PROGRAMS=10000` is the long run.

Each must agree with the interpreter as a circuit, and mean the same after a trip through xDSL.
"""

import io
import os
from random import Random

import pytest
from xdsl.context import Context
from xdsl.dialects.arith import Arith
from xdsl.printer import Printer
from xdsl.transforms.canonicalize import CanonicalizePass
from xdsl.transforms.common_subexpression_elimination import CommonSubexpressionElimination
from xdsl.transforms.dead_code_elimination import DeadCodeElimination

from pbp_dialect.states import distance
from pbp_tools import PBPError, loads
from random_language import RandomExtendedProgram
from support import assert_implements, interpreter_for, random_state

PROGRAMS = int(os.environ.get("PBP_PROGRAMS", 40))
BATCH = 20
OPTIONS = {
    "strategy": ["merge"] * 5 + ["in-depth", "in-width", "per-family"],
    "permute": ["auto", "always", "never"],
    "basis": ["native", "toffoli", "cx", "cx"],
    "optimize": [True, True, True, False],
    "uncompute": ["unitary", "measure"],
}


def printed(module, generic=False):
    stream = io.StringIO()
    Printer(stream, print_generic_format=generic).print_op(module)
    return stream.getvalue()


def assert_survives_xdsl(source, sizes, random):
    stored = loads(printed(source.module, generic=random.random() < 0.5), syntax="mlir")
    passes = [CanonicalizePass(), CommonSubexpressionElimination(), DeadCodeElimination()]
    context = Context()
    context.load_dialect(Arith)
    for upstream in random.sample(passes, 3):
        upstream.apply(context, stored.module)
    stored = loads(printed(stored.module), syntax="mlir")
    stored.check(sizes)
    state = random_state(sum(sizes), random, terms=4)
    before, after = (interpreter_for(each, sizes).run(state) for each in (source, stored))
    assert distance(before, after) < 1e-9


def is_lawful(source, sizes):
    """The interpreter refuses what the compiler does, but for scratch that only may be dirty."""
    try:
        time = source.check(sizes).time
    except PBPError as error:
        if "dirty" not in error.message:
            with pytest.raises(PBPError):
                interpreter_for(source, sizes)
        return False
    assert interpreter_for(source, sizes).time == time
    return True


@pytest.mark.parametrize("first", range(0, PROGRAMS, BATCH))
def test_random_programs(first):
    lawful = 0
    for seed in range(first, first + BATCH):
        sample, random = RandomExtendedProgram(seed), Random(seed)
        options = {name: random.choice(values) for name, values in OPTIONS.items()}
        try:
            source = loads(sample.text, syntax=sample.syntax)
            if not is_lawful(source, sample.sizes):
                assert sample.sloppy
                continue
            lawful += 1
            assert_implements(source.compile(sample.sizes, **options), source)
            if seed % 3 == 0:
                assert_survives_xdsl(source, sample.sizes, random)
        except Exception as error:
            error.add_note(f"seed {seed}, n = {sample.sizes}, {options}:\n{sample.text}")
            raise
    assert lawful >= BATCH // 2


def test_uncall_undoes_call():
    for seed in range(20):
        sample = RandomExtendedProgram(seed)
        head, _, main = sample.text.partition(":: define a b; ::")
        if sample.sloppy or not all(sample.sizes):
            continue
        text = f"{head} decl f(a, b) {{ {main} }} :: define a b; :: call f(a, b); uncall f(a, b);"
        state = random_state(sum(sample.sizes), Random(seed))
        result = interpreter_for(loads(text, syntax=sample.syntax), sample.sizes).run(state)
        assert {k: a for k, a in result.items() if abs(a) > 1e-9} == pytest.approx(state)
