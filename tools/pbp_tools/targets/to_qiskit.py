"""Builds a Qiskit circuit. Qiskit is an optional extra, and ships no complete type information."""

from __future__ import annotations

from typing import Any

from pbp_dialect.gates import PERIODS, Gate, Kind
from pbp_dialect.netlist import Netlist
from pbp_dialect.qgate import CircuitOp
from pbp_tools.extras import require
from pbp_tools.targets.names import Identifiers
from pbp_tools.targets.qasm import AngleWriter


def to_qiskit(circuit: CircuitOp) -> Any:
    api, library = require("qiskit.circuit"), require("qiskit.circuit.library")
    standard = library.get_standard_gate_name_mapping()
    netlist, angles = Netlist(circuit), AngleWriter()
    names = Identifiers(netlist.registers)
    sizes = netlist.registers.values()
    registers = [api.QuantumRegister(*each) for each in zip(sizes, names.registers, strict=True)]
    if netlist.ancillas:
        registers.append(api.AncillaRegister(netlist.ancillas, names.ancillas))
    result = api.QuantumCircuit(*registers)
    opaque: dict[str, Any] = {}

    def instruction(gate: Gate, states: str, angle: list[float]) -> Any:
        # Qiskit reads a control state from the right.
        count, state = len(states), states[::-1]
        if gate.kind is not Kind.OPAQUE:
            base = standard["p" if gate.kind is Kind.PH else gate.kind.value].base_class(*angle)
            return base.control(count, ctrl_state=state, annotated=False) if count else base
        if gate.label not in opaque:
            name = names.fresh(f"opaque_{gate.label}")
            # Drawers treat a label as markup, so it shows only the harmless characters.
            opaque[gate.label] = api.Gate(name, 1, [], label=name.removeprefix("opaque_") or name)
        base = opaque[gate.label]
        if not count:
            return base
        name = f"c{count}_{base.name}"
        return api.ControlledGate(name, count + 1, [], None, count, None, state, base)

    built: dict[tuple[int, str], Any] = {}
    qubits = result.qubits
    for gate, states, wires, op in netlist:
        angle = [angles.number(gate.angle, op)] if gate.kind in PERIODS else []
        if gate.kind is Kind.GPHASE:
            result.global_phase += angle[0]
            continue
        if (id(gate), states) not in built:
            built[id(gate), states] = instruction(gate, states, angle)
        result.append(built[id(gate), states], [qubits[wire] for wire in wires])
    return result
