"""Explanations of a model's answer, by component name. Neither changes the model."""

import dataclasses
from typing import Any

from pyomo.core.expr.visitor import identify_variables

import adaptive_lp
from pyomo_plugin.interfaces.request import Request
from pyomo_plugin.translation.interval_form import Translation, to_problem

MOST_FIXED_SHOWN = 20


def sensitivity_report(model: Any, **options: Any) -> adaptive_lp.SensitivityReport:
    """Solves the model, and tabulates its duals and reduced costs with the ranges where they hold.

    `options` are those of a solve. A model with no optimum raises a `ValueError`.
    """
    translation, settings = _translated(model, options)
    problem, offsets = translation.problem, translation.row_offsets
    result = adaptive_lp.solve(problem, **settings)
    return adaptive_lp.sensitivity_report(problem, result, row_offsets=offsets)


def explain_infeasibility(model: Any, **options: Any) -> adaptive_lp.Explanation:
    """Names an irreducible set of constraints and bounds that cannot hold together.

    For an unbounded model it names the variables along a ray. `options` are those of a solve.
    """
    translation, settings = _translated(model, options)
    problem, offsets = translation.problem, translation.row_offsets
    explanation = adaptive_lp.explain_infeasibility(problem, row_offsets=offsets, **settings)
    by_name = dict(zip(problem.row_names or (), translation.constraints, strict=True))
    remark = _remark_on_fixed([by_name[name] for name in explanation.constraints.names])
    return dataclasses.replace(explanation, summary=explanation.summary + remark)


def _remark_on_fixed(constraints: list[Any]) -> str:
    """Fixed variables have no column, so no conflict holds them, yet they are often its cause."""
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


def _translated(model: Any, options: dict[str, Any]) -> tuple[Translation, dict[str, Any]]:
    request = Request()
    request.take_options(options)
    translation = to_problem(model, relax_integrality=request.relax_integrality, names=True)
    return translation, {**request.options, "log": options.get("log", False)}
