"""The stages of `pbp-compile`, in the order that they run, and the routes to a narrow circuit."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from xdsl.ir import Block
from xdsl.passes import ModulePass
from xdsl.rewriter import Rewriter

from pbp_dialect.errors import TooLargeError
from pbp_dialect.gates import Kind
from pbp_dialect.pbp import ProgramOp, SpecializedOp
from pbp_dialect.pbp.jobs import MergingOp
from pbp_dialect.qgate import CircuitOp
from pbp_dialect.qgate.shortcuts import ops_of
from pbp_passes.analysis.commutation import gate_of
from pbp_passes.analysis.lifetimes import width
from pbp_passes.ancillas import ReuseAncillasPass
from pbp_passes.blocks.inline import InlinePass
from pbp_passes.cancel import OptimizePass
from pbp_passes.check import CheckPass
from pbp_passes.lookups import FindLookupsPass, LowerLookupsPass, PlanLookupsPass, has_lookups
from pbp_passes.merge import MergePass
from pbp_passes.options import Options
from pbp_passes.simplify import SimplifyPass
from pbp_passes.specialize import SpecializePass
from pbp_passes.stage import UnitPass, applied

if TYPE_CHECKING:
    from pbp_passes.search import Routes

Unit: TypeAlias = ProgramOp | SpecializedOp | MergingOp | CircuitOp
"""A program, at any stage on its way to a circuit."""

_FEW_PATHS = 1000


def stages(options: Options) -> list[ModulePass]:
    """All that runs. With blocks kept, one stage runs the rest on each of them."""
    keep_words = finds_lookups(options)
    start = [CheckPass(), SpecializePass(options.n, options.blocks, options.max_gates, keep_words)]
    if options.blocks == "keep":
        from pbp_passes.blocks.outline import OutlinePass

        rest = [*finding(options), OutlinePass(), CompileBlocksPass(**vars(options))]
    else:
        first = merging(options) if options.ancillas is None else []
        rest = [InlinePass(options.max_gates), *finding(options), *first, *finishing(options)]
    if options.basis == "clifford-t":
        from pbp_passes.rotations import ApproximatePass

        return [*start, *rest, ApproximatePass(options.error, options.max_gates)]
    return [*start, *rest]


def finds_lookups(options: Options) -> bool:
    """They trade ancillas for ANDs, and are cleared by measurement."""
    return options.optimize and options.uncompute == "measure" and options.basis != "native"


def finding(options: Options) -> list[ModulePass]:
    return [FindLookupsPass(options.basis, options.ancillas)] if finds_lookups(options) else []


def finishing(options: Options) -> list[ModulePass]:
    return [*countable(options), LowerLookupsPass(options.max_gates)]


def countable(options: Options) -> list[ModulePass]:
    """
    To a finished circuit whose look-ups are still one op each. With a budget, one stage tries
    merging, optimising and lowering in several ways.
    """
    if options.ancillas is not None:
        return [FitPass(**vars(options))]
    plan = PlanLookupsPass(options.basis, options.uncompute)
    return [plan, *optimizing(options), *lowering(options)]


def merging(options: Options) -> list[ModulePass]:
    """From a specialised program to a circuit with one ancilla for each flag."""
    stages: list[ModulePass] = []
    # The baselines are there to be compared with, so they get the program as it is written.
    if options.optimize and options.strategy == "merge":
        stages.append(SimplifyPass())
    return [*stages, MergePass(options.strategy, options.permute, options.max_gates)]


def optimizing(options: Options) -> list[ModulePass]:
    """To a cheaper circuit, whose gates may still have any controls."""
    if not options.optimize:
        return []
    if options.basis == "native":
        return [OptimizePass()]

    from pbp_passes.budget.copies import CoalesceCopiesPass
    from pbp_passes.flags import FlagsPass
    from pbp_passes.fuse import FusePass
    from pbp_passes.pairs import PairsPass
    from pbp_passes.trees import TreesPass

    # Shared frames save CNOTs, but need a Toffoli for each summand, and cannot be measured away.
    flags = FlagsPass(shared_frames=options.basis != "toffoli" and options.uncompute == "unitary")
    narrow = CoalesceCopiesPass(keep_ands=True)
    sharing = [PairsPass(options.basis), flags, TreesPass()]
    return [*sharing, OptimizePass(), FusePass(options.basis, options.uncompute), narrow]


def lowering(options: Options) -> list[ModulePass]:
    """To the gates of the basis, on as few ancillas as their lifetimes allow."""
    stages: list[ModulePass] = []
    if options.optimize and options.basis != "native":
        from pbp_passes.rotations import FoldRotationsPass, LayerTermsPass

        stages += FoldRotationsPass(), LayerTermsPass(options.basis)
    if options.ancillas is not None:
        from pbp_passes.budget.scratch import LimitScratchPass

        stages.append(LimitScratchPass(options.ancillas, options.basis))
    if options.optimize:
        from pbp_passes.depth import BalancePass, ReorderPass

        stages += [] if options.basis == "native" else [BalancePass()]
        stages.append(ReorderPass(options.basis))
    if options.uncompute == "measure":
        from pbp_passes.measure import MeasurePass

        stages.append(MeasurePass(basis=options.basis, ancillas=options.ancillas))
    # Shared ancillas would put the arms of `in-width` one after the other again.
    reuses = options.strategy != "in-width" or options.ancillas is not None
    if options.basis != "native":
        from pbp_passes.lower import LowerPass

        # Toffolis cancel a little better on one set of scratch, but a budget needs short lives.
        shares = not reuses or (options.basis == "toffoli" and options.ancillas is None)
        stages.append(LowerPass(options.basis, options.max_gates, options.optimize, shares))
    if options.optimize and options.basis == "clifford-t":
        from pbp_passes.rotations import FoldRotationsPass, HammingWeightsPass

        # Lowering has split the controlled rotations.
        weighing = options.error, options.uncompute, options.ancillas, options.max_gates
        stages += FoldRotationsPass(), HammingWeightsPass(*weighing)
    return [*stages, ReuseAncillasPass()] if reuses else stages


def routes(options: Options) -> Routes:
    """The ways to a circuit within `options.ancillas`."""
    from pbp_passes.budget.chains import FoldChainsPass
    from pbp_passes.budget.copies import BorrowInputsPass, CoalesceCopiesPass
    from pbp_passes.budget.in_place import LevelsInPlacePass
    from pbp_passes.search import Route, Routes

    plain = (tuple(merging(options)),)
    usual = (*plain, tuple(optimizing(options)))
    # The form for Toffolis has one AND in each ancilla, so its chains and carries show.
    ands = (*plain, tuple(optimizing(replace(options, basis="toffoli"))))
    copies = (*ands, (CoalesceCopiesPass(),))
    chains = [
        Route(legs, suits=_is_chain) for legs in (ands, copies, (*copies, (FoldChainsPass(),)))
    ]
    forms = [Route(usual), *chains, Route(plain)]
    borrowed = Route((*copies, (BorrowInputsPass(),)), suits=_is_chain)
    found = [*forms, borrowed, Route((*plain, (LevelsInPlacePass(),)))]
    found += [form._replace(recomputes=True) for form in forms]
    if options.permute == "auto":
        # A permutation pins the flags whose qubits it moves, so separate copies may fit better.
        apart = tuple(merging(replace(options, permute="never")))
        found += [Route((apart, *legs[1:]), recomputes, _permutes) for legs, recomputes, _ in found]
    if options.strategy == "merge":
        # A program with few paths is a small tree, of which only one path is alive at a time.
        unmerged = replace(options, strategy="in-depth", max_gates=_FEW_PATHS)
        tree = tuple(merging(unmerged)), tuple(optimizing(unmerged))
        found += Route(tree), Route(tree, recomputes=True), Route(tree[:1], recomputes=True)
    # Recomputing leaves long runs of pairs, which cost less as pairs than with shared ANDs.
    polishing = [stage for stage in optimizing(options) if stage.name != "qgate-pairs"]
    return Routes(found, polishing, lowering(options))


def _is_chain(block: Block) -> bool:
    """A circuit with many live ancillas for each input is no single chain."""
    return width(block) <= 2 * len(block.args)


def _permutes(block: Block) -> bool:
    gates = filter(None, map(gate_of, ops_of(block)))
    return any(gate.gate.data.kind is Kind.SWAP and gate.states.data for gate in gates)


@dataclass(frozen=True)
class FitPass(Options, UnitPass):
    """
    Needs `pbp.specialized` or `qgate.circuit`. Leaves a lowered `qgate.circuit` with at most
    `ancillas`, by the cheapest route that it finds through the other passes.
    """

    name = "pbp-fit"
    takes = SpecializedOp, MergingOp, CircuitOp

    def rewrite(self, unit: Unit) -> None:
        Rewriter.replace_op(unit, self._fitted(unit, self.ancillas or 0))

    def _fitted(self, unit: Unit, ancillas: int) -> CircuitOp:
        from pbp_passes.search import Search, t_gates

        if not has_lookups(unit):
            return Search(unit, self, routes).fitted(ancillas)
        merged = applied(merging(self), unit.clone())

        def planned(room: int | None) -> CircuitOp:
            return applied([PlanLookupsPass(self.basis, self.uncompute, room)], merged.clone())

        is_met = width(applied(optimizing(self), planned(None)).body.block) <= ancillas
        rooms, fitting = [None if is_met else ancillas], list[CircuitOp]()
        if not is_met and width(merged.body.block) > ancillas:
            # Flags may have to be computed again, around look-ups that leave them no room.
            rooms.append(ancillas // 2)
        for room in dict.fromkeys(rooms):
            with suppress(TooLargeError):
                fitting.append(Search(planned(room), self, routes).fitted(ancillas))
        if fitting:
            return min(fitting, key=t_gates)
        # A look-up pins the flags that it reads, and as gates it does not.
        return Search(planned(0), self, routes).fitted(ancillas)


@dataclass(frozen=True)
class CompileBlocksPass(Options, UnitPass):
    """
    Needs `pbp.specialized` as `pbp-outline` leaves it, or `qgate.circuit`. Leaves a lowered
    `qgate.circuit` with its blocks, each of which has gone through the other passes once.
    `max-gates` is for all blocks together, with each counted once.
    """

    name = "pbp-compile-blocks"
    takes = SpecializedOp, MergingOp, CircuitOp

    def rewrite(self, unit: SpecializedOp | MergingOp | CircuitOp) -> None:
        from pbp_passes.blocks.compiling import kept_circuit

        Rewriter.replace_op(unit, kept_circuit(unit, self, merging, finishing))


def blocks_to_count(program: SpecializedOp, options: Options) -> Iterator[tuple[CircuitOp, bool]]:
    """As `pbp-compile-blocks` makes them, one at a time."""
    from pbp_passes.blocks.compiling import compiled_blocks

    blocks = partial(compiled_blocks, program, options, merging, countable)
    if options.basis != "clifford-t":
        return blocks()
    from pbp_passes.rotations.clifford_t import approximated

    return approximated(blocks, options.error, options.max_gates)
