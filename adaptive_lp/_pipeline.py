"""One solve of a form: presolve → iterate → restore → verify, and again with more care if need be."""

import numpy as np

from adaptive_lp._log import Log
from adaptive_lp._native import Bytes, Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.record import Record, Verdict
from adaptive_lp.engine.strategy import default_start, reach_verdict
from adaptive_lp.engine.watch import Watch
from adaptive_lp.linalg.form import Form
from adaptive_lp.result import Status


class Pipeline:
    """Keeps what the last solve left: its support and point, and the engine if there was one."""

    def __init__(self) -> None:
        self.engine: Engine | None = None
        self.follows: Bytes | None = None
        self.point: Floats | None = None

    def solve(
        self,
        record: Record,
        watch: Watch,
        guess: Floats | None,
        follows: Bytes | None,
        log: Log | None,
    ) -> Verdict:
        form, method = record.form, watch.options.method
        # An engine that fails half way is not to be trusted again.
        engine, self.engine = self.engine, None
        if engine is not None and engine.method != method:
            engine = None
        start = self._start(record, guess)
        if guess is not None:
            record.offer_plan(start)
        if engine is None:
            engine = Engine(form, method)
            follows = self.follows if follows is None else follows
        else:
            engine.reload(form)
        if follows is not None:
            engine.set_support(follows)
        verdict = reach_verdict(engine, watch, record, start)
        if verdict.status is Status.NUMERICAL_ERROR:
            verdict = _retry(verdict, watch)
        elif verdict.status is not Status.INTERRUPTED:
            self.engine = engine
        self.follows, self.point = verdict.follows, verdict.record.x
        return verdict

    def _start(self, record: Record, guess: Floats | None) -> Floats:
        start = default_start(record.form) if self.point is None else self.point
        if guess is not None:
            start = np.where(np.isnan(guess), start, guess)
        return record.audit.clipped(start)


def _retry(failed: Verdict, watch: Watch) -> Verdict:
    """From cold, with stabler factors, and then without scaling as well."""
    form: Form = failed.record.form
    verdict = failed
    for is_scaled in (True, False):
        engine = Engine(form, "auto", is_scaled)
        engine.state.factors.threshold = 0.8
        verdict = reach_verdict(engine, watch, verdict.record, default_start(form))
        if verdict.status is not Status.NUMERICAL_ERROR:
            break
    return verdict
