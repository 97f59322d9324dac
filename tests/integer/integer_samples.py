"""Seeded integer programs, and the answers that enumeration gives for tiny ones."""

import itertools
import math

import numpy as np

from adaptive_lp import Problem, Sos

INF = math.inf


def tiny(seed):
    """Whole columns only, few enough to enumerate, with sets and semi-integer columns at times."""
    rng = np.random.default_rng(seed)
    rows, cols = rng.integers(0, 7), rng.integers(1, 9)
    widths = rng.integers(0, 2 if cols > 5 else 5, cols) + (rng.random(cols) < 0.8)
    lower = rng.integers(-2, 3, cols) * (rng.random(cols) < 0.4)
    size = rng.choice([1, 3, 9, 40])
    A = rng.integers(-size, size + 1, (rows, cols)) * (
        rng.random((rows, cols)) < rng.uniform(0.3, 1)
    )
    if rng.random() < 0.3:
        A = abs(A)
    if cols > 1 and rng.random() < 0.2:
        A[:, 0] = A[:, 1] * rng.choice([-2, -1, 1, 2])
    cost = rng.integers(-9, 10, cols) * rng.choice([0.1, 1, 1, 250]) * (rng.random(cols) < 0.85)
    if rng.random() < 0.3:
        cost = cost * rng.uniform(0.5, 1.5, cols)
    inside = lower + rng.integers(0, widths + 1) + (rng.random() < 0.15) * rng.random(cols).round(1)
    sides, units = _sides_round(A @ inside, size, rng), rng.choice([1, 1, 1, 0.1, 0.25, 1000], rows)
    return Problem(
        *(cost, A * units[:, None], rng.choice(["min", "max"]).item(), *(units * sides)),
        *(lower - 0.5 * (rng.random(cols) < 0.1), lower + widths, rng.choice([0, 7.3])),
        integer=True,
        **_disjunctions(cols, rng),
    )


def _sides_round(activity, size, rng):
    below, above = (rng.integers(0, 2 * size + 1, len(activity)) / 2 for _ in range(2))
    kind = rng.choice(4, len(activity), p=[0.35, 0.35, 0.2, 0.1])
    lower = np.choose(kind, [activity - INF, activity - below, activity, activity - below])
    upper = np.choose(kind, [activity + above, activity + INF, activity, activity + above])
    return np.array([lower, upper])


def _disjunctions(cols, rng):
    sets = [
        Sos(rng.integers(1, 3), rng.permutation(cols)[: rng.integers(1, 6)])
        for _ in range(rng.integers(1, 3) * (rng.random() < 0.2))
    ]
    return {"sos": sets, "semicontinuous": rng.random(cols) < rng.choice([0, 0, 0, 0.4])}


def all_plans(problem):
    """Of a problem whose columns are all whole and bounded."""
    columns = zip(problem.col_lower, problem.col_upper, problem.semicontinuous, strict=True)
    values = [
        sorted({*range(math.ceil(low), math.floor(high) + 1), *[0] * int(may_be_off)})
        for low, high, may_be_off in columns
    ]
    points = np.array(list(itertools.product(*values)), float).reshape(-1, len(values))
    activity = points @ problem.A.toarray().T
    fits = (activity >= problem.row_lower - 1e-9) & (activity <= problem.row_upper + 1e-9)
    fits = fits.all(axis=1)
    for members in problem.sos:
        used = points[:, members.cols] != 0
        span = used.shape[1] - used[:, ::-1].argmax(axis=1) - used.argmax(axis=1)
        fits &= ~used.any(axis=1) | (span <= members.kind)
    return points[fits]


def enumerated(problem):
    """The status and the optimum."""
    objectives = all_plans(problem) @ problem.c + problem.offset
    if not len(objectives):
        return "infeasible", None
    return "optimal", objectives.min() if problem.sense == "min" else objectives.max()


def mixed(seed):
    """Up to 40 columns of every kind, some of them switched by binaries or without bounds."""
    rng = np.random.default_rng(seed)
    rows, cols = rng.integers(2, 22), rng.integers(4, 41)
    is_whole = rng.random(cols) < rng.uniform(0.3, 1)
    is_whole[0] = True
    upper = np.where(is_whole, rng.choice([1, 1, 1, 4, 30], cols), rng.choice([1, 7.5, 200], cols))
    lower = -upper * (rng.random(cols) < 0.1)
    inside = rng.uniform(lower, upper) * (rng.random(cols) < 0.7)
    inside = np.where(is_whole, inside.round(), inside.round(2))
    size = rng.choice([1, 5, 30])
    density = rng.uniform(2, 8, (rows, 1)) / cols
    A = rng.integers(-size, size + 1, (rows, cols)) * (rng.random((rows, cols)) < density) * 1.0
    if rng.random() < 0.3:
        A = abs(A)
    if rng.random() < 0.3:
        A *= rng.uniform(0.5, 1.5, A.shape).round(2)
    for j in np.flatnonzero(~is_whole & (lower == 0))[: rng.integers(0, 9)]:
        switch, row = rng.choice(np.flatnonzero(is_whole)), np.zeros(cols)
        if lower[switch] == 0 and (inside[switch] or not inside[j]):
            row[j], row[switch] = 1, -upper[j] * rng.choice([1, 1, 10])
            A = np.vstack([A, row])
    sides = _sides_round(A @ inside, size, rng)
    sides[0, rows:], sides[1, rows:] = -INF, 0
    if rng.random() < 0.1:
        sides[:, :rows] += rng.integers(-1, 2, rows) * 0.5
    cost = rng.integers(-20, 21, cols) * rng.choice([1, 0.37]) * (rng.random(cols) < 0.9)
    upper = np.where((rng.random(cols) < 0.15) & ((cost > 0) | (rng.random() < 0.1)), INF, upper)
    return Problem(cost, A, "min", *sides, lower, upper, integer=is_whole)


def market_split(rows, seed=0):
    """Has plans at once, and a tree that no solver finishes for six rows or more."""
    rng = np.random.default_rng(seed)
    A = rng.integers(0, 100, (rows, 10 * (rows - 1)))
    is_choice = np.arange(A.shape[1] + 2 * rows) < A.shape[1]
    halves, slacks = A.sum(axis=1) // 2, np.hstack([np.eye(rows), -np.eye(rows)])
    sides = halves, halves, 0, np.where(is_choice, 1, INF)
    return Problem(1.0 * ~is_choice, np.hstack([A, slacks]), "min", *sides, integer=is_choice)


def knapsacks(rows, cols, seed=0):
    rng = np.random.default_rng(seed)
    A = rng.integers(1, 100, (rows, cols))
    profit = A.mean(axis=0).round() + rng.integers(0, 30, cols)
    return Problem(profit, A, "max", -INF, A.sum(axis=1) // 3, 0, 1, integer=True)
