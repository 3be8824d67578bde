"""
Checks what the lowering trusts. Each promise becomes a claim that some wires are 0 at one place: a
released ancilla itself, or copies of what a compute or a call saw, once they are taken back.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from random import Random
from typing import TypeAlias

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation, SSAValue
from xdsl.passes import ModulePass

from pbp_dialect import limits
from pbp_dialect.errors import PBPError, warn
from pbp_dialect.gates import Kind
from pbp_dialect.netlist import Netlist
from pbp_dialect.products import Product
from pbp_dialect.qgate import (
    CallOp,
    CircuitOp,
    ComputeOp,
    ConditionalOp,
    MeasureOp,
    ReleaseOp,
    UncomputeOp,
)
from pbp_dialect.states import SimulationLimitError, action_of
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.rewriting import units
from pbp_tools.bits import spell_basis
from pbp_tools.verification.traces import NOT, Apply, Claim, Measure, Step, Trace, forgetting
from pbp_tools.verification.verdicts import Suspect

_Run: TypeAlias = Iterator["_Run"]
"""The run of a block, which stops for the runs of those that it calls."""

_SAMPLES = 16
_LEAST_CHANCE = 1e-12


@dataclass(frozen=True)
class CheckPromisesPass(ModulePass):
    """
    Needs `qgate.circuit`, and leaves it as it is. Refuses one that releases a dirty ancilla, or
    has a `qgate.compute` or `qgate.call` whose promise is broken, with an input that shows it.
    Warns where it can neither prove nor refute a promise.
    """

    name = "qgate-check-promises"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for circuit in units(op, CircuitOp):
            check_promises(circuit)


def check_promises(circuit: CircuitOp) -> None:
    from pbp_tools.verification.proof import prove_claims

    sizes, trace = list(circuit.registers.values()), _Claims(Netlist(circuit)).trace()
    if not any(type(step) is Claim for step in trace.steps):
        return
    obstacle = None
    for verdict in prove_claims(trace, sizes, limits.TRIAL_PROOF_SECONDS):
        obstacle = verdict.obstacle
        _refute(trace, verdict.suspects, sizes)
    if obstacle is None:
        return
    random, measurements = Random(0), range(trace.measurements)
    is_small = trace.inputs <= _SAMPLES.bit_length() and not measurements
    drawn = (random.getrandbits(trace.inputs) for _ in range(_SAMPLES))
    samples = [
        Suspect(basis, frozenset(k for k in measurements if random.getrandbits(1)))
        for basis in (range(1 << trace.inputs) if is_small else drawn)
    ]
    if not _refute(trace, samples, sizes) or not is_small:
        warn(f"no proof of the promises found, because {obstacle}", circuit)


class _Claims:
    """Writes a circuit out. No two ancillas share a wire, or one could clean up after another."""

    def __init__(self, netlist: Netlist) -> None:
        self._netlist, self._fresh = netlist, count(netlist.inputs)
        self._steps: list[Step] = []

    def trace(self) -> Trace:
        netlist = self._netlist
        deque(netlist, maxlen=0)  # It refuses look-ups, and too many gates.
        # Calls may be nested more deeply than Python's own.
        pending = [self._run(netlist.circuit, range(netlist.inputs))]
        while pending:
            if (called := next(pending[-1], None)) is None:
                pending.pop()
            else:
                pending.append(called)
        return Trace(netlist.inputs, forgetting(self._steps))

    def _run(self, circuit: CircuitOp, inputs: Sequence[int]) -> _Run:
        steps, block = self._steps, circuit.body.block
        numbers = dict[SSAValue, int](zip(block.args, inputs, strict=True))
        copies: dict[Operation, list[Apply]] = {}
        for op in block.ops:
            gate = gate_of(op)
            wires = [numbers[value] for value in (gate or op).operands]
            if isinstance(op, UncomputeOp):
                self._take_back(copies.pop(op.compute), op)
            if gate is not None:
                steps.append(step := Apply(gate.gate.data, gate.states.data, wires))
                if isinstance(op, ComputeOp):
                    steps += copies.setdefault(op, list(_copies(step, self._fresh)))
            elif isinstance(op, ConditionalOp):
                steps.append(Apply(op.gate.data, "1" + op.states.data, wires))
            elif isinstance(op, CallOp):
                yield from self._rounds(op, wires)
            elif isinstance(op, ReleaseOp):
                steps.append(Claim(wires[0], op))
            else:
                numbers[op.results[0]] = new = next(self._fresh)
                steps += [Measure(wires[0], new)] if isinstance(op, MeasureOp) else []

    def _rounds(self, call: CallOp, wires: Sequence[int]) -> _Run:
        name = call.callee.data
        for _ in range(call.times.data if self._netlist.length(name) else 0):
            copies = [Apply(NOT, "1", [wire, next(self._fresh)]) for wire in wires[: call.kept]]
            self._steps += copies
            yield self._run(self._netlist.blocks[name].circuit, wires)
            self._take_back(copies, call)

    def _take_back(self, copies: list[Apply], op: Operation) -> None:
        # Backwards, since each copy of a control reads the one before it.
        for copy in reversed(copies):
            self._steps += [copy, Claim(copy.wires[-1], op)]


def _copies(compute: Apply, fresh: Iterator[int]) -> Iterator[Apply]:
    """Whether the controls hold so far, and the targets where they must stay as they are."""
    holds: list[list[int]] = [[]]
    for state, wire in zip(compute.states, compute.wires, strict=False):
        before = holds[-1]
        holds.append([next(fresh)])
        yield Apply(NOT, "1" * len(before) + state, [*before, wire, *holds[-1]])
    where = holds[-1] if compute.gate.kind is Kind.SWAP else holds[-2:][0]
    for target in compute.wires[len(compute.states) :]:
        yield Apply(NOT, "1" * (len(where) + 1), [*where, target, next(fresh)])


def _refute(trace: Trace, suspects: Sequence[Suspect], sizes: Sequence[int]) -> bool:
    """Raises the first promise that a simulation breaks. False if one could not be run."""
    try:
        for suspect in suspects:
            if (op := _broken(trace, suspect)) is None:
                continue
            what = "an ancilla is released dirty"
            if isinstance(op, UncomputeOp):
                what = "the qubits of a compute have changed at its uncompute"
            elif isinstance(op, CallOp):
                what = "a block changes a qubit that its call promises to keep"
            raise PBPError(f"{what}, on input {spell_basis(suspect.basis, sizes)}", op)
    except SimulationLimitError:
        return False
    return True


def _broken(trace: Trace, suspect: Suspect) -> Operation | None:
    state, numbers = Product.of({suspect.basis: 1}), count()
    for step in trace.steps:
        if isinstance(step, Apply):
            if step.gate.kind is Kind.OPAQUE:
                raise SimulationLimitError(step.gate.no_matrix())
            state.apply(action_of(step.gate), step.states, step.wires)
        elif isinstance(step, Measure):
            if state.measure(step.wire, next(numbers) in suspect.ones)[0]:
                state.apply(action_of(NOT), "", [step.record])
        elif isinstance(step, Claim):
            outcome, chance = state.copy().measure(step.wire, 1)
            if outcome and chance > _LEAST_CHANCE:
                return step.op
            state.measure(step.wire, 0)
    return None
