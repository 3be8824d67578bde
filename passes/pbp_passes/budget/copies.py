"""
Keeps an ancilla on another qubit, its *host*, which then holds the sum of the two.

A qubit is *shifted* while it holds its own value plus that of the host. A CNOT passes a shift on,
an X on a shifted target works as ever, and every other op needs its qubits unshifted.
"""

from __future__ import annotations

from bisect import insort
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, filterfalse, islice, repeat

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.qgate import AllocOp, ComputeOp, GateOp, UncomputeOp, X
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.analysis.commutation import changed_by, gate_of, touched_by
from pbp_passes.budget.narrowing import Narrowing, NarrowingPass
from pbp_passes.rewriting import cnot

_HOSTS_TRIED = 4


def _toggle(op: Operation | None) -> tuple[SSAValue, ...]:
    """The controls and then the target, if `op` is an X."""
    gate = gate_of(op)
    return touched_by(gate) if gate is not None and gate.gate.data.kind is Kind.X else ()


def _is_closed(cnot: Operation) -> bool:
    gate = gate_of(cnot)
    return gate is not None and gate.states.data == "1"


class _Shifts:
    """
    Each shift is a sum over GF(2), as a mask. Bit 0 is the constant, and each other bit stands for
    the choice to shift one qubit at the start. Without `spreads`, only the ancilla is ever shifted.
    """

    def __init__(self, ancilla: SSAValue, host: SSAValue, spreads: bool) -> None:
        self._ancilla, self._host, self._spreads = ancilla, host, spreads
        self.first: dict[SSAValue, int] = {}
        self.last = {ancilla: 1, host: 1}
        self.needless: list[Operation] = []
        """The CNOTs that only turn a shift on or off."""
        self._equations: dict[int, int] = {}
        """Sums that must be 0, by their highest bit."""

    def solve(self, ops: Iterable[Operation]) -> int | None:
        """A mask of choices under which all of `ops` work, if there is one."""
        pairs: dict[Operation, list[int]] = {}
        for op in ops:
            # A pair keeps its promise if its qubits are shifted alike at both ends.
            if type(op) is UncomputeOp:
                ends = zip(touched_by(op), pairs.pop(op.compute, repeat(0)), strict=False)
                if not self._require(self._of(qubit) ^ then for qubit, then in ends):
                    return None
            if not self._follow(op):
                return None
            if type(op) is ComputeOp:
                pairs[op] = list(map(self._of, touched_by(op)))
        back = [self.last[self._ancilla] ^ 1, self.last[self._host] ^ 1]
        if not self._require(chain(back, *pairs.values())):
            return None
        choices = 1
        for _, equation in sorted(self._equations.items()):
            choices |= (equation & choices).bit_count() % 2 << equation.bit_length() - 1
        return choices

    def _of(self, qubit: SSAValue) -> int:
        if self._spreads and qubit not in self.last:
            self.first[qubit] = self.last[qubit] = 2 << len(self.first)
        return self.last.get(qubit, 0)

    def _follow(self, op: Operation) -> bool:
        ancilla, host, last, toggle = self._ancilla, self._host, self.last, _toggle(op)
        if toggle == (ancilla, host) and self._spreads:
            # Until this comes again, the host's own value is the sum that it holds anyway.
            self.needless.append(op)
            last[host] ^= 1
            return _is_closed(op) and self._require([last[ancilla] ^ 1])
        if (not last[host] and not {ancilla, host}.isdisjoint(changed_by(op))) or host in toggle[
            -1:
        ]:
            return False
        if len(toggle) == 2 and (self._spreads or toggle[1] is ancilla):
            last[toggle[1]] = self._of(toggle[1]) ^ self._of(toggle[0])
            self.needless += [op] if toggle[0] is host and last[host] else []
            return True
        return self._require(map(self._of, toggle[:-1] if toggle else touched_by(op)))

    def _require(self, zeros: Iterable[int]) -> bool:
        for zero in zeros:
            while zero.bit_length() in self._equations:
                zero ^= self._equations[zero.bit_length()]
            if zero == 1:
                return False
            if zero:
                self._equations[zero.bit_length()] = zero
        return True


class _Hosting(Narrowing):
    def _move(self, ancilla: SSAValue, host: SSAValue, times: Sequence[int], spreads: bool) -> bool:
        """Moves `ancilla` if it can. `times` has all ops that a shift may reach."""
        timeline, shifts = self._timeline, _Shifts(ancilla, host, spreads)
        ops = [timeline.ops[time] for time in times]
        if (choices := shifts.solve(ops)) is None:
            return False

        def fan(shifted: dict[SSAValue, int]) -> list[Operation]:
            return [cnot(host, q) for q in shifts.first if (shifted[q] & choices).bit_count() % 2]

        self._block.insert_ops_before(fan(shifts.first), ops[0])
        self._block.insert_ops_after(fan(shifts.last), ops[-1])
        for op in filterfalse(_is_closed, shifts.needless):
            self._block.insert_op_before(GateOp(X, _toggle(op)[1:], location=op.location), op)
        born, *_, ended = timeline.uses[ancilla]
        self._needless += *shifts.needless, timeline.ops[born], timeline.ops[ended]
        insort(timeline.uses[host], times[0])
        insort(timeline.uses[host], times[-1])
        self._homes[ancilla] = host
        self._save(ancilla)
        return True


class CoalesceCopies(_Hosting):
    """
    A scan: an ancilla that starts and ends as the copy of a qubit that is idle meanwhile is that
    qubit. This turns a chain of carries into the adder of Cuccaro et al. (quant-ph/0410184).

        %t = alloc; x %t ctrl(%a, %b); x %t ctrl(%c); h %r ctrl(%t); and the mirror image
            →    x %c ctrl(%a, %b); h %r ctrl(%c); x %c ctrl(%a, %b)
    """

    def __init__(self, block: Block, ancillas: int = 0, keep_ands: bool = False) -> None:
        super().__init__(block, ancillas)
        self._keep_ands = keep_ands

    def _narrow(self) -> None:
        timeline = self._timeline
        for ancilla in self._crowded():
            times = timeline.uses[ancilla][1:-1]
            toggles = [_toggle(timeline.ops[time]) for time in times]
            terms = [toggle[:-1] for toggle in toggles if ancilla in toggle[-1:]]
            if self._keep_ands and any(len(term) > 1 for term in terms):
                continue
            copies = Counter(term[0] for term in terms if len(term) == 1)
            idle = (q for q in copies if timeline.uses_within(q, times[0], times[-1]) == copies[q])
            any(self._move(ancilla, host, times, False) for host in islice(idle, _HOSTS_TRIED))


class BorrowInputs(_Hosting):
    """
    A scan: an ancilla that is only added to other qubits lives on an input that is only added too.
    The qubits that it reaches are shifted before and after. This gives an adder without ancillas.

        %t = alloc; x %t ctrl(%a, %b); x %r ctrl(%t); x %t ctrl(%a, %b); release %t
            →    x %d ctrl(%a, %b); x %r ctrl(%d); x %d ctrl(%a, %b); x %r ctrl(%d)
    """

    def _narrow(self) -> None:
        free_from = 0
        for ancilla in self._crowded():
            born, *times, ended = self._timeline.uses[ancilla]
            life = range(born + 1, ended)
            if born >= free_from and times and self._is_only_added(ancilla, life):
                hosts = (
                    qubit for qubit in self._block.args if self._may_host(qubit, ancilla, life)
                )
                if any(self._move(ancilla, q, life, True) for q in islice(hosts, _HOSTS_TRIED)):
                    free_from = ended

    def _may_host(self, qubit: SSAValue, ancilla: SSAValue, life: range) -> bool:
        """Whether `qubit` is only added until it changes, and then only holds the sum a while."""
        next_change = self._timeline.next_change
        first = min(next_change(qubit, life.start), life.stop)
        is_sum = _toggle(self._timeline.ops[first]) == (ancilla, qubit)
        is_back = is_sum and next_change(qubit, first + 1) < next_change(ancilla, first)
        return (first == life.stop or is_back) and self._is_only_added(
            qubit, range(life.start, first)
        )

    def _is_only_added(self, qubit: SSAValue, life: range) -> bool:
        times = self._timeline.uses[qubit]
        toggles = (_toggle(self._timeline.ops[time]) for time in times if time in life)
        return all(len(toggle) == 2 or qubit in toggle[-1:] for toggle in toggles)


@dataclass(frozen=True)
class CoalesceCopiesPass(NarrowingPass):
    """
    Needs and leaves `qgate.circuit`. Replaces an ancilla that holds the copy of an idle qubit by
    that qubit, which saves two CNOTs too, where more than `ancillas` are alive.

    An AND that is added to a qubit in place must wait for that qubit, and cannot be undone by
    measurement. With `keep-ands`, only sums are formed in place, which costs nothing.
    """

    name = "qgate-coalesce-copies"

    keep_ands: bool = False

    def rewrite(self, block: Block) -> None:
        starts = ((op, _toggle(op.next_op)) for op in ops_of(block) if type(op) is AllocOp)
        sums = (0 < len(start) < 3 and start[-1].owner is alloc for alloc, start in starts)
        if not self.keep_ands or any(sums):  # for speed
            CoalesceCopies(block, self.ancillas, self.keep_ands).scan()


@dataclass(frozen=True)
class BorrowInputsPass(NarrowingPass):
    """
    Needs and leaves `qgate.circuit`. Where more than `ancillas` are alive, keeps an ancilla that
    only CNOTs read on an input, in whatever state. Meanwhile only CNOTs may read that input, except
    where the ancilla is added to it. It takes at most two more CNOTs for each qubit in its reach.
    """

    name = "qgate-borrow-inputs"

    def rewrite(self, block: Block) -> None:
        BorrowInputs(block, self.ancillas).scan()
