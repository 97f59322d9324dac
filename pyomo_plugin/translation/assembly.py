"""Turns `Rows` into the arrays of the interval form, with the variables as they stand now."""

from typing import Any

import numpy as np
from pyomo.core.base.var import VarData

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats
from pyomo_plugin.translation.evaluator import state_of
from pyomo_plugin.translation.rows import Rows
from pyomo_plugin.translation.variables import BoundReader

UNUSED = 0
USED = 1


class Assembly:
    """Each variable in use is a column, unless it is fixed: then its terms join the constants.

    Attributes:
        variables, fixed: the columns' variables, and the fixed ones.
        column_of: for a slot in use, its column; or −1 − k for `fixed[k]`.
        starts, indices, values: the matrix, by rows.
        row_offsets: the constant in each constraint's body, which its sides have lost.
    """

    def __init__(self, rows: Rows, table: list[Any], relax_integrality: bool) -> None:
        self.rows = rows
        self.variables: list[Any] = []
        self.fixed: list[Any] = []
        self.owner: list[Any] = []
        self.column_of = native.ints(self.owner, np.zeros(len(table), np.int32))
        self.fixed_values = native.floats(self.owner, np.empty(len(table)))
        self._choose_columns(table, relax_integrality)
        self._fill_rows()

    def _choose_columns(self, table: list[Any], relax_integrality: bool) -> int:
        for p in range(self.rows.size):
            self.column_of[self.rows.slots[p]] = USED
        col_lower, col_upper = np.empty(len(table)), np.empty(len(table))
        lower, upper = native.floats(self.owner, col_lower), native.floats(self.owner, col_upper)
        bounds = BoundReader(relax_integrality)
        count = 0
        for slot in range(len(table)):
            if self.column_of[slot] == UNUSED:
                continue
            variable = table[slot]
            if variable._fixed if type(variable) is VarData else variable.fixed:
                self.column_of[slot] = -1 - len(self.fixed)
                self.fixed_values[slot] = state_of(variable)
                self.fixed.append(variable)
            else:
                bounds.read(variable)
                lower[count] = bounds.lower
                upper[count] = bounds.upper
                self.column_of[slot] = count
                self.variables.append(variable)
                count += 1
        self.col_lower, self.col_upper = col_lower[:count], col_upper[:count]
        return 0

    def _fill_rows(self) -> int:
        rows = self.rows
        count = len(rows.components) - 1
        self.c = np.zeros(len(self.variables))
        self.row_lower, self.row_upper = np.empty(count), np.empty(count)
        self.row_offsets = np.empty(count)
        self.starts = np.zeros(count + 1, np.int32)
        indices = np.empty(rows.size - rows.starts[1], np.int32)
        values = np.empty(rows.size - rows.starts[1])
        cost = native.floats(self.owner, self.c)
        lower = native.floats(self.owner, self.row_lower)
        upper = native.floats(self.owner, self.row_upper)
        offsets = native.floats(self.owner, self.row_offsets)
        start = native.ints(self.owner, self.starts)
        index, value = native.ints(self.owner, indices), native.floats(self.owner, values)
        size = 0
        for row in range(count + 1):
            constant = float(rows.constant[row])
            for p in range(rows.starts[row], rows.starts[row + 1]):
                slot = rows.slots[p]
                if rows.coefficients[p] == 0.0:
                    continue
                if self.column_of[slot] < 0:
                    constant += float(rows.coefficients[p]) * float(self.fixed_values[slot])
                elif row == 0:
                    cost[self.column_of[slot]] = rows.coefficients[p]
                else:
                    index[size] = self.column_of[slot]
                    value[size] = rows.coefficients[p]
                    size += 1
            start[row] = size
            if row == 0:
                self.offset = constant
            else:
                offsets[row - 1] = constant
                lower[row - 1] = _shifted(float(rows.lower[row]), constant)
                upper[row - 1] = _shifted(float(rows.upper[row]), constant)
        self.indices, self.values = indices[:size], values[:size]
        return 0

    def fixed_estimates(self, potentials: Floats) -> Floats:
        """Δ = c − Aᵀu for the fixed variables."""
        rows = self.rows
        owner: list[Any] = []
        estimates = np.zeros(len(self.fixed))
        estimate, potential = native.floats(owner, estimates), native.floats(owner, potentials)
        for row in range(len(rows.components)):
            weight = -potential[row - 1] if row else 1.0
            for p in range(rows.starts[row], rows.starts[row + 1]):
                column = self.column_of[rows.slots[p]]
                if column < 0:
                    estimate[-1 - column] += weight * rows.coefficients[p]
        return estimates


def _shifted(side: float, constant: float) -> float:
    """A side with the body's constant moved across. An absent side stays absent."""
    return side - constant if -native.INF < side < native.INF else side
