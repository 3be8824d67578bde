"""The compiler's options, defined once for the pass, the Python API and both commands."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any, Self, cast

from xdsl.utils.arg_spec import ArgSpec

from pbp_dialect import limits
from pbp_dialect.errors import PBPError
from pbp_dialect.pbp.jobs import PERMUTES as PERMUTES
from pbp_dialect.pbp.jobs import STRATEGIES as STRATEGIES

EXACT_BASES = ("native", "toffoli", "cx")
BASES = (*EXACT_BASES, "clifford-t")
BLOCKS = ("inline", "keep")
UNCOMPUTES = ("unitary", "measure")
DEFAULT_ERROR = 1e-6


class OptionError(PBPError, ValueError):
    """An option whose value makes no sense for any program."""


def check_choice(option: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise OptionError(f"{option} must be one of {', '.join(choices)}, not {value!r}")


def check_count(option: str, *values: int, least: int = 0) -> None:
    for value in values:
        if type(value) is not int or value < least:
            raise OptionError(f"{option} must be a whole number, at least {least}, not {value!r}")


def checked_error(value: Any) -> float:
    """Any kind of real number, as a float."""
    if not isinstance(value, bool | str | bytes):
        with suppress(TypeError, ValueError, OverflowError):
            if 0 < float(value) <= 1:
                return float(value)
    raise OptionError(f"error must be a number above 0 and at most 1, not {value!r}")


def exact_basis(basis: str) -> str:
    """The basis of every stage but those for rotations."""
    return "cx" if basis == "clifford-t" else basis


class ReadsError:
    """For a pass with the field `error`. xDSL takes `1e-3` for a word, and `1` for no float."""

    @classmethod
    def from_spec(cls, spec: ArgSpec) -> Self:
        match spec.parameters.get("error"):
            case [value] if not isinstance(value, bool):
                with suppress(ValueError, OverflowError):
                    value = float(value)
                spec = ArgSpec(spec.name, spec.parameters | {"error": (checked_error(value),)})
            case _:
                pass
        return cast(Any, super()).from_spec(spec)


def _choice(choices: Sequence[str], summary: str) -> Any:
    return field(default=choices[0], metadata={"help": summary, "choices": choices})


def _option(default: object, summary: str) -> Any:
    return field(default=default, metadata={"help": summary})


@dataclass(frozen=True)
class Options(ReadsError):
    """Callers may give these by position, so a new one goes last."""

    n: tuple[int, ...] | None = _option(None, "the size of each register, as in 9 or 4,4,1")
    strategy: str = _choice(STRATEGIES, "how to compile the arms of a qcase")
    permute: str = _choice(PERMUTES, "when to merge by swaps")
    basis: str = _choice(BASES, "the gates to lower to")
    optimize: bool = _option(True, "whether to simplify the program and the circuit")
    max_gates: int = _option(limits.DEFAULT_MAX_GATES, "refuses a larger circuit")
    uncompute: str = _choice(UNCOMPUTES, "how to undo an AND; by measurement it takes no T gate")
    ancillas: int | None = _option(None, "the most ancillas that the circuit may use")
    blocks: str = _choice(BLOCKS, "whether calls and loops stay in the circuit")
    error: float = _option(DEFAULT_ERROR, "how far clifford-t may move the whole circuit")

    def __post_init__(self) -> None:
        for option in fields(Options):
            if choices := option.metadata.get("choices"):
                check_choice(option.name, getattr(self, option.name), choices)
        object.__setattr__(self, "error", checked_error(self.error))
        check_count("n", *self.n or ())
        check_count("max-gates", self.max_gates, least=1)
        if self.ancillas is not None:
            check_count("ancillas", self.ancillas)
