"""
Ways around the parts of xDSL that cost more than a gate can afford.

Only this module knows the private fields of xDSL's ops and blocks.
"""

# pyright: reportPrivateUsage=false

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import attrgetter

from xdsl.dialects.builtin import LocationAttr
from xdsl.ir import Attribute, Block, Dialect, Operation, OpResult, Region, SSAValue, SSAValues, Use
from xdsl.irdl.operations import BeforeVariadicSingleAccessor, PropertyAccessor, VarIRConstruct

_NO_VALUES = SSAValues[OpResult]()
_VALUES = {
    VarIRConstruct.OPERAND: attrgetter("_operands"),
    VarIRConstruct.RESULT: attrgetter("results"),
}

operands_of: Callable[[Operation], tuple[SSAValue, ...]] = attrgetter("_operands")
"""As `op.operands`, without the view that it builds each time. Unpack it, for indexing is slow."""


def speed_up_fields(dialect: Dialect) -> None:
    """Gives its ops plain properties for IRDL's accessors, which take several times longer."""
    for sort in dialect.operations:
        for name, accessor in list(vars(sort).items()):
            if type(accessor) is PropertyAccessor:
                setattr(sort, name, _property(accessor.property_name))
            elif type(accessor) is BeforeVariadicSingleAccessor and accessor.construct in _VALUES:
                setattr(sort, name, _value(_VALUES[accessor.construct], accessor.idx))


def _property(name: str) -> property:
    def store(op: Operation, value: Attribute) -> None:
        op.properties[name] = value

    return property(lambda op: op.properties[name], store)


def _value(values: attrgetter[tuple[SSAValue, ...]], index: int) -> property:
    entry = tuple[SSAValue, ...].__getitem__
    return property(lambda op: entry(values(op), index))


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
    ops: list[Operation] = []
    op = block._first_op
    while op is not None:
        ops.append(op)
        op = op._next_op
    return ops


def splice(block: Block, ops: Sequence[Operation], before: Operation | None = None) -> None:
    """Links `ops`, which are in no block, in front of `before`, or else at the end."""
    previous = block._last_op if before is None else before._prev_op
    for op in ops:
        op.parent, op._prev_op = block, previous
        if previous is None:
            block._first_op = op
        else:
            previous._next_op = op
        previous = op
    if previous is not None:
        previous._next_op = before
    if before is None:
        block._last_op = previous
    else:
        before._prev_op = previous


def taken(block: Block) -> list[Operation]:
    """Empties `block`, and gives its ops."""
    ops = ops_of(block)
    for op in ops:
        op.parent = op._prev_op = op._next_op = None
    block._first_op = block._last_op = None
    return ops


def set_ops(block: Block, ops: Sequence[Operation]) -> None:
    """Makes `ops`, each new or from `block`, all that it holds. Its other ops are erased."""
    old = taken(block)
    splice(block, ops)
    for op in old:
        if op.parent is None:
            _drop(op)


def unlink(op: Operation) -> None:
    """Erases `op`, whose results have no uses and whose regions are empty."""
    block, previous, following = op.parent, op._prev_op, op._next_op
    assert block is not None
    if previous is None:
        block._first_op = following
    else:
        previous._next_op = following
    if following is None:
        block._last_op = previous
    else:
        following._prev_op = previous
    op.parent = op._prev_op = op._next_op = None
    _drop(op)


def _drop(op: Operation) -> None:
    """Leaves no cycle, so that the op is freed at once although the collector is paused."""
    for value, use in zip(op._operands, op._operand_uses, strict=True):
        value.remove_use(use)
    op._operand_uses = ()
    if op.results:
        op.results = _NO_VALUES
    if op.regions:
        for region in op.regions:
            region.block.parent = None
        op.regions = ()


def new_region(ops: Sequence[Operation]) -> Region:
    """As `Region(Block(ops))`."""
    region, block = Region.__new__(Region), Block.__new__(Block)
    region._first_block = region._last_block = block
    block._args, block._first_op, block._last_op, block.parent = (), None, None, region
    splice(block, ops)
    return region


def copy_of(block: Block) -> Block:
    """A clone of a block whose ops are flat, have at most one result, and use only its values."""
    copy = Block(arg_types=[argument.type for argument in block.args])
    values = dict[int, SSAValue](zip(map(id, block.args), copy.args, strict=True))
    for old, new in zip(block.args, copy.args, strict=True):
        new._name = old._name
    ops: list[Operation] = []
    for op in ops_of(block):
        ops.append(twin := type(op).__new__(type(op)))
        operands = [values[id(value)] for value in op._operands]
        initialize(twin, operands, op.properties.copy(), op.location)
        twin.attributes.update(op.attributes)
        for old in op.results:
            new = values[id(old)] = OpResult(old.type, twin, 0)
            twin.results, new._name = SSAValues((new,)), old._name
    splice(copy, ops)
    return copy


def copy_of_nest(op: Operation) -> Operation:
    """A clone of an op in which no values occur, and each region is one block."""
    twin = type(op).__new__(type(op))
    initialize(twin, (), op.properties.copy(), op.location)
    twin.attributes.update(op.attributes)
    if op.regions:
        twin.regions = tuple(
            [new_region([*map(copy_of_nest, ops_of(r.block))]) for r in op.regions]
        )
        for region in twin.regions:
            region.parent = twin
    return twin
