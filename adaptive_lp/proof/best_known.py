"""What a solve has proven so far, on unscaled data: its best plan and its best bound."""

from collections.abc import Callable

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.form import Form, Solution
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.core.tolerances import LARGEST_NOISE
from adaptive_lp.options import Options, inner_options
from adaptive_lp.proof import snapping
from adaptive_lp.proof.audit import Audit
from adaptive_lp.result import Status

SPECK = 1e-14  # relative to the largest potential


class BestKnown:
    """Keeps the best plan and the best dual bound that have passed the audit.

    A plan `is_strict` if it meets the tolerance absolutely, and is then preferred to any other.

    `risk` is what the bound could lose to rounding, and to the estimates that count as zero.
    """

    def __init__(self, form: Form, options: Options, audit: Audit | None = None) -> None:
        self.form, self.options = form, options
        self.audit = Audit(form) if audit is None else audit
        self.x: Floats | None = None
        self.activity: Floats | None = None
        self.objective = native.INF
        self.potentials: Floats | None = None
        self.estimates: Floats | None = None
        self.bound = -native.INF
        self.noise = self.risk = 0.0
        self.is_precise = False  # whether the bound was proven in higher precision
        self.is_strict = self.was_offer_strict = False
        self.tolerance = options.feasibility_tolerance
        # Whether the proof that counts is made later, on the problem that this one came from.
        self.is_provisional = False
        # If so, what is known of that problem, and the map of a solution to it.
        self.original: tuple[BestKnown, Callable[[Solution], Solution]] | None = None
        self.is_loose = options.epsilon > 0.0 or options.relative_epsilon > 0.0

    def proof_of(
        self, x: Floats, potentials: Floats, may_pass_bound: bool = False
    ) -> "BestKnown | None":
        """Returns a `BestKnown` of just this pair if it is optimal, and otherwise None.

        Values that belong on a bound are put there. A plan that uses the tolerance can cost less
        than the dual bound. That is as a rule a sign that a cleaner answer is to be had, and so it
        is refused unless `may_pass_bound`.
        """
        proof = BestKnown(self.form, self.options, self.audit)
        proof.tolerance = self.tolerance
        tidy = snapping.snapped(self.audit, x)
        proof.offer_plan(tidy)
        if not proof.is_strict and tidy is not x:
            proof.offer_plan(x)
        if proof.x is None:
            return None
        gap = proof.exact_gap()
        if proof.offer_potentials(potentials) and proof._is_within(gap, 1.0, may_pass_bound):
            return proof
        # A speck of rounding where a zero belongs spoils the bound if it meets a huge one.
        sizes = np.abs(potentials)
        cleaned = np.where(sizes > SPECK * sizes.max(initial=0.0), potentials, 0.0)
        if proof.offer_potentials(cleaned) and proof._is_within(gap, 1.0, may_pass_bound):
            return proof
        self.offer_plan(x)
        return None

    def is_sharp(self, basis: Bytes) -> bool:
        """Returns whether the plan and potentials fit this support too well to need refining."""
        if self.x is None or self.estimates is None or self.activity is None:
            return False
        return snapping.is_sharp(self.audit, self.x, self.estimates, self.activity, basis)

    def offer_plan(self, point: Floats) -> bool:
        """Returns whether the point is a plan, if only by relative tolerance. Keeps the best."""
        audit, tolerance = self.audit, self.tolerance
        x, self.was_offer_strict = audit.clipped(point), False
        if not audit.check_plan(x) <= tolerance:
            x = point  # clipping a column can break a row with large coefficients
            if not audit.check_plan(x) <= tolerance:
                return False
        is_strict = self.was_offer_strict = audit.largest_miss(x, tolerance) <= tolerance
        if is_strict > self.is_strict or (
            is_strict == self.is_strict and audit.objective <= self.objective
        ):
            self.is_strict = is_strict
            self.x, self.activity, self.objective = x, audit.activity, audit.objective
        return True

    def offer_potentials(self, potentials: Floats) -> bool:
        """Returns whether the potentials prove a finite bound, and keeps them if it is the best."""
        audit, bound = self.audit, self.bound_of(potentials)
        is_proof = bound > -native.INF
        is_better = bound >= self.bound
        if is_better and self.bound > -native.INF:  # a stopped solve reports its bound net of risk
            is_notable = audit.risk > LARGEST_NOISE * max(1.0, abs(bound))
            is_better = not is_notable or bound - audit.risk >= self.bound - self.notable_risk()
        if is_better and (is_proof or np.isfinite(potentials).all()):
            self.potentials, self.estimates, self.bound = potentials, audit.estimates, bound
            self.noise, self.risk = (audit.bound_noise, audit.risk) if is_proof else (0.0, 0.0)
        return is_proof

    def take_from(self, other: "BestKnown") -> None:
        """Tries the plan and the potentials of a problem that differs from ours only slightly."""
        if other.x is not None:
            self.offer_plan(other.x)
        if other.potentials is not None:
            self.offer_potentials(other.potentials)

    def bound_of(self, potentials: Floats) -> float:
        """Returns the potentials' bound, or −∞ if estimates that count as zero could upset it."""
        audit, tolerance = self.audit, self.options.optimality_tolerance
        x, activity = self._resting_point()
        if not audit.check_potentials(potentials, x, activity) <= tolerance:
            return -native.INF
        allowed = max(tolerance, LARGEST_NOISE) * max(1.0, abs(audit.bound))
        return audit.bound if audit.doubt <= allowed else -native.INF

    def settle(self) -> None:
        """Takes the bound anew, since estimates that count as zero rest at the latest plan."""
        if self.potentials is not None:
            self.bound = -native.INF
            self.offer_potentials(self.potentials)

    def give_up_doubtful_bound(self) -> None:
        """Drops a bound that takes an estimate for zero. Used after a numerical failure."""
        if self.potentials is not None and self.bound > -native.INF:
            self.bound_of(self.potentials)
            if self.audit.rests_on_zeros:
                self.bound = -native.INF

    def is_close_enough(self) -> bool:
        """Returns whether the gap is within the ε that was asked for."""
        if not self.is_loose or not self.is_strict:
            return False
        return self._is_within(self.allowed_gap(self.objective) - self.notable_risk(), 0.1)

    def notable_risk(self) -> float:
        """Returns `risk` if it is more than rounding may blur a gap by, and otherwise zero."""
        return self.risk if self.risk > LARGEST_NOISE * max(1.0, abs(self.bound)) else 0.0

    def keep_only_what_is_sure(self) -> None:
        """Drops a plan that is not strict, and takes the notable risk off the bound.

        It is for a solve that has stopped, and so cannot tell if the relative tolerance is needed.
        """
        if not self.is_strict:
            self.x, self.activity, self.objective = None, None, native.INF
        self.bound, self.risk = self.bound - self.notable_risk(), 0.0

    def exact_gap(self) -> float:
        """Returns the gap within which the plan is optimal."""
        tolerance = self.options.optimality_tolerance
        return min(tolerance, 1e-7) * max(1.0, abs(self.objective))

    def allowed_gap(self, objective: float) -> float:
        return max(self.options.epsilon, self.options.relative_epsilon * max(1.0, abs(objective)))

    def is_near(self) -> bool:
        """Returns whether the gap is within five times the ε that was asked for."""
        return self.is_loose and self._is_within(5.0 * self.allowed_gap(self.objective), 0.0)

    def _is_within(self, allowed: float, noise_share: float, may_pass_bound: bool = False) -> bool:
        """Returns whether the gap is at most `allowed`, plus a share of the bound's rounding."""
        if self.x is None or self.bound == -native.INF:
            return False
        size = max(1.0, abs(self.objective))
        noise = min(self.noise, LARGEST_NOISE * size)
        least = -native.INF if may_pass_bound else -LARGEST_NOISE * size
        return least <= self.objective - self.bound <= allowed + noise_share * noise

    def _resting_point(self) -> tuple[Floats, Floats]:
        """Returns x and Ax of the best plan, or else the values nearest zero within the bounds."""
        if self.x is not None and self.activity is not None:
            return self.x, self.activity
        nearest_zero = np.clip(0.0, self.form.lower, self.form.upper)
        return nearest_zero[: self.form.cols], nearest_zero[self.form.cols :]


def exact_best_known(form: Form, options: Options) -> BestKnown:
    """Returns a `BestKnown` for an auxiliary problem, which is solved to the end whatever the ε."""
    return BestKnown(form, inner_options(options))


class Verdict:
    """The result of an LP solve: its status, best plan and bound, support and certificate."""

    def __init__(
        self, status: Status, best: BestKnown, basis: Bytes, certificate: Floats | None = None
    ) -> None:
        self.status, self.best, self.basis = status, best, basis
        self.certificate = certificate  # the Farkas vector, or the ray
