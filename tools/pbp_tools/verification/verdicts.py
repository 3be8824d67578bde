"""What an attempt at a proof ends in."""

from __future__ import annotations

from typing import NamedTuple

from pbp_dialect.angles import Angle


class Suspect(NamedTuple):
    """An input on which two sides may differ."""

    basis: int
    ones: frozenset[int] = frozenset()
    """The measurements, by number, whose outcome is 1. The left side counts from -1 down."""
    phase: Angle | None = None
    """If they surely differ: the exact phase between them on one path of this input."""


class Verdict(NamedTuple):
    obstacle: str | None = None
    """Why there is no proof, or None if there is one."""
    suspects: tuple[Suspect, ...] = ()
