"""Files that the second release stored open whole, and mean the same."""

import cmath
import json
import re
from pathlib import Path

import pytest
from xdsl.context import Context

from pbp_passes.compile import CompilePass
from pbp_tools import Circuit, load, load_circuit
from pbp_tools.api import parse
from pbp_tools.frontend.source import Source

HERE = Path(__file__).parent
RESULTS = json.loads((HERE / "results.json").read_text())
FILES = sorted(path for name in RESULTS for path in (HERE / "files").glob(f"{name}*"))
INPUT = {f"{k >> 1:04b},{k & 1}": cmath.rect(1 + k / 32, k * k) for k in range(32)}


def result_of(path):
    return RESULTS[".".join(path.name.split(".")[:2])]


def files(condition):
    return pytest.mark.parametrize("path", [*filter(condition, FILES)], ids=lambda path: path.name)


def assert_right(state, path):
    expected = [complex(*amplitude) for amplitude in result_of(path)["output"]]
    if "measured" in path.name:
        phase = cmath.exp(1j * cmath.phase(state["0000,0"] / expected[0]))
        expected = [phase * amplitude for amplitude in expected]
    assert state == pytest.approx(dict(zip(INPUT, expected, strict=True)), abs=1e-9)


@files(lambda path: path.suffix == ".pbp" or "program" in path.name)
def test_a_program_means_the_same(path):
    program = load(path)
    assert_right(program.run(INPUT), path)
    # A source takes today's `std`, whose calls may differ. A stored program holds its own.
    if "use std" not in path.read_text():
        assert program.check((4, 1)).time == result_of(path)["time"]


@files(lambda path: True)
def test_every_stage_compiles_to_the_same(path):
    module = parse(Source.open(path), None)
    basis = "native" if "generic" in path.name else "cx"
    CompilePass(n=(4, 1), basis=basis).apply(Context(), module)
    assert_right(Circuit(module).run(INPUT), path)


@files(lambda path: "qgate.circuit" in path.read_text())
def test_a_circuit_means_the_same(path):
    assert_right(load_circuit(path).run(INPUT), path)


@files(lambda path: path.name.endswith(".custom.mlir"))
def test_ops_and_locations_are_kept(path, call):
    def marks(text):
        found = re.findall(r'\b(?:pbp|qgate)\.[a-z_]+|loc\("[^"]*":\d+:\d+\)', text)
        # An op that was stored without a location gets its place in this file.
        return [mark for mark in found if str(path) not in mark]

    status, output, errors = call("pbp-opt", path, "--print-debuginfo")
    assert (status, errors) == (0, "")
    assert marks(output) == marks(path.read_text())


def test_a_stored_program_takes_new_parameters():
    params = {"data": [1, 2, 0, 3], "scale": 0.125}
    source = load(HERE / "files/additions.pbp", params=params).run(INPUT)
    stored = load(HERE / "files/additions.pbp.program.custom.mlir", params=params).run(INPUT)
    assert stored == pytest.approx(source)
    assert stored != pytest.approx(load(HERE / "files/additions.pbp").run(INPUT))
