"""Checks that the instances of a specialised program use their wires lawfully."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NoReturn, TypeAlias

from xdsl.ir import Block, Operation

from pbp_dialect import limits, runs
from pbp_dialect.errors import Note, PBPError, call_chain, locate
from pbp_dialect.pbp.instances import (
    ApplyOp,
    BranchOp,
    EnterOp,
    InstanceOp,
    SpecializedOp,
    statements,
)

_Calls: TypeAlias = list[tuple[str, Operation]]


def check_wires(program: SpecializedOp) -> None:
    """Every wire is in range, and every call fits an earlier instance."""
    sizes: dict[str, int] = {}
    for instance in program.instances():
        size = instance.size.data
        if not 0 < size <= limits.QUBITS or instance.block.args:
            raise PBPError(f"an instance has 1 to {limits.QUBITS:,} wires, no arguments", instance)
        for op in instance.body.walk():
            if isinstance(op, ApplyOp | BranchOp):
                used = [(wire, wire + 1) for wire in op.wires.data]
            elif isinstance(op, EnterOp):
                used = op.wires.data
                if op.callee.data not in sizes:
                    raise PBPError(f"no earlier instance is named '{op.callee.data}'", op)
                if runs.has_repeats(used) or runs.length(used) != sizes[op.callee.data]:
                    raise PBPError(f"expected {sizes[op.callee.data]} distinct wires", op)
            else:
                raise PBPError(f"'{op.name}' cannot stand in an instance", op)
            if any(start < 0 or stop > size for start, stop in used):
                raise PBPError(f"a wire is out of range: the instance has {size}", op)
        sizes[instance.sym_name.data] = size
    if program.main.size.data != sum(program.registers.values()):
        raise PBPError("the last instance needs one wire for each qubit", program.main)


def check_controls(program: SpecializedOp) -> None:
    """No gate uses a qubit twice, and no arm uses a control of its qcase, at any call depth."""
    check = _ControlCheck(program)
    for instance in check.instances.values():
        check.block(instance.block, {}, instance)


class _ControlCheck:
    def __init__(self, program: SpecializedOp) -> None:
        self.instances = {instance.sym_name.data: instance for instance in program.instances()}
        self._untouched: set[tuple[str, int]] = set()

    def block(self, block: Block, controls: dict[int, BranchOp], instance: InstanceOp) -> None:
        for op in statements(block):
            if type(op) is EnterOp:
                for control, qcase in controls.items():
                    wire = runs.index_of(op.wires.data, control)
                    if wire is not None and (use := self._find_use(op, wire)):
                        self._fail(*use, qcase, instance)
                continue
            wires = op.wires.data
            for wire in wires:
                if wire in controls:
                    self._fail(op, [], controls[wire], instance)
            if len(wires) > 1 and len(set(wires)) < len(wires):
                self._fail(op, [], op, instance)
            if type(op) is BranchOp:
                inner = controls | dict.fromkeys(op.wires.data, op)
                for arm in op.regions:
                    self.block(arm.block, inner, instance)

    def _find_use(self, call: EnterOp, wire: int) -> tuple[Operation, _Calls] | None:
        """An op that uses `wire` of the callee, with the calls that lead to it."""
        path = [(call, wire, self._ops(call, wire))]
        while path:
            _, wire, ops = path[-1]
            op = next(ops, None)
            if op is None:
                path.pop()
            elif isinstance(op, EnterOp):
                if (inner := runs.index_of(op.wires.data, wire)) is not None:
                    path.append((op, inner, self._ops(op, inner)))
            elif isinstance(op, ApplyOp | BranchOp) and wire in op.wires.data:
                return op, [(step.callee.data, step) for step, _, _ in reversed(path)]
        return None

    def _ops(self, call: EnterOp, wire: int) -> Iterator[Operation]:
        # A use ends the whole check, so whatever was searched before has none.
        key = (call.callee.data, wire)
        if key in self._untouched:
            return iter(())
        self._untouched.add(key)
        return iter(list(self.instances[call.callee.data].body.walk()))

    def _fail(self, op: Operation, calls: _Calls, owner: Operation, start: InstanceOp) -> NoReturn:
        callers = {
            call.callee.data: (name, call)
            for name, instance in self.instances.items()
            for call in instance.walk()
            if isinstance(call, EnterOp)
        }
        name = start.sym_name.data
        while name in callers:
            calls.append((name, callers[name][1]))
            name = callers[name][0]
        if owner is op:
            message = "one qubit is used twice here: a control is used in its own branch"
            raise PBPError(message, op, call_chain(calls))
        notes = [Note("it is a control of this qcase", locate(owner)), *call_chain(calls)]
        raise PBPError("a control is used in its own branch", op, notes)
