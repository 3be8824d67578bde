"""
Merging where it pays. A *word* is an instance that applies only gates without controls.

A shared body costs an ancilla and toggles from every caller, and keeps the callers' flags alive
until the last of them has arrived. That is too much for Pauli gates, which are one CX each under a
flag, and for the rotations of a table, which need no flag at all.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.ir import Block, Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern, op_type_rewrite_pattern

from pbp_dialect import runs
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import ApplyOp, EnterOp, SpecializedOp
from pbp_dialect.pbp.instances import statements

_PAULIS = frozenset({Kind.X, Kind.Y, Kind.Z})
_ROTATIONS = frozenset({Kind.PH, Kind.RX, Kind.RY, Kind.RZ})
_TABLE = 8
"""An instance that calls this many single rotations is taken for a table of them."""
_SHORT = 8
"""A word of this many gates costs about as much as merging one call of it."""


@dataclass(frozen=True)
class Word:
    body: Block
    own_gates: int
    gates: int
    """With those of the words that it calls."""


def find_words(program: SpecializedOp, kinds: frozenset[Kind]) -> dict[str, Word]:
    words: dict[str, Word] = {}
    for instance in program.instances():
        own = called = 0
        for op in statements(instance.block):
            if type(op) is ApplyOp and op.gate.data.kind in kinds and not op.states.data:
                own += 1
            elif type(op) is EnterOp and op.callee.data in words:
                called += words[op.callee.data].gates
            else:
                break
        else:
            words[instance.sym_name.data] = Word(instance.block, own, own + called)
    return words


@dataclass
class InlineWord(RewritePattern):
    """
    Replaces a call of a word by its gates.

        pbp.instance @w ... { pbp.apply x 0; pbp.apply z 1 }
        pbp.enter @w <3:5>    →    pbp.apply x 3; pbp.apply z 4
    """

    words: dict[str, Word]

    @op_type_rewrite_pattern
    def match_and_rewrite(self, op: EnterOp, rewriter: PatternRewriter) -> None:
        if op.callee.data not in self.words:
            return
        gates: list[Operation] = []
        pending: list[tuple[Operation, runs.Runs]] = [
            (inner, op.wires.data) for inner in self._reversed_body(op)
        ]
        while pending:
            statement, wires = pending.pop()
            if isinstance(statement, ApplyOp):
                target = runs.nth(wires, statement.wires.data[0])
                gates.append(ApplyOp(statement.gate, "", (target,), statement.location))
            elif isinstance(statement, EnterOp):
                passed = runs.select(wires, statement.wires.data)
                pending += [(inner, passed) for inner in self._reversed_body(statement)]
        rewriter.replace(op, gates)

    def _reversed_body(self, call: EnterOp) -> list[Operation]:
        return [*reversed(statements(self.words[call.callee.data].body))]


def inline_words(program: SpecializedOp) -> bool:
    """The program grows by a constant factor at most, so that size still follows Time."""
    paulis, rotations = find_words(program, _PAULIS), find_words(program, _ROTATIONS)
    calls = [call for each in _calls(program, paulis) for call in each]
    inlined = sum(paulis[call.callee.data].gates for call in calls)
    if inlined > 2 * (_SHORT * len(calls) + sum(word.own_gates for word in paulis.values())):
        calls = [call for call in calls if paulis[call.callee.data].gates <= _SHORT]
    rotations = {name: word for name, word in rotations.items() if word.own_gates == word.gates == 1}
    calls += [call for each in _calls(program, rotations) if len(each) >= _TABLE for call in each]
    inline = InlineWord(paulis | rotations)
    for call in calls:
        inline.match_and_rewrite(call, PatternRewriter(call))
    return bool(calls)


def _calls(program: SpecializedOp, words: dict[str, Word]) -> list[list[EnterOp]]:
    """The calls of `words` in each of the other instances."""
    return [
        [op for op in instance.walk() if type(op) is EnterOp and op.callee.data in words]
        for instance in (program.instances() if words else ())
        if instance.sym_name.data not in words
    ]
