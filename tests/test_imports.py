"""Imports run one way: between the three packages, and between the parts of `pbp_passes`."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter

from support import ROOT

PACKAGES = ["pbp_dialect", "passes/pbp_passes", "tools/pbp_tools"]
BELOW_THE_STAGES = ["options", "analysis", "costs", "size", "rewriting", "synthesis", "stage"]


def imported(path):
    """Also what is imported within functions, or only for types."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{name.name}" for name in node.names)
        elif isinstance(node, ast.Import):
            yield from (name.name for name in node.names)


def graph(depth):
    """What each package or module imports, with all names cut to `depth` parts."""
    edges = defaultdict(set)
    for package in map(ROOT.joinpath, PACKAGES):
        for path in package.rglob("*.py"):
            own = path.relative_to(package.parent).with_suffix("").parts[:depth]
            names = {tuple(name.split(".")[:depth]) for name in imported(path)}
            edges[own] |= {name for name in names if name[0].startswith("pbp_")} - {own}
    return edges


def parts_of_passes():
    return {
        own[1]: {name[1] for name in names if name[0] == "pbp_passes"}
        for own, names in graph(2).items()
        if own[0] == "pbp_passes"
    }


def test_tools_use_passes_and_passes_use_the_dialect():
    order = TopologicalSorter(graph(1)).static_order()
    assert list(order) == [("pbp_dialect",), ("pbp_passes",), ("pbp_tools",)]


def test_no_import_among_the_passes_runs_in_a_circle():
    order = list(TopologicalSorter(parts_of_passes()).static_order())
    assert order.index("budget") < order.index("search") < order.index("pipeline")


def test_what_lies_below_the_stages_imports_only_what_lies_below_it():
    parts = parts_of_passes()
    for index, name in enumerate(BELOW_THE_STAGES):
        assert parts[name] <= set(BELOW_THE_STAGES[:index]), name
