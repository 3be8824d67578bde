from __future__ import annotations

from dataclasses import dataclass

from pbp_dialect.analysis.call_graph import CallGraph
from pbp_dialect.analysis.classes import why_wide, widest_path
from pbp_dialect.analysis.dead_arms import dead_arms
from pbp_dialect.errors import warn
from pbp_dialect.pbp import ProgramOp
from pbp_passes.stage import UnitPass


def warn_of_dead_arms(program: ProgramOp) -> None:
    for procedure in program.procedures().values():
        for op, parameter in dead_arms(procedure):
            name = f"'{parameter.name_hint}'" if parameter.name_hint else "a set"
            why = "a call on an empty set does nothing; end the recursion at size 1"
            warn(f"this arm never runs: it needs {name} to be empty, but {why}", op)


def check_program(program: ProgramOp) -> None:
    """Raises the errors, and gives the warnings, that do not depend on the sizes."""
    graph = CallGraph(program)
    graph.check_termination()
    if len(path := widest_path(graph)) > 1:
        warn(f"width {len(path)}: {why_wide(path)}, so the circuit may be exponential", path[1])
    warn_of_dead_arms(program)


@dataclass(frozen=True)
class CheckPass(UnitPass):
    """
    Needs `pbp.program`, and leaves it as it is. Refuses a cycle of calls that is endless at any
    size. Warns of a width above 1, and of an arm that needs an empty parameter.
    """

    name = "pbp-check"
    takes = (ProgramOp,)

    def rewrite(self, program: ProgramOp) -> None:
        check_program(program)
