"""Groups the flags of a circuit into levels, and finds which values each level can take."""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from itertools import islice

from xdsl.ir import SSAValue

from pbp_dialect.qgate import AllocOp, Controls
from pbp_passes.analysis.timeline import Flag, Timeline
from pbp_passes.flags.synthesis import VARIABLES
from pbp_passes.synthesis.algebra import classes, repeated, table_of, variable_tables

_TABULATED_VARIABLES = 8
_ROWS_PER_FLAG = 4
_SKIPPING_FLAGS = 8


@dataclass(eq=False, slots=True)
class Level:
    """
    Flags that are computed together, from those of a parent level and from a few other qubits.

    A *row* is one combination of values that they can take, so that tables over the rows say which
    flags exclude each other, and which add up to another.
    """

    parent: Level | None
    flags: list[Flag]
    start: int
    terms: dict[int, list[Controls]]
    """For the id of each flag's qubit. Some stand for sums that the circuit has no qubit for."""
    inputs: list[SSAValue]
    """The other qubits."""
    valid: range
    """The positions at which all the data that it comes from is unchanged."""
    rows: tuple[int, ...]
    """For each row, its cases among the parent's rows and the inputs."""
    tables: dict[int, int]
    """For each key of `terms`, its table over the rows."""
    children: list[Level] = field(default_factory=list["Level"])

    @property
    def everywhere(self) -> int:
        return (1 << len(self.rows)) - 1


class Levels:
    """
    Only flags that merge, and those that they come from: the rest form trees. A flag is also left
    out, as a qubit like any other, if its data changes while it lives.
    """

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self.root = Level(None, [], 0, {}, [], range(len(timeline.ops)), (1,), {})
        self.all: list[Level] = []
        self.of: dict[int, Level] = {}
        """By the id of a flag's qubit."""
        self._names: list[SSAValue] = []
        """Keeps the ids of the sums from being given out again."""
        groups = _merging(_neighbours(timeline))
        self._terms = {flag: list(flag.terms) for flags in groups for flag in flags}
        self._readers: defaultdict[int, deque[Flag]] = defaultdict(deque)
        """For a qubit, the flags still to come that have a term which starts with it."""
        for flag in self._terms:
            for key in dict.fromkeys(id(term.qubits[0]) for term in flag.terms):
                self._readers[key].append(flag)
        for flags in groups:
            if level := self._level(flags):
                assert level.parent is not None
                level.parent.children.append(level)
                self.all.append(level)
                self.of.update(dict.fromkeys(level.tables, level))

    def _level(self, flags: list[Flag]) -> Level | None:
        terms = {id(flag.qubit): self._terms.pop(flag) for flag in flags}
        read = {id(q): q for each in terms.values() for term in each for q in term.qubits}
        parents = Counter(self.of[key] for key in read if key in self.of)
        parent = max(parents, key=lambda each: (parents[each], each.start), default=self.root)
        inputs = {key: qubit for key, qubit in read.items() if key not in parent.tables}
        start, stop = flags[0].start, max(flag.stop for flag in flags)
        spans = [parent.valid] + [
            self.of[key].valid if key in self.of else self._timeline.steady(qubit, start)
            for key, qubit in inputs.items()
        ]
        valid = range(max(span.start for span in spans), min(span.stop for span in spans))
        if start not in valid or stop not in valid or len(inputs) > _TABULATED_VARIABLES:
            return None
        early = self._decided(parent, inputs, stop) if len(inputs) <= VARIABLES else {}
        sums = [AllocOp().results[0] for _ in early]
        self._names += sums
        terms.update(zip(map(id, sums), early.values(), strict=True))
        width, count = len(parent.rows), len(inputs)
        extension = repeated(width, count)
        values = {key: table * extension for key, table in parent.tables.items()}
        values.update(zip(inputs, variable_tables(width, count), strict=True))
        everywhere = parent.everywhere * extension
        tables = tuple([table_of(each, values, everywhere) for each in terms.values()])
        rows, tables = classes(width << count, tables)
        if len(rows) > _ROWS_PER_FLAG * len(terms):
            return None
        for name, (flag, taken) in zip(sums, early.items(), strict=True):
            rest = [term for term in self._terms[flag] if term not in taken]
            self._terms[flag] = [Controls.on(name), *rest]
            self._readers[id(name)].append(flag)
        by_qubit = dict(zip(terms, tables, strict=True))
        return Level(parent, flags, start, terms, list(inputs.values()), valid, rows, by_qubit)

    def _decided(
        self, parent: Level, inputs: dict[int, SSAValue], stop: int
    ) -> dict[Flag, list[Controls]]:
        """
        The terms of deeper flags that read nothing but what this level does: calls that skip it.
        Their sums count as flags of this level, since with them its flags add up to the parent's.
        """
        known = parent.tables.keys() | inputs.keys()
        early: dict[Flag, list[Controls]] = {}
        for key in parent.tables or inputs:
            readers = self._readers[key]
            while readers and readers[0] not in self._terms:
                readers.popleft()
            for flag in islice(readers, _SKIPPING_FLAGS):
                taken = [t for t in self._terms.get(flag, ()) if known >= set(map(id, t.qubits))]
                if taken and flag.stop < stop and len(early) < _SKIPPING_FLAGS:
                    early[flag] = taken
        return early


def _reads(flags: list[Flag]) -> set[int]:
    return {id(qubit) for flag in flags for term in flag.terms for qubit in term.qubits}


def _succeeds(flag: Flag, earlier: Flag, timeline: Timeline) -> bool:
    """Whether `flag` takes over from `earlier` on the same data, as the other arm of a branch."""
    if flag.start != earlier.stop + 1 or _reads([flag]) != _reads([earlier]):
        return False
    qubits = [qubit for term in flag.terms for qubit in term.qubits]
    return all(flag.stop in timeline.steady(qubit, earlier.start) for qubit in qubits)


def _neighbours(timeline: Timeline) -> list[list[Flag]]:
    """Flags that are computed one after the other, and not from each other."""
    groups: list[list[Flag]] = []
    members: set[int] = set()
    for last, flag in zip([None, *timeline.flags], timeline.flags, strict=False):
        is_next = last and (flag.start == last.life.start or _succeeds(flag, last, timeline))
        if not is_next or members & _reads([flag]):
            groups.append([])
            members = set()
        groups[-1].append(flag)
        members.add(id(flag.qubit))
    return groups


def _merging(groups: list[list[Flag]]) -> list[list[Flag]]:
    kept: list[list[Flag]] = []
    read: set[int] = set()
    for flags in reversed(groups):
        if any(len(flag.terms) > 1 or id(flag.qubit) in read for flag in flags):
            kept.append(flags)
            read |= _reads(flags)
    return kept[::-1]
