"""Copies of statements. xDSL's own `clone` takes several times longer."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from xdsl.ir import Block, Operation, Region

from pbp_dialect.pbp import (
    ApplyOp,
    BranchOp,
    EnterOp,
    InstanceOp,
    RepeatOp,
    SpecializedOp,
    WithinOp,
)
from pbp_dialect.qgate.shortcuts import new_region, ops_of


def copied(block: Block, repeat: Callable[[RepeatOp], list[Operation]]) -> list[Operation]:
    """`repeat` gives what stands for a `pbp.repeat` in the copy."""

    def region(old: Region) -> Region:
        return new_region(copied(old.block, repeat))

    ops: list[Operation] = []
    for op in ops_of(block):
        if type(op) is ApplyOp:
            ops.append(ApplyOp(op.gate, op.states.data, op.wires.data, op.location))
        elif type(op) is EnterOp:
            ops.append(EnterOp(op.callee, op.wires.data, op.location))
        elif type(op) is BranchOp:
            arms = [region(arm) for arm in op.regions]
            ops.append(BranchOp(op.wires.data, op.labels.data, arms, op.location))
        elif type(op) is WithinOp:
            ops.append(
                WithinOp(op.scratch.data, region(op.compute), region(op.action), op.location)
            )
        elif type(op) is RepeatOp:
            ops += repeat(op)
        else:
            ops.append(op.clone())
    return ops


def copy_of_instance(old: InstanceOp, repeat: Callable[[RepeatOp], list[Operation]]) -> InstanceOp:
    body = new_region(copied(old.block, repeat))
    return InstanceOp(old.sym_name, old.size.data, old.family.data, body, old.location)


def copy_of(program: SpecializedOp, instances: list[InstanceOp] | None = None) -> SpecializedOp:
    """With `instances`, those take the place of its own."""

    def repeat(op: RepeatOp) -> list[Operation]:
        body = new_region(copied(op.body.block, repeat))
        return [RepeatOp(op.times.data, body, op.sampled is not None, op.location)]

    instances = instances or [copy_of_instance(each, repeat) for each in program.instances()]
    sizes = program.registers
    copy = SpecializedOp([*sizes], [*sizes.values()], new_region(instances), program.sym_name)
    copy.location, copy.attributes = program.location, dict(program.attributes)
    return copy


def repeats_in(block: Block) -> Iterator[RepeatOp]:
    """Inner ones first. Each may be replaced before the next is asked for."""
    for op in ops_of(block):
        for region in op.regions:
            yield from repeats_in(region.block)
        if type(op) is RepeatOp:
            yield op
