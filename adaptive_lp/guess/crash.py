"""A first support for a problem whose equations leave little to choose, such as a discretised PDE.

From the empty support, each equation costs one iteration, and in a long chain each iteration
visits the whole chain. A *crash* support gives every equation a column at once.
"""

import math

import numpy as np

from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes
from adaptive_lp.core.tolerances import FAR
from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess.auction import auction
from adaptive_lp.guess.edge_weights import estimate_weights
from adaptive_lp.linalg import kernels
from adaptive_lp.linalg.scaled_form import ScaledForm

LEAST_EQUATIONS = 300
LITTLE_CHOICE = 0.25  # exchanges that may separate a crash from the optimum, for each equation
FEW_EXCHANGES = 50  # cost no more than presolve does
GOOD_PRESOLVE = 0.5  # the share of the nonzeros that it may leave
FREE_WORTH = 20.0  # in powers of two
# Looser pivots leave the diagonal of a chain, and the errors then grow from each to the next.
STRICT_THRESHOLD = 0.9
UNSTABLE_WEIGHT = 1e24


def exchanges_after_crash(form: Form) -> float:
    """Bounds the exchanges between a crash support and an optimal one. Infinite if they are many.

    The two differ in no more than the columns that they leave out, and both hold the free columns.
    """
    if form.rows < LEAST_EQUATIONS:
        return math.inf
    is_fixed = form.lower == form.upper
    equations = np.count_nonzero(is_fixed[form.cols :])
    if equations < LEAST_EQUATIONS:
        return math.inf
    left_out = form.cols - np.count_nonzero(is_fixed[: form.cols]) - equations
    unsettled = form.rows - min(np.count_nonzero(_are_free(form)), equations)
    exchanges = min(abs(left_out), unsettled)
    return float(exchanges) if exchanges <= LITTLE_CHOICE * equations else math.inf


def is_chain(form: Form) -> bool:
    """Whether the equations leave so little choice that a crash support pays."""
    return exchanges_after_crash(form) < math.inf


def beats_presolve(form: Form, reduced: Form | None = None) -> bool:
    """Whether a crash on `form` promises more than presolve, or than what presolve has made of it.

    Substitutions hide which column belongs to which equation.
    """
    if reduced is None:
        return exchanges_after_crash(form) <= FEW_EXCHANGES
    return len(reduced.values) > GOOD_PRESOLVE * len(form.values) and is_chain(form)


def crash(engine: Engine) -> None:
    """Gives a new engine a crash support, unless that runs a recurrence the unstable way."""
    support = engine.support
    engine.set_support(_matched(engine.form, engine.scaled))
    support.restore_costs()
    support.restore_bounds()
    support.ensure_factors(False)
    estimate_weights(support)
    if support.weights().max() < UNSTABLE_WEIGHT:
        support.compute_estimates()
        support.mend_signs(False)
        engine.has_sides = True
    else:
        engine.set_support(engine.form.empty_support(), np.ones(support.entries))
        engine.is_warm = False


def _are_free(form: Form) -> np.ndarray:
    return (form.lower[: form.cols] < -FAR) & (form.upper[: form.cols] > FAR)


def _matched(form: Form, scaled: ScaledForm) -> Bytes:
    """Returns basis flags. Free columns come first, and a state's long column beats a control's."""
    cols, lengths = form.cols, np.diff(form.starts)
    is_fixed = form.lower == form.upper
    merits = FREE_WORTH * _are_free(form) + 0.5 * np.minimum(lengths, 4)
    merits[is_fixed[:cols]] = -np.inf
    worths = np.log2(np.abs(scaled.values[: len(form.values)])) + np.repeat(merits, lengths)
    by_rows = kernels.transpose(form.starts, form.indices, worths, form.rows)
    holders = auction(by_rows, np.flatnonzero(is_fixed[cols:]).astype(np.int32), cols)
    basis = form.empty_support()
    basis[:cols] = holders >= 0
    basis[cols + holders[holders >= 0]] = 0
    return basis
