from __future__ import annotations

import gc
from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.rewriter import Rewriter

from pbp_dialect import limits
from pbp_dialect.netlist import Netlist
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.ancillas import ReuseAncillasPass
from pbp_passes.cancel import CancelPass, OptimizePass
from pbp_passes.check import CheckPass
from pbp_passes.merge import MergePass
from pbp_passes.merge.size import check_size
from pbp_passes.options import BASES, check_choice
from pbp_passes.rewriting import units
from pbp_passes.simplify import SimplifyPass
from pbp_passes.specialize import SpecializePass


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
class CompilePass(ModulePass):
    """
    Needs `pbp.program`, and sizes in `n` or stored. Leaves `qgate.circuit` and no `pbp` op. It is
    the pipeline of the other passes. Circuits beside a program are left alone; in a module without
    programs, they are optimised and lowered.
    """

    name = "pbp-compile"

    n: tuple[int, ...] | None = None
    strategy: str = "merge"
    permute: str = "auto"
    basis: str = "native"
    optimize: bool = True
    max_gates: int = limits.DEFAULT_MAX_GATES

    def __post_init__(self) -> None:
        check_choice("basis", self.basis, BASES)
        self.stages()

    def stages(self) -> list[ModulePass]:
        stages: list[ModulePass] = [CheckPass(), SpecializePass(self.n)]
        # The baselines are there to be compared with, so they get the program as it is written.
        if self.optimize and self.strategy == "merge":
            stages.append(SimplifyPass())
        stages.append(MergePass(self.strategy, self.permute, self.max_gates))
        if self.optimize:
            stages.append(OptimizePass())
        # Shared ancillas would put the arms of `in-width` one after the other again.
        reuse = [ReuseAncillasPass()] if self.strategy != "in-width" else []
        if self.basis == "native":
            return [*stages, *reuse]

        from pbp_passes.fuse import FusePass
        from pbp_passes.lower import LowerPass

        lower = LowerPass(self.basis, self.max_gates)
        if not self.optimize:
            return [*stages, lower, *reuse]
        # Merged rotations may be Clifford+T gates that need their names again.
        return [*stages, FusePass(self.basis), lower, CancelPass(keep_sparse=True), lower, *reuse]

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        programs = [*units(op, ProgramOp), *units(op, SpecializedOp)]
        with collector_paused():
            if not programs:
                self._run(ctx, op)
            for program in programs:
                # On its own, so that other circuits stay as they are, and so does all on an error.
                scratch = ModuleOp([program.clone()])
                self._run(ctx, scratch)
                [circuit] = units(scratch, CircuitOp)
                circuit.detach()
                Rewriter.replace_op(program, circuit)

    def _run(self, ctx: Context, module: ModuleOp) -> None:
        for stage in self.stages():
            stage.apply(ctx, module)
        for circuit in units(module, CircuitOp) if self.basis != "native" else ():
            check_size(sum(1 for _ in Netlist(circuit)), self.max_gates, circuit)
