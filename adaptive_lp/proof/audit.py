"""Checks of a plan, of potentials and of certificates on unscaled data.

A sum is trusted only up to ROUNDING times the sum of the sizes of its terms, and a row gets
that allowance only up to a limit.

With z = Ax and Δ = c − Aᵀu, any potentials u give cᵀx = Δᵀx + uᵀz. The least of that within the
bounds is a lower bound, by weak duality. A Farkas vector y proves infeasibility if yᵀ(Ax − z) < 0
for all x and z within their bounds.
"""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.form import Form
from adaptive_lp.core.form_view import FormView
from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import (
    CANCELLED,
    FINE_DUST,
    LARGEST_ALLOWANCE,
    LARGEST_DATUM,
    LAST_PLACES,
    REACH,
    ROUNDING,
    SOLVE_ROUNDING,
)
from adaptive_lp.linalg import exact

CLEAR_SIGN = 1e-6  # of its terms: no rounding gives an estimate this large the wrong sign
SNAP = 1e-8  # the most that a row may move onto its side, beyond its last places


class Audit(FormView):
    """Checks answers against one form. Each check leaves its figures in the attributes it names."""

    def __init__(self, form: Form) -> None:
        FormView.__init__(self, form)
        self.offset = form.offset
        self.size = native.new_floats(self.owner, self.rows)
        self.known_largest_bound = self.known_horizon = -1.0
        self.least_reach = 0.0  # how far a column with no bound is assumed to go, at least

    def crossed_entry(self) -> int:
        """Returns the first entry whose bounds allow no value, or −1."""
        for j in range(self.cols + self.rows):
            low, high = self.lower[j], self.upper[j]
            if low > high or low == native.INF or high == -native.INF:
                return j
        return -1

    def largest_bound(self) -> float:
        """Returns the size of the largest finite bound, or one."""
        if self.known_largest_bound < 0.0:
            largest = 1.0
            for j in range(self.cols + self.rows):
                low, high = abs(self.lower[j]), abs(self.upper[j])
                largest = max(largest, low if low < native.INF else 0.0)
                largest = max(largest, high if high < native.INF else 0.0)
            self.known_largest_bound = largest
        return self.known_largest_bound

    def horizon(self) -> float:
        """Returns how far a column with no bound is assumed to go."""
        if self.known_horizon < 0.0:
            largest = 1.0
            for j in range(self.cols + self.rows):
                low, high = self.lower[j], self.upper[j]
                largest = max(largest, abs(low) if low > -LARGEST_DATUM else 0.0)
                largest = max(largest, abs(high) if high < LARGEST_DATUM else 0.0)
            for p in range(self.start[self.cols]):
                largest = max(largest, min(abs(self.value[p]), LARGEST_DATUM))
            self.known_horizon = REACH * largest
        return self.known_horizon

    def clipped(self, point: Floats) -> Floats:
        """Returns a copy of the point, moved within the columns' bounds."""
        owner: list[Any] = []
        result = native.float_array(self.cols)
        x, inside = native.floats(owner, point), native.floats(owner, result)
        for j in range(self.cols):
            inside[j] = min(max(x[j], self.lower[j]), self.upper[j])
        return result

    def multiply(self, x: native.Floats, z: native.Floats) -> None:
        """Adds Ax to z, and sets `size` to |A||x|."""
        start, index, value, size = self.start, self.index, self.value, self.size
        for i in range(self.rows):
            size[i] = 0.0
        for j in range(self.cols):
            if x[j] != 0.0:
                for p in range(start[j], start[j + 1]):
                    z[index[p]] += value[p] * x[j]
                    size[index[p]] += abs(value[p] * x[j])

    def check_plan(self, point: Floats) -> float:
        """Returns the worst breach of a bound, over max(1, |bound|).

        Sets `activity`, `objective`, `bare_breach`, which is that of the rows with no allowance,
        and `possible_miss`, which no bound is missed by more than in absolute terms.
        """
        owner: list[Any] = []
        self.activity = native.zero_float_array(self.rows)
        x, z = native.floats(owner, point), native.floats(owner, self.activity)
        self.multiply(x, z)
        worst, objective, lost, self.bare_breach = 0.0, 0.0, 0.0, 0.0
        self.possible_miss = 0.0
        for j in range(self.cols):
            term = self.cost[j] * x[j]
            if term != 0.0:  # a long sum would otherwise lose more than ROUNDING
                lost += exact.sum_error(objective, term)
                objective += term
            if not self.lower[j] <= x[j] <= self.upper[j]:
                bound = self.nearest_bound(j, x[j])
                worst = max(worst, abs(x[j] - bound) / max(1.0, abs(bound)))
                self.possible_miss = max(self.possible_miss, abs(x[j] - bound))
        for i in range(self.rows):
            if not abs(z[i]) < native.INF:
                return native.INF
            side = self.nearest_bound(self.cols + i, z[i])
            beyond = max(self.lower[self.cols + i] - z[i], z[i] - self.upper[self.cols + i])
            self.possible_miss = max(self.possible_miss, beyond + ROUNDING * self.size[i])
            if z[i] == side:
                continue
            miss = abs(z[i] - side)
            if not self.lower[self.cols + i] <= z[i] <= self.upper[self.cols + i]:
                scale = max(1.0, abs(side))
                self.bare_breach = max(self.bare_breach, miss / scale)
                worst = max(worst, (miss - self.allowance(self.size[i], side)) / scale)
            if miss <= self.unnoticed(i) and miss <= self.allowance(self.size[i], side):
                z[i] = side
        self.objective = objective + lost + self.offset
        return worst if abs(objective) < native.INF else native.INF

    def largest_miss(self, point: Floats, tolerance: float) -> float:
        """Returns the worst miss of a bound beyond its terms' rounding. Call `check_plan` first.

        If that is over the tolerance it is exact, and `worst_entry` misses by `worst_miss` in all.
        """
        if self.possible_miss <= tolerance:
            return self.possible_miss
        owner: list[Any] = []
        activity, errors = self.exact_activity(point)
        x, z = native.floats(owner, point), native.floats(owner, activity)
        error, largest = native.floats(owner, errors), 0.0
        for e in range(self.cols + self.rows):
            if e < self.cols:
                miss, size = max(self.lower[e] - x[e], x[e] - self.upper[e]), abs(x[e])
            else:
                i = e - self.cols
                miss = max(self.lower[e] - z[i] - error[i], z[i] - self.upper[e] + error[i])
                size = self.size[i]
            if miss - LAST_PLACES * size > largest:
                largest, self.worst_entry, self.worst_miss = miss - LAST_PLACES * size, e, miss
        return largest

    def exact_activity(self, point: Floats) -> tuple[Floats, Floats]:
        """Returns Ax and its rounding error, which together have twice the precision."""
        owner: list[Any] = []
        activity, errors = native.zero_float_array(self.rows), native.zero_float_array(self.rows)
        x, z = native.floats(owner, point), native.floats(owner, activity)
        error = native.floats(owner, errors)
        for j in range(self.cols):
            if x[j] != 0.0:
                for p in range(self.start[j], self.start[j + 1]):
                    i, term = self.index[p], self.value[p] * x[j]
                    error[i] += exact.product_error(self.value[p], x[j])
                    error[i] += exact.sum_error(z[i], term)
                    z[i] += term
        return activity, errors

    def roundings(self, point: Floats) -> Floats:
        """Returns by how much each row may miss at this point and still hold to rounding."""
        owner: list[Any] = []
        result = native.zero_float_array(self.rows)
        z = native.floats(owner, result)
        self.multiply(native.floats(owner, point), z)
        for i in range(self.rows):
            side = self.nearest_bound(self.cols + i, z[i])
            z[i] = min(LAST_PLACES * self.size[i], self.allowance(self.size[i], side))
        return result

    def unnoticed(self, i: int) -> float:
        """Returns the largest change to row i that solving for its terms may have left anyway."""
        size = native.number(self.size[i])
        return min(ROUNDING * size, SNAP + 0.5 * LAST_PLACES * size)

    def nearest_bound(self, j: int, value: float) -> float:
        is_lower = native.one_if(value - self.lower[j] <= self.upper[j] - value)
        return native.number(self.lower[j] if is_lower else self.upper[j])

    def allowance(self, size: float, side: float) -> float:
        """Returns what rounding may excuse in a row whose terms have this size in all.

        A balance, whose side is zero, has no scale but that of the problem's other bounds. So it
        keeps the last places of terms that are not far beyond those.
        """
        limit = LARGEST_ALLOWANCE * max(1.0, abs(side))
        if LAST_PLACES * size > limit and abs(side) < LARGEST_ALLOWANCE:
            limit = max(limit, LAST_PLACES * min(size, REACH * self.largest_bound()))
        return min(ROUNDING * size, limit)

    def allowances(self, point: Floats, sides: Floats) -> Floats:
        """Returns the `allowance` of each row at this point, for the given sides."""
        owner: list[Any] = []
        result = native.zero_float_array(self.rows)
        allowed, side = native.floats(owner, result), native.floats(owner, sides)
        self.multiply(native.floats(owner, point), allowed)
        for i in range(self.rows):
            allowed[i] = self.allowance(self.size[i], side[i])
        return result

    def check_potentials(self, potentials: Floats, point: Floats, activity: Floats) -> float:
        """Returns the largest estimate that points at an infinite bound, over max(1, |cost|).

        Sets `estimates`, and `bound`: the least value of Δᵀx + uᵀz, with those entries and the ones
        whose estimate is rounding noise left at the given point. Sets `doubt` to what the bound
        could lose by their moving, and `rests_on_zeros` if any points at an infinite bound. Sets
        `risk` to the same loss if they go as far as the horizon, plus what the rounding of the
        rows is worth.
        """
        owner: list[Any] = []
        self.estimates = native.float_array(self.cols)
        u, estimate = native.floats(owner, potentials), native.floats(owner, self.estimates)
        x, z = native.floats(owner, point), native.floats(owner, activity)
        start, index, value = self.start, self.index, self.value
        self.bound, self.bound_noise, self.worst_sign = 0.0, 0.0, 0.0
        self.doubt, self.endless_estimates, self.rests_on_zeros = 0.0, 0.0, False
        self.risk, largest, of_rows = 0.0, 1.0, 0.0
        for j in range(self.cols):
            total, size = self.cost[j], abs(self.cost[j])
            for p in range(start[j], start[j + 1]):
                total -= value[p] * u[index[p]]
                size += abs(value[p] * u[index[p]])
            estimate[j] = 0.0 if abs(total) <= ROUNDING * size else total
            self.add_term(j, total, x[j], ROUNDING * size, max(1.0, abs(self.cost[j])))
            extent = abs(x[j])
            if abs(total) > CLEAR_SIGN * size:  # so the term is taken at a bound, however far x is
                extent = min(extent, abs(self.lower[j] if total > 0.0 else self.upper[j]))
            self.bound_noise += ROUNDING * size * extent
            largest = max(largest, abs(x[j]))
        for i in range(self.rows):
            self.add_term(self.cols + i, u[i], z[i], 0.0, 1.0)
            of_rows += ROUNDING * abs(u[i] * z[i])
        self.bound_noise = max(self.bound_noise, of_rows)
        self.bound += self.offset
        self.doubt += max(REACH * largest, self.least_reach) * self.endless_estimates
        self.risk += LAST_PLACES / ROUNDING * self.bound_noise
        if self.endless_estimates > 0.0:
            self.risk += max(REACH * largest, self.horizon()) * self.endless_estimates
        return self.worst_sign if abs(self.bound) < native.INF else native.INF

    def add_term(self, j: int, estimate: float, resting: float, noise: float, scale: float) -> None:
        """Adds entry j's term to the dual bound, and accounts for any doubt about its estimate."""
        if estimate == 0.0:
            return
        end = self.lower[j] if estimate > 0.0 else self.upper[j]
        if abs(end) == native.INF:
            self.rests_on_zeros = True
        if abs(estimate) <= noise:
            self.doubt += abs(estimate) * min(abs(resting), abs(end - resting))
            # A column between its bounds is in the support, where the true estimate is zero.
            is_held = resting == 0.0 or resting == self.lower[j] or resting == self.upper[j]
            if is_held and abs(estimate) > LAST_PLACES / ROUNDING * noise:
                self.risk += abs(estimate) * min(abs(end - resting), self.horizon())
            end = resting
        elif abs(end) == native.INF:
            self.worst_sign = max(self.worst_sign, (abs(estimate) - noise) / scale)
            self.endless_estimates += abs(estimate) / self.unit_of(j)
            self.doubt += REACH * abs(estimate * resting)
            end = resting
        self.bound += estimate * end

    def unit_of(self, j: int) -> float:
        """Returns a column's largest entry if that is small, and otherwise one.

        A column of small entries must go further to matter.
        """
        largest = 0.0
        if j < self.cols:
            for p in range(self.start[j], self.start[j + 1]):
                largest = max(largest, abs(self.value[p]))
        return largest if FINE_DUST < largest < 1.0 else 1.0

    def proves_infeasible(self, farkas: Floats) -> bool:
        """Returns whether yᵀ(Ax − z) is negative for all x and z within bounds.

        Sets `margin` to how far it stays below zero. Passing the bounds by a tolerance t could make
        up `t · leeway` of that, the allowance of the rows `margin_noise`, and the columns whose
        sums counted as zero `risk`.
        """
        owner: list[Any] = []
        y = native.floats(owner, farkas)
        largest, terms, error = 0.0, 0.0, 0.0
        self.leeway = self.risk = 0.0
        for j in range(self.cols + self.rows):
            total, size = 0.0, 0.0
            if j >= self.cols:
                total = -y[j - self.cols]
            else:
                for p in range(self.start[j], self.start[j + 1]):
                    total += self.value[p] * y[self.index[p]]
                    size += abs(self.value[p] * y[self.index[p]])
            end = self.upper[j] if total > 0.0 else self.lower[j]
            if abs(total) <= (CANCELLED if abs(end) == native.INF else ROUNDING) * size:
                if abs(total) > SOLVE_ROUNDING * size:
                    self.risk += abs(total) * min(abs(end), self.horizon())
                end = min(max(0.0, self.lower[j]), self.upper[j])
            largest += total * end
            terms += (abs(total) + size) * abs(end)
            share = 0.1 * ROUNDING if total != 0.0 else 0.25 * LAST_PLACES
            error += share * (abs(total) + size) * abs(end)
            if j >= self.cols or self.lower[j] < self.upper[j]:
                self.leeway += abs(total) * max(1.0, abs(end))
        self.margin, self.margin_noise = -largest, ROUNDING * terms
        return largest < -error

    def proves_unbounded(self, direction: Floats) -> bool:
        """Returns whether the cost falls along a direction that meets no bound.

        Sets `risk` to how fast it nears the sides that it was taken to run along.
        """
        owner: list[Any] = []
        ray, move = native.floats(owner, direction), native.zero_floats(owner, self.rows)
        self.multiply(ray, move)
        change, terms, self.risk = 0.0, 0.0, 0.0
        for j in range(self.cols):
            change += self.cost[j] * ray[j]
            terms += abs(self.cost[j] * ray[j])
            if ray[j] != 0.0 and abs(self.upper[j] if ray[j] > 0.0 else self.lower[j]) < native.INF:
                return False
        for i in range(self.rows):
            end = self.upper[self.cols + i] if move[i] > 0.0 else self.lower[self.cols + i]
            if abs(end) < native.INF and not abs(move[i]) <= CANCELLED * self.size[i]:
                return False
            if abs(end) < native.INF and abs(move[i]) > SOLVE_ROUNDING * self.size[i]:
                self.risk += abs(move[i])
        return change < -CANCELLED * terms
