"""The options of the passes, and their checks."""

from __future__ import annotations

from collections.abc import Sequence

from pbp_dialect.errors import PBPError

STRATEGIES: Sequence[str] = ("merge", "in-depth", "in-width", "per-family")
PERMUTES = ("auto", "always", "never")
BASES = ("native", "toffoli", "cx")


class OptionError(PBPError, ValueError):
    """An option whose value makes no sense for any program."""


def check_choice(option: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise OptionError(f"{option} must be one of {', '.join(choices)}, not {value!r}")


def check_positive(option: str, *values: int) -> None:
    for value in values:
        if type(value) is not int or value < 1:
            raise OptionError(f"{option} must be a whole number, at least 1, not {value!r}")
