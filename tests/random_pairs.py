"""Pairs of small circuits, about half of them equal, and circuits with one gate changed."""

from random import Random

from xdsl.rewriter import InsertPoint, Rewriter

from dense_oracle import Plain, Step, to_module
from pbp_dialect.gates import TARGETS, Gate, Kind
from pbp_dialect.qgate import (
    AllocOp,
    ComputeOp,
    ConditionalOp,
    Controls,
    GateAttr,
    GateOp,
    ReleaseOp,
)
from pbp_tools import Circuit
from pbp_tools.api import compiled

X, Z, H, S, T = (Gate(Kind(name)) for name in "xzhst")
FIXED = [Gate(Kind(name)) for name in ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "swap")]
ANGLES = ("pi", "2*pi", "-pi/2", "pi/4", "pi/8", "3*pi/16", "pi/3", "2*pi/3", "0.3", "-0.6")
TURNS = [
    Gate.spelled(Kind(name), angle)
    for name in ("ph", "ph", "rx", "ry", "rz", "gphase")
    for angle in ANGLES
]


def _gate(random, palette, qubits):
    gate = random.choice(palette)
    targets = TARGETS[gate.kind]
    controls = min(random.choice([0, 0, 1, 1, 2, 3]), qubits - targets) if targets else 0
    states = "".join(random.choices("011", k=controls))
    return Step("gate", tuple(random.sample(range(qubits), controls + targets)), gate, states)


def _inverse(steps):
    return [step._replace(gate=step.gate.inverse()) for step in reversed(steps)]


def _rewritten(random, steps, draw):
    """Some of these keep the circuit, some change it, and some do either."""
    at, steps = random.randrange(len(steps)), list(steps)
    step = steps[at]
    match random.randrange(6):
        case 0:
            steps[at : at + 2] = steps[at : at + 2][::-1]
        case 1:
            extra = [draw() for _ in range(random.randint(1, 3))]
            steps[at:at] = extra + _inverse(extra)
        case 2:
            extra = [draw()]
            steps[at : at + 1] = [*extra, step, *_inverse(extra)]
        case 3 if step.states:
            other = step._replace(states="10"[int(step.states[0])] + step.states[1:])
            both = step._replace(states=step.states[1:], wires=step.wires[1:])
            steps[at : at + 1] = [both, *_inverse([other])]
        case 4 if step.gate in (X, Z):
            turn = Step("gate", step.wires[-1:], H)
            steps[at : at + 1] = [turn, step._replace(gate=Z if step.gate == X else X), turn]
        case 5:
            steps[at] = draw()
    return steps


def pair(seed):
    random = Random(seed)
    qubits = random.randint(2, 5)
    palette = [X, X, *random.sample(FIXED, random.randint(1, 4))]
    palette += random.sample(TURNS, random.choice([0, 0, 1, 2]))

    def draw():
        return _gate(random, palette, qubits)

    def circuit(steps, chance):
        found = Circuit(to_module(Plain(qubits, tuple(steps))))
        if random.random() > chance:
            return found
        options = {
            "basis": random.choice(["native", "toffoli", "cx", "cx"]),
            "uncompute": random.choice(["unitary", "measure"]),
            "optimize": random.random() < 0.5,
        }
        found = compiled(found.op, **options)
        return mutant(found, random) if random.random() < 0.3 else found

    steps = other = [draw() for _ in range(random.randint(1, 8))]
    for _ in range(random.randint(0, 2)):
        other = _rewritten(random, other, draw)
    return circuit(steps, 0.1), circuit(other, 0.5)


def without_pairs(circuit):
    """The same circuit in plain gates, any one of which can be removed."""
    for op in list(circuit.op.body.ops):
        if isinstance(op, ComputeOp):
            for old in (op.uncompute, op):
                plain = GateOp(op.gate, op.targets, op.controls)
                Rewriter.insert_op(plain, InsertPoint.before(old))
                Rewriter.erase_op(old)
    return circuit


def mutant(circuit, random):
    """A copy with one gate removed, added, or changed in its kind, a control or a qubit."""
    copy = without_pairs(Circuit(circuit.module.clone()))
    block = copy.op.body.block
    gates = [op for op in block.ops if isinstance(op, GateOp | ConditionalOp) and op.targets]
    if not gates:
        return copy
    op, live = random.choice(gates), dict.fromkeys(block.args)
    for earlier in block.ops:
        if earlier is op:
            break
        if isinstance(earlier, AllocOp):
            live[earlier.qubit] = None
        elif isinstance(earlier, ReleaseOp):
            del live[earlier.qubit]
    gate, targets, (controls, states) = op.gate.data, list(op.targets), op.controls
    others = [qubit for qubit in live if qubit not in (*controls, *targets)]
    how, replaces = random.randrange(7), True
    if how == 0 and len(targets) == 1:
        gate = random.choice([other for other in (X, Z, H, S, T, gate.inverse()) if other != gate])
    elif how == 1 and states:
        controls, states = op.controls.flipped(random.randrange(len(states)))
    elif how == 2 and others:
        targets[0] = random.choice(others)
    elif how == 3 and others:
        controls, states = op.controls.then([random.choice(others)], "1")
    elif how == 4:
        *controls, target = random.sample(list(live), min(len(live), random.randint(1, 3)))
        gate, targets, replaces = random.choice([X, Z, T]), [target], False
        states = "1" * len(controls)
    else:
        gate = None
    if gate is not None:
        applied = GateAttr(gate), targets, Controls(tuple(controls), states)
        is_waiting = replaces and isinstance(op, ConditionalOp)
        new = ConditionalOp(op.outcome, *applied) if is_waiting else GateOp(*applied)
        Rewriter.insert_op(new, InsertPoint.before(op))
    if replaces:
        Rewriter.erase_op(op)
    return copy
