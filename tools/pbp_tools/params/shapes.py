"""
One row or one column, such as `[[3], [1]]`, is how arrays often hold a plain table. It is also a
table of tables, such as one Pauli string. What the program does with it tells which is meant.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import cast

from xdsl.dialects import arith, scf
from xdsl.ir import Operation, SSAValue, Use

from pbp_dialect import pbp
from pbp_dialect.pbp.data import DATA
from pbp_tools.params.dimacs import Clauses
from pbp_tools.params.numbers import Value

_READ_TABLES = (pbp.EntryOp, pbp.EntriesOp, pbp.LengthOp, pbp.SumOp, pbp.NormOp)
_MOST_WRAPPINGS = 4


def shaped(value: Value, program: pbp.ProgramOp, name: str) -> Value:
    """The value for the parameter `name`, made plain unless the program looks into its rows."""
    if isinstance(value, Clauses):
        return tuple(value)
    if not (value and isinstance(value, tuple) and isinstance(value[0], tuple)):
        return value
    rows = cast("tuple[tuple[Value, ...], ...]", value)
    if len(rows) > 1 and any(len(row) != 1 for row in rows):
        return value
    entries = tuple(chain(*rows))
    is_deeper = any(isinstance(entry, tuple) for entry in entries)
    return value if is_deeper or _Flow(program).reads_rows(name) else entries


class _Flow:
    """Follows a table through a program. A depth of 0 is the table itself, and 1 is an entry."""

    def __init__(self, program: pbp.ProgramOp) -> None:
        self._program, self._procedures = program, program.procedures()
        self._reads: dict[str, list[SSAValue]] = {}
        self._passed: list[SSAValue] = []
        """The arguments that procedures leave open where they are passed as values."""
        for op in program.walk():
            if isinstance(op, pbp.ReadOp):
                self._reads.setdefault(op.definition.string_value(), []).append(op.result)
            elif isinstance(op, pbp.ClosureOp):
                self._passed += self._procedures[op.callee_name].integers[len(op.integers) :]

    def reads_rows(self, name: str) -> bool:
        pending = [
            (read, 0)
            for symbol, op in self._program.definitions().items()
            if isinstance(op, pbp.ParamOp) and op.outer_name == name
            for read in self._reads.get(symbol, ())
        ]
        seen = set(pending)
        while pending:
            value, depth = pending.pop()
            for use in value.uses:
                if depth > 0 and isinstance(use.operation, _READ_TABLES):
                    return True
                for reached, step in self._onwards(use):
                    if (new := (reached, depth + step)) not in seen and new[1] >= -_MOST_WRAPPINGS:
                        seen.add(new)
                        pending.append(new)
        return False

    def _onwards(self, use: Use) -> Iterator[tuple[SSAValue, int]]:
        """The values that an operand becomes, each with its change of depth."""
        op = use.operation
        if isinstance(op, pbp.EntryOp | pbp.TableOp):
            yield op.result, 1 if isinstance(op, pbp.EntryOp) else -1
        elif isinstance(op, pbp.EntriesOp | pbp.PromoteOp | arith.SelectOp):
            if use.index == 0 or isinstance(op, arith.SelectOp):
                yield op.results[0], 0
        elif isinstance(op, pbp.CallOp | pbp.ClosureOp):
            yield self._procedures[op.callee.string_value()].body.block.args[use.index], 0
        elif isinstance(op, pbp.BindOp):
            yield from ((argument, 0) for argument in self._passed if argument.type == DATA)
        elif isinstance(op, pbp.YieldOp | scf.YieldOp) and (parent := op.parent_op()):
            yield from self._yielded(parent, use.index)

    def _yielded(self, parent: Operation, index: int) -> Iterator[tuple[SSAValue, int]]:
        if isinstance(parent, pbp.ConstOp | pbp.ParamOp):
            yield from ((read, 0) for read in self._reads.get(parent.sym_name.data, ()))
        else:
            yield parent.results[index], -1 if isinstance(parent, pbp.TabulateOp) else 0
