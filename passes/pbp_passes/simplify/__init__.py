"""Reduces the graph of instances as one reduces a decision diagram, callees first."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from xdsl.ir import Block
from xdsl.pattern_rewriter import PatternRewriter

from pbp_dialect import runs
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import ApplyOp, EnterOp, InstanceOp, SpecializedOp
from pbp_dialect.pbp.instances import only_statement, statements
from pbp_passes.rewriting import Sweep
from pbp_passes.simplify.rules import ON_REGIONS, InlineBody, forms
from pbp_passes.simplify.words import Words, calls_in
from pbp_passes.stage import UnitPass


@dataclass(frozen=True)
class SimplifyPass(UnitPass):
    """
    Needs and leaves `pbp.specialized`. Drops instances that do nothing, unifies equal ones, removes
    controls that do not matter, hoists what all arms of a branch share, and inlines the calls that
    are too cheap to be worth merging.
    """

    name = "pbp-simplify"
    takes = (SpecializedOp,)

    def rewrite(self, program: SpecializedOp) -> None:
        _reduce(program)
        words = Words(_erase_uncalled(program))
        for call in (cheap := words.calls()):
            InlineBody(words.bodies).match_and_rewrite(call, PatternRewriter(call))
        if cheap:  # for speed
            _erase_uncalled(program)


def _reduce(program: SpecializedOp) -> None:
    """An instance that equals an earlier one counts as a call of that, and so is inlined too."""
    inline, first_of = InlineBody({}), dict[Hashable, InstanceOp]()
    sweep = Sweep([inline, *ON_REGIONS], only=lambda op: bool(op.regions) or inline.takes(op))

    def simplify(block: Block) -> None:
        for op in statements(block):
            for region in op.regions:
                simplify(region.block)
        sweep.rewrite(block)

    for instance in program.instances():
        name, size, block = instance.sym_name.data, instance.size.data, instance.block
        simplify(block)
        if _is_trivial(block):
            inline.bodies[name] = block
        elif (first := first_of.setdefault((size, forms(block)), instance)) is not instance:
            inline.bodies[name] = Block([EnterOp(first.sym_name, runs.joined([(0, size)]))])


def _is_trivial(block: Block) -> bool:
    """Whether it holds nothing, one call or one X."""
    if type(op := only_statement(block)) is ApplyOp:
        return op.gate.data.kind is Kind.X and not op.states.data
    return type(op) is EnterOp or block.first_op is None


def _erase_uncalled(program: SpecializedOp) -> dict[InstanceOp, list[EnterOp]]:
    """Gives the calls of each instance that is left, callers first."""
    called, calls = {program.main.sym_name.data}, dict[InstanceOp, list[EnterOp]]()
    for instance in reversed(list(program.instances())):
        if instance.sym_name.data in called:
            calls[instance] = calls_in(instance)
            called.update([call.callee.data for call in calls[instance]])
        else:
            # Erasing it would walk its statements, in which no value is used.
            instance.detach()
    return calls
