"""A solver for PuLP: `problem.solve(AdaptiveSolver())`."""

import math
import os
from contextlib import ExitStack
from typing import Any

try:
    import pulp
except ImportError as error:
    raise ImportError("adaptive_lp.pulp needs PuLP: python -m pip install pulp") from error

import adaptive_lp
from adaptive_lp import Options, Problem, ProblemError, Result, SparseMatrix, Status

__all__ = ["AdaptiveSolver"]

_STATUSES = {
    Status.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    Status.EPSILON_OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}
_OUR_NAMES = {"gapRel": "relative_epsilon", "gapAbs": "epsilon"}
# PuLP's usual keywords that are no options of a solve.
_PULP_KEYWORDS = ("warmStart", "logPath", "threads", "keepFiles")


class _NotLinearError(ProblemError, pulp.PulpSolverError):
    """The problem needs a mixed-integer solver."""


class AdaptiveSolver(pulp.LpSolver):
    """Sets values, `dj`, `pi`, slacks and the status, with the signs of PuLP's CBC.

    Takes PuLP's usual `msg`, `timeLimit`, `gapRel`, `gapAbs`, `warmStart` and `logPath`, and every
    option of `adaptive_lp.solve`. Integer variables are refused unless `mip=False`, which solves
    the relaxation.
    """

    name = "AdaptiveSolver"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **options: Any
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self.optionsDict = {name: value for name, value in options.items() if value is not None}
        Options().replace(**self._solve_options())

    def available(self) -> bool:
        return True

    def copy(self) -> "AdaptiveSolver":
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any) -> int:
        variables, constraints = lp.variables(), _constraints(lp)
        if self.mip:
            _refuse_integers(lp, variables)
        problem = _problem(lp, variables, constraints)
        start = None
        if self.optionsDict.get("warmStart"):
            start = [_or(variable.varValue, math.nan) for variable in variables]
        options = self._solve_options()
        with ExitStack() as stack:
            if path := self.optionsDict.get("logPath"):
                options["log"] = stack.enter_context(open(os.fspath(path), "w", encoding="utf-8"))
            result = adaptive_lp.solve(problem, start, **options)
        has_plan = result.x is not None and result.status != Status.UNBOUNDED
        if has_plan:
            _load(result, variables, list(constraints.values()))
        found = pulp.LpSolutionIntegerFeasible if has_plan else pulp.LpSolutionNoSolutionFound
        lp.assignStatus(*_STATUSES.get(result.status, (pulp.LpStatusNotSolved, found)))
        return int(lp.status)

    def actualResolve(self, lp: Any) -> int:
        return self.actualSolve(lp)

    def _solve_options(self) -> dict[str, Any]:
        options = {"log": bool(self.msg), "time_limit": self.timeLimit}
        for name, value in self.optionsDict.items():
            if name not in _PULP_KEYWORDS:
                options[_OUR_NAMES.get(name, name)] = value
        return options


def _constraints(lp: Any) -> dict[str, Any]:
    """The constraints by name. Late releases of PuLP 3 warn when `constraints` is used so."""
    return dict(lp._constraints if hasattr(lp, "_constraints") else lp.constraints)


def _refuse_integers(lp: Any, variables: list[Any]) -> None:
    advice = "use AdaptiveSolver(mip=False) to solve the relaxation, or a mixed-integer solver"
    if lp.sos1 or lp.sos2:
        raise _NotLinearError(f"problem {lp.name!r} has SOS constraints; {advice}")
    for variable in variables:
        fixed = variable.isConstant() and float(variable.lowBound).is_integer()
        if variable.cat == pulp.LpInteger and not fixed:
            raise _NotLinearError(f"variable {variable.name!r} is an integer variable; {advice}")


def _problem(lp: Any, variables: list[Any], constraints: dict[str, Any]) -> Problem:
    column = {id(variable): j for j, variable in enumerate(variables)}
    cost, offset = [0.0] * len(variables), 0.0
    if lp.objective is not None:
        offset = lp.objective.constant
        for variable, coefficient in lp.objective.items():
            cost[column[id(variable)]] = coefficient
    starts, indices, values, lower, upper = [0], [], [], [], []
    for constraint in constraints.values():
        for variable, coefficient in constraint.items():
            indices.append(column[id(variable)])
            values.append(coefficient)
        starts.append(len(indices))
        lower.append(-math.inf if constraint.sense == pulp.LpConstraintLE else -constraint.constant)
        upper.append(math.inf if constraint.sense == pulp.LpConstraintGE else -constraint.constant)
    return Problem(
        cost,
        SparseMatrix.from_rows(starts, indices, values, (len(constraints), len(variables))),
        "max" if lp.sense == pulp.LpMaximize else "min",
        lower,
        upper,
        [_or(variable.lowBound, -math.inf) for variable in variables],
        [_or(variable.upBound, math.inf) for variable in variables],
        offset,
        row_names=constraints,
        col_names=[variable.name for variable in variables],
    )


def _load(result: Result, variables: list[Any], constraints: list[Any]) -> None:
    def listed(values: Any, items: list[Any]) -> list[Any]:
        return [None] * len(items) if values is None else list((values + 0.0).tolist())

    values, estimates = listed(result.x, variables), listed(result.estimates, variables)
    for variable, value, estimate in zip(variables, values, estimates, strict=True):
        variable.varValue, variable.dj = value, estimate
    activities = listed(result.activity, constraints)
    potentials = listed(result.potentials, constraints)
    for constraint, activity, potential in zip(constraints, activities, potentials, strict=True):
        constraint.slack, constraint.pi = -constraint.constant - activity, potential


def _or(value: float | None, absent: float) -> float:
    return absent if value is None else value
