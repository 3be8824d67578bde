"""The `qgate` passes on circuits that no program produced, against dense matrices."""

from itertools import product

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xdsl.context import Context

from pbp_passes.cancel import OptimizePass
from pbp_passes.compile import CompilePass
from pbp_passes.fuse import FusePass
from pbp_passes.lower import LowerPass
from pbp_passes.merge.permutation import swap_layers
from pbp_tools import Circuit
from pbp_tools.api import parse
from pbp_tools.frontend.source import Source
from support import assert_in_basis

SEEDED = settings(max_examples=120, derandomize=True, deadline=None, database=None)
PAULI = {"x": [[0, 1], [1, 0]], "y": [[0, -1j], [1j, 0]], "z": [[1, 0], [0, -1]]}
ANGLES = {
    "pi": numpy.pi,
    "2*pi": 2 * numpy.pi,
    "-pi/2": -numpy.pi / 2,
    "pi/4": numpy.pi / 4,
    "0.3": 0.3,
}
MATRICES = {
    **PAULI,
    "h": numpy.array([[1, 1], [1, -1]]) / 2**0.5,
    **{k: numpy.diag([1, 1j**p]) for k, p in {"s": 1, "sdg": -1, "t": 0.5, "tdg": -0.5}.items()},
    **{f'ph("{text}")': numpy.diag([1, numpy.exp(1j * a)]) for text, a in ANGLES.items()},
    **{
        f'r{axis}("{text}")': numpy.cos(a / 2) * numpy.eye(2)
        - 1j * numpy.sin(a / 2) * numpy.array(p)
        for text, a in ANGLES.items()
        for axis, p in PAULI.items()
    },
    "swap": numpy.eye(4)[[0, 2, 1, 3]],
}


def build(qubits, gates):
    """Each gate is (name, control states, controls and targets)."""
    lines = []
    for name, states, wires in gates:
        controls = ", ".join(
            f"{'not ' * (s == '0')}%q{w}" for s, w in zip(states, wires, strict=False)
        )
        targets = ", ".join(f"%q{wire}" for wire in wires[len(states) :])
        lines.append(f"qgate.gate {name} {targets}" + f" ctrl({controls})" * bool(states))
    inputs = ", ".join(f"%q{wire}" for wire in range(qubits))
    text = f"qgate.circuit(q[{inputs}]) {{ {' '.join(lines)} }}"
    return Circuit(parse(Source("circuit", text), "mlir"))


def assert_equals_matrices(circuit, qubits, gates):
    state = numpy.random.default_rng(0).normal(size=(2,) * qubits) + 0j
    output = circuit.run({f"{k:0{qubits}b}": a for k, a in enumerate(state.flat)})
    for name, states, wires in gates:
        view = numpy.moveaxis(state, wires, range(len(wires)))[tuple(map(int, states))]
        matrix = numpy.array(MATRICES[name])
        view[...] = (matrix @ view.reshape(len(matrix), -1)).reshape(view.shape)
    assert output == pytest.approx({f"{k:0{qubits}b}": a for k, a in enumerate(state.flat)})


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("basis", ["toffoli", "cx"])
def test_every_gate_lowers_exactly_under_any_controls(name, basis):
    for states in ["", "0", "1", *map("".join, product("01", repeat=2)), "101", "0110", "11010"]:
        qubits = len(states) + 1 + (name == "swap")
        gates = [(name, states, list(range(qubits))[::-1])]
        circuit = build(qubits, gates)
        LowerPass(basis).apply(Context(), circuit.module)
        circuit.module.verify()
        assert_in_basis(circuit, basis)
        assert_equals_matrices(circuit, qubits, gates)


@st.composite
def gate_lists(draw, qubits):
    """Few kinds on few qubits, so that neighbours often cancel or fuse."""
    names = ["x", *draw(st.lists(st.sampled_from([*MATRICES, "swap", "swap"]), max_size=3))]
    gates = []
    for _ in range(draw(st.integers(2, 24))):
        name = draw(st.sampled_from(names))
        targets = 1 + (name == "swap")
        states = draw(st.text("011", max_size=qubits - targets))
        wires = draw(st.permutations(range(qubits)))
        gates.append((name, states, wires[-len(states) - targets :]))
    return gates


@SEEDED
@given(st.data(), st.integers(2, 4))
@pytest.mark.parametrize(
    "transform",
    [OptimizePass(), FusePass(), CompilePass(basis="toffoli"), CompilePass(basis="cx")],
    ids=str,
)
def test_passes_keep_the_matrix(transform, data, qubits):
    gates = data.draw(gate_lists(qubits))
    circuit = build(qubits, gates)
    transform.apply(Context(), circuit.module)
    circuit.module.verify()
    assert_equals_matrices(circuit, qubits, gates)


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
