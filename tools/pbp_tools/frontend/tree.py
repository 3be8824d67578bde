"""
A source file as it is written. `at` is an offset into its text.

What may be repeated without brackets is a list and not a nest, so the limit on nesting bounds the
depth of every walk.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from pbp_dialect.gates import Kind


class Number(NamedTuple):
    at: int
    text: str

    @property
    def is_whole(self) -> bool:
        return self.text.isdigit() or self.text[:2].lower() in ("0x", "0b")


class Name(NamedTuple):
    at: int
    text: str


class Group(NamedTuple):
    """`(inner)`."""

    at: int
    inner: Expression


class Unary(NamedTuple):
    at: int
    sign: str
    operand: Expression


class Chain(NamedTuple):
    """Operators of one precedence, from left to right."""

    at: int
    first: Expression
    rest: list[tuple[str, Expression]]


class Function(NamedTuple):
    """`name(arguments)`. The size `|s|` has the name "|", and the table `[a, b]` the name "["."""

    at: int
    name: str
    arguments: list[Expression]


class Suffix(NamedTuple):
    sign: str
    """"[" for `[i, j]`, ".." for `[i..j]`, "-" for `- [i, j]`, "^-" or "^+"."""
    positions: list[Expression]


class Part(NamedTuple):
    """A part of a set or of a table."""

    at: int
    whole: Expression
    suffixes: list[Suffix]


class Rounds(NamedTuple):
    """`for variable in first..last by step`. Without `last`, `first` is a table."""

    at: int
    variable: Name
    first: Expression
    last: Expression | None
    step: Expression | None


class Comprehension(NamedTuple):
    at: int
    entry: Expression
    rounds: Rounds


class Closure(NamedTuple):
    """`@name[values]`."""

    at: int
    name: str
    values: list[Expression]


Expression: TypeAlias = (
    Number | Name | Group | Unary | Chain | Function | Part | Comprehension | Closure
)


class Angle(NamedTuple):
    value: Expression
    variable: tuple[str, Expression] | None = None
    """The variable of a lambda, and its argument."""


class Gate(NamedTuple):
    """A gate on `qubits`, the controls first. After `*=`, the one target may be a whole set."""

    at: int
    kind: Kind
    qubits: list[Expression]
    parameter: Angle | str | None = None
    """An angle, or the name of an opaque gate."""


class Xor(NamedTuple):
    at: int
    target: Expression
    word: Expression


class Require(NamedTuple):
    at: int
    condition: Expression
    message: str
    numbers: list[Expression]


class Call(NamedTuple):
    at: int
    callee: Closure
    sets: list[Expression]
    inverse: bool


class If(NamedTuple):
    at: int
    condition: Expression
    arms: list[list[Statement]]


class Qcase(NamedTuple):
    at: int
    controls: list[Expression]
    arms: list[tuple[list[Name], list[Statement]]]
    """Each with its labels."""


class QcaseAs(NamedTuple):
    at: int
    controls: Expression
    variable: Name
    body: list[Statement]


class Let(NamedTuple):
    name: Name
    value: Expression


class For(NamedTuple):
    rounds: Rounds
    body: list[Statement]


class Within(NamedTuple):
    at: int
    scratch: list[tuple[Name, Expression]]
    compute: list[Statement]
    action: list[Statement]


Statement: TypeAlias = Gate | Xor | Require | Call | If | Qcase | QcaseAs | Let | For | Within


class Procedure(NamedTuple):
    name: Name
    values: list[Name]
    """The name of a procedure starts with its `@`."""
    sets: list[Name]
    body: list[Statement]
    optional: tuple[int, ...] = ()
    """The numbers of the sets that may be empty, from 0."""


class Constant(NamedTuple):
    name: Name
    value: Expression | None
    is_parameter: bool


class Use(NamedTuple):
    name: Name
    is_shipped: bool


class File(NamedTuple):
    uses: list[Use]
    constants: list[Constant]
    procedures: list[Procedure]
    main: Procedure | None
    """The statements after `::`, with the registers as their sets."""
