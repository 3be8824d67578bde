"""
Measures an ancilla once nothing is left to do but toggle it back to |0⟩.

    compute x %t ctrl(%a, %b); ...; uncompute; release %t
        →    x %t ctrl(%a, %b); ...; h %t; %m = measure %t; if %m x %t; release %t;
             if %m z %b ctrl(%a)

A compute whose uncompute goes becomes a plain gate, since nothing takes its relative phase back.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, Controls, GateOp, ReleaseOp, UncomputeOp
from pbp_dialect.qgate.shortcuts import operands_of
from pbp_passes.analysis.commutation import gate_of, touched_by
from pbp_passes.analysis.lifetimes import Ancillas
from pbp_passes.measure.corrections import correction, measured
from pbp_passes.rewriting import located


class _Ending(NamedTuple):
    """The toggles after which an ancilla is in |0⟩. Nothing else touches it between them."""

    toggles: list[Operation]
    readers: list[Operation]
    """The computes that name the ancilla, and are not yet undone."""


@dataclass(slots=True)
class _Ancilla:
    toggles: list[Operation] = field(default_factory=list[Operation])
    """Those since anything else touched it."""
    readers: dict[int, Operation] = field(default_factory=dict[int, Operation])

    def end(self) -> Iterator[_Ending]:
        toggles, self.toggles = self.toggles, []
        # CNOTs alone are cheaper than a measurement.
        if any(len(touched_by(toggle)) > 2 for toggle in toggles):
            yield _Ending(toggles, list(self.readers.values()))


def _endings(ops: Sequence[Operation], limit: float) -> Iterator[_Ending]:
    ancillas: dict[int, _Ancilla] = {}
    cramped: set[int] = set()
    state = Ancillas()
    for op in ops:
        state.follow(op)
        if type(op) is AllocOp:
            ancillas[id(op.qubit)] = _Ancilla()
            continue
        if type(op) is ReleaseOp:
            yield from ancillas.pop(id(op.qubit)).end()
            continue
        gate, touched = gate_of(op), touched_by(op)
        # As a plain gate, a wide compute needs an ancilla for each inner AND.
        if type(gate) is ComputeOp and len(touched) - 3 > max(0, limit - len(ancillas)):
            cramped.add(id(gate))
        is_x = gate is not None and gate.gate.data.kind is Kind.X
        for qubit in touched:
            if (ancilla := ancillas.get(id(qubit))) is None:
                continue
            if is_x and qubit is touched[-1]:
                if id(gate) in cramped:
                    ancilla.toggles.clear()
                else:
                    ancilla.toggles.append(op)
                if qubit in state.clean:
                    yield from ancilla.end()
                continue
            ancilla.toggles.clear()
            if type(op) is ComputeOp:
                ancilla.readers[id(op)] = op
            elif type(op) is UncomputeOp:
                del ancilla.readers[id(gate)]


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
    endings = list(_endings(ops, limit))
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
            if gone.issuperset(map(id, ending.readers)):
                lives.release(target)
        terms.append(controls)
        if ending_of.get(id(op.next_op)) is not ending:
            new += located(correction(outcomes[id(target)], terms), op)
            terms.clear()
    return new
