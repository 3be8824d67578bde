"""Faults that similar compilers have had, each with its right value."""

import cmath
import math
from fractions import Fraction

import pytest

from pbp_dialect.angles import Angle
from pbp_tools import PBPWarning, Program, loads
from pbp_tools.api import Circuit, parse
from pbp_tools.frontend.source import Source
from support import assert_implements, gates_of, program

ALL_OPTIONS = pytest.mark.parametrize(
    "options",
    [{"basis": b, "optimize": o} for b in ("native", "toffoli", "cx") for o in (True, False)],
    ids=str,
)


@ALL_OPTIONS
def test_a_global_phase_shows_under_a_control(options):
    source = loads("""
        decl minus(q) { q[1] *= RY(2*pi); }
        decl eighth(q) { q[1] *= T; q[1] *= X; q[1] *= T; q[1] *= X; }
        :: qcase q[1] of { 0 -> call minus(q - [1]);, 1 -> call eighth(q - [1]); }
    """)
    output = source.compile(2, **options).run({"00": 1, "11": 1})
    assert output == pytest.approx({"00": -1, "11": cmath.exp(1j * math.pi / 4)})


@ALL_OPTIONS
def test_open_controls_inside_closed_ones_around_a_swap(options):
    source = loads(":: qcase q[1] of { 1 -> qcase q[2] of { 0 -> SWAP(q[3], q[4]) } }")
    output = source.compile(4, **options).run({"1010": 1, "1110": 2, "0010": 3, "1011": 4})
    assert output == pytest.approx({"1001": 1, "1110": 2, "0010": 3, "1011": 4})


@ALL_OPTIONS
def test_a_controlled_call_that_only_calls_on(options):
    source = loads("""
        decl inner(q) { q[1] *= Y; }
        decl outer(q) { call inner(q); }
        :: qcase q[1] of { 1 -> call outer(q - [1]); }
    """)
    output = source.compile(2, **options).run({"00": 1, "10": 1})
    assert output == pytest.approx({"00": 1, "11": 1j})


@ALL_OPTIONS
def test_no_live_ancilla_or_idle_input_is_taken_for_clean(options):
    source = loads("""
        decl carry(q) { qcase q[1] of { 1 -> call carry(q - [1]); } q[1] *= NOT; }
        :: call carry(q - [-1, -2]); call carry(q - [-1, -2]);
    """)
    circuit = source.compile(8, **options)
    assert circuit.run("11111111") == pytest.approx({"10000011": 1})
    assert_implements(circuit, source, terms=256)
    assert circuit.stats().ancillas <= 4


def test_phases_past_1024_qubits_neither_overflow_nor_vanish():
    source = loads("""
        decl rot(q) { if |q| > 1 then { CPHASE(q[-1], q[1], |q|) call rot(q - [-1]); } }
        :: call rot(q);
    """)
    circuit = source.compile(1100)
    assert gates_of(circuit)[0].gate.angle == Angle(Fraction(1, 2**1099))
    with pytest.warns(PBPWarning, match="underflow") as caught:
        text = circuit.qasm3()
    assert len(caught) == 1
    assert text.count("cp(") == 1099
    assert "**" not in text


@ALL_OPTIONS
def test_a_tiny_rotation_is_not_clifford_and_is_not_cancelled_across(options):
    source = loads(":: q[1] *= H; q[1] *= Ph(pi/2**2000); q[1] *= H; q[1] *= Ph(pi/2 + pi/2**80);")
    stats = source.compile(1, **options).stats()
    assert (stats.by_kind, stats.rotations, stats.t) == ({"h": 2, "ph": 2}, 2, 0)


@ALL_OPTIONS
def test_the_final_permutation_is_exported(options):
    qiskit = pytest.importorskip("qiskit")
    circuit = loads(":: q[1] *= X; SWAP(q[1], q[2]) SWAP(q[2], q[3])").compile(3, **options)
    for loaded in (qiskit.qasm3.loads(circuit.qasm3()), qiskit.qasm2.loads(circuit.qasm2())):
        assert qiskit.quantum_info.Statevector(loaded).to_dict() == pytest.approx({"100": 1})


def test_printing_keeps_every_digit_of_an_angle():
    source = loads(":: q[1] *= RX(0.12345678901234567890123); q[1] *= Ph(3**-3000*pi + 2**-2000);")
    expected = [
        Angle(radians=Fraction("0.12345678901234567890123")),
        Angle(Fraction(1, 3**3000), Fraction(1, 2**2000)),
    ]
    stored = Program(parse(Source("stored", str(source.module)), "mlir"))
    circuit = Circuit(parse(Source("circuit", str(stored.compile(1).module)), "mlir"))
    assert [gate.gate.angle for gate in gates_of(circuit)] == expected


def test_recursion_deeper_than_pythons():
    source = program("bench/increment.foq")
    assert source.compile(3000).run("1" * 2999 + "0") == {"0" * 2999 + "1": 1}
    assert source.run("1" * 2999 + "0") == {"0" * 2999 + "1": 1}


def test_lowering_leaves_few_qubits_in_superposition_at_once():
    toffolis = "".join(f"TOF(q[1], q[2], q[{target}])" for target in range(3, 43))
    source = loads(f":: {toffolis} q[1] *= H; {toffolis.replace('q[1], q[2]', 'q[2], q[1]')}")
    assert_implements(source.compile(42, basis="cx"), source, terms=4)
