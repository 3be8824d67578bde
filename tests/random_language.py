"""Writes random programs, most of them lawful, that use all that we add to the paper's language."""

from random import Random
from typing import NamedTuple

GATES = ["NOT", "NOT", "H", "Y", "Z", "S", "Tdg"]
DIAGONAL = ["Z", "S", "T"]
HELPERS = {
    "spread": """decl spread[@f, u](s) {
      qcase s[-1] of {
        0 -> call spread[@undo[@f], u](s - [-1]);
        1 -> call undo[@spread[@f], u % 2](s - [-1]);
      }
      call f[u](s);
    }""",
    "undo": "decl undo[@f, u](s) { uncall f[u + 1](s); }",
    "into": 'decl into[u](s?, d) { require |d| > 0, "never"; qcase s as i { d ^= u + i; } }',
}
"""Each is declared where the program, or an earlier one of them, names it."""


class Callee(NamedTuple):
    """A procedure with all values in its square brackets but the last."""

    name: str
    size: int
    """Of its set."""
    is_classical: bool
    takes: "Callee | None" = None
    """What it needs of the procedure that it takes, if it takes one."""
    is_parameter: bool = False


class Scope(NamedTuple):
    """Qubits are (set, position from 1), in sets whose sizes are known."""

    sizes: dict
    free: list
    frozen: list
    """May only control, or take a phase."""
    integers: list
    is_classical: bool = False
    callees: tuple = ()


class RandomExtendedProgram:
    def __init__(self, seed):
        random = self.random = Random(seed)
        self.syntax = random.choice(["pbp", "pbp", "foq"])
        self.base = int(self.syntax == "pbp")
        self.sloppy = random.random() < 0.15
        """Lets controls be touched, scratch be spoilt and positions leave their table."""
        self.sizes = [random.randint(2, 4), random.randint(0, 3)]
        self.names = 0
        self.procedures = []
        self.head = [
            "use std;",
            f"param k = {random.choice(['3', '0x2', '0b101', '-2'])};",
            f"const t = {[random.randint(-3, 9) for _ in range(4)]};",
            "const r = [1/2, -0.3, pi/4, sqrt(2)];",
            f"const m = [t[{self.base + 1}..-1], [], [k], [j * j for j in t[-2..-1]]];",
        ]
        for _ in range(random.randint(0, 3)):
            self.procedure()
        main = self.block(self.scope({"a": self.sizes[0], "b": self.sizes[1]}, ["k"]), 3)
        for name, declaration in HELPERS.items():
            if f"{name}[" in " ".join([*self.head, main]):
                self.head.append(declaration)
        self.text = "\n".join([*self.head, ":: define a b; ::", main])

    def name(self, letter):
        self.names += 1
        return f"{letter}{self.names}"

    def scope(self, sizes, integers, is_classical=False):
        qubits = [(name, i) for name, size in sizes.items() for i in range(1, size + 1)]
        return Scope(sizes, qubits, [], integers, is_classical)

    def procedure(self):
        random, name = self.random, self.name("p")
        size, is_classical = random.randint(1, 3), random.random() < 0.5
        scope, takes = self.scope({"s": size}, ["k", "x"], is_classical), None
        if random.random() < 0.4:
            takes = Callee("f", random.randint(1, size), is_classical, is_parameter=True)
            scope = scope._replace(callees=(takes,))
        body = self.block(scope, 2)
        if takes:
            body += self.call(scope, 0, takes)
        if random.random() < 0.3:
            passed = random.choice(["@f, ", "@undo[@f], "]) if takes else ""
            verb = random.choice(["call", "uncall"])
            body += f" if x > 0 && x < 3 then {{ {verb} {name}[{passed}u, x - 1](s); }}"
        self.head.append(f"decl {name}[{'@f, ' * bool(takes)}u, x](s) {{ {body} }}")
        self.procedures.append(Callee(name, size, is_classical, takes))

    def values(self, scope, callee, depth):
        """Those that come before the last in the square brackets of `callee`."""
        if callee.is_parameter:
            return []
        passed = [self.closure(scope, callee.takes, depth - 1)] if callee.takes else []
        return [*passed, self.random.choice(["t", "r", "m", "0.5", "2"])]

    def closure(self, scope, wanted, depth=2):
        """One that still takes an integer."""
        random = self.random
        fitting = [
            each
            for each in [*self.procedures * (depth > 0), *scope.callees]
            if each.size == wanted.size and each.is_classical >= wanted.is_classical
        ]
        if depth > 0 and random.random() < 0.3:
            return f"@undo[{self.closure(scope, wanted, depth - 1)}]"
        if not fitting or random.random() < 0.2:
            return random.choice(["@add_const", "@spread[@add_const]"])
        callee = random.choice(fitting)
        values = ", ".join(self.values(scope, callee, depth))
        return f"@{callee.name}[{values}]" if values else f"@{callee.name}"

    def integer(self, scope, depth=2):
        random = self.random
        if not depth or random.random() < 0.3:
            size = f"|{random.choice(list(scope.sizes))}|"
            return random.choice([*scope.integers * 2, size, str(random.randint(-2, 5))])
        x, y = self.integer(scope, depth - 1), self.integer(scope, depth - 1)
        return random.choice(
            [
                f"({x} {random.choice('+-*')} {y})",
                f"({x} {random.choice('/%')} (abs({y}) + 1))",
                f"{random.choice(['min', 'max'])}({x}, {y})",
                f"bit({x}, {random.randrange(3)})",
                f"(-({x})) ** 2",
                f"log2(abs({x}) + 1)",
                f"t[{self.position(x)}]",
                f"sum(t[{self.position(x)}..-1])",
                f"len(t[{self.base}..{self.position(x)}])",
                f"floor({x} * 0.7)",
                f"pow({x}, abs({y}), 6)",
                f"pow(3, {x}, 7)",
                f"gcd({x}, {y})",
                f"sum(m[{self.position(x)}])",
                f"sum([j / 2 - ({y}) for j in m[{self.position(x)}]])",
                f"len([[j] for j in {x} % 3..0 by -1])",
            ]
        )

    def position(self, integer):
        return f"abs({integer}) % {5 if self.sloppy else 4} + {self.base}"

    def angle(self, scope):
        x = self.integer(scope, 1)
        entry = f"r[{self.position(x)}]"
        forms = [f"pi * {x} / 4", f"{x} / 3", entry, f"atan2({x}, norm(r))", f"cos({entry}) * 2"]
        return self.random.choice([*forms, "pi", "pi / 2"])

    def gate(self, scope):
        if scope.is_classical and not (self.sloppy and self.random.random() < 0.1):
            return "NOT"
        if self.random.random() < 0.6:
            return self.random.choice(GATES)
        return f"{self.random.choice(['Ph', 'RX', 'RY', 'RZ'])}({self.angle(scope)})"

    def qubit(self, qubit):
        return f"{qubit[0]}[{qubit[1] - 1 + self.base}]"

    def slice(self, scope, pool, size):
        """`size` qubits from `pool`, and their spelling, or None."""
        if size > 1 and self.random.random() < 0.25:
            left = self.slice(scope, pool, self.random.randrange(1, size))
            rest = [q for q in pool if left and (q not in left[0] or self.sloppy)]
            right = left and self.slice(scope, rest, size - len(left[0]))
            return right and (left[0] + right[0], f"{left[1]} ++ {right[1]}")
        runs = [[(name, i + j) for j in range(size)] for name, i in pool]
        runs = [run for run in runs if set(run) <= set(pool)]
        if not runs:
            return None
        run = self.random.choice(runs)
        (name, first), last = run[0], run[-1][1]
        if size == scope.sizes[name] and self.random.random() < 0.7:
            return run, name
        if size == 1 and self.random.random() < 0.7:
            return run, self.qubit(run[0])
        end = last - 1 - scope.sizes[name] if self.random.random() < 0.3 else last - 1 + self.base
        return run, f"{name}[{first - 1 + self.base}..{end}]"

    def without(self, scope, qubits):
        if self.sloppy and self.random.random() < 0.1:
            return scope
        free, frozen = ([q for q in pool if q not in qubits] for pool in scope[1:3])
        return scope._replace(free=free, frozen=frozen)

    def block(self, scope, depth):
        kinds = [self.primitive] * 3 + [self.call, self.library, self.on_each, self.xor]
        nesting = [self.let, self.branch, self.loop, self.qcase, self.qcase_as, *[self.within] * 2]
        count = self.random.choice([1, 2, 2, 3])
        kinds += [self.call] * bool(self.procedures or scope.callees)
        chosen = self.random.choices(kinds + nesting * (depth > 0), k=count)
        return " ".join(kind(scope, depth - 1) or self.primitive(scope, 0) for kind in chosen)

    def primitive(self, scope, depth):
        random, readable = self.random, scope.free + scope.frozen
        if not scope.is_classical and (not scope.free or random.random() < 0.2):
            if readable and random.random() < 0.5:
                return f"{self.qubit(random.choice(readable))} *= {random.choice(DIAGONAL)};"
            return f"phase({self.angle(scope)});"
        if not scope.free:
            return "skip;"
        target = random.choice(scope.free)
        name, count = random.choice([("", 0), ("", 0), ("CNOT", 1), ("TOF", 2), ("SWAP", 1)])
        others = [q for q in (scope.free if name == "SWAP" else readable) if q != target]
        if not name or len(others) < count:
            return f"{self.qubit(target)} *= {self.gate(scope)};"
        return f"{name}({', '.join(map(self.qubit, [*random.sample(others, count), target]))});"

    def on_each(self, scope, depth):
        found = self.slice(scope, scope.free, self.random.randint(1, 3))
        return found and f"{found[1]} *= {self.gate(scope)};"

    def xor(self, scope, depth):
        word = self.integer(scope)
        if self.random.random() < 0.15:
            return f'require abs({word}) >= {int(self.sloppy)}, "it is {{}}", {word};'
        found = self.slice(scope, scope.free, self.random.randint(1, 3))
        return found and f"{found[1]} ^= {word};"

    def call(self, scope, depth, callee=None):
        known = [*self.procedures, *scope.callees]
        callees = [each for each in known if each.is_classical or not scope.is_classical]
        callee = callee or (callees and self.random.choice(callees))
        if not callee or not (found := self.slice(scope, scope.free, callee.size)):
            return ""
        values = ", ".join([*self.values(scope, callee, 2), self.integer(scope, 1)])
        return f"{self.random.choice(['call', 'uncall'])} {callee.name}[{values}]({found[1]});"

    def library(self, scope, depth):
        random = self.random
        if not (target := self.slice(scope, scope.free, random.randint(1, 3))):
            return None
        calls = [f"add_const[{self.integer(scope, 1)}]({target[1]})"]
        if not scope.is_classical:
            calls += [f"{name}({target[1]})" for name in ("qft", "reflect", "prepare[[3, -1]]")]
        calls.append(f"into[1]({next(iter(scope.sizes))}[2..1], {target[1]})")
        calls.append(f"spread[@add_const, {self.integer(scope, 1)}]({target[1]})")
        rest = [q for q in scope.free + scope.frozen if q not in target[0]]
        if source := self.slice(scope, rest, random.randint(1, 3)):
            names = ("add", "into[k]", "weight", "lookup[t]", "less_const[k]") * 2
            calls += [f"{name}({source[1]}, {target[1]})" for name in names]
        return f"{random.choice(['call', 'uncall'])} {random.choice(calls)};"

    def let(self, scope, depth):
        name = self.name("v")
        if self.random.random() < 0.3:
            callee = Callee(name, self.random.randint(1, 2), scope.is_classical, is_parameter=True)
            inner = scope._replace(callees=(*scope.callees, callee))
            body = self.call(inner, depth, callee) or ""
            return f"let {name} = {self.closure(scope, callee)}; {body} {self.block(inner, depth)}"
        inner = scope._replace(integers=[*scope.integers, name])
        return f"let {name} = {self.integer(scope)}; {self.block(inner, depth)}"

    def branch(self, scope, depth):
        left = self.random.choice([self.integer(scope), f"r[{self.base + 1}] * 4"])
        condition = f"{left} {self.random.choice(['<', '>=', '!='])} {self.integer(scope, 1)}"
        arms = self.block(scope, depth), self.block(scope, depth)
        return f"if {condition} then {{ {arms[0]} }} else {{ {arms[1]} }}"

    def loop(self, scope, depth):
        name, x = self.name("i"), self.integer(scope, 1)
        bounds = [f"m[{self.position(x)}]", f"[2 * j for j in 0..{x} % 2]"]
        bounds += ["1..2", "2..1", "3..0 by -2", "0..4 by 3", f"0..{x} % 3", "0..k by k", "4..4"]
        inner = scope._replace(integers=[*scope.integers, name])
        return f"for {name} in {self.random.choice(bounds)} {{ {self.block(inner, depth)} }}"

    def qcase(self, scope, depth):
        random, readable = self.random, scope.free + scope.frozen
        if not readable:
            return None
        controls = random.sample(readable, min(len(readable), random.choice([1, 2, 2, 3, 4])))
        labels = [f"{label:0{len(controls)}b}" for label in range(2 ** len(controls))]
        random.shuffle(labels)
        groups = [labels[:1], labels[1 : random.randint(1, 3)], ["_"] * (random.random() < 0.6)]
        random.shuffle(groups)
        inner = self.without(scope, controls)
        arms = [f"{', '.join(group)} -> {self.block(inner, depth)}" for group in groups if group]
        return f"qcase {', '.join(map(self.qubit, controls))} of {{ {' '.join(arms)} }}"

    def qcase_as(self, scope, depth):
        found = self.slice(scope, scope.free + scope.frozen, self.random.randint(1, 3))
        controls, text = found or ([], f"{next(iter(scope.sizes))}[2..1]")
        name = self.name("i")
        inner = self.without(scope, controls)._replace(integers=[name, name, *scope.integers])
        return f"qcase {text} as {name} {{ {self.block(inner, min(depth, 1))} }}"

    def within(self, scope, depth):
        random = self.random
        if random.random() < 0.3:
            return f"within {{ {self.block(scope, depth)} }} apply {{ {self.block(scope, depth)} }}"
        name, size = self.name("w"), random.choice([0, 1, 1, 2])
        own = [(name, i + 1) for i in range(size)]
        lent = [q for q in scope.free + scope.frozen if random.random() < 0.5]
        scope = scope._replace(sizes=scope.sizes | {name: size})
        compute = self.block(scope._replace(free=own + lent, frozen=[], is_classical=True), depth)
        frozen = scope.frozen + [q for q in own + lent if q not in scope.frozen]
        action = scope._replace(free=[q for q in scope.free if q not in lent], frozen=frozen)
        if self.sloppy and random.random() < 0.3:
            action = scope._replace(free=scope.free + own)
        return f"within {name}[{size}] {{ {compute} }} apply {{ {self.block(action, depth)} }}"
