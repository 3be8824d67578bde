"""`pbp verify`."""

from __future__ import annotations

from itertools import islice

from pbp_dialect.errors import Note, PBPError, counted
from pbp_dialect.qgate import CircuitOp
from pbp_passes.options import OptionError, checked_error
from pbp_tools.api import Circuit, Program
from pbp_tools.bits import sizes_in
from pbp_tools.cli.commands import spell_terms
from pbp_tools.cli.invocation import Invocation, circuit_of
from pbp_tools.cli.progress import progress
from pbp_tools.verification import Verification

_SHOWN_TERMS = 8
_SHOWN_OUTCOMES = 100


def verify(call: Invocation) -> None:
    """prove the circuit equal to the program, or to another circuit; or else simulate both"""
    args = call.args
    with progress("compiling") as show:
        source, circuit = _sides(call)
        show("verifying")
        result = source.verify(
            circuit, seed=args.seed, progress=show, input=args.input, prove=args.prove
        )
    name = "program" if isinstance(source, Program) else "first circuit"
    if not result.ok:
        message = f"the circuit differs from the {name} on input {result.failing_input}"
        raise PBPError(message, None, _evidence(result, name))
    if result.distance is not None:
        print(f"ok: the circuit approximates the {name} {_scope(result)}\n{_distance(result)}")
        return
    if result.method == "proof":
        outcomes = " and outcome, up to a global phase" * bool(result.outcome_sequences)
        print(f"ok: proved equal to the {name} on every input{outcomes}, with clean ancillas")
        return
    print(f"ok: the circuit equals the {name} {_scope(result)}, with clean ancillas")
    if not result.exhaustive and result.no_proof:
        print(f"no proof found, because {result.no_proof}")


def _sides(call: Invocation) -> tuple[Program | Circuit, Circuit]:
    args, n = call.args, call.args.n
    if not args.circuit:
        program = call.program
        if n is None and args.input and len(sizes_in(args.input)) == len(program.registers):
            n = sizes_in(args.input)
        return program, call.compile(n)
    source = Circuit(call.module) if isinstance(call.unit, CircuitOp) else call.program
    circuit = call.stored_circuit(args.circuit)
    if n and (qubits := sum(circuit.op.registers.values())) != sum(n):
        raise OptionError(f"-n does not match the {qubits} qubits of the circuit")
    if call.options.keys() == {"error"}:
        circuit.op.error = checked_error(args.error)
        return source, circuit
    return source, circuit_of(circuit.op, **call.options) if call.options else circuit


def _distance(result: Verification) -> str:
    kind = "distance in operator norm" if result.method == "norm" else "largest distance found"
    return f"{kind}: {result.distance:.2e}, against the bound {result.bound:g}"


def _evidence(result: Verification, name: str) -> list[Note]:
    if result.failing_phase is not None:
        why = "a simulation cannot show it, but the prover's arithmetic is exact"
        return [Note(f"their phases differ by {result.failing_phase} on one path"), Note(why)]
    found = "the prover found this input, and a simulation confirms it"
    notes = [Note(found if result.method == "proof" else f"compared {_scope(result)}")]
    if result.distance is not None:
        notes.append(Note(_distance(result)))
    if outcomes := result.failing_outcomes:
        bits = outcomes[:_SHOWN_OUTCOMES] + "..." * (len(outcomes) > _SHOWN_OUTCOMES)
        notes.append(Note(f"the measurements gave {bits}"))
    expected, actual = result.expected or {}, result.actual or {}
    worst = sorted(
        sorted(expected.keys() | actual.keys()),
        key=lambda bits: -abs(expected.get(bits, 0) - actual.get(bits, 0)),
    )
    for side, state in ((name, expected), ("circuit", actual)):
        shown = {bits: state[bits] for bits in islice(filter(state.get, worst), _SHOWN_TERMS)}
        notes += [Note(f"the {side} gives {term}") for term in spell_terms(shown)]
    return notes


def _scope(result: Verification) -> str:
    """Which inputs and outcomes were compared."""
    reached = f", which reach {result.branches_reached:,} of {result.branches:,} branches"
    reached *= result.branches > 0
    if result.method == "given":
        scope = "on the given input only"
    elif result.exhaustive:
        scope = f"on every input (all {result.inputs:,})"
    elif result.method == "basis":
        inputs = counted(result.inputs, "basis input")
        scope = f"on {inputs} with their phases (superpositions would not fit){reached}"
    else:
        scope = f"on superpositions of {counted(result.inputs, 'sampled input')}{reached}"
    if result.outcome_sequences:
        sequences = counted(result.outcome_sequences, "sequence")
        scope += f", for {sequences} of outcomes, each up to a global phase"
    return scope
