"""
Every transformation of the `pbp` and `qgate` dialects. `compile` runs the stages that `pipeline`
lists, in this order:

    check, specialize                           a program, at its sizes
    lookups, blocks                             tables as one op, and repeated work kept once
    simplify, merge                             the paper's algorithm, which leaves a circuit
    pairs, flags, trees, swaps, cancel, fuse    a cheaper circuit
    budget                                      a narrower one, by the route that `search` finds
    depth, measure, lower, ancillas             the gates of the basis
    rotations                                   fewer rotations, and at last Clifford+T for them

The stages build on `stage`, `synthesis`, `rewriting`, `size`, `costs`, `analysis` and `options`,
each of which imports only those after it.
"""
