"""Kept blocks at the edges of the rules that cut them."""

import pytest

from pbp_passes.blocks import outline
from pbp_tools import loads


def test_uneven_recursion_is_cut_below_two_arms():
    source = loads("""
        decl f[k](q) {
          if k < 3 then { q *= RY(1); q *= H; } else { call f[k - 1](q); call f[k - 3](q); }
        }
        :: qcase q[1] of { 0 -> call f[60](q[2]); 1 -> call f[3](q[2]); }
    """)
    leaves = [1, 1, 1]
    while len(leaves) < 61:
        leaves.append(leaves[-1] + leaves[-3])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(outline, "_HUGE", 50)
        assert 0 <= source.count(2).stats().rotations - leaves[60] <= leaves[3]


def test_loops_of_empty_blocks_take_no_time():
    source = loads(":: for i in 1..10 ** 12 { for j in 1..2 ** 20 { q[1] *= H; } }")
    assert source.compile(1, blocks="keep").run("1") == {"1": 1}
