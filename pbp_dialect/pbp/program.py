"""Programs and their procedures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

from xdsl.dialects.builtin import I64, ArrayAttr, DenseArrayBase, StringAttr, UnitAttr, i64
from xdsl.ir import Attribute, Block, Operation, Region, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    lazy_traits_def,
    opt_prop_def,
    prop_def,
    region_def,
    traits_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import (
    HasParent,
    IsolatedFromAbove,
    NoTerminator,
    OptionalSymbolOpInterface,
    SymbolOpInterface,
    SymbolTable,
)
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import limits, syntax
from pbp_dialect.errors import Note, PBPError, counted, locate, suggestion
from pbp_dialect.pbp.closures import PROCEDURE, BindOp, ClosureOp
from pbp_dialect.pbp.data import DATA, Literal, print_values
from pbp_dialect.pbp.definitions import Definition, ParamOp, ReadOp
from pbp_dialect.pbp.sets import INDEX, SET
from pbp_dialect.pbp.statements import CallOp, is_statement

_GIVEN: dict[Attribute, str] = {INDEX: "an integer", DATA: "data", PROCEDURE: "a procedure"}
_TAKEN = _GIVEN | {DATA: "a number or a table"}


class Routine(IRDLOperation):
    """A body of statements whose arguments are integers, data or procedures, then sets."""

    body = region_def("single_block")

    traits = lazy_traits_def(lambda: (HasParent(ProgramOp), IsolatedFromAbove(), NoTerminator()))

    @property
    def integers(self) -> list[SSAValue]:
        """All that it takes in square brackets."""
        return [value for value in self.body.block.args if value.type in (INDEX, DATA, PROCEDURE)]

    @property
    def sets(self) -> list[SSAValue]:
        return [argument for argument in self.body.block.args if argument.type == SET]

    @property
    def optional_sets(self) -> list[SSAValue]:
        """Those that may be empty when it runs."""
        return []

    def calls(self) -> Iterator[CallOp]:
        return (op for op in self.walk() if isinstance(op, CallOp))

    def verify_(self) -> None:
        if not self.sets or [*self.integers, *self.sets] != list(self.body.block.args):
            raise VerifyException("the arguments must be integers, then at least one set")
        _verify_definitions_come_first(self.body.block, set(), 0)

    @staticmethod
    def parse_routine(parser: Parser) -> tuple[Region, list[int]]:
        """Its body, and the numbers of the sets that may be empty."""

        def parse_value() -> Parser.Argument:
            name = parser.parse_argument(expect_type=False)
            is_typed = parser.parse_optional_punctuation(":")
            return name.resolve(parser.parse_type() if is_typed else INDEX)

        def parse_set() -> tuple[Parser.Argument, bool]:
            argument = parser.parse_argument(expect_type=False).resolve(SET)
            return argument, bool(parser.parse_optional_punctuation("?"))

        values = parser.parse_optional_comma_separated_list(parser.Delimiter.SQUARE, parse_value)
        sets = parser.parse_list(parser.Delimiter.PAREN, parse_set)
        body = syntax.parse_body(parser, [*(values or []), *(argument for argument, _ in sets)])
        return body, [number for number, (_, is_optional) in enumerate(sets) if is_optional]

    def print(self, printer: Printer) -> None:
        def print_set(value: SSAValue) -> None:
            printer.print_operand(value)
            printer.print_string("?" * (value in self.optional_sets))

        syntax.print_optional_name(printer, self.sym_name if isinstance(self, ProcOp) else None)
        print_values(printer, self.integers)
        with printer.in_parens():
            printer.print_list(self.sets, print_set)
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)


def _verify_definitions_come_first(block: Block, visible: set[SSAValue], depth: int) -> None:
    """xDSL does not check dominance, and evaluation relies on it."""
    defined: list[SSAValue] = list(block.args)
    visible.update(defined)
    for op in block.ops:
        if not visible.issuperset(op.operands):
            raise PBPError("a value is used before it is defined", op)
        for region in op.regions:
            if depth >= limits.NESTING:
                raise PBPError(f"nesting is deeper than the limit of {limits.NESTING}", op)
            for inner in region.blocks:
                _verify_definitions_come_first(inner, visible, depth + 1)
        if PROCEDURE in op.result_types and not isinstance(op, ClosureOp | BindOp):
            raise PBPError("only 'pbp.closure' and 'pbp.bind' give a procedure", op)
        defined += op.results
        visible.update(op.results)
    visible.difference_update(defined)


@irdl_op_definition
class ProcOp(Routine):
    """
    A procedure with integers, data or procedures in square brackets, and sets in round ones. Its
    body holds `pbp` ops, `scf.if`, `scf.for`, and `arith` and `math` ops on `index` and `i1`, whose
    integers never wrap. A call runs although a set with `?` is empty, unless all its sets are.

    ```mlir
    pbp.proc @f[%x, %t : !pbp.data](%q, %r?) {
      ...
    }
    ```
    """

    name = "pbp.proc"

    sym_name = prop_def(StringAttr)
    optional = opt_prop_def(DenseArrayBase[I64])

    traits = traits_def(SymbolOpInterface())

    def __init__(self, name: str, body: Region, optional: Sequence[int] = ()) -> None:
        numbers = DenseArrayBase.from_list(i64, optional) if optional else None
        properties = {"sym_name": StringAttr(name), "optional": numbers}
        super().__init__(properties=properties, regions=[body])

    @property
    def optional_numbers(self) -> tuple[int, ...]:
        """Of the sets that may be empty, from 0."""
        return () if self.optional is None else self.optional.get_values()

    @property
    def optional_sets(self) -> list[SSAValue]:
        return [value for i, value in enumerate(self.sets) if i in self.optional_numbers]

    def runs_on(self, sizes: Sequence[int]) -> bool:
        """Whether a call on sets of these sizes does anything."""
        optional = self.optional_numbers
        return any(sizes) and all(size or i in optional for i, size in enumerate(sizes))

    def check_call(self, at: Operation, values: int, sets: int) -> None:
        """Raises unless it takes so many values in square brackets, and so many sets."""
        if (values, sets) != (len(self.integers), len(self.sets)):
            noun = "value" if PROCEDURE in self.body.block.arg_types else "integer"
            taken = _arity(len(self.integers), noun, len(self.sets))
            raise self._misfit(f"takes {taken}, but is given {_arity(values, noun, sets)}", at)

    def check_values(self, at: Operation, values: Sequence[SSAValue], start: int = 0) -> None:
        """Raises unless `values` can follow `start` others in its square brackets."""
        if (count := start + len(values)) > len(parameters := self.integers):
            taken = f"{counted(len(parameters), 'value')} in square brackets"
            raise self._misfit(f"takes {taken}, but is given {count}", at)
        for given, taken in zip(values, parameters[start:], strict=False):
            if given.type != taken.type and (given.type, taken.type) != (INDEX, DATA):
                kinds = f"{_TAKEN[taken.type]} where it is given {_GIVEN[given.type]}"
                raise self._misfit(f"takes {kinds}", at)

    def _misfit(self, how: str, at: Operation) -> PBPError:
        declared = Note("it is declared here", locate(self))
        return PBPError(f"'{self.sym_name.data}' {how}", at, [declared])

    def verify_(self) -> None:
        super().verify_()
        if len(self.optional_sets) != len(self.optional_numbers):
            raise VerifyException("'optional' must number sets of the procedure, each once")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        name = parser.parse_symbol_name().data
        return syntax.with_attributes(parser, cls(name, *cls.parse_routine(parser)))


@irdl_op_definition
class MainOp(Routine):
    """
    The statements that a program runs, with one set for each register.

    ```mlir
    pbp.main(%q) {
      pbp.call @f(%q)
    }
    ```
    """

    name = "pbp.main"

    def __init__(self, body: Region) -> None:
        super().__init__(regions=[body])

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        at, (body, optional) = parser.pos, cls.parse_routine(parser)
        if optional:
            parser.raise_error("only the sets of a procedure are marked with '?'", at)
        return syntax.with_attributes(parser, cls(body))


@irdl_op_definition
class ProgramOp(IRDLOperation):
    """
    Constants, parameters, procedures and one `pbp.main`, over named registers. The symbol name and
    the sizes are optional. `zero_based` only makes error messages count positions from 0, as a
    `.foq` file does.

    ```mlir
    pbp.program @oracle(q = 8, r = 1) {
      ...
    }
    ```
    """

    name = "pbp.program"

    sym_name = opt_prop_def(StringAttr)
    names = prop_def(ArrayAttr[StringAttr])
    sizes = opt_prop_def(DenseArrayBase[I64])
    zero_based = opt_prop_def(UnitAttr)
    body = region_def("single_block")

    traits = traits_def(
        IsolatedFromAbove(), NoTerminator(), OptionalSymbolOpInterface(), SymbolTable()
    )

    def __init__(
        self,
        registers: Sequence[str],
        body: Region,
        sizes: Sequence[int] | None = None,
        zero_based: bool = False,
        sym_name: StringAttr | None = None,
    ) -> None:
        properties = {
            "sym_name": sym_name,
            "names": syntax.strings(registers),
            "sizes": None if sizes is None else DenseArrayBase.from_list(i64, sizes),
            "zero_based": UnitAttr() if zero_based else None,
        }
        super().__init__(properties=properties, regions=[body])

    @property
    def registers(self) -> list[str]:
        return [name.data for name in self.names]

    @property
    def stored_sizes(self) -> tuple[int, ...] | None:
        return None if self.sizes is None else self.sizes.get_values()

    @property
    def main(self) -> MainOp:
        return next(op for op in self.body.block.ops if isinstance(op, MainOp))

    def procedures(self) -> dict[str, ProcOp]:
        return {op.sym_name.data: op for op in self.body.block.ops if isinstance(op, ProcOp)}

    def definitions(self) -> dict[str, Definition]:
        return {op.sym_name.data: op for op in self.body.block.ops if isinstance(op, Definition)}

    @property
    def parameters(self) -> list[str]:
        """The names that `bind` takes."""
        found = [op.outer_name for op in self.body.block.ops if isinstance(op, ParamOp)]
        return list(dict.fromkeys(found))

    def bind(self, values: Mapping[str, Literal]) -> None:
        """Stores the values of parameters, in place of their defaults."""
        for op in self.body.block.ops:
            if isinstance(op, ParamOp) and op.outer_name in values:
                op.bind(values[op.outer_name])

    def resolve_sizes(self, given: Sequence[int] | None) -> tuple[int, ...]:
        """The register sizes to work at: `given` if any, or else the stored ones."""
        sizes = given or self.stored_sizes
        if sizes is None:
            example = ",".join(["8"] * len(self.registers))
            stored = ", ".join(f"{name} = 8" for name in self.registers)
            notes = [
                Note(f"give it as an option: --pbp-compile=n={example}"),
                Note(f"or store it: -f 'pbp{{n={example}}}', or pbp.program({stored}) in MLIR"),
            ]
            raise PBPError("the number of qubits, n, is missing", self, notes)
        if len(sizes) != len(self.registers):
            expected = f"{counted(len(self.registers), 'size')} ({', '.join(self.registers)})"
            raise PBPError(f"n must have {expected}, but has {len(sizes)}", self)
        if any(type(size) is not int or size < 0 for size in sizes):
            raise PBPError("each size in n must be a whole number, at least 0", self)
        if sum(sizes) > limits.QUBITS:
            raise PBPError(f"n is above the limit of {limits.QUBITS:,} qubits", self)
        return tuple(sizes)

    def store_sizes(self, sizes: Sequence[int]) -> None:
        self.sizes = DenseArrayBase.from_list(i64, self.resolve_sizes(sizes))

    def verify_(self) -> None:
        syntax.verify_registers(self.registers, self.stored_sizes)
        routines = [op for op in self.body.block.ops if isinstance(op, Routine)]
        is_lawful = all(isinstance(op, Routine | Definition) for op in self.body.block.ops)
        if not is_lawful or self.body.block.args:
            message = "a program holds only 'pbp.proc' and 'pbp.main', constants and parameters"
            raise VerifyException(message)
        if sum(isinstance(op, MainOp) for op in routines) != 1:
            raise VerifyException("a program needs exactly one 'pbp.main'")
        if self.main.integers or len(self.main.sets) != len(self.registers):
            raise PBPError("'pbp.main' takes one set for each register", self.main)
        self.verify_calls()
        self._verify_reads(routines)

    def _verify_reads(self, routines: list[Routine]) -> None:
        types: dict[str, Attribute] = {}
        for owner in (*self.definitions().values(), *routines):
            for op in owner.walk():
                if isinstance(op, ReadOp) and types.get(op.symbol) != op.result.type:
                    raise PBPError(f"no earlier definition of this type is '{op.symbol}'", op)
                if isinstance(owner, Definition) and is_statement(op):
                    raise PBPError("a definition holds no statement", op)
            if isinstance(owner, Definition):
                _verify_definitions_come_first(owner.body.block, set(), 0)
                types[owner.sym_name.data] = owner.type

    def verify_calls(self) -> None:
        procedures = self.procedures()
        for op in self.walk():
            if not isinstance(op, CallOp | ClosureOp):
                continue
            if (name := op.callee_name) not in procedures:
                raise PBPError(f"unknown procedure '{name}'", op, suggestion(name, procedures))
            if isinstance(op, CallOp):
                procedures[name].check_call(op, len(op.integers), len(op.sets))
            procedures[name].check_values(op, op.integers)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        sym_name = parser.parse_optional_symbol_name()
        registers, sizes = syntax.parse_registers(parser)
        zero_based = parser.parse_optional_keyword("zero_based") is not None
        op = cls(registers, syntax.parse_body(parser), sizes, zero_based, sym_name)
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        syntax.print_optional_name(printer, self.sym_name)
        syntax.print_registers(printer, self.registers, self.stored_sizes)
        if self.zero_based is not None:
            printer.print_string(" zero_based")
        syntax.print_body(printer, self.body)
        syntax.print_attributes(printer, self)


def _arity(values: int, noun: str, sets: int) -> str:
    return f"{counted(values, noun)} and " * bool(values) + counted(sets, "set")
