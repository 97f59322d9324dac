"""Crossover: turns a nearly optimal point, with or without potentials, into a support.

The guess is first made complementary, so that each entry is on a bound or has a zero estimate. The
entries deepest inside their bounds form a first support. Dual and primal pushes (Megiddo, 1991; see
pushes.py) then reach a vertex, and ordinary steps remove what errors are left.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes, Floats, Ints
from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess.edge_weights import estimate_weights
from adaptive_lp.guess.matching import match_rows
from adaptive_lp.guess.pushes import Pushes
from adaptive_lp.linalg import kernels
from adaptive_lp.linalg.scaled_form import ScaledForm

SNAP_DISTANCE = 1e-7  # a guessed value this near a bound is put on it, in scaled units
# Potentials are dropped if they draw too many entries, as a share of the rows, to distant bounds.
MISFIT = 1e-3
MOST_MISFITS = 0.1
SAMPLE = 20


@dataclass(slots=True)
class Guess:
    """An approximate solution to start from, unscaled."""

    x: Floats
    potentials: Floats | None = None
    # By entry, where it is known: +1 if it ends on its lower bound, −1 on its upper, 0 inside.
    leanings: Floats | None = None
    basis: Bytes | None = None  # a support to take as it is
    is_on_trial: bool = False  # it is the user's, and may be a plan far from the optimum
    is_rough: bool = False  # too far from optimal to show where each entry ends
    # Is called after each share of the pushes' work: see `Trial.look_at_pushes`.
    after_pushes: Callable[[float, bool], None] | None = None


def crossover(engine: Engine, guess: Guess) -> bool:
    """Gives the engine a support with a feasible pseudoplan. False if infeasibility is proven."""
    form, scaled, support = engine.form, engine.scaled, engine.support
    scaled.load_bounds(form.lower, form.upper)  # the guess may rest on a far one
    x = engine.best.audit.clipped(guess.x)
    values, estimates, depths = _complementary(form, scaled, x, guess)
    order = np.argsort(-depths, kind="stable").astype(np.int32)
    engine.set_support(_first_support(scaled, order[: np.count_nonzero(depths > 0.0)]))
    engine.begin(engine.monitor, engine.best, x)
    if guess.after_pushes is not None and not estimates.any():
        order = _with_sample_last(order, (depths > 0.0) & (support.basis() == 0))
    pushes = Pushes(support, engine.row, values, estimates, order)
    try:
        _push(engine, pushes, guess.after_pushes)
    finally:
        pushes.let_go()
    support.ensure_factors(True)
    engine.recompute()
    if support.count_violations() == 0:
        if guess.potentials is not None and support.count_wrong_signs():
            engine.improve_plan()
        return True
    pushes.excuse_signs()
    if guess.is_on_trial:  # there may be many dual steps to come
        estimate_weights(support)
    return engine.improve_support(is_first=False, may_box=False)


def _with_sample_last(order: Ints, is_due: np.ndarray) -> Ints:
    """Lets a few of the longest pushes run first, since they show best if the point is optimal."""
    sample = np.flatnonzero(is_due[order])[:SAMPLE]
    return np.concatenate((np.delete(order, sample), order[sample]))


def _push(engine: Engine, pushes: Pushes, look: Callable[[float, bool], None] | None) -> None:
    if look is None:
        engine.run(pushes)
        return
    total = left = pushes.count_left()
    while left:
        pushes.pause_at = engine.support.factors.work + engine.work_share
        engine.run(pushes)
        pushes.publish()
        left = pushes.count_left()
        look(max(total - left, 1) / total, not pushes.follows_cost)


def _complementary(
    form: Form, scaled: ScaledForm, x: Floats, guess: Guess
) -> tuple[Floats, Floats, Floats]:
    """Returns scaled values and estimates in which each entry is on a bound or has no estimate

    The third array is the distance to the nearer bound, or else minus the size of the estimate.
    """
    activity, priced = np.zeros(form.rows), np.empty(form.cols)
    kernels.combine_lines(form.starts, form.indices, form.values, x, activity)
    units = scaled.units * scaled.value_scale
    lower, upper = form.lower / units, form.upper / units
    values = np.clip(np.concatenate((x, activity)) / units, lower, upper)
    room = np.minimum(values - lower, upper - values)
    estimates = np.zeros(len(values))
    if guess.potentials is not None:
        kernels.dot_lines(form.starts, form.indices, form.values, guess.potentials, priced)
        estimates = np.concatenate((form.cost - priced, guess.potentials))
        estimates *= scaled.units / scaled.cost_scale
    leanings = guess.leanings
    if leanings is None:
        distances = np.where(estimates > 0.0, values - lower, upper - values)
        misfits = np.count_nonzero(np.minimum(distances, np.abs(estimates)) > MISFIT)
        estimates *= misfits <= MOST_MISFITS * form.rows
        is_drawn = distances < np.abs(estimates)
        nearer = np.where(values - lower <= upper - values, 1.0, -1.0)
        leanings = np.where(is_drawn, np.sign(estimates), nearer * (room <= SNAP_DISTANCE))
    is_held = (leanings != 0.0) | (lower == upper)
    values = np.where(is_held, np.where(leanings > 0.0, lower, upper), values)
    estimates[(estimates * leanings <= 0.0) & (lower < upper)] = 0.0
    return values, estimates, np.where(is_held, -np.abs(estimates), room)


def _first_support(scaled: ScaledForm, inner: Ints) -> Bytes:
    """Makes as many of the inner entries basic as fit, rows first. Factorising fills any gaps."""
    if len(inner) > scaled.rows:
        is_row = inner >= scaled.cols
        return match_rows(scaled, np.concatenate((inner[is_row], inner[~is_row])))
    basis = np.zeros(scaled.entries, np.uint8)
    basis[inner] = 1
    return basis
