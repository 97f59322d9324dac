"""Solves a problem with the user's `lazy`, and reports the rows that it gave.

An LP or a QP is solved again, from its last support, until `lazy` accepts the solution. Branch and
cut takes the rows as it goes, so it is repeated only if its relaxation was unbounded, or if a row
rules out a solution that `lazy` had let pass.
"""

import math
from collections.abc import Callable

import numpy as np

from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import CANCELLED, LEAST_ROUNDING, ROUNDING
from adaptive_lp.core.validation import describe
from adaptive_lp.monitor import Monitor, Stop
from adaptive_lp.problem import Problem
from adaptive_lp.result import AddedRows, Result, Status, Support
from adaptive_lp.user_rows import UserRows

# In multiples of the size of the point that the ray starts from.
RAY_STEPS = (0.0, 1.0, 1e3, 1e6, 1e9, 1e12, 1e15)
FARTHEST = 1e15  # much further, and neighbouring integers are one number
MOST_NAMED = 5


def solve_with_lazy_rows(
    problem: Problem, monitor: Monitor, rows: UserRows, solve: Callable[[Problem], Result]
) -> Result:
    """Returns the problem's result. `solve` solves the problem itself, or it with more rows."""
    current, rows.in_problem = problem, 0
    while True:
        result = solve(current)
        try:
            if _is_final(current, rows, result):
                break
            monitor.check_clock()
        except (Stop, KeyboardInterrupt) as stop:
            _drop_solution(result, stop.status if isinstance(stop, Stop) else Status.INTERRUPTED)
            break
        current, rows.in_problem = rows.added_to(current), rows.lazy.count
    _split_off_added_rows(problem, rows, result)
    result.time = monitor.elapsed()
    return result


def _is_final(problem: Problem, rows: UserRows, result: Result) -> bool:
    """Shows the solution to `lazy`. Returns False if another solve, with more rows, is needed."""
    if rows.is_outdated:
        rows.is_outdated = False
        if result.status is not Status.INTERRUPTED:
            return False
        _drop_solution(result, result.status)
    if result.status is Status.UNBOUNDED:
        if _is_ray_cut_off(problem, rows, result):
            return False
        result.message = _advice(problem, result.ray)
        _drop_solution(result, Status.NUMERICAL_ERROR)
        return True
    if result.x is None or problem.is_discrete or rows.admits(result.x):
        return True
    if result.status in (Status.OPTIMAL, Status.EPSILON_OPTIMAL):
        return False
    _drop_solution(result, result.status)
    return True


def _is_ray_cut_off(problem: Problem, rows: UserRows, result: Result) -> bool:
    """Shows `lazy` ever further points along the ray, until it has given a row that stops it."""
    x, ray = result.x, result.ray
    if x is None or ray is None:
        return False
    ray = ray / np.abs(ray).max()
    for step in RAY_STEPS:
        point = x + math.ceil(min(step * max(1.0, np.abs(x).max()), FARTHEST)) * ray
        within = np.clip(point, problem.col_lower, problem.col_upper)  # against the ray's rounding
        point = np.where(problem.semicontinuous, point, within)
        point = np.where(problem.integer, point.round() + 0.0, point)
        if _is_feasible(problem, point):
            rows.admits(point)
        new = rows.lazy.since(rows.in_problem)
        rate, noise = new.dot(ray), CANCELLED * new.sizes(ray)
        is_stopped = (rate > noise) & (new.upper < math.inf)
        if (is_stopped | (rate < -noise) & (new.lower > -math.inf)).any():
            return True
    return rows.lazy.count > rows.in_problem and not rows.admits(x)


def _is_feasible(problem: Problem, x: Floats) -> bool:
    fixed, activity = problem.fixed_at(x), problem.matrix.dot(x)
    size = np.abs(x).max() * np.abs(problem.matrix.values).max(initial=1.0)
    misses = [fixed.col_lower - x, x - fixed.col_upper]
    misses += [problem.row_lower - activity, activity - problem.row_upper]
    return all((miss <= 100.0 * LEAST_ROUNDING + ROUNDING * size).all() for miss in misses)


def _advice(problem: Problem, ray: Floats | None) -> str:
    moved = [] if ray is None else np.flatnonzero(ray).tolist()
    names = [describe("column", j, problem.col_names) for j in moved[:MOST_NAMED]]
    along = ", ".join(names + ["others"] * (len(moved) > MOST_NAMED))
    return (
        f"without the rows that lazy may yet give, the objective is unbounded along {along}. "
        "Give those variables bounds that every solution meets, or put the constraints that "
        "bound them into the problem"
    )


def _drop_solution(result: Result, status: Status) -> None:
    """Leaves the result with only its bound, which holds with more rows too."""
    result.status, result.suboptimality, result.runners_up = status, math.inf, ()
    result.x = result.activity = result.objective = result.ray = None


def _split_off_added_rows(problem: Problem, rows: UserRows, result: Result) -> None:
    """Moves what the result says of the lazy rows to `added_rows`.

    Rows that came after the last LP hold at its solution, and so have the dual zero.
    """
    (own, cols), given = problem.shape, rows.lazy.since()

    def split(by_row: Floats | None) -> tuple[Floats | None, Floats | None]:
        if by_row is None:
            return None, None
        return by_row[:own], np.append(by_row[own:], np.zeros(own + rows.lazy.count - len(by_row)))

    result.activity = None if result.activity is None else result.activity[:own]
    result.potentials, duals = split(result.potentials)
    result.farkas, farkas = split(result.farkas)
    held = result.support.rows
    result.support = Support(held[held < own], result.support.cols)
    sides = given.lower.copy(), given.upper.copy()
    result.added_rows = AddedRows(given.matrix(cols), *sides, duals, farkas)
