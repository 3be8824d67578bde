"""
The `qgate` dialect: flat circuits of controlled gates.

Qubits are references, so a gate has no results and its place in the block is its place in time.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple, Self, TypeVar, cast

from xdsl.dialects.builtin import (
    I64,
    UNKNOWN_LOC,
    ArrayAttr,
    DenseArrayBase,
    LocationAttr,
    StringAttr,
    i64,
)
from xdsl.ir import (
    Attribute,
    Block,
    Data,
    Dialect,
    Operation,
    ParametrizedAttribute,
    Region,
    SSAValue,
    TypeAttribute,
)
from xdsl.irdl import (
    IRDLOperation,
    irdl_attr_definition,
    irdl_op_definition,
    operand_def,
    opt_prop_def,
    prop_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.parser import AttrParser, Parser
from xdsl.printer import Printer
from xdsl.traits import (
    IsolatedFromAbove,
    MemoryWriteEffect,
    NoTerminator,
    OptionalSymbolOpInterface,
)
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.errors import PBPError
from pbp_dialect.gates import TARGETS, Gate, Kind

_Op = TypeVar("_Op", bound=Operation)


@irdl_attr_definition
class QubitType(ParametrizedAttribute, TypeAttribute):
    """A reference to one qubit. Two values never refer to the same qubit at the same time."""

    name = "qgate.qubit"


@irdl_attr_definition
class TokenType(ParametrizedAttribute, TypeAttribute):
    """Ties a `qgate.compute` to its `qgate.uncompute`."""

    name = "qgate.token"


@irdl_attr_definition
class GateAttr(Data[Gate]):
    """A gate without its qubits: `#qgate.kind<h>`, `#qgate.kind<ph("pi/8")>`."""

    name = "qgate.kind"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Gate:
        with parser.in_angle_brackets():
            return syntax.parse_gate(parser)

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            syntax.print_gate(printer, self.data)


QUBIT, TOKEN = QubitType(), TokenType()
X, SWAP = GateAttr(Gate(Kind.X)), GateAttr(Gate(Kind.SWAP))


@lru_cache(maxsize=1024)
def states_attr(states: str) -> StringAttr:
    return StringAttr(states)


class Controls(NamedTuple):
    """Control qubits, outermost first, and the state, "0" or "1", that each must have."""

    qubits: tuple[SSAValue, ...] = ()
    states: str = ""

    @staticmethod
    def on(*qubits: SSAValue) -> Controls:
        return Controls(qubits, "1" * len(qubits))

    def then(self, qubits: Sequence[SSAValue], states: str) -> Controls:
        return Controls((*self.qubits, *qubits), self.states + states)

    def part(self, start: int, stop: int | None = None) -> Controls:
        return Controls(self.qubits[start:stop], self.states[start:stop])

    def flipped(self, index: int) -> Controls:
        states = self.states
        other = "1" if states[index] == "0" else "0"
        return Controls(self.qubits, states[:index] + other + states[index + 1 :])

    def without(self, index: int) -> Controls:
        return self.part(0, index).then(*self.part(index + 1))


NO_CONTROLS = Controls()


def _verified_quickly(is_plainly_valid: Callable[[Any], bool]) -> Callable[[type[_Op]], type[_Op]]:
    """
    IRDL's generic verifier takes longer for an op than building it does. This keeps it, with its
    messages, for the ops that `is_plainly_valid` does not accept.
    """

    def decorate(cls: type[_Op]) -> type[_Op]:
        verify_fully = cls.verify_

        def verify_(self: _Op) -> None:
            if self.regions or self.successors or not is_plainly_valid(self):
                verify_fully(self)

        cls.verify_ = verify_
        return cls

    return decorate


def _has_types(
    op: Operation, operands: list[type[Attribute]], results: list[type[Attribute]]
) -> bool:
    found = [type(value.type) for value in op.operands], [type(value.type) for value in op.results]
    return found == (operands, results)


def _is_plain_gate(op: ControlledGate) -> bool:
    properties = op.properties
    gate, states = properties.get("gate"), properties.get("states")
    if type(gate) is not GateAttr or type(states) is not StringAttr or len(properties) != 2:
        return False
    kind, is_compute = gate.data.kind, type(op) is ComputeOp
    qubits = len(states.data) + 1
    return (
        (kind is Kind.X if is_compute else TARGETS[kind] == 1)
        and not states.data.strip("01")
        and _has_types(op, [QubitType] * qubits, [TokenType] if is_compute else [])
        and len(set(map(id, op.operands))) == qubits
    )


class ControlledGate(IRDLOperation):
    """What `qgate.gate` and `qgate.compute` share. The operands are the controls, then targets."""

    qubits = var_operand_def(QUBIT)
    gate = prop_def(GateAttr)
    states = prop_def(StringAttr)

    # Not a pure op, and not a mere allocation: `cse` and `dce` must leave every one in place.
    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self,
        gate: GateAttr,
        targets: Sequence[SSAValue],
        controls: Controls = NO_CONTROLS,
        location: LocationAttr = UNKNOWN_LOC,
    ) -> None:
        # Skips IRDL's argument sorting, which costs as much as building the op.
        Operation.__init__(
            self,
            operands=(*controls.qubits, *targets),
            result_types=(TOKEN,) if type(self) is ComputeOp else (),
            properties={"gate": gate, "states": states_attr(controls.states)},
            location=location,
        )

    @property
    def controls(self) -> Controls:
        states = self.states.data
        return Controls(tuple(self.operands)[: len(states)], states)

    @property
    def targets(self) -> tuple[SSAValue, ...]:
        return tuple(self.operands)[len(self.states.data) :]

    def verify_(self) -> None:
        operands = self.operands
        syntax.verify_shape(self.gate.data.kind, self.states.data, len(operands))
        if len(set(map(id, operands))) != len(operands):
            raise VerifyException("a gate cannot use one qubit twice")
        if type(self) is ComputeOp and self.gate.data.kind not in (Kind.X, Kind.SWAP):
            raise VerifyException("only x and swap can be computed and uncomputed")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        gate = syntax.parse_gate(parser)
        qubits, states = syntax.parse_qubits(parser, gate.kind, lambda: parser.parse_operand(QUBIT))
        controls = Controls(tuple(qubits[: len(states)]), states)
        return syntax.with_attributes(parser, cls(GateAttr(gate), qubits[len(states) :], controls))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        syntax.print_gate(printer, self.gate.data)
        syntax.print_qubits(printer, tuple(self.operands), self.states.data, printer.print_operand)
        syntax.print_attributes(printer, self)


@_verified_quickly(_is_plain_gate)
@irdl_op_definition
class GateOp(ControlledGate):
    """
    Applies a gate to its targets where every control has its state: 1, or 0 after `not`.

    The kinds are `x`, `y`, `z`, `h`, `s`, `sdg`, `t`, `tdg`, `swap`, `opaque("name")`, and, with an
    exact angle, `ph`, `rx`, `ry`, `rz` and `gphase`, which has no qubits.

    ```mlir
    qgate.gate ph("pi/8") %t ctrl(%a, not %b)
    ```
    """

    name = "qgate.gate"


@_verified_quickly(_is_plain_gate)
@irdl_op_definition
class ComputeOp(ControlledGate):
    """
    Applies a controlled `x` or `swap` that a `qgate.uncompute` applies again later.

    The pair is a promise, on every basis state: each control has the same value at both ops
    whenever the controls before it hold, and where all controls but the last hold (for `swap`, all
    of them), the targets reach the uncompute as the compute left them. Lowering then uses
    relative-phase gates, whose phases cancel.

    ```mlir
    %token = qgate.compute x %flag ctrl(%a, not %b)
    ```
    """

    name = "qgate.compute"

    token = result_def(TOKEN)

    @property
    def uncompute(self) -> UncomputeOp:
        use = self.results[0].first_use
        assert use is not None
        return cast(UncomputeOp, use.operation)


@_verified_quickly(lambda op: not op.properties and _has_types(op, [TokenType], []))
@irdl_op_definition
class UncomputeOp(IRDLOperation):
    """
    Applies the gate of a `qgate.compute` again, which undoes it.

    ```mlir
    qgate.uncompute %token
    ```
    """

    name = "qgate.uncompute"

    token = operand_def(TOKEN)

    assembly_format = "$token attr-dict"
    traits = traits_def(MemoryWriteEffect())

    def __init__(self, compute: ComputeOp) -> None:
        Operation.__init__(self, operands=compute.results, location=compute.location)

    @property
    def compute(self) -> ComputeOp:
        [token] = self.operands
        return cast(ComputeOp, token.owner)


@_verified_quickly(lambda op: not op.properties and _has_types(op, [], [QubitType]))
@irdl_op_definition
class AllocOp(IRDLOperation):
    """
    Starts the life of an ancilla, in state |0⟩.

    ```mlir
    %flag = qgate.alloc
    ```
    """

    name = "qgate.alloc"

    qubit = result_def(QUBIT)

    assembly_format = "attr-dict"
    traits = traits_def(MemoryWriteEffect())

    def __init__(self) -> None:
        Operation.__init__(self, result_types=(QUBIT,), location=UNKNOWN_LOC)


@_verified_quickly(lambda op: not op.properties and _has_types(op, [QubitType], []))
@irdl_op_definition
class ReleaseOp(IRDLOperation):
    """
    Ends the life of an ancilla, which must be back in state |0⟩.

    ```mlir
    qgate.release %flag
    ```
    """

    name = "qgate.release"

    qubit = operand_def(QUBIT)

    assembly_format = "$qubit attr-dict"
    traits = traits_def(MemoryWriteEffect())

    def __init__(self, qubit: SSAValue) -> None:
        Operation.__init__(self, operands=(qubit,), location=UNKNOWN_LOC)


class ChecksLifetimes(IsolatedFromAbove):
    """Every qubit and token is used within its lifetime, which implies isolation."""

    def verify(self, op: Operation) -> None:
        block = op.regions[0].block
        live = set(map(id, block.args))
        unfinished: dict[int, Operation] = {}
        for child in block.ops:
            used = child.operands
            if type(child) is UncomputeOp or type(child) is ReleaseOp:
                if unfinished.pop(id(used[0]), None) is None:
                    raise PBPError(f"'{child.name}' has nothing left to end", child)
                if isinstance(child, UncomputeOp):
                    used = child.compute.operands
                else:
                    live.remove(id(used[0]))
                    continue
            elif type(child) is AllocOp or type(child) is ComputeOp:
                unfinished[id(child.results[0])] = child
                live.add(id(child.results[0]))
            elif type(child) is not GateOp:
                raise PBPError(f"'{child.name}' cannot stand in a circuit", child)
            if not live.issuperset(map(id, used)):
                raise PBPError("a qubit is used outside its lifetime", child)
        for child in unfinished.values():
            ending = ReleaseOp.name if type(child) is AllocOp else UncomputeOp.name
            raise PBPError(f"'{child.name}' has no '{ending}'", child)


@irdl_op_definition
class CircuitOp(IRDLOperation):
    """
    A circuit over named input registers. Its symbol name is optional.

    ```mlir
    qgate.circuit @bell(q[%a, %b]) {
      qgate.gate h %a
      qgate.gate x %b ctrl(%a)
    }
    ```
    """

    name = "qgate.circuit"

    sym_name = opt_prop_def(StringAttr)
    names = prop_def(ArrayAttr[StringAttr])
    sizes = prop_def(DenseArrayBase[I64])
    body = region_def("single_block")

    traits = traits_def(ChecksLifetimes(), NoTerminator(), OptionalSymbolOpInterface())

    def __init__(
        self,
        registers: dict[str, int],
        body: Region | None = None,
        sym_name: StringAttr | None = None,
    ) -> None:
        if body is None:
            body = Region(Block(arg_types=[QUBIT] * sum(registers.values())))
            labels = [f"{name}{index}" for name, size in registers.items() for index in range(size)]
            syntax.name_arguments(body.block, labels)
        properties: dict[str, Attribute | None] = {
            "sym_name": sym_name,
            "names": syntax.strings(list(registers)),
            "sizes": DenseArrayBase.from_list(i64, list(registers.values())),
        }
        super().__init__(properties=properties, regions=[body])

    @property
    def registers(self) -> dict[str, int]:
        return dict(zip((name.data for name in self.names), self.sizes.get_values(), strict=True))

    def verify_(self) -> None:
        sizes, inputs = self.sizes.get_values(), self.body.block.args
        syntax.verify_registers([name.data for name in self.names], sizes)
        if len(inputs) != sum(sizes) or any(type(qubit.type) is not QubitType for qubit in inputs):
            raise VerifyException("expected one qubit argument for each qubit of the registers")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        registers: dict[str, int] = {}
        inputs: list[Parser.Argument] = []

        def parse_register() -> None:
            start, name = parser.pos, syntax.parse_name(parser)
            if name in registers:
                parser.raise_error("a register name is repeated", start)
            qubits = parser.parse_list(
                parser.Delimiter.SQUARE, lambda: parser.parse_argument(expect_type=False)
            )
            registers[name] = len(qubits)
            inputs.extend(qubit.resolve(QUBIT) for qubit in qubits)

        sym_name = parser.parse_optional_symbol_name()
        parser.parse_list(parser.Delimiter.PAREN, parse_register)
        body = syntax.parse_body(parser, inputs)
        return syntax.with_attributes(parser, cls(registers, body, sym_name))

    def print(self, printer: Printer) -> None:
        inputs = iter(self.body.block.args)

        def print_register(register: tuple[str, int]) -> None:
            printer.print_identifier_or_string_literal(register[0])
            with printer.in_square_brackets():
                printer.print_list(islice(inputs, register[1]), printer.print_operand)

        syntax.print_optional_name(printer, self.sym_name)
        with printer.in_parens():
            printer.print_list(self.registers.items(), print_register)
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)


QGate = Dialect(
    "qgate",
    [CircuitOp, GateOp, ComputeOp, UncomputeOp, AllocOp, ReleaseOp],
    [QubitType, TokenType, GateAttr],
)
