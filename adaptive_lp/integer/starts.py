"""From the user's guess to a first incumbent, with bounded effort."""

import numpy as np

from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import INTEGRALITY
from adaptive_lp.integer.branch_and_cut import search_briefly
from adaptive_lp.integer.program import Program
from adaptive_lp.integer.runner import Runner
from adaptive_lp.integer.space import Space

EFFORT = 2000.0  # for each nonzero
LEAST_WORK = 2e7


def take_start(runner: Runner, program: Program, guess: Floats, may_repair: bool) -> None:
    """As it is; else with its whole values kept; else as near to those as a short search comes."""
    incumbent, form = runner.incumbent, program.form
    if not np.isnan(guess).any():
        incumbent.offer(guess, runner.solve_lp)
    if incumbent.x is not None or not may_repair:
        return
    guess = incumbent.source.extended(guess)
    lower, upper = form.lower[: form.cols], form.upper[: form.cols]
    aim = np.clip(guess.round(), lower, upper)
    is_given = (program.is_whole != 0) & (np.abs(guess - guess.round()) < 0.1 + INTEGRALITY)
    if not is_given.any():
        return
    work = LEAST_WORK + EFFORT * len(form.values)
    kept = program.within(np.where(is_given, aim, lower), np.where(is_given, aim, upper))
    search_briefly(runner, kept, Space(), work)
    if incumbent.x is None:
        distance = is_given * (1.0 * (aim == lower) - (aim == upper))
        search_briefly(runner, program.with_cost(distance, 0.0), Space(), work, wants_any_plan=True)
