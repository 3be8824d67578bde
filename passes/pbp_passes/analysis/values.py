"""
Finds the ancillas whose value follows from the other qubits for as long as it is read.

A compute promises equal controls only at its two ends. To compute a flag again in between, its
terms must hold all along, and that is proved here for any circuit: whatever changes a control of
an open term must be shown to run only where the controls before that one fail.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import combinations, starmap
from typing import NamedTuple, TypeAlias

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.gates import PHASES, Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, GateOp, ReleaseOp
from pbp_passes.analysis.commutation import changed_by, gate_of, touched_by
from pbp_passes.analysis.lifetimes import lives
from pbp_passes.analysis.timeline import Timeline

_PROOF_STEPS_PER_OP = 40
_TERMS_PER_USE = 4
"""An ancilla that is read between many toggles holds too many different sums to be a flag."""

Condition: TypeAlias = "tuple[tuple[Flag | SSAValue, str], ...]"
"""Flags and qubits, outermost first, with the state that each must have."""


@dataclass(eq=False, slots=True)
class Flag:
    """The value of an ancilla from one of its toggles to the next: the sum of its open terms."""

    qubit: SSAValue
    terms: tuple[Term, ...]
    depth: int
    """The longest chain of flags that ends in this one."""
    start: int
    end: int = 0
    is_exclusive: bool | None = None

    @property
    def conditions(self) -> list[Condition]:
        """Those of its terms, with p·q + p as p·¬q."""
        conditions = [term.condition for term in self.terms]
        if len(conditions) == 2:
            short, long = sorted(conditions, key=len)
            if long and long[:-1] == short:
                tested, state = long[-1]
                return [(*short, (tested, "0" if state == "1" else "1"))]
        return conditions


class Term:
    """The condition of a toggle or a gate."""

    __slots__ = ("condition", "depth", "is_broken", "parent")

    def __init__(self, condition: Condition) -> None:
        self.condition, self.is_broken = condition, False
        self.parent: Flag | None = None
        """The deepest flag that the condition implies."""
        self.depth = 0
        for tested, state in condition:
            if isinstance(tested, Flag) and state == "1" and tested.depth > self.depth:
                self.parent, self.depth = tested, tested.depth

    def contradicts(self, other: Term) -> bool:
        """Only inputs count, so that the proof also holds for each product of an inlined flag."""
        states = dict(other.condition)
        return any(
            type(tested) is not Flag and states.get(tested, state) != state
            for tested, state in self.condition
        )


class Step(NamedTuple):
    """An op, with the flags that it reads."""

    op: Operation
    condition: Condition
    targets: tuple[SSAValue, ...]
    """Empty for a phase on a flag, which is then the last of the condition."""


class Flags:
    """A scan that leaves the `flags` of a circuit, the `pinned` ancillas and a step for each op."""

    def __init__(self, block: Block) -> None:
        self.timeline = Timeline(block)
        self.steps: list[Step] = []
        self.flags: list[Flag] = []
        self.pinned: set[SSAValue] = set()
        """The ancillas that must keep their qubit for all their life."""
        self._open: dict[SSAValue, dict[Hashable, Term]] = {}
        self._current: dict[SSAValue, Flag] = {}
        self._toggled_at: dict[SSAValue, int] = {}
        self._copied: dict[SSAValue, int] = {}
        self._readers = defaultdict[SSAValue, dict[Term, SSAValue]](dict)
        """For each qubit, the open terms that test it, with their ancilla."""
        self._proved: set[tuple[Term, Term]] = set()
        self._needs_exclusion = False
        self._effort = _PROOF_STEPS_PER_OP * (len(self.timeline.ops) + 1000)
        for op in self.timeline.ops:
            self.steps.append(self._step(op))
        self.flags.sort(key=lambda flag: flag.start)

    def reused(self, height: int) -> frozenset[SSAValue]:
        """
        The ancillas that hold several flags in turn, as in the walk of a tree, and whose lives see
        at most `height` more ancillas, themselves included.
        """
        counts, loads = Counter(flag.qubit for flag in self.flags), lives(self.timeline.ops)
        several = (qubit for qubit, count in counts.items() if count > 1)
        return frozenset(q for q in several if loads[q].peak - loads[q].before <= height)

    def has_exclusive_terms(self, flag: Flag) -> bool:
        """It is proved only if some gate under controls may not run twice."""
        if flag.is_exclusive is None:
            pairs = combinations(map(Term, flag.conditions), 2)
            flag.is_exclusive = self._needs_exclusion and all(starmap(self._exclude, pairs))
        return flag.is_exclusive

    def _step(self, op: Operation) -> Step:
        gate, time = gate_of(op), len(self.steps)
        if gate is None:
            touched = touched_by(op)
            self._change(touched, None)
            if type(op) is AllocOp:
                self._open[op.qubit], self._toggled_at[op.qubit] = {}, time
            elif type(op) is not ReleaseOp:
                self._pin(touched)
            elif op.qubit in self._open:
                self._close(op.qubit)
            return Step(op, (), touched)
        qubits, states = gate.controls
        kind, targets = gate.gate.data.kind, gate.targets
        if kind in PHASES and targets[0] in self._open:
            qubits, states, targets = (*qubits, *targets), states + "1", ()
        condition = tuple(zip(map(self._value, qubits), states, strict=True))
        if kind is Kind.X and gate.targets[0] in self._open:
            self._toggle(gate, condition)
        else:
            self._pin(targets)
            self._needs_exclusion |= bool(condition) and not gate.gate.data.is_own_inverse
            self._change(changed_by(op), condition)
        return Step(op, condition, targets)

    def _value(self, qubit: SSAValue) -> Flag | SSAValue:
        if qubit not in self._open:
            return qubit
        if qubit not in self._current:
            terms = tuple(self._open[qubit].values())
            parents = [t.depth for term in terms for t, _ in term.condition if isinstance(t, Flag)]
            flag = Flag(qubit, terms, 1 + max(parents, default=0), self._toggled_at[qubit])
            self._copied[qubit] = copied = self._copied.get(qubit, 0) + len(terms)
            if copied > _TERMS_PER_USE * len(self.timeline.uses[qubit]):
                self._pin([qubit])
                return qubit
            self.flags.append(flag)
            self._current[qubit] = flag
        return self._current[qubit]

    def _toggle(self, gate: GateOp | ComputeOp, condition: Condition) -> None:
        [ancilla] = gate.targets
        self._change([ancilla], None)
        self._toggled_at[ancilla] = len(self.steps)
        terms, key = self._open[ancilla], gate if type(gate) is ComputeOp else condition
        if key not in terms:
            terms[key] = term = Term(condition)
            for qubit in gate.controls.qubits:
                self._readers[qubit][term] = ancilla
        elif terms[key].is_broken and type(gate) is GateOp:
            # Only a pair promises that the controls are back.
            self._pin([ancilla])
        else:
            self._forget(terms.pop(key))

    def _forget(self, term: Term) -> None:
        for tested, _ in term.condition:
            self._readers[qubit_of(tested)].pop(term, None)

    def _pin(self, qubits: Iterable[SSAValue]) -> None:
        """From now on, these ancillas are like inputs."""
        for qubit in filter(self._open.__contains__, qubits):
            self.pinned.add(qubit)
            self._close(qubit)

    def _close(self, ancilla: SSAValue) -> None:
        for term in self._open.pop(ancilla).values():
            term.is_broken = True
            self._forget(term)

    def _change(self, qubits: Iterable[SSAValue], condition: Condition | None) -> None:
        """Notes that `qubits` may change where `condition` holds. None excuses no reader."""
        for qubit in qubits:
            if (flag := self._current.pop(qubit, None)) is not None:
                flag.end = len(self.steps)
            for term, ancilla in list(self._readers[qubit].items()):
                place = [qubit_of(tested) for tested, _ in term.condition].index(qubit)
                before = Term(term.condition[:place])
                if condition is None or not self._exclude(Term(condition), before):
                    term.is_broken = True
                    self._forget(term)
                    self.pinned.add(ancilla)

    def _exclude(self, first: Term, second: Term) -> bool:
        """Follows both back through their flags, the deeper first, until all ways have parted."""
        waiting, seen = [(first, second)], set[tuple[Term, Term]]()
        while waiting:
            a, b = pair = waiting.pop()
            self._effort -= 1
            if pair in seen or pair in self._proved or a.contradicts(b):
                continue
            seen.add(pair)
            a, b = (a, b) if a.depth >= b.depth else (b, a)
            flag = a.parent
            if flag is None or flag is b.parent or self._effort < 0:
                return False
            if any(term.is_broken for term in flag.terms):
                return False
            waiting += [(term, b) for term in flag.terms]
        self._proved |= seen
        return True


def qubit_of(tested: Flag | SSAValue) -> SSAValue:
    return tested.qubit if isinstance(tested, Flag) else tested
