"""
What the passes share to drive their patterns.

xDSL's own walker visits a block again until nothing changes, and answers an error in a pattern by
printing the whole module. On a circuit, both cost more than the rewriting.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from xdsl.dialects.builtin import UNKNOWN_LOC, LocationAttr, ModuleOp
from xdsl.ir import Block, Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.rewriter import InsertPoint

from pbp_dialect.angles import Angle
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.pbp.jobs import MergingOp
from pbp_dialect.qgate import (
    AllocOp,
    CircuitOp,
    CompoundOp,
    ComputeOp,
    Controls,
    GateAttr,
    GateOp,
    ReleaseOp,
    UncomputeOp,
    X,
)
from pbp_dialect.qgate.shortcuts import operands_of, ops_of, set_ops

_Unit = TypeVar("_Unit", ProgramOp, SpecializedOp, MergingOp, CircuitOp)


def units(module: ModuleOp, kind: type[_Unit]) -> list[_Unit]:
    """The programs or circuits in a module, found without walking through any of them."""

    def search(op: Operation) -> Iterator[_Unit]:
        if isinstance(op, kind):
            yield op
        elif not isinstance(op, ProgramOp | SpecializedOp | MergingOp | CircuitOp):  # for speed
            for block in (block for region in op.regions for block in region.blocks):
                for child in block.ops:
                    yield from search(child)

    return list(search(module))


def circuits(module: ModuleOp) -> list[CircuitOp]:
    """The circuits in a module, each after its blocks."""
    return [each for main in units(module, CircuitOp) for each in (*main.blocks.values(), main)]


class Sweep:
    """
    Offers each op of a block to the patterns, front to back, until one of them rewrites it.

    The ops that replace it are offered next; one that is changed in place is not offered again.
    With `only`, just the ops that it accepts are offered. `keep` is told of each offered op that no
    pattern rewrites.
    """

    def __init__(
        self,
        patterns: Sequence[RewritePattern],
        keep: Callable[[Operation], None] | None = None,
        only: Callable[[Operation], bool] | None = None,
    ) -> None:
        self._matchers = [pattern.match_and_rewrite for pattern in patterns]
        self._keep, self._only = keep, only
        self._last: Operation | None = None
        self._rewriter = PatternRewriter(InsertPoint(Block()))
        self._rewriter.operation_removal_handler.append(self._step_back)

    def _step_back(self, removed: Operation) -> None:
        if removed is self._last:
            self._last = removed.prev_op

    def rewrite(self, block: Block) -> bool:
        rewriter, keep, only, changed = self._rewriter, self._keep, self._only, False
        op = block.first_op
        while op is not None:
            if only is not None and not only(op):
                op = op.next_op
                continue
            self._last, rewriter.has_done_action = op.prev_op, False
            for match in self._matchers:
                match(op, rewriter)
                if rewriter.has_done_action:
                    changed = True
                    break
            else:
                if keep is not None:
                    keep(op)
            if op.parent is block:
                self._last = op
            op = block.first_op if self._last is None else self._last.next_op
        return changed


def cnot(control: SSAValue, target: SSAValue) -> GateOp:
    return GateOp(X, (target,), Controls.on(control))


def phase(angle: Angle, controls: Controls, at: LocationAttr = UNKNOWN_LOC) -> list[Operation]:
    """A phase where `controls` hold: `ph` on the last closed one, or else between two X gates."""
    if not controls.states:
        return [GateOp(GateAttr(Gate(Kind.GPHASE, angle)), (), location=at)]
    index = controls.states.rfind("1")
    target, others = (controls.qubits[index],), controls.without(index % len(controls.states))
    gate = GateOp(GateAttr(Gate.rotation(Kind.PH, angle)), target, others, at)
    return within([GateOp(X, target)] if index < 0 else [], gate)


def new_flag(*conditions: Controls) -> tuple[SSAValue, list[Operation]]:
    """An ancilla, and the ops that set it where one of the exclusive `conditions` holds."""
    alloc = AllocOp()
    flag = alloc.results[0]
    return flag, [alloc, *[ComputeOp(X, (flag,), condition) for condition in conditions]]


def mirrored(ops: Sequence[Operation]) -> list[Operation]:
    """
    The ops that undo `ops`. What `ops` leave allocated is released, and what they leave computed
    is uncomputed. A pair, or an ancilla's life, that lies within `ops` becomes a new one.
    """
    undo: list[Operation] = []
    pairs: dict[Operation, ComputeOp] = {}
    ancillas: dict[SSAValue, SSAValue] = {}

    def operands(old: GateOp | ComputeOp) -> tuple[Sequence[SSAValue], Controls]:
        qubits, states = tuple(operands_of(old)), old.states.data
        if ancillas:  # for speed
            qubits = tuple([ancillas.get(qubit, qubit) for qubit in qubits])
        return qubits[len(states) :], Controls(qubits[: len(states)], states)

    for op in reversed(ops):
        if type(op) is ComputeOp:
            undo.append(UncomputeOp(pairs.get(op, op)))
        elif type(op) is GateOp:
            undo.append(GateOp(_inverse(op.gate), *operands(op), op.location))
        elif type(op) is AllocOp:
            undo.append(ReleaseOp(ancillas.get(op.qubit, op.qubit)))
        elif type(op) is ReleaseOp:
            undo.append(alloc := AllocOp())
            ancillas[op.qubit] = alloc.qubit
        elif isinstance(op, CompoundOp):
            undo.append(op.inverse([ancillas.get(qubit, qubit) for qubit in operands_of(op)]))
        else:
            assert type(op) is UncomputeOp
            old = op.compute
            pairs[old] = ComputeOp(old.gate, *operands(old), old.location)
            undo.append(pairs[old])
    return undo


def within(outer: Sequence[Operation], *inner: Operation) -> list[Operation]:
    """`outer`, then `inner`, then the ops that undo `outer`."""
    return [*outer, *inner, *mirrored(outer)]


def _inverse(gate: GateAttr) -> GateAttr:
    inverse = gate.data.inverse()
    return gate if inverse is gate.data else GateAttr(inverse)


def located(ops: list[Operation], source: Operation) -> list[Operation]:
    """`ops`, now at the place in the user's text of the op that they come from."""
    for op in ops:
        op.location = source.location
    return ops


def replace_gates(
    rewriter: PatternRewriter, old: Sequence[GateOp | ComputeOp], new: list[Operation]
) -> None:
    """Replaces consecutive gates. Computes take their uncomputes along, which become the mirror."""
    rewriter.insert(located(new, old[0]), InsertPoint.before(old[0]))
    if isinstance(old[0], ComputeOp):
        rewriter.insert(mirrored(new), InsertPoint.before(old[0].uncompute))
    for op in old:
        if isinstance(op, ComputeOp):
            rewriter.erase(op.uncompute)
        rewriter.erase(op)


class Replacements(dict[Operation, Sequence[Operation]]):
    """What a scan wants in the place of some ops. The circuit changes only at `apply`."""

    def put(self, old: Operation, new: Sequence[Operation] = ()) -> None:
        """A compute takes its uncompute along, which becomes the mirror."""
        self[old] = new
        if type(old) is ComputeOp:
            self[old.uncompute] = mirrored(new)

    def apply(self, block: Block) -> None:
        if self:  # for speed
            new = {id(old): ops for old, ops in self.items()}
            set_ops(block, [each for op in ops_of(block) for each in new.get(id(op), (op,))])
