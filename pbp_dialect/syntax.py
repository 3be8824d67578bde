"""Pieces of custom syntax, and their checks, that several ops share."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from xdsl.dialects.builtin import ArrayAttr, StringAttr
from xdsl.ir import Block, Operation, Region, SSAValue
from xdsl.parser import AttrParser, Parser
from xdsl.printer import Printer
from xdsl.utils.exceptions import VerifyException

from pbp_dialect.angles import Angle, AngleError, formula
from pbp_dialect.gates import PERIODS, TARGETS, Gate, Kind

_Qubit = TypeVar("_Qubit")
_Op = TypeVar("_Op", bound=Operation)


def takes_parameter(kind: Kind) -> bool:
    return kind in PERIODS or kind is Kind.OPAQUE


def parse_text(parser: AttrParser) -> str:
    """A string literal. xDSL prints one that is not ASCII with escapes, and reads that as bytes."""
    start, data = parser.pos, parser.parse_optional_bytes_literal()
    try:
        return parser.parse_str_literal() if data is None else data.decode()
    except UnicodeDecodeError:
        parser.raise_error("this string is not UTF-8", start)


def parse_name(parser: AttrParser) -> str:
    return parser.parse_optional_identifier() or parse_text(parser)


def parse_kind(parser: AttrParser) -> Kind:
    return Kind(parser.parse_keyword_in([kind.value for kind in Kind], " as a gate"))


def parse_gate(parser: AttrParser) -> Gate:
    """`h`, `ph("pi/8")` or `opaque("U")`."""
    kind = parse_kind(parser)
    if not takes_parameter(kind):
        return Gate(kind)
    with parser.in_parens():
        start = parser.pos
        parameter = parse_text(parser)
        if kind in PERIODS and (angle := Angle.read(parameter)) is not None:
            return Gate(kind, angle)
        try:
            if kind in PERIODS and formula(parameter).has_variable:
                raise AngleError("this angle must be a constant")
            return Gate.spelled(kind, parameter)
        except AngleError as error:
            parser.raise_error(str(error), start)


def print_gate(printer: Printer, gate: Gate) -> None:
    printer.print_string(gate.kind.value)
    if (parameter := gate.parameter) is not None:
        with printer.in_parens():
            printer.print_string_literal(parameter)


def parse_qubits(
    parser: Parser, kind: Kind, parse_qubit: Callable[[], _Qubit]
) -> tuple[list[_Qubit], str]:
    """`%t ctrl(%a, not %b)`, as the controls followed by the targets, and the control states."""
    targets = parser.parse_list(parser.Delimiter.NONE, parse_qubit) if TARGETS[kind] else []
    if len(targets) != TARGETS[kind]:
        parser.raise_error(f"'{kind}' takes {TARGETS[kind]} target(s)")

    def parse_control() -> tuple[str, _Qubit]:
        return "0" if parser.parse_optional_keyword("not") else "1", parse_qubit()

    has_controls = parser.parse_optional_keyword("ctrl")
    controls = parser.parse_list(parser.Delimiter.PAREN, parse_control) if has_controls else []
    return [qubit for _, qubit in controls] + targets, "".join(state for state, _ in controls)


def print_qubits(
    printer: Printer, qubits: Sequence[_Qubit], states: str, print_qubit: Callable[[_Qubit], None]
) -> None:
    def print_control(control: tuple[_Qubit, str]) -> None:
        if control[1] == "0":
            printer.print_string("not ")
        print_qubit(control[0])

    if targets := qubits[len(states) :]:
        printer.print_string(" ")
        printer.print_list(targets, print_qubit)
    if states:
        with printer.delimited(" ctrl(", ")"):
            printer.print_list(zip(qubits, states, strict=False), print_control)


def verify_shape(kind: Kind, states: str, qubits: int) -> None:
    if states.strip("01"):
        raise VerifyException("each control state must be 0 or 1")
    if qubits != len(states) + TARGETS[kind]:
        raise VerifyException(f"expected {len(states) + TARGETS[kind]} qubit(s), found {qubits}")
    if states and kind is Kind.GPHASE:
        raise VerifyException("gphase takes no controls; use ph on a control")


def parse_body(parser: Parser, arguments: Sequence[Parser.Argument] = ()) -> Region:
    return parser.parse_region(arguments)


def print_body(printer: Printer, body: Region) -> None:
    printer.print_string(" ")
    printer.print_region(body, print_entry_block_args=False, print_empty_block=False)


def parse_cases(parser: Parser) -> tuple[list[str], list[Region]]:
    """`case "00" {...} case "11" {...}`."""
    labels: list[str] = []
    arms: list[Region] = []
    while parser.parse_optional_keyword("case"):
        labels.append(parser.parse_str_literal())
        arms.append(parse_body(parser))
    return labels, arms


def print_cases(printer: Printer, labels: Sequence[str], arms: Sequence[Region]) -> None:
    for label, arm in zip(labels, arms, strict=True):
        printer.print_string(" case ")
        printer.print_string_literal(label)
        print_body(printer, arm)


def verify_cases(labels: Sequence[str], arms: Sequence[Region], controls: int) -> None:
    if len(labels) != len(arms):
        raise VerifyException("expected one label for each arm")
    verify_labels(labels, controls)
    verify_arms(arms)


def verify_labels(labels: Sequence[str], controls: int) -> None:
    if not controls:
        raise VerifyException("a qcase needs a control")
    if any(len(label) != controls or label.strip("01") for label in labels):
        raise VerifyException("a label needs one bit for each control")
    if len(set(labels)) != len(labels):
        raise VerifyException("a label is repeated")


def verify_arms(arms: Sequence[Region]) -> None:
    if any(arm.block.args for arm in arms):
        raise VerifyException("an arm takes no arguments")


def verify_registers(names: Sequence[str], sizes: Sequence[int] | None) -> None:
    if not names:
        raise VerifyException("expected at least one register")
    if len(set(names)) != len(names):
        raise VerifyException("a register name is repeated")
    if sizes is not None and (len(sizes) != len(names) or min(sizes) < 0):
        raise VerifyException("expected one size, at least 0, for each register")


def strings(texts: Sequence[str]) -> ArrayAttr[StringAttr]:
    return ArrayAttr(StringAttr(text) for text in texts)


def print_optional_name(printer: Printer, name: StringAttr | None) -> None:
    if name is not None:
        printer.print_string(" ")
        printer.print_symbol_name(name)


def with_attributes(parser: Parser, op: _Op) -> _Op:
    """Reads the `{...}` or `attributes {...}` that other passes may have left after any op."""
    if (attributes := parser.parse_optional_attr_dict_with_keyword()) is not None:
        op.attributes.update(attributes.data)
    else:
        op.attributes.update(parser.parse_optional_attr_dict())
    return op


def print_attributes(printer: Printer, op: Operation) -> None:
    printer.print_op_attributes(op.attributes, print_keyword=True)


def name_arguments(block: Block, names: Sequence[str]) -> None:
    for argument, name in zip(block.args, names, strict=True):
        name_value(argument, name)


def name_value(value: SSAValue, name: str) -> None:
    """Names `value` after the user's variable, where MLIR allows it."""
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z][A-Za-z0-9]*)*", name):
        value.name_hint = name


def parse_i64(parser: AttrParser) -> int:
    start, number = parser.pos, parser.parse_integer(allow_boolean=False)
    if not -(2**63) <= number < 2**63:
        parser.raise_error("the number does not fit in 64 bits", start)
    return number


def parse_registers(parser: Parser) -> tuple[list[str], list[int] | None]:
    """`(q = 4, r = 1)`, or `(q, r)` where the sizes are not stored."""
    sizes: list[int] = []

    def parse_register() -> str:
        name = parse_name(parser)
        if parser.parse_optional_punctuation("="):
            sizes.append(parse_i64(parser))
        return name

    return parser.parse_list(parser.Delimiter.PAREN, parse_register), sizes or None


def print_registers(printer: Printer, names: Sequence[str], sizes: Sequence[int] | None) -> None:
    def print_register(index: int) -> None:
        printer.print_identifier_or_string_literal(names[index])
        if sizes is not None:
            printer.print_string(f" = {sizes[index]}")

    with printer.in_parens():
        printer.print_list(range(len(names)), print_register)
