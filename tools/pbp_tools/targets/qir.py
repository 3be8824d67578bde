"""QIR, built with PyQIR, which is an optional extra."""

from __future__ import annotations

from dataclasses import dataclass
from typing import IO, Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.target import Target

from pbp_dialect.errors import PBPError
from pbp_dialect.gates import PERIODS, Kind
from pbp_dialect.netlist import Netlist, WiredGate, WiredMeasurement
from pbp_dialect.qgate import CircuitOp, ComputeOp, ConditionalOp, GateOp
from pbp_tools.extras import require
from pbp_tools.targets import Conditioned, grouped, only_circuit
from pbp_tools.targets.names import Identifiers
from pbp_tools.targets.qasm import AngleWriter

_CONTROLLED = {(Kind.X, "1"), (Kind.X, "11"), (Kind.Z, "1")}
_NAMES = {Kind.SDG: "s_adj", Kind.TDG: "t_adj", Kind.PH: "rz"}
"""`ph` is `rz` up to a global phase, and lowering leaves it no controls."""
_CX, _READ_RESULT = "__quantum__qis__cx__body", "__quantum__rt__read_result"


def _in_qir(op: GateOp | ComputeOp | ConditionalOp) -> bool:
    return not op.states.data or (op.gate.data.kind, op.states.data) in _CONTROLLED


class _Builder:
    """Result k is the readout of input qubit k. The outcomes inside the circuit follow."""

    def __init__(self, circuit: CircuitOp) -> None:
        self._api = api = require("pyqir")
        self._qis, self._runtime = require("pyqir.qis"), require("pyqir.rt")
        self._netlist, self._angles = Netlist(circuit), AngleWriter()
        self._context = context = api.Context()
        self._module = api.qir_module(context, "circuit", qir_major_version=2)
        self._builder = api.Builder(context)
        inputs, ancillas = self._netlist.inputs, self._netlist.ancillas
        self._qubits = [api.qubit(context, wire) for wire in range(inputs + ancillas)]
        self._results = [api.result(context, k) for k in range(inputs + self._netlist.outcomes)]
        self._integer = api.IntType(context, 64)
        self._main = self._entry_point()
        self._declared: dict[str, Any] = {}

    def text(self) -> str:
        api, builder, inputs = self._api, self._builder, self._netlist.inputs
        builder.insert_at_end(api.BasicBlock(self._context, "entry", self._main))
        self._runtime.initialize(
            builder, api.Constant.null(api.PointerType(api.IntType(self._context, 8)))
        )
        self._continue_in("body")
        for step in grouped(self._netlist):
            if isinstance(step, WiredMeasurement):
                self._qis.mz(builder, self._qubits[step.wire], self._results[inputs + step.outcome])
            elif isinstance(step, Conditioned):
                self._conditioned(step)
            else:
                self._apply(step)
        self._continue_in("measurements")
        for wire in range(inputs):
            self._qis.mz(builder, self._qubits[wire], self._results[wire])
        self._continue_in("output")
        self._record_registers()
        builder.ret(api.const(self._integer, 0))
        return str(self._module)

    def _entry_point(self) -> Any:
        api = self._api
        signature = api.FunctionType(self._integer, [])
        main = api.Function(signature, api.Linkage.EXTERNAL, "main", self._module)
        attributes = {
            "entry_point": None,
            "qir_profiles": "adaptive_profile" if self._netlist.outcomes else "base_profile",
            "output_labeling_schema": "labeled",
            "required_num_qubits": str(len(self._qubits)),
            "required_num_results": str(len(self._results)),
        }
        for key, value in attributes.items():
            api.add_string_attribute(main, key, value)
        return main

    def _continue_in(self, name: str) -> None:
        block = self._api.BasicBlock(self._context, name, self._main)
        self._builder.br(block)
        self._builder.insert_at_end(block)

    def _call(self, name: str, result: Any, *arguments: Any) -> Any:
        """Calls a function that PyQIR lacks, or knows by a name that QDK refuses."""
        api = self._api
        if name not in self._declared:
            signature = api.FunctionType(result, [argument.type for argument in arguments])
            self._declared[name] = api.Function(signature, api.Linkage.EXTERNAL, name, self._module)
        return self._builder.call(self._declared[name], arguments)

    def _conditioned(self, step: Conditioned) -> None:
        result = self._results[self._netlist.inputs + step.outcome]
        is_one = self._call(_READ_RESULT, self._api.IntType(self._context, 1), result)
        self._builder.if_(is_one, lambda: self._apply(*step.gates))

    def _apply(self, *gates: WiredGate) -> None:
        for gate, states, wires, op in gates:
            qubits = [self._qubits[wire] for wire in wires]
            if (gate.kind, states) == (Kind.X, "1"):
                self._call(_CX, self._api.Type.void(self._context), *qubits)
            elif gate.kind is not Kind.GPHASE:
                emit = getattr(self._qis, "c" * len(states) + _NAMES.get(gate.kind, gate.kind))
                angle = [self._angles.number(gate.angle, op)] if gate.kind in PERIODS else []
                emit(self._builder, *angle, *qubits)

    def _record_registers(self) -> None:
        api, builder, results = self._api, self._builder, iter(self._results)

        def label(text: str) -> Any:
            return api.global_byte_string(self._module, text.encode())

        names = Identifiers(self._netlist.registers)
        registers = names.declared(self._netlist)
        registers.pop(names.ancillas, None)
        self._runtime.tuple_record_output(
            builder, api.const(self._integer, len(registers)), label("_")
        )
        for name, size in registers.items():
            self._runtime.array_record_output(builder, api.const(self._integer, size), label(name))
            for index in range(size):
                self._runtime.result_record_output(
                    builder, next(results), label(f"{name}[{index}]")
                )


def to_qir(circuit: CircuitOp) -> str:
    from pbp_tools.targets.lowering import lowered

    require("pyqir")
    for op in circuit.body.block.ops:
        if isinstance(op, GateOp | ConditionalOp) and op.gate.data.kind is Kind.OPAQUE:
            raise PBPError(f"{op.gate.data.no_matrix()}, so QIR cannot express it", op)
    return _Builder(lowered(circuit, _in_qir)).text()


@dataclass(frozen=True)
class QirTarget(Target):
    """
    A QIR program as LLVM text, which applies the circuit to |0…0⟩, up to a global phase, and
    records the input registers. It has the adaptive profile if it measures, and else the base one.
    """

    name = "pbp-qir"

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        output.write(to_qir(only_circuit(module)))


@dataclass(frozen=True)
class ShortQirTarget(QirTarget):
    name = "qir"
