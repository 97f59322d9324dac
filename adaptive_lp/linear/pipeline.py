"""One solve of a form: presolve → iterate → restore → verify, and again with care if needed."""

import numpy as np

from adaptive_lp.core import scans
from adaptive_lp.core.form import Form, Solution
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.core.tolerances import FAR, REACH
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.monitor import Monitor
from adaptive_lp.guess.first_support import take_advice
from adaptive_lp.guess.guided_run import reach_verdict
from adaptive_lp.guess.sifting import Sifting, pays_to_sift
from adaptive_lp.linear.retry import retry
from adaptive_lp.linear.sweeping import solve_swept
from adaptive_lp.linear.widening import Widening, is_narrow_miss
from adaptive_lp.presolve import presolve
from adaptive_lp.presolve.dust import find_dust
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.result import Status

STOPPED = (Status.TIME_LIMIT, Status.ITERATION_LIMIT, Status.INTERRUPTED)


class Pipeline:
    """Keeps what the last solve left: its support and plan, and the engine if there was one."""

    def __init__(self) -> None:
        self.engine: Engine | None = None
        self.basis: Bytes | None = None
        self.point: Floats | None = None
        self.dustless: Form | None = None

    def solve(
        self,
        best: BestKnown,
        monitor: Monitor,
        guess: Floats | None = None,
        basis: Bytes | None = None,
        may_presolve: bool = True,
    ) -> Verdict:
        dust = find_dust(best.form, self.dustless)
        if dust is None:
            self.dustless = best.form
            return self._solve_with_care(best, monitor, guess, basis, may_presolve)
        former = self.basis, self.point

        def solve(part: BestKnown) -> Verdict:
            nonlocal former
            self.basis, self.point = former
            verdict = self._solve_with_care(part, monitor, guess, basis, may_presolve)
            if verdict.status is Status.OPTIMAL:  # a good start, should some dust come back
                former = self.basis, self.point
            return verdict

        return solve_swept(dust, best, monitor, solve)

    def _solve_with_care(
        self,
        best: BestKnown,
        monitor: Monitor,
        guess: Floats | None,
        basis: Bytes | None,
        may_presolve: bool,
    ) -> Verdict:
        verdict = self._solve_once(best, monitor, guess, basis, may_presolve)
        if is_narrow_miss(verdict):
            verdict = Widening(verdict, monitor).solve()
        if verdict.status is Status.NUMERICAL_ERROR:
            verdict = retry(verdict, monitor)
            if is_narrow_miss(verdict):
                verdict = Widening(verdict, monitor).solve()
        if verdict.status is Status.NUMERICAL_ERROR:
            verdict.best.give_up_doubtful_bound()
        self.basis = verdict.basis
        if verdict.best.x is not None:
            self.point = verdict.best.x
        return verdict

    def _solve_once(
        self,
        best: BestKnown,
        monitor: Monitor,
        guess: Floats | None = None,
        basis: Bytes | None = None,
        may_presolve: bool = False,
    ) -> Verdict:
        is_guided = guess is not None or basis is not None or monitor.listener is not None
        verdict = None
        if self.basis is None and not is_guided:
            if may_presolve and monitor.options.presolve and monitor.options.method != "classic":
                verdict = self._solve_presolved(best, monitor)
            if verdict is None and self.basis is None and monitor.options.method == "auto":
                verdict = self._sift(best, monitor)
        return verdict or self._iterate(best, monitor, guess, basis)

    def _solve_presolved(self, best: BestKnown, monitor: Monitor) -> Verdict | None:
        """None if the original must be solved, from whatever this leaves in the pipeline."""
        reduction = presolve(best.form, monitor.is_late)
        if reduction is None:
            return None
        if monitor.note is not None:
            monitor.note(f"presolved: {reduction.form.size_in_words()}")
        small = BestKnown(reduction.form, best.options)
        small.is_provisional = True
        verdict = Pipeline()._solve_once(small, monitor)
        small, status = verdict.best, verdict.status
        if status in (Status.INFEASIBLE, Status.UNBOUNDED, Status.NUMERICAL_ERROR):
            return None
        x = small.form.default_start() if small.x is None else small.x
        potentials = np.zeros(small.form.rows) if small.potentials is None else small.potentials
        whole = reduction.restore(Solution(x, potentials, verdict.basis))
        if status is Status.OPTIMAL:
            if _is_blown_up(best, whole.x):
                return None
            # Undoing leaves rounding on the rows outside the support.
            potentials = np.where(whole.basis[best.form.cols :], 0.0, whole.potentials)
            proof = best.proof_of(whole.x, potentials)
            if proof is not None and proof.is_sharp(whole.basis):
                return Verdict(status, proof, whole.basis)
        best.offer_plan(whole.x)
        best.offer_potentials(whole.potentials)
        if status in STOPPED or (status is not Status.OPTIMAL and best.is_close_enough()):
            status = status if status in STOPPED else Status.EPSILON_OPTIMAL
            return Verdict(status, best, _repaired(best.form, whole.basis))
        self.basis, self.point = whole.basis, np.nan_to_num(whole.x)
        return None

    def _sift(self, best: BestKnown, monitor: Monitor) -> Verdict | None:
        if not pays_to_sift(best.form):
            return None
        sifting = Sifting(best, monitor)
        verdict = sifting.solve()
        if verdict is None or verdict.status is not Status.NUMERICAL_ERROR:
            return verdict
        self.basis, self.point = verdict.basis, sifting.x
        return None

    def _iterate(
        self, best: BestKnown, monitor: Monitor, guess: Floats | None, basis: Bytes | None
    ) -> Verdict:
        form, method = best.form, monitor.options.method
        # An engine that fails half way is not to be trusted again.
        engine, self.engine = self.engine, None
        start = form.default_start() if self.point is None else self.point
        start = best.audit.clipped(
            start if guess is None else np.where(np.isnan(guess), start, guess)
        )
        if engine is None or engine.method != method or not engine.form.has_matrix_of(form):
            engine = Engine(form, method)
            if basis is None and self.basis is not None:
                engine.set_support(self.basis)
        else:
            engine.reload(form)
        if guess is not None:
            best.offer_plan(start)
        if guess is not None or basis is not None:
            take_advice(engine, start, None if guess is None else ~np.isnan(guess), basis)
        may_guess = method == "auto" and monitor.listener is None
        verdict = reach_verdict(engine, monitor, best, start, may_guess=may_guess)
        if verdict.status not in (Status.INTERRUPTED, Status.NUMERICAL_ERROR):
            self.engine = engine
        return verdict


def _is_blown_up(best: BestKnown, x: Floats) -> bool:
    """Substitutions can run a recurrence in its unstable direction. The plan then dwarfs the
    problem's data, its rows are lost in rounding, and its support is no place to go on from."""
    audit = best.audit
    if scans.is_below(x, REACH * min(audit.largest_bound(), REACH)):
        return False
    if audit.check_plan(x) <= best.tolerance and audit.bare_breach <= best.tolerance:
        return False
    demanded = np.abs(np.clip(0.0, best.form.lower, best.form.upper)).max()
    return not scans.is_below(x, REACH * max(demanded, min(audit.largest_bound(), FAR)))


def _repaired(form: Form, basis: Bytes) -> Bytes:
    """Short of the optimum, a restored support may be singular."""
    if not basis[: form.cols].any() and basis[form.cols :].all():
        return basis
    engine = Engine(form, "auto")
    engine.set_support(basis, np.ones(len(basis)))
    return engine.support.basis()
