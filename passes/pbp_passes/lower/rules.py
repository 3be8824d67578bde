"""Lowers gates under any controls to Toffolis, or to CNOTs and one-qubit gates, exactly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from xdsl.ir import Operation, SSAValue
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect.angles import Angle
from pbp_dialect.gates import PERIODS, PHASES, Gate, Kind
from pbp_dialect.qgate import (
    AllocOp,
    ComputeOp,
    ConditionalOp,
    Controls,
    GateAttr,
    GateOp,
    UncomputeOp,
    X,
)
from pbp_passes.rewriting import cnot, located, mirrored, replace_gates, within
from pbp_passes.synthesis.ladders import ladder

AnyGate: TypeAlias = GateOp | ComputeOp | ConditionalOp

_HALF = Fraction(1, 2)
_NAMED = {kind.value: GateAttr(Gate(kind)) for kind in Kind}
_TO_X = {Kind.Y: "sdg", Kind.Z: "h", Kind.H: "s h t"}
"""The gates that turn a reflection into X."""
_TO_Z = {Kind.RX: "h", Kind.RY: "sdg h", Kind.RZ: "", Kind.PH: ""}
_PAULIS = {Kind.RX: "x", Kind.RY: "y", Kind.RZ: "z"}
_EIGHTHS = ("", "t", "s", "s t", "z", "sdg tdg", "sdg", "tdg")


def _word(names: str, target: SSAValue, **controls: SSAValue) -> list[Operation]:
    """Gates on `target`: each name is a one-qubit gate, or stands for a CNOT from `controls`."""
    return [
        cnot(controls[name], target) if name in controls else GateOp(_NAMED[name], (target,))
        for name in names.split()
    ]


def _rotation(kind: Kind, angle: Angle, *targets: SSAValue) -> GateOp:
    return GateOp(GateAttr(Gate.rotation(kind, angle)), targets)


def _flips(controls: Controls) -> list[Operation]:
    """The X gates that close the open controls."""
    return [GateOp(X, (qubit,)) for qubit, state in zip(*controls, strict=True) if state == "0"]


def _relative_toffoli(controls: Controls, target: SSAValue) -> list[Operation]:
    """X under two or three controls, up to a phase where all but the last of them hold."""
    *flags, selector = controls.qubits
    frame = "h t sel tdg" if controls.states[-1] == "1" else "h t sel t"
    flip = "a" if len(flags) == 1 else "h t a tdg b t a tdg b h"
    toggle = within(
        _word(frame, target, sel=selector), *_word(flip, target, a=flags[0], b=flags[-1])
    )
    return within(_flips(controls.part(0, -1)), *toggle)


def _like(op: AnyGate, gate: GateAttr, targets: Sequence[SSAValue], controls: Controls) -> AnyGate:
    """Another gate in the place of `op`, for `_replace`."""
    return (ComputeOp if isinstance(op, ComputeOp) else GateOp)(gate, targets, controls)


def _replace(rewriter: PatternRewriter, op: AnyGate, new: list[Operation]) -> None:
    """The gates that replace a conditional gate take its condition. Pairs need none."""
    if not isinstance(op, ConditionalOp):
        replace_gates(rewriter, [op], new)
        return
    for index, gate in enumerate(new):
        if isinstance(gate, GateOp):
            new[index] = ConditionalOp(op.outcome, gate.gate, gate.targets, gate.controls)
            gate.erase()
    _replace_end(rewriter, op, new)


def _replace_end(
    rewriter: PatternRewriter, op: AnyGate | UncomputeOp, new: list[Operation]
) -> None:
    """Replaces one op, also if it is one end of a pair. The uncompute must go first."""
    rewriter.replace(op, located(new, op), [None] * len(op.results))


def has_clean_target(op: AnyGate) -> bool:
    """Whether `op` is a Toffoli on the ancilla that the op before it allocates."""
    return (
        type(alloc := op.prev_op) is AllocOp
        and op.gate.data.kind is Kind.X
        and len(op.states.data) == 2
        and op.targets[0] is alloc.qubit
    )


@dataclass
class _Lowering(RewritePattern):
    to_cx: bool

    def reduce(self, controls: Controls, allowed: int) -> tuple[list[Operation], Controls]:
        """The ops that AND controls into scratch ancillas, and the controls that are left."""
        # In CNOTs, one AND of three costs as much as two of two, and takes one ancilla less.
        return ladder(controls, allowed, widest=3 if self.to_cx else 2)


class ExpandSwap(_Lowering):
    """
    Only the middle of a swap's three CNOTs needs the controls.

        swap %a, %b ctrl(%c)    →    x %a ctrl(%b); x %b ctrl(%c, %a); x %a ctrl(%b)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: AnyGate, rewriter: PatternRewriter) -> None:
        if op.gate.data.kind is Kind.SWAP:
            a, b = op.targets
            middle = _like(op, X, (b,), op.controls.then((a,), "1"))
            _replace(rewriter, op, within([cnot(b, a)], middle))


class ReflectionToX(_Lowering):
    """
    Y, Z and H are X in another basis, under any controls. A conditional CZ is in the CX basis.

        z %t ctrl(%a, %b)    →    h %t; x %t ctrl(%a, %b); h %t
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ConditionalOp, rewriter: PatternRewriter) -> None:
        kind, states = op.gate.data.reflection, op.states.data
        is_cz = op.gate.data.kind is Kind.Z and states == "1"
        is_in_basis = is_cz and self.to_cx and isinstance(op, ConditionalOp)
        if kind and kind is not Kind.X and states and not is_in_basis:
            change = _word(_TO_X[kind], op.targets[0])
            _replace(rewriter, op, within(change, GateOp(X, op.targets, op.controls)))


class RelativePhaseToffoli(_Lowering):
    """
    A compute is an X up to a phase that its uncompute takes back: 3 CNOTs and 4 T for two controls.

        compute x %t ctrl(%f, %s)    →    frame(%s); x %t ctrl(%f); the frame undone

    In the frame, an X on the target flips it where %s is 1, and is a Z where %s is 0. Where %f is
    0, the whole is exactly the identity. Consecutive toggles with one %s share the frame. Past
    three controls, each end of the pair has scratch ancillas of its own.
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: ComputeOp, rewriter: PatternRewriter) -> None:
        if self.to_cx and op.gate.data.kind is Kind.X and len(op.states.data) > 1:
            for end in (op.uncompute, op):
                ands, controls = self.reduce(op.controls, 3)
                toggle = _relative_toffoli(controls, op.targets[0])
                _replace_end(rewriter, end, within(ands, *(toggle if end is op else _undo(toggle))))


def _undo(gates: list[Operation]) -> list[Operation]:
    """The inverse of gates that are themselves not needed."""
    inverse = mirrored(gates)
    for gate in gates:
        gate.erase()
    return inverse


class ForgetPair(_Lowering):
    """
    A pair that is not in the basis, and gains nothing from its promise, is two plain gates.

        compute x %t ctrl(%a); ...; uncompute    →    x %t ctrl(%a); ...; x %t ctrl(%a)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: ComputeOp, rewriter: PatternRewriter) -> None:
        if len(op.states.data) < 2 if self.to_cx else len(op.states.data) > 2:
            for end in (op.uncompute, op):
                _replace_end(rewriter, end, [GateOp(op.gate, op.targets, op.controls)])


class AndOnCleanAncilla(_Lowering):
    """
    On a target in |0⟩, the relative phase is an S on the result. So an exact AND takes 3 CNOTs and
    4 T (Gidney, arXiv 1709.06648).

        %t = alloc; x %t ctrl(%a, %b)    →    %t = alloc; the relative-phase Toffoli; sdg %t
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        if self.to_cx and has_clean_target(op):
            [target] = op.targets
            _replace(rewriter, op, _relative_toffoli(op.controls, target) + _word("sdg", target))


class ReduceControls(_Lowering):
    """
    Moves controls into scratch ancillas, which live for this one gate.

        x %t ctrl(%a, %b, %c)    →    compute x %f ctrl(%a, %b); x %t ctrl(%f, %c); uncompute
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ConditionalOp, rewriter: PatternRewriter) -> None:
        ands, controls = self.reduce(op.controls, 2 if op.gate.data.kind is Kind.X else 1)
        if ands:
            _replace(rewriter, op, within(ands, GateOp(op.gate, op.targets, controls)))


class CloseControls(_Lowering):
    """
    Turns open controls into closed ones.

        x %t ctrl(not %a)    →    x %a; x %t ctrl(%a); x %a
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: AnyGate, rewriter: PatternRewriter) -> None:
        if flips := _flips(op.controls):
            closed = _like(op, op.gate, op.targets, Controls.on(*op.controls.qubits))
            _replace(rewriter, op, within(flips, closed))


class HalfTurnToPauli(_Lowering):
    """
    A half turn is a Pauli gate times -i, and under a control that factor is a phase gate.

        ry("pi") %t ctrl(%c)    →    y %t ctrl(%c); sdg %c
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ConditionalOp, rewriter: PatternRewriter) -> None:
        kind, angle, _ = op.gate.data
        if kind in _PAULIS and op.states.data == "1" and (eighths := angle.eighths) is not None:
            turns, rest = divmod(eighths, 4)
            if not rest:
                pauli = (
                    [GateOp(_NAMED[_PAULIS[kind]], op.targets, op.controls)] if turns % 2 else []
                )
                _replace(
                    rewriter, op, pauli + _word(_EIGHTHS[-2 * turns % 8], op.controls.qubits[0])
                )


class SplitRotation(_Lowering):
    """
    A rotation under one control is two half rotations around CNOTs.

        ry("1") %t ctrl(%c)    →    ry("1/2") %t; x %t ctrl(%c); ry("-1/2") %t; x %t ctrl(%c)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ConditionalOp, rewriter: PatternRewriter) -> None:
        gate = op.gate.data
        is_rotation = gate.kind in PERIODS or gate.kind in PHASES - {Kind.Z}
        if op.states.data != "1" or not is_rotation:
            return
        [control], [target] = op.controls.qubits, op.targets
        kind = Kind.PH if gate.kind in PHASES else Kind.RZ if gate.kind is Kind.RX else gate.kind
        half = gate.turn.reduced(PERIODS[kind]).times(_HALF)
        new: list[Operation] = [_rotation(kind, half, target)]
        new += within([cnot(control, target)], _rotation(kind, half.times(-1), target))
        if kind is Kind.PH:
            new.append(_rotation(kind, half, control))
        _replace(rewriter, op, within(_word("h" * (gate.kind is Kind.RX), target), *new))


class ExpandToffoli(_Lowering):
    """
    The exact Toffoli, in 6 CNOTs and 7 T.

        x %t ctrl(%a, %b)    →    h %t; CNOTs and T gates; h %t
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ConditionalOp, rewriter: PatternRewriter) -> None:
        if self.to_cx and op.gate.data.kind is Kind.X and op.states.data == "11":
            (a, b), [target] = op.controls.qubits, op.targets
            on_target = _word("h b tdg a t b tdg a t h", target, a=a, b=b)
            _replace(rewriter, op, [*on_target, *_word("t a tdg a", b, a=a), *_word("t", a)])


class NameCliffordT(_Lowering):
    """
    Writes a rotation by a multiple of exactly π/4 with named gates.

        rz("pi/2") %a    →    s %a; gphase("-pi/4")
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ConditionalOp, rewriter: PatternRewriter) -> None:
        kind, angle, _ = op.gate.data
        if kind not in _TO_Z or op.states.data or (eighths := angle.eighths) is None:
            return
        [target], phase = op.targets, _EIGHTHS[eighths % 8]
        new = within(_word(_TO_Z[kind] if phase else "", target), *_word(phase, target))
        if kind is not Kind.PH and eighths % 16:
            new.append(_rotation(Kind.GPHASE, angle.times(-_HALF)))
        _replace(rewriter, op, new)


def rules(basis: str) -> list[RewritePattern]:
    """The patterns, in the order that gives the cheapest gates. Any order gives right ones."""
    to_cx = basis == "cx"
    return [
        ExpandSwap(to_cx),
        ReflectionToX(to_cx),
        RelativePhaseToffoli(to_cx),
        ForgetPair(to_cx),
        AndOnCleanAncilla(to_cx),
        ReduceControls(to_cx),
        CloseControls(to_cx),
        HalfTurnToPauli(to_cx),
        SplitRotation(to_cx),
        ExpandToffoli(to_cx),
        NameCliffordT(to_cx),
    ]
