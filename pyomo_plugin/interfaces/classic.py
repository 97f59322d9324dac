"""The interface of `pyo.SolverFactory`, with the habits of Pyomo's `glpk` and `cbc`."""

import datetime
import os
import time
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pyomo.contrib.solver.common.util import NoOptimalSolutionError
from pyomo.opt import OptSolver, ProblemFormat, SolverResults

from pyomo_plugin.interfaces.model_keeper import ModelKeeper
from pyomo_plugin.interfaces.persistent import Adaptive

if TYPE_CHECKING:
    from pyomo_plugin.interfaces.guidance import ModelProgress
    from pyomo_plugin.interfaces.request import Request

# These steer the files through which Pyomo talks to other solvers. We write none.
_FILE_KEYWORDS = frozenset(
    "keepfiles symbolic_solver_labels solver_io solnfile warmstart_file select available labeler "
    "file_determinism row_order column_order skip_trivial_constraints show_section_timing "
    "output_fixed_variable_bounds include_all_variable_bounds force_objective_constant "
    "allow_quadratic_objective allow_quadratic_constraint skip_objective_sense writer_config "
    "io_options export_nonlinear_variables".split()
)
_FORMATS = {"lp": ProblemFormat.cpxlp, "mps": ProblemFormat.mps, "nl": ProblemFormat.nl}


class ClassicAdaptive(ModelKeeper, OptSolver):
    """What `pyo.SolverFactory("adaptive")` gives."""

    def __init__(self, **settings: Any) -> None:
        OptSolver.__init__(self, type="adaptive", name=settings.get("name", "adaptive"))
        self._capabilities.linear = True
        self._problem_format = _FORMATS.get(settings.get("solver_io", ""))
        for name in ("options", "solver_options"):
            self.options.update(_as_mapping(settings.pop(name, None)))
        for name in settings.keys() & Adaptive.CONFIG.keys():
            self.config[name] = settings[name]

    @cached_property
    def config(self) -> Any:
        """Standing settings, as `highs` has them. Building them is slow, so it waits for a use."""
        return Adaptive.CONFIG()

    def warm_start_capable(self) -> bool:
        return True

    def is_persistent(self) -> bool:
        return True

    def solve(
        self,
        model: Any,
        tee: Any = False,
        load_solutions: bool | None = None,
        *,
        options: Mapping[str, Any] | str | None = None,
        options_string: str | None = None,
        solver_options: Mapping[str, Any] | None = None,
        timelimit: float | None = None,
        logfile: str | os.PathLike[str] | None = None,
        suffixes: Iterable[str] | None = None,
        warmstart: bool = False,
        support: Iterable[Any] | None = None,
        callback: "Callable[[ModelProgress], Any] | None" = None,
        report_timing: bool = False,
        raise_exception_on_nonoptimal_result: bool = False,
        **file_keywords: Any,
    ) -> SolverResults:
        """Solves the model, and loads the plan into it unless `load_solutions` is False.

        `warmstart` starts from the variables' values. `support` lists the constraints expected to
        be tight, or is an earlier `support()`. `callback` sees each plan, and returns True to stop.
        """
        from pyomo_plugin.interfaces import classic_results

        timestamp, began = datetime.datetime.now(datetime.UTC), time.perf_counter()
        if not _FILE_KEYWORDS.issuperset(file_keywords):
            name = min(file_keywords.keys() - _FILE_KEYWORDS)
            raise ValueError(
                f"solve() has no keyword {name!r}; "
                f"an option of the solver goes in options={{{name!r}: ...}}"
            )
        request = self._standing_request(options, solver_options, options_string)
        if timelimit is not None:
            request.take_options({"timelimit": timelimit})
        if tee:
            request.take_streams(True if isinstance(tee, int) else tee)
        request.logfile, request.warmstart = logfile or request.logfile, warmstart
        request.support, request.callback = support, callback
        if load_solutions is None:
            load_solutions = "config" not in self.__dict__ or self.config.load_solutions

        kept_model, solution = self._solve(model, request)
        solved = time.perf_counter()
        if raise_exception_on_nonoptimal_result and not solution.is_optimal:
            raise NoOptimalSolutionError(f"The solve ended as {solution.result.status}.")
        results = classic_results.summary(model, solution, self.name)
        wanted = classic_results.wanted_suffixes(kept_model.suffixes, suffixes)
        if load_solutions:
            classic_results.load(model, solution, kept_model.suffixes, wanted)
        else:
            classic_results.attach(results, model, solution, wanted)
        if report_timing:
            print(f"      {solution.translation_time:6.2f} seconds required for presolve")
            print(f"      {solution.result.time:6.2f} seconds required for solver")
            print(f"      {time.perf_counter() - solved:6.2f} seconds required for postsolve")
        # As `highs` has it. Set in this way, it stays out of what `results.write` writes.
        wall_time = time.perf_counter() - began
        vars(results)["timing_info"] = {"start_timestamp": timestamp, "wall_time": wall_time}
        return results

    def _standing_request(self, *overrides: Any) -> "Request":
        from pyomo_plugin.interfaces.request import Request

        request = Request()
        if "config" in self.__dict__:
            request.take_config(self.config)
        for options in (self.options, *overrides):
            if options:
                request.take_options(_as_mapping(options))
        return request


def _as_mapping(options: Any) -> Mapping[str, Any]:
    return dict(
        OptSolver._options_string_to_dict(options) if isinstance(options, str) else options or {}
    )
