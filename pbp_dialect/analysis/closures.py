"""Procedures as values, while a program is specialised."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from xdsl.ir import Operation

from pbp_dialect import limits
from pbp_dialect.analysis.tables import Value
from pbp_dialect.errors import PBPError, abridged
from pbp_dialect.pbp import BindOp, ClosureOp, ProcOp
from pbp_dialect.pbp.closures import endless_nesting


@dataclass(frozen=True, eq=False, slots=True)
class Closure:
    name: str
    values: tuple[Argument, ...] = ()
    depth: int = 0
    """How deeply other procedures are nested in `values`."""

    def __str__(self) -> str:
        shown = [f"@{x.name}" if isinstance(x, Closure) else abridged(x) for x in self.values]
        return f"@{self.name}[{','.join(shown)}]" if shown else f"@{self.name}"


Argument: TypeAlias = Value | Closure


class Closures:
    """
    Makes equal closures one, so that the calls that pass them share an instance, and a key costs
    the same at any depth.
    """

    def __init__(self, procedures: Mapping[str, ProcOp]) -> None:
        self._procedures = procedures
        self._known: dict[tuple[str, tuple[Argument, ...]], Closure] = {}

    def function_of(self, op: Operation) -> Callable[..., Closure] | None:
        if isinstance(op, ClosureOp):
            return partial(self._bound, op, Closure(op.callee_name))
        return partial(self._bound, op) if isinstance(op, BindOp) else None

    def check_call(self, op: Operation, closure: Closure, sets: int) -> None:
        self._procedures[closure.name].check_call(op, len(closure.values), sets)

    def _bound(self, op: ClosureOp | BindOp, closure: Closure, *values: Argument) -> Closure:
        if isinstance(op, BindOp):
            self._procedures[closure.name].check_values(op, op.integers, len(closure.values))
        key = closure.name, closure.values + values
        if key not in self._known:
            depth = max([x.depth + 1 for x in key[1] if isinstance(x, Closure)], default=0)
            if depth > limits.NESTED_PROCEDURES:
                raise PBPError(endless_nesting(), op)
            self._known[key] = Closure(*key, depth)
        return self._known[key]
