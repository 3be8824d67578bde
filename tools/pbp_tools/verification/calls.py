"""Proves a circuit equal to one call of a program, as a kept block should be."""

from __future__ import annotations

from pbp_dialect import limits
from pbp_dialect.netlist import Netlist
from pbp_dialect.pbp import ProgramOp
from pbp_tools.verification.traces import trace_of, widened
from pbp_tools.verification.unrolling import Call, unrolled_call
from pbp_tools.verification.verdicts import Verdict


def prove_call(
    program: ProgramOp, call: Call, block: Netlist, control: int | None = None
) -> Verdict:
    """
    The sets of the call, and its control, are numbers of the block's inputs. Qubits that the block
    does not take have the numbers after those. The call must be free of errors. The suspects of
    the verdict have not been replayed.
    """
    from pbp_tools.verification.proof import prove_equal

    inputs = max([block.inputs, *(qubit + 1 for qubits in call.sets for qubit in qubits)])
    source = unrolled_call(program, call, inputs, control)
    *_, verdict = prove_equal(
        source, widened(trace_of(block), inputs), [inputs], limits.PROOF_SECONDS
    )
    return verdict
