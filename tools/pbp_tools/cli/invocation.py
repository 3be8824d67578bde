"""One call of `pbp`: its file, read once, and its options."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import product
from typing import Any

from xdsl.dialects.builtin import ModuleOp

from pbp_dialect.errors import Note, PBPError
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.options import STRATEGIES, OptionError, Options
from pbp_passes.rewriting import units
from pbp_tools.api import Circuit, Program, compiled, parse
from pbp_tools.cli.diagnostics import Diagnostics
from pbp_tools.cli.table import Row, spell_sizes
from pbp_tools.entries import KINDS, Unit, pick
from pbp_tools.params import bind, defined


@dataclass
class Invocation:
    args: Namespace
    diagnostics: Diagnostics

    @cached_property
    def module(self) -> ModuleOp:
        """Holds `unit`, and nothing else."""
        module = parse(self.diagnostics.open(self.args.file), self.args.syntax)
        unit = pick(module, self.args.entry, *KINDS)
        unit.detach()
        values = defined(self.args.define, self.diagnostics.open)
        bind([unit] if isinstance(unit, ProgramOp) else [], values)
        return ModuleOp([unit])

    @property
    def unit(self) -> Unit:
        return pick(self.module, None, *KINDS)

    @property
    def program(self) -> Program:
        if not isinstance(unit := self.unit, ProgramOp):
            note = Note("to compare a stored circuit: pbp verify PROGRAM --circuit CIRCUIT")
            message = f"this command needs a 'pbp.program', not a '{unit.name}'"
            raise PBPError(message, unit, [note] if isinstance(unit, CircuitOp) else [])
        return Program(self.module)

    def stored_circuit(self, path: str) -> Circuit:
        """The only circuit in another file, or else the one with the name of the program."""
        module = parse(self.diagnostics.open(path), None)
        name = self.unit.sym_name
        return Circuit(module, name.data if name and units(module, CircuitOp)[1:] else None)

    @property
    def options(self) -> dict[str, Any]:
        """Those that the user gave, but for the sizes."""
        given = {option.name: getattr(self.args, option.name, None) for option in fields(Options)}
        return {name: value for name, value in given.items() if value is not None and name != "n"}

    def variants(self) -> Iterator[tuple[Row, dict[str, Any]]]:
        """For `stats`: each strategy with each budget, as the labels of a row and as options."""
        options = self.options
        usual = STRATEGIES[0] if isinstance(self.unit, ProgramOp | SpecializedOp) else None
        strategies, budgets = options.pop("strategy", [usual]), options.pop("ancillas", None)
        for strategy, budget in product(
            dict.fromkeys(strategies), dict.fromkeys(budgets or [None])
        ):
            labels: Row = {"strategy": strategy} if strategy else {}
            limit = {} if budget is None else {"ancillas": budget}
            yield labels | ({"budget": budget} if budgets else {}), options | labels | limit

    def sizes(self, n: Sequence[int] | None) -> tuple[int, ...]:
        """The sizes to work at. Only a program can take others than those that it stores."""
        unit = self.unit
        if not isinstance(unit, ProgramOp):
            stored = tuple(unit.registers.values())
            if n is not None and tuple(n) != stored:
                raise OptionError(f"-n does not match the stored sizes, {spell_sizes(stored)}")
            return stored
        if n is None and unit.stored_sizes is None:
            example = spell_sizes([8] * len(unit.registers))
            notes = [
                Note(f"give it as an option: -n {example}"),
                Note(f"or store it in an .mlir file: pbp-opt FILE -f 'pbp{{n={example}}}'"),
            ]
            raise PBPError("the number of qubits, n, is missing", unit, notes)
        return unit.resolve_sizes(n)

    def compile(self, n: Sequence[int] | None) -> Circuit:
        return circuit_of(self.unit, n=self.sizes(n), **self.options)


def circuit_of(unit: Unit, n: Sequence[int] | None = None, **options: Any) -> Circuit:
    """A stored circuit stays as it is, unless an option asks for the compiler."""
    if isinstance(unit, CircuitOp) and not options:
        module = unit.parent_op()
        assert isinstance(module, ModuleOp)
        return Circuit(module)
    return compiled(unit, n=n, **options)
