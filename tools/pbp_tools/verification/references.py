"""What a circuit is compared with: a program, or another circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from random import Random
from typing import TypeAlias

from pbp_dialect.errors import PBPError
from pbp_dialect.interpreter import Interpreter
from pbp_dialect.netlist import Netlist
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.products import Product
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import State
from pbp_passes.specialize import specialize
from pbp_tools.simulator import Simulator
from pbp_tools.verification.branches import BranchSampler
from pbp_tools.verification.traces import Trace, trace_of
from pbp_tools.verification.unrolling import unrolled


class ProgramReference:
    simulator = None

    def __init__(self, program: ProgramOp, sizes: Sequence[int]) -> None:
        self._program, self._sizes = program, sizes
        # This also raises the program's errors, with the chain of calls.
        self._specialized, _ = specialize(program, sizes)
        self._interpreter = Interpreter(program, sizes)
        self.time, self.branches = self._interpreter.time, len(self._interpreter.arms)

    @property
    def reached(self) -> int:
        return len(self._interpreter.reached)

    @property
    def spread(self) -> int:
        return self._interpreter.spread

    @property
    def steps(self) -> int:
        return self._interpreter.steps

    @cached_property
    def trace(self) -> Trace:
        return unrolled(self._program, self._sizes)

    def output(self, state: State) -> Product:
        return self._interpreter.evolve(Product.of(state))

    def samples(self, random: Random) -> Iterable[int]:
        return BranchSampler(self._specialized, random).inputs()


class CircuitReference:
    time = branches = reached = 0

    def __init__(self, circuit: CircuitOp) -> None:
        self._circuit, self.simulator = circuit, Simulator(circuit)
        self.spread, self.steps = 1, len(self.simulator)

    @cached_property
    def trace(self) -> Trace:
        return trace_of(Netlist(self._circuit))

    def output(self, state: State) -> Product:
        output, inputs = self.simulator.run(state).state, len(self._circuit.body.block.args)
        bases = [output.bits, *(basis for factor in output.factors.values() for basis in factor)]
        if max(bases) >> inputs:
            raise PBPError("the first circuit leaves an ancilla dirty", self._circuit)
        self.spread = max(self.spread, output.terms // len(state))
        return output

    def samples(self, random: Random) -> Iterable[int]:
        return ()


Reference: TypeAlias = ProgramReference | CircuitReference
