"""
Works out each repeated shape once.

The rules look at a gate, the states of its controls and little else. So they rewrite one sample of
each such *shape*, and what they make of it holds for all its other uses, on other qubits.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any, TypeAlias

from xdsl.ir import Attribute, Block, Operation
from xdsl.pattern_rewriter import PatternRewriter

from pbp_dialect.errors import PBPError
from pbp_dialect.gates import PHASES, TARGETS, Gate, Kind
from pbp_dialect.qgate import (
    OUTCOME,
    QUBIT,
    AllocOp,
    ComputeOp,
    ConditionalOp,
    Controls,
    GateAttr,
    GateOp,
    ReleaseOp,
    UncomputeOp,
)
from pbp_passes.analysis.commutation import Axis, axes, touched_by
from pbp_passes.lower.rules import AnyGate, has_clean_target, rules

Pick: TypeAlias = Callable[[tuple[Any, ...]], tuple[Any, ...]]
"""Takes the operands of a part from those of the whole, followed by its scratch ancillas."""


@dataclass(eq=False, slots=True)
class Shape:
    """An op apart from its operands."""

    sort: type[Operation]
    properties: dict[str, Attribute] = field(default_factory=dict[str, Attribute])
    parts: list[tuple[Shape, Pick]] | None = None
    """What one rewrite makes of it, unless it is in the basis."""
    axis: Axis = None
    """How it acts on its target."""
    family: Kind | None = None
    """Of a gate or pair that may cancel or merge: its kind, with all phase gates as one."""
    undone: Shape | None = None
    """Of a compute: the shape of its uncompute."""

    @property
    def gate(self) -> Gate:
        attribute = self.properties["gate"]
        assert isinstance(attribute, GateAttr)
        return attribute.data


ALLOC, RELEASE, NOTHING = Shape(AllocOp), Shape(ReleaseOp), Shape(GateOp, parts=[])


def _picker(places: list[int]) -> Pick:
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))


class Shapes:
    """The shapes met so far. Those that `keep` accepts are left as they are."""

    def __init__(self, basis: str, keep: Callable[[AnyGate], bool] | None = None) -> None:
        self._rules = rules(basis)
        self._keep = keep
        self._known: dict[Hashable, Shape] = {}
        self._first_equal: dict[Gate, GateAttr] = {}
        self._equal: dict[int, tuple[GateAttr, int]] = {}
        self._merged: dict[tuple[Shape, Shape], Shape | None] = {}

    def of(self, op: AnyGate) -> Shape:
        gate, states = op.gate, op.states.data
        # By identity first: gates are shared, and hashing an exact angle is slow.
        if id(gate) not in self._equal:
            self._equal[id(gate)] = gate, id(self._first_equal.setdefault(gate.data, gate))
        key = type(op), self._equal[id(gate)][1], states, has_clean_target(op)
        if (shape := self._known.get(key)) is None:
            if gate.data.kind is Kind.OPAQUE and states:
                raise PBPError(f"{gate.data.no_matrix()}, so its controls cannot be lowered", op)
            shape = self._known[key] = self._work_out(op)
        return shape

    def merged(self, first: Shape, second: Shape) -> Shape | None:
        """The sum of two rotations of one family, if they may be added."""
        if (first, second) not in self._merged:
            gate = first.gate.merged(second.gate)
            self._merged[first, second] = None if gate is None else self._rotation(gate, first)
        return self._merged[first, second]

    def _rotation(self, gate: Gate, like: Shape) -> Shape:
        if gate.turn.eighths is None:
            # No rule has a name for it, and most such sums occur only once.
            properties = like.properties | {"gate": GateAttr(gate)}
            return Shape(GateOp, properties, axis=like.axis, family=like.family)
        qubits = Block(arg_types=[QUBIT] * TARGETS[gate.kind]).args
        return NOTHING if gate.is_identity else self.of(GateOp(GateAttr(gate), qubits))

    def _work_out(self, op: AnyGate) -> Shape:
        block, sample = _sample(op)
        values = [id(value) for value in sample.operands]
        shape = Shape(type(op), dict(op.properties))
        if not isinstance(op, ConditionalOp):
            kind = op.gate.data.kind
            shape.family = Kind.PH if kind in PHASES else kind
            shape.axis = axes(sample)[1][-1] if values else kind
        # What the rules put before the second mark replaces the op; the rest, its uncompute.
        start, middle, end = AllocOp(), AllocOp(), AllocOp()
        block.insert_op_before(start, block.first_op or sample)
        block.add_op(middle)
        if isinstance(sample, ComputeOp):
            block.add_op(UncomputeOp(sample))
            shape.undone = Shape(UncomputeOp, shape.properties, family=shape.family)
        block.add_op(end)
        first = sample.prev_op
        assert first is not None
        if not (self._keep and self._keep(op)) and self._rewrite(sample):
            shape.parts = self._parts(first, middle, values)
            if shape.undone:
                shape.undone.parts = self._parts(middle, end, values)
        return shape

    def _rewrite(self, sample: AnyGate) -> bool:
        rewriter = PatternRewriter(sample)
        for rule in self._rules:
            rule.match_and_rewrite(sample, rewriter)
            if rewriter.has_done_action:
                return True
        return False

    def _parts(
        self, after: Operation, before: Operation, values: list[int]
    ) -> list[tuple[Shape, Pick]]:
        places = {value: place for place, value in enumerate(values)}
        parts: list[tuple[Shape, Pick]] = []
        op = after.next_op
        while op is not None and op is not before:
            if isinstance(op, AllocOp):
                places[id(op.qubit)], shape = len(places), ALLOC
            elif isinstance(op, UncomputeOp):
                shape = self.of(op.compute).undone
            else:
                shape = self.of(op) if isinstance(op, AnyGate) else RELEASE
            assert shape is not None
            parts.append((shape, _picker([places[id(value)] for value in touched_by(op)])))
            op = op.next_op
        return parts


def _sample(op: AnyGate) -> tuple[Block, AnyGate]:
    """An op of the same shape, in a block of its own."""
    states = op.states.data
    block = Block(arg_types=[OUTCOME] + [QUBIT] * (len(states) + len(op.targets)))
    outcome, *qubits = block.args
    controls, targets = Controls(tuple(qubits[: len(states)]), states), qubits[len(states) :]
    if has_clean_target(op):
        block.add_op(alloc := AllocOp())
        targets = [alloc.qubit]
    if isinstance(op, ConditionalOp):
        sample = ConditionalOp(outcome, op.gate, targets, controls)
    else:
        sample = type(op)(op.gate, targets, controls)
    block.add_op(sample)
    return block, sample
