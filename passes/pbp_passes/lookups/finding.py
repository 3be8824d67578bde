"""Makes one statement of each table in a specialised program."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from xdsl.ir import Block, Operation, Region
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect import runs
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, LookupOp, SpecializedOp, WithinOp
from pbp_dialect.qgate import X
from pbp_dialect.qgate.shortcuts import ops_of, splice
from pbp_passes.lookups.choice import ands_as_tree, beats_tree, cheapest
from pbp_passes.lookups.construction import Table
from pbp_passes.lookups.reading import Outline, Outlines, Reader, Terms
from pbp_passes.lookups.words import bits_read, distinct_tests, ones

_FEWEST_BITS = 5
"""For a smaller address, `qgate-flags` searches for the fewest ANDs. Signs need one more."""
_ENTRIES_PER_TEST = 16
"""A sparser table is cheaper as the tree that it is."""
_REPEATS = 1.2
"""A table whose tree is this much larger than its decision diagram gains by merging."""
_GAIN_BY_SUMS = 2
"""Merged flags may take this many times fewer ANDs than the diagram has nodes."""


class SpellWord(RewritePattern):
    """
    Writes a word that is part of no table as its gates.

        pbp.lookup <> to <4:7> <0x5>    →    pbp.apply x 4; pbp.apply x 6
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: LookupOp, rewriter: PatternRewriter) -> None:
        wires, word = op.changed, op.words.data[0]
        if not op.read and not word >> runs.length(wires):
            gates = [ApplyOp(X, "", (runs.nth(wires, bit),), op.location) for bit in ones(word)]
            rewriter.replace(op, gates)


class _Setting(NamedTuple):
    """Where a statement stands, at worst."""

    scratch: int = 0
    is_controlled: bool = False
    is_undone: bool = False

    def inside(self, op: Operation, region: Region) -> _Setting:
        if type(op) is WithinOp:
            is_undone = self.is_undone or region is op.compute
            return self._replace(scratch=self.scratch + op.scratch.data, is_undone=is_undone)
        return self._replace(is_controlled=self.is_controlled or type(op) is BranchOp)

    def joined(self, other: _Setting) -> _Setting:
        return _Setting(
            max(self.scratch, other.scratch),
            self.is_controlled or other.is_controlled,
            self.is_undone or other.is_undone,
        )


class FindLookups:
    """
    A scan, callers first, for neighbouring statements that test the same wires, and only flip
    others or the sign. They become one, if that saves ANDs within `room` ancillas.

        pbp.branch 0 case "0" { pbp.enter @f <1:9> } case "1" { pbp.enter @g <1:9> }
            →    pbp.lookup <0:5> to <5:9> <...>
    """

    def __init__(self, program: SpecializedOp, basis: str, room: float) -> None:
        self._instances = {instance.sym_name.data: instance for instance in program.instances()}
        self._outlines, self._reader = Outlines(self._instances), Reader(self._instances)
        self._basis, self._room = basis, room
        self._reached = {program.main.sym_name.data: _Setting()}

    def scan(self) -> None:
        for name, instance in reversed(self._instances.items()):
            if name in self._reached:
                self._scan(instance.block, self._reached[name])
            else:
                instance.detach()

    def _scan(self, block: Block, setting: _Setting) -> None:
        outlined = [(op, self._outlines.of(op)) for op in ops_of(block)]
        for _, run in groupby(outlined, lambda each: each[1] is None):
            outlines = {op: outline for op, outline in run if outline is not None}
            for ops, terms in self._tables(outlines):
                if lookup := self._lookup(terms, [outlines[op] for op in ops], setting):
                    lookup.location = ops[0].location
                    splice(block, [lookup], ops[0])
                    for op in ops:
                        op.detach()
        for op in ops_of(block):
            if type(op) is EnterOp:
                name = op.callee.data
                self._reached[name] = setting.joined(self._reached.get(name, setting))
            elif type(op) is LookupOp:
                SpellWord().match_and_rewrite(op, PatternRewriter(op))
            for region in op.regions:
                self._scan(region.block, setting.inside(op, region))

    def _tables(self, run: dict[Operation, Outline]) -> Iterator[tuple[list[Operation], Terms]]:
        """Each stretch of statements that have the same address, or none."""
        most_entries = _ENTRIES_PER_TEST * sum([outline.tests for outline in run.values()])
        sizes = range(_FEWEST_BITS, most_entries.bit_length())
        if not any(outline.bits in sizes for outline in run.values()):  # for speed
            return
        if [type(op) for op, outline in run.items() if outline.bits] == [EnterOp]:
            return  # The table is found in the callee, which keeps its name for it.
        ops, table = list[Operation](), Terms()
        for op, outline in run.items():
            terms = self._reader.of(op) if outline.bits < sizes.stop else None
            if terms is None or not _belong_together(table, terms):
                yield ops, table
                ops, table = [], Terms()
            if terms is not None:
                ops.append(op)
                table.absorb(terms)
        yield ops, table

    def _lookup(
        self, terms: Terms, outlines: Sequence[Outline], setting: _Setting
    ) -> LookupOp | None:
        bits, tests = len(terms.address), sum([outline.tests for outline in outlines])
        if bits < _FEWEST_BITS + (not terms.targets) or 1 << bits > _ENTRIES_PER_TEST * tests:
            return None
        if tests < 2 * bits or terms.steps() > bits * bits << bits:  # for speed
            return None
        op = terms.lookup()
        table = Table(op.words.data, runs.length(op.changed), setting.is_controlled)
        room, choice = self._room - setting.scratch, cheapest(table, self._basis)
        if choice is None or choice.counts.work > room:
            # A control takes a flag.
            choice = cheapest(table, self._basis, room - setting.is_controlled)
        if choice is None:
            return None
        # Measurement undoes a table for far less than its tree, unless it is narrow, or so small
        # that `qgate-flags` holds its ANDs from one half to the other.
        if not beats_tree(table, choice) and (
            table.is_narrow or not setting.is_undone or bits_read(table.words) < _FEWEST_BITS
        ):
            return None
        if any(outline.may_merge for outline in outlines):
            nodes = min(tests, distinct_tests(table.words))
            if _REPEATS * nodes < ands_as_tree(table):
                tests = nodes // _GAIN_BY_SUMS
        return op if choice.counts.ands <= tests else None


def _belong_together(first: Terms, second: Terms) -> bool:
    if first.address and second.address:
        return first.address.keys() == second.address.keys()
    return Terms({}, first.address | second.address, first.targets | second.targets).is_table
