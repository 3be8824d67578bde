"""The xDSL front ends for `.pbp` and `.foq`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.frontend import Frontend

from pbp_passes.options import check_positive
from pbp_tools.frontend.parser import parse_program
from pbp_tools.frontend.source import Source


@dataclass(frozen=True)
class PbpFrontend(Frontend):
    """The paper's notation, where positions count from 1. `n` stores the register sizes."""

    name = "pbp"

    n: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        check_positive("n", *self.n or ())

    def parse(self, ctx: Context, input: IO[bytes], input_name: str) -> ModuleOp:
        source = Source.read(input_name, input)
        return ModuleOp([parse_program(source, self.name == FoqFrontend.name, self.n)])


@dataclass(frozen=True)
class FoqFrontend(PbpFrontend):
    """The format of pfoqcompiler, where positions count from 0."""

    name = "foq"
