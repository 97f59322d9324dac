"""`solve`, and `Solver` for solving again after a change."""

import copy
import functools
import math
import threading
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adaptive_lp.calls import conversion, edits, watching
from adaptive_lp.calls.cutoff import solve_with_cutoff
from adaptive_lp.calls.discrete import solve_discrete
from adaptive_lp.calls.display import shown
from adaptive_lp.calls.lazy import solve_with_lazy_rows
from adaptive_lp.calls.quadratic import QuadraticCall
from adaptive_lp.core.clock import COMPILED
from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.core.quiet import Quiet
from adaptive_lp.errors import OptionError, ProblemError
from adaptive_lp.linear.pipeline import Pipeline
from adaptive_lp.monitor import Monitor, PlanChange, Stop
from adaptive_lp.options import DEFAULT_OPTIONS, Options
from adaptive_lp.problem import Problem
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.proof.leeway import uncrossed
from adaptive_lp.result import Progress, Result, Status, Support
from adaptive_lp.sos import Sos
from adaptive_lp.user_rows import RowFunction, UserRows

Callback = Callable[[Progress], object]
# With no more rows, columns and nonzeros in all, an LP is solved sooner as it stands.
TOO_SMALL_TO_PRESOLVE = 400


def solve(
    problem: Problem,
    start: ArrayLike | None = None,
    support: Support | None = None,
    callback: Callback | None = None,
    *,
    start_potentials: ArrayLike | None = None,
    watch: Callback | None = None,
    lazy: RowFunction | None = None,
    cuts: RowFunction | None = None,
    priority: ArrayLike | None = None,
    **options: Any,
) -> Result:
    """Solves a linear or convex quadratic program, with or without integers.

    Args:
        problem: the problem to solve.
        start: a guess at the solution, feasible or not. NaN means no guess for that variable.
        support: a guess at the support, such as that of an earlier result.
        callback: called with a `Progress` after each step, and stops the solve by returning True.
            It turns off an LP's presolve and computed starts, which can be tens of times slower.
        start_potentials: a guess at the duals, one for each constraint, to go with `start`.
        watch: called with a `Progress` a few times a second and at the end, and stops the solve
            by returning True. Unlike `callback`, it does not change how the problem is solved.
        lazy: called with each point that would become the solution. It returns None to accept it,
            or constraints `(A, lower, upper)` that every solution must meet.
        cuts: called with fractional points of an integer program. It returns None, or constraints
            `(A, lower, upper)` that remove no solution, which the solver may use or ignore.
        priority: a number for each variable. Of the fractional ones, the search branches on one
            with the highest.
        **options: any fields of `Options`, such as `time_limit=60`.

    Returns:
        The status, and the solution if one was found. An infeasible problem raises no error.
    """
    return Solver(problem).solve(
        start,
        support,
        callback,
        start_potentials=start_potentials,
        watch=watch,
        lazy=lazy,
        cuts=cuts,
        priority=priority,
        **options,
    )


class Solver:
    """Solves a problem again and again as it changes, each time warm-started from the last.

    It keeps the solution, the support and the LU factors. A change that fails leaves the solver as
    it was. One solver serves one thread at a time.

    Args:
        problem: the first problem.
        **options: any fields of `Options`, for all solves.
    """

    def __init__(self, problem: Problem, **options: Any) -> None:
        self._problem = _checked(problem)
        self._options = DEFAULT_OPTIONS.replace(**options) if options else DEFAULT_OPTIONS
        self._pipeline = Pipeline()
        self._quadratic: QuadraticCall | None = None
        self._is_solving = threading.Lock()

    @property
    def problem(self) -> Problem:
        """The problem with all changes so far."""
        return self._problem

    @property
    def options(self) -> Options:
        """The options that every solve uses, unless its call gives others."""
        return self._options

    def solve(
        self,
        start: ArrayLike | None = None,
        support: Support | None = None,
        callback: Callback | None = None,
        *,
        start_potentials: ArrayLike | None = None,
        watch: Callback | None = None,
        lazy: RowFunction | None = None,
        cuts: RowFunction | None = None,
        priority: ArrayLike | None = None,
        **options: Any,
    ) -> Result:
        """Solves the current problem, from the last solution and support unless others are given.

        The arguments are those of `adaptive_lp.solve`. The options hold for this call only.
        """
        problem = self._problem
        monitor = Monitor(self._options.replace(**options) if options else self._options)
        guess = None if start is None else conversion.to_guess(problem, start)
        basis = None if support is None else conversion.to_basis(problem, support)
        potentials = None
        if start_potentials is not None:
            potentials = conversion.to_potentials(problem, start_potentials)
        if callback is not None:
            monitor.listener = _listener(problem, monitor, callback)
        if watch is not None:
            monitor.watch = watching.new_watch(problem, monitor, watch)
        if lazy is not None or cuts is not None:
            monitor.user_rows = UserRows(lazy, cuts, monitor.options.feasibility_tolerance)
        if priority is not None:
            monitor.priority = conversion.to_priority(problem, priority)
        self._refuse_if_solving()
        if not COMPILED:
            _warn_of_interpreting()
        chosen = monitor.options
        with self._is_solving, Quiet():
            if not (chosen.log or chosen.progress or chosen.statistics):
                return self._run(monitor, guess, basis, potentials, lazy is not None)
            if problem.hessian is not None and chosen.log:
                self._quadratic_call().refuse_early(problem, monitor)
            run = functools.partial(self._run, monitor, guess, basis, potentials, lazy is not None)
            return shown(problem, monitor, run)

    def _run(
        self,
        monitor: Monitor,
        guess: Floats | None,
        basis: Bytes | None,
        potentials: Floats | None,
        is_lazy: bool,
    ) -> Result:
        """Solves within the cutoff, answers Ctrl-C, and shows the watch the result."""
        problem, has_cutoff = self._problem, monitor.options.cutoff is not None
        solve_once = self._solve_lazily if is_lazy else self._solve
        try:
            if has_cutoff:
                run_once = functools.partial(solve_once, monitor, guess, basis, potentials)
                result = solve_with_cutoff(problem, monitor, run_once)
            else:
                result = solve_once(monitor, guess, basis, potentials)
        except KeyboardInterrupt:  # between the stages that would have answered it themselves
            best = BestKnown(conversion.to_form(problem), monitor.options)
            is_plain_lp = problem.hessian is None and not problem.is_discrete
            if guess is not None and is_plain_lp and not (is_lazy or has_cutoff):
                best.offer_plan(guess)
            result = _unsolved(problem, Status.INTERRUPTED, best, monitor)
        if monitor.watch is not None:
            watching.show_result(problem, monitor.watch, result)
        return result

    def _quadratic_call(self) -> QuadraticCall:
        if self._quadratic is None:
            self._quadratic = QuadraticCall()
        return self._quadratic

    def _solve_lazily(
        self, monitor: Monitor, guess: Floats | None, basis: Bytes | None, potentials: Floats | None
    ) -> Result:
        """Solves with lazy rows. Copies of this solver take them, so that it stays as it was."""
        latest = self

        def solve_with_rows(problem: Problem) -> Result:
            nonlocal latest
            if problem is self._problem:
                return self._solve(monitor, guess, basis, potentials)
            latest = copy.copy(latest)
            latest.load(problem, old_cols=np.arange(problem.shape[1]))
            return latest._solve(monitor, guess if problem.is_discrete else None, None, None)

        assert monitor.user_rows is not None
        return solve_with_lazy_rows(self._problem, monitor, monitor.user_rows, solve_with_rows)

    def _solve(
        self, monitor: Monitor, guess: Floats | None, basis: Bytes | None, potentials: Floats | None
    ) -> Result:
        problem, is_discrete = self._problem, self._problem.is_discrete
        if problem.hessian is not None and not is_discrete:
            call = self._quadratic_call()
            return call.solve(problem, monitor, self._pipeline, guess, basis, potentials)
        relaxation = problem.relaxation() if is_discrete else problem
        best = BestKnown(conversion.to_form(relaxation), monitor.options)
        crossed = best.audit.crossed_entry()
        if was_crossed := crossed >= 0:
            best = BestKnown(uncrossed(best.form, best.tolerance), monitor.options)
            crossed = best.audit.crossed_entry()
        if crossed < 0 and is_discrete:
            result = solve_discrete(problem, monitor, guess, self._pipeline.point)
            if result.x is not None:
                self._pipeline.point = result.x.copy()
            return result
        if crossed < 0:
            if monitor.watch is not None:
                watching.follow_lp(monitor, best)
            may_presolve = _is_worth_presolving(best.form)
            verdict = self._pipeline.solve(best, monitor, guess, basis, may_presolve, potentials)
            verdict.best.is_strict &= not was_crossed  # so the true bounds are checked too
            return conversion.to_result(problem, verdict, monitor)
        result = _unsolved(problem, Status.INFEASIBLE, best, monitor)
        result.farkas = np.zeros(problem.shape[0])
        result.message = conversion.crossed_bounds(problem, best.form, crossed)
        return result

    def update(self, **changes: Any) -> None:
        """Changes the problem's data, but not its shape.

        Args:
            **changes: any arguments of `Problem`, such as `c`, `row_upper` or `A`.
        """
        self._refuse_if_solving()
        self._problem = self._problem.replace(**changes)

    def load(
        self, problem: Problem, old_rows: ArrayLike | None = None, old_cols: ArrayLike | None = None
    ) -> None:
        """Switches to another problem, and keeps what still applies of the warm start.

        If only one of `old_rows` and `old_cols` is given, the other kind keep their indices. With
        neither, the next solve starts from cold.

        Args:
            problem: the new problem, of any shape.
            old_rows: for each of its constraints, the index that it had before, or −1 if it is new.
            old_cols: the same for its variables.
        """
        self._refuse_if_solving()
        _checked(problem)
        pipeline, former = Pipeline(), self._pipeline
        if old_rows is not None or old_cols is not None:
            former_rows, former_cols = self._problem.shape
            rows = edits.former_places(old_rows, "old_rows", problem.shape[0], former_rows)
            cols = edits.former_places(old_cols, "old_cols", problem.shape[1], former_cols)
            # Index −1 finds the value appended for what is new: a column is held, a row is basic.
            if former.basis is not None:
                of_cols = np.append(former.basis[:former_cols], 0)[cols]
                of_rows = np.append(former.basis[former_cols:], 1)[rows]
                pipeline.basis = np.concatenate((of_cols, of_rows)).astype(np.uint8)
            if former.point is not None:
                pipeline.point = np.append(former.point, 0.0)[cols]
        self._problem, self._pipeline = problem, pipeline

    def add_rows(self, A: Any, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> None:
        """Appends the constraints `lower ≤ Ax ≤ upper`.

        Args:
            A: their coefficients, with one column for each variable of the problem.
            lower: their lower bounds.
            upper: their upper bounds.
        """
        changed = edits.with_rows(self._problem, A, lower, upper)
        self.load(changed, old_cols=np.arange(changed.shape[1]))

    def add_cols(
        self,
        c: ArrayLike,
        A: Any,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        integer: ArrayLike = False,
        semicontinuous: ArrayLike = False,
        sos: Iterable[Sos] = (),
    ) -> None:
        """Appends variables.

        Args:
            c: their coefficients in the objective.
            A: their coefficients in the constraints, with one row for each constraint.
            lower: their lower bounds.
            upper: their upper bounds.
            integer: True for each that must be an integer.
            semicontinuous: True for each that may be zero as well as within its bounds.
            sos: new special ordered sets, whose indices count over all variables, old and new.
        """
        kinds = {"integer": integer, "semicontinuous": semicontinuous}
        changed = edits.with_cols(
            self._problem, c, A, sos, col_lower=lower, col_upper=upper, **kinds
        )
        self.load(changed, old_rows=np.arange(changed.shape[0]))

    def remove_rows(self, indices: ArrayLike) -> None:
        """Removes the constraints with these indices. The others keep their order."""
        kept = edits.all_but(indices, "the rows to remove", self._problem.shape[0])
        self.load(self._problem.take(rows=kept), old_rows=kept)

    def remove_cols(self, indices: ArrayLike) -> None:
        """Removes the variables with these indices. The others keep their order."""
        kept = edits.all_but(indices, "the columns to remove", self._problem.shape[1])
        self.load(self._problem.take(cols=kept), old_cols=kept)

    def reset(self) -> None:
        """Forgets the warm start, so that the next solve starts from cold."""
        self.load(self._problem)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._problem, self._options, self._pipeline.basis, self._pipeline.point

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._pipeline, self._is_solving = Pipeline(), threading.Lock()
        self._quadratic = None
        self._problem, self._options, self._pipeline.basis, self._pipeline.point = state

    def _refuse_if_solving(self) -> None:
        if self._is_solving.locked():
            raise RuntimeError("this Solver is in the middle of a solve; use another one")


def _checked(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise ProblemError(f"problem must be a Problem, not {type(problem).__name__}")
    return problem


def _is_worth_presolving(form: Form) -> bool:
    """Rows that are only bounds are presolved at any size: SciPy's users expect no iteration."""
    nonzeros = len(form.values)
    return form.rows + form.cols + nonzeros > TOO_SMALL_TO_PRESOLVE or nonzeros <= form.rows


def _listener(
    problem: Problem, monitor: Monitor, callback: Callback
) -> Callable[[PlanChange], None]:
    if not callable(callback):
        raise OptionError(f"callback must be a function, not {callback!r}")

    def listen(change: PlanChange) -> None:
        if watching.asks_to_stop(callback(conversion.to_progress(problem, change, monitor))):
            raise Stop(Status.INTERRUPTED)

    return listen


def _unsolved(problem: Problem, status: Status, best: BestKnown, monitor: Monitor) -> Result:
    basis = conversion.to_basis(problem, Support())
    return conversion.to_result(problem, Verdict(status, best, basis), monitor)


@functools.cache
def _warn_of_interpreting() -> None:
    warnings.warn(
        "adaptive-lp is running interpreted, about a hundred times slower than compiled. "
        "Install a C compiler, then install adaptive-lp again.",
        RuntimeWarning,
        stacklevel=3,
    )
