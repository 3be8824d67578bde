"""
Budgets from the least upwards, on random programs and automata, against the interpreter.

`PBP_PROGRAMS=3000 pytest -n auto tests/test_budget_random.py` is the long run.
"""

import os
import re
from random import Random

import pytest

from pbp_dialect.errors import TooLargeError
from pbp_passes.budget import BudgetError
from pbp_passes.options import EXACT_BASES, PERMUTES, STRATEGIES
from pbp_tools import PBPError, loads
from pbp_tools.simulator import deviation
from pbp_tools.targets import only_circuit
from random_blocks import RandomBlock
from random_programs import RandomProgram
from support import assert_in_basis, interpreter_for, random_state

PROGRAMS = int(os.environ.get("PBP_PROGRAMS", 30))
BATCH = 10
MAX_GATES = 3000


class LongAutomaton:
    """Deep enough to need checkpoints. Its steps permute, join or lose states, or skip a level."""

    syntax = "pbp"

    def __init__(self, seed):
        random = self.random = Random(seed)
        self.states = random.randint(1, 5)
        self.rates = {name: random.choice([0, 0, 0.3]) for name in ("lose", "skip", "side", "gate")}
        steps = [random.sample(range(self.states), self.states) for _ in "01"]
        if random.random() < 0.4:
            steps = [random.choices(range(self.states), k=self.states) for _ in "01"]
        self.sizes = [random.randint(6, 14), 2]
        procedures = [
            f"decl s{state}(a, d) {{ if |a| > 2 then {{ {self.extra(True)} qcase a[1] of {{"
            f" 0 -> {self.arm(steps[0][state])} 1 -> {self.arm(steps[1][state])} }}"
            f" {self.extra(True)} }} else {{ {self.gate(False) if state != 1 else 'skip;'} }} }}"
            for state in range(self.states)
        ]
        side = "decl side(a) { if |a| > 1 then { CNOT(a[1], a[2]); call side(a - [1]); } }"
        self.text = "\n".join([*procedures, side, ":: define a d; :: call s0(a, d);"])

    def happens(self, name):
        return self.random.random() < self.rates[name]

    def gate(self, may_write_first):
        qubits = ["d[1]", "d[1]", "d[2]", "a[2]", *["a[1]"] * may_write_first]
        return f"{self.random.choice(qubits)} *= {self.random.choice(['NOT', 'NOT', 'T', 'Y'])};"

    def extra(self, may_write_first):
        return self.gate(may_write_first) if self.happens("gate") else ""

    def arm(self, state):
        call = f"call s{state}(a - [{'1, 2' if self.happens('skip') else '1'}], d);"
        side = "call side(a - [1]);" if self.happens("side") else ""
        parts = [self.extra(False), "skip;" if self.happens("lose") else call, side]
        return " ".join(self.random.sample(parts, 3))


def draw_options(random):
    return {
        "basis": random.choice([*EXACT_BASES, "cx"]),
        "uncompute": random.choice(["unitary", "unitary", "measure"]),
        "strategy": random.choice([*STRATEGIES, *["merge"] * 8]),
        "permute": random.choice([*PERMUTES, "auto", "auto"]),
        "optimize": random.random() < 0.75,
        "max_gates": MAX_GATES,
    }


def check(seed):
    """Gives the number of circuits that had to be narrowed."""
    random = Random(seed)
    sample = [RandomProgram, RandomBlock, LongAutomaton][seed % 3](seed)
    source, options = loads(sample.text, syntax=sample.syntax), draw_options(random)
    try:
        unlimited = source.compile(sample.sizes, **options).stats().ancillas
    except PBPError:
        with pytest.raises(PBPError):
            source.compile(sample.sizes, **options, ancillas=10**6)
        return 0
    state = random_state(sum(sample.sizes), random)
    expected = interpreter_for(source, sample.sizes).run(state)

    def compare(ancillas):
        circuit = source.compile(sample.sizes, ancillas=ancillas, **options)
        circuit.module.verify()
        assert circuit.stats().ancillas <= ancillas
        if options["uncompute"] == "unitary":
            assert_in_basis(circuit, options["basis"])
        assert deviation(only_circuit(circuit.module), state, expected, seed) < 1e-9

    least = 0
    try:
        try:
            compare(least)
        except BudgetError as refusal:
            least = int(re.search(r"ancillas=(\d+)", refusal.notes[-1].message)[1])
            compare(least)
        budgets = {least + 1, *(random.randint(least, max(least, unlimited)) for _ in range(2))}
        for ancillas in sorted(budgets - {least}):
            try:
                compare(ancillas)
            except TooLargeError as refusal:
                # A circuit that only just passed may be a few gates larger with another budget.
                if "max-gates" not in refusal.message:
                    raise
    except Exception as error:
        error.add_note(f"seed {seed}, {sample.sizes}, {options}:\n{sample.text}")
        raise
    return sum(ancillas < unlimited for ancillas in {least, *budgets})


@pytest.mark.parametrize("first", range(0, PROGRAMS, BATCH))
def test_no_budget_is_passed_or_gives_a_difference(first):
    assert sum(check(seed) for seed in range(first, first + BATCH)) >= BATCH // 2
