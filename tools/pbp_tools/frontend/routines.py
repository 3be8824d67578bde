"""Turns statements into ops."""

from __future__ import annotations

from collections.abc import Sequence

from xdsl.dialects import scf
from xdsl.ir import Attribute, Block, Region, SSAValue

from pbp_dialect import pbp
from pbp_dialect.errors import Note, counted
from pbp_dialect.gates import TARGETS
from pbp_dialect.pbp.requirements import GAP
from pbp_dialect.pbp.sets import INDEX, SET
from pbp_dialect.pbp.statements import OTHERS
from pbp_tools.frontend import tree
from pbp_tools.frontend.scopes import Integer
from pbp_tools.frontend.shapes import ungrouped
from pbp_tools.frontend.values import ValueBuilder


class RoutineBuilder(ValueBuilder):
    def body(self, procedure: tree.Procedure, types: Sequence[Attribute]) -> Region:
        """`types` are those of the values in its square brackets."""
        names = [*procedure.values, *procedure.sets]
        self.parameters = Block(arg_types=[*types, *[SET] * len(procedure.sets)])
        return Region(self._filled(self.parameters, names, procedure.body))

    def _filled(
        self, block: Block, names: Sequence[tree.Name], statements: list[tree.Statement]
    ) -> Block:
        """`names` are for the arguments of `block`."""
        with self.inside(block):
            self.declare(names, block.args)
            for statement in statements:
                self._statement(statement)
        return block

    def _statement(self, statement: tree.Statement) -> None:
        match statement:
            case tree.Gate():
                self._gate(statement)
            case tree.Xor(at, target, word):
                self.emit(pbp.XorOp(self.set(target), self.integer(word)), at)
            case tree.Require():
                self._require(statement)
            case tree.Call():
                self._call(statement)
            case tree.If(at, condition, arms):
                value, blocks = self.condition(condition), list[Block]()
                for arm in arms:
                    blocks.append(self._filled(Block(), [], arm))
                    blocks[-1].add_op(scf.YieldOp())
                self.emit(scf.IfOp(value, [], Region(blocks[0]), Region(blocks[1:])), at)
            case tree.Qcase():
                self._qcase(statement)
            case tree.QcaseAs(at, controls, variable, body):
                source = self.set(controls)
                block = self._filled(Block(arg_types=[INDEX]), [variable], body)
                self.emit(pbp.QcaseAsOp(source, Region(block)), at)
            case tree.Let(name, value):
                mark = "@" * isinstance(ungrouped(value), tree.Closure)
                self.declare([name._replace(text=mark + name.text)], [self.value(value)])
            case tree.For():
                self._for(statement)
            case tree.Within(at, scratch, compute, action):
                names, sizes = [name for name, _ in scratch], [self.integer(k) for _, k in scratch]
                first = self._filled(Block(arg_types=[SET] * len(names)), names, compute)
                second = self._filled(Block(arg_types=[SET] * len(names)), names, action)
                self.emit(pbp.ConjugateOp(sizes, Region(first), Region(second)), at)

    def _call(self, call: tree.Call) -> None:
        at, callee, sets, inverse = call
        if f"@{callee.name}" in self.variables:
            self.emit(pbp.InvokeOp(self.closure(callee), list(map(self.set, sets)), inverse), at)
            return
        symbol = self.unit.procedure(tree.Name(at, callee.name))
        arguments = list(map(self.argument, callee.values)), list(map(self.set, sets))
        self.emit(pbp.CallOp(symbol, *arguments, inverse), at)

    def _require(self, requirement: tree.Require) -> None:
        at, condition, message, numbers = requirement
        if (gaps := message.count(GAP)) != len(numbers):
            self.fail(f"the message needs {counted(gaps, 'number')}, one for each {GAP}", at)
        holds = self.condition(condition)
        # The numbers are computed only where they are shown.
        with self.inside(unmet := Block()):
            self.emit(pbp.RequireOp(holds, message, list(map(self.data, numbers))), at)
        if unmet.first_op is unmet.last_op:
            self.block.add_ops([unmet.detach_op(op) for op in unmet.ops])
        else:
            unmet.add_op(scf.YieldOp())
            self.emit(scf.IfOp(holds, [], Region(Block([scf.YieldOp()])), Region(unmet)), at)

    def _loop(self, start: Integer, stop: Integer, step: Integer, body: Block, at: int) -> None:
        body.add_op(scf.YieldOp())
        bounds = self.emitted(start, at), self.emitted(stop, at), self.emitted(step, at)
        self.emit(scf.ForOp(*bounds, [], body), at)

    def _for(self, loop: tree.For) -> None:
        (at, variable, first, last, step), body = loop.rounds, Block(arg_types=[INDEX])
        if last is not None and (step is None or self._is_positive(step)):
            start, end, stride = self.bounds(first, last, step)
            self._filled(body, [variable], loop.body)
            self._loop(start, self.operation("+", end, 1, at), stride, body, at)
            return
        # `scf.for` only counts upwards, so it counts the rounds.
        count, declare = self.rounds(loop.rounds)
        with self.inside(body):
            declare(body.args[0])
            for statement in loop.body:
                self._statement(statement)
        self._loop(0, count, 1, body, at)

    def _is_positive(self, step: tree.Expression) -> bool:
        """Whether that is known before the program is specialised."""
        with self.inside(Block()):
            value = self.folded(step)
            self.block.erase(safe_erase=False)
        return isinstance(value, int) and value > 0

    def _qcase(self, qcase: tree.Qcase) -> None:
        controls: list[SSAValue] = []
        for group in qcase.controls:
            if (qubits := self.qubits(group)) is None:
                self.set(group)
                note = Note("to branch on the value of a set, write: qcase s as i { ... }")
                self.fail("expected qubits, as in q[1,2]", group.at, [note])
            controls += qubits
        seen: set[str] = set()
        arms: dict[str, Block] = {}
        for labels, statements in qcase.arms:
            for at, label in labels:
                if label != OTHERS and len(label) != len(controls):
                    bits = counted(len(controls), "bit")
                    self.fail(f"the label needs {bits}, one for each control", at)
                if label in seen:
                    self.fail(f"the label {label} is repeated", at)
                seen.add(label)
            arms[",".join(label.text for label in labels)] = self._filled(Block(), [], statements)
        if OTHERS not in arms or arms[OTHERS].is_empty:
            arms = {labels: arm for labels, arm in arms.items() if not arm.is_empty}
        self.emit(pbp.QcaseOp(controls, list(arms), list(map(Region, arms.values()))), qcase.at)

    def _gate(self, gate: tree.Gate) -> None:
        qubits: list[SSAValue] = []
        for operand in gate.qubits:
            found = self.qubits(operand)
            if found is None and len(gate.qubits) == 1:
                self._gate_on_each(gate, self.set(operand))
                return
            if found is None:
                self.set(operand)
                self.fail("expected a qubit, as in q[1], found a set", operand.at)
            if len(found) > 1:
                message = "expected one qubit; only the controls of a qcase can list positions"
                self.fail(message, operand.at)
            qubits += found
        self.emit(self._gate_op(gate, qubits), gate.at)

    def _gate_on_each(self, gate: tree.Gate, source: SSAValue) -> None:
        at = gate.at
        stop = self.operation("+", self.emit(pbp.SizeOp(source), at).result, 1, at)
        with self.inside(body := Block(arg_types=[INDEX])):
            qubit = self.emit(pbp.QubitOp(source, [body.args[0]]), at).result
            self.emit(self._gate_op(gate, [qubit]), at)
        self._loop(1, stop, 1, body, at)

    def _gate_op(self, gate: tree.Gate, qubits: list[SSAValue]) -> pbp.GateOp:
        states = "1" * (len(qubits) - TARGETS[gate.kind])
        if isinstance(gate.parameter, tree.Angle):
            return pbp.GateOp(gate.kind, qubits, states, *self.angle(gate.parameter))
        return pbp.GateOp(gate.kind, qubits, states, gate.parameter)
