"""Explanations by component name."""

import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo_models import small_model

from pyomo_plugin import explain_infeasibility, sensitivity_report


def test_the_sensitivity_report_is_in_the_models_terms():
    m = small_model()
    m.cap = m.x + m.y + 3 <= 15
    report = sensitivity_report(m)
    assert m.x.value is None
    (row,) = report.constraints
    assert (row["name"], row["binding"]) == ("cap", "upper")
    assert (row["activity"], row["dual"]) == pytest.approx((15, 1))
    assert (row["bound_lower"], row["bound_upper"]) == pytest.approx((13, 23))
    frame = pd.DataFrame(report.variables).set_index("name")
    assert frame.loc["x", ["value", "cost_lower", "cost_upper"]].tolist() == pytest.approx(
        [2, 0, 2]
    )
    assert "cap" in str(report) and "<table" in report._repr_html_()


def test_an_infeasible_model_is_explained_by_name():
    m = small_model()
    m.need = pyo.Constraint(["a", "b"], rule=lambda m, i: m.x + 1 >= (14 if i == "a" else 0))
    m.x.setub(None)
    explanation = explain_infeasibility(m)
    assert [row["name"] for row in explanation.constraints] == ["cap", "need[a]"]
    assert explanation.constraints[1]["lower"] == 14
    assert [row["name"] for row in explanation.variables] == ["y"]
    with pytest.raises(ValueError, match="infeasible"):
        sensitivity_report(m)


def test_an_unbounded_model_is_explained_by_name():
    m = small_model()
    m.z = pyo.Var(domain=pyo.NonNegativeIntegers)
    m.profit.expr += m.z
    explanation = explain_infeasibility(m, relax_integrality=True)
    assert [row["name"] for row in explanation.variables] == ["z"]
