"""Factors a small number by Shor's order finding, in simulation: python factor.py 21"""

import argparse
import sys
from fractions import Fraction
from math import gcd, lcm
from pathlib import Path
from random import Random

from pbp_tools import load

PROGRAM = Path(__file__).with_name("order.pbp")


def order(g: int, modulus: int, random: Random) -> int:
    """The least r with g^r = 1, from measurements of the register `count`."""
    n = modulus.bit_length()
    state = load(PROGRAM, params={"N": modulus, "g": g}).run("0" * (4 * n + 1), [2 * n, n, n + 1])
    outcomes, chances = list(state), [abs(amplitude) ** 2 for amplitude in state.values()]
    r = 1
    while pow(g, r, modulus) != 1:
        count = int(random.choices(outcomes, chances)[0].split(",")[0], 2)
        # The nearest small fraction mostly has a divisor of the order below its line.
        found = Fraction(count, 4**n).limit_denominator(modulus - 1).denominator
        r = lcm(r, found) if lcm(r, found) < modulus else found
    # A stray measurement may have brought in a factor too many.
    return next(d for d in range(1, r + 1) if r % d == 0 and pow(g, d, modulus) == 1)


def factor(number: int, seed: int = 0) -> tuple[int, int] | None:
    """Two factors of an odd number, or None if it is a prime or a power of one."""
    random = Random(seed)
    # A base that shares a factor with the number would give it away without any circuit.
    for g in [g for g in range(2, number) if gcd(g, number) == 1][:10]:
        r = order(g, number, random)
        print(f"{g} has order {r} modulo {number}")
        divisor = gcd(pow(g, r // 2, number) - 1, number)
        if r % 2 == 0 and divisor > 1:
            return min(divisor, number // divisor), max(divisor, number // divisor)
    return None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Factors a small odd number by order finding.")
    parser.add_argument("number", type=int)
    number: int = parser.parse_args().number
    if number < 3 or number % 2 == 0:
        parser.error("the number must be odd, and at least 3")
    if (factors := factor(number)) is None:
        sys.exit(f"no factor found: {number} is most likely a prime, or a power of one")
    print(f"{number} = {factors[0]} * {factors[1]}")
