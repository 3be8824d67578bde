"""
Pickles a module of any size. xDSL links each op to the next, so `pickle` and `deepcopy` on their
own recurse once for each op.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import deepcopy
from itertools import islice
from typing import Any, NamedTuple, Self, TypeAlias, cast

from xdsl.dialects.builtin import LocationAttr, ModuleOp
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue

from pbp_passes.compile import collector_paused

_Values: TypeAlias = list[tuple[Attribute, str | None]]
"""The type and the name of each."""


class _FlatBlock(NamedTuple):
    arguments: _Values
    ops: int


class _FlatOp(NamedTuple):
    """Values and blocks are numbered in the order of `_contents`."""

    kind: type[Operation]
    operands: list[int]
    successors: list[int]
    results: _Values
    properties: dict[str, Attribute]
    attributes: dict[str, Attribute]
    location: LocationAttr
    regions: list[list[_FlatBlock]]


class HoldsModule:
    """An object whose `module` survives `pickle` and `deepcopy`."""

    module: ModuleOp

    def __getstate__(self) -> dict[str, Any]:
        with collector_paused():
            return vars(self) | {"module": _flattened(self.module)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        with collector_paused():
            vars(self).update(state, module=_restored(state["module"]))

    def __copy__(self) -> Self:
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        memo[id(self)] = copy = self.__copy__()
        if id(self.module) not in memo:
            with collector_paused():
                memo[id(self.module)] = self.module.clone()
        vars(copy).update(deepcopy(vars(self), memo))
        return copy


def _blocks(op: Operation) -> list[Block]:
    return [block for region in op.regions for block in region.blocks]


def _contents(ops: Sequence[Operation]) -> tuple[list[SSAValue], list[Block]]:
    blocks = [block for op in ops for block in _blocks(op)]
    results: list[SSAValue] = [result for op in ops for result in op.results]
    return results + [argument for block in blocks for argument in block.args], blocks


def _described(values: Sequence[SSAValue]) -> _Values:
    return [(value.type, value.name_hint) for value in values]


def _name(values: Sequence[SSAValue], described: _Values) -> None:
    for value, (_, name) in zip(values, described, strict=True):
        value.name_hint = name


def _flattened(module: ModuleOp) -> list[_FlatOp]:
    """Breadth first, so that the ops of a block stand together."""
    ops: list[Operation] = [module]
    for op in ops:
        for block in _blocks(op):
            ops.extend(block.ops)
    numbers = {id(item): number for items in _contents(ops) for number, item in enumerate(items)}
    return [
        _FlatOp(
            type(op),
            [numbers[id(operand)] for operand in op.operands],
            [numbers[id(block)] for block in op.successors],
            _described(op.results),
            op.properties,
            op.attributes,
            op.location,
            [
                [_FlatBlock(_described(block.args), len(block.ops)) for block in region.blocks]
                for region in op.regions
            ],
        )
        for op in ops
    ]


def _restored(flat_ops: Sequence[_FlatOp]) -> ModuleOp:
    ops = [
        flat.kind.create(
            result_types=[kind for kind, _ in flat.results],
            properties=flat.properties,
            attributes=flat.attributes,
            location=flat.location,
            regions=[Region([_empty_block(block) for block in blocks]) for blocks in flat.regions],
        )
        for flat in flat_ops
    ]
    values, blocks = _contents(ops)
    unplaced = iter(ops[1:])
    for op, flat in zip(ops, flat_ops, strict=True):
        op.operands = [values[number] for number in flat.operands]
        op.successors = [blocks[number] for number in flat.successors]
        _name(op.results, flat.results)
        counts = [block.ops for region in flat.regions for block in region]
        for block, count in zip(_blocks(op), counts, strict=True):
            block.add_ops(islice(unplaced, count))
    return cast(ModuleOp, ops[0])


def _empty_block(flat: _FlatBlock) -> Block:
    block = Block(arg_types=[kind for kind, _ in flat.arguments])
    _name(block.args, flat.arguments)
    return block
