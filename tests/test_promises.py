"""
`qgate-check-promises` against the dense oracle, and then between all passes on random programs: a
broken promise can leave a right circuit by luck. `PBP_PROGRAMS=3000` is the long run.
"""

import contextlib
import os
from collections import Counter
from random import Random

import pytest

import dense_circuits
from dense_oracle import Step, is_lawful, to_module
from pbp_dialect.errors import PBPWarning, TooLargeError
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import CircuitOp, CompoundOp
from pbp_passes.budget import BudgetError
from pbp_passes.rewriting import units
from pbp_tools import PBPError, loads
from pbp_tools.universe import UNIVERSE
from pbp_tools.verification.promises import check_promises
from random_arms import RandomArms
from random_blocks import RandomBlock
from random_language import RandomExtendedProgram
from random_programs import RandomProgram
from support import program
from within_programs import WithinProgram

PROGRAMS, BATCH = int(os.environ.get("PBP_PROGRAMS", 20)), 4
DRAWS = [RandomProgram, RandomBlock, RandomExtendedProgram, RandomArms, WithinProgram]
OPTIONS = {
    "permute": ["always", "auto"],
    "basis": ["native", "toffoli", "cx", "cx"],
    "uncompute": ["unitary", "measure"],
    "ancillas": [None] * 6 + [3],
}


def verdict(plain, recwarn):
    recwarn.clear()
    try:
        check_promises(to_module(plain).body.block.first_op)
    except PBPError:
        return "broken"
    return "open" if recwarn.list else "kept"


def test_it_agrees_with_the_oracle(recwarn):
    found = Counter()
    for seed in range(5 * PROGRAMS):
        plain, random = dense_circuits.grown(seed), Random(seed)
        at = random.randrange(len(plain.steps) + 1)
        extra = Step("gate", (random.randrange(plain.inputs),), Gate(Kind(random.choice("xxhy"))))
        plain = plain._replace(steps=(*plain.steps[:at], extra, *plain.steps[at:]))
        found[said := verdict(plain, recwarn)] += 1
        # The oracle tries only some outcomes.
        if said == "kept" or all(step.op != "measure" for step in plain.steps):
            assert said != ("broken" if is_lawful(plain) else "kept"), seed
    assert min(found["kept"], found["broken"]) > 3 * found["open"]


def test_an_opaque_gate_may_do_anything():
    steps = (
        Step("alloc", (9,)),
        Step("gate", (9,), Gate(Kind.OPAQUE, label="U")),
        Step("release", (9,)),
    )
    with pytest.warns(PBPWarning, match="no proof of the promises found"):
        check_promises(to_module(dense_circuits.Plain(1, steps)).body.block.first_op)


@pytest.fixture
def checked(monkeypatch):
    """Has the promises checked after every pass, also within a budget's search. Counts checks."""
    checks = Counter()

    def checking(apply):
        def checked_apply(self, ctx, module):
            apply(self, ctx, module)
            for circuit in units(module, CircuitOp):
                if not any(isinstance(op, CompoundOp) for op in circuit.body.ops):
                    try:
                        check_promises(circuit)
                    except PBPError as error:
                        pytest.fail(f"after {self}: {error}")
                    checks[self.name] += 1

        return checked_apply

    passes = [load() for name, load in UNIVERSE.all_passes.items() if "promises" not in name]
    for cls, apply in [(cls, cls.apply) for cls in passes]:
        monkeypatch.setattr(cls, "apply", checking(apply))
    return checks


@pytest.mark.parametrize("first", range(0, PROGRAMS // len(DRAWS), BATCH))
@pytest.mark.parametrize("draw", DRAWS)
def test_every_pass_keeps_its_promises(draw, first, checked):
    for seed in range(first, first + BATCH):
        sample, random = draw(seed), Random(f"options {seed}")
        options = {name: random.choice(values) for name, values in OPTIONS.items()}
        try:
            (source := loads(sample.text, syntax=getattr(sample, "syntax", "pbp"))).check(
                sample.sizes
            )
        except PBPError:
            continue
        print(f"seed {seed}, {options}")
        with contextlib.suppress(TooLargeError, BudgetError):
            source.compile(sample.sizes, max_gates=150, **options)
    assert checked["pbp-merge"]


@pytest.mark.filterwarnings("error")
def test_promises_are_proved_at_real_sizes(checked):
    program("blocks/add.pbp").compile((24, 24), basis="cx", uncompute="measure")
    assert checked["qgate-flags"] == checked["qgate-lower"] == 1
    loads("""
        decl f(q) { for i in 5..|q| by 2 { TOF(q[1], q[3], q[i]); } }
        :: define c x y; ::
        within { qcase c[1] of { 0 -> call f(x); 1 -> call f(y); } }
        apply { for i in 2..|x| by 2 { x[i] *= NOT; } }
    """).compile((1, 33, 33), permute="always")
