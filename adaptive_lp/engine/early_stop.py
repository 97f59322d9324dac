"""Stops a solve short of the optimum, with the best plan and bound that it has reached.

The adaptive method always knows its suboptimality β, the distance from the plan's objective to the
support's bound, and may stop once β ≤ ε. The compiled loop measures β with scaled and perturbed
costs, so its finding is confirmed on the true data first.
"""

from adaptive_lp.engine.plan import Plan
from adaptive_lp.engine.support_loop import SupportLoop
from adaptive_lp.engine.working_support import WorkingSupport
from adaptive_lp.monitor import Stop
from adaptive_lp.proof.best_known import BestKnown
from adaptive_lp.result import Status


class EarlyStop:
    """Offers one engine's plan and potentials to a `BestKnown`, and stops within ε."""

    def __init__(self, support: WorkingSupport, plan: Plan, loop: SupportLoop) -> None:
        self.support, self.plan, self.loop = support, plan, loop

    def aim(self, best: BestKnown, unit: float) -> None:
        """Tells the loop at which gap to return. `unit` is the true size of its objective's 1."""
        loop, offset = self.loop, best.form.offset
        epsilon, share = best.options.epsilon, best.options.relative_epsilon
        gap = max(epsilon, share)
        loop.absolute_gap = gap / unit if gap else -1.0
        loop.relative_gap, loop.offset = share, offset / unit

    def confirm_closed_gap(self, best: BestKnown) -> None:
        """Stops if the true costs confirm the loop's gap, and otherwise halves its target."""
        self.stop_if_close_enough(best)
        loop = self.loop
        loop.relative_gap *= 0.5
        loop.absolute_gap = 0.5 * loop.absolute_gap if loop.absolute_gap > 1e-12 else -1.0

    def stop_if_close_enough(self, best: BestKnown) -> None:
        """Raises `Stop` if a plan is proven to be within ε of the optimum."""
        if best.is_loose and self.loop.moves_plan:
            self.harvest(best, is_final=False)
            if best.is_close_enough():
                raise Stop(Status.EPSILON_OPTIMAL)

    def harvest(self, best: BestKnown, is_final: bool) -> None:
        """Offers `best` whatever might be a plan or prove a bound.

        A final harvest also tries the true costs with fresh factors, which disturbs the loop.
        """
        support = self.support
        if self.plan.is_feasible():
            best.offer_plan(self.plan.columns())
        if is_final or not support.count_violations():
            best.offer_plan(support.pseudoplan())
        best.settle()
        best.offer_potentials(support.potentials())
        if is_final:
            support.ensure_factors(True)
            support.restore_costs()
            support.compute_estimates()
            best.offer_potentials(support.potentials())
