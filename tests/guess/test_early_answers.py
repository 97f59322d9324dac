"""Wherever a solve stops short of the optimum, its plan is true and its bound is proven."""

import itertools
import math

import numpy as np
import pytest
from checker import check_result
from everyday import blend, dispatch, network, truss
from peers import highs_peer
from problems import generators, operations
from samples import larger_problem

from adaptive_lp import Options, Problem, Solver, Status, solve
from adaptive_lp.calls.conversion import to_form
from adaptive_lp.core.clock import Clock
from adaptive_lp.guess import fallback, offers
from adaptive_lp.linear import race
from adaptive_lp.proof.best_known import BestKnown

pytestmark = pytest.mark.heavy


def in_cents(problem):
    """Amounts in the millions and prices with cents, as in a real plan."""
    bounds = ("row_lower", "row_upper", "col_lower", "col_upper")
    amounts = {name: (12_345.67 * getattr(problem, name)).round(2) for name in bounds}
    return problem.replace(**amounts, offset=1_234_567.89)


MODELS = {
    "production": lambda: operations.production(20, 26),
    "production in cents": lambda: in_cents(operations.production(20, 26, seed=1)),
    "production that must meet demand": lambda: operations.production(30, 20, 6, False),
    "planning": lambda: generators.planning(30, 40),
    "storage": lambda: generators.storage(400),
    "multicommodity": lambda: operations.multicommodity(20, 20, 5),
    "free columns": lambda: generators.l1_regression(400, 8),
    "free flows": lambda: operations.grid(3, 100),
    "sifted": lambda: generators.transport(30, 400),
}
ROUTES = {"auto": {}, "interior": {"interior": True}, "engine": {"interior": False}}
every_route = pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)


@pytest.fixture(scope="module", params=MODELS)
def model(request):
    problem = MODELS[request.param]()
    return problem, highs_peer.solve(problem).objective


@pytest.fixture
def ticks(monkeypatch):
    """A clock that gains a millisecond whenever it is read, so that time limits are repeatable."""

    def elapsed(clock):
        return 1e-3 * next(vars(clock).setdefault("reads", itertools.count(1)))

    monkeypatch.setattr(Clock, "elapsed", elapsed)


def assert_encloses(problem, result, optimum, **gap):
    check_result(problem, result, **gap)
    sign, slack = 1 if problem.sense == "min" else -1, 1e-7 * max(1, abs(optimum))
    assert sign * (result.bound - optimum) <= slack
    if result.x is not None:
        assert sign * (result.objective - optimum) >= -slack
        assert result.message == ""  # it meets the tolerance absolutely


@every_route
@pytest.mark.parametrize("gap", [0.5, 0.05, 0.01, 1e-4])
def test_every_gap_is_proven(model, route, gap):
    problem, optimum = model
    result = solve(problem, relative_epsilon=gap, **route)
    assert result.status in (Status.OPTIMAL, Status.EPSILON_OPTIMAL)
    assert_encloses(problem, result, optimum, relative_epsilon=gap)


def test_an_absolute_gap_is_proven(model):
    problem, optimum = model
    gap = 0.02 * abs(optimum)
    assert_encloses(problem, solve(problem, epsilon=gap), optimum, epsilon=gap)


@pytest.mark.parametrize("route", [{}, {"interior": False}], ids=["auto", "engine"])
def test_a_production_plan_with_equality_rows_stops_long_before_its_optimum(route):
    problem = operations.production(40, 52)
    early = solve(problem, relative_epsilon=0.05, **route)
    assert early.status == Status.EPSILON_OPTIMAL
    assert 1e-4 * early.objective < early.suboptimality <= 0.05 * early.objective
    assert early.iterations < 0.2 * problem.shape[0]


def test_free_flows_do_not_keep_interior_steps_from_a_bound():
    result = solve(operations.grid(3, 300), interior=True, relative_epsilon=0.05)
    assert (result.status, result.iterations) == (Status.EPSILON_OPTIMAL, 0)
    assert result.suboptimality > 1e-3 * result.objective


def test_solving_again_keeps_the_plan_and_the_bound_of_a_stop():
    solver = Solver(operations.production(40, 52))
    first = solver.solve(relative_epsilon=0.05)
    again, cut = solver.solve(relative_epsilon=0.05), solver.solve(iteration_limit=0)
    assert (again.iterations, again.objective, again.bound) == (0, first.objective, first.bound)
    assert cut.objective >= first.objective and cut.bound <= first.bound


def test_what_a_stop_had_reached_is_checked_against_new_data(model):
    solver = Solver(problem := model[0])
    solver.solve(relative_epsilon=0.05)
    solver.update(c=problem.c * np.random.default_rng(0).uniform(0.5, 1.5, len(problem.c)))
    optimum = highs_peer.solve(solver.problem).objective
    result = solver.solve(relative_epsilon=0.01)
    assert_encloses(solver.problem, result, optimum, relative_epsilon=0.01)


def test_an_exact_solve_after_a_guess_within_the_gap_is_one_from_cold():
    problem = operations.production(80, 52)
    solver = Solver(problem)
    solver.solve(relative_epsilon=0.05)
    result, cold = solver.solve(), solve(problem)
    assert result.iterations <= 1.5 * cold.iterations
    assert result.objective == pytest.approx(cold.objective, rel=1e-9)


@every_route
def test_a_time_limit_leaves_only_what_is_true(model, route, ticks):
    problem, optimum = model
    whole = solve(problem, time_limit=1e9, **route).time
    for share in np.linspace(0.05, 1.0, 9):
        assert_encloses(problem, solve(problem, time_limit=share * whole, **route), optimum)


@every_route
def test_an_iteration_limit_leaves_only_what_is_true(model, route):
    problem, optimum = model
    whole = solve(problem, **route).iterations
    for limit in {0, 1, whole // 10, whole // 3, whole // 2, max(whole - 1, 0)}:
        result = solve(problem, iteration_limit=limit, **route)
        assert result.iterations <= limit
        assert_encloses(problem, result, optimum)


@every_route
@pytest.mark.parametrize("name", ["production", "production in cents", "planning", "free columns"])
def test_half_the_iterations_leave_a_plan_and_a_bound(name, route):
    problem = MODELS[name]()
    result = solve(problem, iteration_limit=solve(problem, **route).iterations // 2, **route)
    assert result.suboptimality < math.inf


@every_route
def test_a_time_limit_leaves_a_plan_and_a_bound(route, ticks):
    problem = operations.production(40, 52)
    whole = solve(problem, time_limit=1e9, **route).time
    result = solve(problem, time_limit=0.8 * whole, **route)
    assert result.status == Status.TIME_LIMIT
    assert result.suboptimality < 0.1 * result.objective


def test_interior_steps_keep_a_plan_in_hand_when_a_limit_is_near(ticks, monkeypatch):
    monkeypatch.setattr(fallback.Fallback, "at_alarm", lambda _: None)
    problem = generators.planning(60, 50)
    whole = solve(problem, time_limit=1e9, interior=True).time
    result = solve(problem, time_limit=0.4 * whole, interior=True)
    assert (result.status, result.iterations) == (Status.TIME_LIMIT, 0)
    assert result.suboptimality < 0.2 * result.objective


@every_route
def test_a_solve_that_ends_within_its_limit_keeps_its_answer(model, route, ticks):
    problem, _ = model
    free = solve(problem, time_limit=1e9, **route)
    for limit in {"time_limit": 1.6 * free.time + 0.05}, {"iteration_limit": free.iterations + 1}:
        result = solve(problem, **limit, **route)
        assert (result.status, result.iterations) == (Status.OPTIMAL, free.iterations)
        assert result.x.tolist() == free.x.tolist()


@every_route
@pytest.mark.parametrize("seed", range(12))
def test_random_problems_with_or_without_an_optimum_claim_nothing_false(seed, route):
    problem = larger_problem(seed)
    exact = solve(problem, **route)
    for share in 0.2, 0.7:
        result = solve(problem, iteration_limit=int(share * exact.iterations), **route)
        if exact.status == Status.OPTIMAL:
            assert_encloses(problem, result, exact.objective)
        else:
            check_result(problem, result)
            assert result.suboptimality == math.inf


def test_a_bound_is_not_replaced_by_a_slightly_better_one_that_is_less_sure():
    problem = larger_problem(75)
    result = solve(problem, iteration_limit=2)
    check_result(problem, result)
    assert math.isfinite(result.bound)


@pytest.mark.parametrize("family", [blend, dispatch, network, truss])
@pytest.mark.parametrize("seed", range(4))
def test_everyday_models_stop_among_interior_steps(family, seed):
    problem = family(np.random.default_rng(seed))
    if (exact := solve(problem)).status == Status.OPTIMAL:
        result = solve(problem, interior=True, relative_epsilon=0.05)
        assert_encloses(problem, result, exact.objective, relative_epsilon=0.05)
    else:
        assert solve(problem, interior=True, relative_epsilon=0.05).status == exact.status


def test_a_presolved_plan_counts_only_if_the_original_problem_takes_it():
    def known(weight):
        problem = Problem([1.0], [[weight]], "min", row_lower=weight)
        return BestKnown(to_form(problem), Options(relative_epsilon=0.1))

    small, original = known(1.0), known(1000.0)
    small.original = original, lambda solution: solution
    assert not offers.offer_plan(small, np.array([1 - 5e-8]))
    assert small.is_strict and not original.is_strict
    assert offers.offer_plan(small, np.array([1.01]))
    assert offers.proven(small).objective == 1.01


class TestRace:
    @pytest.fixture(autouse=True)
    def on_any_size(self, monkeypatch):
        monkeypatch.setattr(race, "WORTH_A_RACE", 0)

    @pytest.mark.parametrize("gap", [0.0, 0.02])
    def test_the_answer_is_that_of_one_route_and_always_the_same(self, model, gap):
        problem, optimum = model
        results = [solve(problem, threads=2, relative_epsilon=gap) for _ in range(3)]
        assert_encloses(problem, results[0], optimum, relative_epsilon=gap)
        alone = [solve(problem, interior=wish, relative_epsilon=gap) for wish in (True, False)]
        answers = {(each.iterations, each.x.tobytes()) for each in results}
        assert len(answers) == 1
        assert answers <= {(each.iterations, each.x.tobytes()) for each in alone}

    @pytest.mark.parametrize(
        ("problem", "wish"),
        [(generators.storage(1000), True), (operations.multicommodity(30, 30, 8), False)],
        ids=["storage", "multicommodity"],
    )
    def test_the_route_with_less_work_wins(self, problem, wish):
        assert solve(problem, threads=2).iterations == solve(problem, interior=wish).iterations

    @pytest.mark.parametrize("seed", range(12))
    def test_every_verdict_is_proven(self, seed):
        problem = larger_problem(seed)
        result = solve(problem, threads=2)
        check_result(problem, result)
        assert result.status == solve(problem).status

    @pytest.mark.parametrize("limit", [{"iteration_limit": 20}, {"time_limit": 0.02}], ids=str)
    def test_a_limit_stops_both_routes(self, limit):
        problem = operations.production(40, 52)
        assert_encloses(problem, solve(problem, threads=2, **limit), solve(problem).objective)

    def test_a_watch_stops_both_routes(self):
        problem = operations.production(80, 52)
        result = solve(problem, threads=2, presolve=False, watch=lambda _: True)
        assert result.status == Status.INTERRUPTED
        check_result(problem, result)
