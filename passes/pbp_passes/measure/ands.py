"""
Gives each AND of controls a clean ancilla, and measures it afterwards (Jones, arXiv 1212.5069).

    x %t ctrl(%a, %b)    →    %f = alloc; x %f ctrl(%a, %b); x %t ctrl(%f); %f measured

An AND is held for the next gates that start with the same controls, in any states. Every alloc
moves to the first use of its ancilla, where lowering sees that it is clean.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import AllocOp, ConditionalOp, Controls, GateAttr, GateOp, ReleaseOp, X
from pbp_passes.analysis.commutation import changed_by, touched_by
from pbp_passes.costs.scratch import scratch_for, scratch_needed
from pbp_passes.measure.corrections import correction, measured
from pbp_passes.rewriting import cnot, located
from pbp_passes.synthesis.ladders import Literal, narrowed


class _And(NamedTuple):
    inputs: Controls
    flag: SSAValue


class AndsOnAncillas:
    def __init__(self, basis: str, limit: float) -> None:
        self._basis, self._room = basis, limit
        self._unused: dict[int, AllocOp] = {}
        self._held: list[_And] = []
        self._first_reader: dict[int, int] = {}
        """For each input of the held ANDs, the index of the first that reads it."""
        self._done: list[Operation] = []
        self._since: list[Operation] = []
        """The ops after the last gate that used a held AND. It is undone before them."""

    def scan(self, ops: Sequence[Operation]) -> list[Operation]:
        for op in ops:
            if type(op) is AllocOp:
                self._unused[id(op.qubit)] = op
            elif type(op) is GateOp or type(op) is ConditionalOp:
                self._add_gate(op)
            else:
                self._pass(op)
        self._drop(0)
        return self._done + self._since

    def _pass(self, op: Operation) -> None:
        """Adds an op as it is."""
        self._since += self._allocs(touched_by(op))
        if self._held:
            self._drop(max(0, min(len(self._held), self._room - scratch_needed(op, self._basis))))
            self._drop_readers(changed_by(op))
        self._since.append(op)
        self._room += type(op) is ReleaseOp

    def _allocs(self, qubits: Sequence[SSAValue]) -> list[AllocOp]:
        allocs = [self._unused.pop(id(qubit)) for qubit in qubits if id(qubit) in self._unused]
        self._room -= len(allocs)
        return allocs

    def _drop_readers(self, qubits: Sequence[SSAValue]) -> None:
        for qubit in qubits:
            self._drop(self._first_reader.get(id(qubit), len(self._held)))

    def _drop(self, kept: float) -> None:
        """Measures all the held ANDs but the first few."""
        while len(self._held) > kept:
            inputs, flag = self._held.pop()
            outcome, measuring = measured(flag)
            undo = [*measuring, *correction(outcome, [inputs]), ReleaseOp(flag)]
            self._done += located(undo, self._done[-1])
            for qubit in inputs.qubits:
                if self._first_reader[id(qubit)] == len(self._held):
                    del self._first_reader[id(qubit)]

    def _add_gate(self, op: GateOp | ConditionalOp) -> None:
        if op.gate.data.kind is Kind.SWAP and op.states.data:
            (a, b), controls = op.targets, op.controls
            self._pass(*located([cnot(b, a)], op))
            self._add_narrowed(op, X, b, controls.then((a,), "1"))
            self._pass(*located([cnot(b, a)], op))
        elif len(op.states.data) > 1:
            self._add_narrowed(op, op.gate, op.targets[0], op.controls)
        else:
            self._pass(op)

    def _add_narrowed(
        self, op: GateOp | ConditionalOp, gate: GateAttr, target: SSAValue, controls: Controls
    ) -> None:
        self._since += self._allocs(controls.qubits)
        alloc = self._allocs((target,))
        is_and = bool(alloc) and type(op) is GateOp and gate.data.kind is Kind.X
        ands = self._affordable(gate.data, len(controls.states), is_and)
        self._drop_readers((target,))
        new, indices = list[Operation](), count()

        def store(inputs: Controls) -> Literal:
            index = next(indices)
            if index == len(self._held) or {*self._held[index].inputs.qubits} != {*inputs.qubits}:
                self._drop(index)
                new.extend(self._hold(inputs))
            elif self._held[index].inputs != inputs:
                self._drop(index + 1)
                new.extend(self._switch(inputs))
            return self._held[index].flag, "1"

        controls = narrowed(controls, len(controls.states) - ands, store)
        self._drop(ands)
        applied = gate, (target,), controls
        last = GateOp(*applied) if isinstance(op, GateOp) else ConditionalOp(op.outcome, *applied)
        self._done += [*self._since, *located([*new, *alloc, last], op)]
        self._since.clear()

    def _affordable(self, gate: Gate, controls: int, is_and: bool) -> int:
        """How many ANDs a gate should get, as far as there is room."""
        is_toffoli = self._basis == "toffoli" and not scratch_for(gate, 2, self._basis)
        ands = controls - (2 if is_and or is_toffoli else 1)
        while ands and ands + scratch_for(gate, controls - ands, self._basis) > self._room:
            ands -= 1
        return ands

    def _switch(self, inputs: Controls) -> Iterator[GateOp]:
        """Gives the last held AND other states of its two qubits: a·¬b = a·b ⊕ a."""
        old, flag = self._held.pop()
        self._held.append(_And(inputs, flag))
        for index, (qubit, state) in enumerate(zip(*old, strict=True)):
            if state != inputs.states[inputs.qubits.index(qubit)]:
                yield GateOp(X, (flag,), old.without(index))
                old = old.flipped(index)

    def _hold(self, inputs: Controls) -> list[Operation]:
        alloc = AllocOp()
        for qubit in inputs.qubits:
            self._first_reader.setdefault(id(qubit), len(self._held))
        self._held.append(_And(inputs, alloc.qubit))
        return [alloc, GateOp(X, (alloc.qubit,), inputs)]
