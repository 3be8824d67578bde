"""
Computes a sum of Toffolis on one target with few ANDs, as a quadratic form.

    x %t ctrl(%u, not %s); x %t ctrl(%v, %s)
        →    x %u ctrl(%v); x %t ctrl(%u, %s); x %u ctrl(%v); x %t ctrl(%u)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from xdsl.ir import Operation

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, GateOp
from pbp_passes.analysis.commutation import changed_by, touched_by
from pbp_passes.lower.rules import located
from pbp_passes.synthesis.forms import QuadraticForm


def _sums(ops: Sequence[Operation]) -> Iterator[tuple[list[GateOp], bool]]:
    """X gates on one target that could all stand at the last, and whether it starts clean."""
    growing: dict[int, list[GateOp]] = {}
    reading: defaultdict[int, list[tuple[int, list[GateOp]]]] = defaultdict(list)
    clean: set[int] = set()

    def close(target: int) -> Iterator[tuple[list[GateOp], bool]]:
        if len(gates := growing.pop(target, [])) > 1:
            yield gates, target in clean
        clean.discard(target)

    for op in ops:
        touched = list(map(id, touched_by(op)))
        is_term = type(op) is GateOp and op.gate.data.kind is Kind.X
        for qubit in touched[:-1] if is_term else touched:
            if qubit in growing or qubit in clean:
                yield from close(qubit)
        for qubit in touched[-1:] if is_term else map(id, changed_by(op)):
            for target, gates in reading.pop(qubit, ()):
                if growing.get(target) is gates:
                    yield from close(target)
        if type(op) is AllocOp:
            clean.update(touched)
        elif type(op) is GateOp and is_term:
            *controls, target = touched
            (gates := growing.setdefault(target, [])).append(op)
            for qubit in controls:
                reading[qubit].append((target, gates))
    for target in list(growing):
        yield from close(target)


def _rewritten(gates: list[GateOp], is_clean: bool) -> Sequence[Operation] | None:
    """The ANDs come first, so that one of them finds the target clean."""
    widths = [len(gate.states.data) for gate in gates]
    if widths.count(2) > 1:
        form = QuadraticForm([gate.controls for gate in gates if len(gate.states.data) <= 2])
        if len(form.products) < widths.count(2):
            wide = [gate for gate in gates if len(gate.states.data) > 2]
            return [*wide, *located(form.gates(gates[0].targets[0]), gates[0])]
    if is_clean and widths[0] < 2 <= max(widths):
        ands_first: list[GateOp] = sorted(gates, key=lambda gate: len(gate.states.data) < 2)
        return ands_first
    return None


def factor_sums(ops: Sequence[Operation]) -> list[Operation]:
    replaced: dict[int, Sequence[Operation]] = {}
    for gates, is_clean in _sums(ops):
        if (new := _rewritten(gates, is_clean)) is not None:
            replaced |= dict.fromkeys(map(id, gates), ()) | {id(gates[-1]): new}
    return [each for op in ops for each in replaced.get(id(op), (op,))]
