"""Each pattern of `pbp_passes.simplify` alone, under xDSL's own walker."""

import pytest
from xdsl.parser import Parser
from xdsl.pattern_rewriter import PatternRewriteWalker

from pbp_passes import simplify
from pbp_passes.compile import CompilePass
from pbp_tools import Circuit
from support import ROOT
from test_dense_circuits import Checked
from test_merge_steps import CONTEXT

EXAMPLES = (ROOT / "tests/filecheck/passes/simplify.mlir").read_text().split("// -----")
ON_CALLS = [simplify.DropIdleCall, simplify.InlineTrivialCall, simplify.RedirectCall]
ON_BRANCHES = [
    simplify.DropEmptyArms,
    simplify.DropIrrelevantControl,
    simplify.HoistSharedStatements,
    simplify.TurnPhasesIntoGates,
    simplify.FoldBranchIntoGate,
    simplify.DropIdleWithin,
]


def output(module):
    """Of a state with a different amplitude for each input."""
    CompilePass(optimize=False).apply(CONTEXT, module := module.clone())
    size = (circuit := Circuit(module)).stats().qubits
    return circuit.run({f"{k:0{size}b}": k + 1 for k in range(2**size)})


@pytest.mark.parametrize("rule", ON_CALLS + ON_BRANCHES, ids=lambda rule: rule.__name__)
def test_a_pattern_alone_ends_and_leaves_valid_and_equal_ir(rule):
    for text in EXAMPLES:
        module = Parser(CONTEXT, text).parse_module()
        instances = {op.sym_name.data: op for op in module.body.block.first_op.instances()}
        expected, pattern = output(module), rule(instances) if rule in ON_CALLS else rule()
        PatternRewriteWalker(Checked(pattern, module.verify)).rewrite_module(module)
        assert output(module) == pytest.approx(expected)
