"""The patterns of `pbp-simplify`."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import chain

from xdsl.ir import Block, Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect import runs
from pbp_dialect.angles import Angle
from pbp_dialect.gates import PAULIS, Gate, Kind, survive_export
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, RepeatOp, WithinOp
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.instances import Statement, only_statement, statements
from pbp_dialect.qgate import GateAttr
from pbp_dialect.qgate.shortcuts import new_region, taken

_FOLDED_CONTROLS = 2


def _form(op: Statement) -> Hashable:
    """Equal for statements that are written alike."""
    if type(op) is EnterOp:
        return op.callee.data, op.wires.data
    if type(op) is ApplyOp:
        return op.gate.data, op.states.data, op.wires.data
    if isinstance(op, CompoundStatement):
        return op.form
    parts = tuple([forms(region.block) for region in op.regions])
    if isinstance(op, WithinOp):
        return op.scratch.data, parts
    if isinstance(op, RepeatOp):
        raise op.in_the_way()
    assert type(op) is BranchOp
    return op.wires.data, op.labels.data, parts


def forms(block: Block) -> tuple[Hashable, ...]:
    return tuple([_form(op) for op in statements(block)])


def _branch(old: BranchOp, wires: tuple[int, ...], cases: list[tuple[str, Block]]) -> BranchOp:
    arms = [new_region(taken(arm)) for _, arm in cases]
    return BranchOp(wires, tuple([label for label, _ in cases]), arms, old.location)


@dataclass
class InlineBody(RewritePattern):
    """
    Replaces a call of one of `bodies` by its statements, and so the calls in those.

        pbp.instance @w ... { pbp.apply x 0; pbp.enter @f <1:3> }
        pbp.enter @w <3:6>    →    pbp.apply x 3; pbp.enter @f <4:6>
    """

    bodies: dict[str, Block]
    """By the name of an instance. They hold only gates, branches and calls."""

    def takes(self, op: Operation) -> bool:
        return type(op) is EnterOp and op.callee.data in self.bodies

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if type(op) is EnterOp and self.takes(op):
            rewriter.replace(op, self._copy(self.bodies[op.callee.data], op.wires.data, op))

    def _copy(self, body: Block, placed: runs.Runs, call: EnterOp) -> list[Operation]:
        ops: list[Operation] = []
        pending = [(op, placed) for op in reversed(statements(body))]
        while pending:
            op, placed = pending.pop()
            if type(op) is EnterOp:
                passed = runs.select(placed, op.wires.data)
                if self.takes(op):
                    inner = statements(self.bodies[op.callee.data])
                    pending += [(each, passed) for each in reversed(inner)]
                else:
                    ops.append(EnterOp(op.callee, passed, call.location))
                continue
            assert isinstance(op, ApplyOp | BranchOp)
            wires = tuple([runs.nth(placed, wire) for wire in op.wires.data])
            if isinstance(op, ApplyOp):
                ops.append(ApplyOp(op.gate, op.states.data, wires, op.location))
            else:
                arms = [new_region(self._copy(arm.block, placed, call)) for arm in op.regions]
                ops.append(BranchOp(wires, op.labels.data, arms, op.location))
        return ops


class DropEmptyArms(RewritePattern):
    """
    Drops the arms that do nothing, and a branch that has no other. A `within` whose second region
    does nothing goes too, since its first meets its own inverse.

        pbp.branch 0 case "0" {} case "1" { S }    →    pbp.branch 0 case "1" { S }
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: BranchOp | WithinOp, rewriter: PatternRewriter) -> None:
        arms = op.cases() if isinstance(op, BranchOp) else [("", op.action.block)]
        cases = [case for case in arms if case[1].first_op is not None]
        if not cases:
            rewriter.erase(op)
        elif isinstance(op, BranchOp) and len(cases) < len(arms):
            rewriter.replace(op, _branch(op, op.wires.data, cases))


class DropIrrelevantControl(RewritePattern):
    """
    Drops a control whose value never matters, and the branch with its last control.

        pbp.branch 0, 1 case "01" { S } case "11" { S }    →    pbp.branch 1 case "1" { S }
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: BranchOp, rewriter: PatternRewriter) -> None:
        if len(op.regions) % 2:  # for speed
            return
        cases, wires = op.cases(), op.wires.data
        by_label = {label: forms(arm) for label, arm in cases}
        if len(set(by_label.values())) > len(cases) // 2:  # for speed
            return
        for i in range(len(wires)):
            kept = [(bits[:i] + bits[i + 1 :], arm) for bits, arm in cases if bits[i] == "1"]
            if 2 * len(kept) == len(cases) and all(
                by_label.get(f"{bits[:i]}0{bits[i:]}") == by_label[f"{bits[:i]}1{bits[i:]}"]
                for bits, _ in kept
            ):
                rest = wires[:i] + wires[i + 1 :]
                rewriter.replace(op, _branch(op, rest, kept) if rest else taken(kept[0][1]))
                return


class HoistSharedStatements(RewritePattern):
    """
    Moves what every arm starts or ends with out of the branch.

        pbp.branch 0 case "0" { A; B } case "1" { C; B }
            →    pbp.branch 0 case "0" { A } case "1" { C }; B
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: BranchOp, rewriter: PatternRewriter) -> None:
        if len(op.regions) != 2 ** len(op.wires.data):
            return
        arms = [statements(arm.block) for arm in op.regions]
        before = self._take_shared(arms, rewriter)
        after = self._take_shared([arm[len(before) :][::-1] for arm in arms], rewriter)
        if before or after:
            rewriter.replace(op, [*before, _branch(op, op.wires.data, op.cases()), *after[::-1]])

    @staticmethod
    def _take_shared(arms: list[list[Statement]], rewriter: PatternRewriter) -> list[Statement]:
        shared: list[Statement] = []
        for first, *others in zip(*arms, strict=False):
            form = _form(first)
            if any(_form(other) != form for other in others):
                break
            first.detach()
            shared.append(first)
            for other in others:
                rewriter.erase(other)
        return shared


class FoldBranchIntoGate(RewritePattern):
    """
    Writes a branch around a single gate as a controlled gate.

        pbp.branch 0 case "1" { pbp.apply h 1 }    →    pbp.apply h 1 ctrl(0)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: BranchOp, rewriter: PatternRewriter) -> None:
        gate = only_statement(op.regions[0].block) if len(op.regions) == 1 else None
        if type(gate) is not ApplyOp or gate.gate.data.kind is Kind.GPHASE:
            return
        if len(op.wires.data) + len(gate.states.data) <= _FOLDED_CONTROLS:
            states, wires = op.labels.data[0] + gate.states.data, op.wires.data + gate.wires.data
            rewriter.replace(op, ApplyOp(gate.gate, states, wires, gate.location))


class TurnPhasesIntoGates(RewritePattern):
    """
    Where most arms hold a phase, each pair of them is a phase gate on the last control, and a phase
    that does not depend on it. That leaves an ordinary table of gates. Beside Pauli gates the
    phases stay, since those arms get flags that they can act on.

        pbp.branch 0 case "0" { pbp.apply gphase(a) } case "1" { pbp.apply gphase(b) }
            →    pbp.apply gphase(a); pbp.apply ph(b - a) 0
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: BranchOp, rewriter: PatternRewriter) -> None:
        left: dict[str, list[ApplyOp]] = {}
        for label, arm in op.cases():
            for gate in (each for each in statements(arm) if type(each) is ApplyOp):
                if gate.gate.data.kind in PAULIS:
                    return
                if gate.gate.data.kind is Kind.GPHASE:
                    left.setdefault(label, []).append(gate)
        # One phase of each arm at a time, since an exact sum of many could grow without bound.
        tables: list[list[Statement]] = []
        while 2 * len(left) > 2 ** len(op.wires.data):
            angles = {label: phases[-1].gate.data.angle for label, phases in left.items()}
            if not survive_export(*angles.values()):
                break
            tables.append(self._tables(op, angles))
            for phases in left.values():
                rewriter.erase(phases.pop())
            left = {label: phases for label, phases in left.items() if phases}
        if tables:
            rewriter.replace(op, [*chain(*tables), _branch(op, op.wires.data, op.cases())])

    @staticmethod
    def _tables(op: BranchOp, angles: dict[str, Angle]) -> list[Statement]:
        *others, last = op.wires.data
        pairs = {
            rest: [angles.get(rest + bit, Angle()) for bit in "01"]
            for rest in dict.fromkeys(label[:-1] for label in angles)
        }

        def table(kind: Kind, wires: tuple[int, ...], of: dict[str, Angle]) -> list[Statement]:
            gates = {label: Gate.rotation(kind, angle) for label, angle in of.items()}
            ops = {
                label: ApplyOp(GateAttr(gate), "", wires, op.location)
                for label, gate in gates.items()
                if not gate.is_identity
            }
            if not others:
                return [*ops.values()]
            arms = [new_region([gate]) for gate in ops.values()]
            return [BranchOp(tuple(others), tuple(ops), arms, op.location)]

        shared = table(Kind.GPHASE, (), {rest: zero for rest, (zero, _) in pairs.items()})
        changes = {rest: one.plus(zero.times(-1)) for rest, (zero, one) in pairs.items()}
        return [*shared, *table(Kind.PH, (last,), changes)]


ON_REGIONS = (
    DropEmptyArms(),
    DropIrrelevantControl(),
    HoistSharedStatements(),
    TurnPhasesIntoGates(),
    FoldBranchIntoGate(),
)
