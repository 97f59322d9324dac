"""Explanations of a model's answer, by component name. Neither changes the model."""

import dataclasses
from itertools import compress
from typing import Any

from pyomo.core.expr.visitor import identify_variables

import adaptive_lp
from pyomo_plugin.interfaces.request import Request
from pyomo_plugin.translation.interval_form import Translation, WrittenForm, translated

MOST_FIXED_SHOWN = 20


def sensitivity_report(model: Any, **options: Any) -> adaptive_lp.SensitivityReport:
    """Solves the model, and tabulates its duals and reduced costs with the ranges where they hold.

    `options` are those of a solve. A model with no optimum raises a `ValueError`.
    """
    relax_integrality, settings = _settings(options)
    form = translated(WrittenForm, model, relax_integrality, names=True)
    result = adaptive_lp.solve(form.problem, **settings)
    report = adaptive_lp.sensitivity_report(form.problem, result, row_offsets=form.row_offsets)
    report.variables[:] = compress(report.variables.copy(), form.is_free)
    return report


def explain_infeasibility(model: Any, **options: Any) -> adaptive_lp.Explanation:
    """Names an irreducible set of constraints and bounds that cannot hold together.

    For an unbounded model it names the variables along a ray. `options` are those of a solve.
    """
    relax_integrality, settings = _settings(options)
    form = translated(WrittenForm, model, relax_integrality, names=True)
    if form.free is form.variables:
        return _explanation(form, settings)
    # A conflict reads best with the fixed variables as constants. But that moves the tolerance, so
    # it serves only if it agrees with a solve.
    plain = _explanation(translated(Translation, model, relax_integrality, names=True), settings)
    status = adaptive_lp.solve(form.problem, **settings).status
    if (status == "infeasible") == (plain.status == "infeasible"):
        return plain
    return _explanation(form, settings)


def _explanation(translation: Translation, settings: dict[str, Any]) -> adaptive_lp.Explanation:
    problem, offsets = translation.problem, translation.row_offsets
    explanation = adaptive_lp.explain_infeasibility(problem, row_offsets=offsets, **settings)
    by_name = dict(zip(problem.row_names or (), translation.constraints, strict=True))
    remark = _remark_on_fixed([by_name[name] for name in explanation.constraints.names])
    return dataclasses.replace(explanation, summary=explanation.summary + remark)


def _remark_on_fixed(constraints: list[Any]) -> str:
    """Fixed variables count as constants, yet they are often the cause of a conflict."""
    fixed = {
        id(variable): variable
        for constraint in constraints
        for variable in identify_variables(_expression(constraint), include_fixed=True)
        if variable.fixed
    }
    if not fixed:
        return ""
    shown = [f"{v.name} = {v.value}" for v in list(fixed.values())[:MOST_FIXED_SHOWN]]
    more = f" and {len(fixed) - len(shown)} more" if len(fixed) > len(shown) else ""
    return f"\nFixed variables in these constraints: {', '.join(shown)}{more}."


def _expression(constraint: Any) -> Any:
    """The rows of a matrix constraint have only a body."""
    return constraint.expr if hasattr(constraint, "expr") else constraint.body


def _settings(options: dict[str, Any]) -> tuple[bool, dict[str, Any]]:
    """Whether to relax the integers, and the options for `adaptive_lp`."""
    request = Request()
    request.take_options(options)
    return request.relax_integrality, {**request.options, "log": options.get("log", False)}
