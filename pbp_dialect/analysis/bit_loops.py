"""Recognises the loop that spells `^=` bit by bit, so that two rounds can stand for all."""

from __future__ import annotations

from typing import NamedTuple

from xdsl.dialects.builtin import IntegerAttr
from xdsl.ir import Operation, SSAValue

from pbp_dialect.gates import Kind
from pbp_dialect.pbp import GateOp, QubitOp

_EQUAL, _UNEQUAL = 0, 1
"""Predicates of `arith.cmpi`."""


class BitLoop(NamedTuple):
    """
    `for j in ... { if bit(word, place) = 1 then { qubits[position] *= NOT; } }`, where the word and
    the qubits are the same in every round, and the place and the position are linear in j.
    """

    expressions: list[Operation]
    """All its ops that give a value, in order."""
    word: SSAValue
    place: SSAValue
    qubits: SSAValue
    position: SSAValue
    flips_zeros: bool
    gate: GateOp

    @staticmethod
    def of(loop: Operation) -> BitLoop | None:
        body = loop.regions[0].block
        ops = [op for op in body.walk() if op.name != "scf.yield"]
        tests, statements = [op for op in ops if op.regions], [op for op in ops if not op.results]
        match statements:
            case [Operation(name="scf.if") as test, GateOp() as gate] if tests == [test]:
                if loop.results or gate.parent_region() is not test.regions[0]:
                    return None
            case _:
                return None
        qubit, bit = gate.qubits[0].owner if gate.qubits else None, _tested_bit(test.operands[0])
        if gate.states.data or gate.kind is not Kind.X or bit is None:
            return None
        if not isinstance(qubit, QubitOp) or not qubit.computed:
            return None
        (word, place, flips_zeros), [position] = bit, qubit.computed
        expressions = [op for op in ops if op.results]
        degrees = _degrees(body.args[0], expressions)
        if degrees.get(word) or degrees.get(qubit.source):
            return None
        # Any other op that depends on the round might fail in one that is left out.
        others = sum(degree > 1 for degree in degrees.values())
        if degrees.get(place) != 1 or degrees.get(position) != 1 or others != 4:
            return None
        return BitLoop(expressions, word, place, qubit.source, position, flips_zeros, gate)


def _tested_bit(condition: SSAValue) -> tuple[SSAValue, SSAValue, bool] | None:
    """The word and the place in `bit(word, place) = 1`, and whether it is the opposite test."""
    compare = condition.owner
    masked = _operands(condition, "arith.cmpi")
    shifted = masked and _operands(masked[0], "arith.andi")
    bit = shifted and _operands(shifted[0], "arith.shrsi")
    if not masked or not shifted or not bit or not isinstance(compare, Operation):
        return None
    predicate, wanted = _integer(compare, "predicate"), _constant(masked[1])
    if _constant(shifted[1]) != 1 or wanted not in (0, 1) or predicate not in (_EQUAL, _UNEQUAL):
        return None
    return bit[0], bit[1], (wanted == 0) == (predicate == _EQUAL)


def _operands(value: SSAValue, name: str) -> list[SSAValue]:
    op = value.owner
    return list(op.operands) if isinstance(op, Operation) and op.name == name else []


def _constant(value: SSAValue) -> int | None:
    op = value.owner
    is_constant = isinstance(op, Operation) and op.name == "arith.constant"
    return _integer(op, "value") if isinstance(op, Operation) and is_constant else None


def _integer(op: Operation, name: str) -> int | None:
    number = op.properties.get(name)
    return number.value.data if isinstance(number, IntegerAttr) else None


def _degrees(counter: SSAValue, ops: list[Operation]) -> dict[SSAValue, int]:
    """0 for a value that is the same in every round, 1 for a linear one, and more for any other."""
    degrees = {counter: 1}
    for op in ops:
        own = [degrees.get(operand, 0) for operand in op.operands]
        if op.name in ("arith.addi", "arith.subi"):
            degree = max(own)
        else:
            degree = sum(own) if op.name == "arith.muli" else 2 * any(own)
        degrees |= dict.fromkeys(op.results, degree)
    return degrees


def flips(
    word: int, places: tuple[int, int], positions: tuple[int, int], rounds: int
) -> tuple[tuple[int, int], int] | None:
    """
    From the first round and the last: a range of indices from 0, and the word whose bit k flips the
    one at k. None unless both numbers go up or down by one in each round.
    """
    if any(abs(last - first) != rounds - 1 for first, last in (places, positions)):
        return None
    bits = word >> min(places) & (1 << rounds) - 1
    if (places[0] < places[1]) != (positions[0] < positions[1]):
        bits = int(f"{bits:0{rounds}b}"[::-1], 2)
    return (min(positions) - 1, max(positions)), bits
