"""An irreducible infeasible set of rows and column bounds, by Chinneck's deletion filter.

Lift the bounds of each member in turn. If the rest still cannot hold, the member goes for good;
otherwise it is needed. A certificate y involves only the rows with y_i ≠ 0 and the columns with
(Aᵀy)_j ≠ 0, so each one found lets all other members go at once.
"""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.matrix import SparseMatrix
from adaptive_lp.options import DEFAULT_OPTIONS
from adaptive_lp.problem import Problem
from adaptive_lp.result import Result, Status
from adaptive_lp.solver import Solver, solve

Mask = NDArray[np.bool_]

# An entry of Aᵀy below this share of the terms that it sums has cancelled.
CANCELLED = 1e-9


@dataclass(frozen=True, eq=False)
class Conflict:
    """Rows and column bounds that cannot hold together. It is empty, and false, if there are none.

    Attributes:
        rows, cols: the members' indices. A column stands for its two bounds together.
        row_sides, col_sides: the bound at fault in each: "lower", "upper", or "both" if they cross.
        irreducible: whether it is proven that the rest can hold without any one member. Only a
            limit or a numerical error leaves that open.
    """

    rows: Ints
    cols: Ints
    row_sides: list[str]
    col_sides: list[str]
    irreducible: bool = True

    def __len__(self) -> int:
        return len(self.rows) + len(self.cols)


def find_conflict(problem: Problem, **options: Any) -> Conflict:
    """An irreducible infeasible set of `problem`, or an empty one if it is feasible.

    The options are those of `solve`, with `time_limit` for the whole search. `RuntimeError` is
    raised if a limit or a numerical error leaves it unknown whether the problem is feasible.
    """
    search = Search(problem, options)
    result = stop_on_interrupt(solve(problem.replace(c=0.0), **options))
    if result.farkas is not None:
        return search.reduce(result.farkas)
    if result.x is None:
        raise RuntimeError(f"feasibility is undecided: {result.status}. {result.message}".strip())
    return Conflict(np.zeros(0, np.int32), np.zeros(0, np.int32), [], [])


def stop_on_interrupt(result: Result) -> Result:
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    return result


class Search:
    """The filter. Members are numbered rows first, then columns. The time limit runs from now."""

    def __init__(self, problem: Problem, options: dict[str, Any]) -> None:
        limit = DEFAULT_OPTIONS.replace(**options).time_limit
        self.deadline = time.perf_counter() + (np.inf if limit is None else limit)
        self.options = {**options, "log": False}
        self.problem = problem
        self.height = problem.shape[0]
        self.lower = np.r_[problem.row_lower, problem.col_lower]
        self.upper = np.r_[problem.row_upper, problem.col_upper]
        self.members = np.isfinite(self.lower) | np.isfinite(self.upper)
        self.weights = np.zeros(len(self.lower))

    def reduce(self, farkas: Floats) -> Conflict:
        crossed = (self.lower > self.upper) | (self.lower == np.inf) | (self.upper == -np.inf)
        if crossed.any():
            return self._conflict(np.flatnonzero(crossed)[:1], True)
        self.weights = self._weights(self.problem.matrix, farkas)
        # The first certificate usually leaves a small part of the problem to work on.
        involved = self.members & (self.weights != 0.0)
        self._focus(involved)
        if self._accept_if_infeasible(involved).farkas is None:
            self._focus(self.members)
        needed, undecided = np.zeros_like(self.members), np.zeros_like(self.members)
        while (waiting := self.members & ~needed & ~undecided).any() and self._time_left():
            member = waiting.argmax()
            rest = self.members.copy()
            rest[member] = False
            result = self._accept_if_infeasible(rest)
            if result.farkas is None:
                (undecided if result.x is None else needed)[member] = True
            elif (self.members & (self.weights == 0.0)).any():
                self._accept_if_infeasible(self.members & (self.weights != 0.0))
        return self._conflict(np.flatnonzero(self.members), bool(needed[self.members].all()))

    def _focus(self, members: Mask) -> None:
        """Sets up a solver on the rows among `members` and the columns that they touch."""
        row, col, value = self.problem.matrix.entries()
        kept = members[row]
        rows = np.flatnonzero(members[: self.height])
        cols, new_col = np.unique(col[kept], return_inverse=True)
        new_row = np.searchsorted(rows, row[kept])
        matrix = SparseMatrix.from_entries(new_row, new_col, value[kept], (len(rows), len(cols)))
        self.part = np.r_[rows, self.height + cols]
        self.solver = Solver(Problem(0.0, matrix, "min"), **self.options)

    def _accept_if_infeasible(self, members: Mask) -> Result:
        """Solves with only the bounds of `members`, and adopts them if they cannot hold."""
        lower = np.where(members, self.lower, -np.inf)[self.part]
        upper = np.where(members, self.upper, np.inf)[self.part]
        m = self.solver.problem.shape[0]
        self.solver.update(
            row_lower=lower[:m], row_upper=upper[:m], col_lower=lower[m:], col_upper=upper[m:]
        )
        result = stop_on_interrupt(self.solver.solve(time_limit=self._time_left()))
        if result.status == Status.NUMERICAL_ERROR:
            self.solver.reset()
            result = stop_on_interrupt(self.solver.solve(time_limit=self._time_left()))
        if result.farkas is not None:
            self.members = members
            self.weights = np.zeros(len(members))
            self.weights[self.part] = self._weights(self.solver.problem.matrix, result.farkas)
        return result

    @staticmethod
    def _weights(matrix: SparseMatrix, farkas: Floats) -> Floats:
        """(y, −Aᵀy): positive where the certificate uses a lower bound, negative for an upper."""
        row, col, value = matrix.entries()
        sizes = np.bincount(col, np.abs(value * farkas[row]), matrix.shape[1])
        sums = matrix.transpose_dot(farkas)
        return np.concatenate([farkas, np.where(np.abs(sums) > CANCELLED * sizes, -sums, 0.0)])

    def _time_left(self) -> float:
        return max(self.deadline - time.perf_counter(), 0.0)

    def _conflict(self, members: NDArray[Any], irreducible: bool) -> Conflict:
        weights = self.weights[members]
        sides = np.select([weights > 0.0, weights < 0.0], ["lower", "upper"], "both").tolist()
        rows = members[members < self.height].astype(np.int32)
        cols = (members[len(rows) :] - self.height).astype(np.int32)
        return Conflict(rows, cols, sides[: len(rows)], sides[len(rows) :], irreducible)
