"""What a solve has proven so far, on unscaled data: its best plan and its best bound."""

import math
from dataclasses import dataclass

import numpy as np

from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.core.tolerances import LARGEST_NOISE
from adaptive_lp.options import Options
from adaptive_lp.proof.audit import Audit
from adaptive_lp.result import Status

SPECK = 1e-14  # relative to the largest potential


class BestKnown:
    def __init__(self, form: Form, options: Options, audit: Audit | None = None) -> None:
        self.form, self.options = form, options
        self.audit = audit or Audit(form)
        self.x: Floats | None = None
        self.activity: Floats | None = None
        self.objective = math.inf
        self.potentials: Floats | None = None
        self.estimates: Floats | None = None
        self.bound = -math.inf
        self.noise = 0.0
        self.is_loose = options.epsilon > 0.0 or options.relative_epsilon > 0.0

    def proof_of(self, x: Floats, potentials: Floats) -> "BestKnown | None":
        """Just this pair, if it is optimal."""
        proof = BestKnown(self.form, self.options, self.audit)
        if not proof.offer_plan(x):
            return None
        gap = min(self.options.optimality_tolerance, 1e-7) * max(1.0, abs(proof.objective))
        if proof.offer_potentials(potentials) and proof._is_within(gap, 1.0):
            return proof
        # A speck of rounding where a zero belongs spoils the bound if it meets a huge one.
        sizes = np.abs(potentials)
        cleaned = np.where(sizes > SPECK * sizes.max(initial=0.0), potentials, 0.0)
        if proof.offer_potentials(cleaned) and proof._is_within(gap, 1.0):
            return proof
        self.offer_plan(x)
        return None

    def offer_plan(self, point: Floats) -> bool:
        """Whether the point is a plan. It is kept if it is the best."""
        audit, tolerance = self.audit, self.options.feasibility_tolerance
        x = audit.clipped(point)
        if not audit.check_plan(x) <= tolerance:
            x = point  # clipping a column can break a row with large coefficients
            if not audit.check_plan(x) <= tolerance:
                return False
        if audit.objective <= self.objective:
            self.x, self.activity, self.objective = x, audit.activity, audit.objective
        return True

    def offer_potentials(self, potentials: Floats) -> bool:
        """Whether they prove a finite bound. They are kept if it is the best."""
        audit = self.audit
        x, activity = self._resting_point()
        is_proof = (
            audit.check_potentials(potentials, x, activity) <= self.options.optimality_tolerance
        )
        bound = audit.bound if is_proof else -math.inf
        if bound >= self.bound and (is_proof or np.isfinite(potentials).all()):
            self.potentials, self.estimates, self.bound = potentials, audit.estimates, bound
            self.noise = audit.bound_noise if is_proof else 0.0
        return is_proof

    def settle(self) -> None:
        """Takes the bound anew, since estimates that count as zero rest at the latest plan."""
        if self.potentials is not None:
            self.bound = -math.inf
            self.offer_potentials(self.potentials)

    def is_close_enough(self) -> bool:
        """Whether the gap is within the ε that was asked for."""
        return self.is_loose and self._is_within(self.allowed_gap(self.objective), 0.1)

    def allowed_gap(self, objective: float) -> float:
        return max(self.options.epsilon, self.options.relative_epsilon * max(1.0, abs(objective)))

    def is_near(self) -> bool:
        """Whether the gap is within a few times that ε."""
        return self.is_loose and self._is_within(5.0 * self.allowed_gap(self.objective), 0.0)

    def _is_within(self, allowed: float, noise_share: float) -> bool:
        if self.x is None or self.bound == -math.inf:
            return False
        size = max(1.0, abs(self.objective))
        noise = min(self.noise, LARGEST_NOISE * size)
        return -LARGEST_NOISE * size <= self.objective - self.bound <= allowed + noise_share * noise

    def _resting_point(self) -> tuple[Floats, Floats]:
        if self.x is not None and self.activity is not None:
            return self.x, self.activity
        nearest_zero = np.clip(0.0, self.form.lower, self.form.upper)
        return nearest_zero[: self.form.cols], nearest_zero[self.form.cols :]


def exact_best_known(form: Form, options: Options) -> BestKnown:
    """For a problem that only serves another, and so is solved to the end whatever the ε."""
    is_loose = options.epsilon > 0.0 or options.relative_epsilon > 0.0
    return BestKnown(
        form, options.replace(epsilon=0.0, relative_epsilon=0.0) if is_loose else options
    )


@dataclass(slots=True)
class Verdict:
    status: Status
    best: BestKnown
    basis: Bytes
    certificate: Floats | None = None  # the Farkas vector, or the ray
