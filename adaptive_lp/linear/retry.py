"""What follows a solve that could prove nothing."""

from adaptive_lp.core.form import Form
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.monitor import Monitor
from adaptive_lp.guess.guided_run import reach_verdict
from adaptive_lp.proof.best_known import Verdict
from adaptive_lp.result import Status


def retry(failed: Verdict, monitor: Monitor) -> Verdict:
    """From cold, with stabler factors, and then without scaling as well."""
    form: Form = failed.best.form
    verdict, farkas = failed, failed.certificate
    for is_scaled in (True, False):
        engine = Engine(form, "auto", is_scaled)
        engine.support.factors.threshold = 0.8
        verdict = reach_verdict(engine, monitor, verdict.best, form.default_start())
        if verdict.status is not Status.NUMERICAL_ERROR:
            return verdict
        farkas = farkas if verdict.certificate is None else verdict.certificate
    if farkas is None:
        return verdict
    # Plans exist only within the tolerance, and none could be proven optimal.
    return Verdict(Status.INFEASIBLE, verdict.best, verdict.basis, farkas)
