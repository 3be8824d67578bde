"""Writes random lawful programs that are dense in `within`, scratch, phases and recursion."""

from random import Random

HELPERS = """
decl sweep(a) { if |a| > 1 then { CNOT(a[1], a[2]); call sweep(a - [1]); } }
decl spin(a) { a[1] *= T; a[-1] *= H; call spin(a - [1]); }
decl carry(a) {
  if |a| > 2 then {
    qcase a[1, 2] of { 00 -> call carry(a - [1, 2]); 11 -> call carry(a - [1, 2]); }
  }
  a[1] *= NOT;
}
"""


class WithinProgram:
    """Its procedures may change the set `a`, and only read the one qubit of `c`."""

    syntax = "pbp"

    def __init__(self, seed):
        self.random = Random(seed)
        self.sizes = [self.random.randint(4, 7), 1]
        self.scratch = 0
        bodies = [self.block({"a[1]", "a[2]", "a[-1]"}, {"c[1]"}, 3, "recursive") for _ in "fg"]
        procedures = [
            f"decl {name}(a, c) {{ if |a| > 2 then {{ {body} }} else {{ "
            "qcase c[1] of { 1 -> a[1] *= H; } a[1] *= S; } }"
            for name, body in zip("fg", bodies, strict=True)
        ]
        self.text = "\n".join([HELPERS, *procedures, ":: define a c; :: call f(a, c);"])

    def block(self, free, frozen, depth, kind):
        """`kind` is "recursive" for a block with one recursive call, "any" or "classical"."""
        count = self.random.choice([1, 1, 2, 3])
        spine = self.random.randrange(count)
        kinds = ["any" if kind == "recursive" and i != spine else kind for i in range(count)]
        return " ".join(self.statement(free, frozen, depth, each) for each in kinds)

    def statement(self, free, frozen, depth, kind):
        random, usable = self.random, sorted(free | frozen)
        roll = random.random() * (0.75 if kind == "recursive" else 1.6)
        if depth and roll < 0.35 and len(usable) > 1:
            picked = random.sample(usable, random.choice([1, 1, 2]))
            inner = free - set(picked), frozen - set(picked), depth - 1, kind
            shared = self.block(*inner)
            arms = [
                f"{label:0{len(picked)}b} -> "
                + (shared if random.random() < 0.3 else self.block(*inner))
                for label in range(2 ** len(picked))
                if random.random() < 0.8
            ]
            return f"qcase ({', '.join(picked)}) of {{ {' '.join(arms)} }}"
        if depth and roll < 0.65:
            return self.within(free, frozen, depth - 1, kind)
        if kind == "recursive" and frozen:
            read = random.choice(sorted(frozen))
            return f"call {random.choice('ffg')}({self.rest(free, True)}, {read});"
        if roll < 0.9:
            name = random.choice(["sweep", "carry"] + ["spin"] * (kind != "classical"))
            return f"call {name}({self.rest(free, False)});"
        return self.gate(free, frozen, kind)

    def rest(self, free, shrinks):
        removed = {p for p in ("1", "2", "-1") if f"a[{p}]" not in free}
        if (shrinks and not removed) or self.random.random() < 0.15:
            removed.add(self.random.choice(["1", "1", "-1"]))
        return f"a - [{', '.join(sorted(removed))}]" if removed else "a"

    def gate(self, free, frozen, kind):
        random = self.random
        if kind != "classical" and (not free or random.random() < 0.15):
            return f"phase({random.choice(['pi', 'pi/4', '0.3'])});"
        if not free:
            return "skip;"
        target = random.choice(sorted(free))
        others = sorted((free | frozen) - {target})
        if kind != "classical" and random.random() < 0.5:
            return f"{target} *= {random.choice(['H', 'T', 'Y', 'RY(0.3)'])};"
        if len(free) > 1 and random.random() < 0.2:
            return f"SWAP({', '.join(random.sample(sorted(free), 2))});"
        controls = random.sample(others, min(len(others), random.choice([0, 1, 2, 2])))
        name = ["", "CNOT", "TOF"][len(controls)]
        return f"{name}({', '.join([*controls, target])});" if name else f"{target} *= NOT;"

    def within(self, free, frozen, depth, kind):
        random = self.random
        if random.random() < 0.5:
            classical = kind == "classical" or random.random() < 0.5
            compute = self.block(free, frozen, depth, "classical" if classical else "any")
            return f"within {{ {compute} }} apply {{ {self.block(free, frozen, depth, kind)} }}"
        self.scratch += 1
        name = f"w{self.scratch}"
        taken = set(random.sample(sorted(free), random.randint(0, min(2, len(free)))))
        taken.add(f"{name}[1]")
        compute = " ".join(self.gate(taken, frozen, "classical") for _ in range(3))
        action = self.block(free - taken, frozen | taken, depth, kind)
        return f"within {name}[1] {{ {compute} }} apply {{ {action} }}"
