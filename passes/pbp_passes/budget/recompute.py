"""Builds a circuit anew from a schedule, with its flags on the qubits that the plan gives them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from xdsl.ir import Block, Operation, SSAValue
from xdsl.rewriter import Rewriter

from pbp_dialect import limits
from pbp_dialect.errors import TooLargeError, counted
from pbp_dialect.gates import DIAGONAL, Kind
from pbp_dialect.qgate import (
    AllocOp,
    CircuitOp,
    ComputeOp,
    Controls,
    GateAttr,
    GateOp,
    ReleaseOp,
    UncomputeOp,
    X,
)
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.lifetimes import width
from pbp_passes.budget.nests import Item, Path
from pbp_passes.budget.network import Action, Node, Product
from pbp_passes.budget.pebbling import Plan, moves
from pbp_passes.budget.schedules import Schedule, Scheduler
from pbp_passes.options import Options
from pbp_passes.rewriting import phase
from pbp_passes.size import check_estimate
from pbp_passes.stage import UnitPass


def rebuilt(circuit: CircuitOp, schedule: Schedule) -> CircuitOp:
    """A new circuit. The old one stays as it is, so that other schedules can be built from it."""
    new = CircuitOp(circuit.registers, sym_name=circuit.sym_name)
    new.location, new.attributes = circuit.location, dict(circuit.attributes)
    for old, qubit in zip(circuit.body.block.args, new.body.block.args, strict=True):
        qubit.name_hint = old.name_hint
    new.set_blocks([block.clone() for block in circuit.blocks.values()])
    builder = _Builder(schedule, circuit.body.block, new.body.block)
    builder.run(schedule.nest.items, schedule.plans)
    return new


class _Builder:
    """
    A *slot* is a place for a flag. It has an ancilla while it holds one, and also while an open
    compute tests it, since the uncompute will need the very same qubit.
    """

    def __init__(self, schedule: Schedule, old: Block, new: Block) -> None:
        self._network, self._block = schedule.network, new
        self._values: dict[SSAValue, SSAValue] = dict(zip(old.args, new.args, strict=True))
        self._rooms, self._free = schedule.rooms, dict[int, None]()
        self._slots: dict[Node, int] = {}
        self._ancillas: dict[int, SSAValue] = {}
        self._holds = Counter[int]()
        self._products: dict[Node, list[Product]] = {}
        self._open: dict[Node | Operation, tuple[list[ComputeOp], list[int]]] = {}
        """The computes of a present node or of an old compute, and the slots that they hold."""

    def run(self, items: Iterable[Item], plans: dict[Path, Plan]) -> None:
        for item in items:
            if isinstance(item, Path):
                self._walk(item, plans[item])
            else:
                self._act(item)

    def _walk(self, path: Path, plan: Plan) -> None:
        """The items of a place run at its first visit and at its last."""
        if self._rooms.get(path, len(self._free)) != len(self._free):
            # The room changes only where no slot has an ancilla.
            self._free = dict.fromkeys(range(self._rooms[path]))
        all_moves = moves(plan.stretch, {}, list(islice(self._free, path.height)))
        there, reached = list[tuple[int, int, bool]](), 0
        for place, slot in all_moves[: len(all_moves) // 2]:
            there.append((place, slot, is_first := place == reached))
            self._toggle(path.nodes[place], slot)
            if is_first:
                self.run(path.before[place], plan.sides)
                reached += 1
        for place, slot, is_last in reversed(there):
            if is_last:
                self.run(path.after[place], plan.sides)
            self._toggle(path.nodes[place], slot)

    def _toggle(self, node: Node, slot: int) -> None:
        if node in self._slots:
            self._uncompute(node)
            self._free[self._slots.pop(node)] = None
            return
        if node not in self._products:
            conditions = node.flag.conditions
            self._products[node] = [p for c in conditions for p in self._network.products(c, {})]
        del self._free[slot]
        self._slots[node] = slot
        if slot not in self._ancillas:
            self._block.add_op(alloc := AllocOp())
            self._ancillas[slot] = alloc.qubit
        target = (self._ancillas[slot],)
        computes = [ComputeOp(X, target, self._controls(each)) for each in self._products[node]]
        self._compute(node, computes, [node, *node.reads])

    def _compute(
        self, key: Node | Operation, computes: list[ComputeOp], nodes: Sequence[Node]
    ) -> None:
        slots = [self._slots[node] for node in nodes]
        self._holds.update(slots)
        self._open[key] = computes, slots
        self._block.add_ops(computes)

    def _uncompute(self, key: Node | Operation) -> None:
        computes, slots = self._open.pop(key)
        self._block.add_ops(map(UncomputeOp, reversed(computes)))
        for slot in slots:
            self._holds[slot] -= 1
            if not self._holds[slot]:
                self._block.add_op(ReleaseOp(self._ancillas.pop(slot)))

    def _controls(self, product: Product) -> Controls:
        qubits = [
            self._ancillas[self._slots[tested]]
            if isinstance(tested, Node)
            else self._values[tested]
            for tested in product
        ]
        return Controls(tuple(qubits), "".join(product.values()))

    def _act(self, action: Action) -> None:
        op, condition, old_targets = action.step
        if (old := gate_of(op)) is None:
            self._block.add_op(op.clone(self._values))
            return
        targets = [self._values[target] for target in old_targets]
        all_controls = list(map(self._controls, self._network.products(condition, action.local)))
        if type(op) is UncomputeOp and self._ends_pair(old, all_controls):
            return
        # An inlined flag could alter the promise of a pair.
        if type(op) is ComputeOp and not self._network.inlined_in(action):
            [controls] = all_controls
            self._compute(old, [ComputeOp(old.gate, targets, controls, old.location)], action.reads)
            return
        for controls in all_controls:
            for new in _gates(old.gate, targets, controls):
                new.location = old.location
                self._block.add_op(new)

    def _ends_pair(self, old: Operation, all_controls: list[Controls]) -> bool:
        """A compute whose flags have moved to other qubits becomes a plain gate after all."""
        if old not in self._open:
            return False
        computes = self._open[old][0]
        [compute] = computes
        if is_pair := all_controls == [compute.controls]:
            self._uncompute(old)
        else:
            plain = GateOp(compute.gate, compute.targets, compute.controls, compute.location)
            Rewriter.replace_op(computes.pop(), plain, [None])
            self._uncompute(old)
        return is_pair


def _gates(gate: GateAttr, targets: Sequence[SSAValue], controls: Controls) -> list[Operation]:
    """`gate` under a product of inlined flags, which may test its very target."""
    kind, tested = gate.data.kind, dict(zip(*controls, strict=True))
    if targets and tested.keys().isdisjoint(targets):
        return [GateOp(gate, targets, controls)]
    state = tested.get(targets[0]) if targets else "1"
    if kind is Kind.RZ:
        return phase(gate.data.angle.times(Fraction(1 if state == "1" else -1, 2)), controls)
    # Any other gate changes its target, and was proved to run only where such a product fails.
    return phase(gate.data.turn, controls) if kind in DIAGONAL and state == "1" else []


@dataclass(frozen=True)
class RecomputePass(UnitPass):
    """
    Needs and leaves `qgate.circuit`. Brings the live ancillas down to `ancillas`: it keeps flags at
    a few checkpoints and computes the others again, or inlines them into gates with more controls,
    whichever will cost less in `basis`. All other gates run once, in their order. An ancilla whose
    value it cannot prove to follow from the other qubits keeps its own.
    """

    name = "qgate-recompute"
    takes = (CircuitOp,)

    ancillas: int = 0
    basis: str = "cx"
    max_gates: int = limits.DEFAULT_MAX_GATES

    def rewrite(self, circuit: CircuitOp) -> None:
        if width(circuit.body.block) > self.ancillas:
            options = Options(basis=self.basis, max_gates=self.max_gates)
            schedule = Scheduler(circuit.body.block, options).best(self.ancillas)
            if schedule is None:
                budget = counted(self.ancillas, "ancilla")
                raise TooLargeError(f"the circuit cannot be recomputed in {budget}", circuit)
            check_estimate(schedule.cost.gates, self.max_gates, circuit)
            Rewriter.replace_op(circuit, rebuilt(circuit, schedule))
