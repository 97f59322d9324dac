"""The limits and the listeners that every stage of one solve shares."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from adaptive_lp.core.clock import Clock
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.options import Options, inner_options
from adaptive_lp.result import Status
from adaptive_lp.user_rows import UserRows
from adaptive_lp.watch import MEASURING_SHARE, Watch

NO_LIMIT = 2**30
STOPPED = (Status.TIME_LIMIT, Status.ITERATION_LIMIT, Status.INTERRUPTED)


class Stop(Exception):
    """Raised to end a solve short of the optimum, with the status that says why."""

    def __init__(self, status: Status) -> None:
        self.status = status


@dataclass(slots=True)
class PlanChange:
    """What one step did, for the callback. The bound is that of the minimising form."""

    x: Floats
    is_plan: bool
    bound: float
    step: float
    pseudoplan: Floats
    basis: Bytes


class SearchRecord:
    """What the log shows of branch and cut, beside its bounds. `integer.statistics` writes it.

    Attributes:
        stage: "start", "root" or "tree".
        running: the heuristic that each thread is in, if any.
        finders: the heuristic that found a solution, by that solution's objective.
        counts: by table ("separator" or "heuristic"), then by name, then by what is counted.
    """

    def __init__(self) -> None:
        self.stage, self.open_nodes = "start", 0
        self.running: dict[int, str] = {}
        self.finders: dict[float, str] = {}
        self.counts: dict[str, dict[str, dict[str, float]]] = {}
        self._lock = threading.Lock()

    def add(self, table: str, name: str, **amounts: float) -> None:
        with self._lock:
            counts = self.counts.setdefault(table, {}).setdefault(name, {})
            for what, amount in amounts.items():
                counts[what] = counts.get(what, 0) + amount


class Steps(NamedTuple):
    """Where interior or first-order steps stand. Their point is no plan, so it proves nothing.

    Attributes:
        primal, dual: the two objectives, with the signs of the minimising form.
        error: how far the point and its potentials are from feasible, in scaled units.
    """

    kind: str
    number: int
    primal: float
    dual: float
    error: float


class Standing(NamedTuple):
    """How far an LP's solve has come, for a search for a plan and a bound ahead of a limit.

    Attributes:
        foreseen: the least work that the solve is expected to need still.
        is_rough: whether `x` is far from feasible, as a pseudoplan is.
    """

    x: Floats
    potentials: Floats
    foreseen: float = math.inf
    is_rough: bool = False


class StepsRecord:
    """Lets the log and the progress bar see the interior or first-order steps under way."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.measure: Callable[[], Steps] | None = None
        self._last: Steps | None = None
        self._next_measure = 0.0

    def latest(self) -> Steps | None:
        """Returns None if no steps are under way. A measure that was costly is used for a while."""
        if self.measure is None:
            return None
        if (began := self.clock.elapsed()) >= self._next_measure:
            self._last = self.measure()
            self._next_measure = began + (self.clock.elapsed() - began) / MEASURING_SHARE
        return self._last


class Monitor(Clock):
    """One solve's options, clock and counts, with its callback (`listener`), watch and log.

    Attributes:
        work: what an LP's stages have done, in the engine's own count.
        most_work: the work at which the solve stops, as another route has finished with less.
        is_inner: whether the solve only serves another one, which has no use for part of an answer.
        alarm: is called once, at the first look at the clock after `alarm_time`.
    """

    work, most_work, is_inner, alarm_time = 0.0, math.inf, False, 0.0
    alarm: Callable[[], None] | None = None
    standing: Callable[[], Standing] | None = None

    def __init__(self, options: Options) -> None:
        Clock.__init__(self, options.time_limit)
        self.options = options
        self.iterations = self.nodes = 0
        self.listener: Callable[[PlanChange], None] | None = None
        self.watch: Watch | None = None
        # Takes the objective of the plan, if there is one, and the bound.
        self.log: Callable[[float | None, float], None] | None = None
        self.next_log = 1.0
        self.note: Callable[[str], None] | None = None  # writes a line of text to the log
        self.record: SearchRecord | None = None
        self.steps: StepsRecord | None = None
        self.user_rows: UserRows | None = None
        self.priority: Floats | None = None  # of each column, for branching

    def for_exact_solves(self, **changes: Any) -> "Monitor":
        """Returns a monitor for the LPs that serve an integer program.

        It shares this one's clock and watch, has no log, and has only the options that carry over.
        """
        monitor = Monitor(inner_options(self.options, method="auto", **changes))
        monitor.began, monitor.watch, monitor.is_inner = self.began, self.watch, True
        return monitor

    def for_other_thread(self, **changes: Any) -> "Monitor":
        """Returns a monitor with no log for the same solve, that counts on from this one."""
        monitor = Monitor(self.options.replace(**changes))
        monitor.began, monitor.iterations, monitor.work = self.began, self.iterations, self.work
        return monitor

    @property
    def is_limited(self) -> bool:
        """Whether a limit may stop the solve, and its caller then wants a plan and a bound."""
        has_limit = self.time_limit is not None or self.options.iteration_limit is not None
        return has_limit and not self.is_inner and self.listener is None

    def follow(self, standing: Callable[[], Standing]) -> None:
        """Takes the way to find out how far the present stage has come."""
        if self.is_limited:
            self.standing = standing

    @contextmanager
    def without_listener(self) -> Iterator[None]:
        """Suspends the callback, for a solve whose columns are not the user's."""
        listener, self.listener = self.listener, None
        try:
            yield
        finally:
            self.listener = listener

    @contextmanager
    def taking_steps(self, measure: Callable[[], Steps]) -> Iterator[None]:
        """Meanwhile the log and the progress bar, if there are any, show what `measure` gives."""
        if self.steps is None:
            yield
            return
        self.steps.measure = measure
        try:
            yield
        finally:
            self.steps.measure = None

    def is_late(self) -> bool:
        """Whether the solve must stop now: at a limit, or because the watch asks for it."""
        if self.work > self.most_work:
            return True
        return Clock.is_late(self) or (self.watch is not None and self.watch.poll())

    def check_clock(self) -> None:
        if self.is_late():
            is_asked = self.watch is not None and self.watch.wants_stop
            raise Stop(Status.INTERRUPTED if is_asked else Status.TIME_LIMIT)
        if self.alarm is not None and self.elapsed() >= self.alarm_time:
            alarm, self.alarm = self.alarm, None
            alarm()

    def iterations_left(self) -> int:
        limit = self.options.iteration_limit
        return NO_LIMIT if limit is None else min(limit - self.iterations, NO_LIMIT)

    def log_steps(self) -> None:
        """Writes a line on the steps under way, if one is due."""
        if self.log is not None and self.is_log_due():
            self.log(None, -math.inf)

    def is_log_due(self) -> bool:
        if self.log is None or self.elapsed() < self.next_log:
            return False
        self.next_log = math.floor(self.elapsed()) + 1.0
        return True
