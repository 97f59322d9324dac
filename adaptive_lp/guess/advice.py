"""The user's warm start, and the test of whether it is good enough to use."""

from dataclasses import dataclass, replace

import numpy as np

from adaptive_lp.core.form import Form, Solution
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.guess.crossover import Guess
from adaptive_lp.guess.first_support import VAGUE
from adaptive_lp.linalg import kernels
from adaptive_lp.presolve import Reduction

# The mean share of its terms by which a start may miss a row. A worse one does more harm than good.
NEAR_MISS = 0.05
INSIDE = 1e-3  # an interior solution leaves many columns nearer than this to their bounds


@dataclass(slots=True)
class Advice:
    """The start, support and potentials that the user gave. NaN in `x` means no guess."""

    x: Floats | None = None
    basis: Bytes | None = None
    potentials: Floats | None = None

    def replaces(self, kept_basis: Bytes | None) -> bool:
        """Whether to build a new support from the point and potentials, and not use a known one."""
        if self.basis is not None or self.potentials is not None:
            return self.basis is None
        return kept_basis is None and self.x is not None and not np.isnan(self.x).any()


NO_ADVICE = Advice()


def guess_from(form: Form, x: Floats, potentials: Floats | None) -> Guess | None:
    """Returns a guess for crossover, or None if a solve from cold promises more.

    `x` must lie within the columns' bounds.
    """
    if _is_telling(form, x):
        return Guess(x, potentials, is_on_trial=True)
    return None if potentials is None else Guess(x, potentials, is_rough=True)


def carried(guess: Guess, form: Form, reduction: Reduction) -> Guess:
    """Maps a guess to the columns and rows of the presolved problem."""
    potentials = np.zeros(form.rows) if guess.potentials is None else guess.potentials
    basis = form.empty_support() if guess.basis is None else guess.basis
    small = reduction.carry(Solution(guess.x, potentials, basis))
    return replace(
        guess,
        x=small.x,
        potentials=None if guess.potentials is None else small.potentials,
        basis=None if guess.basis is None else small.basis,
    )


def _is_telling(form: Form, x: Floats) -> bool:
    """Whether `x` is nearly feasible, is not zero, and has few columns inside their bounds."""
    room = np.minimum(x - form.lower[: form.cols], form.upper[: form.cols] - x)
    if (
        np.array_equal(x, np.clip(0.0, form.lower[: form.cols], form.upper[: form.cols]))
        or np.count_nonzero(room > INSIDE * min(np.abs(x).max(), 1.0)) > VAGUE * form.rows
    ):
        return False
    activity, terms = np.zeros(form.rows), np.zeros(form.rows)
    kernels.combine_lines(form.starts, form.indices, form.values, x, activity)
    kernels.combine_lines(form.starts, form.indices, np.abs(form.values), np.abs(x), terms)
    allowed = np.minimum(np.maximum(activity, form.lower[form.cols :]), form.upper[form.cols :])
    misses = np.abs(allowed - activity) / (terms + np.abs(allowed) + 1e-3)
    return bool(misses.sum() <= NEAR_MISS * form.rows)
