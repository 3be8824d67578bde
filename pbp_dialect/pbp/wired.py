"""
An instance, which is a procedure at fixed sizes and integers, and the statements in it.

An instance numbers the qubits of its sets, one set after the other, as wires from 0. There are as
many instances as qubits, so these ops hold plain tuples and bypass IRDL's slow constructor.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Self, TypeAlias, cast

from xdsl.dialects.builtin import UNKNOWN_LOC, IntAttr, LocationAttr, StringAttr, UnitAttr
from xdsl.ir import Attribute, Block, Data, Operation, Region
from xdsl.irdl import (
    IRDLOperation,
    irdl_attr_definition,
    irdl_op_definition,
    opt_prop_def,
    prop_def,
    region_def,
    traits_def,
    var_region_def,
)
from xdsl.parser import AttrParser, Parser
from xdsl.printer import Printer
from xdsl.traits import MemoryWriteEffect, NoTerminator, OpTrait, SymbolOpInterface
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import runs, syntax
from pbp_dialect.errors import PBPError
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.qgate import GateAttr, states_attr
from pbp_dialect.qgate.shortcuts import initialize, ops_of
from pbp_dialect.runs import Runs


@irdl_attr_definition
class WiresAttr(Data[tuple[int, ...]]):
    """Single wires of an instance: `#pbp.wires<0, 3>`."""

    name = "pbp.wires"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[int, ...]:
        return tuple(parser.parse_list(parser.Delimiter.ANGLE, lambda: syntax.parse_i64(parser)))

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            printer.print_list(self.data, printer.print_int)


@irdl_attr_definition
class RunsAttr(Data[Runs]):
    """A list of wires as half-open ranges: `#pbp.runs<0:2, 5:9>`."""

    name = "pbp.runs"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Runs:
        def parse_run() -> tuple[int, int]:
            at, start = parser.pos, syntax.parse_i64(parser)
            parser.parse_punctuation(":")
            if (stop := syntax.parse_i64(parser)) < start:
                parser.raise_error("this range ends before it starts", at)
            return start, stop

        return runs.joined(parser.parse_list(parser.Delimiter.ANGLE, parse_run))

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            printer.print_string(", ".join(f"{start}:{stop}" for start, stop in self.data))


@irdl_attr_definition
class LabelsAttr(Data[tuple[str, ...]]):
    """The labels of a branch: `#pbp.labels<"00", "11">`."""

    name = "pbp.labels"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[str, ...]:
        return tuple(parser.parse_list(parser.Delimiter.ANGLE, parser.parse_str_literal))

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            printer.print_list(self.data, printer.print_string_literal)


# Neighbouring instances repeat the same few values.
wires_attr = lru_cache(maxsize=256)(WiresAttr)
runs_attr = lru_cache(maxsize=256)(RunsAttr)
labels_attr = lru_cache(maxsize=256)(LabelsAttr)
_int_attr = lru_cache(maxsize=256)(IntAttr[int].new)


class HoldsInstances(OpTrait):
    """An op in which instances may stand. Its verifier calls `lawful.verify_instances`."""


def _with_regions(
    op: Operation, properties: dict[str, Attribute], regions: Sequence[Region], at: LocationAttr
) -> None:
    initialize(op, (), properties, at)
    op.regions = tuple(regions)
    for region in regions:
        assert region.parent is None
        region.parent = op


def _verify_is_placed(op: Operation) -> None:
    """Wires mean nothing, and nothing checks them, outside an instance."""
    parent = op.parent_op()
    if parent is not None and not parent.name.startswith("pbp."):
        raise VerifyException("a statement on wires must stand in a 'pbp.instance'")


@irdl_op_definition
class ApplyOp(IRDLOperation):
    """
    A gate on wires of an instance, spelt as in `qgate.gate`. `gphase` multiplies the branch that
    it stands in by a phase.

    ```mlir
    pbp.apply x 2 ctrl(0, not 1)
    pbp.apply gphase("pi/2")
    ```
    """

    name = "pbp.apply"

    gate = prop_def(GateAttr)
    states = prop_def(StringAttr)
    wires = prop_def(WiresAttr)

    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self,
        gate: GateAttr,
        states: str,
        wires: tuple[int, ...],
        location: LocationAttr = UNKNOWN_LOC,
    ) -> None:
        properties: dict[str, Attribute] = {
            "gate": gate,
            "states": states_attr(states),
            "wires": wires_attr(wires),
        }
        initialize(self, (), properties, location)

    def verify_(self) -> None:
        _verify_is_placed(self)
        syntax.verify_shape(self.gate.data.kind, self.states.data, len(self.wires.data))

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        gate = syntax.parse_gate(parser)
        wires, states = syntax.parse_qubits(parser, gate.kind, lambda: syntax.parse_i64(parser))
        return syntax.with_attributes(parser, cls(GateAttr(gate), states, tuple(wires)))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        syntax.print_gate(printer, self.gate.data)
        syntax.print_qubits(printer, self.wires.data, self.states.data, printer.print_int)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class BranchOp(IRDLOperation):
    """
    A `pbp.qcase` on wires of an instance.

    ```mlir
    pbp.branch 0, 1 case "11" {
      pbp.apply h 2
    }
    ```
    """

    name = "pbp.branch"

    wires = prop_def(WiresAttr)
    labels = prop_def(LabelsAttr)
    arms = var_region_def("single_block")

    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(
        self,
        wires: tuple[int, ...],
        labels: tuple[str, ...],
        arms: Sequence[Region],
        location: LocationAttr = UNKNOWN_LOC,
    ) -> None:
        properties: dict[str, Attribute] = {
            "wires": wires_attr(wires),
            "labels": labels_attr(labels),
        }
        _with_regions(self, properties, arms, location)

    def cases(self) -> list[tuple[str, Block]]:
        return [
            (label, arm.block) for label, arm in zip(self.labels.data, self.regions, strict=True)
        ]

    def verify_(self) -> None:
        _verify_is_placed(self)
        syntax.verify_cases(self.labels.data, self.regions, len(self.wires.data))

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        wires = parser.parse_list(parser.Delimiter.NONE, lambda: syntax.parse_i64(parser))
        labels, arms = syntax.parse_cases(parser)
        return syntax.with_attributes(parser, cls(tuple(wires), tuple(labels), arms))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_list(self.wires.data, printer.print_int)
        syntax.print_cases(printer, self.labels.data, self.regions)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class EnterOp(IRDLOperation):
    """
    A call of an earlier instance, on the wires in some half-open ranges.

    ```mlir
    pbp.enter @"f(7)" <2:9>
    ```
    """

    name = "pbp.enter"

    callee = prop_def(StringAttr)
    wires = prop_def(RunsAttr)

    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self, callee: StringAttr, wires: Runs, location: LocationAttr = UNKNOWN_LOC
    ) -> None:
        properties: dict[str, Attribute] = {"callee": callee, "wires": runs_attr(wires)}
        initialize(self, (), properties, location)

    def verify_(self) -> None:
        _verify_is_placed(self)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        op = cls(parser.parse_symbol_name(), RunsAttr.parse_parameter(parser))
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        syntax.print_optional_name(printer, self.callee)
        printer.print_string(" ")
        self.wires.print_parameter(printer)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class WithinOp(IRDLOperation):
    """
    Its first region, its second, and then the inverse of the first. A control around it need reach
    only the second. Both see `scratch` more wires, which start in |0⟩ and are numbered after those
    of the instance and of any `pbp.within` around this one.

    The first region holds no opaque gate. With scratch it holds only `x` and `swap`, and the second
    changes neither its wires nor the scratch, which therefore ends in |0⟩.

    ```mlir
    pbp.within scratch 1 {
      pbp.apply x 3 ctrl(0, 1)
    } apply {
      pbp.apply h 2 ctrl(3)
    }
    ```
    """

    name = "pbp.within"

    scratch = prop_def(IntAttr)
    compute = region_def("single_block")
    action = region_def("single_block")

    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(
        self, scratch: int, compute: Region, action: Region, location: LocationAttr = UNKNOWN_LOC
    ) -> None:
        properties: dict[str, Attribute] = {"scratch": _int_attr(scratch)}
        _with_regions(self, properties, (compute, action), location)

    @property
    def scratch_wires(self) -> range:
        """The numbers of its scratch wires, in the instance that it stands in."""
        first, parent = 0, self.parent_op()
        while not isinstance(parent, InstanceOp):
            assert parent is not None
            first += parent.scratch.data if isinstance(parent, WithinOp) else 0
            parent = parent.parent_op()
        first += parent.size.data
        return range(first, first + self.scratch.data)

    def verify_(self) -> None:
        _verify_is_placed(self)
        if self.scratch.data < 0:
            raise VerifyException("the number of scratch wires is negative")
        if self.compute.block.args or self.action.block.args:
            raise VerifyException("these regions take no arguments")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        scratch = syntax.parse_i64(parser) if parser.parse_optional_keyword("scratch") else 0
        compute = syntax.parse_body(parser)
        parser.parse_keyword("apply")
        return syntax.with_attributes(parser, cls(scratch, compute, syntax.parse_body(parser)))

    def print(self, printer: Printer) -> None:
        if self.scratch.data:
            printer.print_string(f" scratch {self.scratch.data}")
        syntax.print_body(printer, self.compute)
        printer.print_string(" apply")
        syntax.print_body(printer, self.action)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class RepeatOp(IRDLOperation):
    """
    Its region, a number of times. Around a single `pbp.enter` it stays a call in the circuit, so
    `pbp.repeat 1` marks the call of a block.

    With `sampled`, the region stands for rounds that differ from it, so it can only be counted.

    ```mlir
    pbp.repeat 1000 {
      pbp.enter @"round(9)" <0:9>
    }
    ```
    """

    name = "pbp.repeat"

    times = prop_def(IntAttr)
    sampled = opt_prop_def(UnitAttr)
    body = region_def("single_block")

    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(
        self, times: int, body: Region, sampled: bool = False, location: LocationAttr = UNKNOWN_LOC
    ) -> None:
        properties: dict[str, Attribute] = {"times": IntAttr(times)}
        if sampled:
            properties["sampled"] = UnitAttr()
        _with_regions(self, properties, (body,), location)

    def in_the_way(self) -> PBPError:
        return PBPError("this pass takes no loop: run pbp-inline first, or pbp-compile", self)

    def verify_(self) -> None:
        _verify_is_placed(self)
        if self.times.data < 1:
            raise VerifyException("the number of rounds must be positive")
        if self.body.block.args:
            raise VerifyException("this region takes no arguments")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        times = parser.parse_integer(allow_boolean=False)
        sampled = parser.parse_optional_keyword("sampled") is not None
        return syntax.with_attributes(parser, cls(times, syntax.parse_body(parser), sampled))

    def print(self, printer: Printer) -> None:
        printer.print_string(f" {self.times.data}{' sampled' * (self.sampled is not None)}")
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)


Statement: TypeAlias = ApplyOp | BranchOp | EnterOp | WithinOp | RepeatOp | CompoundStatement


statements = cast("Callable[[Block], list[Statement]]", ops_of)
"""Those of a block of an instance."""


def only_statement(block: Block) -> Operation | None:
    """The statement of a block that has exactly one."""
    return first if (first := block.first_op) is block.last_op else None


@irdl_op_definition
class InstanceOp(IRDLOperation):
    """
    A procedure at fixed sizes and integers, with its number of wires. Instances of mutually
    recursive procedures have the same `family`.

    ```mlir
    pbp.instance @"f(9)" wires 9 family 0 {
      ...
    }
    ```
    """

    name = "pbp.instance"

    sym_name = prop_def(StringAttr)
    size = prop_def(IntAttr)
    family = prop_def(IntAttr)
    body = region_def("single_block")

    traits = traits_def(NoTerminator(), SymbolOpInterface())

    def __init__(
        self,
        name: StringAttr,
        size: int,
        family: int,
        body: Region,
        location: LocationAttr = UNKNOWN_LOC,
    ) -> None:
        properties: dict[str, Attribute] = {
            "sym_name": name,
            "size": _int_attr(size),
            "family": _int_attr(family),
        }
        _with_regions(self, properties, (body,), location)

    @property
    def block(self) -> Block:
        return self.regions[0].block

    def verify_(self) -> None:
        parent = self.parent_op()
        if parent is not None and not parent.has_trait(HoldsInstances):
            raise VerifyException("an instance must stand in a 'pbp.specialized'")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        name = parser.parse_symbol_name()
        parser.parse_keyword("wires")
        size = syntax.parse_i64(parser)
        parser.parse_keyword("family")
        op = cls(name, size, syntax.parse_i64(parser), syntax.parse_body(parser))
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        syntax.print_optional_name(printer, self.sym_name)
        printer.print_string(f" wires {self.size.data} family {self.family.data}")
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)
