"""OpenQASM 3 and 2, in the subset that Qiskit, Cirq and pytket read alike."""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.utils.target import Target

from pbp_dialect.angles import Angle
from pbp_dialect.errors import warn
from pbp_dialect.gates import NAMED_PHASES, PERIODS, TARGETS, Gate, Kind
from pbp_dialect.netlist import Netlist, WiredGate, WiredMeasurement
from pbp_dialect.qgate import CircuitOp, ComputeOp, ConditionalOp, GateOp
from pbp_tools.targets import Conditioned, controls_to_close, grouped, only_circuit
from pbp_tools.targets.names import Identifiers

_SMALL = 2**20
"""Larger numerators and denominators are written as one decimal."""

_CONTROLLED = {Kind.X, Kind.Y, Kind.Z, Kind.H, Kind.PH, Kind.RX, Kind.RY, Kind.RZ, Kind.SWAP}
"""`stdgates.inc` names these under one control, with a leading c."""

_ALMOST_A_TURN = math.tau - 1e-9
"""A reader may round a larger angle up to a whole turn, which it takes for none."""


def _changes_sign(gate: Gate) -> bool:
    """Whether readers differ on its sign: the standard takes angles modulo 2π, Qiskit does not."""
    return PERIODS.get(gate.kind) == 4 and not 0 <= float(gate.angle) < _ALMOST_A_TURN


def _within_a_turn(angle: Angle) -> tuple[bool, list[Angle]]:
    """Whether to invert, and angles from 0 to below 2π whose rotations make up this one."""
    angle = angle.reduced(4)
    if abs(value := float(angle)) > math.tau:
        angle = Angle(radians=Fraction(value := math.remainder(value, 2 * math.tau)))
    size = angle.times(-1) if value < 0 else angle
    return value < 0, [size] if abs(value) < _ALMOST_A_TURN else [size.times(Fraction(1, 2))] * 2


class AngleWriter:
    """Converts the angles of one circuit, and warns once if some are too small for a float."""

    def __init__(self) -> None:
        self._has_warned = False

    def number(self, angle: Angle, op: Operation) -> float:
        value = float(angle)
        if (
            abs(value) < sys.float_info.min
            and not self._has_warned
            and not angle.reduced(4).is_zero
        ):
            self._has_warned = True
            warn("some angles underflow a float, and are written as 0.0 or with fewer digits", op)
        return value

    def text(self, angle: Angle, op: Operation) -> str:
        pis = angle.reduced(4).pis
        if not angle.radians and pis.denominator <= _SMALL:
            top = {0: "0", 1: "pi", -1: "-pi"}.get(pis.numerator, f"{pis.numerator}*pi")
            return top if pis.denominator == 1 else f"{top}/{pis.denominator}"
        digits = repr(self.number(angle, op))
        return digits if "." in digits else digits.replace("e", ".0e")


class _Writer:
    def __init__(self, circuit: CircuitOp, version: int) -> None:
        self._netlist, self._version = Netlist(circuit), version
        self._names = names = Identifiers(self._netlist.registers)
        self._registers = names.declared(self._netlist)
        self._qubits = [f"{q}[{i}]" for q, size in self._registers.items() for i in range(size)]
        # OpenQASM 2 can test only a whole register.
        outcomes = self._netlist.outcomes
        wishes = (
            ["outcome"][:outcomes] if version == 3 else map("outcome{}".format, range(outcomes))
        )
        self._bit_registers = list(map(names.fresh, wishes))
        self._angles = AngleWriter()
        self._opaque: dict[str, str] = {}
        self._templates: dict[tuple[int, str], str] = {}

    def text(self) -> str:
        lines: list[str] = []
        for step in grouped(self._netlist):
            if isinstance(step, WiredGate):
                lines.append(self._gate(step))
            elif isinstance(step, WiredMeasurement):
                lines.append(self._measurement(step))
            else:
                lines.append(self._conditioned(step))
        return "\n".join([*self._header(), *lines, ""])

    def _header(self) -> list[str]:
        if self._version == 3:
            notes = [f"// {name} has no matrix: define it here." for name in self._opaque.values()]
            sizes = [f"qubit[{size}] {name};" for name, size in self._registers.items()]
            bits = [f"bit[{self._netlist.outcomes}] {name};" for name in self._bit_registers]
            return ["OPENQASM 3.0;", 'include "stdgates.inc";', *notes, *sizes, *bits]
        opaque = [f"opaque {name} a;" for name in self._opaque.values()]
        sizes = [f"qreg {name}[{size}];" for name, size in self._registers.items()]
        bits = [f"creg {name}[1];" for name in self._bit_registers]
        return ["OPENQASM 2.0;", 'include "qelib1.inc";', *opaque, *sizes, *bits]

    def _measurement(self, step: WiredMeasurement) -> str:
        if self._version == 3:
            return f"{self._bit_registers[0]}[{step.outcome}] = measure {self._qubits[step.wire]};"
        return f"measure {self._qubits[step.wire]} -> {self._bit_registers[step.outcome]}[0];"

    def _conditioned(self, step: Conditioned) -> str:
        lines = [line for gate in step.gates for line in self._gate(gate).splitlines()]
        if self._version == 3:
            return f"if ({self._bit_registers[0]}[{step.outcome}]) {{ {' '.join(lines)} }}"
        test = f"if ({self._bit_registers[step.outcome]} == 1) "
        return "\n".join([line if line.startswith("//") else test + line for line in lines])

    def _gate(self, step: WiredGate) -> str:
        gate, states, wires, op = step
        # By identity: gates are shared, and hashing an exact angle is slow.
        if (template := self._templates.get((id(gate), states))) is None:
            template = self._templates[id(gate), states] = self._template(gate, states, op)
        return template.format(*map(self._qubits.__getitem__, wires))

    def _template(self, gate: Gate, states: str, op: Operation) -> str:
        """The statements for a gate, with {0}, {1} and so on for its qubits."""
        if flips := [f"x {{{index}}};" for index in controls_to_close(gate, states)]:
            return "\n".join([*flips, self._template(gate, "1" * len(states), op), *flips])
        if states and gate.kind in NAMED_PHASES and gate.kind is not Kind.Z:
            gate = Gate(Kind.PH, gate.turn)
        if not (states and _changes_sign(gate)):
            return self._statement(gate, states, op)
        # Under a control, the sign is a relative phase.
        is_inverted, angles = _within_a_turn(gate.angle)
        parts = [self._statement(Gate(gate.kind, angle), states, op) for angle in angles]
        return "\n".join(["inv @ " * is_inverted + part for part in parts])

    def _statement(self, gate: Gate, states: str, op: Operation) -> str:
        kind, name = gate.kind, self._name(gate, op)
        if kind is Kind.GPHASE:
            return (
                f"{name};" if self._version == 3 else f"// {name}: OpenQASM 2 has no global phase"
            )
        if (states == "1" and kind in _CONTROLLED) or (states == "11" and kind is Kind.X):
            prefix = "c" * len(states)
        else:
            # Qiskit's reader decomposes the gate anew for each modifier, which is exponential.
            prefix = _modifier("ctrl", states.count("1")) + _modifier("negctrl", states.count("0"))
        controls = sorted(range(len(states)), key=lambda index: states[index] == "0")
        order = [*controls, *range(len(states), len(states) + TARGETS[kind])]
        return f"{prefix}{name} {', '.join([f'{{{index}}}' for index in order])};"

    def _name(self, gate: Gate, op: Operation) -> str:
        name = gate.kind.value
        if gate.kind is Kind.OPAQUE:
            return self._opaque_name(gate, op)
        if gate.kind is Kind.PH:
            name = "p" if self._version == 3 else "u1"
        return f"{name}({self._angles.text(gate.angle, op)})" if gate.kind in PERIODS else name

    def _opaque_name(self, gate: Gate, op: Operation) -> str:
        if gate.label not in self._opaque:
            # Never the user's name alone, which could be that of a standard gate.
            name = self._opaque[gate.label] = self._names.fresh(f"opaque_{gate.label}")
            if self._version == 3:
                warn(f"{gate.no_matrix()}: define {name} before you load the OpenQASM", op)
        return self._opaque[gate.label]


def _modifier(word: str, count: int) -> str:
    return {0: "", 1: f"{word} @ "}.get(count, f"{word}({count}) @ ")


def _in_qelib1(op: GateOp | ComputeOp | ConditionalOp) -> bool:
    kind, states = op.gate.data.kind, op.states.data
    if states == "1" and kind is Kind.RZ:
        return not _changes_sign(op.gate.data)
    if states == "1":
        return kind in (Kind.X, Kind.Y, Kind.Z, Kind.PH) or kind in NAMED_PHASES
    return (states == "11" and kind is Kind.X) or (not states and kind is not Kind.SWAP)


def to_qasm3(circuit: CircuitOp) -> str:
    return _Writer(circuit, 3).text()


def to_qasm2(circuit: CircuitOp) -> str:
    from pbp_tools.targets.lowering import lowered

    return _Writer(lowered(circuit, _in_qelib1), 2).text()


@dataclass(frozen=True)
class Qasm3Target(Target):
    """Flat OpenQASM 3, equal to the circuit including its global phase."""

    name = "pbp-qasm3"

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        output.write(to_qasm3(only_circuit(module)))


@dataclass(frozen=True)
class Qasm2Target(Target):
    """OpenQASM 2 over the original `qelib1.inc`, equal to the circuit up to a global phase."""

    name = "pbp-qasm2"

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        output.write(to_qasm2(only_circuit(module)))


@dataclass(frozen=True)
class ShortQasm3Target(Qasm3Target):
    name = "qasm3"


@dataclass(frozen=True)
class ShortQasm2Target(Qasm2Target):
    name = "qasm2"
