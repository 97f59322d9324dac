"""Explanations of a model's answer, by component name. Neither changes the model."""

from typing import Any

import adaptive_lp
from pyomo_plugin.request import Request
from pyomo_plugin.translation import Translation, to_problem


def sensitivity_report(model: Any, **options: Any) -> adaptive_lp.SensitivityReport:
    """Solves the model, and tabulates its duals and reduced costs with the ranges where they hold.

    `options` are those of a solve. A model with no optimum raises `ModelError`.
    """
    translation, settings = _translated(model, options)
    result = adaptive_lp.solve(translation.problem, **settings)
    return adaptive_lp.sensitivity_report(translation.problem, result)


def explain_infeasibility(model: Any, **options: Any) -> adaptive_lp.Explanation:
    """Names an irreducible set of constraints and bounds that cannot hold together.

    For an unbounded model it names the variables along a ray. `options` are those of a solve.
    """
    translation, settings = _translated(model, options)
    return adaptive_lp.explain_infeasibility(translation.problem, **settings)


def _translated(model: Any, options: dict[str, Any]) -> tuple[Translation, dict[str, Any]]:
    request = Request()
    request.take_options(options)
    translation = to_problem(model, relax_integrality=request.relax_integrality, names=True)
    return translation, request.options
