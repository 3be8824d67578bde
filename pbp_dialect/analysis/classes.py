"""The paper's classes of programs: well-founded, width, BASIC and PBP, and the rank."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from xdsl.ir import Block, Operation, SSAValue

from pbp_dialect.analysis.call_graph import CallGraph
from pbp_dialect.analysis.variants import Call
from pbp_dialect.errors import Note, locate
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import CallOp, ClosureOp, ConjugateOp, GateOp, HalfOp, ProgramOp, RemoveOp
from pbp_dialect.pbp.program import Routine

_ADDITIONS = {
    "scf.for": "a loop ('for', or a gate on a whole set)",
    "pbp.qcase_as": "'qcase ... as'",
    "pbp.conjugate": "'within'",
    "pbp.slice": "a slice, or a qubit as an argument,",
    "pbp.param": "'param'",
    **dict.fromkeys(("pbp.closure", "pbp.invoke"), "a procedure as a parameter"),
    "pbp.xor": "'^='",
    "pbp.join": "'++'",
    **dict.fromkeys(("pbp.table", "pbp.entry", "pbp.entries", "pbp.length"), "a table"),
    **dict.fromkeys(("pbp.sum", "pbp.norm", "pbp.tabulate"), "a table"),
}
"""By op, what is more than another way to write something of the paper's."""


@dataclass(frozen=True)
class Classes:
    well_founded: bool
    width: int
    basic: bool
    rank: int
    reasons: dict[str, Note]
    """
    Under "well_founded", "width" and "basic": the call that puts the program outside. Under "core":
    the first construct that the paper's language lacks.
    """

    @property
    def pbp(self) -> bool:
        return self.well_founded and self.width <= 1 and self.basic and "core" not in self.reasons


def classify(program: ProgramOp) -> Classes:
    graph = CallGraph(program)
    reasons: dict[str, Note] = {}
    recursive = [call for variant in graph.variants for call in graph.recursive_calls(variant)]
    if level := [call for call in recursive if not graph.shrinks(call)]:
        reasons["well_founded"] = Note("this recursive call removes no qubit", locate(level[0]))
    widest = widest_path(graph)
    if len(widest) > 1:
        reasons["width"] = Note(why_wide(widest), locate(widest[1]))
    if obstacle := _not_basic(program):
        reasons["basic"] = obstacle
    if addition := _first_addition(program):
        reasons["core"] = addition
    return Classes(not level, len(widest), obstacle is None, _rank(graph), reasons)


def _first_addition(program: ProgramOp) -> Note | None:
    """A construct of the user's own is named before one in a file that the program uses."""
    found: list[Note] = []
    for op in program.walk():
        what = _ADDITIONS.get(op.name)
        if isinstance(op, CallOp) and op.inverse is not None:
            what = "'uncall'"
        elif isinstance(op, GateOp) and op.kind is Kind.GPHASE:
            what = "'phase'"
        elif isinstance(op, Routine) and op.optional_sets:
            what = "a set that may be empty"
        if what:
            found.append(Note(f"{what} is not in the paper's language", locate(op)))
    file = (at := locate(program)) and at.file
    return min(found, key=lambda note: (note.location and note.location.file) != file, default=None)


def why_wide(path: list[Call]) -> str:
    if path[0] is path[1]:
        return "a loop or a 'within' repeats this recursive call"
    return "this recursive call follows another on the same path"


def widest_path(graph: CallGraph) -> list[Call]:
    """
    The longest sequence of recursive calls in one procedure. Its length is the width. A call that
    loops or the first half of a `within` repeat counts twice.
    """

    def path(block: Block, recursive: set[Call]) -> list[Call]:
        calls: list[Call] = []
        for op in block.ops:
            if isinstance(op, Call) and op in recursive:
                calls.append(op)
            arms = [path(arm, recursive) for region in op.regions for arm in region.blocks]
            if isinstance(op, ConjugateOp):
                calls += [*_twice(arms[0]), *arms[1]]
            elif op.name == "scf.for":
                calls += _twice(arms[0])
            else:
                calls += max(arms, key=len, default=list[Call]())
        return calls

    paths = [
        path(variant.routine.body.block, set(recursive))
        for variant in graph.variants
        if (recursive := graph.recursive_calls(variant))
    ]
    return max(paths, key=len, default=list[Call]())


def _twice(calls: list[Call]) -> list[Call]:
    return calls + list(dict.fromkeys(calls))


def _rank(graph: CallGraph) -> int:
    ranks: list[int] = []
    for index, cycle in enumerate(graph.cycles):
        callees = {
            graph.cycle[callee] for variant in cycle for _, callee in graph.variants[variant]
        }
        ranks.append(max((ranks[i] for i in callees - {index}), default=0) + (index in callees))
    return max(ranks, default=0)


def _not_basic(program: ProgramOp) -> Note | None:
    routines: list[Routine] = [*program.procedures().values(), program.main]
    forms = _forms(program)
    removal: int | None = None
    for op in program.walk():
        if isinstance(op, ClosureOp):
            return Note("this passes a procedure", locate(op))
    for call in (call for routine in routines for call in routine.calls()):
        if call.integers:
            return Note("this call passes an integer", locate(call))
        if len(call.sets) > 1:
            return Note("this call passes several sets", locate(call))
        if isinstance(call.sets[0].owner, Operation):
            removal = forms[call.sets[0]] if removal is None else removal
            if forms[call.sets[0]] != removal:
                return Note("this call removes other positions than an earlier one", locate(call))
    for op in program.walk():
        if isinstance(op, HalfOp):
            return Note("this halves a set", locate(op))
        if isinstance(op, Routine) and len(op.body.block.args) > 1:
            return Note("this takes more than one set, or an integer", locate(op))
    return None


def _forms(program: ProgramOp) -> dict[SSAValue, int]:
    """Numbers all values so that expressions written alike, in any procedure, get one number."""
    numbers: dict[Hashable, int] = {}
    forms: dict[SSAValue, int] = {}
    for op in program.walk():
        operands = tuple(forms.get(operand, -1) for operand in op.operands)
        form: Hashable = op if op.regions else (op.name, operands, *op.properties.values())
        if isinstance(op, RemoveOp):
            form = (operands[0], frozenset(operands[1:]), frozenset(op.written.get_values()))
        for result in op.results:
            forms[result] = numbers.setdefault((form, result.index), len(numbers))
    return forms
