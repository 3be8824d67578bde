"""A program on its way to a circuit, and the checks that need to see all of it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Self, cast

from xdsl.dialects.builtin import I64, ArrayAttr, DenseArrayBase, StringAttr, i64
from xdsl.ir import BlockArgument, Operation, Region, SSAValue
from xdsl.irdl import (
    IRDLOperation,
    irdl_op_definition,
    opt_prop_def,
    prop_def,
    region_def,
    traits_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import IsolatedFromAbove, NoTerminator, OptionalSymbolOpInterface
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import runs, syntax
from pbp_dialect.errors import PBPError, counted
from pbp_dialect.pbp.jobs.places import Places
from pbp_dialect.pbp.jobs.work import BatchOp, JobOp, MarkOp, UndoOp
from pbp_dialect.pbp.lawful import verify_instances
from pbp_dialect.pbp.usage import Usages
from pbp_dialect.pbp.wired import HoldsInstances, InstanceOp, WithinOp
from pbp_dialect.qgate import AllocOp, CompoundOp, ComputeOp, GateOp, ReleaseOp, UncomputeOp
from pbp_dialect.qgate.circuit import check_lifetimes, parse_inputs, print_inputs, verify_inputs

STRATEGIES = ("merge", "in-depth", "in-width", "per-family")
PERMUTES = ("auto", "always", "never")


@irdl_op_definition
class MergingOp(IRDLOperation):
    """
    A program that `pbp-merge` has begun, with the options that it goes on with. Its first region
    holds the gates so far and then the batches, the innermost last. Its second holds the instances
    that jobs point into. Wires count the inputs from 0.

    ```mlir
    pbp.merging(q[%q0, %q1]) strategy "merge" permute "auto" {
      qgate.gate h %q0
      pbp.batch {
        %0 = pbp.job @main[1] on <0:2>
      }
    } instances {
      ...
    }
    ```
    """

    name = "pbp.merging"

    sym_name = opt_prop_def(StringAttr)
    names = prop_def(ArrayAttr[StringAttr])
    sizes = prop_def(DenseArrayBase[I64])
    strategy = prop_def(StringAttr)
    permute = prop_def(StringAttr)
    body = region_def("single_block")
    templates = region_def("single_block")

    traits = traits_def(
        IsolatedFromAbove(), NoTerminator(), OptionalSymbolOpInterface(), HoldsInstances()
    )

    def __init__(
        self,
        registers: dict[str, int],
        strategy: str,
        permute: str,
        body: Region,
        templates: Region,
        sym_name: StringAttr | None = None,
    ) -> None:
        properties = {
            "sym_name": sym_name,
            "names": syntax.strings(list(registers)),
            "sizes": DenseArrayBase.from_list(i64, list(registers.values())),
            "strategy": StringAttr(strategy),
            "permute": StringAttr(permute),
        }
        super().__init__(properties=properties, regions=[body, templates])

    @property
    def registers(self) -> dict[str, int]:
        return dict(zip((name.data for name in self.names), self.sizes.get_values(), strict=True))

    def instances(self) -> Iterator[InstanceOp]:
        return cast(Iterator[InstanceOp], iter(self.templates.block.ops))

    def batches(self) -> list[BatchOp]:
        found: list[BatchOp] = []
        op = self.body.block.last_op
        while isinstance(op, BatchOp):
            found.append(op)
            op = op.prev_op
        return found[::-1]

    def verify_(self) -> None:
        names = [name.data for name in self.names]
        verify_inputs(names, self.sizes.get_values(), self.body.block.args)
        for option, choices in ((self.strategy, STRATEGIES), (self.permute, PERMUTES)):
            if option.data not in choices:
                raise VerifyException(f"expected one of {', '.join(choices)}, not {option}")
        block = self.templates.block
        if block.args or {type(op) for op in block.ops} != {InstanceOp}:
            raise VerifyException("expected only instances, and at least one")
        if len({instance.sym_name.data for instance in self.instances()}) < len(block.ops):
            raise VerifyException("the name of an instance is repeated")
        verify_instances(list(self.instances()))
        _WorkCheck(self).run()

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        def parse_option(keyword: str) -> str:
            parser.parse_keyword(keyword)
            return parser.parse_str_literal()

        sym_name = parser.parse_optional_symbol_name()
        registers, inputs = parse_inputs(parser)
        options = parse_option("strategy"), parse_option("permute")
        body = syntax.parse_body(parser, inputs)
        parser.parse_keyword("instances")
        op = cls(registers, *options, body, syntax.parse_body(parser), sym_name)
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        syntax.print_optional_name(printer, self.sym_name)
        print_inputs(printer, self.registers, self.body.block.args)
        printer.print_string(f" strategy {self.strategy} permute {self.permute}")
        syntax.print_body(printer, self.body)
        printer.print_string(" instances")
        syntax.print_body(printer, self.templates)
        syntax.print_attributes(printer, self)


class _WorkCheck:
    """Reads the batches in an order in which they could run: from the last op to the first."""

    def __init__(self, op: MergingOp) -> None:
        self._instances = {instance.sym_name.data: instance for instance in op.instances()}
        self._places, self._usages = Places(self._instances), Usages(self._instances)
        self._block, self._batches = op.body.block, op.batches()
        self._ancillas: dict[int, SSAValue] = {}
        self._wire_of: dict[SSAValue, int] = {}
        self._live = set[SSAValue](self._block.args)

    def run(self) -> None:
        done = list(self._block.ops)
        done = done[: len(done) - len(self._batches)]
        self._check_mirrors([op for op in done if isinstance(op, MarkOp)])
        for batch in self._batches:
            self._check_order(batch)
        gates = [op for op in done if not isinstance(op, MarkOp)]
        check_lifetimes(self._block.args, self._in_time(gates))

    def _check_mirrors(self, marks: list[MarkOp]) -> None:
        if marks != [batch.mark for batch in self._batches if batch.mark is not None]:
            message = "each mark needs one batch that mirrors it, in the same order"
            raise PBPError(message, self._block.parent_op())

    def _check_order(self, batch: BatchOp) -> None:
        inputs = len(self._block.args)
        if batch.moves and not all(0 <= a < b <= inputs for a, b in batch.moves.data):
            message = f"a wire is out of range: the circuit has {counted(inputs, 'input')}"
            raise PBPError(message, batch)
        earlier = set[SSAValue]()
        for op in cast(Iterator[JobOp | UndoOp], iter(batch.block.ops)):
            if not earlier.issuperset(op.waiting):
                raise PBPError("an op can work only for an earlier one of its batch", op)
            earlier.add(op.task)
            for wire, qubit in op.ancillas.items() if isinstance(op, UndoOp) else ():
                if wire < inputs or wire in self._ancillas:
                    raise PBPError(f"wire {wire} already has a qubit", op)
                if not isinstance(qubit.owner, AllocOp) or qubit in self._wire_of:
                    raise PBPError("each of these wires needs an ancilla of its own", op)
                self._ancillas[wire], self._wire_of[qubit] = qubit, wire

    def _in_time(self, gates: list[Operation]) -> Iterator[Operation]:
        yield from map(self._noted, gates)
        for batch in reversed(self._batches):
            for op in reversed(batch.block.ops):
                if isinstance(op, JobOp):
                    self._check_job(op)
                elif isinstance(op, UndoOp):
                    self._check_live(op, list(op.ancillas.values()))
                    yield from map(self._noted, op.block.ops)
                    for wire in op.ancillas:
                        del self._ancillas[wire]

    def _noted(self, op: Operation) -> Operation:
        if isinstance(op, AllocOp):
            self._live.add(op.qubit)
        elif isinstance(op, ReleaseOp):
            self._live.discard(op.qubit)
        elif not isinstance(op, GateOp | ComputeOp | UncomputeOp | CompoundOp):
            raise PBPError(f"'{op.name}' cannot stand among these gates", op)
        return op

    def _check_live(self, op: Operation, qubits: list[SSAValue]) -> None:
        if not self._live.issuperset(qubits):
            raise PBPError("a qubit is used outside its lifetime", op)

    def _check_job(self, job: JobOp) -> None:
        path, wires = self._places.follow(job.place.data, job), job.wires.data
        instance = self._instances[job.place.data[0]]
        size = instance.size.data
        size += sum(op.scratch.data for op in path[:-1] if isinstance(op, WithinOp))
        if runs.has_repeats(wires) or runs.length(wires) != size:
            raise PBPError(f"expected {counted(size, 'distinct wire')}", job)
        inputs = len(self._block.args)
        for start, stop in wires:
            others = range(max(start, inputs), stop)
            if not 0 <= start < stop or not all(wire in self._ancillas for wire in others):
                raise PBPError("a wire of this job has no qubit", job)
        self._check_live(job, list(job.controls.qubits))
        first = path[-1] if path else instance.block.first_op
        for qubit in job.controls.qubits:
            wire = qubit.index if isinstance(qubit, BlockArgument) else self._wire_of.get(qubit)
            index = None if wire is None else runs.index_of(wires, wire)
            if index is not None and self._usages.onwards(first).used >> index & 1:
                raise PBPError("a control is used in its own branch", job)
