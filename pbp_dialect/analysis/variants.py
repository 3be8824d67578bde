"""
Which procedures each call may reach, at any size, where procedures are passed as values.

A procedure is followed once for each choice of the procedures that it is given. So `twice[@f]` is
not taken for recursive only because `f` calls `twice[@g]`.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from xdsl.ir import SSAValue

from pbp_dialect import limits
from pbp_dialect.errors import Note, PBPError, locate
from pbp_dialect.pbp import BindOp, CallOp, ClosureOp, InvokeOp, ProgramOp
from pbp_dialect.pbp.closures import PROCEDURE
from pbp_dialect.pbp.program import Routine

Call: TypeAlias = CallOp | InvokeOp


class _Made(NamedTuple):
    """All closures that one op makes of one `@f`, with so many values."""

    origin: ClosureOp
    op: ClosureOp | BindOp
    values: int


_Given: TypeAlias = tuple[_Made | None, ...]
"""The procedures among some values in square brackets. None is one that is not known."""


class Variant(NamedTuple):
    routine: Routine
    given: _Given


def calls_of_variants(program: ProgramOp) -> dict[Variant, list[tuple[Call, Variant]]]:
    """
    Each procedure is there, also if nothing calls it. Refuses an `@f` that fits none of the calls
    that it reaches.
    """
    return _Flow(program).run()


class _Flow:
    def __init__(self, program: ProgramOp) -> None:
        self._procedures = program.procedures()
        self._ops: dict[Routine, list[Call | ClosureOp | BindOp]] = {
            routine: [op for op in routine.walk() if isinstance(op, Call | ClosureOp | BindOp)]
            for routine in (*self._procedures.values(), program.main)
        }
        self._calls: dict[Variant, list[tuple[Call, Variant]]] = {}
        self._pending: deque[Variant] = deque()
        self._held: dict[_Made, dict[_Given, None]] = defaultdict(dict)
        """The procedures that these closures may hold."""
        self._readers: dict[_Made, dict[Variant, None]] = defaultdict(dict)
        self._misfits: dict[ClosureOp, PBPError] = {}
        self._fitting: set[ClosureOp] = set()
        self._work = 0

    def run(self) -> dict[Variant, list[tuple[Call, Variant]]]:
        for routine in self._ops:
            self._reach(routine, (None,) * len(_procedures_in(routine.body.block.args)))
        while self._pending:
            variant = self._pending.popleft()
            self._calls[variant] = list(self._follow(variant))
        for origin, error in self._misfits.items():
            if origin not in self._fitting:
                notes = [Note("it is given that here", error.location), *error.notes]
                raise PBPError(error.message, locate(origin), notes)
        return self._calls

    def _reach(self, routine: Routine, given: _Given) -> Variant:
        variant = Variant(routine, given)
        if variant not in self._calls:
            self._calls[variant] = []
            self._pending.append(variant)
        return variant

    def _follow(self, variant: Variant) -> Iterator[tuple[Call, Variant]]:
        parameters = _procedures_in(variant.routine.body.block.args)
        made = dict(zip(parameters, variant.given, strict=True))
        for op in self._ops[variant.routine]:
            if isinstance(op, InvokeOp):
                if (closure := made[op.procedure]) and self._fits(closure, op):
                    callee = self._procedures[closure.origin.callee_name]
                    for held in self._read(closure, variant):
                        yield op, self._reach(callee, held)
                continue
            given = tuple([made[value] for value in _procedures_in(op.integers)])
            if any(given):
                self._spend(1, variant)
            if isinstance(op, CallOp):
                yield op, self._reach(self._procedures[op.callee_name], given)
            elif isinstance(op, ClosureOp):
                made[op.result] = self._made(_Made(op, op, len(op.integers)), [given])
            elif (closure := made[op.procedure]) and self._fits(closure, op):
                bound = _Made(closure.origin, op, closure.values + len(op.integers))
                choices = [held + given for held in self._read(closure, variant)]
                made[op.result] = self._made(bound, choices)
            else:
                made[op.result] = None

    def _fits(self, closure: _Made, op: BindOp | InvokeOp) -> bool:
        callee = self._procedures[closure.origin.callee_name]
        try:
            if isinstance(op, BindOp):
                callee.check_values(op, op.integers, closure.values)
            else:
                callee.check_call(op, closure.values, len(op.sets))
                self._fitting.add(closure.origin)
        except PBPError as error:
            self._misfits.setdefault(closure.origin, error)
            return False
        return True

    def _read(self, closure: _Made, reader: Variant) -> list[_Given]:
        self._readers[closure][reader] = None
        self._spend(len(self._held[closure]), reader)
        return list(self._held[closure])

    def _made(self, closure: _Made, choices: list[_Given]) -> _Made:
        held = self._held[closure]
        if any(given not in held for given in choices):
            held.update(dict.fromkeys(choices))
            self._pending += self._readers.pop(closure, ())
        return closure

    def _spend(self, work: int, variant: Variant) -> None:
        self._work += work
        if self._work > limits.PASSED_PROCEDURES:
            limit = f"the limit of {limits.PASSED_PROCEDURES:,}"
            raise PBPError(f"the ways of passing procedures are past {limit}", variant.routine)


def _procedures_in(values: Sequence[SSAValue]) -> list[SSAValue]:
    return [value for value in values if value.type == PROCEDURE]
