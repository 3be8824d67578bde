from __future__ import annotations

import gc
from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, StringAttr
from xdsl.passes import ModulePass
from xdsl.rewriter import Rewriter
from xdsl.utils.arg_spec import parse_spec
from xdsl.utils.exceptions import ArgSpecParseError

from pbp_dialect.errors import PBPError
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.pbp.jobs import MergingOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.lookups import LowerLookupsPass
from pbp_passes.options import Options
from pbp_passes.pipeline import Unit, stages
from pbp_passes.rewriting import units
from pbp_passes.stage import applied

_RECORD = "qgate.options"
"""The options that stay with a circuit, so that an export which lowers it further obeys them."""


@contextmanager
def collector_paused() -> Generator[None]:
    """Python's cycle collector would scan the growing IR again and again, to free nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@dataclass(frozen=True)
class CompilePass(Options, ModulePass):
    """
    Needs `pbp.program`, and sizes in `n` or stored. Leaves `qgate.circuit` and no `pbp` op. It is
    the pipeline of the other passes. Circuits beside a program are left alone; in a module without
    programs, they are optimised and lowered.
    """

    name = "pbp-compile"

    def stages(self) -> list[ModulePass]:
        return stages(self)

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        programs = [*units(op, ProgramOp), *units(op, SpecializedOp), *units(op, MergingOp)]
        for unit in programs or units(op, CircuitOp):
            Rewriter.replace_op(unit, self.compiled(unit))

    def compiled(self, unit: Unit) -> CircuitOp:
        """Works on a copy, so that `unit` stays as it is, after an error too."""
        with collector_paused():
            circuit = applied(self.stages(), unit.clone())
        self._record(circuit)
        return circuit

    def to_count(self, unit: Unit) -> CircuitOp:
        """With the counts of `compiled`, but its look-ups stay one op each, however large."""
        with collector_paused():
            stages = [stage for stage in self.stages() if type(stage) is not LowerLookupsPass]
            return applied(stages, unit.clone())

    def _record(self, circuit: CircuitOp) -> None:
        """Writes the options that differ from their defaults, as in `pbp-compile{ancillas=4}`."""
        # These show in the gates themselves. Every other option is recorded, a new one too.
        record = replace(self, n=None, permute=Options.permute, basis=Options.basis)
        circuit.attributes.pop(_RECORD, None)
        if record != type(self)():
            circuit.attributes[_RECORD] = StringAttr(str(record.spec()))


def recorded_options(circuit: CircuitOp) -> dict[str, object]:
    """Those that `CompilePass` has left on a circuit, as keywords of `Options`."""
    if (text := circuit.attributes.get(_RECORD)) is None:
        return {}
    try:
        record = CompilePass.from_spec(parse_spec(text.data if type(text) is StringAttr else ""))
    except (ValueError, ArgSpecParseError):
        example = "pbp-compile{ancillas=4}"
        raise PBPError(f"'{_RECORD}' must hold options, as in \"{example}\"", circuit) from None
    values = {option: getattr(record, option.name) for option in fields(Options)}
    return {option.name: value for option, value in values.items() if value != option.default}
