"""
Reads a `.pbp` or `.foq` program, and the files that it uses, into the `pbp` dialect.

This is the way in: `grammar` gives a tree, `linking` follows `use`, and `routines` makes the ops.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import chain, repeat

from xdsl.dialects.builtin import UnitAttr
from xdsl.ir import Attribute, Block, Operation, Region

from pbp_dialect.errors import PBPError, location_attr
from pbp_dialect.pbp import CallOp, ClosureOp, ConstOp, MainOp, ParamOp, ProcOp, ProgramOp, YieldOp
from pbp_dialect.pbp.closures import PROCEDURE
from pbp_dialect.pbp.data import DATA
from pbp_dialect.pbp.program import Routine
from pbp_dialect.pbp.sets import INDEX
from pbp_tools.frontend import tree
from pbp_tools.frontend.linking import Unit, link
from pbp_tools.frontend.routines import RoutineBuilder
from pbp_tools.frontend.source import Source


def parse_program(source: Source, zero_based: bool, sizes: Sequence[int] | None) -> ProgramOp:
    units = link(source, zero_based)
    main = units[-1].file.main
    if main is None:
        message = "expected 'decl', or '::' before the main statements, found the end of the file"
        raise PBPError(message, source.location(len(source.text)))
    try:
        body = Region(Block(_ProgramBuilder(units).ops(main)))
    except RecursionError:
        raise PBPError("this program is nested too deeply", source.location(main.name.at)) from None
    program = ProgramOp([name.text for name in main.sets], body, None, zero_based)
    program.location = program.main.location
    if sizes:
        program.store_sizes(sizes)
    program.verify_calls()
    return program


class _ProgramBuilder:
    """
    Builds all procedures of the last unit, and those of the others that are called.

    A value in square brackets is an integer until some call passes it data, it is used as a table,
    or an `@f` leaves it open. Then its procedure is built again.
    """

    def __init__(self, units: list[Unit]) -> None:
        self._units = units
        self._declared = {
            unit.prefix + procedure.name.text: (unit, procedure)
            for unit in units
            for procedure in unit.file.procedures
        }
        self._constant_types: dict[str, Attribute] = {}
        self._types: dict[str, list[Attribute]] = {}
        self._pending: deque[str] = deque()
        self._built: dict[str, ProcOp] = {}

    def ops(self, main: tree.Procedure) -> list[Operation]:
        definitions = [self._definition(u, c) for u in self._units for c in u.file.constants]
        unit = self._units[-1]
        for procedure in unit.file.procedures:
            self._require(procedure.name.text, [])
        self._build_pending()
        main_op = MainOp(RoutineBuilder(unit, self._constant_types).body(main, []))
        self._finish(main_op, unit, main)
        self._build_pending()
        built = [self._built[symbol] for symbol in self._declared if symbol in self._built]
        return [*definitions, *built, main_op]

    def _definition(self, unit: Unit, constant: tree.Constant) -> Operation:
        builder, (at, name) = RoutineBuilder(unit, self._constant_types), constant.name
        if constant.value is not None:
            build = builder.default if constant.is_parameter else builder.data
            builder.emit(YieldOp(build(constant.value)), at)
        symbol = unit.constant_symbol(name)
        op = (ParamOp if constant.is_parameter else ConstOp)(symbol, Region(builder.block))
        if isinstance(op, ParamOp) and constant.value and builder.has_real(constant.value):
            op.real = UnitAttr()
        op.location = location_attr(unit.source.location(at))
        self._constant_types[symbol] = op.type
        return op

    def _require(self, symbol: str, given: Iterable[Attribute]) -> None:
        known = self._types.get(symbol)
        names = self._declared[symbol][1].values
        types = list(known or [PROCEDURE if name.text[0] == "@" else INDEX for name in names])
        for index, kind in zip(range(len(types)), given, strict=False):
            types[index] = DATA if (kind, types[index]) == (DATA, INDEX) else types[index]
        if types != known:
            self._types[symbol] = types
            self._pending.append(symbol)

    def _build_pending(self) -> None:
        while self._pending:
            symbol = self._pending.popleft()
            (unit, procedure), types = self._declared[symbol], self._types[symbol]
            if symbol in self._built and [v.type for v in self._built[symbol].integers] == types:
                continue
            builder = RoutineBuilder(unit, self._constant_types)
            body = builder.body(procedure, types)
            op = self._built[symbol] = ProcOp(symbol, body, procedure.optional)
            self._require(symbol, [DATA if v in builder.tables else INDEX for v in op.integers])
            self._finish(op, unit, procedure)

    def _finish(self, op: Routine, unit: Unit, procedure: tree.Procedure) -> None:
        op.location = location_attr(unit.source.location(procedure.name.at))
        for use in op.walk():
            if isinstance(use, CallOp | ClosureOp):
                later = repeat(DATA) if isinstance(use, ClosureOp) else ()
                self._require(use.callee_name, chain(use.operand_types, later))
