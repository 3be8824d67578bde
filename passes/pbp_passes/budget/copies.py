"""Takes a qubit itself where an ancilla would hold its copy."""

from __future__ import annotations

from bisect import insort
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, Controls, GateOp, X
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.budget.narrowing import Narrowing, NarrowingPass


class CoalesceCopies(Narrowing):
    """
    A scan: an ancilla that starts and ends as the copy of a qubit that is idle meanwhile is that
    qubit. Other toggles may come before the copy, since they commute with it. This turns a chain of
    carries into the adder of Cuccaro et al. (quant-ph/0410184).

        %t = alloc; x %t ctrl(%a, %b); x %t ctrl(%c); h %r ctrl(%t); and the mirror image
            →    x %c ctrl(%a, %b); h %r ctrl(%c); x %c ctrl(%a, %b)
    """

    def __init__(self, block: Block, ancillas: int = 0, keep_ands: bool = False) -> None:
        self._keep_ands = keep_ands
        super().__init__(block, ancillas)

    def _narrow(self) -> None:
        for alloc in self._timeline.ops:
            if type(alloc) is AllocOp and self._is_crowded(alloc.qubit):
                self._needless += self._coalesce(alloc.qubit)

    def _coalesce(self, ancilla: SSAValue) -> list[Operation]:
        """Gives the ops that become needless."""
        timeline = self._timeline
        born, *times, ended = timeline.uses[ancilla]
        ops = [timeline.ops[time] for time in times]
        leading, trailing = _toggles(ancilla, ops), _toggles(ancilla, reversed(ops))
        if self._keep_ands and not all(map(_is_linear, leading + trailing)):
            return []
        undoing = {toggle: index for index, toggle in enumerate(map(_controls, trailing))}
        for start, copy in enumerate(leading):
            controls = _controls(copy)
            if len(controls.states) != 1 or (end := undoing.get(controls)) is None:
                continue
            [source], uncopy = controls.qubits, trailing[end]
            if (
                copy is uncopy
                or timeline.uses_within(source, times[0], times[-1]) != 2
                # A pair with one end on each side of a copy would lose its promise.
                or _pairs(leading[:start]) != _pairs(trailing[:end])
                or _pairs([copy]) != _pairs([uncopy])
            ):
                continue
            for op in (copy, uncopy) if controls.states == "0" else ():
                self._block.insert_op_before(GateOp(X, (source,), location=op.location), op)
            insort(timeline.uses[source], times[0])
            insort(timeline.uses[source], times[-1])
            self._save(ancilla)
            self._homes[ancilla] = source
            return [timeline.ops[ended], uncopy, copy, timeline.ops[born]]
        return []


def _toggles(ancilla: SSAValue, ops: Iterable[Operation]) -> list[Operation]:
    """The first of `ops`, as far as they are X gates on `ancilla`."""

    def is_toggle(op: Operation) -> bool:
        gate = gate_of(op)
        return gate is not None and gate.gate.data.kind is Kind.X and gate.targets == (ancilla,)

    return list(takewhile(is_toggle, ops))


def _controls(toggle: Operation) -> Controls:
    gate = gate_of(toggle)
    assert gate is not None
    return gate.controls


def _is_linear(op: Operation | None) -> bool:
    gate = gate_of(op)
    return gate is not None and len(gate.states.data) < 2


def _pairs(toggles: Iterable[Operation]) -> set[Operation | None]:
    return {gate_of(op) for op in toggles if type(op) is not GateOp}


@dataclass(frozen=True)
class CoalesceCopiesPass(NarrowingPass):
    """
    Needs and leaves `qgate.circuit`. Replaces an ancilla that holds the copy of an idle qubit by
    that qubit, which saves two CNOTs too, where more than `ancillas` are alive.

    An AND that is added to a qubit in place must wait for that qubit, and cannot be undone by
    measurement. With `keep-ands`, only sums are formed in place, which costs nothing.
    """

    name = "qgate-coalesce-copies"

    keep_ands: bool = False

    def rewrite(self, block: Block) -> None:
        if not self.keep_ands or any(map(_starts_with_sum, ops_of(block))):  # for speed
            CoalesceCopies(block, self.ancillas, self.keep_ands).scan()


def _starts_with_sum(op: Operation) -> bool:
    if type(op) is not AllocOp:  # for speed
        return False
    toggles = _toggles(op.qubit, filter(None, [op.next_op]))
    return any(map(_is_linear, toggles))
