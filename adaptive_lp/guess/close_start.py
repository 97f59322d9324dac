"""Starts interior steps at a plan that seems optimal, so that they need only find its potentials.

Each slack stays as it is, but for a small floor. The prices make all products s·z equal. On the
active bounds they are then far above the true ones, from where Newton's steps can fall freely.
"""

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats
from adaptive_lp.interior.barrier import Barrier

FLOOR = 1e-4  # of the geometric mean of the sizeable values
SIZEABLE = 1e-3
LEAST_PRICE, MARKUP = 5e3, 30.0  # in scaled units, and on the mean cost


def begin_close(barrier: Barrier, x: Floats) -> None:
    """`x` is unscaled."""
    barrier.load_guess(x, np.zeros(barrier.rows))
    cols = barrier.entries - barrier.rows
    exponents, count, costs, objective = 0.0, 1.0, 0.0, 0.0
    for j in range(cols):
        costs += abs(barrier.scaled.cost[j]) / cols
        objective += barrier.scaled.cost[j] * barrier.value[j]
        if abs(barrier.value[j]) > SIZEABLE:
            exponents += native.exponent(barrier.value[j])
            count += 1.0
    floor = FLOOR * native.exp2(exponents / count)
    price = max(LEAST_PRICE, MARKUP * costs)
    # The steps jam at the bounds if the products add up to much less than the objective.
    lift = native.sqrt(max((1.0 + abs(objective)) / (floor * price * barrier.sides), 1.0))
    floor, price = lift * floor, lift * price
    for k in range(barrier.sides):
        slack = barrier.sign[k] * (barrier.value[barrier.entry[k]] - barrier.end[k])
        barrier.slack[k] = max(slack, 0.0) + floor
        barrier.price[k] = floor * price / barrier.slack[k]
    barrier.measure()
