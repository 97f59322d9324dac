"""What a solve of a quadratic program has proven so far, on unscaled data."""

import math

from adaptive_lp.core.native import Floats
from adaptive_lp.core.quadratic_form import QuadraticForm
from adaptive_lp.core.tolerances import LARGEST_NOISE
from adaptive_lp.options import Options
from adaptive_lp.proof import snapping
from adaptive_lp.proof.best_known import BestKnown
from adaptive_lp.proof.tangent import TangentAudit


class BestQuadratic(BestKnown):
    """Keeps the best plan and bound of a QP. `form` is its linear part.

    A bound comes from the tangent at a point, which need not be the best plan, or a plan at all.
    """

    def __init__(self, quadratic: QuadraticForm, options: Options) -> None:
        self.quadratic, self.tangent = quadratic, TangentAudit(quadratic)
        BestKnown.__init__(self, quadratic.linear, options, self.tangent.linear)

    def offer_plan(self, point: Floats) -> bool:
        return self._checked_plan(point)[1]

    def offer_potentials(self, potentials: Floats) -> bool:
        """Tries the potentials with the tangent at the best plan."""
        if self.x is None:
            return False
        self.tangent.check_point(self.x)
        return self._offer_bound(self.x, potentials)

    def offer(self, point: Floats, potentials: Floats, may_forgive: bool = False) -> bool:
        """Returns whether the pair is optimal, and then keeps just that. Else it keeps any gain.

        With `may_forgive`, the plan may use the relative tolerance, and gain by using it.
        """
        tangent, tolerance = self.tangent, self.options.optimality_tolerance
        x, is_plan = self._checked_plan(snapping.snapped(self.audit, point))
        if not self._offer_bound(x, potentials) or not is_plan:
            return False
        size = max(1.0, abs(tangent.objective))
        allowed = min(tolerance, 1e-7) * size
        if tangent.gap + tangent.excess > allowed:
            return False
        is_clean = self.was_offer_strict and tangent.excess <= LARGEST_NOISE * size
        if not is_clean and not may_forgive:
            return False
        self.x, self.activity, self.objective = x, self.audit.activity, tangent.objective
        self.potentials, self.estimates = potentials, tangent.estimates
        self.bound, self.is_strict = tangent.objective - tangent.gap, self.was_offer_strict
        return True

    def is_close_enough(self) -> bool:
        """Returns whether the gap is within ε, by potentials that go with the best plan."""
        if not self.is_loose or not self.is_strict:
            return False
        return self.objective - self.bound <= self.allowed_gap(self.objective)

    def _checked_plan(self, point: Floats) -> tuple[Floats, bool]:
        """Returns the point that the audits last saw, and whether it is a plan. Keeps the best."""
        audit, tangent, tolerance = self.audit, self.tangent, self.tolerance
        x, self.was_offer_strict = audit.clipped(point), False
        if not tangent.check_point(x) <= tolerance:
            x = point  # clipping a column can break a row with large coefficients
            if not tangent.check_point(x) <= tolerance:
                return x, False
        is_strict = self.was_offer_strict = audit.largest_miss(x, tolerance) <= tolerance
        if is_strict > self.is_strict or (
            is_strict == self.is_strict and tangent.objective <= self.objective
        ):
            self.x, self.activity, self.objective = x, audit.activity, tangent.objective
            self.is_strict = is_strict
        return x, True

    def _offer_bound(self, x: Floats, potentials: Floats) -> bool:
        tangent, tolerance = self.tangent, self.options.optimality_tolerance
        is_proof = tangent.check_potentials(potentials, x, tolerance)
        bound = tangent.objective - tangent.gap
        allowed = max(tolerance, LARGEST_NOISE) * max(1.0, abs(bound)) + tangent.noise
        if not (is_proof and tangent.doubt <= allowed and math.isfinite(bound)):
            return False
        if bound >= self.bound:
            self.potentials, self.estimates, self.bound = potentials, tangent.estimates, bound
        return True
