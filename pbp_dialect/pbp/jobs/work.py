"""
Jobs and what holds them together. There are several for each gate, so these ops bypass IRDL's slow
constructor and accessors.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self, TypeVar, cast

from xdsl.dialects.builtin import UNKNOWN_LOC, StringAttr, UnitAttr
from xdsl.ir import (
    Attribute,
    Block,
    Data,
    Operation,
    ParametrizedAttribute,
    Region,
    SSAValue,
    TypeAttribute,
)
from xdsl.irdl import (
    IRDLOperation,
    base,
    irdl_attr_definition,
    irdl_op_definition,
    opt_prop_def,
    prop_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.parser import Parser
from xdsl.printer import Printer
from xdsl.traits import MemoryWriteEffect, NoTerminator
from xdsl.utils.exceptions import VerifyException

from pbp_dialect import runs, syntax
from pbp_dialect.pbp.jobs.places import PlaceAttr, parse_place, print_place
from pbp_dialect.pbp.wired import RunsAttr, runs_attr
from pbp_dialect.qgate import NO_CONTROLS, QUBIT, Controls, QubitType, ReleaseOp, states_attr
from pbp_dialect.qgate.shortcuts import initialize, operands_of
from pbp_dialect.runs import Runs


@irdl_attr_definition
class TaskType(ParametrizedAttribute, TypeAttribute):
    """Names a `pbp.job`, a `pbp.undo` or a `pbp.mark`."""

    name = "pbp.task"


_Data = TypeVar("_Data", bound=Data[Any])

TASK = TaskType()
_QUBIT_OR_TASK = base(QubitType) | base(TaskType)


def trusted(kind: type[_Data], data: object) -> _Data:
    """As `kind(data)`, for an attribute that verifies nothing, in a fifth of the time."""
    attribute = object.__new__(kind)
    object.__setattr__(attribute, "data", data)
    return attribute


def _verify_parent(op: Operation, name: str) -> None:
    if (parent := op.parent_op()) is None or parent.name != name:
        raise VerifyException(f"this op must stand in a '{name}'")


def _verify_operands(op: Operation, *types: Attribute) -> None:
    if [value.type for value in op.operands] != list(types):
        spelt = ", ".join(map(str, types))
        raise VerifyException(f"expected operands of the types ({spelt})")


def _parse_values(parser: Parser, keyword: str, kind: Attribute) -> list[SSAValue]:
    if not parser.parse_optional_keyword(keyword):
        return []
    return parser.parse_list(parser.Delimiter.NONE, lambda: parser.parse_operand(kind))


def _print_values(printer: Printer, keyword: str, values: Sequence[SSAValue]) -> None:
    if values:
        printer.print_string(f" {keyword} ")
        printer.print_list(values, printer.print_operand)


def _parse_runs(parser: Parser, keyword: str) -> Runs | None:
    return RunsAttr.parse_parameter(parser) if parser.parse_optional_keyword(keyword) else None


def _print_runs(printer: Printer, keyword: str, wires: RunsAttr | None) -> None:
    if wires is not None:
        printer.print_string(f" {keyword} ")
        wires.print_parameter(printer)


class _Task(IRDLOperation):
    """An op in a batch. It waits for as long as another uses its result."""

    arguments = var_operand_def(_QUBIT_OR_TASK)
    task = result_def(TASK)

    # The same as xDSL's, without a call into Python for each look-up.
    __hash__ = object.__hash__

    @property
    def is_waiting(self) -> bool:
        [task] = self.results
        return task.first_use is not None


@irdl_op_definition
class JobOp(_Task):
    """
    The paper's controlled statement: runs the statements from a place to the end of their block,
    where the controls hold. The ranges after `on` are the wires of the circuit that stand for those
    of the instance, and then for the scratch of any `pbp.within` around the place. With `enter`,
    the job is one call of the instance.

    The op named after `for` waits until this job, and all that comes of it, has ended.

    ```mlir
    %1 = pbp.job @"f(7)"[0, "11", 0] on <2:9> ctrl(%flag, not %q2) for %0
    %2 = pbp.job enter @"g(5)" on <4:9> ctrl(%q0)
    ```
    """

    name = "pbp.job"

    place = prop_def(PlaceAttr)
    wires = prop_def(RunsAttr)
    states = prop_def(StringAttr)

    traits = traits_def(MemoryWriteEffect())

    def __init__(
        self, place: PlaceAttr, wires: Runs, controls: Controls, waiting: Sequence[SSAValue]
    ) -> None:
        qubits, states = controls
        properties: dict[str, Attribute] = {
            "place": place,
            "wires": trusted(RunsAttr, wires),
            "states": states_attr(states),
        }
        initialize(self, (*qubits, *waiting), properties, UNKNOWN_LOC, TASK)

    @property
    def controls(self) -> Controls:
        states = self.states.data
        return Controls(tuple(operands_of(self))[: len(states)], states) if states else NO_CONTROLS

    @property
    def waiting(self) -> tuple[SSAValue, ...]:
        """The task that waits for this one, if there is one."""
        last = tuple(operands_of(self))[-1:]
        return last if last and type(last[0].type) is TaskType else ()

    def redirect(self, controls: Controls, waiting: Sequence[SSAValue]) -> None:
        self.operands = (*controls.qubits, *waiting)
        self.properties["states"] = states_attr(controls.states)

    def verify_(self) -> None:
        _verify_parent(self, BatchOp.name)
        if self.states.data.strip("01"):
            raise VerifyException("each control state must be 0 or 1")
        _verify_operands(self, *[QUBIT] * len(self.states.data), *[TASK] * len(self.waiting))
        if len(set(self.operands)) < len(self.operands):
            raise VerifyException("a control is repeated")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        def parse_control() -> tuple[str, SSAValue]:
            return "0" if parser.parse_optional_keyword("not") else "1", parser.parse_operand(QUBIT)

        place = PlaceAttr(parse_place(parser))
        parser.parse_keyword("on")
        wires = RunsAttr.parse_parameter(parser)
        has_controls = parser.parse_optional_keyword("ctrl")
        listed = parser.parse_list(parser.Delimiter.PAREN, parse_control) if has_controls else []
        controls = Controls(tuple(qubit for _, qubit in listed), "".join(s for s, _ in listed))
        op = cls(place, wires, controls, _parse_values(parser, "for", TASK))
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        printer.print_string(" ")
        print_place(printer, self.place.data)
        _print_runs(printer, "on", self.wires)
        syntax.print_qubits(printer, *self.controls, printer.print_operand)
        _print_values(printer, "for", self.waiting)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class UndoOp(_Task):
    """
    Gates that join the circuit once all that works for this op has ended: the second half of an
    anchor, a permutation or a `pbp.within`. The ops named after `for` wait for it in turn.

    Wires past the circuit's inputs are ancillas. `wires` says which, for as long as this op stands.
    A `spare` one stands first in its batch and ends last. It only releases clean ancillas, which
    the permutations of the batch borrow.

    ```mlir
    %3 = pbp.undo wires <9:10> = %scratch for %1, %2 {
      qgate.uncompute %token
      qgate.release %scratch
    }
    ```
    """

    name = "pbp.undo"

    wires = opt_prop_def(RunsAttr)
    spare = opt_prop_def(UnitAttr)
    gates = region_def("single_block")

    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(
        self,
        gates: Region,
        waiting: Sequence[SSAValue],
        wires: Runs = (),
        ancillas: Sequence[SSAValue] = (),
    ) -> None:
        properties: dict[str, Attribute] = {"wires": runs_attr(wires)} if wires else {}
        initialize(self, (*ancillas, *waiting), properties, UNKNOWN_LOC, TASK)
        self.add_region(gates)

    @classmethod
    def for_spares(cls) -> Self:
        op = cls(Region(Block()), ())
        op.spare = UnitAttr()
        return op

    @property
    def block(self) -> Block:
        return self.regions[0].block

    @property
    def ancillas(self) -> dict[int, SSAValue]:
        """The qubit on each of its `wires`."""
        wires = self.wires
        return dict(zip(runs.wires(wires.data), self.operands, strict=False)) if wires else {}

    @property
    def waiting(self) -> list[SSAValue]:
        return [value for value in operands_of(self) if type(value.type) is TaskType]

    def verify_(self) -> None:
        _verify_parent(self, BatchOp.name)
        count = len(self.operands) - len(self.waiting)
        _verify_operands(self, *[QUBIT] * count, *[TASK] * len(self.waiting))
        wires = self.wires.data if self.wires else ()
        if runs.length(wires) != count or len(self.ancillas) != count:
            raise VerifyException("expected one wire for each ancilla")
        if len(set(self.operands)) < len(self.operands):
            raise VerifyException("an operand is repeated")
        if self.block.args:
            raise VerifyException("this region takes no arguments")
        if self.spare and (
            self.prev_op
            or self.operands
            or self.task.uses
            or not all(isinstance(op, ReleaseOp) for op in self.block.ops)
        ):
            raise VerifyException("a spare one stands first and apart, and only releases")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        spare, ancillas = parser.parse_optional_keyword("spare"), list[SSAValue]()
        if wires := _parse_runs(parser, "wires"):
            parser.parse_punctuation("=")
            ancillas = parser.parse_list(parser.Delimiter.NONE, lambda: parser.parse_operand(QUBIT))
        waiting = _parse_values(parser, "for", TASK)
        op = cls(syntax.parse_body(parser), waiting, wires or (), ancillas)
        op.spare = UnitAttr() if spare else None
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        printer.print_string(" spare" if self.spare else "")
        _print_runs(printer, "wires", self.wires)
        _print_values(printer, "=", list(self.ancillas.values()))
        _print_values(printer, "for", self.waiting)
        syntax.print_body(printer, self.gates)
        syntax.print_attributes(printer, self)


@irdl_op_definition
class MarkOp(IRDLOperation):
    """
    Stands in front of the gates of the first region of a `pbp.within`, until a `pbp.batch` mirrors
    them.

    ```mlir
    %mark = pbp.mark
    ```
    """

    name = "pbp.mark"

    task = result_def(TASK)

    assembly_format = "attr-dict"
    traits = traits_def(MemoryWriteEffect())

    def __init__(self) -> None:
        Operation.__init__(self, result_types=(TASK,), location=UNKNOWN_LOC)

    def verify_(self) -> None:
        _verify_parent(self, "pbp.merging")


@irdl_op_definition
class BatchOp(IRDLOperation):
    """
    One run of the paper's `optimize`. It promises that no two of its jobs that could start at the
    same time have controls that hold on the same basis state. A batch waits for those after it.

    `moves` allows permutations, on these inputs and on scratch. No job with a call ahead may have
    one of them as a control.

    A batch that runs the first region of a `pbp.within` ends by putting the `mirror` image of all
    gates since a `pbp.mark` into the last `pbp.undo` of the batch before it. With `paired`, the
    gates and their images become computes and uncomputes; with `under`, only those whose first
    control is one of these qubits.

    ```mlir
    pbp.batch moves <1:9> mirror %mark paired under %flag {
      ...
    }
    ```
    """

    name = "pbp.batch"

    arguments = var_operand_def(_QUBIT_OR_TASK)
    moves = opt_prop_def(RunsAttr)
    paired = opt_prop_def(UnitAttr)
    jobs = region_def("single_block")

    traits = traits_def(MemoryWriteEffect(), NoTerminator())

    def __init__(
        self,
        moves: Runs | None,
        arguments: Sequence[SSAValue] = (),
        paired: bool = False,
        jobs: Region | None = None,
    ) -> None:
        properties: dict[str, Attribute] = {"paired": UnitAttr()} if paired else {}
        if moves is not None:
            properties["moves"] = runs_attr(moves)
        regions = (Region(Block()) if jobs is None else jobs,)
        Operation.__init__(
            self, operands=arguments, properties=properties, regions=regions, location=UNKNOWN_LOC
        )

    @property
    def block(self) -> Block:
        return self.regions[0].block

    @property
    def spare(self) -> UndoOp | None:
        first = self.block.first_op
        return first if type(first) is UndoOp and first.spare else None

    @property
    def mark(self) -> MarkOp | None:
        return cast(MarkOp, self.operands[0].owner) if self.operands else None

    @property
    def mirrors_into(self) -> UndoOp | None:
        before = self.prev_op.block.ops if isinstance(self.prev_op, BatchOp) else ()
        return next((op for op in reversed(before) if type(op) is UndoOp and not op.spare), None)

    @property
    def guards(self) -> tuple[SSAValue, ...]:
        return tuple(operands_of(self))[1:]

    def verify_(self) -> None:
        _verify_parent(self, "pbp.merging")
        if self.operands or self.paired:
            _verify_operands(self, TASK, *[QUBIT] * (len(self.guards) if self.paired else 0))
            if not isinstance(self.mark, MarkOp) or self.mirrors_into is None:
                raise VerifyException("a mirror needs a mark, and an undo in the batch before")
        if self.block.args or not all(isinstance(op, _Task) for op in self.block.ops):
            raise VerifyException("a batch holds only 'pbp.job' and 'pbp.undo', and no arguments")

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        moves, arguments = _parse_runs(parser, "moves"), _parse_values(parser, "mirror", TASK)
        paired = parser.parse_optional_keyword("paired") is not None
        arguments += _parse_values(parser, "under", QUBIT)
        op = cls(moves, arguments, paired, syntax.parse_body(parser))
        return syntax.with_attributes(parser, op)

    def print(self, printer: Printer) -> None:
        _print_runs(printer, "moves", self.moves)
        _print_values(printer, "mirror", self.operands[:1])
        printer.print_string(" paired" if self.paired else "")
        _print_values(printer, "under", self.guards)
        syntax.print_body(printer, self.jobs)
        syntax.print_attributes(printer, self)
