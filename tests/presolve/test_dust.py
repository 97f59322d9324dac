"""Which small numbers are set aside, and which count. test_rounding.py has whole families."""

import io

import numpy as np
import pytest
from samples import INF

from adaptive_lp import Problem, Solver, solve

DUSTY = Problem([12, 34], [[-7.8e-17, 0], [1, 1]], "min", [0, 49], [0, 49])

MEANT = {
    "it alone stops a column": (Problem([1], [[1e-13]], "max", -INF, 1e-4), 1e9),
    "it alone meets a need": (Problem([1], [[1e-13]], "min", 1e-4, INF), 1e9),
    "it stops a ray": (Problem([1, 0], [[1e-15, 1]], "max", -INF, 1e-4), 1e11),
    "it gives room": (Problem([0, 1], [[-1e-13, 1], [1, 0]], "max", -INF, [0, 1e12]), 0.1),
    "a row in tiny units": (Problem([1, 1], [[1e-12, 2e-12]], "max", -INF, 3e-12, 0, 10), 3),
    "a tiny cost": (Problem([1e-14, -1], [[1, 0]], "max", -INF, 1e13), 0.1),
}


@pytest.mark.parametrize("name", MEANT)
def test_a_small_number_that_is_meant_counts(name):
    problem, optimum = MEANT[name]
    assert solve(problem).objective == pytest.approx(optimum)


def test_the_log_says_what_is_set_aside_and_the_problem_keeps_it():
    log = io.StringIO()
    assert solve(DUSTY, log=log).objective == 588
    assert "set aside as dust: 1 entries and 0 costs, of up to 7.8e-17" in log.getvalue()
    assert DUSTY.A[0, 0] == -7.8e-17


def test_solving_again_stays_warm_and_judges_the_dust_anew():
    solver = Solver(Problem([1, 1], [[1e-13, 1], [1, 0]], "max", -INF, [1, 5]))
    assert solver.solve().objective == pytest.approx(6)
    assert solver.solve().iterations == 0
    solver.update(row_upper=[1, 1e14])
    assert solver.solve().objective == pytest.approx(1e13)
    solver.update(row_upper=[1, 5])
    assert np.array_equal(solver.solve().x, [5, 1])
