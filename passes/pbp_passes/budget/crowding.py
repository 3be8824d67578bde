from __future__ import annotations

from xdsl.ir import SSAValue

from pbp_passes.analysis.lifetimes import lives
from pbp_passes.analysis.timeline import Timeline


class Crowding:
    """
    Tells a scan which ancillas are alive when there are too many, so that it can leave the others
    alone. The scan must ask in the order of allocation.
    """

    def __init__(self, timeline: Timeline, ancillas: int) -> None:
        self._uses, self._lives, self._ancillas = timeline.uses, lives(timeline.ops), ancillas
        self._saved_until: list[int] = []

    def is_crowded(self, ancilla: SSAValue) -> bool:
        """Savings count if they outlast `ancilla`, so the answer errs towards yes."""
        saved, end = self._saved_until, self._uses[ancilla][-1]
        while saved and saved[-1] < end:
            saved.pop()
        return self._lives[ancilla].peak - len(saved) > self._ancillas

    def save(self, ancilla: SSAValue) -> None:
        """Notes that one qubit less is needed for the life of `ancilla`."""
        self._saved_until.append(self._uses[ancilla][-1])
