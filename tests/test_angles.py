"""Angles against values that are worked out here, with integers alone."""

import cmath
import math
from fractions import Fraction

import pytest

from pbp_dialect.angles import Angle, AngleError, formula
from pbp_tools import load_circuit, loads
from support import gates_of

ONE = 10**800


def arctan_of_inverse(x):
    return sum((-1) ** k * (ONE // x ** (2 * k + 1) // (2 * k + 1)) for k in range(600))


PI = Fraction(16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239), ONE)
ROOT_2 = Fraction(math.isqrt(2 * ONE**2), ONE)
E = Fraction(sum(ONE // math.factorial(k) for k in range(500)), ONE)

HUGE = {
    "2**60+1": 2**60 + 1,
    "0.1*2**40": Fraction(2**40, 10),
    "-1e300": -(10**300),
    "2**70*pi/3 + 10**20": 2**70 * PI / 3 + 10**20,
    "pi**2*2**60": PI**2 * 2**60,
    "pi**40": PI**40,
    "2**80/(1+pi)": 2**80 / (1 + PI),
    "2**0.5*2**60": ROOT_2 * 2**60,
    "sqrt(2)*pi*2**900": ROOT_2 * PI * 2**900,
    "exp(100)": E**100,
    "(sqrt(2)*2**400) % 1": ROOT_2 * 2**400 % 1,
    "(pi/2 - atan(2**300))*2**300": 1,
    "(sqrt(2**600+1) - 2**300)*2**301": 1,
}


@pytest.mark.parametrize("text", HUGE)
def test_huge_angles_are_reduced_before_they_are_rounded(text):
    half_turn = cmath.exp(0.5j * float(HUGE[text] % (4 * PI)))
    assert cmath.exp(0.5j * float(formula(text).at())) == pytest.approx(half_turn, abs=1e-14)


@pytest.mark.parametrize("basis", ["native", "cx"])
def test_a_huge_angle_reaches_the_circuit(basis):
    source = loads(":: qcase q[1] of { 1 -> q[2] *= Ph(2**60+1); }")
    expected = pytest.approx({"11": cmath.exp(5.121865314j)}, abs=1e-9)
    assert source.run("11") == expected
    assert source.compile(2, basis=basis).run("11") == expected


@pytest.mark.parametrize(
    ("text", "pis"),
    [
        ("2*atan2(sqrt(2), sqrt(2))", "1/2"),
        ("atan2(0, -3)", "1"),
        ("atan2(0, 0)", "0"),
        ("acos(1/2)", "1/3"),
        ("asin(sqrt(2)*sqrt(2)/2)", "1/2"),
        ("sin(pi)", "0"),
        ("pi*cos(pi/3)", "1/2"),
        ("sqrt(0.01)*pi", "1/10"),
        ("sqrt(2)**2*pi/8", "1/4"),
        ("pi/8**(1/3)", "1/2"),
        ("(7*pi/2) % (2*pi)", "3/2"),
        ("(-7 % 2)*pi", "-1"),
        ("min(pi, 4, 5)/abs(-4)", "1/4"),
        ("floor(sqrt(2)**2)*pi/log2(9)", "2/3"),
    ],
)
def test_what_can_be_exact_is(text, pis):
    assert formula(text).at() == Angle(Fraction(pis))


@pytest.mark.parametrize(
    "name", ["sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "exp", "log"]
)
def test_functions_are_as_in_python(name):
    assert float(formula(f"{name}(0.3)").at()) == pytest.approx(getattr(math, name)(0.3), rel=1e-15)


def test_a_tiny_inexact_angle_is_not_zero():
    assert float(formula("atan(2**-300)").at()) == pytest.approx(2.0**-300, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sqrt(-1)", "square root of a negative"),
        ("log(0)", "not positive"),
        ("acos(1.5)", "outside -1..1"),
        ("1/sin(pi)", "division by zero"),
        ("0**-1", "division by zero"),
        ("tan(pi/2)", "too few|too large"),
        ("exp(10**30)", "65,536 bits"),
        ("pi**(10**9)", "65,536 bits"),
        ("atan2(1)", "wrong number of arguments"),
    ],
)
def test_angles_without_a_value(text, message):
    with pytest.raises(AngleError, match=message):
        formula(text).at()


def reciprocals(count):
    return [Fraction(1, 10**6 + i) for i in range(1, count + 1)]


def test_a_long_sum_stays_short_and_close():
    total = Angle()
    for term in reciprocals(1500):
        total = total.plus(Angle(term, term))
        assert total.radians.denominator.bit_length() <= 2048
    assert abs(total.radians - sum(reciprocals(1500))) < 2.0**-250
    assert total.pis == total.radians


def test_a_sum_of_fine_angles_stays_exact():
    fine = Fraction(1, 2**5000)
    assert Angle(Fraction(1, 8)).plus(Angle(fine)).pis == Fraction(1, 8) + fine


@pytest.mark.parametrize(
    "angle",
    [
        Angle(),
        Angle(Fraction(-3, 7), Fraction(-2048)),
        Angle(Fraction(1), Fraction(1, 3)),
        Angle(radians=Fraction(-5, 2**70)),
        Angle(Fraction(1, 2**65_540)),
        # As long as the second release stored it for 8,000 rotations by 1/(i + 1000000).
        Angle(radians=Fraction(3**60_000, 5**41_000)),
    ],
    ids=range(6),
)
def test_every_printed_angle_is_read_again(angle, tmp_path):
    path = tmp_path / "stored.mlir"
    path.write_text(f'qgate.circuit(q[%q]) {{ qgate.gate rz("{angle}") %q }}')
    [step] = gates_of(load_circuit(path))
    assert step.gate.angle == angle


@pytest.mark.parametrize("text", ["1/0", "pi/2**9999999999", "2**1024", "pi1", "", "2/4"])
def test_only_what_is_printed_so_is_read_without_a_formula(text):
    assert Angle.read(text) is None


def test_a_circuit_of_many_unlike_angles_is_one_short_rotation():
    circuit = loads(":: for i in 1..600 { q[1] *= RZ(1/(i+1000000)); }").compile(1)
    [step] = gates_of(circuit)
    assert float(step.gate.angle) == pytest.approx(float(sum(reciprocals(600))), rel=1e-15)
    assert len(str(circuit.module)) < 2000
