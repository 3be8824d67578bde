"""
Runs what the docs show, in a scratch folder that holds `examples/`.

A `console` block is commands with their output, where `...` stands for anything. `python` blocks
run one after the other. A comment before a block can name it a file, or the last block's output.
"""

import contextlib
import doctest
import io
import os
import re
import shutil
import subprocess

import pytest

import costs
from pbp_dialect import limits
from reference import patterns, reference
from support import BIN, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- ([^\n]*) -->\n)?```(\w+)\n(.*?)^```", re.M | re.S)


def assert_matches(actual, expected):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(expected, actual, flags), actual


def runnable(page):
    return any(kind in ("console", "python") for _, kind, _ in BLOCK.findall(page.read_text()))


@pytest.mark.parametrize("page", [*filter(runnable, PAGES)], ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("COLUMNS", "100")
    names, printed = {}, io.StringIO()
    for comment, kind, text in BLOCK.findall(page.read_text()):
        if comment.startswith("file: "):
            path = tmp_path / comment.removeprefix("file: ")
            assert not path.exists() or path.read_text() == text
            path.write_text(text)
        elif comment == "output":
            assert_matches(printed.getvalue(), text)
        elif kind == "python":
            with contextlib.redirect_stdout(printed := io.StringIO()):
                exec(compile(text, page.name, "exec"), names)
        elif kind == "console":
            for step in re.split(r"^\$ ", text, flags=re.M)[1:]:
                line, _, expected = step.partition("\n")
                done = subprocess.run(line, shell=True, capture_output=True, text=True, check=False)
                assert_matches(done.stdout + done.stderr, expected)
                assert bool(done.returncode) == ("error:" in expected)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`|\n    [^\n]*", "", page.read_text())
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / (target or page.name)
        assert path.exists()
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_the_reference_is_current():
    assert (ROOT / "docs/reference.md").read_text() == reference(), "run: make reference"


def test_the_cost_tables_are_current(capsys):
    costs.main()
    page = (ROOT / "docs/costs.md").read_text()
    # Qualtran's column, the last, is empty where it is not installed.
    lines = [line.removesuffix("  |") for line in capsys.readouterr().out.splitlines()]
    assert [line for line in lines if line not in page] == []


def test_the_readme_repeats_the_measured_costs():
    def rows(page):
        lines = (ROOT / page).read_text().splitlines()
        return [line.strip("| ").split(" | ") for line in lines if line.startswith("| ")]

    measured = {row[0]: " / ".join(row[2:]).split(" / ") for row in rows("docs/costs.md")[::-1]}
    headline = [(re.search(r"`(\w+)`", row[0]), row[1:]) for row in rows("README.md")]
    headline = [(name[1], " / ".join(cells).split(" / ")) for name, cells in headline if name]
    assert len(headline) > 5
    for name, figures in headline:
        assert set(figures) - {"", "–"} <= set(measured[name])
    pages = "README.md", "docs/costs.md"
    short, full = (re.findall(r"([\d.]+)× fewer", (ROOT / page).read_text()) for page in pages)
    assert [*map(float, short)] == [round(float(gain), 1) for gain in full]


def test_the_readme_repeats_the_figures_of_the_pages_that_it_links():
    rows = re.findall(
        r"^\| \[.*\]\((.*)#.*\) \| (.*) \| (.*) \| (.*) \|$", PAGES[0].read_text(), re.M
    )
    assert len(rows) > 5
    for path, t, ancillas, rival in rows:
        page = (ROOT / path).read_text()
        assert rival in page
        assert any(
            {t, ancillas} <= set(line.strip("| ").split(" | ")) for line in page.splitlines()
        )


def test_every_limit_is_stated():
    page = (ROOT / "docs/limits.md").read_text()
    values = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert [name for name, value in values.items() if f"{value:,}" not in page] == []


def test_every_pattern_has_a_lit_test():
    files = [path for path in (ROOT / "tests/filecheck/passes").rglob("*.*") if path.is_file()]
    named = set(re.findall(r"\w+", " ".join(path.read_text() for path in files)))
    rules = {rule.__name__ for rules in patterns().values() for rule in rules}
    assert len(rules) > 30
    assert rules - named == set()
