"""
The classical side of running a program: what each statement is given, and in which order.

The interpreter and the prover both read programs this way. The compiler does not.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect import limits
from pbp_dialect.angles import AngleError
from pbp_dialect.denotation import Closure, Function, always, meaning
from pbp_dialect.errors import PBPError
from pbp_dialect.pbp import (
    CallOp,
    ClosureOp,
    ConjugateOp,
    GateOp,
    InvokeOp,
    ProgramOp,
    QcaseAsOp,
    QcaseOp,
    ReadOp,
    RequireOp,
    TabulateOp,
    XorOp,
)
from pbp_dialect.states import SimulationLimitError

Values: TypeAlias = dict[int, Any]
"""By the `id` of each SSA value, which hashes faster than the value."""
Statement: TypeAlias = tuple[Operation, list[Any], int, Values]
"""An op, the values of its operands, where these split, and all values that it sees."""
Callee: TypeAlias = tuple[str, list[Any]]
"""A procedure, and the values in its square brackets."""

_EXPRESSIONS_PER_STEP = 4
_STATEMENTS = GateOp | XorOp | RequireOp | QcaseOp | QcaseAsOp | CallOp | InvokeOp | ConjugateOp


class _Decoded(NamedTuple):
    """An op as it is read once, since its own accessors would take most of the time."""

    op: Operation
    is_statement: bool
    operands: list[int]
    results: list[int]
    function: Function | None
    """What it computes, if it is an expression."""
    split: int
    """How many operands are the qubits of a gate, or the values of a call."""


def ids(values: Iterable[SSAValue]) -> list[int]:
    return list(map(id, values))


class Reader:
    def __init__(self, program: ProgramOp) -> None:
        self._program = program
        self._procedures = program.procedures()
        self._closures = {name: Closure(proc) for name, proc in self._procedures.items()}
        self._constants: dict[str, Any] = {}
        self._blocks: dict[int, list[_Decoded]] = {}
        self._labels: dict[int, dict[str, Block]] = {}
        self._expressions = 0
        self.steps = 0
        """The work of the last run."""
        self._at: Operation = program
        for name, definition in program.definitions().items():
            values: Values = {}
            list(self._statements(definition.body.block, values))
            self._constants[name] = values[id(definition.value)]

    def _step(self, op: Operation) -> None:
        self.steps, self._at = self.steps + 1, op
        if self.steps > limits.INTERPRETER_STEPS:
            limit = f"{limits.INTERPRETER_STEPS:,} steps"
            raise SimulationLimitError(f"the interpreter is past its limit of {limit}", op)

    def _decoded(self, op: Operation) -> _Decoded:
        is_statement = isinstance(op, _STATEMENTS)
        function, results, split = None, ids(op.results), 0
        if isinstance(op, GateOp | CallOp):
            split = len(op.qubits if isinstance(op, GateOp) else op.integers)
        elif isinstance(op, ClosureOp):
            function = self._closures[op.callee_name].given
        elif isinstance(op, ReadOp):
            function = always(self._constants[op.symbol])
        elif op.name in ("scf.yield", "pbp.yield") and (parent := op.parent_op()):
            results = ids(parent.results)
        elif not is_statement and op.name not in ("scf.if", "scf.for"):
            function = meaning(op)
        return _Decoded(op, is_statement, ids(op.operands), results, function, split)

    def _statements(self, block: Block, values: Values) -> Iterator[Statement]:
        """Does all that is classical, and stops at each statement with `values` as it sees them."""
        if id(block) not in self._blocks:
            self._blocks[id(block)] = list(map(self._decoded, block.ops))
        for op, is_statement, sources, results, function, split in self._blocks[id(block)]:
            operands = [values[source] for source in sources]
            if is_statement:
                yield op, operands, split, values
                continue
            self._expressions += 1
            if not self._expressions % _EXPRESSIONS_PER_STEP:
                self._step(op)
            if function is not None:
                if type(op) is TabulateOp:
                    operands = self._entries(op, operands[0], values)
                values[results[0]] = _result(op, function, operands)
            elif op.name == "scf.if":
                for taken in op.regions[0 if operands[0] else 1].blocks:
                    yield from self._statements(taken, values)
            elif op.name == "scf.for":
                yield from self._loop(op, operands, values)
            elif results:
                values.update(zip(results, operands, strict=True))

    def _entries(self, op: TabulateOp, count: int, values: Values) -> list[Any]:
        if count > limits.ITERATIONS:
            raise PBPError("this comprehension is past its limit", op)
        body, entry, entries = op.body.block, id(op.entry), list[Any]()
        for values[id(body.args[0])] in range(count):
            list(self._statements(body, values))
            entries.append(values[entry])
        return entries

    def _loop(self, op: Operation, operands: list[Any], values: Values) -> Iterator[Statement]:
        (start, stop, stride, *carried), body = operands, op.regions[0].block
        if stride < 1 or stop - start > stride * limits.ITERATIONS:
            raise PBPError("this loop is past its limit, or does not count upwards", op)
        arguments, results = ids(body.args), ids(op.results)
        values.update(zip(results, carried, strict=True))
        for counter in range(start, stop, stride):
            values.update(zip(arguments, [counter, *map(values.get, results)], strict=True))
            yield from self._statements(body, values)

    def _in_order(
        self, block: Block, values: Values, backwards: bool, caller: Operation | None = None
    ) -> Iterator[Statement]:
        statements = _checked(self._statements(block, values), caller)
        if backwards:
            return reversed([(op, given, k, dict(seen)) for op, given, k, seen in statements])
        return statements

    def _arms(self, op: QcaseOp) -> dict[str, Block]:
        """By label. The label "_" stands for all that are not there."""
        if id(op) not in self._labels:
            self._labels[id(op)] = _arms_by_label(op)
        return self._labels[id(op)]


def callee_of(op: CallOp | InvokeOp, given: list[Any], split: int) -> tuple[Callee, list[Any]]:
    """Also gives the sets of the call."""
    if isinstance(op, CallOp):
        return (op.callee_name, given[:split]), given[split:]
    closure: Closure = given[0]
    closure.procedure.check_call(op, len(closure.values), len(op.sets))
    return (closure.procedure.sym_name.data, list(closure.values)), given[1:]


def flipped(qubits: Sequence[int], word: int) -> list[int]:
    """The qubits that `^=` changes."""
    return [qubit for power, qubit in enumerate(reversed(qubits)) if word >> power & 1]


def _checked(statements: Iterator[Statement], caller: Operation | None) -> Iterator[Statement]:
    """Requirements are met in the order of the source, also where it then runs backwards."""
    for statement in statements:
        op, given, _, _ = statement
        if type(op) is not RequireOp:
            yield statement
        elif not given[0]:
            error = op.unmet(given[1:])
            if caller is not None:
                error.blame(caller)
            raise error


def _result(op: Operation, function: Function, operands: list[Any]) -> Any:
    try:
        value = function(*operands)
    except ZeroDivisionError:
        raise PBPError("division by zero", op) from None
    except AngleError as error:
        raise PBPError(str(error), op) from None
    if type(value) is int and value.bit_length() > limits.INTEGER_BITS:
        raise PBPError(f"an integer grows past the limit of {limits.INTEGER_BITS:,} bits", op)
    return value


def _arms_by_label(op: QcaseOp) -> dict[str, Block]:
    arms = {
        label: arm.block
        for labels, arm in zip(op.labels, op.regions, strict=True)
        for label in labels.split(",")
    }
    if len(arms) > 2 ** len(op.operands):
        del arms["_"]
    return arms
