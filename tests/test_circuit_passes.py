"""The `qgate` passes on circuits that no program produced, and on programs that broke them."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xdsl.context import Context

from dense_circuits import SWAP, H, X
from dense_oracle import Plain, Step, assert_equal, from_circuit, to_module
from pbp_dialect.gates import PERIODS, Gate, Kind
from pbp_passes.lower import LowerPass
from pbp_passes.merge.permutation import swap_layers
from pbp_passes.swaps import absorb_swaps
from pbp_tools import Circuit, loads
from pbp_tools.targets import only_circuit
from support import assert_implements, assert_in_basis

SEEDED = settings(max_examples=120, derandomize=True, deadline=None, database=None)
GATES = [
    Gate.spelled(kind, angle)
    for kind in Kind
    if kind not in (Kind.GPHASE, Kind.OPAQUE)
    for angle in (["pi", "2*pi", "-pi/2", "pi/4", "0.3"] if kind in PERIODS else [None])
]


@pytest.mark.parametrize("gate", GATES, ids=lambda gate: f"{gate.kind}{gate.parameter or ''}")
@pytest.mark.parametrize("basis", ["toffoli", "cx"])
def test_every_gate_lowers_exactly_under_any_controls(gate, basis):
    for states in ["", "0", "1", *map("".join, product("01", repeat=2)), "101", "0110", "11010"]:
        qubits = len(states) + 1 + (gate == SWAP)
        plain = Plain(qubits, (Step("gate", tuple(range(qubits))[::-1], gate, states),))
        module = to_module(plain)
        LowerPass(basis).apply(Context(), module)
        module.verify()
        assert_in_basis(Circuit(module), basis)
        assert_equal(plain, from_circuit(only_circuit(module)))


def test_no_swap_is_found_across_an_uncompute_that_reads_its_qubit():
    steps = (
        Step("gate", (0, 1), SWAP),
        Step("compute", (0, 3), X, "1", 0),
        Step("gate", (0, 2), X, "1"),
        Step("uncompute", tag=0),
        Step("gate", (2, 0), X, "1"),
        Step("gate", (0, 2), X, "1"),
    )
    module = to_module(Plain(4, steps))
    assert absorb_swaps(only_circuit(module).body.block)
    assert Circuit(module).run("0100") == {"0010": 1}


@pytest.mark.parametrize("basis", ["native", "toffoli", "cx"])
def test_cnots_around_the_end_of_an_anchor_leave_it_clean(basis):
    program = loads(
        """
        decl f(q) { q[1] *= H; call f(q - [1]); }
        decl g(q) { q[1] *= T; }
        :: SWAP(q[1], q[2]);
        qcase q[1] of {
          0 -> qcase q[4] of { 0 -> call f(q - [1,2,3,4]); 1 -> call g(q - [1,2,3,4]); }
          1 -> call f(q - [1,2,3,4,5]); q[3] *= NOT;
        }
        CNOT(q[3], q[1]); CNOT(q[1], q[3]);
        """
    )
    assert_implements(program.compile(7, basis=basis), program)


def test_absorbing_says_when_there_was_no_swap():
    assert not absorb_swaps(only_circuit(to_module(Plain(1, (Step("gate", (0,), H),)))).body.block)


@SEEDED
@given(st.permutations(range(9)), st.sets(st.integers(0, 8)))
def test_two_layers_of_swaps_make_any_moves(permutation, sources):
    moves = {source: permutation[source] for source in sources if source != permutation[source]}
    contents = list(range(9))
    for layer in swap_layers(moves):
        wires = [wire for pair in layer for wire in pair]
        assert len(set(wires)) == len(wires)
        assert set(wires) <= {*moves, *moves.values()}
        for a, b in layer:
            contents[a], contents[b] = contents[b], contents[a]
    assert all(contents[target] == source for source, target in moves.items())
