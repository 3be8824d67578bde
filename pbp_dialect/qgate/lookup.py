"""A whole table as one op."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Self

from xdsl.dialects.builtin import UNKNOWN_LOC, IntAttr, LocationAttr, StringAttr, UnitAttr
from xdsl.ir import Attribute, Data, SSAValue
from xdsl.irdl import irdl_attr_definition, irdl_op_definition, opt_prop_def, prop_def
from xdsl.parser import AttrParser, Parser
from xdsl.printer import Printer
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.gates import Kind
from pbp_dialect.qgate.attributes import QUBIT, states_attr
from pbp_dialect.qgate.compound import CompoundOp
from pbp_dialect.qgate.controls import NO_CONTROLS, Controls
from pbp_dialect.qgate.shortcuts import initialize, operands_of


@irdl_attr_definition
class WordsAttr(Data[tuple[int, ...]]):
    """The entries of a table, one for each value of its address: `#qgate.words<0x3, 0x0>`."""

    name = "qgate.words"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> tuple[int, ...]:
        def parse_word() -> int:
            return parser.parse_integer(allow_boolean=False, allow_negative=False)

        return tuple(parser.parse_list(parser.Delimiter.ANGLE, parse_word))

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            printer.print_string(", ".join(map(hex, self.data)))

    def check(self, address: int, targets: int) -> None:
        if len(self.data) != 1 << address:
            raise VerifyException("expected one word for each value of the address")
        if min(self.data) < 0 or max(self.data) >> targets > 1:
            raise VerifyException("a word has one bit for each target, and one for its sign")


class Split(NamedTuple):
    """The choices that fix the gates of a look-up."""

    low: int
    """The last bits of the address, whose products get a register each."""
    held: int
    """The last of the other bits, whose products are held while measurements are corrected for."""
    toffolis: bool = False
    """Whether an AND is one Toffoli, and not CNOTs and T gates."""


@irdl_op_definition
class LookupOp(CompoundOp):
    """
    Where its controls hold, flips the targets by the word that the address numbers. The first qubit
    of the address is the highest. Bit k of a word, from 0, is for target k, and the bit after the
    last target's gives the phase -1. So without targets it is a table of signs.

    With `clears`, it promises that this leaves the targets in |0⟩. With `split`, its gates are
    chosen: it has at most one control, which is closed, and `work` qubits, in |0⟩ before and after.

    ```mlir
    qgate.lookup [%a, %b] to [%t, %u] <0x0, 0x3, 0x1, 0x6> ctrl(not %c)
    qgate.lookup [%a, %b] to [%t] <0x0, 0x0, 0x0, 0x1> clears split 0, 1 toffolis work []
    ```
    """

    name = "qgate.lookup"

    words = prop_def(WordsAttr)
    states = prop_def(StringAttr)
    width = prop_def(IntAttr)
    clearing = opt_prop_def(UnitAttr)
    low = opt_prop_def(IntAttr)
    held = opt_prop_def(IntAttr)
    toffolis = opt_prop_def(UnitAttr)

    def __init__(
        self,
        words: WordsAttr,
        address: Sequence[SSAValue],
        targets: Sequence[SSAValue],
        controls: Controls = NO_CONTROLS,
        location: LocationAttr = UNKNOWN_LOC,
        *,
        clears: bool = False,
        split: Split | None = None,
        work: Sequence[SSAValue] = (),
    ) -> None:
        properties: dict[str, Attribute] = {
            "words": words,
            "states": states_attr(controls.states),
            "width": IntAttr(len(targets)),
        }
        if clears:
            properties["clearing"] = UnitAttr()
        if split is not None:
            properties |= {"low": IntAttr(split.low), "held": IntAttr(split.held)}
            if split.toffolis:
                properties["toffolis"] = UnitAttr()
        initialize(self, (*controls.qubits, *address, *targets, *work), properties, location)

    @property
    def kept(self) -> int:
        return len(self.states.data) + len(self.words.data).bit_length() - 1

    @property
    def controls(self) -> Controls:
        states = self.states.data
        return Controls(tuple(operands_of(self))[: len(states)], states)

    @property
    def address(self) -> tuple[SSAValue, ...]:
        return tuple(operands_of(self))[len(self.states.data) : self.kept]

    @property
    def targets(self) -> tuple[SSAValue, ...]:
        return tuple(operands_of(self))[self.kept : self.kept + self.width.data]

    @property
    def work(self) -> tuple[SSAValue, ...]:
        return tuple(operands_of(self))[self.kept + self.width.data :]

    @property
    def clears(self) -> bool:
        return self.clearing is not None

    @property
    def split(self) -> Split | None:
        low, held, toffolis = self.low, self.held, self.toffolis is not None
        return None if low is None or held is None else Split(low.data, held.data, toffolis)

    def inverse(self, qubits: Sequence[SSAValue]) -> LookupOp:
        states, kept = self.states.data, self.kept
        address, targets = qubits[len(states) : kept], qubits[kept : kept + self.width.data]
        controls = Controls(tuple(qubits[: len(states)]), states)
        return LookupOp(self.words, address, targets, controls, self.location)

    def verify_(self) -> None:
        states, qubits, split = self.states.data, operands_of(self), self.split
        if states.strip("01"):
            raise VerifyException("each control state must be 0 or 1")
        if not 0 <= self.width.data <= len(qubits) - self.kept:
            raise VerifyException("expected qubits for the controls, the address and the targets")
        self.words.check(len(self.address), self.width.data)
        if len(set(map(id, qubits))) != len(qubits):
            raise VerifyException("a look-up cannot use one qubit twice")
        if split is None:
            if self.work:
                raise VerifyException("only a look-up with a split has work qubits")
        elif states not in ("", "1"):
            raise VerifyException("a look-up with a split has at most one control, which is closed")
        elif not 0 <= split.low <= split.low + split.held <= len(self.address):
            raise VerifyException("a split cannot have more bits than the address")
        elif self.clears and split.low:
            raise VerifyException("a look-up that clears has no registers")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        def parse_qubits() -> list[SSAValue]:
            return parser.parse_list(parser.Delimiter.SQUARE, lambda: parser.parse_operand(QUBIT))

        start, address = parser.pos, parse_qubits()
        parser.parse_keyword("to")
        targets, words = parse_qubits(), WordsAttr(WordsAttr.parse_parameter(parser))
        if len(words.data) != 1 << len(address):
            parser.raise_error("expected one word for each value of the address", start)
        qubits, states = syntax.parse_qubits(
            parser, Kind.GPHASE, lambda: parser.parse_operand(QUBIT)
        )
        clears, split, work = bool(parser.parse_optional_keyword("clears")), None, list[SSAValue]()
        if parser.parse_optional_keyword("split"):
            low = syntax.parse_i64(parser)
            parser.parse_punctuation(",")
            split = Split(
                low, syntax.parse_i64(parser), bool(parser.parse_optional_keyword("toffolis"))
            )
            parser.parse_keyword("work")
            work = parse_qubits()
        controls = Controls(tuple(qubits), states)
        op = cls(words, address, targets, controls, clears=clears, split=split, work=work)
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        def print_qubits(before: str, qubits: Sequence[SSAValue]) -> None:
            with printer.delimited(f"{before} [", "]"):
                printer.print_list(qubits, printer.print_operand)

        print_qubits("", self.address)
        print_qubits(" to", self.targets)
        printer.print_string(" ")
        self.words.print_parameter(printer)
        syntax.print_qubits(printer, *self.controls, printer.print_operand)
        printer.print_string(" clears" * self.clears)
        if (split := self.split) is not None:
            printer.print_string(f" split {split.low}, {split.held}" + " toffolis" * split.toffolis)
            print_qubits(" work", self.work)
        syntax.print_attributes(printer, self)
