"""The types and attributes of the dialect."""

from __future__ import annotations

from functools import lru_cache

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Data, ParametrizedAttribute, TypeAttribute
from xdsl.irdl import irdl_attr_definition
from xdsl.parser import AttrParser
from xdsl.printer import Printer

from pbp_dialect import syntax
from pbp_dialect.gates import Gate, Kind


@irdl_attr_definition
class QubitType(ParametrizedAttribute, TypeAttribute):
    """A reference to one qubit. Two values never refer to the same qubit at the same time."""

    name = "qgate.qubit"


@irdl_attr_definition
class TokenType(ParametrizedAttribute, TypeAttribute):
    """Ties a `qgate.compute` to its `qgate.uncompute`."""

    name = "qgate.token"


@irdl_attr_definition
class OutcomeType(ParametrizedAttribute, TypeAttribute):
    """The classical bit that a `qgate.measure` gives."""

    name = "qgate.outcome"


@irdl_attr_definition
class GateAttr(Data[Gate]):
    """A gate without its qubits: `#qgate.kind<h>`, `#qgate.kind<ph("pi/8")>`."""

    name = "qgate.kind"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Gate:
        with parser.in_angle_brackets():
            return syntax.parse_gate(parser)

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            syntax.print_gate(printer, self.data)


QUBIT, TOKEN, OUTCOME = QubitType(), TokenType(), OutcomeType()
X, SWAP = GateAttr(Gate(Kind.X)), GateAttr(Gate(Kind.SWAP))


@lru_cache(maxsize=1024)
def states_attr(states: str) -> StringAttr:
    return StringAttr(states)
