"""The statements of an instance as plain tuples, before they become ops."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from xdsl.ir import Operation

from pbp_dialect.analysis.closures import Argument, Closure
from pbp_dialect.errors import PBPError, abridged
from pbp_dialect.gates import Kind
from pbp_dialect.qgate import GateAttr
from pbp_dialect.runs import Runs


class Key(NamedTuple):
    """What identifies an instance."""

    procedure: str
    integers: tuple[Argument, ...]
    sizes: tuple[int, ...]
    inverse: bool = False

    def __str__(self) -> str:
        """Long numbers are cut short, so that two keys can have one spelling."""
        name = self.procedure
        if not name.replace(".", "_").isidentifier():
            name = repr(name)
        shown = [str(x) if isinstance(x, Closure) else abridged(x) for x in self.integers]
        integers = f"[{','.join(shown)}]" if shown else ""
        return f"{name}{integers}({','.join(map(str, self.sizes))}){'^-1' if self.inverse else ''}"


class Applied(NamedTuple):
    op: Operation
    gate: GateAttr
    states: str
    wires: tuple[int, ...]


class Flipped(NamedTuple):
    """NOTs on some wires, as one statement."""

    op: Operation
    wires: Runs
    word: int
    """Bit k is for the wire at index k."""


class Branched(NamedTuple):
    op: Operation
    wires: tuple[int, ...]
    arms: list[tuple[str, list[Resolved]]]


class Called(NamedTuple):
    op: Operation
    callee: Key | None
    """None when a set is empty, so that the call does nothing."""
    wires: Runs


class Conjugated(NamedTuple):
    op: Operation
    scratch: int
    compute: list[Resolved]
    action: list[Resolved]


class Repeated(NamedTuple):
    op: Operation
    times: int
    body: list[Resolved]
    sampled: bool = False
    """Whether `body` only stands for rounds that differ from it."""


class Looped(NamedTuple):
    """A loop that is put off. None is left once a program is unfolded."""

    op: Operation
    rounds: int
    round: Callable[[int], list[Resolved]]
    has_equal_rounds: bool


Resolved: TypeAlias = Applied | Flipped | Branched | Called | Conjugated | Repeated | Looped


def inverted(body: list[Resolved]) -> list[Resolved]:
    return [_inverse(statement) for statement in reversed(body)]


def _inverse(statement: Resolved) -> Resolved:
    match statement:
        case Applied(op, gate):
            if gate.data.kind is Kind.OPAQUE:
                raise PBPError("an opaque gate has no inverse", op)
            return statement._replace(gate=GateAttr(gate.data.inverse()))
        case Flipped():
            return statement
        case Branched(arms=arms):
            return statement._replace(arms=[(label, inverted(arm)) for label, arm in arms])
        case Called(callee=key):
            return statement._replace(callee=key and key._replace(inverse=not key.inverse))
        case Conjugated(action=action):
            return statement._replace(action=inverted(action))
        case Repeated(body=body):
            return statement._replace(body=inverted(body))
        case Looped(rounds=rounds, round=forwards):

            def backwards(index: int) -> list[Resolved]:
                return inverted(forwards(rounds - 1 - index))

            return statement._replace(round=backwards)
