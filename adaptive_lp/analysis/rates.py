"""The ratio tests of ranging, over all rates T[k, q] at once.

Entries are the columns and then the rows, so the constraints are [A −I]v = 0. The support's columns
and the rows outside it *follow*: they make the square matrix B. All other entries are *held*.
Moving a held entry q by one moves a follower k by T[k, q], where T[:, q] = −B⁻¹[A −I]e_q. Raising
the cost of k by one raises the dual of q by the same T[k, q].
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.errors import InputError
from adaptive_lp.linalg.factors import Factors
from adaptive_lp.linalg.scaling import find_factors
from adaptive_lp.linalg.vector import Vector
from adaptive_lp.matrix import SparseMatrix

# For each entry, how far something may fall and how far it may rise.
Room = tuple[Floats, Floats]

NOISE = 1e-11  # a scaled rate below this share of its column's largest is rounding error


class Rates:
    """`room` is for the cost of each follower, and for the value of each held entry."""

    def __init__(self, matrix: SparseMatrix, followers: Ints, values: Room, duals: Room) -> None:
        self.owner: list[Any] = []
        self.value_fall = native.floats(self.owner, values[0])
        self.value_rise = native.floats(self.owner, values[1])
        self.dual_fall = native.floats(self.owner, duals[0])
        self.dual_rise = native.floats(self.owner, duals[1])
        self.room = (np.full(sum(matrix.shape), np.inf), np.full(sum(matrix.shape), np.inf))
        self.fall = native.floats(self.owner, self.room[0])
        self.rise = native.floats(self.owner, self.room[1])
        self._factorise(matrix, followers)
        self.column = Vector(self.factors.capacity)

    def test_columns(self, held: list[int]) -> None:
        """Narrows `room` by the rates of these held entries."""
        for q in held:
            self.factors.load_column(self.column, q)
            self.factors.solve(self.column, False)
            self._test_column(q)

    def _test_column(self, q: int) -> None:
        index, value = self.column.index, self.column.value
        largest = 0.0
        for p in range(self.column.count):
            largest = max(largest, abs(value[index[p]]))
        for p in range(self.column.count):
            slot = index[p]
            if abs(value[slot]) <= NOISE * largest:
                continue
            k = self.factors.column_at[slot]
            per_rate = abs(self.unit[q] / (value[slot] * self.unit[k]))
            if value[slot] < 0.0:  # T[k, q] > 0
                self.rise[q] = min(self.rise[q], self.value_rise[k] * per_rate)
                self.fall[q] = min(self.fall[q], self.value_fall[k] * per_rate)
                self.rise[k] = min(self.rise[k], self.dual_rise[q] * per_rate)
                self.fall[k] = min(self.fall[k], self.dual_fall[q] * per_rate)
            else:
                self.rise[q] = min(self.rise[q], self.value_fall[k] * per_rate)
                self.fall[q] = min(self.fall[q], self.value_rise[k] * per_rate)
                self.rise[k] = min(self.rise[k], self.dual_fall[q] * per_rate)
                self.fall[k] = min(self.fall[k], self.dual_rise[q] * per_rate)

    def _factorise(self, matrix: SparseMatrix, followers: Ints) -> None:
        """Scaled, so that noise shows by its size. `unit` turns scaled values into true ones."""
        rows, cols = matrix.shape
        if len(followers) != rows:
            raise InputError("the result's support must have as many rows as columns")
        row_factors, col_factors = np.ones(rows), np.ones(cols)
        find_factors(matrix.starts, matrix.indices, matrix.values, row_factors, col_factors)
        self.unit = native.floats(self.owner, np.concatenate((col_factors, 1.0 / row_factors)))
        row, col, value = matrix.entries()
        units = np.arange(rows, dtype=np.int32)
        self.factors = Factors(
            rows,
            np.concatenate((matrix.starts, matrix.nnz + 1 + units)),
            np.concatenate((row, units)),
            np.concatenate((value * row_factors[row] * col_factors[col], np.full(rows, -1.0))),
        )
        for k in range(rows):
            self.factors.order.member[k] = followers[k]
        self.factors.order.members = rows
        while not self.factors.factorise():
            self.factors.grow()
        if self.factors.order.pivots < rows:
            raise InputError("the result's support is singular in this problem")
