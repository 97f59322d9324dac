"""General integers, sets and semi-continuous columns: optimal, infeasible or unbounded."""

from math import inf

import numpy as np
import pytest
from integer_checks import assert_optimum, checked, either_presolve

from adaptive_lp import Problem, Sos

pytestmark = either_presolve


def equations(A, sides, lower=-inf):
    return Problem(np.zeros(len(A[0])), A, "min", sides, sides, lower, integer=True)


NO_WHOLE_SOLUTION = {
    "even and odd in two rows": equations([[1, -2, 0], [1, 0, -2]], [0, 1]),
    "a sum and a difference": equations([[1, 1, -2, 0], [1, -1, 0, -2]], [0, 1]),
    "a fixed column": Problem(
        [0, 0, 0], [[4, 6, 1]], "min", 8, 8, [-inf, -inf, 1], [inf, inf, 1], integer=[1, 1, 0]
    ),
    "even is odd": equations([[4, 6]], 7),
    "halves": equations([[0.5, 1.5]], 0.75),
    "tenths": equations([[0.4, -0.6]], 0.7, 0),
    "thirds": equations([[2 / 3, -4 / 3]], 1, 0),
    "a narrow range": Problem([1, 1], [[3, -3]], "min", 1, 2, integer=True),
    "a range in two rows": Problem([1, 1], [[3, -3], [-3, 3]], "min", [1, -2], integer=True),
    "an odd cycle": equations([[1, 1, 0], [0, 1, 1], [1, 0, 1]], 1),
    "an unbounded relaxation": equations([[4, -6]], 7, 0).replace(c=[-1, -1]),
    "no whole number in the bounds": Problem([1], None, "min", 0, 0, 0.2, 0.8, integer=True),
    "a set": Problem([1, 1], np.eye(2), "min", 1, sos=[Sos(1, [0, 1])]),
    "a hole": Problem([1], [[1]], "min", 1, 2, 3, 9, semicontinuous=True),
}


@pytest.mark.parametrize("name", NO_WHOLE_SOLUTION)
def test_infeasible_by_the_discrete_conditions_alone(name, presolve):
    result = checked(NO_WHOLE_SOLUTION[name], presolve=presolve, node_limit=2000)
    assert (result.status, result.farkas, result.objective) == ("infeasible", None, None)


def test_an_infeasible_relaxation_gives_its_certificate(presolve):
    problem = Problem([1, 1], [[1, 2], [2, 1], [1, 1]], "min", [4, 4, 0], [9, 9, 2], integer=True)
    result = checked(problem, presolve=presolve)
    assert result.status == "infeasible" and result.farkas is not None


OPTIMA = {
    "free integers": (Problem([1, 1], [[2, 1], [1, 3]], "min", -7.5, inf, -inf, integer=True), -4),
    "coins": (Problem([1, 1, 1], [[6, 9, 20]], "min", 44, 44, integer=True), 4),
    "far from the relaxation": (Problem([1, 0], [[89, -144]], "min", 1, 1, integer=True), 89),
    "a set bounds a ray": (
        Problem([1, 2], [[1, -1]], "max", -4, 3, sos=[Sos(1, [0, 1])]),
        8,
    ),
    "neighbours bound a ray": (
        Problem([1, 1, 2], [[1, 0, -1], [0, 1, 0]], "max", -4, 3, sos=[Sos(2, [0, 1, 2])]),
        11,
    ),
    "weights give the order": (
        Problem([3, 1, 2], None, "max", col_upper=1.5, sos=[Sos(2, [0, 1, 2], [1, 3, 2])]),
        7.5,
    ),
    "a negative member": (Problem([1, -1], None, "min", 0, 0, -5, 2.5, sos=[Sos(1, [0, 1])]), -5),
    "on, with no upper bound": (Problem([1], [[1]], "min", 1, inf, 2.5, semicontinuous=True), 2.5),
    "on, far out": (Problem([1], [[1]], "min", 1e-3, inf, 1e9, semicontinuous=True), 1e9),
    "off, with no upper bound": (Problem([1], [[1]], "max", 0, 2, 2.5, semicontinuous=True), 0),
    "below zero": (Problem([1], [[1]], "max", -inf, -1, -inf, -2.5, semicontinuous=True), -2.5),
    "semi-integer": (Problem([1], [[1]], "min", 1, inf, 2.5, integer=1, semicontinuous=1), 3),
    "a hole bounds a ray": (
        Problem(*([1, 1], [[1, 0]], "max", 0, 2, [2.5, 0], [inf, 7]), semicontinuous=[True, False]),
        7,
    ),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_the_optimum(name, presolve):
    assert_optimum(*OPTIMA[name], presolve=presolve)


UNBOUNDED = {
    "a whole ray": Problem([1, 1], [[4, -6]], "max", 2, 2, integer=True),
    "a continuous ray": Problem([0, 1], [[2, 0]], "max", 1, 3, integer=[True, False]),
    "one member": Problem([1, 1], [[1, 0]], "max", 0, 5, sos=[Sos(1, [0, 1])]),
    "two neighbours": Problem([1, 1, 1], [[1, -1, -1]], "max", 0, 0, sos=[Sos(2, [0, 1, 2])]),
    "semi-continuous": Problem([1], None, "max", col_lower=2, semicontinuous=True),
    "semi-integer": Problem([1], None, "min", 0, 0, -inf, -2, integer=True, semicontinuous=True),
}


@pytest.mark.parametrize("name", UNBOUNDED)
def test_unbounded_with_a_plan_and_a_ray(name, presolve):
    assert checked(UNBOUNDED[name], presolve=presolve).status == "unbounded"


@pytest.mark.parametrize("seed", range(4))
def test_sos2_follows_a_curve_that_is_not_convex(seed, presolve):
    rng = np.random.default_rng(seed)
    knots, heights, at = np.arange(9.0), rng.uniform(0, 10, 9), rng.uniform(0, 8)
    problem = Problem(heights, [knots, np.ones(9)], "min", [at, 1], [at, 1], sos=[Sos(2, range(9))])
    assert_optimum(problem, np.interp(at, knots, heights), presolve=presolve)


@pytest.mark.parametrize("seed", range(4))
def test_semicontinuous_columns_agree_with_binary_switches(seed, presolve):
    cost, least, room = np.random.default_rng(seed).uniform(2, 9, (3, 6))
    problem = Problem(cost, [[1] * 6], "min", 21.5, inf, least, least + room, semicontinuous=True)
    switched = Problem(
        np.r_[cost, 0 * cost],
        np.block(
            [
                [np.ones(6), np.zeros(6)],
                [np.eye(6), -np.diag(least)],
                [-np.eye(6), np.diag(least + room)],
            ]
        ),
        *("min", np.r_[21.5, np.zeros(12)], inf, 0, np.repeat([inf, 1], 6)),
        integer=np.repeat([False, True], 6),
    )
    assert_optimum(problem, checked(switched).objective, presolve=presolve)
