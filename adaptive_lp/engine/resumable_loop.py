"""The base of the compiled loops that change a support, which run a share of work at a time.

A loop keeps all its state in attributes, so it can return to Python between two iterations, for the
clock, the log or more memory, and then resume.
"""

from adaptive_lp.core import native
from adaptive_lp.engine import codes
from adaptive_lp.engine.working_support import WorkingSupport


class ResumableLoop:
    """A subclass defines `iterate`. If `reports` is set, it returns after each change of plan."""

    has_pseudoplan = True  # whether the support's one is up to date whenever the loop returns

    def __init__(self, support: WorkingSupport) -> None:
        self.support = support
        self.reports = False

    def run(self, work: float, last_iteration: int) -> int:
        """Iterates without the GIL for about this much work, and returns one of `codes`."""
        while True:
            thread = native.release_gil()
            halt = self.iterate(self.support.factors.work + work, last_iteration)
            native.acquire_gil(thread)
            if halt != codes.NEEDS_ROOM:
                return halt
            self.support.factors.grow()

    def iterate(self, last_work: float, last_iteration: int) -> int:
        """Iterates up to these counts of work and of iterations, and returns one of `codes`.

        It may not allocate: when the factors are full it returns `NEEDS_ROOM`.
        """
        return codes.FINISHED
