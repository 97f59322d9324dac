"""Rounds of cuts, for as long as they raise the bound."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from adaptive_lp.core.native import Ints
from adaptive_lp.integer.cuts.aggregation import Aggregation
from adaptive_lp.integer.cuts.clique import CliqueCuts
from adaptive_lp.integer.cuts.generator import CutGenerator
from adaptive_lp.integer.cuts.gomory import Gomory
from adaptive_lp.integer.cuts.implied_bounds import ImpliedBounds
from adaptive_lp.integer.cuts.mixing import Mixing
from adaptive_lp.integer.cuts.pool import CutPool
from adaptive_lp.integer.cuts.zero_half import ZeroHalf
from adaptive_lp.integer.lp.row_change import RowChange
from adaptive_lp.integer.propagation.cliques import Cliques
from adaptive_lp.integer.root_lp import RootLp


class Separator(Protocol):
    """Finds cuts of one kind for the pool. It is made from a `CutGenerator` for one round."""

    def separate(self, work: float) -> None: ...


SEPARATORS: dict[str, Callable[[CutGenerator], Separator]] = {
    "implied bounds": ImpliedBounds,
    "cliques": CliqueCuts,
    "rounding and covers": Aggregation,
    "mixing": Mixing,
    "zero-half": ZeroHalf,
    "Gomory": Gomory,
}
DENSE = ("Gomory",)  # their cuts slow every node down
LATE = ("zero-half",)  # easy programs lose more by them than they gain, so they wait
SPECIALISTS = ("mixing",)  # few programs have their structure, so one empty round retires them
LEAST_GAP_SHARE = 0.002  # of the gap that is left, which also counts as progress
SEPARATOR_WORK, SEPARATOR_PASSES = 4e6, 400  # for one round: this, and so much for each nonzero
MOST_CUTS, MOST_NONZEROS = 100, 500  # in a round, and more for a large program
FOREIGN = 2**30  # the number of a cut in the LP that came from another pool
OLDEST_IN_USE = 2  # rounds for which a cut may be slack


@dataclass(frozen=True, slots=True)
class CutEffort:
    """How hard the rounds try.

    Attributes:
        patience: the rounds without progress that end them.
        least_progress: in one round, as a share of the gain so far.
        dense_terms, dense_share: a cut from the tableau may have so many terms, and this share of
            the columns more.
        is_thorough: whether all kinds are sought from the first round, and cuts are aggregated.
    """

    patience: int
    least_progress: float
    dense_terms: int
    dense_share: float
    is_thorough: bool


QUICK = CutEffort(3, 0.02, 25, 0.05, is_thorough=False)
# Beside the user's cuts, each round costs several calls of their function.
HASTY = CutEffort(2, 0.25, 25, 0.05, is_thorough=False)
THOROUGH = CutEffort(5, 0.005, 500, 0.15, is_thorough=True)


class CutRounds:
    """The root's cut loop. `ages` has, by row of the LP, the rounds for which a cut was slack."""

    def __init__(
        self, root: RootLp, cliques: Cliques, work: float, effort: CutEffort = QUICK
    ) -> None:
        problem = root.problem
        self.effort, self.last_work = effort, problem.context.counter.work + work
        self.root, self.problem, self.separators = root, problem, dict(SEPARATORS)
        for name in () if effort.is_thorough else LATE:
            self.separators.pop(name, None)
        self.pool, self.cliques = self.new_pool(), cliques
        self.ages = np.zeros(problem.lp.rows, np.int32)
        self.first_bound = self.last_bound = self.root.bound
        self.rounds = self.idle_rounds = 0
        # By separator: its calls in a row that found no cut, and the calls that it still sits out.
        self.failures, self.rests = Counter[str](), Counter[str]()
        self.wants_dense = effort.is_thorough  # or else from the first idle round on

    def new_pool(self) -> CutPool:
        problem, effort, pool = self.problem, self.effort, CutPool(self.problem.domain)
        problem.cut_in_row[problem.cut_in_row >= 0] = FOREIGN
        pool.longest_dense = effort.dense_terms + int(effort.dense_share * problem.lp.cols)
        pool.longest = max(pool.longest, pool.longest_dense)
        return pool

    def is_worth_another(self) -> bool:
        """Returns whether work is left, the LP is solved, and recent rounds made progress."""
        has_work = self.problem.context.counter.work < self.last_work
        return has_work and self.root.is_solved and self.idle_rounds < self.effort.patience

    def run_one(self) -> bool:
        """Separates, adds the chosen cuts and solves again. Returns False if the root is closed."""
        problem, form, effort = self.problem, self.problem.program.form, self.effort
        self.rounds += 1
        if not len(chosen := self.separate(1.0)):
            self.idle_rounds, self.wants_dense = effort.patience if self.wants_dense else 1, True
            return True
        if not self.replace_cuts(chosen, OLDEST_IN_USE):
            return False
        bound = self.root.bound
        size = 1.0 + min(abs(bound), abs(bound + form.offset))
        gap = min(problem.primal.cutoff() - bound, 0.1 * size) if problem.primal.has_plan else 0.0
        needed = max(
            effort.least_progress * (bound - self.first_bound), LEAST_GAP_SHARE * gap, 1e-6 * size
        )
        if bound - self.last_bound > needed:
            self.last_bound, self.idle_rounds = bound, 0
        else:
            self.idle_rounds, self.wants_dense = self.idle_rounds + 1, True
        return True

    def separate(self, share: float) -> Ints:
        """Returns the pool's best cuts for the solved LP, with this share of a round's limits."""
        problem, pool, form = self.problem, self.pool, self.problem.program.form
        generator = CutGenerator(problem.lp, pool, self.cliques)
        if self.effort.is_thorough:
            generator.source_rows = problem.lp.rows
        work = share * (SEPARATOR_WORK + SEPARATOR_PASSES * len(form.values))
        for name, make in list(self.separators.items()):
            if self.rests[name]:
                self.rests[name] -= 1
            elif name not in DENSE or self.wants_dense:
                before = pool.count
                with problem.statistics.separator(name, pool):
                    make(generator).separate(work)
                self.failures[name] = self.failures[name] + 1 if pool.count == before else 0
                self.rests[name] = self.failures[name] // 2 * self.failures[name]
                if name in SPECIALISTS and pool.count == before:
                    del self.separators[name]
        cuts, nonzeros = MOST_CUTS + form.rows // 4, MOST_NONZEROS + len(form.values) // 2
        pool.choose(problem.lp, int(share * cuts), int(share * nonzeros))
        problem.context.check()
        chosen: Ints = pool.chosen.array[: pool.chosen.size].copy()
        problem.statistics.count_cuts("added", chosen)
        return chosen

    def finish(self) -> bool:
        """Drops the slack cuts. False if the root is closed."""
        return not self.count() or self.replace_cuts(np.zeros(0, np.int32), 0)

    def count(self) -> int:
        """Returns the number of cuts in the LP."""
        return int(np.count_nonzero(self.problem.cut_in_row >= 0))

    def replace_cuts(self, new: Ints, oldest: int) -> bool:
        """Adds the `new` cuts, drops those slack for over `oldest` rounds, and solves again.

        Returns False if the root is closed.
        """
        problem, lp = self.problem, self.problem.lp
        self.root.keep_reduced_costs()
        cuts = problem.cut_in_row
        ages = np.append(self.ages, np.zeros(lp.rows - len(self.ages), np.int32))
        ages = (ages + 1) * (lp.basis()[lp.cols :] * (cuts >= 0))
        change = self.row_change(new, ages > oldest)
        problem.change_rows(change)
        self.ages = change.carried(ages, 0)
        return self.root.solve()

    def row_change(self, new: Ints, is_dropped: NDArray[np.bool_]) -> RowChange:
        """Returns the change that adds these cuts, and puts the flagged ones back in the pool."""
        dropped = self.problem.cut_in_row[is_dropped]
        self.pool.age.array[dropped[dropped != FOREIGN]] = 0
        rows, lower, upper, noise = self.pool.as_rows(new)
        return RowChange(rows, lower, upper, noise, is_dropped, new)
