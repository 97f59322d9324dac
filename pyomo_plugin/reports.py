"""Explanations of a model's answer, by component name. Neither changes the model."""

from typing import Any

import adaptive_lp
from pyomo_plugin.request import Request
from pyomo_plugin.translation import Translation, to_problem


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
    return adaptive_lp.explain_infeasibility(problem, row_offsets=offsets, **settings)


def _translated(model: Any, options: dict[str, Any]) -> tuple[Translation, dict[str, Any]]:
    request = Request()
    request.take_options(options)
    translation = to_problem(model, relax_integrality=request.relax_integrality, names=True)
    return translation, {**request.options, "log": options.get("log", False)}
