"""The text that `log=True` prints."""

import math
import sys
from typing import TextIO

from adaptive_lp._version import __version__
from adaptive_lp.engine.watch import Watch
from adaptive_lp.linalg.form import Form
from adaptive_lp.problem import Problem
from adaptive_lp.result import Result

_COLUMNS = "{:>10} {:>18} {:>18} {:>10} {:>9}"


class Log:
    def __init__(self, problem: Problem, watch: Watch) -> None:
        log = watch.options.log
        self._stream: TextIO = log if hasattr(log, "write") else sys.stdout  # type: ignore[assignment]
        self._watch = watch
        self._sign = 1.0 if problem.sense == "min" else -1.0
        rows, cols = problem.shape
        verb = "minimise" if problem.sense == "min" else "maximise"
        self._write(f"adaptive-lp {__version__}, method {watch.options.method}")
        self._write(f"{verb}: {rows} rows, {cols} columns, {problem.matrix.nnz} nonzeros")
        self._has_heading = False

    def presolved(self, form: Form) -> None:
        self._write(
            f"presolved: {form.rows} rows, {form.cols} columns, {len(form.values)} nonzeros"
        )

    def progress(self, objective: float | None, bound: float) -> None:
        """The figures are those of the form, which minimises."""
        self._line(None if objective is None else self._sign * objective, self._sign * bound)

    def summary(self, result: Result) -> None:
        self._line(result.objective, result.bound)
        self._write(f"{result.status}: {result.iterations} iterations, {result.time:.3f} s")
        if result.message:
            self._write(result.message)

    def _line(self, objective: float | None, bound: float) -> None:
        if not self._has_heading:
            self._write(_COLUMNS.format("iteration", "objective", "bound", "gap", "time"))
            self._has_heading = True
        gap = math.inf if objective is None else abs(objective - bound)
        shown = "-" if objective is None else f"{objective + 0.0:.10g}"
        figures = (shown, f"{bound + 0.0:.10g}", f"{gap:.3g}", f"{self._watch.elapsed():.2f} s")
        self._write(_COLUMNS.format(self._watch.iterations, *figures))

    def _write(self, line: str) -> None:
        self._stream.write(line + "\n")
        if hasattr(self._stream, "flush"):
            self._stream.flush()
