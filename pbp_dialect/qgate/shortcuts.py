"""
Ways around the parts of xDSL that cost more than a gate can afford.

Only this module knows the private fields of xDSL's ops and blocks.
"""

# pyright: reportPrivateUsage=false

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import attrgetter

from xdsl.dialects.builtin import LocationAttr
from xdsl.ir import Attribute, Block, Operation, OpResult, SSAValue, SSAValues, Use

operands_of: Callable[[Operation], tuple[SSAValue, ...]] = attrgetter("_operands")
"""As `op.operands`, without the view that it builds each time. Unpack it, for indexing is slow."""


def initialize(
    op: Operation,
    operands: Sequence[SSAValue],
    properties: dict[str, Attribute],
    location: LocationAttr,
    result: Attribute | None = None,
) -> None:
    """What `Operation.__init__` does, for an op without regions or successors."""
    uses: list[Use] = []
    for index, value in enumerate(operands):
        older = value.first_use
        use = value.first_use = Use(op, index, None, older)
        if older is not None:
            older._prev_use = use
        uses.append(use)
    op._operands, op._operand_uses = SSAValues(operands), tuple(uses)
    op.properties, op.attributes, op.location = properties, {}, location
    op.parent = op._prev_op = op._next_op = None
    if result is not None:
        op.results = SSAValues((OpResult(result, op, 0),))


def is_flat(op: Operation) -> bool:
    """Whether `op` has neither regions nor successors."""
    return not op.regions and not op._successors


def ops_of(block: Block) -> list[Operation]:
    """As `list(block.ops)`."""
    ops, op = list[Operation](), block._first_op
    while op is not None:
        ops.append(op)
        op = op._next_op
    return ops


def set_ops(block: Block, ops: Sequence[Operation]) -> None:
    """Makes `ops`, each new or from `block`, all that it holds. Its other ops are erased."""
    old = ops_of(block)
    for op in old:
        op.parent = op._prev_op = op._next_op = None
    previous = None
    for op in ops:
        op.parent, op._prev_op = block, previous
        if previous is not None:
            previous._next_op = op
        previous = op
    block._first_op, block._last_op = ops[0] if ops else None, previous
    for op in old:
        if op.parent is None:
            op.drop_all_references()
