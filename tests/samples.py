"""Small problems that many tests share."""

import numpy as np
import scipy.sparse as sparse

from adaptive_lp import Problem

INF = np.inf
METHODS = ("auto", "two_phase", "classic")


def worked_example():
    """The example of docs/method.md. Its optimum is 63, at (0, 0, 7)."""
    A = [[0, 3, 2], [2, 0, 2], [1, 3, 4]]
    return Problem([1, 5, 9], A, "max", [7, 10, 17], [16, 16, 28], 0, [6, 2, 8])


def infeasible_example():
    return Problem([1, 1], [[1, 1], [1, -1]], "min", [4, -INF], [INF, -3], 0, [INF, 3])


def unbounded_example():
    return Problem([1, 1], [[1, -1]], "max", -1, 1)


def bounds_around(rng, values):
    """Bounds of every kind that `values` meet: free, one-sided, two-sided and fixed."""
    size = len(values)
    kind = rng.choice(5, size, p=[0.1, 0.25, 0.2, 0.35, 0.1])
    below, above = rng.integers(0, 5, (2, size)) * (kind != 4)
    lower = np.where((kind == 0) | (kind == 2), -INF, values - below)
    upper = np.where((kind == 0) | (kind == 1), INF, values + above)
    return lower, upper


def solvable_problem(seed, rows=12, cols=18, density=0.4):
    """A problem with every kind of bound that has an optimum, and one of its plans."""
    rng = np.random.default_rng(seed)
    # Eighths add up exactly, so the plan meets dependent equality rows exactly too.
    A = np.round(rng.normal(0, 16, (rows, cols))) / 8 * (rng.random((rows, cols)) < density)
    plan = rng.integers(-24, 25, cols) / 8
    row_bounds, col_bounds = bounds_around(rng, A @ plan), bounds_around(rng, plan)
    c = A.T @ _pointing_at_bounds(rng, *row_bounds) + _pointing_at_bounds(rng, *col_bounds)
    sense, sign = ("max", 1) if rng.random() < 0.5 else ("min", -1)
    return Problem(sign * c, A, sense, *row_bounds, *col_bounds, rng.integers(-9, 9)), plan


def random_problem(seed):
    """A problem of random shape that may be solvable, infeasible or unbounded."""
    rng = np.random.default_rng([seed, 1])
    rows, cols = rng.integers(0, 25), rng.integers(1, 30)
    problem, _ = solvable_problem(seed, rows, cols, rng.uniform(0.1, 0.9))
    if rng.random() < 0.35:
        problem = problem.replace(c=rng.normal(size=cols))
    if rng.random() < 0.35:
        shift = rng.integers(-12, 13, rows)
        problem = problem.replace(
            row_lower=problem.row_lower + shift, row_upper=problem.row_upper + shift
        )
    return problem


def rescaled(problem, row_factors, col_factors):
    """The same problem with row i times `row_factors[i]`, and x[j] over `col_factors[j]`."""
    A = problem.A.multiply(row_factors[:, None]).multiply(col_factors[None, :])
    rows = np.array([problem.row_lower, problem.row_upper]) * row_factors
    cols = np.array([problem.col_lower, problem.col_upper]) / col_factors
    rows = np.where(row_factors > 0, rows, rows[::-1])
    cols = np.where(col_factors > 0, cols, cols[::-1])
    return Problem(problem.c * col_factors, A, problem.sense, *rows, *cols, problem.offset)


def _pointing_at_bounds(rng, lower, upper):
    """Duals of a maximisation that point only at finite bounds, and so prove a finite bound."""
    duals = rng.integers(-24, 25, len(lower)) / 8
    return np.where(np.isfinite(np.where(duals > 0, upper, lower)), duals, 0.0)


def larger_problem(seed):
    """Big enough for sifting, computed guesses and stalls. Some have no optimum.

    The shape is very wide, middling or small in turn. Half have whole numbers, and so many ties.
    """
    rng = np.random.default_rng([seed, 2])
    rows = int(rng.integers(*[(1, 60), (100, 300), (10, 120)][seed % 3]))
    cols = int(rng.integers(3000, 6000) if seed % 3 == 0 else 1 + rows * rng.uniform(0.5, 5))
    per_column, is_whole = min(rng.choice([1, 3, 6, 12]), rows), rng.random() < 0.5

    def numbers(count):
        return rng.integers(-3, 4, count) * 1.0 if is_whole else rng.normal(size=count)

    values = numbers(cols * per_column)
    places = rng.integers(0, rows, len(values)), np.repeat(np.arange(cols), per_column)
    A = sparse.csc_array((abs(values) if rng.random() < 0.4 else values, places), (rows, cols))
    plan = rng.integers(-2, 4, cols) * (rng.random(cols) < rng.choice([0.01, 0.2, 1]))
    col_lower = np.where(rng.random(cols) < rng.choice([0, 0.05]), -INF, np.minimum(plan, 0))
    col_upper = np.where(rng.random(cols) < rng.choice([0, 0.1, 1]), INF, np.maximum(plan, 1))
    row_lower, row_upper = bounds_around(rng, A @ plan)
    c = A.T @ _pointing_at_bounds(rng, row_lower, row_upper)
    c += _pointing_at_bounds(rng, col_lower, col_upper)
    twist = rng.random()
    if twist < 0.12:
        c += numbers(cols) * (rng.random(cols) < 0.02)
    elif twist < 0.3:
        shift = rng.integers(-1, 2, rows) * rng.choice([3, 30, 3000])
        row_lower, row_upper = row_lower + shift, row_upper + shift
    elif twist < 0.35:
        c *= 0
    return Problem(c, A, "max", row_lower, row_upper, col_lower, col_upper)


def with_part_fixed(problem, x, share, rng):
    is_fixed = rng.random(len(x)) < share
    lower, upper = np.where(is_fixed, x, [problem.col_lower, problem.col_upper])
    return problem.replace(col_lower=lower, col_upper=upper)
