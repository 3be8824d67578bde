"""
Merging where it pays. A shared body costs an ancilla and toggles from every caller, and keeps the
callers' flags alive until the last of them has arrived. That is too much for Pauli gates, which are
one CX each under a flag, and for the entries of a table, which `qgate-trees` does best as a whole.

A *word* is an instance of gates without controls, branches, and calls of other words.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from xdsl.ir import Block, Operation

from pbp_dialect.gates import PAULIS
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, InstanceOp
from pbp_dialect.pbp.instances import statements

_SHORT = 8
"""This many Pauli gates cost about as much as merging one call of them."""
_MOST_COPIES = 16
_ADDRESS_BITS = range(3, 21)
_REPEATED_ARMS, _REPEATED_GATES = 1.2, 2
"""A table whose arms, or whose gates other than Paulis, repeat more than this gains by merging."""


class Size(NamedTuple):
    """Of some statements, with all their calls inlined."""

    gates: int = 0
    paulis: int = 0
    arms: int = 0
    address_bits: int = 0


class Words:
    """The words of a program, and the calls of them that are better inlined."""

    def __init__(self, calls: dict[InstanceOp, list[EnterOp]]) -> None:
        """`calls` has all instances, callers first."""
        self._calls = calls
        self.bodies: dict[str, Block] = {}
        self._sizes: dict[str, Size] = {}
        for instance, own in list(calls.items())[:0:-1]:
            if own and own[0].callee.data not in self.bodies:  # for speed
                continue
            if size := self._size(statements(instance.block)):
                self.bodies[instance.sym_name.data] = instance.block
                self._sizes[instance.sym_name.data] = size

    def _size(self, ops: Iterable[Operation], inlined: bool = True) -> Size | None:
        gates = paulis = arms = bits = 0
        for op in ops:
            if type(op) is ApplyOp and len(op.states.data) <= 1:
                # `FoldBranchIntoGate` leaves an arm of one gate as a control.
                controls = len(op.states.data)
                parts = [Size(1, op.gate.data.kind in PAULIS, controls, controls)]
            elif type(op) is EnterOp:
                parts = [self._sizes.get(op.callee.data) if inlined else Size()]
            elif type(op) is BranchOp:
                parts = [self._size(statements(arm.block), inlined) for arm in op.regions]
            else:
                return None
            own = len(op.wires.data) if type(op) is BranchOp else 0
            for part in parts:
                if part is None or own + part.address_bits > _ADDRESS_BITS[-1]:
                    return None
                gates, paulis = gates + part.gates, paulis + part.paulis
                arms, bits = arms + part.arms + bool(own), max(bits, own + part.address_bits)
        return Size(gates, paulis, arms, bits)

    def calls(self) -> list[EnterOp]:
        """No long word is copied more than a few times, so that size still follows Time."""
        if not self.bodies:  # for speed
            return []
        callers = Counter([call.callee.data for calls in self._calls.values() for call in calls])
        found: list[EnterOp] = []
        of_paulis: list[EnterOp] = []
        reached = {next(iter(self._calls)).sym_name.data}
        for instance, calls in self._calls.items():
            if instance.sym_name.data not in reached:
                continue
            if self.bodies.keys().isdisjoint(names := [call.callee.data for call in calls]):
                reached.update(names)
                continue
            for op in statements(instance.block):
                if self._is_table(op, callers):
                    found += calls_in(op)
                    continue
                for call in calls_in(op):
                    size = self._sizes.get(call.callee.data)
                    if size and size.gates == size.paulis and not size.arms:
                        of_paulis.append(call)
                    else:
                        reached.add(call.callee.data)
        if self._repeat_much(of_paulis):
            of_paulis = [c for c in of_paulis if self._sizes[c.callee.data].gates <= _SHORT]
        return found + of_paulis

    def _repeat_much(self, calls: list[EnterOp]) -> bool:
        """Whether inlining `calls` would copy a long word many times, or most of them twice."""
        copies = Counter([call.callee.data for call in calls])
        for instance, own in self._calls.items():
            for call in own if instance.sym_name.data in copies else ():
                copies[call.callee.data] += copies[instance.sym_name.data]
        inlined = sum(self._sizes[call.callee.data].gates for call in calls)
        return inlined > 2 * (_SHORT * len(calls) + self._written(copies).gates) or any(
            count > _MOST_COPIES and self._sizes[name].gates > 2 * _SHORT
            for name, count in copies.items()
        )

    def _is_table(self, op: Operation, callers: Counter[str]) -> bool:
        """Whether `op` is a branch whose tree is nearly full, and nearly its own."""
        size = self._size([op]) if type(op) is BranchOp else None
        if size is None or size.address_bits not in _ADDRESS_BITS:
            return False
        if size.arms < max(_SHORT, 2 ** (size.address_bits - 1)):
            return False
        # A word is the table's own once all its calls have been met. The others are shared.
        met, pending = Counter[str](), calls_in(op)
        while pending:
            met[name := pending.pop().callee.data] += 1
            if met[name] == callers[name]:
                pending += [call for each in self.bodies[name].ops for call in calls_in(each)]
        own = self._written([name for name in met if met[name] == callers[name]], op)
        shared = [self._sizes[name] for name in met if met[name] < callers[name]]
        costly = sum(each.gates - each.paulis for each in (own, *shared))
        return (
            not any(each.arms for each in shared)
            and sum(each.gates - each.paulis for each in shared) <= _SHORT * size.arms
            and size.arms <= _REPEATED_ARMS * own.arms
            and size.gates - size.paulis <= _REPEATED_GATES * costly
            and size.paulis <= 2 * (_SHORT * size.arms + own.paulis)
        )

    def _written(self, names: Iterable[str], *others: Operation) -> Size:
        """Of some words and other statements as they stand, each counted once."""
        ops = [op for name in names for op in statements(self.bodies[name])]
        size = self._size([*ops, *others], False)
        assert size is not None
        return size


def calls_in(op: Operation) -> list[EnterOp]:
    if type(op) is EnterOp:
        return [op]
    calls: list[EnterOp] = []
    for region in op.regions:
        for inner in statements(region.block):
            calls += calls_in(inner)
    return calls
