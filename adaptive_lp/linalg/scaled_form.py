"""The scaled problem: minimise costᵀv with [A −I] v = 0 and lower ≤ v ≤ upper

An entry's value in the caller's units is v · unit · value_scale, and its estimate is
Δ / unit · cost_scale.
"""

from typing import Any

from adaptive_lp.core import native, scans
from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import DUST, FAR
from adaptive_lp.linalg import scaling

LARGE_BOUND = 1024.0
ORDINARY = 1e-3


class ScaledForm:
    """A scaled copy of a `Form`, with one more column for each row's activity."""

    def __init__(self, form: Form, is_scaled: bool) -> None:
        self.owner: list[Any] = []
        self.rows, self.cols = form.rows, form.cols
        self.entries = self.rows + self.cols
        self.is_scaled = is_scaled
        nonzeros = len(form.values)
        self.starts = native.int_array(self.entries + 1)
        self.indices = native.int_array(nonzeros + self.rows)
        self.values = native.float_array(nonzeros + self.rows)
        self.start = native.ints(self.owner, self.starts)
        self.index = native.ints(self.owner, self.indices)
        self.value = native.floats(self.owner, self.values)
        self.units = native.float_array(self.entries)
        self.unit = native.floats(self.owner, self.units)
        self.cost = native.zero_floats(self.owner, self.entries)
        self.lower = native.new_floats(self.owner, self.entries)
        self.upper = native.new_floats(self.owner, self.entries)
        self.keeps_value_scale = False  # for bounds that will change only slightly
        self.load_matrix(form)
        self.load_costs(form.cost)
        self.load_bounds(form.lower, form.upper)
        self.drop_far_bounds()

    def load_matrix(self, form: Form) -> None:
        owner: list[Any] = []
        start, index = native.ints(owner, form.starts), native.ints(owner, form.indices)
        value = native.floats(owner, form.values)
        row_factors, col_factors = scans.filled(self.rows, 1.0), scans.filled(self.cols, 1.0)
        if self.is_scaled:
            scaling.find_factors(form.starts, form.indices, form.values, row_factors, col_factors)
        row, col = native.floats(owner, row_factors), native.floats(owner, col_factors)
        for j in range(self.cols):
            self.start[j] = start[j]
            self.unit[j] = col[j]
            for p in range(start[j], start[j + 1]):
                self.index[p] = index[p]
                self.value[p] = value[p] * row[index[p]] * col[j]
        nonzeros = start[self.cols]
        for i in range(self.rows):
            self.start[self.cols + i] = nonzeros + i
            self.unit[self.cols + i] = 1.0 / row[i]
            self.index[nonzeros + i] = i
            self.value[nonzeros + i] = -1.0
        self.start[self.entries] = nonzeros + self.rows

    def load_costs(self, costs: Floats) -> None:
        """Scales the costs so that their geometric mean is near one."""
        owner: list[Any] = []
        cost = native.floats(owner, costs)
        exponents, count = 0.0, 0.0
        for j in range(self.cols):
            self.cost[j] = cost[j] * self.unit[j]
            if cost[j] != 0.0:
                exponents += native.exponent(self.cost[j])
                count += 1.0
        self.cost_scale = 1.0
        if self.is_scaled and count > 0.0:
            self.cost_scale = scaling.nearest_power_of_two(native.exp2(exponents / count))
            for j in range(self.cols):
                self.cost[j] /= self.cost_scale

    def load_bounds(self, lowers: Floats, uppers: Floats) -> None:
        """Copies and scales the bounds.

        They are scaled up if most are small, but down only if all are large, since a large one may
        just stand for no bound.
        """
        owner: list[Any] = []
        lower, upper = native.floats(owner, lowers), native.floats(owner, uppers)
        exponents, count, least = 0.0, 0.0, native.INF
        self.lacks_far_bounds = False
        for j in range(self.entries):
            self.lower[j] = lower[j] / self.unit[j]
            self.upper[j] = upper[j] / self.unit[j]
        # Beside bounds of ordinary size, one as small as dust stands for zero.
        speck = 0.0
        for j in range(self.entries):
            if ORDINARY < abs(lower[j]) < native.INF or ORDINARY < abs(upper[j]) < native.INF:
                speck = DUST
                break
        for j in range(self.entries):
            low, high = abs(self.lower[j]), abs(self.upper[j])
            size = max(low if low < native.INF else 0.0, high if high < native.INF else 0.0)
            if size > 0.0 and size * self.unit[j] > speck:
                exponents += native.exponent(size)
                count += 1.0
                least = min(least, low if low > 0.0 else size, high if high > 0.0 else size)
        if not self.keeps_value_scale:
            typical = 1.0
            if self.is_scaled and count > 0.0:
                typical = min(native.exp2(exponents / count), max(1.0, least / LARGE_BOUND))
            self.value_scale = scaling.nearest_power_of_two(typical)
        if self.value_scale != 1.0:
            for j in range(self.entries):
                self.lower[j] /= self.value_scale
                self.upper[j] /= self.value_scale

    def drop_far_bounds(self) -> None:
        """Makes huge bounds infinite, as they are mostly meant. `load_bounds` restores them."""
        for j in range(self.entries):
            low, high = self.lower[j], self.upper[j]
            if -native.INF < low < -FAR < high:
                self.lower[j] = -native.INF
                self.lacks_far_bounds = True
            if low < FAR < high < native.INF:
                self.upper[j] = native.INF
                self.lacks_far_bounds = True

    def unscaled_columns(self, value: native.Floats) -> Floats:
        owner: list[Any] = []
        result = native.float_array(self.cols)
        x = native.floats(owner, result)
        for j in range(self.cols):
            x[j] = value[j] * self.unit[j] * self.value_scale + 0.0  # −0 + 0 is 0
        return result

    def unscaled_potentials(self, potential: native.Floats) -> Floats:
        owner: list[Any] = []
        result = native.float_array(self.rows)
        u = native.floats(owner, result)
        for i in range(self.rows):
            u[i] = potential[i] / self.unit[self.cols + i] * self.cost_scale + 0.0
        return result
