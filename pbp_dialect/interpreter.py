"""
A reference interpreter of the paper's big-step semantics, on sparse states.

It reads the source ops directly and shares no logic with the lowering, which is tested against it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

from xdsl.dialects.builtin import IntegerAttr, i1
from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect import limits
from pbp_dialect.analysis.call_graph import CallGraph
from pbp_dialect.angles import AngleError
from pbp_dialect.errors import PBPError, locate
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import CallOp, GateOp, HalfOp, ProgramOp, QcaseOp, QubitOp, RemoveOp, SizeOp
from pbp_dialect.pbp.sets import PositionsOp
from pbp_dialect.products import Product
from pbp_dialect.states import Action, SimulationLimitError, State, action_of, check_qubits

_State: TypeAlias = Product | None
"""None in the run that only checks the program."""
_Result: TypeAlias = tuple[_State, int]
"""The state after a statement, and its Time."""
_Run: TypeAlias = Generator["_Run", _Result, _Result]
"""A statement in progress. It yields the body of each call, so that Python does not recurse."""

_AMPLITUDES_PER_STEP = 8

_OPERATIONS: dict[str, Callable[[int, int], int]] = {
    "arith.addi": lambda a, b: a + b,
    "arith.subi": lambda a, b: a - b,
    "arith.muli": lambda a, b: a * b,
    "arith.divsi": lambda a, b: math.trunc(Fraction(a, b)),
    "arith.remsi": lambda a, b: a - b * math.trunc(Fraction(a, b)),
    "arith.floordivsi": lambda a, b: math.floor(Fraction(a, b)),
    "arith.ceildivsi": lambda a, b: math.ceil(Fraction(a, b)),
    "arith.minsi": min,
    "arith.maxsi": max,
    "arith.andi": lambda a, b: a & b,
    "arith.ori": lambda a, b: a | b,
    "arith.xori": lambda a, b: a ^ b,
}
_TRUE_ON_SIGN = [(0,), (-1, 1), (-1,), (-1, 0), (1,), (0, 1)]
"""For eq, ne, slt, sle, sgt and sge: the signs of a - b that make the comparison true."""


@dataclass
class _Frame:
    instance: Hashable
    values: dict[SSAValue, Any]


class Interpreter:
    """Runs one program at fixed register sizes."""

    def __init__(self, program: ProgramOp, sizes: Sequence[int]) -> None:
        CallGraph(program).check_termination()
        check_qubits(sum(sizes), program)
        self._program = program
        self._procedures = program.procedures()
        self._qubits = sum(sizes)
        self._registers = [tuple(range(*ends)) for ends in pairwise(accumulate(sizes, initial=0))]
        self._times: dict[Hashable, int] = {}
        self._actions: dict[Hashable, Action] = {}
        self.steps = 0
        """The work of the last run."""
        self.spread = 1
        """The most terms that any run has held for each term of its input, up to a limit."""
        self._input_terms = 1
        self._at: Operation = program
        self.arms: set[Hashable] = set()
        """Every arm of a qcase that holds a statement, once for each instance."""
        self.reached: set[Hashable] = set()
        """The arms that some amplitude has entered so far."""
        # Errors and Time do not depend on the state, so a run on no state finds them.
        self.time = self._run(None)[1]

    def run(self, state: State) -> State:
        return self.evolve(Product.of(state)).expanded()

    def evolve(self, state: Product) -> Product:
        """Uses `state` up."""
        self._input_terms = state.terms
        return self._run(state)[0] or state

    def _run(self, state: _State) -> _Result:
        main = self._program.main.body.block
        frame = _Frame(None, dict(zip(main.args, self._registers, strict=True)))
        self.steps = 0
        stack = [self._block(main, frame, state, frozenset())]
        result: Any = None
        while stack:
            try:
                stack.append(stack[-1].send(result))
                result = None
            except StopIteration as finished:
                stack.pop()
                result = finished.value
            except SimulationLimitError as error:
                error.location = locate(self._at)
                raise
        return result

    def _block(self, block: Block, frame: _Frame, state: _State, controls: frozenset[int]) -> _Run:
        time = 0
        for op in block.ops:
            self.steps, self._at = self.steps + 1, op
            if self.steps > limits.INTERPRETER_STEPS:
                limit = f"{limits.INTERPRETER_STEPS:,} steps"
                raise SimulationLimitError(f"the interpreter is past its limit of {limit}")
            spent = 0
            if isinstance(op, GateOp):
                self._gate(op, frame, state, controls)
            elif isinstance(op, QcaseOp):
                state, spent = yield from self._qcase(op, frame, state, controls)
            elif isinstance(op, CallOp):
                state, spent = yield from self._call(op, frame, state, controls)
            elif op.name == "scf.if":
                for taken in op.regions[0 if frame.values[op.operands[0]] else 1].blocks:
                    state, spent = yield from self._block(taken, frame, state, controls)
            elif op.name == "scf.yield" and (parent := op.parent_op()):
                for result, operand in zip(parent.results, op.operands, strict=True):
                    frame.values[result] = frame.values[operand]
            else:
                value = _evaluate(op, [frame.values[operand] for operand in op.operands])
                frame.values[op.results[0]] = value
            time += spent
        return state, time

    def _gate(self, op: GateOp, frame: _Frame, state: _State, controls: frozenset[int]) -> None:
        qubits = _accessible(op, op.qubits, frame, controls)
        argument = 0 if op.argument is None else frame.values[op.argument]
        if (op, argument) not in self._actions:
            try:
                gate = op.gate_at(argument)
            except AngleError as error:
                raise PBPError(str(error), op) from None
            if state is None:
                return
            if gate.kind is Kind.OPAQUE:
                raise PBPError(f"{gate.no_matrix()}, so the program cannot be run", op)
            self._actions[op, argument] = action_of(gate)
        if state is not None:
            action = self._actions[op, argument]
            state.apply(action, op.states.data, qubits)
            self._account(state, has_mixed=bool(action and action[0] and action[1]))

    def _qcase(self, op: QcaseOp, frame: _Frame, state: _State, controls: frozenset[int]) -> _Run:
        qubits = _accessible(op, op.operands, frame, controls)
        inner, time = controls.union(qubits), 0
        arms = {
            label: arm for label, arm in zip(op.labels, op.regions, strict=True) if arm.block.ops
        }
        if state is None:
            for arm in arms.values():
                self.arms.add((frame.instance, arm))
                time = max(time, (yield from self._block(arm.block, frame, None, inner))[1])
            return None, time
        # The run on no state has checked every arm and found its Time.
        entangled, parts = state.entangled_with(qubits), list[Product]()
        for label, part in state.split(qubits).items():
            if label in arms:
                self.reached.add((frame.instance, arms[label]))
                part = (yield from self._block(arms[label].block, frame, part, inner))[0]
            parts.append(part)
        self._at = op
        state = Product.sum(parts, entangled)
        self._account(state, has_mixed=len(parts) > 1)
        return state, time

    def _account(self, state: Product, has_mixed: bool) -> None:
        steps, state.updates = divmod(state.updates, _AMPLITUDES_PER_STEP)
        self.steps += steps
        if has_mixed and self.spread <= limits.AMPLITUDES:
            self.spread = max(self.spread, state.terms // self._input_terms)

    def _call(self, op: CallOp, frame: _Frame, state: _State, controls: frozenset[int]) -> _Run:
        arguments = [frame.values[operand] for operand in op.operands]
        sets: list[tuple[int, ...]] = [frame.values[operand] for operand in op.sets]
        if not all(sets):
            return state, 1
        passed = sum(sets, ())
        if len(sets) > 1 and len(set(passed)) < len(passed):
            raise PBPError("the sets of this call share a qubit", op)
        controls = controls.intersection(passed)
        integers = tuple(arguments[: len(arguments) - len(sets)])
        instance = (op.callee_name, integers, tuple(map(len, sets)))
        situation = (instance, frozenset(map(passed.index, controls)))
        if state or situation not in self._times:
            body = self._procedures[op.callee_name].body.block
            callee = _Frame(instance, dict(zip(body.args, arguments, strict=True)))
            state, time = yield self._block(body, callee, state, controls)
            self._times.setdefault(situation, time)
        return state, self._times[situation] + 1


def _accessible(
    op: Operation, operands: Sequence[SSAValue], frame: _Frame, controls: frozenset[int]
) -> list[int]:
    qubits = [frame.values[operand] for operand in operands]
    if None in qubits:
        raise PBPError("qubit out of range", op)
    if len(set(qubits) - controls) < len(qubits):
        raise PBPError("a control is used in its own branch", op)
    return qubits


def _evaluate(op: Operation, operands: list[Any]) -> Any:
    """The value of an expression. A set is a tuple of qubits, and a missing qubit is None."""
    if isinstance(op, SizeOp):
        return len(operands[0])
    if isinstance(op, HalfOp):
        middle = math.ceil(len(operands[0]) / 2)
        half = operands[0][:middle] if op.second is None else operands[0][middle:]
        return half if len(operands[0]) >= 2 else ()
    if isinstance(op, PositionsOp):
        return _at_positions(op, operands[0], operands[1:])
    number = op.properties.get("value", op.properties.get("predicate"))
    constant = number.value.data if isinstance(number, IntegerAttr) else None
    if op.name == "arith.constant" and constant is not None:
        return bool(constant) if op.results[0].type == i1 else constant
    if op.name == "arith.cmpi" and constant is not None and constant < len(_TRUE_ON_SIGN):
        left, right = operands
        return (left > right) - (left < right) in _TRUE_ON_SIGN[constant]
    if op.name == "arith.select":
        return operands[1] if operands[0] else operands[2]
    if op.name not in _OPERATIONS:
        raise PBPError(f"this '{op.name}' cannot be evaluated in a procedure", op)
    try:
        return _OPERATIONS[op.name](*operands)
    except ZeroDivisionError:
        raise PBPError("division by zero", op) from None


def _at_positions(op: PositionsOp, qubits: tuple[int, ...], computed: list[int]) -> Any:
    indices = {k - 1 if k >= 0 else len(qubits) + k for k in op.written.get_values()}
    indices.update(k - 1 for k in computed)
    in_range = all(0 <= index < len(qubits) for index in indices)
    if isinstance(op, QubitOp):
        return qubits[indices.pop()] if in_range else None
    if not in_range:
        if isinstance(op, RemoveOp) and op.strict is not None:
            raise PBPError("removal out of range", op)
        return ()
    for index in sorted(indices, reverse=True):
        qubits = qubits[:index] + qubits[index + 1 :]
    return qubits
