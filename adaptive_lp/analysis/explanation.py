"""Why a problem has no optimum: a conflict or a ray, by name."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adaptive_lp.analysis.conflict import Conflict, Search, stop_on_interrupt
from adaptive_lp.analysis.report import Report, checked_offsets, col_names, row_names
from adaptive_lp.analysis.table import Table
from adaptive_lp.core.native import Floats
from adaptive_lp.problem import Problem
from adaptive_lp.result import Status
from adaptive_lp.solver import solve

# Entries of a ray below this share of the largest are rounding error.
NOISE = 1e-13


@dataclass(frozen=True, repr=False)
class Explanation(Report):
    """Prints as text, shows as tables in a notebook, and converts with `to_records`.

    Attributes:
        status: the problem's status.
        summary: the finding, in words.
        constraints, variables: if infeasible, the members of a conflict: name, lower, upper, and
            the side at fault. If unbounded, `variables` has the name, direction and cost of each
            variable along the ray. Otherwise both are empty.
    """

    status: Status


def explain_infeasibility(
    problem: Problem, *, row_offsets: ArrayLike = 0.0, **options: Any
) -> Explanation:
    """Solves the problem, and names what makes it infeasible or unbounded.

    The options are those of `find_conflict`. `row_offsets` are constants that were moved from the
    rows into their bounds. They are added back to the bounds shown.
    """
    offsets = checked_offsets(problem, row_offsets)
    search = Search(problem, options)
    result = stop_on_interrupt(solve(problem, **options))
    if result.farkas is not None:
        return _of_conflict(problem, search.reduce(result.farkas), offsets)
    if result.ray is not None:
        return _of_ray(problem, result.ray)
    if result.status in (Status.OPTIMAL, Status.EPSILON_OPTIMAL):
        summary = "The problem is feasible and has an optimum: there is nothing to explain."
    else:
        known = "feasible" if result.x is None else "bounded, though it is feasible"
        summary = f"After {result.status}, it is unknown whether the problem is {known}."
    return Explanation(summary, _empty("Constraints"), _empty("Variables"), result.status)


def _of_conflict(problem: Problem, conflict: Conflict, offsets: Floats) -> Explanation:
    rows, cols = conflict.rows, conflict.cols
    if len(conflict) == 1:
        finding = "The bounds below cannot hold, whatever the rest of the problem."
    elif conflict.irreducible:
        finding = f"These {len(conflict)} cannot hold together. Without any one, the others can."
    else:
        finding = (
            f"These {len(conflict)} cannot hold together. The search stopped short, so some "
            "may play no part."
        )
    constraints = {
        "name": row_names(problem, rows),
        "lower": (problem.row_lower + offsets)[rows],
        "upper": (problem.row_upper + offsets)[rows],
        "side": conflict.row_sides,
    }
    variables = {
        "name": col_names(problem, cols),
        "lower": problem.col_lower[cols],
        "upper": problem.col_upper[cols],
        "side": conflict.col_sides,
    }
    return Explanation(
        f"The problem is infeasible. {finding}",
        Table("Constraints", constraints),
        Table("Bounds of variables", variables),
        Status.INFEASIBLE,
    )


def _of_ray(problem: Problem, ray: Floats) -> Explanation:
    direction = ray / np.abs(ray).max()
    cols = np.flatnonzero(np.abs(direction) > NOISE)
    rate = float(problem.c @ direction)
    variables = {
        "name": col_names(problem, cols),
        "direction": direction[cols],
        "cost": problem.c[cols],
    }
    return Explanation(
        "The problem is unbounded. No bound stops a move in this direction, and the objective "
        f"{'rises' if rate > 0.0 else 'falls'} by {abs(rate):.8g} with each step.",
        _empty("Constraints"),
        Table("Variables along the ray", variables),
        Status.UNBOUNDED,
    )


def _empty(title: str) -> Table:
    return Table(title, {"name": []})
