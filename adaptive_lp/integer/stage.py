"""One reduced, scaled program, with its domain, its relaxation and its link to the incumbent."""

import math
from dataclasses import replace

import numpy as np

from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.integer.inference.conflicts import Conflicts
from adaptive_lp.integer.inference.domain import Domain
from adaptive_lp.integer.link import IncumbentLink
from adaptive_lp.integer.lp import outcomes
from adaptive_lp.integer.lp.relaxation import Relaxation
from adaptive_lp.integer.program import Program
from adaptive_lp.integer.runner import Runner
from adaptive_lp.integer.space import Space
from adaptive_lp.integer.tree.fixing import RootProofs
from adaptive_lp.integer.tree.pseudocosts import Pseudocosts
from adaptive_lp.integer.tree.search import Search
from adaptive_lp.proof.best_known import Verdict
from adaptive_lp.result import Status

SMALL = 20_000  # nonzeros; a larger root gains from the guesses of a full LP solve


class Unbounded(Exception):
    """The relaxation is."""


class Stage:
    """A stage that `wants_any_plan` has costs of its own, and so takes no cutoff."""

    lp: Relaxation

    def __init__(
        self, program: Program, space: Space, runner: Runner, history: Floats, wants_any_plan: bool
    ) -> None:
        self.program, self.space, self.runner = program, space, runner
        self.wants_any_plan = wants_any_plan
        self.domain = Domain(program, runner.pacer)
        self.link = IncumbentLink(self.domain, self.receive)
        self.pseudocosts = Pseudocosts(Conflicts(self.domain), history.reshape(-1))
        self.proofs = RootProofs(self.domain)
        self.root_bound, self.is_root_solved = -math.inf, False
        self.known_objective = math.inf
        self.follow_incumbent()

    def in_user_units(self, bound: float) -> float:
        bound = self.space.cost_unit * (bound + self.program.form.offset)
        return self.space.lattice.raised(bound) if math.isfinite(bound) else bound

    def receive(self, x: Floats) -> bool:
        x = np.where(self.program.is_whole, x.round(), x)
        is_settled = self.runner.incumbent.offer(self.space.lift(x), self.runner.solve_lp)
        self.runner.pacer.work += 5e4 + 5.0 * len(self.runner.incumbent.source.form.values)
        self.follow_incumbent()
        return is_settled

    def follow_incumbent(self) -> None:
        incumbent, space = self.runner.incumbent, self.space
        if incumbent.point is None or incumbent.objective >= self.known_objective:
            return
        self.known_objective = incumbent.objective
        if self.wants_any_plan:
            self.link.aim(math.inf, -math.inf, -math.inf)
            return
        aims = incumbent.aims(space.lattice, space.cost_unit)
        self.link.aim(*(aim / space.cost_unit - self.program.form.offset for aim in aims))
        self.link.guide_values[:], self.link.has_plan = space.project(incumbent.point), True

    def relax(self, program: Program, basis: Bytes, values: Floats, weights: Floats | None) -> None:
        """Replaces the relaxation by that of the program, which may have cuts."""
        self.lp = Relaxation(program.within(*self.domain.limits()), self.domain)
        self.lp.is_lenient = self.runner.incumbent.is_lenient
        self.lp.start_from(basis, values, weights)
        self.runner.pacer.work += 1e5 + 20.0 * len(program.form.values) + 100.0 * len(basis)

    def check(self) -> None:
        self.runner.incumbent.has_near_miss |= self.lp.has_near_miss
        self.runner.check()

    def begin_root(self) -> bool:
        """As `solve_root`, from cold."""
        form = self.program.form
        self.relax(self.program, form.empty_support(), np.zeros(form.cols + form.rows), None)
        return self.solve_root(is_careful=len(form.values) > SMALL)

    def solve_root(self, is_careful: bool = False) -> bool:
        """At level 0. False if the root is closed; `root_bound` is then its bound."""
        while True:
            self.proofs.apply(self.link.cutoff())
            outcome: int = outcomes.Outcome.cut_off
            if self.domain.propagate():
                outcome = outcomes.Outcome.failed if is_careful else self.lp.solve_fully()
                if outcome > outcomes.Outcome.cut_off:
                    outcome = self.mend_root()
            self.check()
            if outcome == outcomes.Outcome.cut_off:
                self.root_bound = math.inf
            elif outcome == outcomes.Outcome.solved:
                self.root_bound = max(self.root_bound, self.lp.bound)
            self.is_root_solved, is_careful = outcome == outcomes.Outcome.solved, False
            if self.root_bound >= self.link.enough:
                return False
            if not self.is_root_solved or not self.lp.fix_at_root():
                return True

    def mend_root(self) -> int:
        verdict = self.solve_carefully()
        if verdict.status is Status.UNBOUNDED:
            raise Unbounded
        if verdict.status is Status.INFEASIBLE:
            return outcomes.Outcome.cut_off
        return (
            self.lp.solve_fully() if verdict.status is Status.OPTIMAL else outcomes.Outcome.failed
        )

    def solve_carefully(self) -> Verdict:
        """The relaxation within the domain's bounds, which takes over the support found."""
        self.runner.check()
        lower, upper = self.domain.limits()
        form, is_branched = self.lp.program.form, self.lp.branched
        lower = np.where(is_branched, lower, form.lower[: form.cols])
        upper = np.where(is_branched, upper, form.upper[: form.cols])
        verdict = self.runner.solve_lp(
            replace(self.lp.program.within(lower, upper).form, offset=0.0)
        )
        best = verdict.best
        if verdict.status is Status.OPTIMAL and best.x is not None and best.activity is not None:
            self.lp.start_from(verdict.basis, np.concatenate((best.x, best.activity)), None)
        return verdict

    def keep_root_proof(self) -> None:
        if self.is_root_solved:
            self.proofs.keep(self.lp)

    def new_search(self) -> Search:
        return Search(self.lp, self.pseudocosts, self.link, self.proofs, self.root_bound)

    def advance(self, search: Search, work: float, last_node: float) -> None:
        """Runs the search, and solves with care any node that it cannot."""
        search.run(work, last_node)
        self.check()
        if not search.is_stuck:
            return
        verdict = self.solve_carefully()
        x, bound = verdict.best.x, verdict.best.bound
        if verdict.status is Status.INFEASIBLE:
            bound = math.inf
        elif verdict.status is Status.UNBOUNDED:
            bound = -math.inf
        search.resolve(bound, np.zeros(self.lp.cols) if x is None else x, x is not None)
        self.runner.check()

    def fixed_share(self) -> float:
        """Of the whole columns, those that are fixed for good."""
        return float(self.domain.count_fixed()) / max(
            int(np.count_nonzero(self.program.is_whole)), 1
        )
