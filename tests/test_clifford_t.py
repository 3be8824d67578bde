"""`basis=clifford-t`, against matrices by NumPy. `PBP_EFFORT=30` makes a long run."""

import json
import math
import os
import sys
from fractions import Fraction
from functools import reduce
from random import Random

import mpmath
import numpy
import pytest
import qiskit

from pbp_dialect.errors import TooLargeError
from pbp_dialect.netlist import Netlist, WiredConditional, WiredMeasurement
from pbp_passes.rotations import clifford_t, gridsynth
from pbp_tools import PBPError, load_circuit, loads
from random_programs import RandomProgram
from support import gates_of, interpreter_for

EFFORT = int(os.environ.get("PBP_EFFORT", "1"))
BASIS = {"basis": "clifford-t"}
ROOT_HALF = math.sqrt(0.5)
MATRICES = {
    "h": [[ROOT_HALF, ROOT_HALF], [ROOT_HALF, -ROOT_HALF]],
    "x": [[0, 1], [1, 0]],
    "y": [[0, -1j], [1j, 0]],
    **{k: numpy.diag([1, 1j**p]) for k, p in {"z": 2, "s": 1, "sdg": -1, "t": 0.5}.items()},
    "tdg": numpy.diag([1, 1j**-0.5]),
}
ONE = ":: q[1] *= RY(1);"
ROUNDS = "param k; :: for i in 1..k { q[1] *= RX(0.3); CNOT(q[1], q[2]); q *= RZ(0.7); }"


def matrix_of_circuit(circuit, random):
    """From clean ancillas, on random outcomes. It knows only the Clifford+T gates."""
    netlist = Netlist(circuit.op)
    width = netlist.inputs + netlist.ancillas
    columns = numpy.eye(1 << width, 1 << netlist.inputs, dtype=complex)
    words, outcomes = {}, {}

    def apply(matrix, wire, controls=()):
        rows = numpy.arange(1 << width)
        low = rows[reduce(lambda held, k: held & rows >> k, controls, ~rows >> wire) & 1 == 1]
        a, b = columns[low], columns[low | 1 << wire]
        (p, q), (r, s) = matrix
        columns[low], columns[low | 1 << wire] = p * a + q * b, r * a + s * b

    def settle(wires):
        for wire in words.keys() & wires:
            apply(words.pop(wire), wire)

    for step in netlist:
        if isinstance(step, WiredMeasurement):
            settle([step.wire])
            outcomes[step.outcome] = found = random.randrange(2)
            apply(numpy.diag([1 - found, found]) / ROOT_HALF, step.wire)
            continue
        if isinstance(step, WiredConditional) and not outcomes[step.outcome]:
            continue
        gate, states, wires, _ = step.then if isinstance(step, WiredConditional) else step
        if gate.kind == "gphase":
            columns *= numpy.exp(1j * float(gate.angle))
        elif states:
            assert states == "1"
            assert gate.kind in ("x", "z")
            settle(wires)
            apply(MATRICES[gate.kind], wires[1], wires[:1])
        else:
            words[wires[0]] = MATRICES[gate.kind] @ words.get(wires[0], numpy.eye(2))
    settle(range(width))
    return columns, bool(outcomes)


def operator_distance(source, sizes, circuit, seed=0):
    actual, measures = matrix_of_circuit(circuit, Random(seed))
    expected, interpreter = numpy.zeros_like(actual), interpreter_for(source, sizes)
    for column in range(actual.shape[1]):
        for row, amplitude in interpreter.run({column: 1}).items():
            expected[row, column] = amplitude
    if measures:
        # Outcomes add a global phase: an eighth of a turn, up to the error.
        eighths = numpy.angle(numpy.vdot(actual, expected)) * 4 / math.pi
        turns = [eighths, round(eighths)]
        return min(numpy.linalg.norm(actual * 1j ** (k / 2) - expected, 2) for k in turns)
    return numpy.linalg.norm(actual - expected, 2)


def rotating(seed):
    """A program full of rotations, many of them equal, and its sizes."""
    random = Random(seed)
    n = random.randint(1, 6)
    angles = ["0.3", "-0.3", "pi/8", "1e-5", "pi/4 + 1e-7", "1000.5", "pi/2 + 0.3", "2*pi/3"]

    def statement(free):
        gate = f"{random.choice(['RX', 'RY', 'RZ', 'Ph'])}({random.choice(angles)})"
        a, *rest = random.sample(free, len(free))
        match random.randrange(7 if rest else 4):
            case 0:
                return f"q[{a}] *= {random.choice([gate, gate, 'H', 'T'])};"
            case 1:
                return " ".join(f"q[{k}] *= {gate};" for k in free)
            case 2:
                return f"phase({random.choice(angles)});"
            case 3:
                return f"for i{next(names)} in 1..3 {{ q[{a}] *= {gate}; {statement(free)} }}"
            case 4:
                return f"within {{ CNOT(q[{rest[0]}], q[{a}]); }} apply {{ q[{a}] *= RZ(0.3); }}"
        return f"qcase q[{a}] of {{ {random.randrange(2)} -> {statement(rest)} }}"

    names = iter(range(1000))
    body = [statement(list(range(1, n + 1))) for _ in range(random.randint(1, 5))]
    return loads(":: " + " ".join(body)), [n]


def recursive(seed):
    sample = RandomProgram(seed)
    sizes = [min(size, 4) for size in sample.sizes[:1]] + [1] * (len(sample.sizes) - 1)
    return loads(sample.text, syntax=sample.syntax), sizes


@pytest.mark.parametrize(("draw", "count"), [(rotating, 25), (recursive, 10)])
def test_generated_programs_stay_within_the_error(draw, count):
    inexact = 0
    for seed in range(count * EFFORT):
        random, (source, sizes) = Random(seed), draw(seed)
        try:
            source.check(sizes)
        except PBPError:
            continue
        error = random.choice([0.5, 1e-2, 1e-3, 1e-6, 1e-10])
        options = {
            "uncompute": random.choice(["unitary", "measure"]),
            "ancillas": 3 if sum(sizes) > 3 else random.choice([1, 4]),
            "blocks": random.choice(["inline", "keep"]),
            "optimize": random.random() < 0.9,
        }
        try:
            circuit = source.compile(sizes, **BASIS, error=error, max_gates=30_000, **options)
        except TooLargeError:
            continue
        circuit.module.verify()
        assert circuit.stats().rotations == 0
        assert operator_distance(source, sizes, circuit, seed) <= error, (seed, options)
        inexact += circuit.op.error > 0
    assert inexact >= count // 8


@pytest.mark.parametrize("error", [1e-14, 1e-17, 1e-28])
@pytest.mark.parametrize("angle", [Fraction(1, 3), Fraction(10**9, 7), Fraction(1, 10**13)])
def test_an_error_below_that_of_a_float_is_kept(angle, error):
    source = loads(f":: q *= Ph({angle.numerator}.0 / {angle.denominator});")
    steps = gates_of(source.compile(1, **BASIS, error=error))
    mp = mpmath.MPContext()
    mp.dps = 60

    def exactly(number):
        return mp.mpf(number.numerator) / number.denominator

    def turned(angle):
        return mp.expj(exactly(angle.pis) * mp.pi + exactly(angle.radians))

    fixed = {"h": mp.matrix([[1, 1], [1, -1]]) / mp.sqrt(2), "x": mp.matrix([[0, 1], [1, 0]])}
    product = mp.eye(2)
    for gate in (step.gate for step in steps):
        first = turned(gate.turn) if gate.kind == "gphase" else 1
        matrix = fixed[gate.kind] if gate.kind in fixed else mp.diag([first, turned(gate.turn)])
        product = matrix * product
    difference = product - mp.diag([1, mp.expj(exactly(angle))])
    assert max(mp.svd_c(difference, compute_uv=False)) <= error


def test_an_error_past_all_precision_is_refused_at_its_rotation():
    with pytest.raises(PBPError, match=r"<string>:1:4: error: .* 1\.0e-40 for each rotation"):
        loads(ONE).compile(1, **BASIS, error=1e-40)


@pytest.mark.parametrize("error", [0, -1e-3, 2, math.nan, math.inf, "1e-3", None, True, 1j, 9**999])
def test_a_bad_error_is_refused(error):
    with pytest.raises(ValueError, match="error must be a number above 0 and at most 1"):
        loads(ONE).compile(1, **BASIS, error=error)


def test_every_spelling_of_an_error_is_read(call, tmp_path):
    (path := tmp_path / "one.pbp").write_text(ONE)
    expected = loads(ONE).compile(1, **BASIS, error=Fraction(1, 1000)).qasm3()
    assert loads(ONE).compile(1, **BASIS, error=numpy.float64(1e-3)).qasm3() == expected
    for text in ("1e-3", "0.001", "1.0e-3", "1E-03"):
        spec = f"pbp-compile{{n=1 basis=clifford-t error={text}}}"
        assert call("pbp-opt", path, "-p", spec, "-t", "qasm3")[1].strip() == expected.strip()
    for text in ("0", "nan", "small", "true", "1,2"):
        status, _, errors = call("pbp-opt", path, "-p", f"pbp-compile{{n=1 error={text}}}")
        assert status
        assert "Traceback" not in errors
        assert call("pbp", "stats", path, "-n", 1, "--error", text)[0] == 2


def test_the_circuit_does_not_depend_on_earlier_ones():
    source = loads(":: for i in 1..|q| { q[i] *= RZ(0.1 * i); }")
    gridsynth.stop_workers()
    first = source.compile(12, **BASIS, error=1e-9).qasm3()
    source.compile(20, **BASIS, error=1e-2)
    qiskit.synthesis.gridsynth_rz(0.1, 1e-5)
    assert source.compile(12, **BASIS, error=1e-9).qasm3() == first


def test_an_angle_is_synthesised_once_with_its_negative_and_its_quarter_turns(monkeypatch):
    asked, word = [], gridsynth.Gridsynth.word
    monkeypatch.setattr(
        gridsynth.Gridsynth, "word", lambda *args: asked.append(args[1]) or word(*args)
    )
    text = ":: for i in 1..9 { q *= RX(0.3); q *= RY(-0.3); q *= Ph(pi/2 + 0.3); }"
    loads(text).compile(1, **BASIS)
    assert set(asked) == {0.3}
    assert len(asked) <= 2


@pytest.fixture
def fake_qiskit(tmp_path, monkeypatch):
    """Puts a package of that name first on the path of the worker."""

    def install(version, body):
        (package := tmp_path / "qiskit").mkdir()
        (package / "__init__.py").write_text(f"__version__ = {version!r}")
        (package / "synthesis.py").write_text(f"def gridsynth_rz(angle, accuracy):\n    {body}")
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.setattr(gridsynth, "_idle", type(gridsynth._idle)(list))

    yield install
    gridsynth.stop_workers()


WRONG = "from types import SimpleNamespace as N; return N(data=[N(name='{}')])"


@pytest.mark.parametrize(
    "body",
    [WRONG.format("t"), WRONG.format("u3"), "raise BaseException", "import os; os._exit(3)"],
    ids=["wrong", "foreign", "panic", "crash"],
)
def test_a_failure_of_gridsynth_is_a_short_error(fake_qiskit, body):
    fake_qiskit("2.6.0", body)
    with pytest.raises(PBPError, match=r"1:4: error: gridsynth found no gates for the angle 0\.57"):
        loads(ONE).compile(1, **BASIS)


def test_an_old_qiskit_is_refused(fake_qiskit):
    fake_qiskit("2.5.2", "pass")
    with pytest.raises(ImportError, match=r"needs qiskit 2\.6 or later, but 2\.5\.2 is installed"):
        loads(ONE).compile(1, **BASIS)


def test_only_a_rotation_needs_qiskit(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit", None)
    with pytest.raises(ImportError, match=r"(?s)not installed.*pip install"):
        loads(ONE).compile(1, **BASIS)
    source = loads(":: qcase q[1,2] of { 11 -> q[3] *= NOT; } q[1] *= RX(pi/4);")
    exact = source.compile(3, **BASIS)
    assert exact.qasm3() == source.compile(3, basis="cx").qasm3()
    assert source.verify(exact, prove=True).distance is None
    tiny = loads(":: q *= RZ(1e-9); q *= RX(pi/4 + 1e-9);").compile(1, **BASIS).stats()
    assert (tiny.gates, tiny.t) == (3, 1)


def test_the_gates_of_the_words_count_for_max_gates():
    with pytest.raises(TooLargeError, match="max-gates=50"):
        loads(ONE).compile(1, **BASIS, max_gates=50)


def test_a_rotation_in_a_block_counts_each_time_that_it_runs():
    source = loads(ROUNDS, params={"k": 300})
    circuit = source.compile(2, **BASIS, error=0.01, blocks="keep")
    assert circuit.op.blocks
    assert operator_distance(source, [2], circuit) <= 0.01
    t_of_round = [
        loads(ROUNDS, params={"k": k}).count(2, **BASIS).stats().t / k for k in (10**3, 10**9)
    ]
    # Three rotations, each with 3·log₂(10⁶) more.
    assert t_of_round[1] - t_of_round[0] == pytest.approx(180, abs=20)


@pytest.mark.parametrize("held", [10**6, 1], ids=["held", "compiled again"])
def test_counting_agrees_with_compiling(held, monkeypatch):
    monkeypatch.setattr(clifford_t, "_HELD_OPS", held)
    text = """
        decl plain(q) { for i in 1..50 { q *= H; CNOT(q[1], q[2]); q *= T; } }
        decl turning(q) { for i in 1..70 { q *= RX(0.3); call plain(q); } }
        :: for i in 1..90 { call turning(q); qcase q[1] of { 1 -> call turning(q - [1]); } }
    """
    source, options = loads(text), BASIS | {"uncompute": "measure"}
    stats = source.count(4, **options).stats()
    assert stats == source.compile(4, blocks="keep", **options).stats()
    assert stats.rotations == 0


def test_an_estimate_shares_the_error_among_all_rounds(call, tmp_path):
    text = ":: for i in 1..100000 { q[1] *= RX(1 + 1.0 / i); CNOT(q[1], q[2]); q[1] *= H; }"
    (path := tmp_path / "long.pbp").write_text(text)
    words = "stats", path, "-n", 2, "--basis", "clifford-t", "--estimate", "--json"
    [row] = json.loads(call("pbp", *words)[1])
    assert row["rotations"] == 0
    assert row["t"] / 100_000 == pytest.approx(3 * math.log2(1e11), abs=8)


def test_verify_reports_the_operator_norm():
    source = loads(ROUNDS, params={"k": 2})
    circuit = source.compile(3, **BASIS, error=1e-3)
    result = source.verify(circuit)
    assert (result.ok, result.method, result.bound) == (True, "norm", 1e-3)
    assert result.distance == pytest.approx(operator_distance(source, [3], circuit), rel=1e-4)
    assert source.compile(3).verify(circuit).distance == pytest.approx(result.distance, rel=1e-4)


@pytest.mark.parametrize(("n", "uncompute"), [(2, "unitary"), (3, "measure"), (13, "unitary")])
def test_verify_finds_a_circuit_past_its_bound(n, uncompute):
    text = ":: q[1] *= RZ({0}); q[2] *= RZ({0}); q[-1] *= RZ({0});"
    circuit = loads(text.format(0.3)).compile(n, **BASIS, error=1e-4, uncompute=uncompute)
    good, bad = (loads(text.format(angle)).verify(circuit) for angle in (0.3, 0.301))
    assert good.ok
    assert not bad.ok
    assert 0 < good.distance <= 1e-4 < bad.distance


def test_a_stored_circuit_keeps_its_bound_and_is_never_called_proved(call, tmp_path):
    (path := tmp_path / "one.pbp").write_text(ONE)
    stored, options = tmp_path / "one.mlir", ("--basis", "clifford-t", "--error", "1e-3")
    assert call("pbp", "compile", path, "-n", 7, *options, "-o", stored)[0] == 0
    assert load_circuit(stored).op.error == 1e-3
    status, output, _ = call("pbp", "verify", path, "--circuit", stored)
    assert status == 0
    assert output.startswith("ok:")
    assert "against the bound 0.001" in output
    assert "proved" not in output
    assert "approximate" in call("pbp", "verify", path, "--circuit", stored, "--prove")[2]
    assert "bound 1e-08" in call("pbp", "verify", path, "--circuit", stored, "--error", 1e-8)[2]


def test_the_exports_hold_the_same_gates():
    circuit = loads(ROUNDS, params={"k": 1}).compile(2, **BASIS, error=1e-3)
    expected, _ = matrix_of_circuit(circuit, Random(0))
    for exported in (circuit.to_qiskit(), qiskit.qasm3.loads(circuit.qasm3())):
        assert numpy.allclose(qiskit.quantum_info.Operator(exported).data, expected)
    counts = qiskit.qasm2.loads(circuit.qasm2()).count_ops()
    assert counts.keys() <= {*MATRICES, "cx"}
    assert counts.get("t", 0) + counts.get("tdg", 0) == circuit.stats().t
    assert "qis__r" not in circuit.qir()
