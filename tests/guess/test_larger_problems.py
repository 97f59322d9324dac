"""Problems big enough for sifting, computed guesses and stalls."""

import os

import numpy as np
import pytest
from checker import check_result
from oracle import assert_right
from peers import highs_peer
from problems import generators
from samples import larger_problem, rescaled

from adaptive_lp import Problem, Solver, Status, Support, solve
from adaptive_lp.calls.conversion import to_form
from adaptive_lp.guess.advice import guess_from
from adaptive_lp.guess.sifting import Sifting

pytestmark = pytest.mark.heavy
SEEDS = range(int(os.environ.get("ADAPTIVE_LP_SEEDS", "24")))


@pytest.fixture
def sifted(monkeypatch):
    """The status of each solve that sifting finished, without the engine on all columns."""
    statuses, sift = [], Sifting.solve

    def record(sifting, guess):
        verdict = sift(sifting, guess)
        if verdict is not None and verdict.status != Status.NUMERICAL_ERROR:
            statuses.append(verdict.status)
        return verdict

    monkeypatch.setattr(Sifting, "solve", record)
    return statuses


@pytest.mark.parametrize("seed", SEEDS)
def test_every_route_reaches_the_verdict_of_highs(seed):
    problem, rng = larger_problem(seed), np.random.default_rng(seed)
    verdict = highs_peer.verdict(problem)
    rows, cols = problem.shape
    for arguments in (
        {},
        {"presolve": False},
        {"method": "two_phase"},
        {"start": rng.normal(size=cols)},
        {"support": Support(np.flatnonzero(rng.random(rows) < 0.5))},
    ):
        assert_right(problem, solve(problem, **arguments), verdict)
    other_units = rescaled(problem, *(10.0 ** rng.integers(-2, 3, n) for n in problem.shape))
    assert_right(other_units, solve(other_units), verdict)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_early_stop_claims_only_what_it_proves(seed):
    problem, limit = larger_problem(seed), 10 * seed
    check_result(problem, solve(problem, relative_epsilon=0.02), relative_epsilon=0.02)
    stopped = solve(problem, iteration_limit=limit)
    check_result(problem, stopped)
    assert stopped.iterations <= limit


@pytest.mark.parametrize("seed", SEEDS[:9])
def test_a_kept_solver_follows_new_costs_and_bounds(seed):
    problem, rng = larger_problem(seed), np.random.default_rng(seed)
    solver = Solver(problem)
    solver.solve()
    for share in (0.01, 0.5):
        is_changed = np.isfinite(problem.col_upper) & (rng.random(problem.shape[1]) < share)
        solver.update(c=problem.c + is_changed, row_upper=problem.row_upper + share)
        assert_right(solver.problem, solver.solve())


@pytest.mark.parametrize("seed", [15, 42, 58, 61, 99, 243])
def test_steps_that_gain_less_than_ties_cost_do_not_cycle(seed):
    problem = larger_problem(seed)
    assert_right(problem, solve(problem, method="two_phase", iteration_limit=8000))


def test_a_wide_problem_with_no_costs_does_not_stall():
    problem = generators.dense_wide(20, 2000).replace(c=0)
    assert_right(problem, solve(problem, iteration_limit=300), ("optimal", 0))


def test_rounding_in_the_estimates_does_not_send_the_plan_to_huge_bounds():
    problem = larger_problem(625)
    lower, upper = np.maximum(problem.col_lower, -1e12), np.minimum(problem.col_upper, 1e12)
    boxed = problem.replace(col_lower=lower, col_upper=upper)
    assert_right(boxed, solve(boxed, iteration_limit=5000), highs_peer.verdict(problem))


@pytest.mark.parametrize("shape", [(400, 800), (300, 4000)], ids=["guessed", "sifted"])
def test_a_computed_guess_saves_most_iterations_and_is_repeatable(shape, sifted):
    problem = generators.covering(*shape)
    result, again = solve(problem), solve(problem)
    assert_right(problem, result)
    assert sifted == ([Status.OPTIMAL] * 2 if shape == (300, 4000) else [])
    # A callback sees every step from the start, and so gets no computed guess.
    assert result.iterations < 0.6 * solve(problem, callback=lambda _: None).iterations
    assert (again.iterations, again.x.tolist()) == (result.iterations, result.x.tolist())


@pytest.mark.parametrize("shape", [(400, 800), (300, 4000)], ids=["guessed", "sifted"])
def test_a_computed_guess_proves_a_gap_with_no_upper_bounds(shape, sifted):
    problem = generators.covering(*shape).replace(col_upper=np.inf)
    early = solve(problem, relative_epsilon=0.01)
    check_result(problem, early, relative_epsilon=0.01)
    assert early.status == Status.EPSILON_OPTIMAL
    assert sifted == ([early.status] if shape == (300, 4000) else [])
    assert early.iterations < 0.3 * solve(problem).iterations


def test_a_useless_start_still_gets_a_computed_guess():
    problem = generators.covering(400, 800)
    result = solve(problem, start=np.zeros(800))
    assert_right(problem, result)
    assert result.iterations < 0.8 * solve(problem, callback=lambda _: None).iterations


@pytest.mark.parametrize("presolve", [True, False])
def test_sifting_keeps_a_good_start_and_forgets_a_poor_one(presolve, sifted):
    problem, rng = generators.transport(40, 300), np.random.default_rng(0)
    cold = solve(problem, presolve=presolve)
    noise = 1 + 0.03 * rng.normal(size=len(problem.c))
    for costs, share in ((problem.c, 0.05), (problem.c * noise, 0.5), (-problem.c, 1.6)):
        start = solve(problem.replace(c=costs)).x
        sifted.clear()
        result = solve(problem, start=start, presolve=presolve)
        assert sifted == [Status.OPTIMAL]
        assert_right(problem, result, ("optimal", cold.objective))
        assert result.iterations < share * cold.iterations


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_for_other_costs_leads_to_the_verdict_of_highs(seed):
    problem, rng = larger_problem(seed), np.random.default_rng(seed)
    other = solve(problem.replace(c=problem.c * rng.normal(1, 10.0 ** -(seed % 3), len(problem.c))))
    for potentials in (None, other.potentials):
        result = solve(problem, start=other.x, start_potentials=potentials)
        assert_right(problem, result, highs_peer.verdict(problem))


def test_sifting_finds_the_one_column_that_makes_a_plan_possible(sifted):
    A = np.ones((5, 5000))
    A[1:, 4321] = -1
    problem = Problem(np.arange(5000), A, "min", [1] + [-np.inf] * 4, [np.inf] + [-1] * 4)
    assert_right(problem, solve(problem, presolve=False), ("optimal", 4321))
    without = problem.replace(col_upper=np.where(A[1] < 0, 0, np.inf))
    assert solve(without, presolve=False).status == Status.INFEASIBLE
    assert sifted == [Status.OPTIMAL, Status.INFEASIBLE]


def test_the_random_problems_include_some_that_are_sifted(sifted):
    for seed in range(24):
        solve(larger_problem(seed), presolve=False)
    assert len(sifted) >= 3


def test_zeros_say_nothing_even_where_a_bound_moves_one_of_them():
    problem = generators.storage(60)
    problem = problem.replace(col_lower=np.r_[1e-3, problem.col_lower[1:]])
    form = to_form(problem.replace(row_lower=np.minimum(problem.row_lower, 0)))
    assert guess_from(form, form.lower[: form.cols].copy(), None) is None
