"""Decides how each look-up of a circuit is done: what it may measure, and how wide it is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeGuard

from xdsl.dialects.builtin import UnitAttr
from xdsl.ir import Block, BlockArgument, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern
from xdsl.rewriter import Rewriter

from pbp_dialect import runs
from pbp_dialect.qgate import AllocOp, Controls, LookupOp, ReleaseOp, WordsAttr
from pbp_dialect.qgate.shortcuts import ops_of, set_ops
from pbp_passes.analysis.commutation import touched_by
from pbp_passes.analysis.lifetimes import alive_after, width
from pbp_passes.lookups.choice import beats_tree, cheapest, least_as_tree
from pbp_passes.lookups.construction import Table
from pbp_passes.lookups.lowering import SpellLookup
from pbp_passes.lookups.values import Values
from pbp_passes.lookups.words import gathered
from pbp_passes.rewriting import cnot, new_flag, within


def _is_open(op: Operation) -> TypeGuard[LookupOp]:
    """Whether it is a look-up with targets, and no split yet."""
    return type(op) is LookupOp and op.split is None and op.width.data > 0


class DropUnreadTargets:
    """
    A scan for the ancillas that look-ups flip, and nothing reads.

        %t = alloc; lookup [%a] to [%t, %u] <0x1, 0x2>; ...    →    lookup [%a] to [%u] <0x0, 0x1>
    """

    def scan(self, block: Block) -> None:
        ops, unread = ops_of(block), set[SSAValue]()
        for op in ops:
            if type(op) is AllocOp:
                unread.add(op.qubit)
            elif type(op) is not ReleaseOp:
                unread.difference_update(touched_by(op)[: op.kept if _is_open(op) else None])
        for op in ops:
            if _is_open(op) and not unread.isdisjoint(targets := op.targets):
                left = [bit for bit, target in enumerate(targets) if target not in unread]
                places = runs.joined((bit, bit + 1) for bit in (*left, len(targets)))
                words = WordsAttr(tuple([gathered(word, places) for word in op.words.data]))
                on = op.address, [targets[bit] for bit in left], op.controls, op.location
                Rewriter.replace_op(op, LookupOp(words, *on, clears=op.clears))


class ClearScratch:
    """
    A scan for the look-ups after which all targets are released, and so must be in |0⟩.

        lookup [%a] to [%t] <...>; release %t    →    lookup [%a] to [%t] <...> clears; release %t
    """

    def scan(self, block: Block) -> None:
        ending: set[SSAValue] = set()
        for op in reversed(ops_of(block)):
            if type(op) is ReleaseOp:
                ending.add(op.qubit)
                continue
            if _is_open(op) and ending.issuperset(op.targets):
                op.clearing = UnitAttr()
            ending.difference_update(touched_by(op))


class JoinLookups:
    """
    A scan that gives neighbouring look-ups of one address one walk.

        lookup [%a] to [%t] <0x0, 0x1>; lookup [%a] to [%u] <0x1, 0x1>
            →    lookup [%a] to [%t, %u] <0x2, 0x3>
    """

    def scan(self, block: Block) -> None:
        def kind(op: Operation) -> Hashable:
            return (op.controls, op.address, op.clears) if _is_open(op) else None

        allocs = [op.qubit for op in ops_of(block) if type(op) is AllocOp]
        qubits: list[SSAValue] = [*block.args, *allocs]
        ages, new = {qubit: age for age, qubit in enumerate(qubits)}, list[Operation]()
        for key, group in groupby(ops_of(block), kind):
            ops = list(group)
            if key is not None and len(ops) > 1:
                # In this order, a mirror image is joined in the same way.
                tables = [op for op in ops if type(op) is LookupOp]
                ops = self._joined(sorted(tables, key=lambda op: ages[op.targets[0]])) or ops
            new += ops
        set_ops(block, new)

    def _joined(self, ops: Sequence[LookupOp]) -> list[Operation] | None:
        first, targets = ops[0], [qubit for op in ops for qubit in op.targets]
        if len(set(targets)) < len(targets):
            return None
        words, shift = [0] * len(first.words.data), 0
        for op in ops:
            bits = op.width.data
            for entry, word in enumerate(op.words.data):
                words[entry] ^= (word & (1 << bits) - 1) << shift | word >> bits << len(targets)
            shift += bits
        on = first.address, targets, first.controls, first.location
        return [LookupOp(WordsAttr(tuple(words)), *on, clears=first.clears)]


@dataclass
class HoldWords:
    """
    A scan for a look-up that undoes an earlier one, on targets that need not end in |0⟩. The word
    is kept in scratch meanwhile, which measurement clears for far fewer ANDs.

        lookup [%a] to [%t]; ...; lookup [%a] to [%t]
            →    %w = alloc; lookup [%a] to [%w]; x %t ctrl(%w); ...;
                 x %t ctrl(%w); lookup [%a] to [%w] clears; release %w
    """

    basis: str
    ancillas: float

    def scan(self, block: Block) -> None:
        # At least half of a budget is left for the look-ups themselves, and for other ANDs.
        spare = self.ancillas / 2 - width(block)
        for first, second in list(self._pairs(ops_of(block))):
            table = Table.of(first)
            again, clearing = (
                cheapest(table._replace(clears=clears), self.basis, self.ancillas / 2)
                for clears in (False, True)
            )
            if table.width > spare or again is None or clearing is None:
                continue
            if clearing.counts.ands < min(again.counts.ands, least_as_tree(table)):
                self._hold(first, second)
                spare -= table.width

    def _pairs(self, ops: list[Operation]) -> Iterator[tuple[LookupOp, LookupOp]]:
        uses = Counter([op.words.data for op in ops if _is_open(op) and not op.clears])
        if max(uses.values(), default=0) < 2:  # for speed
            return
        values, waiting = Values(), dict[Hashable, LookupOp]()
        for op in ops:
            if not _is_open(op) or op.clears:
                values.follow(op)
                continue
            word = values.entry(op), op.targets
            first = waiting.pop((word, values.of(op.targets)), None)
            values.follow(op)
            if first is None:
                waiting[word, values.of(op.targets)] = op
            else:
                yield first, op

    def _hold(self, first: LookupOp, second: LookupOp) -> None:
        allocs = [AllocOp() for _ in first.targets]
        held = [alloc.qubit for alloc in allocs]
        load, clear = (
            LookupOp(op.words, op.address, held, op.controls, op.location, clears=op is second)
            for op in (first, second)
        )
        copy, copy_again = ([*map(cnot, held, op.targets)] for op in (first, second))
        Rewriter.replace_op(first, [*allocs, load, *copy], ())
        Rewriter.replace_op(second, [*copy_again, clear, *map(ReleaseOp, held)], ())


@dataclass
class ChooseSplit(RewritePattern):
    """
    Gives a look-up its cheapest split within `room` more ancillas, and those as its work qubits. It
    leaves a small table whose tree takes no more ANDs, and one that has no room.

        lookup [...] to [...] <...> ctrl(%a, not %b)
            →    compute x %f ctrl(%a, not %b); %w = alloc; ...;
                 lookup [...] to [...] <...> ctrl(%f) split 2, 3 work [%w, ...]; releases; uncompute
    """

    basis: str
    room: float

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: LookupOp, rewriter: PatternRewriter) -> None:
        if _is_planned(op, self.basis):
            return
        controls, before, table = op.controls, list[Operation](), Table.of(op)
        # A copy also leaves the flags of merging free to be rewritten.
        has_flag = controls.states not in ("", "1") or not all(
            isinstance(qubit, BlockArgument) for qubit in controls.qubits
        )
        choice = cheapest(table, self.basis, self.room - has_flag)
        if choice is None or not beats_tree(table, choice):
            return
        if has_flag:
            flag, before = new_flag(controls)
            controls = Controls.on(flag)
        allocs = [AllocOp() for _ in range(choice.counts.work)]
        on, work = (op.address, op.targets, controls, op.location), [each.qubit for each in allocs]
        planned = LookupOp(op.words, *on, clears=op.clears, split=choice.split, work=work)
        rewriter.replace(op, within([*before, *allocs], planned))


def _is_planned(op: LookupOp, basis: str) -> bool:
    return op.split is not None and op.split.toffolis == (basis == "toffoli")


def plan(block: Block, basis: str, ancillas: float) -> None:
    DropUnreadTargets().scan(block)
    ClearScratch().scan(block)
    JoinLookups().scan(block)
    HoldWords(basis, ancillas).scan(block)
    ops = ops_of(block)
    for op, alive in zip(ops, list(alive_after(ops)), strict=True):
        if type(op) is LookupOp and not _is_planned(op, basis):
            rewriter = PatternRewriter(op)
            ChooseSplit(basis, ancillas - alive).match_and_rewrite(op, rewriter)
            if not rewriter.has_done_action:
                SpellLookup().match_and_rewrite(op, rewriter)
