"""
The grammar of files and statements, which `.pbp` and `.foq` share. No word is reserved.

It is built on xDSL's toolkit, which is loaded anyway: a parser generator would cost a fifth of a
small compilation.
"""

from __future__ import annotations

from collections.abc import Callable

from pbp_dialect import limits
from pbp_dialect.errors import Note, PBPError, suggestion
from pbp_dialect.gates import PERIODS, Kind
from pbp_dialect.pbp.statements import OTHERS
from pbp_tools.frontend import tree
from pbp_tools.frontend.expressions import ExpressionParser
from pbp_tools.frontend.lexer import TokenKind
from pbp_tools.frontend.source import Source
from pbp_tools.frontend.tree import Expression, Statement

_GATE_NAMES = ("NOT", "X", "Y", "Z", "H", "S", "Sdg", "T", "Tdg", "Ph", "RX", "RY", "RZ", "Rot")
_GATES = {
    name.lower(): Kind({"NOT": "x", "Rot": "ry"}.get(name, name.lower())) for name in _GATE_NAMES
}
_SHORTHANDS = {
    "CNOT": (Kind.X, 2),
    "TOF": (Kind.X, 3),
    "SWAP": (Kind.SWAP, 2),
    "CPHASE": (Kind.PH, 2),
}
"""Name → kind, qubits."""
_DECLARATIONS = {
    "decl": "a procedure",
    "const": "a constant",
    "param": "a parameter",
    "use": "a use",
}
_CPHASE_ANGLE = ExpressionParser(Source("", "pi/2**(x-1)")).expression()


def parse_file(source: Source) -> tree.File:
    if len(source.text) > limits.SOURCE_BYTES:
        raise PBPError(
            f"{source.name} is longer than the limit of {limits.SOURCE_BYTES:,} characters"
        )
    return _FileParser(source).file()


class _FileParser(ExpressionParser):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._keywords: dict[str, Callable[[int], Statement | None]] = {
            "skip": self._skip,
            "call": lambda at: self._call(at, inverse=False),
            "uncall": lambda at: self._call(at, inverse=True),
            "if": self._if,
            "qcase": self._qcase,
            "let": self._let,
            "for": self._for,
            "within": self._within,
            "phase": self._phase,
            "require": self._require,
        }

    def file(self) -> tree.File:
        file = tree.File([], [], [], None)
        while (word := self.word) in _DECLARATIONS:
            self._consume_token()
            if word == "decl":
                file.procedures.append(self._procedure())
            elif word == "use":
                file.uses.append(self._use())
            else:
                file.constants.append(self._constant(is_parameter=word == "param"))
            self.accept(",")
        at = self.pos
        if self.kind is TokenKind.END:
            return file
        if not self.accept("::"):
            hint = suggestion(self.word, _DECLARATIONS)
            self.expected("'decl', or '::' before the main statements", hint)
        registers = self._registers() if self.word == "define" else [tree.Name(at, "q")]
        body = self._statements(lambda: False)
        return file._replace(main=tree.Procedure(tree.Name(at, "main"), [], registers, body))

    def _registers(self) -> list[tree.Name]:
        self.parse_characters("define")
        registers = [self.name()]
        while self.accept(",") or self.kind is TokenKind.NAME:
            registers.append(self.name())
        self.parse_characters(";")
        self.parse_characters("::")
        return registers

    def _use(self) -> tree.Use:
        if self.kind is TokenKind.STRING:
            use = tree.Use(tree.Name(self.pos, self._consume_token().span.text[1:-1]), False)
        else:
            use = tree.Use(self.name('a library, or a "file"'), True)
        self.parse_characters(";", "; a file is named in quotes" * self.word.startswith("."))
        return use

    def _constant(self, is_parameter: bool) -> tree.Constant:
        name, value = self.name(), None
        if not is_parameter or self.word != ";":
            self.parse_characters("=")
            value = self.expression()
        self.parse_characters(";")
        return tree.Constant(name, value, is_parameter)

    def _procedure(self) -> tree.Procedure:
        name = self.name("the name of a procedure")
        values = self.listed("[]", self._parameter) if self.word == "[" else []
        sets = self.listed("()", lambda: (self.name(), self.accept("?")))
        optional = tuple([number for number, (_, is_optional) in enumerate(sets) if is_optional])
        return tree.Procedure(name, values, [name for name, _ in sets], self._braces(), optional)

    def _parameter(self) -> tree.Name:
        at, mark = self.pos, "@" * self.accept("@")
        return tree.Name(at, mark + self.name().text)

    def _statements(self, is_end: Callable[[], bool]) -> list[Statement]:
        statements: list[Statement] = []
        with self.nested():
            while self.kind is not TokenKind.END and not is_end():
                if (statement := self._statement()) is not None:
                    statements.append(statement)
        return statements

    def _braces(self) -> list[Statement]:
        self.parse_characters("{")
        statements = self._statements(lambda: self.word == "}")
        self.parse_characters("}")
        return statements

    def _statement(self) -> Statement | None:
        at, word = self.pos, self.word
        if word == "(" or (self.kind is TokenKind.NAME and self._names_a_set()):
            target = self.set()
            return self._xor(target, at) if self.accept("^=") else self._gate(target, at)
        if word in self._keywords:
            self._consume_token()
            return self._keywords[word](at)
        if word.upper() in _SHORTHANDS:
            return self._shorthand(self._consume_token().text.upper(), at)
        if word in _DECLARATIONS:
            hint = [Note(f"{_DECLARATIONS[word]} is declared before '::', and outside all braces")]
        else:
            hint = suggestion(word, [*self._keywords, *_SHORTHANDS])
        self.expected("a statement", hint)

    def _names_a_set(self) -> bool:
        following = self.peek()
        if following == "+":
            return self.word not in ("if", "require") and self.peek(2) == "+"
        if following == "-":
            return self.peek(2) == "["
        return following in ("[", "*=", "^=", "^-", "^+")

    def _skip(self, at: int) -> None:
        self.parse_characters(";")

    def _call(self, at: int, inverse: bool) -> Statement:
        call = tree.Call(at, self.closure(at), self.listed("()", self.set), inverse)
        self.parse_characters(";")
        return call

    def _if(self, at: int) -> Statement:
        condition = self.expression()
        self.parse_characters("then")
        arms = [self._braces() if self.word == "{" else self._unbraced_then()]
        if self.accept("else"):
            arms.append(self._braces() if self.word == "{" else self._one_statement())
        return tree.If(at, condition, arms)

    def _one_statement(self) -> list[Statement]:
        with self.nested():
            statement = self._statement()
        return [] if statement is None else [statement]

    def _unbraced_then(self) -> list[Statement]:
        statements = self._one_statement()
        statements += self._statements(lambda: self.word == "else" or self._ends_arm())
        if self.word != "else":
            self.expected("'else'", [Note("an 'if' without 'else' needs braces after 'then'")])
        return statements

    def _ends_arm(self) -> bool:
        if self.word == OTHERS:
            return self.peek() == "->"
        return self.word in ("}", ",") or self.kind is TokenKind.NUMBER

    def _controls(self) -> list[Expression]:
        # A bracket opens either the list, as in `(q[1], q[2])`, or a set, as in `(q^-)[1]`.
        at = self.pos
        if self.word != "(":
            return self.separated(self.set)
        controls = self.listed("()", self.set)
        if len(controls) == 1:
            controls = [self.joined_to(self.with_suffixes(tree.Group(at, controls[0])))]
        return controls + (self.separated(self.set) if self.accept(",") else [])

    def _qcase(self, at: int) -> Statement:
        controls = self._controls()
        if self.accept("as"):
            if len(controls) > 1:
                self.fail("'qcase ... as' reads one set; nest two of them", controls[1].at)
            return tree.QcaseAs(at, controls[0], self.name(), self._braces())
        self.parse_characters("of", " or 'as'")
        self.parse_characters("{")
        arms: list[tuple[list[tree.Name], list[Statement]]] = []
        while not self.accept("}"):
            labels = [self.name()] if self.word == OTHERS else self.separated(self._label)
            self.parse_characters("->")
            arms.append((labels, self._statements(self._ends_arm)))
            self.accept(",")
        return tree.Qcase(at, controls, arms)

    def _label(self) -> tree.Name:
        if not self.word or self.word.strip("01"):
            self.expected("a label of 0s and 1s, or '}'")
        return tree.Name(self.pos, self._consume_token().text)

    def _let(self, at: int) -> Statement:
        name = self.name()
        self.parse_characters("=")
        let = tree.Let(name, self.expression())
        self.parse_characters(";")
        return let

    def _for(self, at: int) -> Statement:
        return tree.For(self.rounds(at), self._braces())

    def _within(self, at: int) -> Statement:
        def scratch() -> tuple[tree.Name, Expression]:
            name = self.name("'{', or scratch as in w[2]")
            self.parse_characters("[")
            size = self.expression()
            self.parse_characters("]")
            return name, size

        sets = [] if self.word == "{" else self.separated(scratch)
        compute = self._braces()
        self.parse_characters("apply")
        return tree.Within(at, sets, compute, self._braces())

    def _phase(self, at: int) -> Statement:
        gate = tree.Gate(at, Kind.GPHASE, [], self._angle())
        self.parse_characters(";")
        return gate

    def _require(self, at: int) -> Statement:
        condition = self.expression()
        self.parse_characters(",", " and a message")
        message = self.string("a message in quotes")
        numbers = self.separated(self.expression) if self.accept(",") else []
        self.parse_characters(";")
        return tree.Require(at, condition, message, numbers)

    def _xor(self, target: Expression, at: int) -> Statement:
        xor = tree.Xor(at, target, self.expression())
        self.parse_characters(";")
        return xor

    def _shorthand(self, name: str, at: int) -> Statement:
        kind, count = _SHORTHANDS[name]
        usage = f": {name} takes {count} qubits" + " and an integer" * (kind is Kind.PH)
        self.parse_characters("(")
        qubits, angle = [self.set()], None
        while len(qubits) < count:
            self.parse_characters(",", usage)
            qubits.append(self.set())
        if kind is Kind.PH:
            self.parse_characters(",", usage)
            angle = tree.Angle(_CPHASE_ANGLE, ("x", self.expression()))
        self.parse_characters(")", usage)
        self.accept(";")
        return tree.Gate(at, kind, qubits, angle)

    def _gate(self, target: Expression, at: int) -> Statement:
        self.parse_characters("*=")
        if self.kind is TokenKind.STRING:
            kind, parameter = Kind.OPAQUE, self._consume_token().span.text[1:-1]
        else:
            start, name = self.name("a gate")
            if name.lower() not in _GATES:
                known = Note(f'the gates are {", ".join(_GATE_NAMES)} and "opaque" ones')
                self.fail(f"unknown gate '{name}'", start, suggestion(name, _GATE_NAMES) or [known])
            kind = _GATES[name.lower()]
            parameter = self._angle() if kind in PERIODS else None
        self.parse_characters(";")
        return tree.Gate(at, kind, [target], parameter)

    def _angle(self) -> tree.Angle:
        if not self.accept("["):
            with self.in_parens():
                return tree.Angle(self.angle())
        self.parse_characters("lambda")
        variable = self.name("the name of a variable").text
        # The paper's dot may have been read as part of a number, as in `λx.2*x`.
        if self.word.startswith("."):
            self._resume_from(self.pos + 1)
        else:
            self.parse_characters(":")
        value = self.angle()
        self.parse_characters("]")
        with self.in_parens():
            return tree.Angle(value, (variable, self.expression()))
