"""A watch is heard on every route, can stop each, and changes none."""

import io
import itertools
import math
import threading
import traceback

import numpy as np
import pytest
from checker import check_result
from everyday import minimax
from oracle import every_variant
from problems import generators
from samples import infeasible_example, unbounded_example, worked_example

from adaptive_lp import OptionError, Problem, Solver, Status, solve
from adaptive_lp import watch as watch_module
from adaptive_lp.calls import discrete
from adaptive_lp.core.clock import Clock
from adaptive_lp.engine import driver
from adaptive_lp.guess import trigger
from adaptive_lp.integer import tree_growth
from adaptive_lp.linear import pipeline


def integer_knapsack():
    return generators.knapsack(5, 40).replace(integer=True)


def ill_conditioned_fit():
    t = np.linspace(0, 1, 80)
    return minimax(np.vander(t, 21), abs(t - 0.4))


def larger_packing():
    return generators.packing(300, 1500)


def partly_integer_packing():
    return larger_packing().replace(integer=np.arange(1500) < 3)


# By the name of a function on the route: a problem, and the options that send it that way.
ROUTES = {
    "presolve": (lambda: generators.planning(20, 30), {}),
    "solve_parts": (lambda: generators.transport(30, 300), {}),
    "take_steps": (larger_packing, {"interior": False}),
    "follow_path": (lambda: generators.covering(60, 400), {"interior": True}),
    "find_plan": (lambda: generators.l1_regression(120, 10), {"method": "two_phase"}),
    "improve_support": (larger_packing, {"method": "two_phase"}),
    "retry": (ill_conditioned_fit, {}),
    "solve_from_cold": (partly_integer_packing, {"node_limit": 1}),
    "take_turn": (integer_knapsack, {}),
}
every_route = pytest.mark.parametrize("route", ROUTES)


@pytest.fixture
def at_every_chance(monkeypatch):
    def presolve(*arguments, compiled=pipeline.presolve):  # so that it has a frame
        return compiled(*arguments)

    monkeypatch.setattr(pipeline, "presolve", presolve)
    monkeypatch.setattr(watch_module, "INTERVAL", 0.0)
    monkeypatch.setattr(watch_module, "MEASURING_SHARE", math.inf)


def is_inside(function):
    """Compiled functions leave no frame, so they are known by the frames around them."""
    names = [frame.name for frame in traceback.extract_stack()]
    if function == "improve_support":
        return "show_progress" in names and "find_plan" not in names
    return function in names


@pytest.mark.heavy
@every_route
def test_a_watch_changes_no_route_and_sees_true_figures(route, at_every_chance):
    build, options = ROUTES[route]
    problem, seen = build(), []
    plain, watched = solve(problem, **options), solve(problem, watch=seen.append, **options)
    for name in ("status", "iterations", "nodes", "objective", "bound"):
        assert getattr(watched, name) == getattr(plain, name)
    assert np.array_equal(watched.x, plain.x)
    sign, slack = 1 if problem.sense == "min" else -1, 1e-6 * max(1, abs(plain.objective))
    for before, progress in itertools.pairwise(seen):
        assert before.iteration <= progress.iteration and before.nodes <= progress.nodes
        assert sign * progress.bound <= sign * plain.objective + slack
        assert progress.phase == (1 if math.isnan(progress.objective) else 2)
        assert not sign * progress.objective < sign * plain.bound - slack


@pytest.mark.heavy
@every_route
def test_true_stops_every_route(route, at_every_chance):
    build, options = ROUTES[route]
    problem, answers = build(), []

    def stop_there(progress):
        answers.append(is_inside(route))
        return answers[-1]

    result = solve(problem, watch=stop_there, **options)
    assert result.status == Status.INTERRUPTED
    assert answers.index(True) == len(answers) - 1
    if not problem.is_discrete:
        check_result(problem, result)


@pytest.mark.heavy
@pytest.mark.parametrize("route", ["improve_support", "take_turn"])
def test_a_stop_returns_the_plan_that_the_watch_saw(route, at_every_chance):
    build, options = ROUTES[route]
    problem, seen = build(), []

    def stop_at_a_gap(progress):
        seen.append(progress)
        return progress.objective > 0 and 0 < progress.suboptimality < math.inf

    result = solve(problem, watch=stop_at_a_gap, **options)
    assert result.status == Status.INTERRUPTED
    assert result.objective >= seen[-1].objective - 1e-6
    assert seen[-1].suboptimality == pytest.approx(seen[-1].bound - seen[-1].objective)
    if problem.is_discrete:
        assert problem.c @ seen[-1].x == pytest.approx(seen[-1].objective)


@pytest.mark.heavy
@pytest.mark.parametrize("route", ["solve_parts", "find_plan"])
def test_the_bound_of_an_auxiliary_problem_is_not_shown(route, at_every_chance, monkeypatch):
    for module in (driver, trigger):
        monkeypatch.setattr(module, "WORK_SHARE", 1e3)
    build, options = ROUTES[route]
    seen = []
    solve(build(), watch=lambda progress: is_inside(route) and seen.append(progress), **options)
    assert len(seen) > 3 and {progress.bound for progress in seen} == {-math.inf}


@pytest.mark.heavy
def test_a_stopped_integer_program_still_gets_its_duals(at_every_chance, monkeypatch):
    monkeypatch.setattr(discrete, "GRACE", 60.0)
    problem = generators.knapsack(5, 40).replace(integer=np.arange(40) < 30)
    result = solve(problem, watch=lambda progress: progress.phase == 2)
    assert result.status == Status.INTERRUPTED and result.potentials is not None


@pytest.mark.heavy
def test_the_root_lp_of_an_integer_program_counts_its_iterations(at_every_chance):
    counts = set()

    def count(progress):
        if is_inside("solve_from_cold") and is_inside("solve_lp"):
            counts.add(progress.iteration)

    problem = generators.packing(500, 3000).replace(integer=np.arange(3000) < 3)
    solve(problem, watch=count, node_limit=0, interior=False)
    assert len(counts) > 2


@every_variant
def test_a_stop_at_the_first_call_keeps_the_start(options):
    solver = Solver(worked_example(), **options)
    result = solver.solve([0, 0, 5], watch=lambda progress: True)
    assert result.status == Status.INTERRUPTED and result.objective >= 45
    assert solver.solve().objective == pytest.approx(63)


@pytest.mark.parametrize(
    "problem",
    [
        worked_example(),
        worked_example().replace(integer=True),
        infeasible_example(),
        unbounded_example(),
        Problem([1], [[1]], "min", col_lower=2, col_upper=1),
    ],
)
def test_the_last_call_has_the_result_however_short_the_solve(problem):
    solver = Solver(problem)
    for _ in ("cold", "warm"):
        seen = []
        result = solver.solve(watch=seen.append)
        last = seen[-1]
        assert (last.iteration, last.nodes) == (result.iterations, result.nodes)
        assert last.bound == result.bound
        if result.x is not None:
            assert last.objective == result.objective and np.array_equal(last.x, result.x)


@pytest.mark.heavy
def test_calls_come_a_few_times_a_second(monkeypatch):
    ticks, times = itertools.count(), []
    monkeypatch.setattr(Clock, "elapsed", lambda clock: 0.01 * next(ticks))
    problem = generators.knapsack(10, 60).replace(integer=True)
    solve(problem, watch=lambda progress: times.append(0.01 * next(ticks)), node_limit=20_000)
    pauses = np.diff(times[:-1])
    assert len(pauses) > 3 and (0.1 < pauses).all() and (pauses < 0.5).all()


def test_a_costly_bound_is_measured_less_often():
    clock, now, measured = Clock(None), [0.0], []
    clock.elapsed = lambda: now[0]
    watch = watch_module.Watch(clock, lambda snapshot: False)

    def slow_figures():
        measured.append(now[0])
        now[0] += 0.1
        return 1.0, 0.0

    while now[0] < 100:
        watch.measure(slow_figures)
        now[0] += 0.25
    assert 1 < 0.1 * len(measured) < 3


@pytest.mark.heavy
def test_only_the_calling_thread_calls_the_watch(at_every_chance, monkeypatch):
    monkeypatch.setattr(tree_growth, "WORK_BEFORE_THREADS", 0.0)
    problem = generators.knapsack(10, 60).replace(integer=True)
    callers, counts, before = set(), set(), threading.active_count()

    def note(progress):
        callers.add(threading.get_ident())
        counts.add(threading.active_count())

    options = {"threads": 2, "node_limit": 20_000}
    plain, watched = solve(problem, **options), solve(problem, watch=note, **options)
    assert callers == {threading.get_ident()} and max(counts) > before
    assert (watched.nodes, watched.iterations) == (plain.nodes, plain.iterations)
    stopped = solve(problem, watch=lambda progress: threading.active_count() > before, **options)
    assert stopped.status == Status.INTERRUPTED and threading.active_count() == before


@pytest.mark.heavy
@every_route
def test_an_error_in_the_watch_reaches_the_caller(route, at_every_chance):
    build, options = ROUTES[route]
    with pytest.raises(ZeroDivisionError):
        solve(build(), watch=lambda progress: is_inside(route) and 1 / 0, **options)


def test_only_true_stops_and_only_a_function_is_taken():
    assert solve(worked_example(), watch=lambda progress: 7).status == Status.OPTIMAL
    with pytest.raises(OptionError, match="watch must be a function"):
        solve(worked_example(), watch=True)


def test_a_callback_beside_a_watch_still_sees_every_change_of_plan():
    alone, beside = [], []
    solve(worked_example(), callback=alone.append, method="classic")
    solve(worked_example(), callback=beside.append, watch=lambda progress: None, method="classic")
    assert [each.objective for each in beside] == [each.objective for each in alone] != []


def test_the_log_says_what_a_callback_costs():
    def log_of(problem, **keywords):
        solve(problem, log=(stream := io.StringIO()), **keywords)
        return stream.getvalue()

    text = log_of(worked_example(), callback=lambda progress: None)
    assert all(word in text for word in ("callback", "presolve", "slower", "watch"))
    assert "callback" not in log_of(worked_example(), watch=lambda progress: None)
    assert "callback" not in log_of(worked_example().replace(integer=True), callback=id)
