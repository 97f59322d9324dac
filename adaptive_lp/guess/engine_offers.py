"""Ends an engine's solve within ε, by pairing its bound or its plan with one found elsewhere."""

import numpy as np

from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import offers, polishing, stepping

SHARE = 0.1  # of the engine's work, that polishing may take
WORTH_A_REPAIR = 50  # the work foreseen, in first-order steps


class EngineOffers:
    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.has_repaired = False
        self.work = 0.0

    def try_to_stop(self, spent: float, foreseen: float) -> None:
        """`spent` and `foreseen` are the engine's work so far, and its forecast."""
        engine, began = self.engine, self.engine.monitor.work
        best, monitor, support = engine.best, engine.monitor, engine.support
        known = offers.proven(best)
        if not self.has_repaired and foreseen > WORTH_A_REPAIR * stepping.step_work(engine.form):
            self.has_repaired = True
            polishing.repair_plan(best, np.zeros(engine.form.cols), monitor)
        if engine.support_loop.moves_plan and self.work < SHARE * spent:
            unit = engine.scaled.cost_scale * engine.scaled.value_scale
            reached = support.bound() * unit + engine.form.offset
            if not support.count_violations():
                if reached - known.bound <= known.allowed_gap(reached):
                    offers.offer_plan(best, support.pseudoplan())
            elif known.is_strict and known.objective - reached <= known.allowed_gap(reached):
                rounds = polishing.polish_potentials(best, support.potentials(), monitor)
                polishing.run(rounds, monitor, began + SHARE * (spent + foreseen) - self.work)
        self.work += monitor.work - began
        offers.stop_if_close_enough(best)
