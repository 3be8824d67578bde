"""Paths and checks that several test files share."""

import cmath
import subprocess
import sys
from pathlib import Path
from random import Random

from pbp_dialect.interpreter import Interpreter
from pbp_dialect.netlist import Netlist, WiredConditional, WiredMeasurement
from pbp_dialect.pbp import ProgramOp
from pbp_passes.rewriting import units
from pbp_tools import load
from pbp_tools.simulator import deviation
from pbp_tools.targets import only_circuit

ROOT = Path(__file__).parent.parent
BIN = Path(sys.executable).parent
FOLDERS = {
    "paper": ROOT / "examples",
    "bench": ROOT / "benchmarks/programs",
    "blocks": ROOT / "benchmarks/blocks",
    "cases": ROOT / "tests/programs/cases",
    "hard": ROOT / "tests/programs/hard",
}


def path_of(name):
    """`bench/pairs.foq` and so on, as `expected.json` names the programs."""
    folder, file = name.split("/")
    return FOLDERS[folder] / file


def program(name):
    return load(path_of(name))


def interpreter_for(source, sizes):
    return Interpreter(units(source.module, ProgramOp)[0], sizes)


def gates_of(circuit):
    return list(Netlist(only_circuit(circuit.module)))


def random_state(qubits, random, terms=64):
    """Every basis state if there are at most `terms`, with amplitudes of order 1."""
    everything = 2**qubits <= terms
    inputs = range(2**qubits) if everything else [random.getrandbits(qubits) for _ in range(terms)]
    return {basis: cmath.rect(1 + random.random(), random.uniform(0, 7)) for basis in inputs}


def assert_implements(circuit, source, terms=128):
    """Amplitudes and phases agree. A dirty ancilla would show as a basis state out of range."""
    op = only_circuit(circuit.module)
    sizes = list(op.registers.values())
    state = random_state(sum(sizes), Random(0), terms)
    expected = interpreter_for(source, sizes).run(state)
    assert deviation(op, state, expected) < 1e-9


def assert_in_basis(circuit, basis):
    most = {"native": None, "toffoli": 2, "cx": 1}[basis]
    for step in gates_of(circuit) if most else ():
        if isinstance(step, WiredMeasurement):
            continue
        is_conditional = isinstance(step, WiredConditional)
        gate, states, _, _ = step.then if is_conditional else step
        is_correction = is_conditional and (basis, gate.kind, states) == ("cx", "z", "1")
        assert is_correction or not states or (gate.kind == "x" and states in ("1", "1" * most))
        assert gate.kind != "swap"
        assert gate.kind not in ("ph", "rx", "ry", "rz") or gate.angle.eighths is None


def command(name, *args, stdin=None, cwd=ROOT):
    """Runs an installed command, and gives its status, output and errors."""
    done = subprocess.run(
        [BIN / name, *map(str, args)], input=stdin, cwd=cwd, capture_output=True, check=False
    )
    return done.returncode, done.stdout.decode(), done.stderr.decode()
