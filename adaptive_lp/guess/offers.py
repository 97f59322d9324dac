"""Offers plans and potentials that are short of the optimum, and stops once they are within ε.

Undoing presolve can turn a slight miss into a large one, so an offer for a presolved problem counts
only if the original problem takes it too.
"""

import math

import numpy as np

from adaptive_lp.core.form import Solution
from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import LARGEST_NOISE, LAST_PLACES, ROUNDING
from adaptive_lp.monitor import Stop
from adaptive_lp.proof.best_known import BestKnown
from adaptive_lp.result import Status

CLEAN = 0.1 * LARGEST_NOISE


def proven(best: BestKnown) -> BestKnown:
    """Returns what is known of the problem as it was before any presolve."""
    return best if best.original is None else best.original[0]


def offer_plan(best: BestKnown, x: Floats) -> bool:
    """Returns whether `x` is a plan that meets the tolerance absolutely."""
    if not (best.offer_plan(x) and best.was_offer_strict):
        return False
    if best.original is not None:
        restored = _restored(best, best.audit.clipped(x), np.zeros(best.form.rows))
        if not (proven(best).offer_plan(restored.x) and proven(best).was_offer_strict):
            return False
        proven(best).settle()
    best.settle()
    return True


def offer_potentials(best: BestKnown, potentials: Floats) -> bool:
    """Returns whether the potentials prove a finite bound."""
    if not _offer_if_clean(best, potentials):
        return False
    if best.original is None:
        return True
    x = best.form.default_start() if best.x is None else best.x
    return _offer_if_clean(proven(best), _restored(best, x, potentials).potentials)


def stop_if_close_enough(best: BestKnown) -> None:
    if proven(best).is_close_enough():
        raise Stop(Status.EPSILON_OPTIMAL)


def _offer_if_clean(best: BestKnown, potentials: Floats) -> bool:
    """Refuses potentials whose slightly wrong signs weaken the bound, as more steps mend those."""
    bound, audit = best.bound_of(potentials), best.audit
    avoidable = audit.risk - LAST_PLACES / ROUNDING * audit.bound_noise
    is_weakened = audit.rests_on_zeros and avoidable > CLEAN * max(1.0, abs(bound))
    return bound > -math.inf and not is_weakened and best.offer_potentials(potentials)


def _restored(best: BestKnown, x: Floats, potentials: Floats) -> Solution:
    assert best.original is not None
    return best.original[1](Solution(x, potentials, best.form.empty_support()))
