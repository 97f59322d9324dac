"""What a solve has proven so far, on unscaled data: its best plan and its best bound."""

import math
from dataclasses import dataclass

import numpy as np

from adaptive_lp._native import Bytes, Floats
from adaptive_lp.engine.audit import Audit
from adaptive_lp.linalg.form import Form
from adaptive_lp.options import Options
from adaptive_lp.result import Status


class Record:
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

    def blank(self) -> "Record":
        return Record(self.form, self.options, self.audit)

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

    def is_optimal(self) -> bool:
        return self._is_within(0.0, min(self.options.optimality_tolerance, 1e-7), 1.0)

    def is_close_enough(self) -> bool:
        """Whether the gap is within the ε that was asked for."""
        epsilon, relative = self.options.epsilon, self.options.relative_epsilon
        return (epsilon > 0.0 or relative > 0.0) and self._is_within(epsilon, relative, 0.1)

    def _is_within(self, absolute: float, relative: float, noise_share: float) -> bool:
        if self.x is None or self.bound == -math.inf:
            return False
        allowed = max(absolute, relative * max(1.0, abs(self.objective)))
        return self.objective - self.bound <= allowed + noise_share * self.noise

    def _resting_point(self) -> tuple[Floats, Floats]:
        if self.x is not None and self.activity is not None:
            return self.x, self.activity
        nearest_zero = np.clip(0.0, self.form.lower, self.form.upper)
        return nearest_zero[: self.form.cols], nearest_zero[self.form.cols :]


@dataclass(slots=True)
class Verdict:
    status: Status
    record: Record
    follows: Bytes
    certificate: Floats | None = None  # the Farkas vector, or the ray
