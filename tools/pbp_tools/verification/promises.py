"""
Checks what the lowering trusts. Each promise becomes a claim that some wires are 0 at one place: a
released ancilla itself, or copies of what a compute saw, once its uncompute has taken them back.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from random import Random

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.passes import ModulePass

from pbp_dialect import limits
from pbp_dialect.errors import PBPError, warn
from pbp_dialect.gates import Kind
from pbp_dialect.netlist import Netlist, WiredGate
from pbp_dialect.products import Product
from pbp_dialect.qgate import AllocOp, CircuitOp, ComputeOp, ReleaseOp, UncomputeOp
from pbp_dialect.states import SimulationLimitError, action_of
from pbp_passes.rewriting import units
from pbp_tools.bits import spell_basis
from pbp_tools.verification.traces import (
    NOT,
    Apply,
    Claim,
    Measure,
    Step,
    Trace,
    forgetting,
    step_of,
)
from pbp_tools.verification.verdicts import Suspect

_SAMPLES = 16
_LEAST_CHANCE = 1e-12


@dataclass(frozen=True)
class CheckPromisesPass(ModulePass):
    """
    Needs `qgate.circuit`, and leaves it as it is. Refuses one that releases a dirty ancilla, or
    has a `qgate.compute` whose promise is broken, with an input that shows it. Warns where it can
    neither prove nor refute a promise.
    """

    name = "qgate-check-promises"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for circuit in units(op, CircuitOp):
            check_promises(circuit)


def check_promises(circuit: CircuitOp) -> None:
    from pbp_tools.verification.proof import prove_claims

    sizes, trace = list(circuit.registers.values()), _with_claims(Netlist(circuit))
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


def _with_claims(netlist: Netlist) -> Trace:
    first_record = netlist.inputs + netlist.ancillas
    fresh = count(first_record + netlist.outcomes)
    steps: list[Step] = []
    copies: dict[Operation, list[Apply]] = {}
    for wired in netlist:
        step = step_of(wired, first_record)
        if isinstance(wired, WiredGate) and isinstance(op := wired.op, UncomputeOp):
            # Backwards, since each copy of a control reads the one before it.
            for copy in reversed(copies.pop(op.compute)):
                steps += [copy, Claim(copy.wires[-1], op)]
        steps.append(step)
        if isinstance(wired, WiredGate) and isinstance(wired.op, ComputeOp):
            steps += copies.setdefault(wired.op, list(_copies(wired, fresh)))
    # An ancilla is not touched after its release.
    steps += [Claim(*pair) for pair in enumerate(_releases(netlist), netlist.inputs)]
    return Trace(netlist.inputs, forgetting(steps))


def _copies(compute: WiredGate, fresh: Iterator[int]) -> Iterator[Apply]:
    """Whether the controls hold so far, and the targets where they must stay as they are."""
    holds: list[list[int]] = [[]]
    for state, wire in zip(compute.states, compute.wires, strict=False):
        before = holds[-1]
        holds.append([next(fresh)])
        yield Apply(NOT, "1" * len(before) + state, [*before, wire, *holds[-1]])
    where = holds[-1] if compute.gate.kind is Kind.SWAP else holds[-2:][0]
    for target in compute.wires[len(compute.states) :]:
        yield Apply(NOT, "1" * (len(where) + 1), [*where, target, next(fresh)])


def _releases(netlist: Netlist) -> list[Operation]:
    """For each ancilla. With calls, ancillas share wires, and the circuit stands for them all."""
    ops = list(netlist.circuit.body.ops)
    if netlist.has_calls:
        return [netlist.circuit] * netlist.ancillas
    ends = {op.qubit: op for op in ops if isinstance(op, ReleaseOp)}
    return [ends[op.qubit] for op in ops if isinstance(op, AllocOp)]


def _refute(trace: Trace, suspects: Sequence[Suspect], sizes: Sequence[int]) -> bool:
    """Raises the first promise that a simulation breaks. False if one could not be run."""
    try:
        for suspect in suspects:
            if (op := _broken(trace, suspect)) is None:
                continue
            what = "an ancilla is released dirty"
            if isinstance(op, UncomputeOp):
                what = "the qubits of a compute have changed at its uncompute"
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
