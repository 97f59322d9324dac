"""Big Ms, dust, rounding and extreme sizes change no answer."""

import itertools
from math import inf

import numpy as np
import pytest
from integer_checks import assert_optimum, checked, either_presolve
from integer_samples import enumerated, knapsacks, mixed

from adaptive_lp import Problem


def fixed_charges(seed, big, plants=5, markets=4):
    """The problem and its optimum, in which each market buys from its cheapest open plant."""
    rng = np.random.default_rng(seed)
    rent, freight = rng.uniform(20, 200, plants), rng.uniform(1, 20, (plants, markets))
    demand = rng.uniform(0.5, 20, markets)
    A = np.block(
        [
            [np.tile(np.eye(markets), plants), np.zeros((markets, plants))],
            [np.kron(np.eye(plants), np.ones(markets)), -big * np.eye(plants)],
        ]
    )
    sides = np.r_[demand, [-inf] * plants], np.r_[demand if seed % 2 else demand + inf, 0 * rent]
    is_switch = np.arange(A.shape[1]) >= freight.size
    cost, upper = np.r_[freight.ravel(), rent], np.where(is_switch, 1, inf)
    choices = np.array(list(itertools.product([False, True], repeat=plants)))[1:]
    optimum = min(rent[on].sum() + freight[on].min(axis=0) @ demand for on in choices)
    return Problem(cost, A, "min", *sides, 0, upper, integer=is_switch), optimum


@either_presolve
@pytest.mark.parametrize("big", [1e3, 1e6, 1e9, 1e12, 1e15])
def test_a_big_m_leaks_nothing(big, presolve):
    for seed in range(4):
        problem, optimum = fixed_charges(seed, big)
        x = assert_optimum(problem, optimum, presolve=presolve).x
        assert x[:20].reshape(5, 4)[x[20:] == 0].sum() <= 1e-7


@either_presolve
@pytest.mark.parametrize("big", [1e3, 1e6, 1e7, 1e8, 1e9, 1e12])
def test_a_big_m_keeps_jobs_apart(big, presolve):
    lengths, pairs = np.array([3.5, 1.25, 2.0, 4.75]), list(itertools.combinations(range(4), 2))
    A, upper = np.zeros((12, 10)), np.zeros(12)
    for k, (i, j) in enumerate(pairs):
        A[k, [i, j, 4 + k]], upper[k] = (1, -1, big), big - lengths[i]
        A[6 + k, [j, i, 4 + k]], upper[6 + k] = (1, -1, -big), -lengths[j]
    is_order = np.arange(10) >= 4
    bounds = 0, np.where(is_order, 1, inf)
    problem = Problem(1.0 * ~is_order, A, "min", -inf, upper, *bounds, integer=is_order)
    assert_optimum(problem, np.sort(lengths).cumsum()[:-1].sum(), presolve=presolve)


@either_presolve
@pytest.mark.parametrize("scale", [1e-9, 1e-4, 1e7, 1e12])
def test_the_size_of_the_costs_does_not_change_the_plan(scale, presolve):
    problem = knapsacks(2, 10)
    optimum = enumerated(problem)[1]
    assert_optimum(problem.replace(c=scale * problem.c), scale * optimum, presolve=presolve)


@either_presolve
@pytest.mark.parametrize("offset", [1e-9, -1e6, 1e7, 1e9, -1e12])
def test_an_offset_does_not_change_the_plan(offset, presolve):
    for seed in range(3):
        problem = knapsacks(2, 10, seed)
        result = checked(problem.replace(offset=offset), presolve=presolve)
        assert (result.status, problem.c @ result.x) == enumerated(problem)


@either_presolve
@pytest.mark.parametrize("dust", [1e-13, -1e-17, 1e-300])
def test_dust_changes_nothing(dust, presolve):
    problem = knapsacks(3, 10)
    A = problem.A.toarray() * (np.arange(30).reshape(3, 10) % 4 > 0)
    optimum = enumerated(problem.replace(A=A))[1]
    assert_optimum(problem.replace(A=np.where(A, A, dust)), optimum, presolve=presolve)


@either_presolve
@pytest.mark.parametrize("three", [0.3 / 0.1, (0.1 + 0.2) * 10, 3 - 1e-10, 3 + 1e-10])
def test_a_side_or_bound_off_by_rounding_keeps_its_whole_number(three, presolve):
    for problem in (
        Problem([1], None, "max", col_upper=three),
        Problem([1], None, "min", col_lower=three),
        Problem([1], None, "min", col_lower=three, col_upper=three),
        Problem([1, 1], [[1, 1]], "max", row_upper=three),
        Problem([1, 1], [[0.1, 0.1]], "min", row_lower=0.1 * three),
        Problem([1, 2], [[1, 1]], "min", three, three),
    ):
        assert_optimum(problem.replace(integer=True), 3, presolve=presolve)


@either_presolve
@pytest.mark.parametrize("total", [10**6 + 1, 10**8 + 1, 10**10 + 1, 10**12 + 1])
def test_huge_totals_are_met_exactly(total, presolve):
    problem = Problem([0, 1], [[7, 1]], "min", total, total, integer=True)
    assert checked(problem, presolve=presolve).x.tolist() == list(divmod(total, 7))


@pytest.mark.heavy
@either_presolve
@pytest.mark.parametrize("share", [0.5, 1.0])
def test_an_answer_can_be_fixed_and_solved_again(share, presolve):
    answers = [(problem, checked(problem)) for problem in map(mixed, range(20))]
    answers = [(problem, result) for problem, result in answers if result.status == "optimal"]
    assert len(answers) >= 10
    for problem, result in answers:
        is_fixed = np.random.default_rng(0).random(len(result.x)) < share
        fixed = problem.replace(
            col_lower=np.where(is_fixed, result.x, problem.col_lower),
            col_upper=np.where(is_fixed, result.x, problem.col_upper),
        )
        assert_optimum(fixed, result.objective, presolve=presolve)
