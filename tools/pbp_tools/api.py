"""The Python API, which the `pbp` command is written on."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, SupportsFloat, SupportsIndex, TypeAlias, cast

from xdsl.context import Context
from xdsl.dialects import get_all_dialects
from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.exceptions import ParseError, VerifyException

from pbp_dialect import limits
from pbp_dialect.analysis.classes import classify
from pbp_dialect.analysis.loops import Loops
from pbp_dialect.errors import Note, PBPError
from pbp_dialect.interpreter import Interpreter
from pbp_dialect.pbp import ProgramOp
from pbp_dialect.products import Product
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import check_qubits
from pbp_passes.blocks.inline import InlinePass
from pbp_passes.check import check_program, warn_of_dead_arms
from pbp_passes.compile import CompilePass, collector_paused
from pbp_passes.options import DEFAULT_ERROR, OptionError, Options, check_choice, check_count
from pbp_passes.rewriting import units
from pbp_passes.specialize import specialize
from pbp_tools import pictures
from pbp_tools.bits import read_state, sizes_in
from pbp_tools.counts import Counts, count, specialized
from pbp_tools.entries import Unit, pick
from pbp_tools.files import write_output
from pbp_tools.frontend.mlir import located, parse_mlir
from pbp_tools.frontend.parser import parse_program
from pbp_tools.frontend.source import SYNTAXES, Source
from pbp_tools.outputs import Output
from pbp_tools.params import bind
from pbp_tools.pickling import HoldsModule
from pbp_tools.simulator import Simulator
from pbp_tools.targets import only_circuit
from pbp_tools.targets.origin import Origin
from pbp_tools.targets.qasm import qasm_chunks, to_qasm2, to_qasm3
from pbp_tools.targets.stats import Statistics, statistics
from pbp_tools.targets.to_qiskit import to_qiskit
from pbp_tools.universe import UNIVERSE
from pbp_tools.verification import Verification, verify

Sizes: TypeAlias = SupportsIndex | Sequence[SupportsIndex] | None
Syntax: TypeAlias = Literal["pbp", "foq", "mlir"]
Input: TypeAlias = str | Mapping[str, complex]
Params: TypeAlias = Mapping[str, object] | None

TARGETS = ("qasm3", "qasm2", "qir", "mlir")
_TARGET_OF = {".mlir": "mlir", ".ll": "qir", ".qir": "qir"}
_NOTEBOOK_GATES = 300


@dataclass(frozen=True)
class Report:
    """The classes that a program is in."""

    well_founded: bool
    width: int
    basic: bool
    pbp: bool
    rank: int
    time: int | None
    """Time(n), if there are sizes."""
    reasons: dict[str, Note]
    """Under "well_founded", "width", "basic" and "core": what puts the program outside."""


class Circuit(HoldsModule):
    """A compiled circuit. The inputs come first, register by register, and then the ancillas."""

    _origin: Origin | None = None

    def __init__(self, module: ModuleOp, entry: str | None = None) -> None:
        self.module = module
        """The xDSL module that holds the `qgate.circuit`."""
        self._entry = entry

    @property
    def op(self) -> CircuitOp:
        if self._entry is None and not units(self.module, CircuitOp)[1:]:
            return only_circuit(self.module)
        return pick(self.module, self._entry, CircuitOp)

    def stats(self) -> Statistics:
        return statistics(self.op)

    def count(self) -> Counts:
        return Counts.of_circuit(self.op)

    def qasm3(self, *, flat: bool = False) -> str:
        """`flat` writes out the calls and loops of a circuit that keeps them, here and below."""
        return to_qasm3(self.op, flat)

    def qasm2(self, *, flat: bool = False) -> str:
        return to_qasm2(self._to_lower(), flat)

    def qir(self, *, flat: bool = False) -> str:
        """LLVM text."""
        from pbp_tools.targets.qir import to_qir

        return to_qir(self._to_lower(), flat)

    def save(
        self, path: str | os.PathLike[str], target: str | None = None, *, flat: bool = False
    ) -> None:
        """Writes piece by piece. Without `target`, the extension chooses it. `-` is the output."""
        extension = os.path.splitext(path)[1].lower()
        target = target or _TARGET_OF.get(extension, "qasm3")
        check_choice("target", target, TARGETS)
        if target == "mlir":
            module = self.module.clone() if flat else self.module
            if flat:
                InlinePass().apply(Context(), module)
            write_output(path, f"{module!s}\n")
        elif target == "qir":
            from pbp_tools.targets.qir import qir_chunks

            write_output(path, qir_chunks(self._to_lower(), flat))
        elif target == "qasm2":
            write_output(path, qasm_chunks(self._to_lower(), 2, flat))
        else:
            write_output(path, qasm_chunks(self.op, 3, flat))

    def _to_lower(self) -> CircuitOp:
        return self._origin.narrowed(self.op) if self._origin else self.op

    def to_qiskit(self, *, flat: bool = False) -> Any:
        """A `QuantumCircuit` whose qubit 0 is the program's first, with an `AncillaRegister`."""
        return to_qiskit(self.op, flat)

    def run(self, input: Input) -> dict[str, complex]:
        """Simulates the circuit, as `Program.run` interprets the program."""
        return self.output(input).amplitudes()

    def output(self, input: Input) -> Output:
        sizes = list(self.op.registers.values())
        return Output(Simulator(self.op).run(read_state(input, sizes)).state, sizes)

    def verify(
        self,
        other: Circuit,
        *,
        seed: SupportsIndex = 0,
        progress: Callable[[str], None] | None = None,
        input: Input | None = None,
        prove: bool = False,
    ) -> Verification:
        """Compares `other` with this circuit, as `Program.verify` compares it with a program."""
        return verify(self.op, other.op, _plain(seed), progress, input, prove)

    def draw(self, *, width: SupportsIndex = 100) -> str:
        """A text drawing, folded to `width` columns."""
        return pictures.draw_text(self.op, _plain(width))

    def save_drawing(self, path: str | os.PathLike[str]) -> None:
        """Draws into an `.svg`, `.png` or `.pdf` file."""
        image = pictures.image_format(path)
        write_output(path, pictures.draw_image(self.op, image))

    def __repr__(self) -> str:
        stats = self.stats()
        size = f"{stats.qubits} qubits, {stats.ancillas} ancillas, {stats.gates} gates"
        return f"<Circuit: {size}, depth {stats.depth}>"

    def _repr_svg_(self) -> str | None:
        """For notebooks, which fall back to `repr` on None."""
        if self.stats().gates > _NOTEBOOK_GATES:
            return None
        try:
            return pictures.draw_image(self.op, "svg").decode()
        except PBPError:
            return None


class Program(HoldsModule):
    """A parsed program. Wherever `n` is left out, the sizes stored in the module are used."""

    def __init__(self, module: ModuleOp, entry: str | None = None) -> None:
        pick(module, entry, ProgramOp)
        self.module = module
        """The xDSL module that holds the `pbp.program`."""
        self._entry = entry

    @property
    def op(self) -> ProgramOp:
        return pick(self.module, self._entry, ProgramOp)

    @property
    def registers(self) -> list[str]:
        return self.op.registers

    def check(self, n: Sizes = None) -> Report:
        """Classifies the program. With sizes, it also finds Time, and raises any error at them."""
        program, time = self.op, None
        warn_of_dead_arms(program)
        if n is not None or program.stored_sizes:
            with collector_paused():
                time = specialize(program, program.resolve_sizes(_sizes(n)), Loops.KEEP)[1]
        found = classify(program)
        return Report(
            found.well_founded, found.width, found.basic, found.pbp, found.rank, time, found.reasons
        )

    def run(self, input: Input, n: Sizes = None) -> dict[str, complex]:
        """
        Interprets the program on a bit string, or on {bit string: amplitude}. The first qubit is
        leftmost, and commas separate the registers, which gives their sizes.
        """
        return self.output(input, n).amplitudes()

    def output(self, input: Input, n: Sizes = None) -> Output:
        program, sizes = self.op, _sizes(n)
        if sizes is None:
            sizes = sizes_in(input)
            if len(sizes) != len(program.registers):
                if program.stored_sizes is None:
                    shape = ",".join(f"<{name}>" for name in program.registers)
                    raise OptionError(f"the input needs bits for each register, as in {shape}")
                sizes = None
        sizes = program.resolve_sizes(sizes)
        state = read_state(input, sizes)
        check_qubits(sum(sizes), program)
        # The interpreter would find the same errors, but without the chain of calls.
        self.check(sizes)
        return Output(Interpreter(program, sizes).evolve(Product.of(state)), sizes)

    def compile(
        self,
        n: Sizes = None,
        *,
        strategy: Literal["merge", "in-depth", "in-width", "per-family"] = "merge",
        permute: Literal["auto", "always", "never"] = "auto",
        basis: Literal["native", "toffoli", "cx", "clifford-t"] = "native",
        optimize: bool = True,
        max_gates: SupportsIndex = limits.DEFAULT_MAX_GATES,
        uncompute: Literal["unitary", "measure"] = "unitary",
        ancillas: SupportsIndex | None = None,
        blocks: Literal["inline", "keep"] = "inline",
        error: SupportsFloat = DEFAULT_ERROR,
    ) -> Circuit:
        """Runs `pbp-compile` on a copy of the program."""
        return compiled(
            self.op,
            n=_sizes(n),
            strategy=strategy,
            permute=permute,
            basis=basis,
            optimize=optimize,
            max_gates=max_gates,
            uncompute=uncompute,
            ancillas=ancillas,
            blocks=blocks,
            error=error,
        )

    def count(
        self,
        n: Sizes = None,
        *,
        estimate: bool = False,
        by_procedure: bool = False,
        progress: Callable[[str], None] | None = None,
        **options: Any,
    ) -> Counts:
        """
        The counts of `compile(n, blocks="keep", **options)`, which is never held whole. `estimate`
        samples the rounds of long loops, and `by_procedure` cuts finer blocks.
        """
        plain = {name: _plain(value) for name, value in ({"blocks": "keep"} | options).items()}
        if (checked := Options(**plain)).blocks != "keep":
            raise OptionError("count keeps blocks; for a flat circuit, use compile(...).stats()")
        check_program(self.op)
        program, _ = specialized(self.op, self.op.resolve_sizes(_sizes(n)), estimate, checked)
        return count(program, checked, by_procedure, progress)

    def verify(
        self,
        circuit: Circuit,
        *,
        seed: SupportsIndex = 0,
        progress: Callable[[str], None] | None = None,
        input: Input | None = None,
        prove: bool = False,
    ) -> Verification:
        """
        Compares `circuit` with the program, by a proof where it finds one, or on `input` if given.
        True if they agree. With `prove`, it raises `PBPError` where it would only sample.
        """
        op = circuit.op
        check_qubits(sum(self.op.resolve_sizes(list(op.registers.values()))), self.op)
        return verify(self.op, op, _plain(seed), progress, input, prove)

    def __repr__(self) -> str:
        return f"<Program: registers {', '.join(self.registers)}>"


def load(
    path: str | os.PathLike[str],
    *,
    syntax: Syntax | None = None,
    params: Params = None,
    entry: str | None = None,
) -> Program:
    """Reads a `.pbp`, `.foq` or `.mlir` file. `syntax` overrides its extension."""
    return _loaded(Source.open(path), syntax, params, entry)


def loads(
    text: str,
    *,
    syntax: Syntax = "pbp",
    name: str = "<string>",
    params: Params = None,
    entry: str | None = None,
) -> Program:
    return _loaded(Source.of_text(name, text), syntax, params, entry)


def _loaded(source: Source, syntax: Syntax | None, params: Params, entry: str | None) -> Program:
    program = Program(parse(source, syntax), entry)
    if params is not None:
        bind([program.op], params)
    return program


def load_circuit(path: str | os.PathLike[str], *, entry: str | None = None) -> Circuit:
    """Reads a circuit in the `qgate` dialect."""
    circuit = Circuit(parse(Source.open(path), "mlir"), entry)
    _ = circuit.op  # A file without the circuit is refused at once.
    return circuit


def compiled(unit: Unit, **options: Any) -> Circuit:
    """Runs `pbp-compile` on a copy of `unit`. The keywords are the fields of `Options`."""
    compiler = CompilePass(**{name: _plain(value) for name, value in options.items()})
    circuit = Circuit(ModuleOp([compiler.compiled(unit)]))
    if isinstance(unit, ProgramOp) and compiler.basis == "native":
        circuit._origin = Origin(unit, compiler)  # pyright: ignore[reportPrivateUsage]
    return circuit


def parse(source: Source, syntax: str | None) -> ModuleOp:
    syntax, module = syntax or source.syntax(), None
    check_choice("syntax", syntax, SYNTAXES)
    try:
        if syntax == "mlir":
            module = parse_mlir(_context(), source)
        else:
            module = ModuleOp([parse_program(source, syntax == "foq", None)])
        module.verify()
    except (ParseError, VerifyException) as error:
        raise located(error, module) from None
    return module


def _context() -> Context:
    context = Context()
    for name, dialect in (get_all_dialects() | UNIVERSE.all_dialects).items():
        context.register_dialect(name, dialect)
    return context


def _plain(value: Any) -> Any:
    """Python's own integer for one of NumPy's, or a 0-d array. True is no number of anything."""
    try:
        return value if isinstance(value, bool) else operator.index(value)
    except TypeError:
        return value


def _sizes(n: Any) -> tuple[int, ...] | None:
    if n is None:
        return None
    is_list = hasattr(n, "__len__") and getattr(n, "ndim", 1) and not isinstance(n, str | bytes)
    sizes = tuple(map(_plain, n if is_list else [n]))
    check_count("n", *sizes or [cast(Any, n)])
    return sizes
