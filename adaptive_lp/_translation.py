"""Between the caller's terms and the engine's, which always minimises."""

import math

import numpy as np
from numpy.typing import ArrayLike

from adaptive_lp._arrays import describe, real_vector
from adaptive_lp._native import Bytes, Floats
from adaptive_lp.engine.record import Verdict
from adaptive_lp.engine.watch import Sighting, Watch
from adaptive_lp.errors import ProblemError
from adaptive_lp.linalg import kernels
from adaptive_lp.linalg.form import Form
from adaptive_lp.problem import Problem
from adaptive_lp.result import Progress, Result, Status, Support, trusted_support

_ADVICE = (
    "no answer could be proven within the tolerances. Choose units that bring the coefficients "
    "nearer to each other, replace very large bounds and big-M values by the smallest that serve, "
    "or raise feasibility_tolerance and optimality_tolerance"
)


def to_form(problem: Problem) -> Form:
    matrix, is_min = problem.matrix, problem.sense == "min"
    return Form(
        *matrix.shape,
        matrix.starts,
        matrix.indices,
        matrix.values,
        problem.c if is_min else -problem.c,
        np.concatenate((problem.col_lower, problem.row_lower)),
        np.concatenate((problem.col_upper, problem.row_upper)),
        problem.offset if is_min else -problem.offset,
    )


def to_guess(problem: Problem, start: ArrayLike) -> Floats:
    """NaN where the caller has no opinion. An infinite value is no opinion either."""
    guess = real_vector(start, "start", problem.shape[1], "column")
    guess[~(np.abs(guess) < 1e20)] = np.nan
    return guess


def to_follows(problem: Problem, support: Support) -> Bytes:
    if not isinstance(support, Support):
        raise ProblemError(f"support must be a Support(rows, cols), not {type(support).__name__}")
    rows, cols = problem.shape
    for name, indices, end in (("rows", support.rows, rows), ("cols", support.cols, cols)):
        if len(indices) and indices.max() >= end:
            raise ProblemError(f"support.{name} holds {indices.max()}, outside 0 to {end - 1}")
    follows = np.zeros(cols + rows, np.uint8)
    follows[cols:] = 1
    follows[cols + support.rows] = 0
    follows[support.cols] = 1
    return follows


def to_support(follows: Bytes, cols: int) -> Support:
    held_rows = kernels.places_of(follows, cols, len(follows), 0)
    return trusted_support(held_rows, kernels.places_of(follows, 0, cols, 1))


def to_progress(problem: Problem, sighting: Sighting, iteration: int) -> Progress:
    sign = 1.0 if problem.sense == "min" else -1.0
    objective = float(problem.c @ sighting.x) + problem.offset
    gap = max(sign * objective - sighting.bound, 0.0) if sighting.is_plan else math.inf
    return Progress(
        iteration=iteration,
        phase=2 if sighting.is_plan else 1,
        x=sighting.x.copy(),
        objective=objective,
        bound=float(sign * sighting.bound),
        suboptimality=float(gap),
        step=float(sighting.step),
        pseudoplan=sighting.pseudoplan.copy(),
        support=to_support(sighting.follows, problem.shape[1]),
    )


def to_result(problem: Problem, verdict: Verdict, watch: Watch) -> Result:
    record, status = verdict.record, verdict.status
    sign = 1.0 if problem.sense == "min" else -1.0
    support = to_support(verdict.follows, problem.shape[1])
    result = Result(status=status, bound=-sign * math.inf, support=support)
    if record.x is not None and status is not Status.INFEASIBLE:
        result.x, result.activity = record.x.copy(), record.activity
        result.objective = float(sign * record.objective + 0.0)
    if status is Status.INFEASIBLE:
        result.farkas = verdict.certificate
    elif status is Status.UNBOUNDED:
        result.ray = verdict.certificate
    elif record.potentials is not None and record.estimates is not None:
        if sign > 0.0:
            result.potentials, result.estimates = record.potentials, record.estimates
        else:
            result.potentials, result.estimates = 0.0 - record.potentials, 0.0 - record.estimates
        # A plan may break its bounds within the tolerance, and so pass the bound by a hair.
        bound = min(record.bound, record.objective)
        result.bound = float(sign * bound + 0.0)
        result.suboptimality = float(record.objective - bound)
    if status is Status.NUMERICAL_ERROR:
        result.message = _ADVICE
    result.iterations, result.time = int(watch.iterations), watch.elapsed()
    return result


def crossed_bounds(problem: Problem, form: Form, entry: int) -> str:
    if entry < form.cols:
        place = describe("column", entry, problem.col_names)
    else:
        place = describe("row", entry - form.cols, problem.row_names)
    return (
        f"no value of {place} lies between its bounds {form.lower[entry]} and {form.upper[entry]}"
    )
