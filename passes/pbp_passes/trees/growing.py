"""Reads a circuit as decision trees: neighbouring gates share the controls that they start with."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import PAULIS, PERIODS, PHASES, Gate, Kind
from pbp_dialect.qgate import AllocOp, Controls, GateAttr, GateOp
from pbp_dialect.qgate.shortcuts import operands_of
from pbp_passes.analysis.commutation import touched_by
from pbp_passes.analysis.timeline import Flag, Timeline
from pbp_passes.trees.nodes import Arm, Leaf, Node, Split


@dataclass
class Tree:
    """Nodes that equal some consecutive ops of a circuit."""

    ops: list[Operation] = field(default_factory=list[Operation])
    nodes: list[Node] = field(default_factory=list[Node])
    ends: int = 0
    """The number of gates and flags that it took in."""


def _dissolvable(timeline: Timeline) -> Iterator[Flag]:
    """The flags that are one product of steady qubits, as far as their lives nest."""
    around: list[Flag] = []
    for flag in timeline.flags:
        while around and around[-1].stop < flag.start:
            around.pop()
        qubits = flag.terms[0].qubits
        if (
            len(flag.terms) == 1
            and len(qubits) > 1
            and (not around or flag.stop < around[-1].stop)
            and all(flag.stop in timeline.steady(qubit, flag.start) for qubit in qubits)
        ):
            around.append(flag)
            yield flag


class Grower:
    """
    Keeps the path from the root to the last gate. The life of a flag becomes the arm for its
    product, and holds the path in place until it ends.
    """

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._done: list[Tree] = []
        self._tree = Tree()
        self._path: list[Split] = []
        self._flags: list[tuple[Flag, int]] = []
        """The live flags, each with the length of the path that leads to its arm."""
        self._tested: Counter[int] = Counter()
        """The qubits that the live flags are computed from."""
        self._is_among_paulis = False
        self._arms: dict[int, Arm] = {}
        self._numbers: dict[Hashable, int] = {}
        self._shapes: dict[Split, int | None] = {}

    def trees(self) -> list[Tree]:
        flags = {flag.start: flag for flag in _dissolvable(self._timeline)}
        own = {position for flag in flags.values() for position in flag.own_positions}
        for position, op in enumerate(self._timeline.ops):
            if flag := flags.get(position):
                self._descend(flag.terms[0])
                self._flags.append((flag, len(self._path)))
                self._tested.update(map(id, flag.terms[0].qubits))
                self._arms[id(flag.qubit)] = self._path[-1].arms[-1]
            elif self._flags and position == self._flags[-1][0].stop:
                flag, _ = self._flags.pop()
                self._tested.subtract(map(id, flag.terms[0].qubits))
                del self._arms[id(flag.qubit)]
            elif not self._path and type(op) is not GateOp:  # for speed
                continue
            elif type(op) is GateOp and (arm := self._signed_arm(op)):
                self._descend(arm)
                sign = GateAttr(Gate(Kind.GPHASE, op.gate.data.turn))
                self._children.append(Leaf(sign, (), op.location))
            elif type(op) is GateOp and op.states.data and not self._stands_alone(op):
                if not op.gate.data.is_identity:
                    self._descend(op.controls, op.targets)
                    self._children.append(Leaf(op.gate, op.targets, op.location))
                    self._is_among_paulis = op.gate.data.kind in PAULIS
                elif not self._path:
                    continue
            elif position not in own:
                self._retreat(self._floor)
                if not self._path:
                    continue
                self._hold(touched_by(op))
                self._children.append(op)
            self._tree.ops.append(op)
        self._retreat(0)
        return self._done

    @property
    def _floor(self) -> int:
        return self._flags[-1][1] if self._flags else 0

    @property
    def _children(self) -> list[Node]:
        return self._path[-1].arms[-1].children if self._path else self._tree.nodes

    def _hold(self, qubits: tuple[SSAValue, ...]) -> None:
        for qubit in qubits:
            if (arm := self._arms.get(id(qubit))) and qubit not in arm.held:
                arm.held.append(qubit)

    def _signed_arm(self, op: GateOp) -> Controls | None:
        """
        Among Pauli gates, the arm along the path whose phase `op` is. As a gate on a tested
        qubit, it would part that arm from its twin, at the price of an AND.
        """
        if not self._is_among_paulis or op.gate.data.kind not in PHASES:
            return None
        if not op.states.data and not self._flags:
            return None
        states = dict(zip(op.operands, op.states.data + "1", strict=True))
        splits = self._path[self._floor : self._floor + len(states)]
        qubits = [split.qubit for split in splits]
        if self._flags and not any(split.is_root for split in splits):
            qubits = [self._flags[-1][0].qubit, *qubits][: len(states)]
        if states.keys() != set(qubits):
            return None
        return Controls(tuple(qubits), "".join(map(states.__getitem__, qubits)))

    def _stands_alone(self, op: GateOp) -> bool:
        """Spares most gates of a large circuit a tree of their own."""
        if self._flags or len(op.states.data) > 1:
            return False
        [control, *_], after = operands_of(op), op.next_op
        if self._path and self._path[0].qubit is control:
            return False
        following = () if after is None else map(id, operands_of(after))
        return type(after) is not AllocOp and id(control) not in following

    def _descend(self, controls: Controls, targets: tuple[SSAValue, ...] = ()) -> None:
        """Makes the path end in the arm for `controls`."""
        path, depth, is_root = self._path, self._floor, True
        if (
            self._flags
            and controls.part(0, 1) == Controls.on(self._flags[-1][0].qubit)
            # Without the flag in between, the gate could come to use one qubit twice.
            and not any(self._tested[id(qubit)] for qubit in controls.qubits[1:] + targets)
        ):
            controls, is_root = controls.part(1), False
        self._hold(controls.qubits + targets)
        for qubit, state in zip(*controls, strict=True):
            if depth < len(path) and (path[depth].qubit, path[depth].is_root) == (qubit, is_root):
                if path[depth].arms[-1].state != state:
                    self._retreat(depth + 1)
                    path[depth].arms.append(Arm(state))
            else:
                self._retreat(depth)
                split = Split(qubit, [Arm(state)], is_root)
                self._children.append(split)
                path.append(split)
            depth, is_root = depth + 1, False
        self._retreat(depth)
        self._tree.ends += 1

    def _retreat(self, depth: int) -> None:
        while len(self._path) > depth:
            split = self._path.pop()
            # What moves out of a root inside an arm would come under that arm's condition.
            if not (split.is_root and self._path):
                self._children[-1:] = self._hoisted(split)
            if not self._path:
                self._done.append(self._tree)
                self._tree = Tree()

    def _hoisted(self, split: Split) -> list[Node]:
        """Moves out what both arms start or end with. So equal subtrees become one."""
        before, after = list[Node](), list[Node]()
        # A gate passes the other arm on its way out, so all of that must be under its condition.
        if len(split.arms) == 2 and self._shapes_of(split) is not None:
            first, second = (arm.children for arm in split.arms)
            start = self._common(first, second)
            end = self._common(first[start:][::-1], second[start:][::-1])
            before, after = first[:start], first[len(first) - end :]
            for arm in split.arms:
                arm.children = arm.children[start : len(arm.children) - end]
        split.arms = [arm for arm in split.arms if arm.children]
        return [*before, *([self._finished(split)] if split.arms else []), *after]

    def _common(self, first: list[Node], second: list[Node]) -> int:
        count = 0
        for left, right in zip(first, second, strict=False):
            if self._shape(left) != self._shape(right):
                break
            count += 1
        return count

    def _finished(self, split: Split) -> Split:
        if (arms := self._shapes_of(split)) is not None:
            self._shapes[split] = self._number((id(split.qubit), *arms))
        return split

    def _shapes_of(self, split: Split) -> list[Hashable] | None:
        arms = [(arm.state, *map(self._shape, arm.children)) for arm in split.arms]
        is_pure = not any(None in shapes for shapes in arms)
        return [*arms] if is_pure and not any(arm.held for arm in split.arms) else None

    def _shape(self, node: Node) -> int | None:
        """Equal for equal trees of gates, and None for anything else."""
        if isinstance(node, Leaf):
            gate = node.gate.data
            # Hashing an angle is slow.
            name = gate if gate.kind in PERIODS else (gate.kind, gate.label)
            return self._number((name, *map(id, node.targets)))
        return self._shapes.get(node) if isinstance(node, Split) else None

    def _number(self, shape: Hashable) -> int:
        return self._numbers.setdefault(shape, len(self._numbers))
