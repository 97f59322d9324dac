"""Models with integers and special ordered sets, through the classic interface."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.gdp import Disjunction
from pyomo_models import knapsack_model, small_model, solve, violation, with_suffixes

from pyomo_plugin import explain_infeasibility, sensitivity_report

Ended = pyo.TerminationCondition


@pytest.mark.parametrize(
    ("domain", "least", "most"),
    [
        (pyo.Binary, 0, 1),
        (pyo.Boolean, 0, 1),
        (pyo.Integers, -3, 3),
        (pyo.NonNegativeIntegers, 0, 3),
        (pyo.PositiveIntegers, 1, 3),
        (pyo.NonPositiveIntegers, -3, 0),
        (pyo.NegativeIntegers, -3, -1),
        (range(-2, 9), -2, 3),
        ([2, 3, 4], 2, 3),
    ],
)
def test_each_integer_domain(domain, least, most):
    m = pyo.ConcreteModel()
    m.n = pyo.Var(["least", "most"], domain=domain)
    m.range = pyo.Constraint(["least", "most"], rule=lambda m, end: (-7, 2 * m.n[end], 7))
    m.spread = pyo.Objective(expr=m.n["least"] - m.n["most"])
    assert solve(m).problem.number_of_integer_variables == 2
    assert [n.value for n in m.n.values()] == [least, most]


def test_a_kernel_model_with_integers_and_a_set():
    b = pmo.block()
    b.on, b.n = pmo.variable(domain=pmo.Binary), pmo.variable(domain_type=pmo.IntegerSet)
    b.x = pmo.variable_list(pmo.variable(lb=0, ub=4) for _ in range(3))
    b.set = pmo.sos2(b.x, weights=[pmo.parameter(3), 1, 2])
    b.link = pmo.constraint(2 * b.n <= 7 * b.on)
    b.gain = pmo.objective(b.n - b.on + 3 * b.x[0] + 2 * b.x[1] + b.x[2], sense=pmo.maximize)
    problem = solve(b).problem
    assert [v.value for v in (b.on, b.n, *b.x)] == [1, 3, 4, 0, 4]
    assert (problem.number_of_binary_variables, problem.number_of_continuous_variables) == (1, 3)


def test_a_kept_solver_follows_domains_sets_and_fixing():
    m, solver = small_model(), pyo.SolverFactory("adaptive")
    m.limit = 12.5

    def optimum(**options):
        return solver.solve(m, options=options).problem.lower_bound

    assert optimum() == 22.5
    m.x.domain = pyo.Integers
    assert [optimum(), optimum(relax_integrality=True), optimum()] == [22, 22.5, 22]
    m.x.domain = pyo.Binary
    assert optimum() == 21
    m.one = pyo.SOSConstraint(rule=lambda m: [m.x, m.y], sos=1)
    assert optimum() == 20
    m.x.fix(1)  # a fixed member that is not zero uses up the set
    assert optimum() == 1
    solver.remove_sos_constraint(m.one)
    assert optimum() == 21


POINTS, HEIGHTS = [0, 1, 2, 4, 5], [3, -1, 4, 0.5, 2]


@pytest.mark.parametrize("form", "SOS2 BIGM_BIN BIGM_SOS1 CC DCC DLOG LOG MC INC".split())
def test_each_form_of_piecewise(form):
    # Pyomo's deprecated big-M forms misstate HEIGHTS, for CBC as for us.
    heights = [0, 2, 3, 4, 4.2] if "BIGM" in form else HEIGHTS
    m, solver = pyo.ConcreteModel(), pyo.SolverFactory("adaptive")
    m.x, m.y = pyo.Var(bounds=(0, 5)), pyo.Var()
    m.f = pyo.Piecewise(m.y, m.x, pw_pts=POINTS, f_rule=heights, pw_constr_type="EQ", pw_repn=form)
    m.height = pyo.Objective(expr=m.y)
    for x, sense in itertools.product([0.5, 2, 3.3], [pyo.minimize, pyo.maximize]):
        m.x.bounds, m.height.sense = (x, x), sense
        solver.solve(m)
        assert m.y.value == pytest.approx(np.interp(x, POINTS, heights))


@pytest.mark.parametrize("form", "sos2 cc dcc dlog log mc inc".split())
def test_each_form_of_kernel_piecewise(form):
    b = pmo.block()
    b.x, b.y = pmo.variable(lb=1.5, ub=5), pmo.variable()
    b.f = pmo.piecewise(POINTS, HEIGHTS, input=b.x, output=b.y, repn=form)
    b.height = pmo.objective(b.y)
    solve(b)
    assert (b.x.value, b.y.value) == pytest.approx((4, 0.5))


def job_order():
    """Three jobs on one machine. Shortest first gives the least sum of starts, 0 + 2 + 5."""
    m, length = pyo.ConcreteModel(), {"a": 4, "b": 2, "c": 3}
    m.start = pyo.Var(list(length), bounds=(0, 20))
    m.order = Disjunction(
        list(itertools.combinations(length, 2)),
        rule=lambda m, i, j: [
            [m.start[i] + length[i] <= m.start[j]],
            [m.start[j] + length[j] <= m.start[i]],
        ],
    )
    m.waiting = pyo.Objective(expr=sum(m.start.values()))
    return m


@pytest.mark.parametrize("transformation", ["gdp.bigm", "gdp.hull"])
def test_disjunctions_after_a_transformation(transformation):
    m = job_order()
    pyo.TransformationFactory(transformation).apply_to(m)
    solve(m)
    assert [start.value for start in m.start.values()] == pytest.approx([5, 0, 2])
    assert [part.indicator_var.value for part in m.order["a", "b"].disjuncts] == [False, True]


def test_gdpopt():
    m = job_order()
    pyo.SolverFactory("gdpopt.loa").solve(m, mip_solver="adaptive", nlp_solver="adaptive")
    assert m.waiting() == pytest.approx(7)


def test_alternative_solutions():
    alternatives = pytest.importorskip("pyomo.contrib.alternative_solutions")
    m = knapsack_model(6)
    found = alternatives.enumerate_binary_solutions(m, num_solutions=4, solver="adaptive")
    assert len(found) == 4


def best_by_enumeration(m):
    best = 0
    for choice in itertools.product([0, 1], repeat=len(m.take)):
        m.take.set_values(dict(enumerate(choice)))
        best = max(best, m.worth() if violation(m) <= 0 else 0)
    return best


def test_a_loop_that_adds_cuts_agrees_with_enumeration():
    for seed in range(3):
        m, solver = knapsack_model(7, seed), pyo.SolverFactory("adaptive")
        m.cuts = pyo.ConstraintList()
        for _ in range(4):
            expected = best_by_enumeration(m)
            assert solver.solve(m).problem.lower_bound == pytest.approx(expected)
            assert all(take.value in (0, 1) for take in m.take.values())
            m.cuts.add(sum(1 - take if take.value else take for take in m.take.values()) >= 1)


def test_a_limit_loads_the_warm_start_and_gives_both_bounds():
    m = knapsack_model(100, rows=10)
    m.take.set_values({j: int(j < 3) for j in m.take})
    start = m.worth()
    results = solve(m, warmstart=True, options={"maxNodes": 1})
    assert results.solver.termination_condition == Ended.maxIterations
    assert results.solver.status == pyo.SolverStatus.aborted
    assert start <= m.worth() == pytest.approx(results.problem.lower_bound)
    assert m.worth() < results.problem.upper_bound < np.inf and violation(m) <= 1e-7
    assert results.solver.statistics.branch_and_bound.number_of_bounded_subproblems <= 1


def test_a_gap_ends_the_search_as_optimal():
    results = solve(knapsack_model(40, rows=5), options={"mipgap": 0.2})
    assert pyo.check_optimal_termination(results)
    assert 1 < results.problem.upper_bound / results.problem.lower_bound <= 1.2


def test_a_callback_sees_incumbents_by_variable():
    m, seen = knapsack_model(12), []
    solve(m, callback=seen.append)
    assert [seen[-1].x[take] for take in m.take.values()] == [t.value for t in m.take.values()]


def commitment():
    """The dear plant must run, at its least output, so the cheap one sets the price."""
    m = with_suffixes(pyo.ConcreteModel())
    m.on, m.cheap, m.dear = pyo.Var(domain=pyo.Binary), pyo.Var(bounds=(0, 50)), pyo.Var()
    m.least, m.most = (
        pyo.Constraint(expr=m.dear >= 20 * m.on),
        pyo.Constraint(expr=m.dear <= 90 * m.on),
    )
    m.demand = pyo.Constraint(expr=m.cheap + m.dear == 60)
    m.cost = pyo.Objective(expr=10 * m.cheap + 30 * m.dear + 100 * m.on)
    return m


def test_duals_and_the_report_are_those_of_the_lp_with_the_integers_fixed():
    m = commitment()
    solve(m)
    assert (m.on.value, m.dual[m.demand], m.rc[m.on]) == pytest.approx((1, 10, 500))
    assert m.slack[m.most] == pytest.approx(70)
    row = sensitivity_report(m).constraints[2]
    assert (row["dual"], row["bound_lower"], row["bound_upper"]) == pytest.approx((10, 20, 70))


def test_a_model_that_only_integrality_makes_infeasible():
    m = small_model()
    m.x.domain = m.y.domain = pyo.Integers
    m.odd = pyo.Constraint(expr=4 * m.x + 6 * m.y == 7)
    assert solve(m).solver.termination_condition == Ended.infeasible and m.x.value is None
    assert explain_infeasibility(m).constraints.names == ["odd"]


def test_an_unbounded_integer_model():
    m = pyo.ConcreteModel()
    m.n = pyo.Var(domain=pyo.Integers)
    m.cost = pyo.Objective(expr=m.n)
    assert solve(m).solver.termination_condition == Ended.unbounded and m.n.value is None
