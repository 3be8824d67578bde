"""Writes random lawful programs whose arms do alike things, each on other qubits."""

from random import Random

LIBRARY = {
    "add": (2, 2),
    "add_const[3]": (3,),
    "less": (1, 1, 1),
    "equal": (1, 1, 1),
    "less_const[3]": (2, 1),
    "lookup[[1, 0, 3, 2]]": (2, 2),
    "weight": (2, 2),
}
"""Classical procedures, with the sizes of their sets."""
QUANTUM_LIBRARY = {"qft": (2,), "reflect": (2,), "prepare[[1, 2, 3]]": (2,)}


class RandomArms:
    """
    A *routine* is a function from a list of qubits to statements on them, and the qubits that they
    use. The arms of a `qcase` share one routine, so their calls can merge by a permutation.
    """

    syntax = "pbp"

    def __init__(self, seed):
        random = self.random = Random(seed)
        self.sizes = [random.choice([1, 1, 1, 2]), random.randint(8, 10)]
        self.procedures = []
        shape = random.choice([self.withins_in_arms, self.arms_in_within] * 2 + [self.both])
        main, _ = shape()(list(range(1, self.sizes[1] + 1)))
        self.text = "\n".join(["use std;", *self.procedures, ":: define c q; ::", main])

    def withins_in_arms(self):
        return self.arms(self.within(self.call(self.random.random() < 0.9)))

    def arms_in_within(self):
        return self.within(self.arms(self.call(self.random.random() < 0.9)))

    def both(self):
        inner = self.within(self.call(True), self.call(False))
        return self.random.choice([self.arms, lambda each: self.within(self.arms(each))])(inner)

    def arms(self, routine):
        def write(qubits):
            bits, texts, used = self.sizes[0], [], set()
            for label in self.random.sample(range(2**bits), self.random.randint(2, 2**bits)):
                text, own = routine(self.moved(qubits))
                texts.append(f"{label:0{bits}b} -> {text}")
                used |= own
            return f"qcase c[{'1, 2' if bits > 1 else '1'}] of {{ {' '.join(texts)} }}", used

        return write

    def moved(self, qubits):
        if self.random.random() < 0.3:
            return self.random.sample(qubits, len(qubits))
        shift = self.random.randrange(self.random.choice([3, len(qubits)]))
        return qubits[shift:] + qubits[:shift]

    def within(self, first, second=None):
        """Its second region mostly keeps off the qubits of the first, which makes a pair."""

        def write(qubits):
            compute, used = first(qubits)
            others = [qubit for qubit in qubits if qubit not in used]
            free = others if others and self.random.random() < 0.85 else qubits
            if second:
                action, own = second(free + [qubit for qubit in qubits if qubit not in free])
            else:
                own = self.random.sample(free, self.random.randint(1, len(free)))
                action = " ".join(self.change(target, qubits) for target in own)
                own = qubits
            return f"within {{ {compute} }} apply {{ {action} }}", used | set(own)

        return write

    def change(self, target, qubits):
        control = self.random.choice([qubit for qubit in qubits if qubit != target])
        gate = self.random.choice(["NOT"] * 4 + ["Y", "H", None, None])
        return f"q[{target}] *= {gate};" if gate else f"CNOT(q[{control}], q[{target}]);"

    def call(self, is_classical):
        random = self.random
        if random.random() < 0.4:
            library = LIBRARY if is_classical else LIBRARY | QUANTUM_LIBRARY
            name, sizes = random.choice(list(library.items()))
            positions = range(sum(sizes))
        else:
            sizes = (random.randint(5, 8),)
            positions = random.sample(range(sizes[0]), 3)
            name = self.procedure([f"s[{k + 1}]" for k in positions], is_classical)
        verb = random.choice(["call", "call", "uncall"])

        def write(qubits):
            rest = iter(qubits)
            sets = [" ++ ".join(f"q[{next(rest)}]" for _ in range(size)) for size in sizes]
            return f"{verb} {name}({', '.join(sets)});", {qubits[k] for k in positions}

        return write

    def procedure(self, qubits, is_classical):
        """It leaves gaps among the qubits that it is given."""
        random, name = self.random, f"p{len(self.procedures)}"
        forms = ["TOF({}, {}, {});"] * 4 + ["CNOT({}, {});", "SWAP({}, {});"]
        forms += ["within w[1] {{ TOF({0}, {1}, w[1]); }} apply {{ CNOT(w[1], {2}); }}"]
        forms += [] if is_classical else ["{} *= H;", "{} *= T;"] * 2
        gates = [form.format(*random.sample(qubits, 3)) for form in random.choices(forms, k=4)]
        self.procedures.append(f"decl {name}(s) {{ {' '.join(gates)} }}")
        return name
