"""A whole table as one statement of an instance."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from xdsl.dialects.builtin import UNKNOWN_LOC, LocationAttr
from xdsl.ir import Attribute, Operation, SSAValue
from xdsl.irdl import irdl_op_definition, prop_def
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import qgate, runs, syntax
from pbp_dialect.gates import Kind
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.usage import as_runs
from pbp_dialect.pbp.wired import RunsAttr, runs_attr
from pbp_dialect.qgate import Controls, WordsAttr
from pbp_dialect.qgate.shortcuts import initialize
from pbp_dialect.runs import Runs


@irdl_op_definition
class LookupOp(CompoundStatement):
    """
    A `qgate.lookup` on wires of an instance, in half-open ranges. Without an address, it flips the
    targets by its one word.

    ```mlir
    pbp.lookup <0:2> to <2:4> <0x0, 0x3, 0x1, 0x6>
    ```
    """

    name = "pbp.lookup"

    address = prop_def(RunsAttr)
    targets = prop_def(RunsAttr)
    words = prop_def(WordsAttr)

    def __init__(
        self, words: WordsAttr, address: Runs, targets: Runs, location: LocationAttr = UNKNOWN_LOC
    ) -> None:
        properties: dict[str, Attribute] = {
            "address": runs_attr(address),
            "targets": runs_attr(targets),
            "words": words,
        }
        initialize(self, (), properties, location)

    @property
    def read(self) -> Runs:
        return self.address.data

    @property
    def changed(self) -> Runs:
        return self.targets.data

    @property
    def kinds(self) -> frozenset[Kind]:
        has_signs = max(self.words.data) >> runs.length(self.changed)
        return frozenset((Kind.X, Kind.Z) if has_signs else (Kind.X,))

    @property
    def weight(self) -> int:
        return len(self.words.data)

    def applied(
        self, controls: Controls, read: Sequence[SSAValue], changed: Sequence[SSAValue]
    ) -> list[Operation]:
        return [qgate.LookupOp(self.words, read, changed, controls, self.location)]

    def drop_idle_targets(self) -> None:
        """Leaves a single word, without a sign, only the wires that it flips."""
        [word] = self.words.data
        self.targets = runs_attr(runs.select(self.changed, as_runs(word)))
        self.words = WordsAttr(((1 << word.bit_count()) - 1,))

    def verify_(self) -> None:
        self.words.check(min(runs.length(self.read), 64), runs.length(self.changed))
        if runs.has_repeats((*self.read, *self.changed)):
            raise VerifyException("a look-up cannot use one wire twice")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        address = RunsAttr.parse_parameter(parser)
        parser.parse_keyword("to")
        targets = RunsAttr.parse_parameter(parser)
        words = WordsAttr(WordsAttr.parse_parameter(parser))
        return syntax.with_attributes(parser, cls(words, address, targets))

    def print(self, printer: Printer) -> None:
        for before, part in ((" ", self.address), (" to ", self.targets), (" ", self.words)):
            printer.print_string(before)
            part.print_parameter(printer)
        syntax.print_attributes(printer, self)
