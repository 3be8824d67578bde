"""The counts of a whole algorithm, from its compiled blocks and with no circuit written out."""

from __future__ import annotations

import gc
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation

from pbp_dialect.analysis.loops import Loops
from pbp_dialect.errors import Note, PBPError, WorkError, counted
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import EnterOp, ProgramOp, SpecializedOp, WithinOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.blocks.copies import copy_of, repeats_in
from pbp_passes.blocks.outline import OutlinePass, procedure_of
from pbp_passes.compile import collector_paused
from pbp_passes.options import Options
from pbp_passes.pipeline import blocks_to_count, finding, finds_lookups
from pbp_passes.specialize import specialize
from pbp_tools.extras import require
from pbp_tools.targets.stats import Statistics
from pbp_tools.targets.tally import Tallies, Tally

_MAIN = "main"
_OPS_BETWEEN_COLLECTIONS = 100_000
_ESTIMATED = [each.name for each in fields(Statistics) if each.name not in ("qubits", "inexact")]
_KNOWN_TO_QDK = {*Kind, "cx", "cy", "cz", "ccx", "ccz"} - {Kind.OPAQUE}


@dataclass(frozen=True)
class Share:
    """What one procedure takes of a circuit, over all its calls."""

    procedure: str
    calls: int
    """The calls from other procedures."""
    gates: int
    cx: int
    toffoli: int
    t: int
    rotations: int
    t_with_callees: int
    """The other counts leave out the procedures that have a share of their own."""


class Counts:
    """What a circuit with kept blocks costs."""

    def __init__(self, main: Tally, blocks: Tallies, is_estimate: bool = False) -> None:
        self._main, self._blocks, self._is_estimate = main, blocks, is_estimate

    @staticmethod
    def of_circuit(circuit: CircuitOp) -> Counts:
        blocks = Tallies()
        return Counts(blocks.of(circuit), blocks)

    def stats(self) -> Statistics:
        exact = Statistics.of(self._main)
        if not self._is_estimate:
            return exact
        return replace(exact, inexact=dict.fromkeys(_ESTIMATED, "estimate"))

    def by_procedure(self) -> list[Share]:
        """Those with the most T gates first."""
        own: dict[str, Counter[str]] = {}
        runs = Counter({"": 1})
        for name, tally in [("", self._main), *reversed(self._blocks.items())]:
            procedure = procedure_of(name) or _MAIN
            share = own.setdefault(procedure, Counter())
            parts = [(runs[name], tally)]
            for callee, times in tally.calls.items():
                runs[callee] += (count := runs[name] * times)
                parts.append((-count, self._blocks[callee]))
                if (other := procedure_of(callee)) != procedure:
                    entered = {"calls": count, "t_with_callees": count * self._blocks[callee].t}
                    own.setdefault(other, Counter()).update(entered)
            for count, part in parts:
                stats = Statistics.of(part)
                for key in ("gates", "cx", "toffoli", "t", "rotations"):
                    share[key] += count * getattr(stats, key)
        own[_MAIN].update(calls=1, t_with_callees=self._main.t)
        keys = ("calls", "gates", "cx", "toffoli", "t", "rotations", "t_with_callees")
        shares = [Share(name, *[found[key] for key in keys]) for name, found in own.items()]
        return sorted(shares, key=lambda share: (-share.t, -share.toffoli, -share.gates))

    def to_qdk(self) -> Any:
        """The application that `qdk.qre.estimate` takes. The depth of rotations is a bound."""
        tally = self._main
        if unknown := sorted(tally.by_kind.keys() - _KNOWN_TO_QDK):
            message = f"QDK's estimator has no price for the gate '{unknown[0]}'"
            raise PBPError(message, None, [Note('count with basis="cx"')])
        counts = {
            "numQubits": tally.inputs + tally.ancillas,
            "tCount": tally.t,
            "cczCount": tally.by_kind["ccx"] + tally.by_kind["ccz"],
            "measurementCount": tally.outcomes,
            "rotationCount": tally.rotations,
            "rotationDepth": tally.rotation_depth,
        }
        logical = require("qdk.estimator").LogicalCounts(counts)
        return require("qdk.qre.application").QSharpApplication(logical)

    def __repr__(self) -> str:
        stats, sign = self.stats(), "about " * self._is_estimate
        size = f"{stats.qubits} qubits, {sign}{stats.ancillas} ancillas"
        return f"<Counts: {size}, {stats.gates:,} gates, {stats.t:,} T>"


def specialized(
    program: ProgramOp, sizes: Sequence[int], estimate: bool, options: Options
) -> tuple[SpecializedOp, int]:
    """With its loops kept or sampled, and its Time."""
    try:
        with collector_paused():
            loops = Loops.SAMPLE if estimate else Loops.KEEP
            return specialize(program, sizes, loops, keep_words=finds_lookups(options))
    except WorkError as error:
        if not estimate and any(op.name == "scf.for" for op in program.walk()):
            error.notes.append(Note("an estimate samples the rounds of long loops: --estimate"))
        raise


def has_samples(program: SpecializedOp) -> bool:
    return any(loop.sampled is not None for loop in repeats_in(program.body.block))


def _most_scratch(program: SpecializedOp) -> int:
    """On any path of calls."""
    known: dict[str, int] = {}

    def most(op: Operation) -> int:
        if type(op) is EnterOp:
            return known[op.callee.data]
        inner = [most(each) for region in op.regions for each in region.block.ops]
        return max(inner, default=0) + (op.scratch.data if type(op) is WithinOp else 0)

    for instance in program.instances():
        known[instance.sym_name.data] = most(instance)
    return known[program.main.sym_name.data]


def _outlined(program: SpecializedOp, options: Options, by_procedure: bool) -> SpecializedOp:
    module = ModuleOp([copy := copy_of(program)])
    for stage in [*finding(options), OutlinePass(by_procedure)]:
        stage.apply(Context(), module)
    return copy


def has_blocks(program: SpecializedOp, options: Options) -> bool:
    return any(repeats_in(_outlined(program, options, by_procedure=False).body.block))


def count(
    program: SpecializedOp,
    options: Options,
    by_procedure: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Counts:
    """Compiles each block, counts it and drops it."""
    blocks, garbage = Tallies(), 0
    with collector_paused():
        outlined = _outlined(program, options, by_procedure)
        for circuit, is_main in blocks_to_count(outlined, options):
            if is_main:
                main = blocks.of(circuit)
                if is_estimate := has_samples(program):
                    # Compiling drops the scratch that only other rounds would use.
                    main.ancillas = max(main.ancillas, _most_scratch(program))
                return Counts(main, blocks, is_estimate)
            blocks.add(circuit)
            if progress:
                progress(f"compiling: {counted(len(blocks), 'block')} counted")
            garbage += len(circuit.body.block.ops)
            del circuit
            if garbage > _OPS_BETWEEN_COLLECTIONS:
                gc.collect()
                garbage = 0
    raise AssertionError("the main circuit comes last")
