"""A start is kept while it is promising, given up soon if it is poor, and never lost."""

import io

import numpy as np
import pytest
from checker import check_result
from oracle import assert_right
from peers import highs_peer
from problems import chains, generators, operations
from samples import random_problem

from adaptive_lp import solve
from adaptive_lp.guess import central_path, trial

pytestmark = pytest.mark.heavy

PROBLEMS = {
    "production": lambda: operations.production(30, 26),
    "storage": lambda: generators.storage(400),
    "covering": lambda: generators.covering(200, 4000),
    "chain": lambda: chains.implicit_heat(3000),
}


def plan_for_other_costs(problem, spread):
    factors = np.random.default_rng(0).uniform(1 - spread, 1 + spread, len(problem.c))
    return solve(problem.replace(c=problem.c * factors)).x


def interior_solution(problem):
    highs = highs_peer.load(problem, solver="ipm", run_crossover="off")
    assert highs_peer.run(highs).status == "optimal"
    return np.array(highs.getSolution().col_value)


def logged(problem, start=None):
    log = io.StringIO()
    return solve(problem, start, log=log), log.getvalue().splitlines()


def interior_steps(lines):
    return [int(line.split()[1]) for line in lines if line.endswith("interior steps")]


@pytest.fixture
def hasty(monkeypatch):
    """Takes interior steps from any start that seems optimal at the first look."""
    monkeypatch.setattr(trial, "CLOSE_STEPS", 1e-9)
    monkeypatch.setattr(trial, "LOOK", 0)
    monkeypatch.setattr(trial, "LEAST_LOOK", 1.0)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_poor_plan_adds_few_iterations_to_a_solve_from_cold(name):
    problem = PROBLEMS[name]()
    cold, warm = solve(problem), solve(problem, plan_for_other_costs(problem, 1.0))
    check_result(problem, warm)
    assert warm.objective == pytest.approx(cold.objective)
    assert warm.iterations <= cold.iterations + 250


def test_presolve_is_not_repeated_after_a_poor_plan():
    problem = generators.planning(100, 100)
    result, lines = logged(problem, plan_for_other_costs(problem, 1.0))
    assert result.iterations > solve(problem).iterations
    assert sum(line.startswith("presolved") for line in lines) == 1


def test_a_plan_for_slightly_different_costs_is_kept():
    problem = generators.l1_regression(1500, 20)
    assert interior_steps(logged(problem)[1])
    result, lines = logged(problem, plan_for_other_costs(problem, 0.03))
    assert (result.status, interior_steps(lines)) == ("optimal", [])


@pytest.mark.parametrize("limit", [0, 3, 100, 300])
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_limit_leaves_a_plan_as_good_as_the_start(name, limit):
    problem = PROBLEMS[name]()
    start, sign = plan_for_other_costs(problem, 1.0), 1 if problem.sense == "min" else -1
    result = solve(problem, start, iteration_limit=limit)
    check_result(problem, result)
    assert sign * (result.objective - problem.c @ start) <= 1e-9 * abs(result.objective)


@pytest.mark.parametrize("name", ["production", "storage"])
def test_interior_steps_from_an_optimal_point_are_far_fewer(name, hasty):
    problem = PROBLEMS[name]()
    (cold,) = interior_steps(logged(problem)[1])
    result, lines = logged(problem, interior_solution(problem))
    check_result(problem, result)
    (warm,) = interior_steps(lines)
    assert warm <= 0.6 * cold


def test_interior_steps_start_afresh_if_those_from_the_start_fail(hasty, monkeypatch):
    monkeypatch.setattr(central_path, "DUAL_ERROR", -1.0)
    monkeypatch.setattr(central_path, "DUAL_SHARE", -1.0)
    problem = PROBLEMS["storage"]()
    result, lines = logged(problem, interior_solution(problem))
    assert (result.status, len(interior_steps(lines))) == ("optimal", 2)


@pytest.mark.parametrize("seed", range(40))
def test_a_start_that_only_seems_optimal_changes_no_verdict(seed, hasty):
    problem = random_problem(seed)
    if (start := solve(problem.replace(c=0), interior=True).x) is None:
        start = np.ones(len(problem.c))
    assert_right(problem, solve(problem, start), highs_peer.verdict(problem))


def test_a_plan_with_many_values_inside_shows_early_that_it_is_poor():
    problem = operations.multicommodity(20, 20, 5)
    inside = solve(problem.replace(c=0), interior=True).x
    middle = 0.5 * (inside + plan_for_other_costs(problem, 1.0))
    result = solve(problem, middle)
    check_result(problem, result)
    assert result.iterations <= 1.25 * solve(problem).iterations
