"""Resolves the conditions, positions and angles of one procedure at given sizes and integers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect import limits, runs
from pbp_dialect.analysis import classical, selections
from pbp_dialect.analysis.bit_loops import BitLoop, flips
from pbp_dialect.analysis.bodies import (
    Body,
    Step,
    Values,
    branched,
    decision_tree,
    narrowed,
    ops_in,
)
from pbp_dialect.analysis.closures import Argument, Closures
from pbp_dialect.analysis.loops import Loops, LoopShape
from pbp_dialect.analysis.resolved import (
    Applied,
    Branched,
    Called,
    Conjugated,
    Flipped,
    Key,
    Looped,
    Resolved,
)
from pbp_dialect.analysis.tables import Tables, Value
from pbp_dialect.angles import AngleError, variable
from pbp_dialect.errors import PBPError, WorkError, locate
from pbp_dialect.gates import Gate, Kind
from pbp_dialect.pbp import (
    CallOp,
    ConjugateOp,
    GateOp,
    InvokeOp,
    QcaseAsOp,
    QcaseOp,
    ReadOp,
    RequireOp,
    TabulateOp,
    XorOp,
    YieldOp,
)
from pbp_dialect.pbp.definitions import Definition
from pbp_dialect.pbp.program import ProcOp, Routine
from pbp_dialect.qgate import GateAttr

__all__ = ["Applied", "Branched", "Called", "Environment", "Evaluator", "Key", "Resolved"]

_BITS_PER_OP = 256
"""So much of a word takes about the time and memory of one op."""
_WIRES = 0
"""The slot for the number of wires so far, scratch included."""
_NOT = GateAttr(Gate(Kind.X))


class Environment:
    """What the evaluators of one program share: its constants, and the work done so far."""

    def __init__(
        self,
        definitions: Iterable[Definition] = (),
        zero_based: bool = False,
        procedures: Mapping[str, ProcOp] | None = None,
    ) -> None:
        self.procedures = procedures or {}
        self.tables, self.closures = Tables(), Closures(self.procedures)
        self.constants: dict[str, Value] = {}
        self.loops: Loops | None = None
        """If it is set, long loops are put off as `Looped`, and counted in `put_off`."""
        self.keeps_words = False
        """Whether `^=` is one `Flipped`, and not a gate for each bit."""
        self.ops = self.put_off = 0
        for definition in definitions:
            value = Evaluator(definition, zero_based, self).value_of(definition.value)
            self.constants[definition.sym_name.data] = value

    def spend(self, ops: int, at: Operation) -> None:
        self.ops += ops
        if self.ops > limits.UNFOLDED_OPS:
            limit = f"{limits.UNFOLDED_OPS:,} operations"
            raise WorkError(f"at this size the program is past the limit of {limit}", at)


class Evaluator:
    """A procedure translated once into closures, since it is evaluated once for each instance."""

    def __init__(
        self,
        routine: Routine | Definition,
        zero_based: bool,
        environment: Environment | None = None,
    ) -> None:
        self._zero_based = _counts_from_zero(routine, zero_based)
        self._environment = environment or Environment()
        self._slots: dict[SSAValue, int] = {}
        self._constants: Values = [0]
        self.ops = 0
        self._slots_of(routine.body.block.args)
        self._body = self._block(routine.body.block)

    def resolve(self, integers: Sequence[Argument], sizes: Sequence[int]) -> list[Resolved]:
        values: Values = [0, *integers]
        start = 0
        for size in sizes:
            values.append((size, ((start, start + size),) if size else ()))
            start += size
        values[_WIRES] = start
        values += self._constants[len(values) :]
        return self._body.resolve(values)

    def value_of(self, value: SSAValue) -> Value:
        values = list(self._constants)
        self._body.resolve(values)
        return values[self._slots[value]]

    def _slot(self, value: SSAValue) -> int:
        if value not in self._slots:
            self._slots[value] = len(self._constants)
            self._constants.append(None)
        return self._slots[value]

    def _slots_of(self, values: Sequence[SSAValue]) -> list[int]:
        return [self._slot(value) for value in values]

    def _block(self, block: Block) -> Body:
        before = self.ops
        steps = [step for op in block.ops if (step := self._step(op))]
        self.ops += len(steps)
        return Body(steps, self.ops - before)

    def _step(self, op: Operation) -> Step | None:
        match op:
            case GateOp():
                return self._gate(op)
            case QcaseOp():
                return self._qcase(op)
            case QcaseAsOp():
                return self._qcase_as(op)
            case ConjugateOp():
                return self._conjugate(op)
            case CallOp():
                return self._call(op)
            case InvokeOp():
                return self._invoke(op)
            case XorOp():
                return self._xor(op)
            case RequireOp():
                return self._require(op)
            case TabulateOp():
                return self._tabulate(op)
            case YieldOp():
                return None
            case Operation(name="scf.if"):
                return self._if(op)
            case Operation(name="scf.for"):
                return self._for(op)
            case Operation(name="scf.yield"):
                return self._yield(op)
            case _:
                return self._classical(op)

    def _classical(self, op: Operation) -> Step | None:
        tables = self._environment.tables
        closures = self._environment.closures
        if function := selections.function_of(op, self._zero_based) or closures.function_of(op):
            return self._function(op, function)
        if isinstance(op, ReadOp):
            constant = self._environment.constants[op.symbol]
        elif (constant := classical.constant_of(op, tables)) is None:
            return self._function(op, classical.function_of(op, tables, self._zero_based))
        self._constants[self._slot(op.results[0])] = constant
        return None

    def _function(self, op: Operation, function: Callable[..., object]) -> Step:
        operands, result = self._slots_of(op.operands), self._slot(op.results[0])
        first, second, *_ = *operands, _WIRES, _WIRES

        def unary(values: Values, _: list[Resolved]) -> None:
            values[result] = function(values[first])

        def binary(values: Values, _: list[Resolved]) -> None:
            values[result] = function(values[first], values[second])

        def general(values: Values, _: list[Resolved]) -> None:
            values[result] = function(*[values[slot] for slot in operands])

        return {1: unary, 2: binary}.get(len(operands), general)

    def _if(self, op: Operation) -> Step:
        """The paper's rule for `if`: only the statements of the branch that is taken remain."""
        condition = self._slot(op.operands[0])
        if len(op.regions[1].blocks) > 1 or (op.results and not op.regions[1].blocks):
            raise PBPError("this 'scf.if' needs one block after 'else'", op)
        then, otherwise = (
            [step for block in region.blocks for step in self._block(block).steps]
            for region in op.regions
        )

        def step(values: Values, resolved: list[Resolved]) -> None:
            for inner in then if values[condition] else otherwise:
                inner(values, resolved)

        return step

    def _for(self, op: Operation) -> Step:
        """Carried values live in the slots of the results, where `scf.yield` puts them."""
        start, stop, stride, *initial = self._slots_of(op.operands)
        counter, *arguments = self._slots_of(op.regions[0].block.args)
        results, body = self._slots_of(op.results), self._block(op.regions[0].block)
        begin = list(zip(results, initial, strict=True))
        carry = list(zip(arguments, results, strict=True))
        environment, shape = self._environment, LoopShape.of(op)
        bit_loop = BitLoop.of(op) if environment.keeps_words else None
        at_once = bit_loop and self._bit_loop(bit_loop, counter)

        def put_off(values: Values, first: int, step: int, rounds: int) -> Looped:
            def round(index: int) -> list[Resolved]:
                if environment.loops is not Loops.UNROLL:
                    environment.spend(body.ops + 1, op)
                values[counter] = first + index * step
                return body.resolve(values)

            environment.put_off += 1
            return Looped(op, rounds, round, shape.has_equal_rounds)

        def step(values: Values, resolved: list[Resolved]) -> None:
            if values[stride] < 1:
                raise PBPError("the step of an 'scf.for' must be positive", op)
            numbers = range(values[start], values[stop], values[stride])
            rounds = max(0, -((numbers.start - numbers.stop) // numbers.step))
            if at_once and 1 < rounds <= limits.QUBITS and at_once(values, numbers, resolved):
                return
            ops, loops = rounds * (body.ops + 1), environment.loops
            waits = loops and rounds > 1 and not results and shape.is_put_off(ops, loops)
            if rounds > limits.ITERATIONS and not (waits and shape.takes_few_rounds(loops)):
                limit = f"the limit of {limits.ITERATIONS:,} rounds"
                raise WorkError(f"this loop is past {limit}", op)
            if not waits or loops is Loops.UNROLL:
                environment.spend(ops, op)
            if waits:
                resolved.append(put_off(list(values), numbers.start, numbers.step, rounds))
                return
            for target, source in begin:
                values[target] = values[source]
            for values[counter] in numbers:
                for target, source in carry:
                    values[target] = values[source]
                for inner in body.steps:
                    inner(values, resolved)

        return step

    def _bit_loop(
        self, loop: BitLoop, counter: int
    ) -> Callable[[Values, range, list[Resolved]], bool]:
        """Resolves all rounds as one word, or else tells that they must be taken in turn."""
        steps = [step for op in loop.expressions if (step := self._step(op))]
        slots = self._slots_of([loop.word, loop.qubits, loop.place, loop.position])

        def at_once(values: Values, numbers: range, resolved: list[Resolved]) -> bool:
            ends: list[Values] = []
            try:
                for values[counter] in numbers[0], numbers[-1]:
                    for step in steps:
                        step(values, resolved)
                    ends.append([values[slot] for slot in slots])
            except PBPError:
                return False
            (word, _), ((size, wires), _), places, positions = zip(*ends, strict=True)
            found = flips(~word if loop.flips_zeros else word, places, positions, len(numbers))
            if found is None or min(positions) < 1 or max(positions) > size:
                return False
            self._environment.spend(2 * len(steps) + len(numbers) // _BITS_PER_OP, loop.gate)
            if found[1]:
                resolved.append(Flipped(loop.gate, runs.select(wires, found[:1]), found[1]))
            return True

        return at_once

    def _tabulate(self, op: TabulateOp) -> Step:
        count, counter, result = self._slots_of([op.count, *op.body.block.args, op.result])
        body, entry = self._block(op.body.block), self._slot(op.entry)
        table_of = classical.function_of(op, self._environment.tables, self._zero_based)

        def step(values: Values, _: list[Resolved]) -> None:
            if values[count] > limits.ITERATIONS:
                limit = f"the limit of {limits.ITERATIONS:,} entries"
                raise PBPError(f"this comprehension is past {limit}", op)
            numbers, entries = range(values[count]), list[Value]()
            self._environment.spend(len(numbers) * (body.ops + 1), op)
            for values[counter] in numbers:
                body.resolve(values)
                entries.append(values[entry])
            values[result] = table_of(*entries)

        return step

    def _yield(self, op: Operation) -> Step | None:
        parent = op.parent_op()
        if parent is None or op.operand_types != parent.result_types:
            raise PBPError("'scf.yield' must give the results of its 'scf.if'", op)
        moves = list(zip(self._slots_of(op.operands), self._slots_of(parent.results), strict=True))

        def step(values: Values, _: list[Resolved]) -> None:
            for source, result in moves:
                values[result] = values[source]

        return step if moves else None

    def _wires(self, qubits: Sequence[SSAValue]) -> Callable[[Values], tuple[int, ...]]:
        slots = self._slots_of(qubits)

        def wires(values: Values) -> tuple[int, ...]:
            found = tuple([values[slot] for slot in slots])
            for wire in found:
                if type(wire) is selections.Missing:
                    raise selections.out_of_range(*wire, self._zero_based)
            return found

        return wires

    def _gate(self, op: GateOp) -> Step:
        wires, states = self._wires(op.qubits), op.states.data
        arguments = self._slots_of(op.arguments)
        names = [value.name_hint or variable(i) for i, value in enumerate(op.arguments)]

        @lru_cache(maxsize=4096)
        def gate(*numbers: Value) -> GateAttr:
            try:
                return GateAttr(op.gate_at(*map(classical.as_number, numbers)))
            except AngleError as error:
                known = [f"{n} = {str(x)[:40]}" for n, x in zip(names, numbers, strict=True)]
                raise PBPError(f"{error}{', at ' * bool(known)}{', '.join(known)}", op) from None

        def step(values: Values, resolved: list[Resolved]) -> None:
            found = gate(*[values[slot] for slot in arguments]) if arguments else gate()
            resolved.append(Applied(op, found, states, wires(values)))

        return step

    def _xor(self, op: XorOp) -> Step:
        target, word = self._slots_of(op.operands)

        def step(values: Values, resolved: list[Resolved]) -> None:
            size, wires = values[target]
            ones = values[word] & (1 << size) - 1
            if ones and self._environment.keeps_words:
                self._environment.spend(size // _BITS_PER_OP, op)
                resolved.append(Flipped(op, wires, int(f"{ones:0{size}b}"[::-1], 2)))
                return
            self._environment.spend(ones.bit_count(), op)
            for index, digit in enumerate(f"{ones:b}", size - ones.bit_length()):
                if digit == "1":
                    resolved.append(Applied(op, _NOT, "", (runs.nth(wires, index),)))

        return step

    def _require(self, op: RequireOp) -> Step:
        condition, *numbers = self._slots_of(op.operands)

        def step(values: Values, _: list[Resolved]) -> None:
            if not values[condition]:
                raise op.unmet([values[slot] for slot in numbers])

        return step

    def _qcase(self, op: QcaseOp) -> Step:
        wires, bodies = self._wires(op.controls), [(ls, self._block(arm)) for ls, arm in op.cases()]
        written = {label: body for labels, body in bodies for label in labels}
        others = next((body for labels, body in bodies if not labels and body.steps), None)
        if others is not None and len(op.controls) > limits.DEFAULT_ARM_CONTROLS:
            limit = f"{limits.DEFAULT_ARM_CONTROLS} controls"
            raise PBPError(f"a qcase with the arm '_' is past the limit of {limit}", op)
        tree = decision_tree(written, others, len(op.controls))
        copies = max(0, ops_in(tree) - sum(body.ops for _, body in bodies))

        def step(values: Values, resolved: list[Resolved]) -> None:
            if copies:
                self._environment.spend(copies, op)
            resolved.append(branched(op, tree, wires(values), values))

        return step

    def _qcase_as(self, op: QcaseAsOp) -> Step:
        controls, counter = self._slot(op.controls), self._slot(op.body.block.args[0])
        body = self._block(op.body.block)

        def step(values: Values, resolved: list[Resolved]) -> None:
            size, wires = values[controls]
            if size > limits.ENUMERATED_QUBITS:
                limit = f"the limit of {limits.ENUMERATED_QUBITS} qubits"
                raise PBPError(f"this 'qcase ... as' reads {size:,} qubits, past {limit}", op)
            self._environment.spend(body.ops + 1 << size, op)
            arms: list[tuple[str, list[Resolved]]] = []
            for values[counter] in range(1 << size):
                if arm := body.resolve(values):
                    arms.append((format(values[counter], f"0{size}b"), arm))
            if size:
                resolved.append(narrowed(Branched(op, tuple(runs.wires(wires)), arms)))
            elif arms:
                resolved += arms[0][1]

        return step

    def _conjugate(self, op: ConjugateOp) -> Step:
        arguments = [self._slots_of(region.block.args) for region in op.regions]
        scratch = list(zip(self._slots_of(op.sizes), *arguments, strict=True))
        compute, action = self._block(op.compute.block), self._block(op.action.block)

        def step(values: Values, resolved: list[Resolved]) -> None:
            first = stop = values[_WIRES]
            for size, in_compute, in_action in scratch:
                start, stop = stop, stop + values[size]
                if stop < start:
                    raise PBPError(f"a set of scratch cannot have {values[size]} qubits", op)
                values[in_compute] = values[in_action] = values[size], runs.joined([(start, stop)])
            if stop > limits.QUBITS:
                raise PBPError(f"the scratch is past the limit of {limits.QUBITS:,} qubits", op)
            values[_WIRES] = stop
            halves = compute.resolve(values), action.resolve(values)
            values[_WIRES] = first
            resolved.append(Conjugated(op, stop - first, *halves))

        return step

    def _call(self, op: CallOp) -> Step:
        name, integers, enter = op.callee_name, self._slots_of(op.integers), self._entering(op)

        def step(values: Values, resolved: list[Resolved]) -> None:
            resolved.append(enter(name, tuple([values[slot] for slot in integers]), values))

        return step

    def _invoke(self, op: InvokeOp) -> Step:
        """It resolves as a call by name does, so the two share their instance."""
        procedure, sets, enter = self._slot(op.procedure), len(op.sets), self._entering(op)

        def step(values: Values, resolved: list[Resolved]) -> None:
            closure = values[procedure]
            self._environment.closures.check_call(op, closure, sets)
            resolved.append(enter(closure.name, closure.values, values))

        return step

    def _entering(
        self, op: CallOp | InvokeOp
    ) -> Callable[[str, tuple[Argument, ...], Values], Called]:
        sets, inverse = self._slots_of(op.sets), op.inverse is not None
        procedures = self._environment.procedures

        def enter(name: str, arguments: tuple[Argument, ...], values: Values) -> Called:
            sizes = tuple([values[slot][0] for slot in sets])
            if 0 in sizes and not (name in procedures and procedures[name].runs_on(sizes)):
                return Called(op, None, ())
            wires = values[sets[0]][1]
            if len(sets) > 1:
                wires = runs.joined([run for slot in sets for run in values[slot][1]])
                if runs.has_repeats(wires):
                    raise PBPError("the sets of this call share a qubit", op)
            return Called(op, Key(name, arguments, sizes, inverse), wires)

        return enter


def _counts_from_zero(routine: Operation, program_does: bool) -> bool:
    """A used file may count in another way than the program."""
    own, outer = locate(routine), locate(routine.parent_op())
    if own is None or outer is None or own.file == outer.file:
        return program_does
    return {".foq": True, ".pbp": False}.get(own.file[-4:].lower(), program_does)
