"""The course of one search: presolve, the root, cuts, the tree, and restarts."""

import math
from dataclasses import replace

from adaptive_lp.core.native import Floats
from adaptive_lp.engine.monitor import Stop
from adaptive_lp.integer.cuts.rounds import CutRounds
from adaptive_lp.integer.heuristics.neighbourhoods import Neighbourhoods
from adaptive_lp.integer.heuristics.schedule import HEURISTICS, Schedule
from adaptive_lp.integer.inference.probing import Probing
from adaptive_lp.integer.program import Program
from adaptive_lp.integer.reduction import reduced
from adaptive_lp.integer.runner import Runner
from adaptive_lp.integer.space import Space, scaled
from adaptive_lp.integer.stage import Stage, Unbounded
from adaptive_lp.integer.tree.pseudocosts import blank_history
from adaptive_lp.integer.tree.search import Search
from adaptive_lp.result import Status

FIRST_TRY = 3e6  # the work of a search before any cut
RESTART_SHARE = 0.2  # of the whole columns
MOST_RESTARTS = 8
MOST_ROUNDS = 50
TINY = 2000  # nonzeros, up to which even probing waits for that first try
FIRST_TRY_ROOTS = 0.5  # and so many times the work of the root
PROBING_WORK = 2e6
PROBING_PASSES = 200  # over the nonzeros
PROBING_RESTART_SHARE = 0.05
MOST_ROUNDS_OF_A_PART = 5
ROUNDS_A_VISIT = 4  # of the heuristics
TRIAL_WORK = 3e6  # that strong branching may take at the outset
TRIAL_ROOTS = 5.0
LEAST_PAUSE = 5e5  # work between two turns of the heuristics
SPARE_MEMORY = 2.0**26  # bytes for the path of a depth-first search


class Restart(Exception):
    def __init__(self, program: Program) -> None:
        self.program = program


class OutOfWork(Exception):
    """Ends the search of a part."""


class BranchAndCut:
    """The whole search, or with a `work_limit` that of a part, whose bounds prove nothing."""

    def __init__(
        self, runner: Runner, work_limit: float = math.inf, wants_any_plan: bool = False
    ) -> None:
        self.runner, self.pacer = runner, runner.pacer
        self.is_part, self.wants_any_plan = work_limit < math.inf, wants_any_plan
        self.publishes_bound = not self.is_part and not wants_any_plan
        self.began, self.work_limit = self.pacer.work, work_limit
        self.root_work = 0.0
        self.restarts = 0
        self.has_tried = False
        skipped = ("neighbourhoods",) if self.is_part else ()
        self.accounts = {
            name: replace(terms) for name, (_, terms) in HEURISTICS.items() if name not in skipped
        }

    def solve(self, program: Program, space: Space, history: Floats | None = None) -> float:
        """The least that any plan can cost which the search has passed over."""
        while True:
            if (smaller := reduced(program, space, self.runner)) is None:
                return math.inf
            earlier, cols = space, program.form.cols
            program, space = scaled(*smaller)
            if history is None:
                history = blank_history(program.form.cols)
            else:
                history = history[space.kept_since(earlier, cols)]
                history[:, 0::5] *= earlier.cost_unit / space.cost_unit
            self.note(
                f"{'restarted' if self.restarts else 'presolved'}: {program.form.size_in_words()}"
            )
            stage = Stage(program, space, self.runner, history, self.wants_any_plan)
            try:
                bound = self.search(stage)
                self.runner.check()
                return stage.in_user_units(bound) if bound <= stage.link.cutoff() else math.inf
            except Restart as restart:
                program = restart.program
                self.restarts += 1

    def search(self, stage: Stage) -> float:
        self.near = Neighbourhoods(stage, _search_part)
        probing = None
        if self.has_tried or len(stage.program.form.values) > TINY:
            probing = self.probe(stage)
        began = self.pacer.work
        if not stage.begin_root():
            return stage.root_bound
        self.root_work = self.pacer.work - began
        self.publish(stage, stage.root_bound)
        if not self.has_tried:
            self.has_tried = True
            if (bound := self.try_briefly(stage)) is not None:
                return bound
        if probing is None:
            probing = self.probe(stage)
        if not stage.solve_root() or not self.cut(stage, probing):
            return stage.root_bound
        self.restart_if_much_is_fixed(stage)
        search = stage.new_search()
        self.grow(stage, search, math.inf)
        return search.bound()

    def probe(self, stage: Stage) -> Probing:
        probing, size = Probing(stage.domain), len(stage.program.form.values)
        if stage.domain.propagate():
            probing.run((PROBING_WORK + PROBING_PASSES * size) * (0.1 if self.is_part else 1.0))
        self.runner.check()
        if stage.domain.has_failed or not self.may_restart():
            return probing
        if (
            stage.fixed_share() + probing.tied.size / max(stage.program.form.cols, 1)
            > PROBING_RESTART_SHARE
        ):
            rows, sides = probing.ties()
            program = stage.program.within(*stage.domain.root_limits())
            raise Restart(program.with_more_rows(rows, sides, sides))
        return probing

    def try_briefly(self, stage: Stage) -> float | None:
        """Most problems need few nodes and no cuts. The bound, if that is so."""
        lp, limit = stage.lp, self.runner.options.node_limit
        basis, values, weights = lp.support.basis(), lp.values(), lp.support.weights()
        stage.proofs.keep(lp)
        search = stage.new_search()
        if limit is None or limit > 1000:
            self.grow(stage, search, FIRST_TRY + FIRST_TRY_ROOTS * self.root_work)
        if search.is_finished():
            return search.bound()
        stage.domain.backtrack(0)
        lp.start_from(basis, values, weights)
        return None

    def cut(self, stage: Stage, probing: Probing) -> bool:
        """False if the root is closed."""
        rounds = CutRounds(stage, probing)
        while rounds.is_worth_another() and rounds.rounds < (
            MOST_ROUNDS_OF_A_PART if self.is_part else MOST_ROUNDS
        ):
            if not rounds.run_one():
                return False
            self.publish(stage, stage.root_bound)
            if rounds.rounds % ROUNDS_A_VISIT == 1 and not self.visit_root(stage):
                return False
            if stage.fixed_share() > 2.0 * RESTART_SHARE and self.may_restart():
                break
        is_open = rounds.finish() and self.visit_root(stage)
        self.note(f"cuts: {len(rounds.cuts)} kept after {rounds.rounds} rounds")
        stage.proofs.keep(stage.lp)
        return is_open

    def visit_root(self, stage: Stage) -> bool:
        """Lets the heuristics run there. False if the root is then closed."""
        search = stage.new_search()
        if stage.is_root_solved and search.solve_root():
            self.schedule(stage, search).run_those_due(self.spent(), self.root_work)
        return stage.solve_root()

    def grow(self, stage: Stage, search: Search, work: float) -> None:
        """Until the tree is done, or has had the work."""
        runner, options, schedule = self.runner, self.runner.options, self.schedule(stage, search)
        search.memory_limit = 0.9 * 2.0**20 * options.tree_memory
        search.trial_allowance = min(TRIAL_WORK + TRIAL_ROOTS * self.root_work, 0.3 * work)
        last_work = self.pacer.work + work
        limit = math.inf if options.node_limit is None or self.is_part else options.node_limit
        while not search.is_finished() and self.pacer.work < last_work:
            before, pause = (
                search.nodes,
                max(LEAST_PAUSE, min(0.02 * self.spent(), self.pacer.share)),
            )
            try:
                stage.advance(search, pause if before else 0.0, before + limit - runner.nodes)
            finally:
                runner.nodes += 0 if self.is_part else search.nodes - before
            self.publish(stage, search.bound())
            if search.is_finished():
                return
            if runner.nodes >= limit and search.is_new:
                raise Stop(Status.NODE_LIMIT)
            if search.tree.memory() > search.memory_limit / 0.9 + SPARE_MEMORY:
                raise MemoryError
            schedule.run_those_due(self.spent(), self.root_work)
            if work == math.inf and search.closed_share < 0.5:
                self.restart_if_much_is_fixed(stage)

    def schedule(self, stage: Stage, search: Search) -> Schedule:
        return Schedule(self.accounts, stage, search, self.near)

    def may_restart(self) -> bool:
        return (
            self.restarts < (1 if self.is_part else MOST_RESTARTS) and self.runner.options.presolve
        )

    def restart_if_much_is_fixed(self, stage: Stage) -> None:
        if self.may_restart() and stage.fixed_share() > RESTART_SHARE:
            raise Restart(stage.lp.program.within(*stage.domain.root_limits()))

    def spent(self) -> float:
        return float(self.pacer.work - self.began)

    def publish(self, stage: Stage, bound: float) -> None:
        if self.publishes_bound:
            self.runner.bound = max(self.runner.bound, stage.in_user_units(bound))
        elif self.spent() > self.work_limit:
            raise OutOfWork

    def note(self, text: str) -> None:
        if self.publishes_bound:
            self.runner.note(text)


def search_briefly(
    runner: Runner,
    program: Program,
    space: Space,
    work: float,
    history: Floats | None = None,
    wants_any_plan: bool = False,
) -> bool:
    """Whether the search came to an end within the work."""
    try:
        BranchAndCut(runner, work, wants_any_plan).solve(program, space, history)
    except (OutOfWork, Unbounded):
        return False
    return True


def _search_part(stage: Stage, lower: Floats, upper: Floats, work: float) -> bool:
    history = stage.pseudocosts.history.reshape(stage.program.form.cols, -1)
    part = stage.program.within(lower, upper)
    return search_briefly(stage.runner, part, stage.space, work, history, stage.wants_any_plan)
