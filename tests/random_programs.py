"""Writes random programs, most of them lawful, in both source conventions."""

from random import Random

FIXED_GATES = ["NOT", "NOT", "NOT", "H", "Y", "Z", "S", "Sdg", "T", "Tdg"]
ANGLES = ["pi", "2*pi", "pi/2", "-pi/4", "3*pi/4", "pi/8", "0.3", "4*pi", "1-pi/3"]
POSITIONS = [1, 2, 3, -1, -2]


class RandomProgram:
    def __init__(self, seed):
        random = self.random = Random(seed)
        self.syntax = random.choice(["pbp", "foq"])
        self.sloppy = random.random() < 0.15
        """Lets positions leave their set and controls be touched."""
        self.basic = random.random() < 0.3
        self.width = 2 if random.random() < 0.12 else 1
        self.sets = ["a", "b"] if not self.basic and random.random() < 0.25 else ["a"]
        self.has_integer = not self.basic and random.random() < 0.3
        self.removal = random.choice([[1], [1], [-1], [1, 2], [1, -1]])
        self.families = sorted(random.randrange(3) for _ in range(random.randint(1, 4)))
        self.sizes = [random.randint(3, 7 if self.width == 2 else 9)]
        self.sizes += [random.randint(1, 3)] * (len(self.sets) - 1)
        procedures = [self.procedure(index) for index in range(len(self.families))]
        self.current = -1
        integer = f"[{random.randint(-1, 2)}]" * self.has_integer
        main = f"call p0{integer}({', '.join(self.sets)});"
        if random.random() < 0.3:
            main = self.block({1, 2, -1} if self.sizes[0] > 2 else {1}, [], 1, 2, True) + main
        self.text = "\n".join([*procedures, f":: define {' '.join(self.sets)}; ::", main])

    def spell(self, position):
        return str(position - (position > 0 and self.syntax == "foq"))

    def procedure(self, index):
        random, self.current = self.random, index
        least = random.randint(2, 4)
        # Positions that are distinct in every set of at least `least` qubits.
        free = {2: {1, -1}, 3: {1, 2, -1}, 4: {1, 2, -1, -2}}[least]
        if self.basic:
            free = free if len(self.removal) < least else {1, -1}
        self.least = least
        condition = random.choice([f"|a| >= {least}", f"!(|a| < {least})", f"|a|+1 > {least}"])
        if random.random() < 0.1:
            condition += f" && (|a - [{self.spell(2)}]| != 3 || |a|/2 = 2)"
        body = self.block(free, [], self.width, 3, True)
        rest = f"a[{self.spell(1)}] *= {self.gate()};" if random.random() < 0.8 else ""
        head = f"decl p{index}{'[x]' * self.has_integer}({', '.join(self.sets)})"
        return f"{head} {{ if {condition} then {{ {body} }} else {{ {rest} }} }}"

    def gate(self):
        random = self.random
        if random.random() < 0.75:
            return random.choice(FIXED_GATES)
        kind = random.choice(["Ph", "RX", "RY", "RZ"])
        if random.random() < 0.3:
            argument = "x" if self.has_integer and self.current >= 0 else "|a|"
            return f"{kind}[lambda k: pi/2**k]({argument})"
        return f"{kind}({random.choice(ANGLES)})"

    def qubit(self, position):
        if position == "b":
            return f"b[{self.spell(1)}]"
        if position < 0 and self.random.random() < 0.2:
            return f"a[|a| - {-position - 1 + (self.syntax == 'foq')}]"
        return f"a[{self.spell(position)}]"

    def pick(self, free, count):
        pool = sorted(free, key=str)
        if self.sloppy and self.random.random() < 0.15:
            pool = POSITIONS
        return self.random.sample(pool, count) if count <= len(pool) else None

    def block(self, free, controls, calls, depth, is_body=False):
        """`calls` is how many recursive calls may still stand on one path."""
        random = self.random
        if is_body and len(self.sets) > 1:
            free = free | {"b"}
        count = random.choice([1, 1, 2, 3] if not is_body else [1, 2, 3, 4])
        spines = random.sample(range(count), min(calls, count))
        return " ".join(
            self.statement(free, controls, int(index in spines), depth) for index in range(count)
        )

    def statement(self, free, controls, calls, depth):
        random = self.random
        roll = random.random()
        wants_qcase = roll < (0.3 if not calls else 0.9 if not controls else 0.25)
        if depth and wants_qcase and (picked := self.pick(free, random.choice([1, 1, 2]))):
            inner = (free - set(picked), controls + picked, calls, depth - 1)
            shared = self.block(*inner)
            labels = [f"{label:0{len(picked)}b}" for label in range(2 ** len(picked))]
            arms = [
                f"{label} -> {shared if random.random() < 0.3 else self.block(*inner)}"
                for label in labels
                if random.random() < 0.85
            ]
            return f"qcase ({', '.join(map(self.qubit, picked))}) of {{ {', '.join(arms)} }}"
        if (calls or roll > 0.7) and (call := self.call(controls, calls)):
            return call
        name, count = random.choice(
            [("", 1)] * 3 + [("CNOT", 2), ("SWAP", 2), ("TOF", 3), ("CPHASE", 2)]
        )
        if not (picked := self.pick(free, count)):
            return "skip;"
        qubits = ", ".join(map(self.qubit, picked))
        if name:
            return f"{name}({qubits}{', |a|' * (name == 'CPHASE')});"
        return f"{qubits} *= {self.gate()};"

    def call(self, controls, recursive):
        random = self.random
        own = self.families[self.current] if self.current >= 0 else -1
        callees = [
            index
            for index, family in enumerate(self.families)
            if family > own or (recursive and family == own)
        ]
        if not callees or ("b" in controls and not self.sloppy):
            return None
        same = [index for index in callees if self.families[index] == own]
        callee = random.choice(same if same and random.random() < 0.7 else callees)
        removed = [control for control in controls if control != "b"]
        if self.sloppy and random.random() < 0.2:
            removed = []
        if self.basic and set(removed) <= set(self.removal):
            removed = self.removal if removed or callee in same or random.random() < 0.5 else []
        elif not self.basic and random.random() < 0.5:
            removed = [*removed, random.choice([1, 2, -1, -2])]
        if not removed and callee in same:
            removed = [1]
        sets = [f"a - [{', '.join(map(self.spell, removed))}]" if removed else "a", *self.sets[1:]]
        if not self.basic and random.random() < 0.2:
            sets[0] = f"({sets[0]})^{random.choice('-+')}"
        if len(sets) > 1 and random.random() < 0.3:
            rest = sets[0]
            sets = random.choice([[rest, "b^-"], [rest, "b^+"], [f"({rest})^+", f"({rest})^-"]])
            if self.sloppy and random.random() < 0.2:
                sets = [rest, "a"]
        steps = ["x", "x+1", "x-1", "x/2", "|a|"] if self.current >= 0 else ["1"]
        return f"call p{callee}{f'[{random.choice(steps)}]' * self.has_integer}({', '.join(sets)});"
