"""The building blocks, each in the several ways that a user might write it."""

from itertools import product
from random import Random

from random_blocks import labels, qcase


def automaton(step, last, after=None, *, order, state, end):
    """
    Reads a and b pair by pair. `step(s, x, y)` is the next state, or None. `last(s)` and `after(s)`
    are statements, which `{i}` tells the position.
    """
    i = {"front": 1, "back": -1}[end]

    def call(name, s, *sets):
        named = f"{name}{s}" if state == "name" else f"{name}[{s}]"
        return "" if s is None else f"call {named}({', '.join(sets)}, r);"

    def declare(name, states, body):
        if state == "name":
            return " ".join(f"decl {name}{s}(a, b, r) {{ {body(s)} }}" for s in states)
        cases = " else ".join(f"if s = {s} then {{ {body(s)} skip; }}" for s in states)
        return f"decl {name}[s](a, b, r) {{ {cases} }}"

    def read(s):
        a, b = f"a[{i}]", f"b[{i}]"
        arms = {(x, y): call("rest", step(s, x, y), "a", "b") for x, y in product((0, 1), repeat=2)}
        if order == "stepwise":
            text = qcase([a], {str(x): call("half", 2 * s + x, "a", "b") for x in (0, 1)})
        elif order == "b first":
            text = qcase([b, a], {f"{y}{x}": arm for (x, y), arm in sorted(arms.items())})
        else:
            text = qcase(
                [a, b], {f"{x}{y}": arm for (x, y), arm in arms.items()}, order == "nested"
            )
        return text + (after(s).format(i=i) if after else "")

    def half(s):
        arms = {str(y): call("rest", step(s // 2, s % 2, y), "a", "b") for y in (0, 1)}
        return qcase([f"b[{i}]"], arms)

    def rest(s):
        deeper = call("read", s, f"a - [{i}]", f"b - [{i}]")
        return f"if |a| > 1 then {{ {deeper} }} else {{ {last(s)} skip; }}"

    parts = [declare("read", (0, 1), read), declare("rest", (0, 1), rest)]
    parts += [declare("half", range(4), half)] * (order == "stepwise")
    return f"{' '.join(parts)} :: define a b r; :: {call('read', 0, 'a', 'b')}"


RULES = {
    "add": (
        lambda s, x, y: (s + x + y) // 2,
        lambda s: "",
        lambda s: "CNOT(a[{i}], b[{i}]);" + "b[{i}] *= NOT;" * s,
    ),
    "subtract": (
        lambda s, x, y: int(y - x - s < 0),
        lambda s: "",
        lambda s: "b[{i}] *= NOT;" * s + "qcase a[{i}] of {{ 1 -> b[{i}] *= NOT; }}",
    ),
    "less": (lambda s, x, y: s if x == y else y, lambda s: "r[1] *= NOT;" * s),
    "at most": (lambda s, x, y: s if x == y else x, lambda s: "r[1] *= NOT;" * (1 - s)),
    "equal": (lambda s, x, y: 0 if x == y else None, lambda s: "r[1] *= NOT;"),
    "inner product": (lambda s, x, y: s ^ x & y, lambda s: "r[1] *= NOT;" * s),
}


def automata(name):
    orders = ["flat", "nested", "b first", "stepwise"]
    for order, state, end in product(orders, ["name", "integer"], ["front", "back"]):
        yield f"{order}, {state}, {end}", automaton(*RULES[name], order=order, state=state, end=end)


def tables(entries):
    """`entries` are statements on d, one for each value of a."""
    bits = len(entries).bit_length() - 1
    address = [f"a[{i + 1}]" for i in range(bits)]
    arms = dict(zip(labels(bits), entries, strict=True))
    head = ":: define a d; ::"
    cases = " ".join(f"if k = {k} then {{ {entry} skip; }}" for k, entry in enumerate(entries))
    write = f"decl write[k](d) {{ {cases} }}"
    yield "flat", f"{head} {qcase(address, arms)}"
    yield "nested", f"{head} {qcase(address, arms, nested=True)}"
    yield "last arm first", f"{head} {qcase(address, dict(reversed(arms.items())))}"
    calls = {label: f"call write[{int(label, 2)}](d);" for label in arms}
    yield "calls", f"{write} {head} {qcase(address, calls)}"
    yield "as", f"{write} {head} qcase a as k {{ call write[k](d); }}"
    deeper = "if |a| > 1 then { call find[j](a - [1], d); } else { call write[j](d); }"
    find = qcase(["a[1]"], {bit: f"let j = 2 * k + {bit}; {deeper}" for bit in "01"})
    yield "recursive", f"{write} decl find[k](a, d) {{ {find} }} {head} call find[0](a, d);"


def words(seed, count, width, gates=("", "NOT")):
    random = Random(seed)
    chosen = [[random.choice(gates) for _ in range(width)] for _ in range(count)]
    return [" ".join(f"d[{i + 1}] *= {g};" for i, g in enumerate(word) if g) for word in chosen]


def turns(seed, count, axis):
    random = Random(seed)
    return [f"d[1] *= {axis}({random.randrange(1, 60) / 20});" for _ in range(count)]
