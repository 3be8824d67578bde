"""
The passes of `pbp_passes.budget.copies`, each alone on small circuits that are dense in CNOTs.

`PBP_EFFORT=30 pytest tests/test_hosts.py` is the long run.
"""

import os
from itertools import count
from random import Random

import pytest
from xdsl.context import Context

from dense_oracle import (
    FIRST_ANCILLA,
    Plain,
    Step,
    assert_equal,
    from_circuit,
    is_lawful,
    to_module,
)
from pbp_dialect.gates import Gate, Kind
from pbp_passes.budget.copies import BorrowInputsPass, CoalesceCopiesPass

CIRCUITS = 300 * int(os.environ.get("PBP_EFFORT", "1"))
INPUTS = 4


def nest(random, wires, tags, depth):
    """Toggles, anything, and the toggles undone. The life of an ancilla starts anywhere in them."""

    def gate(kind, controls):
        target = random.choice([*wires, *wires[-1:] * 4])
        others = random.sample([wire for wire in wires if wire != target], controls)
        states = "".join(random.choices("011", k=controls))
        return Step("gate", (*others, target), Gate(kind), states)

    def toggles(most):
        steps = [
            gate(Kind.X, random.choice([0, 1, 1, 1, 2])) for _ in range(random.randint(0, most))
        ]
        return [
            s._replace(op="compute", tag=next(tags)) if random.random() < 0.4 else s for s in steps
        ]

    def undone(steps):
        return [Step("uncompute", tag=s.tag) if s.op == "compute" else s for s in reversed(steps)]

    around = toggles(1)
    wires = [*wires, ancilla := FIRST_ANCILLA + next(tags)]
    outer, inner = toggles(4), []
    for _ in range(random.randint(1, 2)):
        if depth and random.random() < 0.4:
            inner += nest(random, wires, tags, depth - 1)
        elif random.random() < 0.3:
            # A gate that tests the sum of the ancilla and an input.
            summed, other, target = random.sample(range(INPUTS), 3)
            added = Step("gate", (ancilla, summed), Gate(Kind.X), random.choice("0111"))
            inner += added, Step("gate", (summed, other, target), Gate(Kind.X), "11"), added
        else:
            kind = random.choice([Kind.X, Kind.X, Kind.X, Kind.T, Kind.H])
            tested, target = random.choice([ancilla, *wires]), random.randrange(INPUTS)
            inner.append(Step("gate", (tested, target), Gate(kind), "1"))
    life = [Step("alloc", (ancilla,)), *outer, *inner, *undone(outer), Step("release", (ancilla,))]
    # So that some pairs have only one end within a life.
    steps = [*around, *life, *undone(around)]
    if around and random.random() < 0.5:
        steps.insert(random.randrange(len(steps)), steps.pop(random.choice([0, -1])))
    return steps


def circuits():
    for seed in count():
        random, tags = Random(seed), count()
        nests = [
            nest(random, list(range(INPUTS)), tags, 2) for _ in range(random.choice([1, 1, 2]))
        ]
        plain = Plain(INPUTS, tuple(step for steps in nests for step in steps))
        if is_lawful(plain):
            yield plain


def allocs(plain):
    return sum(step.op == "alloc" for step in plain.steps)


@pytest.mark.parametrize("transform", [CoalesceCopiesPass(), BorrowInputsPass()], ids=str)
def test_an_ancilla_on_a_host_changes_nothing(transform):
    moved = 0
    for _, plain in zip(range(CIRCUITS), circuits(), strict=False):
        module = to_module(plain)
        transform.apply(Context(), module)
        module.verify()
        changed = from_circuit(module.body.block.first_op)
        try:
            assert_equal(plain, changed)
        except AssertionError as error:
            error.add_note(f"{to_module(plain)}\nbecame:\n{module}")
            raise
        moved += allocs(changed) < allocs(plain)
    assert moved > CIRCUITS // 10
