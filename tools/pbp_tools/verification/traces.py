"""The one form in which the prover reads both sides: gates and measurements on numbered wires."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from xdsl.ir import Operation

from pbp_dialect.errors import PBPError
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.netlist import Netlist, WiredConditional, WiredGate, WiredMeasurement

NOT = Gate(Kind.X)


class Apply(NamedTuple):
    gate: Gate
    states: str
    wires: Sequence[int]
    """The controls, then the targets."""


class Measure(NamedTuple):
    """Writes the outcome on the wire `record`, which controls the gates that wait on it."""

    wire: int
    record: int


class Forget(NamedTuple):
    """Follows the last use of a record."""

    record: int


class Claim(NamedTuple):
    """The op promises that the wire is 0 here. No later step uses the wire."""

    wire: int
    op: Operation


Step: TypeAlias = Apply | Measure | Forget | Claim


class Trace(NamedTuple):
    """The inputs are the wires from 0. Any other wire starts at 0, and must end so."""

    inputs: int
    steps: list[Step]

    @property
    def measurements(self) -> int:
        return sum(type(step) is Measure for step in self.steps)


def known_step(wired: WiredGate | WiredMeasurement | WiredConditional, first_record: int) -> Step:
    if isinstance(wired, WiredMeasurement):
        return Measure(wired.wire, first_record + wired.outcome)
    if isinstance(wired, WiredConditional):
        then = wired.then
        return Apply(then.gate, "1" + then.states, [first_record + wired.outcome, *then.wires])
    if wired.gate.kind is Kind.OPAQUE:
        raise PBPError(f"{wired.gate.no_matrix()}, so the circuit cannot be verified", wired.op)
    return Apply(wired.gate, wired.states, wired.wires)


def trace_of(netlist: Netlist) -> Trace:
    steps = [known_step(wired, netlist.inputs + netlist.ancillas) for wired in netlist]
    return Trace(netlist.inputs, forgetting(steps))


def forgetting(steps: list[Step]) -> list[Step]:
    """The same steps, with each record forgotten after its last use."""
    needed = {step.record for step in steps if type(step) is Measure}
    if not needed:
        return steps
    backwards: list[Step] = []
    for step in reversed(steps):
        wires = step.wires if isinstance(step, Apply) else ()
        for record in needed.intersection([step.record] if type(step) is Measure else wires[:1]):
            needed.remove(record)
            backwards.append(Forget(record))
        backwards.append(step)
    return backwards[::-1]


def renamed(step: Step, number: Callable[[int], int]) -> Step:
    if isinstance(step, Apply):
        return step._replace(wires=tuple(map(number, step.wires)))
    if isinstance(step, Claim):
        return step._replace(wire=number(step.wire))
    return type(step)(*map(number, step))
