"""Reduces the graph of instances as one reduces a decision diagram, callees first."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation, Region
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern
from xdsl.rewriter import InsertPoint

from pbp_dialect import runs
from pbp_dialect.angles import Angle
from pbp_dialect.gates import PAULIS, Gate, Kind, survive_export
from pbp_dialect.pbp import ApplyOp, BranchOp, EnterOp, InstanceOp, SpecializedOp, WithinOp
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.instances import Statement, only_statement, statements
from pbp_dialect.qgate import GateAttr
from pbp_passes.rewriting import Sweep, units
from pbp_passes.words import calls_in, inline_words

_FOLDED_CONTROLS = 2


def _form(op: Statement) -> Hashable:
    """Equal for statements that are written alike."""
    if type(op) is EnterOp:
        return op.callee.data, op.wires.data
    if type(op) is ApplyOp:
        return op.gate.data, op.states.data, op.wires.data
    if isinstance(op, CompoundStatement):
        return op.form
    parts = tuple([_forms(region.block) for region in op.regions])
    if isinstance(op, WithinOp):
        return op.scratch.data, parts
    assert type(op) is BranchOp
    return op.wires.data, op.labels.data, parts


def _forms(block: Block) -> tuple[Hashable, ...]:
    return tuple([_form(op) for op in statements(block)])


def _taken(block: Block) -> list[Statement]:
    ops = statements(block)
    for op in ops:
        op.detach()
    return ops


def _branch(old: BranchOp, wires: tuple[int, ...], cases: list[tuple[str, Block]]) -> BranchOp:
    arms = [Region(Block(_taken(arm))) for _, arm in cases]
    return BranchOp(wires, tuple([label for label, _ in cases]), arms, old.location)


@dataclass
class _CallPattern(RewritePattern):
    instances: dict[str, InstanceOp]
    """The instance that stands for each name: itself, or an earlier one that equals it."""


class DropIdleCall(_CallPattern):
    """
    Drops a call of an instance that does nothing.

        pbp.instance @idle ... {}
        pbp.enter @idle <0:3>        →    (nothing)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: EnterOp, rewriter: PatternRewriter) -> None:
        if self.instances[op.callee.data].block.first_op is None:
            rewriter.erase(op)


class InlineTrivialCall(_CallPattern):
    """
    Replaces a call of an instance that is one call, or one X, by that statement.

        pbp.instance @wrap ... { pbp.enter @f <1:3> }
        pbp.enter @wrap <2:5>        →    pbp.enter @f <3:5>
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: EnterOp, rewriter: PatternRewriter) -> None:
        body, wires = only_statement(self.instances[op.callee.data].block), op.wires.data
        if type(body) is EnterOp:
            rewriter.replace(
                op, EnterOp(body.callee, runs.select(wires, body.wires.data), op.location)
            )
        elif type(body) is ApplyOp and body.gate.data.kind is Kind.X and not body.states.data:
            target = runs.nth(wires, body.wires.data[0])
            rewriter.replace(op, ApplyOp(body.gate, "", (target,), body.location))


class RedirectCall(_CallPattern):
    """
    Calls the first of several equal instances.

        pbp.enter @same_as_f <0:3>   →    pbp.enter @f <0:3>
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: EnterOp, rewriter: PatternRewriter) -> None:
        name = self.instances[op.callee.data].sym_name
        if name.data != op.callee.data:
            op.callee = name
            rewriter.notify_op_modified(op)


class DropEmptyArms(RewritePattern):
    """
    Drops the arms that do nothing, and a branch that has no other.

        pbp.branch 0 case "0" {} case "1" { S }    →    pbp.branch 0 case "1" { S }
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: BranchOp, rewriter: PatternRewriter) -> None:
        cases = [case for case in op.cases() if case[1].first_op is not None]
        if not cases:
            rewriter.erase(op)
        elif len(cases) < len(op.regions):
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
        forms = {label: _forms(arm) for label, arm in cases}
        if len(set(forms.values())) > len(cases) // 2:  # for speed
            return
        for i in range(len(wires)):
            kept = [(bits[:i] + bits[i + 1 :], arm) for bits, arm in cases if bits[i] == "1"]
            if 2 * len(kept) == len(cases) and all(
                forms.get(f"{bits[:i]}0{bits[i:]}") == forms[f"{bits[:i]}1{bits[i:]}"]
                for bits, _ in kept
            ):
                rest = wires[:i] + wires[i + 1 :]
                rewriter.replace(op, _branch(op, rest, kept) if rest else _taken(kept[0][1]))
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
        gates = [
            (label, gate)
            for label, arm in op.cases()
            for gate in statements(arm)
            if type(gate) is ApplyOp
        ]
        phases = {label: gate for label, gate in gates if gate.gate.data.kind is Kind.GPHASE}
        if 2 * len(phases) <= 2 ** len(op.wires.data):
            return
        if any(gate.gate.data.kind in PAULIS for _, gate in gates):
            return
        angles = {label: phase.gate.data.angle for label, phase in phases.items()}
        if not survive_export(*angles.values()):
            return
        *others, last = op.wires.data
        pairs = {
            rest: [angles.get(rest + bit, Angle()) for bit in "01"]
            for rest in dict.fromkeys(label[:-1] for label in phases)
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
            arms = [Region(Block([gate])) for gate in ops.values()]
            return [BranchOp(tuple(others), tuple(ops), arms, op.location)]

        shared = table(Kind.GPHASE, (), {rest: zero for rest, (zero, _) in pairs.items()})
        changes = {rest: one.plus(zero.times(-1)) for rest, (zero, one) in pairs.items()}
        for phase in phases.values():
            rewriter.erase(phase)
        remainder = _branch(op, op.wires.data, op.cases())
        rewriter.replace(op, [*shared, *table(Kind.PH, (last,), changes), remainder])


class DropIdleWithin(RewritePattern):
    """
    Drops a `within` whose first part meets its own inverse.

        pbp.within { A } apply {}    →    (nothing)
    """

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: WithinOp, rewriter: PatternRewriter) -> None:
        if op.action.block.first_op is None:
            rewriter.erase(op)


def _reduce(program: SpecializedOp) -> None:
    """Simplifies each body, callees first, and points callers at the first of equal instances."""
    instances: dict[str, InstanceOp] = {}
    by_form: dict[Hashable, InstanceOp] = {}
    settled: set[str] = set()
    """The instances whose calls no pattern rewrites."""
    on_calls = [rule(instances) for rule in (DropIdleCall, InlineTrivialCall, RedirectCall)]
    on_branches = [
        DropEmptyArms(),
        DropIrrelevantControl(),
        HoistSharedStatements(),
        TurnPhasesIntoGates(),
        FoldBranchIntoGate(),
    ]
    sweeps: dict[type[Operation], Sweep] = {
        kind: Sweep(rules, only=lambda op, kind=kind: type(op) is kind)
        for kind, rules in (
            (EnterOp, on_calls),
            (BranchOp, on_branches),
            (WithinOp, [DropIdleWithin()]),
        )
    }

    def simplify(block: Block) -> None:
        kinds: dict[type[Operation], None] = {}
        for op in statements(block):
            if type(op) is EnterOp and op.callee.data in settled:  # for speed
                continue
            kinds[type(op)] = None
            for region in op.regions:
                simplify(region.block)
        for kind in kinds:
            if sweep := sweeps.get(kind):
                sweep.rewrite(block)

    for instance in program.instances():
        name, block = instance.sym_name.data, instance.block
        simplify(block)
        instances[name] = by_form.setdefault((instance.size.data, _forms(block)), instance)
        is_trivial = block.first_op is block.last_op and type(block.first_op) is not BranchOp
        if instances[name] is instance and not is_trivial:
            settled.add(name)


def _erase_uncalled(program: SpecializedOp) -> dict[InstanceOp, list[EnterOp]]:
    """Gives the calls of each instance that is left, callers first."""
    called, calls = {program.main.sym_name.data}, dict[InstanceOp, list[EnterOp]]()
    rewriter = PatternRewriter(InsertPoint.at_end(program.body.block))
    for instance in reversed(list(program.instances())):
        if instance.sym_name.data in called:
            calls[instance] = calls_in(instance)
            called.update([call.callee.data for call in calls[instance]])
        else:
            rewriter.erase(instance)
    return calls


@dataclass(frozen=True)
class SimplifyPass(ModulePass):
    """
    Needs and leaves `pbp.specialized`. Drops instances that do nothing, unifies equal ones, removes
    controls that do not matter, hoists what all arms of a branch share, and inlines the calls that
    are too cheap to be worth merging.
    """

    name = "pbp-simplify"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for program in units(op, SpecializedOp):
            _reduce(program)
            calls = _erase_uncalled(program)
            if inline_words(calls):  # for speed
                _erase_uncalled(program)
