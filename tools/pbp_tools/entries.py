"""Finds the program or circuit that the user means, in a module that may hold several."""

from __future__ import annotations

from typing import TypeAlias, TypeVar, cast

from xdsl.dialects.builtin import ModuleOp

from pbp_dialect.errors import Note, PBPError, suggestion
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.pbp.jobs import MergingOp
from pbp_dialect.qgate import CircuitOp
from pbp_passes.rewriting import units

Unit: TypeAlias = ProgramOp | SpecializedOp | MergingOp | CircuitOp
KINDS = (ProgramOp, SpecializedOp, MergingOp, CircuitOp)

_Unit = TypeVar("_Unit", bound=Unit)
_LISTED_NAMES = 10


def pick(module: ModuleOp, entry: str | None, *kinds: type[_Unit]) -> _Unit:
    """The one named `entry` or, without a name, the only one. An earlier kind hides the later."""
    groups = [cast("list[_Unit]", units(module, cast("type[ProgramOp]", kind))) for kind in kinds]
    names = [name for group in groups for unit in group if (name := _name(unit))]
    if entry is not None:
        entry = str(entry) if entry in names else str(entry).removeprefix("@")
        groups = [[unit for unit in group if _name(unit) == entry] for group in groups]
    found = next(filter(None, groups), list[_Unit]())
    if len(found) == 1:
        return found[0]

    noun = f"'{(found or kinds)[0].name}'" if found or len(kinds) == 1 else "program or circuit"
    named = "" if entry is None else f" named '{entry}'"
    notes = suggestion(entry, names) if entry is not None and not found else []
    if names and not notes and not (found and named):
        listed = ", ".join(names[:_LISTED_NAMES]) + ", ..." * (len(names) > _LISTED_NAMES)
        notes = [Note(f"choose with --entry NAME, or entry= in Python; the names are {listed}")]
    at = found[1] if found else module
    raise PBPError(f"expected one {noun}{named}, found {len(found)}", at, notes)


def _name(unit: Unit) -> str | None:
    return None if unit.sym_name is None else unit.sym_name.data
