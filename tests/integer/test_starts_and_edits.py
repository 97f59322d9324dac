"""Starts, duals, and a `Solver` that is changed or stored between solves."""

import pickle
from math import inf, nan

import numpy as np
import pytest
from checker import check_discrete_result
from integer_checks import assert_optimum, checked, either_presolve
from integer_samples import all_plans, enumerated, knapsacks

from adaptive_lp import Problem, Solver, Sos

PROBLEM = knapsacks(2, 10)
OPTIMUM = enumerated(PROBLEM)[1]


def first_incumbent(solve, *arguments):
    seen = []
    solve(*arguments, callback=seen.append)
    return next(progress.x.tolist() for progress in seen if progress.phase == 2)


def test_a_feasible_start_is_the_first_incumbent():
    start = np.eye(10)[3].tolist()
    assert first_incumbent(checked, PROBLEM, start) == start


def test_a_partial_start_is_completed():
    assert first_incumbent(checked, PROBLEM, [0] * 8 + [nan] * 2)[:8] == [0] * 8


@either_presolve
@pytest.mark.parametrize("value", [0, 1, 0.5, -3, 1e30, nan])
def test_any_start_ends_at_the_optimum(value, presolve):
    assert_optimum(PROBLEM, OPTIMUM, start=np.full(10, value), presolve=presolve)


def test_an_infeasible_start_is_repaired_before_the_first_node():
    assert checked(PROBLEM, np.ones(10), node_limit=0).x is not None


def test_a_start_that_breaks_a_set_or_lies_in_a_hole_is_no_plan():
    problem = Problem([1, 1, 1], [[0, 0, 1]], "max", 0, 2, [0, 0, 3], 5, sos=[Sos(1, [0, 1])])
    assert_optimum(problem.replace(semicontinuous=[0, 0, 1]), 5, start=[5, 5, 2])


@either_presolve
def test_duals_are_those_of_the_lp_with_the_integers_fixed(presolve):
    """A cheap plant runs at its limit, so the dear one sets the price."""
    A = [[1, 1, 0, 0], [1, 0, -60, 0], [0, 1, 0, -80]]
    sides, upper = ([100, -inf, -inf], [100, 0, 0]), [inf, inf, 1, 1]
    problem = Problem([10, 30, 100, 200], A, "min", *sides, 0, upper, integer=[0, 0, 1, 1])
    result = assert_optimum(problem, 2100, presolve=presolve)
    assert result.potentials == pytest.approx([30, -20, 0])
    assert result.estimates == pytest.approx([0, 0, 100 - 20 * 60, 200])


def assert_solves(solver):
    result = solver.solve()
    check_discrete_result(solver.problem, result)
    assert (result.status, result.objective) == enumerated(solver.problem)
    return result


def test_a_solver_follows_each_edit():
    solver = Solver(PROBLEM)
    for edit in (
        lambda: solver.update(c=PROBLEM.c[::-1]),
        lambda: solver.add_rows([[1] * 10], upper=2),
        lambda: solver.add_cols([90], [[5], [5], [0]], 2, 3, integer=True, semicontinuous=True),
        lambda: solver.add_cols([99], [[1], [1], [0]], 0, 1, integer=True, sos=[Sos(1, [10, 11])]),
        lambda: solver.remove_cols([0, 4]),
        lambda: solver.update(row_lower=[0, 0, 3], row_upper=[9, 9, 3]),
        lambda: solver.remove_rows([2]),
        lambda: solver.update(sos=(), semicontinuous=False, col_lower=0),
    ):
        assert_solves(solver)
        edit()
    assert_solves(solver)


def test_a_solver_goes_from_an_lp_to_integers_and_back():
    solver = Solver(PROBLEM.relaxation())
    relaxed = solver.solve().objective
    solver.update(integer=True)
    assert assert_solves(solver).objective < relaxed
    solver.update(integer=False)
    assert solver.solve().objective == pytest.approx(relaxed)


def test_a_loop_that_cuts_off_each_answer_lists_the_best_plans():
    solver = Solver(PROBLEM)
    for objective in np.sort(all_plans(PROBLEM) @ PROBLEM.c)[::-1][:6]:
        result = solver.solve()
        assert result.objective == objective
        solver.add_rows([2 * result.x - 1], upper=result.x.sum() - 1)


def test_a_solver_tries_its_last_plan_first_even_after_pickling():
    solver = Solver(PROBLEM)
    last = solver.solve().x.tolist()
    solver.update(sense="min")
    assert first_incumbent(pickle.loads(pickle.dumps(solver)).solve) == last
    assert first_incumbent(solver.solve) == last


def test_a_problem_and_its_result_survive_pickling():
    problem = PROBLEM.replace(semicontinuous=np.arange(10) < 2, sos=[Sos(2, [4, 1, 7], [3, 1, 2])])
    result = checked(problem)
    copy, stored = pickle.loads(pickle.dumps((problem, result)))
    check_discrete_result(copy, stored)
    assert copy.sos == problem.sos and copy.integer.all() and copy.semicontinuous.sum() == 2
    assert (stored.nodes, stored.bound) == (result.nodes, result.bound)
