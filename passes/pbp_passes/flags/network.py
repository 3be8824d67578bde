"""
Ancillas as functions of other qubits, and the gates that compute them.

A *wire* numbers a qubit of the circuit or a new ancilla, and a *form* is a sum of wires.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import PAULIS
from pbp_dialect.qgate import NO_CONTROLS, AllocOp, ComputeOp, Controls, GateOp, X
from pbp_passes.rewriting import cnot, mirrored, within

Form: TypeAlias = frozenset[int]
ZERO, ONE = Form(), Form({0})
Literal: TypeAlias = tuple[int, str]
"""A wire, and the state that it must have."""


class Condition(NamedTuple):
    """The sum of three sorts of terms."""

    linear: Form = ZERO
    muxes: Sequence[tuple[Form, Form, Form]] = ()
    """A selector, and the forms that count where it is 1 and where it is 0."""
    cubes: Sequence[tuple[Form, Sequence[Literal]]] = ()
    """Products of a form and literals on other wires."""

    def wires(self) -> set[int]:
        wires = set(self.linear).union(*[form for mux in self.muxes for form in mux])
        for form, literals in self.cubes:
            wires.update(form, [wire for wire, _ in literals])
        return wires


class Network:
    def __init__(self, shared_frames: bool) -> None:
        self._shared_frames = shared_frames
        self._qubits: dict[int, SSAValue] = {}
        self._inputs: dict[int, int] = {}
        self._nodes: dict[int, Condition] = {}
        self._changing: set[int] = set()

    def _new_wire(self) -> int:
        return 1 + len(self._inputs) + len(self._nodes)

    def wire(self, qubit: SSAValue, will_change: bool = False) -> int:
        if id(qubit) not in self._inputs:
            wire = self._inputs[id(qubit)] = self._new_wire()
            self._qubits[wire] = qubit
        if will_change:
            self._changing.add(self._inputs[id(qubit)])
        return self._inputs[id(qubit)]

    def qubit(self, wire: int) -> SSAValue:
        return self._qubits[wire]

    def node(self, condition: Condition) -> Form:
        """A new ancilla that holds `condition`. It is computed only if something reads it."""
        wire = self._new_wire()
        self._nodes[wire] = condition
        return Form({wire})

    def literal(self, form: Form, taken: Iterable[int]) -> Literal:
        """One wire that tells the value of `form`, and that is not among `taken`."""
        wires = form - ONE
        if len(wires) == 1 and wires.isdisjoint(taken):
            return min(wires), "0" if 0 in form else "1"
        return min(self.node(Condition(form))), "1"

    def schedule(self, reads: Sequence[Iterable[int]]) -> Iterator[list[Operation]]:
        """
        For each step, given the wires that it reads: the ops that go before it, and then those that
        go after it. An ancilla lives from its first reader to its last, other ancillas included.
        """
        lives: dict[int, tuple[int, int]] = {}

        def read(wires: Iterable[int], first: int, last: int) -> None:
            for wire in wires:
                life = lives.get(wire, (first, last))
                lives[wire] = min(first, life[0]), max(last, life[1])

        for step, wires in enumerate(reads):
            read(wires, step, step)
        starting: dict[int, list[int]] = {}
        ending: dict[int, list[int]] = {}
        for wire, condition in reversed(self._nodes.items()):
            if life := lives.get(wire):
                read(condition.wires(), *life)
                starting.setdefault(life[0], []).append(wire)
                ending.setdefault(life[1], []).append(wire)
        computed: dict[int, list[Operation]] = {}
        for step in range(len(reads)):
            wires = starting.get(step, [])[::-1]
            computed.update([(wire, self._compute(wire)) for wire in wires])
            yield [op for wire in wires for op in computed[wire]]
            yield [op for wire in ending.get(step, ()) for op in mirrored(computed.pop(wire))]

    def _compute(self, wire: int) -> list[Operation]:
        alloc = AllocOp()
        target = self._qubits[wire] = alloc.results[0]
        ops, linear = self._products(
            self._nodes[wire], lambda at: ComputeOp(X, (target,), at), self._shared_frames
        )
        return [alloc, *ops, *[GateOp(X, (target,), at) for at in self._summands(linear)]]

    def gates(self, like: GateOp, condition: Condition) -> list[Operation]:
        """The gate of `like` under `condition`. Only a reflection may have several terms."""
        targets = like.targets

        def gate(controls: Controls) -> Operation:
            return GateOp(like.gate, targets, controls, like.location)

        ops, linear = self._products(condition, gate, shared_frames=False)
        if like.gate.data.kind in PAULIS:
            return ops + [gate(controls) for controls in self._summands(linear)]
        if linear:
            forming, controls = self._formed(linear)
            ops += within(forming, gate(controls))
        return ops

    def _summands(self, form: Form) -> list[Controls]:
        """One control for each wire of `form`. The constant negates the first."""
        if form == ONE:
            return [NO_CONTROLS]
        return [
            Controls((self._qubits[wire],), "0" if 0 in form and not index else "1")
            for index, wire in enumerate(sorted(form - ONE))
        ]

    def _host(self, form: Form) -> int:
        """
        The qubit whose CNOTs most likely cancel: one of the data, which deeper levels seldom read,
        and best one that the program itself is about to add to.
        """
        return max(form - ONE, key=lambda w: (w in self._changing, w not in self._nodes, w))

    def _formed(self, form: Form) -> tuple[list[Operation], Controls]:
        """CNOTs that gather a form in one of its qubits, and the control that then tests it."""
        if form == ONE:
            return [], NO_CONTROLS
        host = self._host(form)
        qubit = self._qubits[host]
        forming: list[Operation] = [
            cnot(self._qubits[wire], qubit) for wire in sorted(form) if wire not in (0, host)
        ]
        return forming, Controls((qubit,), "0" if 0 in form else "1")

    def _products(
        self, condition: Condition, toggle: Callable[[Controls], Operation], shared_frames: bool
    ) -> tuple[list[Operation], Form]:
        """The ops for the products of `condition`, and the sum that is left to add."""
        ops: list[Operation] = []
        linear = condition.linear
        for form, literals in condition.cubes:
            if form:
                forming, controls = self._formed(form)
                qubits = [self._qubits[wire] for wire, _ in literals]
                states = "".join([state for _, state in literals])
                ops += within(forming, toggle(controls.then(qubits, states)))
        for selector, on, off in condition.muxes:
            # Each side knows the selector, so it can do without the qubit that will hold that.
            host = self._host(selector)
            on, off = (
                on ^ selector ^ ONE if host in on else on,
                off ^ selector if host in off else off,
            )
            if shared_frames:
                common = on & off
            else:
                common = min(on, off, key=lambda side: (len(side - ONE), self._is_data(side)))
            linear ^= common
            forming, holds = self._formed(selector)
            toggles: list[Operation] = []
            for side, where, chosen in (
                (on ^ common, holds, selector),
                (off ^ common, holds.flipped(0), selector ^ ONE),
            ):
                if side == ONE:
                    linear ^= chosen
                elif shared_frames:
                    toggles += [toggle(part.then(*where)) for part in self._summands(side)]
                elif side:
                    gathering, part = self._formed(side)
                    toggles += within(gathering, toggle(part.then(*where)))
            ops += within(forming, *toggles)
        return ops, linear

    def _is_data(self, form: Form) -> bool:
        return any(wire and wire not in self._nodes for wire in form)
