"""Damaged input must end in a `PBPError` or in a circuit. `PBP_MUTANTS=50000` is the long run."""

import io
import os
import re
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xdsl.context import Context
from xdsl.printer import Printer

from pbp_passes.compile import CompilePass
from pbp_passes.specialize import SpecializePass
from pbp_tools import Circuit, PBPError, Program
from pbp_tools.api import parse
from pbp_tools.frontend.source import Source
from random_language import RandomExtendedProgram
from random_programs import RandomProgram
from support import FOLDERS

MUTANTS = int(os.environ.get("PBP_MUTANTS", 400))
BATCH = 100
PAPER = ["add", "chained2", "pairs", "qft", "rec", "sum3"]
_WORDS = """
    ( ) [ ] { } | || && ! - + / * ** ^- ^+ -> :: , ; : = *= " /* // . _ % @ # < > \\ \0 é π λ
    0 1 -1 2 00 0.5 1e999 1e-999 0x10 007 99999999999999999999 9223372036854775806
    if then else call decl qcase of skip define lambda pi true x a q Ph RY SWAP CPHASE
    not ctrl case strict index i1 i32 f32 swap gphase opaque %0 %1 %q ^bb0: attributes
    scf.yield arith.muli arith.divui pbp.size qgate.alloc !pbp.set !qgate.token unit
    "" "pi/0" "x"
    .. use std const param let for in by as uncall within apply phase len sum norm sqrt bit k t
    0b11 2**4095 inverse real to !pbp.data pbp.yield pbp.whole scf.for math.ipowi @k "1/2" "_"
    ^= ++ ? @f @undo @add_const require "{}" pow gcd m [[1],[]] 2**13999 !pbp.procedure pbp.xor
    pbp.join pbp.require pbp.tabulate pbp.promote pbp.closure pbp.bind pbp.invoke
"""
SPLINTERS = _WORDS.split()


def printed(module, generic):
    stream = io.StringIO()
    Printer(stream, print_generic_format=generic).print_op(module)
    return stream.getvalue()


def original(random):
    """A lawful text, in any syntax and at any stage."""
    sample = RandomProgram(random.randrange(40))
    text, syntax, sizes = sample.text, sample.syntax, sample.sizes
    if random.random() < 0.4:
        sample = RandomExtendedProgram(random.randrange(1000))
        text, syntax, sizes = sample.text, sample.syntax, sample.sizes
    elif random.random() < 0.6:
        path = FOLDERS["paper"] / f"{random.choice(PAPER)}.pbp"
        text, syntax, sizes = path.read_text(), "pbp", [5]
    if random.random() < 0.4:
        return text, syntax, sizes
    module = parse(Source("seed", text), syntax)
    stage = random.choice([None, SpecializePass, CompilePass])
    if stage and (sizes == [5] or stage is SpecializePass):
        try:
            stage(tuple(sizes)).apply(Context(), module)
        except PBPError:
            return text, syntax, sizes
    return printed(module, random.random() < 0.5), "mlir", sizes


def mutated(text, random):
    by_line = random.random() < 0.3
    parts = text.splitlines(keepends=True) if by_line else re.findall(r"\s*(?:[%@\w.]+|\S)", text)
    for _ in range(random.choice([1, 1, 2, 4])):
        at = random.randrange(len(parts))
        other = (
            random.choice(parts) if by_line or random.random() < 0.5 else random.choice(SPLINTERS)
        )
        parts[at : at + 1] = random.choice([[""], [other], [other, parts[at]], [f" {other}"]])
    return "".join(parts)


def exercise(source, syntax, sizes):
    module = parse(source, syntax)
    if "pbp.main" in printed(module, generic=False):
        program = Program(module)
        program.check()
        circuit = program.compile(sizes, max_gates=2000)
        assert program.verify(circuit)
    else:
        CompilePass(basis="cx", max_gates=2000).apply(Context(), module)
        module.verify()
        circuit = Circuit(module)
    circuit.qasm3(), circuit.qasm2(), circuit.stats()


@pytest.mark.parametrize("first", range(0, MUTANTS, BATCH))
def test_mutants(first):
    refused = 0
    for seed in range(first, first + BATCH):
        random = Random(seed)
        text, syntax, sizes = original(random)
        text = mutated(text, random)
        try:
            exercise(Source.of_text("mutant", text), syntax, sizes)
        except PBPError:
            refused += 1
        except Exception as error:
            error.add_note(f"seed {seed}:\n{text}")
            raise
    assert 0 < refused < BATCH


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.binary(max_size=80), st.sampled_from(["pbp", "foq", "mlir"]))
def test_arbitrary_bytes_are_refused(data, syntax):
    with pytest.raises(PBPError):
        Program(parse(Source.read("bytes", io.BytesIO(b"$" + data)), syntax))
