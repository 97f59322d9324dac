"""Smaller programs round the relaxation's solution (RENS) or the incumbent (RINS).

Each fixes a share of the whole columns, and searches the rest briefly. The share rises when the
search does not finish, and falls when it finishes with nothing.
"""

from collections.abc import Callable

import numpy as np

from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import INTEGRALITY
from adaptive_lp.integer.stage import Stage

FIRST_SHARE = 0.7
# Searches the stage's program within other bounds, for some work. Whether it came to an end.
SearchPart = Callable[[Stage, Floats, Floats, float], bool]


class Neighbourhoods:
    def __init__(self, stage: Stage, search_part: SearchPart) -> None:
        self.stage, self.search_part = stage, search_part
        self.share = FIRST_SHARE
        self.turn = 0

    def run(self, work: float) -> None:
        stage, cols = self.stage, self.stage.lp.cols
        self.turn += 1
        lower, upper = stage.domain.root_limits()
        free = np.flatnonzero(stage.program.is_whole & (lower < upper))
        x = stage.lp.values()[:cols][free]
        is_guided = stage.link.has_plan and self.turn % 3 != 1
        aim = np.clip(
            (stage.link.guide_values[free] if is_guided else x).round(), lower[free], upper[free]
        )
        distance = np.abs(x - aim)
        # Of the columns that agree, those with the smallest estimates are the likeliest to move.
        dearness = np.abs(stage.lp.estimates()[free])
        lots = np.random.default_rng(self.turn).random(len(free))
        nearness = (dearness + 0.1 * dearness.mean() + 1e-9) * lots if len(free) else lots
        order = np.lexsort((-nearness, np.where(distance > INTEGRALITY, distance, 0.0)))
        agreeing = int(np.count_nonzero(distance <= INTEGRALITY))
        count = int(self.share * len(free))
        if not is_guided:
            if agreeing < 0.5 * count:
                return
            count = min(count, agreeing)
            lower[free] = np.maximum(
                lower[free], np.floor(x + INTEGRALITY) - (distance <= INTEGRALITY)
            )
            upper[free] = np.minimum(
                upper[free], np.ceil(x - INTEGRALITY) + (distance <= INTEGRALITY)
            )
        if count == 0:
            return
        fixed = order[:count]
        lower[free[fixed]] = upper[free[fixed]] = aim[fixed]
        objective = stage.runner.incumbent.objective
        is_finished = self.search_part(stage, lower, upper, work)
        stage.follow_incumbent()
        if not is_finished:
            self.share = 1.0 - 0.6 * (1.0 - self.share)
        elif stage.runner.incumbent.objective == objective:
            self.share = max(0.3, 1.0 - 1.3 * (1.0 - self.share))
