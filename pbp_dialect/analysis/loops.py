"""What becomes of a long loop when a program is unfolded: all its rounds, a count, or samples."""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Iterable
from enum import Enum, auto
from itertools import chain, islice, pairwise
from random import Random
from typing import NamedTuple, TypeAlias

from xdsl.ir import Operation, SSAValue

from pbp_dialect.analysis.resolved import (
    Branched,
    Called,
    Conjugated,
    Key,
    Looped,
    Repeated,
    Resolved,
)

Reaching: TypeAlias = Generator[Called, None, list[Resolved]]
"""Yields calls, goes on when their instances are known, and returns statements without `Looped`."""

_LONG = 50_000
"""A loop of gates alone is put off from this many ops on."""
_WORTH_A_COUNT = 64
_AFFORDABLE = 30_000
"""The ops that sampling spends on one loop, beyond its two first samples."""
_PROBES = 128
_SHAPES = 6
_MOST_SAMPLES = 18
_UNEVEN = 0.1
"""A stratum is split if its neighbours suggest an error of this part of the whole."""
_PERIODS = 2, 6, 12, 120, 840


class Loops(Enum):
    UNROLL = auto()
    KEEP = auto()
    """Equal rounds become one body and a count."""
    SAMPLE = auto()
    """Also, a few rounds stand for those that differ. The result is only good for counting."""


class LoopShape(NamedTuple):
    """What can be told of an `scf.for` without running it."""

    has_equal_rounds: bool
    is_deep: bool
    """Whether a round holds a call or a loop, and so may be any amount of work."""

    @staticmethod
    def of(loop: Operation) -> LoopShape:
        [region] = loop.regions
        is_deep = any(op.name in ("pbp.call", "pbp.invoke", "scf.for") for op in region.walk())
        return LoopShape(not _matters(region.block.args[0]), is_deep)

    def is_put_off(self, ops: int, loops: Loops) -> bool:
        is_counted = self.has_equal_rounds and loops is not Loops.UNROLL
        return self.is_deep or ops >= (_WORTH_A_COUNT if is_counted else _LONG)

    def takes_few_rounds(self, loops: Loops | None) -> bool:
        return loops is Loops.SAMPLE or (loops is Loops.KEEP and self.has_equal_rounds)


def _matters(counter: SSAValue) -> bool:
    """The front end scales the counter of a loop that runs downwards, also if nothing reads it."""
    return any(
        use.operation.name not in ("arith.addi", "arith.muli") or _matters(use.operation.results[0])
        for use in counter.uses
    )


class PathGates:
    """The gates on the longest path through statements, which no circuit for them has fewer of."""

    def __init__(self, instances: dict[Key, list[Resolved]]) -> None:
        self._instances = instances
        """Callees first. It may grow."""
        self._known: dict[Key | None, int] = {None: 0}

    def of(self, body: list[Resolved]) -> int:
        fresh = islice(reversed(self._instances), len(self._instances) + 1 - len(self._known))
        for key in reversed(list(fresh)):
            self._known[key] = self._of(self._instances[key])
        return self._of(body)

    def _of(self, body: list[Resolved]) -> int:
        total = 0
        for statement in body:
            if type(statement) is Called:
                total += self._known[statement.callee]
            elif type(statement) is Branched:
                total += max([self._of(arm) for _, arm in statement.arms], default=0)
            elif type(statement) is Conjugated:
                action = self._of(statement.action)
                total += action and action + 2 * self._of(statement.compute)
            elif type(statement) is Repeated:
                total += statement.times * self._of(statement.body)
            else:
                total += 1
        return total


class _Probe(NamedTuple):
    """A round that is resolved, but whose calls are not followed."""

    body: list[Resolved]
    share: int
    """The rounds that it stands for."""


class _Stratum(NamedTuple):
    """Neighbouring probes, of which the middle one is unfolded."""

    probes: list[_Probe]
    body: list[Resolved]
    gates: int

    @property
    def share(self) -> int:
        return sum(probe.share for probe in self.probes)


class Rounds:
    """Resolves the loops that were put off, while the search for instances goes on."""

    def __init__(
        self, loops: Loops, gates: PathGates, spent: Callable[[], int], watch: Callable[[], None]
    ) -> None:
        self._loops, self._gates, self._spent = loops, gates, spent
        self._watch = watch
        """Is called after each round that is taken in full, and may refuse the program."""
        self.skipped = 0
        """About how many more ops the rounds that were not sampled would have taken."""
        self.probed = 0
        """The ops of the rounds that were only looked at."""

    def settled(self, body: list[Resolved]) -> Reaching:
        done: list[Resolved] = []
        for statement in body:
            if type(statement) is Looped:
                done += yield from self._loop(statement)
                continue
            if type(statement) is Called:
                yield statement
            elif type(statement) is Branched:
                for _, arm in statement.arms:
                    arm[:] = yield from self.settled(arm)
            elif type(statement) is Conjugated:
                for half in (statement.compute, statement.action):
                    half[:] = yield from self.settled(half)
            done.append(statement)
        return done

    def _loop(self, loop: Looped) -> Reaching:
        if loop.has_equal_rounds and self._loops is not Loops.UNROLL:
            return _repeated(loop.op, loop.rounds, (yield from self.settled(loop.round(0))))
        if self._loops is Loops.SAMPLE:
            return (yield from self._sampled(loop))
        return (yield from self._in_full(loop)) or []

    def _in_full(
        self, loop: Looped, most_ops: int | None = None
    ) -> Generator[Called, None, list[Resolved] | None]:
        """All rounds, or None if they take more than `most_ops`."""
        done: list[Resolved] = []
        last, times, start = list[Resolved](), 0, self._spent()
        for index in range(loop.rounds):
            body = yield from self.settled(loop.round(index))
            if self._loops is Loops.UNROLL or body != last:
                done += _repeated(loop.op, times, last)
                last, times = body, 0
            times += 1
            if most_ops is not None and self._spent() - start > most_ops:
                return None
            self._watch()
        return done + _repeated(loop.op, times, last)

    def _sampled(self, loop: Looped) -> Reaching:
        """No round depends on an earlier one, since nothing is assigned. So any can be taken."""
        start = self._spent()
        probes = _probes(loop)
        own_ops = (self._spent() - start) // len(probes) + 1
        costs: list[tuple[int, int]] = []

        def stratum(part: list[_Probe]) -> Generator[Called, None, _Stratum]:
            before, skipped = self._spent(), self.skipped
            body = yield from self.settled(_middle(part).body)
            costs.append((own_ops + self._spent() - before, self.skipped - skipped))
            return _Stratum(part, body, self._gates.of(body))

        groups: list[list[_Stratum]] = []
        for alike in _by_shape(probes):
            groups.append([])
            for part in _cut(alike, 2):
                groups[-1].append((yield from stratum(part)))
        # The first sample also pays for the instances that all rounds share.
        ops, skipped = sorted(costs[1:])[(len(costs) - 1) // 2]
        is_cheap = (ops + skipped) * loop.rounds <= _AFFORDABLE
        if is_cheap and (done := (yield from self._in_full(loop, 2 * _AFFORDABLE))) is not None:
            return done
        while len(costs) < _MOST_SAMPLES and (worst := _least_sure(groups)):
            doubt, group, index = worst
            if doubt <= _UNEVEN and ops * len(costs) >= _AFFORDABLE:
                break
            old, finer = group[index], list[_Stratum]()
            for part in _cut(old.probes, 3):
                is_known = _middle(part) is _middle(old.probes)
                finer.append(old._replace(probes=part) if is_known else (yield from stratum(part)))
            group[index : index + 1] = finer
        self.probed += (own_ops - 1) * (len(probes) - len(costs))
        self.skipped += (ops + skipped) * max(0, loop.rounds - len(costs))
        return [
            statement
            for each in chain(*groups)
            for statement in _repeated(loop.op, each.share, each.body, sampled=True)
        ]


def _repeated(
    op: Operation, times: int, body: list[Resolved], sampled: bool = False
) -> list[Resolved]:
    """An empty sample stays, to tell that other rounds may have gates."""
    return [Repeated(op, times, body, sampled)] if times > 1 and (body or sampled) else body


def _probes(loop: Looped) -> list[_Probe]:
    """
    One round of each equal stretch, drawn so that all remainders by short periods come in turn. The
    first round and the last are often special, so each stands only for itself.
    """
    inner, random = loop.rounds - 2, Random(0)
    count = min(inner, _PROBES)
    starts = [0, 1, *[1 + inner * (index + 1) // count for index in range(count)], loop.rounds]
    probes: list[_Probe] = []
    for index, (start, stop) in enumerate(pairwise(starts)):
        period = max([each for each in _PERIODS if 2 * each <= stop - start], default=1)
        round = random.randrange(start + (index - start) % period, stop, period)
        probes.append(_Probe(loop.round(round), stop - start))
    return probes


def _middle(probes: list[_Probe]) -> _Probe:
    """Of two, the later, unless that is a last round which stands for less."""
    return probes[0 if len(probes) == 2 and probes[0].share > probes[1].share else len(probes) // 2]


def _by_shape(probes: list[_Probe]) -> Iterable[list[_Probe]]:
    """Rounds that take another branch, or have other sizes, are sampled apart if they are few."""
    for with_sizes in (True, False):
        groups: dict[Hashable, list[_Probe]] = {}
        for probe in probes:
            groups.setdefault(_shape(probe.body, with_sizes), []).append(probe)
        if len(groups) <= _SHAPES:
            return groups.values()
    return [probes]


def _shape(body: list[Resolved], with_sizes: bool) -> Hashable:
    def inner(statement: Resolved) -> Hashable:
        if type(statement) is Called:
            return statement.callee and with_sizes and statement.callee.sizes
        if type(statement) is Branched:
            return tuple([_shape(arm, with_sizes) for _, arm in statement.arms])
        if type(statement) is Conjugated:
            return _shape(statement.compute, with_sizes), _shape(statement.action, with_sizes)
        return type(statement) is Looped and with_sizes and statement.rounds

    return tuple([(statement.op, inner(statement)) for statement in body])


def _cut(probes: list[_Probe], count: int) -> list[list[_Probe]]:
    ends = [(len(probes) * index + count // 2) // count for index in range(count + 1)]
    return [part for index in range(count) if (part := probes[ends[index] : ends[index + 1]])]


def _least_sure(groups: list[list[_Stratum]]) -> tuple[float, list[_Stratum], int] | None:
    """The stratum to split next, with the part of the whole that may be wrong in it."""
    whole = sum(each.share * each.gates for group in groups for each in group) or 1
    found: list[tuple[float, int, list[_Stratum], int]] = []
    for group in groups:
        for index, each in enumerate(group):
            if len(each.probes) > 1:
                near = group[max(0, index - 1) : index + 2]
                gap = max(abs(other.gates - each.gates) for other in near)
                found.append((each.share * gap / whole, each.share, group, index))
    if not found:
        return None
    doubt, _, group, index = max(found, key=lambda row: (row[0] > _UNEVEN and row[0], row[1]))
    return doubt, group, index
