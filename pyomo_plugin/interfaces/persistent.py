"""The interface of `pyomo.contrib.solver`."""

import datetime
import io
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from pyomo.common.collections import ComponentMap
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, PersistentSolverBase
from pyomo.contrib.solver.common.config import PersistentBranchAndBoundConfig
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import PersistentSolutionLoader
from pyomo.contrib.solver.common.util import (
    NoDualsError,
    NoFeasibleSolutionError,
    NoOptimalSolutionError,
    NoReducedCostsError,
    NoSolutionError,
)
from pyomo.core.staleflag import StaleFlagManager

from pyomo_plugin.interfaces.model_keeper import ModelKeeper

if TYPE_CHECKING:
    from pyomo_plugin.interfaces.guidance import ModelProgress
    from pyomo_plugin.interfaces.request import Request
    from pyomo_plugin.interfaces.solution import Pairs, Solution

_TERMINATION = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "epsilon_optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "interrupted": TerminationCondition.interrupted,
    "numerical_error": TerminationCondition.error,
}


class Adaptive(ModelKeeper, PersistentSolverBase):
    """The adaptive method as a persistent solver.

    `rel_gap` and `abs_gap` set the stop at ε, and `solver_options` takes the options of
    `adaptive_lp.solve` and `relax_integrality`.
    """

    CONFIG = PersistentBranchAndBoundConfig()
    _loader: "_Loader | None" = None

    def available(self) -> Availability:
        return Availability.FullLicense

    def solve(
        self,
        model: Any,
        *,
        warmstart: bool = False,
        support: Iterable[Any] | None = None,
        callback: "Callable[[ModelProgress], Any] | None" = None,
        **settings: Any,
    ) -> Results:
        """Solves the model. `settings` override `config` for this call.

        `warmstart` starts from the variables' values. `support` lists the constraints expected to
        be tight, or is an earlier `support()`. `callback` sees each plan, and returns True to stop.
        """
        from pyomo_plugin.interfaces.request import Request

        timestamp, began = datetime.datetime.now(datetime.UTC), time.perf_counter()
        config = self.config(value=settings, preserve_implicit=True)
        if config.timer is None:
            config.timer = HierarchicalTimer()
        log = io.StringIO()
        request = Request(warmstart=warmstart, support=support, callback=callback, streams=[log])
        request.take_config(config)
        with _timed(config.timer, "optimize"):
            _, solution = self._solve(model, request)
        StaleFlagManager.mark_all_as_stale()
        results = self._results(solution)
        results.solver_config = config
        results.solver_log = log.getvalue()
        results.solution_loader = self._loader = _Loader(self, model)
        outcome = f"The solve ended as {solution.result.status}. {solution.message}".strip()
        if config.raise_exception_on_nonoptimal_result and not solution.is_optimal:
            raise NoOptimalSolutionError(f"{NoOptimalSolutionError.default_message} {outcome}")
        if config.load_solutions:
            if not solution.has_plan:
                raise NoFeasibleSolutionError(
                    f"{NoFeasibleSolutionError.default_message} {outcome}"
                )
            with _timed(config.timer, "load solution"):
                self._loader.load_solution()
        results.timing_info.start_timestamp = timestamp
        results.timing_info.timer = config.timer
        results.timing_info.wall_time = time.perf_counter() - began
        return results

    def _results(self, solution: "Solution") -> Results:
        results = Results()
        results.solver_name = self.name
        results.solver_version = self.version()
        results.termination_condition = _TERMINATION[solution.result.status]
        if solution.is_optimal:
            results.solution_status = SolutionStatus.optimal
        elif solution.has_plan:
            results.solution_status = SolutionStatus.feasible
        if solution.translation.objective is not None:
            results.incumbent_objective = solution.objective
            results.objective_bound = solution.bound
        results.extra_info.iterations = int(solution.result.iterations)
        results.extra_info.suboptimality = float(solution.result.suboptimality)
        results.extra_info.message = solution.message
        results.timing_info.translation_time = solution.translation_time
        results.timing_info.solver_time = solution.result.time
        return results

    def _standing_request(self) -> "Request":
        from pyomo_plugin.interfaces.request import Request

        request = Request()
        request.take_config(self.config)
        return request

    def _forget_solution(self) -> None:
        super()._forget_solution()
        if self._loader is not None:
            self._loader.invalidate()

    def _get_primals(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        if self._solution is None or not self._solution.has_plan:
            raise NoSolutionError()
        fixed = [(variable, variable.value) for variable in vars_to_load or () if variable.fixed]
        return _chosen(self._solution.values() + fixed, vars_to_load)

    def _get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        if self._solution is None or not self._solution.has_duals:
            raise NoReducedCostsError()
        return _chosen(self._solution.all_reduced_costs(), vars_to_load)

    def _get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        """A dual is the change of the optimum per unit change of the constraint's active bound."""
        if self._solution is None or not self._solution.has_duals:
            raise NoDualsError()
        duals = dict(self._solution.duals())
        if cons_to_load is None:
            return duals
        try:
            return {constraint: duals[constraint] for constraint in cons_to_load}
        except KeyError as error:
            raise KeyError(f"constraint '{error.args[0]}' took no part in the solve") from None


class _Loader(PersistentSolutionLoader):
    """Valid until the solver's next solve or edit."""

    def get_number_of_solutions(self) -> int:
        self._assert_solution_still_valid()
        return int(self._solver._solution.has_plan)

    def load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        if vars_to_load is None:
            self._plan().load_values()
        else:
            super().load_vars(vars_to_load)

    def load_import_suffixes(self) -> None:
        from pyomo_plugin.translation.outline import import_suffixes

        self._plan().load_suffixes(import_suffixes(self._pyomo_model))

    def _plan(self) -> "Solution":
        if not self.get_number_of_solutions():
            raise NoSolutionError()
        solution: Solution = self._solver._solution
        return solution


@contextmanager
def _timed(timer: HierarchicalTimer, name: str) -> Iterator[None]:
    timer.start(name)
    try:
        yield
    finally:
        timer.stop(name)


def _chosen(pairs: "Pairs", wanted: Sequence[Any] | None) -> ComponentMap:
    """The pairs of the wanted variables. One that the model does not use has none."""
    if wanted is None:
        return ComponentMap(pairs)
    known = {id(pair[0]): pair for pair in pairs}
    return ComponentMap(known[id(variable)] for variable in wanted if id(variable) in known)
