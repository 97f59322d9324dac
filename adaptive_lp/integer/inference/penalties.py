"""Slacks with a heavy penalty, such as unmet demand, which an incumbent confines to almost nothing.

While they are free, the rows that they soften imply no bounds, and so give no cuts.
"""

from dataclasses import replace

import numpy as np

from adaptive_lp.integer.lp.relaxation import Relaxation
from adaptive_lp.integer.program import Program

NARROW = 1e-3  # the room that is left to each
LEAST_SHARE = 0.05  # of the rows, to be worth a restart


class Penalties:
    """From the root's estimates."""

    def __init__(self, lp: Relaxation) -> None:
        form, self.estimates, self.bound = lp.program.form, lp.estimates(), lp.bound
        is_wide = form.upper - form.lower > 100.0 * NARROW
        is_wide[: form.cols] &= lp.program.is_whole == 0
        self.estimates *= is_wide & (np.abs(self.estimates) > 1.0)
        self.estimates *= np.isfinite(np.where(self.estimates > 0.0, form.lower, form.upper))
        count = int(LEAST_SHARE * form.rows) + 1
        self.typical = -np.partition(-np.abs(self.estimates), count - 1)[count - 1]
        self.form = form

    def are_confined(self, cutoff: float) -> bool:
        return bool(0.0 <= 2.0 * (cutoff - self.bound) < NARROW * self.typical)

    def confine(self, program: Program, cutoff: float) -> Program:
        """The program has the root's rows."""
        least, form, root = 2.0 * (cutoff - self.bound) / NARROW, program.form, self.form
        lower = np.where(
            self.estimates < -least, np.maximum(form.lower, root.upper - NARROW), form.lower
        )
        upper = np.where(
            self.estimates > least, np.minimum(form.upper, root.lower + NARROW), form.upper
        )
        stays = lower > upper
        lower[stays], upper[stays] = form.lower[stays], form.upper[stays]
        return replace(program, form=replace(form, lower=lower, upper=upper))
