"""The proof for a convex quadratic objective f, on unscaled data.

f lies above its tangent at any point x. With z = Ax and the estimates Δ = c + Qx − Aᵀu, every plan
y therefore has f(y) ≥ f(x) + Δᵀ(y − x) + uᵀ(Ay − z). The least of that within the bounds is f(x) −
β, where β is the suboptimality of the LP whose costs are the gradient.
"""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats
from adaptive_lp.core.quadratic_form import QuadraticForm
from adaptive_lp.core.tolerances import CANCELLED, LAST_PLACES, REACH, ROUNDING
from adaptive_lp.linalg import exact
from adaptive_lp.proof.audit import Audit

CANCELLING = 1e4  # terms this many times their sum cost it digits that matter


class TangentAudit:
    """Checks points, potentials and rays. The rows and bounds are left to the `linear` audit."""

    def __init__(self, form: QuadraticForm) -> None:
        self.owner: list[Any] = []
        self.linear = Audit(form.linear)
        self.cols = self.linear.cols
        self.start = native.ints(self.owner, form.hessian[0])
        self.index = native.ints(self.owner, form.hessian[1])
        self.value = native.floats(self.owner, form.hessian[2])
        self.curvature = native.floats(self.owner, form.curvature)
        self.product = native.new_floats(self.owner, self.cols)
        self.size = native.new_floats(self.owner, self.cols)

    def multiply(self, x: native.Floats) -> None:
        """Sets `product` to Qx, and `size` to |Q||x|."""
        index, value, product, size = self.index, self.value, self.product, self.size
        for j in range(self.cols):
            product[j] = size[j] = 0.0
        for j in range(self.cols):
            amount = x[j]
            if amount != 0.0:
                for p in range(self.start[j], self.start[j + 1]):
                    product[index[p]] += value[p] * amount
                    size[index[p]] += abs(value[p] * amount)

    def check_point(self, point: Floats) -> float:
        """Returns what `Audit.check_plan` does, and sets `objective` and its rounding, `noise`."""
        owner: list[Any] = []
        breach, x = self.linear.check_plan(point), native.floats(owner, point)
        self.multiply(x)
        square, terms, sizes = 0.0, abs(self.linear.offset), 0.0
        for j in range(self.cols):
            square += x[j] * self.product[j]
            terms += abs(self.linear.cost[j] * x[j])
            sizes += abs(x[j]) * self.size[j]
        self.objective, self.noise = self.linear.objective + 0.5 * square, ROUNDING * terms
        if terms + sizes > CANCELLING * max(1.0, abs(self.objective)):
            self.objective = self.accurate_objective(x)
        return breach if abs(self.objective) < native.INF else native.INF

    def accurate_objective(self, x: native.Floats) -> float:
        """Adds the objective up in twice the precision, as (x − 10⁶)² needs once it is expanded.

        It makes `product` as accurate.
        """
        total, lost = self.linear.offset, 0.0
        for j in range(self.cols):
            product, rest = 0.0, 0.0
            for p in range(self.start[j], self.start[j + 1]):
                entry, other = self.value[p], x[self.index[p]]
                rest += exact.product_error(entry, other) + exact.sum_error(product, entry * other)
                product += entry * other
            self.product[j] = product + rest
            slope = self.linear.cost[j] + 0.5 * product
            rest = 0.5 * rest + exact.sum_error(self.linear.cost[j], 0.5 * product)
            lost += rest * x[j] + exact.product_error(slope, x[j])
            lost += exact.sum_error(total, slope * x[j])
            total += slope * x[j]
        return total + lost

    def check_potentials(self, potentials: Floats, point: Floats, tolerance: float) -> bool:
        """Returns whether no estimate points at an infinite bound by more than the tolerance.

        It follows `check_point` for the same point. Sets `estimates`, and `gap` to β. Sets
        `excess` to what the point gains by passing its bounds, and `doubt` to what the bound
        could lose by the estimates that count as zero.
        """
        owner: list[Any] = []
        self.estimates = native.float_array(self.cols)
        u, estimate = native.floats(owner, potentials), native.floats(owner, self.estimates)
        x, z = native.floats(owner, point), native.floats(owner, self.linear.activity)
        start, index, value = self.linear.start, self.linear.index, self.linear.value
        self.gap = self.excess = self.doubt = 0.0
        is_proof, largest = True, 1.0
        for j in range(self.cols):
            largest = max(largest, abs(x[j]))
        for j in range(self.cols):
            cost = self.linear.cost[j]
            total, size = cost + self.product[j], abs(cost) + self.size[j]
            for p in range(start[j], start[j + 1]):
                total -= value[p] * u[index[p]]
                size += abs(value[p] * u[index[p]])
            estimate[j] = 0.0 if abs(total) <= ROUNDING * size else total
            if total == 0.0:
                continue
            distance = self.distance(j, total, x[j])
            # However far the column moves, its curvature limits the gain to Δ² / 2d.
            limit = (
                0.5 * total * total / self.curvature[j] if self.curvature[j] > 0.0 else native.INF
            )
            is_small = native.one_if(
                abs(total) <= ROUNDING * size + tolerance * max(1.0, abs(cost))
            )
            if estimate[j] == 0.0:
                self.doubt += min(abs(total) * min(abs(x[j]), abs(distance)), limit)
            elif (
                is_small and limit < abs(total) * distance and limit < abs(total) * REACH * largest
            ):
                self.gap += limit
            elif distance < native.INF:
                self.add_term(abs(total) * distance)
            elif is_small:
                self.doubt += abs(total) * REACH * largest / self.linear.unit_of(j)
            else:
                is_proof = False
        for i in range(self.linear.rows):
            if u[i] != 0.0:
                self.add_term(abs(u[i]) * self.distance(self.cols + i, u[i], z[i]))
        return is_proof and abs(self.gap) + self.doubt < native.INF

    def distance(self, e: int, estimate: float, value: float) -> float:
        """Returns how far an entry is from the bound that its estimate points at."""
        low, high = self.linear.lower[e], self.linear.upper[e]
        return native.number(value - low if estimate > 0.0 else high - value)

    def add_term(self, term: float) -> None:
        self.gap += term
        self.excess += max(-term, 0.0)

    def proves_unbounded(self, direction: Floats) -> bool:
        """Returns whether the direction is a ray of the LP, and also has Qd = 0.

        An error in d enters dᵀQd only squared, so that must be within the last places of Q.
        """
        owner: list[Any] = []
        ray = native.floats(owner, direction)
        self.multiply(ray)
        self.accurate_objective(ray)
        curvature, size = 0.0, 0.0
        for j in range(self.cols):
            curvature += ray[j] * self.product[j]
            size += abs(ray[j]) * self.size[j]
        if curvature > 0.5 * LAST_PLACES * size:
            return False
        for j in range(self.cols):
            is_fixed = native.one_if(self.linear.lower[j] == self.linear.upper[j])
            if abs(self.product[j]) > CANCELLED * self.size[j] and not is_fixed:
                return False
        return self.linear.proves_unbounded(direction)
