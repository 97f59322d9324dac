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


class Vicinity:
    """What lasts from one neighbourhood to the next."""

    def __init__(self, search_part: SearchPart, seed: int) -> None:
        self.search_part, self.seed, self.share = search_part, seed, FIRST_SHARE


class Neighbourhoods:
    def __init__(self, stage: Stage, vicinity: Vicinity) -> None:
        self.stage, self.vicinity = stage, vicinity

    def run(self, work: float, turn: int) -> None:
        stage, vicinity, cols = self.stage, self.vicinity, self.stage.lp.cols
        lower, upper = stage.domain.root_limits()
        free = np.flatnonzero(stage.program.is_whole & (lower < upper))
        x = stage.lp.values()[:cols][free]
        is_guided = stage.link.has_plan and turn % 3 != 0
        aim = np.clip(
            (stage.link.guide_values[free] if is_guided else x).round(), lower[free], upper[free]
        )
        distance = np.abs(x - aim)
        # Of the columns that agree, those with the smallest estimates are the likeliest to move.
        dearness = np.abs(stage.lp.estimates()[free])
        lots = np.random.default_rng((turn, vicinity.seed)).random(len(free))
        nearness = (dearness + 0.1 * dearness.mean() + 1e-9) * lots if len(free) else lots
        order = np.lexsort((-nearness, np.where(distance > INTEGRALITY, distance, 0.0)))
        agreeing = int(np.count_nonzero(distance <= INTEGRALITY))
        count = int(vicinity.share * len(free))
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
        is_finished = vicinity.search_part(stage, lower, upper, work)
        stage.follow_incumbent()
        if not is_finished:
            vicinity.share = 1.0 - 0.6 * (1.0 - vicinity.share)
        elif stage.runner.incumbent.objective == objective:
            vicinity.share = max(0.3, 1.0 - 1.3 * (1.0 - vicinity.share))
