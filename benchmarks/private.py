"""All that the benchmarks know of the solver's private modules."""

import math
from contextlib import contextmanager
from functools import partial
from unittest import mock

from adaptive_lp.engine import driver
from adaptive_lp.integer import context, restarts, root, tree_cuts
from adaptive_lp.integer.cuts.rounds import SEPARATORS
from adaptive_lp.integer.heuristics.schedule import HEURISTICS


def _without_entry(table, name):
    return mock.patch.dict(table, {key: table[key] for key in table if key != name}, clear=True)


def _without_step(owner, name):
    return mock.patch.object(owner, name, lambda *_: None)


@contextmanager
def _without_restarts():
    """No restart after the cuts or in the tree, and no early end to the cuts for one.

    Symmetry, probing and basis reduction also begin the search again, and stay on.
    """
    with (
        _without_step(restarts.Restarts, "restart_if_much_is_fixed"),
        mock.patch.object(restarts, "RESTART_SHARE", math.inf),
    ):
        yield


# For each part of branch and cut, a context in which it is switched off.
PARTS = {
    **{f"cuts: {name}": partial(_without_entry, SEPARATORS, name) for name in SEPARATORS},
    **{f"heuristic: {name}": partial(_without_entry, HEURISTICS, name) for name in HEURISTICS},
    "probing": partial(mock.patch.multiple, root, PROBING_WORK=0, PROBING_PASSES=0),
    "symmetry": partial(_without_step, restarts.Restarts, "restart_without_symmetry"),
    "the brief first search": partial(_without_step, root.Root, "search_briefly"),
    "restarts": _without_restarts,
    "thorough cuts": partial(
        mock.patch.object, restarts.Restarts, "restart_with_thorough_cuts", lambda *_: -math.inf
    ),
    "cuts in the tree": partial(_without_step, tree_cuts.TreeCuts, "run_if_due"),
    "components": partial(_without_step, restarts.Restarts, "restart_with_solved_components"),
    "dominance": partial(mock.patch.object, restarts, "DOMINANCE_SHARE", 0.0),
}


@contextmanager
def lp_work():
    """Gives a function that tells the work of the changes of support so far."""
    factors, make = [], driver.EngineReporter  # each engine makes one

    def make_and_keep(scaled, support, plan):
        factors.append(support.factors)
        return make(scaled, support, plan)

    with mock.patch.object(driver, "EngineReporter", make_and_keep):
        yield lambda: sum(each.work for each in factors)


@contextmanager
def integer_work(most):
    """Gives a function that tells the work of branch and cut, which is interrupted after `most`."""
    counters, make = [], context.WorkCounter

    def make_and_keep(look_in):
        def look_or_stop():
            look_in()
            if counter.work > most:
                raise KeyboardInterrupt

        counters.append(counter := make(look_or_stop))
        return counter

    with mock.patch.object(context, "WorkCounter", make_and_keep):
        yield lambda: sum(each.work for each in counters)
