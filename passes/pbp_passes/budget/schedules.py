"""Chooses how to recompute a circuit's flags, by predicted price and before anything is built."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

from xdsl.ir import Block

from pbp_passes.analysis.values import Flags
from pbp_passes.budget.nests import Nest, Path
from pbp_passes.budget.network import Network, Node, Shape
from pbp_passes.budget.pebbling import Plan, Planner
from pbp_passes.costs.prices import Cost, Prices
from pbp_passes.options import Options
from pbp_passes.size import is_refused

_ROOMY = 8
"""Up to this budget, the qubit of a local flag may be better spent on a checkpoint."""
_TYPICAL = 0.9
"""The share of nodes whose step down the stack counts as ordinary."""


class Schedule(NamedTuple):
    cost: Cost
    network: Network
    nest: Nest
    plans: dict[Path, Plan]
    rooms: dict[Path, int]
    """The ancillas for the flags of each outermost path."""


class Scheduler:
    """Keeps what does not depend on the budget, so that several can be tried."""

    def __init__(self, block: Block, options: Options) -> None:
        self.flags, self._options, self._inputs = Flags(block), options, len(block.args)
        self._network, self._nest = cache(partial(Network, self.flags)), cache(Nest)
        self._planner = Planner()

    def best(self, ancillas: int, below: float = math.inf, enough: float = 0) -> Schedule | None:
        """The cheapest schedule within `ancillas`, if it is priced `below`, or one at `enough`."""
        # Past the inputs, only a first idle qubit matters to prices.
        prices = Prices.of(self._options, self._inputs + min(ancillas, 1))
        best: Schedule | None = None
        depth = max((flag.depth for flag in self.flags.flags), default=1)
        is_chain = all(len(flag.terms) < 2 for flag in self.flags.flags)
        # Where one flag turns into the next by a CNOT, computing each anew costs twice as much.
        heights = (0, ancillas - 2, ancillas - 1, ancillas)
        for pinned in dict.fromkeys(map(self.flags.reused, heights)):
            for band in _bands(depth, is_chain):
                shape = Shape(band, has_clean=ancillas > 0, pinned=pinned)
                least = self._network(prices, shape).least
                is_hopeless = least.price >= below or is_refused(
                    least.gates, self._options.max_gates
                )
                # Wider bands cost more still, but for the one that keeps no flag at all.
                if is_hopeless and 1 < band < depth:  # for speed
                    break
                if least.price >= below:  # for speed
                    continue
                for schedule in self._schedules(shape, prices, ancillas):
                    if schedule.cost.price < below:
                        best, below = schedule, schedule.cost.price
                if below <= enough:  # for speed
                    return best
        return best

    def _schedules(self, shape: Shape, prices: Prices, ancillas: int) -> Iterator[Schedule]:
        wants_clean = self._network(prices, shape).wants_clean and prices.basis != "native"
        for has_clean in (True, False) if wants_clean and ancillas else (shape.has_clean,):
            room = ancillas - (wants_clean and has_clean)
            for has_local in (True, False):
                tried = shape._replace(has_clean=has_clean, has_local=has_local)
                found = [self._planned(*each, room) for each in self._nested(tried, prices)]
                yield from filter(None, found)
                if (any(found) and ancillas > _ROOMY) or not self._network(prices, tried).has_local:
                    break

    def _nested(self, shape: Shape, prices: Prices) -> Iterator[tuple[Network, Nest]]:
        """The order of the circuit; and if some reads go far, one that rewinds for them."""
        network = self._network(prices, shape)
        nest = self._nest(network)
        yield network, nest
        reach = 1 + (sorted(nest.steps)[int(_TYPICAL * len(nest.steps))] if nest.steps else 0)
        if nest.farthest > 2 * reach + 2:
            # A flag that gathers from many levels keeps its qubit, and takes its terms one by one.
            nodes = (item for _, item in network.events if isinstance(item, Node))
            wide = frozenset(node.flag.qubit for node in nodes if len(node.reads) > 2 * reach + 2)
            network = self._network(prices, shape._replace(pinned=shape.pinned | wide))
            yield network, self._nest(network, reach)

    def _planned(self, network: Network, nest: Nest, room: int) -> Schedule | None:
        if max(network.most_pinned, default=0) > room:
            return None
        paths = [item for item in nest.items if isinstance(item, Path)]
        rooms = {path: room - network.most_pinned[path.nodes[0].flag.start] for path in paths}
        plans: dict[Path, Plan] = {}
        for path in paths:
            if (plan := self._planner.plan(path, rooms[path])) is None:
                return None
            plans[path] = plan
        price = network.price + sum(plan.price for plan in plans.values())
        if math.isinf(price):
            return None
        ops = network.least.ops * price / (network.least.price or 1)
        return Schedule(network.prices.cost(price, ops), network, nest, plans, rooms)


def _bands(depth: int, is_chain: bool) -> list[int]:
    """The two extremes, then from many bands to few: S checkpoints reach 2^S bands."""
    halved = {-(-depth // (1 << power)) for power in range(1, depth.bit_length())}
    extremes = [depth, 1] if is_chain else [1, depth]  # for speed
    return list(dict.fromkeys([*extremes, *sorted(halved)]))
