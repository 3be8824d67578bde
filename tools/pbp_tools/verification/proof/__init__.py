"""
The prover: path sums whose functions are binary decision diagrams. `docs/proofs.md` has the method.
Importing this package loads the library of diagrams.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pbp_tools.verification.proof.aiming import aimed_inputs
from pbp_tools.verification.proof.attempts import verdicts
from pbp_tools.verification.proof.claims import claims_hold
from pbp_tools.verification.proof.equality import equal
from pbp_tools.verification.traces import Trace
from pbp_tools.verification.verdicts import Verdict

__all__ = ["aimed_inputs", "prove_claims", "prove_equal"]


def prove_equal(
    left: Trace, right: Trace, sizes: Sequence[int], seconds: float
) -> Iterator[Verdict]:
    """The verdict of each attempt. The last one stands."""
    return verdicts(lambda attempt: equal(attempt, left, right), [left, right], sizes, seconds)


def prove_claims(trace: Trace, sizes: Sequence[int], seconds: float) -> Iterator[Verdict]:
    return verdicts(lambda attempt: claims_hold(attempt, trace), [trace], sizes, seconds)
