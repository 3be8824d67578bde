"""Cuts a specialised program into blocks. Each call that is to be kept ends in a `pbp.repeat`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Block, Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern
from xdsl.rewriter import InsertPoint, Rewriter

from pbp_dialect import runs
from pbp_dialect.pbp import BranchOp, EnterOp, InstanceOp, RepeatOp, SpecializedOp, WithinOp
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.instances import only_statement
from pbp_dialect.pbp.usage import Usages
from pbp_dialect.qgate.shortcuts import new_region, ops_of, taken
from pbp_passes.blocks.copies import repeats_in
from pbp_passes.stage import UnitPass

_LARGE = 256
"""The gates from which an instance that would be copied is a block."""
_HUGE = 20_000
"""The gates from which an instance is split, to bound the memory that one block takes."""
_WORTH_A_NAME = 16
_GROUP_GATES = 8192
_GROUP_ROUNDS = 64


class Instances:
    """The instances of a program that gains some, and about how many gates each would be."""

    def __init__(self, program: SpecializedOp) -> None:
        self.by_name = {instance.sym_name.data: instance for instance in program.instances()}
        self.sizes: dict[str, int] = {}
        """A loop counts as a little more than one round, and calls in several arms as merged."""
        self.groups: set[str] = set()
        self._runs: dict[tuple[str, int, str], StringAttr] = {}
        for instance in list(self.by_name.values()):
            self.measure(instance)

    def measure(self, instance: InstanceOp) -> None:
        self.sizes[instance.sym_name.data] = sum(self._size(instance.block))

    def _size(self, block: Block) -> tuple[int, int]:
        """The gates outside calls, and those in them."""
        own = called = 0
        for op in ops_of(block):
            if type(op) is EnterOp:
                called += self.sizes[op.callee.data]
            elif op.regions:
                parts = [self._size(region.block) for region in op.regions]
                parts += parts[:1] if type(op) is WithinOp else ()
                own += sum([part for part, _ in parts]) + (type(op) is BranchOp)
                own += _WORTH_A_NAME * (type(op) is RepeatOp)
                called += (max if type(op) is BranchOp else sum)([part for _, part in parts])
            else:
                own += op.weight if isinstance(op, CompoundStatement) else 1
        return own, called

    def add(
        self, name: str, size: int, body: Sequence[Operation], like: InstanceOp, at: InsertPoint
    ) -> StringAttr:
        while name in self.by_name:
            name = f"{name}#{len(self.by_name)}"
        new = InstanceOp(StringAttr(name), size, like.family.data, new_region(body), like.location)
        Rewriter.insert_op(new, at)
        self.by_name[name] = new
        self.measure(new)
        return new.sym_name

    def run_of(self, call: EnterOp, times: int, is_kept: bool, sampled: bool = False) -> EnterOp:
        """A call of the one instance that enters the callee of `call` so often."""
        callee = self.by_name[call.callee.data]
        sign = "~" if sampled else "*" if is_kept else "+"
        if (key := (call.callee.data, times, sign)) not in self._runs:
            size = callee.size.data
            body: list[Operation] = [
                EnterOp(call.callee, runs.joined([(0, size)]), call.location)
                for _ in range(1 if is_kept else times)
            ]
            if is_kept:
                body = [RepeatOp(times, new_region(body), sampled, call.location)]
            name = f"{call.callee.data}/{sign}{times}"
            self._runs[key] = self.add(name, size, body, callee, InsertPoint.after(callee))
            if not is_kept:
                self.groups.add(self._runs[key].data)
        return EnterOp(self._runs[key], call.wires.data, call.location)


def kept_call(op: RepeatOp) -> EnterOp | None:
    call = only_statement(op.body.block)
    return call if type(call) is EnterOp else None


def _repeat(times: int, body: Sequence[Operation], like: Operation) -> RepeatOp:
    sampled = type(like) is RepeatOp and like.sampled is not None
    return RepeatOp(times, new_region(body), sampled, like.location)


class HoistWithin(RewritePattern):
    """
    Between two rounds, A would only meet its own inverse.

        repeat N { within { A } apply { B } }    →    within { A } apply { repeat N { B } }
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: RepeatOp, rewriter: PatternRewriter) -> None:
        within = only_statement(op.body.block)
        if type(within) is WithinOp and op.sampled is None:
            within.detach()
            within.action.block.add_op(_repeat(op.times.data, taken(within.action.block), op))
            rewriter.replace(op, within)


@dataclass
class OutlineRound(RewritePattern):
    """
    Makes the round of a loop an instance, on all wires that it sees.

        repeat N { S }    →    repeat N { enter @round }    with    instance @round { S }
    """

    instances: Instances

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: RepeatOp, rewriter: PatternRewriter) -> None:
        if kept_call(op):
            return
        size, parent = 0, cast(Operation, op.parent_op())
        while not isinstance(parent, InstanceOp):
            size += parent.scratch.data if type(parent) is WithinOp else 0
            parent = cast(Operation, parent.parent_op())
        size += parent.size.data
        name, at = f"{parent.sym_name.data}/round", InsertPoint.before(parent)
        round = self.instances.add(name, size, taken(op.body.block), parent, at)
        rewriter.insert(
            EnterOp(round, runs.joined([(0, size)]), op.location), InsertPoint.at_end(op.body.block)
        )


@dataclass
class GroupRounds(RewritePattern):
    """
    Takes the small rounds of a long loop several at a time, so that what cancels between
    neighbours mostly does. A loop stays at least 64 times as long as its block.

        repeat 1003 { enter @f }    →    repeat 125 { enter @eight_of_f }; repeat 3 { enter @f }
    """

    instances: Instances

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: RepeatOp, rewriter: PatternRewriter) -> None:
        call, times, instances = kept_call(op), op.times.data, self.instances
        if call is None or op.sampled is not None or call.callee.data in instances.groups:
            return
        room = _GROUP_GATES // max(1, instances.sizes[call.callee.data])
        if (most := min(room, _GROUP_ROUNDS, times // _GROUP_ROUNDS)) < 2:
            return
        # A power of two is a multiple of the order of most gates.
        count = 1 << most.bit_length() - 1
        ops = [_repeat(times // count, [instances.run_of(call, count, is_kept=False)], op)]
        if times % count:
            ops.append(_repeat(times % count, taken(op.body.block), op))
        rewriter.replace(op, ops)


class KeepCall(RewritePattern):
    """
    Makes the callee a block.

        enter @f    →    repeat 1 { enter @f }
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: EnterOp, rewriter: PatternRewriter) -> None:
        parent = op.parent_op()
        if type(parent) is not RepeatOp or not kept_call(parent):
            rewriter.replace(op, _repeat(1, [EnterOp(op.callee, op.wires.data, op.location)], op))


@dataclass
class ShareKeptCall(RewritePattern):
    """
    Hides a kept call behind an ordinary one, which merges with its like in other branches.

        repeat N { enter @f }    →    enter @g    with    instance @g { repeat N { enter @f } }
    """

    instances: Instances

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: RepeatOp, rewriter: PatternRewriter) -> None:
        if call := kept_call(op):
            sampled = op.sampled is not None
            rewriter.replace(op, self.instances.run_of(call, op.times.data, True, sampled))


class _Context(NamedTuple):
    may_merge: bool = False
    """Another arm has calls too."""
    is_paired: bool = False
    """It is undone by the mirror of its gates, which is far cheaper than by a block."""


class _Site(NamedTuple):
    call: EnterOp
    caller: InstanceOp
    context: _Context
    copies: int


class ChooseBlocks:
    """
    A scan from callers to callees. Where a call can neither merge nor be paired, a large callee is
    a block if it would be copied, or is a small part of a huge caller. Elsewhere only a huge callee
    that is a sequence of parts is one, and its calls still merge.
    """

    def __init__(self, instances: Instances, by_procedure: bool) -> None:
        self._instances, self._by_procedure = instances, by_procedure
        self._usages = Usages(instances.by_name)
        self._sites = defaultdict[str, list[_Site]](list)
        self._blocks: set[str] = set()

    def scan(self, program: SpecializedOp) -> None:
        self._blocks.add(program.main.sym_name.data)
        for instance in reversed(list(program.instances())):
            name = instance.sym_name.data
            inlined = self._keep_some(instance, self._sites.pop(name, []))
            if copies := sum(site.copies for site in inlined) + (name in self._blocks):
                context = _Context(
                    any(site.context.may_merge for site in inlined),
                    any(site.context.is_paired for site in inlined),
                )
                # The copies in a group of rounds are wanted.
                block = instance.block
                ops = ops_of(block)[: 1 if name in self._instances.groups else None]
                self._visit(ops, instance, context, min(copies, 2))

    def _keep_some(self, callee: InstanceOp, sites: list[_Site]) -> list[_Site]:
        """Gives the sites that stay ordinary calls."""
        name, sizes = callee.sym_name.data, self._instances.sizes
        free = [site for site in sites if not any(site.context)]
        is_copied = sum(site.copies for site in free) + (name in self._blocks) > 1
        is_sequence = sizes[name] > _HUGE and all(
            not self._is_most_of(callee, op.callee.data)
            or sizes[name] - sizes[op.callee.data] > _HUGE
            for op in callee.walk()
            if type(op) is EnterOp
        )
        left: list[_Site] = []
        for site in sites:
            caller = site.caller.sym_name.data
            if caller in self._instances.groups:
                keeps = False
            elif any(site.context):
                keeps = is_sequence
            elif self._by_procedure and procedure_of(caller) != procedure_of(name):
                keeps = sizes[name] >= _WORTH_A_NAME
            else:
                is_part = sizes[caller] > _HUGE and not self._is_most_of(site.caller, name)
                keeps = sizes[name] >= _LARGE and (is_copied or is_part)
            if not keeps:
                left.append(site)
                continue
            block, following = cast(Block, site.call.parent), site.call.next_op
            KeepCall().match_and_rewrite(site.call, PatternRewriter(site.call))
            self._note(
                cast(RepeatOp, following.prev_op if following else block.last_op), site.context
            )
        return left

    def _is_most_of(self, caller: InstanceOp, callee: str) -> bool:
        sizes = self._instances.sizes
        return 3 * sizes[callee] > 2 * sizes[caller.sym_name.data]

    def _visit(
        self, ops: Sequence[Operation], instance: InstanceOp, context: _Context, copies: int
    ) -> None:
        for op in ops:
            if type(op) is EnterOp:
                self._sites[op.callee.data].append(_Site(op, instance, context, copies))
            elif type(op) is RepeatOp:
                self._note(op, context)
            elif type(op) is WithinOp:
                is_paired = context.is_paired or self._usages.is_pair(op)
                first = context._replace(is_paired=is_paired)
                self._visit(ops_of(op.compute.block), instance, first, copies)
                self._visit(ops_of(op.action.block), instance, context, copies)
            elif type(op) is BranchOp:
                arms = [arm.block for arm in op.regions if _has_call(arm.block)]
                inner = context._replace(may_merge=context.may_merge or len(arms) > 1)
                for arm in arms:
                    self._visit(ops_of(arm), instance, inner, copies)

    def _note(self, op: RepeatOp, context: _Context) -> None:
        self._blocks.add(cast(EnterOp, kept_call(op)).callee.data)
        if context.may_merge:
            ShareKeptCall(self._instances).match_and_rewrite(op, PatternRewriter(op))


def _has_call(block: Block) -> bool:
    return any(
        type(op) is EnterOp or any(_has_call(region.block) for region in op.regions)
        for op in ops_of(block)
    )


def procedure_of(instance: str) -> str:
    """The procedure that an instance or a block is named after."""
    return instance.partition("/")[0].partition("(")[0].partition("[")[0]


def is_made_up(instance: str) -> bool:
    """Whether `ShareKeptCall` made it."""
    return instance.rpartition("/")[2][:1] in ("*", "~")


def rounds_in(instance: InstanceOp) -> tuple[str, int]:
    """The round that `GroupRounds` put into it, and how often."""
    name, ops = instance.sym_name.data, ops_of(instance.block)
    round, whole = name.rpartition("/+")[0], runs.joined([(0, instance.size.data)])
    if (
        round
        and ops
        and all(
            type(op) is EnterOp and (op.callee.data, op.wires.data) == (round, whole) for op in ops
        )
    ):
        return round, len(ops)
    return name, 1


@dataclass(frozen=True)
class OutlinePass(UnitPass):
    """
    Needs and leaves `pbp.specialized`. Afterwards each `pbp.repeat` holds one `pbp.enter`, whose
    callee is a block. Large instances that would be copied become blocks too, unless their calls
    need merging. With `by-procedure`, so do small ones wherever one procedure calls another.
    """

    name = "pbp-outline"
    takes = (SpecializedOp,)

    by_procedure: bool = False

    def rewrite(self, program: SpecializedOp) -> None:
        instances = Instances(program)
        patterns = [HoistWithin(), OutlineRound(instances)]
        patterns += [] if self.by_procedure else [GroupRounds(instances)]
        for instance in list(program.instances()):
            _rewrite_loops(instance.block, patterns)
        ChooseBlocks(instances, self.by_procedure).scan(program)


def _rewrite_loops(block: Block, patterns: Sequence[RewritePattern]) -> None:
    for loop in repeats_in(block):
        within = only_statement(loop.body.block)
        for pattern in patterns:
            if loop.parent is not None:
                pattern.match_and_rewrite(loop, PatternRewriter(loop))
        if type(within) is WithinOp:
            _rewrite_loops(within.action.block, patterns)
