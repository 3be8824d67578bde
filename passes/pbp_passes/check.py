from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from pbp_dialect.analysis.call_graph import CallGraph
from pbp_dialect.analysis.classes import widest_path
from pbp_dialect.errors import warn
from pbp_dialect.pbp import ProgramOp
from pbp_passes.rewriting import units


@dataclass(frozen=True)
class CheckPass(ModulePass):
    """
    Needs `pbp.program`, and leaves it as it is. Refuses a cycle of calls that shrinks no set, and
    warns of a width above 1.
    """

    name = "pbp-check"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        for program in units(op, ProgramOp):
            graph = CallGraph(program)
            graph.check_termination()
            if len(path := widest_path(graph)) > 1:
                cause = "this recursive call follows another on the same path"
                warn(f"width {len(path)}: {cause}, so the circuit may be exponential", path[1])
