"""`expected.json` comes from a separate interpreter of the language."""

import json

import pytest

from pbp_tools import PBPError
from support import ROOT, interpreter_for, program

EXPECTED = json.loads((ROOT / "tests/programs/expected.json").read_text())
LAWFUL = [name for name, entry in EXPECTED.items() if "error" not in entry]


def assert_runs(run, entry):
    for bits, outputs in entry["runs"].items():
        actual = {key.replace(",", ""): amplitude for key, amplitude in run(bits).items()}
        assert actual == pytest.approx({k: complex(*v) for k, v in outputs.items()}, abs=1e-9)


@pytest.mark.parametrize("name", LAWFUL)
def test_interpreter(name):
    source, entry = program(name), EXPECTED[name]
    assert_runs(lambda bits: source.run(bits, entry["n"]), entry)
    assert interpreter_for(source, entry["n"]).time == entry["time"]
    assert source.check(entry["n"]).time == entry["time"]


@pytest.mark.parametrize("name", LAWFUL)
@pytest.mark.parametrize(
    "options",
    [{}, {"optimize": False}, {"permute": "always", "basis": "cx"}, {"basis": "toffoli"}],
    ids=str,
)
def test_circuit(name, options):
    entry = EXPECTED[name]
    assert_runs(program(name).compile(entry["n"], **options).run, entry)


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - LAWFUL))
def test_error(name):
    source, n = program(name), EXPECTED[name]["n"]
    with pytest.raises(PBPError, match="control is used in its own branch"):
        interpreter_for(source, n)
    with pytest.raises(PBPError, match="control is used in its own branch"):
        source.compile(n)
