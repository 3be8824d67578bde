"""Replaces a look-up by gates."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from xdsl.ir import Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.angles import Angle
from pbp_dialect.errors import PBPError, counted
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import ConditionalOp, Controls, GateAttr, GateOp, LookupOp, MeasureOp, X
from pbp_passes.lookups.construction import Table, construct
from pbp_passes.lookups.counting import Counts, counts
from pbp_passes.lookups.words import Move, ones, shortest_walk
from pbp_passes.rewriting import phase

_PI = Angle(Fraction(1))
_GATES = {kind: GateAttr(Gate(kind)) for kind in (Kind.Z, Kind.H, Kind.T, Kind.TDG, Kind.SDG)}
_GATES[Kind.X] = X


def counts_of(op: LookupOp) -> Counts:
    """Exactly what `LowerLookup` makes of an op with a split."""
    if op.split is None:
        raise PBPError("this look-up has no split yet: run 'qgate-plan-lookups'", op)
    found = counts(Table.of(op), op.split)
    if found.work > len(op.work):
        raise PBPError(f"this split needs {counted(found.work, 'work qubit')}", op)
    return found


class LowerLookup(RewritePattern):
    """
    Builds the gates that the split of a look-up stands for.

        lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x1> clears split 0, 1 work []
            →    h %t; %m = measure %t; if %m x %t; if %m z %b ctrl(%a)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: LookupOp, rewriter: PatternRewriter) -> None:
        if op.split is not None:
            counts_of(op)
            construct(Table.of(op), op.split, builder := _Builder(op))
            rewriter.replace(op, builder.ops)


class SpellLookup(RewritePattern):
    """
    Writes a look-up as a tree of gates under its address, which every option can go on with.

        lookup [%a, %b] to [%t] <0x0, 0x1, 0x0, 0x0>    →    x %t ctrl(not %a, %b)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: LookupOp, rewriter: PatternRewriter) -> None:
        address, targets, at = op.address, op.targets, op.location
        controls, ops = op.controls, list[Operation]()
        for move, number in shortest_walk(op.words.data, bool(controls.states)):
            if move is Move.ENTER:
                controls = controls.then([address[number]], "1")
            elif move is Move.SWITCH:
                controls = controls.flipped(len(controls.states) - 1)
            elif move is Move.LEAVE:
                controls = controls.part(0, -1)
            else:
                for bit in ones(number):
                    is_sign = bit == len(targets)
                    ops += (
                        phase(_PI, controls, at)
                        if is_sign
                        else [GateOp(X, [targets[bit]], controls, at)]
                    )
        rewriter.replace(op, ops)


class _Builder:
    def __init__(self, op: LookupOp) -> None:
        self._qubits, self._at = list(op.operands), op.location
        self._outcomes: list[SSAValue] = []
        self.ops: list[Operation] = []

    def gate(self, kind: Kind, *wires: int, outcome: int | None = None) -> None:
        if not wires:
            self.ops += phase(_PI, Controls(), self._at)
            return
        applied = _GATES[kind], [self._qubits[wires[-1]]], self._on(wires[:-1]), self._at
        if outcome is None:
            self.ops.append(GateOp(*applied))
        else:
            self.ops.append(ConditionalOp(self._outcomes[outcome], *applied))

    def measure(self, wire: int) -> int:
        self.ops.append(op := MeasureOp(self._qubits[wire], self._at))
        self._outcomes.append(op.outcome)
        return len(self._outcomes) - 1

    def flips(self, controls: Sequence[int], wires: Sequence[int], word: int) -> None:
        qubits, on = self._qubits, self._on(controls)
        self.ops += [GateOp(X, [qubits[wires[bit]]], on, self._at) for bit in ones(word)]

    def repeats(self, kind: Kind, wires: Sequence[int], outcomes: Sequence[int], word: int) -> None:
        applied = _GATES[kind], [self._qubits[wires[-1]]], self._on(wires[:-1]), self._at
        self.ops += [ConditionalOp(self._outcomes[outcomes[bit]], *applied) for bit in ones(word)]

    def _on(self, wires: Sequence[int]) -> Controls:
        return Controls.on(*map(self._qubits.__getitem__, wires))
