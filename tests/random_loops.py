"""Random programs with loops of equal rounds: under controls, in recursion, undone and paired."""

from random import Random

_CLASSICAL = ["{0} *= NOT;", "CNOT({0}, {1});", "TOF({0}, {1}, {2});", "SWAP({0}, {1});"]
_OTHERS = ["{0} *= H;", "{0} *= T;", "{0} *= RY(0.3);", "CPHASE({0}, {1}, 3);", "phase(0.2);"]


class RandomLoops:
    """`p0` and `p1` are classical, and `walk` is a recursion whose two calls must merge."""

    syntax = "pbp"
    sizes = (7,)

    def __init__(self, seed):
        self._random = Random(seed)
        self._names = 0
        procedures = [
            f"decl p{index}(q) {{ {self._block(self._qubits(3), index, index < 2, 2)} }}"
            for index in range(4)
        ]
        leaf = self._block(self._qubits(3), 4, False, 2)
        rest = self._random.choice(["q - [1]", "q - [1]", "q[3..|q|] ++ q[2]"])
        walk = f"""decl walk(q) {{
          if |q| > 3 then {{
            qcase q[1] of {{
              0 -> call walk(q - [1]); q[-1] *= S;
              1 -> call walk({rest});
            }}
          }} else {{ {leaf} }}
        }}"""
        main = self._block(self._qubits(7), 5, False, 3)
        self.text = "\n".join([*procedures, walk, f":: {main}"])

    @staticmethod
    def _qubits(count):
        return [f"q[{index + 1}]" for index in range(count)]

    def _block(self, *context):
        return " ".join(self._statement(*context) for _ in range(self._random.randint(1, 3)))

    def _statement(self, qubits, known, is_classical, depth):
        random = self._random
        qubits = random.sample(qubits, len(qubits))
        kind = random.choice(["gate", "call", "call", "loop", "loop", "qcase", "within"])
        inner = known, is_classical, depth - 1
        if kind == "call" and known and len(qubits) > 2:
            index = random.randrange(min(known, 2) if is_classical else known)
            name, count = ("walk", min(5, len(qubits))) if index == 4 else (f"p{index}", 3)
            return f"{random.choice(['call', 'uncall'])} {name}({' ++ '.join(qubits[:count])});"
        if kind == "loop" and depth:
            self._names += 1
            head = f"for i{self._names} in 1..{random.randint(2, 5)}"
            return f"{head} {{ {self._block(qubits, *inner)} }}"
        if kind == "qcase" and depth and len(qubits) > 1:
            labels = random.choice(["0", "1", "01"])
            arms = " ".join(f"{label} -> {self._block(qubits[1:], *inner)}" for label in labels)
            return f"qcase {qubits[0]} of {{ {arms} }}"
        if kind == "within" and depth and len(qubits) > 2:
            if random.random() < 0.5:
                first, second = self._block(qubits, *inner), self._block(qubits, *inner)
                return f"within {{ {first} }} apply {{ {second} }}"
            self._names += 1
            scratch = f"w{self._names}"
            first = self._block([*qubits[:2], f"{scratch}[1]"], known, True, depth - 1)
            second = f"qcase {scratch}[1] of {{ 1 -> {self._block(qubits[2:], *inner)} }}"
            return f"within {scratch}[1] {{ {first} }} apply {{ {second} }}"
        gates = _CLASSICAL + _OTHERS * (not is_classical)
        return random.choice([g for g in gates if g.count("{") <= len(qubits)]).format(*qubits)
