"""A circuit as steps on numbered wires, the form that exporters and the simulator read."""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol, TypeAlias, cast

from xdsl.ir import Operation

from pbp_dialect import limits
from pbp_dialect.errors import PBPError, TooLargeError, spell_count
from pbp_dialect.gates import Gate
from pbp_dialect.qgate import (
    AllocOp,
    CallOp,
    CircuitOp,
    CompoundOp,
    ComputeOp,
    ConditionalOp,
    GateOp,
    LookupOp,
    MeasureOp,
    ReleaseOp,
    UncomputeOp,
)
from pbp_dialect.qgate.shortcuts import operands_of, ops_of


class WiredGate(NamedTuple):
    gate: Gate
    states: str
    wires: list[int]
    """The controls, then the targets."""
    op: Operation


class WiredMeasurement(NamedTuple):
    wire: int
    outcome: int
    op: Operation


class WiredConditional(NamedTuple):
    """A gate that is applied if the outcome with this number was 1."""

    outcome: int
    then: WiredGate


class WiredCall(NamedTuple):
    callee: str
    times: int
    wires: list[int]
    """One for each wire of the callee: its inputs, and then its ancillas."""
    first_outcome: int
    op: CallOp


class WiredLookup(NamedTuple):
    wires: list[int]
    op: LookupOp


Step: TypeAlias = WiredGate | WiredMeasurement | WiredConditional


class Extent(Protocol):
    """What a caller needs to know of a block."""

    @property
    def ancillas(self) -> int: ...
    @property
    def outcomes(self) -> int: ...


class Netlist:
    """
    The inputs are the first wires, in order. Each `qgate.alloc` adds one more. Outcomes are
    numbered from 0, in the order in which they are measured.

    A block, or a circuit with calls, shares released ancillas: it has as many as are alive at once.
    Iterating gives the steps of all calls in turn; `steps` gives the calls themselves.
    """

    def __init__(self, circuit: CircuitOp, callees: Mapping[str, Extent] | None = None) -> None:
        self.circuit = circuit
        self.registers = circuit.registers
        self.blocks: dict[str, Netlist] = {}
        """Callees first."""
        for name, block in circuit.blocks.items():
            self.blocks[name] = Netlist(block, self.blocks)
        inputs, ops = circuit.body.block.args, ops_of(circuit.body.block)
        self.inputs, self.ancillas, self.outcomes = len(inputs), 0, 0
        self._numbers = {id(value): number for number, value in enumerate(inputs)}
        self._lent: dict[Operation, tuple[list[int], int]] = {}
        """For each call, the wires for the ancillas of its block, and its first outcome."""
        self.has_calls = CallOp in map(type, ops)
        shares = self.has_calls or callees is not None
        self._number(ops if shares else [op for op in ops if op.results], callees)

    def _number(self, ops: Sequence[Operation], callees: Mapping[str, Extent] | None) -> None:
        free, known = deque[int](), callees or self.blocks

        def take() -> int:
            if free:
                return free.popleft()
            self.ancillas += 1
            return self.inputs + self.ancillas - 1

        for op in ops:
            if type(op) is AllocOp:
                self._numbers[id(op.results[0])] = take()
            elif type(op) is MeasureOp:
                self._numbers[id(op.results[0])] = self.outcomes
                self.outcomes += 1
            elif type(op) is ReleaseOp:
                free.append(self._numbers[id(op.qubit)])
            elif type(op) is CallOp:
                # While a block is compiled, those that it calls are not there yet.
                callee = known.get(op.callee.data)
                lent = [take() for _ in range(callee.ancillas if callee else 0)]
                self._lent[op] = lent, self.outcomes
                # In front, so that the next call gets the same wires.
                free.extendleft(reversed(lent))
                self.outcomes += op.times.data * callee.outcomes if callee else 0

    def steps(self) -> Iterator[Step | WiredCall]:
        return cast(Iterator[Step | WiredCall], self.whole_steps(takes_lookups=False))

    def whole_steps(self, takes_lookups: bool = True) -> Iterator[Step | WiredCall | WiredLookup]:
        """Also the look-ups, which can be counted without their gates."""
        number = self._numbers.__getitem__
        for op in ops_of(self.circuit.body.block):
            if type(op) is AllocOp or type(op) is ReleaseOp:  # for speed
                continue
            applied = op.compute if type(op) is UncomputeOp else op
            wires = list(map(number, map(id, operands_of(applied))))
            if type(applied) is GateOp or type(applied) is ComputeOp:
                yield WiredGate(applied.gate.data, applied.states.data, wires, op)
            elif type(op) is MeasureOp:
                yield WiredMeasurement(wires[0], number(id(op.outcome)), op)
            elif type(op) is ConditionalOp:
                then = WiredGate(op.gate.data, op.states.data, wires[1:], op)
                yield WiredConditional(wires[0], then)
            elif type(op) is CallOp:
                lent, first = self._lent[op]
                yield WiredCall(op.callee.data, op.times.data, wires + lent, first, op)
            elif type(op) is LookupOp and takes_lookups:
                yield WiredLookup(wires, op)
            elif isinstance(op, CompoundOp):
                raise _not_lowered(op)

    def __iter__(self) -> Iterator[Step]:
        """Refuses calls that stand for more steps than could be held. `flat` does not."""
        if self.blocks and (length := self.length()) > limits.DEFAULT_MAX_GATES:
            limit = f"the limit of {limits.DEFAULT_MAX_GATES:,}"
            size = f"written out, the circuit has {spell_count(length)} gates"
            raise TooLargeError(f"{size}, past {limit}", self.circuit)
        return self.flat()

    def length(self, block: str = "") -> int:
        """The steps of the circuit or of one of its blocks, with those of all calls."""
        return self._lengths[block]

    @cached_property
    def _lengths(self) -> dict[str, int]:
        lengths: dict[str, int] = {}
        for name, netlist in [*self.blocks.items(), ("", self)]:
            lengths[name] = sum(
                step.times * lengths.get(step.callee, 0) if type(step) is WiredCall else 1
                for step in netlist.steps()
            )
        return lengths

    def flat(self) -> Iterator[Step]:
        return cast(Iterator[Step], self.written_out(self.steps()))

    def written_out(
        self, steps: Iterator[Step | WiredCall], but: Container[Operation] = ()
    ) -> Iterator[Step | WiredCall]:
        """These steps, with those of its blocks for their calls, `but` for some."""
        bodies: dict[str, list[Step | WiredCall]] = {}

        def called(call: WiredCall) -> Iterator[Step | WiredCall]:
            outcomes = self.blocks[call.callee].outcomes
            if call.callee not in bodies:
                bodies[call.callee] = list(self.blocks[call.callee].steps())
            for round in range(call.times):
                for step in bodies[call.callee]:
                    yield placed(step, call.wires, call.first_outcome + round * outcomes)

        # Calls may be nested more deeply than Python's own.
        pending = [steps]
        while pending:
            for step in pending[-1]:
                if not isinstance(step, WiredCall) or step.op in but:
                    yield step
                elif self._lengths.get(step.callee):
                    pending.append(called(step))
                    break
            else:
                pending.pop()


def _not_lowered(op: Operation) -> PBPError:
    return PBPError(f"'{op.name}' must be lowered to gates first", op)


def placed(step: Step | WiredCall, wires: Sequence[int], first_outcome: int) -> Step | WiredCall:
    """A step of a block, as one of its caller."""
    if type(step) is WiredGate:
        return WiredGate(step.gate, step.states, [wires[wire] for wire in step.wires], step.op)
    if type(step) is WiredMeasurement:
        return WiredMeasurement(wires[step.wire], first_outcome + step.outcome, step.op)
    if type(step) is WiredConditional:
        then = step.then._replace(wires=[wires[wire] for wire in step.then.wires])
        return WiredConditional(first_outcome + step.outcome, then)
    assert type(step) is WiredCall
    return step._replace(
        wires=[wires[wire] for wire in step.wires], first_outcome=first_outcome + step.first_outcome
    )
