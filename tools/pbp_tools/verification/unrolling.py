"""
A program as a trace, read from its source ops as the interpreter reads them.

Each arm of a `qcase` is a thread, whose gates are controlled by its guard. Guards exclude each
other, so threads commute, and any order of them is right. Threads that wait for one call on the
same qubits get one run of it, under the sum of their guards. That keeps the trace polynomial.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple, TypeAlias

from xdsl.ir import Block, Operation

from pbp_dialect.analysis.call_graph import CallGraph
from pbp_dialect.denotation import number
from pbp_dialect.errors import PBPError
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.pbp import (
    CallOp,
    ConjugateOp,
    GateOp,
    InvokeOp,
    ProgramOp,
    QcaseAsOp,
    QcaseOp,
    XorOp,
)
from pbp_dialect.reading import Reader, Statement, Values, callee_of, flipped
from pbp_tools.verification.traces import NOT, Apply, Step, Trace

Run: TypeAlias = Iterator["list[Run] | _Waiting"]
"""A thread, which stops for the threads of its arms, and for calls."""

_DIRECT_CONTROLS = 2
"""A longer guard gets a wire of its own, so that it is worked out once."""


class Call(NamedTuple):
    procedure: str
    arguments: tuple[Hashable, ...]
    sets: tuple[tuple[int, ...], ...]
    backwards: bool


class Guard(NamedTuple):
    states: str = ""
    wires: tuple[int, ...] = ()

    def then(self, states: str, wires: Sequence[int]) -> Guard:
        return Guard(self.states + states, (*self.wires, *wires))


class Place(NamedTuple):
    guard: Guard
    qubits: int
    """The inputs, and the scratch in use. Threads share scratch, each under its own guard."""
    backwards: bool
    urgency: int = 0
    """How many urgent calls are under way."""


class _Waiting(NamedTuple):
    call: Call
    place: Place


@dataclass
class _Thread:
    run: Run
    waiters: list[_Thread]
    awaited: int = 0


def unrolled(program: ProgramOp, sizes: Sequence[int]) -> Trace:
    """The program must be free of errors at these sizes."""
    unroller = Unroller(program)
    return Trace(sum(sizes), unroller.trace(unroller.main(sizes)))


def sets_of(sizes: Iterable[int], first: int = 0) -> tuple[tuple[int, ...], ...]:
    return tuple(tuple(range(*ends)) for ends in pairwise(accumulate(sizes, initial=first)))


def _urgent_calls(graph: CallGraph) -> Iterator[CallOp]:
    """The calls of helpers in sequence with a recursive call, which would hold a thread back."""
    for name, calls in graph.calls.items():
        recursive = [c for c in calls if graph.family[c.callee_name] == graph.family[name]]
        forks = [dict(_forks_around(call)) for call in recursive]
        for call in calls:
            own = dict(_forks_around(call)) if recursive and call not in recursive else None
            if own is not None and any(
                all(other.get(fork, arm) is arm for fork, arm in own.items()) for other in forks
            ):
                yield call


def _forks_around(op: Operation) -> Iterator[tuple[Operation, Block]]:
    while (block := op.parent_block()) and (parent := block.parent_op()):
        if isinstance(op := parent, QcaseOp) or op.name == "scf.if":
            yield op, block


class Unroller(Reader):
    def __init__(self, program: ProgramOp) -> None:
        super().__init__(program)
        graph = CallGraph(program)
        self._family, self._urgent = graph.family, set(map(id, _urgent_calls(graph)))
        self._steps: list[Step] = []
        self._gates: dict[Hashable, Gate] = {}
        self._flags = count(-1, -1)

    def main(self, sizes: Sequence[int]) -> Run:
        block = self._program.main.body.block
        values: Values = dict(zip(map(id, block.args), sets_of(sizes), strict=True))
        return self._body(block, values, Place(Guard(), sum(sizes), False))

    def called(self, call: Call, callers: Sequence[Place]) -> Run:
        block = self._procedures[call.procedure].body.block
        values: Values = dict(zip(map(id, block.args), call.arguments + call.sets, strict=True))
        qubits = max(caller.qubits for caller in callers)
        place = Place(Guard(), qubits, call.backwards, callers[0].urgency)
        return self._guarded(block, values, [caller.guard for caller in callers], place)

    def trace(self, first: Run) -> list[Step]:
        ready = [_Thread(first, [])]
        waiting: dict[Call, list[tuple[_Thread, Place]]] = {}
        queue: list[tuple[int, int, int, int, Call]] = []
        tickets = count()
        while ready or queue:
            if not ready:
                threads, places = zip(*waiting.pop(call := heappop(queue)[-1]), strict=True)
                ready.append(_Thread(self.called(call, places), list(threads)))
            thread = ready.pop()
            request = next(thread.run, None)
            if request is None:
                for waiter in thread.waiters:
                    waiter.awaited -= 1
                    ready += [] if waiter.awaited else [waiter]
            elif isinstance(request, _Waiting):
                call, thread.awaited = request.call, 1
                if call not in waiting:
                    # Larger calls, and callers, go first, since they may lead to the others.
                    size, family = sum(map(len, call.sets)), self._family[call.procedure]
                    heappush(queue, (-request.place.urgency, -size, -family, next(tickets), call))
                waiting.setdefault(call, []).append((thread, request.place))
            else:
                thread.awaited = len(request)
                ready += [_Thread(run, [thread]) for run in reversed(request)] or [thread]
        return self._steps

    def _emit(self, gate: Gate, guard: Guard, states: str, wires: Sequence[int]) -> None:
        self._steps.append(Apply(gate, guard.states + states, (*guard.wires, *wires)))

    def _guarded(self, block: Block, values: Values, guards: list[Guard], place: Place) -> Run:
        """Runs the block where an odd number of the guards hold."""
        values = dict(values)
        if len(guards) == 1 and len(guards[0].wires) <= _DIRECT_CONTROLS:
            yield from self._body(block, values, place._replace(guard=guards[0]))
            return
        flag = next(self._flags)
        marks = [Apply(NOT, guard.states, (*guard.wires, flag)) for guard in guards]
        self._steps += marks
        yield from self._body(block, values, place._replace(guard=Guard("1", (flag,))))
        self._steps += marks

    def _body(self, block: Block, values: Values, place: Place) -> Run:
        for statement in self._in_order(block, values, place.backwards):
            yield from self._statement(statement, place)

    def _statement(self, statement: Statement, place: Place) -> Run:
        op, given, split, seen = statement
        self._step(op)
        match op:
            case GateOp():
                gate = self._exact_gate(op, given[split:], place.backwards)
                self._emit(gate, place.guard, op.states.data, given[:split])
            case XorOp():
                for qubit in flipped(*given):
                    self._emit(NOT, place.guard, "", [qubit])
            case QcaseOp():
                yield self._threads(op, given, seen, place)
            case QcaseAsOp():
                words = range(2 ** len(given[0]))
                yield [self._arm_as(op, given[0], word, seen, place) for word in words]
            case ConjugateOp():
                yield from self._conjugation(op, given, seen, place)
            case _:
                assert isinstance(op, CallOp | InvokeOp)
                (name, arguments), sets = callee_of(op, given, split)
                if self._procedures[name].runs_on(list(map(len, sets))):
                    backwards = place.backwards != (op.inverse is not None)
                    call = Call(name, tuple(arguments), tuple(sets), backwards)
                    urgency = place.urgency + (id(op) in self._urgent)
                    yield _Waiting(call, place._replace(urgency=urgency))

    def _exact_gate(self, op: GateOp, numbers: list[Any], backwards: bool) -> Gate:
        key = (id(op), backwards, *numbers)
        if key not in self._gates:
            gate = op.gate_at(*map(number, numbers))
            if gate.kind is Kind.OPAQUE:
                raise PBPError(f"{gate.no_matrix()}, so the program cannot be run", op)
            self._gates[key] = gate.inverse() if backwards else gate
        return self._gates[key]

    def _threads(self, op: QcaseOp, qubits: list[int], values: Values, place: Place) -> list[Run]:
        guards: dict[Block, list[Guard]] = {}
        arms = self._arms(op)
        written = [place.guard.then(label, qubits) for label in arms if label != "_"]
        for label, arm in arms.items():
            own = [place.guard, *written] if label == "_" else [place.guard.then(label, qubits)]
            guards.setdefault(arm, []).extend(own)
        return [self._guarded(arm, values, own, place) for arm, own in guards.items() if arm.ops]

    def _arm_as(
        self, op: QcaseAsOp, qubits: Sequence[int], word: int, values: Values, place: Place
    ) -> Run:
        label = format(word, f"0{len(qubits)}b") if qubits else ""
        body, guard = op.body.block, place.guard.then(label, qubits)
        yield from self._guarded(body, values | {id(body.args[0]): word}, [guard], place)

    def _conjugation(self, op: Operation, sizes: list[int], values: Values, place: Place) -> Run:
        sets, (compute, action) = sets_of(sizes, place.qubits), (r.block for r in op.regions)
        for block, backwards in ((compute, False), (action, place.backwards), (compute, True)):
            values.update(zip(map(id, block.args), sets, strict=True))
            inner = place._replace(qubits=place.qubits + sum(sizes), backwards=backwards)
            yield from self._body(block, values, inner)
