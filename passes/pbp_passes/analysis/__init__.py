"""
What is true of a `qgate` circuit. Each fact has its one home here, and nothing here rewrites.

- `commutation`: what an op touches and changes, and which ops may pass each other;
- `timeline`: when each qubit is used or keeps its value, and which ancillas are plain flags;
- `lifetimes`: which ancillas are alive, and which are clean;
- `values`: the ancillas that provably follow from the other qubits, and can be computed again.

An op that they do not know reads and changes all its operands and results.
"""
