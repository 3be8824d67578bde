"""Follows `use`, and says which declaration a name means in each file."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, NoReturn

from xdsl.utils.lexer import Location

from pbp_dialect import limits
from pbp_dialect.errors import Note, PBPError, suggestion
from pbp_tools.frontend import tree
from pbp_tools.frontend.grammar import parse_file
from pbp_tools.frontend.source import Source

LIBRARIES = os.path.join(os.path.dirname(os.path.dirname(__file__)), "libraries")
_parse_library = lru_cache(maxsize=16)(parse_file)
"""A script may load many programs that use the same library."""


class _Meaning(NamedTuple):
    """The nearest declarations of a name. It is an error to use a name that has several."""

    distance: int
    symbols: dict[str, Location]


class Unit:
    """One file. A declaration hides those of the same name that are more `use`s away."""

    def __init__(
        self, source: Source, file: tree.File, zero_based: bool, prefix: str, used: list[Unit]
    ) -> None:
        self.source, self.file, self.zero_based, self.prefix = source, file, zero_based, prefix
        procedures = [(p.name, prefix + p.name.text) for p in file.procedures]
        self._taken = {name.text for name, _ in procedures}
        constants = [(c.name, self.constant_symbol(c.name.text)) for c in file.constants]
        self.procedures = self._names("procedure", procedures, (u.procedures for u in used))
        self.constants = self._names("name", constants, (u.constants for u in used))

    def constant_symbol(self, name: str) -> str:
        """A constant and a procedure may share a name, but not a symbol."""
        return f"{self.prefix}{'value.' * (name in self._taken)}{name}"

    def procedure(self, name: tree.Name) -> str:
        """Its symbol."""
        if name.text not in self.procedures:
            notes = suggestion(name.text, self.procedures) or _library_with(name.text)
            self._fail(f"unknown procedure '{name.text}'", name, notes)
        return self._symbol(name, self.procedures[name.text])

    def constant(self, name: tree.Name) -> str | None:
        return (
            self._symbol(name, self.constants[name.text]) if name.text in self.constants else None
        )

    def _symbol(self, name: tree.Name, meaning: _Meaning) -> str:
        if len(meaning.symbols) > 1:
            notes = [Note("it is declared here", at) for at in meaning.symbols.values()]
            self._fail(f"several used files declare '{name.text}'", name, notes)
        return next(iter(meaning.symbols))

    def _names(
        self, what: str, own: list[tuple[tree.Name, str]], used: Iterable[dict[str, _Meaning]]
    ) -> dict[str, _Meaning]:
        names: dict[str, _Meaning] = {}
        for name, symbol in own:
            if name.text in names:
                first = Note("it is first declared here", *names[name.text].symbols.values())
                self._fail(f"the {what} '{name.text}' is declared twice", name, [first])
            names[name.text] = _Meaning(0, {symbol: self.source.location(name.at)})
        for theirs in used:
            for text, (distance, symbols) in theirs.items():
                known = names.get(text)
                if text.startswith("_") or (known and known.distance <= distance):
                    continue
                equals = known.symbols if known and known.distance == distance + 1 else {}
                names[text] = _Meaning(distance + 1, equals | symbols)
        return names

    def _fail(self, message: str, name: tree.Name, notes: list[Note]) -> NoReturn:
        raise PBPError(message, self.source.location(name.at), notes)


def link(source: Source, zero_based: bool) -> list[Unit]:
    """The file and all that it uses, each once, and each after those that it uses."""
    units: dict[str, Unit] = {}
    opened: dict[str, str] = {}
    prefixes = {"value."}

    def load(source: Source, zero_based: bool, prefix: str) -> Unit:
        identity, is_shipped = os.path.realpath(source.name), source.name.startswith(LIBRARIES)
        file = _parse_library(source) if is_shipped else parse_file(source)
        opened[identity] = os.path.basename(source.name)
        used = [follow(use, source, zero_based) for use in file.uses]
        del opened[identity]
        units[identity] = Unit(source, file, zero_based, prefix, used)
        return units[identity]

    def follow(use: tree.Use, user: Source, zero_based: bool) -> Unit:
        at = user.location(use.name.at)
        path = _path_of(use, user, at)
        identity = os.path.realpath(path)
        if identity in opened:
            names = [*list(opened.values())[list(opened).index(identity) :], opened[identity]]
            raise PBPError(f"a cycle of 'use': {' -> '.join(names)}", at)
        if len(opened) > limits.NESTING:
            raise PBPError(f"'use' is nested deeper than the limit of {limits.NESTING}", at)
        if identity in units:
            return units[identity]
        stem, extension = os.path.splitext(os.path.basename(path))
        prefix = f"{stem.replace('.', '_')}."
        while prefix in prefixes:
            prefix = f"{prefix[:-1]}_."
        prefixes.add(prefix)
        zero_based = {".foq": True, ".pbp": False}.get(extension.lower(), zero_based)
        try:
            return load(Source.open(path), zero_based, prefix)
        except PBPError as error:
            if error.location is None:
                error.location = at
            elif len(error.notes) < 8:
                error.notes.append(Note(f"in {use.name.text}, used here", at))
            raise

    load(source, zero_based, "")
    return list(units.values())


def _shipped() -> dict[str, str]:
    files = [name for name in sorted(os.listdir(LIBRARIES)) if name.endswith(".pbp")]
    return {name.removesuffix(".pbp"): os.path.join(LIBRARIES, name) for name in files}


def _library_with(procedure: str) -> list[Note]:
    return [
        Note(f"the library {name} has it: write 'use {name};' first")
        for name, path in _shipped().items()
        for declared in _parse_library(Source.open(path)).procedures
        if declared.name.text == procedure and not procedure.startswith("_")
    ]


def _path_of(use: tree.Use, user: Source, at: Location) -> str:
    name = use.name.text
    if use.is_shipped:
        if name not in (shipped := _shipped()):
            note = Note(f'the libraries are {", ".join(shipped)}; a file is used as "{name}.pbp"')
            raise PBPError(f"unknown library '{name}'", at, [note])
        return shipped[name]
    path = os.path.join(os.path.dirname(user.name), name)
    if not os.path.isfile(path) or path == "-":
        raise PBPError(f"cannot read {path}: there is no such file", at)
    return path
