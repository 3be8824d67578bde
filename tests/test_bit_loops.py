"""A loop over the bits of a word is resolved at once, and only where that changes nothing."""

import pytest

from pbp_dialect.errors import PBPError
from pbp_dialect.pbp import LookupOp
from pbp_passes.specialize import specialize
from pbp_tools import loads
from support import assert_implements

WORDS = [
    "for j in 1..|d| { if bit(w, |d| - j) = 1 then { d[j] *= NOT; } }",
    "for j in 1..|d| { if bit(w, j) != 0 then { d[j] *= X; } }",
    "for j in 0..3 { if bit(-w, j + 2) = 1 then { d[|d| - j] *= NOT; } }",
    "for j in |d|..2 by -1 { let k = j - 1; if bit(w, k) = 0 then { d[k] *= NOT; } }",
    "for j in 2..4 { if bit(w * w, j) != 1 then { (d - [2])[5 - j] *= NOT; } }",
]
GATES = [
    "for j in 1..3 { if bit(w, 2 * j) = 1 then { d[j] *= NOT; } }",
    "for j in 1..|d| by 2 { if bit(w, j) = 1 then { d[j] *= NOT; } }",
    "for j in 1..|d| { if bit(w, j) = 1 then { d[1] *= NOT; } }",
    "for j in 1..|d| { if bit(w + j, j) = 1 then { d[j] *= NOT; } }",
    "for j in 1..3 { if bit(w, j * j - 3 * j + 3) = 1 then { d[j] *= NOT; } }",
    "for j in 1..|d| { if bit(w, j) = 1 then { d[j] *= Y; } }",
    "for j in 1..|d| { if bit(w, j) < 1 then { d[j] *= NOT; } }",
    "for j in 2..|d| { if bit(w, j) = 1 then { CNOT(d[1], d[j]); } }",
    "for j in 1..|d| { if bit(w, j) = 1 then { skip; } else { d[j] *= NOT; } }",
    "for j in 1..|d| { if bit(w, j) = 1 then { d[j] *= NOT; } else { d[j] *= H; } }",
    "for j in 1..20 { if bit(w % 32, j) = 1 then { d[j] *= NOT; } }",
    "for j in 1..3 { if bit(w, j) = 1 then { (d - [j])[j] *= NOT; } }",
]


def program(loop):
    return loads(f":: define d; :: let w = 181; {loop}")


@pytest.mark.parametrize("loop", WORDS + GATES)
def test_it_equals_the_interpreter(loop):
    source = program(loop)
    specialized, _ = specialize(source.op, [5], keep_words=True)
    assert any(type(op) is LookupOp for op in specialized.walk()) == (loop in WORDS)
    assert_implements(source.compile(5, basis="cx", uncompute="measure"), source)


@pytest.mark.parametrize(
    ("loop", "message"),
    [
        ("for j in 1..7 { if bit(w, j) = 1 then { d[j] *= NOT; } }", "out of range"),
        ("for j in 1..5 { if bit(w, 3 - j) = 1 then { d[j] *= NOT; } }", "no bit -1"),
        ("for j in 1..5 { let k = 1 / (j - 3); if bit(w, j) = 1 then { d[j] *= NOT; } }", "zero"),
    ],
)
def test_errors_stay(loop, message):
    with pytest.raises(PBPError, match=message):
        specialize(program(loop).op, [5], keep_words=True)


@pytest.mark.parametrize(
    "flips", ["q ^= {};", "for j in 1..4 {{ if bit({}, 4 - j) = 1 then {{ q[j] *= NOT; }} }}"]
)
@pytest.mark.parametrize(
    "around",
    [
        "qcase q[2] of {{ 1 -> {} }}",
        "within s[1] {{ CNOT(q[2], s[1]); }} apply {{ qcase s[1] of {{ 1 -> {} }} }}",
    ],
)
def test_a_word_uses_only_the_qubits_that_it_flips(around, flips):
    def program(word):
        return loads(":: " + around.format(flips.format(word)))

    options = {"basis": "cx", "uncompute": "measure"}
    assert_implements(program(0b1001).compile(4, **options), program(0b1001))
    with pytest.raises(PBPError, match=r"own branch|dirty"):
        program(0b1101).compile(4, **options)
