"""
Measures an ancilla once nothing is left to do but toggle it back to |0⟩.

    compute x %t ctrl(%a, %b); ...; uncompute; release %t
        →    x %t ctrl(%a, %b); ...; h %t; %m = measure %t; if %m x %t; release %t;
             if %m z %b ctrl(%a)

A compute whose uncompute goes becomes a plain gate, since nothing takes its relative phase back.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, Controls, GateOp, ReleaseOp
from pbp_dialect.qgate.shortcuts import operands_of
from pbp_passes.analysis.commutation import gate_of, touched_by
from pbp_passes.analysis.lifetimes import Ancillas
from pbp_passes.measure.corrections import correction, measured
from pbp_passes.rewriting import located


class _Ending(NamedTuple):
    """The toggles after which an ancilla is in |0⟩. Nothing else touches it between them."""

    toggles: list[Operation]
    readers: set[int]
    """The ids of the computes that name the ancilla, and are not yet undone."""


def _endings(ops: Sequence[Operation], limit: float) -> Iterator[_Ending]:
    coming: dict[int, _Ending] = {}
    cramped: set[int] = set()
    state = Ancillas()
    for op in ops:
        state.follow(op)
        if type(op) is AllocOp:
            coming[id(op.qubit)] = _Ending([], set())
            continue
        if type(op) is ReleaseOp:
            yield coming.pop(id(op.qubit))
            continue
        gate, touched = gate_of(op), touched_by(op)
        # As a plain gate, a wide compute needs an ancilla for each inner AND.
        if type(gate) is ComputeOp and len(touched) - 3 > max(0, limit - len(coming)):
            cramped.add(id(gate))
        is_x = gate is not None and gate.gate.data.kind is Kind.X
        for qubit in touched:
            if (ending := coming.get(id(qubit))) is None:
                continue
            if not is_x or qubit is not touched[-1]:
                ending.toggles.clear()
                if type(gate) is ComputeOp:
                    ending.readers.symmetric_difference_update({id(gate)})
            elif id(gate) in cramped:
                ending.toggles.clear()
            else:
                ending.toggles.append(op)
                if qubit in state.clean:
                    yield ending
                    coming[id(qubit)] = _Ending([], ending.readers.copy())


class _Lives:
    """An ancilla is released when it is measured, and allocated again if it is needed again."""

    def __init__(self, new: list[Operation]) -> None:
        self._new = new
        self._current: dict[int, SSAValue | None] = {}

    def now(self, qubit: SSAValue) -> SSAValue:
        current = self._current.get(id(qubit), qubit)
        if current is None:
            self._new.append(alloc := AllocOp())
            current = self._current[id(qubit)] = alloc.qubit
        return current

    def controls(self, gate: GateOp | ComputeOp) -> Controls:
        qubits, states = gate.controls
        return Controls(tuple(map(self.now, qubits)), states)

    def release(self, qubit: SSAValue) -> None:
        self._new.append(ReleaseOp(self.now(qubit)))
        self._current[id(qubit)] = None

    def keep(self, op: Operation) -> None:
        if type(op) is ReleaseOp and self._current.get(id(op.qubit), op.qubit) is None:
            return
        if not self._current.keys().isdisjoint(map(id, operands_of(op))):
            op.operands = [self.now(value) for value in operands_of(op)]
        self._new.append(op)


def measure_endings(ops: Sequence[Operation], limit: float) -> list[Operation]:
    # CNOTs alone are cheaper than a measurement.
    endings = [
        ending
        for ending in _endings(ops, limit)
        if any(len(touched_by(toggle)) > 2 for toggle in ending.toggles)
    ]
    ending_of = {id(toggle): ending for ending in endings for toggle in ending.toggles}
    gone = {id(gate_of(toggle)) for ending in endings for toggle in ending.toggles}
    outcomes: dict[int, SSAValue] = {}
    new: list[Operation] = []
    lives, terms = _Lives(new), list[Controls]()
    for op in ops:
        if (gate := gate_of(op)) is None or id(gate) not in gone:
            lives.keep(op)
            continue
        [target], controls = gate.targets, lives.controls(gate)
        if (ending := ending_of.get(id(op))) is None:
            new.append(GateOp(gate.gate, (lives.now(target),), controls, op.location))
            continue
        if op is ending.toggles[0]:
            outcomes[id(target)], measuring = measured(lives.now(target))
            new += located(measuring, op)
            # An uncompute that stays needs the very qubits of its compute.
            if ending.readers <= gone:
                lives.release(target)
        terms.append(controls)
        if ending_of.get(id(op.next_op)) is not ending:
            new += located(correction(outcomes[id(target)], terms), op)
            terms.clear()
    return new
