"""The hand-built circuits of Qiskit and Qualtran for the blocks, where they are installed."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

from common import BLOCKS
from pbp_tools import load

BOUND = 2654435769
"""The constant of the block `below`."""
MODULUS = 2**32 - 5
"""That of `mod_add`."""
_CLIFFORD_T = ["cx", "h", "s", "sdg", "t", "tdg", "x", "y", "z"]


class Lowered(NamedTuple):
    cx: int
    t: int
    ancillas: int
    depth: int


def qiskit(name: str, inputs: int) -> Lowered | None:
    """Transpiled to CNOTs and Clifford+T or, where it has rotations, to CNOTs and U."""
    if not find_spec("qiskit"):
        return None
    synthesis, library = import_module("qiskit.synthesis"), import_module("qiskit.circuit.library")
    written = re.findall(r"RY\((.*)\)", (BLOCKS / "multiplexed_ry.pbp").read_text())
    angles = list(map(float, written))
    builders: dict[str, Callable[[], Any]] = {
        "all_ones": lambda: synthesis.synth_mcx_2_clean_kg24(64),
        "below": lambda: synthesis.synth_integer_comparator_2s(32, BOUND, geq=False),
        "add": lambda: synthesis.adder_modular_v17(32),
        "multiplexed_ry": lambda: library.UCRYGate(angles).definition,
        "qft": lambda: synthesis.synth_qft_full(128),
    }
    if name not in builders:
        return None
    has_rotations = name in ("multiplexed_ry", "qft")
    circuit = import_module("qiskit").transpile(
        builders[name](),
        basis_gates=["cx", "u"] if has_rotations else _CLIFFORD_T,
        # Higher levels drop small rotations, and the circuit is no longer exact.
        optimization_level=0 if has_rotations else 3,
        qubits_initially_zero=False,
        seed_transpiler=0,
    )
    counts = circuit.count_ops()
    t = counts.get("t", 0) + counts.get("tdg", 0)
    return Lowered(counts["cx"], t, circuit.num_qubits - inputs, circuit.depth())


def qualtran(name: str) -> int | None:
    """Its T count, with 4 T for an AND, which it undoes by measurement."""
    if not find_spec("qualtran"):
        return None
    base, counting = import_module("qualtran"), import_module("qualtran.resource_counting")
    arithmetic = import_module("qualtran.bloqs.arithmetic")
    greater = import_module("qualtran.bloqs.arithmetic.comparison").LinearDepthGreaterThan
    word = base.QUInt(32)

    def table(bits: int) -> Any:
        source, addresses = load(BLOCKS / f"{name}.pbp"), range(1 << bits)
        outputs = [next(iter(source.run(f"{a:0{bits}b},00000000"))) for a in addresses]
        data = [int(output.partition(",")[2], 2) for output in outputs]
        return import_module("qualtran.bloqs.data_loading").QROM.build_from_data(data)

    def select() -> Any:
        # Its T count does not depend on the strings.
        strings = [import_module("cirq").DensePauliString("XYZXYZXY")] * 64
        multiplexers = import_module("qualtran.bloqs.multiplexers.select_pauli_lcu")
        return multiplexers.SelectPauliLCU(6, 8, strings)

    def mod_exp() -> Any:
        rsa = import_module("qualtran.bloqs.cryptography.rsa")
        return rsa.ModExp(base=7, mod=221, exp_bitsize=16, x_bitsize=8)

    def t_count(bloq: Any) -> int:
        return int(counting.get_cost_value(bloq, counting.QECGatesCost()).total_t_count())

    if name == "satisfies":
        # One for each of the 80 clauses, and one over all but the last, which takes a CZ.
        multi_and = import_module("qualtran.bloqs.mcmt").MultiAnd
        return 80 * t_count(multi_and((0,) * 3)) + t_count(multi_and((0,) * 79))
    builders: dict[str, Callable[[], Any]] = {
        "all_ones": lambda: import_module("qualtran.bloqs.mcmt").MultiControlX(cvs=(1,) * 64),
        "increment": lambda: arithmetic.AddK(base.QUInt(64), k=1),
        "equal": lambda: arithmetic.Equals(word),
        "below": lambda: arithmetic.LessThanConstant(32, BOUND),
        "less": lambda: greater(32, signed=False),
        "less_low_first": lambda: greater(32, signed=False),
        "add": lambda: arithmetic.Add(word),
        "table64": lambda: table(6),
        "table256": lambda: table(8),
        "table_calls": lambda: table(6),
        "select": select,
        "weight": lambda: arithmetic.HammingWeightCompute(32),
        "multiply": lambda: arithmetic.Product(32, 32),
        "square": lambda: arithmetic.Square(32),
        "mod_add": lambda: import_module("qualtran.bloqs.mod_arithmetic").ModAdd(32, mod=MODULUS),
        "mod_power": mod_exp,
        "mod_power_windowed": mod_exp,
    }
    return t_count(builders[name]()) if name in builders else None


def qualtran_lookup(words: Sequence[int], width: int) -> tuple[int, int] | None:
    """The T gates and the work qubits of `QROAMClean` with its adjoint, which cleans those."""
    if not find_spec("qualtran"):
        return None
    counting = import_module("qualtran.resource_counting")
    qroam = import_module("qualtran.bloqs.data_loading.qroam_clean").QROAMClean
    bloq = qroam.build_from_data(list(words), target_bitsizes=(width,))
    costs = [counting.get_cost_value(b, counting.QECGatesCost()) for b in (bloq, bloq.adjoint())]
    work = sum(register.total_bits() for register in bloq.junk_registers)
    return sum(int(cost.total_t_count()) for cost in costs), int(work)
