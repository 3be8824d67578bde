"""OpenQASM 3 and 2, in the subset that Qiskit, Cirq and pytket read alike."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.utils.target import Target

from pbp_dialect import limits
from pbp_dialect.angles import Angle
from pbp_dialect.errors import warn
from pbp_dialect.gates import NAMED_PHASES, PERIODS, TARGETS, Gate, Kind
from pbp_dialect.netlist import WiredGate, WiredMeasurement
from pbp_dialect.qgate import CircuitOp, ComputeOp, ConditionalOp, GateAttr, GateOp
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_tools.targets import controls_to_close, only_circuit
from pbp_tools.targets.layout import (
    Body,
    Call,
    Conditioned,
    Defines,
    Layout,
    Placed,
    Run,
    remembered,
)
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
        return self.decimal(angle, op)

    def decimal(self, angle: Angle, op: Operation) -> str:
        """With a point, and so that it reads back as the same float."""
        digits = repr(self.number(angle, op))
        return digits if "." in digits else digits.replace("e", ".0e")


class _Writer:
    def __init__(self, circuit: CircuitOp, version: int, flat: bool) -> None:
        defines = Defines.NOTHING if flat else Defines.GATES
        self.layout = layout = Layout(circuit, defines, has_loops=version == 3 and not flat)
        self._version = version
        self._names = names = Identifiers(layout.netlist.registers)
        self._registers = names.declared(layout.netlist)
        # OpenQASM 2 can test only a whole register.
        bits = layout.main.bits
        wishes = ["outcome"][:bits] if version == 3 else map("outcome{}".format, range(bits))
        self._bit_registers = list(map(names.fresh, wishes))
        # Aer runs gates of its own for some names, so each has a prefix.
        self._defined = {name: names.fresh(f"block_{name}") for name in layout.definitions}
        self._counters: list[str] = []
        self._angles = AngleWriter()
        self._opaque: dict[str, str] = {}
        self._templates: dict[tuple[int, str], str] = {}
        for each in [*circuit.blocks.values(), circuit]:
            for op in ops_of(each.body.block):
                if (
                    type(gate := op.properties.get("gate")) is GateAttr
                    and gate.data.kind is Kind.OPAQUE
                ):
                    self._opaque_name(gate.data, op)

    def chunks(self) -> Iterator[str]:
        yield "\n".join([*self._header(), ""])
        widest = max([body.wires for body in self.layout.definitions.values()], default=0)
        arguments = [self._names.fresh(f"w{wire}") for wire in range(widest)]
        for name, body in self.layout.definitions.items():
            yield f"gate {self._defined[name]} {', '.join(arguments[: body.wires])} {{\n"
            yield from self._statements(body, arguments)
            yield "}\n"
        qubits = [f"{name}[{i}]" for name, size in self._registers.items() for i in range(size)]
        yield from self._statements(self.layout.main, qubits)

    def _header(self) -> list[str]:
        if self._version == 3:
            notes = [f"// {name} has no matrix: define it here." for name in self._opaque.values()]
            sizes = [f"qubit[{size}] {name};" for name, size in self._registers.items()]
            bits = [f"bit[{self.layout.main.bits}] {name};" for name in self._bit_registers]
            return ["OPENQASM 3.0;", 'include "stdgates.inc";', *notes, *sizes, *bits]
        opaque = [f"opaque {name} a;" for name in self._opaque.values()]
        sizes = [f"qreg {name}[{size}];" for name, size in self._registers.items()]
        bits = [f"creg {name}[1];" for name in self._bit_registers]
        return ["OPENQASM 2.0;", 'include "qelib1.inc";', *opaque, *sizes, *bits]

    def _statements(self, body: Body, qubits: Sequence[str]) -> Iterator[str]:
        text = remembered(lambda at: self._run(at.run, [qubits[wire] for wire in at.wires]))
        depth = 0
        for event in self.layout.events(body):
            if isinstance(event, Placed):
                yield text(event)
            elif isinstance(event, Call):
                operands = ", ".join([qubits[wire] for wire in event.wires])
                yield f"{self._defined[event.callee]} {operands};\n"
            elif event.rounds:
                if depth == len(self._counters):
                    self._counters.append(self._names.fresh(f"round{depth}"))
                yield f"for int {self._counters[depth]} in [1:{event.rounds}] {{\n"
                depth += 1
            else:
                depth -= 1
                yield "}\n"

    def _run(self, run: Run, qubits: Sequence[str]) -> str:
        lines: list[str] = []
        for step in run:
            if isinstance(step, WiredGate):
                lines.append(self._gate(step, qubits))
            elif isinstance(step, WiredMeasurement):
                lines.append(self._measurement(qubits[step.wire], step.outcome))
            else:
                lines.append(self._conditioned(step, qubits))
        return "\n".join([*lines, ""])

    def _measurement(self, qubit: str, outcome: int) -> str:
        if self._version == 3:
            return f"{self._bit_registers[0]}[{outcome}] = measure {qubit};"
        return f"measure {qubit} -> {self._bit_registers[outcome]}[0];"

    def _conditioned(self, step: Conditioned, qubits: Sequence[str]) -> str:
        lines = [line for gate in step.gates for line in self._gate(gate, qubits).splitlines()]
        if self._version == 3:
            return f"if ({self._bit_registers[0]}[{step.outcome}]) {{ {' '.join(lines)} }}"
        test = f"if ({self._bit_registers[step.outcome]} == 1) "
        return "\n".join([line if line.startswith("//") else test + line for line in lines])

    def _gate(self, step: WiredGate, qubits: Sequence[str]) -> str:
        gate, states, wires, op = step
        # By identity: gates are shared, and hashing an exact angle is slow.
        if (template := self._templates.get((id(gate), states))) is None:
            template = self._templates[id(gate), states] = self._template(gate, states, op)
        return template.format(*map(qubits.__getitem__, wires))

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


def qasm_chunks(
    circuit: CircuitOp, version: int, flat: bool = False, most: int = limits.WRITTEN_GATES
) -> Iterator[str]:
    """The text in pieces. A refusal comes before the first."""
    if version == 2:
        from pbp_tools.targets.lowering import lowered

        circuit = lowered(circuit, _in_qelib1)
    writer = _Writer(circuit, version, flat)
    writer.layout.check_length(most)
    return writer.chunks()


def to_qasm3(circuit: CircuitOp, flat: bool = False) -> str:
    return "".join(qasm_chunks(circuit, 3, flat, limits.HELD_GATES))


def to_qasm2(circuit: CircuitOp, flat: bool = False) -> str:
    return "".join(qasm_chunks(circuit, 2, flat, limits.HELD_GATES))


@dataclass(frozen=True)
class Qasm3Target(Target):
    """
    OpenQASM 3, equal to the circuit including its global phase. Blocks that do not measure are
    gates, and the loops of a circuit that measures are `for`, unless `flat` has them written out.
    """

    name = "pbp-qasm3"

    flat: bool = False

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        output.write(to_qasm3(only_circuit(module), self.flat))


@dataclass(frozen=True)
class Qasm2Target(Target):
    """
    OpenQASM 2 over the original `qelib1.inc`, equal to the circuit up to a global phase. Blocks and
    loops that do not measure are gates, unless `flat` has them written out.
    """

    name = "pbp-qasm2"

    flat: bool = False

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        output.write(to_qasm2(only_circuit(module), self.flat))


@dataclass(frozen=True)
class ShortQasm3Target(Qasm3Target):
    name = "qasm3"


@dataclass(frozen=True)
class ShortQasm2Target(Qasm2Target):
    name = "qasm2"
