"""The xDSL front ends for `.pbp` and `.foq`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.frontend import Frontend

from pbp_passes.options import check_count
from pbp_tools.frontend.parser import parse_program
from pbp_tools.frontend.source import Source
from pbp_tools.params import bind, defined


@dataclass(frozen=True)
class PbpFrontend(Frontend):
    """
    The paper's notation, where positions count from 1. `n` stores the register sizes, and `params`
    the values of parameters, each as after `-D`: `pbp{n=6,8 params="k=5","data=@table.csv"}`.
    """

    name = "pbp"

    n: tuple[int, ...] | None = None
    params: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_count("n", *self.n or ())

    def parse(self, ctx: Context, input: IO[bytes], input_name: str) -> ModuleOp:
        source = Source.read(input_name, input)
        program = parse_program(source, self.name == FoqFrontend.name, self.n)
        bind([program], defined(self.params))
        return ModuleOp([program])


@dataclass(frozen=True)
class FoqFrontend(PbpFrontend):
    """The format of pfoqcompiler, where positions count from 0."""

    name = "foq"
