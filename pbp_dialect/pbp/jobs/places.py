"""How a job points into an instance, which it never copies."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

from xdsl.ir import Block, Data, Operation
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from pbp_dialect import syntax
from pbp_dialect.errors import PBPError
from pbp_dialect.pbp.wired import BranchOp, InstanceOp, Statement, statements

Place: TypeAlias = tuple[str, tuple[int | str, ...]]
"""The name of an instance, and a path in which statements and their regions take turns."""

COMPUTE, APPLY = "compute", "apply"
"""The regions of a `pbp.within` in a path. Those of a `pbp.branch` go by their labels."""


@irdl_attr_definition
class PlaceAttr(Data[Place]):
    """
    A statement of an instance, counted from 0. `#pbp.place<@f[1, "00", 2]>` is the third of arm
    `"00"` of the second; the regions of a `pbp.within` are `compute` and `apply`.
    `#pbp.place<enter @f>` is a call of the instance.
    """

    name = "pbp.place"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Place:
        with parser.in_angle_brackets():
            return parse_place(parser)

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            print_place(printer, self.data)


def parse_place(parser: AttrParser) -> Place:
    if parser.parse_optional_keyword("enter"):
        return parser.parse_symbol_name().data, ()
    instance = parser.parse_symbol_name().data
    with parser.in_square_brackets():
        path: list[int | str] = [syntax.parse_i64(parser)]
        while parser.parse_optional_punctuation(","):
            label = parser.parse_optional_str_literal()
            path.append(parser.parse_keyword_in([COMPUTE, APPLY]) if label is None else label)
            parser.parse_punctuation(",")
            path.append(syntax.parse_i64(parser))
    return instance, tuple(path)


def print_place(printer: Printer, place: Place) -> None:
    def print_step(step: int | str) -> None:
        if isinstance(step, str) and step not in (COMPUTE, APPLY):
            printer.print_string_literal(step)
        else:
            printer.print_string(str(step))

    instance, path = place
    printer.print_string("" if path else "enter ")
    printer.print_symbol_name(instance)
    if path:
        with printer.in_square_brackets():
            printer.print_list(path, print_step)


class Places:
    """Follows places, in time that does not grow with a block or a branch."""

    def __init__(self, instances: Mapping[str, InstanceOp]) -> None:
        self._instances = instances
        self._statements: dict[Block, list[Statement]] = {}
        self._regions: dict[Statement, dict[int | str, Block]] = {}

    def follow(self, place: Place, user: Operation) -> list[Statement]:
        """The statements on the path, outermost first."""
        name, path = place
        if name not in self._instances:
            raise PBPError(f"no instance is named '{name}'", user)
        found: list[Any] = []
        block: Block | None = self._instances[name].block
        for step in path:
            if type(step) is not int:
                block = self._regions_of(found[-1]).get(step)
            elif block and step == 0 and (first := block.first_op):  # for speed
                found.append(first)
            elif block and 0 <= step < len(listed := self._statements_of(block)):
                found.append(listed[step])
            else:
                raise PBPError(f"'{name}' has no statement at this place", user)
        return found

    def _statements_of(self, block: Block) -> list[Statement]:
        if block not in self._statements:
            self._statements[block] = statements(block)
        return self._statements[block]

    def _regions_of(self, op: Statement) -> dict[int | str, Block]:
        if (regions := self._regions.get(op)) is None:
            labels = op.labels.data if type(op) is BranchOp else (COMPUTE, APPLY)
            blocks = [region.block for region in op.regions]
            regions = self._regions[op] = dict(zip(labels, blocks, strict=False))
        return regions
