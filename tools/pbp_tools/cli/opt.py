"""`pbp-opt`: xDSL's driver, with our passes as flags, located errors and safe output."""

from __future__ import annotations

import argparse
import io
import sys
from collections.abc import Sequence
from functools import cached_property
from typing import IO, Any

from xdsl.dialects.builtin import ModuleOp
from xdsl.universe import Universe
from xdsl.utils.arg_spec import parse_pipeline, parse_spec
from xdsl.utils.exceptions import ArgSpecParseError, VerifyException
from xdsl.xdsl_opt_main import xDSLOptMain

from pbp_dialect.errors import PBPError, suggestion
from pbp_dialect.pbp import ProgramOp
from pbp_passes.options import OptionError
from pbp_passes.rewriting import units
from pbp_tools.cli.diagnostics import Diagnostics
from pbp_tools.cli.values import add_definitions
from pbp_tools.entries import KINDS, pick
from pbp_tools.files import write_output
from pbp_tools.frontend.mlir import located, parse_mlir
from pbp_tools.frontend.source import Source
from pbp_tools.params import Value, bind, defined
from pbp_tools.universe import UNIVERSE, lazy

_SEPARATOR = "// -----"


class _AddToPipeline(argparse.Action):
    """Joins `-p` and the pass flags into one pipeline, in the order given."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        spec = f"{self.const}{{{values or ''}}}" if self.const else values
        namespace.passes = ",".join(filter(None, [namespace.passes, spec]))


class _Output(io.StringIO):
    """Holds a file's contents back until all of the input has gone through."""

    def close(self) -> None:
        pass


class PbpOptMain(xDSLOptMain):
    version_format = "pbp-opt, on xdsl {xdsl_version}"

    def __init__(self, args: Sequence[str], diagnostics: Diagnostics) -> None:
        self._diagnostics, self._output = diagnostics, _Output()
        self._name, self._has_result = "", False
        self._params: dict[str, Value] = {}
        # With its `=`, a bare flag cannot take the file name after it for its options.
        flags = {f"--{name}" for name in UNIVERSE.all_passes}
        args = [f"{arg}=" if arg in flags else arg for arg in args]
        try:
            super().__init__("Compiles PBP programs to circuits, among xDSL's passes.", args)
            for spec, available in (
                (self.args.target, self.available_targets),
                (self.args.frontend, self.available_frontends),
            ):
                if spec:
                    factory: Any = available[parse_spec(spec).name]
                    factory().from_spec(parse_spec(spec))
        except OptionError:
            raise
        except (ValueError, ArgSpecParseError) as error:
            raise OptionError(" ".join(str(error).replace("^", "").split())) from None

    @cached_property
    def _universe(self) -> Universe:
        # The base class would search the installed packages four times.
        return Universe.get_multiverse()

    def register_all_dialects(self) -> None:
        for name, dialect in self._universe.all_dialects.items():
            self.ctx.register_dialect(name, dialect)

    def register_all_frontends(self) -> None:
        self.available_frontends.update(self._universe.all_frontends)

    def register_all_passes(self) -> None:
        self.available_passes.update(self._universe.all_passes)

    def register_all_targets(self) -> None:
        self.available_targets.update(self._universe.all_targets)
        self.available_targets["qasm3"] = lazy("pbp_tools.targets.qasm:ShortQasm3Target")
        self.available_targets["qasm2"] = lazy("pbp_tools.targets.qasm:ShortQasm2Target")
        self.available_targets["qir"] = lazy("pbp_tools.targets.qir:ShortQirTarget")

    def register_all_arguments(self, arg_parser: argparse.ArgumentParser) -> None:
        super().register_all_arguments(arg_parser)
        arg_parser.prog, arg_parser.usage = "pbp-opt", "pbp-opt [options] [input_file]"
        add_definitions(arg_parser.add_argument)
        arg_parser.add_argument(
            "--entry", metavar="NAME", help="keep only this program or circuit of the input"
        )
        # Only a group of our own can be told to redefine `-p`.
        passes = arg_parser.add_argument_group("passes", conflict_handler="resolve")
        known = ", ".join(self.available_passes)
        passes.add_argument(
            "-p", "--passes", action=_AddToPipeline, default="", help=f"a pipeline of: {known}"
        )
        for name in UNIVERSE.all_passes:
            passes.add_argument(
                f"--{name}",
                action=_AddToPipeline,
                const=name,
                dest="passes",
                default="",
                metavar="[=OPTIONS]",
                help=f"the same as -p '{name}{{OPTIONS}}'",
            )

    def setup_pipeline(self) -> None:
        for spec in parse_pipeline(self.args.passes):
            if spec.name not in self.available_passes:
                hint = suggestion(spec.name, self.available_passes)
                raise OptionError(f"unknown pass '{spec.name}'", None, hint)
            try:
                self.available_passes[spec.name]().from_spec(spec)
            except OptionError:
                raise
            except ValueError as error:
                raise OptionError(f"bad option in '{spec}': {error}") from None
        super().setup_pipeline()

    def get_input_name(self) -> str:
        return self._name

    def prepare_input(self) -> tuple[list[tuple[IO[bytes], int]], str]:
        self._diagnostics.output = self.args.output_file
        self._params = defined(self.args.define, self._diagnostics.open)
        source = self._diagnostics.open(self.args.input_file or "-")
        self._name = source.name
        chunks: list[tuple[IO[bytes], int]] = []
        lines = 0
        for text in source.text.split(_SEPARATOR) if self.args.split_input_file else [source.text]:
            # Blank lines in front keep every location true to the whole file.
            chunks.append((io.BytesIO(("\n" * lines + text).encode()), 0))
            lines += text.count("\n")
        extension = source.name.rpartition(".")[2]
        if self.args.frontend or extension in self.available_frontends:
            return chunks, extension
        return chunks, source.syntax()

    def parse_chunk(
        self, chunk: IO[bytes], file_extension: str, start_offset: int = 0
    ) -> ModuleOp | None:
        try:
            module = self._parse(chunk, file_extension)
        except PBPError as error:
            # xDSL knows a fault of syntax only by its own `ParseError`.
            if not self.args.parsing_diagnostics:
                raise
            print(error)
            return None
        if module is None:
            return None
        if self.args.entry is not None:
            unit = pick(module, self.args.entry, *KINDS)
            unit.detach()
            module = ModuleOp([unit])
        bind(units(module, ProgramOp), self._params)
        return module

    def _parse(self, chunk: IO[bytes], file_extension: str) -> ModuleOp | None:
        if parse_spec(self.args.frontend or file_extension).name != "mlir":
            return super().parse_chunk(chunk, file_extension)
        return parse_mlir(
            self.ctx, Source.read(self._name, chunk), not self.args.no_implicit_module
        )

    def apply_passes(self, prog: ModuleOp) -> None:
        try:
            super().apply_passes(prog)
        except VerifyException as error:
            raise located(error, prog) from None

    def output_resulting_program(self, prog: ModuleOp) -> str:
        text = super().output_resulting_program(prog)
        self._has_result = True
        return text

    def prepare_output(self) -> IO[str]:
        # Expected diagnostics go to standard output too, each in the place of its chunk.
        return sys.stdout if self.args.output_file in (None, "-") else self._output

    def run(self) -> None:
        super().run()
        if self._has_result and self.prepare_output() is self._output:
            write_output(self.args.output_file, self._output.getvalue())


def main(args: Sequence[str]) -> int:
    diagnostics = Diagnostics()
    return diagnostics.run(lambda: PbpOptMain(args, diagnostics).run())
