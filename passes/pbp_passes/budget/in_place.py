"""Turns the flags of one level into those of the next on the same qubits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.qgate import SWAP, AllocOp, ComputeOp, Controls, X
from pbp_passes.analysis.timeline import Flag
from pbp_passes.budget.narrowing import Narrowing, NarrowingPass
from pbp_passes.rewriting import mirrored

_MOST_SELECTORS = 4

_Routes: TypeAlias = list[list[SSAValue]]
"""For one value of the selectors: the sources of which each flag is the sum."""


def _levels(flags: Sequence[Flag]) -> Iterator[list[Flag]]:
    """Flags that start together and end together, and of which none reads another."""
    level: dict[SSAValue, Flag] = {}
    life = range(0)
    for flag in flags:
        read = (qubit for term in flag.terms for qubit in term.qubits)
        if life != range(flag.start, flag.stop + 1) or not level.keys().isdisjoint(read):
            yield list(level.values())
            level = {}
        level[flag.qubit], life = flag, flag.life
    yield list(level.values())


class LevelsInPlace(Narrowing):
    """
    A scan. A toggle's first control is its *source*, and the others are *selectors*. If a level's
    sources rest while it lives, then for each value of the selectors its flags are its sources in
    another order, and controlled swaps put them there. Only a flag without a source needs a qubit.

        %g = %e·¬q + %f·q; %h = %f·¬q + %e·q; h %r ctrl(%g)
            →    compute swap %e, %f ctrl(%q); h %r ctrl(%e)
    """

    def _narrow(self) -> None:
        for level in filter(None, _levels(self._timeline.flags)):
            if self._is_crowded(level[0].qubit):
                self._rewrite(level)

    def _rewrite(self, level: list[Flag]) -> None:
        """The flags that stay as they are come first, so they still find their sources."""
        timeline, first, last = self._timeline, level[-1].life.start, level[-1].life.stop - 1
        tested = {qubit for flag in level for term in flag.terms for qubit in term.qubits[1:]}

        def can_move(term: Controls) -> bool:
            source, *selectors = term.qubits
            return (
                term.states[0] == "1"
                and source not in tested
                and not timeline.uses_within(source, first, last)
                and all(timeline.next_change(qubit, first) > last for qubit in selectors)
            )

        flags = [flag for flag in level if all(map(can_move, flag.terms))]
        terms = [term for flag in flags for term in flag.terms]
        selectors = list(dict.fromkeys(qubit for term in terms for qubit in term.qubits[1:]))
        if len(selectors) > _MOST_SELECTORS:
            return
        routes = [_routes(flags, selectors, value) for value in range(1 << len(selectors))]
        lacking = max(sum(not sources for sources in each) for each in routes)
        if lacking == len(flags) or any(map(_forks, routes)):
            return
        allocs = [AllocOp() for _ in range(lacking)]
        homes, swaps = _sorted(routes, selectors, [alloc.qubit for alloc in allocs])
        ops = [*allocs, *_joined(routes, selectors), *swaps]
        for op in ops:
            op.location = timeline.ops[first - 1].location
        self._block.insert_ops_after(ops, timeline.ops[first - 1])
        self._block.insert_ops_before(mirrored(ops), timeline.ops[last + 1])
        for flag, home in zip(flags, homes, strict=True):
            self._homes[flag.qubit] = home
            self._needless += [timeline.ops[position] for position in flag.own_positions]
        self._save(level[0].qubit, len(flags) - lacking)


def _routes(flags: Sequence[Flag], selectors: Sequence[SSAValue], value: int) -> _Routes:
    states = {qubit: str(value >> index & 1) for index, qubit in enumerate(selectors)}

    def holds(term: Controls) -> bool:
        return all(states[qubit] == state for qubit, state in zip(*term.part(1), strict=True))

    return [[term.qubits[0] for term in flag.terms if holds(term)] for flag in flags]


def _forks(routes: _Routes) -> bool:
    """Whether a source goes to two places at once."""
    sources = [source for each in routes for source in each]
    return len(set(sources)) < len(sources)


def _joined(routes: Sequence[_Routes], selectors: Sequence[SSAValue]) -> list[Operation]:
    """Adds the sources of each flag to its first."""
    joins = [[(s[0], other) for s in each for other in s[1:]] for each in routes]
    counts = Counter(join for each in joins for join in each)
    always = [join for join, count in counts.items() if count == len(routes)]
    ops: list[Operation] = [ComputeOp(X, (into,), Controls.on(other)) for into, other in always]
    for value, each in enumerate(joins):
        states = "".join(str(value >> index & 1) for index in range(len(selectors)))
        ops += [
            ComputeOp(X, (into,), Controls.on(other).then(selectors, states))
            for into, other in each
            if counts[into, other] < len(routes)
        ]
    return ops


def _sorted(
    routes: Sequence[_Routes], selectors: Sequence[SSAValue], zeros: list[SSAValue]
) -> tuple[list[SSAValue], list[Operation]]:
    """
    The home of each flag, and the swaps that bring its first source there. Those for a value test
    only its 1s: they also run for some higher values, whose own swaps then allow for them.
    """
    unused = iter(zeros)
    homes = [sources[0] if sources else next(unused) for sources in routes[0]]
    swaps: list[tuple[int, SSAValue, SSAValue]] = []
    for value, each in enumerate(routes):
        places = _Places()
        for ones, left, right in swaps:
            if ones & value == ones:
                places.swap(left, right)
        empty = {home for home, sources in zip(homes, each, strict=True) if not sources}
        # Sources go first. A zero that then rests in an empty home stays there.
        for home, sources in sorted(zip(homes, each, strict=True), key=lambda pair: not pair[1]):
            if sources:
                place = places.of(sources[0])
            else:
                found = list(map(places.of, zeros))
                place = home if home in found else next(at for at in found if at not in empty)
            if place is not home:
                places.swap(place, home)
                swaps.append((value, place, home))
    return homes, [
        ComputeOp(SWAP, pair, Controls.on(*(q for i, q in enumerate(selectors) if ones >> i & 1)))
        for ones, *pair in swaps
    ]


class _Places:
    """Where swaps have taken the contents of qubits."""

    def __init__(self) -> None:
        self._places: dict[SSAValue, SSAValue] = {}
        self._contents: dict[SSAValue, SSAValue] = {}

    def of(self, content: SSAValue) -> SSAValue:
        return self._places.get(content, content)

    def swap(self, left: SSAValue, right: SSAValue) -> None:
        contents = self._contents
        contents[left], contents[right] = contents.get(right, right), contents.get(left, left)
        self._places[contents[left]], self._places[contents[right]] = left, right


@dataclass(frozen=True)
class LevelsInPlacePass(NarrowingPass):
    """
    Needs and leaves `qgate.circuit`. Where more than `ancillas` are alive, computes each level of
    flags from the one before by controlled swaps, on the same qubits. A level that permutes its
    states then takes no new ancilla, and one that loses a state takes one.
    """

    name = "qgate-levels-in-place"

    def rewrite(self, block: Block) -> None:
        LevelsInPlace(block, self.ancillas).scan()
