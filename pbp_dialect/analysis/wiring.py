"""The checks of `pbp.lawful`, one at a time, on a whole specialised program."""

from __future__ import annotations

from pbp_dialect.pbp import SpecializedOp, lawful


def check_wires(program: SpecializedOp) -> None:
    """Every wire is in range, and every call fits an earlier instance."""
    lawful.check_ranges(list(program.instances()))


def check_controls(program: SpecializedOp) -> None:
    """No gate uses a qubit twice, no arm uses a control of its qcase, and scratch ends clean."""
    lawful.check_uses(list(program.instances()))
