"""The gates that `pbp-merge` adds to a `within` are computes only if they keep that promise."""

import pytest

from pbp_dialect.qgate import ComputeOp
from pbp_tools import loads
from support import assert_implements
from test_merge_shapes import ops

pytestmark = pytest.mark.filterwarnings("ignore::pbp_tools.PBPWarning")

GATHERED = """
    use std;
    :: define c a x y; ::
    qcase c[1] of {{
      0 -> within {{ call {call}x); }} apply {{ {zero} }}
      1 -> within {{ call {call}y); }} apply {{ {one} }}
    }}
"""
CROSSING = {"zero": "CNOT(x[1], y[1]);", "one": "CNOT(y[1], x[1]);"}


def paired_swaps(circuit):
    return [op for op in circuit if type(op) is ComputeOp and op.gate.data.kind == "swap"]


def test_gathered_withins_leave_no_sign():
    source = loads(GATHERED.format(call="add(a, ", **CROSSING))
    circuit = source.compile((1, 2, 2, 2), basis="cx")
    assert circuit.run({"0,10,00,00": 1}) == pytest.approx({"0,10,00,10": 1})
    assert_implements(circuit, source)


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_gathered_withins_on_wide_registers(uncompute):
    source = loads(GATHERED.format(call="add_const[11](", **CROSSING))
    assert_implements(source.compile((1, 0, 32, 32), basis="cx", uncompute=uncompute), source, 16)


def test_withins_on_the_spine_that_open_together():
    source = loads("""
        decl mix(q) { TOF(q[1], q[2], q[3]); TOF(q[3], q[1], q[2]); }
        decl turn(q) { q[1] *= H; q[1] *= T; q[1] *= H; }
        :: define c x y; ::
        qcase c[1] of {
          0 -> within { call mix(x); } apply { call turn(y); }
          1 -> within { call mix(y); } apply { call turn(x); }
        }
    """)
    assert_implements(source.compile((1, 3, 3), basis="cx", permute="always"), source)


def test_swaps_that_nothing_disturbs_stay_computes():
    source = loads(GATHERED.format(call="add(a, ", zero="x[1] *= T;", one="y[1] *= S;"))
    assert paired_swaps(ops(source, 1, 2, 2, 2))
    assert_implements(source.compile((1, 2, 2, 2), basis="cx"), source)


def test_a_permutation_leaves_the_gaps_between_many_used_qubits():
    source = loads("""
        decl f(q) {
          for i in 7..|q| by 3 {
            TOF(q[1], q[4], q[i]); TOF(q[1], q[i], q[4]); TOF(q[4], q[i], q[1]);
          }
        }
        :: define c x; ::
        within { qcase c[1] of { 0 -> call f(x - [1]); 1 -> call f(x - [|x|]); } }
        apply { x[675] *= NOT; }
    """)
    circuit = ops(source, 1, 774)
    changed = circuit[0].parent.args[675]
    assert paired_swaps(circuit)
    assert sum(changed in op.operands for op in circuit) == 1
    assert_implements(source.compile((1, 774), basis="cx"), source, 4)


def test_no_swap_is_paired_across_a_change_of_its_qubits():
    source = loads("""
        decl f(q) { for i in 5..|q| by 2 { TOF(q[1], q[3], q[i]); } }
        :: define c x y; ::
        within { qcase c[1] of { 0 -> call f(x); 1 -> call f(y); } }
        apply { for i in 2..|x| by 2 { x[i] *= NOT; } }
    """)
    circuit = ops(source, 1, 513, 513, permute="always")
    changed, swaps = set(circuit[0].parent.args[2:514:2]), paired_swaps(circuit)
    assert swaps
    assert all(changed.isdisjoint(swap.operands) for swap in swaps)
