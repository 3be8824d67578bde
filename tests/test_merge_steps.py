"""
`pbp_passes.merge` one rewrite at a time: stopped, printed and resumed, and under other drivers.

`PBP_PROGRAMS=3000 pytest -n auto tests/test_merge_steps.py` is the long run.
"""

import io
import os
from itertools import product
from random import Random

import pytest
from xdsl.context import Context
from xdsl.dialects.builtin import Builtin
from xdsl.parser import Parser
from xdsl.pattern_rewriter import GreedyRewritePatternApplier, PatternRewriter, PatternRewriteWalker
from xdsl.printer import Printer

from pbp_dialect.errors import TooLargeError
from pbp_dialect.pbp import PBP
from pbp_dialect.pbp.jobs import JobOp, MergingOp
from pbp_dialect.qgate import QGate
from pbp_passes.compile import CompilePass
from pbp_passes.merge import MergePass
from pbp_passes.merge.jobs import Lowering
from pbp_passes.merge.scheduler import rules
from pbp_passes.merge.within_rules import park_within
from pbp_passes.options import PERMUTES, STRATEGIES
from pbp_passes.simplify import SimplifyPass
from pbp_passes.specialize import SpecializePass
from pbp_tools import PBPError, loads
from pbp_tools.simulator import deviation
from random_programs import RandomProgram
from support import ROOT, interpreter_for, program, random_state
from within_programs import WithinProgram

pytestmark = pytest.mark.filterwarnings("ignore::pbp_tools.PBPWarning")

PROGRAMS = int(os.environ.get("PBP_PROGRAMS", 30))
BATCH = 10
LIT = ROOT / "tests/filecheck/passes/merge"
MAX_GATES = 1500
OPTIONS = [*product(STRATEGIES, PERMUTES), *product(["merge"] * 4, ["auto", "always"])]

CONTEXT = Context()
for dialect in (Builtin, PBP, QGate):
    CONTEXT.load_dialect(dialect)


class Case:
    """A program at some sizes, and what it does to one state."""

    def __init__(self, source, sizes, seed=0):
        self.source, self.sizes = source, tuple(sizes)
        self.state = random_state(sum(sizes), Random(seed), 24)
        self.expected = interpreter_for(source, list(sizes)).run(self.state)

    def stopped(self, strategy, permute, steps, simplify=False):
        module = self.source.module.clone()
        SpecializePass(self.sizes).apply(CONTEXT, module)
        if simplify:
            SimplifyPass().apply(CONTEXT, module)
        MergePass(strategy, permute, MAX_GATES, steps).apply(CONTEXT, module)
        return module

    def check(self, module, note=""):
        module.verify()
        assert deviation(module.body.block.first_op, self.state, self.expected) < 1e-9, note


def is_unfinished(module):
    return isinstance(module.body.block.first_op, MergingOp)


def stored(module, generic=False):
    """The module after printing, parsing and verifying."""
    text = io.StringIO()
    Printer(text, print_generic_format=generic).print_op(module)
    module = Parser(CONTEXT, text.getvalue()).parse_module()
    module.verify()
    return module


def resumed(module, steps=None):
    MergePass(max_gates=4 * MAX_GATES, steps=steps).apply(CONTEXT, module)
    return module


@pytest.mark.parametrize(
    ("name", "n", "strategy", "permute"),
    [
        *(("paper/pairs.pbp", 5, strategy, "auto") for strategy in STRATEGIES),
        *(("paper/sum3.pbp", 5, strategy, "auto") for strategy in ("merge", "per-family")),
        ("paper/chained2.pbp", 8, "merge", "auto"),
        ("paper/rec.pbp", 5, "merge", "always"),
        ("paper/qft.pbp", 3, "merge", "auto"),
        ("paper/add.pbp", 7, "merge", "auto"),
        ("cases/moved_control.foq", 5, "merge", "always"),
        ("bench/lookup.foq", (4, 16, 1), "merge", "auto"),
    ],
)
def test_resuming_from_every_step(name, n, strategy, permute):
    case, steps = Case(program(name), n if isinstance(n, tuple) else [n]), 0
    while is_unfinished(module := case.stopped(strategy, permute, steps)):
        case.check(resumed(stored(module, generic=steps % 4 == 3)), f"after {steps} steps")
        steps += 1
    assert steps > 2
    assert str(module) == str(case.stopped(strategy, permute, None))


def drive_at_random(module, random):
    """Offers any op to any rule, and verifies along the way."""
    lowering = Lowering.of(merging := module.body.block.first_op, 4 * MAX_GATES)
    patterns, rewriter = rules(lowering), PatternRewriter(lowering.front)
    for _ in range(300):
        ops = [op for batch in merging.batches() for op in (batch, *batch.block.ops)]
        rewriter.has_done_action = False
        for op in random.sample(ops, len(ops)):
            for pattern in random.sample(patterns, len(patterns)):
                if not rewriter.has_done_action:
                    pattern.match_and_rewrite(op, rewriter)
        assert rewriter.has_done_action == bool(ops)
        if not ops:
            break
        if random.random() < 0.03:
            module.verify()


def drive_with_the_stock_walker(module, reverse):
    lowering = Lowering.of(merging := module.body.block.first_op, 4 * MAX_GATES)
    patterns = GreedyRewritePatternApplier(rules(lowering), dce_enabled=False)
    PatternRewriteWalker(patterns, walk_reverse=reverse).rewrite_region(merging.body)
    assert not merging.batches()


def rules_that_fire(text):
    """For each op in the batches of a module, the names of the rules that rewrite it."""

    def fresh():
        merging = Parser(CONTEXT, text).parse_module().body.block.first_op
        lowering, ops = Lowering.of(merging, MAX_GATES), []
        for batch in merging.batches():
            ops += batch, *batch.block.ops
        for job in (op for op in ops if isinstance(op, JobOp) and lowering.is_free(op)):
            if (at := lowering.cursors.of(job)).sort == "call":
                lowering.arrive(job, at.statement)
        return ops, rules(lowering), PatternRewriter(lowering.front)

    ops, patterns, rewriter = fresh()
    fired = [set() for _ in ops]
    for place, index in product(range(len(ops)), range(len(patterns))):
        patterns[index].match_and_rewrite(ops[place], rewriter)
        if rewriter.has_done_action:
            fired[place].add(type(patterns[index]).__name__)
            ops, patterns, rewriter = fresh()
    return fired


@pytest.mark.parametrize("path", sorted(LIT.glob("*.mlir")), ids=lambda path: path.stem)
def test_no_rule_relies_on_another_to_come_first(path):
    for text in path.read_text().split("// -----"):
        for names in rules_that_fire(text):
            # These two improve on the rule that would do without them.
            assert len(names - {"FlagManyControls", "SplitInWidth"}) <= 1, text


def batch(jobs, instances, strategy="merge", permute="auto", moves=""):
    return f"""
        pbp.merging(q[%q0, %q1, %q2, %q3, %q4]) strategy "{strategy}" permute "{permute}" {{
          pbp.batch {moves} {{ {jobs} }}
        }} instances {{ pbp.instance @f wires 1 family 0 {{ pbp.apply h 0 pbp.apply t 0 }} {instances} }}
    """  # noqa: E501


def test_a_body_waits_for_its_last_caller():
    jobs = """%0 = pbp.job enter @f on <2:3> ctrl(%q0, %q1)
              %1 = pbp.job @g[0] on <2:3> ctrl(not %q0)"""
    late = "pbp.instance @g wires 1 family 1 { pbp.apply s 0 pbp.enter @f <0:1> }"
    assert rules_that_fire(batch(jobs, late)) == [set(), set(), {"ApplyGates"}]


def test_in_width_leaves_a_branch_with_one_call():
    one_call = """pbp.instance @g wires 2 family 1 {
        pbp.branch 0 case "0" { pbp.enter @f <1:2> } case "1" { pbp.apply s 1 } }"""
    text = batch("%0 = pbp.job @g[0] on <0:2>", one_call, "in-width")
    assert rules_that_fire(text) == [set(), {"SplitQcase"}]


def after_one_step(text):
    return str(resumed(Parser(CONTEXT, text).parse_module(), steps=1))


def test_callers_that_end_and_need_no_anchor_leave_nothing_to_undo():
    jobs = """%0 = pbp.job enter @f on <2:3> ctrl(%q0, %q1)
              %1 = pbp.job enter @f on <2:3> ctrl(%q0, not %q1)"""
    text = after_one_step(batch(jobs, ""))
    assert "pbp.job @f[0] on <2:3> ctrl(%q0)\n" in text
    assert "pbp.undo" not in text


def test_scratch_that_a_permutation_may_displace_gets_flags():
    text = """
        pbp.merging(q[%q0, %q1, %q2]) strategy "merge" permute "always" {
          %w = qgate.alloc
          pbp.batch moves <1:4> {
            %undo = pbp.undo wires <3:4> = %w { qgate.release %w }
            %job = pbp.job @g[0] on <3:4, 1:3> for %undo
          }
        } instances {
          pbp.instance @f wires 1 family 0 { pbp.apply h 0 pbp.apply t 0 }
          pbp.instance @g wires 3 family 1 {
            pbp.branch 0 case "0" { pbp.enter @f <1:2> } case "1" { pbp.enter @f <2:3> }
          }
        }
    """
    assert after_one_step(text).count("qgate.compute") == 2


CALL, GATE = "pbp.enter @f <0:1>", "pbp.apply s 0"
ALONE, SHARED = "", "%1 = pbp.job enter @f on <2:3> ctrl(not %q0)"


@pytest.mark.parametrize(
    ("compute", "action", "other", "strategy", "is_parked"),
    [
        (CALL, CALL, SHARED, "merge", True),
        (CALL, CALL, ALONE, "merge", False),
        (GATE, CALL, SHARED, "merge", False),
        (CALL, GATE, ALONE, "merge", True),
        (CALL, GATE, ALONE, "per-family", False),
        (GATE, GATE, ALONE, "merge", False),
    ],
)
def test_a_within_waits_only_if_its_calls_may_merge(compute, action, other, strategy, is_parked):
    jobs = f"%0 = pbp.job @g[0] on <2:3> ctrl(%q0) {other}"
    within = f"pbp.within {{ {compute} }} apply {{ {action} }}"
    text = batch(jobs, f"pbp.instance @g wires 1 family 1 {{ {within} }}", strategy)
    lowering = Lowering.of(Parser(CONTEXT, text).parse_module().body.block.first_op, MAX_GATES)
    job = lowering.batches[0].block.first_op
    assert (park_within(lowering, job, lowering.cursors.of(job)) is not None) == is_parked


@pytest.mark.parametrize("seed", range(3))
def test_spare_ancillas_outlive_every_job(seed):
    case = Case(program("cases/moved_control.foq"), [14])
    drive_at_random(module := case.stopped("merge", "always", 0), Random(seed))
    case.check(resumed(module))


SCRATCH = loads("""
    decl f(a, c) {
      if |a| > 2 then qcase a[1] of {
        0 -> within w[1] { TOF(a[2], c[1], w[1]); } apply { call f(a - [1, 2], w); }
        1 -> within w[1] { CNOT(a[2], w[1]); } apply { call f(a - [1, 2], w); }
      } else CNOT(c[1], a[1]);
    }
    :: call f(q - [1], q[1]);
""")


@pytest.mark.parametrize("seed", range(6))
def test_scratch_outlives_a_permutation_that_borrows_it(seed):
    case = Case(SCRATCH, [6])
    drive_at_random(module := case.stopped("merge", "always", 0), Random(seed))
    case.check(resumed(module))


def check_random_program(sample, seed):
    """Gives whether the program was lawful and small enough."""
    random, (strategy, permute) = Random(seed), OPTIONS[seed % len(OPTIONS)]
    note = f"seed {seed}, {strategy}, {permute}, {sample.sizes}:\n{sample.text}"
    try:
        case = Case(loads(sample.text, syntax=sample.syntax), sample.sizes, seed)
    except PBPError:
        return False
    try:
        whole = case.stopped(strategy, permute, None, seed % 3 == 0)
    except TooLargeError:
        return False
    case.check(whole, note)
    size = len(whole.body.block.first_op.body.block.ops)
    if size < 400:
        # Lowering relies on the promise of every compute.
        CompilePass(basis="cx", optimize=seed % 2 == 0).apply(CONTEXT, whole)
        case.check(whole, note)

    module = case.stopped(strategy, permute, random.randrange(size // 2 + 1), seed % 3 == 0)
    for _ in range(2):
        module = resumed(stored(module, generic=seed % 5 == 0), random.randrange(size // 4 + 1))
    case.check(resumed(module), note)

    if size < 200 and is_unfinished(module := case.stopped(strategy, permute, seed % 4)):
        if seed % 3:
            drive_at_random(module, random)
        else:
            drive_with_the_stock_walker(module, reverse=seed % 2 == 0)
        case.check(resumed(module), note)
    return True


@pytest.mark.parametrize("first", range(0, PROGRAMS, BATCH))
@pytest.mark.parametrize("generator", [RandomProgram, WithinProgram])
def test_random_programs(generator, first):
    seeds = range(first, first + BATCH)
    assert sum(check_random_program(generator(seed), seed) for seed in seeds) >= 2
