"""Models and checks that the modelling tests share."""

import math
import random

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.repn import generate_standard_repn

import pyomo_plugin

# For a test that rests on what older releases of Pyomo lack, or do in another way.
newest_pyomo = pytest.mark.skipif("Adaptive" not in pyomo_plugin.__all__, reason="Pyomo is too old")


def solve(model, solver="adaptive", **keywords):
    return pyo.SolverFactory(solver).solve(model, **keywords)


def with_suffixes(model, names=("dual", "rc", "slack")):
    for name in names:
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return model


def small_model():
    """The optimum is 22, at x = 2 and y = 10. The dual of `cap` is 1, as is y's reduced cost."""
    m = pyo.ConcreteModel("small")
    m.x = pyo.Var(bounds=(0, 10))
    m.y = pyo.Var(bounds=(0, 10))
    m.limit = pyo.Param(initialize=12, mutable=True)
    m.cap = pyo.Constraint(expr=m.x + m.y <= m.limit)
    m.profit = pyo.Objective(expr=m.x + 2 * m.y, sense=pyo.maximize)
    return with_suffixes(m)


def packing_model(rows=20, cols=60, seed=0):
    """Takes many iterations, and has the plan x = 0."""
    rng = random.Random(seed)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(cols), bounds=(0, 1))
    m.room = pyo.Param(range(rows), initialize=lambda m, i: rng.uniform(2, 4), mutable=True)
    m.fit = pyo.Constraint(
        range(rows), rule=lambda m, i: sum(rng.random() * x for x in m.x.values()) <= m.room[i]
    )
    m.worth = pyo.Objective(expr=sum(rng.uniform(1, 2) * x for x in m.x.values()), sense=-1)
    return with_suffixes(m)


def knapsack_model(items, seed=0, rows=1):
    rng, m = random.Random(seed), pyo.ConcreteModel()
    m.take = pyo.Var(range(items), domain=pyo.Binary)

    def total():
        return sum(rng.randint(10, 99) * take for take in m.take.values())

    m.fit = pyo.Constraint(range(rows), rule=lambda m, i: total() <= 25 * items)
    m.worth = pyo.Objective(expr=total(), sense=pyo.maximize)
    return m


def violation(model):
    """The most by which the variables' values break an active constraint."""
    rows = model.component_data_objects(pyo.Constraint, active=True)
    return max(-min(row.lslack(), row.uslack()) for row in rows)


def assert_is_translation(problem, variables, model):
    """Compares a problem with what Pyomo's own linear forms say of the model."""
    column = {id(variable): j for j, variable in enumerate(variables)}

    def form(expression):
        repn, dense = generate_standard_repn(expression), np.zeros(len(variables))
        assert repn.is_linear()
        for variable, coefficient in zip(repn.linear_vars, repn.linear_coefs, strict=True):
            dense[column[id(variable)]] += coefficient
        return dense, repn.constant

    def close(ours, theirs):
        np.testing.assert_allclose(ours, theirs, rtol=1e-12, atol=1e-12)

    def sides(item):
        return -math.inf if item.lb is None else item.lb, math.inf if item.ub is None else item.ub

    constraints = list(model.component_data_objects(pyo.Constraint, active=True))
    assert problem.shape == (len(constraints), len(variables))
    matrix = problem.A.toarray()
    for i, constraint in enumerate(constraints):
        row, constant = form(constraint.body)
        close(matrix[i], row)
        close([problem.row_lower[i], problem.row_upper[i]], np.array(sides(constraint)) - constant)
    for j, variable in enumerate(variables):
        assert not variable.fixed
        close([problem.col_lower[j], problem.col_upper[j]], sides(variable))
    objective = next(model.component_data_objects(pyo.Objective, active=True), None)
    cost, offset = form(0 if objective is None else objective.expr)
    close(problem.c, cost)
    close(problem.offset, offset)
    assert (problem.sense == "min") == (objective is None or objective.is_minimizing())
