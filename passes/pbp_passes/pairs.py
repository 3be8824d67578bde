"""
Prepares the first half of a `within` for the passes that share ANDs.

Merging leaves that half as computes, each under all its controls. One by one they are cheaper than
plain gates, but `qgate-flags` and `qgate-trees` do not look at them.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby, pairwise
from typing import TypeAlias

from xdsl.ir import Block, OpResult, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, Controls, GateOp, ReleaseOp, X
from pbp_dialect.qgate.shortcuts import operands_of, ops_of
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.timeline import Timeline, innermost
from pbp_passes.flags.synthesis import VARIABLES
from pbp_passes.rewriting import Replacements
from pbp_passes.stage import CircuitPass
from pbp_passes.synthesis.algebra import table_of, variable_tables
from pbp_passes.synthesis.ladders import controls_of, ladder

_Toggle: TypeAlias = GateOp | ComputeOp

_LONGEST_CLAUSE = 16
"""A truth table is exponential in the number of qubits."""


def _is_flag(qubit: SSAValue, terms: list[tuple[SSAValue, ...]]) -> bool:
    """
    Whether to leave an ancilla with toggles under these controls to `qgate-flags`. Not if they are
    a table, nor if it ends a register of scratch, and so looks like a flag only by its place.
    """
    assert isinstance(qubit, OpResult)
    if type(before := qubit.op.prev_op) is AllocOp:
        [after] = [use.operation.next_op for use in qubit.uses if type(use.operation) is ReleaseOp]
        if type(after) is ReleaseOp and after.qubit is before.qubit:
            return False
    return all(terms) and (
        len(terms) == 1
        or len({term[:1] for term in terms}) > 1
        or len(set(chain(*terms))) <= VARIABLES
    )


def _has_only_flags(block: Block) -> bool:
    """A quick look: whether each compute is among the first ops on an ancilla that suits flags."""
    computes = [([*operands_of(op)], op) for op in ops_of(block) if type(op) is ComputeOp]
    for target, group in groupby(computes, lambda compute: compute[0][-1]):
        toggles = list(group)
        terms = [tuple(qubits[:-1]) for qubits, _ in toggles]
        if toggles[0][1].prev_op is not target.owner or not _is_flag(target, terms):
            return False
    return True


def _loose(timeline: Timeline) -> dict[ComputeOp, range]:
    """The spans of the X computes, but for those of flags."""
    flags = {
        flag.qubit
        for flag in timeline.flags
        if _is_flag(flag.qubit, [term.qubits for term in flag.terms])
    }
    return {
        op: span
        for op, span in timeline.spans.items()
        if op.gate.data.kind is Kind.X and op.targets[0] not in flags
    }


def _as_clause(terms: list[Controls]) -> list[Controls]:
    """The sum of `terms` as two products, if it holds in all cases of their shared part but one."""
    qubits = {id(qubit): qubit for term in terms for qubit in term.qubits}
    if len(terms) < 2 or len(qubits) > _LONGEST_CLAUSE:
        return terms
    values = dict(zip(qubits, variable_tables(1, len(qubits)), strict=True))
    everywhere = (1 << (1 << len(qubits))) - 1

    def implied(cases: int) -> Controls:
        """The product of all literals that hold in each of `cases`."""
        states = {0: "0", cases: "1"}
        found = [(qubit, states.get(values[key] & cases)) for key, qubit in qubits.items()]
        return controls_of([(qubit, state) for qubit, state in found if state])

    wanted = table_of(terms, values, everywhere)
    shared = implied(wanted)
    exception = wanted ^ table_of([shared], values, everywhere)
    return [shared, implied(exception)] if wanted and exception.bit_count() == 1 else terms


def _clauses(timeline: Timeline, loose: dict[ComputeOp, range], replaced: Replacements) -> None:
    clauses: list[tuple[list[ComputeOp], list[Controls]]] = []
    # The sum of its ends is the same for a pair that lies just inside the one before.
    for _, group in groupby(loose, lambda op: (op.targets, loose[op].start + loose[op].stop)):
        toggles = list(group)
        first, span, terms = toggles[0], loose[toggles[-1]], [op.controls for op in toggles]
        if (
            span.start - loose[first].start < len(toggles)
            and (clause := _as_clause(terms)) is not terms
            # The promise was about the old toggles.
            and all(timeline.keeps(op.operands, span) for op in toggles)
        ):
            clauses.append((toggles, clause))
    others = loose.keys() - chain(*[toggles for toggles, _ in clauses])
    for (first, *rest), clause in clauses:
        # Among other toggles under its qubits, it is part of a table, and shares their ANDs.
        tested, beside = set(clause[1].qubits), others & {first.prev_op, rest[-1].next_op}
        if not any(len(op.states.data) > 1 and tested >= {*op.controls.qubits} for op in beside):
            replaced.put(first, [ComputeOp(X, first.targets, c, first.location) for c in clause])
            for op in rest:
                replaced.put(op)


def _reuses_ancillas(loose: dict[ComputeOp, range]) -> bool:
    """Whether one is computed again after it was undone, as in a circuit stored with a budget."""
    ends = dict[SSAValue, int]()
    return any(
        span.start > ends.setdefault(target, span.stop)
        for op, span in loose.items()
        if isinstance(target := op.targets[0], OpResult)
    )


def _share(reuses: bool, first: _Toggle, second: _Toggle) -> bool:
    """Whether two gates under several controls need fewer ANDs together."""
    (a, b, *rest), (c, d, *other) = first.controls.qubits, second.controls.qubits
    left, right = {a, b, *rest}, {c, d, *other}
    if reuses and isinstance(a, OpResult) and max(len(left), len(right)) <= 3:
        # Merged flags are toggled so, and do better as pairs. Once reused, they look like scratch.
        return first.controls == second.controls
    return (
        left <= right
        or right <= left
        or (a is c and first.targets == second.targets)
        or (a, b, first.states.data[0]) == (c, d, second.states.data[0])
    )


def _unpair(toggles: list[ComputeOp], replaced: Replacements) -> None:
    """If they commute, and no flag lives among them, both halves get one order and so one cost."""
    ends = [op.uncompute for op in toggles]
    tested = {qubit for op in toggles for qubit in op.controls.qubits}
    are_adjacent = all(inner.next_op is outer for outer, inner in pairwise(ends))
    has_flag = type(ends[0].next_op) is AllocOp or type(ends[-1].prev_op) is ReleaseOp
    if are_adjacent and not has_flag and tested.isdisjoint(op.targets[0] for op in toggles):
        ends.reverse()
    for op, end in zip(toggles, ends, strict=True):
        for each in (op, end):
            replaced[each] = [GateOp(X, op.targets, op.controls, op.location)]


def _tables(timeline: Timeline, loose: dict[ComputeOp, range], replaced: Replacements) -> None:
    """Consecutive toggles of a first half that branch on one qubit, if any two share an AND."""
    flags = {flag.qubit for flag in timeline.flags}
    share = partial(_share, _reuses_ancillas(loose))
    toggles, wide = list[ComputeOp](), list[_Toggle]()
    for op in timeline.ops:
        if (gate := gate_of(op)) is None:
            continue
        is_wide, first = len(gate.states.data) > 1, gate.controls.qubits[:1]
        # A first half may hold flags that come and go, and plain gates under them.
        if gate not in loose and (op is not gate or flags.intersection(first)):
            continue
        is_x = gate.gate.data.kind is Kind.X
        is_outside = op is not gate or not is_x or (is_wide and type(op) is GateOp)
        if is_outside or (
            is_wide and wide and first != wide[-1].controls.qubits[:1] and not share(wide[-1], gate)
        ):
            if toggles and any(map(share, wide, wide[1:])):
                _unpair(toggles, replaced)
            toggles, wide = [], []
        if is_wide and not is_outside:
            wide.append(gate)
        if type(op) is ComputeOp and op in loose:
            toggles.append(op)


def _held(
    timeline: Timeline, loose: dict[ComputeOp, range], replaced: Replacements, widest: int
) -> None:
    for op in innermost(timeline.ops):
        if op in loose and len(op.states.data) > widest:
            # A chain keeps the promise, which is about each control where those before it hold.
            ands, controls = ladder(op.controls, widest, balanced=False, widest=widest)
            replaced.put(op, [*ands, ComputeOp(X, op.targets, controls, op.location)])


@dataclass(frozen=True)
class PairsPass(CircuitPass):
    """
    Needs and leaves `qgate.circuit`. Writes a clause by the one case that it leaves out:

        compute x %t ctrl(%a); compute x %t ctrl(not %a, %b); compute x %t ctrl(not %a, not %b, %c)
            →    compute x %t; compute x %t ctrl(not %a, not %b, not %c)

    Pairs whose gates could share ANDs, as those of a table, then become plain gates. An innermost
    pair keeps the ANDs that `basis` would compute at each of its ends. So a `within` costs no more
    than its gates written out.
    """

    name = "qgate-pairs"

    basis: str = "cx"

    def rewrite(self, block: Block) -> None:
        if _has_only_flags(block):  # for speed
            return
        loose = _loose(timeline := Timeline(block))
        for step in (_clauses, _tables, partial(_held, widest=2 if self.basis == "toffoli" else 3)):
            if not loose:  # for speed
                return
            step(timeline, loose, replaced := Replacements())
            if replaced:
                replaced.apply(block)
                loose = _loose(timeline := Timeline(block))
