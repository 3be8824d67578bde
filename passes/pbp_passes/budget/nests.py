"""
Puts the lives of flags in one stack, and cuts that tree into paths.

On a path, each node is computed after those before it and uncomputed before them, so any cut
through it separates what a checkpoint must keep from what can be computed again.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import accumulate
from typing import TypeAlias

from pbp_passes.budget.network import Action, Event, Network, Node

_MOST_REPEATS = 16
"""Rewinding is given up if it computes the nodes this many times over."""


@dataclass(eq=False, slots=True)
class _Frame:
    """One life of a node, and what happens in it."""

    node: Node | None
    items: list[Action | _Frame] = field(default_factory=list["Action | _Frame"])
    size: int = 1


Item: TypeAlias = "Action | Path"


class Path:
    """Nested lives. Each goes on in its largest inner one, and the others are *side paths*."""

    def __init__(self, frame: _Frame) -> None:
        self.nodes: list[Node] = []
        self.before: list[list[Item]] = []
        """What runs in each life before the next starts."""
        self.after: list[list[Item]] = []
        """What runs after the next has ended."""
        inner: _Frame | None = frame
        while inner is not None and inner.node is not None:
            self.nodes.append(inner.node)
            items = inner.items
            frames = [item for item in items if isinstance(item, _Frame)]
            inner = max(frames, key=lambda each: each.size, default=None)
            place = len(items) if inner is None else items.index(inner)
            self.before.append(_items(items[:place]))
            self.after.append(_items(items[place + 1 :]))

        self.sides: list[tuple[int, Path]] = []
        read_at: dict[Node, int] = {}
        for place, node in enumerate(self.nodes):
            read_at[node] = place
            for item in (node, *self.before[place], *self.after[place]):
                read_at.update(dict.fromkeys(item.reads, place))
                if isinstance(item, Path):
                    self.sides.append((place, item))
        self.last_read = [read_at.pop(node) for node in self.nodes]
        self.reads: tuple[Node, ...] = tuple(read_at)
        """The nodes from outside."""
        self.height: int = max([len(self.nodes), *(at + 1 + s.height for at, s in self.sides)])
        """The room in which nothing is computed twice."""
        self.prices = list(accumulate((node.price for node in self.nodes), initial=0.0))
        """For each place, the price of the nodes before it."""

        changes = [0] * (len(self.nodes) + 1)
        for place, last in enumerate(self.last_read):
            changes[place + 1] += 1
            changes[last + 1] -= 1
        self.widths = list(accumulate(changes))
        """For each place, how many earlier nodes are read from there on."""


def _items(items: list[Action | _Frame]) -> list[Item]:
    return [Path(item) if isinstance(item, _Frame) else item for item in items]


class Nest:
    """
    A scan that keeps the order of the network wherever lives nest. A node that must end under
    others shelves them, and they come back when they are needed.

    With a `reach`, it also *rewinds*: where a read goes further down the stack than that, what lies
    above is shelved. Side calls that read the flags of all levels then walk along them again.
    """

    def __init__(self, network: Network, reach: int | None = None) -> None:
        self._frames = [_Frame(None)]
        self._places: dict[Node, int] = {}
        self._shelf: list[Node] = []
        self._ended: set[Node] = set()
        self._pushes_left = _MOST_REPEATS * len(network.events)
        self.steps: list[int] = []
        """For each node, how many others lie between it and the nearest that it reads."""
        self.farthest = 0
        """The most nodes that lie above one that is read."""
        for event, item in network.events:
            if isinstance(item, Action):
                self._provide(item, reach if item.reads else None)
                self._frames[-1].items.append(item)
            elif event is Event.START:
                self.steps.append(self._provide(item, reach))
                self._push(item)
            else:
                self._ended.add(item)
                if event is Event.EXPIRY and item in self._places:
                    self._pop_to(self._places[item] - 1)
                while self._frames[-1].node in self._ended:
                    self._pop_to(len(self._frames) - 2)
        self.items = _items(self._frames[0].items)

    def _provide(self, item: Node | Action, reach: int | None) -> int:
        for node in item.reads:
            while node not in self._places:
                if (shelved := self._shelf.pop()) not in self._ended:
                    self._push(shelved)
        places, top = [self._places[node] for node in item.reads], len(self._frames) - 1
        nearest = max(places, default=0)
        self.farthest = max(self.farthest, top - min(places, default=top))
        if reach is not None and top - nearest > reach and self._pushes_left > 0:
            self._pop_to(nearest)
        return top - nearest

    def _push(self, node: Node) -> None:
        self._pushes_left -= 1
        self._places[node] = len(self._frames)
        self._frames.append(_Frame(node))

    def _pop_to(self, top: int) -> None:
        frames = self._frames
        while len(frames) - 1 > top:
            frame = frames.pop()
            assert frame.node is not None
            del self._places[frame.node]
            if frame.node not in self._ended:
                self._shelf.append(frame.node)
            if frame.items:
                frames[-1].items.append(frame)
                frames[-1].size += frame.size
