"""Files that the first release stored open whole, and mean the same."""

import cmath
import json
import re
from pathlib import Path

import pytest
from xdsl.context import Context

from pbp_passes.compile import CompilePass
from pbp_tools import Circuit, load
from pbp_tools.api import parse
from pbp_tools.frontend.source import Source

FILES = sorted((Path(__file__).parent / "files").iterdir())
RESULTS = json.loads((Path(__file__).parent / "results.json").read_text())
INPUT = {f"{k >> 1:04b},{k & 1}": cmath.rect(1 + k / 32, k * k) for k in range(32)}


def source_of(path):
    return ".".join(path.name.split(".")[:2])


def files(condition):
    return pytest.mark.parametrize("path", [*filter(condition, FILES)], ids=lambda path: path.name)


def is_program(path):
    return "program" in path.name or path.name in ("grammar.pbp", "grammar.foq", "arith.mlir")


def assert_right(state, path):
    expected = [complex(*amplitude) for amplitude in RESULTS[source_of(path)]["output"]]
    assert state == pytest.approx(dict(zip(INPUT, expected, strict=True)), abs=1e-9)


def compiled(path, n, basis="native"):
    module = parse(Source.open(path), None)
    CompilePass(n=n, basis=basis).apply(Context(), module)
    return Circuit(module)


@files(lambda path: source_of(path) in RESULTS and is_program(path))
def test_a_program_means_the_same(path):
    program = load(path)
    assert program.check((4, 1)).time == RESULTS[source_of(path)]["time"]
    assert_right(program.run(INPUT), path)


@files(lambda path: source_of(path) in RESULTS)
@pytest.mark.parametrize("basis", ["native", "cx"])
def test_every_stage_compiles_to_the_same(path, basis):
    assert_right(compiled(path, (4, 1), basis).run(INPUT), path)


@files(lambda path: source_of(path) in RESULTS and "qgate.circuit" in path.read_text())
def test_a_circuit_means_the_same(path):
    assert_right(Circuit(parse(Source.open(path), None)).run(INPUT), path)


@files(lambda path: source_of(path) == "opaque.pbp")
def test_opaque_gates_keep_their_names(path):
    text = str(compiled(path, (2,)).module)
    assert 'opaque("U") %q0' in text
    assert r'opaque("V\C3\A9") %q1 ctrl(not %q0)' in text


@files(lambda path: path.name.endswith((".custom.mlir", ".generic.mlir")))
def test_locations_and_attributes_are_kept(path, call):
    def marks(text):
        found = re.findall(r'note = \d+|loc\("[^"]*":\d+:\d+\)|zero_based|"by hand"', text)
        # An op that was stored without a location gets its place in this file.
        return [mark for mark in found if str(path) not in mark]

    generic = ["--print-op-generic"] * ("generic" in path.name)
    status, output, errors = call("pbp-opt", path, "--print-debuginfo", *generic)
    assert (status, errors) == (0, "")
    assert marks(output) == marks(path.read_text())
