"""A result in the model's terms: values, duals, reduced costs and slacks."""

import gc
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adaptive_lp import Problem, Result, Status
from pyomo_plugin.translation.interval_form import Translation
from pyomo_plugin.translation.outline import suffix_name
from pyomo_plugin.translation.variables import load_values

Pairs = list[tuple[Any, float]]


@dataclass(eq=False)
class Solution:
    translation: Translation
    problem: Problem
    result: Result
    translation_time: float
    user_time: float
    system_time: float

    @property
    def is_optimal(self) -> bool:
        """A stop at ε counts, as a stop at the gap does in a mixed-integer solver."""
        return self.result.status in (Status.OPTIMAL, Status.EPSILON_OPTIMAL)

    @property
    def has_plan(self) -> bool:
        """An unbounded problem's plan only starts its ray, so it is no solution."""
        return self.result.x is not None and self.result.status != Status.UNBOUNDED

    @property
    def has_duals(self) -> bool:
        return self.has_plan and self.result.potentials is not None

    @property
    def objective(self) -> float | None:
        return self.result.objective if self.has_plan else None

    @property
    def bound(self) -> float:
        """The proven bound. Rounding never leaves it on the wrong side of the objective."""
        bound, objective = float(self.result.bound), self.objective
        if objective is None:
            return bound
        return min(bound, objective) if self.problem.sense == "min" else max(bound, objective)

    @property
    def message(self) -> str:
        """The solver's message, with names in the place of row and column numbers."""

        def named(match: re.Match[str]) -> str:
            if match[1].lower() == "row":
                return f"constraint {self.translation.constraints[int(match[2])].name!r}"
            return f"variable {self.translation.variables[int(match[2])].name!r}"

        message = self.result.message
        return message and re.sub(r"\b([Rr]ow|[Cc]olumn) (\d+)\b", named, message)

    def values(self) -> Pairs:
        return _pairs(self.translation.variables, self.result.x)

    def duals(self) -> Pairs:
        return _pairs(self.translation.constraints, self.result.potentials)

    def reduced_costs(self) -> Pairs:
        return _pairs(self.translation.variables, self.result.estimates)

    def all_reduced_costs(self) -> Pairs:
        """Those of fixed variables too."""
        if self.result.potentials is None:
            return []
        return self.reduced_costs() + self.translation._fixed_estimates(self.result.potentials)

    def slacks(self) -> Pairs:
        """Bound minus body; of two, the one that is larger in size."""
        if self.result.activity is None:
            return []
        below = self.problem.row_lower - self.result.activity
        above = self.problem.row_upper - self.result.activity
        use_lower = np.isfinite(below) & (np.isinf(above) | (np.abs(below) > np.abs(above)))
        return _pairs(self.translation.constraints, np.where(use_lower, below, above))

    def load_values(self) -> None:
        if self.result.x is not None:
            load_values(self.translation.variables, (self.result.x + 0.0).tolist())

    def load_suffixes(self, suffixes: Iterable[Any]) -> None:
        """Empties the import suffixes, and fills the first of each name that we know."""
        sources = {"dual": self.duals, "rc": self.all_reduced_costs, "slack": self.slacks}
        for suffix in suffixes:
            suffix.clear()
            source = sources.pop(suffix_name(suffix), None)
            if source is not None:
                with collector_paused():
                    for component, value in source():
                        suffix[component] = value


@contextmanager
def collector_paused() -> Iterator[None]:
    """A new tuple for each variable would make the garbage collector scan the whole model, often.

    Pyomo's own `PauseGC` raises when threads leave it in another order than they entered.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _pairs(components: list[Any], values: NDArray[np.float64] | None) -> Pairs:
    if values is None:
        return []
    return list(zip(components, (values + 0.0).tolist(), strict=True))  # + 0.0 turns −0 into 0
