"""
Constructions that build ops, and read no circuit.

- `ladders`: ANDs that bring many controls down to a few;
- `controlled`: a gate under many controls, from the few qubits that are at hand;
- `forms`: a sum of Toffolis as products of parities, and u·¬s ⊕ v·s as one of them;
- `algebra`: truth tables, and their sums over GF(2).
"""
