"""
Takes out each guard of the patterns in turn, and lists those that no test misses.

    python tests/guards.py                  every module that defines a pattern
    python tests/guards.py cancel merge     these modules, against the tests that name them

A guard is one term of a condition, anywhere in the module. The tests first run once, to see which
guards stop something in each. Of those, a guard is tried on the lit tests, on the tests named after
its module, and on the quickest others for `--seconds`. The comment `# for speed` on its line
excuses a guard that cannot change a result.
"""

import argparse
import ast
import gc
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from bisect import bisect
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol

import guard_switch

TESTS = Path(__file__).resolve().parent
PASSES = TESTS.parent / "passes"
DENSE = "test_dense_circuits.py"
COSTS = ["test_blocks.py", "test_merge_shapes.py", "test_sizes.py"]
EXITS = (ast.Return, ast.Continue, ast.Break, ast.Raise)


class Guard(NamedTuple):
    path: Path
    line: int
    text: str
    without: bool

    def __str__(self):
        return f"{self.path.relative_to(TESTS.parent)}:{self.line}: {self.text}  →  {self.without}"


class Switches(ast.NodeTransformer):
    """Wraps each guard of a file in a call of `guard_switch.guard`, and adds it to `guards`."""

    def __init__(self, path, guards):
        self.path, self.guards, self.lines = path, guards, path.read_text().splitlines()

    def switched(self, term, without):
        if isinstance(term, ast.UnaryOp) and isinstance(term.op, ast.Not):
            term.operand = self.switched(term.operand, not without)
        elif isinstance(term, ast.BoolOp) and isinstance(term.op, ast.And) == without:
            term.values = [self.switched(value, without) for value in term.values]
        elif "# for speed" not in self.lines[term.lineno - 1]:
            self.guards.append(Guard(self.path, term.lineno, ast.unparse(term), without))
            call = f"__import__('guard_switch').guard({len(self.guards) - 1}, 0, {without})"
            switch = ast.parse(call, mode="eval").body
            switch.args[1] = term
            return switch
        return term

    def visit_If(self, node):
        self.generic_visit(node)
        if "TYPE_CHECKING" not in ast.unparse(node.test):
            node.test = self.switched(node.test, not isinstance(node.body[0], EXITS))
        return node

    def visit_IfExp(self, node):
        self.generic_visit(node)
        gives_up = ast.unparse(node.body) in ("None", "()", "[]", "False")
        node.test = self.switched(node.test, not gives_up)
        return node

    def visit_While(self, node):
        self.generic_visit(node)
        if isinstance(node.test, ast.BoolOp):
            node.test = self.switched(node.test, True)
        return node

    def visit_comprehension(self, node):
        self.generic_visit(node)
        node.ifs = [self.switched(term, True) for term in node.ifs]
        return node

    def visit_Return(self, node):
        self.generic_visit(node)
        if isinstance(node.value, ast.BoolOp) and isinstance(node.value.op, ast.And):
            node.value = self.switched(node.value, True)
        return node


def files_of(module):
    path = PASSES / "pbp_passes" / module.replace(".", "/")
    return sorted(path.rglob("*.py")) if path.is_dir() else [path.with_suffix(".py")]


def files_with_patterns():
    """The files that define a pattern, and the one that tells them what commutes."""
    rule = re.compile(r"def (match_and_rewrite\(|rewrite\(self, job)")
    found = [path for path in files_of("") if rule.search(path.read_text())]
    return [*found, *files_of("analysis.commutation")]


def switched_copy(paths, folder):
    guards = []
    shutil.copytree(PASSES / "pbp_passes", folder / "pbp_passes")
    for path in paths:
        tree = Switches(path, guards).visit(ast.parse(path.read_text()))
        (folder / path.relative_to(PASSES)).write_text(ast.unparse(tree))
    return guards


def passes_lit(path):
    """Runs the commands of a lit test. Lit itself would hide the copy from them."""
    lines = re.findall(r"RUN: (.*)", path.read_text())
    script = "\n".join(['set -eo pipefail; not() { ! "$@"; }', *lines])
    with tempfile.TemporaryDirectory() as scratch:
        names = {"%examples": TESTS.parent / "examples", "%s": path, "%S": path.parent}
        for name, value in (names | {"%t": Path(scratch, "t")}).items():
            script = script.replace(name, str(value))
        return not subprocess.run(
            ["bash", "-c", script], capture_output=True, cwd=scratch
        ).returncode


def passes_pytest(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def cpu_seconds():
    return sum(os.times()[:4])


def forget_results():
    """A cached result would hide a guard from every test but the first."""
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("pbp_passes") else ():
            getattr(value, "cache_clear", lambda: None)()


def is_missed(number, test, seconds):
    """Whether `test` fails without the guard. It runs in a fork, whose CPU time is limited."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] != 0
    try:
        limit = int(3 * seconds) + 5
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
        guard_switch.removed, os.environ["PBP_GUARD_REMOVED"] = number, str(number)
        forget_results()
        os._exit(not test())
    finally:
        os._exit(1)


class Run:
    """A plugin that takes the place of pytest's loop."""

    def __init__(self, guards, log, lit_tests, is_wanted, seconds):
        self.seconds = seconds
        self.guards, self.log, self.is_wanted = guards, log, is_wanted
        self.tests = {str(path): partial(passes_lit, path) for path in lit_tests}
        self.survivors = None

    def stopped_by(self):
        """For each guard, the tests in which it stops something, with their CPU time."""
        found = [[] for _ in self.guards]
        for name, test in self.tests.items():
            self.log.write_text("")
            guard_switch.noted.clear()
            forget_results()
            start = cpu_seconds()
            if not test():
                print(f"left out, since it fails with every guard in place: {name}", flush=True)
                continue
            for number in set(map(int, self.log.read_text().split())):
                found[number].append((cpu_seconds() - start, name))
        return found

    def chosen(self, guard, tests):
        """The lit tests, those named after the guard's module, and then the quickest others."""
        names = ["filecheck", *guard.path.relative_to(PASSES / "pbp_passes").with_suffix("").parts]
        own = [test for test in tests if any(name in test[1] for name in names)]
        others = [test for test in tests if test not in own]
        return own + others[: 1 + bisect(list(accumulate(t for t, _ in others)), self.seconds)]

    def pytest_runtestloop(self, session):
        items = filter(self.is_wanted, session.items)
        self.tests |= {item.nodeid: partial(passes_pytest, item) for item in items}
        print(f"{len(self.guards)} guards, {len(self.tests)} tests", flush=True)
        self.survivors, stopped_by = [], self.stopped_by()
        gc.freeze()
        for number, (guard, tests) in enumerate(zip(self.guards, stopped_by, strict=True)):
            chosen = self.chosen(guard, sorted(tests))
            if not any(is_missed(number, self.tests[name], took) for took, name in chosen):
                self.survivors.append(guard)
                print(f"{guard}  ({'unnoticed' if tests else 'never stops anything'})", flush=True)
        return True


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("modules", nargs="*", help="modules or packages in pbp_passes")
    parser.add_argument("--tests", nargs="+", default=[], help="more files for pytest")
    parser.add_argument("--seconds", type=float, default=20, help="of tests, for each guard")
    options = parser.parse_args()
    paths = [path for module in options.modules for path in files_of(module)]
    if missing := [path for path in paths if not path.exists()]:
        parser.error(f"there is no {missing[0]}")
    names = [f"pbp_passes.{module.split('.')[0]}" for module in options.modules]
    names = names or ["pbp_passes"]
    texts = {path: path.read_text() for path in TESTS.glob("test_*.py")}
    # Qiskit's threads do not survive a fork.
    files = [p for p, text in texts.items() if "qiskit" not in text and any(map(text.count, names))]
    files += [] if options.modules else [TESTS / name for name in COSTS]

    def is_wanted(item):
        return item.path.name != DENSE or any(name in item.name for name in names)

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        guards = switched_copy(paths or files_with_patterns(), folder)
        sys.path.insert(0, scratch)
        os.environ["PYTHONPATH"] = os.pathsep.join([scratch, str(TESTS)])
        os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        os.environ["PBP_GUARD_LOG"] = str(folder / "log")
        lit_tests = [p for p in sorted((TESTS / "filecheck/passes").rglob("*")) if p.is_file()]
        run = Run(guards, folder / "log", lit_tests, is_wanted, options.seconds)
        chosen = {*map(str, files), str(TESTS / DENSE), *options.tests}
        pytest.main([*sorted(chosen), "-qq", "--tb=no", "--capture=sys", "-p", "no:xdist"], [run])
    if run.survivors is None:
        return 2
    print(f"{len(run.survivors)} of {len(guards)} guards can go without a test failing")
    return bool(run.survivors)


if __name__ == "__main__":
    sys.exit(main())
