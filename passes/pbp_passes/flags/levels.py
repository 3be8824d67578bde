"""Groups the flags of a circuit into levels, and finds which values each level can take."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace

from xdsl.ir import SSAValue

from pbp_dialect.qgate import Controls
from pbp_passes.flags.algebra import classes, repeated, variable_tables
from pbp_passes.flags.synthesis import VARIABLES
from pbp_passes.timeline import Flag, Timeline

_TABULATED_VARIABLES = 8
_ROWS_PER_FLAG = 4


@dataclass(eq=False, slots=True)
class Level:
    """
    Flags that are computed together, from those of a parent level and from a few other qubits.

    A *row* is one combination of values that they can take, so that tables over the rows say which
    flags exclude each other, and which add up to another.
    """

    parent: Level | None
    flags: list[Flag]
    inputs: list[SSAValue]
    """The other qubits."""
    valid: range
    """The positions at which all the data that it comes from is unchanged."""
    rows: tuple[int, ...]
    """For each row, its cases among the parent's rows and the inputs."""
    tables: dict[int, int]
    """For the id of each flag's qubit, its table over the rows."""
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
        self.root = Level(None, [], [], range(len(timeline.ops)), (1,), {})
        self.all: list[Level] = []
        self.of: dict[int, Level] = {}
        """By the id of a flag's qubit."""
        self.bypassed: list[Flag] = []
        """Flags whose only readers now spell out their terms."""
        for flags in _merging(_neighbours(timeline.flags)):
            if level := self._bypassing(flags) or self._level(flags):
                assert level.parent is not None
                level.parent.children.append(level)
                self.all.append(level)
                self.of.update(dict.fromkeys(level.tables, level))

    def _bypassing(self, flags: list[Flag]) -> Level | None:
        """
        Where only some paths stop at the last level, it is a detour from the one before. This
        level then takes its place, and knows how all its parents exclude each other.
        """
        last, terms = self.all[-1] if self.all else self.root, [t for f in flags for t in f.terms]
        parents = {self.of[key] for key in _reads(flags) if key in self.of}
        if last.parent is None or parents != {last, last.parent}:
            return None
        detours = {id(flag.qubit): flag for flag in last.flags}
        readers = Counter(id(term.qubits[0]) for term in terms if term.states[0] == "1")
        inputs = [*map(id, last.inputs), *_reads(flags) - self.of.keys()]
        if len(set(inputs)) < len(inputs) or len(inputs) > VARIABLES:
            return None
        # A flag's own computes and its release use it too.
        if any(
            f.qubit.uses.get_length() > readers[k] + len(f.terms) + 1 for k, f in detours.items()
        ):
            return None

        def spelt_out(term: Controls) -> list[Controls]:
            detour = detours.get(id(term.qubits[0]))
            return [first.then(*term.part(1)) for first in detour.terms] if detour else [term]

        direct = [replace(f, terms=[t for term in f.terms for t in spelt_out(term)]) for f in flags]
        if level := self._level(direct):
            last.parent.children.remove(self.all.pop())
            self.bypassed += last.flags
            for key in detours:
                del self.of[key]
        return level

    def _level(self, flags: list[Flag]) -> Level | None:
        read = {id(qubit): qubit for flag in flags for term in flag.terms for qubit in term.qubits}
        parents = Counter(self.of[key] for key in read if key in self.of)
        parent = max(
            parents, key=lambda each: (parents[each], each.flags[0].start), default=self.root
        )
        inputs = [qubit for key, qubit in read.items() if key not in parent.tables]
        start, stop = flags[0].start, max(flag.stop for flag in flags)
        spans = [parent.valid] + [
            self.of[id(qubit)].valid
            if id(qubit) in self.of
            else self._timeline.steady(qubit, start)
            for qubit in inputs
        ]
        valid = range(max(span.start for span in spans), min(span.stop for span in spans))
        if start not in valid or stop not in valid or len(inputs) > _TABULATED_VARIABLES:
            return None
        width, count = len(parent.rows), len(inputs)
        extension = repeated(width, count)
        values = {key: table * extension for key, table in parent.tables.items()}
        values.update(zip(map(id, inputs), variable_tables(width, count), strict=True))
        everywhere = parent.everywhere * extension
        tables = tuple([_table(flag.terms, values, everywhere) for flag in flags])
        rows, tables = classes(width << count, tables)
        if len(rows) > _ROWS_PER_FLAG * len(flags):
            return None
        by_qubit = dict(zip([id(flag.qubit) for flag in flags], tables, strict=True))
        return Level(parent, flags, inputs, valid, rows, by_qubit)


def _table(terms: list[Controls], values: dict[int, int], everywhere: int) -> int:
    table = 0
    for qubits, states in terms:
        product = everywhere
        for qubit, state in zip(qubits, states, strict=True):
            product &= values[id(qubit)] if state == "1" else ~values[id(qubit)]
        table ^= product
    return table


def _reads(flags: list[Flag]) -> set[int]:
    return {id(qubit) for flag in flags for term in flag.terms for qubit in term.qubits}


def _neighbours(flags: list[Flag]) -> list[list[Flag]]:
    """Flags that are computed one after the other, and not from each other."""
    groups: list[list[Flag]] = []
    members: set[int] = set()
    for flag in flags:
        if not groups or flag.start != groups[-1][-1].life.start or members & _reads([flag]):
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
