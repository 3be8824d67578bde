"""
Every `qgate` pass and pattern, alone, on dense circuits, against the oracle. They are found by
looking, so a new one is tested too. `PBP_EFFORT=30` makes a long run.
"""

import dataclasses
import inspect
import os
from contextlib import contextmanager
from functools import cache, partial
from itertools import chain, islice, product
from random import Random

import pytest
from xdsl.context import Context
from xdsl.pattern_rewriter import PatternRewriteWalker, RewritePattern

import dense_circuits
from dense_oracle import assert_equal, from_circuit, to_module
from pbp_dialect.errors import PBPError
from pbp_dialect.qgate import LookupOp
from pbp_passes import rewriting
from pbp_passes.compile import CompilePass, collector_paused
from pbp_passes.options import EXACT_BASES, Options
from pbp_passes.rotations import ApproximatePass
from pbp_tools.universe import UNIVERSE
from pbp_tools.verification.promises import CheckPromisesPass
from reference import patterns

EFFORT = int(os.environ.get("PBP_EFFORT", "1"))
GROWN, NEAR_EACH_EXAMPLE = 450 * EFFORT, 10 * EFFORT
MOST_REWRITES = 2000
CHOICES = {
    **{
        f.name: f.metadata["choices"]
        for f in dataclasses.fields(Options)
        if "choices" in f.metadata
    },
    "basis": EXACT_BASES,
    "ancillas": (0, 1, 2, 3),
}


def variants(cls):
    """An instance of `cls` for every setting of the flags and choices that it takes."""
    choices = {}
    for name, parameter in inspect.signature(cls).parameters.items():
        if parameter.annotation in (bool, "bool"):
            choices[name] = (False, True)
        elif name in CHOICES:
            choices[name] = CHOICES[name]
    return [cls(**dict(zip(choices, values, strict=True))) for values in product(*choices.values())]


def rewrites_circuits(pattern):
    matched = inspect.getclosurevars(pattern.match_and_rewrite).nonlocals.get("expected_type")
    if matched is None:
        return not pattern.__module__.startswith(("pbp_passes.merge", "pbp_passes.simplify"))
    # The oracle knows no look-ups. `test_lookups` has their patterns.
    return "pbp_dialect.qgate" in str(matched) and matched is not LookupOp


def label(cls):
    """With the module's name, by which the guard command picks its tests."""
    return f"{cls.__module__}.{cls.__name__}"


PATTERNS = [rule for rules in patterns().values() for rule in rules if rewrites_circuits(rule)]
PASSES = [load() for name, load in UNIVERSE.all_passes.items() if name.startswith("qgate-")]
PASSES.remove(ApproximatePass)  # It is not exact.
PASSES.remove(CheckPromisesPass)  # It rewrites nothing, and sees outcomes that the oracle misses.


@pytest.fixture(autouse=True)
def _no_collector():
    """It would scan all the circuits that are kept, again and again."""
    with collector_paused():
        yield


class Trial:
    """A circuit and its IR, which is built again only once something has changed it."""

    def __init__(self, plain):
        self.plain = plain
        self._module = None

    @contextmanager
    def module(self, *how):
        module, self._module = self._module, None
        if module is None:
            module = to_module(self.plain)
            self._seen = self._first = from_circuit(module.body.block.first_op)
        self.checked_ops = 0
        try:
            yield module
            self.check(module)
        except Exception as error:
            error.add_note(f"By {how}, the circuit:\n{to_module(self.plain)}\nbecame:\n{module}")
            raise
        if self._seen is self._first:
            self._module = module

    def check(self, module):
        [circuit] = module.ops
        if (found := from_circuit(circuit)) != self._seen:
            circuit.verify()
            assert_equal(self.plain, found)
            self._seen = found
            self.checked_ops += 10 + len(found.steps)


trial = cache(Trial)


@cache
def dense_trial(index):
    """Grown circuits, and those near each example, in turn."""
    examples = len(dense_circuits.examples())
    turn, is_grown = divmod(index, 2)
    if is_grown or turn >= examples * NEAR_EACH_EXAMPLE:
        return Trial(dense_circuits.grown(index))
    return Trial(dense_circuits.near_example(turn % examples, turn))


def example_trials():
    return map(trial, dense_circuits.examples())


def dense_trials(most_ops):
    """Dense circuits, until so many ops have been checked."""
    left = most_ops * EFFORT
    for index in range(GROWN + len(dense_circuits.examples()) * NEAR_EACH_EXAMPLE):
        yield (current := dense_trial(index))
        if (left := left - current.checked_ops) < 0:
            return


def short_trials():
    return map(trial, dense_circuits.short(extra=EFFORT >= 30))


def dealt(trials, ways):
    """Each trial with one of the ways to run it, or with all of them in a long run."""
    random = Random(0)
    for current in trials:
        for way in ways if EFFORT > 1 else [random.choice(ways)]:
            yield current, way


@dataclasses.dataclass
class Checked(RewritePattern):
    """Has the IR checked after each rewrite of a pattern."""

    pattern: RewritePattern
    check: object
    rewrites: int = 0

    def match_and_rewrite(self, op, rewriter):
        self.pattern.match_and_rewrite(op, rewriter)
        if rewriter.has_done_action:
            self.rewrites += 1
            assert self.rewrites < MOST_REWRITES, "the pattern does not end"
            self.check()


def sweep(pattern, module):
    rewriting.Sweep([pattern]).rewrite(module.body.block.first_op.body.block)


def walker(pattern, module):
    PatternRewriteWalker(pattern).rewrite_module(module)


def backward_walker(pattern, module):
    PatternRewriteWalker(pattern, walk_reverse=True).rewrite_module(module)


@pytest.mark.parametrize("rule", PATTERNS, ids=label)
def test_a_pattern_alone_fires_and_is_right_after_each_rewrite(rule):
    # One instance for all circuits, so that nothing may leak from one to the next.
    ways = list(product(variants(rule), [walker, sweep, backward_walker]))
    own = product(example_trials(), [way for way in ways if way[1] is walker])
    fired = set()
    for current, (pattern, drive) in chain(
        own, dealt(short_trials(), ways), dealt(dense_trials(4000), ways)
    ):
        with current.module(pattern, drive) as module:
            checked = Checked(pattern, partial(current.check, module))
            drive(checked, module)
        fired.update([drive] * checked.rewrites)
    assert walker in fired, "it never fires: give it a lit test"


def apply(transform, module):
    try:
        transform.apply(Context(), module)
    except PBPError:
        # Only a budget may be refused.
        if getattr(transform, "ancillas", None) is None:
            raise


def apply_to_all(trials, transforms):
    for current, transform in dealt(trials, transforms):
        with current.module(transform) as module:
            apply(transform, module)


@pytest.mark.parametrize("cls", PASSES, ids=label)
def test_a_pass_is_right_on_dense_circuits(cls):
    apply_to_all(chain(example_trials(), dense_trials(9000)), variants(cls))


@pytest.mark.parametrize("cls", PASSES, ids=label)
def test_a_pass_is_right_on_all_short_circuits(cls):
    apply_to_all(short_trials(), variants(cls))


@pytest.mark.parametrize("cls", PASSES, ids=label)
def test_a_pass_leaves_whole_ir_after_each_rewrite(cls, monkeypatch):
    start = rewriting.Sweep.__init__

    def checked_sweep(self, rules, *args, **kwargs):
        start(self, [Checked(rule, lambda: check()) for rule in rules], *args, **kwargs)

    monkeypatch.setattr(rewriting.Sweep, "__init__", checked_sweep)
    for current, transform in dealt(islice(dense_trials(2000), 200 * EFFORT), variants(cls)):
        with current.module(transform) as module:
            check = partial(current.check, module)
            apply(transform, module)


def test_the_pipeline_is_right_on_dense_circuits():
    choices = product(CHOICES["basis"], CHOICES["uncompute"], [None, None, 2])
    pipelines = [CompilePass(basis=b, uncompute=u, ancillas=k) for b, u, k in choices]
    apply_to_all(dense_trials(15_000), pipelines)
