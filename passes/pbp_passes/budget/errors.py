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
