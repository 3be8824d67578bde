"""Counts over the graph of calls: exact, estimated, by procedure, and for QDK's estimator."""

import io
import json
from xml.etree import ElementTree

import pytest

from pbp_dialect.analysis import loops
from pbp_dialect.errors import TooLargeError
from pbp_tools import PBPError, load, loads
from support import ROOT

ALGORITHMS = ROOT / "benchmarks/algorithms"
MEASURED = {"basis": "cx", "uncompute": "measure"}
FLAGS = ["--basis", "cx", "--uncompute", "measure"]
GROVER = [ALGORITHMS / "sat_grover.pbp", "-n", 6, "-D", f"cnf=@{ALGORITHMS / 'sat6.json'}"]
TURNS = "decl turns[k](q) { for j in 1..k { q[1] *= T; q[1] *= H; } }"


def row_of(call, *arguments):
    status, output, errors = call("pbp", "stats", *arguments, "--json")
    assert status == 0, errors
    return json.loads(output)[0]


def test_stats_keeps_blocks_only_past_max_gates(call):
    rounds = [row_of(call, *GROVER, *FLAGS, "-D", f"rounds={k}") for k in (2, 3, 10**6)]
    assert [row["inexact"] for row in rounds] == [{}, {}, {"depth": "bound", "t_depth": "bound"}]
    assert rounds[2]["t"] == pytest.approx(10**6 * (rounds[1]["t"] - rounds[0]["t"]), rel=0.02)
    table = call("pbp", "stats", *GROVER, "-D", "rounds=50", "--max-gates", 2000)[1]
    assert (table.count("≤"), table.split("  ")[-1]) == (2, "with blocks kept\n")


def test_a_flat_circuit_of_a_million_rounds_is_refused_from_samples(call):
    status, _, errors = call("pbp", "stats", *GROVER, "-D", "rounds=1000000", "--blocks", "inline")
    assert status == 1
    assert "more than max-gates=3000000" in errors
    source = loads(f"{TURNS} :: for i in 1..1000000 {{ call turns[i](q); }}")
    with pytest.raises(TooLargeError, match="an estimated"):
        source.compile(1)


def test_rounds_that_differ_name_the_estimate():
    source = loads("decl f[k](q) { q *= RZ(k); } :: for i in 1..1900000 { call f[i](q); }")
    with pytest.raises(PBPError, match=r"(?s)500,000 instances.*--estimate"):
        source.count(1)
    assert source.count(1, estimate=True).stats().rotations == 1_900_000


@pytest.mark.parametrize(
    ("loop", "t", "within"),
    [
        ("for i in 1..100000 { call turns[i](q); }", 100_000 * 100_001 // 2, 0.02),
        ("for i in 1..2000 { call turns[i * i](q); }", 2000 * 2001 * 4001 // 6, 0.03),
        ("for i in 1..60 { call turns[2 ** i](q); }", 2**61, 0.05),
        ("for i in 1..9999 { if i % 3 = 0 then { call turns[500 + i % 7](q); } }", 3333 * 503, 0.1),
        ("for i in 1..500 { for k in 1..500 { uncall turns[i + k](q); } }", 500 * 500 * 501, 0.03),
    ],
)
def test_estimates_follow_uneven_rounds(loop, t, within, monkeypatch):
    monkeypatch.setattr(loops, "_AFFORDABLE", 1)
    monkeypatch.setattr("pbp_passes.blocks.outline._GROUP_ROUNDS", 2)
    stats = loads(f"{TURNS} :: {loop}").count(1, estimate=True, basis="cx").stats()
    assert stats.t == pytest.approx(t, rel=within)
    assert stats.inexact["t"] == stats.inexact["depth"] == "estimate"


def test_an_estimate_of_short_loops_is_exact_and_says_so():
    source = loads(f"{TURNS} :: for i in 1..9 {{ call turns[100 * i](q); }}")
    stats = source.count(1, estimate=True, basis="cx").stats()
    assert (stats.t, "t" in stats.inexact) == (4500, False)


def test_the_table_marks_an_estimate(call, tmp_path):
    (path := tmp_path / "p.pbp").write_text(":: for i in 1..10 ** 9 { q[1] *= RZ(1 / i); }")
    row = row_of(call, path, "-n", 1, "--estimate")
    assert (row["rotations"], row["inexact"]["time"]) == (10**9, "estimate")
    assert "≈1000000000" in call("pbp", "stats", path, "-n", 1, "--estimate")[1]
    assert call("pbp", "stats", path, "-n", 1, "--estimate", "--blocks", "inline")[0] == 2


def test_shares_add_up_and_are_drawn(call, tmp_path):
    (path := tmp_path / "p.pbp").write_text(
        f"""{TURNS} decl both(q) {{ call turns[20](q); q[2] *= T; q[2] *= H; call turns[30](q); }}
        :: for i in 1..1000 {{ call both(q); }} q[1] *= T;"""
    )
    picture = tmp_path / "where.svg"
    row = row_of(call, path, "-n", 2, "--by", "procedure", "--plot", picture)
    found = [
        [share[key] for key in ("procedure", "calls", "t", "t_with_callees")]
        for share in row["by_procedure"]
    ]
    assert found == [
        ["turns", 2000, 50_000, 50_000],
        ["both", 1000, 1000, 51_000],
        ["main", 1, 1, 51_001],
    ]
    assert sum(share["gates"] for share in row["by_procedure"]) == row["gates"]
    assert ElementTree.parse(picture).getroot().tag.endswith("svg")
    assert "98.0%" in call("pbp", "stats", path, "-n", 2, "--by", "procedure")[1]


def test_counts_feed_the_estimator_with_their_rotations():
    from qdk.qre import estimate
    from qdk.qre.models import GateBased, Litinski19Factory, SurfaceCode

    def runtime(layer):
        source = loads(f":: for i in 1..1000 {{ TOF(q[1], q[2], q[3]); {layer} }}")
        machine = GateBased(error_rate=1e-4, gate_time=50, measurement_time=100)
        application = source.count(3, basis="cx").to_qdk()
        designs = estimate(
            application, machine, SurfaceCode.q() * Litinski19Factory.q(), max_error=0.01
        )
        return min(design.runtime for design in designs)

    assert runtime("q *= H;") < runtime("q *= RY(0.3);")
    with pytest.raises(PBPError, match="no price for the gate 'ch'"):
        loads(":: qcase q[1] of { 1 -> q[2] *= H; }").count(2).to_qdk()


def test_phase_estimation_is_counted_exactly():
    params = json.loads((ALGORITHMS / "ham4.json").read_text())
    source = load(ALGORITHMS / "walk_qpe.pbp", params=params)
    few, many = (source.count((bits, 9, 2), **MEASURED).stats() for bits in (2, 7))
    assert many.inexact.keys() == {"depth", "t_depth"}
    assert many.t / 127 == pytest.approx(few.t / 3, rel=0.05)


@pytest.mark.parametrize("special", [1, 100_000])
def test_the_first_round_and_the_last_count_once(special):
    loop = f"for i in 1..100000 {{ if i = {special} then {{ call turns[5000](q); }} q *= RZ(i); }}"
    stats = loads(f"{TURNS} :: {loop}").count(1, estimate=True).stats()
    assert (stats.t, stats.rotations) == (5000, 100_000)


def test_samples_without_gates_are_still_an_estimate():
    source = loads(":: for i in 1..10 ** 9 { if i = 5 then { q *= T; } }")
    assert source.count(1, estimate=True).stats().inexact["t"] == "estimate"


@pytest.mark.parametrize(
    ("loops", "options", "t"),
    [
        ("for i in 1..900 { if i = 1 then { call turns[200](q); } }", {}, 200),
        ("for i in 1..900 { call turns[i % 29 / 28](q); }", {}, 31),
        (
            "for i in 1..900 { call turns[i / 900](q); } call turns[10 ** 9](q);",
            {"blocks": "keep", "max_gates": 1000},
            10**9 + 1,
        ),
    ],
)
def test_samples_do_not_refuse_what_fits(loops, options, t, monkeypatch):
    monkeypatch.setattr("pbp_dialect.analysis.unfolding._PATIENCE", 1000)
    monkeypatch.setattr("pbp_dialect.analysis.loops._AFFORDABLE", 1)
    monkeypatch.setattr("pbp_dialect.limits.INSTANCES", 20)
    circuit = loads(f"{TURNS} :: {loops}").compile(1, **{"max_gates": 500} | options)
    assert circuit.stats().t == t


def test_signs_are_plain_where_the_output_lacks_them(call, tmp_path, monkeypatch):
    (path := tmp_path / "p.pbp").write_text(":: for i in 1..10 ** 9 { q *= T; q *= H; }")
    monkeypatch.setattr("sys.stdout", output := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert call("pbp", "stats", path, "-n", 1)[0] == 0
    output.seek(0)
    assert " <=2000000000 " in output.read()


def test_a_stored_circuit_keeps_its_blocks_past_max_gates(call, tmp_path):
    (path := tmp_path / "p.pbp").write_text(
        ":: for i in 1..10 ** 9 { TOF(q[1], q[2], q[3]); q *= H; }"
    )
    call("pbp", "compile", path, "-n", 3, "--blocks", "keep", "-o", stored := tmp_path / "k.mlir")
    row = row_of(call, stored, "--basis", "toffoli")
    assert (row["toffoli"], row["blocks"]) == (10**9, "keep")


@pytest.mark.parametrize("rounds", [9999, 12_345, 2**20, 10**6])
@pytest.mark.parametrize("period", [2, 3, 4, 6])
def test_estimates_do_not_fall_in_step_with_a_period(rounds, period):
    source = loads(f":: for i in 1..{rounds} {{ if i % {period} = 0 then {{ q *= T; }} }}")
    assert source.count(1, estimate=True).stats().t == pytest.approx(rounds / period, rel=0.05)


def test_loops_in_many_arms_are_not_written_out(call, tmp_path):
    (path := tmp_path / "p.pbp").write_text(
        ":: qcase q[1..5] as i { for j in 1..49001 { q[6] *= RZ(i + 1); q[6] *= RY(1); } }"
    )
    row = row_of(call, path, "-n", 6)
    assert (row["rotations"], row["blocks"]) == (32 * 2 * 49_001, "keep")
    assert "more than max-gates" in call("pbp", "stats", path, "-n", 6, "--blocks", "inline")[2]


def test_an_estimate_counts_the_scratch_of_all_rounds(monkeypatch):
    monkeypatch.setattr(loops, "_AFFORDABLE", 1)
    monkeypatch.setattr(loops, "_LONG", 1)
    source = loads("""
        :: within w[|q| - 1] { for i in 1..|w| { TOF(q[i], q[i + 1], w[i]); } }
        apply { for i in 1..|w| { w[i] *= RZ(i); } }
    """)
    stats = source.count(301, estimate=True).stats()
    assert (stats.ancillas, stats.inexact["ancillas"]) == (300, "estimate")
