"""Starts interior steps at a plan that seems optimal, so that they need only find its potentials.

Each slack stays as it is, but for a small floor. The prices make all products s·z equal. On the
active bounds they are then far above the true ones, from where Newton's steps can fall freely.
"""

import numpy as np

from adaptive_lp.core.native import Floats
from adaptive_lp.interior.barrier import Barrier

FLOOR = 1e-5  # of the mean value
LEAST_PRICE, MARKUP = 5e3, 10.0  # in scaled units, and on the mean cost


def begin_close(barrier: Barrier, x: Floats) -> None:
    """`x` is unscaled."""
    barrier.load_guess(x, np.zeros(barrier.rows))
    cols = barrier.entries - barrier.rows
    values, costs = 0.0, 0.0
    for j in range(cols):
        values += abs(barrier.value[j]) / cols
        costs += abs(barrier.scaled.cost[j]) / cols
    floor = FLOOR * max(values, 1e-3)
    mu = floor * max(LEAST_PRICE, MARKUP * costs)
    for k in range(barrier.sides):
        slack = barrier.sign[k] * (barrier.value[barrier.entry[k]] - barrier.end[k])
        barrier.slack[k] = max(slack, 0.0) + floor
        barrier.price[k] = mu / barrier.slack[k]
    barrier.measure()
