"""Builds a Qiskit circuit. Qiskit is an optional extra, and ships no complete type information."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xdsl.ir import Operation

from pbp_dialect import limits
from pbp_dialect.angles import Angle
from pbp_dialect.gates import PERIODS, Gate, Kind
from pbp_dialect.netlist import WiredGate, WiredMeasurement
from pbp_dialect.qgate import CircuitOp
from pbp_tools.extras import require
from pbp_tools.targets import controls_to_close
from pbp_tools.targets.layout import Body, Call, Conditioned, Defines, Layout, Placed
from pbp_tools.targets.names import Identifiers
from pbp_tools.targets.qasm import AngleWriter

_NAMES = {Kind.PH: "p", Kind.GPHASE: "global_phase"}


class QiskitBuilder:
    """Drawings override `parameter` and `is_for_running`, to show the circuit as it is."""

    is_for_running = True

    def __init__(self, circuit: CircuitOp, flat: bool = False) -> None:
        self.api = require("qiskit.circuit")
        self._standard = require("qiskit.circuit.library").get_standard_gate_name_mapping()
        self._layout = Layout(circuit, Defines.NOTHING if flat else Defines.GATES, not flat)
        self._layout.check_length(limits.DEFAULT_MAX_GATES)
        self._names, self._angles = Identifiers(circuit.registers), AngleWriter()
        self._opaque: dict[str, Any] = {}
        self._defined: dict[str, Any] = {}
        self._built: dict[tuple[int, str], Any] = {}

    def build(self) -> Any:
        api, layout, names = self.api, self._layout, self._names
        for name, body in layout.definitions.items():
            gate = self._defined[name] = api.Gate(names.fresh(f"block_{name}"), body.wires, [])
            gate.definition = self._filled(api.QuantumCircuit(body.wires), body)
        result = api.QuantumCircuit()
        for name, size in names.declared(layout.netlist).items():
            register = api.AncillaRegister if name == names.ancillas else api.QuantumRegister
            result.add_register(register(size, name))
        if layout.main.bits:
            result.add_register(api.ClassicalRegister(layout.main.bits, names.fresh("outcome")))
        return self._filled(result, layout.main)

    def parameter(self, angle: Angle, op: Operation) -> Any:
        return self._angles.number(angle, op)

    def _filled(self, result: Any, body: Body) -> Any:
        phase, last = Angle(), None
        loops: list[Any] = []
        for event in self._layout.events(body):
            if isinstance(event, Call):
                result.append(self._defined[event.callee], list(event.wires))
            elif isinstance(event, Placed):
                for step in event.run:
                    if isinstance(step, WiredGate) and step.gate.kind is Kind.GPHASE:
                        phase, last = phase.plus(step.gate.angle), step.op
                    else:
                        self._add(result, step, event.wires)
            elif event.rounds:
                loops.append(result.for_loop(range(event.rounds)))
                loops[-1].__enter__()
            else:
                loops.pop().__exit__(None, None, None)
        if last is not None and not phase.reduced(2).is_zero:
            result.global_phase = self.parameter(phase.reduced(2), last)
        return result

    def _add(
        self, result: Any, step: WiredGate | WiredMeasurement | Conditioned, at: Sequence[int]
    ) -> None:
        if isinstance(step, WiredMeasurement):
            result.measure(at[step.wire], step.outcome)
            return
        if isinstance(step, Conditioned):
            with result.if_test((result.clbits[step.outcome], 1)):
                for each in step.gates:
                    self._add(result, each, at)
            return
        gate, states, wires, op = step
        if self.is_for_running and (closed := controls_to_close(gate, states)):
            result.x([at[wires[index]] for index in closed])
            self._add(result, step._replace(states="1" * len(states)), at)
            result.x([at[wires[index]] for index in closed])
            return
        if (id(gate), states) not in self._built:
            self._built[id(gate), states] = self._instruction(gate, states, op)
        result.append(self._built[id(gate), states], [at[wire] for wire in wires])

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


def to_qiskit(circuit: CircuitOp, flat: bool = False) -> Any:
    return QiskitBuilder(circuit, flat).build()
