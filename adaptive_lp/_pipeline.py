"""One solve of a form: presolve → iterate → restore → verify, and again with care if needed."""

import numpy as np

from adaptive_lp._log import Log
from adaptive_lp._native import Bytes, Floats
from adaptive_lp.engine.crash import take_advice
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.record import Record, Verdict
from adaptive_lp.engine.sifting import Sifting, pays_to_sift
from adaptive_lp.engine.strategy import default_start, reach_verdict
from adaptive_lp.engine.watch import Watch
from adaptive_lp.linalg.form import Form, Solution
from adaptive_lp.presolve import presolve
from adaptive_lp.result import Status

STOPPED = (Status.TIME_LIMIT, Status.ITERATION_LIMIT, Status.INTERRUPTED)


class Pipeline:
    """Keeps what the last solve left: its support and plan, and the engine if there was one."""

    def __init__(self) -> None:
        self.engine: Engine | None = None
        self.follows: Bytes | None = None
        self.point: Floats | None = None

    def solve(
        self,
        record: Record,
        watch: Watch,
        guess: Floats | None = None,
        follows: Bytes | None = None,
        log: Log | None = None,
        may_presolve: bool = True,
    ) -> Verdict:
        is_guided = guess is not None or follows is not None or watch.listener is not None
        verdict = None
        if self.follows is None and not is_guided:
            if may_presolve and watch.options.presolve and watch.options.method != "classic":
                verdict = self._solve_presolved(record, watch, log)
            if verdict is None and self.follows is None and watch.options.method == "auto":
                verdict = self._sift(record, watch)
        if verdict is None:
            verdict = self._iterate(record, watch, guess, follows)
        if verdict.status is Status.NUMERICAL_ERROR:
            verdict = _retry(verdict, watch)
        self.follows = verdict.follows
        if verdict.record.x is not None:
            self.point = verdict.record.x
        return verdict

    def _solve_presolved(self, record: Record, watch: Watch, log: Log | None) -> Verdict | None:
        """None if the original must be solved, from whatever this leaves in the pipeline."""
        reduction = presolve(record.form, watch.is_late)
        if reduction is None:
            return None
        if log is not None:
            log.presolved(reduction.form)
        small = Record(reduction.form, record.options)
        verdict = Pipeline().solve(small, watch, may_presolve=False)
        small, status = verdict.record, verdict.status
        if status in (Status.INFEASIBLE, Status.UNBOUNDED, Status.NUMERICAL_ERROR):
            return None
        x = default_start(small.form) if small.x is None else small.x
        potentials = np.zeros(small.form.rows) if small.potentials is None else small.potentials
        whole = reduction.restore(Solution(x, potentials, verdict.follows))
        if status is Status.OPTIMAL:
            # Undoing leaves rounding on the rows outside the support.
            potentials = np.where(whole.follows[record.form.cols :], 0.0, whole.potentials)
            proof = record.proof_of(whole.x, potentials)
            if proof is not None:
                return Verdict(status, proof, whole.follows)
        record.offer_plan(whole.x)
        record.offer_potentials(whole.potentials)
        if status in STOPPED or record.is_close_enough():
            status = status if status in STOPPED else Status.EPSILON_OPTIMAL
            return Verdict(status, record, _repaired(record.form, whole.follows))
        self.follows, self.point = whole.follows, np.nan_to_num(whole.x)
        return None

    def _sift(self, record: Record, watch: Watch) -> Verdict | None:
        if not pays_to_sift(record.form):
            return None
        sifting = Sifting(record, watch)
        verdict = sifting.solve()
        if verdict is None or verdict.status is not Status.NUMERICAL_ERROR:
            return verdict
        self.follows, self.point = verdict.follows, sifting.x
        return None

    def _iterate(
        self, record: Record, watch: Watch, guess: Floats | None, follows: Bytes | None
    ) -> Verdict:
        form, method = record.form, watch.options.method
        # An engine that fails half way is not to be trusted again.
        engine, self.engine = self.engine, None
        start = default_start(form) if self.point is None else self.point
        start = record.audit.clipped(
            start if guess is None else np.where(np.isnan(guess), start, guess)
        )
        if engine is None or engine.method != method:
            engine = Engine(form, method)
            if follows is None and self.follows is not None:
                engine.set_support(self.follows)
        else:
            engine.reload(form)
        if guess is not None:
            record.offer_plan(start)
        if guess is not None or follows is not None:
            take_advice(engine, start, None if guess is None else ~np.isnan(guess), follows)
        may_guess = method == "auto" and watch.listener is None
        verdict = reach_verdict(engine, watch, record, start, may_guess=may_guess)
        if verdict.status not in (Status.INTERRUPTED, Status.NUMERICAL_ERROR):
            self.engine = engine
        return verdict


def _repaired(form: Form, follows: Bytes) -> Bytes:
    """Short of the optimum, a restored support may be singular."""
    if not follows[: form.cols].any() and follows[form.cols :].all():
        return follows
    engine = Engine(form, "auto")
    engine.set_support(follows, np.ones(len(follows)))
    return engine.state.follows()


def _retry(failed: Verdict, watch: Watch) -> Verdict:
    """From cold, with stabler factors, and then without scaling as well."""
    form: Form = failed.record.form
    verdict, farkas = failed, failed.certificate
    for is_scaled in (True, False):
        engine = Engine(form, "auto", is_scaled)
        engine.state.factors.threshold = 0.8
        verdict = reach_verdict(engine, watch, verdict.record, default_start(form))
        if verdict.status is not Status.NUMERICAL_ERROR:
            return verdict
        farkas = farkas if verdict.certificate is None else verdict.certificate
    if farkas is None:
        return verdict
    # Plans exist only within the tolerance, and none could be proven optimal.
    return Verdict(Status.INFEASIBLE, verdict.record, verdict.follows, farkas)
