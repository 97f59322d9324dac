"""The order in which reductions are tried, and when to stop.

A *round* is a fixed series of passes over the entries. The cheap reductions follow up each change
at once, through the workspace's queue. Rounds go on while they pay, within a total effort that is
linear in the size of the problem.
"""

from collections.abc import Callable

from adaptive_lp import _native as native
from adaptive_lp.presolve import columns, rows, substitution
from adaptive_lp.presolve.duplicates import Duplicates
from adaptive_lp.presolve.limits import Limits
from adaptive_lp.presolve.workspace import Workspace

# The passes of a round, in order.
ROWS = 0
COLUMNS = 1
SINGLETON_LIMITS = 2
OTHER_LIMITS = 3
SETTLED_COLUMNS = 4
DUPLICATES = 5
SUBSTITUTIONS = 6
SLACKS = 7
VALUE_LIMITS = 8
SETTLED_ROWS = 9
FINISHED = 10

EFFORT_PER_SLICE = 2_000_000  # between two calls of should_stop
EFFORT_PER_VISIT = 8
EFFORT_PER_ELEMENT = 400  # in all, for each nonzero and each entry
LEAST_PROGRESS = 0.005  # the share of the entries that a round must remove to earn another
MOST_FILL = 8


class Schedule:
    def __init__(self, work: Workspace) -> None:
        self.work = work
        self.limits = Limits(work)
        self.duplicates = Duplicates(work)
        self.budget = EFFORT_PER_ELEMENT * (1000 + work.size + int(work.nonzeros))
        self.round = 0
        self.entries_before = work.size
        self._begin(ROWS)

    def run(self, should_stop: Callable[[], bool]) -> bool:
        """Reduces the problem. False if it is told to stop, or the problem has no optimum."""
        while not self.work.unsolvable and not should_stop():
            if self.stage == FINISHED or self.work.effort >= self.budget:
                return True
            if self.work.slots_wanted:
                self.work.reserve(self.work.slots_wanted)
                if self.work.used + self.work.slots_wanted > self.work.capacity:
                    return True
                self.work.slots_wanted = 0
            state = native.release_gil()
            self._advance(min(self.work.effort + EFFORT_PER_SLICE, self.budget))
            native.acquire_gil(state)
        return False

    def _advance(self, until: int) -> None:
        while self.work.effort < until and not self.work.unsolvable and not self.work.slots_wanted:
            self.work.effort += EFFORT_PER_VISIT
            if self.work.waiting and self.follows_up:
                self._examine(self.work.dequeue())
            elif self.cursor < self.last:
                self._visit(self.cursor)
                if not self.work.slots_wanted:
                    self.cursor += 1
            elif self.stage == FINISHED:
                return
            else:
                self._begin(self._next_stage())

    def _next_stage(self) -> int:
        if self.stage < SETTLED_ROWS:
            return self.stage + 1
        entries = self.work.live_rows + self.work.live_cols
        progress, self.entries_before = self.entries_before - entries, entries
        self.round += 1
        if entries == 0 or (progress <= LEAST_PROGRESS * entries and self.round > 1):
            return FINISHED
        return ROWS

    def _begin(self, stage: int) -> None:
        self.stage = stage
        self.follows_up = stage not in (ROWS, SETTLED_COLUMNS, SETTLED_ROWS)
        self.cursor, self.last = 0, self.work.cols
        if stage in (ROWS, VALUE_LIMITS, SETTLED_ROWS):
            self.cursor, self.last = self.work.cols, self.work.size
        if stage in (SINGLETON_LIMITS, VALUE_LIMITS):
            self.limits.clear()
        elif stage == DUPLICATES:
            self.duplicates.clear()
            self.last = self.work.size
        elif stage == FINISHED:
            self.last = 0

    def _examine(self, e: int) -> None:
        if self.work.removed[e]:
            return
        if e >= self.work.cols:
            rows.examine(self.work, e)
            return
        columns.examine(self.work, e)
        if not self.work.removed[e] and self.work.end[e] - self.work.start[e] == 1:
            substitution.eliminate(self.work, e, 0)

    def _visit(self, e: int) -> None:
        if self.work.removed[e]:
            return
        stage, is_singleton = self.stage, self.work.end[e] - self.work.start[e] == 1
        if stage == ROWS:
            if self.work.changes[e]:
                self.work.measure(e)
                self.work.enqueue(e)
        elif stage == COLUMNS:
            self._examine(e)
        elif stage in (SINGLETON_LIMITS, OTHER_LIMITS):
            if is_singleton == (stage == SINGLETON_LIMITS):
                self.limits.draw_from(e)
        elif stage == VALUE_LIMITS:
            self.limits.draw_from(e)
        elif stage in (SETTLED_COLUMNS, SETTLED_ROWS):
            self.limits.settle(e)
        elif stage == DUPLICATES:
            self.duplicates.visit(e)
        elif stage == SUBSTITUTIONS:
            substitution.eliminate(self.work, e, MOST_FILL if self.round else -1)
        elif is_singleton and self.round:
            columns.fold_slack(self.work, e)
