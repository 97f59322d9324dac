"""A plan that a solve returns can be resumed, or fixed."""

import io

import numpy as np

from adaptive_lp import Problem, solve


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
