"""A plan that a solve returns can be resumed, or fixed."""

import io
import math

import numpy as np

from adaptive_lp import Problem, solve
from adaptive_lp.calls.conversion import to_form
from adaptive_lp.core.form import Solution
from adaptive_lp.presolve import presolve


def test_a_plan_that_rests_on_a_far_side_is_resumed_with_no_step():
    problem = Problem([3, 2, 1], [[1, 1, 1], [1, -1, 0]], "max", -np.inf, [8e8, 1], 0, np.inf)
    result = solve(problem)
    again = solve(problem, start=result.x, support=result.support)
    assert (again.objective, again.iterations) == (2e9 + 0.5, 0)


def test_presolve_goes_on_past_fixed_values_that_miss_a_row_within_the_tolerance():
    A, fixed = [[1, -1, 0, 0], [1, 0, 1, 1]], [3000, 3000 + 4e-9]
    problem = Problem([0, 0, 1, 2], A, "min", [0, 3001], [0, 3001], [*fixed, 0, 0], [*fixed, 5, 5])
    result = solve(problem, log=(log := io.StringIO()))
    assert result.objective == 1 and "presolved" in log.getvalue()


def test_a_total_that_presolve_removes_comes_back_within_its_rows_last_places():
    hours, rng = 8760, np.random.default_rng(0)
    use, (rates, worth) = rng.uniform(1e5, 1e6, hours).round(2), rng.uniform(0.1, 2, (2, hours))
    A, cost = [np.r_[rates, -1.0], np.r_[worth, 0.0]], np.r_[np.zeros(hours), 1.0]
    bounds = np.r_[use, -np.inf], np.r_[2 * use, np.inf]
    problem = Problem(cost, A, "min", [0, 1.5 * worth @ use], [0, np.inf], *bounds)
    reduction = presolve(to_form(problem), lambda: False)
    small = reduction.form
    point = Solution(1.3 * small.lower[: small.cols], np.zeros(small.rows), small.empty_support())
    x = reduction.restore(point).x
    assert abs(math.fsum(rates * x[:hours]) - x[hours]) <= 5e-16 * x[hours]
