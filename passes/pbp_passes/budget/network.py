"""
The flags that get a qubit, and the gates that read them, in the order of time.

Flags are cut into bands by depth. Only those that the next band reads are kept. The others are
*inlined*: whatever tests one tests each of its terms in turn, which takes more gates and controls.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from itertools import groupby
from typing import NamedTuple, TypeAlias

from xdsl.ir import BlockArgument, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, ReleaseOp
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.lifetimes import growth
from pbp_passes.analysis.values import Condition, Flag, Flags, Step, qubit_of
from pbp_passes.costs.prices import AND, Cost, Prices

_ENDLESS = 1e30
"""Counts of products stop here, before a float would overflow."""


@dataclass(eq=False, slots=True)
class Node:
    """A flag that gets a qubit. The price and the gates are those of computing it once."""

    flag: Flag
    reads: tuple[Node, ...]
    price: float
    gates: float


@dataclass(eq=False, slots=True)
class Action:
    """An op that is not the toggle of a flag. It runs once, at its place in time."""

    step: Step
    reads: tuple[Node, ...] = ()
    local: dict[Flag, Node] = field(default_factory=dict[Flag, Node])
    """Inlined flags that have a qubit just for this action and its neighbours."""


class Event(IntEnum):
    """In the order that they take at one time."""

    END = 0
    """Nothing reads the node any more."""
    EXPIRY = 1
    """Its terms are about to change, so it must be uncomputed."""
    START = 2
    ACTION = 3


class _Size(NamedTuple):
    """A sum of products: how many, their controls in all, the nodes among those."""

    products: float
    controls: float
    reads: tuple[Node, ...]
    is_exclusive: bool
    """Whether at most one of the products holds, as far as that matters to some gate."""


class Shape(NamedTuple):
    """The choices that make a network."""

    band: int = 1
    """How many levels of flags make a band."""
    has_clean: bool = True
    """Whether one ancilla is left to lowering."""
    has_local: bool = True
    """Whether gates may test an inlined flag through a qubit of their own, where that pays."""
    pinned: frozenset[SSAValue] = frozenset()
    """More ancillas that keep their qubit."""


Product: TypeAlias = dict[Node | SSAValue, str]
"""Controls, outermost first, with their states."""


class Network:
    def __init__(self, flags: Flags, prices: Prices, shape: Shape) -> None:
        self._flags, self.prices, self.shape = flags, prices, shape
        self._pinned = flags.pinned | shape.pinned
        self.nodes: dict[Flag, Node] = {}
        self._inlined: dict[Flag, _Size] = {}
        self.events: list[tuple[Event, Node | Action]] = []
        self.price = self.gates = 0.0
        """Of the actions alone."""
        self.most_pinned: list[int] = []
        """For each time, the most pinned ancillas at once in the stretch around it. A stretch ends
        where no other ancilla is alive, so a wide look-up takes no room from flags elsewhere."""
        self.wants_clean = False
        """Whether some gate would be cheaper with a clean ancilla."""
        self.has_local = False
        timed = [*self._nodes(), *self._actions()]
        timed.sort(key=lambda each: each[:2])
        for is_action, items in groupby(timed, key=lambda each: each[1] is Event.ACTION):
            if is_action:
                self._add_actions([item for _, _, item in items if isinstance(item, Action)])
            else:
                self.events += [(event, item) for _, event, item in items]

    def _add_actions(self, actions: list[Action]) -> None:
        """Actions share their local nodes until one tests other inlined flags."""
        start, stop, inlined = 0, 0, list[Flag]()
        for index, action in enumerate(actions):
            if (own := self.inlined_in(action)) and own != inlined:
                self._add_run(actions[start:stop], inlined)
                self._add_run(actions[stop:index], [])
                start, inlined = index, own
            stop = index + 1 if own else stop
        self._add_run(actions[start:stop], inlined)
        self._add_run(actions[stop:], [])

    @cached_property
    def least(self) -> Cost:
        """What the network costs if nothing is computed twice."""
        starts = (item for event, item in self.events if event is Event.START)
        nodes = [node for node in starts if isinstance(node, Node)]
        price, gates = sum(node.price for node in nodes), sum(node.gates for node in nodes)
        return self.prices.cost(self.price + 2 * price, self.gates + 2 * gates)

    def _nodes(self) -> Iterator[tuple[int, Event, Node | Action]]:
        band, timeline = self.shape.band, self._flags.timeline
        flags = [flag for flag in self._flags.flags if flag.qubit not in self._pinned]
        kept = {
            tested
            for flag in flags
            for term in flag.terms
            for tested, _ in term.condition
            if isinstance(tested, Flag) and (tested.depth - 1) // band < (flag.depth - 1) // band
        }
        expiries: dict[Flag | SSAValue, int] = {}
        for flag in flags:
            expiries[flag] = expiry = min(
                [
                    expiries.get(tested) or timeline.next_change(qubit_of(tested), flag.end)
                    for term in flag.terms
                    for tested, _ in term.condition
                ],
                default=len(timeline.ops),
            )
            if flag in kept:
                self.nodes[flag] = node = self._node(flag)
                yield flag.start, Event.START, node
                yield flag.end, Event.END, node
                yield expiry, Event.EXPIRY, node
            else:
                self._inlined[flag] = self._sum(flag)

    def _actions(self) -> Iterator[tuple[int, Event, Node | Action]]:
        ancillas, alive, most = set[SSAValue](), 0, 0
        for time, step in enumerate(self._flags.steps):
            if type(step.op) is AllocOp and step.op.qubit not in self._pinned:
                ancillas.add(step.op.qubit)
            if ancillas.isdisjoint(step.targets):
                alive += growth(step.op)
                most = max(most, alive)
                yield time, Event.ACTION, Action(step)
            elif type(step.op) is ReleaseOp:
                ancillas.remove(step.op.qubit)
            if not ancillas:
                self.most_pinned += [most] * (time + 1 - len(self.most_pinned))
                most = alive

    def inlined_in(self, action: Action) -> list[Flag]:
        return [t for t, _ in action.step.condition if isinstance(t, Flag) and t in self._inlined]

    def _size(self, condition: Condition, local: dict[Flag, Node]) -> _Size:
        products, controls, reads, is_exclusive = 1.0, 0.0, list[Node](), True
        for tested, state in condition:
            if not isinstance(tested, Flag) or tested.qubit in self._pinned:
                controls += products
            elif node := self.nodes.get(tested) or local.get(tested):
                controls += products
                reads.append(node)
            else:
                inner = self._inlined[tested]
                count = inner.products + (state == "0")
                controls = min(controls * count + inner.controls * products, _ENDLESS)
                products = min(products * count, _ENDLESS)
                reads += inner.reads
                is_exclusive = is_exclusive and inner.is_exclusive and state == "1"
        return _Size(products, controls, tuple(reads), is_exclusive)

    def _sum(self, flag: Flag) -> _Size:
        sizes = [self._size(condition, {}) for condition in flag.conditions]
        return _Size(
            sum([size.products for size in sizes]),
            sum([size.controls for size in sizes]),
            tuple(dict.fromkeys([node for size in sizes for node in size.reads])),
            all(size.is_exclusive for size in sizes) and self._flags.has_exclusive_terms(flag),
        )

    def _node(self, flag: Flag) -> Node:
        prices, has_clean = self.prices, self.shape.has_clean
        price, gates, reads = 0.0, 0.0, dict[Node, None]()
        plain: list[Sequence[Flag | SSAValue]] = []
        for condition in flag.conditions:
            products, controls, nodes, _ = self._size(condition, {})
            mean = controls / (products or 1)
            price += products * prices.toggle(mean, has_clean)
            self.wants_clean |= mean > 2
            gates += products
            reads.update(dict.fromkeys(nodes))
            plain.append([tested for tested, _ in condition] if controls == len(condition) else ())
        return Node(flag, tuple(reads), price - prices.sharing(plain), gates)

    def _add_run(self, actions: list[Action], inlined: list[Flag]) -> None:
        """Gives the `inlined` flags a node for these actions, if that pays."""
        local: dict[Flag, Node] = {}
        if inlined and self.shape.has_local:
            local = {flag: self._node(flag) for flag in inlined}
            for node in local.values():
                # Lowering keeps the ANDs of a single product until it is uncomputed.
                is_held = node.gates == 1 and self.shape.has_clean and node.price > 2 * AND
                node.price = min(node.price, node.price / 2 + 1) if is_held else node.price
            price = 2 * sum(node.price for node in local.values())
            price += sum(self._price(action, local) for action in actions)
            if sum(self._price(action, {}) for action in actions) <= price:
                local = {}
        for action in actions:
            size = self._size(action.step.condition, local)
            action.reads, action.local = size.reads, local
            self.price += self._price(action, local)
            self.gates += size.products
        self.has_local |= bool(local)
        self.events += [(Event.START, node) for node in local.values()]
        self.events += [(Event.ACTION, action) for action in actions]
        self.events += [(Event.EXPIRY, node) for node in reversed(local.values())]

    def _price(self, action: Action, local: dict[Flag, Node]) -> float:
        step = action.step
        if (applied := gate_of(step.op)) is None:
            return 0
        gate, size = applied.gate.data, self._size(step.condition, local)
        # Only a gate that is its own inverse can run twice where two products hold.
        if size.products > 1 and not gate.is_own_inverse and not size.is_exclusive:
            return math.inf
        controls = max(0, size.controls / (size.products or 1) - (not step.targets))
        self.wants_clean |= controls > 1 + bool(gate.reflection)
        if type(applied) is ComputeOp and gate.kind is Kind.X and not size.reads:
            is_fresh = not isinstance(step.targets[0], BlockArgument)
            return size.products * self.prices.toggle(controls, self.shape.has_clean, is_fresh)
        return size.products * self.prices.gate(gate, controls, self.shape.has_clean)

    def products(self, condition: Condition, local: dict[Flag, Node]) -> Iterator[Product]:
        """The products whose sum is `condition`, but for those that contradict themselves."""
        # From the last control to the first, so that what is pending stays short.
        waiting, chosen = [(condition, 0)], list[tuple[Node | SSAValue, str]]()
        while waiting:
            pending, count = waiting.pop()
            del chosen[count:]
            if not pending:
                product = dict(reversed(chosen))
                if len(product) == len(set(chosen)):
                    yield product
                continue
            rest, (tested, state) = pending[:-1], pending[-1]
            if not isinstance(tested, Flag):
                chosen.append((tested, state))
            elif tested in local or tested not in self._inlined:
                chosen.append((local.get(tested) or self.nodes.get(tested, tested.qubit), state))
            else:
                terms = tested.conditions + [()] * (state == "0")
                waiting += [(rest + term, count) for term in reversed(terms)]
                continue
            waiting.append((rest, count + 1))
