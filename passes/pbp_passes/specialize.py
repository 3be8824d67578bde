from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Operation, Region
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.analysis.call_graph import CallGraph
from pbp_dialect.analysis.loops import Loops
from pbp_dialect.analysis.resolved import (
    Applied,
    Branched,
    Called,
    Conjugated,
    Flipped,
    Key,
    Repeated,
    Resolved,
)
from pbp_dialect.analysis.unfolding import unfold
from pbp_dialect.errors import PBPError
from pbp_dialect.pbp import (
    ApplyOp,
    BranchOp,
    EnterOp,
    InstanceOp,
    LookupOp,
    ProgramOp,
    RepeatOp,
    SpecializedOp,
    WithinOp,
)
from pbp_dialect.pbp.lawful import check_uses
from pbp_dialect.qgate import WordsAttr
from pbp_dialect.qgate.shortcuts import new_region
from pbp_passes.options import BLOCKS, check_choice, check_count
from pbp_passes.stage import UnitPass


def specialize(
    program: ProgramOp,
    sizes: Sequence[int],
    loops: Loops = Loops.UNROLL,
    max_gates: int | None = None,
    keep_words: bool = False,
) -> tuple[SpecializedOp, int]:
    """The instances of `program` at `sizes`, checked, and its Time."""
    graph = CallGraph(program)
    graph.check_termination()
    unfolding = unfold(program, sizes, loops, max_gates, keep_words)
    names: dict[Key, StringAttr] = {}

    def region(body: list[Resolved]) -> Region:
        ops: list[Operation] = []
        for statement in body:
            at = statement.op.location
            if isinstance(statement, Applied):
                ops.append(ApplyOp(statement.gate, statement.states, statement.wires, at))
            elif isinstance(statement, Flipped):
                ops.append(LookupOp(WordsAttr((statement.word,)), (), statement.wires, at))
            elif isinstance(statement, Branched):
                labels = tuple([label for label, _ in statement.arms])
                arms = [region(arm) for _, arm in statement.arms]
                ops.append(BranchOp(statement.wires, labels, arms, at))
            elif isinstance(statement, Conjugated):
                halves = region(statement.compute), region(statement.action)
                ops.append(WithinOp(statement.scratch, *halves, at))
            elif isinstance(statement, Repeated):
                ops.append(RepeatOp(statement.times, region(statement.body), statement.sampled, at))
            elif isinstance(statement, Called) and statement.callee is not None:
                ops.append(EnterOp(names[statement.callee], statement.wires, at))
        body.clear()
        return new_region(ops)

    instances, spellings = list[InstanceOp](), dict[str, int]()
    for key, body in unfolding.instances.items():
        name = str(key)
        spellings[name] = count = spellings.get(name, 0) + 1
        names[key] = StringAttr(name if count == 1 else f"{name}#{count}")
        family, at = graph.family[key.procedure], graph.procedures[key.procedure].location
        instances.append(InstanceOp(names[key], sum(key.sizes), family, region(body), at))
    family, at = len(graph.families), program.main.location
    instances.append(InstanceOp(StringAttr("main"), sum(sizes), family, region(unfolding.main), at))

    specialized = SpecializedOp(program.registers, sizes, new_region(instances), program.sym_name)
    specialized.location, specialized.attributes = program.location, dict(program.attributes)
    try:
        check_uses(instances)
    except PBPError:
        # A word does not use the wires of its 0s. Nearly no program needs that to be lawful.
        for word in [op for op in specialized.walk() if type(op) is LookupOp]:
            word.drop_idle_targets()
        check_uses(instances)
    return specialized, unfolding.time


@dataclass
class SpecializeProgram(RewritePattern):
    """
    The paper's rules for `if` and for a call on an empty set, applied once for each instance.

        pbp.proc @f(%q) {                      pbp.instance @"f(1)" ... { pbp.apply h 0 }
          scf.if %one { h } else { call }  →   pbp.instance @"f(2)" ... { pbp.enter @"f(1)" <1:2> }
        }
    """

    sizes: Sequence[int] | None
    loops: Loops = Loops.UNROLL
    max_gates: int | None = None
    keep_words: bool = False

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: ProgramOp, rewriter: PatternRewriter) -> None:
        sizes = op.resolve_sizes(self.sizes)
        rewriter.replace(op, specialize(op, sizes, self.loops, self.max_gates, self.keep_words)[0])


@dataclass(frozen=True)
class SpecializePass(UnitPass):
    """
    Needs `pbp.program`, and sizes in `n` or stored. Leaves `pbp.specialized`, with conditions,
    loops, tables, positions and angles resolved, and with an instance of its own for each inverse.
    Reports every error that depends on the size or on a parameter.

    With `blocks=keep`, a loop of equal rounds stays a `pbp.repeat`. Otherwise long loops are
    refused early where samples of their rounds show that they are far past `max-gates`. With
    `keep-words`, a `^=` stays one `pbp.lookup`, for `pbp-find-lookups`.
    """

    name = "pbp-specialize"
    takes = (ProgramOp,)

    n: tuple[int, ...] | None = None
    blocks: str = BLOCKS[0]
    max_gates: int | None = None
    keep_words: bool = False

    def __post_init__(self) -> None:
        check_count("n", *self.n or ())
        check_choice("blocks", self.blocks, BLOCKS)

    def rewrite(self, program: ProgramOp) -> None:
        loops = Loops.KEEP if self.blocks == "keep" else Loops.UNROLL
        pattern = SpecializeProgram(self.n, loops, self.max_gates, self.keep_words)
        pattern.match_and_rewrite(program, PatternRewriter(program))
