"""The PuLP solver."""

import pytest

from adaptive_lp import OptionError

pulp = pytest.importorskip("pulp")
AdaptiveSolver = pytest.importorskip("adaptive_lp.pulp").AdaptiveSolver

# PuLP 3 warns of changes to come in the calls that its older releases need.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def workshop(sense):
    """Has each kind of row, a variable on each of its bounds, and one optimum."""
    lp = pulp.LpProblem("workshop", sense)
    x, y = pulp.LpVariable("x", 0), pulp.LpVariable("y", 0, 10)
    z, w, v = pulp.LpVariable("z"), pulp.LpVariable("w", 1, 5), pulp.LpVariable("v")
    lp += -sense * (3 * x + 5 * y - 2 * z - w + 4 * v + 7)
    rows = [x + y + w <= 13, z - x >= -1, v + 2 == 5, x - y + 1 <= 50]
    for row in rows:
        lp += row
    return lp, [x, y, z, w, v], rows


def answer(sense, solver):
    lp, variables, rows = workshop(sense)
    assert lp.solve(solver) == lp.status == pulp.LpStatusOptimal
    assert lp.sol_status == pulp.LpSolutionOptimal
    return [
        pulp.value(lp.objective),
        *(number for variable in variables for number in (variable.varValue, variable.dj)),
        *(number for row in rows for number in (row.pi, row.slack)),
    ]


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_values_duals_and_slacks(sense, capfd):
    s = -sense
    variables = [2, 0, 10, 4 * s, 1, 0, 1, -2 * s, 3, 0]
    rows = [s, 0, -2 * s, 0, 4 * s, 0, 0, 57]
    assert answer(sense, AdaptiveSolver(msg=False)) == pytest.approx([72 * s, *variables, *rows])
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_signs_are_those_of_cbc(sense):
    cbc = pulp.PULP_CBC_CMD(msg=False)
    if not cbc.available():
        pytest.skip("this PuLP comes without CBC")
    assert answer(sense, AdaptiveSolver(msg=False)) == pytest.approx(answer(sense, cbc))


def test_statuses_without_an_optimum_keep_the_values():
    lp, (x, y, *_), _ = workshop(pulp.LpMaximize)
    lp.solve(AdaptiveSolver(msg=False))
    x.lowBound = y.upBound = None
    assert lp.solve() == pulp.LpStatusUnbounded
    lp += x + y >= 99
    assert lp.solve() == pulp.LpStatusInfeasible
    assert (x.varValue, y.varValue) == pytest.approx((2, 10))


def test_a_limit_keeps_a_warm_start_and_is_not_optimal():
    lp, variables, _ = workshop(pulp.LpMaximize)
    for variable, value in zip(variables, (1, 1, 5, 2, 3), strict=True):
        variable.setInitialValue(value)
    solver = AdaptiveSolver(msg=False, warmStart=True, timeLimit=0)
    assert lp.solve(solver.copy()) == pulp.LpStatusNotSolved
    assert lp.sol_status == pulp.LpSolutionIntegerFeasible
    assert lp.valid(1e-7) and pulp.value(lp.objective) >= 15 - 1e-9


def test_integers_are_relaxed_only_on_request():
    lp, n = pulp.LpProblem("whole", pulp.LpMaximize), pulp.LpVariable("n", 0, cat="Integer")
    lp += n
    lp += 2 * n <= 3
    with pytest.raises(pulp.PulpSolverError, match=r"'n' is an integer.*mip=False"):
        lp.solve(AdaptiveSolver(msg=False))
    lp.solve(AdaptiveSolver(mip=False, msg=False))
    assert n.varValue == pytest.approx(1.5)
    n.bounds(1, 1)
    assert lp.solve(AdaptiveSolver(msg=False)) == pulp.LpStatusOptimal


def test_a_problem_without_an_objective():
    lp, x = pulp.LpProblem("any"), pulp.LpVariable("x")
    lp += x == 4
    assert lp.solve(AdaptiveSolver(msg=False)) == pulp.LpStatusOptimal
    assert x.varValue == pytest.approx(4) and lp.objective is None


def test_options_and_the_log(tmp_path, capsys):
    lp, path = workshop(pulp.LpMinimize)[0], tmp_path / "run.log"
    lp.solve(AdaptiveSolver(gapRel=0.1, gapAbs=1, threads=2, method="two_phase", logPath=path))
    assert "optimal" in path.read_text().lower() and capsys.readouterr().out == ""
    lp.solve(AdaptiveSolver())
    assert "optimal" in capsys.readouterr().out.lower()
    with pytest.raises(OptionError, match="'epsilon'"):
        AdaptiveSolver(epsilom=1)
