"""Shares out work among the heuristics, and gives more to those that find plans."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from adaptive_lp.integer.heuristics.diving import Diving
from adaptive_lp.integer.heuristics.neighbourhoods import Neighbourhoods
from adaptive_lp.integer.heuristics.propagating import Propagating
from adaptive_lp.integer.stage import Stage
from adaptive_lp.integer.tree.search import Search

FADING = 0.1  # of a heuristic's luck, with each run
FIRST_PAYMENT = 0.1  # the share of its first run that it must have saved up


class Heuristic(Protocol):
    """Runs at a solved node, offers its plans through the link, and leaves the node as it was."""

    def run(self, work: float) -> None: ...


@dataclass
class Account:
    """Attributes:
    share: of the solve's work, while it neither succeeds nor fails.
    effort: the work of one run, in solves of the root.
    least_work: that a run needs to be of use.
    """

    share: float
    effort: float
    least_work: float
    work: float = 0.0
    runs: int = 0
    finds: int = 0

    def credit(self, total_work: float, has_plan: bool) -> float:
        luck = min((1.0 + 4.0 * self.finds) / (1.0 + FADING * self.runs), 2.0)
        return self.share * (max(luck, 0.2) if has_plan else 3.0) * total_work - self.work


# How to make each heuristic, and the terms of its account.
HEURISTICS: dict[str, tuple[Callable[[Stage, Search, Neighbourhoods], Heuristic], Account]] = {
    "propagating": (lambda stage, search, near: Propagating(search), Account(0.02, 1.0, 1e6)),
    "diving": (lambda stage, search, near: Diving(search), Account(0.08, 3.0, 2e6)),
    "neighbourhoods": (lambda stage, search, near: near, Account(0.12, 3.0, 2e7)),
}


class Schedule:
    def __init__(
        self, accounts: dict[str, Account], stage: Stage, search: Search, near: Neighbourhoods
    ) -> None:
        self.stage, self.search, self.accounts = stage, search, accounts
        self.heuristics = {name: HEURISTICS[name][0](stage, search, near) for name in accounts}

    def run_those_due(self, total_work: float, root_work: float) -> None:
        stage, pacer, incumbent = self.stage, self.stage.runner.pacer, self.stage.runner.incumbent
        for name, account in self.accounts.items():
            work = max(
                account.effort * root_work, account.least_work, 0.2 * account.share * total_work
            )
            # The first run may borrow most of its work.
            advance = (
                FIRST_PAYMENT * account.least_work
                if not account.runs
                else account.work / account.runs
            )
            if account.credit(total_work, stage.link.has_plan) < advance or not account.share:
                continue
            if not self.search.is_at_solved_node() or self.search.bound() >= stage.link.enough:
                return
            began, objective = pacer.work, incumbent.objective
            self.heuristics[name].run(work)
            stage.runner.check()
            account.work += pacer.work - began + 1e4
            account.runs += 1
            account.finds += incumbent.objective < objective
