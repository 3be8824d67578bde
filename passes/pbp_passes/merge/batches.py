"""What is known of an open batch beside its IR. All of it can be found again from its jobs."""

from __future__ import annotations

import heapq
from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import count

from xdsl.rewriter import InsertPoint

from pbp_dialect.pbp.jobs import BatchOp, JobOp
from pbp_passes.merge.plan import Plan

_GAP = 3
_ALONE = -1.0


class Lot:
    """Parked jobs that could be compiled together, the cheapest first."""

    def __init__(self) -> None:
        self.heap: list[tuple[float, int, JobOp]] = []
        self._jobs: set[JobOp] = set()
        self._arrivals = count()

    def add(self, job: JobOp, weight: float) -> Lot:
        if job not in self._jobs:
            self._jobs.add(job)
            heapq.heappush(self.heap, (weight, next(self._arrivals), job))
        return self

    def take(self, several: bool = True) -> list[JobOp]:
        """
        Stops at the first job that costs several times more than the one before. That one can still
        be joined by others, once the cheap ones have moved on.
        """
        heap = self.heap
        taken = [heapq.heappop(heap)]
        several = several and taken[0][0] != _ALONE
        while several and heap and heap[0][0] <= _GAP * (taken[-1][0] + 1):
            taken.append(heapq.heappop(heap))
        jobs = [job for _, _, job in taken]
        self._jobs.difference_update(jobs)
        return jobs

    def put_back_singly(self, jobs: Sequence[JobOp]) -> None:
        for job in jobs:
            self.add(job, _ALONE)


class Batch:
    def __init__(self, op: BatchOp, plan: Plan) -> None:
        self.op, self.plan = op, plan
        self.block = op.block
        self.end = InsertPoint.at_end(self.block)
        releases = reversed(op.spare.block.ops) if op.spare else ()
        self.spare = deque(release.operands[0] for release in releases)
        """Clean ancillas that last as long as the batch."""
        self.lots = defaultdict[str, Lot](Lot)

    def cheapest_parked(self) -> JobOp | None:
        fronts = [entry for lot in self.lots.values() for entry in lot.heap[:1]]
        return min(fronts, key=lambda entry: entry[0])[2] if fronts else None
