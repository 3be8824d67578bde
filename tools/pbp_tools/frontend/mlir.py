"""Reads and verifies MLIR so that every error has a place in the file."""

from __future__ import annotations

import re

from xdsl.context import Context
from xdsl.dialects.builtin import ArrayAttr, BytesAttr, ModuleOp, StringAttr, UnknownLoc
from xdsl.ir import Attribute, Operation
from xdsl.parser import Parser
from xdsl.utils.exceptions import ParseError, VerifyException
from xdsl.utils.hints import isa

from pbp_dialect import limits
from pbp_dialect.errors import PBPError, location_attr
from pbp_tools.frontend.source import Source, plain

_SPECIAL = r'(?P<kept>//.*|"(?:[^"\\\n\v\f]|\\["nt\\]|\\[0-9A-Fa-f]{2})*")|"|[^\0-~]'
_ENCLOSING_OPS = 8
"""Room for the module, program and procedure around the nested statements."""


def _prepared(source: Source) -> str:
    """The text with plain signs outside its comments and strings, all of which are well formed."""

    def replacement(match: re.Match[str]) -> str:
        # xDSL's lexer takes time exponential in the length of a string that is not.
        if match[0] == '"':
            message = "this string is not closed on its line, or has an unknown escape"
            raise PBPError(message, source.location(match.start()))
        return match["kept"] or plain(match[0])

    return re.sub(_SPECIAL, replacement, source.text)


class _LocatingParser(Parser):
    def __init__(self, ctx: Context, source: Source) -> None:
        super().__init__(ctx, _prepared(source), source.name)
        self._source = source
        self._depth = 0

    def parse_operation(self) -> Operation:
        start = self.pos
        self._depth += 1
        if self._depth > limits.NESTING + _ENCLOSING_OPS:
            self.raise_error(f"nesting is deeper than the limit of {limits.NESTING}")
        op = super().parse_operation()
        self._depth -= 1
        if op.name.startswith(("pbp.", "qgate.")):
            op.properties = {name: _as_text(value) for name, value in op.properties.items()}
        if isinstance(op.location, UnknownLoc):
            op.location = location_attr(self._source.location(start))
        return op


def parse_mlir(ctx: Context, source: Source, implicit_module: bool = True) -> ModuleOp:
    parser = _LocatingParser(ctx, source)
    try:
        module = parser.parse_module(implicit_module)
    except (ParseError, MemoryError):
        raise
    except RecursionError:
        raise PBPError("this is nested too deeply", source.location(parser.pos)) from None
    except Exception as error:
        # Some dialects let a bad attribute fail in a constructor, with any kind of exception.
        raise PBPError(str(error) or "malformed operation", source.location(parser.pos)) from None
    _check_scopes(module)
    return module


def _check_scopes(module: ModuleOp) -> None:
    """xDSL lets an op refer ahead to a value inside a later region."""
    for op in module.walk():
        for operand in op.operands:
            region = operand.owner.parent_region()
            if region is None or not region.is_ancestor(op):
                raise PBPError("a value is used outside the region that defines it", op)


def _as_text(attribute: Attribute) -> Attribute:
    """xDSL's generic form reads a string that is not ASCII back as bytes."""
    if isinstance(attribute, BytesAttr):
        return StringAttr(attribute.data.decode())
    if isa(attribute, ArrayAttr[Attribute]):
        return ArrayAttr(map(_as_text, attribute))
    return attribute


def located(error: ParseError | VerifyException, module: ModuleOp | None = None) -> PBPError:
    """xDSL's errors in our form. A failed verification does not say where, so it is repeated."""
    if isinstance(error, ParseError):
        return PBPError(error.msg, error.span.get_location())
    for op in module.walk(region_first=True) if module else ():
        try:
            op.verify(verify_nested_ops=False)
        except VerifyException as fault:
            return PBPError(f"'{op.name}': {' '.join(str(fault).split())}"[:500], op)
    return PBPError(str(error))
