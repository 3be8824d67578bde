"""
A program at fixed sizes: one instance for each procedure, set sizes and integers that it reaches.

This module is the way in. `wired` has the statements, and `lawful` what they must obey.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Self, cast

from xdsl.dialects.builtin import I64, ArrayAttr, DenseArrayBase, StringAttr, i64
from xdsl.ir import Region
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    opt_prop_def,
    prop_def,
    region_def,
    traits_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import IsolatedFromAbove, NoTerminator, OptionalSymbolOpInterface, SymbolTable
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.errors import PBPError
from pbp_dialect.pbp.lawful import verify_instances
from pbp_dialect.pbp.wired import (
    ApplyOp,
    BranchOp,
    EnterOp,
    HoldsInstances,
    InstanceOp,
    LabelsAttr,
    RepeatOp,
    RunsAttr,
    Statement,
    WiresAttr,
    WithinOp,
    labels_attr,
    only_statement,
    runs_attr,
    statements,
    wires_attr,
)
from pbp_dialect.qgate.shortcuts import copy_of_nest

__all__ = [
    "ApplyOp",
    "BranchOp",
    "EnterOp",
    "HoldsInstances",
    "InstanceOp",
    "LabelsAttr",
    "RepeatOp",
    "RunsAttr",
    "SpecializedOp",
    "Statement",
    "WiresAttr",
    "WithinOp",
    "labels_attr",
    "only_statement",
    "runs_attr",
    "statements",
    "verify_instances",
    "wires_attr",
]


@irdl_op_definition
class SpecializedOp(IRDLOperation):
    """
    A program at fixed sizes: instances, callees first. The last one is the main statement.

    ```mlir
    pbp.specialized(q = 9) {
      ...
    }
    ```
    """

    name = "pbp.specialized"

    sym_name = opt_prop_def(StringAttr)
    names = prop_def(ArrayAttr[StringAttr])
    sizes = prop_def(DenseArrayBase[I64])
    body = region_def("single_block")

    traits = traits_def(
        IsolatedFromAbove(),
        NoTerminator(),
        OptionalSymbolOpInterface(),
        SymbolTable(),
        HoldsInstances(),
    )

    def __init__(
        self,
        registers: Sequence[str],
        sizes: Sequence[int],
        body: Region,
        sym_name: StringAttr | None = None,
    ) -> None:
        properties = {
            "sym_name": sym_name,
            "names": syntax.strings(registers),
            "sizes": DenseArrayBase.from_list(i64, sizes),
        }
        super().__init__(properties=properties, regions=[body])

    @property
    def registers(self) -> dict[str, int]:
        return dict(zip((name.data for name in self.names), self.sizes.get_values(), strict=True))

    @property
    def main(self) -> InstanceOp:
        return cast(InstanceOp, self.body.block.last_op)

    def instances(self) -> Iterator[InstanceOp]:
        return cast(Iterator[InstanceOp], iter(self.body.block.ops))

    def clone(self, *mappers: Any, **options: Any) -> Self:
        if mappers or options:
            return super().clone(*mappers, **options)
        return cast(Self, copy_of_nest(self))

    def verify_(self) -> None:
        syntax.verify_registers([name.data for name in self.names], self.sizes.get_values())
        ops = self.body.block.ops
        if not ops or not all(isinstance(op, InstanceOp) for op in ops):
            raise VerifyException("expected only instances, and at least one")
        if self.body.block.args:
            raise VerifyException("a specialised program takes no arguments")
        verify_instances(list(self.instances()))
        if self.main.size.data != sum(self.sizes.get_values()):
            raise PBPError("the last instance needs one wire for each qubit", self.main)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        sym_name = parser.parse_optional_symbol_name()
        registers, sizes = syntax.parse_registers(parser)
        op = cls(registers, sizes or [], syntax.parse_body(parser), sym_name)
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        syntax.print_optional_name(printer, self.sym_name)
        syntax.print_registers(printer, list(self.registers), self.sizes.get_values())
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)
