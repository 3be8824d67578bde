"""
Parses a `.pbp` or `.foq` program straight into the `pbp` dialect.

The two share one grammar, and differ in how they count positions. The parser is built on xDSL's
toolkit, which is loaded anyway: a parser generator would cost a fifth of a small compilation.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from xdsl.dialects import scf
from xdsl.ir import Block, Region, SSAValue

from pbp_dialect import limits, syntax
from pbp_dialect.angles import AngleError, formula
from pbp_dialect.errors import Note, PBPError, counted, suggestion
from pbp_dialect.gates import PERIODS, Kind
from pbp_dialect.pbp import CallOp, GateOp, MainOp, ProcOp, ProgramOp, QcaseOp
from pbp_dialect.pbp.sets import INDEX, SET
from pbp_tools.frontend.expressions import ExpressionParser
from pbp_tools.frontend.lexer import TokenKind
from pbp_tools.frontend.source import Source

_GATE_NAMES = ("NOT", "X", "Y", "Z", "H", "S", "Sdg", "T", "Tdg", "Ph", "RX", "RY", "RZ", "Rot")
_GATES = {
    name.lower(): Kind({"NOT": "x", "Rot": "ry"}.get(name, name.lower())) for name in _GATE_NAMES
}
_SHORTHANDS = {
    "CNOT": (Kind.X, 1, 2),
    "TOF": (Kind.X, 2, 3),
    "SWAP": (Kind.SWAP, 0, 2),
    "CPHASE": (Kind.PH, 1, 2),
}
"""Name → kind, controls, qubits."""
_KEYWORDS = ("skip", "call", "if", "qcase", "decl")
_ANGLE_SIGNS = ("+", "-", "*", "/", "**", "(", ")")


def parse_program(source: Source, zero_based: bool, sizes: Sequence[int] | None) -> ProgramOp:
    if len(source.text) > limits.SOURCE_BYTES:
        raise PBPError(
            f"{source.name} is longer than the limit of {limits.SOURCE_BYTES:,} characters"
        )
    return _ProgramParser(source, zero_based).program(sizes)


class _ProgramParser(ExpressionParser):
    def program(self, sizes: Sequence[int] | None) -> ProgramOp:
        routines = self.block
        declared: dict[str, int] = {}
        while self.accept("decl"):
            self._declaration(declared)
            self.accept(",")
        at = self.pos
        if not self.accept("::"):
            self.expected("'decl', or '::' before the main statements")
        registers = self._registers() if self.word == "define" else [("q", at)]
        with self.nested(self._scope([], registers)) as body:
            self._statements_until("")
        self.emit(MainOp(Region(body)), at)

        names = [name for name, _ in registers]
        self.block = Block()
        program = self.emit(ProgramOp(names, Region(routines), None, self.zero_based), at)
        program.detach()
        if sizes:
            program.store_sizes(sizes)
        program.verify_calls()
        return program

    def _parameter(self) -> tuple[str, int]:
        at = self.pos
        return self.name("a name"), at

    def _registers(self) -> list[tuple[str, int]]:
        self.parse_characters("define")
        registers = [self._parameter()]
        while self.accept(",") or self._current_token.kind is TokenKind.NAME:
            registers.append(self._parameter())
        self.parse_characters(";")
        self.parse_characters("::")
        return registers

    def _scope(self, integers: list[tuple[str, int]], sets: list[tuple[str, int]]) -> Block:
        block = Block(arg_types=[INDEX] * len(integers) + [SET] * len(sets))
        self.variables = {}
        for (name, at), argument in zip(integers + sets, block.args, strict=True):
            if self.variables.setdefault(name, argument) is not argument:
                self.fail(f"the name '{name}' is repeated", at)
        syntax.name_arguments(block, list(self.variables))
        return block

    def _declaration(self, declared: dict[str, int]) -> None:
        at, name = self.pos, self.name("the name of a procedure")
        if declared.setdefault(name, at) != at:
            first = Note("it is first declared here", self.source.location(declared[name]))
            self.fail(f"the procedure '{name}' is declared twice", at, [first])
        integers = self.listed("[]", self._parameter) if self.word == "[" else []
        with self.nested(self._scope(integers, self.listed("()", self._parameter))) as body:
            self._braces()
        self.emit(ProcOp(name, Region(body)), at)

    def _braces(self) -> None:
        self.parse_characters("{")
        self._statements_until("}")
        self.parse_characters("}")

    def _statements_until(self, end: str) -> None:
        while self.word not in (end, ""):
            self._statement()

    def _statement(self) -> None:
        at, word = self.pos, self.word
        if word == "(" or (word in self.variables and self._next_is("[")):
            self._gate(self.qubit(), at)
        elif self.accept("skip"):
            self.parse_characters(";")
        elif self.accept("call"):
            name = self.name("the name of a procedure")
            integers = self.listed("[]", self.integer) if self.word == "[" else []
            self.emit(CallOp(name, integers, self.listed("()", self.sorted_set)), at)
            self.parse_characters(";")
        elif self.accept("if"):
            self._if(at)
        elif self.accept("qcase"):
            self._qcase(at)
        elif word.upper() in _SHORTHANDS:
            self._shorthand(self._consume_token().text.upper(), at)
        elif self._current_token.kind is TokenKind.NAME and self._next_is("["):
            self.qubit()
        else:
            hint = suggestion(word, [*_KEYWORDS, *_SHORTHANDS])
            if word == "decl":
                hint = [Note("a procedure is declared before '::', and outside all braces")]
            self.expected("a statement", hint)

    def _next_is(self, text: str) -> bool:
        at = self.pos
        self._consume_token()
        found = self.word == text
        self._resume_from(at)
        return found

    def _arm(self, parse: Callable[[], None]) -> Block:
        with self.nested(Block()) as block:
            parse()
        return block

    def _if(self, at: int) -> None:
        condition = self.condition()
        self.parse_characters("then")
        arms = [self._arm(self._braces if self.word == "{" else self._unbraced_then)]
        if self.accept("else"):
            arms.append(self._arm(self._braces if self.word == "{" else self._statement))
        for arm in arms:
            arm.add_op(scf.YieldOp())
        self.emit(scf.IfOp(condition, [], Region(arms[0]), Region(arms[1:])), at)

    def _unbraced_then(self) -> None:
        self._statement()
        while self.word != "else":
            if self.word in ("}", ",", "") or self._current_token.kind is TokenKind.NUMBER:
                self.expected("'else'", [Note("an 'if' without 'else' needs braces after 'then'")])
            self._statement()

    def _controls(self) -> list[SSAValue]:
        # A bracket opens either the list, as in `(q[1], q[2])`, or a set, as in `(q^-)[1]`.
        at, depth = self.pos, 0
        while self.word == "(" or (depth and self.word):
            depth += {"(": 1, ")": -1}.get(self._consume_token().text, 0)
        is_list = self.pos != at and self.word != "["
        self._resume_from(at)
        groups = (
            self.listed("()", self.qubits)
            if is_list
            else self.parse_list(self.Delimiter.NONE, self.qubits)
        )
        return [qubit for group in groups for qubit in group]

    def _qcase(self, at: int) -> None:
        controls = self._controls()
        self.parse_characters("of")
        self.parse_characters("{")
        arms: dict[str, Block] = {}
        while not self.accept("}"):
            label = self.word
            if not label or label.strip("01"):
                self.expected("a label of 0s and 1s, or '}'")
            if len(label) != len(controls):
                self.fail(f"the label needs {counted(len(controls), 'bit')}, one for each control")
            if label in arms:
                self.fail(f"the label {label} is repeated")
            self._consume_token()
            self.parse_characters("->")
            arms[label] = self._arm(self._case)
            self.accept(",")
        cases = {label: Region(arm) for label, arm in arms.items() if not arm.is_empty}
        self.emit(QcaseOp(controls, list(cases), list(cases.values())), at)

    def _case(self) -> None:
        while self.word not in ("}", ",", "") and self._current_token.kind is not TokenKind.NUMBER:
            self._statement()

    def _shorthand(self, name: str, at: int) -> None:
        kind, controls, count = _SHORTHANDS[name]
        usage = f": {name} takes {count} qubits" + " and an integer" * (kind is Kind.PH)
        self.parse_characters("(")
        qubits = [self.qubit()]
        while len(qubits) < count:
            self.parse_characters(",", usage)
            qubits.append(self.qubit())
        angle = argument = None
        if kind is Kind.PH:
            self.parse_characters(",", usage)
            angle, argument = "pi/2**(x-1)", self.integer()
        self.parse_characters(")", usage)
        self.accept(";")
        self.emit(GateOp(kind, qubits, "1" * controls, angle, argument), at)

    def _gate(self, target: SSAValue, at: int) -> None:
        self.parse_characters("*=")
        parameter = argument = None
        if self._current_token.kind is TokenKind.STRING:
            kind, parameter = Kind.OPAQUE, self._consume_token().span.text[1:-1]
        else:
            start, name = self.pos, self.name("a gate")
            if name.lower() not in _GATES:
                known = Note(f'the gates are {", ".join(_GATE_NAMES)} and "opaque" ones')
                self.fail(f"unknown gate '{name}'", start, suggestion(name, _GATE_NAMES) or [known])
            kind = _GATES[name.lower()]
        if kind in PERIODS and self.accept("["):
            self.parse_characters("lambda")
            variable = self.name("the name of a variable")
            self.parse_characters(":")
            parameter = self._angle(variable)
            self.parse_characters("]")
            with self.in_parens():
                argument = self.integer()
        elif kind in PERIODS:
            with self.in_parens():
                parameter = self._angle(None)
        self.parse_characters(";")
        self.emit(GateOp(kind, [target], "", parameter, argument), at)

    def _angle(self, variable: str | None) -> str:
        """The angle's text, in ASCII and with `x` for its variable."""
        at, depth = self.pos, 0
        words: list[str] = []
        while depth or self.word != ")":
            kind, word = self._current_token.kind, self.word
            if kind is TokenKind.NAME and word not in (variable, "pi"):
                note = Note("an angle takes an integer as in Ph[lambda x: pi/x](|q|)")
                self.fail(f"unknown name '{word}' in an angle", notes=[note])
            if kind not in (TokenKind.NAME, TokenKind.NUMBER) and word not in _ANGLE_SIGNS:
                break
            # Spaces go, except where that would join two tokens, as in `2 3` or `* *`.
            if words and re.fullmatch(r"[\w.]{2}|\*\*", words[-1][-1] + word[0]):
                words.append(" ")
            depth += {"(": 1, ")": -1}.get(word, 0)
            words.append("x" if word == variable else word)
            self._consume_token()
        if not words:
            self.expected("an angle")
        try:
            formula(text := "".join(words))
        except AngleError as error:
            self.fail(str(error), at)
        return text
