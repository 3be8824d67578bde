"""Lowers gates under any controls to Toffolis, or to CNOTs and one-qubit gates, exactly."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern
from xdsl.rewriter import InsertPoint

from pbp_dialect import limits
from pbp_dialect.angles import Angle
from pbp_dialect.errors import PBPError
from pbp_dialect.gates import PERIODS, PHASES, Gate, Kind
from pbp_dialect.netlist import Netlist
from pbp_dialect.qgate import (
    AllocOp,
    CircuitOp,
    ComputeOp,
    Controls,
    GateAttr,
    GateOp,
    ReleaseOp,
    X,
)
from pbp_passes.options import BASES, check_choice, check_positive
from pbp_passes.rewriting import Sweep, cnot, replace_gates, units, within
from pbp_passes.size import check_size

_HALF = Fraction(1, 2)
_NAMED = {kind.value: GateAttr(Gate(kind)) for kind in Kind}
_TO_X = {Kind.Y: "sdg", Kind.Z: "h", Kind.H: "s h t"}
"""The gates that turn a reflection into X."""
_TO_Z = {Kind.RX: "h", Kind.RY: "sdg h", Kind.RZ: "", Kind.PH: ""}
_EIGHTHS = ("", "t", "s", "s t", "z", "sdg tdg", "sdg", "tdg")


def _word(names: str, target: SSAValue, **controls: SSAValue) -> list[Operation]:
    """Gates on `target`: each name is a one-qubit gate, or stands for a CNOT from `controls`."""
    return [
        cnot(controls[name], target) if name in controls else GateOp(_NAMED[name], (target,))
        for name in names.split()
    ]


def _rotation(kind: Kind, angle: Angle, *targets: SSAValue) -> GateOp:
    return GateOp(GateAttr(Gate.rotation(kind, angle)), targets)


@dataclass
class _Lowering(RewritePattern):
    to_cx: bool

    def is_relative(self, op: GateOp | ComputeOp) -> bool:
        """Whether `op` will become a relative-phase Toffoli."""
        return self.to_cx and isinstance(op, ComputeOp) and len(op.states.data) > 1


class ExpandSwap(_Lowering):
    """
    Only the middle of a swap's three CNOTs needs the controls.

        swap %a, %b ctrl(%c)    →    x %a ctrl(%b); x %b ctrl(%c, %a); x %a ctrl(%b)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ComputeOp, rewriter: PatternRewriter) -> None:
        if op.gate.data.kind is Kind.SWAP:
            a, b = op.targets
            middle = type(op)(X, (b,), op.controls.then((a,), "1"))
            replace_gates(rewriter, [op], within([cnot(b, a)], middle))


class ReflectionToX(_Lowering):
    """
    Y, Z and H are X in another basis, under any controls.

        z %t ctrl(%a, %b)    →    h %t; x %t ctrl(%a, %b); h %t
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        gate = op.gate.data
        if not op.states.data:
            return
        if gate.kind is Kind.OPAQUE:
            raise PBPError(f"{gate.no_matrix()}, so its controls cannot be lowered", op)
        kind = Gate.rotation(Kind.PH, gate.angle).kind if gate.kind is Kind.PH else gate.kind
        if kind in _TO_X:
            change = _word(_TO_X[kind], op.targets[0])
            replace_gates(rewriter, [op], within(change, GateOp(X, op.targets, op.controls)))


@dataclass
class ReduceControls(_Lowering):
    """
    Moves the first controls into a scratch ancilla.

        x %t ctrl(%a, %b, %c)    →    compute x %f ctrl(%a, %b); x %t ctrl(%f, %c); uncompute

    All gates share the scratch ancillas. They last as long as the circuit, since an uncompute needs
    the very qubits of its compute.
    """

    _scratch: list[SSAValue] = field(default_factory=list[SSAValue])

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ComputeOp, rewriter: PatternRewriter) -> None:
        allowed = 3 if self.is_relative(op) else 2 if op.gate.data.kind is Kind.X else 1
        excess = len(op.states.data) - allowed
        if excess <= 0:
            return
        controls, ladder = op.controls, list[Operation]()
        while excess > 0:
            # In CNOTs, one AND of three costs as much as two of two, and takes one ancilla less.
            taken = 3 if self.to_cx and excess > 1 else 2
            if len(ladder) == len(self._scratch):
                assert op.parent is not None
                alloc = rewriter.insert(AllocOp(), InsertPoint.at_start(op.parent))
                rewriter.insert(ReleaseOp(alloc.qubit), InsertPoint.at_end(op.parent))
                self._scratch.append(alloc.qubit)
            flag = self._scratch[len(ladder)]
            ladder.append(ComputeOp(X, (flag,), controls.part(0, taken)))
            controls = Controls.on(flag).then(*controls.part(taken))
            excess -= taken - 1
        replace_gates(rewriter, [op], within(ladder, type(op)(op.gate, op.targets, controls)))


class CloseControls(_Lowering):
    """
    Turns open controls into closed ones.

        x %t ctrl(not %a)    →    x %a; x %t ctrl(%a); x %a
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ComputeOp, rewriter: PatternRewriter) -> None:
        states = op.states.data
        # A relative-phase Toffoli takes its last control in either state.
        count = len(states) - self.is_relative(op)
        if "0" in states[:count]:
            qubits = op.controls.qubits
            flips: list[Operation] = [
                GateOp(X, (qubits[i],)) for i in range(count) if states[i] == "0"
            ]
            closed = type(op)(op.gate, op.targets, Controls(qubits, "1" * count + states[count:]))
            replace_gates(rewriter, [op], within(flips, closed))


class SplitRotation(_Lowering):
    """
    A rotation under one control is two half rotations around CNOTs.

        ry("pi") %t ctrl(%c)    →    ry("pi/2") %t; x %t ctrl(%c); ry("-pi/2") %t; x %t ctrl(%c)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        gate = op.gate.data
        if op.states.data != "1" or not (gate.kind in PHASES or gate.kind in PERIODS):
            return
        control, target = op.operands
        kind = Kind.PH if gate.kind in PHASES else Kind.RZ if gate.kind is Kind.RX else gate.kind
        half = gate.turn.reduced(PERIODS[kind]).times(_HALF)
        new: list[Operation] = [_rotation(kind, half, target)]
        new += within([cnot(control, target)], _rotation(kind, half.times(-1), target))
        if kind is Kind.PH:
            new.append(_rotation(kind, half, control))
        replace_gates(rewriter, [op], within(_word("h" * (gate.kind is Kind.RX), target), *new))


class RelativePhaseToffoli(_Lowering):
    """
    A compute is an X up to a phase that its uncompute takes back: 3 CNOTs and 4 T for two controls.

        compute x %t ctrl(%f, %s)    →    frame(%s); x %t ctrl(%f); the frame undone

    In the frame, an X on the target flips it where %s is 1, and a Y where %s is 0. Where %f is 0,
    the whole is exactly the identity. The frames of consecutive toggles with one %s cancel.
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: ComputeOp, rewriter: PatternRewriter) -> None:
        if not self.to_cx:
            return
        if not self.is_relative(op):
            replace_gates(rewriter, [op], [GateOp(X, op.targets, op.controls)])
            return
        *flags, selector, target = op.operands
        frame = _word(
            "h t sel " + ("tdg", "tdg sdg")[op.states.data[-1] == "0"], target, sel=selector
        )
        flip = "a" if len(flags) == 1 else "h t a tdg b t a tdg b h"
        replace_gates(rewriter, [op], within(frame, *_word(flip, target, a=flags[0], b=flags[-1])))


class ExpandToffoli(_Lowering):
    """
    The exact Toffoli, in 6 CNOTs and 7 T.

        x %t ctrl(%a, %b)    →    h %t; CNOTs and T gates; h %t
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        if self.to_cx and op.states.data == "11":
            a, b, target = op.operands
            on_target = _word("h b tdg a t b tdg a t h", target, a=a, b=b)
            replace_gates(rewriter, [op], [*on_target, *_word("t a tdg a", b, a=a), *_word("t", a)])


class NameCliffordT(_Lowering):
    """
    Writes a rotation by a multiple of exactly π/4 with named gates.

        rz("pi/2") %a    →    s %a; gphase("-pi/4")
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp, rewriter: PatternRewriter) -> None:
        kind, angle, _ = op.gate.data
        if kind not in _TO_Z or op.states.data or (eighths := angle.eighths) is None:
            return
        [target], phase = op.operands, _EIGHTHS[eighths % 8]
        new = within(_word(_TO_Z[kind] if phase else "", target), *_word(phase, target))
        if kind is not Kind.PH and eighths % 16:
            new.append(_rotation(Kind.GPHASE, angle.times(-_HALF)))
        replace_gates(rewriter, [op], new)


_RULES = (
    ExpandSwap,
    ReflectionToX,
    ReduceControls,
    CloseControls,
    SplitRotation,
    RelativePhaseToffoli,
    ExpandToffoli,
    NameCliffordT,
)


@dataclass
class _Unless(RewritePattern):
    """Applies the rules to the gates that `keep` does not accept."""

    rules: list[RewritePattern]
    keep: Callable[[GateOp | ComputeOp], bool]

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: GateOp | ComputeOp, rewriter: PatternRewriter) -> None:
        if not self.keep(op):
            for rule in self.rules:
                rule.match_and_rewrite(op, rewriter)
                if rewriter.has_done_action:
                    return


def _is_elementary(op: GateOp | ComputeOp) -> bool:
    """Most gates in a lowered circuit are, and this spares them the rules."""
    kind, states = op.gate.data.kind, op.states.data
    if type(op) is ComputeOp or kind in _TO_Z or kind is Kind.SWAP:
        return False
    return not states or (states == "1" and kind is Kind.X)


def lower(
    circuit: CircuitOp, basis: str, keep: Callable[[GateOp | ComputeOp], bool] = _is_elementary
) -> None:
    rules: list[RewritePattern] = [rule(to_cx=basis == "cx") for rule in _RULES]
    Sweep([_Unless(rules, keep)]).rewrite(circuit.body.block)


def _least_size(circuit: CircuitOp, basis: str) -> int:
    """Each control after the first takes a Toffoli, or a CNOT and two T, even if much cancels."""
    per_control = 3 if basis == "cx" else 1
    return sum(max(1, per_control * (len(gate.states) - 1)) for gate in Netlist(circuit))


@dataclass(frozen=True)
class LowerPass(ModulePass):
    """
    Needs and leaves `qgate.circuit`. With `basis=toffoli`, only X has controls, at most two, all
    closed. With `basis=cx`, only CNOTs and one-qubit gates remain. Both keep the global phase, and
    write Clifford+T gates by name.
    """

    name = "qgate-lower"

    basis: str = "cx"
    max_gates: int = limits.DEFAULT_MAX_GATES

    def __post_init__(self) -> None:
        check_choice("basis", self.basis, BASES)
        check_positive("max-gates", self.max_gates)

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for circuit in units(op, CircuitOp) if self.basis != "native" else ():
            check_size(_least_size(circuit, self.basis), self.max_gates, circuit, "at least ")
            lower(circuit, self.basis)
