"""Parameters in files: JSON is read here, rows and columns in `sheets`, and CNF in `dimacs`."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any, cast

from pbp_dialect.errors import Note, PBPError, suggestion
from pbp_tools.frontend.source import Source
from pbp_tools.params.dimacs import is_dimacs, read_dimacs
from pbp_tools.params.numbers import NotNumericError, Value, value_of
from pbp_tools.params.sheets import read_sheet


def read_value(source: Source, name: str, column: str | None) -> Value:
    """The value for the parameter `name`. `column` picks a column, or a member of an object."""
    _check_text(source)
    if is_dimacs(source):
        if column is not None:
            raise PBPError(f"{source.name} is a formula, so it has no column '{column}'")
        return read_dimacs(source)
    if not source.name.lower().endswith(".json") and not source.text.lstrip().startswith("{"):
        if source.text.lstrip().startswith("[") and source.text.rstrip().endswith("]"):
            return _value(source, name, source.text)
        return read_sheet(source, name, column)
    document = _json(source)
    if isinstance(document, dict):
        members = cast("dict[str, Any]", document)
        key = column or (next(iter(members)) if len(members) == 1 else name)
        if key not in members:
            choice = Note(f"choose a member, as in {name}=@{source.name}:MEMBER")
            notes = suggestion(key, members) or [choice]
            raise PBPError(f"{source.name} has no member '{key}'", None, notes)
        return _value(source, name, members[key])
    if column is not None:
        raise PBPError(f"{source.name} is no JSON object, so it has no member '{column}'")
    return _value(source, name, document)


def read_members(source: Source) -> dict[str, Value]:
    _check_text(source)
    if not source.text.lstrip().startswith("{"):
        note = Note(f"to give one parameter its value, write NAME=@{source.name}")
        raise PBPError(f"{source.name} is no JSON object of names and values", None, [note])
    return {name: _value(source, name, given) for name, given in _json(source).items()}


def _check_text(source: Source) -> None:
    if "\0" in source.text:
        note = Note("save a workbook as CSV, and give an array as params={...} in Python")
        if is_dimacs(source) or source.name.lower().endswith((".gz", ".xz", ".bz2", ".zip")):
            note = Note("unpack it first")
        raise PBPError(f"{source.name} is not a text file", None, [note])
    if not source.text.strip():
        raise PBPError(f"{source.name} is empty")


def _json(source: Source) -> Any:
    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                raise PBPError(f"{source.name} has the member '{key}' twice")
        return dict(pairs)

    try:
        # Numbers stay text, since a float would round them.
        numbers: dict[str, Any] = dict.fromkeys(["parse_int", "parse_float", "parse_constant"], str)
        return json.loads(source.text, object_pairs_hook=members, **numbers)
    except json.JSONDecodeError as error:
        at, before = source.location(error.pos), source.text[: error.pos].rstrip()
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")
        if source.text.startswith(("//", "/*", "#"), error.pos):
            cause = "it has no comments"
        elif source.text.startswith("```", error.pos):
            cause = "remove the code fence"
        elif source.text.startswith(("]", "}"), error.pos) and before.endswith(","):
            cause = "no comma may follow the last item"
        raise PBPError(f"this is not JSON: {cause}", at) from None
    except RecursionError:
        raise PBPError(f"{source.name} is nested too deeply") from None


def _value(source: Source, name: str, given: object) -> Value:
    where = f"parameter '{name}' in {source.name}"
    try:
        return value_of(given, where)
    except NotNumericError as error:
        raise PBPError(f"{where}: {error}", None, error.notes) from None
