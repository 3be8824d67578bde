"""What each step of a trace does to a path sum."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from pbp_dialect.gates import PHASES, Gate, Kind
from pbp_tools.verification.proof.diagrams import Point
from pbp_tools.verification.proof.pathsum import Bit, PathSum
from pbp_tools.verification.proof.sums import Rational
from pbp_tools.verification.traces import Apply, Forget, Measure, Step

_HALF = Fraction(1, 2)


class UnknownOutcomeError(Exception):
    """A measurement whose outcome is neither certain nor plainly even."""

    def __init__(self, points: list[Point]) -> None:
        self.points = points


def both(left: Bit, right: Bit) -> Bit:
    return Bit(left.function & right.function, left.paths | right.paths)


def differing(left: Bit, right: Bit) -> Bit:
    return Bit(left.function ^ right.function, left.paths | right.paths)


def _plain(number: Fraction) -> Rational:
    """Integers add many times faster than fractions."""
    return int(number) if number.denominator == 1 else number


class Execution:
    """With `sign` -1, it gives the complex conjugate of the state."""

    def __init__(self, paths: PathSum, sign: int = 1) -> None:
        self._sum, self._sign = paths, sign
        self._angles: dict[int, tuple[Rational, Rational]] = {}
        self._measured = 0

    def run(self, step: Step) -> None:
        paths = self._sum
        paths.diagrams.check_limits()
        if type(step) is Apply:
            self._apply(step.gate, self.condition(step), step.wires[len(step.states) :])
        elif type(step) is Measure:
            self._measure(step)
        elif type(step) is Forget:
            paths.take(step.record)
            paths.reduce()

    def condition(self, step: Apply) -> Bit:
        wires, zero = self._sum.wires, self._sum.zero
        function, paths = self._sum.one
        for state, wire in zip(step.states, step.wires, strict=False):
            bit = wires.get(wire, zero)
            function = (
                function & bit.function if state == "1" else bit.function.imp_strict(function)
            )
            paths = paths | bit.paths if paths else bit.paths
        return Bit(function, paths)

    def _measure(self, step: Measure) -> None:
        paths = self._sum
        paths.reduce()
        function = paths.wires.get(step.wire, paths.zero).function
        number = self._measured if self._sign > 0 else ~self._measured
        if function.node_var() is not None and not paths.observe(step.wire, number):
            known = {paths.diagrams.variable(index) for index in paths.outcomes}
            if function not in known and ~function not in known:
                points = [paths.diagrams.point_in(each) for each in (function, ~function)]
                raise UnknownOutcomeError(points)
        paths.put(step.record, paths.wires.get(step.wire, paths.zero))
        self._measured += 1

    def _apply(self, gate: Gate, where: Bit, targets: Sequence[int]) -> None:
        paths, kind = self._sum, gate.kind
        if not where.function.satisfiable():
            return
        if kind is Kind.GPHASE:
            self._turn(where, gate, 1)
            return
        wire = targets[0]
        bit = paths.wires.get(wire, paths.zero)
        if kind is Kind.X:
            paths.put(wire, differing(bit, where))
        elif kind in PHASES:
            self._turn(both(where, bit), gate, 1)
        elif kind is Kind.H:
            self._hadamard(where, wire)
        elif kind is Kind.SWAP:
            other = paths.wires.get(targets[1], paths.zero)
            change = both(where, differing(bit, other))
            is_plain = where.function.valid()
            paths.put(wire, other if is_plain else differing(bit, change))
            paths.put(targets[1], bit if is_plain else differing(other, change))
        elif kind is Kind.OPAQUE:
            # Only promises are checked with such a gate. It may give any value, with an amplitude
            # that hangs on these bits, which therefore stay on wires, so that no sum cancels it.
            new = paths.new_path(wire)
            for kept in (where, bit, new):
                paths.put(object(), kept)
            paths.put(wire, differing(bit, both(where, new)))
        elif kind is Kind.Y:
            paths.multiply(where, 2 * self._sign)
            paths.multiply(both(where, bit), 4)
            paths.put(wire, differing(bit, where))
        else:
            self._rotate(gate, where, wire)

    def _rotate(self, gate: Gate, where: Bit, wire: int) -> None:
        """RX is H·RZ·H, and RY is S·RX·S†. Only the RZ needs the controls."""
        paths, kind = self._sum, gate.kind
        assert kind in (Kind.RX, Kind.RY, Kind.RZ)
        if kind is Kind.RY:
            paths.multiply(paths.wires.get(wire, paths.zero), -2 * self._sign)
        if kind is not Kind.RZ:
            # The reduction may rewrite the condition, so it stands on a wire meanwhile.
            paths.put("condition", where)
            self._hadamard(paths.one, wire)
            where = paths.take("condition")
        self._turn(both(where, paths.wires.get(wire, paths.zero)), gate, 1)
        self._turn(where, gate, -_HALF)
        if kind is not Kind.RZ:
            self._hadamard(paths.one, wire)
        if kind is Kind.RY:
            paths.multiply(paths.wires[wire], 2 * self._sign)

    def _turn(self, where: Bit, gate: Gate, share: Rational) -> None:
        # By identity: gates are shared, and hashing an exact angle is slow.
        if id(gate) not in self._angles:
            pis, radians = gate.turn.times(self._sign)
            self._angles[id(gate)] = _plain(4 * pis), _plain(radians)
        eighths, radians = self._angles[id(gate)]
        if share != 1:
            eighths, radians = _plain(Fraction(eighths * share)), _plain(Fraction(radians * share))
        self._sum.multiply(where, eighths, radians)

    def _hadamard(self, where: Bit, wire: int) -> None:
        """Where the gate does not act, its variable is idle, and the sum over it is halved."""
        paths = self._sum
        old, new = paths.wires.get(wire, paths.zero), paths.new_path(wire)
        paths.multiply(both(both(where, old), new), 4)
        if where.function.valid():
            paths.multiply(where, weight=-1)
        else:
            paths.multiply(paths.one, weight=-2)
            paths.multiply(where, weight=1)
            function = where.function.ite(new.function, old.function)
            new = Bit(function, where.paths | new.paths | old.paths)
        paths.take(wire)
        paths.put(wire, new)
        paths.reduce()
