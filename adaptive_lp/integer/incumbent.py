"""The best plan so far, checked on the user's own data with its discrete choices made exact."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import LAST_PLACES, ROUNDING
from adaptive_lp.integer.reformulation import Reformulation
from adaptive_lp.linalg import kernels
from adaptive_lp.options import Options
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.result import Status

ORDINARY_SIDE = 10.0
STRICT_SHARE = 0.01

SolveLp = Callable[[Form], Verdict]


@dataclass(frozen=True, slots=True)
class Lattice:
    """The optimum is `anchor` plus a multiple of `step`, if that is not zero."""

    step: float = 0.0
    anchor: float = 0.0

    def point_below(self, value: float) -> float:
        return self.anchor + self.step * math.floor((value - self.anchor) / self.step)

    def raised(self, bound: float) -> float:
        """The bound, rounded up to the lattice."""
        margin = max(1e-3 * self.step, 1e-9 * abs(bound))
        if not margin < 0.5 * self.step:
            return bound
        return max(bound, self.point_below(bound - margin) + self.step)


class Incumbent:
    """`x` has the user's columns, and `point` those of the reformulation too.

    A miss within the tolerance can admit quite other discrete choices. So plans are held to a small
    share of it, and only a search that has found none but near misses is repeated leniently.
    """

    def __init__(self, source: Reformulation, options: Options, is_lenient: bool = False) -> None:
        self.is_lenient, self.has_near_miss = is_lenient, False
        self.source, self.options = source, options
        self.audit = BestKnown(source.form, options).audit
        self.x: Floats | None = None
        self.point: Floats | None = None
        self.objective = math.inf
        self.on_change: Callable[[], None] | None = None

    def offer(self, point: Floats, solve_lp: SolveLp) -> bool:
        """Whether the best plan with the point's discrete choices was sought, and is known."""
        x = self.source.made_discrete(point)
        if x is None or self.keep_if_plan(x):
            return False
        return self.complete(x, solve_lp)

    def complete(self, x: Floats, solve_lp: SolveLp) -> bool:
        """Solves for the continuous columns. Whether that came to an end."""
        verdict = solve_lp(self.source.fixed_form(x))
        plan = verdict.best.x
        if plan is not None and (plan := self.source.made_discrete(plan)) is not None:
            self.keep_if_plan(plan)
            return verdict.status is Status.OPTIMAL
        return verdict.status is Status.INFEASIBLE

    def is_plan(self, x: Floats) -> bool:
        """As in an LP, but a big M does not widen the tolerance by being in a side.

        So each side counts without the terms of the columns that the search has chosen.
        """
        tolerance, form = self.options.feasibility_tolerance, self.source.form
        if not self.audit.check_plan(x) <= tolerance:
            return False
        activity, chosen, sizes = np.zeros((3, form.rows))
        matrix = form.starts, form.indices, form.values
        kernels.combine_lines(*matrix, x, activity)
        sides = np.minimum(np.maximum(activity, form.lower[form.cols :]), form.upper[form.cols :])
        misses = np.abs(activity - sides)
        if not (misses > tolerance * ORDINARY_SIDE).any():
            return True
        is_chosen = self.source.problem.integer & (form.lower < form.upper)[: form.cols]
        kernels.combine_lines(*matrix, x * is_chosen, chosen)
        shares = np.where(is_chosen, LAST_PLACES, ROUNDING)
        kernels.combine_lines(*matrix[:2], np.abs(form.values), shares * np.abs(x), sizes)
        scales = np.abs(sides - chosen) * (1.0 if self.is_lenient else STRICT_SHARE)
        is_met = bool((misses <= tolerance * np.maximum(scales, ORDINARY_SIDE) + sizes).all())
        self.has_near_miss |= not is_met
        return is_met

    def blank(self) -> "Incumbent":
        return Incumbent(self.source, self.options, self.is_lenient)

    def keep_if_plan(self, x: Floats) -> bool:
        if not self.is_plan(x):
            return False
        self.take(x, self.audit.objective)
        return True

    def take(self, x: Floats | None, objective: float) -> None:
        if x is not None and objective < self.objective:
            self.x, self.point, self.objective = x, self.source.extended(x), objective
            if self.on_change is not None:
                self.on_change()

    def allowed_gap(self) -> float:
        options, size = self.options, abs(self.objective)
        relative = max(options.relative_epsilon * max(1.0, size), options.mip_gap * size)
        return max(options.epsilon, options.mip_absolute_gap, relative)

    def aims(self, lattice: Lattice, cost_unit: float) -> tuple[float, float, float]:
        """The cutoff, and the bounds `enough` and `near` of `IncumbentLink`."""
        objective, tolerance = self.objective, min(self.options.optimality_tolerance, 1e-7)
        size = min(abs(objective), abs(objective - self.source.form.offset))
        floor = min(1.0, 10.0 * cost_unit)
        hair = tolerance * max(floor, 0.01 * size) + LAST_PLACES * abs(objective)
        near = objective - hair - tolerance * max(floor, size)
        cutoff, enough = objective - hair, objective - 0.999 * self.allowed_gap()
        if lattice.step > 100.0 * hair:
            margin = max(2e-3 * lattice.step, 10.0 * hair)
            cutoff = min(cutoff, lattice.point_below(objective - margin) + margin)
        return cutoff, min(enough, np.nextafter(cutoff, math.inf)), near
