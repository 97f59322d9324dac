"""Watches a solve from the user's start, and gives the start up if it proves poor."""

from adaptive_lp.core.native import Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import stepping

POOR_GAP = 0.2  # the share of a start's objective that a better plan must gain to show it poor
MUCH_TO_DO = 0.2  # wrong signs, for each row


class PoorStart(Exception):
    """Raised when the user's start proves so poor that a solve from cold is better."""


def watch_start(engine: Engine, x: Floats) -> None:
    """Raises `PoorStart` once a plan far better than the start is found, with much still to do."""
    form, support, scaled = engine.form, engine.support, engine.scaled
    objective, then = float(form.cost @ x), engine.after_work_share
    engine.work_share = min(engine.work_share, max(3.0 * stepping.step_work(form), 1e4))

    def look() -> None:
        unit = scaled.cost_scale * scaled.value_scale
        reached = support.bound() * unit
        if objective - reached > POOR_GAP * max(abs(objective), abs(reached), unit):
            if (
                not support.count_violations()
                and support.count_wrong_signs() > MUCH_TO_DO * form.rows
            ):
                raise PoorStart
        if then is not None:
            then()

    engine.after_work_share = look
