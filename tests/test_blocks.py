"""The building blocks: from the plain definition, in any spelling, an expert's circuit."""

from random import Random

import pytest

import spellings
from pbp_tools import loads
from random_blocks import labels, qcase
from support import assert_implements, program

TARGETS = {
    "all_ones": ((64, 1), 378, 503, 252),
    "increment": (64, 432, 495, 252),
    "equal": ((32, 32, 1), 252, 247, 124),
    "below": ((32, 1), 199, 247, 128),
    "less": ((32, 32, 1), 562, 472, 252),
    "less_low_first": ((32, 32, 1), 512, 256, 128),
    "add": ((32, 32), 512, 256, 124),
    "table64": ((6, 8), 760, 496, 120),
    "table256": ((8, 8), 3100, 2032, 268),
    "table_calls": ((6, 8), 760, 496, 120),
    "table_runs": ((4, 4), 60, 32, 16),
    "select": ((6, 8), 900, 496, 248),
    "multiplexed_ry": ((6, 1), 64, 0, 0),
    "weight": ((32, 1), 2230, 2286, 1150),
}
"""Sizes, then the most CX, T, and T with measurement."""

CEILINGS = {
    "pairs": (65, 252, 247),
    "sum3": (65, 1838, 1958),
    "chained3": (65, 4208, 4392),
    "mod7": (65, 3376, 3398),
    "rec": (65, 873, 995),
    "compare": ((32, 32, 1), 560, 472),
    "increment": (64, 432, 495),
    "lookup": ((6, 64, 1), 659, 503),
    "add": (64, 252, 147),
    "qft": (32, 1040, 63),
}
"""The CX and T of the first release, which no later one may pass."""


@pytest.mark.parametrize("name", TARGETS)
def test_block_is_right_and_meets_its_target(name):
    source, (n, cx, t, measured_t) = program(f"blocks/{name}.pbp"), TARGETS[name]
    unitary = source.compile(n, basis="cx")
    measured = source.compile(n, basis="cx", uncompute="measure")
    assert unitary.stats().cx <= cx
    assert unitary.stats().t <= t
    assert measured.stats().t <= measured_t
    assert source.verify(unitary)
    assert_implements(measured, source, terms=16)


@pytest.mark.parametrize("name", CEILINGS)
def test_no_benchmark_gets_costlier(name):
    source, (n, cx, t) = program(f"bench/{name}.foq"), CEILINGS[name]
    stats = source.compile(n, basis="cx").stats()
    assert stats.cx <= cx
    assert stats.t <= t
    if n == 65:
        assert source.compile(n, basis="cx", uncompute="measure").stats().t <= 0.55 * t


def test_depth():
    assert program("blocks/all_ones.pbp").compile((64, 1), basis="cx").stats().depth <= 110
    qft = program("paper/qft.pbp").compile(128, basis="cx").stats()
    assert qft.depth <= 1100
    assert qft.cx <= 128 * 127 + 3 * 64


def figures(texts, n, small):
    found = {}
    for spelling, text in texts:
        source = loads(text)
        assert_implements(source.compile(small, basis="cx"), source)
        stats = source.compile(n, basis="cx").stats()
        found[spelling] = stats.cx, stats.t, stats.rotations
    return found


@pytest.mark.parametrize("rule", spellings.RULES)
def test_a_rule_on_two_registers_takes_one_and_a_bit_in_any_spelling(rule):
    found = figures(spellings.automata(rule), (8, 8, 1), (3, 3, 1))
    assert len({cost for spelling, cost in found.items() if "stepwise" not in spelling}) == 1
    # Read one qubit at a time, the last pair can take a Toffoli more.
    assert max(t for _, t, _ in found.values()) <= 8 * 8 + 7


@pytest.mark.parametrize(
    ("entries", "width", "most_t"),
    [
        (spellings.words(1, 32, 8), 8, 8 * 26),
        (spellings.words(2, 32, 4), 4, 8 * 26),
        (spellings.words(3, 16, 4, ("", "X", "Y", "Z")), 4, 8 * 14),
        *[(spellings.turns(4, 16, axis), 1, 0) for axis in ("RX", "RY", "RZ", "Ph")],
    ],
    ids=["bytes", "nibbles", "paulis", "rx", "ry", "rz", "ph"],
)
def test_a_table_has_one_cost_in_any_spelling(entries, width, most_t):
    n = len(entries).bit_length() - 1, width
    [(_, t, _)] = set(figures(spellings.tables(entries), n, n).values())
    assert t <= most_t


def wide(entries, nested):
    bits = len(entries).bit_length() - 1
    arms = dict(zip(labels(bits), entries, strict=True))
    return loads(f":: define a d; :: {qcase([f'a[{i + 1}]' for i in range(bits)], arms, nested)}")


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("form", ["{word} {sign}", "{sign} {word}"])
def test_the_signs_of_pauli_strings_take_no_and(form, nested):
    random = Random(0)
    words = [" ".join(f"d[{i}] *= {random.choice('XYZ')};" for i in (1, 2, 3)) for _ in range(16)]
    signs = [f"phase({random.choice(['pi', 'pi', 'pi/2', '0'])});" for _ in words]
    source = wide([form.format(word=w, sign=s) for w, s in zip(words, signs, strict=True)], nested)
    circuit = source.compile((4, 3), basis="cx", uncompute="measure")
    assert_implements(circuit, source)
    assert circuit.stats().measurements <= 14


@pytest.mark.parametrize("nested", [False, True])
def test_any_multiplexed_gate_is_four_tables_of_rotations(nested):
    turn = Random(0).random
    entry = "d[1] *= RZ({:.3}); d[1] *= RY({:.3}); d[1] *= RZ({:.3}); phase({:.3});"
    source = wide([entry.format(turn(), turn(), turn(), turn()) for _ in range(16)], nested)
    circuit = source.compile((4, 1), basis="cx")
    assert_implements(circuit, source)
    assert (circuit.stats().t, circuit.stats().ancillas) == (0, 0)
    assert circuit.stats().cx <= 3 * 16 + 2 * 14


def test_a_gate_of_every_state_needs_no_flag():
    source = loads("""
        decl even(q, r) { r[1] *= RY(0.5); qcase q[1] of { 0 -> call odd(q - [1], r); 1 -> call even(q - [1], r); } }
        decl odd(q, r) { r[1] *= RY(0.5); qcase q[1] of { 0 -> call even(q - [1], r); 1 -> call odd(q - [1], r); } r[2] *= Z; }
        :: define q r; :: call even(q, r);
    """)  # noqa: E501
    circuit = source.compile((7, 2), basis="cx")
    assert_implements(circuit, source)
    assert circuit.stats().t == 0


def test_a_state_is_prepared_without_flags_when_written_as_a_recursion():
    source = loads("""
        decl grow[k](q) {
          q[1] *= RY(0.1 + k * k / 50);
          qcase q[1] of { 0 -> call grow[2 * k](q - [1]); 1 -> call grow[2 * k + 1](q - [1]); }
        }
        :: call grow[1](q);
    """)
    circuit = source.compile(5, basis="cx")
    assert_implements(circuit, source)
    assert (circuit.stats().t, circuit.stats().ancillas) == (0, 0)
    assert circuit.stats().cx <= 2**5 - 2


def test_calls_that_skip_levels_still_take_one_and_a_bit():
    source = loads("use std; :: call add_const[2654435769](q);")
    circuit = source.compile(32, basis="cx")
    assert source.verify(circuit)
    assert circuit.stats().t <= 8 * 30


def test_a_table_of_phases_needs_no_flag():
    source = loads(":: qcase q as i { phase(0.3 + i * i * i / 70); }")
    circuit = source.compile(5, basis="cx")
    assert_implements(circuit, source)
    assert (circuit.stats().t, circuit.stats().ancillas) == (0, 0)
    assert circuit.stats().cx <= 2**5 - 2
