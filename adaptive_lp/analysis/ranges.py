"""Ranging: how far one cost or one bound can move while the support stays optimal.

With B = A[I, J]:

- Adding δ to a support column's cost c_j adds δ·w to u[I], where w = B⁻ᵀe_j, and −δ·A[I,:]ᵀw to Δ.
  The plan stays optimal while every u_i and Δ_k points at the bound on which it stands.
- Adding δ to a support row's active bound adds δ·w to x[J], where w = B⁻¹e_i, and δ·A[:,J]w to z.
  The potentials stay optimal while x and z keep their bounds.

Both are one ratio test on a column of B⁻¹ or B⁻ᵀ and on its product with the rest of A.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from adaptive_lp._native import Floats, Ints
from adaptive_lp.errors import InputError
from adaptive_lp.problem import Problem
from adaptive_lp.result import Result, Status

if TYPE_CHECKING:
    from scipy.sparse import csc_array

Mask = NDArray[np.bool_]
# How far each entry may fall and rise.
Room = tuple[Floats, Floats]

ON_BOUND = 1e-7
# A computed number below this share of those it came from is taken for rounding error.
NOISE = 1e-11
BLOCK_ENTRIES = 2**21


@dataclass(frozen=True, eq=False)
class Ranging:
    """Ranges for one change at a time, with all other data held.

    Attributes:
        cost_lower, cost_upper: for each column, the costs at which the plan stays optimal.
        bound_lower, bound_upper: for each row, the values of its active bound at which its
            potential holds. An equality's two bounds move together. For a row with no active bound,
            the range is that of its nearer bound.
    """

    cost_lower: Floats
    cost_upper: Floats
    bound_lower: Floats
    bound_upper: Floats


@dataclass(frozen=True, eq=False)
class Standing:
    """Where the columns, or the rows, stand at an optimum.

    `duals` are Δ or u with the signs of a minimum: positive at a lower bound. `faces_upper` tells
    the active bound, or else the nearer one.
    """

    values: Floats
    duals: Floats
    lower: Floats
    upper: Floats
    at_lower: Mask
    at_upper: Mask
    faces_upper: Mask

    @classmethod
    def of(
        cls, values: Floats, duals: Floats, lower: Floats, upper: Floats, rounding: Floats | float
    ) -> "Standing":
        tolerance = ON_BOUND * np.maximum(1.0, np.abs(values)) + rounding
        near_lower, near_upper = values - lower <= tolerance, upper - values <= tolerance
        by_sign = near_lower & near_upper & (duals != 0.0)
        faces_upper = np.where(by_sign, duals < 0.0, upper - values < values - lower)
        fixed = lower == upper
        at_lower, at_upper = fixed | near_lower & ~faces_upper, fixed | near_upper & faces_upper
        return cls(values, duals, lower, upper, at_lower, at_upper, faces_upper)

    def value_room(self) -> Room:
        return np.maximum(self.values - self.lower, 0.0), np.maximum(self.upper - self.values, 0.0)

    def dual_room(self) -> Room:
        """A dual may be negative only at an upper bound, and positive only at a lower one."""
        return (
            np.where(self.at_upper, np.inf, np.maximum(self.duals, 0.0) * self.at_lower),
            np.where(self.at_lower, np.inf, np.maximum(-self.duals, 0.0) * self.at_upper),
        )


def standings(problem: Problem, result: Result) -> tuple[Standing, Standing]:
    """Of the rows and of the columns. Refuses a result that is not this problem's optimum."""
    x, z, u, estimates = result.x, result.activity, result.potentials, result.estimates
    if result.status != Status.OPTIMAL or x is None or z is None or u is None or estimates is None:
        advice = "; solve with epsilon=0" if result.status == Status.EPSILON_OPTIMAL else ""
        raise InputError(f"ranges need an optimal result, but this one is {result.status}{advice}")
    if (len(z), len(x)) != problem.shape:
        raise InputError(f"the result has shape {len(z), len(x)}, but the problem {problem.shape}")
    sizes = abs(problem.A)
    row_sizes = sizes @ np.abs(x)
    errors = np.r_[
        problem.matrix.dot(x) - z, problem.c - problem.matrix.transpose_dot(u) - estimates
    ]
    if (
        np.abs(errors) > 1e-6 * (1.0 + np.r_[row_sizes, sizes.T @ np.abs(u) + abs(problem.c)])
    ).any():
        raise InputError("the result belongs to another problem: its A or c differs")
    sign = 1.0 if problem.sense == "min" else -1.0
    return (
        Standing.of(z, sign * u, problem.row_lower, problem.row_upper, NOISE * row_sizes),
        Standing.of(x, sign * estimates, problem.col_lower, problem.col_upper, 0.0),
    )


def ranging(problem: Problem, result: Result) -> Ranging:
    """The ranges of costs and of row bounds over which the support of `result` stays optimal."""
    rows, cols = standings(problem, result)
    in_rows, in_cols = result.support.rows, result.support.cols
    cost_fall, cost_rise = cols.dual_room()
    bound_lower = np.where(rows.faces_upper, rows.values, -np.inf)
    bound_upper = np.where(rows.faces_upper, np.inf, rows.values)
    equal = rows.lower == rows.upper
    active = np.where(rows.faces_upper, rows.upper, rows.lower)
    bound_lower[equal] = bound_upper[equal] = active[equal]
    bound_upper[np.isinf(active)] = np.inf
    if len(in_rows):
        out_rows = np.setdiff1d(np.arange(problem.shape[0]), in_rows)
        out_cols = np.setdiff1d(np.arange(problem.shape[1]), in_cols)
        inverse = _Inverse(problem.A[:, in_cols][in_rows, :])
        cost_fall[in_cols], cost_rise[in_cols] = inverse.longest_steps(
            -problem.A[:, out_cols][in_rows, :].T.tocsc(),
            _joined(rows.dual_room(), in_rows, cols.dual_room(), out_cols),
            transposed=True,
        )
        fall, rise = inverse.longest_steps(
            problem.A[:, in_cols][out_rows, :],
            _joined(cols.value_room(), in_cols, rows.value_room(), out_rows),
            transposed=False,
        )
        tight = (rows.at_lower | rows.at_upper)[in_rows]
        moved = in_rows[tight]
        bound_lower[moved] = active[moved] - fall[tight]
        bound_upper[moved] = active[moved] + rise[tight]
    # A bound cannot pass the row's other bound, and every range holds the present value.
    bound_lower = np.where(
        rows.faces_upper & ~equal, np.maximum(bound_lower, rows.lower), bound_lower
    )
    bound_upper = np.where(
        rows.faces_upper | equal, bound_upper, np.minimum(bound_upper, rows.upper)
    )
    if problem.sense == "max":
        cost_fall, cost_rise = cost_rise, cost_fall
    return Ranging(
        problem.c - cost_fall,
        problem.c + cost_rise,
        np.minimum(bound_lower, active),
        np.maximum(bound_upper, active),
    )


def _joined(first: Room, first_part: Ints, second: Room, second_part: NDArray[Any]) -> Room:
    fall, rise = (np.r_[a[first_part], b[second_part]] for a, b in zip(first, second, strict=True))
    return fall, rise


class _Inverse:
    """B⁻¹, by a sparse LU of B scaled on both sides, so that noise can be told by its size."""

    def __init__(self, square: "csc_array[np.float64]") -> None:
        import scipy.sparse
        import scipy.sparse.linalg

        self.size = square.shape[0]
        entries = square.tocoo()
        row, col, logs = entries.row, entries.col, np.log2(np.abs(entries.data))
        row_logs = col_logs = np.zeros(self.size)
        for _ in range(10):
            row_logs = -self._means(row, logs + col_logs[col])
            col_logs = -self._means(col, logs + row_logs[row])
        self.row_scale, self.col_scale = np.exp2(row_logs.round()), np.exp2(col_logs.round())
        scaled = entries.data * self.row_scale[row] * self.col_scale[col]
        try:
            self.factors: Any = scipy.sparse.linalg.splu(
                scipy.sparse.csc_array((scaled, (row, col)), shape=square.shape)
            )
        except (RuntimeError, ValueError):
            raise InputError("the result's support is singular in this problem") from None

    def longest_steps(self, rest: "csc_array[np.float64]", room: Room, transposed: bool) -> Room:
        """For each column w of B⁻¹ or B⁻ᵀ, how far δ may fall and rise from zero while
        δ·(w, rest·w) stays within `room`."""
        import scipy.sparse

        fall, rise = np.full(self.size, np.inf), np.full(self.size, np.inf)
        sizes = abs(rest)
        width = max(1, min(256, BLOCK_ENTRIES // (self.size + rest.shape[0])))
        for first in range(0, self.size, width):
            columns = self._columns(np.arange(first, min(first + width, self.size)), transposed)
            product = rest @ columns
            product = product.multiply(abs(product) > NOISE * (sizes @ abs(columns)))
            for part, shift in ((columns, 0), (product, self.size)):
                moves = scipy.sparse.coo_array(part)
                place, owner, rate = moves.row + shift, moves.col + first, moves.data
                below, above = room[0][place], room[1][place]
                np.minimum.at(rise, owner, np.where(rate > 0.0, above, below) / np.abs(rate))
                np.minimum.at(fall, owner, np.where(rate > 0.0, below, above) / np.abs(rate))
        return fall, rise

    def _columns(self, which: NDArray[Any], transposed: bool) -> "csc_array[np.float64]":
        import scipy.sparse

        before, after = self.row_scale, self.col_scale
        if transposed:
            before, after = after, before
        units = np.zeros((self.size, len(which)), order="F")
        units[which, np.arange(len(which))] = before[which]
        solved = self.factors.solve(units, "T" if transposed else "N").T
        sizes = np.abs(solved)
        col, row = np.nonzero(sizes > NOISE * sizes.max(axis=1, keepdims=True))
        return scipy.sparse.csc_array((solved[col, row] * after[row], (row, col)), units.shape)

    def _means(self, lines: NDArray[Any], values: Floats) -> Floats:
        counts = np.maximum(np.bincount(lines, minlength=self.size), 1)
        return np.asarray(np.bincount(lines, values, self.size) / counts)
