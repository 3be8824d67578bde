"""
Bennett's pebble game on a path of flags, with any widths.

To toggle some *targets* with little room, compute the flags that cross a cut, go on from that
checkpoint, and uncompute it by the mirror image. Each compute so meets its uncompute on the same
qubits. The cuts are those that are best for a path of even width, moved to a narrow place nearby.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from pbp_passes.budget.nests import Path

_RESERVES = (8, 4, 2, 4 / 3)
"""Parts of the room that are tried for side paths, or against uneven widths."""


@dataclass(slots=True)
class Stretch:
    """Toggles its `targets`: its legs, then the nodes from `start` to `stop`, and back."""

    targets: list[int]
    start: int
    stop: int
    legs: list[Stretch] = field(default_factory=list["Stretch"])
    price: float = 0


class Plan(NamedTuple):
    price: float
    stretch: Stretch
    sides: dict[Path, Plan]


class Planner:
    def __init__(self) -> None:
        self._known = cache(self._best)

    def plan(self, path: Path, room: int) -> Plan | None:
        """The cheapest plan found within `room` ancillas."""
        return self._known(path, min(room, path.height))

    def _best(self, path: Path, room: int) -> Plan | None:
        best = _Attempt(self, path, room, 0).plan()
        if room == path.height:
            return best
        tallest = max((side.height for _, side in path.sides), default=0)
        parts = [math.ceil(room / part) for part in _RESERVES]
        for reserve in sorted({*parts, tallest} - {0}):
            if reserve >= room or (best is not None and reserve > tallest):
                break
            plan = _Attempt(self, path, room, reserve).plan()
            if plan is not None and (best is None or plan.price < best.price):
                best = plan
        return best


class _Attempt:
    """Cuts a path as if `reserve` of its room were missing."""

    def __init__(self, planner: Planner, path: Path, room: int, reserve: int) -> None:
        self._planner, self._path, self._room, self._reserve = planner, path, room, reserve
        self._sides: dict[Path, Plan] = {}

    def plan(self) -> Plan | None:
        stretch = self._stretch([], 0, len(self._path.nodes), self._room, 0)
        if stretch is None:
            return None
        price = stretch.price + sum(side.price for side in self._sides.values())
        return Plan(price, stretch, self._sides)

    def _stretch(
        self, targets: list[int], start: int, stop: int, scratch: int, held: int
    ) -> Stretch | None:
        """`scratch` is the room beside the targets, and `held` the qubits that are in use."""
        path, stretch, ahead = self._path, Stretch(targets, start, stop), targets
        while (others := stop - start - len(ahead)) > max(0, scratch - self._reserve):
            cut = self._cut(start, stop, scratch - self._reserve, bool(targets))
            crossing = [place for place in range(start, cut) if path.last_read[place] >= cut]
            passed = bisect_left(ahead, cut)
            checkpoint = len(crossing) - passed
            if others <= scratch and others <= 2 * checkpoint + 1:
                break
            scratch -= checkpoint
            if scratch < 0 or cut == stop:
                return None
            if (leg := self._stretch(crossing, start, cut, scratch, held)) is None:
                return None
            stretch.legs.append(leg)
            stretch.price += self._there_and_back(leg.price, ahead[:passed])
            start, ahead, held = cut, ahead[passed:], held + len(crossing)
        stretch.start = start
        stretch.price += self._there_and_back(path.prices[stop] - path.prices[start], ahead)
        return stretch if self._place_sides(start, stop, held) else None

    def _there_and_back(self, price: float, staying: Sequence[int]) -> float:
        return 2 * price - sum([self._path.nodes[place].price for place in staying])

    def _place_sides(self, start: int, stop: int, held: int) -> bool:
        """A side path runs at the first or last visit of its place, in the room that is free."""
        sides = self._path.sides
        first, last = (bisect_left(sides, at, key=lambda side: side[0]) for at in (start, stop))
        for place, side in sides[first:last]:
            plan = self._planner.plan(side, self._room - held - (place + 1 - start))
            if plan is None:
                return False
            self._sides[side] = plan
        return True

    def _cut(self, start: int, stop: int, scratch: int, has_targets: bool) -> int:
        if stop - start < 2:
            return stop
        layer = max(1, self._path.widths[self._narrowest((start + stop) // 2, start, stop)])
        layers = -(-(stop - start) // layer) + (not has_targets)
        ideal = start + layer * _first_leg(layers, scratch // layer)
        return self._narrowest(ideal if layers > 2 else (start + stop + 1) // 2, start, stop)

    def _narrowest(self, near: int, start: int, stop: int) -> int:
        widths, near = self._path.widths, max(start + 1, min(near, stop - 1))
        places = range(max(start + 1, near - widths[near]), min(stop, near + widths[near] + 1))
        return min(places, key=lambda place: (widths[place], abs(place - near)))


def _first_leg(layers: int, checkpoints: int) -> int:
    """
    How many of `layers` go before the first cut. The cuts form a binary tree no deeper than
    `checkpoints`, in which a cut that lies in j first legs costs 2^j. The cheapest are taken.
    """
    waiting, in_first, legs = layers - 2, 0, 0
    while waiting > 0 and legs < checkpoints:
        first = math.comb(checkpoints - 1, legs) if legs else 0
        both = first + math.comb(checkpoints - 1, legs + 1)
        in_first += first if waiting >= both else (2 * waiting * first + both) // (2 * both)
        waiting, legs = waiting - both, legs + 1
    return in_first + 1 if waiting <= 0 else (layers + 1) // 2


def moves(stretch: Stretch, slots: dict[int, int], free: Sequence[int]) -> list[tuple[int, int]]:
    """
    Each toggle in turn, as a place and the slot of its qubit. The targets have their `slots`.
    Without targets, the second half is the first in reverse.
    """
    there: list[tuple[int, int]] = []
    taken = 0
    for leg in stretch.legs:
        own = [place for place in leg.targets if place not in slots]
        leg_slots = {place: slots[place] for place in leg.targets if place in slots}
        leg_slots.update(zip(own, free[taken : taken + len(own)], strict=True))
        taken += len(own)
        there += moves(leg, leg_slots, free[taken : taken + leg.stop])
    unused = iter(free[taken:])
    for place in range(stretch.start, stretch.stop):
        there.append((place, slots[place] if place in slots else next(unused)))
    return there + [move for move in reversed(there) if move[0] not in slots]
