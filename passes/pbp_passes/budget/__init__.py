"""
Fits a circuit into a budget of ancillas. `fitted` chooses among the passes here:

- `copies` takes a qubit itself for an ancilla that would hold its copy;
- `chains` keeps a chain of flags in the inputs that it has tested;
- `in_place` computes a level of flags on the qubits of the level before;
- `recompute` keeps flags at checkpoints only, or inlines them;
- `scratch` lowers many controls with the qubits that are left.
"""

from __future__ import annotations

from pbp_dialect.qgate import CircuitOp
from pbp_passes.budget.errors import BudgetError
from pbp_passes.options import Options
from pbp_passes.pipeline import Unit

__all__ = ["BudgetError", "fitted"]


def fitted(unit: Unit, options: Options) -> CircuitOp:
    """The circuit of `unit`, lowered and with at most `options.ancillas`. `unit` stays as it is."""
    # A compile without a budget uses `copies` alone, and need not load the rest.
    from pbp_passes.budget.choice import Search

    assert options.ancillas is not None
    search = Search(unit, options)
    return search.fitted(options.ancillas) or search.refuse(options.ancillas)
