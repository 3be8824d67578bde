"""Which blocks an export defines, which it writes out, and in what order their steps come."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from pbp_dialect import limits
from pbp_dialect.errors import Note, TooLargeError, spell_count
from pbp_dialect.netlist import Netlist, WiredCall, WiredConditional, WiredGate, WiredMeasurement
from pbp_dialect.qgate import CircuitOp

_DEEPEST = 32
"""Readers recurse into nested gates, and fail at some depth above 50."""
_BASE = 4
_LONGEST_LOOP = 2**63 - 1
_CACHED_CHARACTERS = 1 << 25
_STEPS_IN_A_RUN = 50_000


class Defines(Enum):
    NOTHING = auto()
    GATES = auto()
    """The blocks that do not measure. A gate holds no loop, so it calls powers of its callee."""
    FUNCTIONS = auto()


class Conditioned(NamedTuple):
    """Consecutive gates that are applied if one outcome was 1."""

    outcome: int
    gates: list[WiredGate]


Run: TypeAlias = list[WiredGate | WiredMeasurement | Conditioned]


class Call(NamedTuple):
    callee: str
    wires: Sequence[int]
    times: int = 1


class Placed(NamedTuple):
    """Steps of a block, and the wire that each of its own stands for."""

    run: Run
    wires: tuple[int, ...]


class Loop(NamedTuple):
    """Opens a loop. With no rounds, it closes the last."""

    rounds: int


Event: TypeAlias = Placed | Call | Loop
"""A `Call` is of a definition, and runs once."""


@dataclass
class Body:
    wires: int
    parts: list[Run | Call] = field(default_factory=list[Run | Call])
    bits: int = 0
    """Its outcomes come after those of its callees, which each call writes again."""
    depth: int = 1


class Layout:
    def __init__(self, circuit: CircuitOp, defines: Defines, has_loops: bool) -> None:
        self.netlist = Netlist(circuit)
        # Aer drops the phase of a loop's body. That is harmless only after a measurement.
        self._has_loops = has_loops and (defines is not Defines.GATES or self.netlist.outcomes > 0)
        self.bodies: dict[str, Body] = {}
        self.definitions: dict[str, Body] = {}
        """Callees first."""
        for name, block in self.netlist.blocks.items():
            body = self.bodies[name] = self._body(block)
            if defines is Defines.FUNCTIONS:
                self.definitions[name] = body
            elif defines is Defines.GATES and self._may_be_gate(body):
                self._call_powers(body)
                self.definitions[name] = body
        self.main = self._body(self.netlist)
        for body in () if self._has_loops else [*self.bodies.values(), self.main]:
            self._call_powers(body)

    def _body(self, netlist: Netlist) -> Body:
        calls = netlist.circuit.calls() if netlist.has_calls else ()
        callees = [self.bodies[call.callee.data] for call in calls]
        body = Body(netlist.inputs + netlist.ancillas)
        body.bits = max([callee.bits for callee in callees], default=0)
        bits, run = dict[int, int](), Run()
        for step in netlist.steps():
            if type(step) is WiredGate and len(run) < _STEPS_IN_A_RUN:  # for speed
                run.append(step)
                continue
            if isinstance(step, WiredCall):
                if self.bodies[step.callee].parts:
                    body.parts += [run, Call(step.callee, step.wires, step.times)]
                    run = []
                continue
            if len(run) >= _STEPS_IN_A_RUN:
                body.parts.append(run)
                run = []
            if isinstance(step, WiredMeasurement):
                bits[step.outcome] = body.bits
                step = step._replace(outcome=body.bits)
                body.bits += 1
            if not isinstance(step, WiredConditional):
                run.append(step)
            elif run and type(run[-1]) is Conditioned and run[-1].outcome == bits[step.outcome]:
                run[-1].gates.append(step.then)
            else:
                run.append(Conditioned(bits[step.outcome], [step.then]))
        body.parts = [part for part in (*body.parts, run) if part]
        return body

    def _may_be_gate(self, body: Body) -> bool:
        callees = [self.definitions.get(part.callee) for part in body.parts if type(part) is Call]
        is_shallow = all(callee and callee.depth < _DEEPEST for callee in callees)
        return is_shallow and body.wires > 0 and not body.bits

    def _call_powers(self, body: Body) -> None:
        """Spells each repeated call of a gate by the digits of its count."""
        parts, body.parts = body.parts, []
        for part in parts:
            if not isinstance(part, Call) or part.callee not in self.definitions:
                body.parts.append(part)
                continue
            name, times, power = part.callee, part.times, 1
            while True:
                times, digit = divmod(times, _BASE)
                body.parts += [Call(name, part.wires)] * digit
                lower = self.definitions[name]
                if not times:
                    break
                power *= _BASE
                calls: list[Run | Call] = [Call(name, range(lower.wires))] * _BASE
                name = f"{part.callee} x{power}"
                while name in self.netlist.blocks:
                    name += "'"
                self.definitions.setdefault(name, Body(lower.wires, calls, 0, lower.depth + 1))
            body.depth = max(body.depth, lower.depth + 1)

    def check_length(self, most: int = limits.WRITTEN_GATES) -> None:
        """Refuses an export that would write more steps than `most`."""
        lengths: dict[str, int] = {}

        def length(body: Body) -> int:
            total = 0
            for part in body.parts:
                if not isinstance(part, Call):
                    total += len(part)
                    continue
                if self._has_loops and part.times > _LONGEST_LOOP:
                    raise TooLargeError("no reader takes a loop this long", self.netlist.circuit)
                each = 1 if part.callee in self.definitions else max(1, lengths[part.callee])
                total += each * (1 if self._has_loops else part.times)
            return total

        for name, body in self.bodies.items():
            lengths[name] = length(body)
        if (total := length(self.main)) > most and self.bodies:
            size = f"the export would have {spell_count(total)} gates, past the limit of {most:,}"
            note = Note("QIR keeps every call and loop, unless it is flat")
            raise TooLargeError(size, self.netlist.circuit, [note])

    def events(self, body: Body) -> Iterator[Event]:
        def placed(body: Body, wires: tuple[int, ...]) -> list[Placed | Call]:
            return [
                part._replace(wires=tuple([wires[wire] for wire in part.wires]))
                if isinstance(part, Call)
                else Placed(part, wires)
                for part in body.parts
            ]

        def called(call: Call) -> Iterator[Event]:
            is_loop = self._has_loops and call.times > 1
            if call.callee in self.definitions:
                once: Sequence[Event] = [call._replace(times=1)]
            else:
                once = placed(self.bodies[call.callee], tuple(call.wires))
            yield from [Loop(call.times)] * is_loop
            for _ in range(1 if is_loop else call.times):
                yield from once
            yield from [Loop(0)] * is_loop

        # Calls may be nested more deeply than Python's own.
        pending: list[Iterator[Event]] = [iter(placed(body, tuple(range(body.wires))))]
        while pending:
            for event in pending[-1]:
                if type(event) is Call and (
                    event.times > 1 or event.callee not in self.definitions
                ):
                    pending.append(called(event))
                    break
                yield event
            else:
                pending.pop()


def remembered(text_of: Callable[[Placed], str]) -> Callable[[Placed], str]:
    """Spells a run once for the rounds of a loop, in bounded memory."""
    texts: dict[tuple[int, tuple[int, ...]], str] = {}
    size = 0

    def text(placed: Placed) -> str:
        nonlocal size
        if (key := (id(placed.run), placed.wires)) not in texts:
            if size > _CACHED_CHARACTERS:
                texts.clear()
                size = 0
            texts[key] = text_of(placed)
            size += len(texts[key]) + 8 * len(placed.wires)
        return texts[key]

    return text
