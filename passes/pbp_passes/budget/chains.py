"""Keeps a chain of flags in the qubits that led to it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from xdsl.ir import Block, BlockArgument, Operation, SSAValue

from pbp_dialect.qgate import ComputeOp, Controls, GateOp, states_attr
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.timeline import Flag
from pbp_passes.budget.narrowing import Narrowing, NarrowingPass


class _Known(NamedTuple):
    """A list of inputs, each with the state that it has where some flag holds."""

    qubit: SSAValue
    state: str
    guest: Flag | None
    """The flag that the qubit must be holding for that."""
    more: _Known | None


class _View(NamedTuple):
    """A flag as the AND of an ancilla and at most one more control."""

    controls: Controls
    hosts: _Known | None
    """Known where the ancilla holds, and still free."""
    learnt: _Known | None
    """Known where the whole flag holds."""


class FoldChains(Narrowing):
    """
    A scan. Where a flag holds, the inputs that it tested have known values. They are *conditionally
    clean* (Khattar and Gidney, arXiv 2407.17966), so they can hold its descendants, whose readers
    then test both. Each flag that keeps its ancilla frees twice as many inputs as the one before.

        %c = %a·%b; %t = %c·%d·%e; h %r ctrl(%t)
            →    %c = %a·%b; compute x %b ctrl(%d, %e); h %r ctrl(%c, not %b)
    """

    def __init__(self, block: Block, ancillas: int = 0) -> None:
        super().__init__(block, ancillas)
        self._views: dict[SSAValue, _View] = {}
        self._guests = defaultdict[SSAValue, list[Flag]](list)

    def _narrow(self) -> None:
        timeline = self._timeline
        for flag in timeline.flags:
            [term, *others] = flag.terms
            if not others and all(
                timeline.next_change(q, flag.start) >= flag.stop for q in term.qubits
            ):
                self._views[flag.qubit] = self._view(flag, term)

    def _view(self, flag: Flag, term: Controls) -> _View:
        own = Controls.on(flag.qubit)
        parent = self._views.get(term.qubits[0]) if term.states[0] == "1" else None
        if parent is None:
            return _View(own, self._learn(flag, term, None), None)
        anchor, rest = parent.controls.part(0, 1), parent.controls.part(1).then(*term.part(1))
        if rest.states and self._is_crowded(flag.qubit):
            hosts = parent.hosts
            if len(rest.states) == 1:
                if self._move(flag, anchor.then(*rest)):
                    self._needless.extend(self._timeline.ops[at] for at in flag.own_positions)
                    return parent._replace(controls=anchor.then(*rest))
            elif hosts is not None and self._is_free(hosts, flag):
                held = anchor.then([hosts.qubit], hosts.state).flipped(1)
                if self._move(flag, held):
                    ops = self._timeline.ops
                    _rewire(ops[flag.start + 1], rest, [hosts.qubit])
                    self._needless.extend([ops[flag.start], ops[flag.stop]])
                    self._guests[hosts.qubit].append(flag)
                    return _View(held, hosts.more, self._learn(flag, rest, parent.learnt))
        # While its own controls hold no guests, `qgate-recompute` can do without this ancilla too.
        return _View(own, parent.learnt or self._learn(flag, rest, parent.hosts), None)

    def _guest(self, qubit: SSAValue, flag: Flag) -> Flag | None:
        """The flag that `qubit` holds when `flag` starts."""
        guests = self._guests[qubit]
        while guests and guests[-1].stop < flag.start:
            guests.pop()
        return guests[-1] if guests else None

    def _learn(self, flag: Flag, tested: Controls, known: _Known | None) -> _Known | None:
        for qubit, state in zip(*tested, strict=True):
            if isinstance(qubit, BlockArgument):
                known = _Known(qubit, state, self._guest(qubit, flag), known)
        return known

    def _is_free(self, host: _Known, flag: Flag) -> bool:
        is_idle = not self._timeline.uses_within(host.qubit, flag.start, flag.stop)
        return is_idle and self._guest(host.qubit, flag) is host.guest

    def _move(self, flag: Flag, controls: Controls) -> bool:
        """Has the readers of `flag` test `controls`, if each has it as its first control."""
        timeline = self._timeline
        times = timeline.uses[flag.qubit]
        readers = dict.fromkeys(gate_of(timeline.ops[time]) for time in times[2:-2])
        for gate in readers:
            if (
                gate is None
                or gate.controls.part(0, 1) != Controls.on(flag.qubit)
                or not set(controls.qubits).isdisjoint(gate.operands)
            ):
                return False
        for gate in filter(None, readers):
            _rewire(gate, controls.then(*gate.controls.part(1)), gate.targets)
        timeline.uses[controls.qubits[1]] = sorted(timeline.uses[controls.qubits[1]] + times)
        self._save(flag.qubit)
        return True


def _rewire(gate: Operation, controls: Controls, targets: Iterable[SSAValue]) -> None:
    assert isinstance(gate, GateOp | ComputeOp)
    gate.operands = [*controls.qubits, *targets]
    gate.states = states_attr(controls.states)


@dataclass(frozen=True)
class FoldChainsPass(NarrowingPass):
    """
    Needs and leaves `qgate.circuit`. Where more than `ancillas` are alive, keeps the flags of a
    chain of ANDs in inputs that earlier flags have tested. A chain of length L then takes log₂L
    ancillas and no more ANDs, but the gates under its flags get one more control.
    """

    name = "qgate-fold-chains"

    def rewrite(self, block: Block) -> None:
        FoldChains(block, self.ancillas).scan()
