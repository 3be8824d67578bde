"""
Whether a value is an integer or a real, against a small evaluator of the manual's rule.

The interpreter shares the front end with the compiler, so it cannot check this. Each generated
expression is given its numbers in every way that the language has. `PBP_EXPRESSIONS=20000` is the
long run.
"""

import cmath
import math
import os
from fractions import Fraction
from random import Random

import pytest

from pbp_tools import PBPError, loads
from support import interpreter_for
from test_additions import outputs

EXPRESSIONS = int(os.environ.get("PBP_EXPRESSIONS", 200))
BATCH = 100


# An expression is a tuple that starts with its operator. A value is a fraction or a list of values.


def is_real(node, variables):
    match node:
        case ("given", _, real):
            return real
        case ("variable", name):
            return variables[name]
        case ("floor" | "len", _):
            return False
        case ("entry" | "slice", table, *_):
            return is_real(table, variables)
        case ("range", name, entry, _):
            return is_real(entry, variables | {name: False})
        case ("each", name, entry, table):
            return is_real(entry, variables | {name: is_real(table, variables)})
        case (_, *operands):
            return any(is_real(operand, variables) for operand in operands)


def whole(node, variables):
    """The value of an expression that stands alone."""
    types = {name: real for name, (_, real) in variables.items()}
    real = is_real(node, types)
    return evaluate(node, real, variables), real


def evaluate(node, real, variables):
    def inner(operand):
        return evaluate(operand, real, variables)

    match node:
        case ("given", value, _):
            return value
        case ("variable", name):
            return variables[name][0]
        case ("floor", operand):
            return Fraction(math.floor(evaluate(operand, True, variables)))
        case ("len", table):
            return Fraction(len(whole(table, variables)[0]))
        case ("entry", table, position):
            return inner(table)[position - 1]
        case ("slice", table, last):
            return inner(table)[:last]
        case ("range", name, entry, last):
            rounds = [(Fraction(i), False) for i in range(1, last + 1)]
        case ("each", name, entry, table):
            entries, type_of_table = whole(table, variables)
            rounds = [(value, type_of_table) for value in entries]
        case (operator, *operands):
            return apply(operator, real, *map(inner, operands))
    return [evaluate(entry, real, variables | {name: bound}) for bound in rounds]


def apply(operator, real, *x):
    return {
        "+": lambda: x[0] + x[1],
        "-": lambda: x[0] - x[1],
        "*": lambda: x[0] * x[1],
        "/": lambda: x[0] / x[1] if real else Fraction(math.trunc(x[0] / x[1])),
        "%": lambda: x[0] - x[1] * math.trunc(x[0] / x[1]),
        "**": lambda: x[0] ** x[1],
        "min": lambda: min(x),
        "max": lambda: max(x),
        "abs": lambda: abs(x[0]),
        "sum": lambda: sum(x[0], Fraction(0)),
        "table": lambda: list(x),
    }[operator]()


class RandomExpression:
    def __init__(self, seed):
        self.random = Random(seed)
        self.reals = self.random.choice([0, 0.1, 0.3])
        self.node = self.number(4, [])

    def given(self, value):
        real = self.random.random() < self.reals
        return ("given", value + Fraction(self.random.choice([0, 1]) * real, 2), real)

    def number(self, depth, variables):
        random = self.random
        if variables and random.random() < 0.25:
            return ("variable", random.choice(variables))
        if depth <= 0 or random.random() < 0.1:
            return self.given(random.randint(1, 7))
        operator = random.choice(
            [*"+-*///%", "min", "max", "abs", "floor", "**", "sum", "sum", "len", "entry"]
        )
        if operator in ("sum", "len"):
            return (operator, self.table(depth - 1, variables, random.randint(0, 3)))
        if operator == "entry":
            return (operator, self.table(depth - 1, variables, 2), random.randint(1, 2))
        if operator == "**":
            exponent = ("given", Fraction(random.randint(0, 3)), random.random() < self.reals)
            return (operator, self.number(depth - 1, variables), exponent)
        count = 1 if operator in ("abs", "floor") else 2
        return (operator, *(self.number(depth - 1, variables) for _ in range(count)))

    def table(self, depth, variables, length):
        random, name = self.random, f"i{len(variables)}"
        match random.randrange(6 if depth > 0 else 2):
            case 0:
                entries = [self.given(random.randint(1, 7)) for _ in range(length)]
                return ("given", [entry[1] for entry in entries], any(e[2] for e in entries))
            case 1:
                return ("table", *(self.number(depth - 1, variables) for _ in range(length)))
            case 2:
                return ("slice", self.table(depth - 1, variables, length + 1), length)
            case 3:
                rows = [self.table(depth - 1, variables, size) for size in (length, 1)]
                return ("entry", ("table", *rows), 1)
            case 4:
                return ("range", name, self.number(depth - 1, [*variables, name]), length)
            case _:
                entry = self.number(depth - 1, [*variables, name])
                return ("each", name, entry, self.table(depth - 1, variables, length))


class Spelling:
    """An expression as a program, with each given value taking some way into it."""

    def __init__(self, node, random):
        self.random, self.head, self.lets, self.arguments, self.params = random, [], [], {}, {}
        self.names = 0
        self.text = self.spell(node)

    def spell(self, node):
        spell = self.spell
        match node:
            case ("given", value, real):
                return self.given(value, real)
            case ("variable", name):
                return name
            case ("entry", table, position):
                return f"({spell(table)})[{position}]"
            case ("slice", table, last):
                return f"({spell(table)})[1..{last}]"
            case ("range", name, entry, last):
                return f"[{spell(entry)} for {name} in 1..{last}]"
            case ("each", name, entry, table):
                return f"[{spell(entry)} for {name} in {spell(table)}]"
            case ("table", *entries):
                return f"[{', '.join(map(spell, entries))}]"
            case (operator, *operands) if operator.isalpha():
                return f"{operator}({', '.join(map(spell, operands))})"
            case (operator, left, right):
                # A table after a minus sign would be a removal from a set.
                return f"({spell(left)} {operator} ({spell(right)}))"

    def written(self, value, real):
        if isinstance(value, list):
            return f"[{', '.join(self.written(entry, real) for entry in value)}]"
        return str(float(value) if real else int(value))

    def given(self, value, real):
        self.names += 1
        name, text = f"v{self.names}", self.written(value, real)
        model = "0.5" if real else "1"
        match self.random.randrange(9):
            case 0:
                self.head.append(f"const {name} = {text};")
            case 1:
                self.head.append(f"param {name} = {text};")
            case 2:
                self.head.append(f"param {name} = {model};")
                self.params[name] = self.outside(value)
            case 3:
                self.head.append(f"const m{name} = [{model}]; param {name} = m{name}[1];")
                self.params[name] = self.outside(value)
            case 4:
                self.lets.append(f"let {name} = {text};")
            case 5:
                self.arguments[name] = text
            case 6:
                self.head.append(f"const {name} = [{text}, [{model}]];")
                return f"{name}[1]"
            case _:
                return text
        return name

    def outside(self, value):
        if isinstance(value, list):
            return tuple(map(self.outside, value))
        return int(value) if value.denominator == 1 else value

    def program(self, way):
        """It turns the phase by the value, and flips the qubit if that is real."""
        names, values = (
            ", ".join(["z", *self.arguments]),
            ", ".join(["0", *self.arguments.values()]),
        )
        show = "phase(x); if (0 * x + 1) / 2 > 0 then { q[1] *= X; }"
        use = {
            "let": f"let x = {self.text}; {show}",
            "argument": f"call show[{self.text}](q);",
            "loop": f"for x in [{self.text}] {{ {show} }}",
        }[way]
        source = loads(
            f"{' '.join(self.head)} decl show[x](q) {{ {show} }}\n"
            f"decl f[{names}](q) {{ {' '.join(self.lets)} {use} }} :: call f[{values}](q);"
        )
        source.module.body.block.first_op.bind(self.params)
        return source


@pytest.mark.parametrize("first", range(0, EXPRESSIONS, BATCH))
def test_generated_expressions(first):
    tested = []
    for seed in range(first, first + BATCH):
        node, random = RandomExpression(seed).node, Random(seed)
        spelling, way = Spelling(node, random), random.choice(["let", "argument", "loop"])
        try:
            value, real = whole(node, {})
        except ZeroDivisionError:
            with pytest.raises(PBPError, match="division by zero"):
                spelling.program(way).check(1)
            continue
        source = spelling.program(way)
        state = interpreter_for(source, [1]).run({0: 1})
        interpreted = {str(basis): amplitude for basis, amplitude in state.items()}
        results = [source.compile(1, optimize=False).run("0"), interpreted]
        if abs(value) < 10**6:
            expected = {str(int(real)): cmath.exp(1j * value)}
            assert results == [pytest.approx(expected)] * 2, (seed, spelling.text)
            tested.append(real)
    assert min(tested.count(True), tested.count(False)) > BATCH // 8


@pytest.mark.parametrize(
    ("head", "expression", "value"),
    [
        ("const x = 1.5;", "min(x, 1)", 0.5),
        ("const x = 0.5;", "max(x, 1)", 0.5),
        ("const x = 0.5;", "sum([x][2..1]) + 1", 0.5),
        ("const x = 0.5;", "sum([x for i in 1..0]) + 1", 0.5),
        ("const x = 0.5;", "sum([i for i in 1..0]) + 1", 0),
        ("", "3 ** 2.0", 4.5),
        ("const s = sqrt(3) / 2;", "[1/2, s][1]", 0.25),
        ("const t = [[1], [0.5]];", "t[1][1]", 0.5),
        ("const x = 0.5;", "x * sum([1/i for i in 1..2])", 0.375),
        ("", "norm([3/5, 4/5])", 0.5),
        ("param k = 1;", "1/2 + 2 ** -k", 0.5),
        ("param k = 1;", "[1/2, 2 ** -k][1]", 0.25),
        ("param k = 1;", "[[3/2], [1, 2 ** -k]][1][1]", 0.75),
        ("param k = 1;", "sum([1/2, 1/2]) + 2 ** -k", 0.75),
        ("param k = 1;", "2 ** -k + (1 / (1/2)) ** k * [k, 1][1]", 1.25),
        ("param k = 1;", "2 ** (k / (1/2)) * [2 ** -k, k/2][1]", 1),
        ("param k = 1;", "[(1/2) ** -k, k][1]", 1),
        ("param k = 1;", "[1/2, (2 ** -k) ** 2][1]", 0.25),
        ("param k = 1;", "[k/2, 2 ** -1][1]", 0.25),
        ("param k = 1;", "[[1/2, 2 ** -k] for i in 1..2][1][1]", 0.25),
        ("param k = 1;", "[[1/2, x] for x in [2 ** -k]][1][1]", 0.25),
        ("param k = 1;", "[3/2 for x in [2 ** -k]][1]", 0),
        ("param k = 1;", "[[3], [2 ** -k for i in 1..2]][1][1]", 1.5),
        ("const t = [0, 1];", "[3/2 * 2 ** -x for x in t][1]", 0.75),
        ("const t = [0, 1];", "[7/2 * 2 ** x for x in t][1]", 1),
        ("param k = 0;", "sum([7 / 2 ** (1/k) for i in 1..k]) + 3", 1),
        ("const t = [1, 2];", "t[3/2] + floor(1/2 + 1/2) + 1", 1),
    ],
)
def test_half_of(head, expression, value):
    text = f"{head} :: let p = {expression}; let h = p / 2; q *= RY(h);"
    turned = outputs(text, "0")
    assert turned.get("1", 0) == pytest.approx(math.sin(value / 2))


def test_a_named_real_prepares_as_a_written_one():
    text = "use std; const s = sqrt(3) / 2; :: call prepare[[1/2, s]](q);"
    assert outputs(text, "0") == pytest.approx({"0": 0.5, "1": math.sqrt(3) / 2})


@pytest.mark.parametrize("default", ["0.5", "x", "min(1, x)", "sum([x])", "y"])
def test_a_real_default_makes_any_value_real_also_once_stored(default):
    text = f"const x = 0.5; param y = x; param a = {default}; :: let h = a / 2; phase(h);"
    stored = str(loads(text, params={"a": 3, "y": 2}).module)
    source = loads(stored, syntax="mlir", params={"a": 1})
    assert source.run("0") == pytest.approx({"0": cmath.exp(0.5j)})
