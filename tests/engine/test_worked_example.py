"""`classic` follows the worked example of the method, row by row."""

from fractions import Fraction

import pytest
from checker import check_result
from samples import METHODS, worked_example

from adaptive_lp import Status, Support, solve

# I | J | potentials | pseudoplan | bound | step | new plan | objective
TABLE = """
    |     | 0 0 0   | 6 2 8    | 88    | 1/7  | 24/7 8/7 32/7    | 352/7
1   | 0   | 0 1/2 0 | 0 2 8    | 82    | 2/9  | 8/3 4/3 16/3     | 172/3
2   | 0   | 0 0 1   | -10 2 8  | 72    | 2/11 | 4/11 16/11 64/11 | 60
0 2 | 0 1 | 2/3 0 1 | -4 0 8   | 68    | 1/12 | 0 4/3 6          | 182/3
2   | 1   | 0 0 5/3 | 0 -4/3 8 | 196/3 | 1/2  | 0 0 7            | 63
2   | 2   | 0 0 9/4 | 0 0 7    | 63    | 1    | 0 0 7            | 63
"""
ROWS = [
    [[float(Fraction(number)) for number in cell.split()] for cell in line.split("|")]
    for line in TABLE.strip("\n").splitlines()
]


def exactly(expected):
    return pytest.approx(expected, rel=0, abs=1e-11)


@pytest.mark.parametrize(("sense", "sign", "offset"), [("max", 1, 0), ("min", -1, 100)])
def test_the_callback_sees_each_row_of_the_table(sense, sign, offset):
    problem = worked_example()
    problem = problem.replace(c=sign * problem.c, sense=sense, offset=offset)
    seen = []
    result = solve(problem, callback=seen.append, method="classic")

    assert [progress.iteration for progress in seen] == list(range(len(ROWS)))
    for progress, row in zip(seen, ROWS, strict=True):
        rows, cols, _, pseudoplan, [bound], [step], x, [objective] = row
        assert (progress.support.rows.tolist(), progress.support.cols.tolist()) == (rows, cols)
        assert progress.phase == 2
        assert progress.pseudoplan == exactly(pseudoplan)
        assert progress.bound == exactly(sign * bound + offset)
        assert progress.step == exactly(step)
        assert progress.x == exactly(x)
        assert progress.objective == exactly(sign * objective + offset)
        assert progress.suboptimality == exactly(bound - objective)
    assert (result.status, result.iterations) == (Status.OPTIMAL, 5)


@pytest.mark.parametrize("limit", range(len(ROWS)))
def test_an_iteration_limit_leaves_the_potentials_of_that_row(limit):
    result = solve(worked_example(), method="classic", iteration_limit=limit)
    check_result(worked_example(), result)
    assert result.iterations == limit
    assert result.potentials == exactly(ROWS[limit][2])
    assert [result.bound] == exactly(ROWS[limit][4])


def test_epsilon_eight_stops_after_the_third_change_of_support():
    result = solve(worked_example(), method="classic", epsilon=8)
    check_result(worked_example(), result, epsilon=8)
    assert result.status == Status.EPSILON_OPTIMAL
    assert (result.objective, result.bound) == exactly((60, 68))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_ends_at_the_last_row(method):
    result = solve(worked_example(), method=method)
    check_result(worked_example(), result)
    assert result.x == exactly([0, 0, 7])
    assert result.potentials == exactly([0, 0, 9 / 4])
    assert result.estimates == exactly([-5 / 4, -7 / 4, 0])
    assert result.support == Support([2], [2])
