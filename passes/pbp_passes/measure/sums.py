"""
Computes a sum of Toffolis on one target with few ANDs, as a quadratic form.

    x %t ctrl(%u, not %s); x %t ctrl(%v, %s)
        →    x %u ctrl(%v); x %t ctrl(%u, %s); x %u ctrl(%v); x %t ctrl(%u)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xdsl.ir import Operation, OpResult

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import GateOp
from pbp_passes.analysis.commutation import changed_by, touched_by
from pbp_passes.rewriting import located
from pbp_passes.synthesis.forms import QuadraticForm


def _sums(ops: Sequence[Operation]) -> Iterator[list[GateOp]]:
    """X gates on one target that could all stand at the last."""
    growing: dict[int, list[GateOp]] = {}
    reading: defaultdict[int, list[tuple[int, list[GateOp]]]] = defaultdict(list)
    for op in ops:
        touched = list(map(id, touched_by(op)))
        is_term = type(op) is GateOp and op.gate.data.kind is Kind.X
        for qubit in touched[:-1] if is_term else touched:
            if qubit in growing:
                yield growing.pop(qubit)
        for qubit in touched[-1:] if is_term else map(id, changed_by(op)):
            for target, gates in reading.pop(qubit, ()):
                if growing.get(target) is gates:
                    yield growing.pop(target)
        if type(op) is GateOp and is_term:
            *controls, target = touched
            (gates := growing.setdefault(target, [])).append(op)
            for qubit in controls:
                reading[qubit].append((target, gates))
    yield from growing.values()


def _rewritten(gates: list[GateOp]) -> Sequence[Operation] | None:
    """The ANDs come first, so that one of them may find an ancilla clean."""
    widths = [len(gate.states.data) for gate in gates]
    if widths.count(2) > 1:
        form = QuadraticForm([gate.controls for gate in gates if len(gate.states.data) <= 2])
        if len(form.products) < widths.count(2):
            wide = [gate for gate in gates if len(gate.states.data) > 2]
            return [*wide, *located(form.gates(gates[0].targets[0]), gates[0])]
    if widths[0] < 2 <= max(widths) and isinstance(gates[0].targets[0], OpResult):
        ands_first: list[GateOp] = sorted(gates, key=lambda gate: len(gate.states.data) < 2)
        return ands_first
    return None


def factor_sums(ops: Sequence[Operation]) -> list[Operation]:
    replaced: dict[int, Sequence[Operation]] = {}
    for gates in _sums(ops):
        if len(gates) > 1 and (new := _rewritten(gates)) is not None:
            replaced |= dict.fromkeys(map(id, gates), ()) | {id(gates[-1]): new}
    return [each for op in ops for each in replaced.get(id(op), (op,))]
