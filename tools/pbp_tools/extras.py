"""Imports the optional libraries when they are needed, or says what to install."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from pbp_dialect.errors import MissingExtraError as MissingExtraError
from pbp_dialect.errors import Note

_EXTRAS = {
    "qiskit": "qiskit",
    "matplotlib": "plot",
    "pylatexenc": "plot",
    "qdk": "qdk",
}
_PACKAGES = {
    "qiskit": "qiskit",
    "plot": "matplotlib pylatexenc",
    "qdk": "'qdk[qre]'",
}


def require(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        extra = _EXTRAS[package]
        note = Note(
            f"run: pip install {_PACKAGES[extra]}   (or, in a clone: pip install '.[{extra}]')"
        )
        raise MissingExtraError(
            f"this needs {package}, which is not installed", None, [note]
        ) from None
