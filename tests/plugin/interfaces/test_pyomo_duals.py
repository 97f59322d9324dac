"""Duals, reduced costs and slacks on the model."""

import math

import pyomo.environ as pyo
import pytest
from pyomo_models import packing_model, small_model, solve, with_suffixes

ROWS = {
    "upper": (+1, lambda body, m: body <= 12),
    "lower": (-1, lambda body, m: body >= 12),
    "upper, written backwards": (+1, lambda body, m: -body >= -12),
    "variables on both sides": (+1, lambda body, m: 12 - m.y >= m.x),
    "equal, pressed up": (+1, lambda body, m: body == 12),
    "equal, pressed down": (-1, lambda body, m: 12 - m.y == m.x),
    "range, at its upper side": (+1, lambda body, m: (3, body, 12)),
    "range, at its lower side": (-1, lambda body, m: (12, body, 17)),
}


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("row", ROWS)
def test_signs_and_values_are_those_of_highs(row, sense):
    direction, relation = ROWS[row]

    def solved(solver):
        m = with_suffixes(pyo.ConcreteModel(), ("dual", "rc"))
        m.x, m.y = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 10))
        m.c = pyo.Constraint(expr=relation(m.x + m.y, m))
        m.loose = pyo.Constraint(expr=m.x - m.y <= 50)
        m.o = pyo.Objective(expr=-sense * direction * (3 * m.x + 5 * m.y), sense=sense)
        solve(m, solver)
        return [m.x.value, m.y.value, m.dual[m.c], m.dual[m.loose], m.rc[m.x], m.rc[m.y]]

    ours = solved("adaptive")
    assert ours == pytest.approx(solved("highs"))
    assert abs(ours[2]) >= 3 and abs(ours[4]) + abs(ours[5]) == pytest.approx(2)


def test_a_larger_model_matches_highs():
    ours, theirs = packing_model(), packing_model()
    solve(ours)
    solve(theirs, "highs")
    for suffix, name in (("dual", "fit"), ("rc", "x")):
        values = [
            [m.component(suffix)[item] for item in m.component(name).values()]
            for m in (ours, theirs)
        ]
        assert values[0] == pytest.approx(values[1], abs=1e-7)


def test_slack_is_bound_minus_body():
    m = small_model()
    m.rows = pyo.ConstraintList()
    for row in (m.x + 1 <= 7, m.x >= -1, (1, m.x, 9), (-9, m.x, 3), m.x <= math.inf):
        m.rows.add(row)
    solve(m)
    assert [m.slack[row] for row in m.rows.values()] == pytest.approx([4, -3, 7, -11, math.inf])
    assert (m.slack[m.cap], m.dual[m.cap], m.rc[m.y]) == pytest.approx((0, 1, 1))


def test_a_fixed_variable_gets_its_marginal_value():
    m = small_model()
    m.z, m.scale = pyo.Var(), pyo.Var()
    m.z.fix(1)
    m.scale.fix(1)
    m.cap = m.scale * m.x + m.y + 0.5 * m.z + m.scale <= 13
    m.profit = m.x + 2 * m.y + 3 * m.z
    solver = pyo.SolverFactory("adaptive")
    before = solver.solve(m).problem.lower_bound
    assert m.rc[m.z] == pytest.approx(2.5)
    assert m.scale not in m.rc  # it also multiplies a variable
    m.z.fix(2)
    assert solver.solve(m).problem.lower_bound - before == pytest.approx(2.5)


def test_a_fixed_variable_inside_an_external_function_has_no_reduced_cost():
    m = small_model()
    m.z, m.twice = pyo.Var(), pyo.ExternalFunction(lambda z: 2 * z)
    m.z.fix(1)
    m.cap = m.x + m.y + m.z + m.twice(m.z) <= 15
    assert solve(m).problem.lower_bound == 22
    assert m.z not in m.rc


def test_suffixes_are_renewed_and_others_left_empty():
    m = with_suffixes(small_model(), ("urc", "ipopt_zL_out"))
    m.note = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.note[m.x] = m.urc[m.x] = 5
    m.extra = pyo.Constraint(expr=m.x <= 9)
    solve(m)
    assert m.extra in m.dual
    m.extra.deactivate()
    solve(m)
    assert m.extra not in m.dual and m.extra not in m.slack
    assert (len(m.urc), len(m.ipopt_zL_out), m.note[m.x]) == (0, 0, 5)
