"""Simulates a circuit on a sparse state, so that it may have hundreds of qubits."""

from __future__ import annotations

import cmath

from pbp_dialect import limits
from pbp_dialect.errors import PBPError
from pbp_dialect.gates import DIAGONAL, Kind, Matrix
from pbp_dialect.netlist import Netlist
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.states import State, check_qubits, check_size, noise_floor


def simulate(circuit: CircuitOp, state: State) -> State:
    """The ancillas start at 0, and are the bits above the inputs: clean ones leave no trace."""
    netlist = Netlist(circuit)
    check_qubits(netlist.inputs, circuit)
    updates, noise = 0, noise_floor(state)
    for gate, states, wires, op in netlist:
        updates += len(state)
        if updates > limits.SIMULATOR_UPDATES:
            limit = f"{limits.SIMULATOR_UPDATES:,} updates of an amplitude"
            raise PBPError(f"the simulator is past its limit of {limit}", op)
        bits = [1 << wire for wire in wires]
        controls, targets = sum(bits[: len(states)]), sum(bits[len(states) :])
        active = sum([bit for bit, value in zip(bits, states, strict=False) if value == "1"])
        if gate.kind is Kind.X:
            state = {k ^ targets if k & controls == active else k: a for k, a in state.items()}
        elif gate.kind is Kind.SWAP:
            state = {
                k ^ targets if k & controls == active and 0 != k & targets != targets else k: a
                for k, a in state.items()
            }
        elif gate.kind is Kind.GPHASE:
            phase = cmath.exp(1j * float(gate.angle))
            state = {k: a * phase for k, a in state.items()}
        elif gate.kind is Kind.OPAQUE:
            raise PBPError(f"{gate.no_matrix()}, so the circuit cannot be simulated", op)
        elif gate.kind in DIAGONAL:
            on_zero, _, _, on_one = gate.matrix()
            state = {
                k: a * (on_one if k & targets else on_zero) if k & controls == active else a
                for k, a in state.items()
            }
        else:
            state = _mixed(state, gate.matrix(), controls, active, targets, noise)
            check_size(len(state), netlist.inputs + netlist.ancillas, op)
    return state


def _mixed(
    state: State, matrix: Matrix, controls: int, active: int, target: int, noise: float
) -> State:
    m00, m01, m10, m11 = matrix
    result = {k: a for k, a in state.items() if k & controls != active} if controls else {}
    for one in {k | target for k in state if k & controls == active}:
        zero = one ^ target
        a, b = state.get(zero, 0), state.get(one, 0)
        if abs(amplitude := m00 * a + m01 * b) > noise:
            result[zero] = amplitude
        if abs(amplitude := m10 * a + m11 * b) > noise:
            result[one] = amplitude
    return result
