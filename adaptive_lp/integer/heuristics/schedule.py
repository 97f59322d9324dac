"""Shares out work among the heuristics, and gives more to those that find plans."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from adaptive_lp.integer.heuristics.diving import Diving
from adaptive_lp.integer.heuristics.neighbourhoods import Neighbourhoods, SearchPart, Vicinity
from adaptive_lp.integer.heuristics.propagating import Propagating
from adaptive_lp.integer.pacer import Pacer
from adaptive_lp.integer.stage import Stage
from adaptive_lp.integer.tree.search import Search

FADING = 0.1  # of a heuristic's luck, with each run
FIRST_PAYMENT = 0.1  # the share of its first run that it must have saved up


class Heuristic(Protocol):
    """Runs at a solved node, offers its plans through the link, and leaves the node as it was."""

    def run(self, work: float, turn: int) -> None: ...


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
HEURISTICS: dict[str, tuple[Callable[["Schedule"], Heuristic], Account]] = {
    "propagating": (lambda owner: Propagating(owner.search), Account(0.02, 1.0, 1e6)),
    "diving": (lambda owner: Diving(owner.search), Account(0.08, 3.0, 2e6)),
    "neighbourhoods": (
        lambda owner: Neighbourhoods(owner.stage, owner.budget.vicinity),
        Account(0.08, 3.0, 2e7),
    ),
}


class Budget:
    """The accounts of one thread, which outlast its searches. A part searches no parts."""

    def __init__(self, pacer: Pacer, search_part: SearchPart, is_part: bool, seed: int = 0) -> None:
        self.pacer, self.began, self.root_work = pacer, pacer.work, 0.0
        self.vicinity: Vicinity = Vicinity(search_part, seed)
        self.accounts = {name: replace(terms) for name, (_, terms) in HEURISTICS.items()}
        if is_part:
            self.accounts.pop("neighbourhoods", None)

    def spent(self) -> float:
        return float(self.pacer.work - self.began)

    def work_due(self, account: Account, has_plan: bool) -> float:
        """Zero, unless it has saved up for a run. The first may borrow most of its work."""
        price = account.work / account.runs if account.runs else FIRST_PAYMENT * account.least_work
        if account.credit(self.spent(), has_plan) < price:
            return 0.0
        return max(
            account.effort * self.root_work, account.least_work, 0.2 * account.share * self.spent()
        )


class Schedule:
    def __init__(self, budget: Budget, stage: Stage, search: Search) -> None:
        self.budget: Budget = budget
        self.stage: Stage = stage
        self.search: Search = search

    def work_due(self) -> float:
        accounts, has_plan = self.budget.accounts.values(), self.stage.link.has_plan
        return sum(
            min(self.budget.work_due(account, has_plan), account.work / max(account.runs, 1))
            for account in accounts
        )

    def run_those_due(self) -> None:
        stage, pacer, incumbent = self.stage, self.budget.pacer, self.stage.runner.incumbent
        for name, account in self.budget.accounts.items():
            if not self.search.is_at_solved_node() or self.search.bound() >= stage.link.enough:
                return
            if not (work := self.budget.work_due(account, stage.link.has_plan)):
                continue
            began, objective = pacer.work, incumbent.objective
            HEURISTICS[name][0](self).run(work, account.runs)
            stage.runner.check()
            account.work += pacer.work - began + 1e4
            account.runs += 1
            account.finds += incumbent.objective < objective
