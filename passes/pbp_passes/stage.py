"""What the passes have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, ClassVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation
from xdsl.passes import ModulePass

from pbp_dialect.qgate import CircuitOp
from pbp_passes.options import Options, ReadsError, exact_basis
from pbp_passes.rewriting import circuits, units


@dataclass(frozen=True)
class Stage(ReadsError, ModulePass):
    """
    A pass. Its fields that are named like the compiler's options are checked like those. It takes
    the basis `clifford-t` for `cx`, since only `qgate-approximate` tells them apart.
    """

    def __post_init__(self) -> None:
        shared = {option.name for option in fields(Options)} & vars(self).keys()
        Options(**{name: getattr(self, name) for name in shared})
        if "basis" in shared:
            object.__setattr__(self, "basis", exact_basis(vars(self)["basis"]))


class UnitPass(Stage):
    """A pass that rewrites or replaces each program or circuit that it `takes`, by itself."""

    takes: ClassVar[tuple[type[Any], ...]]

    @abstractmethod
    def rewrite(self, unit: Any, /) -> None: ...

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for unit in [unit for kind in self.takes for unit in units(op, kind)]:
            self.rewrite(unit)


class CircuitPass(Stage):
    """A pass that rewrites each `qgate.circuit` by itself, and so each of its blocks."""

    @abstractmethod
    def rewrite(self, block: Block) -> object: ...

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for circuit in circuits(op):
            self.rewrite(circuit.body.block)


def applied(stages: Iterable[ModulePass], unit: Operation) -> CircuitOp:
    """The circuit that `stages` make of `unit`, which they use up."""
    module, ctx = ModuleOp([unit]), Context()
    for stage in stages:
        stage.apply(ctx, module)
    [circuit] = units(module, CircuitOp)
    circuit.detach()
    return circuit
