"""Converts a `Problem` to the engine's minimising `Form`, and a `Verdict` back to a `Result`."""

import math

import numpy as np
from numpy.typing import ArrayLike

from adaptive_lp.core import native, scans
from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.core.validation import describe, real_vector
from adaptive_lp.errors import ProblemError
from adaptive_lp.monitor import Monitor, PlanChange
from adaptive_lp.problem import Problem
from adaptive_lp.proof import snapping
from adaptive_lp.proof.audit import Audit
from adaptive_lp.proof.best_known import Verdict
from adaptive_lp.result import Progress, Result, Status, Support

# Looking up a member of an enum is slow.
_OPTIMAL, _INFEASIBLE, _UNBOUNDED = Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED
_NUMERICAL_ERROR = Status.NUMERICAL_ERROR
_BLANK = dict(vars(Result(status=_NUMERICAL_ERROR, bound=0.0, support=Support())))
_new = object.__new__
_ADVICE = (
    "no answer could be proven within the tolerances. Choose units that bring the coefficients "
    "nearer to each other, replace very large bounds and big-M values by the smallest that serve, "
    "or raise feasibility_tolerance and optimality_tolerance"
)


def to_form(problem: Problem) -> Form:
    matrix, is_min = problem.matrix, problem.sense == "min"
    rows, cols = matrix.shape
    return Form(
        rows,
        cols,
        matrix.starts,
        matrix.indices,
        matrix.values,
        problem.c if is_min else -problem.c,
        scans.joined(problem.col_lower, problem.row_lower),
        scans.joined(problem.col_upper, problem.row_upper),
        problem.offset if is_min else -problem.offset,
    )


def to_guess(problem: Problem, start: ArrayLike) -> Floats:
    """Returns the user's start, with NaN for each value that is missing or infinite."""
    guess = real_vector(start, "start", problem.shape[1], "column")
    guess[~(np.abs(guess) < 1e20)] = np.nan
    return guess


def to_potentials(problem: Problem, given: ArrayLike) -> Floats:
    """Returns the user's duals for the minimising form, with zero for NaN and infinity."""
    potentials = real_vector(given, "start_potentials", problem.shape[0], "row")
    potentials[~(np.abs(potentials) < 1e20)] = 0.0
    return potentials if problem.sense == "min" else -potentials


def to_priority(problem: Problem, given: ArrayLike) -> Floats:
    priority = real_vector(given, "priority", problem.shape[1], "column")
    if np.isnan(priority).any():
        place = describe("column", int(np.isnan(priority).argmax()), problem.col_names)
        raise ProblemError(f"priority is NaN in {place}")
    return priority


def to_basis(problem: Problem, support: Support) -> Bytes:
    if not isinstance(support, Support):
        raise ProblemError(f"support must be a Support(rows, cols), not {type(support).__name__}")
    rows, cols = problem.shape
    for name, indices, end in (("rows", support.rows, rows), ("cols", support.cols, cols)):
        if len(indices) and indices.max() >= end:
            raise ProblemError(f"support.{name} holds {indices.max()}, outside 0 to {end - 1}")
    basis = np.zeros(cols + rows, np.uint8)
    basis[cols:] = 1
    basis[cols + support.rows] = 0
    basis[support.cols] = 1
    return basis


def to_support(basis: Bytes, cols: int) -> Support:
    support = _new(Support)  # with no check and no copy
    support.__dict__["rows"] = scans.places_of(basis, cols, len(basis), 0)
    support.__dict__["cols"] = scans.places_of(basis, 0, cols, 1)
    return support


def to_progress(problem: Problem, change: PlanChange, monitor: Monitor) -> Progress:
    sign = 1.0 if problem.sense == "min" else -1.0
    objective = problem.objective_at(change.x)
    gap = max(sign * objective - change.bound, 0.0) if change.is_plan else math.inf
    return Progress(
        iteration=int(monitor.iterations),
        nodes=monitor.nodes,
        time=monitor.elapsed(),
        phase=2 if change.is_plan else 1,
        x=change.x.copy(),
        objective=objective,
        bound=float(sign * change.bound),
        suboptimality=float(gap),
        step=float(change.step),
        pseudoplan=change.pseudoplan.copy(),
        support=to_support(change.basis, problem.shape[1]),
    )


def to_result(problem: Problem, verdict: Verdict, monitor: Monitor) -> Result:
    best, status = verdict.best, verdict.status
    sign = 1.0 if problem.sense == "min" else -1.0
    support = to_support(verdict.basis, problem.matrix.shape[1])
    result = _new(Result)  # the constructor would take longer than all the rest
    result.__dict__ = _BLANK.copy()
    result.status, result.bound, result.support = status, -sign * native.INF, support
    if best.x is not None and status is not _INFEASIBLE:
        result.x, result.activity = best.x.copy(), best.activity
        result.objective = float(sign * best.objective + 0.0)
    if status is _INFEASIBLE:
        result.farkas = verdict.certificate
    elif status is _UNBOUNDED:
        result.ray = verdict.certificate
    elif best.potentials is not None and best.estimates is not None:
        if sign > 0.0:
            result.potentials, result.estimates = best.potentials, best.estimates
        else:
            result.potentials, result.estimates = 0.0 - best.potentials, 0.0 - best.estimates
        if status is _OPTIMAL:
            snapping.clear_support(result.estimates, support.cols)
        # A plan may break its bounds within the tolerance, and so pass the bound by a hair.
        bound = min(best.bound, best.objective)
        result.bound = float(sign * bound + 0.0)
        result.suboptimality = float(best.objective - bound)
    if status is _NUMERICAL_ERROR:
        result.message = _ADVICE
    elif result.x is not None and not best.is_strict:
        result.message = forgiven_miss(problem, result.x, best.tolerance)
    result.nodes = monitor.nodes
    result.iterations, result.time = int(monitor.iterations), monitor.elapsed()
    return result


def forgiven_miss(problem: Problem, x: Floats, tolerance: float) -> str:
    """Returns a message on the worst violation if only the relative tolerance allows it."""
    audit = Audit(to_form(problem.relaxation()))
    audit.check_plan(x)
    if audit.largest_miss(x, tolerance) <= tolerance:
        return ""
    return (
        f"no solution was found that meets every bound to within {tolerance:g}. This one misses a "
        f"bound of {_place(problem, audit.worst_entry)} by {audit.worst_miss:.3g}, and no other by "
        "more. That is forgiven because it is small beside the bound or its terms"
    )


def crossed_bounds(problem: Problem, form: Form, entry: int) -> str:
    lower, upper = form.lower[entry], form.upper[entry]
    return f"no value of {_place(problem, entry)} lies between its bounds {lower} and {upper}"


def _place(problem: Problem, entry: int) -> str:
    cols = problem.shape[1]
    if entry < cols:
        return describe("column", entry, problem.col_names)
    return describe("row", entry - cols, problem.row_names)
