"""Runs the tree in turns, between which come limits, restarts and further threads."""

import math

from adaptive_lp.integer.cuts.rounds import CutRounds
from adaptive_lp.integer.heuristics.schedule import HeuristicBudget
from adaptive_lp.integer.restarts import Restarts
from adaptive_lp.integer.root_lp import RootLp
from adaptive_lp.integer.second_root import Forecast
from adaptive_lp.integer.tree_cuts import TreeCuts
from adaptive_lp.integer.workers import Worker, WorkerPool
from adaptive_lp.monitor import Stop
from adaptive_lp.options import thread_count
from adaptive_lp.result import Status

# What strong branching may take at the outset: this work, and a multiple of that of the root's LP.
STRONG_BRANCHING_WORK, STRONG_BRANCHING_ROOTS = 3e6, 5.0
LEAST_TURN = 5e5  # work in the tree between two runs of the heuristics
TURN_SHARE = 0.02  # of the work so far, if that is more
WORK_BEFORE_THREADS = 1e7  # in the tree, before other threads join


def grow_tree(
    root: RootLp,
    budget: HeuristicBudget,
    restarts: Restarts,
    rounds: CutRounds | None = None,
    work: float = math.inf,
) -> float | None:
    """Returns the tree's proven bound, or None if the tree is not finished within the work."""
    problem, context, search = root.problem, root.problem.context, root.new_search()
    goal, counter, options = problem.goal, context.counter, context.options
    pool = WorkerPool(Worker(problem, search, budget))
    allowance = STRONG_BRANCHING_WORK + STRONG_BRANCHING_ROOTS * budget.root_work
    search.strong_branching_allowance = min(allowance, 0.3 * work)
    last_work, spent_before, is_final = counter.work + work, budget.spent(), work == math.inf
    limit = (
        options.node_limit if options.node_limit is not None and goal.is_exhaustive else math.inf
    )
    others = thread_count(options) - 1 if is_final and goal.may_share_out else 0
    cuts = TreeCuts(rounds, pool) if rounds is not None and goal.may_share_out else None
    forecast = Forecast(spent_before)
    problem.statistics.enter("tree", 1)
    try:
        while not pool.is_finished():
            if counter.work >= last_work:
                return None
            before = pool.nodes()
            turn = max(LEAST_TURN, min(TURN_SHARE * budget.spent(), 4.0 * counter.share))
            try:
                pool.take_turn(turn if before else 0.0, limit - context.nodes)
            finally:
                context.nodes += pool.nodes() - before if goal.is_exhaustive else 0
                problem.statistics.enter("tree", pool.open_nodes())
            problem.publish(pool.bound(), budget.spent())
            if context.nodes >= limit and pool.nodes() == before and not pool.is_finished():
                if search.is_new or search.node < 0:
                    raise Stop(Status.NODE_LIMIT)
            if is_final and pool.closed_share() < 0.5:
                is_young = budget.spent() < 2.0 * spent_before
                restarts.restart_if_much_is_fixed(problem, 1.0 if is_young else 2.5)
            if cuts is not None and not pool.is_finished():
                state = pool.closed_share(), pool.bound(), problem.primal.gap_limit
                if forecast.is_large(budget.spent() - spent_before, *state):
                    restarts.restart_with_solved_components(problem, budget.spent())
                    cliques = cuts.rounds.cliques
                    bound = restarts.restart_with_thorough_cuts(
                        problem, cliques, pool.bound(), budget.spent()
                    )
                    if bound >= problem.primal.gap_limit:
                        return bound
                cuts.run_if_due()
            if others and search.tree.open_count() > 4 and search.work > WORK_BEFORE_THREADS:
                pool.start(others)
                others = 0
    finally:
        pool.stop()
    return pool.bound()
