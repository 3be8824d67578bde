"""
Fits a circuit into a budget of ancillas. `fitted` chooses among the passes here:

- `copies` takes a qubit itself for an ancilla that would hold its copy;
- `chains` keeps a chain of flags in the inputs that it has tested;
- `in_place` computes a level of flags on the qubits of the level before;
- `recompute` keeps flags at checkpoints only, or inlines them;
- `scratch` lowers many controls with the qubits that are left.
"""

from pbp_passes.budget.choice import BudgetError, fitted

__all__ = ["BudgetError", "fitted"]
