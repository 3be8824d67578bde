"""The call of a block, in a circuit that keeps its blocks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from xdsl.dialects.builtin import UNKNOWN_LOC, IntAttr, LocationAttr, StringAttr
from xdsl.ir import Attribute, SSAValue
from xdsl.irdl import irdl_op_definition, prop_def
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.errors import PBPError
from pbp_dialect.qgate.attributes import QUBIT
from pbp_dialect.qgate.compound import CompoundOp
from pbp_dialect.qgate.shortcuts import initialize, operands_of


@irdl_op_definition
class CallOp(CompoundOp):
    """
    Runs a block of the circuit on some qubits, once or a number of times. The block brings its own
    ancillas, and gives them back clean.

    The qubits in brackets are its first inputs. They are a promise: the block keeps the value, 0
    or 1, of each, as a gate does its controls. The attribute `qgate.origin` hints to the prover
    at which part of the program it stands for.

    ```mlir
    qgate.call @round[%flag](%a, %b) times 1000
    ```
    """

    # `func.call` cannot tell the passes which of its qubits are only read.
    name = "qgate.call"

    callee = prop_def(StringAttr)
    reads = prop_def(IntAttr)
    times = prop_def(IntAttr)

    def __init__(
        self,
        callee: StringAttr,
        qubits: Sequence[SSAValue],
        reads: int = 0,
        times: int = 1,
        location: LocationAttr = UNKNOWN_LOC,
    ) -> None:
        properties: dict[str, Attribute] = {
            "callee": callee,
            "reads": IntAttr(reads),
            "times": IntAttr(times),
        }
        initialize(self, qubits, properties, location)

    @property
    def kept(self) -> int:
        return self.reads.data

    def inverse(self, qubits: Sequence[SSAValue]) -> CompoundOp:
        raise PBPError("the call of a block cannot be undone, since a block may measure", self)

    def verify_(self) -> None:
        qubits = operands_of(self)
        if self.times.data < 1:
            raise VerifyException("the number of rounds must be positive")
        if not 0 <= self.reads.data <= len(qubits):
            raise VerifyException("a call cannot read more qubits than it has")
        if len(set(map(id, qubits))) != len(qubits):
            raise VerifyException("a call cannot use one qubit twice")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        def qubit() -> SSAValue:
            return parser.parse_operand(QUBIT)

        callee = parser.parse_symbol_name()
        read = parser.parse_optional_comma_separated_list(parser.Delimiter.SQUARE, qubit) or []
        changed = parser.parse_list(parser.Delimiter.PAREN, qubit)
        has_count = parser.parse_optional_keyword("times")
        times = parser.parse_integer(allow_boolean=False) if has_count else 1
        return syntax.with_attributes(parser, cls(callee, [*read, *changed], len(read), times))

    def print(self, printer: Printer) -> None:
        qubits = tuple(operands_of(self))
        syntax.print_optional_name(printer, self.callee)
        if self.kept:
            with printer.in_square_brackets():
                printer.print_list(qubits[: self.kept], printer.print_operand)
        with printer.in_parens():
            printer.print_list(qubits[self.kept :], printer.print_operand)
        if self.times.data != 1:
            printer.print_string(f" times {self.times.data}")
        syntax.print_attributes(printer, self)
