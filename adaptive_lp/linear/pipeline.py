"""One solve of a form: presolve → iterate → restore → verify, and again with care if needed."""

import numpy as np

from adaptive_lp.core.form import Form, Solution
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess.advice import NO_ADVICE, Advice, carried, guess_from
from adaptive_lp.guess.crash import STRICT_THRESHOLD, beats_presolve, crash, is_chain
from adaptive_lp.guess.crossover import Guess
from adaptive_lp.guess.first_support import take_advice
from adaptive_lp.guess.guided_run import reach_verdict
from adaptive_lp.guess.interior_choice import InteriorChoice
from adaptive_lp.guess.sifting import Sifting, pays_to_sift
from adaptive_lp.guess.trial import PoorStart
from adaptive_lp.guess.trigger import InteriorIsDue
from adaptive_lp.linear.postsolve import postsolve
from adaptive_lp.linear.precision import is_in_doubt, with_precision
from adaptive_lp.linear.race import may_race, race
from adaptive_lp.linear.retry import retry
from adaptive_lp.linear.sweeping import solve_swept
from adaptive_lp.linear.widening import Widening, is_narrow_miss
from adaptive_lp.monitor import STOPPED, Monitor
from adaptive_lp.presolve import presolve
from adaptive_lp.presolve.dust import Dust, find_dust
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.result import Status

# With fewer nonzeros, finishing from a good guess takes less time than presolve would.
WORTH_PRESOLVING = 50_000
# Looking up a member of an enum is slow.
_EPSILON_OPTIMAL, _NUMERICAL_ERROR = Status.EPSILON_OPTIMAL, Status.NUMERICAL_ERROR
_SPOILS_ENGINE = (Status.INTERRUPTED, Status.NUMERICAL_ERROR)


class Pipeline:
    """Solves LPs, and keeps the last one's support, plan and engine as a warm start.

    A caller that wants only a support, and verifies all else itself, can turn `is_precise` off.
    """

    def __init__(self, is_precise: bool = True) -> None:
        self.is_precise = is_precise
        self.engine: Engine | None = None
        self.basis: Bytes | None = None
        self.point: Floats | None = None
        self.dustless: Form | None = None
        self.potentials: Floats | None = None  # of the last solve, if it was cut short

    def solve(
        self,
        best: BestKnown,
        monitor: Monitor,
        guess: Floats | None = None,
        basis: Bytes | None = None,
        may_presolve: bool = True,
        potentials: Floats | None = None,
    ) -> Verdict:
        is_advised = guess is not None or basis is not None or potentials is not None
        advice = Advice(guess, basis, potentials) if is_advised else NO_ADVICE
        was_cold = self.basis is None and basis is None
        if self.potentials is not None and not is_advised and self._recall(best, monitor):
            verdict = Verdict(_EPSILON_OPTIMAL, best, best.form.empty_support())
            verdict.best.keep_only_what_is_sure()
            return verdict
        dust, self.potentials = find_dust(best.form, self.dustless), None
        if dust is None:
            self.dustless = best.form
            verdict = self._solve_with_care(best, monitor, advice, may_presolve)
        else:
            verdict = self._solve_swept(dust, best, monitor, advice, may_presolve)
        if verdict.status in STOPPED or verdict.status is _EPSILON_OPTIMAL:
            verdict.best.keep_only_what_is_sure()
            self.potentials = verdict.best.potentials
            if was_cold and verdict.status is _EPSILON_OPTIMAL and _is_from_guess(verdict):
                self.basis = self.engine = None  # going on from it would take longer than from cold
        return verdict

    def _recall(self, best: BestKnown, monitor: Monitor) -> bool:
        """Offers what the last solve had reached, and returns whether that is within ε."""
        if self.potentials is None or monitor.listener is not None:
            return False
        if self.point is not None:
            best.offer_plan(self.point)
        best.offer_potentials(self.potentials.copy())
        return best.is_close_enough()

    def _solve_swept(
        self, dust: Dust, best: BestKnown, monitor: Monitor, advice: Advice, may_presolve: bool
    ) -> Verdict:
        """Solves with negligible coefficients (dust) set aside."""
        former = self.basis, self.point

        def solve(part: BestKnown) -> Verdict:
            nonlocal former
            self.basis, self.point = former
            verdict = self._solve_with_care(part, monitor, advice, may_presolve, part is best)
            if verdict.status is Status.OPTIMAL:  # a good start, should some dust come back
                former = self.basis, self.point
            return verdict

        return solve_swept(dust, best, monitor, solve)

    def _solve_with_care(
        self,
        best: BestKnown,
        monitor: Monitor,
        advice: Advice,
        may_presolve: bool,
        is_last_try: bool = True,
    ) -> Verdict:
        """Solves once, and if that proves nothing, again with wider bounds or more precision."""
        try:
            verdict = self._solve_once(best, monitor, advice, may_presolve)
        except PoorStart:
            verdict = self._solve_once(best, monitor, NO_ADVICE, may_presolve)
        if is_narrow_miss(verdict):
            verdict = Widening(verdict, monitor).solve()
        if verdict.status is _NUMERICAL_ERROR:
            verdict = retry(verdict, monitor)
            if is_narrow_miss(verdict):
                verdict = Widening(verdict, monitor).solve()
        is_given_up = not is_last_try and verdict.status is _NUMERICAL_ERROR
        if self.is_precise and not is_given_up and is_in_doubt(verdict):
            rough, verdict = verdict, with_precision(verdict, monitor)
            if verdict is not rough:
                self.engine = None
        if verdict.status is _NUMERICAL_ERROR:
            verdict.best.give_up_doubtful_bound()
        self.basis = verdict.basis
        if verdict.best.x is not None:
            self.point = verdict.best.x
        return verdict

    def _solve_once(
        self, best: BestKnown, monitor: Monitor, advice: Advice, may_presolve: bool
    ) -> Verdict:
        """Chooses what to start from: a guessed point, a support, or nothing."""
        options = monitor.options
        is_free = monitor.listener is None  # a listener follows one path in the user's variables
        may_presolve = may_presolve and is_free and options.presolve and options.method != "classic"
        if options.method == "auto" and is_free and advice.replaces(self.basis):
            return self._solve_from_point(best, monitor, advice, may_presolve)
        if self.basis is not None or advice.basis is not None or advice.x is not None:
            return self._solve_warm(best, monitor, advice, may_presolve)
        return self._solve_afresh(best, monitor, None, may_presolve)

    def _solve_from_point(
        self, best: BestKnown, monitor: Monitor, advice: Advice, may_presolve: bool
    ) -> Verdict:
        """Solves from the user's point and potentials, which may already be within ε."""
        form, start = best.form, self._start(best, advice)
        best.offer_plan(start)
        if advice.potentials is not None and best.offer_potentials(advice.potentials):
            if best.is_close_enough():
                return Verdict(Status.EPSILON_OPTIMAL, best, form.empty_support())
        guess = None if beats_presolve(form) else guess_from(form, start, advice.potentials)
        pays = len(form.values) > WORTH_PRESOLVING or guess is None or guess.is_rough
        return self._solve_afresh(best, monitor, guess, may_presolve and pays)

    def _solve_warm(
        self, best: BestKnown, monitor: Monitor, advice: Advice, may_presolve: bool
    ) -> Verdict:
        """Iterates from the kept or given support, and presolves only if that proves long."""
        basis = self.basis if advice.basis is None else advice.basis
        choice = InteriorChoice(best.form, monitor, is_cold=basis is None)
        is_large = len(best.form.values) > WORTH_PRESOLVING
        choice.yields = may_presolve and is_large and basis is not None
        try:
            return self._iterate(best, monitor, choice, advice)
        except InteriorIsDue:  # so the solve is long enough to repay presolve
            guess = Guess(self._start(best, advice), basis=basis)
        return self._solve_afresh(best, monitor, guess, may_presolve)

    def _solve_afresh(
        self, best: BestKnown, monitor: Monitor, guess: Guess | None, may_presolve: bool
    ) -> Verdict:
        """Drops the kept support, and solves through presolve or, failing that, directly."""
        self.basis = self.engine = None
        if may_presolve and (verdict := self._solve_presolved(best, monitor, guess)) is not None:
            return verdict
        is_spent = self.basis is not None or guess is None or guess.basis is not None
        guess = None if is_spent else guess
        if may_presolve:
            return self._solve_unless_poor(best, monitor, guess)
        return self._solve_directly(best, monitor, guess)

    def _solve_unless_poor(self, best: BestKnown, monitor: Monitor, guess: Guess | None) -> Verdict:
        """Solves directly, and from cold if the guess proves poor. No preparation is repeated."""
        choice = InteriorChoice(best.form, monitor, is_cold=self.basis is None)
        try:
            return self._solve_directly(best, monitor, guess, choice)
        except PoorStart:
            if best.original is not None and is_chain(best.original[0].form):
                raise  # a crash may do better without presolve
        return self._solve_directly(best, monitor, None, choice)

    def _solve_directly(
        self,
        best: BestKnown,
        monitor: Monitor,
        guess: Guess | None,
        choice: InteriorChoice | None = None,
    ) -> Verdict:
        """Solves without presolve: by sifting if that pays, and otherwise with all columns."""
        if guess is None and self.basis is None and may_race(best.form, monitor):
            winner, self.engine = race(best, monitor, _solve_by_one_route)
            return winner
        choice = choice or InteriorChoice(best.form, monitor, is_cold=self.basis is None)
        may_sift = monitor.options.method == "auto" and monitor.listener is None
        if may_sift and self.basis is None and (guess is None or guess.is_on_trial):
            if (verdict := self._sift(best, monitor, choice, guess)) is not None:
                return verdict
            guess = guess if guess is not None and guess.is_on_trial else None  # or it proved poor
        return self._iterate(best, monitor, choice, NO_ADVICE, guess)

    def _solve_presolved(
        self, best: BestKnown, monitor: Monitor, guess: Guess | None
    ) -> Verdict | None:
        """Presolves, solves and postsolves. None means that the original must still be solved.

        Any warm start for that is left in `basis` and `point`.
        """
        may_crash = guess is None and monitor.options.method == "auto"
        if may_crash and beats_presolve(best.form):
            return None
        reduction = presolve(best.form, monitor.is_late)
        if reduction is None or (may_crash and beats_presolve(best.form, reduction.form)):
            return None
        if monitor.note is not None:
            monitor.note(f"presolved: {reduction.form.size_in_words()}")
        small = BestKnown(reduction.form, best.options)
        small.is_provisional = True
        small.original = best, reduction.restore
        guess = None if guess is None else carried(guess, best.form, reduction)
        verdict = Pipeline()._solve_unless_poor(small, monitor, guess)
        if is_narrow_miss(verdict):
            verdict = Widening(verdict, monitor).solve()
        outcome = postsolve(verdict, reduction, best, monitor)
        if isinstance(outcome, Solution):
            self.basis, self.point = outcome.basis, np.nan_to_num(outcome.x)
            return None
        return outcome

    def _sift(
        self, best: BestKnown, monitor: Monitor, choice: InteriorChoice, guess: Guess | None
    ) -> Verdict | None:
        if choice.is_due or not pays_to_sift(best.form):
            return None
        sifting = Sifting(best, monitor, choice)
        verdict = sifting.solve(guess)
        if verdict is None or verdict.status is not Status.NUMERICAL_ERROR:
            return verdict
        self.basis, self.point = verdict.basis, sifting.x
        return None

    def _start(self, best: BestKnown, advice: Advice) -> Floats:
        start = best.form.default_start() if self.point is None else self.point
        x = advice.x
        return best.audit.clipped(start if x is None else np.where(np.isnan(x), start, x))

    def _new_engine(
        self, form: Form, monitor: Monitor, advice: Advice, guess: Guess | None
    ) -> Engine:
        engine = Engine(form, monitor.options.method, seed=monitor.options.seed)
        if engine.method == "auto" and is_chain(form):
            engine.support.factors.threshold = STRICT_THRESHOLD
            if guess is None and advice.basis is None and self.basis is None:
                crash(engine)
        if advice.basis is None and self.basis is not None:
            engine.set_support(self.basis)
        return engine

    def _iterate(
        self,
        best: BestKnown,
        monitor: Monitor,
        choice: InteriorChoice,
        advice: Advice,
        guess: Guess | None = None,
    ) -> Verdict:
        """Runs an engine to a verdict, and reuses the kept one if the pattern is the same."""
        form, method = best.form, monitor.options.method
        # An engine that fails half way is not to be trusted again.
        engine, self.engine = self.engine, None
        start = self._start(best, advice) if guess is None else best.audit.clipped(guess.x)
        if engine is None or engine.method != method or not engine.form.has_pattern_of(form):
            engine = self._new_engine(form, monitor, advice, guess)
        else:
            engine.reload(form)
        if advice.x is not None:
            best.offer_plan(start)
            take_advice(engine, start, ~np.isnan(advice.x), advice.basis)
        elif advice.basis is not None:
            take_advice(engine, start, None, advice.basis)
        verdict = reach_verdict(
            engine, monitor, best, start, guess, choice if method == "auto" else None
        )
        if verdict.status not in _SPOILS_ENGINE:
            self.engine = engine
        return verdict


def _is_from_guess(verdict: Verdict) -> bool:
    """Whether the bound owes nothing to the support, as rows outside it carry the potentials."""
    if (potentials := verdict.best.potentials) is None:
        return False
    sizes = np.abs(potentials)
    return bool(sizes @ verdict.basis[verdict.best.form.cols :] > 1e-3 * sizes.sum())


def _solve_by_one_route(best: BestKnown, monitor: Monitor) -> tuple[Verdict, Engine | None]:
    pipeline = Pipeline()
    return pipeline._solve_directly(best, monitor, None), pipeline.engine
