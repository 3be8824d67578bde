"""
A reference interpreter of the paper's big-step semantics, on sparse states.

It reads the source ops directly and shares no logic with the lowering, which is tested against it.
So it does not know the rules that keep scratch clean: it looks at the scratch afterwards.
"""

from __future__ import annotations

from collections.abc import Generator, Hashable, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeAlias

from xdsl.ir import Block, Operation

from pbp_dialect import limits
from pbp_dialect.analysis.call_graph import CallGraph
from pbp_dialect.angles import AngleError
from pbp_dialect.denotation import number
from pbp_dialect.errors import PBPError, locate
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.pbp import (
    CallOp,
    GateOp,
    InvokeOp,
    ProgramOp,
    QcaseAsOp,
    QcaseOp,
    XorOp,
)
from pbp_dialect.pbp.requirements import is_in_main_file
from pbp_dialect.products import Product
from pbp_dialect.reading import Callee, Reader, Values, callee_of, flipped, ids
from pbp_dialect.states import Action, SimulationLimitError, State, action_of, check_qubits

_State: TypeAlias = Product | None
"""None in the run that only checks the program."""
_Result: TypeAlias = tuple[_State, int]
"""The state after a statement, and its Time."""
_Run: TypeAlias = Generator["_Run", _Result, _Result]
"""A statement in progress. It yields the body of each call, so that Python does not recurse."""

_AMPLITUDES_PER_STEP = 8
_NOT = action_of(Gate(Kind.X))


class _Place(NamedTuple):
    """Where a statement runs."""

    instance: Hashable
    controls: frozenset[int]
    qubits: int
    """The inputs, and the scratch that is in use."""
    backwards: bool
    caller: Operation | None = None
    """The innermost call in the user's own file."""


class Interpreter(Reader):
    """Runs one program at fixed register sizes."""

    def __init__(self, program: ProgramOp, sizes: Sequence[int]) -> None:
        CallGraph(program).check_termination()
        check_qubits(sum(sizes), program)
        super().__init__(program)
        self._bodies = {name: proc.body.block for name, proc in self._procedures.items()}
        self._own_calls = {
            id(op)
            for op in program.walk()
            if isinstance(op, CallOp | InvokeOp) and is_in_main_file(op)
        }
        self._qubits = sum(sizes)
        self._registers = [tuple(range(*ends)) for ends in pairwise(accumulate(sizes, initial=0))]
        self._times: dict[Hashable, int] = {}
        self._actions: dict[Hashable, Action] = {}
        self.spread = 1
        """The most terms that any run has held for each term of its input, up to a limit."""
        self._input_terms = 1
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
        values: Values = dict(zip(ids(main.args), self._registers, strict=True))
        deepest = limits.NESTED_CALLS + len(self._bodies) * (self._qubits + 1)
        self.steps = 0
        stack = [self._block(main, values, state, _Place(None, frozenset(), self._qubits, False))]
        result: Any = None
        while stack:
            if len(stack) > deepest + 1:
                raise PBPError("endless recursion, or too deep", self._at)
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

    def _block(self, block: Block, values: Values, state: _State, place: _Place) -> _Run:
        time = 0
        for op, given, split, seen in self._in_order(block, values, place.backwards, place.caller):
            self._step(op)
            if type(op) is GateOp:
                self._gate(op, given[:split], given[split:], state, place)
                continue
            if type(op) is XorOp:
                self._xor(op, given[0], given[1], state, place)
                continue
            if type(op) is CallOp or type(op) is InvokeOp:
                state, spent = yield from self._call(op, *callee_of(op, given, split), state, place)
            elif type(op) is QcaseOp:
                state, spent = yield from self._qcase(op, given, seen, state, place)
            elif type(op) is QcaseAsOp:
                state, spent = yield from self._qcase_as(op, given[0], seen, state, place)
            else:
                state, spent = yield from self._within(op, given, seen, state, place)
            time += spent
        return state, time

    def _gate(
        self, op: GateOp, qubits: list[int], numbers: list[Any], state: _State, place: _Place
    ) -> None:
        _check_access(op, qubits, place)
        key = (id(op), place.backwards, *numbers)
        if key not in self._actions:
            try:
                gate = op.gate_at(*map(number, numbers))
            except AngleError as error:
                raise PBPError(str(error), op) from None
            if gate.kind is Kind.OPAQUE:
                if place.backwards:
                    raise PBPError("an opaque gate has no inverse", op)
                if state is None:
                    return
                raise PBPError(f"{gate.no_matrix()}, so the program cannot be run", op)
            action = action_of(gate)
            if action is not None and place.backwards:
                a, b, c, d = (entry.conjugate() for entry in action)
                action = a, c, b, d
            self._actions[key] = action
        if state is not None:
            action = self._actions[key]
            state.apply(action, op.states.data, qubits)
            self._account(state, has_mixed=bool(action and action[0] and action[1]))

    def _xor(self, op: XorOp, qubits: list[int], word: int, state: _State, place: _Place) -> None:
        ones = flipped(qubits, word)
        _check_access(op, ones, place)
        if state is not None:
            for qubit in ones:
                state.apply(_NOT, "", [qubit])
            self._account(state, has_mixed=False)

    def _qcase(
        self, op: QcaseOp, qubits: list[int], values: Values, state: _State, place: _Place
    ) -> _Run:
        _check_access(op, qubits, place)
        inner, time = place._replace(controls=place.controls.union(qubits)), 0
        arms = self._arms(op)
        if state is None:
            for arm in dict.fromkeys(arm for arm in arms.values() if arm.ops):
                self.arms.add((place.instance, arm))
                time = max(time, (yield from self._block(arm, values, None, inner))[1])
            return None, time
        # The run on no state has checked every arm and found its Time.
        entangled, parts = state.entangled_with(qubits), list[Product]()
        for label, part in state.split(qubits).items():
            if (arm := arms.get(label, arms.get("_"))) is not None and arm.ops:
                self.reached.add((place.instance, arm))
                part = (yield from self._block(arm, values, part, inner))[0] or part
            parts.append(part)
        return self._joined(op, parts, entangled), time

    def _qcase_as(
        self, op: QcaseAsOp, qubits: Sequence[int], values: Values, state: _State, place: _Place
    ) -> _Run:
        _check_access(op, qubits, place)
        body = op.body.block
        inner, time = place._replace(controls=place.controls.union(qubits)), 0
        if len(qubits) > limits.ENUMERATED_QUBITS:
            raise PBPError("this 'qcase ... as' is past its limit", op)
        if state is None:
            for values[id(body.args[0])] in range(2 ** len(qubits)):
                self._step(op)
                time = max(time, (yield from self._block(body, values, None, inner))[1])
            return None, time
        entangled, parts = state.entangled_with(qubits), list[Product]()
        for label, part in state.split(qubits).items():
            values[id(body.args[0])] = int(label or "0", 2)
            parts.append((yield from self._block(body, values, part, inner))[0] or part)
        return self._joined(op, parts, entangled), time

    def _joined(self, op: Operation, parts: list[Product], entangled: int) -> Product:
        self._at = op
        state = Product.sum(parts, entangled)
        self._account(state, has_mixed=len(parts) > 1)
        return state

    def _account(self, state: Product, has_mixed: bool) -> None:
        steps, state.updates = divmod(state.updates, _AMPLITUDES_PER_STEP)
        self.steps += steps
        if has_mixed and self.spread <= limits.AMPLITUDES:
            self.spread = max(self.spread, state.terms // self._input_terms)

    def _within(
        self, op: Operation, sizes: list[int], values: Values, state: _State, place: _Place
    ) -> _Run:
        ends = list(accumulate(sizes, initial=place.qubits))
        if min(sizes, default=0) < 0 or ends[-1] > limits.QUBITS:
            raise PBPError("the size of this scratch is negative, or past the limit", op)
        sets = [tuple(range(*pair)) for pair in pairwise(ends)]
        (compute, action), time = (region.block for region in op.regions), 0
        for block, backwards in ((compute, False), (action, place.backwards), (compute, True)):
            values.update(zip(ids(block.args), sets, strict=True))
            inner = place._replace(qubits=ends[-1], backwards=backwards)
            state, spent = yield from self._block(block, values, state, inner)
            time += spent
        if state is not None:
            [(label, state), *others] = state.split(range(ends[0], ends[-1])).items()
            if others or "1" in label:
                raise PBPError("the scratch qubits of this 'within' end dirty", op)
        return state, time

    def _call(
        self,
        op: CallOp | InvokeOp,
        callee: Callee,
        sets: list[tuple[int, ...]],
        state: _State,
        place: _Place,
    ) -> _Run:
        name, data = callee
        if not all(sets) and not self._procedures[name].runs_on(list(map(len, sets))):
            return state, 1
        passed = sum(sets, ())
        if len(sets) > 1 and len(set(passed)) < len(passed):
            raise PBPError("the sets of this call share a qubit", op)
        controls = place.controls.intersection(passed)
        backwards = place.backwards != (op.inverse is not None)
        instance = (name, tuple(data), tuple(map(len, sets)))
        situation = (instance, frozenset(map(passed.index, controls)), backwards)
        if state or situation not in self._times:
            body = self._bodies[name]
            own: Values = dict(zip(ids(body.args), data + sets, strict=True))
            caller = op if id(op) in self._own_calls else place.caller
            inner = _Place(instance, controls, place.qubits, backwards, caller)
            state, time = yield self._block(body, own, state, inner)
            self._times.setdefault(situation, time)
        return state, self._times[situation] + 1


def _check_access(op: Operation, qubits: Sequence[Any], place: _Place) -> None:
    if None in qubits:
        raise PBPError("qubit out of range", op)
    if len(set(qubits) - place.controls) < len(qubits):
        raise PBPError("a control is used in its own branch", op)
