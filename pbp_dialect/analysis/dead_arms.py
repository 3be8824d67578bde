"""Finds the arms of an `if` that need an empty set, where no call gives the procedure one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import inf
from typing import TypeAlias

from xdsl.dialects.builtin import IntegerAttr, i1
from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.pbp import CallOp, GateOp, InvokeOp, ProcOp, RequireOp, SizeOp, XorOp

_Range: TypeAlias = tuple[float, float]
"""The least and the most that a value can be. A condition is 0 or 1."""

_STATEMENTS = GateOp | CallOp | InvokeOp | XorOp | RequireOp
_ANY: _Range = (-inf, inf)
_NOT_EMPTY: list[_Range] = [*((size, size) for size in range(1, 9)), (9, inf)]
"""Small sizes are tried one by one, to see through a chain of `else if`."""


def dead_arms(procedure: ProcOp) -> Iterator[tuple[Operation, SSAValue]]:
    """The first statement of each such arm, and the parameter that would have to be empty."""
    needed = [s for s in procedure.sets if s not in procedure.optional_sets]
    tested = [s for s in needed if any(type(use.operation) is SizeOp for use in s.uses)]
    reported: list[Block] = []
    # Blaming a set while the others may be empty too finds the right one, where there is one.
    for least in (0, 1) if len(tested) > 1 else (1,):
        for parameter in tested:
            others = dict.fromkeys(tested, (least, inf))
            dead = _reached(procedure, dict.fromkeys(tested, (0, inf)) | {parameter: (0, 0)})
            for sizes in _NOT_EMPTY:
                alive = set(_reached(procedure, others | {parameter: sizes}))
                if not (dead := [arm for arm in dead if arm not in alive]):
                    break
            for arm in dead:
                first = next((op for op in arm.walk() if isinstance(op, _STATEMENTS)), None)
                if first is not None and not any(outer.is_ancestor(arm) for outer in reported):
                    reported.append(arm)
                    yield first, parameter


def _reached(procedure: ProcOp, sizes: Mapping[SSAValue, _Range]) -> list[Block]:
    ranges, reached = dict(sizes), list[Block]()

    def visit(block: Block) -> None:
        reached.append(block)
        for op in block.ops:
            operands = [
                ranges.get(value, (0, 1) if value.type == i1 else _ANY) for value in op.operands
            ]
            regions = op.regions
            if op.name == "scf.if":
                regions = regions[operands[0][1] < 1 : 1 + (operands[0][0] < 1)]
            elif len(op.results) == 1 and (found := _range(op, operands)):
                ranges[op.results[0]] = found
            for region in regions:
                for inner in region.blocks:
                    visit(inner)

    visit(procedure.body.block)
    return reached


def _range(op: Operation, operands: list[_Range]) -> _Range | None:
    attribute = op.properties.get("value", op.properties.get("predicate"))
    number = attribute.value.data if isinstance(attribute, IntegerAttr) else 0
    is_condition = op.results[0].type == i1
    match op.name, operands:
        case "pbp.size", [(low, high)]:
            return max(low, 0), high
        case "arith.constant", _ if abs(number) < 2**53:
            return (abs(number), abs(number)) if is_condition else (number, number)
        case "arith.addi", [(a, b), (c, d)]:
            return a + c, b + d
        case "arith.subi", [(a, b), (c, d)]:
            return a - d, b - c
        case "arith.cmpi", [(a, b), (c, d)] if number < 6:
            signs = [s for s, may in enumerate((a < d, a <= d and c <= b, b > c), -1) if may]
            outcomes = [(s == 0, s != 0, s < 0, s <= 0, s > 0, s >= 0)[number] for s in signs]
            return min(outcomes), max(outcomes)
        case "arith.andi", [(a, b), (c, d)] if is_condition:
            return min(a, c), min(b, d)
        case "arith.ori", [(a, b), (c, d)] if is_condition:
            return max(a, c), max(b, d)
        case "arith.xori", [(a, b), (c, d)] if is_condition and a == b and c == d:
            return a != c, a != c
        case _:
            return None
