"""Tables in every spelling, alone and among other statements."""

from random import Random

SPELLINGS = ["xor", "bits", "arms", "each", "columns", "calls", "recursion", "nested", "std"]


def random_words(random, bits, width, kind="dense"):
    def word():
        return random.getrandbits(width)

    size = 2**bits
    if kind == "sparse":
        return [word() * (random.random() < 0.3) for _ in range(size)]
    if kind == "padded":
        return [word() * (entry < 0.6 * size) for entry in range(size)]
    if kind == "runs":
        words = [word()]
        while len(words) < size:
            words.append(word() if random.random() < 0.3 else words[-1])
        return words
    if kind == "repeats":
        parts = [[word() for _ in range(max(1, size // 8))] for _ in range(3)]
        return [each for _ in range(8) for each in random.choice(parts)][:size]
    if kind == "product":
        return [
            (entry >> bits // 2) * (entry % 2 ** (bits // 2)) % 2**width for entry in range(size)
        ]
    return [word() for _ in range(size)]


def spelt(name, words, width, spelling, signs=()):
    """Declares `name(a, d)`. `signs` lists the entries with the phase -1."""
    bits = len(words).bit_length() - 1
    table = f"const {name}_words = {list(words)};\n"
    entry, controls = f"{name}_words[i + 1]", ",".join(str(k + 1) for k in range(bits))

    def flips(index):
        ones = [j for j in range(1, width + 1) if words[index] >> width - j & 1]
        return " ".join(f"d[{j}] *= NOT;" for j in ones) or "skip;"

    def arms(body, entries=range(2**bits)):
        cases = " ".join(f"{index:0{bits}b} -> {body(index)}" for index in entries)
        return f"qcase a[{controls}] of {{ {cases} }}"

    flip = f"if bit({entry}, |d| - j) = 1 then {{ d[j] *= NOT; }}"
    before, body = {
        "xor": (table, f"qcase a as i {{ d ^= {entry}; }}"),
        "bits": (table, f"qcase a as i {{ for j in 1..|d| {{ {flip} }} }}"),
        "arms": ("", arms(flips)),
        "each": ("", " ".join(arms(flips, [index]) for index in range(2**bits))),
        "columns": (table, f"for j in 1..|d| {{ qcase a as i {{ {flip} }} }}"),
        "calls": (
            f"decl {name}_load[v](d) {{ if v % 2 = 1 then {{ d[-1] *= NOT; }}"
            f" call {name}_load[v / 2](d - [-1]); }}\n",
            arms(lambda index: f"call {name}_load[{words[index]}](d);"),
        ),
        "recursion": (
            f"decl {name}_half[t](a, d) {{ let size = 2 ** (|d| * 2 ** (|a| - 1));"
            " if |a| = 1 then { qcase a[1] of { 0 -> d ^= t % size; 1 -> d ^= t / size; } }"
            f" else {{ qcase a[1] of {{ 0 -> call {name}_half[t % size](a - [1], d);"
            f" 1 -> call {name}_half[t / size](a - [1], d); }} }} }}\n",
            f"call {name}_half[{sum(w << k * width for k, w in enumerate(words))}](a, d);"
            if len(words) * width <= 8192
            else "",
        ),
        "nested": (
            table,
            "qcase a[|a| / 2 + 1..|a|] as low { qcase a[1..|a| / 2] as high {"
            f" let i = high * 2 ** (|a| - |a| / 2) + low; d ^= {entry}; }} }}",
        ),
        "std": (table, f"call lookup[{name}_words](a, d);"),
    }[spelling]
    body += arms(lambda _: "phase(pi);", signs) if signs else ""
    return f"{before}decl {name}(a, d) {{ {body} }}\n"


USES = [
    "call f(a, d);",
    "call f(a, d); call g(a, e);",
    "call f(a, d); call g(a, d);",
    "qcase c[1] of { 1 -> call f(a, d); }",
    "qcase c[1] of { 0 -> call f(a, d); 1 -> call g(a, d); e[1] *= H; }",
    "qcase c[1, 2] of { 01 -> call f(a, d); 10 -> e[1] *= H; call f(a, d); 11 -> uncall g(a, e); }",
    "qcase c[1] of { 0 -> call f(a, d); 1 -> call f(a, e); }",
    "within { a *= H; call f(a, d); call g(a, e); } apply { c *= H; CNOT(d[1], c[2]); e *= S; }",
    "within { call f(a, d); qcase c[1] of { 1 -> SWAP(a[1], d[1]); } } apply { CNOT(a[1], e[1]); }",
    "within { call f(a, d); } apply { CNOT(d[1], a[1]); }",
    "within { call f(a, d); } apply { d[1] *= H; }",
    "call f(a, d); a[1] *= NOT; CNOT(d[1], e[1]); a[1] *= NOT; uncall f(a, d);",
    "qcase c[2] of { 0 -> call f(a, d); } c[2] *= NOT; qcase c[2] of { 0 -> call f(a, d); }",
    "a[1] *= NOT; CNOT(c[1], a[2]); SWAP(a[1], e[1]); d ^= 5;",
]
SCRATCH_USES = [
    "within w[|d|] { call f(a, w); } apply { for j in 1..|d| { CNOT(w[j], d[j]); } }",
    "within w[|d|] { w ^= 1; call f(a, w); call g(a, w); } apply { CNOT(w[1], d[1]); w[-1] *= S; }",
    "within w[|d|] { call f(a, w); call g(a, e); } apply { TOF(w[1], e[1], d[1]); }",
    "qcase c[1] of { 1 -> within w[|d|] { call f(a, w); } apply { call add(w, d); }"
    " 0 -> a[1] *= H; within w[|d|] { call g(a, w); } apply { call add(w, d); } }",
    "within w[1] { TOF(c[1], c[2], w[1]); } apply { qcase w[1] of { 1 -> call f(a, d); } }",
]


def random_program(seed):
    """The text and the sizes."""
    random = Random(f"tables {seed}")
    bits, width = random.choice([2, 3, 4, 5, 5, 6]), random.randint(1, 3)
    has_signs = random.random() < 0.3
    text = "use std;\n"
    for name in "fg":
        kind = random.choice(["dense", "dense", "sparse", "padded", "runs", "repeats", "product"])
        words = random_words(random, bits, width, kind)
        signs = [entry for entry in range(2**bits) if has_signs and random.random() < 0.5]
        text += spelt(name, words, width, random.choice(SPELLINGS), signs)
    uses = random.choices(USES + ([] if has_signs else 2 * SCRATCH_USES), k=random.randint(1, 2))
    return f"{text}:: define c a d e; :: {' '.join(uses)}", (2, bits, width, width)
