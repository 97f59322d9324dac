"""Pyomo's own solver tests and test models, run on our interfaces."""

import importlib
import inspect
import logging
import re

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.contrib.solver.tests.solvers import test_solvers as suite
from pyomo.core.expr import identify_variables
from pyomo.opt.base.solvers import LegacySolverFactory
from pyomo.repn import generate_standard_repn
from pyomo.solvers.tests.models.base import all_models
from pyomo_models import solve, with_suffixes

from pyomo_plugin import Adaptive, ClassicAdaptive

importlib.import_module("pyomo.solvers.tests.models")


def suite_tests():
    """The tests that Pyomo expands over the kinds of solver that ours is, found by its source."""
    decorated = r"expand\(input=(?:_load_tests\()?(?:all|dual|mip|sos)_solvers\)+\s+def (\w+)"
    for case in (suite.TestDualSignConvention, suite.TestSolvers, suite.TestLegacySolverInterface):
        for name in re.findall(decorated, inspect.getsource(case)):
            expanded = next(n for n in vars(case) if re.fullmatch(rf"{name}_0+_\w+", n))
            test = inspect.getclosurevars(getattr(case, expanded)).nonlocals["func"]
            yield pytest.param(case, test, id=f"{case.__name__}.{name}")


SUITE = list(suite_tests())


def test_the_whole_suite_was_found():
    assert len(SUITE) >= 46


@pytest.mark.parametrize(("case", "test"), SUITE)
def test_pyomos_solver_suite(case, test, monkeypatch):
    monkeypatch.setattr(suite, "dual_solvers", [*suite.dual_solvers, ("adaptive", Adaptive)])
    # The suite asks the classic factory for each solver under this name.
    monkeypatch.setitem(LegacySolverFactory._cls, "adaptive_v2", ClassicAdaptive)
    arguments = (case(), "adaptive", Adaptive, None)
    try:
        test(*arguments[: len(inspect.signature(test).parameters)])
    except suite.unittest.SkipTest as skip:
        if test.__name__ != "test_time_limit" or str(skip):  # Pyomo skips that one on Windows
            pytest.fail(f"skipped: {skip}")
        raise


def test_pyomos_node_limit_case():
    """Pyomo runs it for HiGHS alone."""
    results = Adaptive().solve(
        suite.instances.multi_knapsack(),
        solver_options={"mip_max_nodes": 1},
        raise_exception_on_nonoptimal_result=False,
    )
    assert results.termination_condition == suite.TerminationCondition.iterationLimit


LP_MODELS = [name for name in all_models() if name.startswith("LP_")]


def built(name):
    case = all_models(name)()
    case.generate_model()
    model = case.model
    for suffix in ("dual", "rc", "slack"):
        kind = pmo.suffix if isinstance(model, pmo.block) else pyo.Suffix
        setattr(model, suffix, kind(direction=kind.IMPORT))
    return model


def components(model, kind, **keywords):
    return list(model.component_data_objects(kind, **keywords))


def peer_solution(name):
    """HiGHS's solution. Its interface takes no compiled rows, so those are written out."""
    model = built(name)
    plain = with_suffixes(pyo.ConcreteModel(), ("dual", "rc"))
    plain.x = pyo.VarList()
    twin = {}
    for variable in components(model, pyo.Var):
        twin[id(variable)] = copy = plain.x.add()
        copy.bounds = (pyo.value(variable.lb), pyo.value(variable.ub))
        if variable.fixed:
            copy.fix(variable.value)

    def rewritten(expression):
        repn = generate_standard_repn(expression)
        terms = zip(repn.linear_coefs, repn.linear_vars, strict=True)
        return repn.constant + sum(a * twin[id(v)] for a, v in terms) + plain.zero

    plain.zero = pyo.Var(bounds=(0, 0))
    plain.rows = pyo.ConstraintList()
    for row in components(model, pyo.Constraint, active=True):
        if (sides := bounds(row)) != (None, None):
            plain.rows.add((sides[0], rewritten(row.body), sides[1]))
    (objective,) = components(model, pyo.Objective, active=True)
    plain.objective = pyo.Objective(expr=rewritten(objective.expr), sense=objective.sense)
    results = solve(plain, "highs", load_solutions=False, options={"presolve": "off"})
    if pyo.check_optimal_termination(results):
        plain.solutions.load_from(results)
    return results.solver.termination_condition, plain


def bounds(row):
    sides = (None if side is None else pyo.value(side) for side in (row.lower, row.upper))
    return tuple(None if side is None or abs(side) == float("inf") else side for side in sides)


def test_the_lp_models_were_found():
    assert len(LP_MODELS) >= 28
    assert {"LP_compiled", "LP_compiled_sparse_kernel", "LP_unused_vars"} <= set(LP_MODELS)


@pytest.mark.parametrize("later", [False, True], ids=["at once", "later"])
@pytest.mark.parametrize("name", LP_MODELS)
def test_pyomos_lp_models(name, later, caplog):
    caplog.set_level(logging.ERROR)
    termination, peer = peer_solution(name)
    model = built(name)
    variables = components(model, pyo.Var)
    before = [variable.value for variable in variables]
    results = solve(model, load_solutions=not later)
    assert results.solver.termination_condition == termination
    if later or not pyo.check_optimal_termination(results):
        assert [variable.value for variable in variables] == before
    if not pyo.check_optimal_termination(results):
        return
    if later and isinstance(model, pmo.block):
        model.load_solution(results.solution(0))
    elif later:
        model.solutions.load_from(results)

    rows = components(model, pyo.Constraint, active=True)
    (objective,) = components(model, pyo.Objective, active=True)
    assert pyo.value(objective) == pytest.approx(pyo.value(peer.objective), abs=1e-7)
    used = {
        id(variable)
        for expression in (objective.expr, *(row.body for row in rows))
        for variable in identify_variables(expression, include_fixed=False)
    }
    for variable, value, twin in zip(variables, before, peer.x.values(), strict=True):
        assert variable.stale == (id(variable) not in used)
        if variable.stale:
            assert variable.value == value
        else:
            assert variable in model.rc
            if twin.value is not None:
                assert variable.value == pytest.approx(twin.value, abs=1e-7)
    assert len(model.dual) == len(model.slack) == len(rows)
    for row in rows:
        slacks = [side - pyo.value(row.body) for side in bounds(row) if side is not None]
        largest = max(map(abs, slacks), default=float("inf"))
        assert abs(model.slack[row]) == pytest.approx(largest, abs=1e-7)


@pytest.mark.parametrize("name", [name for name in LP_MODELS if "duals" in name])
def test_duals_of_pyomos_lp_models(name):
    model, peer = built(name), peer_solution(name)[1]
    solve(model)
    duals = [model.dual[row] for row in components(model, pyo.Constraint, active=True)]
    assert duals == pytest.approx([peer.dual[row] for row in peer.rows.values()], abs=1e-7)
    costs = [model.rc[variable] for variable in components(model, pyo.Var)]
    assert costs == pytest.approx([peer.rc[variable] for variable in peer.x.values()], abs=1e-7)


# As CBC finds them.
DISCRETE_MODELS = {
    "MILP_discrete_var_bounds": -2,
    "MILP_infeasible1": "infeasible",
    "MILP_simple": 6,
    "MILP_unbounded": "unbounded",
    "MILP_unused_vars": 4,
    "SOS1_simple": 4,
    "SOS2_simple": 0,
}


def test_the_discrete_models_were_found():
    names = {name for name in all_models() if name.startswith(("MILP_", "SOS"))}
    assert {name.removesuffix("_kernel") for name in names} == set(DISCRETE_MODELS)


@pytest.mark.parametrize("warmstart", [False, True])
@pytest.mark.parametrize("layer", ["", "_kernel"])
@pytest.mark.parametrize("name", DISCRETE_MODELS)
def test_pyomos_discrete_models(name, layer, warmstart):
    case = all_models(name + layer)()
    case.generate_model()
    model, expected = case.model, DISCRETE_MODELS[name]
    if warmstart:
        case.warmstart_model()
    ending = solve(model, warmstart=warmstart).solver.termination_condition
    if isinstance(expected, str):
        assert ending == expected
        return
    (objective,) = components(model, pyo.Objective, active=True)
    assert ending == "optimal" and pyo.value(objective) == pytest.approx(expected)
    for row in components(model, pyo.Constraint, active=True):
        (lower, upper), body = bounds(row), pyo.value(row.body)
        assert (lower is None or lower <= body + 1e-7) and (upper is None or body <= upper + 1e-7)
    for variable in components(model, pyo.Var):
        assert variable.stale or variable.is_continuous() or variable.value == int(variable.value)
