"""
The passes that fit a circuit into a budget of ancillas:

- `copies` keeps an ancilla on a qubit whose copy it is, or to which it is only added;
- `chains` keeps a chain of flags in the inputs that it has tested;
- `in_place` computes a level of flags on the qubits of the level before;
- `recompute` keeps flags at checkpoints only, or inlines them;
- `scratch` lowers many controls with the qubits that are left.
"""

from __future__ import annotations

from collections.abc import Iterable

from xdsl.ir import Operation

from pbp_dialect.errors import Note, TooLargeError


class BudgetError(TooLargeError):
    """A budget that cannot be met, or only past `max-gates`. Its last note names one that can."""

    def __init__(
        self, message: str, at: Operation | None = None, notes: Iterable[Note] = (), fits: int = 0
    ) -> None:
        super().__init__(message, at, [*notes, Note(f"it fits with ancillas={fits}")])
        self.fits = fits
