"""A procedure's statements. `skip` is the absence of one, and `if` and `for` are `scf` ops."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from xdsl.dialects.builtin import (
    ArrayAttr,
    FlatSymbolRefAttrConstr,
    StringAttr,
    SymbolRefAttr,
    UnitAttr,
)
from xdsl.ir import Block, Operation, Region, SSAValue
from xdsl.irdl import (
    AttrSizedOperandSegments,
    IRDLOperation,
    irdl_op_definition,
    operand_def,
    opt_prop_def,
    prop_def,
    region_def,
    traits_def,
    var_operand_def,
    var_region_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import MemoryWriteEffect, NoTerminator
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import syntax
from pbp_dialect.angles import formula
from pbp_dialect.gates import PERIODS, Gate, Kind
from pbp_dialect.pbp.closures import BRACKETED
from pbp_dialect.pbp.data import (
    CLASSICAL,
    parse_classical,
    parse_values,
    print_classical,
    print_values,
    verify_formula,
)
from pbp_dialect.pbp.sets import INDEX, QUBIT, SET
from pbp_dialect.reals import Number

OTHERS = "_"
"""The label of the arm for every value that has no other."""


@irdl_op_definition
class GateOp(IRDLOperation):
    """
    Applies a gate, spelt as in `qgate.gate`. An angle may use `x`, `x2`, `x3`..., the numbers that
    follow it. Controls are short for a `pbp.qcase` with one arm. `gphase` is the statement `phase`.

    ```mlir
    pbp.gate h %a
    pbp.gate ph("pi/2**(x-1)", %n) %a ctrl(%b)
    ```
    """

    name = "pbp.gate"

    qubits = var_operand_def(QUBIT)
    arguments = var_operand_def(CLASSICAL)
    kind_name = prop_def(StringAttr, prop_name="kind")
    parameter = opt_prop_def(StringAttr)
    states = prop_def(StringAttr)

    irdl_options = (AttrSizedOperandSegments(as_property=True),)
    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self,
        kind: Kind,
        qubits: Sequence[SSAValue],
        states: str = "",
        parameter: str | None = None,
        argument: SSAValue | Sequence[SSAValue] | None = None,
    ) -> None:
        properties = {
            "kind": StringAttr(kind.value),
            "parameter": None if parameter is None else StringAttr(parameter),
            "states": StringAttr(states),
        }
        super().__init__(operands=[qubits, argument], properties=properties)

    @property
    def kind(self) -> Kind:
        return Kind(self.kind_name.data)

    @property
    def argument(self) -> SSAValue | None:
        """The `x` of its angle."""
        return self.arguments[0] if self.arguments else None

    def gate_at(self, x: Number = 0, *more: Number) -> Gate:
        text = "" if self.parameter is None else self.parameter.data
        if self.kind in PERIODS:
            return Gate(self.kind, formula(text).at(x, *more))
        return Gate(self.kind, label=text)

    def verify_(self) -> None:
        if self.kind_name.data not in set(Kind):
            raise VerifyException(f"'{self.kind_name.data}' is not a gate of a program")
        syntax.verify_shape(self.kind, self.states.data, len(self.qubits))
        if syntax.takes_parameter(self.kind) != (self.parameter is not None):
            raise VerifyException("rotations and opaque gates have a parameter, and only they")
        if self.parameter is not None and self.kind in PERIODS:
            verify_formula(self.parameter.data, len(self.arguments))
        elif self.arguments:
            raise VerifyException("only an angle takes an integer")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        kind = syntax.parse_kind(parser)
        parameter = None
        arguments: list[SSAValue] = []
        if syntax.takes_parameter(kind):
            with parser.in_parens():
                parameter = syntax.parse_text(parser)
                while parser.parse_optional_punctuation(","):
                    arguments.append(parse_classical(parser))
        qubits, states = syntax.parse_qubits(parser, kind, lambda: parser.parse_operand(QUBIT))
        return syntax.with_attributes(parser, cls(kind, qubits, states, parameter, arguments))

    def print(self, printer: Printer) -> None:
        printer.print_string(f" {self.kind}")
        if self.parameter is not None:
            with printer.in_parens():
                printer.print_string_literal(self.parameter.data)
                if self.arguments:
                    printer.print_string(", ")
                    print_classical(printer, self.arguments)
        syntax.print_qubits(printer, tuple(self.qubits), self.states.data, printer.print_operand)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class XorOp(IRDLOperation):
    """
    The statement `^=`: NOT on each qubit of a set, first qubit highest, where an integer has a 1.
    The integer counts modulo 2^size. The other qubits are not used.

    ```mlir
    pbp.xor %q, %k
    ```
    """

    name = "pbp.xor"

    target = operand_def(SET)
    word = operand_def(INDEX)

    assembly_format = "$target `,` $word attr-dict"
    traits = traits_def(MemoryWriteEffect())

    def __init__(self, target: SSAValue, word: SSAValue) -> None:
        super().__init__(operands=[target, word])


@irdl_op_definition
class QcaseOp(IRDLOperation):
    """
    Runs each arm where the controls spell its label, bit k for the k-th control. A missing label
    means `skip`. An arm may not use the controls, at any call depth. It may have several labels,
    as in `"00,11"`, or the label `"_"` for all that are not written.

    ```mlir
    pbp.qcase %a, %b case "00" {
      pbp.gate h %c
    } case "11" {
      pbp.call @f(%rest)
    }
    ```
    """

    name = "pbp.qcase"

    controls = var_operand_def(QUBIT)
    case_labels = prop_def(ArrayAttr[StringAttr], prop_name="labels")
    arms = var_region_def("single_block")

    # Even without arms it checks its controls, so it is never dead.
    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(
        self, controls: Sequence[SSAValue], labels: Sequence[str], arms: Sequence[Region]
    ) -> None:
        properties = {"labels": syntax.strings(labels)}
        super().__init__(operands=[controls], properties=properties, regions=[arms])

    @property
    def labels(self) -> list[str]:
        return [label.data for label in self.case_labels]

    def cases(self) -> list[tuple[list[str], Block]]:
        """Each arm with its labels. The arm for all others has none."""
        return [
            ([] if label == OTHERS else label.split(","), arm.block)
            for label, arm in zip(self.labels, self.arms, strict=True)
        ]

    def verify_(self) -> None:
        if len(self.labels) != len(self.arms):
            raise VerifyException("expected one label for each arm")
        if self.labels.count(OTHERS) > 1:
            raise VerifyException("a label is repeated")
        written = [label for labels, _ in self.cases() for label in labels]
        syntax.verify_labels(written, len(self.controls))
        syntax.verify_arms(self.arms)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        controls = parser.parse_list(parser.Delimiter.NONE, lambda: parser.parse_operand(QUBIT))
        return syntax.with_attributes(parser, cls(controls, *syntax.parse_cases(parser)))

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        printer.print_list(self.controls, printer.print_operand)
        syntax.print_cases(printer, self.labels, self.arms)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class QcaseAsOp(IRDLOperation):
    """
    For each value of a set, first qubit highest, runs its body where the set holds that value. The
    body may not use the set. On an empty set it runs once, with 0.

    ```mlir
    pbp.qcase_as %i = %q {
      pbp.gate ry("pi/8*x", %i) %target
    }
    ```
    """

    name = "pbp.qcase_as"

    controls = operand_def(SET)
    body = region_def("single_block")

    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(self, controls: SSAValue, body: Region) -> None:
        super().__init__(operands=[controls], regions=[body])

    def verify_(self) -> None:
        if self.body.block.arg_types != (INDEX,):
            raise VerifyException("the body takes one integer")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        value = parser.parse_argument(expect_type=False).resolve(INDEX)
        parser.parse_punctuation("=")
        op = cls(parser.parse_operand(SET), syntax.parse_body(parser, [value]))
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        for text, value in ((" ", self.body.block.args[0]), (" = ", self.controls)):
            printer.print_string(text)
            printer.print_operand(value)
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class ConjugateOp(IRDLOperation):
    """
    The statement `within`: its first region, its second, and the inverse of the first. Each integer
    is the size of a set of scratch qubits, which both regions take. `pbp.within` has the rules.

    ```mlir
    pbp.conjugate [%k] (%w) {
      pbp.call @count(%q, %w)
    } apply (%v) {
      pbp.call @test(%v, %r)
    }
    ```
    """

    name = "pbp.conjugate"

    sizes = var_operand_def(INDEX)
    compute = region_def("single_block")
    action = region_def("single_block")

    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(self, sizes: Sequence[SSAValue], compute: Region, action: Region) -> None:
        super().__init__(operands=[sizes], regions=[compute, action])

    def verify_(self) -> None:
        if any(region.block.arg_types != (SET,) * len(self.sizes) for region in self.regions):
            raise VerifyException("each region takes one set for each size")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        def parse_region() -> Region:
            sets = parser.parse_optional_comma_separated_list(
                parser.Delimiter.PAREN,
                lambda: parser.parse_argument(expect_type=False).resolve(SET),
            )
            return syntax.parse_body(parser, sets or [])

        sizes = parser.parse_optional_comma_separated_list(
            parser.Delimiter.SQUARE, lambda: parser.parse_operand(INDEX)
        )
        compute = parse_region()
        parser.parse_keyword("apply")
        return syntax.with_attributes(parser, cls(sizes or [], compute, parse_region()))

    def print(self, printer: Printer) -> None:
        if self.sizes:
            with printer.delimited(" [", "]"):
                printer.print_list(self.sizes, printer.print_operand)
        for keyword, region in (("", self.compute), (" apply", self.action)):
            printer.print_string(keyword)
            if self.sizes:
                with printer.delimited(" (", ")"):
                    printer.print_list(region.block.args, printer.print_operand)
            syntax.print_body(printer, region)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class CallOp(IRDLOperation):
    """
    Calls a procedure with integers, data or procedures, and with sets that share no qubit. If any
    set is empty, the call does nothing, unless `pbp.proc` allows that. With `inverse` it is the
    statement `uncall`.

    ```mlir
    pbp.call @f[%i](%rest, %r)
    pbp.call inverse @lookup[%t : !pbp.data](%a, %d)
    ```
    """

    name = "pbp.call"

    integers = var_operand_def(BRACKETED)
    sets = var_operand_def(SET)
    callee = prop_def(FlatSymbolRefAttrConstr)
    inverse = opt_prop_def(UnitAttr)

    irdl_options = (AttrSizedOperandSegments(as_property=True),)
    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self,
        callee: str,
        integers: Sequence[SSAValue],
        sets: Sequence[SSAValue],
        inverse: bool = False,
    ) -> None:
        properties = {"callee": SymbolRefAttr(callee), "inverse": UnitAttr() if inverse else None}
        super().__init__(operands=[integers, sets], properties=properties)

    @property
    def callee_name(self) -> str:
        return self.callee.root_reference.data

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        inverse = parser.parse_optional_keyword("inverse") is not None
        callee = parser.parse_symbol_name().data
        integers = parse_values(parser)
        sets = parser.parse_list(parser.Delimiter.PAREN, lambda: parser.parse_operand(SET))
        return syntax.with_attributes(parser, cls(callee, integers, sets, inverse))

    def print(self, printer: Printer) -> None:
        printer.print_string(" " if self.inverse is None else " inverse ")
        printer.print_symbol_name(self.callee_name)
        print_values(printer, self.integers)
        with printer.in_parens():
            printer.print_list(self.sets, printer.print_operand)
        syntax.print_attributes(printer, self)


def is_statement(op: Operation) -> bool:
    return op.name.startswith("pbp.") and op.has_trait(MemoryWriteEffect)
