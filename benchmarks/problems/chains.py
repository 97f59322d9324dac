"""Long banded chains of equations: discretised heat flow, motion and stocks. Each has an optimum.

Each function takes the rough number of equations. With `bounded=False` the states are free.
"""

import math

import numpy as np
import scipy.sparse as sparse

from adaptive_lp import Problem


def rod(equations, bounded=True, seed=0):
    """Steady heat in a rod with cold ends: keep its middle warm, with a heater in each cell."""
    return _steady(_second_difference(equations), _middle(equations), 1, bounded, seed)


def plate(equations, bounded=True, seed=0):
    """Steady heat in a square plate, with a heater in every seventh cell."""
    side = math.isqrt(equations)
    line = _second_difference(side)
    middle = np.outer(_middle(side), _middle(side)).ravel()
    return _steady(sparse.kronsum(line, line), middle, 7, bounded, seed)


def fixed_rod(equations, bounded=True, seed=0):
    """Steady heat in a rod with given sources: a square system, with no objective."""
    return _square(_second_difference(equations), equations**-2.0, bounded, seed)


def fixed_plate(equations, bounded=True, seed=0):
    """Steady heat in a plate with given sources: a square system, with no objective."""
    line = _second_difference(math.isqrt(equations))
    return _square(sparse.kronsum(line, line), 1 / equations, bounded, seed)


def explicit_heat(equations, bounded=True, seed=0):
    """Warm a rod of 20 cells from its ends, by explicit Euler steps."""
    same = sparse.identity(20)
    return _warming(same, same - 0.4 * _second_difference(20), 0.4, equations, bounded, seed)


def implicit_heat(equations, bounded=True, seed=0):
    """Warm a rod of 50 cells from its ends, by implicit Euler steps."""
    same = sparse.identity(50)
    return _warming(same + 20 * _second_difference(50), same, 20, equations, bounded, seed)


def cart(equations, bounded=True, seed=0):
    """Move a double integrator from rest to rest on the least fuel, within a speed limit."""
    steps = equations // 2
    h = 10 / steps
    push = np.array([[h * h / 2], [h]])
    A = _stepped(np.eye(2), [[1, h], [0, 1]], np.c_[push, -push], steps)
    upper = np.tile([np.inf, 1.3 if bounded else np.inf], (steps, 1))
    lower = -upper
    lower[-1] = upper[-1] = 10, 0
    fuel = h * np.random.default_rng(seed).uniform(1, 1.1, 2 * steps)
    return _controlled(A, 0, (0, lower.ravel(), upper.ravel()), (fuel, 0, 1))


def spring(equations, bounded=True, seed=0):
    """Drive a damped spring, by the trapezoidal rule, to swing in step with a signal."""
    steps, h = equations // 2, 0.05
    half = 0.5 * h * np.array([[0, 1], [-1, -0.2]])
    A = _stepped(np.eye(2) - half, np.eye(2) + half, [[0], [h]], steps)
    signal = np.sin(h * np.arange(steps) * np.random.default_rng(seed).uniform(0.7, 0.9))
    limit = 1.5 if bounded else np.inf
    return _controlled(A, 0, (np.kron(signal, [h, 0]), -limit, limit), (0, -1, 1))


def reservoirs(equations, bounded=True, seed=0):
    """Sell the water of five reservoirs in a cascade at hourly prices, or spill it."""
    rng, steps = np.random.default_rng(seed), equations // 5
    down = np.eye(5, k=-1) - np.eye(5)
    A = _stepped(np.eye(5), 0.999 * np.eye(5), np.c_[down, down], steps)
    inflow = rng.gamma(2, 1, (steps, 5))
    inflow[0] += 100
    price = 50 - 20 * np.cos(2 * np.pi * np.arange(steps) / 24) + rng.normal(0, 5, steps)
    income = np.kron(price, np.r_[rng.uniform(0.8, 1.2, 5), np.zeros(5)])
    most = np.tile(np.r_[4.0 * np.arange(1, 6), np.full(5, np.inf)], steps)
    return _controlled(A, inflow.ravel(), (0, 0, 200 if bounded else np.inf), (-income, 0, most))


def inventory(equations, bounded=True, seed=0):
    """Make one product ahead of a seasonal demand."""
    rng = np.random.default_rng(seed)
    demand = np.round(rng.uniform(40, 80, equations) - 30 * np.sin(np.arange(equations) / 50))
    A = _stepped([[1]], [[1]], [[1]], equations)
    stocks = 0.02, 0, 3000 if bounded else np.inf
    return _controlled(A, -demand, stocks, (rng.uniform(8, 12, equations), 0, 85))


def _second_difference(cells):
    return sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (cells, cells))


def _middle(cells):
    return abs(np.linspace(-1, 1, cells)) < 0.5


def _square(conduction, area, bounded, seed):
    heat = 100 * area * np.random.default_rng(seed).random(conduction.shape[0])
    limits = (0, 100) if bounded else (-np.inf, np.inf)
    return Problem(np.zeros(len(heat)), conduction, "min", heat, heat, *limits)


def _steady(conduction, middle, spacing, bounded, seed):
    """Each cell also loses heat to the air. Free temperatures earn a reward in the middle."""
    rng, cells = np.random.default_rng(seed), len(middle)
    heaters = sparse.identity(cells, format="csc")[:, ::spacing]
    A = sparse.hstack([conduction + 0.01 * sparse.identity(cells), -heaters])
    price = rng.uniform(1, 2, heaters.shape[1])
    states = (0, 20.0 * middle, 30) if bounded else (-0.015 * middle, -np.inf, np.inf)
    return _controlled(A, 0, states, (price, 0, 1.0 * spacing))


def _warming(new, old, gain, equations, bounded, seed):
    """The middle's warmth earns a reward, and heat has a price that changes with time."""
    cells = new.shape[0]
    steps = equations // cells
    A = _stepped(new, old, gain * np.eye(cells)[:, [0, -1]], steps)
    wave = 1 + 0.5 * np.sin(np.arange(2 * steps) / 40)
    price = wave * np.random.default_rng(seed).uniform(0.4, 0.5, 2 * steps)
    reward = np.tile(_middle(cells) / _middle(cells).sum(), steps)
    limits = (0, 70) if bounded else (-np.inf, np.inf)
    return _controlled(A, 0, (-reward, *limits), (price, 0, 100))


def _stepped(new, old, inputs, steps):
    """The matrix of new·x[t] − old·x[t−1] − inputs·u[t], with the states x first."""
    same, earlier = sparse.identity(steps), sparse.eye(steps, k=-1)
    states = sparse.kron(same, new, "csc") - sparse.kron(earlier, old, "csc")
    return sparse.hstack([states, -sparse.kron(same, inputs, "csc")])


def _controlled(A, right, states, controls):
    """`states` and `controls` each hold costs, lower bounds and upper bounds."""
    rows, cols = A.shape
    cost, lower, upper = (
        np.r_[np.broadcast_to(first, rows), np.broadcast_to(second, cols - rows)]
        for first, second in zip(states, controls, strict=True)
    )
    return Problem(cost, A, "min", right, right, lower, upper)


KINDS = (
    *(fixed_rod, fixed_plate, rod, plate, explicit_heat, implicit_heat),
    *(cart, spring, reservoirs, inventory),
)
