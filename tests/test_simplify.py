"""Each pattern of `pbp_passes.simplify` alone, under xDSL's own walker."""

import pytest
from xdsl.parser import Parser
from xdsl.pattern_rewriter import PatternRewriter, PatternRewriteWalker

from pbp_dialect.pbp import WithinOp
from pbp_passes.compile import CompilePass
from pbp_passes.simplify.rules import ON_REGIONS, InlineBody, TurnPhasesIntoGates
from pbp_passes.specialize import specialize
from pbp_tools import Circuit, loads
from support import ROOT, assert_implements
from test_dense_circuits import Checked
from test_merge_steps import CONTEXT

EXAMPLES = (ROOT / "tests/filecheck/passes/simplify.mlir").read_text().split("// -----")


def output(module):
    """Of a state with a different amplitude for each input."""
    CompilePass(optimize=False).apply(CONTEXT, module := module.clone())
    size = (circuit := Circuit(module)).stats().qubits
    return circuit.run({f"{k:0{size}b}": k + 1 for k in range(2**size)})


@pytest.mark.parametrize("rule", [None, *ON_REGIONS], ids=lambda rule: type(rule).__name__)
def test_a_pattern_alone_ends_and_leaves_valid_and_equal_ir(rule):
    for text in EXAMPLES:
        module = Parser(CONTEXT, text).parse_module()
        bodies = {
            op.sym_name.data: op.block
            for op in module.body.block.first_op.instances()
            if not any(type(inner) is WithinOp for inner in op.walk())
        }
        expected, pattern = output(module), rule or InlineBody(bodies)
        PatternRewriteWalker(Checked(pattern, module.verify)).rewrite_module(module)
        assert output(module) == pytest.approx(expected)


def test_many_phases_in_an_arm_leave_in_one_rewrite():
    arms = "0 -> for i in 1..9 { phase(1 / i); } 1 -> for i in 1..7 { phase(0.3); }"
    source = loads(f":: qcase q[1] of {{ {arms} }}")
    block = specialize(source.op, (1,))[0].main.block
    TurnPhasesIntoGates().match_and_rewrite(block.first_op, PatternRewriter(block.first_op))
    assert [len(arm.block.ops) for arm in block.last_op.regions] == [2, 0]
    assert_implements(source.compile(1), source)
