"""Exact constructions for a gate with many controls, from the few qubits that are at hand."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from fractions import Fraction

from xdsl.ir import Operation, SSAValue

from pbp_dialect.angles import Angle
from pbp_dialect.gates import PHASES, Gate, Kind
from pbp_dialect.qgate import ComputeOp, Controls, GateAttr, GateOp, X
from pbp_passes.rewriting import cnot, mirrored, within
from pbp_passes.synthesis.ladders import Literal, controls_of, narrowed

_HALF = Fraction(1, 2)
_Z = Gate(Kind.Z)
_TO_Z = {
    Kind.X: Gate(Kind.H),
    Kind.Y: Gate(Kind.RX, Angle(_HALF)),
    Kind.H: Gate(Kind.RY, Angle(Fraction(-1, 4))),
}


def _gate(gate: Gate, target: SSAValue, literals: Sequence[Literal] = ()) -> GateOp:
    return GateOp(GateAttr(gate), (target,), controls_of(literals))


def _tree(
    literals: Sequence[Literal], known: list[Literal], ops: list[Operation]
) -> tuple[list[Literal], list[Literal]]:
    """Adds one AND to each of the `known` qubits. Gives the literals left, and those joined."""
    joined, spare = list[Literal](), iter(known)

    def store(inputs: Controls) -> Literal:
        qubit, state = next(spare)
        ops.append(ComputeOp(X, (qubit,), inputs))
        joined.extend(zip(*inputs, strict=True))
        return qubit, "0" if state == "1" else "1"

    left = narrowed(controls_of(literals), len(literals) - len(known), store)
    return list(zip(*left, strict=True)), joined


def conjoined(
    literals: Sequence[Literal], clean: Sequence[SSAValue]
) -> tuple[list[Operation], list[Literal]]:
    """
    ANDs that reduce three or more literals to two, with at least one clean qubit.

    Where a batch of literals holds, the qubits that went into it have known values. They are
    *conditionally clean* (Khattar and Gidney, arXiv 2407.17966), and take the ANDs of the next
    batch. From two clean qubits on the batches double, and the depth is logarithmic.
    """
    ops: list[Operation] = []
    waiting, known = deque(literals), [(qubit, "0") for qubit in clean]
    if len(known) >= len(waiting) - 2:
        pair, _ = _tree(literals, known[: len(waiting) - 2], ops)
        # With an AND as the last control, more T gates of neighbouring Toffolis add up.
        return ops, pair[::-1] if pair[-1] in literals else pair
    results, spares = list[Literal](), list[Literal]()
    while waiting:
        batch = [waiting.popleft() for _ in range(min(len(waiting), len(known) + 1))]
        result, known = _tree(batch, known[: len(batch) - 1], ops)
        results += result
        spares += known[-1:]
        del known[-1:]
    # A result is right only where those before it hold, so it goes to a spare of an earlier batch.
    while len(results) > 2:
        results[-2:] = _tree(results[-2:], [spares[len(results) - 3]], ops)[0]
    return ops, results


def controlled(
    gate: Gate,
    targets: Sequence[SSAValue],
    literals: Sequence[Literal],
    clean: Sequence[SSAValue],
    idle: SSAValue | None,
) -> list[Operation]:
    """`gate` under `literals`, from gates that need no scratch. `idle` may be in any state."""
    target = targets[-1]
    if gate.kind is Kind.SWAP:
        middle = controlled(X.data, (target,), [*literals, (targets[0], "1")], clean, idle)
        return within([cnot(target, targets[0])], *middle)
    reflects = gate.reflection is not None
    if len(literals) <= 1 + reflects:
        return [_gate(gate, target, literals)]
    if clean and len(literals) == 2:
        ops: list[Operation] = []
        flag, _ = _tree(literals, [(clean[0], "0")], ops)
        return within(ops, _gate(gate, target, flag))
    if clean:
        used = len(clean) if reflects else max(1, len(clean) - 1)
        ops, pair = conjoined(literals, clean[:used])
        return within(ops, *controlled(gate, targets, pair, clean[used:], idle))
    if reflects and idle is not None:
        return _borrowing(gate, target, literals, idle)
    if gate.kind in _TO_Z:
        return within([_gate(_TO_Z[gate.kind], target)], *_phase(_Z, target, literals))
    return (_phase if gate.kind in PHASES else _rotation)(gate, target, literals)


def _borrowing(
    reflection: Gate, target: SSAValue, literals: Sequence[Literal], idle: SSAValue
) -> list[Operation]:
    """Takes `idle` for clean twice, without its AND the second time: what it held cancels."""
    ands, pair = conjoined(literals, [idle])
    first = within(ands, _gate(reflection, target, pair))
    return first + mirrored(first[1:-1])


def _rotation(gate: Gate, target: SSAValue, literals: Sequence[Literal]) -> list[Operation]:
    """Half the turn and back under the last control. The others reverse the way back."""
    *others, last = literals
    half = Gate.rotation(gate.kind, gate.angle.times(_HALF))
    flip = controlled(_Z if gate.kind is Kind.RX else X.data, (target,), others, (), last[0])
    return [_gate(half, target, [last]), *within(flip, _gate(half.inverse(), target, [last]))]


def _phase(gate: Gate, target: SSAValue, literals: Sequence[Literal]) -> list[Operation]:
    """Sheds one control at a time, as 2·a·b = a + b − (a ⊕ b)."""
    ops: list[Operation] = []
    others, idle = list(literals), target
    while len(others) > 1:
        last = others.pop()
        gate = Gate.rotation(Kind.PH, gate.turn.times(_HALF))
        flip = controlled(X.data, (last[0],), others, (), idle)
        ops += _gate(gate, target, [last]), *within(flip, _gate(gate.inverse(), target, [last]))
        idle = last[0]
    return [*ops, _gate(gate, target, others)]
