"""A Pyomo whose private attributes have changed is read in the public way."""

import ast
from pathlib import Path

import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo_models import small_model

import pyomo_plugin
from pyomo_plugin import ModelError, to_problem
from pyomo_plugin.internals import results, shortcuts
from pyomo_plugin.internals.releases import VarData


@pytest.fixture
def change():
    with pytest.MonkeyPatch.context() as patch:
        yield patch.setattr
    results.can_keep_solutions.cache_clear()
    assert shortcuts.check()


def test_this_pyomo_passes_the_checks():
    assert shortcuts.are_trusted() and results.can_keep_solutions()


def test_a_changed_pyomo_is_still_solved_right(change):
    # Bounds now live elsewhere, and the old slot is left empty.
    uppers = {}
    change(
        VarData,
        "upper",
        property(lambda v: uppers.get(id(v)), lambda v, ub: uppers.update({id(v): ub})),
    )
    assert not shortcuts.check()
    m, solver = small_model(), pyo.SolverFactory("adaptive")
    m.spent, m.scale = pyo.Var(), pyo.Var()
    m.x.upper = m.y.upper = 10
    m.spent.fix(1)
    m.scale.fix(1)
    m.cap = m.scale * m.x + m.y + m.spent <= m.limit + 1
    assert solver.solve(m).problem.lower_bound == 22
    assert (m.x.value, m.x.stale, m.dual[m.cap], m.rc[m.spent]) == (2, False, 1, -1)
    assert m.scale not in m.rc
    m.limit = 14
    assert solver.solve(m).problem.lower_bound == 24
    assert to_problem(m, names=True).problem.col_names == ["x", "y"]
    m.scale.unfix()
    with pytest.raises(ModelError, match="constraint 'cap': it is nonlinear"):
        solver.solve(m)
    b = pmo.block()
    b.x = pmo.variable()
    b.row, b.cost = pmo.linear_constraint([b.x], [2], lb=3), pmo.objective(b.x)
    assert solver.solve(b).problem.upper_bound == 1.5


def test_a_plan_is_kept_in_the_public_way_if_need_be(change):
    change(results.KeptSolution, "keep_in", lambda self, solutions: None)
    results.can_keep_solutions.cache_clear()
    m = small_model()
    pyo.SolverFactory("adaptive").solve(m)
    assert (m.x.value, m.x.stale, m.dual[m.cap], len(m.solutions)) == (2, False, 1, 1)
    m.x.value = 0
    m.solutions.select(0)
    assert m.x.value == 2


def test_no_other_module_touches_what_is_private():
    ours = {"self", "former"}
    package = Path(pyomo_plugin.__file__).parent
    found = [
        f"{path.name}: {ast.unparse(node)}"
        for path in package.rglob("*.py")
        if path.parent.name != "internals"
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Attribute) and node.attr[0] == "_" and node.attr[1] != "_"
        if ast.unparse(node.value) not in {*ours, "super()"}
    ]
    assert found == []
