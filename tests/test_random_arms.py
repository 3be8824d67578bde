"""
Compiler against interpreter, on `within` and library calls in several arms, and on programs of
every generator with the thresholds of the passes shrunk. `PBP_PROGRAMS=5000` is the long run.
"""

import os
from contextlib import nullcontext
from fractions import Fraction
from random import Random

import pytest

from pbp_dialect.angles import Angle
from pbp_dialect.errors import TooLargeError
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import ComputeOp, GateAttr, GateOp
from pbp_tools import PBPError, loads
from pbp_tools.targets import only_circuit
from random_arms import RandomArms
from random_blocks import RandomBlock
from random_language import RandomExtendedProgram
from random_programs import RandomProgram
from support import assert_implements
from thresholds import shrunk
from within_programs import WithinProgram

pytestmark = pytest.mark.filterwarnings("ignore::pbp_tools.PBPWarning")

PROGRAMS = int(os.environ.get("PBP_PROGRAMS", 60))
BATCH = 10
MAX_GATES = 4000
OPTIONS = {
    "strategy": ["merge"] * 9 + ["in-width", "per-family"],
    "permute": ["always", "always", "auto"],
    "basis": ["native"] * 4 + ["cx"] * 3 + ["toffoli"],
    "optimize": [True, True, False],
    "uncompute": ["unitary", "unitary", "measure"],
}


def rely_on_promises(circuit, random):
    """
    Gives each compute a random phase for each bit that it promises, and its uncompute the opposite.
    The phases of the real lowering often cancel by luck where a promise is broken.
    """
    for op in [op for op in circuit.body.block.ops if type(op) is ComputeOp]:
        controls, is_swap = op.controls, op.gate.data.kind is Kind.SWAP
        promised = [(qubit, controls.part(0, k)) for k, qubit in enumerate(controls.qubits)]
        promised += [(qubit, controls if is_swap else controls.part(0, -1)) for qubit in op.targets]
        for qubit, where in promised:
            gate = Gate.rotation(Kind.PH, Angle(Fraction(random.randrange(1, 101), 101)))
            op.parent.insert_op_after(GateOp(GateAttr(gate), (qubit,), where), op)
            op.parent.insert_op_before(
                GateOp(GateAttr(gate.inverse()), (qubit,), where), op.uncompute
            )


def check(sample, seed, is_shrunk):
    """Gives whether the program was lawful and small enough."""
    random = Random(f"options {seed}")
    options = {name: random.choice(values) for name, values in OPTIONS.items()}
    try:
        (source := loads(sample.text, syntax=sample.syntax)).check(sample.sizes)
    except PBPError:
        return False
    with shrunk(seed) if is_shrunk else nullcontext() as thresholds:
        try:
            circuit = source.compile(sample.sizes, max_gates=MAX_GATES, **options)
            if options["basis"] == "native":
                rely_on_promises(only_circuit(circuit.module), random)
            assert_implements(circuit, source, terms=32)
        except TooLargeError:
            return False
        except Exception as error:
            error.add_note(f"seed {seed}, {sample.sizes}, {options}, {thresholds}:\n{sample.text}")
            raise
    return True


@pytest.mark.parametrize("first", range(0, PROGRAMS // 2, BATCH))
def test_arms(first):
    assert sum(check(RandomArms(seed), seed, False) for seed in range(first, first + BATCH)) >= 8


@pytest.mark.parametrize("first", range(0, PROGRAMS, BATCH))
def test_arms_with_shrunk_thresholds(first):
    assert sum(check(RandomArms(seed), seed, True) for seed in range(first, first + BATCH)) >= 8


@pytest.mark.parametrize("first", range(0, PROGRAMS // 6, BATCH))
@pytest.mark.parametrize("draw", [RandomProgram, RandomBlock, RandomExtendedProgram, WithinProgram])
def test_other_programs_with_shrunk_thresholds(draw, first):
    assert sum(check(draw(seed), seed, True) for seed in range(first, first + BATCH)) >= 2


def test_thresholds_are_shrunk_and_put_back():
    source = loads(":: qcase q[1, 2, 3] of { 111 -> q[4] *= H; q[5] *= H; }")
    ancillas = []
    for context in (*map(shrunk, range(9)), nullcontext()):
        with context:
            ancillas.append(source.compile(5, optimize=False).stats().ancillas)
    assert (max(ancillas), ancillas[-1]) == (1, 0)
