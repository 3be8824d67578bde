"""
Circuits of a few qubits in which neighbouring ops nearly always meet.

A circuit grows by motifs, whose ops are strewn among those that it has. A motif stays only if the
oracle finds the result lawful, so the pairs take every liberty that their promise allows.
"""

import re
from functools import cache
from itertools import combinations_with_replacement, count, permutations, product
from pathlib import Path
from random import Random

from xdsl.context import Context
from xdsl.dialects.builtin import Builtin
from xdsl.parser import Parser
from xdsl.utils.exceptions import ParseError, VerifyException

from dense_oracle import FIRST_ANCILLA, Plain, Step, from_circuit, is_lawful, most_ancillas
from pbp_dialect.errors import PBPError
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.qgate import QGate

X, Z, H, T, SWAP = (Gate(Kind(name)) for name in ("x", "z", "h", "t", "swap"))
GATES = [
    *(Gate(Kind(name)) for name in ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "swap", "swap")),
    *(
        Gate.spelled(Kind(name), angle)
        for name in ("ph", "rx", "ry", "rz")
        for angle in ("pi", "2*pi", "-pi/2", "0.3")
    ),
    Gate.spelled(Kind.GPHASE, "pi/4"),
    Gate(Kind.OPAQUE, label="U"),
]
_MOST_QUBITS = 8


def _flipped(states, index):
    return states[:index] + "10"[int(states[index])] + states[index + 1 :]


class _Grower:
    def __init__(self, random, plain):
        self.random, self.inputs, self.steps = random, plain.inputs, list(plain.steps)
        self.palette = [X, X, *random.sample(GATES, random.randint(1, 3))]
        self.numbers = count(10 * FIRST_ANCILLA)
        self.live = []

    def grow(self, changes, moves):
        """Makes `changes` changes, by `moves` that each propose the circuit's next steps."""
        for _ in range(6 * changes):
            steps = self.random.choice(moves)(self)
            plain = Plain(self.inputs, tuple(steps))
            if plain.inputs + most_ancillas(plain) <= _MOST_QUBITS and is_lawful(plain):
                self.steps, changes = steps, changes - 1
                if not changes:
                    break
        return Plain(self.inputs, tuple(self.steps))

    def place(self, at=None):
        """Picks a place, and notes the qubits that are live there."""
        at = self.random.randint(0, len(self.steps)) if at is None else at
        ancillas = [step.wires[0] for step in self.steps[:at] if step.op in ("alloc", "release")]
        self.live = [*range(self.inputs), *(w for w in ancillas if ancillas.count(w) == 1)]
        return at

    def strew(self, at, *groups):
        """The steps with `groups` among them, in order from `at` on, each in one piece."""
        steps, spread = self.steps[:at], self.random.choice([0, 1, 1, 3])
        for index, group in enumerate(groups):
            skipped = self.random.randint(0, spread) if index else 0
            steps += [*self.steps[at : at + skipped], *group]
            at += skipped
        return steps + self.steps[at:]

    def gate(self, gate=None, first=(), targets=(), controls=None):
        """A gate on live qubits. Its controls start with `first`, closed as a rule."""
        random = self.random
        gate = gate or random.choice(self.palette)
        if gate.kind is Kind.GPHASE:
            return Step("gate", (), gate)
        others = [wire for wire in self.live if wire not in (*first, *targets)] or [0]
        random.shuffle(others)
        targets = targets or tuple(others[: 1 + (gate == SWAP)])
        if len(targets) < 2 and gate == SWAP:
            gate = X
        more = [wire for wire in others if wire not in targets]
        more = more[: random.choice([0, 1, 1, 1, 2, 2, 3, 4]) if controls is None else controls]
        states = "".join(
            random.choice("11111110" if w in first else "110") for w in (*first, *more)
        )
        if gate.kind is Kind.OPAQUE:
            return Step("gate", targets, gate)
        return Step("gate", (*first, *more, *targets), gate, states)

    def varied(self, step):
        """A step that differs from `step` in one respect, or in none."""
        random, wires, states = self.random, list(step.wires), step.states
        way = random.randrange(8)
        if way < 3 and states:
            for _ in range(1 + (way == 0)):
                states = _flipped(states, random.randrange(len(states)))
        elif way == 3 and wires:
            i, j = random.randrange(len(wires)), random.randrange(len(wires))
            wires[i], wires[j] = wires[j], wires[i]
        elif way == 4 and wires:
            wires[random.randrange(len(wires))] = random.choice(self.live)
        elif way == 5 and wires and step.gate.kind is not Kind.OPAQUE:
            controls = wires[: len(states)]
            index = random.randint(0, len(states))
            if index < len(states) and random.random() < 0.5:
                return step._replace(
                    wires=(*wires[:index], *wires[index + 1 :]),
                    states=states[:index] + states[index + 1 :],
                )
            wires.insert(index, random.choice([w for w in self.live if w not in controls] or [0]))
            states = states[:index] + random.choice("01") + states[index:]
        elif way == 6 and len(wires) == len(states) + 1:
            gate = SWAP if step.op == "compute" else random.choice(GATES[:-2])
            if gate == SWAP and not states:
                return step
            return step._replace(gate=gate, states=states[:-1] if gate == SWAP else states)
        return step._replace(wires=tuple(wires), states=states)

    def pairs(self, gates):
        computes = [
            gate._replace(op="compute", tag=next(self.numbers))
            for gate in gates
            if gate.gate in (X, SWAP)
        ]
        return computes, [Step("uncompute", tag=step.tag) for step in reversed(computes)]

    def ancilla(self):
        wire = next(self.numbers)
        return wire, Step("alloc", (wire,)), Step("release", (wire,))

    def some_gate(self, *ops):
        """The place of a step with a gate, and that step."""
        found = [(at, step) for at, step in enumerate(self.steps) if step.op in ops]
        at, step = self.random.choice(found) if found else (None, None)
        return self.place(at), step

    def add_gate(self):
        return self.strew(self.place(), [self.gate()])

    def add_swap(self):
        at = self.place(self.random.choice([0, None]))
        return self.strew(at, [self.gate(SWAP, controls=0)])

    def add_echo(self):
        at, step = self.some_gate("gate", "compute")
        if step is None:
            return self.add_gate()
        echo = self.varied(step._replace(op="gate", tag=None))
        return self.strew(at + self.random.randrange(2), [], [echo])

    def add_inverses(self):
        at, step = self.place(), self.gate()
        inverse = step.gate if step.gate.kind is Kind.OPAQUE else step.gate.inverse()
        return self.strew(at, [step], [step._replace(gate=inverse)])

    def add_three_cnots(self):
        at, step = self.place(), self.gate(X, controls=self.random.choice([1, 1, 1, 2]))
        *others, a, b = step.wires
        first = step._replace(states=step.states[:-1] + "1")
        return self.strew(at, [first], [first._replace(wires=(*others, b, a))], [first])

    def add_flag(self):
        """An ancilla that one to three computes toggle, and that gates read."""
        at, (flag, alloc, release) = self.place(), self.ancilla()
        first = self.live[-1:] if self.random.random() < 0.5 else ()
        toggles = [self.gate(X, first, (flag,))._replace(op="compute")]
        for _ in range(self.random.choice([0, 0, 1, 2])):
            toggles.append(self.varied(toggles[-1]))
        computes, uncomputes = self.pairs(toggles)
        readers = [[self.gate(first=(flag,))] for _ in range(self.random.choice([0, 1, 1, 1, 2]))]
        return self.strew(at, [alloc, *computes], *readers, [*uncomputes, release])

    def add_flag_around(self):
        """A flag that nothing reads, around a few ops."""
        at, (flag, alloc, release) = self.place(), self.ancilla()
        toggle = self.gate(X, targets=(flag,), controls=self.random.choice([1, 1, 2]))
        computes, uncomputes = self.pairs([toggle])
        end, steps = at + self.random.randint(1, 3), self.steps
        return [*steps[:at], alloc, *computes, *steps[at:end], *uncomputes, release, *steps[end:]]

    def add_chain(self):
        """Flags that each add a qubit to the one before, some with a CNOT around the link."""
        at, opening, closing = self.place(), [], []
        flag, *data, target = self.random.sample(self.live, len(self.live))
        for qubit in data[:3]:
            previous, (flag, alloc, release) = flag, self.ancilla()
            link = Step("gate", (previous, qubit, flag), X, self.random.choice(["11", "11", "10"]))
            computes, uncomputes = self.pairs([link])
            around = [self.gate(X, targets=(qubit,), controls=1)] * (self.random.random() < 0.2)
            opening.append([alloc, *around, *computes])
            closing.insert(0, [*uncomputes, *around, release])
        reader = self.gate(first=(flag,), targets=(target,), controls=self.random.randrange(2))
        return self.strew(at, *opening, [reader], *closing)

    def add_pair_in_place(self):
        at, step = self.place(), self.gate(self.random.choice([X, X, SWAP]))
        groups = []
        for gate in [step, self.varied(step)][: self.random.randint(1, 2)]:
            computes, uncomputes = self.pairs([gate])
            reader = self.gate(first=gate.wires[-1:])
            groups += [computes, [reader] * self.random.randrange(2), uncomputes]
        return self.strew(at, *groups)

    def add_change_in_other_branch(self):
        """Inside a pair, changes a later control or a target where an earlier control fails."""
        at, step = self.some_gate("compute")
        if step is None or not step.states:
            return self.add_flag()
        index = self.random.randrange(len(step.states))
        wires = step.wires[index], self.random.choice(step.wires[index + 1 :])
        change = Step("gate", wires, self.random.choice([X, H]), _flipped(step.states[index], 0))
        return self.strew(at + 1, [], [change])

    def add_plain_ancilla(self):
        """An ancilla that plain gates set and clear, or that a measurement clears."""
        at, (flag, alloc, release) = self.place(), self.ancilla()
        toggle = self.gate(X, targets=(flag,), controls=self.random.randint(1, 2))
        clear = [[toggle]]
        if self.random.random() < 0.6:
            toggle, tag = toggle._replace(states=toggle.states[:-1] + "1"), next(self.numbers)
            clear = [
                [Step("gate", (flag,), H), Step("measure", (flag,), tag=tag)],
                [Step("if", toggle.wires[:-1], Z, toggle.states[:-1], tag)],
                [Step("if", (flag,), X, tag=tag)],
            ]
        return self.strew(at, [alloc, toggle], [self.gate(first=(flag,))], *clear, [release])

    def add_measurement(self):
        at, tag = self.place(), next(self.numbers)
        measure = Step("measure", (self.random.choice(self.live),), tag=tag)
        gate = self.gate(self.random.choice([X, Z, H, SWAP]), controls=self.random.randrange(2))
        return self.strew(at, [measure], [gate._replace(op="if", tag=tag)])

    def vary(self):
        at, step = self.some_gate("gate", "compute", "if")
        if step is None:
            return self.add_gate()
        return [*self.steps[:at], self.varied(step), *self.steps[at + 1 :]]

    def move(self):
        steps, at = list(self.steps), self.random.randint(0, len(self.steps))
        steps[at : at + 2] = reversed(steps[at : at + 2])
        return steps

    def drop(self):
        at, step = self.some_gate("gate")
        return self.steps[:at] + self.steps[at + (step is not None) :]


_MOTIFS = [move for name, move in vars(_Grower).items() if name.startswith("add_")]
_EDITS = [_Grower.vary, _Grower.vary, _Grower.move, _Grower.drop, _Grower.add_echo]


@cache
def grown(seed):
    random = Random(seed)
    # A few motifs for each circuit, so that those meet often.
    moves = [*random.sample(_MOTIFS, random.randint(2, 5)), _Grower.move, _Grower.vary]
    grower = _Grower(random, Plain(random.choice([3, 3, 4, 4, 5]), ()))
    grower.grow(random.randint(3, 9), moves)
    return grower.grow(1, [random.choice([_Grower.add_swap, _Grower.add_flag_around])])


@cache
def examples():
    """The small lawful circuits in the lit tests of the passes, which hold each rule's case."""
    context, found = Context(), []
    context.load_dialect(Builtin)
    context.load_dialect(QGate)
    for path in sorted((Path(__file__).parent / "filecheck/passes").rglob("*.mlir")):
        for text in re.findall(r"^qgate\.circuit.*?^}", path.read_text(), re.M | re.S):
            try:
                circuit = Parser(context, text).parse_op()
                circuit.verify()
            except (ParseError, VerifyException, PBPError):
                continue
            inputs, steps = from_circuit(circuit)
            steps = [step._replace(tag=step.tag and abs(step.tag)) for step in steps]
            plain = Plain(inputs, tuple(steps))
            if 1 < inputs + most_ancillas(plain) <= 12 and _can_lower(plain) and is_lawful(plain):
                found.append(plain)
    return found


def _can_lower(plain):
    return not any(step.states and step.gate.kind is Kind.OPAQUE for step in plain.steps)


@cache
def near_example(index, seed):
    """An example with a change or two, so that a rule only just applies, or only just does not."""
    random, example = Random(seed), examples()[index]
    spare = random.random() < 0.3 or example.inputs < 2
    grower = _Grower(random, example._replace(inputs=example.inputs + spare))
    return grower.grow(random.choice([1, 1, 2, 3]), _EDITS * 3 + _MOTIFS)


def _letters(*shapes):
    """Each gate under its control states, on every choice of three qubits."""
    return [
        Step("gate", wires, gate, states)
        for gate, states in shapes
        for wires in permutations(range(3), len(states) + 1 + (gate == SWAP))
        if gate != SWAP or wires[-2] < wires[-1]
    ]


def _is_first_of_its_kind(steps):
    """Of circuits that differ in the names of their qubits, one meets them in order."""
    order = list(dict.fromkeys(wire for step in steps for wire in step.wires))
    return order == sorted(order) and order[-1] == len(order) - 1


def _with_pair(word, opening, closing):
    """`word` with a pair around each part of it."""
    for i, j in combinations_with_replacement(range(len(word) + 1), 2):
        yield (*word[:i], *opening, *word[i:j], *closing, *word[j:])


@cache
def short(extra=0):
    """
    On three inputs: any two gates; any three of the commonest; any gate with a pair; and any three
    CNOTs on two qubits with a flag, after any swap. With `extra`, each is that much longer.
    """
    cnots, swaps = _letters((X, "1")), _letters((SWAP, ""))
    common = [*cnots, *swaps, *_letters((H, ""))]
    rare = _letters((X, ""), (T, ""), (X, "0"), (Z, "1"), (X, "11"), (X, "10"), (SWAP, "1"))
    words = [*product(common + rare, repeat=2 + extra), *product(common, repeat=3 + extra)]
    found = [word for word in words if _is_first_of_its_kind(word)]
    uncompute = Step("uncompute", tag=0)
    for gate, states in [(X, "1"), (X, "11"), (X, "10"), (SWAP, "1")]:
        compute = Step("compute", tuple(range(len(states) + 1 + (gate == SWAP))), gate, states, 0)
        for word in product(common + rare, repeat=1 + extra):
            found += _with_pair(word, [compute], [uncompute])
    flag = (FIRST_ANCILLA,)
    for word in product([step for step in cnots if 2 not in step.wires], repeat=3 + extra):
        for control, swap in product(range(3), swaps) if _is_first_of_its_kind(word) else ():
            opening = [Step("alloc", flag), Step("compute", (control, *flag), X, "1", 0)]
            placed = _with_pair(word, opening, [uncompute, Step("release", flag)])
            found += [(swap, *steps) for steps in placed]
    return [plain for steps in found if is_lawful(plain := Plain(3, steps))]
