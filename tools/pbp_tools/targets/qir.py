"""QIR as LLVM text. It is written in pieces, which PyQIR, holding a whole module, cannot do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.target import Target

from pbp_dialect import limits
from pbp_dialect.errors import PBPError
from pbp_dialect.gates import PERIODS, Kind
from pbp_dialect.netlist import WiredGate, WiredMeasurement
from pbp_dialect.qgate import CircuitOp, ComputeOp, ConditionalOp, GateOp
from pbp_tools.targets import only_circuit
from pbp_tools.targets.layout import Body, Call, Defines, Layout, Placed, Run, remembered
from pbp_tools.targets.names import Identifiers
from pbp_tools.targets.qasm import AngleWriter

_CONTROLLED = {(Kind.X, "1"), (Kind.X, "11"), (Kind.Z, "1")}
_NAMES = {Kind.SDG: "s__adj", Kind.TDG: "t__adj", Kind.PH: "rz__body"}
"""`ph` is `rz` up to a global phase, and lowering leaves it no controls."""
_MEASURE = "__quantum__qis__mz__body"
_UNIQUE = "$"
"""Stands in the labels of a run for a number that is new each time that it is written."""


def _in_qir(op: GateOp | ComputeOp | ConditionalOp) -> bool:
    return not op.states.data or (op.gate.data.kind, op.states.data) in _CONTROLLED


def _pointer(number: int) -> str:
    return f"ptr inttoptr (i64 {number} to ptr)" if number else "ptr null"


class _Writer:
    """Result k is the readout of input qubit k. The outcomes inside the circuit follow."""

    def __init__(self, circuit: CircuitOp, flat: bool) -> None:
        self.layout = Layout(circuit, Defines.NOTHING if flat else Defines.FUNCTIONS, not flat)
        self._names = names = Identifiers(circuit.registers)
        self._defined = {name: names.fresh(f"block_{name}") for name in self.layout.definitions}
        self._angles, self._numbers = AngleWriter(), count()
        self._declared: dict[str, str] = {}
        self._labels: list[str] = []
        self._has_loops = False

    def chunks(self) -> Iterator[str]:
        layout = self.layout
        yield "; ModuleID = 'circuit'\nsource_filename = \"circuit\"\n\n"
        for name, body in layout.definitions.items():
            arguments = [f"ptr %q{wire}" for wire in range(body.wires)]
            yield f"define void @{self._defined[name]}({', '.join(arguments)}) {{\nbody:\n"
            yield from self._statements(body, arguments)
            yield "  ret void\n}\n\n"
        yield "define i64 @main() #0 {\nentry:\n"
        yield self._call("__quantum__rt__initialize", "ptr null")
        yield "  br label %body\n\nbody:\n"
        yield from self._statements(layout.main, list(map(_pointer, range(layout.main.wires))))
        yield "  br label %measurements\n\nmeasurements:\n"
        for wire in range(layout.netlist.inputs):
            yield self._call(_MEASURE, _pointer(wire), _pointer(wire))
        yield "  br label %output\n\noutput:\n"
        yield from self._records()
        yield "  ret i64 0\n}\n\n"
        yield "\n".join([*self._labels, "", *self._declared.values(), "", *self._footer(), ""])

    def _call(self, name: str, *arguments: str, result: str = "void") -> str:
        if name not in self._declared:
            types = ", ".join(argument.partition(" ")[0] for argument in arguments)
            signature = "(ptr, ptr writeonly) #1" if name == _MEASURE else f"({types})"
            self._declared[name] = f"declare {result} @{name}{signature}"
        return f"  call {result} @{name}({', '.join(arguments)})\n"

    def _statements(self, body: Body, qubits: Sequence[str]) -> Iterator[str]:
        text = remembered(lambda at: self._run(at.run, [qubits[wire] for wire in at.wires]))
        loops: list[tuple[int, int]] = []
        for event in self.layout.events(body):
            if isinstance(event, Placed):
                yield text(event).replace(_UNIQUE, str(next(self._numbers)))
            elif isinstance(event, Call):
                arguments = ", ".join([qubits[wire] for wire in event.wires])
                yield f"  call void @{self._defined[event.callee]}({arguments})\n"
            elif event.rounds:
                self._has_loops = True
                loops.append((k := next(self._numbers), event.rounds))
                yield f"  br label %start{k}\n\nstart{k}:\n  br label %loop{k}\n\nloop{k}:\n"
                yield f"  %round{k} = phi i64 [0, %start{k}], [%done{k}, %latch{k}]\n"
            else:
                k, rounds = loops.pop()
                yield f"  br label %latch{k}\n\nlatch{k}:\n  %done{k} = add i64 %round{k}, 1\n"
                yield f"  %more{k} = icmp slt i64 %done{k}, {rounds}\n"
                yield f"  br i1 %more{k}, label %loop{k}, label %after{k}\n\nafter{k}:\n"

    def _run(self, run: Run, qubits: Sequence[str]) -> str:
        lines: list[str] = []
        for index, step in enumerate(run):
            if isinstance(step, WiredGate):
                lines.append(self._gate(step, qubits))
                continue
            result = _pointer(self.layout.netlist.inputs + step.outcome)
            if isinstance(step, WiredMeasurement):
                lines.append(self._call(_MEASURE, qubits[step.wire], result))
                continue
            k, read = (
                f"{_UNIQUE}_{index}",
                self._call("__quantum__rt__read_result", result, result="i1"),
            )
            lines.append(f"  %one{k} = {read.lstrip()}")
            lines.append(f"  br i1 %one{k}, label %then{k}, label %continue{k}\n\nthen{k}:\n")
            lines += [self._gate(gate, qubits) for gate in step.gates]
            lines.append(f"  br label %continue{k}\n\ncontinue{k}:\n")
        return "".join(lines)

    def _gate(self, step: WiredGate, qubits: Sequence[str]) -> str:
        gate, states, wires, op = step
        if gate.kind is Kind.GPHASE:
            return ""
        name = "c" * len(states) + _NAMES.get(gate.kind, f"{gate.kind}__body")
        angle = [f"double {self._angles.decimal(gate.angle, op)}"] if gate.kind in PERIODS else []
        return self._call(f"__quantum__qis__{name}", *angle, *[qubits[wire] for wire in wires])

    def _records(self) -> Iterator[str]:
        def record(sort: str, value: str, label: str) -> str:
            name, size = f"@label{len(self._labels)}", len(label) + 1
            self._labels.append(f'{name} = internal constant [{size} x i8] c"{label}\\00"')
            return self._call(f"__quantum__rt__{sort}_record_output", value, f"ptr {name}")

        registers, results = self._names.declared(self.layout.netlist), map(_pointer, count())
        registers.pop(self._names.ancillas, None)
        yield record("tuple", f"i64 {len(registers)}", "_")
        for name, size in registers.items():
            yield record("array", f"i64 {size}", name)
            for index in range(size):
                yield record("result", next(results), f"{name}[{index}]")

    def _footer(self) -> list[str]:
        main, has_calls = self.layout.main, bool(self._defined)
        attributes = {
            "output_labeling_schema": "labeled",
            "qir_profiles": "adaptive_profile" if main.bits or has_calls else "base_profile",
            "required_num_qubits": main.wires,
            "required_num_results": self.layout.netlist.inputs + main.bits,
        }
        flags = [
            'i32 1, !"qir_major_version", i32 2',
            'i32 7, !"qir_minor_version", i32 0',
            'i32 1, !"dynamic_qubit_management", i1 false',
            'i32 1, !"dynamic_result_management", i1 false',
        ]
        if has_calls:
            flags.append('i32 1, !"ir_functions", i1 true')
        if self._has_loops:
            flags += [
                'i32 5, !"int_computations", !{!"i64"}',
                'i32 7, !"backwards_branching", i2 1',
            ]
        spelt = " ".join(f'"{key}"="{value}"' for key, value in attributes.items())
        return [
            f'attributes #0 = {{ "entry_point" {spelt} }}',
            'attributes #1 = { "irreversible" }',
            "",
            f"!llvm.module.flags = !{{{', '.join(f'!{index}' for index in range(len(flags)))}}}",
            "",
            *(f"!{index} = !{{{flag}}}" for index, flag in enumerate(flags)),
        ]


def qir_chunks(
    circuit: CircuitOp, flat: bool = False, most: int = limits.WRITTEN_GATES
) -> Iterator[str]:
    """The text in pieces. A refusal comes before the first."""
    from pbp_tools.targets.lowering import lowered

    for op in circuit.walk():
        if isinstance(op, GateOp | ConditionalOp) and op.gate.data.kind is Kind.OPAQUE:
            raise PBPError(f"{op.gate.data.no_matrix()}, so QIR cannot express it", op)
    writer = _Writer(lowered(circuit, _in_qir), flat)
    writer.layout.check_length(most)
    return writer.chunks()


def to_qir(circuit: CircuitOp, flat: bool = False) -> str:
    return "".join(qir_chunks(circuit, flat, limits.HELD_GATES))


@dataclass(frozen=True)
class QirTarget(Target):
    """
    A QIR program as LLVM text, which applies the circuit to |0…0⟩, up to a global phase, and
    records the input registers. Blocks are functions, and loops stay, unless `flat` has them
    written out. It has the adaptive profile if it measures or calls, and else the base one.
    """

    name = "pbp-qir"

    flat: bool = False

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        output.write(to_qir(only_circuit(module), self.flat))


@dataclass(frozen=True)
class ShortQirTarget(QirTarget):
    name = "qir"
