"""
Is a circuit equal to its program, or to another circuit? `verify` is the way in.

It tries a proof (`proof/`, on the traces of both sides), replays what the prover suspects, and
otherwise simulates all inputs or a sample (`comparison.py`). Kept blocks are first tried one by
one (`blocks.py`). An approximate circuit is held
against its bound (`distance.py`). `docs/proofs.md` has more.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from pbp_dialect import limits
from pbp_dialect.analysis.loops import Loops
from pbp_dialect.angles import Angle
from pbp_dialect.errors import Note, PBPError
from pbp_dialect.netlist import Netlist
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import SimulationLimitError, State
from pbp_passes.compile import collector_paused
from pbp_passes.options import OptionError
from pbp_passes.specialize import specialize
from pbp_tools.bits import read_state, spell_basis
from pbp_tools.verification.comparison import EXHAUSTIVE_QUBITS, Comparison
from pbp_tools.verification.distance import Distance
from pbp_tools.verification.references import CircuitReference, ProgramReference, Reference
from pbp_tools.verification.results import Verification
from pbp_tools.verification.traces import Trace, trace_of
from pbp_tools.verification.verdicts import Suspect

__all__ = ["Verification", "verify"]

_ROUNDING = 1e-9
_COUNTED_OUTCOMES = 1_000_000
"""Past this, the number of their sequences would take too much memory."""
_AIMING_SHARE = 1 / 8


def verify(
    source: ProgramOp | CircuitOp,
    circuit: CircuitOp,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
    input: str | Mapping[str, complex] | None = None,
    prove: bool = False,
) -> Verification:
    """Compares the two on `input` alone, if there is one. With `prove`, a sample is an error."""
    sizes, progress = list(circuit.registers.values()), progress or _silent
    state = None if input is None else read_state(input, sizes)
    if prove and state is not None:
        raise OptionError("a proof covers every input, so it takes none")
    if circuit.blocks and isinstance(source, ProgramOp) and state is None and not circuit.error:
        if isinstance(found := _by_blocks(source, circuit, progress, prove), Verification):
            return found
        if Netlist(circuit).length() > limits.DEFAULT_MAX_GATES:
            note = Note("written out, the circuit is too large to sample")
            raise PBPError(f"no proof found, because {found}", None, [note])
    reference = _reference(source, sizes)
    if bound := circuit.error + (source.error if isinstance(source, CircuitOp) else 0):
        return _approximately(Distance(reference, circuit, bound, seed, progress), state, prove)
    comparison = Comparison(reference, circuit, seed, progress)
    if state is not None:
        return comparison.on_given(state)
    is_small = sum(sizes) <= EXHAUSTIVE_QUBITS and not prove
    if is_small and (result := comparison.on_all()) is not None:
        return result
    progress("proving")
    seconds = limits.PROOF_SECONDS if prove else limits.TRIAL_PROOF_SECONDS
    if isinstance(found := _by_proof(reference, circuit, comparison, seconds), Verification):
        return found
    progress("verifying")
    try:
        result = None if is_small else comparison.on_all()
        if result is None and not prove:
            result = comparison.on_samples(_aimed(reference, circuit, seconds))
    except SimulationLimitError as error:
        if not prove:
            error.notes.append(Note(f"no proof found, because {found}"))
            raise
        result = None
    # A simulation of every input still takes only a sample of the outcomes.
    if result is None or (prove and result.ok and result.outcome_sequences):
        raise PBPError(f"no proof found, because {found}")
    return replace(result, no_proof=found)


def _by_blocks(
    program: ProgramOp, circuit: CircuitOp, progress: Callable[[str], None], prove: bool
) -> Verification | str:
    from pbp_tools.verification.blocks import why_not_proved

    sizes = program.resolve_sizes(list(circuit.registers.values()))
    with collector_paused():
        specialize(program, sizes, Loops.KEEP)  # It raises the program's errors.
        seconds = limits.PROOF_SECONDS if prove else limits.TRIAL_PROOF_SECONDS
        if (obstacle := why_not_proved(program, circuit, seconds, progress)) is not None:
            return obstacle
    measurements = min(Netlist(circuit).outcomes, _COUNTED_OUTCOMES)
    proved = Verification(True, 1 << sum(sizes), 0, 0, method="proof")
    return replace(proved, outcome_sequences=1 << measurements if measurements else 0)


def _approximately(distance: Distance, state: State | None, prove: bool) -> Verification:
    advice = Note("basis=cx gives an exact circuit, which can be proved")
    if prove and not distance.has_norm:
        raise PBPError("no proof found, because the circuit is approximate", None, [advice])
    try:
        return distance.of_all() if state is None else distance.on_given(state)
    except SimulationLimitError as error:
        error.notes.append(advice)
        raise


def _silent(_: str) -> None:
    pass


def _reference(source: ProgramOp | CircuitOp, sizes: list[int]) -> Reference:
    if isinstance(source, ProgramOp):
        return ProgramReference(source, sizes)
    if (own := sum(source.registers.values())) != sum(sizes):
        raise OptionError(f"one circuit has {own:,} input qubits, and the other {sum(sizes):,}")
    return CircuitReference(source)


def _by_proof(
    reference: Reference, circuit: CircuitOp, comparison: Comparison, seconds: float
) -> Verification | str:
    """A proof or a counterexample, or else why there is neither."""
    if seconds <= 0:
        return "no time is allowed for one"
    from pbp_tools.verification.proof import prove_equal

    sizes, obstacle, replayed = list(circuit.registers.values()), "", set[Suspect]()
    with collector_paused():
        try:
            traces = reference.trace, trace_of(Netlist(circuit))
        except SimulationLimitError:
            return f"the program unfolds to over {limits.INTERPRETER_STEPS:,} steps"
        for verdict in prove_equal(*traces, sizes, seconds):
            if verdict.obstacle is None:
                branches = reference.branches
                proved = Verification(True, 1 << sum(sizes), branches, branches, method="proof")
                return replace(proved, outcome_sequences=_sequences(traces))
            obstacle = verdict.obstacle
            try:
                for suspect in [each for each in verdict.suspects if each not in replayed]:
                    replayed.add(suspect)
                    if not (result := comparison.on_suspect(suspect)):
                        return result
            except SimulationLimitError:
                pass
            if verdict.suspects and (phase := verdict.suspects[0].phase) is not None:
                if _may_be_rounding(phase):
                    return f"the phases differ by less than {_ROUNDING:g}, which may be rounding"
                failing = spell_basis(verdict.suspects[0].basis, sizes)
                found = Verification(False, 1, reference.branches, 0, failing, method="proof")
                return replace(found, failing_phase=str(phase))
    return obstacle


def _aimed(reference: Reference, circuit: CircuitOp, seconds: float) -> Iterator[int]:
    """Inputs that reach the gates of both sides."""
    if seconds > 0:
        from pbp_tools.verification.proof import aimed_inputs

        sizes = list(circuit.registers.values())
        yield from aimed_inputs(trace_of(Netlist(circuit)), sizes, seconds * _AIMING_SHARE)
        with suppress(SimulationLimitError):
            yield from aimed_inputs(reference.trace, sizes, seconds * _AIMING_SHARE)


def _may_be_rounding(phase: Angle) -> bool:
    """No rounding gives π over a power of two, however small."""
    is_dyadic = not phase.radians and phase.pis.denominator.bit_count() == 1
    # Its multiple of π and its radians may add up to whole turns.
    return not is_dyadic and abs(math.remainder(float(phase), math.tau)) < _ROUNDING


def _sequences(traces: Iterable[Trace]) -> int:
    measurements = sum(trace.measurements for trace in traces)
    return 1 << measurements if measurements else 0
