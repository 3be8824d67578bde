"""Reads statements as a table, however it is spelt: as arms, calls, a recursion or gates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xdsl.ir import Block, Operation

from pbp_dialect import limits, runs
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, InstanceOp, LookupOp
from pbp_dialect.pbp.usage import as_mask, as_runs, passed
from pbp_dialect.qgate import WordsAttr
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.lookups.words import gathered

_SHARED_BITS = 4
"""A subtable of more address bits stays an instance if it has several callers, to be merged."""


class Outline(NamedTuple):
    """Of statements that hold only NOTs and signs."""

    bits: int = 0
    """The most qubits that one path tests."""
    tests: int = 0
    """The ANDs that they take as they are written, without those in shared instances."""
    may_merge: bool = False
    """Whether some tests stand in callees."""


class Outlines:
    """Tells in linear time which statements may be tables."""

    def __init__(self, instances: Mapping[str, InstanceOp]) -> None:
        self._callers = Counter[str]()
        for instance in instances.values():
            self._count_callers(instance.block)
        self._known: dict[Operation | str, Outline | None] = {}
        for name, instance in instances.items():
            self._known[name] = self._of_all([instance.block])

    def _count_callers(self, block: Block) -> None:
        for op in ops_of(block):
            if type(op) is EnterOp:
                self._callers[op.callee.data] += 1
            for region in op.regions:
                self._count_callers(region.block)

    def of(self, op: Operation) -> Outline | None:
        if type(op) is ApplyOp:
            tested = _tested_by(op)
            return None if tested is None else Outline(len(tested), len(tested))
        if type(op) is LookupOp:
            return Outline(runs.length(op.read), len(op.words.data) - 1)
        if type(op) is EnterOp:
            body = self._known[op.callee.data]
            if body is None or self._callers[op.callee.data] == 1:
                return body and Outline(body.bits, body.tests, body.bits > 0)
            return Outline(body.bits, 0, body.bits > 0) if body.bits <= _SHARED_BITS else None
        if type(op) is BranchOp and op not in self._known:
            self._known[op] = self._of_branch(op)
        return self._known.get(op)

    def _of_branch(self, op: BranchOp) -> Outline | None:
        inner, own = self._of_all([arm.block for arm in op.regions]), len(op.wires.data)
        if inner is None or own + inner.bits > limits.ENUMERATED_QUBITS:
            return None
        prefixes, tests = {label for label, arm in op.cases() if arm.first_op}, inner.tests
        for _ in range(own):
            prefixes = {prefix[:-1] for prefix in prefixes}
            tests += len(prefixes)
        return Outline(own + inner.bits, tests, inner.may_merge)

    def _of_all(self, blocks: Iterable[Block]) -> Outline | None:
        bits, tests, may_merge = 0, 0, False
        for block in blocks:
            for op in ops_of(block):
                if (part := self.of(op)) is None:
                    return None
                bits, tests = max(bits, part.bits), tests + part.tests
                may_merge |= part.may_merge
        return Outline(bits, tests, may_merge)


def _tested_by(op: ApplyOp) -> str | None:
    """The states that its first wires must have, if it is a NOT or a sign."""
    gate, states = op.gate.data, op.states.data
    if gate.kind is Kind.X:
        return states
    if gate.kind is Kind.GPHASE:
        return states if Gate.rotation(Kind.PH, gate.angle).kind is Kind.Z else None
    return states + "1" if gate.reflection is Kind.Z else None


@dataclass
class Terms:
    """A table as a sum over GF(2). Sets of wires have bit k for wire k."""

    words: dict[tuple[int, int], int] = field(default_factory=dict[tuple[int, int], int])
    """By the wires that a term tests and those of them that must be 1: the wires that it flips,
    one bit up, and its sign."""
    address: dict[int, None] = field(default_factory=dict[int, None])
    """In the order in which they are first tested."""
    targets: int = 0

    @property
    def is_table(self) -> bool:
        """Whether its terms commute, and its entries can be listed."""
        return len(self.address) <= limits.ENUMERATED_QUBITS and not any(
            self.targets >> wire & 1 for wire in self.address
        )

    def add(self, tested: int, values: int, word: int) -> None:
        self.words[tested, values] = self.words.get((tested, values), 0) ^ word
        self.targets |= word >> 1

    def absorb(self, other: Terms) -> None:
        self.address |= other.address
        for (tested, values), word in other.words.items():
            self.add(tested, values, word)

    def steps(self) -> int:
        """The work of `lookup`."""
        return sum([1 << len(self.address) - tested.bit_count() for tested, _ in self.words])

    def lookup(self) -> LookupOp:
        places = [(1 << wire, 1 << place) for place, wire in enumerate(reversed(self.address))]
        targets, width = as_runs(self.targets), self.targets.bit_count()
        entries = [0] * (1 << len(places))
        for (tested, values), flips in self.words.items():
            word = gathered(flips >> 1, targets) | (flips & 1) << width
            first = sum([place for wire, place in places if values & wire])
            free = rest = sum([place for wire, place in places if not tested & wire])
            entries[first] ^= word
            while rest:
                entries[first | rest] ^= word
                rest = rest - 1 & free
        address = runs.joined((wire, wire + 1) for wire in self.address)
        return LookupOp(WordsAttr(tuple(entries)), address, targets)


def _ones_among(wires: Iterable[int], states: str) -> int:
    return sum([1 << wire for wire, state in zip(wires, states, strict=False) if state == "1"])


class Reader:
    """Works out the terms of statements that have an outline, and those of each instance once."""

    def __init__(self, instances: Mapping[str, InstanceOp]) -> None:
        self._instances = instances
        self._bodies: dict[str, Terms | None] = {}

    def of(self, *ops: Operation) -> Terms | None:
        terms = Terms()
        return terms if self._add(ops, terms, 0, 0) and terms.is_table else None

    def _add(self, ops: Iterable[Operation], terms: Terms, tested: int, values: int) -> bool:
        for op in ops:
            if type(op) is ApplyOp:
                wires, states = op.wires.data, _tested_by(op) or ""
                terms.address |= dict.fromkeys(wires[: len(states)])
                own = _ones_among(wires, "1" * len(states))
                word = 2 << wires[-1] if len(wires) > len(states) else 1
                terms.add(tested | own, values | _ones_among(wires, states), word)
            elif type(op) is LookupOp:
                self._add_entries(op, terms, tested, values)
            elif type(op) is BranchOp:
                wires = op.wires.data
                terms.address |= dict.fromkeys(wires)
                inner = tested | _ones_among(wires, "1" * len(wires))
                for label, arm in op.cases():
                    if not self._add(ops_of(arm), terms, inner, values | _ones_among(wires, label)):
                        return False
            elif type(op) is EnterOp and (body := self._body(op.callee.data)):
                placed = op.wires.data
                terms.address |= dict.fromkeys([runs.nth(placed, wire) for wire in body.address])
                for (own, ones), word in body.words.items():
                    flips = passed(word >> 1, placed) << 1 | word & 1
                    terms.add(tested | passed(own, placed), values | passed(ones, placed), flips)
            else:
                return False
            if len(terms.address) > limits.ENUMERATED_QUBITS:  # for speed
                return False
        return True

    def _add_entries(self, op: LookupOp, terms: Terms, tested: int, values: int) -> None:
        wires, width = [*runs.wires(op.read)], runs.length(op.changed)
        terms.address |= dict.fromkeys(wires)
        for entry, word in enumerate(op.words.data):
            ones = _ones_among(wires, f"{entry:0{len(wires)}b}")
            flips = passed(word, op.changed) << 1 | word >> width
            terms.add(tested | as_mask(op.read), values | ones, flips)

    def _body(self, name: str) -> Terms | None:
        # Recursion is as deep as a word is wide, so callees are read first, from a stack.
        pending, opened = [name], set[str]()
        while pending:
            if (top := pending.pop()) in self._bodies:
                continue
            block = self._instances[top].block
            if top in opened:
                self._bodies[top] = self.of(*ops_of(block))
            else:
                opened.add(top)
                pending += [top, *(op.callee.data for op in block.walk() if type(op) is EnterOp)]
        return self._bodies[name]
