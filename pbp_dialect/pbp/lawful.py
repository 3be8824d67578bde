"""Checks that instances use their wires lawfully."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NoReturn, TypeAlias

from xdsl.ir import Block, Operation

from pbp_dialect import limits, runs
from pbp_dialect.errors import Note, PBPError, call_chain, locate
from pbp_dialect.gates import Kind
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.usage import Usage, Usages
from pbp_dialect.pbp.wired import (
    ApplyOp,
    BranchOp,
    EnterOp,
    InstanceOp,
    RepeatOp,
    WithinOp,
    statements,
)

_Calls: TypeAlias = list[tuple[str, Operation]]
_Found: TypeAlias = tuple[Operation, _Calls]
"""An op, and the calls that lead to it, innermost first."""


def verify_instances(instances: Sequence[InstanceOp]) -> None:
    """All that must hold between the statements of some instances, given callees first."""
    check_ranges(instances)
    check_uses(instances)


def check_ranges(instances: Sequence[InstanceOp]) -> None:
    """Every wire is in range, and every call fits an earlier instance."""
    sizes: dict[str, int] = {}

    def check(block: Block, size: int) -> None:
        for op in block.ops:
            if isinstance(op, ApplyOp | BranchOp):
                used = [(wire, wire + 1) for wire in op.wires.data]
            elif isinstance(op, EnterOp):
                used = op.wires.data
                if op.callee.data not in sizes:
                    raise PBPError(f"no earlier instance is named '{op.callee.data}'", op)
                if runs.has_repeats(used) or runs.length(used) != sizes[op.callee.data]:
                    raise PBPError(f"expected {sizes[op.callee.data]} distinct wires", op)
            elif isinstance(op, WithinOp | RepeatOp):
                used = ()
            elif isinstance(op, CompoundStatement):
                used = op.read + op.changed
            else:
                raise PBPError(f"'{op.name}' cannot stand in an instance", op)
            if not all(0 <= start < stop <= size for start, stop in used):
                raise PBPError(f"a wire is out of range: the instance has {size}", op)
            inner = size + op.scratch.data if isinstance(op, WithinOp) else size
            if inner > limits.QUBITS:
                raise PBPError(f"the scratch is past the limit of {limits.QUBITS:,} qubits", op)
            for region in op.regions:
                check(region.block, inner)

    for instance in instances:
        size = instance.size.data
        if not 0 <= size <= limits.QUBITS or instance.block.args:
            raise PBPError(f"an instance has 0 to {limits.QUBITS:,} wires, no arguments", instance)
        check(instance.block, size)
        sizes[instance.sym_name.data] = size


def check_uses(instances: Sequence[InstanceOp]) -> None:
    """
    No gate uses a qubit twice, no arm uses a control of its qcase, and every `within` can be undone
    and leaves its scratch clean, all at any call depth.
    """
    check = _UseCheck(instances)
    for instance in instances:
        check.block(instance.block, {}, instance)


def _uses(op: Operation, wire: int) -> bool:
    """Whether `op` itself does, apart from its regions and its callee."""
    if isinstance(op, ApplyOp | BranchOp):
        return wire in op.wires.data
    return (
        isinstance(op, CompoundStatement) and runs.index_of(op.read + op.changed, wire) is not None
    )


class _UseCheck:
    def __init__(self, instances: Sequence[InstanceOp]) -> None:
        self._instances = {instance.sym_name.data: instance for instance in instances}
        self._untouched: set[tuple[str, int]] = set()
        self._usages = Usages(self._instances)

    def block(self, block: Block, controls: dict[int, BranchOp], instance: InstanceOp) -> None:
        for op in statements(block):
            if type(op) is EnterOp:
                for control, qcase in controls.items():
                    wire = runs.index_of(op.wires.data, control)
                    if wire is not None and (use := self._find_use(op, wire)):
                        self._control_is_used(use, qcase, instance)
            elif type(op) is ApplyOp or type(op) is BranchOp:
                wires = op.wires.data
                for wire in wires:
                    if wire in controls:
                        self._control_is_used((op, []), controls[wire], instance)
                if len(wires) > 1 and len(set(wires)) < len(wires):
                    message = "one qubit is used twice here: a control is used in its own branch"
                    self._fail(message, (op, []), [], instance)
                if type(op) is BranchOp:
                    inner = controls | dict.fromkeys(wires, op)
                    for arm in op.regions:
                        self.block(arm.block, inner, instance)
            elif type(op) is WithinOp:
                for region in op.regions:
                    self.block(region.block, controls, instance)
                self._within(op, instance)
            elif type(op) is RepeatOp:
                self.block(op.body.block, controls, instance)
            elif isinstance(op, CompoundStatement):
                for control, qcase in controls.items():
                    if _uses(op, control):
                        self._control_is_used((op, []), qcase, instance)
                if runs.has_repeats(op.read + op.changed):
                    message = "one qubit is used twice here: a control is used in its own branch"
                    self._fail(message, (op, []), [], instance)

    def _find_use(self, call: EnterOp, wire: int) -> _Found | None:
        """An op that uses `wire` of the callee."""
        path = [(call, wire, self._ops(call, wire))]
        while path:
            _, wire, ops = path[-1]
            op = next(ops, None)
            if op is None:
                path.pop()
            elif isinstance(op, EnterOp):
                if (inner := runs.index_of(op.wires.data, wire)) is not None:
                    path.append((op, inner, self._ops(op, inner)))
            elif _uses(op, wire):
                return op, [(step.callee.data, step) for step, _, _ in reversed(path)]
        return None

    def _ops(self, call: EnterOp, wire: int) -> Iterator[Operation]:
        # A use ends the whole check, so whatever was searched before has none.
        key = (call.callee.data, wire)
        if key in self._untouched:
            return iter(())
        self._untouched.add(key)
        return iter(list(self._instances[call.callee.data].body.walk()))

    def _within(self, op: WithinOp, instance: InstanceOp) -> None:
        compute, _ = self._usages.regions(op)
        if Kind.OPAQUE in compute.kinds:
            message, why = "an opaque gate has no inverse", "this 'within' must undo it"
            found = self._culprit(op.compute.block, lambda usage, _: Kind.OPAQUE in usage.kinds)
        elif not op.scratch.data:
            return
        elif not compute.is_classical:
            message = "this gate may leave scratch qubits dirty"
            why = "a 'within' with scratch holds only NOT, CNOT, TOF and SWAP before 'apply'"
            found = self._culprit(op.compute.block, lambda usage, _: not usage.is_classical)
        elif disturbed := self._usages.disturbed(op):
            message = "this gate may leave scratch qubits dirty"
            why = "'apply' may use the qubits of this 'within' only as controls or under phases"
            wire = disturbed.bit_length() - 1
            found = self._culprit(op.action.block, lambda u, w: u.changed >> w & 1 == 1, wire)
        else:
            return
        self._fail(message, found, [Note(why, locate(op))], instance)

    def _culprit(self, block: Block, guilty: Callable[[Usage, int], bool], wire: int = 0) -> _Found:
        """The first gate that makes `block` guilty. `wire` is renumbered at each call."""
        calls: _Calls = []
        blocks = [block]
        while True:
            ops = (op for block in blocks for op in statements(block))
            op = next(op for op in ops if guilty(self._usages.of_statement(op), wire))
            if isinstance(op, ApplyOp | CompoundStatement):
                return op, calls[::-1]
            blocks = [region.block for region in op.regions]
            if isinstance(op, EnterOp):
                calls.append((op.callee.data, op))
                wire = runs.index_of(op.wires.data, wire) or 0
                blocks = [self._instances[op.callee.data].block]

    def _control_is_used(self, use: _Found, qcase: BranchOp, start: InstanceOp) -> NoReturn:
        note = Note("it is a control of this qcase", locate(qcase))
        self._fail("a control is used in its own branch", use, [note], start)

    def _fail(self, message: str, found: _Found, notes: list[Note], start: InstanceOp) -> NoReturn:
        op, calls = found
        callers = {
            call.callee.data: (name, call)
            for name, instance in self._instances.items()
            for call in instance.walk()
            if isinstance(call, EnterOp)
        }
        name = start.sym_name.data
        while name in callers:
            calls.append((name, callers[name][1]))
            name = callers[name][0]
        raise PBPError(message, op, [*notes, *call_chain(calls)])
