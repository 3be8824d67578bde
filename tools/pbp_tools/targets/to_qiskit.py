"""Builds a Qiskit circuit. Qiskit is an optional extra, and ships no complete type information."""

from __future__ import annotations

from typing import Any

from xdsl.ir import Operation

from pbp_dialect.angles import Angle
from pbp_dialect.gates import PERIODS, Gate, Kind
from pbp_dialect.netlist import Netlist, WiredMeasurement
from pbp_dialect.qgate import CircuitOp
from pbp_tools.extras import require
from pbp_tools.targets import Conditioned, controls_to_close, grouped
from pbp_tools.targets.names import Identifiers
from pbp_tools.targets.qasm import AngleWriter

_NAMES = {Kind.PH: "p", Kind.GPHASE: "global_phase"}


class QiskitBuilder:
    """Drawings override `parameter` and `is_for_running`, to show the circuit as it is."""

    is_for_running = True

    def __init__(self, circuit: CircuitOp) -> None:
        self.api = api = require("qiskit.circuit")
        self._standard = require("qiskit.circuit.library").get_standard_gate_name_mapping()
        self._netlist, self._angles = Netlist(circuit), AngleWriter()
        self._names = names = Identifiers(self._netlist.registers)
        self._result = api.QuantumCircuit()
        for name, size in names.declared(self._netlist).items():
            register = api.AncillaRegister if name == names.ancillas else api.QuantumRegister
            self._result.add_register(register(size, name))
        if self._netlist.outcomes:
            outcomes = api.ClassicalRegister(self._netlist.outcomes, names.fresh("outcome"))
            self._result.add_register(outcomes)
        self._opaque: dict[str, Any] = {}
        self._built: dict[tuple[int, str], Any] = {}

    def build(self) -> Any:
        result, phase, last = self._result, Angle(), None
        for step in grouped(self._netlist):
            if isinstance(step, WiredMeasurement):
                result.measure(step.wire, step.outcome)
            elif isinstance(step, Conditioned):
                with result.if_test((result.clbits[step.outcome], 1)):
                    for gate in step.gates:
                        self._append(*gate)
            elif step.gate.kind is Kind.GPHASE:
                phase, last = phase.plus(step.gate.angle), step.op
            else:
                self._append(*step)
        if last is not None and not phase.reduced(2).is_zero:
            result.global_phase = self.parameter(phase.reduced(2), last)
        return result

    def parameter(self, angle: Angle, op: Operation) -> Any:
        return self._angles.number(angle, op)

    def _append(self, gate: Gate, states: str, wires: list[int], op: Operation) -> None:
        if self.is_for_running and (closed := controls_to_close(gate, states)):
            self._result.x([wires[index] for index in closed])
            self._append(gate, "1" * len(states), wires, op)
            self._result.x([wires[index] for index in closed])
            return
        if (id(gate), states) not in self._built:
            self._built[id(gate), states] = self._instruction(gate, states, op)
        self._result.append(self._built[id(gate), states], wires)

    def _instruction(self, gate: Gate, states: str, op: Operation) -> Any:
        # Qiskit reads a control state from the right.
        count, state = len(states), states[::-1]
        if gate.kind is Kind.OPAQUE:
            base = self._opaque_gate(gate.label)
            return self._controlled_opaque(base, state) if count else base
        angle = [self.parameter(gate.angle, op)] if gate.kind in PERIODS else []
        base = self._standard[_NAMES.get(gate.kind, gate.kind.value)].base_class(*angle)
        return base.control(count, ctrl_state=state, annotated=False) if count else base

    def _opaque_gate(self, label: str) -> Any:
        if label not in self._opaque:
            name = self._names.fresh(f"opaque_{label}")
            # Drawers treat a label as markup, so it shows only the harmless characters.
            self._opaque[label] = self.api.Gate(name, 1, [], name.removeprefix("opaque_") or name)
        return self._opaque[label]

    def _controlled_opaque(self, base: Any, state: str) -> Any:
        """QPY saves only a controlled gate with a definition. An annotation needs no matrix."""
        count = len(state)
        closed = self.api.QuantumCircuit(count + 1)
        closed.append(base.control(count, annotated=True), closed.qubits)
        name = f"c{count}_{base.name}"
        return self.api.ControlledGate(name, count + 1, [], None, count, closed, state, base)


def to_qiskit(circuit: CircuitOp) -> Any:
    return QiskitBuilder(circuit).build()
