"""A second thread's search of the program without cuts, while the first thread makes the cuts.

It passes on its solutions and pseudocosts. A turn is collected only once the first thread has done
as much work, and one still running at the end is thrown away. So the result is reproducible.
"""

from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from adaptive_lp.integer.heuristics.schedule import HeuristicBudget
from adaptive_lp.integer.root_lp import RootLp
from adaptive_lp.integer.workers import Worker
from adaptive_lp.monitor import Stop
from adaptive_lp.options import thread_count
from adaptive_lp.result import Status

WORK_BEFORE_START = 3e7
TURN_SHARE = 0.1  # of all the work so far
HEURISTIC_HEAD_START = 2.0  # the work, in multiples of that so far, whose share they get at once


class SideSearch:
    """Does nothing with one thread, or where a limit on nodes or iterations must be met exactly."""

    def __init__(self, root: RootLp, budget: HeuristicBudget) -> None:
        self.root, self.budget, self.context = root, budget, root.problem.context
        options = self.context.options
        self.is_wanted = (
            thread_count(options) > 1
            and root.problem.goal.may_share_out
            and self.context.may_drop_solutions
            and options.node_limit is None
            and options.iteration_limit is None
        )
        self.worker: Worker | None = None
        self.turn: Future[None] | None = None
        self.due_at = 0.0

    def keep_going(self) -> None:
        """Collects the last turn if it is due, and starts the next."""
        if not self.is_wanted or self.budget.spent() < max(self.due_at, WORK_BEFORE_START):
            return
        worker = self.worker or self.start()
        if self.turn is not None:
            self.turn.result()
            self.collect(worker)
        worker.context.incumbent.take_from(self.context.incumbent)
        worker.problem.exchange.follow_incumbent()
        if worker.search.is_finished():
            self.is_wanted = False
            return
        work = max(TURN_SHARE * self.budget.spent(), worker.schedule.work_due())
        self.due_at = self.budget.spent() + work
        self.turn = self.executor.submit(worker.take_turn_on_own_thread, work, np.inf)

    def start(self) -> Worker:
        problem, context = self.root.problem, self.context.for_another_thread()
        twin = problem.twin(context, problem.pseudocosts.history.copy())
        budget = self.budget.for_another_thread(context.counter)
        budget.began -= HEURISTIC_HEAD_START * self.budget.spent()
        self.worker = Worker(twin, twin.new_search(self.root.bound), budget)
        self.worker.take_turn(0.0, np.inf)  # solves its root, where the heuristics then start
        self.executor = ThreadPoolExecutor(1)
        return self.worker

    def collect(self, worker: Worker) -> None:
        problem, side = self.root.problem, worker.context
        self.context.counter.iterations += side.counter.iterations
        side.counter.iterations = 0
        self.context.incumbent.take_from(side.incumbent)
        problem.exchange.follow_incumbent()
        problem.pseudocosts.history[:] = worker.problem.pseudocosts.history
        problem.pseudocosts.add_up()

    def stop(self) -> None:
        if self.worker is not None:
            self.worker.context.counter.stop(Stop(Status.INTERRUPTED))
            self.executor.shutdown()
            self.worker.problem.close()
