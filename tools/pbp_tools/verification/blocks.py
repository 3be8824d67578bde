"""
Proves a circuit with kept blocks one block at a time, with no loop written out.

A call is a *hole* in its caller, on both sides. In its place, fresh inputs take a copy of each
qubit that it reads, are swapped with those that it changes, and record that it ran. Both sides are
linear in what fills a hole, and any filling can be read off those inputs. So if they are equal with
their holes, they are equal with any block in each. That leaves to prove each block against its part
of the program, in the same way.

The compiler only hints at which call is which part. A wrong hint loses the proof, and no more.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, count
from time import process_time
from typing import Any, NamedTuple

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect import limits
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.netlist import Netlist, WiredCall
from pbp_dialect.pbp import CallOp, ConjugateOp, InvokeOp, ProgramOp
from pbp_dialect.pbp.sets import SET
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.qgate.origin import CallOrigin, place_of
from pbp_dialect.reading import Statement, Values
from pbp_dialect.states import SimulationLimitError
from pbp_tools.verification.proof import prove_equal
from pbp_tools.verification.traces import NOT, Apply, Step, Trace, forgetting, known_step, renamed
from pbp_tools.verification.unrolling import Guard, Place, Run, Unroller

_SWAP = Gate(Kind.SWAP)
_WRITTEN_ROUNDS = 100_000
_FIRST_FRESH = -(1 << 60)


class _NoProofError(Exception):
    pass


class _Part(NamedTuple):
    """A call or a loop of the program, and the call of a block that is to equal it."""

    statement: Statement
    place: Place
    rounds: int
    wires: list[int]
    """The qubits of the program for those of the call, but for its flag."""
    call: WiredCall

    @property
    def has_flag(self) -> bool:
        return len(self.call.op.operands) > len(self.wires)


class _Fresh:
    """Numbers the inputs that the program does not have, far below the flags of its arms."""

    def __init__(self) -> None:
        self._wires: dict[Hashable, int] = {}

    def wire(self, *purpose: Hashable) -> int:
        return self._wires.setdefault(purpose, _FIRST_FRESH - len(self._wires))

    def hole(self, call: WiredCall, guard: Guard, wires: Sequence[int], reads: int) -> list[Apply]:
        steps = [Apply(NOT, guard.states, [*guard.wires, self.wire(call.op)])]
        for index, wire in enumerate(wires):
            gate, states = (NOT, "1") if index < reads else (_SWAP, "")
            used = [*guard.wires, wire, self.wire(call.op, index)]
            steps.append(Apply(gate, guard.states + states, used))
        return steps

    def copy(self, wire: int, *purpose: Hashable) -> Apply:
        return Apply(NOT, "1", [wire, self.wire(*purpose, wire)])


class _Holes(Unroller):
    """Unrolls a part of the program, and leaves a hole wherever one block calls another."""

    def __init__(self, program: ProgramOp) -> None:
        super().__init__(program)
        self.fresh = _Fresh()
        self._calls: dict[str, deque[tuple[WiredCall, CallOrigin]]] = {}
        self._parts: list[_Part] = []
        self._undoing = 0
        """In the first half of a `within`, scratch ends clean only if a call meets its inverse."""

    def unrolled(self, run: Run, block: Netlist) -> tuple[list[Step], list[_Part]]:
        self._steps, self._parts, self._calls, self.steps = [], [], {}, 0
        for step in block.steps():
            if isinstance(step, WiredCall) and (origin := CallOrigin.of(step.op)):
                self._calls.setdefault(origin.place, deque()).append((step, origin))
        return self.trace(run), self._parts

    def rounds(self, statement: Statement, place: Place, count: int) -> Run:
        """So many of a loop, or the one of a call."""
        op, given, _, seen = statement
        if op.name != "scf.for":
            yield from super()._statement(statement, place)
            return
        body = op.regions[0].block
        for _ in range(count):
            self._step(op)
            yield from self._body(body, seen | {id(body.args[0]): given[0]}, place)

    def _loop(self, op: Operation, operands: list[Any], values: Values) -> Iterator[Statement]:
        counter, is_plain = op.regions[0].block.args[0], not op.results and operands[2] > 0
        if is_plain and place_of(op) in self._calls and not _is_read(counter):
            yield op, operands, 0, values
        else:
            _check_is_short(op, (operands[1] - operands[0]) // max(1, operands[2]))
            yield from super()._loop(op, operands, values)

    def _body(self, block: Block, values: Values, place: Place) -> Run:
        parent = block.parent_op()
        is_undone = isinstance(parent, ConjugateOp) and block is parent.compute.block
        self._undoing += is_undone
        yield from super()._body(block, values, place)
        self._undoing -= is_undone

    def _statement(self, statement: Statement, place: Place) -> Run:
        op, given, _, seen = statement
        is_loop = op.name == "scf.for"
        if not is_loop and not isinstance(op, CallOp | InvokeOp):
            yield from super()._statement(statement, place)
            return
        left = max(0, -((given[0] - given[1]) // given[2])) if is_loop else 1
        calls = self._calls.get(place_of(op))
        while calls and 0 < (rounds := calls[0][0].times * calls[0][1].rounds) <= left:
            call, origin = calls.popleft()
            frame = _frame(op, seen)
            wires = [wire for start, stop in origin.wires for wire in frame[start:stop]]
            if self._undoing or not _fits(call, wires, place.guard):
                break
            left -= rounds
            part = _Part((op, given, statement[2], dict(seen)), place, origin.rounds, wires, call)
            self._parts.append(part)
            reads = call.op.kept - part.has_flag
            self._steps += self.fresh.hole(call, place.guard, wires, reads)
        _check_is_short(op, left)
        if left:
            yield from self.rounds(statement, place, left)


def _check_is_short(loop: Operation, rounds: int) -> None:
    if rounds > _WRITTEN_ROUNDS:
        raise _NoProofError(f"no block stands for the rounds of the loop at {place_of(loop)}")


def _is_read(value: SSAValue) -> bool:
    """Whether the rounds of a loop with this counter may differ."""
    users = [use.operation for use in value.uses]
    return any(
        op.name not in ("arith.addi", "arith.muli") or _is_read(op.results[0]) for op in users
    )


def _frame(op: Operation, values: Values) -> list[int]:
    """The qubits of the sets of the procedure around `op`, and then its scratch there."""
    blocks: list[Block] = []
    while (block := op.parent_block()) and (parent := block.parent_op()):
        blocks.append(block)
        op = parent
    sets = [values[id(arg)] for block in blocks[::-1] for arg in block.args if arg.type == SET]
    return list(chain(*sets))


def _fits(call: WiredCall, wires: Sequence[int], guard: Guard) -> bool:
    flags = len(call.op.operands) - len(wires)
    is_distinct = len({*wires, *guard.wires}) == len(wires) + len(set(guard.wires))
    return is_distinct and flags in (0, 1) and flags <= call.op.kept


class _Prover:
    def __init__(
        self, program: ProgramOp, circuit: CircuitOp, seconds: float, show: Callable[[str], None]
    ) -> None:
        self._holes, self._main = _Holes(program), Netlist(circuit)
        self._deadline, self._seconds, self._show = process_time() + seconds, seconds, show
        self._followed: set[Hashable] = set()
        self._proved: set[Hashable] = set()

    def prove(self, sizes: Sequence[int]) -> None:
        inputs = list(range(sum(sizes)))
        pending = self._equal("the main circuit", self._main, self._holes.main(sizes), inputs, 0, 0)
        while pending:
            part = pending.pop()
            if (key := self._identity(part)) in self._followed:
                continue
            self._followed.add(key)
            guard = Guard("1", (self._holes.fresh.wire("flag"),)) if part.has_flag else Guard()
            run = self._holes.rounds(part.statement, part.place._replace(guard=guard), part.rounds)
            name = part.call.callee
            wires, reads = [*guard.wires, *part.wires], part.call.op.kept
            block = self._main.blocks[name]
            pending += self._equal(f"the block {name}", block, run, wires, reads, part.place.qubits)

    def _identity(self, part: _Part) -> Hashable:
        """Equal for calls that are sure to need the same proof."""
        op, given, split, _ = part.statement
        if op.name == "scf.for":
            return object()
        first = split if isinstance(op, CallOp) else 1
        sets = given[first:]
        index = {wire: position for position, wire in enumerate(chain[int](*sets))}
        positions = tuple(map(index.get, part.wires))
        sizes, call = tuple(map(len, sets)), part.call
        return op, *given[:first], sizes, part.place.backwards, positions, call.callee, call.op.kept

    def _equal(
        self, name: str, block: Netlist, run: Run, wires: list[int], reads: int, outer: int
    ) -> list[_Part]:
        """
        `wires` stand for the inputs of the block, of which it must keep `reads`. The program has
        `outer` qubits that may be in any state. Gives the parts that are left to prove.
        """
        self._show(f"proving {name}")
        source, parts = self._holes.unrolled(run, block)
        own = self._circuit_steps(block, {part.call.op: part for part in parts}, reads)
        numbers = {wire: index for index, wire in enumerate(wires)}
        fresh = [wire for wire in _wires(chain(source, own)) if wire <= _FIRST_FRESH]
        for wire in chain(fresh, (wire for wire in _wires(source) if 0 <= wire < outer)):
            numbers.setdefault(wire, len(numbers))
        inputs = len(numbers)
        left = _numbered(source, numbers, inputs)
        shared = {wire: wire for wire in range(len(wires))} | {
            wire: numbers[wire] for wire in fresh
        }
        right = _numbered(own, shared, inputs)
        if (key := (inputs, tuple(left), tuple(right))) not in self._proved:
            if (seconds := self._deadline - process_time()) <= 0:
                raise _NoProofError(f"its blocks take over {self._seconds:g} seconds")
            traces = Trace(inputs, left), Trace(inputs, forgetting(right))
            *_, verdict = prove_equal(*traces, [inputs], round(seconds, 1))
            if verdict.obstacle is not None:
                raise _NoProofError(f"in {name}, {verdict.obstacle}")
            self._proved.add(key)
        return parts

    def _circuit_steps(
        self, block: Netlist, holes: dict[Operation, _Part], reads: int
    ) -> list[Step]:
        fresh, first_record = self._holes.fresh, block.inputs + block.ancillas
        # If the block changed a qubit that it is to keep, the two copies would not cancel.
        copies = [fresh.copy(wire, "kept") for wire in range(reads)]
        steps, used, seen = list[Step](copies), set[int](), 0
        for step in self._main.written_out(block.steps(), holes):
            if len(steps) > limits.DEFAULT_MAX_GATES:
                raise _NoProofError("the calls whose place is not known have too many gates")
            if not isinstance(step, WiredCall):
                steps.append(known_step(step, first_record))
                continue
            used.update(_wires(steps[seen:]))
            seen, flags, operands = len(steps), holes[step.op].has_flag, len(step.op.operands)
            # The block is proved with clean ancillas, so those that it is lent must be.
            steps += [fresh.copy(w, step.op, "lent") for w in step.wires[operands:] if w in used]
            guard = Guard("1" * flags, tuple(step.wires[:flags]))
            steps += fresh.hole(step, guard, step.wires[flags:operands], step.op.kept - flags)
        return [*steps, *copies]


def _wires(steps: Iterable[Step]) -> Iterator[int]:
    return chain.from_iterable(step.wires for step in steps if isinstance(step, Apply))


def _numbered(steps: list[Step], inputs: dict[int, int], first_other: int) -> list[Step]:
    numbers, others = dict(inputs), count(first_other)

    def number(wire: int) -> int:
        if wire not in numbers:
            numbers[wire] = next(others)
        return numbers[wire]

    return [renamed(step, number) for step in steps]


def why_not_proved(
    program: ProgramOp, circuit: CircuitOp, seconds: float, show: Callable[[str], None]
) -> str | None:
    """None if the two are proved equal. The program must be free of errors at these sizes."""
    try:
        _Prover(program, circuit, seconds, show).prove(list(circuit.registers.values()))
    except _NoProofError as error:
        return str(error)
    except SimulationLimitError:
        return f"a block unfolds to over {limits.INTERPRETER_STEPS:,} steps"
    return None
