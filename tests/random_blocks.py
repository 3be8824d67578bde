"""Writes random automata, tables and multiplexed rotations."""

from itertools import product
from random import Random

GATES = ["NOT", "NOT", "NOT", "Y", "Z", "H", "T", "RY(0.3)", "Ph(pi/8)", "RZ(pi/2)"]
ANGLES = ["0.3", "-1.1", "pi", "pi/2", "pi/4", "pi/8", "2*pi", "0", "1-pi/3"]


def labels(bits):
    return ["".join(label) for label in product("01", repeat=bits)]


def qcase(qubits, arms, nested=False):
    """`arms` maps labels to statements."""
    if nested and len(qubits) > 1:
        halves = {
            bit: qcase(qubits[1:], {k[1:]: v for k, v in arms.items() if k[0] == bit}, nested)
            for bit in "01"
        }
        return qcase(qubits[:1], halves)
    cases = " ".join(f"{label} -> {arm or 'skip;'}" for label, arm in arms.items())
    return f"qcase ({', '.join(qubits)}) of {{ {cases} }}" if arms else "skip;"


class RandomBlock:
    """Has the fields of a `RandomProgram`. `a` is read, `d` is written, and `c` controls it all."""

    syntax = "pbp"

    def __init__(self, seed):
        random = self.random = Random(seed)
        self.targets = random.randint(1, 3)
        write = random.choice([self.automaton] * 4 + [self.table, self.table, self.rotations])
        procedures, main, reads = write()
        outer = random.choice([0, 0, 1, 2])
        if outer:
            arms = {label: main for label in labels(outer) if random.random() < 0.6}
            main = qcase([f"c[{i + 1}]" for i in range(outer)], arms or {"1" * outer: main})
        if random.random() < 0.2:
            main = f"{main} a[{random.randint(1, reads)}] *= {random.choice(GATES)}; {main}"
        self.sizes = [reads, self.targets, max(outer, 1)]
        self.text = f"{procedures}\n:: define a d c; :: {main}"

    def word(self, chance, gates=GATES):
        random, text = self.random, ""
        while random.random() < chance:
            first, *others = random.sample(range(1, self.targets + 1), self.targets)
            if others and gates is GATES and random.random() < 0.2:
                text += f"{random.choice(['CNOT', 'SWAP'])}(d[{first}], d[{others[0]}]); "
            else:
                text += f"d[{first}] *= {random.choice(gates)}; "
            chance *= 0.8
        return text

    def automaton(self):
        random = self.random
        states, bits = random.randint(1, 5), random.choice([1, 1, 2, 2, 3])
        gates = random.choice([GATES, ["NOT"]])
        in_arms, around = random.choice([0, 0, 0.3]), random.choice([0, 0.4])
        skips, writes = random.choice([0, 0, 0.2]), random.choice([0, 0.5])
        everywhere = self.word(0.3), self.word(0.3)
        is_total, nested = random.random() < 0.5, random.random() < 0.3

        def arm():
            read = ", ".join(map(str, range(1, bits + 1 + (random.random() < skips))))
            call = f"call s{random.randrange(states)}(a - [{read}], d);"
            call *= is_total or random.random() < 0.75
            return self.word(in_arms, gates) + call + self.word(in_arms, gates)

        def on_read():
            """Gates on the qubits that a level reads, and now and then on the next."""
            first, second = random.sample(range(1, bits + 2), 2)
            choices = [f"a[{first}] *= {random.choice(gates)};", f"CNOT(a[{first}], a[{second}]);"]
            choices += [f"CNOT(a[{first}], d[1]);", f"TOF(a[{first}], a[{second}], d[1]);"]
            return random.choice(choices) * (random.random() < writes)

        def procedure(state):
            qubits = [f"a[{i + 1}]" for i in range(bits)]
            step = qcase(qubits, {label: arm() for label in labels(bits)}, nested)
            before = everywhere[0] + self.word(around, gates) + on_read()
            after = on_read() + self.word(around, gates) + everywhere[1]
            body = f"if |a| > {bits} then {{ {before} {step} {after} }}"
            return f"decl s{state}(a, d) {{ {body} else {{ {self.word(0.7, gates)} skip; }} }}"

        levels = random.randint(2, {1: 7, 2: 4, 3: 2}[bits])
        return "\n".join(map(procedure, range(states))), "call s0(a, d);", bits * levels + 1

    def entries(self, entry):
        random = self.random
        bits = random.randint(1, 5)
        density, repeats = random.choice([0.3, 0.9, 1]), random.choice([0, 0, 0.6])
        arms, last, procedures = {}, entry(), {}
        through_calls = random.random() < 0.3
        for label in labels(bits):
            last = last if random.random() < repeats else entry()
            if random.random() < density:
                name = procedures.setdefault(last, f"e{len(procedures)}") if through_calls else ""
                arms[label] = f"call {name}(d);" if name else last
        qubits = [f"a[{i + 1}]" for i in random.sample(range(bits), bits)]
        text = "\n".join(f"decl {name}(d) {{ {body} skip; }}" for body, name in procedures.items())
        return text, qcase(qubits, arms, random.random() < 0.4), bits

    def table(self):
        gates = self.random.choice([["NOT"], ["NOT"], ["Z"], ["H"], ["NOT", "Y", "Z"], GATES])
        signs = self.random.choice([0, 0, 0.4, 0.9])

        def entry():
            parts = [self.word(0.85, gates)]
            if self.random.random() < signs:
                parts.insert(self.random.randrange(2), f"phase({self.random.choice(ANGLES)});")
            return " ".join(parts)

        return self.entries(entry)

    def rotations(self):
        random = self.random
        targets = list(range(self.targets))
        targets += random.choices(targets, k=random.choice([0, 0, 1, 3]))
        axes = [(target, random.choice(["RX", "RY", "RZ", "Ph"])) for target in targets]
        disorder, has_phases = random.choice([0, 0, 0.2]), random.random() < 0.3
        is_phases = random.random() < 0.25

        def entry():
            if is_phases:
                return f"phase({random.choice(ANGLES)}); {self.word(0.1)}"
            turns = [f"d[{i + 1}] *= {axis}({random.choice(ANGLES)});" for i, axis in axes]
            turns += [f"phase({random.choice(ANGLES)});"] * has_phases
            if random.random() < disorder:
                random.shuffle(turns)
            return " ".join(turn for turn in turns if random.random() < 0.9)

        return self.entries(entry)
