"""The clock, the limits and the listeners that every stage of one solve shares."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from adaptive_lp._native import Bytes, Floats
from adaptive_lp.engine import codes
from adaptive_lp.options import Options
from adaptive_lp.result import Status

COMPILED = not codes.__file__.endswith((".py", ".pyc"))
# The work between two looks at the clock: a few tens of milliseconds.
WORK_SHARE = 2e7 if COMPILED else 1e5
NO_LIMIT = 2**30


class Stop(Exception):
    """Ends a solve short of the optimum."""

    def __init__(self, status: Status) -> None:
        self.status = status


@dataclass(slots=True)
class Sighting:
    """One change of plan, for a form that minimises."""

    x: Floats
    is_plan: bool
    bound: float
    step: float
    pseudoplan: Floats
    follows: Bytes


class Watch:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.began = time.perf_counter()
        self.iterations = 0
        self.listener: Callable[[Sighting], None] | None = None
        # Takes the objective of the plan, if there is one, and the bound.
        self.log: Callable[[float | None, float], None] | None = None
        self.next_log = 1.0

    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def is_late(self) -> bool:
        limit = self.options.time_limit
        return limit is not None and self.elapsed() >= limit

    def check_clock(self) -> None:
        if self.is_late():
            raise Stop(Status.TIME_LIMIT)

    def iterations_left(self) -> int:
        limit = self.options.iteration_limit
        return NO_LIMIT if limit is None else min(limit - self.iterations, NO_LIMIT)

    def is_log_due(self) -> bool:
        if self.log is None or self.elapsed() < self.next_log:
            return False
        self.next_log = math.floor(self.elapsed()) + 1.0
        return True
