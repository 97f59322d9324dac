"""The time that a solve may take, and how often compiled loops come back to look at it."""

import time

from adaptive_lp.core import scans

COMPILED = not scans.__file__.endswith((".py", ".pyc"))
# The work between two looks at the clock: a few tens of milliseconds.
WORK_SHARE = 2e7 if COMPILED else 1e5


class Clock:
    def __init__(self, time_limit: float | None) -> None:
        self.began, self.time_limit = time.perf_counter(), time_limit

    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    def is_late(self) -> bool:
        return self.time_limit is not None and self.elapsed() >= self.time_limit
