"""The program behind a circuit, for the exports that need narrower gates than it has."""

from __future__ import annotations

import warnings
from dataclasses import replace

from xdsl.dialects.builtin import ModuleOp

from pbp_dialect.errors import PBPWarning
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.compile import CompilePass
from pbp_passes.rewriting import units
from pbp_tools.pickling import HoldsModule


class Origin(HoldsModule):
    """A compiler that knows the basis from the start finds fewer Toffolis than a second pass."""

    def __init__(self, program: ProgramOp, compiler: CompilePass) -> None:
        self.module, self._compiler = ModuleOp([program.clone()]), compiler

    def narrowed(self, circuit: CircuitOp) -> CircuitOp:
        """The program in Toffolis, if `circuit` has wider gates and nobody has changed it."""
        from pbp_tools.targets.lowering import BASIS, needs_scratch

        if not needs_scratch(circuit):
            return circuit
        [program] = units(self.module, ProgramOp)
        with warnings.catch_warnings():
            # The first compile gave them.
            warnings.simplefilter("ignore", PBPWarning)
            if not self._compiler.compiled(program).is_structurally_equivalent(circuit):
                return circuit
            return replace(self._compiler, basis=BASIS).compiled(program)
