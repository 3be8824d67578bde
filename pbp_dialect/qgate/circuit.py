"""The op that holds a circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, filterfalse, islice
from typing import Self, cast

from xdsl.dialects.builtin import I64, ArrayAttr, DenseArrayBase, FloatAttr, StringAttr, f64, i64
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    opt_prop_def,
    opt_region_def,
    prop_def,
    region_def,
    traits_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import IsolatedFromAbove, NoTerminator, OptionalSymbolOpInterface
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.errors import PBPError, counted
from pbp_dialect.qgate.attributes import QUBIT, QubitType
from pbp_dialect.qgate.call import CallOp
from pbp_dialect.qgate.compound import CompoundOp
from pbp_dialect.qgate.measurement import ConditionalOp, MeasureOp
from pbp_dialect.qgate.plain import is_plain
from pbp_dialect.qgate.shortcuts import copy_of, operands_of, ops_of
from pbp_dialect.qgate.unitary import AllocOp, ComputeOp, GateOp, ReleaseOp, UncomputeOp

_ERROR = "qgate.error"


def check_lifetimes(inputs: Sequence[SSAValue], ops: Iterable[Operation]) -> None:
    live = set(map(id, inputs))
    unfinished: dict[int, Operation] = {}
    for child in ops:
        used = operands_of(child)
        if type(child) is GateOp:
            pass
        elif type(child) is UncomputeOp or type(child) is ReleaseOp:
            if unfinished.pop(id(used[0]), None) is None:
                raise PBPError(f"'{child.name}' has nothing left to end", child)
            if isinstance(child, UncomputeOp):
                used = operands_of(child.compute)
            else:
                live.remove(id(used[0]))
                continue
        elif type(child) is AllocOp or type(child) is ComputeOp:
            unfinished[id(child.results[0])] = child
            live.add(id(child.results[0]))
        elif type(child) is MeasureOp:
            live.add(id(child.results[0]))
        elif type(child) is ConditionalOp:
            if id(used[0]) not in live:
                raise PBPError("an outcome is used before it is measured", child)
        elif not isinstance(child, CompoundOp):
            raise PBPError(f"'{child.name}' cannot stand in a circuit", child)
        if not live.issuperset(map(id, used)):
            raise PBPError("a qubit is used outside its lifetime", child)
    for child in unfinished.values():
        ending = ReleaseOp.name if type(child) is AllocOp else UncomputeOp.name
        raise PBPError(f"'{child.name}' has no '{ending}'", child)


def verify_inputs(names: Sequence[str], sizes: Sequence[int], inputs: Sequence[SSAValue]) -> None:
    syntax.verify_registers(names, sizes)
    if len(inputs) != sum(sizes) or any(type(qubit.type) is not QubitType for qubit in inputs):
        raise VerifyException("expected one qubit argument for each qubit of the registers")


def parse_inputs(parser: Parser) -> tuple[dict[str, int], list[Parser.Argument]]:
    """`(q[%a, %b], r[%c])`, as the sizes of the registers and all their qubits."""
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

    parser.parse_list(parser.Delimiter.PAREN, parse_register)
    return registers, inputs


def print_inputs(printer: Printer, registers: dict[str, int], inputs: Sequence[SSAValue]) -> None:
    qubits = iter(inputs)

    def print_register(register: tuple[str, int]) -> None:
        printer.print_identifier_or_string_literal(register[0])
        with printer.in_square_brackets():
            printer.print_list(islice(qubits, register[1]), printer.print_operand)

    with printer.in_parens():
        printer.print_list(registers.items(), print_register)


class ChecksLifetimes(IsolatedFromAbove):
    """Every qubit, token and outcome is used within its lifetime, which implies isolation."""

    def verify(self, op: Operation) -> None:
        block = op.regions[0].block
        check_lifetimes(block.args, ops_of(block))


@irdl_op_definition
class CircuitOp(IRDLOperation):
    """
    A circuit over named input registers, which may be empty. Its symbol name is optional.

    ```mlir
    qgate.circuit @bell(q[%a, %b]) {
      qgate.gate h %a
      qgate.gate x %b ctrl(%a)
    }
    ```

    After `blocks` stand the named circuits that it calls, callees first.

    ```mlir
    qgate.circuit(q[%a]) {
      qgate.call @round(%a) times 1000
    } blocks {
      qgate.circuit @round(q[%b]) { ... }
    }
    ```

    One whose rotations are approximated has its bound in the attribute `qgate.error`.
    """

    name = "qgate.circuit"

    sym_name = opt_prop_def(StringAttr)
    names = prop_def(ArrayAttr[StringAttr])
    sizes = prop_def(DenseArrayBase[I64])
    body = region_def("single_block")
    callees = opt_region_def("single_block")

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
        super().__init__(properties=properties, regions=[body, None])

    @property
    def registers(self) -> dict[str, int]:
        return dict(zip((name.data for name in self.names), self.sizes.get_values(), strict=True))

    @property
    def blocks(self) -> dict[str, CircuitOp]:
        """The circuits that it may call, callees first."""
        if len(self.regions) < 2:
            return {}
        found = cast("list[CircuitOp]", ops_of(self.regions[1].block))
        return {block.sym_name.data: block for block in found if block.sym_name}

    @property
    def error(self) -> float:
        """How far it may be from what it was compiled from, in operator norm."""
        stated = self.attributes.get(_ERROR)
        return stated.value.data if isinstance(stated, FloatAttr) else 0.0

    @error.setter
    def error(self, error: float) -> None:
        self.attributes[_ERROR] = FloatAttr(error, f64)

    def set_blocks(self, blocks: Sequence[CircuitOp]) -> None:
        """The new ones stand in no other op."""
        if len(self.regions) > 1:
            self.detach_region(1)
        if blocks:
            self.add_region(Region(Block(blocks)))

    def calls(self) -> list[CallOp]:
        return [op for op in ops_of(self.body.block) if type(op) is CallOp]

    def clone(
        self,
        value_mapper: dict[SSAValue, SSAValue] | None = None,
        block_mapper: dict[Block, Block] | None = None,
        **options: bool,
    ) -> Self:
        if value_mapper is not None or block_mapper is not None or options:
            return super().clone(value_mapper, block_mapper, **options)
        twin = self.clone_without_regions()
        twin.body.add_block(copy_of(self.body.block))
        twin.set_blocks([block.clone() for block in self.blocks.values()])
        return twin

    def verify(self, verify_nested_ops: bool = True) -> None:
        blocks = [block for region in self.regions for block in region.blocks]
        for op in filterfalse(is_plain, chain(*map(ops_of, blocks))) if verify_nested_ops else ():
            op.verify()
        super().verify(verify_nested_ops=False)

    def verify_(self) -> None:
        names = [name.data for name in self.names]
        verify_inputs(names, self.sizes.get_values(), self.body.block.args)
        if _ERROR in self.attributes and not 0 < self.error < float("inf"):
            raise VerifyException(f"'{_ERROR}' must be a float above 0")
        if not isinstance(self.parent_op(), CircuitOp):
            self._verify_calls()
        elif self.callees is not None:
            raise VerifyException("a block cannot have blocks of its own")

    def _verify_calls(self) -> None:
        inputs: dict[str, int] = {}
        if self.callees is not None and self.callees.block.args:
            raise VerifyException("the blocks take no arguments")
        for circuit in [*(self.callees.ops if self.callees else ()), self]:
            if not isinstance(circuit, CircuitOp):
                raise PBPError("expected only circuits among the blocks", circuit)
            for call in circuit.calls():
                if (name := call.callee.data) not in inputs:
                    raise PBPError(f"no earlier block is named '{name}'", call)
                if len(call.operands) != inputs[name]:
                    raise PBPError(f"expected {counted(inputs[name], 'qubit')}", call)
            if circuit is not self:
                if (
                    not (circuit.sym_name and circuit.sym_name.data)
                    or circuit.sym_name.data in inputs
                ):
                    raise PBPError("a block needs a name of its own", circuit)
                inputs[circuit.sym_name.data] = len(circuit.body.block.args)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        sym_name = parser.parse_optional_symbol_name()
        registers, inputs = parse_inputs(parser)
        op = cls(registers, syntax.parse_body(parser, inputs), sym_name)
        if parser.parse_optional_keyword("blocks"):
            op.add_region(syntax.parse_body(parser))
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        syntax.print_optional_name(printer, self.sym_name)
        print_inputs(printer, self.registers, self.body.block.args)
        syntax.print_body(printer, self.body)
        if self.callees is not None:
            printer.print_string(" blocks")
            syntax.print_body(printer, self.callees)
        syntax.print_attributes(printer, self)
