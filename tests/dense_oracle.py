"""
Small circuits as plain lists, and what they do to a dense state. It shares no logic with the
passes or the simulator.
"""

from functools import cache, lru_cache
from itertools import count
from typing import NamedTuple

import numpy
from xdsl.dialects.builtin import ModuleOp

from pbp_dialect import qgate
from pbp_dialect.gates import Gate

FIRST_ANCILLA = 100


class Step(NamedTuple):
    op: str
    """`gate`, `compute`, `uncompute`, `alloc`, `release`, `measure` or `if`."""
    wires: tuple[int, ...] = ()
    """The controls, then the targets."""
    gate: Gate | None = None
    states: str = ""
    tag: int | None = None
    """Ties an uncompute to its compute, and an `if` to its measurement."""


class Plain(NamedTuple):
    inputs: int
    steps: tuple[Step, ...]


class WrongCircuit(AssertionError):
    pass


def to_module(plain):
    circuit = qgate.CircuitOp({"q": plain.inputs})
    block = circuit.body.block
    qubits, tagged = dict(enumerate(block.args)), {}
    for name, wires, gate, states, tag in plain.steps:
        used = [qubits.get(wire) for wire in wires]
        if gate is not None:
            controls = qgate.Controls(tuple(used[: len(states)]), states)
            applied = qgate.GateAttr(gate), used[len(states) :], controls
        match name:
            case "gate":
                op = qgate.GateOp(*applied)
            case "compute":
                op = tagged[tag] = qgate.ComputeOp(*applied)
            case "uncompute":
                op = qgate.UncomputeOp(tagged[tag])
            case "alloc":
                op = qgate.AllocOp()
                qubits[wires[0]] = op.qubit
            case "release":
                op = qgate.ReleaseOp(*used)
            case "measure":
                op = tagged[tag] = qgate.MeasureOp(*used)
                # By this name, the same outcome is chosen before and after a pass.
                op.outcome.name_hint = f"given{tag}x"
            case "if":
                op = qgate.ConditionalOp(tagged[tag].outcome, *applied)
        block.add_op(op)
    return ModuleOp([circuit])


def from_circuit(circuit):
    """The measurements that `to_module` did not make get negative tags."""
    block = circuit.body.block
    numbers = {id(qubit): wire for wire, qubit in enumerate(block.args)}
    fresh, steps = count(FIRST_ANCILLA), []
    for op in block.ops:
        name = op.name.removeprefix("qgate.")
        used = tuple([numbers[id(value)] for value in op.operands])
        for result in op.results:
            number = next(fresh)
            if name == "measure":
                hint = result.name_hint or ""
                number = int(hint[5:-1]) if hint.startswith("given") else -number
            numbers[id(result)] = number
        tag = number if op.results else None
        if name in ("gate", "compute"):
            steps.append(Step(name, used, op.gate.data, op.states.data, tag))
        elif name == "if":
            steps.append(Step(name, used[1:], op.gate.data, op.states.data, used[0]))
        elif name == "uncompute":
            steps.append(Step(name, tag=used[0]))
        else:
            steps.append(Step(name, (tag,)) if name == "alloc" else Step(name, used, tag=tag))
    return Plain(len(block.args), tuple(steps))


_PAULI = {"x": [[0, 1], [1, 0]], "y": [[0, -1j], [1j, 0]], "z": [[1, 0], [0, -1]]}
_FIXED = {
    **_PAULI,
    "h": numpy.array([[1, 1], [1, -1]]) / 2**0.5,
    **{k: numpy.diag([1, 1j**p]) for k, p in {"s": 1, "sdg": -1, "t": 0.5, "tdg": -0.5}.items()},
    "opaque": numpy.array([[0.6, 0.8j], [0.8, -0.6j]]),
}
_RANDOM = numpy.random.default_rng(0)
_AMPLITUDES = _RANDOM.normal(size=1 << 12) + 1j * _RANDOM.normal(size=1 << 12)
_PHASES = numpy.exp(7j * _RANDOM.random((61, 128)))
_COINS = _RANDOM.integers(2, size=251)


@cache
def _matrix(kind, angle):
    if kind in _FIXED:
        return numpy.array(_FIXED[kind]).tolist()
    if kind == "ph":
        return [[1, 0], [0, numpy.exp(1j * angle)]]
    pauli = numpy.array(_PAULI[kind[1]])
    return (numpy.cos(angle / 2) * numpy.eye(2) - 1j * numpy.sin(angle / 2) * pauli).tolist()


@lru_cache(maxsize=8192)
def _where(width, bits, values):
    """The basis states in which `bits` have `values`."""
    basis = numpy.arange(1 << width)
    mask = sum(1 << bit for bit in bits)
    wanted = sum(int(value) << bit for bit, value in zip(bits, values, strict=True))
    return basis[basis & mask == wanted]


@lru_cache(maxsize=2048)
def _promised(width, bits, states):
    """For each basis state, a number that holds all that a compute promises to keep."""
    basis, held, holding = numpy.arange(1 << width), 0, True
    for bit, state in zip(bits, states, strict=False):
        holding = holding & (basis >> bit & 1 == int(state))
        held = held + holding
    targets = sum((basis >> bit & 1) << i for i, bit in enumerate(bits[len(states) :]))
    is_swap = len(bits) == len(states) + 2
    return 4 * held + targets * (held >= len(states) - (not is_swap))


def _apply(state, width, gate, states, bits):
    kind = gate.kind.value
    if kind == "gphase":
        state *= numpy.exp(1j * float(gate.angle))
        return
    low, high = ("01", "10") if kind == "swap" else "01"
    zero, one = _where(width, bits, states + low), _where(width, bits, states + high)
    a, b = state[zero], state[one]
    if kind in ("x", "swap"):
        state[zero], state[one] = b, a
    else:
        (p, q), (r, s) = _matrix(kind, 0 if kind in _FIXED else float(gate.angle))
        state[zero], state[one] = p * a + q * b, r * a + s * b


def _weight(amplitudes):
    return numpy.vdot(amplitudes, amplitudes).real


def most_ancillas(plain):
    live = most = 0
    for step in plain.steps:
        live += (step.op == "alloc") - (step.op == "release")
        most = max(most, live)
    return most


def run(plain, relative=True, seed=0):
    """
    The image of a state with random amplitudes, which tells any two matrices apart.

    With `relative`, each compute also gives a random phase to all that it promises to keep, and
    its uncompute takes that back. So a broken promise changes the result.
    """
    width = plain.inputs + most_ancillas(plain)
    state = numpy.zeros(1 << width, complex)
    start = _AMPLITUDES[: 1 << plain.inputs]
    state[: len(start)] = start / _weight(start) ** 0.5
    places = {wire: wire for wire in range(plain.inputs)}
    free, computes, outcomes = list(range(plain.inputs, width)), {}, {}
    for index, step in enumerate(plain.steps):
        name, wires, gate, states, tag = step
        if name == "alloc":
            places[wires[0]] = free.pop()
            continue
        if name == "uncompute":
            (_, wires, gate, states, _), phases = computes.pop(tag)
        bits = tuple([places[wire] for wire in wires])
        if name == "release":
            if _weight(state[_where(width, bits, "1")]) > 1e-18:
                raise WrongCircuit("an ancilla is released dirty")
            free.append(places.pop(wires[0]))
        elif name == "measure":
            outcome = seed if seed < 2 else int(_COINS[(tag + 17 * seed) % len(_COINS)])
            outcome ^= int(_weight(state[_where(width, bits, str(outcome))]) < 1e-12)
            state[_where(width, bits, str(1 - outcome))] = 0
            state /= _weight(state) ** 0.5
            outcomes[tag] = outcome
        elif name == "compute":
            _apply(state, width, gate, states, bits)
            phases = _PHASES[index % len(_PHASES)][_promised(width, bits, states)]
            computes[tag] = step, phases if relative else 1
            state *= computes[tag][1]
        elif name == "uncompute":
            state /= phases
            _apply(state, width, gate, states, bits)
        elif name == "gate" or outcomes[tag]:
            _apply(state, width, gate, states, bits)
    return state[: len(start)]


def _seeds(plain, most=3):
    """All outcomes 0, all 1, and mixed ones, as far as they can occur."""
    return range(most if any(step.op == "measure" for step in plain.steps) else 1)


def is_lawful(plain):
    """Whether every qubit is used in its lifetime and released clean, and every promise kept."""
    if any(len(set(step.wires)) < len(step.wires) for step in plain.steps):
        return False
    try:
        return all(
            _weight(run(plain, seed=seed) - run(plain, False, seed)) < 1e-18
            for seed in _seeds(plain, 8)
        )
    except (KeyError, WrongCircuit):
        return False


def assert_equal(original, changed):
    """`changed` does what `original` does, its global phase included unless it measures more."""
    measures_more = any(step.op == "measure" and step.tag < 0 for step in changed.steps)
    for seed in _seeds(changed):
        expected, found = run(original, False, seed), run(changed, seed=seed)
        if measures_more:
            found = found * numpy.exp(1j * numpy.angle(numpy.vdot(found, expected)))
        if _weight(found - expected) > 1e-18:
            is_equal = _weight(run(changed, False, seed) - expected) < 1e-18
            raise WrongCircuit("a compute breaks its promise" if is_equal else "the state differs")
