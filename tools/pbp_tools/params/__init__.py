"""
The values of a program's parameters: from `-D`, from files and from Python.

All become exact: an integer, a fraction, or a table of them or of tables. `docs/parameters.md` has
the formats.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

from pbp_dialect.errors import Note, PBPError, suggestion
from pbp_dialect.pbp import ProgramOp
from pbp_passes.options import OptionError
from pbp_tools.frontend.source import Source
from pbp_tools.params.dimacs import Clauses
from pbp_tools.params.numbers import NotNumericError, Value, value_of
from pbp_tools.params.shapes import shaped

__all__ = ["Value", "bind", "defined"]

Opener: TypeAlias = Callable[[str], Source]


def defined(definitions: Iterable[str], opener: Opener = Source.open) -> dict[str, Value]:
    """Reads `NAME=VALUE`, `NAME=@FILE` and `@FILE`. A later one overrides an earlier."""
    values: dict[str, Value] = {}
    for definition in definitions:
        name, equals, text = map(str.strip, definition.partition("="))
        if definition.startswith("@"):
            from pbp_tools.params.documents import read_members

            values |= read_members(opener(definition[1:]))
        elif not name or not equals:
            forms = "NAME=NUMBER, NAME=[LIST], NAME=@FILE or @FILE.json"
            raise OptionError(f"-D takes {forms}, not {definition[:40]!r}")
        elif text.startswith("@"):
            values[name] = _from_file(name, text[1:], opener)
        else:
            values[name] = _exact(name, text)
    return values


def bind(programs: Sequence[ProgramOp], params: Mapping[str, object]) -> None:
    """Stores each value in the programs that declare its name. One of them must."""
    if not isinstance(params, Mapping):  # pyright: ignore[reportUnnecessaryIsInstance]
        raise OptionError(f"params must map names to values, not be a {type(params).__name__}")
    if not params:
        return
    known = list(dict.fromkeys(name for program in programs for name in program.parameters))
    for name in params:
        if name not in known:
            declared = f"the parameters are {', '.join(known)}" if known else None
            lacking = f"declare it with 'param {name};'" if programs else "only programs have any"
            notes = suggestion(str(name), known) or [Note(declared or lacking)]
            raise PBPError(f"unknown parameter '{name}'", None, notes)
    values = {name: _exact(name, given) for name, given in params.items()}
    for program in programs:
        names = [name for name in program.parameters if name in values]
        program.bind({name: shaped(values[name], program, name) for name in names})


def _exact(name: str, given: object) -> Value:
    if isinstance(given, os.PathLike):
        return _from_file(name, os.fsdecode(given), Source.open)  # pyright: ignore
    if isinstance(given, Clauses):
        return given
    try:
        return value_of(given, f"parameter '{name}'")
    except NotNumericError as error:
        raise OptionError(f"parameter '{name}': {error}", None, error.notes) from None


def _from_file(name: str, path: str, opener: Opener) -> Value:
    """The path may end in `:COLUMN`."""
    from pbp_tools.params.documents import read_value

    path, column = os.path.expanduser(path), None
    if not os.path.exists(path) and os.path.exists(stem := path.rpartition(":")[0]):
        path, column = stem, path[len(stem) + 1 :]
    if not path:
        raise OptionError(f"parameter '{name}': expected the name of a file after '@'")
    return read_value(opener(path), name, column)
