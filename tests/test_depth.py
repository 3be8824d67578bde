"""What `pbp_passes.depth` gains, and that it never costs anything."""

from itertools import combinations, pairwise
from random import Random

import pytest
from xdsl.context import Context

from dense_circuits import GATES, SWAP, H, X, Z, grown
from dense_oracle import (
    FIRST_ANCILLA,
    Plain,
    Step,
    assert_equal,
    from_circuit,
    is_lawful,
    to_module,
)
from pbp_dialect.gates import Gate, Kind
from pbp_passes.ancillas import ReuseAncillasPass
from pbp_passes.cancel import CancelPass
from pbp_passes.costs.timing import duration
from pbp_passes.depth import BalancePass, ReorderPass
from pbp_passes.lower import LowerPass
from pbp_tools import load
from pbp_tools.targets import only_circuit
from pbp_tools.targets.stats import statistics
from support import ROOT, assert_implements


def after(plain, *passes):
    module = to_module(plain)
    for transform in passes:
        transform.apply(Context(), module)
    module.verify()
    return only_circuit(module)


def cost(plain, *passes, basis="cx"):
    return statistics(after(plain, *passes, LowerPass(basis), ReuseAncillasPass()))


def chain(qubits, target, states=None, arities=None, first=FIRST_ANCILLA):
    """Flips `target` where `qubits` have `states`, with one flag for each of `arities`."""
    literals = list(zip(qubits, states or "1" * len(qubits), strict=True))
    opening, closing = [], []
    for flag, arity in enumerate(arities or [2] * (len(qubits) - 2), first):
        wires, link_states = zip(*literals[:arity], strict=True)
        link = Step("compute", (*wires, flag), X, "".join(link_states), flag)
        opening += [Step("alloc", (flag,)), link]
        closing[:0] = [Step("uncompute", tag=flag), Step("release", (flag,))]
        literals[:arity] = [(flag, "1")]
    wires, root_states = zip(*literals, strict=True)
    return [*opening, Step("gate", (*wires, target), X, "".join(root_states)), *closing]


@pytest.mark.parametrize(
    ("path", "n", "cx", "t", "depth"),
    [
        ("benchmarks/blocks/all_ones.pbp", (64, 1), 378, 503, 110),
        ("benchmarks/blocks/equal.pbp", (32, 32, 1), 252, 247, 100),
        ("examples/pairs.pbp", 65, 270, 247, 100),
        ("examples/qft.pbp", 32, 1040, 63, 8 * 32),
    ],
)
def test_programs_come_out_shallow(path, n, cx, t, depth):
    program = load(ROOT / path)
    circuit = program.compile(n, basis="cx")
    found = statistics(only_circuit(circuit.module))
    assert found.cx <= cx
    assert found.t <= t
    assert found.depth <= depth
    assert_implements(
        program.compile(7 if type(n) is int else [min(k, 5) for k in n], basis="cx"), program
    )


@pytest.mark.parametrize("seed", range(24))
def test_a_chain_keeps_its_matrix_and_its_cost(seed):
    random = Random(seed)
    arities = [random.choice([2, 2, 3]) for _ in range(random.randint(2, 3))]
    size = sum(arities) - len(arities) + random.randint(1, 2)
    states = "".join(random.choices("011", k=size))
    plain = Plain(size + 1, tuple(chain(random.sample(range(size), size), size, states, arities)))
    assert_equal(plain, from_circuit(after(plain, BalancePass())))
    old, new = cost(plain), cost(plain, BalancePass())
    assert (new.cx, new.t, new.ancillas) == (old.cx, old.t, old.ancillas)
    # The estimate knows whole ANDs, and not the few layers by which their inputs differ.
    assert new.depth <= old.depth + 2


def near_misses():
    """Chains of six qubits, each with one thing in the way."""
    steps = chain(range(6), 6)
    opening, root, closing = steps[:8], steps[8], steps[9:]
    first, last = FIRST_ANCILLA, FIRST_ANCILLA + 3
    flip = Step("gate", (2,), X)
    yield "a flipped qubit", [*opening, flip, root, flip, *closing]
    yield "a reader after the uncompute", [*opening, closing[0], root, *closing[1:]]
    measure = Step("measure", (7,), tag=0)
    yield "a conditional reader", [measure, *opening, root._replace(op="if", tag=0), *closing]
    for name, link in {
        "a link without controls": Step("compute", (first,), X, "", first),
        "a swap for a link": Step("compute", (0, 1, first), SWAP, "1", first),
    }.items():
        yield name, [steps[0], link, *steps[2:]]
    in_place = [Step("compute", (0, 1, 7), X, "11", first), steps[2]]
    link = steps[3]._replace(wires=(7, *steps[3].wires[1:]))
    yield "an input for a flag", [*in_place, link, *steps[4:-1]]
    toggle = Step("gate", (3, last), X, "0")
    yield "a toggled root", [*opening, toggle, root, closing[0], toggle, *closing[1:]]


@pytest.mark.parametrize("steps", [pytest.param(s, id=name) for name, s in near_misses()])
def test_what_is_nearly_a_chain_stays_right(steps):
    plain = Plain(8, tuple(steps))
    assert is_lawful(plain)
    assert_equal(plain, from_circuit(after(plain, BalancePass())))


def test_an_op_that_is_in_no_block_does_not_count():
    plain = Plain(9, tuple(chain(range(8), 8)))
    module = to_module(plain)
    for op in only_circuit(module).body.block.ops:
        if op.name != "qgate.uncompute":
            op.clone()
    BalancePass().apply(Context(), module)
    assert from_circuit(only_circuit(module)) == from_circuit(after(plain, BalancePass()))


def test_each_of_several_chains_on_the_same_qubits_is_a_tree():
    rounds = [chain(range(32), 32, first=FIRST_ANCILLA * k) for k in range(1, 5)]
    one = cost(Plain(33, tuple(rounds[0])), BalancePass())
    four = cost(Plain(33, tuple(step for steps in rounds for step in steps)), BalancePass())
    assert one.depth < 80
    assert four.depth <= 4 * one.depth
    assert four.ancillas == one.ancillas


def test_a_qubit_that_is_ready_late_stays_near_the_root():
    delay = [Step("gate", (0,), gate) for gate in [H, Gate(Kind.T)] * 50]
    plain = Plain(17, (*delay, *chain(range(16), 16)))
    assert cost(plain, BalancePass()).depth < len(delay) + 45


@pytest.mark.parametrize("basis", ["native", "toffoli", "cx"])
def test_the_estimate_is_near_the_depth_of_a_lowered_gate(basis):
    turn = Gate.spelled(Kind.RY, "0.3")
    for gate, states in [(H, ""), (X, "1"), (turn, "1"), (X, "11")]:
        plain = Plain(3, (Step("gate", tuple(range(len(states) + 1)), gate, states),))
        [op] = after(plain).body.block.ops
        estimate = duration(op, len(states) + 1, basis)
        assert estimate <= cost(plain, basis=basis).depth <= 1.5 * estimate
    life = Plain(1, (Step("alloc", (FIRST_ANCILLA,)), Step("release", (FIRST_ANCILLA,))))
    assert [duration(op, 1, basis) for op in after(life).body.block.ops] == [0, 0]


def fourier(size, order):
    steps = []
    for target in range(size):
        steps.append(Step("gate", (target,), H))
        for control in order(range(target + 1, size)):
            phase = Gate.spelled(Kind.PH, f"pi/2**{control - target}")
            steps.append(Step("gate", (control, target), phase, "1"))
    return steps


def shuffled(items):
    return Random(0).sample(items, len(items))


@pytest.mark.parametrize("order", [list, reversed, shuffled])
@pytest.mark.parametrize("direction", [1, -1])
def test_any_spelling_of_the_fourier_transform_has_linear_depth(order, direction):
    plain = Plain(24, tuple(fourier(24, order)[::direction]))
    assert cost(plain, ReorderPass(), basis="native").depth == 2 * 24 - 1
    assert cost(plain, ReorderPass("cx")).depth <= 9 * 24


@pytest.mark.parametrize(
    ("edges", "depth"), [(list(pairwise(range(32))), 2), (list(combinations(range(32), 2)), 31)]
)
def test_a_graph_state_takes_a_layer_for_each_colour_of_its_edges(edges, depth):
    plain = Plain(32, tuple(Step("gate", edge, Z, "1") for edge in edges))
    assert cost(plain, ReorderPass(), basis="native").depth == depth


def test_gates_far_past_the_gaps_that_are_kept_find_their_place():
    """The first wire is idle while the second is busy."""
    delay = [Step("gate", (1,), gate) for gate in [H, Gate(Kind.T)] * 400]
    phases = [Step("gate", edge, Z, "1") for edge in pairwise(range(6))]
    plain = Plain(6, (*delay, *phases))
    assert_equal(plain, from_circuit(after(plain, ReorderPass())))
    assert cost(plain, ReorderPass(), basis="native").depth <= len(delay) + 2


def test_a_run_is_not_shortened_at_the_cost_of_what_follows():
    run = [Step("gate", edge, Z, "1") for edge in pairwise(range(3))]
    run += [Step("gate", (2,), gate) for gate in (H, Z, H)]
    rest = [Step("measure", (0,), tag=0), *[Step("gate", (0,), gate) for gate in [H, Z] * 5]]
    alone, followed = Plain(3, tuple(run)), Plain(3, (*run, *rest))
    assert cost(alone, ReorderPass(), basis="native").depth == 4
    assert cost(followed, ReorderPass(), basis="native").depth == 12


def commuting(seed):
    """A dense circuit with runs of small gates put in front of it and behind it."""
    random, inner = Random(seed), grown(seed)
    gates = [X, Z, *random.sample(GATES[:-2], 2)]

    def run():
        for gate in random.choices(gates, k=random.randint(4, 12)):
            states = "".join(random.choices("011", k=random.choice([0, 1, 1, 1, 2])))
            wires = random.sample(range(6), len(states) + 1 + (gate.kind is Kind.SWAP))
            yield Step("gate", tuple(wires), gate, states)

    return Plain(6, (*run(), *inner.steps, *run()))


def test_reordering_keeps_the_matrix_and_adds_nothing():
    gained = 0
    for plain in map(commuting, range(90)):
        assert_equal(plain, from_circuit(after(plain, ReorderPass())))
        old, new = cost(plain, basis="native"), cost(plain, ReorderPass(), basis="native")
        assert (new.by_kind, new.ancillas) == (old.by_kind, old.ancillas)
        assert new.depth <= old.depth
        gained += new.depth < old.depth
    assert gained > 20


def test_reordering_adds_no_cnot():
    for plain in map(commuting, range(40)):
        old, new = cost(plain, CancelPass()), cost(plain, CancelPass(), ReorderPass("cx"))
        assert new.cx <= old.cx
        assert new.ancillas == old.ancillas
