"""Puts each distinct block through the stages once, and calls it wherever it is needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias, cast

from xdsl.dialects.builtin import BoolAttr, IntAttr, LocationAttr, StringAttr
from xdsl.ir import Attribute, Operation, SSAValue
from xdsl.irdl import irdl_op_definition, prop_def
from xdsl.passes import ModulePass
from xdsl.rewriter import Rewriter

from pbp_dialect import runs
from pbp_dialect.errors import PBPError, counted
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import BranchOp, EnterOp, InstanceOp, RepeatOp, SpecializedOp
from pbp_dialect.pbp.compound import CompoundStatement
from pbp_dialect.pbp.instances import RunsAttr, only_statement
from pbp_dialect.pbp.jobs import MergingOp
from pbp_dialect.pbp.usage import Usages, as_runs
from pbp_dialect.qgate import CallOp, CircuitOp, CompoundOp, Controls
from pbp_dialect.qgate.origin import CallOrigin, place_of
from pbp_dialect.qgate.shortcuts import (
    initialize,
    new_region,
    operands_of,
    ops_of,
    set_ops,
    splice,
    taken,
)
from pbp_dialect.runs import Runs
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.lifetimes import alive_after, growth
from pbp_passes.blocks.copies import copy_of, copy_of_instance, repeats_in
from pbp_passes.blocks.inline import check_is_exact
from pbp_passes.blocks.outline import is_made_up, kept_call, rounds_in
from pbp_passes.budget import BudgetError
from pbp_passes.costs.prices import rotation_price
from pbp_passes.options import Options
from pbp_passes.rewriting import mirrored, new_flag, within
from pbp_passes.size import check_size
from pbp_passes.stage import applied

Stages: TypeAlias = Callable[[Options], Sequence[ModulePass]]

_WEIGHT_FOR_A_WIRE = 16
_WORTH_GROUPING = 0.005, 0.005, 0.2
"""The part of a round that must cancel: of its T gates and rotations, controls, or all gates."""


class Variant(NamedTuple):
    """A measurement cannot be mirrored, nor a lowered block controlled, so each is a block."""

    instance: str
    is_controlled: bool = False
    is_inverse: bool = False

    def __str__(self) -> str:
        return self.instance + "/ctrl" * self.is_controlled + "/inv" * self.is_inverse


@irdl_op_definition
class _VariantCall(CompoundOp):
    """A call while merging runs, when it may still be mirrored. It never leaves this module."""

    name = "qgate.variant_call"

    instance = prop_def(StringAttr)
    is_controlled = prop_def(BoolAttr)
    is_inverse = prop_def(BoolAttr)
    reads = prop_def(IntAttr)
    times = prop_def(IntAttr)

    def __init__(
        self, variant: Variant, qubits: Sequence[SSAValue], reads: int, times: int, at: LocationAttr
    ) -> None:
        properties: dict[str, Attribute] = {
            "instance": StringAttr(variant.instance),
            "is_controlled": BoolAttr.from_bool(variant.is_controlled),
            "is_inverse": BoolAttr.from_bool(variant.is_inverse),
            "reads": IntAttr(reads),
            "times": IntAttr(times),
        }
        initialize(self, qubits, properties, at)

    @property
    def variant(self) -> Variant:
        return Variant(self.instance.data, bool(self.is_controlled), bool(self.is_inverse))

    @property
    def kept(self) -> int:
        return self.reads.data

    def inverse(self, qubits: Sequence[SSAValue]) -> CompoundOp:
        variant = self.variant._replace(is_inverse=not self.is_inverse)
        return _marked_like(
            self, _VariantCall(variant, qubits, self.kept, self.times.data, self.location)
        )


@irdl_op_definition
class _KeptCall(CompoundStatement):
    """A `pbp.repeat` as its caller's block sees it: as one gate, without the callee."""

    name = "pbp.kept_call"

    instance = prop_def(StringAttr)
    times = prop_def(IntAttr)
    read_wires = prop_def(RunsAttr)
    changed_wires = prop_def(RunsAttr)
    gates = prop_def(StringAttr)
    is_shared = prop_def(BoolAttr)

    def __init__(self, repeat: RepeatOp, call: EnterOp, usages: Usages) -> None:
        def wires(inner: Runs) -> RunsAttr:
            return RunsAttr(runs.select(call.wires.data, inner))

        read, changed = _inputs(usages, call.callee.data)
        holder = repeat.parent_op()
        is_shared = type(holder) is InstanceOp and only_statement(holder.block) is repeat
        properties: dict[str, Attribute] = {
            "instance": call.callee,
            "times": repeat.times,
            "read_wires": wires(read),
            "changed_wires": wires(changed),
            "gates": StringAttr(" ".join(sorted(usages.of_instance(call.callee.data).kinds))),
            "is_shared": BoolAttr.from_bool(is_shared),
        }
        initialize(self, (), properties, repeat.location)
        # An instance that only stands for a kept call is no procedure, and numbers in its own way.
        if not (is_shared and is_made_up(cast(InstanceOp, holder).sym_name.data)):
            CallOrigin(place_of(repeat), 1, self.read + self.changed).mark(self)

    @property
    def read(self) -> Runs:
        return self.read_wires.data

    @property
    def changed(self) -> Runs:
        return self.changed_wires.data

    @property
    def kinds(self) -> frozenset[Kind]:
        return frozenset(map(Kind, self.gates.data.split()))

    @property
    def weight(self) -> int:
        """Where calls of it may merge, it must outweigh the swaps that would let them."""
        wires = runs.length(self.read + self.changed)
        return _WEIGHT_FOR_A_WIRE * (wires + _WEIGHT_FOR_A_WIRE) if self.is_shared else 1

    def applied(
        self, controls: Controls, read: Sequence[SSAValue], changed: Sequence[SSAValue]
    ) -> list[Operation]:
        flags, setting = list(controls.qubits), list[Operation]()
        if controls.states not in ("", "1"):
            flag, setting = new_flag(controls)
            flags = [flag]
        variant, reads = Variant(self.instance.data, bool(flags)), len(flags) + len(read)
        qubits = [*flags, *read, *changed]
        call = _VariantCall(variant, qubits, reads, self.times.data, self.location)
        return within(setting, _marked_like(self, call))


def _marked_like(old: Operation, new: CompoundOp) -> CompoundOp:
    new.attributes.update(old.attributes)
    return new


def _inputs(usages: Usages, instance: str) -> tuple[Runs, Runs]:
    """The wires of an instance that its block takes: those that it only reads, and the others."""
    used, changed, _ = usages.of_instance(instance)
    return as_runs(used & ~changed), as_runs(changed)


class _Merger:
    """Gives the merged circuit of each block of an outlined program, when it is asked for."""

    def __init__(self, program: SpecializedOp, merging: Stages, finishing: Stages) -> None:
        self._program, self._merging, self._finishing = program, merging, finishing
        self._gains: dict[Variant, bool] = {}
        self._instances = {instance.sym_name.data: instance for instance in program.instances()}
        self._order = {name: index for index, name in enumerate(self._instances)}
        self._usages = Usages(self._instances)
        self._variants: dict[str, Variant] = {}
        self._names: dict[Variant, StringAttr] = {}

    def circuit(self, name: str | None, options: Options) -> CircuitOp:
        """Without a name, the main circuit."""
        program = self._program
        if name is None:
            part = copy_of(program, self._copies(program.main.sym_name.data))
            circuit = applied(self._merging(options), part)
        else:
            circuit = self._block(self._variants[name], options)
        for op in ops_of(circuit.body.block):
            if type(op) is _VariantCall:
                Rewriter.replace_op(op, self._call(op, options))
        return circuit

    def _call(self, op: _VariantCall, options: Options) -> CallOp:
        """Of a group of rounds only if that is cheaper, since single ones are easier to prove."""
        variant, times = op.variant, op.times.data
        instance, rounds = rounds_in(self._instances[variant.instance])
        single = variant._replace(instance=instance)
        if rounds > 1 and not self._gain(single, options):
            variant, times, rounds = single, times * rounds, 1
        call = CallOp(self._name(variant), tuple(operands_of(op)), op.kept, times, op.location)
        if origin := CallOrigin.of(op):
            origin._replace(rounds=rounds).mark(call)
        return call

    def _gain(self, variant: Variant, options: Options) -> bool:
        """Whether anything that matters cancels between two rounds."""

        def costs(rounds: int) -> tuple[int, int, int]:
            circuit = applied(self._finishing(free), self._block(variant, free, rounds))
            gates = [gate for op in ops_of(circuit.body.block) if (gate := gate_of(op))]
            turns = [gate for gate in gates if rotation_price(gate.gate.data.turn)]
            return len(turns), sum([len(gate.states.data) for gate in gates]), len(gates)

        if variant not in self._gains:
            free = replace(options, ancillas=None)
            both = zip(costs(1), costs(2), _WORTH_GROUPING, strict=True)
            self._gains[variant] = any(two < (2 - part) * one for one, two, part in both)
        return self._gains[variant]

    def _name(self, variant: Variant) -> StringAttr:
        if variant not in self._names:
            name = str(variant)
            while name in self._variants:
                name += "'"
            self._variants[name], self._names[variant] = variant, StringAttr(name)
        return self._names[variant]

    def _block(self, variant: Variant, options: Options, rounds: int = 1) -> CircuitOp:
        instance = self._instances[variant.instance]
        size, at = instance.size.data, instance.location
        all_wires = runs.joined([(0, size)])
        body: list[Operation] = [EnterOp(instance.sym_name, all_wires, at) for _ in range(rounds)]
        if variant.is_controlled:
            body = [BranchOp((size,), ("1",), [new_region(body)], at)]
        name, family = StringAttr(f"{variant.instance}/entry"), self._program.main.family.data
        entry = InstanceOp(name, size + 1, family, new_region(body), at)
        part = SpecializedOp(
            ["q"], [size + 1], new_region([*self._copies(variant.instance), entry])
        )
        merged = applied(self._merging(options), part).body.block

        # It takes only the qubits that it uses, since another may be a control of its call.
        read, changed = _inputs(self._usages, variant.instance)
        wires = [size] * variant.is_controlled + [*runs.wires(read + changed)]
        circuit = CircuitOp({"q": len(wires)})
        circuit.location, block = at, circuit.body.block
        for wire, qubit in zip(wires, block.args, strict=True):
            merged.args[wire].replace_all_uses_with(qubit)
        assert not any(qubit.first_use for qubit in merged.args)
        splice(block, taken(merged))
        if variant.is_inverse:
            set_ops(block, mirrored(ops_of(block)))
        return circuit

    def _copies(self, top: str) -> list[InstanceOp]:
        """Of the instances that `top` reaches by calls that are not kept, callees first."""

        def as_gate(repeat: RepeatOp) -> list[Operation]:
            if (call := kept_call(repeat)) is None:
                raise PBPError("this loop is no call yet: run pbp-outline first", repeat)
            is_idle = not self._usages.of_instance(call.callee.data).kinds
            return [] if is_idle else [_KeptCall(repeat, call, self._usages)]

        copies: dict[str, InstanceOp] = {}
        pending = [top]
        while pending:
            if (name := pending.pop()) not in copies:
                copy = copies[name] = copy_of_instance(self._instances[name], as_gate)
                pending += [op.callee.data for op in copy.walk() if type(op) is EnterOp]
        return [copies[name] for name in sorted(copies, key=self._order.__getitem__)]


def _stored(circuit: CircuitOp) -> Callable[[str | None, Options], CircuitOp]:
    main, blocks = circuit.clone(), circuit.blocks
    main.set_blocks([])
    return lambda name, _: main if name is None else blocks[name].clone()


class _Open(NamedTuple):
    """A finished block that waits for its callees."""

    name: str | None
    budget: int | None
    circuit: CircuitOp
    calls: Iterator[tuple[CallOp, int | None]]
    """Each with the ancillas that are left for it."""


def compiled_blocks(
    unit: SpecializedOp | CircuitOp, options: Options, merging: Stages, finishing: Stages
) -> Iterator[tuple[CircuitOp, bool]]:
    """
    The finished blocks, callees first, and then the main circuit, which comes with True. It holds
    only those on one path of calls, so a reader that drops each needs little memory.

    With a budget, a block may use the ancillas that are not alive at its call. If those are too
    few, its callers are compiled again with fewer.
    """
    source = (
        _stored(unit) if isinstance(unit, CircuitOp) else _Merger(unit, merging, finishing).circuit
    )
    names: dict[tuple[str, int | None], StringAttr] = {}
    taken_names: set[str] = set()

    def opened(name: str | None, budget: int | None, own: int | None) -> _Open:
        within_own = replace(options, ancillas=own)
        circuit = applied(finishing(within_own), source(name, within_own))
        ops = ops_of(circuit.body.block)
        calls = [
            (op, budget and budget - alive)
            for op, alive in zip(ops, alive_after(ops), strict=True)
            if type(op) is CallOp
        ]
        if name is not None:
            circuit.sym_name = names[name, budget]
        return _Open(name, budget, circuit, iter(calls))

    def make_room(name: str, left: int, needed: int) -> None:
        """Compiles the nearest caller again that can leave the block what it lacks."""
        message = f"the block {name} does not fit in the {counted(left, 'ancilla')} left for it"
        lacking, caller = needed - left, name
        while path:
            del names[cast(str, caller), left]
            caller, budget, _, _ = path.pop()
            held, left = cast(int, budget) - left, cast(int, budget)
            try:
                if held:
                    path.append(opened(caller, left, max(0, held - lacking)))
                    return
            except BudgetError as error:
                lacking += min(0, error.fits - held)
        raise BudgetError(message, unit, [], left + lacking)

    # Blocks may be nested as deeply as the program's recursion.
    path = [opened(None, options.ancillas, options.ancillas)]
    while path:
        for call, budget in path[-1].calls:
            name = call.callee.data
            if is_new := (name, budget) not in names:
                unique = name
                while unique in taken_names:
                    unique += "'"
                taken_names.add(unique)
                names[name, budget] = StringAttr(unique)
            call.callee = names[name, budget]
            if is_new:
                try:
                    path.append(opened(name, budget, budget))
                except BudgetError as error:
                    make_room(name, cast(int, budget), error.fits)
                break
        else:
            yield path.pop().circuit, not path


def kept_circuit(
    unit: SpecializedOp | MergingOp | CircuitOp,
    options: Options,
    merging: Stages,
    finishing: Stages,
) -> CircuitOp:
    """The main circuit, which holds all its blocks."""
    if isinstance(unit, MergingOp):
        unit = applied(merging(options), unit.clone())
    for loop in repeats_in(unit.body.block):
        check_is_exact(loop)
    circuits, gates = list[CircuitOp](), 0
    for circuit, _ in compiled_blocks(unit, options, merging, finishing):
        circuits.append(circuit)
        gates += sum([not growth(op) for op in ops_of(circuit.body.block)])
        check_size(gates, options.max_gates, unit, "at least ")
    circuits[-1].set_blocks(circuits[:-1])
    return circuits[-1]
