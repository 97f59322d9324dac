"""The threads that share one tree. Each has its own nodes, and they synchronise by work done.

Everything that passes between them passes at a synchronisation, in a fixed order. So the same input
and number of threads give the same search.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from adaptive_lp.integer.heuristics.schedule import HeuristicBudget, HeuristicSchedule
from adaptive_lp.integer.lp.row_change import RowChange
from adaptive_lp.integer.precise_nodes import PreciseNodes
from adaptive_lp.integer.presolved import PresolvedProblem
from adaptive_lp.integer.submip import search_wide_columns
from adaptive_lp.integer.tangent_rounds import TangentRounds, share_tangents
from adaptive_lp.integer.tree.search import TreeSearch
from adaptive_lp.integer.tree_memory import TreeMemory
from adaptive_lp.integer.user_row_rounds import UserRowRounds
from adaptive_lp.monitor import Stop
from adaptive_lp.result import Status

MOST_HANDED = 8  # nodes from one worker to the next, at a synchronisation


class Worker:
    """One thread's search, with its heuristics."""

    def __init__(
        self, problem: PresolvedProblem, search: TreeSearch, budget: HeuristicBudget
    ) -> None:
        self.problem, self.search, self.context = problem, search, problem.context
        self.most_memory = math.inf
        self.budget, self.schedule = budget, HeuristicSchedule(budget, problem, search)
        self.user_rows = UserRowRounds.of(problem, search)
        self.tangents = TangentRounds.of(problem, search)

    def take_turn(self, work: float, nodes: float) -> None:
        """Runs the heuristics that are due, and then the tree, within the given work and nodes."""
        search, counter = self.search, self.context.counter
        last_work, last_node = counter.work + work, search.nodes + nodes
        self.schedule.run_those_due()
        while not search.is_finished():
            self.advance(max(last_work - counter.work, 0.0), last_node)
            if search.tree.memory() > self.most_memory:
                raise MemoryError
            if self.user_rows is not None and self.user_rows.pool.pending is not None:
                return
            if self.tangents is not None and self.tangents.pool.must_wait:
                return
            if counter.work >= last_work or (search.nodes >= last_node and search.is_new):
                return

    def take_turn_on_own_thread(self, work: float, nodes: float) -> None:
        with np.errstate(all="ignore"):  # which each thread must set for itself
            self.take_turn(work, nodes)

    def advance(self, work: float, last_node: float) -> None:
        """Runs the compiled node loop, and then settles a node that it has left unsolved."""
        problem, search = self.problem, self.search
        run = search.run if self.user_rows is None else self.user_rows.run_search
        if self.tangents is None:
            run(work, last_node)
        else:
            self.tangents.run_search(run, work, last_node)
        problem.check()
        if search.is_unsolved and not search.needs_own_search:
            PreciseNodes(problem).settle(search)
        if search.needs_own_search:
            search_wide_columns(problem, search)
            problem.check()


class WorkerPool:
    """Runs the workers in synchronised turns. The first runs on the calling thread."""

    def __init__(self, first: Worker) -> None:
        self.first, self.workers = first, [first]
        self.executor: ThreadPoolExecutor | None = None
        self.shared_history = first.problem.pseudocosts.history
        self.memory = TreeMemory(first.context.options.tree_memory)
        self.allow_memory()

    def allow_memory(self) -> None:
        """Divides the memory that the tree may now take equally among the workers."""
        used = sum(worker.search.tree.memory() for worker in self.workers)
        target = self.first.problem.primal.gap_limit
        self.memory.follow(self.open_nodes(), used, self.bound(), target)
        for worker in self.workers:
            worker.search.memory_limit = self.memory.limit / len(self.workers)
            worker.most_memory = self.memory.most / len(self.workers)

    def start(self, count: int) -> None:
        """Adds workers, each with a copy of the problem and an empty tree."""
        problem, main = self.first.problem, self.first.context
        self.shared_history = problem.pseudocosts.history.copy()
        for _ in range(count):
            context = main.for_another_thread()
            twin = problem.twin(context, self.shared_history.copy())
            search = twin.new_search(-math.inf)
            search.close(math.inf)
            search.closed_share = 0.0
            budget = self.first.budget.for_another_thread(context.counter)
            self.workers.append(Worker(twin, search, budget))
        self.executor = ThreadPoolExecutor(count)
        self.allow_memory()
        self.synchronise()

    def change_rows(self, change: RowChange) -> None:
        """Changes the rows of every worker's LP alike, since their nodes pass between them."""
        for worker in self.workers:
            worker.problem.change_rows(change, worker.search)

    def stop(self) -> None:
        if self.executor is not None:
            self.executor.shutdown()

    def nodes(self) -> int:
        return sum(worker.search.nodes for worker in self.workers)

    def open_nodes(self) -> int:
        searches = (worker.search for worker in self.workers)
        return sum(search.tree.open_count() + (search.node >= 0) for search in searches)

    def bound(self) -> float:
        return min(worker.search.bound() for worker in self.workers)

    def closed_share(self) -> float:
        return sum(worker.search.closed_share for worker in self.workers)

    def is_finished(self) -> bool:
        return all(worker.search.is_finished() for worker in self.workers)

    def take_turn(self, work: float, nodes: float) -> None:
        """Runs one turn of every worker, sharing out the nodes, and then synchronises them."""
        self.allow_memory()
        counter = self.first.context.counter
        iterations = counter.last_iteration - counter.iterations
        if self.executor is None:
            self.first.take_turn(work, nodes)
            return
        others, count = self.workers[1:], len(self.workers)
        work = max(work, *(worker.schedule.work_due() for worker in self.workers))
        share = nodes if nodes == math.inf else nodes // count
        for worker in others:
            worker.context.counter.iterations, worker.context.counter.last_iteration = (
                0,
                iterations / count,
            )
        turns = [self.executor.submit(each.take_turn_on_own_thread, work, share) for each in others]
        try:
            self.first.take_turn(work, nodes if nodes == math.inf else nodes - len(others) * share)
            for turn in turns:
                turn.result()
        except BaseException as error:
            is_repeatable = isinstance(error, Stop) and error.status is Status.ITERATION_LIMIT
            for worker in [] if is_repeatable else others:
                worker.context.counter.stop(Stop(Status.INTERRUPTED))
            self.executor.shutdown()
            self.first.context.incumbent.on_change = None
            raise
        finally:
            self.gather()
        self.synchronise()

    def gather(self) -> None:
        """Passes the other workers' iterations, near misses and solutions to the first."""
        main = self.first.context
        for worker in self.workers[1:]:
            main.counter.iterations += worker.context.counter.iterations
            main.incumbent.has_near_miss |= worker.context.incumbent.has_near_miss
            main.incumbent.take_from(worker.context.incumbent)

    def synchronise(self) -> None:
        """Shares the incumbent, the pseudocosts, the bounds that hold everywhere, and nodes."""
        incumbent, problems = (
            self.first.context.incumbent,
            [worker.problem for worker in self.workers],
        )
        self.shared_history += sum(
            problem.pseudocosts.history - self.shared_history for problem in problems
        )
        for problem in problems:
            problem.context.incumbent.take_from(incumbent)
            problem.exchange.follow_incumbent()
            problem.pseudocosts.history[:] = self.shared_history
            problem.pseudocosts.add_up()
            if (user_rows := problem.exchange.user_rows) is not None:
                change, user_rows.pending, user_rows.is_shared = user_rows.pending, None, True
                if change is not None:
                    self.change_rows(change)
        if self.first.tangents is not None:
            share_tangents([worker.tangents for worker in self.workers if worker.tangents])
        for k, taker in enumerate(self.workers):
            taker.problem.domain.take_root_bounds(problems[k - 1].domain)
            giver = max(self.workers, key=lambda worker: worker.search.tree.open_count())
            for other in {id(worker): worker for worker in (giver, self.workers[k - 1])}.values():
                if other is not taker:
                    taker.search.take_nodes(other.search, MOST_HANDED)
